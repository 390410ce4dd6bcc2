//! Covers a band, a piece of a cylinder or a cone between two rims, with triangles that reach from rim to rim.
//!
//! Gmsh cannot be kept from putting vertices inside such a face. But the face follows from its rims: the points that
//! are the same share of the way along the two are joined by a straight line.

use rustc_hash::FxHashMap;

use super::curved::{Curved, STEPS};
use crate::geometry::Vector;

/// The share by which those straight lines may differ in length. CAD files hold their curves to five digits or more.
const SAME_LENGTH: f64 = 1e-4;

/// An edge of order 4.
#[derive(Clone, Copy)]
pub struct Edge {
    /// Gmsh's tags.
    pub ends: [u32; 2],
    /// From the first end to the second.
    pub nodes: [Vector; 5],
}

impl Edge {
    fn reversed(mut self) -> Self {
        self.ends.reverse();
        self.nodes.reverse();
        self
    }

    fn length(&self) -> f64 {
        self.nodes.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
    }

    fn at(&self, share: f64) -> Vector {
        let weight = |i: usize| -> f64 {
            (0..5).filter(|&j| j != i).map(|j| (4.0 * share - j as f64) / (i as f64 - j as f64)).product()
        };
        self.nodes[0] + (1..5).map(|i| weight(i) * (self.nodes[i] - self.nodes[0])).sum::<Vector>()
    }
}

/// Edges that follow each other. At the tip of a cone there are none.
struct Rim {
    start: (u32, Vector),
    edges: Vec<Edge>,
    /// How far along the rim each vertex is, from 0 to 1.
    shares: Vec<f64>,
}

impl Rim {
    fn new(start: (u32, Vector), edges: Vec<Edge>) -> Self {
        let total: f64 = edges.iter().map(Edge::length).sum();
        let mut shares = vec![0.0];
        for edge in &edges {
            shares.push(shares[shares.len() - 1] + edge.length() / total);
        }
        Self { start, edges, shares }
    }

    /// The rim that leaves the start of `line`, up to its end or once round.
    fn at_start_of(line: &Edge, leaving: &FxHashMap<u32, Vec<Edge>>) -> Self {
        let start = line.ends[0];
        let mut edges = Vec::from_iter(leaving.get(&start).map(|edges| edges[0]));
        while let Some([before, here]) = edges.last().filter(|_| edges.len() < leaving.len()).map(|edge| edge.ends) {
            match leaving[&here].iter().find(|edge| edge.ends[1] != before) {
                Some(&next) if here != start => edges.push(next),
                _ => break,
            }
        }
        Self::new((start, line.nodes[0]), edges)
    }

    fn reversed(&self) -> Self {
        Self::new(self.vertex(self.edges.len()), self.edges.iter().rev().map(|edge| edge.reversed()).collect())
    }

    fn at(&self, share: f64) -> Vector {
        if self.edges.is_empty() {
            return self.start.1;
        }
        let edge = self.shares[1..].partition_point(|&end| end < share).min(self.edges.len() - 1);
        self.edges[edge].at((share - self.shares[edge]) / (self.shares[edge + 1] - self.shares[edge]))
    }

    fn vertex(&self, i: usize) -> (u32, Vector) {
        self.edges[..i].last().map_or(self.start, |edge| (edge.ends[1], edge.nodes[4]))
    }
}

/// `line` is a straight side of the band, or its seam. `None` if the `edges` are not the rims of a band.
pub fn cover(line: &Edge, edges: &[Edge]) -> Option<Vec<Curved>> {
    let mut leaving = FxHashMap::<u32, Vec<Edge>>::default();
    for edge in edges.iter().flat_map(|&edge| [edge, edge.reversed()]) {
        leaving.entry(edge.ends[0]).or_default().push(edge);
    }
    let line = if leaving.contains_key(&line.ends[0]) { *line } else { line.reversed() };
    let near = Rim::at_start_of(&line, &leaving);
    let far = Rim::at_start_of(&line.reversed(), &leaving);
    if near.edges.len() + far.edges.len() != edges.len() {
        return None;
    }
    let is_parallel = |far: &Rim| {
        let width = |&share: &f64| (far.at(share) - near.at(share)).norm();
        near.shares.iter().map(width).all(|width| (width / line.length() - 1.0).abs() < SAME_LENGTH)
    };
    // A closed rim may run either way round. On a slender band both have nearly the same width; the right one has less.
    let spread = |far: &Rim| near.shares.iter().map(|&share| (far.at(share) - near.at(share)).norm()).sum::<f64>();
    let other_way = far.reversed();
    let far = if other_way.vertex(0).0 == line.ends[1] && spread(&other_way) < spread(&far) { other_way } else { far };
    is_parallel(&far).then(|| zigzag([&near, &far]))
}

/// Each triangle takes the next edge of the rim that lags behind.
fn zigzag(rims: [&Rim; 2]) -> Vec<Curved> {
    let mut triangles = Vec::new();
    let mut done = [0, 0];
    loop {
        let next = [0, 1].map(|rim| rims[rim].shares.get(done[rim] + 1).copied().unwrap_or(f64::INFINITY));
        let rim = usize::from(next[1] < next[0]);
        if next[rim].is_infinite() {
            return triangles;
        }
        triangles.push(triangle(rims, [(0, done[0]), (rim, done[rim] + 1), (1, done[1])]));
        done[rim] += 1;
    }
}

/// Each corner is a rim and a vertex of it.
fn triangle(rims: [&Rim; 2], corners: [(usize, usize); 3]) -> Curved {
    let [a, b, c] = corners.map(|(rim, i)| nalgebra::Vector2::new(rims[rim].shares[i], rim as f64));
    let mut nodes = STEPS.map(|[i, j]| {
        let place = a + (b - a) * (i as f64 / 4.0) + (c - a) * (j as f64 / 4.0);
        // All the straight lines of a cone meet in its tip, whose share of 0 must not pull them aside.
        let share = if rims[1].edges.is_empty() && place.y < 1.0 { place.x / (1.0 - place.y) } else { place.x };
        rims[0].at(share).lerp(&rims[1].at(share), place.y)
    });
    let vertices = corners.map(|(rim, i)| rims[rim].vertex(i));
    nodes[..3].copy_from_slice(&vertices.map(|(_, point)| point));
    Curved { vertices: vertices.map(|(tag, _)| tag), nodes }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// A circle of `count` edges at a height, whose vertices are numbered from `first`.
    fn circle(radius: f64, height: f64, count: u32, first: u32) -> Vec<Edge> {
        let at = |step: f64| {
            let (sin, cos) = (TAU * step / f64::from(count)).sin_cos();
            Vector::new(radius * cos, radius * sin, height)
        };
        let nodes = |i: u32| [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| at(f64::from(i) + share));
        (0..count).map(|i| Edge { ends: [first + i, first + (i + 1) % count], nodes: nodes(i) }).collect()
    }

    #[test]
    fn the_nodes_lie_on_a_slender_cone_whichever_way_its_rims_run() {
        let (near, mut far) = (circle(3.0, 0.0, 24, 0), circle(2.0, 1000.0, 29, 100));
        let nodes = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| near[0].nodes[0].lerp(&far[0].nodes[0], share));
        for _ in 0..2 {
            let triangles = cover(&Edge { ends: [0, 100], nodes }, &[&near[..], &far[..]].concat()).unwrap();
            assert_eq!(triangles.len(), 24 + 29);
            for node in triangles.iter().flat_map(|triangle| triangle.nodes) {
                assert!((node.xy().norm() - (3.0 - node.z / 1000.0)).abs() < 1e-6, "{node}");
            }
            far.reverse();
        }
    }
}
