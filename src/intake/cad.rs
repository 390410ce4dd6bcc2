//! The solid that the bodies of a CAD file make up.

use super::error::{SolidError, check_manifold, check_points};
use super::materials::{Materials, named_faces};
use super::solid::{Sides, Solid};
use crate::mesh::{CadSurface, Edges, Face, Labels, TriangleMesh};
use crate::warning::Warning;

/// Keeps the points, and the order of the triangles. An interface within one material is dropped, unless it is named.
/// The members of `labels.volumes` are bodies. Returns the solid, and warnings.
pub(crate) fn from_cad(
    mesh: &TriangleMesh,
    surface: &CadSurface,
    labels: &Labels,
) -> Result<(Solid, Vec<Warning>), SolidError> {
    check_points(&mesh.points, mesh.triangles.as_flattened())?;
    let outer = &mesh.triangles[..surface.bodies.partition_point(|(_, ahead)| ahead.is_none())];
    check_manifold(&mesh.points, outer, &Edges::of(outer))?;

    let materials = Materials::new(surface.volumes.len(), labels);
    let named = named_faces(labels);
    let mut solid = Solid { points: mesh.points.clone(), labels: materials.labels.clone(), ..Solid::default() };
    let mut cad = CadSurface { volumes: surface.volumes.clone(), ..CadSurface::default() };
    for (i, &triangle) in mesh.triangles.iter().enumerate() {
        let (behind, ahead) = surface.bodies[i];
        let sides = Sides { behind: materials.of(behind), ahead: ahead.map(|body| materials.of(body)) };
        if sides.ahead == Some(sides.behind) && !named.contains(&Face::Triangle(triangle).sorted()) {
            continue;
        }
        solid.triangles.push(triangle);
        solid.sides.push(sides);
        cad.faces.push(surface.faces[i]);
        cad.bodies.push(surface.bodies[i]);
        cad.nodes.push(surface.nodes[i]);
    }
    solid.cad = Some(cad);
    solid.bodies = (0..surface.volumes.len() as u32).map(|body| materials.of(body)).collect();
    Ok((solid, Vec::new()))
}
