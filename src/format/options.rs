//! What a solver wants to know of a mesh, beyond its cells and labels.

use std::fmt;
use std::str::FromStr;

/// Choices for the formats that have them. Other formats pass them over.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The type of the elements in an Abaqus deck. The default is `C3D8`, `C3D20` or `C3D27`.
    pub element: Option<Element>,
    /// The types of OpenFOAM's patches, by their names.
    pub patch_types: Vec<(String, PatchType)>,
}

/// The name of a hexahedral element of Abaqus or CalculiX, such as `C3D8I` or `DC3D20`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    name: String,
    nodes: usize,
}

impl Element {
    /// 8, 20 or 27.
    pub fn nodes(&self) -> usize {
        self.nodes
    }
}

impl FromStr for Element {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.trim().to_ascii_uppercase();
        // The longest that Abaqus has is C3D20RHT.
        let is_word = name.len() <= 12 && name.chars().all(|c| c.is_ascii_alphanumeric());
        let nodes = super::abaqus::hex_nodes(&name).filter(|_| is_word);
        let nodes = nodes.ok_or("expected a hex of 8, 20 or 27 nodes, such as C3D8I or C3D20R")?;
        Ok(Self { name, nodes })
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// The type of one of OpenFOAM's patches. It parses from, and displays as, OpenFOAM's word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatchType {
    /// An inlet, an outlet or any other.
    Patch,
    /// Where wall functions apply.
    Wall,
    /// A mirror of any shape.
    Symmetry,
    /// A flat mirror.
    SymmetryPlane,
    /// The front or the back of a two-dimensional case.
    Empty,
    /// A side of an axisymmetric case.
    Wedge,
}

const PATCH_TYPES: [(PatchType, &str); 6] = [
    (PatchType::Patch, "patch"),
    (PatchType::Wall, "wall"),
    (PatchType::Symmetry, "symmetry"),
    (PatchType::SymmetryPlane, "symmetryPlane"),
    (PatchType::Empty, "empty"),
    (PatchType::Wedge, "wedge"),
];

impl FromStr for PatchType {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = PATCH_TYPES.iter().find(|(_, word)| word.eq_ignore_ascii_case(text.trim()));
        let expected = || format!("expected one of the types {}", PATCH_TYPES.map(|(_, word)| word).join(", "));
        found.map(|&(kind, _)| kind).ok_or_else(expected)
    }
}

impl fmt::Display for PatchType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PATCH_TYPES[*self as usize].1)
    }
}
