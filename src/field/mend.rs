//! Mends a map that is seamless and aligned, but has a few flat or inverted tets.
//!
//! Its shifts and planes stay as they are, so an integer-grid map remains one. Only vertices near the faults move.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::CubeCoverError;
use super::blueprint::{Blueprint, Level, nearest_axis};
use super::domain::{Domain, tet_edges};
use super::matching::cost;
use super::space::Space;
use super::untangle::inverted;
use crate::geometry::{Rotation, Vector};
use crate::mesh::{Features, Parametrization, area_vector};
use crate::sanitize::chart::{Chart, edge, extent, longest_edge, spokes, volume};
use crate::sanitize::{Facet, MOST_NOISE, SanitizeError, SanitizeOptions, SeamlessMap, TetEdge, sanitize};

/// How often the energy of a tet may be evaluated.
const EFFORT: usize = 50_000_000;
/// Two readings of a facet are equally good if their misfits differ by less than this share of its tet's size.
const EQUALLY_GOOD: f64 = 1e-5;

/// What was wrong with a map that has been mended.
#[derive(Clone, Debug)]
pub(crate) struct Mended {
    /// The centre in space of each tet that was flat or inverted.
    pub places: Vec<[f64; 3]>,
    /// The first such tet.
    pub tet: usize,
}

/// As [`sanitize`], but a map that is refused for flat or inverted tets is mended if it can be.
pub(crate) fn sanitize_or_mend(
    mut input: Parametrization,
    options: SanitizeOptions,
) -> Result<(SeamlessMap, Option<Mended>), CubeCoverError> {
    // Most maps need no copy.
    let all_have = |sign: f64| input.charts.par_iter().all(|it| sign * volume(it) > 1e-9 * longest_edge(it).powi(3));
    if all_have(1.0) || all_have(-1.0) {
        return Ok((sanitize(input, options)?, None));
    }
    use SanitizeError::{FlatTet, Fold, InvertedTet, LostInNoise};
    let refusal = match sanitize(input.clone(), options) {
        Err(error @ (InvertedTet { .. } | FlatTet { .. } | Fold { .. } | LostInNoise { .. })) => error,
        result => return Ok((result?, None)),
    };
    if options.ignore_features {
        input.features = Features::default();
    }
    let (mut blueprint, is_mirrored) = read(input).ok_or(refusal.clone())?;
    let faults = inverted(&blueprint.charts, &blueprint.targets);
    let places: Vec<[f64; 3]> = faults.iter().map(|&tet| blueprint.domain.centre(tet.into())).collect();
    let tet = *faults.first().ok_or(refusal)?;
    let unmendable = |_| CubeCoverError::Unmendable { count: faults.len(), tet, centre: places[0] };

    let mut effort = EFFORT;
    blueprint.split_chords().map_err(unmendable)?;
    let left = blueprint.untangle(&mut effort);
    blueprint.refine(left, &mut effort).map_err(unmendable)?;
    let mut map = blueprint.into_fitted().map;
    if is_mirrored {
        mirror(&mut map.charts);
    }
    let map = sanitize(map, options).map_err(|error| unmendable(error.into()))?;
    Ok((map, Some(Mended { places, tet })))
}

fn mirror(charts: &mut [Chart]) {
    charts.as_flattened_mut().iter_mut().for_each(|corner| corner[0] = -corner[0]);
}

/// The map as a blueprint, and whether it had to be mirrored. `None` if it is not even seamless and aligned.
fn read(Parametrization { mesh, mut charts, features }: Parametrization) -> Option<(Blueprint, bool)> {
    let domain = Domain::new(&mesh, &features).ok()?;
    let swapped = charts.iter_mut().zip(mesh.tets.iter().zip(domain.topology.tets.iter())).filter(|(_, (a, b))| a != b);
    swapped.for_each(|(chart, _)| chart.swap(0, 1));
    let total = Some(charts.iter().map(volume).sum::<f64>()).filter(|total| total.is_normal())?;
    if total < 0.0 {
        mirror(&mut charts);
    }
    let rotations = vec![Rotation::IDENTITY; domain.topology.twins.len()].into();
    let mut blueprint = Blueprint { domain, rotations, levels: Vec::new(), targets: charts.clone(), charts };
    read_rotations(&mut blueprint);
    read_levels(&mut blueprint);

    let (atlas, ties) = blueprint.comb();
    let (space, unknowns) = Space::around(&atlas, &ties, &blueprint.charts);
    let exact = space.charts(&unknowns);
    let floor = EQUALLY_GOOD * (total.abs() / exact.len() as f64).cbrt();
    let is_near = |(exact, given): (&Chart, &Chart)| {
        let most = floor + 2.0 * MOST_NOISE * longest_edge(given);
        spokes(exact).iter().zip(spokes(given)).all(|(a, b)| (a - b).amax() <= most)
    };
    exact.iter().zip(&blueprint.charts).all(is_near).then_some((Blueprint { charts: exact, ..blueprint }, total < 0.0))
}

/// Those of `options` whose misfit is as good as the least, the best first.
fn best<T>(options: impl Iterator<Item = (T, f64)>, size: f64) -> Vec<T> {
    let mut options: Vec<(T, f64)> = options.collect();
    options.sort_by(|a, b| a.1.total_cmp(&b.1));
    let most = options[0].1 + EQUALLY_GOOD * size;
    options.into_iter().take_while(|&(_, misfit)| misfit <= most).map(|(option, _)| option).collect()
}

/// A facet that is a mere segment fits several rotations. It takes that which leaves the fewest singular edges.
fn read_rotations(blueprint: &mut Blueprint) {
    let (topology, charts) = (&blueprint.domain.topology, &blueprint.charts);
    let fitting = |facet: Facet| {
        let twin = topology.twins[facet].filter(|&twin| facet < twin)?;
        let sides = |tet: usize, [a, b, c]: [usize; 3]| [edge(&charts[tet], a, b), edge(&charts[tet], a, c)];
        let here = sides(facet.tet().index(), facet.corners());
        let there = sides(twin.tet().index(), topology.matching_corners(facet, twin));
        let misfit = |turn: Rotation, side: usize| (Vector::from(turn.apply(here[side].into())) - there[side]).amax();
        let options = Rotation::all().map(|turn| (turn, misfit(turn, 0).max(misfit(turn, 1))));
        Some((facet, twin, best(options, longest_edge(&charts[facet.tet().index()]))))
    };
    let mut doubtful = Vec::new();
    for (facet, twin, options) in topology.twins.ids().filter_map(fitting) {
        (blueprint.rotations[facet], blueprint.rotations[twin]) = (options[0], options[0].inverse());
        doubtful.extend((options.len() > 1).then_some((facet, twin, options)));
    }
    for (facet, twin, options) in doubtful.iter().chain(doubtful.iter().rev()).chain(&doubtful) {
        let mut singularity = |turn: Rotation| {
            (blueprint.rotations[*facet], blueprint.rotations[*twin]) = (turn, turn.inverse());
            sides(*facet).filter_map(|side| blueprint.fan(side).holonomy).map(cost).sum::<f64>()
        };
        let least = best(options.iter().map(|&turn| (turn, singularity(turn))), 0.0)[0];
        singularity(least);
    }
}

/// A facet that is a mere segment lies in two planes. It takes that of the neighbour that is most like it in space.
fn read_levels(blueprint: &mut Blueprint) {
    let (domain, charts) = (&blueprint.domain, &blueprint.charts);
    let surface = domain.surface();
    let fitting = |&facet: &Facet| {
        let chart = &charts[facet.tet().index()];
        (facet, best(extent(chart, facet.corners()).iter().copied().enumerate(), longest_edge(chart)))
    };
    let options: FxHashMap<Facet, Vec<usize>> = surface.iter().map(fitting).collect();
    let normal = |facet: Facet| area_vector(&domain.points, &domain.topology.vertices(facet)).normalize();
    let plane = |&facet: &Facet| {
        let own = &options[&facet];
        let around = sides(facet).filter(|_| own.len() > 1).flat_map(|side| blueprint.fan(side).exits);
        let offers = around.filter_map(|(other, turn)| match options.get(&other)?[..] {
            [axis] if own.contains(&turn.axis(axis)) => Some((turn.axis(axis), normal(facet).dot(&normal(other)))),
            _ => None,
        });
        Level::of_facet(facet, offers.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(own[0], |(axis, _)| axis))
    };
    let lines = domain.feature_edges().into_iter().flat_map(|it| Level::of_edge(it, nearest_axis(charts, it)));
    blueprint.levels = surface.iter().map(plane).chain(lines).collect();
}

fn sides(facet: Facet) -> impl Iterator<Item = TetEdge> {
    tet_edges(facet.tet()).into_iter().filter(move |edge| !edge.corners.contains(&(facet.apex() as u8)))
}
