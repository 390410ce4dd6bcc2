//! The nodes that make hexes of second order.

/// The edges of a hex in the order in which VTK and Abaqus list their middle nodes.
pub(crate) const MID_EDGES: [[usize; 2]; 12] =
    [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]];

/// The nodes of 20-node or 27-node hexes other than their corners, in VTK's order.
///
/// They are numbered after the mesh's own points: `points[i]` is node `mesh.points.len() + i`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MidNodes {
    /// Their positions.
    pub points: Vec<[f64; 3]>,
    /// For each hex, the nodes on its twelve edges: round the bottom, round the top, and then upwards.
    pub edges: Vec<[u32; 12]>,
    /// For each hex, the nodes on the low and the high face of each axis, and then its centre. Empty for 20 nodes.
    pub centres: Vec<[u32; 7]>,
}
