//! Which triangles share an edge.

use rayon::prelude::*;

use super::error::SolidError;
use crate::geometry::Vector;
use crate::mesh::{pinched_vertices, sorted};

/// An edge as one of its triangles sees it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct HalfEdge {
    /// In ascending order.
    pub ends: [u32; 2],
    pub triangle: u32,
    /// Whether the triangle runs from the first end to the second.
    pub is_forward: bool,
}

pub struct Edges(Vec<HalfEdge>);

impl Edges {
    pub fn of(triangles: &[[u32; 3]]) -> Self {
        let of_triangle = |(&[a, b, c], triangle): (&[u32; 3], u32)| {
            [[a, b], [b, c], [c, a]].map(|ends| HalfEdge {
                ends: sorted(ends),
                triangle,
                is_forward: ends[0] < ends[1],
            })
        };
        let mut halves: Vec<_> = triangles.iter().zip(0..).flat_map(of_triangle).collect();
        halves.par_sort_unstable();
        Self(halves)
    }

    /// The halves of each edge.
    pub fn all(&self) -> impl Iterator<Item = &[HalfEdge]> {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }

    /// The edges that have one triangle.
    pub fn open(&self) -> impl Iterator<Item = HalfEdge> {
        self.all().filter(|halves| halves.len() == 1).map(|halves| halves[0])
    }

    /// Fails unless the triangles, whose edges these are, make closed manifolds.
    pub fn check_manifold(&self, points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<(), SolidError> {
        let ends = |half: &HalfEdge| half.ends.map(|end| Vector::from(points[end as usize]));
        let middle = |half: &HalfEdge| (ends(half).iter().sum::<Vector>() / 2.0).into();
        let length = |half: &HalfEdge| (ends(half)[0] - ends(half)[1]).norm();
        if let Some(longest) = self.open().max_by(|a, b| length(a).total_cmp(&length(b))) {
            Err(SolidError::Open { edges: self.open().count(), at: middle(&longest) })
        } else if let Some(halves) = self.all().find(|halves| halves.len() > 2) {
            Err(SolidError::CrowdedEdge { triangles: halves.len(), at: middle(&halves[0]) })
        } else if let Some(&vertex) = pinched_vertices(points.len(), triangles).first() {
            Err(SolidError::PinchedVertex { at: points[vertex as usize] })
        } else {
            Ok(())
        }
    }
}
