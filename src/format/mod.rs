//! Reading and writing files. Formats follow file extensions, in either case, and `.gz` is transparent.
//!
//! Readers check counts, indices and that numbers are finite. They do not check topology or orientation.

mod abaqus;
mod binary;
mod cad;
mod contents;
mod elements;
mod error;
mod exodus;
mod foam;
mod frames;
mod gmsh;
mod groups;
mod hexex;
mod input;
mod labelled;
mod linked;
mod medit;
mod mfem;
mod notes;
mod options;
mod output;
mod ovm;
mod source;
mod surface;
mod text;
mod vtk;
mod write;

use std::path::Path;

pub use cad::Unit;
#[cfg(fuzzing)]
pub(crate) use cad::mark_names;
pub(crate) use cad::{CadOptions, CadPart};
pub use contents::{Contents, Input, Periodic};
pub use error::{ReadError, WriteError};
pub(crate) use input::load_surface;
pub use input::{load, load_from, read, read_frames, read_frames_from, read_from};
pub(crate) use labelled::first_patch_number;
pub use options::{Element, PatchType, WriteOptions};
pub use output::{Outputs, discard_outputs_on_interrupt};
// For the Python package, which finds the materials of meshio's meshes by the same rule.
#[doc(hidden)]
pub use vtk::material_rank;
pub use vtk::{Picture, StructuredBlock};
pub use write::{check_hex_format, write_file, write_hexes, write_labelled, write_parametrization};

fn is_gzip_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The extension that tells a file's format: in lower case, and looking past `.gz`. Empty if there is none.
pub fn extension(path: &Path) -> String {
    let name = if is_gzip_name(path) { path.with_extension("") } else { path.into() };
    name.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
