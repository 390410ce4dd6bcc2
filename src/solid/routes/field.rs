//! The field route: the paper's pipeline on a parametrization that follows a smooth frame field.

use super::attempt::{Attempt, Route};
use crate::complex::{Complex, Kind};
use crate::field::design;
use crate::mesh::{Features, links};
use crate::pipeline::{Density, Mesher, QuantizeOptions};
use crate::sanitize::{SanitizeOptions, sanitize};
use crate::solid::fit::refit;
use crate::solid::rebind::{Extracted, Landmarks};
use crate::solid::target::Target;

/// Meshes of these sizes are tried until one keeps the tolerance.
const HEXES: [u64; 3] = [3_000, 9_000, 25_000];

/// `None` if the solid has no tets, or its field has no hex mesh.
pub(super) fn field(target: &Target) -> Option<Attempt> {
    let (solid, outline) = (&target.solid, &target.outline);
    let inner = solid.triangles.iter().zip(&solid.sides).filter(|(_, sides)| sides.ahead.is_some());
    let features = Features {
        vertices: outline.true_corners().to_vec(),
        edges: outline
            .shape
            .curves
            .iter()
            .filter(|curve| curve.is_feature)
            .flat_map(|curve| links(&curve.vertices))
            .collect(),
        faces: inner.map(|(&triangle, _)| triangle).collect(),
    };
    let fitted = design(&solid.tet_mesh()?, &features).ok()?;
    let map = sanitize(fitted.map, SanitizeOptions::default()).ok()?;
    let complex = Complex::trace(&map, Kind::Reduced).ok()?;
    let mesher =
        Mesher::new(&complex, QuantizeOptions { prove: false, time_limit: None, ..QuantizeOptions::default() });
    let (landmarks, mut best) = (Landmarks::of_solid(outline), None);
    for hexes in HEXES {
        let Ok(meshed) = mesher.mesh(Density::Hexes(hexes)) else { break };
        let (mesh, marks) = (meshed.mesh(), &meshed.extraction.marks);
        let mut bound =
            landmarks.bind(outline, &Extracted { mesh, shape: &map.shape, quads: &marks.quads, edges: &marks.edges });
        let material = |&block: &u32| solid.tets[fitted.parents[marks.tets[block as usize].index()] as usize].1;
        bound.materials = mesh.blocks.iter().map(material).collect();
        refit(outline, &mut bound);
        let attempt = Attempt::judged(target, Route::Field, bound);
        let is_final = attempt.verdict.is_fine(0.0) || attempt.verdict.quality.inverted > 0;
        best = Attempt::best(best.into_iter().chain([attempt]));
        if is_final {
            break;
        }
    }
    best
}
