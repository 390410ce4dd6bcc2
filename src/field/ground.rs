//! From frames at the vertices to a map.

use nalgebra::Matrix3;

use super::domain::Domain;
use super::graph::Graph;
use super::matching::Matching;
use super::quartic::Frame;
use super::surface::Surface;
use super::thread::thread;
use super::{CubeCoverError, Fitted};

/// What all frames at the vertices of one mesh have in common.
pub(super) struct Ground {
    pub domain: Domain,
    pub graph: Graph,
    pub surface: Surface,
}

impl Ground {
    /// The frames are to follow the `sharp` edges like feature edges.
    pub fn new(domain: Domain, sharp: &[[u32; 2]]) -> Result<Self, CubeCoverError> {
        let surface = Surface::new(&domain, sharp).map_err(|vertex| unmeshable(&domain, vertex))?;
        Ok(Self { graph: Graph::new(&domain), surface, domain })
    }

    /// The map along `frames`. `stretch` gives the symmetric part of the wanted Jacobian in each tet of the input.
    pub fn map(
        &self,
        frames: &[Frame],
        stretch: &dyn Fn(usize) -> Matrix3<f64>,
        effort: usize,
    ) -> Result<Fitted, CubeCoverError> {
        let Self { domain, graph, surface } = self;
        let mut matching = Matching::new(domain, graph, surface, frames);
        let pierced = matching.straighten().map_err(|[vertex, ..]| unmeshable(domain, vertex))?;
        thread(domain, surface, frames, &matching, &pierced, stretch)?.solve(effort, false)
    }
}

fn unmeshable(domain: &Domain, vertex: u32) -> CubeCoverError {
    CubeCoverError::Unmeshable { vertex, position: domain.points[vertex as usize] }
}
