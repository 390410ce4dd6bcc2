//! A hex mesh on its way from a grid to a solid.

use super::outline::ZoneId;
use super::skin::Skin;
use crate::geometry::Vector;
use crate::intake::MaterialId;
use crate::mesh::Side;

#[derive(Clone)]
pub(super) struct Draft {
    pub hexes: Vec<[u32; 8]>,
    pub materials: Vec<MaterialId>,
    /// The faces on the solid's surfaces, each seen from behind.
    pub faces: Vec<(Side, ZoneId)>,
    /// Where each vertex is in the grid. One that padding adds has the spot of the vertex that it copies.
    pub spots: Vec<Vector>,
}

impl Draft {
    /// Its quads are in the order of `faces`.
    pub fn skin(&self) -> Skin {
        Skin::new(self.spots.len(), &self.hexes, self.faces.iter().map(|face| face.0))
    }

    pub fn zone(&self, quad: u32) -> ZoneId {
        self.faces[quad as usize].1
    }
}
