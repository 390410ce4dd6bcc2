//! VTK's formats: legacy `.vtk`, and the XML ones.
//!
//! `vtkio` writes the XML ones. Reading is done here, because `vtkio` knows neither raw appended data nor some
//! legacy layouts, and trusts the sizes in a file's headers.

mod arrays;
mod cells;
mod document;
mod frames;
mod lattice;
mod legacy;
mod legacy_arrays;
mod payload;
mod write;
mod xml;

pub(super) use arrays::Purpose;
pub use arrays::material_rank;
pub(super) use cells::mesh;
pub(super) use frames::frames;
pub(super) use legacy::read as read_legacy;
pub use write::{Picture, StructuredBlock};
pub(super) use write::{Unstructured, write_multiblock, write_structured};
pub(super) use xml::read as read_xml;
