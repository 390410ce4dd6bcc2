//! The solid that a tet mesh fills.

use super::error::{SolidError, check_manifold, check_points};
use super::materials::{Materials, named_faces};
use super::solid::{Sides, Solid};
use crate::geometry::{Vector, spelled, tet_volume};
use crate::mesh::{Edges, Face, Faces, Labels, Side, TetMesh, Turns};
use crate::warning::{Topic, Warning};

/// Orients the tets, and finds their boundary, interfaces and baffles. Returns the solid, and warnings.
pub(crate) fn from_tets(mesh: &TetMesh, labels: &Labels) -> Result<(Solid, Vec<Warning>), SolidError> {
    check_points(&mesh.points, mesh.tets.as_flattened())?;
    let at = |vertex: u32| Vector::from(mesh.points[vertex as usize]);
    let centre = |vertices: &[u32]| (vertices.iter().map(|&it| at(it)).sum::<Vector>() / vertices.len() as f64).into();
    let faces = Faces::of_tets(&mesh.tets);
    if let Some([side, ..]) = faces.crowded() {
        return Err(SolidError::CrowdedFace { at: centre(&side.triangle(&mesh.tets)) });
    }
    let is_ascending = |side: Side| matches!(side.triangle(&mesh.tets), [a, b, c] if (a < b) ^ (b < c) ^ (c < a));
    let links = faces.inner().map(|[a, b]| ([a.cell, b.cell], is_ascending(a) == is_ascending(b)));
    let volumes: Vec<f64> = mesh.tets.iter().map(|tet| tet_volume(tet.map(at))).collect();
    let Turns { reversed, .. } =
        Turns::new(links, &volumes).map_err(|tet| SolidError::OneSided { at: centre(&mesh.tets[tet]) })?;

    let materials = Materials::new(mesh.tets.len(), labels);
    let material = |side: Side| materials.of(side.cell);
    let outward = |side: Side| match side.triangle(&mesh.tets) {
        [a, b, c] if reversed[side.cell as usize] => [a, c, b],
        triangle => triangle,
    };
    let outer = faces.boundary().map(|side| (outward(side), Sides { behind: material(side), ahead: None }));
    let (mut triangles, mut sides): (Vec<_>, Vec<_>) = outer.unzip();
    check_manifold(&mesh.points, &triangles, &Edges::of(&triangles))?;
    if triangles.is_empty() || volumes.iter().all(|&volume| volume == 0.0) {
        return Err(SolidError::Empty);
    }
    let named = named_faces(labels);
    for [a, b] in faces.inner() {
        let [behind, ahead] = if material(a) <= material(b) { [a, b] } else { [b, a] };
        if material(a) != material(b) || named.contains(&Face::Triangle(outward(a)).sorted()) {
            triangles.push(outward(behind));
            sides.push(Sides { behind: material(behind), ahead: Some(material(ahead)) });
        }
    }

    let turned = |(i, &[a, b, c, d]): (usize, &[u32; 4])| if reversed[i] { [a, b, d, c] } else { [a, b, c, d] };
    let mut tets: Vec<_> = mesh.tets.iter().enumerate().map(turned).zip((0..).map(|tet| materials.of(tet))).collect();
    let inverted: Vec<_> = tets.iter().map(|it| it.0).filter(|tet| tet_volume(tet.map(at)) <= 0.0).collect();
    let warning = inverted.first().map(|first| {
        tets.clear();
        let (count, at) = (inverted.len(), spelled(centre(first)));
        let message =
            format!("{count} tets are flat or inverted, the first at {at}; only the mesh's surfaces are used");
        Warning::remark(Topic::Repair, message).at([centre(first)])
    });
    Ok((
        Solid { points: mesh.points.clone(), triangles, sides, labels: materials.labels, tets, ..Solid::default() },
        Vec::from_iter(warning),
    ))
}
