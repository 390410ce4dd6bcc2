//! The numbers by which a file knows its cells and nodes.

/// For messages: the file's own number for each cell and each point of a mesh.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Numbering {
    /// A list that is too short stands for the indices themselves.
    pub(crate) cells: Vec<u64>,
    pub(crate) nodes: Vec<u64>,
}

impl Numbering {
    /// The number of the hex, tet or triangle with this index.
    pub fn cell(&self, index: usize) -> u64 {
        self.cells.get(index).copied().unwrap_or(index as u64)
    }

    /// The number of the point with this index.
    pub fn node(&self, index: u32) -> u64 {
        self.nodes.get(index as usize).copied().unwrap_or(index.into())
    }
}
