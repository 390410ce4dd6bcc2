//! Picks the writer for a file.

use std::io::{self, Write};
use std::path::Path;

use super::labelled::Labelled;
use super::output::{check_folder, is_stream};
use super::vtk::{self, Unstructured};
use super::{Outputs, Picture, StructuredBlock, WriteError, abaqus, exodus, extension, foam, gmsh, hexex, medit};
use crate::mesh::{HexMesh, Labels, MidNodes, Parametrization};

/// A stream such as `/dev/stdout` has no extension, and gets the usual format.
fn format_of(path: &Path, usual: &str) -> String {
    Some(extension(path)).filter(|found| !found.is_empty() || !is_stream(path)).unwrap_or_else(|| usual.into())
}

fn unknown_format(path: &Path, expected: &'static str) -> WriteError {
    WriteError::UnknownFormat { path: path.into(), expected }
}

type Warnings = Vec<String>;

enum HexFormat {
    File(fn(&mut dyn Write, &Labelled<'_>, &mut Warnings) -> io::Result<()>),
    /// OpenFOAM's files go into folders, which are made where they are missing.
    Folder(fn(&mut Outputs, &Path, &Labelled<'_>, &mut Warnings) -> Result<(), WriteError>),
}

fn hex_format(path: &Path) -> Result<HexFormat, WriteError> {
    Ok(match format_of(path, "vtk").as_str() {
        "vtk" => HexFormat::File(|out, mesh, warnings| Unstructured::of_hexes(mesh, warnings).write_legacy(out)),
        "vtu" => HexFormat::File(|out, mesh, warnings| Unstructured::of_hexes(mesh, warnings).write_xml(out)),
        "mesh" => HexFormat::File(medit::write),
        "msh" => HexFormat::File(gmsh::write),
        "inp" => HexFormat::File(abaqus::write),
        "exo" | "e" => HexFormat::File(exodus::write),
        "foam" => HexFormat::Folder(foam::write_case),
        _ if path.ends_with("polyMesh") => HexFormat::Folder(foam::write_poly_mesh),
        _ => return Err(unknown_format(path, ".vtk, .vtu, .mesh, .msh, .inp, .exo, .foam or /polyMesh")),
    })
}

/// Fails if [`write_hexes`] knows no format by this name, or the folder for it is missing. Touches nothing.
pub fn check_hex_format(path: &Path) -> Result<(), WriteError> {
    match hex_format(path)? {
        HexFormat::File(_) => check_folder(path),
        HexFormat::Folder(_) => Ok(()),
    }
}

impl Outputs {
    /// Stages a hex mesh; see [`write_hexes`].
    pub fn write_hexes(&mut self, path: &Path, mesh: &HexMesh) -> Result<(), WriteError> {
        self.write_labelled(path, mesh, &Labels::default(), None).map(drop)
    }

    /// Stages a hex mesh with its labels; see [`write_labelled`].
    pub fn write_labelled(
        &mut self,
        path: &Path,
        mesh: &HexMesh,
        labels: &Labels,
        mid_nodes: Option<&MidNodes>,
    ) -> Result<Vec<String>, WriteError> {
        let (format, mut warnings) = (hex_format(path)?, Vec::new());
        let options = self.options.clone();
        let mesh = Labelled::new(mesh, labels, mid_nodes, &options)
            .map_err(|source| WriteError::Io { path: path.into(), source })?;
        match format {
            HexFormat::File(write) => self.write_file(path, |out| write(out, &mesh, &mut warnings))?,
            HexFormat::Folder(write) => write(self, path, &mesh, &mut warnings)?,
        }
        Ok(warnings)
    }

    /// Stages a `.hexex` file.
    pub fn write_parametrization(&mut self, path: &Path, map: &Parametrization) -> Result<(), WriteError> {
        match format_of(path, "hexex").as_str() {
            "hexex" => self.write_file(path, |out| hexex::write(out, map)),
            _ => Err(unknown_format(path, ".hexex")),
        }
    }

    /// Stages a picture as `.vtk` or `.vtu`.
    pub fn write_picture(&mut self, path: &Path, picture: &Picture) -> Result<(), WriteError> {
        match format_of(path, "vtk").as_str() {
            "vtk" => self.write_file(path, |out| Unstructured::of_picture(picture)?.write_legacy(out)),
            "vtu" => self.write_file(path, |out| Unstructured::of_picture(picture)?.write_xml(out)),
            _ => Err(unknown_format(path, ".vtk or .vtu")),
        }
    }

    /// Stages `NAME.vtm`, and beside it a folder `NAME_blocks` with one structured grid (`.vts`) for each block.
    pub fn write_blocks(&mut self, path: &Path, blocks: &[StructuredBlock]) -> Result<(), WriteError> {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vtm")) {
            return Err(unknown_format(path, ".vtm"));
        }
        check_folder(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let files: Vec<_> = (0..blocks.len()).map(|i| format!("{name}_blocks/{i}.vts")).collect();
        for (file, block) in files.iter().zip(blocks) {
            self.write_in_new_folder(&path.with_file_name(file), |out| vtk::write_structured(out, block))?;
        }
        self.write_file(path, |out| vtk::write_multiblock(out, &files))
    }
}

fn write_alone<T>(stage: impl FnOnce(&mut Outputs) -> Result<T, WriteError>) -> Result<T, WriteError> {
    let mut outputs = Outputs::default();
    let staged = stage(&mut outputs)?;
    outputs.commit().map(|()| staged)
}

/// Writes a hex mesh in the format that the name asks for, whole or not at all.
///
/// | Name | Format |
/// |---|---|
/// | `.vtk`, `.vtu` | VTK, with the block and the scaled Jacobian of each hex |
/// | `.mesh`, `.msh`, `.inp` | Medit, Gmsh 2.2 and Abaqus or CalculiX, with blocks and boundary patches |
/// | `.exo`, `.e` | Exodus II, with side sets and node sets |
/// | `polyMesh` | a folder with OpenFOAM's mesh files |
/// | `.foam` | an OpenFOAM case, in the folder that this file is in |
pub fn write_hexes(path: &Path, mesh: &HexMesh) -> Result<(), WriteError> {
    write_alone(|outputs| outputs.write_hexes(path, mesh))
}

/// As [`write_hexes`], with labels, and with 20 or 27 nodes to a hex if `mid_nodes` are given.
///
/// Returns a warning for each thing that the format cannot hold. The warnings do not name the file.
pub fn write_labelled(
    path: &Path,
    mesh: &HexMesh,
    labels: &Labels,
    mid_nodes: Option<&MidNodes>,
) -> Result<Vec<String>, WriteError> {
    write_alone(|outputs| outputs.write_labelled(path, mesh, labels, mid_nodes))
}

/// Writes a `.hexex` file, whole or not at all. Reading it gives the same doubles back.
pub fn write_parametrization(path: &Path, map: &Parametrization) -> Result<(), WriteError> {
    write_alone(|outputs| outputs.write_parametrization(path, map))
}

/// Writes any file, whole or not at all. [`Outputs`] does so for several together.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), WriteError> {
    write_alone(|outputs| outputs.write_file(path, write))
}
