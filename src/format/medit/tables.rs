//! The sections of a Medit file, which may come in any order, and the mesh in them.

use crate::format::elements::{Element, Elements, Kind, unsupported};
use crate::format::{Contents, ReadError};

#[derive(Clone, Copy)]
pub enum Section {
    Dimension,
    Vertices,
    /// With this many nodes.
    Elements(Kind, usize),
    /// The numbers of vertices or of edges that are to be kept.
    Marks(Kind),
    /// Volume cells that cannot be used.
    Refused,
    End,
}

/// The keywords in lower case, with their codes in binary files.
const SECTIONS: [(&str, u32, Section); 32] = [
    ("dimension", 3, Section::Dimension),
    ("vertices", 4, Section::Vertices),
    ("edges", 5, Section::Elements(Kind::Edge, 2)),
    ("triangles", 6, Section::Elements(Kind::Triangle, 3)),
    ("quadrilaterals", 7, Section::Elements(Kind::Quad, 4)),
    ("quads", 7, Section::Elements(Kind::Quad, 4)),
    ("tetrahedra", 8, Section::Elements(Kind::Tet, 4)),
    ("hexahedra", 10, Section::Elements(Kind::Hex, 8)),
    ("hexaedra", 10, Section::Elements(Kind::Hex, 8)),
    ("trianglesp2", 24, Section::Elements(Kind::Triangle, 6)),
    ("edgesp2", 25, Section::Elements(Kind::Edge, 3)),
    ("quadrilateralsq2", 27, Section::Elements(Kind::Quad, 9)),
    ("tetrahedrap2", 30, Section::Elements(Kind::Tet, 10)),
    ("hexahedraq2", 33, Section::Elements(Kind::Hex, 27)),
    ("corners", 13, Section::Marks(Kind::Vertex)),
    ("ridges", 14, Section::Marks(Kind::Edge)),
    ("requiredvertices", 15, Section::Marks(Kind::Vertex)),
    ("requirededges", 16, Section::Marks(Kind::Edge)),
    ("prisms", 9, Section::Refused),
    ("polyhedra", 46, Section::Refused),
    ("pyramids", 49, Section::Refused),
    ("prismsp2", 86, Section::Refused),
    ("pyramidsp2", 87, Section::Refused),
    ("tetrahedrap3", 96, Section::Refused),
    ("tetrahedrap4", 97, Section::Refused),
    ("hexahedraq3", 98, Section::Refused),
    ("hexahedraq4", 99, Section::Refused),
    ("pyramidsp3", 100, Section::Refused),
    ("pyramidsp4", 101, Section::Refused),
    ("prismsp3", 102, Section::Refused),
    ("prismsp4", 103, Section::Refused),
    ("end", 54, Section::End),
];

impl Section {
    /// Any other section that starts with the name of a volume cell holds such cells, or reorders their nodes.
    pub fn named(keyword: &str) -> Option<Self> {
        let cells = ["tetrahedra", "hexahedra", "prisms", "pentahedra", "pyramids", "polyhedra"];
        let known = SECTIONS.iter().find(|entry| entry.0 == keyword).map(|entry| entry.2);
        known.or(cells.iter().any(|cell| keyword.starts_with(cell)).then_some(Self::Refused))
    }

    pub fn coded(code: u32) -> Option<(&'static str, Self)> {
        SECTIONS.iter().find(|entry| entry.1 == code).map(|entry| (entry.0, entry.2))
    }
}

/// Fails if a section of cells that cannot be used has any.
pub fn refuse(keyword: &str, count: usize) -> Result<(), ReadError> {
    let order = if keyword.ends_with(['3', '4']) { ", of an order above two" } else { "" };
    if count > 0 { Err(unsupported(1, format!("in the section `{keyword:.40}`{order}"))) } else { Ok(()) }
}

pub struct Table {
    pub kind: Kind,
    pub nodes: usize,
    /// The nodes of each element, and then its reference.
    pub rows: Vec<i32>,
}

#[derive(Default)]
pub struct Tables {
    pub points: Vec<[f64; 3]>,
    pub tables: Vec<Table>,
    pub marks: Vec<(Kind, Vec<i32>)>,
    pub warnings: Vec<String>,
}

impl Tables {
    /// The references of the elements of one kind.
    pub fn references(&self, kind: Kind) -> impl Iterator<Item = i32> {
        let tables = self.tables.iter().filter(move |table| table.kind == kind);
        tables.flat_map(|table| table.rows.iter().copied().skip(table.nodes).step_by(table.nodes + 1))
    }

    pub fn finish(self) -> Result<Contents, ReadError> {
        let count = self.points.len();
        let index_of = |vertex: i32| (1..=count as i32).contains(&vertex).then(|| vertex as u32 - 1);
        let mut elements = Elements::default();
        (elements.points, elements.warnings) = (self.points, self.warnings);
        elements.numbering.nodes = (1..=count as u64).collect();
        let mut edges = Vec::new();
        for Table { kind, nodes, rows } in self.tables {
            for (row, number) in rows.chunks_exact(nodes + 1).zip(1..) {
                let element = elements.add(kind, number, &row[..nodes], index_of)?;
                edges.extend((kind == Kind::Edge).then_some(element));
                if row[nodes] != 0 {
                    elements.tag(element, Some(row[nodes]));
                }
            }
        }
        for (kind, numbers) in self.marks {
            for number in numbers {
                let element = match kind {
                    Kind::Edge => edges.get((number as usize).wrapping_sub(1)).copied(),
                    _ => index_of(number).map(Element::Vertex),
                };
                elements.tag(element.unwrap_or(Element::Stray), None);
            }
        }
        elements.finish()
    }
}
