//! The triangles at each edge of a surface.

use std::f64::consts::PI;

use crate::geometry::{Partition, Vector};

use super::{angle_between, area_vector, edges_of, sorted};

pub(crate) struct Hinges<'a> {
    points: &'a [[f64; 3]],
    triangles: &'a [[u32; 3]],
    /// Each sorted edge with each of its triangles, in order.
    sides: Vec<([u32; 2], u32)>,
}

impl<'a> Hinges<'a> {
    pub fn new(points: &'a [[f64; 3]], triangles: &'a [[u32; 3]]) -> Self {
        let numbered = triangles.iter().zip(0..);
        let mut sides: Vec<_> = numbered.flat_map(|(it, number)| edges_of(it).map(|e| (sorted(e), number))).collect();
        sides.sort_unstable();
        Self { points, triangles, sides }
    }

    /// Each sorted edge with its triangles.
    pub fn all(&self) -> impl Iterator<Item = ([u32; 2], impl ExactSizeIterator<Item = usize> + Clone)> {
        self.sides.chunk_by(|a, b| a.0 == b.0).map(|hinge| (hinge[0].0, hinge.iter().map(|side| side.1 as usize)))
    }

    /// The triangles at a sorted edge. They come in order.
    pub fn at(&self, edge: [u32; 2]) -> impl Iterator<Item = usize> {
        let from = self.sides.partition_point(|side| side.0 < edge);
        self.sides[from..].iter().take_while(move |side| side.0 == edge).map(|side| side.1 as usize)
    }

    /// The angle behind the first two triangles at a sorted edge.
    pub fn dihedral(&self, edge: [u32; 2]) -> f64 {
        let Self { points, triangles, .. } = self;
        let mut around = self.at(edge).map(|triangle| &triangles[triangle]);
        let (Some(first), Some(second)) = (around.next(), around.next()) else { return PI };
        let [left, right] = if edges_of(first).contains(&edge) { [first, second] } else { [second, first] };
        let [left, right] = [left, right].map(|triangle| area_vector(points, triangle));
        let along = Vector::from(points[edge[1] as usize]) - Vector::from(points[edge[0] as usize]);
        PI - angle_between(left, right).copysign(left.cross(&right).dot(&along))
    }

    /// Numbers the sets of triangles that are connected across no border, in order of appearance.
    pub fn regions(&self, is_border: impl Fn([u32; 2]) -> bool) -> Vec<u32> {
        let mut regions = Partition::new(self.triangles.len());
        for pair in self.sides.windows(2).filter(|pair| pair[0].0 == pair[1].0 && !is_border(pair[0].0)) {
            regions.join(pair[0].1, pair[1].1);
        }
        regions.into_classes().0
    }
}
