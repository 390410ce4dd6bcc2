//! A map along frames that come with the tets.

use std::f64::consts::FRAC_PI_4;

use nalgebra::Matrix3;

use super::blueprint::Blueprint;
use super::domain::Domain;
use super::ground::Ground;
use super::quartic::{Quartic, orthonormal, quartic};
use super::smooth::Smoother;
use super::{CubeCoverError, Fitted};
use crate::mesh::{Features, Parametrization, TetMesh, sharp_edges};

/// How often the energy of a tet may be evaluated in one attempt: so often for each tet, and no less than `EFFORT`.
const EFFORT_PER_TET: usize = 100;
const EFFORT: usize = 10_000_000;
/// Each attempt at a repair smooths the frames further: so many rounds of so many sweeps.
const REPAIRS: [(usize, usize); 3] = [(1, 1), (4, 3), (20, 8)];

/// The seamless, boundary-aligned map whose gradients are nearest to a frame field.
///
/// Each tet has a frame: three vectors in a row, the wanted gradients of `u`, `v` and `w`. Their
/// order and signs do not matter, and a frame twice as long asks for hexes half as wide. If the best
/// fit has inverted tets, it is untangled. [`sanitize`](crate::sanitize::sanitize) accepts the result.
///
/// The tets and the frames stay as they are. `Model::fit` also repairs both, which most fields need.
///
/// # Errors
///
/// If the mesh is not manifold, if a frame does not span space, or if inverted tets remain. Not every
/// frame field has a valid map: its singular edges must be those of some hex mesh.
pub fn parametrize(mesh: &TetMesh, frames: &[[f64; 9]]) -> Result<Parametrization, CubeCoverError> {
    let domain = Domain::new(mesh, &Features::default())?;
    let mut blueprint = Blueprint::of_frames(domain, &jacobians(mesh, frames)?);
    match blueprint.fit(&mut (5 * effort(mesh)), |_| true)?[..] {
        [] => Ok(blueprint.finish()?.map),
        ref inverted => Err(blueprint.tangled(inverted)),
    }
}

/// As [`parametrize`], with features, and with tets split where they must be.
///
/// If the frames have no map as they are, they are averaged at the vertices and aligned with the surface, and their
/// singular curves are found anew. The flag tells that.
pub(crate) fn follow(
    mesh: &TetMesh,
    features: &Features,
    frames: &[[f64; 9]],
) -> Result<(Fitted, bool), CubeCoverError> {
    let (domain, jacobians) = (Domain::new(mesh, features)?, jacobians(mesh, frames)?);
    let failure = match Blueprint::of_frames(domain.clone(), &jacobians).solve(effort(mesh), true) {
        Ok(fitted) => return Ok((fitted, false)),
        Err(error) => error,
    };
    // Past an eighth of a turn, no frame is near to the facets on both sides unless the boundary turns in the map.
    let topology = &domain.topology;
    let boundary: Vec<[u32; 3]> = topology.manifold_boundary()?.into_iter().map(|it| topology.vertices(it)).collect();
    let ground = Ground::new(domain, &sharp_edges(&mesh.points, &boundary, FRAC_PI_4))?;

    let rotations: Vec<Matrix3<f64>> = jacobians.iter().map(orthonormal).collect();
    let mut sums = vec![Quartic::zeros(); mesh.points.len()];
    for (tet, rotation) in mesh.tets.iter().zip(&rotations) {
        let value = quartic(&rotation.transpose());
        tet.iter().for_each(|&it| sums[it as usize] += value / ground.graph.stars.around(it).len() as f32);
    }
    let mut smoother = Smoother::new(&ground.graph, &ground.surface.holds, sums);
    smoother.settle();
    let stretch = |tet: usize| rotations[tet].transpose() * jacobians[tet];
    let repaired = REPAIRS.into_iter().find_map(|(rounds, sweeps)| {
        smoother.smooth(rounds, sweeps);
        ground.map(&smoother.frames, &stretch, effort(mesh)).ok()
    });
    repaired.map(|fitted| (fitted, true)).ok_or(failure)
}

fn effort(mesh: &TetMesh) -> usize {
    EFFORT.max(EFFORT_PER_TET * mesh.tets.len())
}

/// The matrices whose rows are `frames`, made right-handed.
fn jacobians(mesh: &TetMesh, frames: &[[f64; 9]]) -> Result<Vec<Matrix3<f64>>, CubeCoverError> {
    if frames.len() != mesh.tets.len() {
        return Err(CubeCoverError::FrameCount { frames: frames.len(), tets: mesh.tets.len() });
    }
    let jacobian = |(tet, frame): (usize, &[f64; 9])| {
        let matrix = Matrix3::from_row_slice(frame);
        let determinant = Some(matrix.determinant()).filter(|determinant| determinant.is_normal());
        Ok(determinant.ok_or(CubeCoverError::FlatFrame { tet })?.signum() * matrix)
    };
    frames.iter().enumerate().map(jacobian).collect()
}
