//! Picks the reader for a file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::text::{Scanner, Words};
use super::{CadOptions, surface, vtk};
use super::{Contents, Input, ReadError, abaqus, cad, extension, frames, gmsh, hexex, medit, mfem, ovm, source};

/// Reads a mesh, a parametrization or a solid, with its labels. Under a name without a known extension, such as
/// `/dev/stdin`, its first bytes tell the format.
///
/// A STEP, IGES or BREP file is meshed with tets by Gmsh, which must be on the path.
pub fn load(path: &Path) -> Result<Contents, ReadError> {
    shown(load_surface(path, CadOptions::default())?)
}

/// As [`load`], but a CAD file gives its true surface, and no tets.
pub(crate) fn load_surface(path: &Path, options: CadOptions<'_>) -> Result<Contents, ReadError> {
    load_in(path.parent(), Box::new(File::open(path)?), &extension(path), options)
}

/// As [`load`], from a stream or a byte slice. `extension` is in lower case and has no dot; it may be empty.
pub fn load_from(source: impl Read + Send, extension: &str) -> Result<Contents, ReadError> {
    shown(load_in(None, Box::new(source), extension, CadOptions::default())?)
}

/// As [`load`], without the labels and the warnings.
pub fn read(path: &Path) -> Result<Input, ReadError> {
    Ok(load(path)?.input)
}

/// As [`load_from`], without the labels and the warnings.
pub fn read_from(source: impl Read + Send, extension: &str) -> Result<Input, ReadError> {
    Ok(load_from(source, extension)?.input)
}

/// The contents as the public interface has them.
fn shown(mut contents: Contents) -> Result<Contents, ReadError> {
    contents.warnings.extend(contents.findings.drain(..).map(|warning| warning.message));
    contents.filled()
}

/// `folder` is where to look for the files that this one names.
fn load_in(
    folder: Option<&Path>,
    source: source::Source<'_>,
    extension: &str,
    options: CadOptions<'_>,
) -> Result<Contents, ReadError> {
    scan(source, |scanner| match format_of(scanner, extension) {
        "hexex" => Ok(Input::Parametrization(hexex::read(scanner)?).into()),
        "mesh" => medit::read_text(scanner),
        "meshb" => medit::read_binary(scanner),
        "mfem" => mfem::read(scanner),
        "vtk" => vtk::mesh(vtk::read_legacy(scanner, vtk::Purpose::Mesh)?),
        "vtu" => vtk::mesh(vtk::read_xml(scanner, folder, vtk::Purpose::Mesh)?),
        "msh" => gmsh::read(scanner),
        "inp" => abaqus::read(scanner, folder),
        "ovm" => ovm::read(scanner),
        "stl" => surface::read_stl(scanner),
        "obj" => surface::read_obj(scanner),
        "ply" => surface::read_ply(scanner),
        "off" => surface::read_off(scanner),
        format @ ("step" | "iges" | "brep") => cad::read(&scanner.rest()?, format, options),
        _ => Err(ReadError::UnknownFormat),
    })
}

/// Reads a frame field: for each tet or each vertex, its three vectors one after the other.
///
/// A VTK file holds them as cell data or else as point data, in one array of nine components or three arrays of
/// three. Any other file is text with a frame or a vector a row. It may start with a line that gives the number of
/// frames, or with the header of CubeCover's `.fra`.
pub fn read_frames(path: &Path) -> Result<Vec<[f64; 9]>, ReadError> {
    read_frames_from(File::open(path)?, &extension(path))
}

/// As [`read_frames`], from a stream or a byte slice; see [`load_from`].
pub fn read_frames_from(source: impl Read + Send, extension: &str) -> Result<Vec<[f64; 9]>, ReadError> {
    scan(Box::new(source), |scanner| match format_of(scanner, extension) {
        "vtk" => vtk::frames(vtk::read_legacy(scanner, vtk::Purpose::Frames)?),
        "vtu" => vtk::frames(vtk::read_xml(scanner, None, vtk::Purpose::Frames)?),
        _ => frames::read(scanner),
    })
}

fn scan<T>(
    source: source::Source<'_>,
    read: impl FnOnce(&mut Scanner<'_>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let mut scanner = Scanner::new(source::decode(source)?)?;
    if !scanner.window().contains(&0) && scanner.at_end()? {
        return Err(ReadError::Empty);
    }
    let content = read(&mut scanner)?;
    scanner.finish()?;
    Ok(content)
}

const SIGNATURES: [(&str, &str); 20] = [
    ("# vtk DataFile", "vtk"),
    ("<?xml", "vtu"),
    ("<VTKFile", "vtu"),
    ("MeshVersionFormatted", "mesh"),
    ("\x01\0\0\0", "meshb"),
    ("\0\0\0\x01", "meshb"),
    ("MFEM ", "mfem"),
    ("$MeshFormat", "msh"),
    ("$NOD", "msh"),
    ("OVM", "ovm"),
    ("ply", "ply"),
    ("OFF", "off"),
    ("COFF", "off"),
    ("NOFF", "off"),
    ("solid", "stl"),
    ("SOLID", "stl"),
    ("ISO-10303-21", "step"),
    ("DBRep_DrawableShape", "brep"),
    ("CASCADE Topology", "brep"),
    ("*", "inp"),
];

/// The usual extension of the file's format. A signature overrules the name, since `.vtk` and `.vtu`, or `.mesh`
/// and `.msh`, get mixed up. Only a binary STL file may start with anything.
fn format_of<'e>(scanner: &Scanner<'_>, extension: &'e str) -> &'e str {
    let start = scanner.window().trim_ascii_start();
    let signed = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature.as_bytes()));
    match (extension, signed) {
        ("stl" | "stla" | "stlb", _) => "stl",
        (_, Some((_, format))) => format,
        ("", _) if Words::new(start).count().is_ok() => "hexex",
        ("vts" | "vtr" | "vti" | "vtm" | "pvtu", _) => "vtu",
        ("stp", _) => "step",
        ("igs", _) => "iges",
        ("brp", _) => "brep",
        _ => extension,
    }
}
