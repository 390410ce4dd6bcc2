//! From a noisy parametrization to an exactly seamless one on an integer lattice (Section 6).
//!
//! The charts are laid side by side, which leaves transitions only on a cut. Seamlessness across
//! the cut and alignment are linear equations with small integer coefficients. The parameters are
//! rounded to a fine lattice, and the variables that those equations bind are then recomputed.

mod align;
mod atlas;
mod basis;
pub(crate) mod chart;
mod critical;
mod error;
mod features;
mod growth;
mod map;
mod orient;
mod shaper;
mod snap;
mod system;
#[cfg(test)]
mod tests;
mod topology;
mod transitions;
mod validate;

pub(crate) use align::Tie;
pub(crate) use atlas::Atlas;
pub use error::{Element, SanitizeError, Warning};
pub use map::SeamlessMap;
pub(crate) use map::{Facet, TetEdge, TetId};
pub(crate) use orient::check_mesh;
pub(crate) use system::System;
pub(crate) use topology::Topology;
pub(crate) use transitions::{mirror_to_twins, rotation_across};

use crate::geometry::verify;
use crate::mesh::{Features, Parametrization};
use crate::shape::Shape;
use align::Required;
use critical::Survey;
use features::Marks;
use shaper::Shaper;
use snap::Snapped;

/// A misfit above this share of the edges around it is an error, and not noise.
pub(crate) const MOST_NOISE: f64 = 0.01;

/// Parallel sums go over runs of this many elements, so that they do not depend on the thread count.
const RUN: usize = 4096;

/// How to read a parametrization.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SanitizeOptions {
    /// Go on as if the input marked no vertices, edges or faces.
    pub ignore_features: bool,
}

/// Checks a parametrization, and makes it exactly seamless and aligned.
///
/// Facets and edges that are axis-aligned within the input's noise become exactly so. A map whose
/// parameters are whole numbers keeps them. No tolerance depends on the units of space or of the
/// parameters.
///
/// # Errors
///
/// If the mesh is not manifold, if a tet is inverted or flat in the map, or if seamlessness or
/// alignment fails by more than a hundredth of the edges nearby.
pub fn sanitize(mut input: Parametrization, options: SanitizeOptions) -> Result<SeamlessMap, SanitizeError> {
    let orientation = orient::orient(&mut input)?;
    let Parametrization { mesh, mut charts, features } = input;
    let features = if options.ignore_features { Features::default() } else { features };
    let vertex_count = mesh.points.len();

    let topology = Topology::new(mesh.tets, vertex_count)?;
    let (mut rotations, noise) = transitions::recover(&topology, &charts, &orientation)?;
    let (atlas, boundary) = rayon::join(|| Atlas::new(&topology, &mut rotations), || topology.manifold_boundary());
    let boundary = boundary?;
    atlas.check_stars(&topology, vertex_count)?;
    atlas.turn(&mut charts);

    let marks = Marks::locate(&features, &topology, vertex_count)?;
    let survey = Survey { topology: &topology, charts: &charts, boundary: &boundary, marks: &marks };
    let mut required = Required { ties: Vec::new(), noise };
    required.add_facets(&survey)?;
    let critical = survey.critical_edges(&atlas, vertex_count);
    required.add_edges(&survey, &critical)?;

    let Snapped { positions, unit, volume } = snap::snap(&atlas, &charts, &required)?;
    drop(charts);
    let charts = map::Charts { sectors: atlas.sectors, positions };

    let mut shape = Shape::new(mesh.points);
    let shaper =
        Shaper { topology: &topology, charts: &charts, rotations: &rotations, critical: &critical, marks: &marks };
    let (corner_tets, curve_edges) = shaper.curves(&mut shape);
    let patch_facets = shaper.patches(&boundary, &mut shape);
    shape.measure(None);
    let map = SeamlessMap {
        shape: shape.into(),
        tets: topology.tets,
        charts,
        twins: topology.twins,
        rotations,
        seams: atlas.seams,
        unit,
        mirrored: orientation.mirrored,
        corner_tets,
        curve_edges,
        patch_facets,
        volume,
        noise: required.noise,
        warnings: orientation.warnings,
    };
    verify(|| map.validate());
    Ok(map)
}
