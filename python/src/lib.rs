//! The native half of the Python package: the library's front door, with arrays as bytes and records as JSON.
//!
//! The Python half, in `motohex/`, gives both their types.

mod blocks;
mod copy;
mod job;
mod mesh;
mod model;
mod settings;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{blocks::Blocks, copy::Copy, job::Job, mesh::Mesh, model::Model};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Of the cell arrays whose names have a rank, the one of the least holds the materials.
    #[pyfunction]
    fn material_rank(name: &str) -> Option<usize> {
        motohex::format::material_rank(name)
    }

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| motohex::cli::run(words))
    }
}
