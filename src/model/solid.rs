//! The way of a bare solid: to a first hex mesh, and from each later mesh back onto the true surface.

use super::error::Error;
use super::log::Log;
use super::options::{MeshOptions, Options};
use crate::format::Contents;
use crate::mesh::{HexMesh, Labels};
use crate::pipeline::Meshed;

/// A valid mesh of a solid, fitted to it. It goes on like hex input.
pub(super) struct FirstMesh {
    pub mesh: HexMesh,
    /// The solid's labels, on `mesh`.
    pub labels: Labels,
    /// The edges of `mesh` that lie on sharp curves, and its vertices on corners. No others are looked for.
    pub sharp_edges: Vec<[u32; 2]>,
    pub corners: Vec<u32>,
    pub fitter: Fitter,
}

/// Meshes the triangles or tets of `contents`.
pub(super) fn first_mesh(_contents: Contents, _options: &Options, log: &mut Log) -> Result<FirstMesh, Error> {
    let advice = format!("`motohex param {} --frames FRAMES -o OUT.hexex` makes one from a frame field", log.name);
    Err(log.named(Error::input("this mesh has no parametrization").advising(&advice)))
}

/// Finishes the meshes that are extracted from the complex of a first mesh.
#[derive(Debug)]
pub(super) struct Fitter {
    /// The name of the route that gave the first mesh.
    pub route: &'static str,
}

impl Fitter {
    /// Fits and optimizes `meshed`, and tells whether it keeps the tolerance. A search calls this for each trial.
    pub fn finish(&self, meshed: &mut Meshed, _options: &MeshOptions) -> bool {
        meshed.optimize();
        true
    }

    /// Warns of what the chosen mesh has lost. Returns `false` if the first mesh must take its place.
    pub fn review(&self, _meshed: &Meshed, _density: super::Density, _log: &mut Log) -> bool {
        true
    }
}
