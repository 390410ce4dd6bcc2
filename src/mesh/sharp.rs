//! The sharp edges of a surface of triangles or quads, and the curves that they make up.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::faces::sorted;
use crate::geometry::{Bounds, Partition, Vector};

/// A sharp edge runs on while the surface turns by this share of the sharp angle.
const RUN_ON: f64 = 2.0 / 3.0;
/// A network of sharp edges that is shorter than this share of the diagonal is a scrap, unless it is steep.
const SCRAP: f64 = 0.15;
/// So is a loose end that is shorter than this share.
const LOOSE_END: f64 = 0.06;
/// No sampling of a smooth surface turns by this many radians all along a curve.
const STEEP: f64 = 1.2;

/// A curve stands out if the surface turns this many times as much across it as beside it.
const CONTRAST: f64 = 4.0;

/// Twice the area of a triangle or a quad, times its normal.
pub(crate) fn area_vector<const N: usize>(points: &[[f64; 3]], face: &[u32; N]) -> Vector {
    let point = |corner: usize| Vector::from(points[face[corner] as usize]);
    (point(2) - point(0)).cross(&(point(N - 1) - point(1)))
}

/// The edges round a face, in its direction.
pub(crate) fn edges_of<const N: usize>(face: &[u32; N]) -> [[u32; 2]; N] {
    std::array::from_fn(|corner| [face[corner], face[(corner + 1) % N]])
}

/// The angle between two vectors, exact also where it is small.
pub(crate) fn angle_between(a: Vector, b: Vector) -> f64 {
    a.cross(&b).norm().atan2(a.dot(&b))
}

/// The sorted edges across which an oriented surface turns by more than `angle` radians, with their run-outs and
/// without the scraps that noise or a coarse sampling leaves. Edges that do not have two faces are passed over.
pub(crate) fn sharp_edges<const N: usize>(points: &[[f64; 3]], faces: &[[u32; N]], angle: f64) -> Vec<[u32; 2]> {
    let turns = turns(points, faces, RUN_ON * angle);
    let mut edges: Vec<_> = turns.iter().filter(|(_, turn)| **turn > angle).map(|(&edge, _)| edge).collect();
    edges.sort_unstable();
    run_on(points, &turns, &mut edges);

    let diagonal = Bounds::of(faces.as_flattened().iter().map(|&vertex| points[vertex as usize])).diagonal();
    let is_scrap = |edges: &[[u32; 2]], least: f64| {
        let lengths = || edges.iter().map(|&edge| (direction(points, edge).norm(), turns[&sorted(edge)]));
        let length: f64 = lengths().map(|(length, _)| length).sum();
        let turn = lengths().map(|(length, turn)| length * turn).sum::<f64>() / length;
        length < least * diagonal && turn < STEEP
    };
    loop {
        let ends = neighbours(&edges);
        let mut dropped = FxHashSet::default();
        for chain in chains(&edges, |_| false) {
            let links: Vec<_> = links(&chain).collect();
            let is_loose = [chain[0], chain[links.len()]].iter().any(|end| ends[end].len() == 1);
            dropped.extend(if is_loose && is_scrap(&links, LOOSE_END) { links } else { Vec::new() });
        }
        if dropped.is_empty() {
            break;
        }
        edges.retain(|edge| !dropped.contains(edge));
    }
    let mut kept = networks(points.len(), &edges);
    kept.retain(|network| !is_scrap(network, SCRAP));
    let mut kept = kept.concat();
    kept.sort_unstable();
    kept
}

/// As [`sharp_edges`], for the boundary of a volume mesh, which may sample a round surface so coarsely that it turns
/// by `angle` all over. A curve counts only if it is long and has no kink, or stands out from the faces beside it.
pub(crate) fn distinct_edges<const N: usize>(points: &[[f64; 3]], faces: &[[u32; N]], angle: f64) -> Vec<[u32; 2]> {
    let mut turns = turns(points, faces, 0.0);
    let turn = |edge: &[u32; 2]| turns.get(edge).copied().unwrap_or(0.0);
    let mut beside = FxHashMap::<_, f64>::default();
    for edges in faces.iter().map(|face| edges_of(face).map(sorted)) {
        let mild = edges.iter().map(turn).filter(|&turn| turn <= angle).fold(0.0, f64::max);
        edges.iter().filter(|edge| turn(edge) > angle).for_each(|&edge| *beside.entry(edge).or_default() += mild / 2.0);
    }
    let mut edges: Vec<_> = beside.keys().copied().collect();
    edges.sort_unstable();

    let diagonal = Bounds::of(faces.as_flattened().iter().map(|&vertex| points[vertex as usize])).diagonal();
    let is_scrap = |chain: &&Vec<u32>| {
        let sum = |of: &dyn Fn(&[u32; 2]) -> f64| -> f64 {
            links(chain).map(|edge| direction(points, edge).norm() * of(&edge)).sum()
        };
        let (length, across) = (sum(&|_| 1.0), sum(&turn));
        let is_long = length > SCRAP * diagonal && across > 2.0 * sum(&|edge| beside[edge]);
        !is_long && across < STEEP * length && across < CONTRAST * sum(&|edge| beside[edge])
    };
    // The shortest scraps go first, as the curves that they broke up may then be long enough.
    for most_edges in [1, 1, 2, 4, usize::MAX] {
        let kinks = kinks(points, &edges, angle);
        let chains = chains(&edges, |vertex| kinks.binary_search(&vertex).is_ok());
        let scraps = chains.iter().filter(|chain| chain.len() - 1 <= most_edges).filter(is_scrap);
        let dropped: FxHashSet<_> = scraps.flat_map(|chain| links(chain)).collect();
        edges.retain(|edge| !dropped.contains(edge));
    }
    // What is left of a tangle of scraps is a scrap, however steep.
    let mut networks = networks(points.len(), &edges);
    networks.retain(|network| {
        let length: f64 = network.iter().map(|&edge| direction(points, edge).norm()).sum();
        length > SCRAP * diagonal
            || network.len() > 3 && network.iter().all(|edge| turn(edge) > CONTRAST * beside[edge])
    });
    let mut edges = networks.concat();
    turns.retain(|_, turn| *turn > RUN_ON * angle);
    run_on(points, &turns, &mut edges);
    edges.sort_unstable();
    edges
}

/// The edges of a chain of vertices, each sorted.
pub(crate) fn links(chain: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    chain.windows(2).map(|ends| sorted([ends[0], ends[1]]))
}

/// How far the surface turns at each edge where that is more than `least`.
fn turns<const N: usize>(points: &[[f64; 3]], faces: &[[u32; N]], least: f64) -> FxHashMap<[u32; 2], f64> {
    let normals: Vec<_> = faces.iter().map(|face| area_vector(points, face)).collect();
    let sides = faces.iter().zip(0..).flat_map(|(face, number)| edges_of(face).map(|edge| (sorted(edge), number)));
    let mut sides: Vec<([u32; 2], u32)> = sides.collect();
    sides.sort_unstable();
    let turn = |hinge: &[([u32; 2], u32)]| match *hinge {
        [(edge, a), (_, b)] => Some((edge, angle_between(normals[a as usize], normals[b as usize]))),
        _ => None,
    };
    sides.chunk_by(|a, b| a.0 == b.0).filter_map(turn).filter(|&(_, turn)| turn > least).collect()
}

/// Continues each loose end of `edges` along the straightest of the edges in `turns`.
fn run_on(points: &[[f64; 3]], turns: &FxHashMap<[u32; 2], f64>, edges: &mut Vec<[u32; 2]>) {
    let mut candidates: Vec<_> = turns.keys().copied().collect();
    candidates.sort_unstable();
    let (candidates, mut taken) = (neighbours(&candidates), neighbours(edges));
    for mut end in Vec::from_iter(taken.keys().copied()) {
        while let [last] = taken[&end][..] {
            let bend = |next: u32| angle_between(direction(points, [last, end]), direction(points, [end, next]));
            let straightest = candidates[&end].iter().copied().min_by(|&a, &b| bend(a).total_cmp(&bend(b)));
            let Some(next) = straightest.filter(|&next| bend(next) < std::f64::consts::FRAC_PI_4) else { break };
            edges.push(sorted([end, next]));
            taken.entry(end).or_default().push(next);
            taken.entry(next).or_default().push(end);
            end = next;
        }
    }
}

fn direction(points: &[[f64; 3]], [from, to]: [u32; 2]) -> Vector {
    Vector::from(points[to as usize]) - Vector::from(points[from as usize])
}

fn neighbours(edges: &[[u32; 2]]) -> BTreeMap<u32, Vec<u32>> {
    let mut neighbours = BTreeMap::<u32, Vec<u32>>::new();
    for &[a, b] in edges {
        neighbours.entry(a).or_default().push(b);
        neighbours.entry(b).or_default().push(a);
    }
    neighbours
}

/// The connected sets of `edges`.
fn networks(vertex_count: usize, edges: &[[u32; 2]]) -> Vec<Vec<[u32; 2]>> {
    let mut joined = Partition::new(vertex_count);
    edges.iter().for_each(|&[a, b]| _ = joined.join(a, b));
    let mut networks = BTreeMap::<u32, Vec<_>>::new();
    edges.iter().for_each(|&edge| networks.entry(joined.find(edge[0])).or_default().push(edge));
    networks.into_values().collect()
}

/// Joins distinct `edges` into chains of vertices, which end where other than two edges meet or `is_stop` holds.
/// A closed chain repeats its first vertex at the end.
pub(crate) fn chains(edges: &[[u32; 2]], is_stop: impl Fn(u32) -> bool) -> Vec<Vec<u32>> {
    let neighbours = neighbours(edges);
    let is_end = |vertex: u32| neighbours[&vertex].len() != 2 || is_stop(vertex);
    let (mut chains, mut used) = (Vec::new(), FxHashSet::default());
    for &start in neighbours.keys().filter(|&&vertex| is_end(vertex)).chain(neighbours.keys()) {
        for &second in &neighbours[&start] {
            let (mut chain, mut edge) = (vec![start], [start, second]);
            while used.insert(sorted(edge)) {
                let [last, vertex] = edge;
                chain.push(vertex);
                if !is_end(vertex) {
                    edge = [vertex, neighbours[&vertex][usize::from(neighbours[&vertex][0] == last)]];
                }
            }
            chains.extend((chain.len() > 1).then_some(chain));
        }
    }
    chains
}

/// The vertices at which just two of `edges` meet, and turn by more than `angle` radians.
pub(crate) fn kinks(points: &[[f64; 3]], edges: &[[u32; 2]], angle: f64) -> Vec<u32> {
    let is_kink = |(vertex, ends): &(u32, Vec<u32>)| match ends[..] {
        [a, b] => angle_between(direction(points, [a, *vertex]), direction(points, [*vertex, b])) > angle,
        _ => false,
    };
    neighbours(edges).into_iter().filter(is_kink).map(|(vertex, _)| vertex).collect()
}
