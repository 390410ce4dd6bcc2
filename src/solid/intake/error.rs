//! Why a mesh is not a solid.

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
        place(at)
    )]
    Open { edges: usize, at: [f64; 3] },
    #[error(
        "the surface is not manifold: {triangles} triangles share the edge at {}; \
         unite the parts that touch there, or move them apart",
        place(at)
    )]
    CrowdedEdge { triangles: usize, at: [f64; 3] },
    #[error(
        "the surface is not manifold: it touches itself in the point {}; \
         unite the parts that touch there, or move them apart",
        place(at)
    )]
    PinchedVertex { at: [f64; 3] },
    #[error("the surface has only one side, like a Möbius strip, near {}", place(at))]
    OneSided { at: [f64; 3] },
    #[error(
        "the surface crosses or touches itself at {}; unite the parts that overlap there, or move them apart",
        place(at)
    )]
    Crossing { at: [f64; 3] },
    #[error("the tets overlap: more than two share the face at {}", place(at))]
    CrowdedFace { at: [f64; 3] },
}

/// In the seven digits that a surface file has.
pub(super) fn place(at: &[f64; 3]) -> String {
    let [x, y, z] = at.map(|x| x as f32);
    format!("({x}, {y}, {z})")
}

pub(super) fn check_points(points: &[[f64; 3]], used: &[u32]) -> Result<(), SolidError> {
    let is_sound = |&vertex: &u32| points.get(vertex as usize).is_some_and(|at| at.iter().all(|x| x.is_finite()));
    match used {
        [] => Err(SolidError::Empty),
        _ if used.iter().all(is_sound) => Ok(()),
        _ => Err(SolidError::BadPoint),
    }
}
