//! Hex meshes, in VTK's corner order.

/// The corners of the unit cube.
pub(crate) const HEX_CORNERS: [[i64; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];

/// Four edges along each axis in turn, each pointing up its axis.
pub(crate) const HEX_EDGES: [[usize; 2]; 12] =
    [[0, 1], [3, 2], [4, 5], [7, 6], [0, 3], [1, 2], [4, 7], [5, 6], [0, 4], [1, 5], [2, 6], [3, 7]];

/// The low and the high face of each axis in turn, counter-clockwise seen from outside.
pub(crate) const HEX_FACES: [[usize; 4]; 6] =
    [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]];

/// For each corner, the corners at the far ends of its edges, as a right-handed frame.
pub(crate) const HEX_NEIGHBOURS: [[usize; 3]; 8] =
    [[1, 3, 4], [2, 0, 5], [3, 1, 6], [0, 2, 7], [7, 5, 0], [4, 6, 1], [5, 7, 2], [6, 4, 3]];

/// A hexahedral mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HexMesh {
    /// Vertex positions.
    pub points: Vec<[f64; 3]>,
    /// Eight indices into `points` for each hex, in VTK's order.
    pub hexes: Vec<[u32; 8]>,
    /// The block of each hex. Empty if the mesh does not come from a complex.
    pub blocks: Vec<u32>,
    /// Each boundary quad, facing out, and the number of its patch. Empty if these are unknown.
    pub boundary: Vec<([u32; 4], u32)>,
}

impl HexMesh {
    /// Removes the points that no hex uses, and returns how many there were. The others keep their order.
    ///
    /// # Panics
    /// If a hex has an index beyond `points`.
    pub fn drop_unused_points(&mut self) -> usize {
        let mut is_used = vec![false; self.points.len()];
        self.hexes.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
        let (mut numbers, mut points) = (Vec::new(), Vec::new());
        for (&point, is_used) in self.points.iter().zip(is_used) {
            numbers.push(points.len() as u32);
            points.extend(is_used.then_some(point));
        }
        let quads = self.boundary.iter_mut().flat_map(|(quad, _)| quad);
        self.hexes.as_flattened_mut().iter_mut().chain(quads).for_each(|vertex| *vertex = numbers[*vertex as usize]);
        self.points = points;
        numbers.len() - self.points.len()
    }
}
