//! Which edges of a solid are curves, and which vertices are corners.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{FRAC_PI_2, PI};

use rustc_hash::FxHashMap;

use super::Shape;
use crate::geometry::Vector;
use crate::intake::Solid;
use crate::mesh::{Face, Hinges, angle_between, area_vector, chains, distinct_edges, kinks, sharp_edges, sorted};

/// An edge that turns by less than this many radians may be a facet of a round detail: an octagon's turn by 0.79.
const MILD: f64 = 0.85;
/// A curve that turns by this many radians has a corner there, however short its legs: a pentagon's turn by less.
const STEEP: f64 = 1.275;
/// Designers like round angles, so many edges turn by just the sharp angle. They are sharp all along, within this many
/// radians, and not wherever rounding has it.
const ROUNDING: f64 = 0.01;

/// Sorted lists of sorted edges.
pub(super) struct Edges {
    /// All that are sharp or marked.
    pub sharp: Vec<[u32; 2]>,
    /// Those of them that bound patches. The others are facets of small round details, or noise.
    pub major: Vec<[u32; 2]>,
    /// The steep ones of those others.
    pub minor: Vec<[u32; 2]>,
}

/// How far the surface turns at each edge.
type Turns = BTreeMap<[u32; 2], f64>;

pub(super) fn edges(solid: &Solid, shape: &Shape, hinges: &Hinges, angle: f64) -> Edges {
    let with_turns = |edges: Vec<[u32; 2]>| edges.into_iter().map(|edge| (edge, (hinges.dihedral(edge) - PI).abs()));
    let (mut major, mut all) = match &solid.cad {
        Some(cad) => (sharp_cad_edges(solid, &cad.faces, shape, hinges, angle), Turns::new()),
        None => (
            with_turns(distinct_edges(&solid.points, &solid.triangles, angle)).collect(),
            with_turns(sharp_edges(&solid.points, &solid.triangles, angle)).collect(),
        ),
    };
    major.extend(marked(solid, hinges).into_iter().map(|edge| (edge, FRAC_PI_2)));
    all.extend(&major);
    while merge_narrow_patches(solid, hinges, &mut major, shape.tolerance) {}
    let minor = all.iter().filter(|&(edge, &turn)| turn > MILD && !major.contains_key(edge));
    Edges {
        minor: minor.map(|(&edge, _)| edge).collect(),
        sharp: all.into_keys().collect(),
        major: major.into_keys().collect(),
    }
}

/// The edges between CAD faces at which the true surface turns by `angle` or more.
fn sharp_cad_edges(solid: &Solid, faces: &[u32], shape: &Shape, hinges: &Hinges, angle: f64) -> Turns {
    let mut turns = Turns::new();
    for (edge, around) in hinges.all() {
        let [a, b] = Vec::from_iter(around)[..] else { continue };
        if faces[a] == faces[b] {
            continue;
        }
        let normal = |triangle: usize| {
            let corners = solid.triangles[triangle];
            let middle = corners.map(|vertex| if edge.contains(&vertex) { 0.5 } else { 0.0 });
            shape.piece(corners).direction(middle.into())
        };
        let turn = angle_between(normal(a), normal(b));
        turns.extend((turn > angle - ROUNDING).then_some((edge, turn)));
    }
    turns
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

/// The mild edges between two patches.
#[derive(Default)]
struct Rim {
    edges: Vec<[u32; 2]>,
    length: f64,
    /// Times length.
    turn: f64,
}

/// Takes away the longest mild border of each patch that stands out by less than `tolerance`, and tells if any went.
fn merge_narrow_patches(solid: &Solid, hinges: &Hinges, turns: &mut Turns, tolerance: f64) -> bool {
    let patches = hinges.regions(|edge| turns.contains_key(&edge));
    let mut areas = vec![0.0; patches.iter().max().map_or(0, |&patch| patch as usize + 1)];
    for (&patch, triangle) in patches.iter().zip(&solid.triangles) {
        areas[patch as usize] += area_vector(&solid.points, triangle).norm() / 2.0;
    }
    let mut perimeters = vec![0.0; areas.len()];
    let mut rims = BTreeMap::<[usize; 2], Rim>::new();
    for (&edge, &turn) in turns.iter() {
        let around = Vec::from_iter(hinges.at(edge).map(|triangle| patches[triangle] as usize));
        let length = length(solid, &edge);
        around.iter().for_each(|&patch| perimeters[patch] += length);
        if let [a, b] = around[..]
            && turn < MILD
            && a != b
        {
            let rim = rims.entry([a.min(b), a.max(b)]).or_default();
            rim.edges.push(edge);
            rim.length += length;
            rim.turn += turn * length;
        }
    }
    let mut rims = Vec::from_iter(rims);
    rims.sort_by(|a, b| b.1.length.total_cmp(&a.1.length));
    let mut merged = BTreeSet::new();
    for (pair, rim) in rims {
        let height = |patch: usize| 2.0 * areas[patch] / perimeters[patch] * (rim.turn / rim.length).sin();
        let narrow = Vec::from_iter(pair.into_iter().filter(|&patch| height(patch) < tolerance));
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
    // The direction and the length of each chain that leaves a vertex.
    let mut legs = BTreeMap::<u32, Vec<(Vector, f64)>>::new();
    for chain in chains(edges, |vertex| kinks.contains(&vertex)) {
        let last = chain.len() - 1;
        for [end, next] in [[chain[0], chain[1]], [chain[last], chain[last - 1]]] {
            legs.entry(end).or_default().push((point(solid, next) - point(solid, end), length(solid, &chain)));
        }
    }
    legs.retain(|vertex, legs| {
        let [(a, a_length), (b, b_length)] = legs[..] else { return true };
        let turn = angle_between(-a, b);
        // Three tolerances are what a few edges of a mesh can round off.
        let stands_out = a_length.min(b_length) * turn.sin() > 3.0 * tolerance;
        kinks.contains(vertex) && (turn > STEEP || stands_out)
    });
    let mut marked = BTreeSet::from_iter(solid.labels.vertices.iter().flat_map(|group| group.members.clone()));
    for group in &solid.labels.curves {
        let on_surface =
            Vec::from_iter(group.members.iter().copied().filter(|&it| edges.binary_search(&sorted(it)).is_ok()));
        let open = chains(&on_surface, |_| false).into_iter().filter(|chain| chain.first() != chain.last());
        marked.extend(open.flat_map(|chain| [chain[0], chain[chain.len() - 1]]));
    }
    let marked = solid.triangles.as_flattened().iter().filter(|vertex| marked.contains(vertex));
    Vec::from_iter(BTreeSet::from_iter(legs.into_keys().chain(marked.copied())))
}
