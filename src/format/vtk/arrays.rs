//! A data set as VTK's files hold it. Nothing in here has been checked.

/// The pieces of a file, or of the files that it lists.
#[derive(Default)]
pub struct DataSet {
    pub pieces: Vec<Piece>,
    /// Arrays that belong to no cell or point.
    pub field_data: Vec<Array>,
    pub warnings: Vec<String>,
}

#[derive(Default)]
pub struct Piece {
    /// The name of the block that it is, in a list of files.
    pub name: Option<String>,
    pub points: Vec<f64>,
    pub connectivity: Vec<f64>,
    /// Where each cell ends in `connectivity`.
    pub ends: Vec<f64>,
    pub types: Vec<f64>,
    /// Whether it is a structured grid that was joined to itself.
    pub has_seam: bool,
    pub cell_data: Vec<Array>,
    pub point_data: Vec<Array>,
}

pub struct Array {
    pub name: String,
    pub components: usize,
    pub is_integer: bool,
    /// Empty if the purpose has no use for them.
    pub values: Vec<f64>,
}

/// What a file is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Mesh,
    Frames,
}

impl Purpose {
    /// Whether the values of an array on cells or points are needed.
    pub fn needs(self, name: &str, components: usize) -> bool {
        match self {
            Self::Mesh => components == 1 && (material_rank(name).is_some() || name.starts_with("vtkGhost")),
            Self::Frames => components == 3 || components == 9,
        }
    }
}

/// What programs call the array of materials, in lower case and by letters alone. The first that is found counts.
/// Our own `block` is not among them.
#[rustfmt::skip]
const MATERIAL_ARRAYS: [&str; 22] = [
    "material", "materials", "materialid", "materialids", "materialindex", "mat", "matid", "gmshphysical", "meditref",
    "tetgenref", "cellentityids", "attribute", "subdomain", "subdomains", "subdomainid", "region", "regions",
    "regionid", "elementblockids", "objectid", "label", "labels",
];

/// Of the cell arrays whose names have a rank, the one of the least holds the materials.
pub fn material_rank(name: &str) -> Option<usize> {
    let letters: String = name.chars().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_lowercase()).collect();
    MATERIAL_ARRAYS.iter().position(|&known| known == letters)
}

/// Whether the cell type is that of a point, a line or a surface, of any order.
pub fn lacks_volume(cell_type: f64) -> bool {
    matches!(cell_type as i64, 0..=9 | 21..=23 | 28 | 30 | 34..=36 | 68..=70 | 75..=77)
}
