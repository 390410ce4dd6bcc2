//! The mesh in a data set, with the labels that its array of materials gives.

use std::collections::{BTreeMap, BTreeSet};

use super::arrays::{Array, DataSet, Piece, lacks_volume, material_rank};
use crate::format::binary::index_below;
use crate::format::elements::{Element, Elements, Kind, unsupported};
use crate::format::{Contents, ReadError};
use crate::mesh::Group;

const HEXAHEDRON: f64 = 12.0;

/// The bits of `vtkGhostType` for a cell that is a copy, is refined or is hidden, and for a point that is hidden.
const UNREAL_CELL: u8 = 1 | 8 | 32;
const HIDDEN_POINT: u8 = 2;

/// The pieces are put side by side, and their cells and points numbered on from one to the next.
pub fn mesh(data: DataSet) -> Result<Contents, ReadError> {
    let mut elements = Elements::default();
    elements.warnings = data.warnings;
    // As meshio does, we name a group by an array that holds its number and its dimension.
    for array in data.field_data.iter().filter(|array| array.is_integer) {
        let keys = array.values.as_chunks().0.iter().map(|&[number, dimension]| (dimension as usize, number as i32));
        elements.names.extend(keys.take(4).map(|key| (key, array.name.clone())));
    }
    let (mut first_cell, mut remarks, mut blocks) = (0, BTreeSet::new(), BTreeMap::<&str, Vec<u32>>::new());
    for piece in &data.pieces {
        let first_kept = elements.numbering.cells.len() as u32;
        add_piece(piece, first_cell, &mut elements, &mut remarks)?;
        first_cell += piece.types.len() as u64;
        if let Some(name) = &piece.name {
            blocks.entry(name).or_default().extend(first_kept..elements.numbering.cells.len() as u32);
        }
    }
    elements.labels.volumes =
        blocks.into_iter().map(|(name, cells)| Group::new(None, Some(name.into()), cells)).collect();
    elements.warnings.extend(remarks);
    elements.finish()
}

fn add_piece(
    piece: &Piece,
    first: u64,
    elements: &mut Elements,
    remarks: &mut BTreeSet<String>,
) -> Result<(), ReadError> {
    if piece.ends.len() != piece.types.len() {
        let problem = format!("there are {} types for {} cells", piece.types.len(), piece.ends.len());
        return Err(ReadError::content("cell types", problem));
    }
    let (points, offset) = (piece.points.as_chunks().0, elements.points.len() as u32);
    elements.points.extend(points);
    if piece.has_seam {
        remarks.insert("a structured grid is joined to itself where its points coincide".into());
    }
    let index_of = |vertex| index_below(vertex, points.len()).map(|i| offset + i as u32);
    let (materials, ghosts) = (Materials::of(piece, remarks), Ghosts::of(piece));
    let has_hexes = piece.types.contains(&HEXAHEDRON);

    let mut start = 0;
    for (i, (&end, &cell_type)) in piece.ends.iter().zip(&piece.types).enumerate() {
        let number = first + i as u64;
        let fault = |problem| ReadError::content(format!("cell {number}"), problem);
        let vertices = index_below(end, piece.connectivity.len() + 1)
            .and_then(|end| piece.connectivity.get(start..end))
            .ok_or_else(|| fault(format!("its offset {end} is out of order, or beyond the connectivity")))?;
        start += vertices.len();
        if ghosts.hide(i, vertices) {
            remarks.insert("ghost cells and hidden cells are left out".into());
            continue;
        }
        let mut add = |kind: Kind, nodes: &[f64]| {
            let element = elements.add(kind, number, nodes, index_of)?;
            if let Some(material) = materials.as_ref().and_then(|materials| materials.number(i, element)) {
                elements.tag(element, Some(material));
            }
            Ok::<(), ReadError>(())
        };
        match (index_below(cell_type, 256).unwrap_or(255), vertices) {
            (10, [_, _, _, _]) | (24 | 71 | 78, [_, _, _, _, ..]) => add(Kind::Tet, vertices)?,
            (12, _) if vertices.len() == 8 => add(Kind::Hex, vertices)?,
            (25 | 29 | 33 | 72 | 79, _) if vertices.len() >= 8 => add(Kind::Hex, vertices)?,
            (11, &[a, b, c, d, e, f, g, h]) => add(Kind::Hex, &[a, b, d, c, e, f, h, g])?,
            (10, _) if vertices.len() == 8 && !has_hexes => {
                remarks.insert("cells that are typed as tets but have eight vertices are taken for hexahedra".into());
                add(Kind::Hex, vertices)?;
            }
            (10..=12 | 24 | 25 | 29 | 33 | 71 | 72 | 78 | 79, _) => {
                return Err(fault(format!("{} vertices do not fit its type {cell_type}", vertices.len())));
            }
            (1 | 2, _) => vertices.chunks(1).try_for_each(|vertex| add(Kind::Vertex, vertex))?,
            (4, _) => vertices.windows(2).try_for_each(|edge| add(Kind::Edge, edge))?,
            (3 | 21 | 35 | 68 | 75, _) => add(Kind::Edge, vertices)?,
            (5 | 22 | 34 | 69 | 76, _) | (7, [_, _, _]) => add(Kind::Triangle, vertices)?,
            (9 | 23 | 28 | 30 | 70 | 77, _) | (7, [_, _, _, _]) => add(Kind::Quad, vertices)?,
            (8, &[a, b, c, d]) => add(Kind::Quad, &[a, b, d, c])?,
            _ if lacks_volume(cell_type) => {}
            (13 | 26 | 73, _) => return Err(unsupported(number, "a wedge")),
            (14 | 27, _) => return Err(unsupported(number, "a pyramid")),
            (42, _) => return Err(unsupported(number, "a general polyhedron")),
            _ => return Err(unsupported(number, format!("of VTK's type {cell_type}"))),
        }
    }
    Ok(())
}

struct Materials<'a> {
    values: &'a [f64],
    /// Whether the array was converted from a format in which 0 means no group.
    lacks_zero: bool,
}

impl<'a> Materials<'a> {
    fn of(piece: &'a Piece, remarks: &mut BTreeSet<String>) -> Option<Self> {
        let is_whole = |array: &&Array| !array.values.is_empty() && array.values.iter().all(|x| x.fract() == 0.0);
        let ranked = piece.cell_data.iter().filter(is_whole).filter_map(|it| Some((material_rank(&it.name)?, it)));
        let Some((_, array)) = ranked.min_by_key(|found| found.0) else {
            let is_ours = |name: &str| name == "block" || name.starts_with("vtk");
            let other = piece.cell_data.iter().find(|it| it.is_integer && it.components == 1 && !is_ours(&it.name));
            remarks.extend(other.map(|array| {
                format!(
                    "the cell array {:.60?} is not carried over; if it holds materials, name it `material`",
                    array.name
                )
            }));
            return None;
        };
        Some(Self { values: &array.values, lacks_zero: array.name.contains(':') })
    }

    /// A negative number means none, and so does 0 beside the volume cells, where an array has to hold something.
    fn number(&self, cell: usize, element: Element) -> Option<i32> {
        let least = if self.lacks_zero || !matches!(element, Element::Cell(_)) { 1 } else { 0 };
        self.values.get(cell).map(|&value| value as i32).filter(|&number| number >= least)
    }
}

struct Ghosts<'a> {
    cells: &'a [f64],
    /// As files had it before VTK 6.3: 0 for a real cell.
    levels: &'a [f64],
    points: &'a [f64],
}

impl<'a> Ghosts<'a> {
    fn of(piece: &'a Piece) -> Self {
        let named = |arrays: &'a [Array], name: &str| {
            arrays.iter().find(|array| array.name == name).map_or(&[][..], |array| &array.values)
        };
        Self {
            cells: named(&piece.cell_data, "vtkGhostType"),
            levels: named(&piece.cell_data, "vtkGhostLevels"),
            points: named(&piece.point_data, "vtkGhostType"),
        }
    }

    fn hide(&self, cell: usize, vertices: &[f64]) -> bool {
        let has = |flags: &[f64], i: usize, bits: u8| flags.get(i).is_some_and(|&flag| flag as u8 & bits != 0);
        has(self.cells, cell, UNREAL_CELL)
            || has(self.levels, cell, u8::MAX)
            || vertices.iter().any(|&vertex| has(self.points, vertex as usize, HIDDEN_POINT))
    }
}
