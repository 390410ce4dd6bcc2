//! Carries the quads of one cap along the sides to the other.
//!
//! The sections are the levels of a function that rises from one cap to the other. A vertex of the rim keeps its share
//! of the way across its side. The others follow the affine map that best fits the rim, and take over what that misses
//! from the rim's nearest vertices.

use std::collections::BTreeSet;

use nalgebra::Matrix3;

use super::harmonic::harmonic;
use crate::geometry::Vector;
use crate::mesh::{angle_between, area_vector, edges_of};
use crate::quads::{QuadMesh, Vector2};
use crate::route::sweep::layers::{LAYER_TURN, Sizing};
use crate::route::sweep::polyline::Path;
use crate::route::sweep::slice::slice;
use crate::shape::{PatchId, Shape};

/// The rim is followed through at least and at most so many levels.
const LEVELS: [f64; 2] = [32.0, 2000.0];
/// The turning of the path is measured over so many levels, which evens out the facets.
const WINDOW: usize = 8;
/// The layers of a tube lean against its sides by half their turn, so they turn less than those of a ring.
const TUBE_TURN: f64 = 0.75 * LAYER_TURN;
/// So many vertices of the rim are asked for their sizes.
const PROBES: usize = 16;
/// The first and the last level are this far from the caps, which have no slice.
const MARGIN: f64 = 1e-4;

/// The points of the quads at the ends of each layer.
pub(super) fn sections(
    shape: &Shape,
    caps: [PatchId; 2],
    quads: &QuadMesh,
    cap: &[Vector],
    size: Sizing,
) -> Option<Vec<Vec<Vector>>> {
    let sides =
        Vec::from_iter(shape.patches.entries().filter(|it| !caps.contains(&it.0)).map(|it| &it.1.triangles[..]));
    let mut given = vec![None; shape.points.len()];
    for (&cap, value) in caps.iter().zip([0.0, 1.0]) {
        shape.patches[cap].triangles.as_flattened().iter().for_each(|&vertex| given[vertex as usize] = Some(value));
    }
    let edges = BTreeSet::from_iter(quads.quads.iter().flat_map(edges_of));
    let open = Vec::from_iter(edges.iter().filter(|&&[from, to]| !edges.contains(&[to, from])));
    let rim = Vec::from_iter(open.iter().map(|edge| edge[0] as usize));
    let perimeter: f64 = open.iter().map(|edge| (cap[edge[0] as usize] - cap[edge[1] as usize]).norm()).sum();
    // Four levels for each radius of length.
    let levels = (25.0 * shape.area / (perimeter * perimeter)).clamp(LEVELS[0], LEVELS[1]) as usize;
    let start = Vec::from_iter(rim.iter().map(|&vertex| cap[vertex]));
    let follow = |function: Vec<f64>| follow(shape, &sides, &function, &start, levels);
    let rims =
        heights(shape, caps, &given).and_then(follow).or_else(|| follow(harmonic(shape, &sides.concat(), &given)?))?;
    let flat_rim = Vec::from_iter(rim.iter().map(|&vertex| quads.points[vertex]));
    let later = layer_ends(&rims, size).into_iter().map(|rim| filled(&quads.points, &flat_rim, &rim));
    [Some(cap.to_vec())].into_iter().chain(later).collect()
}

/// Between flat and parallel caps the levels had best be planes.
fn heights(shape: &Shape, caps: [PatchId; 2], given: &[Option<f64>]) -> Option<Vec<f64>> {
    let [first, last] = caps.map(|cap| &shape.patches[cap].triangles);
    let normal: Vector = first.iter().map(|triangle| area_vector(&shape.points, triangle)).sum();
    let height = |point: Vector| normal.dot(&(point - shape.point(first[0][0])));
    let heights = Vec::from_iter(shape.points.iter().map(|&it| height(it.into()) / height(shape.point(last[0][0]))));
    let fits =
        heights.iter().zip(given).all(|(height, given)| given.is_none_or(|it| (it - height).abs() < MARGIN / 2.0));
    fits.then_some(heights)
}

/// The rim on each level. `None` if a level meets a side in other than one line.
fn follow(
    shape: &Shape,
    sides: &[&[[u32; 3]]],
    function: &[f64],
    start: &[Vector],
    levels: usize,
) -> Option<Vec<Vec<Vector>>> {
    let lines = |level: usize| {
        let value = (level as f64 / levels as f64).clamp(MARGIN, 1.0 - MARGIN);
        let line = |side: &&[[u32; 3]]| match &slice(shape, side, |vertex| function[vertex as usize] - value)[..] {
            [line] => Some(Path::new(line.iter().map(|crossing| crossing.point).collect())),
            _ => None,
        };
        sides.iter().map(line).collect::<Option<Vec<_>>>()
    };
    let first = lines(0)?;
    let place = |&point: &Vector| {
        let places = first.iter().map(|line| line.nearest(point)).enumerate();
        places.min_by(|a, b| a.1.1.total_cmp(&b.1.1)).map(|(side, (share, _))| (side, share))
    };
    let mut places: Vec<_> = start.iter().map(place).collect::<Option<_>>()?;
    let mut rims = vec![start.to_vec()];
    for level in 1..=levels {
        let lines = lines(level)?;
        // A side that is a ring has no edge to measure from. Its vertices move so as to twist least, on the whole.
        for (side, line) in lines.iter().enumerate().filter(|(_, line)| line.is_closed()) {
            let on_side = places.iter().zip(&rims[level - 1]).filter(|(place, _)| place.0 == side);
            let slips =
                on_side.map(|(place, &point)| (std::f64::consts::TAU * (line.nearest(point).0 - place.1)).sin_cos());
            let mean: Vector2 = slips.map(|(sine, cosine)| Vector2::new(cosine, sine)).sum();
            let slip = mean.y.atan2(mean.x) / std::f64::consts::TAU;
            places
                .iter_mut()
                .filter(|place| place.0 == side)
                .for_each(|place| place.1 = (place.1 + slip).rem_euclid(1.0));
        }
        rims.push(places.iter().map(|&(side, share)| lines[side].at(share)).collect());
    }
    Some(rims)
}

/// The rim at the end of each layer. A layer is as long as the sizes and the turning of the path allow.
fn layer_ends(rims: &[Vec<Vector>], size: Sizing) -> Vec<Vec<Vector>> {
    let last = rims.len() - 1;
    // The share of a layer that one level is, as a vertex of the rim has it.
    let density = |level: usize, vertex: usize| {
        let first = level.saturating_sub(WINDOW / 2).min(last - WINDOW);
        let [start, middle, end] = [0, WINDOW / 2, WINDOW].map(|step| rims[first + step][vertex]);
        let by_turn = 2.0 * angle_between(middle - start, end - middle) / TUBE_TURN;
        by_turn.max((end - start).norm() / size(middle, (end - start).normalize())) / WINDOW as f64
    };
    let mut layers = vec![0.0];
    for level in 0..last {
        let probes = (0..rims[0].len()).step_by(rims[0].len() / PROBES + 1);
        layers.push(layers[level] + probes.map(|vertex| density(level, vertex)).fold(0.0, f64::max).min(1.0));
    }
    let count = layers[last].round().max(1.0);
    let end = |layer: usize| {
        let mark = layers[last] * layer as f64 / count;
        let after = layers.partition_point(|&it| it < mark).clamp(1, last);
        let share = (mark - layers[after - 1]) / (layers[after] - layers[after - 1]);
        rims[after - 1].iter().zip(&rims[after]).map(|(from, to)| from.lerp(to, share)).collect()
    };
    (1..=count as usize).map(end).collect()
}

/// The places of all `points`, given those of the rim.
fn filled(points: &[Vector2], flat_rim: &[Vector2], rim: &[Vector]) -> Option<Vec<Vector>> {
    let spread: Matrix3<f64> = flat_rim.iter().map(|it| it.push(1.0) * it.push(1.0).transpose()).sum();
    let moments: Matrix3<f64> = flat_rim.iter().zip(rim).map(|(flat, point)| point * flat.push(1.0).transpose()).sum();
    let affine = moments * spread.try_inverse()?;
    let misses = Vec::from_iter(flat_rim.iter().zip(rim).map(|(flat, point)| point - affine * flat.push(1.0)));
    let place = |point: &Vector2| {
        let weights = flat_rim.iter().map(|flat| (flat - point).norm_squared().powi(-2).min(1e200));
        let miss: Vector = weights.clone().zip(&misses).map(|(weight, miss)| miss * weight).sum();
        affine * point.push(1.0) + miss / weights.sum::<f64>()
    };
    Some(points.iter().map(place).collect())
}
