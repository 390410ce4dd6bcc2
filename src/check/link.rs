//! Validity, one vertex at a time: the hexes around each must form a ball or half a ball.

use std::fmt;

use serde::Serialize;

use crate::mesh::{Faces, HEX_CORNERS, HEX_NEIGHBOURS, Side};

/// Why a hex mesh is not an oriented manifold. Hexes and vertices are numbered from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Fault {
    #[error("the mesh has no hexahedra")]
    Empty,
    #[error("hex {hex} uses vertex {vertex}, which does not exist")]
    MissingVertex { hex: u32, vertex: u32 },
    #[error("hex {hex} uses vertex {vertex} more than once")]
    RepeatedVertex { hex: u32, vertex: u32 },
    #[error("vertex {vertex} belongs to no hex")]
    UnusedVertex { vertex: u32 },
    #[error("hexes {}, {} and {} all share one face", hexes[0], hexes[1], hexes[2])]
    CrowdedFace { hexes: [u32; 3] },
    #[error("hexes {} and {} disagree on the orientation of their common face", hexes[0], hexes[1])]
    Orientation { hexes: [u32; 2] },
    #[error("the boundary touches itself at hex {hex}, along the edge from vertex {} to {}", edge[0], edge[1])]
    PinchedEdge { hex: u32, edge: [u32; 2] },
    #[error("the mesh is not a manifold at vertex {vertex} of hex {hex}")]
    PinchedVertex { hex: u32, vertex: u32 },
}

/// What tells singular arcs apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ArcKind {
    /// Whether the arc runs along the boundary.
    pub on_boundary: bool,
    /// The number of hexes around each of its edges.
    pub valence: u32,
}

impl fmt::Display for ArcKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of valence {}", if self.on_boundary { "boundary" } else { "interior" }, self.valence)
    }
}

impl Serialize for ArcKind {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Edges and faces, each counted at its least vertex.
#[derive(Default)]
pub(super) struct Census {
    pub edges: usize,
    pub faces: usize,
    /// These face out.
    pub boundary: Vec<[u32; 4]>,
    pub singular: Vec<([u32; 2], ArcKind)>,
}

/// An edge, seen from one of its vertices.
struct Spoke {
    end: u32,
    hex: u32,
    valence: u32,
    boundary_faces: u32,
}

/// The edges at one vertex. It is kept between vertices for its buffer.
#[derive(Default)]
pub(super) struct Link {
    spokes: Vec<Spoke>,
}

impl Link {
    /// Checks the `star` of `vertex`, and counts the edges and faces whose least vertex it is.
    pub fn survey(
        &mut self,
        vertex: u32,
        star: &[u32],
        hexes: &[[u32; 8]],
        faces: &Faces<6>,
        census: &mut Census,
    ) -> Result<(), Fault> {
        let &first = star.first().ok_or(Fault::UnusedVertex { vertex })?;
        self.spokes.clear();
        let mut boundary_faces = 0;
        for &hex in star {
            let vertices = &hexes[hex as usize];
            let corner = vertices.iter().position(|&v| v == vertex).expect("the hex is in the vertex's star");
            HEX_NEIGHBOURS[corner].into_iter().for_each(|far| self.spoke(vertices[far], hex).valence += 1);
            for (axis, end) in HEX_CORNERS[corner].into_iter().enumerate() {
                let side = Side { cell: hex, face: (2 * axis + end as usize) as u8 };
                let (mut quad, twin) = (side.quad(hexes), faces.twin(side));
                let is_least = quad.iter().all(|&other| vertex <= other);
                census.faces += usize::from(is_least && twin.is_none_or(|twin| side < twin));
                if twin.is_none() {
                    boundary_faces += 1;
                    let place = quad.iter().position(|&v| v == vertex).expect("the face is at the corner");
                    quad.rotate_left(place);
                    census.boundary.extend(is_least.then_some(quad));
                    [quad[1], quad[3]].into_iter().for_each(|end| self.spoke(end, hex).boundary_faces += 1);
                }
            }
        }
        self.count_edges(vertex, census)?;

        // Euler's formula, for a disk or a sphere.
        let face_count = (3 * star.len() + boundary_faces) / 2;
        if self.spokes.len() + star.len() != face_count + if boundary_faces > 0 { 1 } else { 2 } {
            return Err(Fault::PinchedVertex { hex: first, vertex });
        }
        Ok(())
    }

    fn spoke(&mut self, end: u32, hex: u32) -> &mut Spoke {
        let place = self.spokes.iter().position(|spoke| spoke.end == end).unwrap_or_else(|| {
            self.spokes.push(Spoke { end, hex, valence: 0, boundary_faces: 0 });
            self.spokes.len() - 1
        });
        &mut self.spokes[place]
    }

    fn count_edges(&self, vertex: u32, census: &mut Census) -> Result<(), Fault> {
        for spoke in self.spokes.iter().filter(|spoke| vertex < spoke.end) {
            let edge = [vertex, spoke.end];
            if spoke.boundary_faces > 2 {
                return Err(Fault::PinchedEdge { hex: spoke.hex, edge });
            }
            let kind = ArcKind { on_boundary: spoke.boundary_faces > 0, valence: spoke.valence };
            census.edges += 1;
            if kind.valence != if kind.on_boundary { 2 } else { 4 } {
                census.singular.push((edge, kind));
            }
        }
        Ok(())
    }
}
