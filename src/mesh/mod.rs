//! Meshes as plain arrays: what goes into the pipeline, and what comes out.

mod boundary;
mod cad;
mod edges;
mod faces;
mod fans;
mod hexes;
mod hinges;
mod jacobian;
mod labels;
mod labels_on_cells;
mod mend;
mod mid_nodes;
mod natural;
mod numbering;

mod sharp;
mod shells;
mod split;
mod stars;
mod surface;
mod tets;
mod validity;
mod vertex_frames;

pub use boundary::SHARP_ANGLE;
pub(crate) use boundary::TOLERANCE;
pub(crate) use cad::CadSurface;
pub(crate) use edges::{Edges, HalfEdge};
pub(crate) use faces::{Faces, Side, boundary_quads, enclosed_volume, sorted};
pub(crate) use fans::{Fans, wedges};
pub use hexes::HexMesh;
pub(crate) use hexes::{HEX_CORNERS, HEX_EDGES, HEX_FACES, HEX_NEIGHBOURS};
pub(crate) use jacobian::{HEX_FRAMES, scaled_jacobian};
pub use labels::{Face, Group, Labels};
pub(crate) use labels_on_cells::{area, cell_edges, classes};
pub use mend::MendError;
pub(crate) use mend::{coincident, pinched_vertices, split_pinches, weld_parts, weld_radius};
pub(crate) use mid_nodes::MID_EDGES;
pub use mid_nodes::MidNodes;
pub use natural::{HexError, HexFeatures};
pub use numbering::Numbering;

pub(crate) use hinges::Hinges;
pub(crate) use sharp::{angle_between, area_vector, chains, distinct_edges, edges_of, kinks, links, sharp_edges};
pub(crate) use shells::{Turns, orient};
pub(crate) use split::six_tets;
pub(crate) use stars::Stars;
pub use surface::TriangleMesh;
pub(crate) use tets::TET_FACES;
pub use tets::{Features, Parametrization, TetMesh};
pub(crate) use validity::{is_valid_hex, is_valid_quadratic_hex};
