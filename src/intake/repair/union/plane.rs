//! Triangulates the points in one triangle, with given edges among them.
//!
//! Each point splits the triangle or the edge that it is in. Then edges are flipped until the given ones are there
//! (Sloan 1993). Whether a flip is possible is decided exactly; whether it gives better triangles need not be.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::f64::consts::PI;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exact::{Exact, turn};
use crate::geometry::{Point, normal};

/// A flip must gain this many radians, so that rounding cannot make it go back and forth.
const GAIN: f64 = 1e-3;

type Edge = [usize; 2];

/// Points in the plane of a triangle, the first three of which are its corners.
pub struct Plane {
    pub points: Vec<Exact>,
    /// The plane is seen along this axis, from the front or from behind.
    axis: usize,
    is_from_behind: bool,
}

impl Plane {
    pub fn of(corners: [Point; 3]) -> Self {
        let normal = normal(corners);
        let axis = (0..3).max_by_key(|&axis| normal[axis].abs()).unwrap_or(0);
        Self { points: Vec::new(), axis, is_from_behind: normal[axis] < 0 }
    }

    /// `Greater` if the points turn as the triangle does.
    fn turn(&self, a: usize, b: usize, c: usize) -> Ordering {
        let turn = turn([a, b, c].map(|point| &self.points[point]), self.axis);
        if self.is_from_behind { turn.reverse() } else { turn }
    }

    /// Whether two segments cross in a point that is an end of neither.
    pub fn cross(&self, first: Edge, second: Edge) -> bool {
        let parts = |[a, b]: Edge, [c, d]: Edge| self.turn(a, b, c) as i8 * self.turn(a, b, d) as i8 == -1;
        !first.iter().any(|end| second.contains(end)) && parts(first, second) && parts(second, first)
    }
}

pub struct Triangulation<'a> {
    plane: &'a Plane,
    /// For each edge, the third corner of the triangle on its left.
    apexes: FxHashMap<Edge, usize>,
    /// In both directions.
    fixed: FxHashSet<Edge>,
}

impl<'a> Triangulation<'a> {
    /// Fails if two points are the same, or one is outside.
    pub fn new(plane: &'a Plane) -> Option<Self> {
        let mut triangulation = Self { plane, apexes: FxHashMap::default(), fixed: FxHashSet::default() };
        triangulation.add(0, 1, 2);
        let mut start = [0, 1];
        for point in 3..plane.points.len() {
            let around = triangulation.insert(point, start)?;
            triangulation.improve(around);
            start = triangulation.edge_at(point)?;
        }
        Some(triangulation)
    }

    fn add(&mut self, a: usize, b: usize, c: usize) {
        self.apexes.extend([([a, b], c), ([b, c], a), ([c, a], b)]);
    }

    /// An edge to start a walk from. Flips keep the point's edges to at least one of the points before it.
    fn edge_at(&self, point: usize) -> Option<Edge> {
        let both_ways = (0..point).rev().flat_map(|other| [[point, other], [other, point]]);
        both_ways.into_iter().find(|edge| self.apexes.contains_key(edge))
    }

    /// Walks to the triangle that holds `point`. Choosing among the ways at random keeps the walk out of circles.
    fn locate(&self, point: usize, [mut a, mut b]: Edge) -> Option<[Edge; 3]> {
        let mut random = fastrand::Rng::with_seed(point as u64);
        loop {
            let c = *self.apexes.get(&[a, b])?;
            let mut edges = [[a, b], [b, c], [c, a]];
            edges.rotate_left(random.u8(..3).into());
            match edges.iter().find(|&&[from, to]| self.plane.turn(from, to, point).is_lt()) {
                Some(&[from, to]) => [a, b] = [to, from],
                None => return Some(edges),
            }
        }
    }

    /// Returns the edges round the new point.
    fn insert(&mut self, point: usize, start: Edge) -> Option<Vec<Edge>> {
        let is_on = |&[from, to]: &Edge| self.plane.turn(from, to, point).is_eq();
        let (split, mut around): (Vec<Edge>, Vec<Edge>) = self.locate(point, start)?.into_iter().partition(is_on);
        match split[..] {
            [] => {}
            [[a, b]] => {
                self.apexes.remove(&[a, b]);
                around.extend(self.apexes.remove(&[b, a]).into_iter().flat_map(|apex| [[a, apex], [apex, b]]));
            }
            _ => return None,
        }
        around.iter().for_each(|&[from, to]| self.add(from, to, point));
        Some(around)
    }

    /// The other diagonal of the two triangles at an edge, if they make a convex quad.
    fn diagonal(&self, [a, b]: Edge) -> Option<Edge> {
        let diagonal = [*self.apexes.get(&[a, b])?, *self.apexes.get(&[b, a])?];
        (!self.fixed.contains(&[a, b]) && self.plane.cross([a, b], diagonal)).then_some(diagonal)
    }

    fn flip(&mut self, [a, b]: Edge, [c, d]: Edge) {
        self.apexes.remove(&[a, b]);
        self.apexes.remove(&[b, a]);
        self.add(c, a, d);
        self.add(d, b, c);
    }

    /// Flips towards the Delaunay triangulation, starting at these edges.
    fn improve(&mut self, mut edges: Vec<Edge>) {
        let at = |point: usize| self.plane.points[point].near;
        // Points that doubles cannot tell apart have no angles to go by.
        let mut flips_left = 10 * self.apexes.len();
        while let Some([a, b]) = edges.pop().filter(|_| flips_left > 0) {
            let angle = |apex: usize| (at(a) - at(apex)).angle(&(at(b) - at(apex)));
            if let Some([c, d]) = self.diagonal([a, b]).filter(|&[c, d]| angle(c) + angle(d) > PI + GAIN) {
                self.flip([a, b], [c, d]);
                edges.extend([[a, d], [d, b], [b, c], [c, a]]);
                flips_left -= 1;
            }
        }
    }

    /// Makes `segment` an edge for good. Fails if it runs through a point.
    pub fn fix(&mut self, segment @ [from, to]: Edge) -> Option<()> {
        self.fixed.extend([segment, [to, from]]);
        if self.apexes.contains_key(&segment) {
            return Some(());
        }
        let in_the_way = self.apexes.keys().filter(|&&[a, b]| a < b && self.plane.cross([a, b], segment));
        let mut in_the_way: Vec<Edge> = in_the_way.copied().collect();
        in_the_way.sort_unstable();
        let mut queue = VecDeque::from(in_the_way);
        let mut made = Vec::new();
        let mut tries_left = 100 + queue.len().pow(3);
        while let Some(edge) = queue.pop_front() {
            tries_left = tries_left.checked_sub(1)?;
            let Some(diagonal) = self.diagonal(edge) else {
                queue.push_back(edge);
                continue;
            };
            self.flip(edge, diagonal);
            if self.plane.cross(diagonal, segment) { queue.push_back(diagonal) } else { made.push(diagonal) }
        }
        self.improve(made);
        self.apexes.contains_key(&segment).then_some(())
    }

    pub fn into_triangles(self) -> Vec<[usize; 3]> {
        let all = self.apexes.into_iter().map(|([a, b], c)| [a, b, c]);
        let mut triangles: Vec<[usize; 3]> = all.filter(|&[a, b, c]| a < b && a < c).collect();
        triangles.sort_unstable();
        triangles
    }
}
