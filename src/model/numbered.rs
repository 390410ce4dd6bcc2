//! Puts the file's own numbers into the errors of stages, which know only indices.

use crate::mesh::{HexError, Numbering};
use crate::round::CubeCoverError;
use crate::sanitize::SanitizeError;

fn renumber(numbering: &Numbering, cells: &mut [usize], vertices: &mut [u32]) {
    cells.iter_mut().for_each(|cell| *cell = numbering.cell(*cell) as usize);
    vertices.iter_mut().for_each(|vertex| *vertex = numbering.node(*vertex).try_into().unwrap_or(u32::MAX));
}

fn one<T>(item: &mut T) -> &mut [T] {
    std::slice::from_mut(item)
}

pub(super) fn of_hexes(mut error: HexError, numbering: &Numbering) -> HexError {
    match &mut error {
        HexError::RepeatedVertex { hex, vertex } => renumber(numbering, one(hex), one(vertex)),
        HexError::CrowdedFace { hexes, face } => renumber(numbering, hexes, face),
        HexError::TwistedFace { hexes, face } | HexError::SameSide { hexes, face } => renumber(numbering, hexes, face),
        HexError::NoSuchFace { face } => renumber(numbering, &mut [], face),
        _ => {}
    }
    error
}

pub(super) fn of_fit(mut error: CubeCoverError, numbering: &Numbering) -> CubeCoverError {
    match &mut error {
        CubeCoverError::FlatFrame { tet } | CubeCoverError::Tangled { tet, .. } => {
            renumber(numbering, one(tet), &mut [])
        }
        CubeCoverError::Invalid(error) => match error {
            SanitizeError::RepeatedVertex { tet, vertex } => renumber(numbering, one(tet), one(vertex)),
            SanitizeError::DuplicateTet { tets } | SanitizeError::Fold { tets } => renumber(numbering, tets, &mut []),
            SanitizeError::NonManifoldFacet { vertices, tets } => renumber(numbering, tets, vertices),
            SanitizeError::NonManifoldEdge { vertices } => renumber(numbering, &mut [], vertices),
            SanitizeError::NonManifoldVertex { vertex } => renumber(numbering, &mut [], one(vertex)),
            SanitizeError::InvertedTet { tet, .. } | SanitizeError::FlatTet { tet, .. } => {
                renumber(numbering, one(tet), &mut [])
            }
            _ => {}
        },
        _ => {}
    }
    error
}
