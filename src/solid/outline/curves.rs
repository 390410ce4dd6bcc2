//! Which edges of a solid are curves, and which vertices are corners.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{FRAC_PI_2, PI};

use rustc_hash::FxHashMap;

use super::hinges::Hinges;
use crate::geometry::Vector;
use crate::mesh::{Face, angle_between, area_vector, chains, kinks, sharp_edges, sorted};
use crate::solid::input::Solid;

/// An edge or a kink that turns by less than this many radians may be the facet of a small round detail.
const MILD: f64 = 0.85;

/// An edge at which the surface is sharp, whether or not it is on a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SharpEdge {
    pub ends: [u32; 2],
    /// In radians. An edge that the user marked counts as a right angle.
    pub turn: f64,
}

/// All sharp and marked edges, and the sorted edges among them that a mesh is to follow.
pub(super) fn edges(solid: &Solid, hinges: &Hinges, angle: f64, tolerance: f64) -> (Vec<SharpEdge>, Vec<[u32; 2]>) {
    let turn = |edge: [u32; 2]| (edge, (hinges.dihedral(edge) - PI).abs());
    let mut turns: BTreeMap<_, _> = sharp_edges(&solid.points, &solid.triangles, angle).into_iter().map(turn).collect();
    turns.extend(marked(solid, hinges).into_iter().map(|edge| (edge, FRAC_PI_2)));
    let sharp = turns.iter().map(|(&ends, &turn)| SharpEdge { ends, turn }).collect();
    while merge_narrow_patches(solid, hinges, &mut turns, tolerance) {}
    (sharp, turns.into_keys().collect())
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
