//! Why a mesh is not a solid.

use crate::geometry::{Vector, spelled};
use crate::mesh::{Edges, pinched_vertices};

/// Why a surface or a tet mesh does not bound a solid. Places are in the input's coordinates.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum SolidError {
    #[error("the mesh encloses no volume")]
    Empty,
    #[error("the mesh has a point that is missing or not finite")]
    BadPoint,
    #[error(
        "the surface is not closed: {edges} edges lie on the rim of a hole, the longest at {}; \
         close the holes, or export the part again as a solid",
        spelled(*at)
    )]
    Open { edges: usize, at: [f64; 3] },
    #[error(
        "the surface is not manifold: {triangles} triangles share the edge at {}; \
         unite the parts that touch there, or move them apart",
        spelled(*at)
    )]
    CrowdedEdge { triangles: usize, at: [f64; 3] },
    #[error(
        "the surface is not manifold: it touches itself in the point {}; \
         unite the parts that touch there, or move them apart",
        spelled(*at)
    )]
    PinchedVertex { at: [f64; 3] },
    #[error("the surface has only one side, like a Möbius strip, near {}", spelled(*at))]
    OneSided { at: [f64; 3] },
    #[error(
        "the surface is not closed, and bounds no solid: it is an open sheet, as at {}; \
         give it a thickness, or export the part again as a solid",
        spelled(*at)
    )]
    Sheet { at: [f64; 3] },
    #[error("the surface crosses itself too often for its inside to be found; unite its parts, and export it again")]
    Tangled,
    #[error("the tets overlap: more than two share the face at {}", spelled(*at))]
    CrowdedFace { at: [f64; 3] },
}

pub(super) fn check_points(points: &[[f64; 3]], used: &[u32]) -> Result<(), SolidError> {
    let is_sound = |&vertex: &u32| points.get(vertex as usize).is_some_and(|at| at.iter().all(|x| x.is_finite()));
    match used {
        [] => Err(SolidError::Empty),
        _ if used.iter().all(is_sound) => Ok(()),
        _ => Err(SolidError::BadPoint),
    }
}

/// Fails unless the triangles, whose `edges` these are, make closed manifolds.
pub(super) fn check_manifold(points: &[[f64; 3]], triangles: &[[u32; 3]], edges: &Edges) -> Result<(), SolidError> {
    let at = |vertex: u32| Vector::from(points[vertex as usize]);
    let middle = |[from, to]: [u32; 2]| ((at(from) + at(to)) / 2.0).into();
    let length = |[from, to]: [u32; 2]| (at(to) - at(from)).norm();
    if let Some(longest) = edges.open().max_by(|a, b| length(a.ends).total_cmp(&length(b.ends))) {
        Err(SolidError::Open { edges: edges.open().count(), at: middle(longest.ends) })
    } else if let Some(halves) = edges.all().find(|halves| halves.len() > 2) {
        Err(SolidError::CrowdedEdge { triangles: halves.len(), at: middle(halves[0].ends) })
    } else if let Some(&vertex) = pinched_vertices(points.len(), triangles).first() {
        Err(SolidError::PinchedVertex { at: points[vertex as usize] })
    } else {
        Ok(())
    }
}
