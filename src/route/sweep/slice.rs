//! Where a function on the vertices of some triangles is zero.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::Vector;
use crate::mesh::{edges_of, sorted};
use crate::shape::Shape;

/// An edge of a triangle, and its point at which the function is zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    /// Sorted.
    pub edge: [u32; 2],
    pub point: Vector,
}

/// The lines of crossings, with the positive side on the left. A closed one repeats its first crossing at the end.
pub(super) fn slice(shape: &Shape, triangles: &[[u32; 3]], function: impl Fn(u32) -> f64) -> Vec<Vec<Crossing>> {
    let link = |triangle: &[u32; 3]| {
        let edges = edges_of(triangle);
        let entry = edges.iter().find(|&&[from, to]| function(from) > 0.0 && function(to) <= 0.0)?;
        let exit = edges.iter().find(|&&[from, to]| function(from) <= 0.0 && function(to) > 0.0)?;
        Some((sorted(*entry), sorted(*exit)))
    };
    let mut links = Vec::from_iter(triangles.iter().filter_map(link));
    let exits = FxHashSet::from_iter(links.iter().map(|link| link.1));
    links.sort_by_key(|link| exits.contains(&link.0));
    let mut next = FxHashMap::from_iter(links.iter().copied());
    let crossing = |edge @ [from, to]: [u32; 2]| {
        let share = function(from) / (function(from) - function(to));
        Crossing { edge, point: shape.point(from).lerp(&shape.point(to), share) }
    };
    let line = |(start, _)| Vec::from_iter(std::iter::successors(Some(start), |edge| next.remove(edge)).map(crossing));
    links.into_iter().map(line).filter(|line| line.len() > 1).collect()
}
