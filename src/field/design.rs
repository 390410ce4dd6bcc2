//! A map of a solid, from frames of our own.
//!
//! A field may fail by an accident of the mesh, where two singular curves come too close or one grazes the boundary.
//! So each failure is followed by another attempt, smoothed differently or on finer tets, while a budget lasts.

use nalgebra::Matrix3;

use super::domain::Domain;
use super::ground::Ground;
use super::quartic::Quartic;
use super::smooth::Smoother;
use super::split::{Simplex, Split};
use super::sweep::{sweep, widen};
use super::{CubeCoverError, Fitted};
use crate::mesh::{Features, TetMesh};
use crate::sanitize::chart::volume;

/// The attempts together may have this many tets; the first is always made.
const TET_BUDGET: usize = 130_000;
/// How often the energy of a tet may be evaluated in an attempt, for each tet.
const EFFORT_PER_TET: usize = 200;
/// On a mesh of this many tets, this many inverted ones are no accident.
const LARGE_MESH: usize = 20_000;
const HOPELESS: usize = 500;

const LINEAR_SWEEPS: usize = 80;
/// Rounds of smoothing, and the sweeps of diffusion in each.
const LONG: (usize, usize) = (20, 10);
const SHORT: (usize, usize) = (40, 3);
const LAST: [(usize, usize); 2] = [(6, 4), (4, 2)];
/// An edge is split if its quartics are this far apart, squared: its frames then differ by about 11°.
const STEEP: f32 = 0.3;

struct Recipe {
    /// Whether the edges along which the frames turn fast are split first.
    refines: bool,
    smoothing: (usize, usize),
    has_wide_guides: bool,
}

const RECIPES: [Recipe; 7] = [
    Recipe { refines: false, smoothing: LONG, has_wide_guides: false },
    Recipe { refines: false, smoothing: SHORT, has_wide_guides: true },
    Recipe { refines: true, smoothing: SHORT, has_wide_guides: false },
    Recipe { refines: false, smoothing: LONG, has_wide_guides: true },
    Recipe { refines: false, smoothing: LONG, has_wide_guides: false },
    Recipe { refines: true, smoothing: SHORT, has_wide_guides: true },
    Recipe { refines: false, smoothing: LONG, has_wide_guides: false },
];

/// A map along the smoothest frames that follow the boundary and the features. Sharp edges must be marked as such.
///
/// At scale 1 it has a hex for every six tets.
///
/// # Errors
/// If the mesh is not manifold, or no valid map is found with bounded effort. That is the last attempt's error.
pub(crate) fn design(mesh: &TetMesh, features: &Features) -> Result<Fitted, CubeCoverError> {
    let domain = Domain::new(mesh, features)?;
    let total: f64 = domain.topology.tets.ids().map(|tet| volume(&domain.corners(tet))).sum();
    let stretch = Matrix3::from_diagonal_element((mesh.tets.len() as f64 / 6.0 / total).cbrt());
    let mut ground = Ground::new(domain, &[])?;
    let (mut quartics, mut spent, mut failure) = (vec![Quartic::zeros(); mesh.points.len()], 0, None);
    for recipe in &RECIPES {
        if recipe.refines {
            (ground, quartics) = refined(&ground, &quartics)?;
        }
        let tets = ground.domain.topology.tets.len();
        spent += tets;
        if spent > TET_BUDGET && failure.is_some() {
            break;
        }
        let smoother = recipe.smooth(&ground, quartics, failure.is_none());
        let result = ground.map(&smoother.frames, &|_| stretch, EFFORT_PER_TET * tets.max(LARGE_MESH));
        match result {
            Err(CubeCoverError::Tangled { count, .. }) if count > HOPELESS && tets > LARGE_MESH => return result,
            Err(error) => (quartics, failure) = (smoother.quartics, Some(error)),
            Ok(_) => return result,
        }
    }
    Err(failure.expect("the first attempt was made"))
}

impl Recipe {
    /// The first attempt starts from the linear problem, and each other from the last one's `quartics`.
    fn smooth<'a>(&self, ground: &'a Ground, quartics: Vec<Quartic>, is_first: bool) -> Smoother<'a> {
        let Ground { domain, graph, surface } = ground;
        let mut smoother = Smoother::new(graph, &surface.holds, quartics);
        if is_first {
            smoother.harmonize(LINEAR_SWEEPS);
        }
        smoother.settle();
        smoother.smooth(2, 4);
        let guides = sweep(domain, graph, surface, &smoother.frames);
        smoother.guides = if self.has_wide_guides { widen(graph, &guides) } else { guides };
        if is_first && smoother.guides.iter().any(Option::is_some) {
            smoother.harmonize(LINEAR_SWEEPS / 2);
            smoother.settle();
        }
        [self.smoothing].into_iter().chain(LAST).for_each(|(rounds, sweeps)| smoother.smooth(rounds, sweeps));
        smoother
    }
}

/// Splits the edges along which the frames turn fast, as they do round singular curves.
fn refined(ground: &Ground, quartics: &[Quartic]) -> Result<(Ground, Vec<Quartic>), CubeCoverError> {
    let Ground { domain, graph, .. } = ground;
    let edges = (0..quartics.len() as u32).flat_map(|a| graph.neighbours[graph.slots(a)].iter().map(move |&b| [a, b]));
    let steep = edges.filter(|&[a, b]| a < b && (quartics[a as usize] - quartics[b as usize]).norm_squared() > STEEP);
    let split = Split::new(&domain.points, steep.map(Simplex::from_iter).collect());
    let (finer, _) = split.domain(domain)?;
    let mean = |ends: Simplex| ends.iter().map(|&it| quartics[it as usize]).sum::<Quartic>() / ends.len() as f32;
    let quartics = (0..finer.points.len() as u32).map(|vertex| mean(split.support(vertex))).collect();
    Ok((Ground::new(finer, &[])?, quartics))
}
