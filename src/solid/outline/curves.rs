//! Which edges of a solid are curves, and which vertices are corners.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{FRAC_PI_2, PI};

use rustc_hash::FxHashMap;

use super::hinges::Hinges;
use crate::geometry::{Bounds, Partition, Vector};
use crate::intake::Solid;
use crate::mesh::{Face, angle_between, area_vector, chains, distinct_edges, kinks, sharp_edges, sorted};

/// An edge or a kink that turns by less than this many radians may be the facet of a small round detail.
const MILD: f64 = 0.85;
/// A network of edges is long at this share of the diagonal.
const LONG: f64 = 0.2;

/// An edge at which the surface is sharp, whether or not it is on a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SharpEdge {
    pub ends: [u32; 2],
    /// How much its loss matters, from 0 to 1.
    pub weight: f64,
}

/// All sharp and marked edges, and the sorted edges among them that shape the mesh. The others are facets of small
/// round details, or noise.
pub(super) fn edges(solid: &Solid, hinges: &Hinges, angle: f64, tolerance: f64) -> (Vec<SharpEdge>, Vec<[u32; 2]>) {
    let turn = |edge: [u32; 2]| (edge, (hinges.dihedral(edge) - PI).abs());
    let mut turns: BTreeMap<_, _> = sharp_edges(&solid.points, &solid.triangles, angle).into_iter().map(turn).collect();
    let marked = marked(solid, hinges);
    turns.extend(marked.iter().map(|&edge| (edge, FRAC_PI_2)));
    let all = turns.clone();
    let distinct =
        BTreeSet::from_iter(distinct_edges(&solid.points, &solid.triangles, angle).into_iter().chain(marked));
    turns.retain(|edge, _| distinct.contains(edge));
    while merge_narrow_patches(solid, hinges, &mut turns, tolerance) {}
    (weighed(solid, &all, |edge| turns.contains_key(edge)), turns.into_keys().collect())
}

/// A mild edge matters far less than a steep one. A minor edge matters only if it is part of a long, steep network.
fn weighed(solid: &Solid, turns: &BTreeMap<[u32; 2], f64>, is_major: impl Fn(&[u32; 2]) -> bool) -> Vec<SharpEdge> {
    let steep = || turns.iter().filter(|it| *it.1 > MILD).map(|it| it.0);
    let (mut networks, mut lengths) = (Partition::new(solid.points.len()), vec![0.0; solid.points.len()]);
    steep().for_each(|&[a, b]| _ = networks.join(a, b));
    steep().for_each(|edge| lengths[networks.find(edge[0]) as usize] += length(solid, edge));
    let long = LONG * Bounds::of(solid.points.iter().copied()).diagonal();
    let weigh = |(&ends, &turn): (&[u32; 2], &f64)| {
        let matters = is_major(&ends) || turn > MILD && lengths[networks.find(ends[0]) as usize] > long;
        SharpEdge { ends, weight: f64::from(matters) * (turn / MILD).min(1.0).powi(8) }
    };
    turns.iter().map(weigh).collect()
}

/// The edges that the user marked, those where labels change, and those where surfaces branch or end.
fn marked(solid: &Solid, hinges: &Hinges) -> Vec<[u32; 2]> {
    let mut groups = FxHashMap::<Face, Vec<usize>>::default();
    for (number, group) in solid.labels.surfaces.iter().enumerate() {
        group.members.iter().for_each(|face| groups.entry(face.sorted()).or_default().push(number));
    }
    let kind =
        |triangle: usize| (solid.sides[triangle], groups.get(&Face::Triangle(solid.triangles[triangle]).sorted()));
    let changes = hinges.all().filter(|(_, around)| {
        let mut kinds = around.clone().map(kind);
        around.len() != 2 || kinds.next() != kinds.next()
    });
    let curves = solid.labels.curves.iter().flat_map(|group| &group.members).map(|&edge| sorted(edge));
    changes.map(|(edge, _)| edge).chain(curves.filter(|&edge| hinges.at(edge).next().is_some())).collect()
}

/// Takes away the longest mild border of each patch that stands out by less than `tolerance`, and tells if any went.
fn merge_narrow_patches(solid: &Solid, hinges: &Hinges, turns: &mut BTreeMap<[u32; 2], f64>, tolerance: f64) -> bool {
    #[derive(Default)]
    struct Rim {
        edges: Vec<[u32; 2]>,
        length: f64,
        /// Times length.
        turn: f64,
    }
    let patches = hinges.patches(|edge| turns.contains_key(&edge));
    let mut areas = vec![0.0; patches.iter().max().map_or(0, |patch| patch.index() + 1)];
    for (patch, triangle) in patches.iter().zip(&solid.triangles) {
        areas[patch.index()] += area_vector(&solid.points, triangle).norm() / 2.0;
    }
    let (mut perimeters, mut rims) = (vec![0.0; areas.len()], BTreeMap::<[usize; 2], Rim>::new());
    for (&edge, &turn) in turns.iter() {
        let (around, length) = (Vec::from_iter(hinges.at(edge).map(|it| patches[it].index())), length(solid, &edge));
        around.iter().for_each(|&patch| perimeters[patch] += length);
        if let [a, b] = around[..]
            && turn < MILD
            && a != b
        {
            let rim = rims.entry([a.min(b), a.max(b)]).or_default();
            rim.edges.push(edge);
            (rim.length, rim.turn) = (rim.length + length, rim.turn + turn * length);
        }
    }
    let mut rims = Vec::from_iter(rims);
    rims.sort_by(|a, b| b.1.length.total_cmp(&a.1.length));
    let mut merged = BTreeSet::new();
    for (pair, rim) in rims {
        let height = |patch: usize| 2.0 * areas[patch] / perimeters[patch] * (rim.turn / rim.length).sin();
        let narrow = pair.into_iter().filter(|&patch| height(patch) < tolerance).collect::<Vec<_>>();
        if !narrow.is_empty() && narrow.iter().all(|patch| !merged.contains(patch)) {
            merged.extend(narrow);
            rim.edges.iter().for_each(|edge| _ = turns.remove(edge));
        }
    }
    !merged.is_empty()
}

fn length(solid: &Solid, chain: &[u32]) -> f64 {
    chain.windows(2).map(|ends| (point(solid, ends[1]) - point(solid, ends[0])).norm()).sum()
}

fn point(solid: &Solid, vertex: u32) -> Vector {
    solid.points[vertex as usize].into()
}

/// The sorted vertices where curves end, meet or kink, and those that the user marked.
pub(super) fn corners(solid: &Solid, edges: &[[u32; 2]], angle: f64, tolerance: f64) -> Vec<u32> {
    let kinks = BTreeSet::from_iter(kinks(&solid.points, edges, angle));
    let mut legs = BTreeMap::<u32, Vec<(Vector, f64)>>::new();
    for chain in chains(edges, |vertex| kinks.contains(&vertex)) {
        let last = chain.len() - 1;
        for [end, next] in [[chain[0], chain[1]], [chain[last], chain[last - 1]]] {
            legs.entry(end).or_default().push((point(solid, next) - point(solid, end), length(solid, &chain)));
        }
    }
    legs.retain(|vertex, legs| match legs[..] {
        [(a, a_length), (b, b_length)] => {
            let turn = angle_between(-a, b);
            kinks.contains(vertex) && (turn > 1.5 * MILD || a_length.min(b_length) * turn.sin() > 3.0 * tolerance)
        }
        _ => true,
    });
    let mut marked = BTreeSet::from_iter(solid.labels.vertices.iter().flat_map(|group| group.members.clone()));
    for group in &solid.labels.curves {
        let open = chains(&group.members, |_| false).into_iter().filter(|chain| chain.first() != chain.last());
        marked.extend(open.flat_map(|chain| [chain[0], chain[chain.len() - 1]]));
    }
    let marked = solid.triangles.as_flattened().iter().filter(|vertex| marked.contains(vertex));
    legs.into_keys().chain(marked.copied()).collect::<BTreeSet<_>>().into_iter().collect()
}
