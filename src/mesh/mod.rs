//! Meshes as plain arrays: what goes into the pipeline, and what comes out.

mod hexes;
mod jacobian;
mod labels;
mod mid_nodes;
mod natural;
mod numbering;
mod shape;
mod surface;
mod tets;

pub use hexes::HexMesh;
pub(crate) use hexes::{HEX_CORNERS, HEX_EDGES, HEX_FACES, boundary_quads};
pub(crate) use jacobian::HEX_FRAMES;
pub use labels::{Face, Group, Labels};
pub(crate) use mid_nodes::MID_EDGES;
pub use mid_nodes::MidNodes;
pub use natural::HexError;
pub use numbering::Numbering;
pub(crate) use shape::{Anchor, CornerId, Curve, CurveId, Patch, PatchId, Shape};
pub use surface::TriangleMesh;
pub use tets::{Features, Parametrization, TetMesh};
