//! A map of a solid, from frames of our own.

use nalgebra::Matrix3;

use super::domain::Domain;
use super::graph::Graph;
use super::matching::Matching;
use super::quartic::{Frame, Quartic};
use super::smooth::Smoother;
use super::surface::Surface;
use super::thread::thread;
use super::{CubeCoverError, Fitted};
use crate::mesh::{Features, TetMesh};
use crate::sanitize::chart::volume;

/// How often the energy of a tet may be evaluated, over all attempts. That takes a second or two.
const EFFORT: usize = 20_000_000;
const LINEAR_SWEEPS: usize = 80;
/// Rounds of smoothing, and the sweeps of diffusion in each.
const SMOOTHING: [(usize, usize); 3] = [(20, 10), (6, 4), (4, 2)];

/// A map along the smoothest frames that follow the boundary and the features. Sharp edges must be marked as such.
///
/// At scale 1 it has a hex for every six tets.
///
/// # Errors
/// If the mesh is not manifold, or no valid map is found with bounded effort.
pub(crate) fn design(mesh: &TetMesh, features: &Features) -> Result<Fitted, CubeCoverError> {
    let domain = Domain::new(mesh, features)?;
    let total: f64 = domain.topology.tets.ids().map(|tet| volume(&domain.corners(tet))).sum();
    let stretch = Matrix3::from_diagonal_element((mesh.tets.len() as f64 / 6.0 / total).cbrt());
    let ground = Ground::new(domain, &[])?;
    let mut smoother = Smoother::new(&ground.graph, &ground.surface.holds, vec![Quartic::zeros(); mesh.points.len()]);
    smoother.harmonize(LINEAR_SWEEPS);
    smoother.settle();
    SMOOTHING.into_iter().for_each(|(rounds, sweeps)| smoother.smooth(rounds, sweeps));
    ground.map(&smoother.frames, &|_| stretch, &mut { EFFORT })
}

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
        effort: &mut usize,
    ) -> Result<Fitted, CubeCoverError> {
        let Self { domain, graph, surface } = self;
        let mut matching = Matching::new(domain, graph, surface, frames);
        let pierced = matching.straighten().map_err(|[vertex, ..]| unmeshable(domain, vertex))?;
        thread(domain, surface, frames, &matching, &pierced, stretch)?.solve(effort)
    }
}

fn unmeshable(domain: &Domain, vertex: u32) -> CubeCoverError {
    CubeCoverError::Unmeshable { vertex, position: domain.points[vertex as usize] }
}
