//! The field route: the paper's pipeline on a parametrization that follows a smooth frame field.

use super::request::{Declined, Proposal, Request, Route};
use crate::anchored::AnchoredMesh;
use crate::complex::{Complex, Kind};
use crate::field::design;
use crate::fit::fit_loose;
use crate::geometry::Vector;
use crate::mesh::{Features, area_vector, links};
use crate::pipeline::{Density, Mesher, QuantizeOptions};
use crate::sanitize::{SanitizeOptions, sanitize};
use crate::shape::{Anchor, CornerId, CurveId, PatchId, Shape};

/// Enough for the few blocks of a field to follow their bends.
const HEXES: u64 = 2000;
/// Every corner can spoil a field, and it takes seconds to find that out. So unasked, only simple parts are tried.
const MOST_PATCHES: usize = 16;

pub(super) fn lay_out(request: &Request) -> Result<Proposal, Declined> {
    let shape = request.shape;
    if request.only.is_none() && shape.patches.len() > MOST_PATCHES {
        return Err(Declined::because("the part has too many faces"));
    }
    let tets = (request.tets)()?;
    let curves = shape.curves.iter().filter(|curve| curve.is_feature);
    let features = Features {
        vertices: shape.true_corners().to_vec(),
        edges: curves.flat_map(|curve| links(&curve.vertices)).collect(),
        faces: shape.triangles().skip(shape.boundary().count()).collect(),
    };
    let fitted = design(&tets.mesh, &features).map_err(Declined::because)?;
    let map = sanitize(fitted.map, SanitizeOptions::default()).map_err(Declined::because)?;
    let complex = Complex::trace(&map, Kind::Reduced).map_err(Declined::because)?;
    let mesher =
        Mesher::new(&complex, QuantizeOptions { prove: false, time_limit: None, ..QuantizeOptions::default() });
    let mut extraction = mesher.mesh(Density::Hexes(HEXES)).map_err(Declined::because)?.extraction;
    extraction.set_materials(|tet| tets.materials[fitted.parents[tet] as usize]);

    let mut layout = extraction.mesh;
    put_on_solid(&mut layout, &map.shape, shape);
    let size = (shape.volume / layout.mesh.hexes.len() as f64).cbrt() as f32;
    let boxes = vec![[size; 3]; layout.mesh.hexes.len()];
    fit_loose(&mut layout, request.guides, boxes);
    Ok(Proposal { route: Route::Field, layout, is_exact: false, verdict: None })
}

/// The map's shape lies on the solid's and has its vertices, though some triangles may have been split.
fn put_on_solid(layout: &mut AnchoredMesh, of_map: &Shape, solid: &Shape) {
    let middle = |vertices: &[u32]| vertices.iter().map(|&it| of_map.point(it)).sum::<Vector>() / vertices.len() as f64;
    let patch = |patch: PatchId| {
        let area = |triangle: &&[u32; 3]| area_vector(&of_map.points, triangle).norm();
        let largest = of_map.patches[patch].triangles.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
        let (own, _) = solid.nearest(middle(largest))?;
        Some((own, solid.normal(own, middle(largest)).dot(&area_vector(&of_map.points, largest)) < 0.0))
    };
    let patches = Vec::from_iter(of_map.patches.ids().map(patch));
    let curve = |curve: CurveId| {
        let curve = Some(&of_map.curves[curve]).filter(|curve| curve.is_feature)?;
        let curves = solid.curves.entries().filter(|(_, curve)| curve.is_feature).map(|(id, _)| Anchor::Curve(id));
        match solid.nearest_of(curves, middle(&curve.vertices[..2]))? {
            (Anchor::Curve(own), _) => Some(own),
            _ => None,
        }
    };
    let curves = Vec::from_iter(of_map.curves.ids().map(curve));
    let corner =
        |corner: CornerId| solid.true_corners().binary_search(&of_map.corners[corner]).ok().map(CornerId::from);
    layout.translate(|patch| patches[patch.index()], |curve| curves[curve.index()], corner);
    layout.anchor(solid);
}
