//! STEP, IGES and BREP. Gmsh covers their faces with curved triangles, and fills them with tets if those are wanted.

mod band;
mod bodies;
mod curved;
mod faces;
mod labels;
mod listing;
mod names;
mod overlap;
mod part;
mod program;
mod step;
mod units;

use std::sync::Arc;

pub(crate) use part::CadPart;
#[cfg(fuzzing)]
pub(crate) use step::mark_names;
pub use units::Unit;

use self::bodies::Body;
use self::faces::{Faces, Source};
use self::step::Names;
use self::units::FileUnits;
use super::{Contents, Input, ReadError};
use crate::mesh::{Edges, TriangleMesh, pinched_vertices};
use crate::warning::{Topic, Warning};

/// How to read a CAD file.
#[derive(Clone, Copy)]
pub(crate) struct CadOptions<'a> {
    /// Whether solids that touch with faces are bonded.
    pub weld: bool,
    /// That of the result. Without one it is the millimetre, and a note tells if the file has another.
    pub unit: Option<Unit>,
    pub is_cancelled: &'a dyn Fn() -> bool,
}

impl Default for CadOptions<'_> {
    fn default() -> Self {
        Self { weld: true, unit: None, is_cancelled: &|| false }
    }
}

/// `extension` tells Gmsh the format of the `file`.
pub(super) fn read(file: &[u8], extension: &str, options: CadOptions<'_>) -> Result<Contents, ReadError> {
    let (content, names, units) = match extension {
        "step" => step::mark_names(file),
        "iges" => (file.into(), Names::default(), FileUnits::of_iges(file)),
        _ => (file.into(), Names::default(), FileUnits::default()),
    };
    let source = Source::new(extension, content, options);
    let mut contents =
        if options.weld { bonded(&source, &names)? } else { contents(&source, source.apart()?, &names, false)? };
    contents.unit = Some(options.unit.unwrap_or_default());
    contents.findings.extend(units.note().filter(|_| options.unit.is_none()));
    Ok(contents)
}

/// The solids, bonded where they touch if Gmsh can do that.
fn bonded(source: &Source<'_>, names: &Names) -> Result<Contents, ReadError> {
    let fused = match Faces::new(source, true) {
        Ok(faces) => {
            let fused = contents(source, &faces, names, true)?;
            if faces.given.solids.len() < 2 || is_sound(&faces, &fused) {
                return Ok(fused);
            }
            Some(fused)
        }
        Err(ReadError::Gmsh(_)) => None,
        Err(error) => return Err(error),
    };
    // Fusing is the step that fails most. But a solid that is broken apart too is no reason to part the others.
    let faces = source.apart()?;
    let mut apart = contents(source, faces, names, false)?;
    if let Some(fused) = fused.filter(|fused| is_manifold(fused) && !is_sound(faces, &apart)) {
        return Ok(fused);
    }
    if faces.given.solids.len() > 1 {
        let message = "Gmsh cannot bond the solids, so those that touch stay apart, and may overlap";
        apart.findings.push(Warning::loss(Topic::Body, message));
    }
    Ok(apart)
}

fn is_sound(faces: &Faces, contents: &Contents) -> bool {
    let bodies = contents.cad.as_ref().map_or(0, |part| part.surface.volumes.len());
    bodies == faces.meshed.solids.len() && is_manifold(contents)
}

fn is_manifold(contents: &Contents) -> bool {
    contents.cad.as_ref().is_some_and(|part| {
        let outer = &part.mesh.triangles[..part.surface.bodies.partition_point(|(_, ahead)| ahead.is_none())];
        Edges::of(outer).all().all(|halves| halves.len() == 2)
            && pinched_vertices(part.mesh.points.len(), outer).is_empty()
    })
}

fn contents(source: &Source<'_>, faces: &Faces, names: &Names, weld: bool) -> Result<Contents, ReadError> {
    let bodies = Body::all_of(faces);
    if bodies.is_empty() {
        return Ok(loose_faces(faces));
    }
    let labelled = labels::Labelled::new(source, faces, bodies, names)?;
    let (mesh, surface) = bodies::surface(&labelled.bodies, weld);
    let (labels, findings) = labelled.on(&mesh, &surface);
    let input = Input::Triangles(mesh.clone());
    Ok(Contents { labels, findings, cad: Some(Arc::new(CadPart { surface, mesh })), ..input.into() })
}

/// Gmsh makes no solid of loose faces that bound several, or that leave a hole. They go on as any surface file does.
fn loose_faces(faces: &Faces) -> Contents {
    let corners = faces.triangles.values().flatten().flat_map(|triangle| triangle.corners());
    let points: Vec<[f64; 3]> = corners.map(Into::into).collect();
    let triangles = (0..points.len() as u32 / 3).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect();
    let message = "the file holds faces but no closed solid; they are taken as one surface, without names";
    Contents {
        findings: vec![Warning::remark(Topic::Repair, message)],
        ..Input::Triangles(TriangleMesh::new(points, triangles)).into()
    }
}
