//! Why a file could not be read or written.

use std::io;
use std::path::PathBuf;

/// Why a file could not be read. The message does not name the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file cannot be opened, read or unpacked.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// There is nothing but white space.
    #[error("the file is empty")]
    Empty,
    /// Neither the name nor the first bytes tell a format.
    #[error(
        "unknown format: the ones that can be read are .stl, .obj, .ply, .off, .step, .iges, .brep, .hexex, .mesh, \
         .meshb, .msh, .inp, .ovm, .vtk, .vtu, .vts, .vtr, .vti and .vtm, also with .gz"
    )]
    UnknownFormat,
    /// The text breaks the rules of its format.
    #[error("line {line}: {problem}")]
    Syntax {
        /// Counted from 1.
        line: u64,
        /// What was expected, and what is there.
        problem: String,
    },
    /// A part of the file is missing, damaged, or at odds with another.
    #[error("{part}: {problem}")]
    Content {
        /// A section, an array or an element, numbered as the file numbers it.
        part: String,
        /// What is wrong with it.
        problem: String,
    },
    /// A volume cell is of a kind that cannot be used.
    #[error("cell {cell} is {kind}, but the volume cells must be all hexahedra or all tets")]
    UnsupportedCell {
        /// Numbered as the file numbers it.
        cell: u64,
        /// Such as "a pyramid".
        kind: String,
    },
    /// There are only points, lines or surfaces.
    #[error("the file holds no hexahedra and no tets; to mesh a closed surface, save it as STL, OBJ, PLY or OFF")]
    NoCells,
    /// All elements lie in one plane.
    #[error("the mesh is two-dimensional; extrude it to a volume first")]
    Planar,
    /// The file is sound, but of a kind or version that is not read. The text says what it is, and what to do.
    #[error("{0}")]
    Unusable(String),
    /// Gmsh, which meshes CAD files, is missing or has failed.
    #[error("{0}")]
    Gmsh(String),
}

impl ReadError {
    pub(super) fn syntax(line: u64, problem: impl ToString) -> Self {
        Self::Syntax { line, problem: clipped(problem, 240) }
    }

    pub(super) fn content(part: impl ToString, problem: impl ToString) -> Self {
        Self::Content { part: clipped(part, 60), problem: clipped(problem, 240) }
    }
}

/// Messages quote the file, whose names can be of any length and hold a terminal's control codes.
fn clipped(text: impl ToString, length: usize) -> String {
    text.to_string().chars().filter(|c| !c.is_control()).take(length).collect()
}

/// Why a file could not be written. The message names the file, since one output can have several.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The extension is not that of a format which can hold the data.
    #[error("cannot write {}: the name must end in {expected}", path.display())]
    UnknownFormat {
        /// The output as it was named.
        path: PathBuf,
        /// The endings that would do.
        expected: &'static str,
    },
    /// The system refused, or the data are inconsistent.
    #[error("cannot write {}", path.display())]
    Io {
        /// The file that failed.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
}
