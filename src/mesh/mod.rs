//! Meshes as plain arrays: what goes into the pipeline, and what comes out.

mod boundary;
mod faces;
mod hexes;
mod jacobian;
mod labels;
mod mid_nodes;
mod natural;
mod numbering;
mod pillow;
mod shape;
mod sharp;
mod split;
mod stars;
mod surface;
mod tets;
mod validity;

pub use boundary::SHARP_ANGLE;
pub(crate) use faces::{Faces, Side, boundary_quads, enclosed_volume, sorted};
pub use hexes::HexMesh;
pub(crate) use hexes::{HEX_CORNERS, HEX_EDGES, HEX_FACES, HEX_NEIGHBOURS};
pub(crate) use jacobian::{HEX_FRAMES, scaled_jacobian};
pub use labels::{Face, Group, Labels};
pub(crate) use mid_nodes::MID_EDGES;
pub use mid_nodes::MidNodes;
pub use natural::{HexError, HexFeatures};
pub use numbering::Numbering;
pub(crate) use pillow::{OUTER_FACE, SIDE_FACES, pillow};
pub(crate) use shape::{Anchor, CornerId, Curve, CurveId, Patch, PatchId, Shape};
pub(crate) use sharp::{angle_between, area_vector, chains, distinct_edges, edges_of, kinks, links, sharp_edges};
pub(crate) use split::six_tets;
pub(crate) use stars::Stars;
pub use surface::TriangleMesh;
pub use tets::{Features, Parametrization, TetMesh};
pub(crate) use validity::{is_valid_hex, is_valid_quadratic_hex};
