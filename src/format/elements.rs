//! The one path from the elements of a file, whatever its format, to a hex mesh or a tet mesh with labels.

use std::collections::BTreeMap;
use std::fmt::Display;

use rustc_hash::FxHashMap;

use super::{Contents, Input, Periodic, ReadError};
use crate::mesh::{Face, Group, HexMesh, Labels, Numbering, TetMesh};

/// The kinds of element that have a use. One of higher order counts as the kind that its corners make.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Vertex,
    Edge,
    Triangle,
    Quad,
    Tet,
    Hex,
}

impl Kind {
    pub fn corners(self) -> usize {
        [1, 2, 3, 4, 4, 8][self as usize]
    }

    pub fn dimension(self) -> usize {
        [0, 1, 2, 2, 3, 3][self as usize]
    }
}

/// An element that has been added, in the form in which a group holds it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Element {
    Vertex(u32),
    Edge([u32; 2]),
    Face(Face),
    Cell(u32),
    /// A point, line or surface element on nodes that the file lacks. Unless it has a label, it does no harm.
    Stray,
}

/// The members under each number. `None` is for marks.
type Tagged<T> = BTreeMap<Option<i32>, Vec<T>>;

#[derive(Default)]
pub(super) struct Elements {
    pub points: Vec<[f64; 3]>,
    pub numbering: Numbering,
    pub hexes: Vec<[u32; 8]>,
    pub tets: Vec<[u32; 4]>,
    /// Groups that a reader has put together itself. Those made by `tag` follow them.
    pub labels: Labels,
    /// By dimension and number.
    pub names: FxHashMap<(usize, i32), String>,
    pub periodic: Vec<Periodic>,
    pub warnings: Vec<String>,
    /// Whether cells on the same vertices are one cell, listed once for each of its groups.
    pub may_repeat: bool,
    /// Whether a cell had more nodes than corners.
    pub is_curved: bool,
    tagged: (Tagged<u32>, Tagged<[u32; 2]>, Tagged<Face>, Tagged<u32>),
    /// The file's number for the first tet, which is the one to blame if there are hexes too.
    first_tet: Option<u64>,
    has_faces: bool,
    strays: usize,
}

impl Elements {
    /// Adds an element whose `nodes` start with its corners. `number` and `nodes` are the file's own numbers, and
    /// `index_of` finds the point that a node stands for.
    pub fn add<V: Copy + Display>(
        &mut self,
        kind: Kind,
        number: u64,
        nodes: &[V],
        index_of: impl Fn(V) -> Option<u32>,
    ) -> Result<Element, ReadError> {
        let mut indices = [0; 8];
        for (corner, index) in indices[..kind.corners()].iter_mut().enumerate() {
            *index = match (nodes.get(corner).and_then(|&node| index_of(node)), nodes.get(corner)) {
                (Some(found), _) => found,
                (None, Some(node)) if kind.dimension() == 3 => {
                    let problem = format!("its vertex {node} is not among the file's points");
                    return Err(ReadError::content(format!("cell {number}"), problem));
                }
                (None, _) => return Ok(Element::Stray),
            };
        }
        let [a, b, c, d, ..] = indices;
        self.has_faces |= kind.dimension() == 2;
        match kind {
            Kind::Vertex => return Ok(Element::Vertex(a)),
            Kind::Edge => return Ok(Element::Edge([a, b])),
            Kind::Triangle => return Ok(Element::Face(Face::Triangle([a, b, c]))),
            Kind::Quad => return Ok(Element::Face(Face::Quad([a, b, c, d]))),
            Kind::Tet => {
                self.first_tet.get_or_insert(number);
                self.tets.push([a, b, c, d]);
            }
            Kind::Hex => self.hexes.push(indices),
        }
        if let Some(tet) = self.first_tet.filter(|_| !self.hexes.is_empty()) {
            return Err(unsupported(tet, "a tet among hexahedra"));
        }
        self.is_curved |= nodes.len() > kind.corners();
        self.numbering.cells.push(number);
        Ok(Element::Cell(self.numbering.cells.len() as u32 - 1))
    }

    /// Puts an element in the group with this number, or with `None` among the marked ones.
    pub fn tag(&mut self, element: Element, number: Option<i32>) {
        match element {
            Element::Vertex(vertex) => self.tagged.0.entry(number).or_default().push(vertex),
            Element::Edge(edge) => self.tagged.1.entry(number).or_default().push(edge),
            Element::Face(face) => self.tagged.2.entry(number).or_default().push(face),
            Element::Cell(cell) => self.tagged.3.entry(number).or_default().push(cell),
            Element::Stray => self.strays += 1,
        }
    }

    pub fn has_cells(&self) -> bool {
        !self.numbering.cells.is_empty()
    }

    /// The corners of a cell.
    pub fn cell(&self, cell: u32) -> &[u32] {
        if self.tets.is_empty() { &self.hexes[cell as usize] } else { &self.tets[cell as usize] }
    }

    pub fn corners<'a>(&'a self, element: &'a Element) -> &'a [u32] {
        match element {
            Element::Vertex(vertex) => std::slice::from_ref(vertex),
            Element::Edge(edge) => edge,
            Element::Face(face) => face.vertices(),
            Element::Cell(cell) => self.cell(*cell),
            Element::Stray => &[],
        }
    }

    pub fn finish(mut self) -> Result<Contents, ReadError> {
        check_finite(&self.points, &self.numbering)?;
        if !self.has_cells() {
            return Err(if self.has_faces && self.is_planar() { ReadError::Planar } else { ReadError::NoCells });
        }
        if self.strays > 0 {
            self.warnings.push(format!("{} labelled elements on unknown nodes are passed over", self.strays));
        }
        self.group_tags();
        if self.may_repeat {
            merge_repeats(&mut self.hexes, &mut self.labels, &mut self.numbering);
            merge_repeats(&mut self.tets, &mut self.labels, &mut self.numbering);
        }
        let strays = if self.tets.is_empty() {
            self.labels.keep_on(&self.hexes, self.points.len())
        } else {
            self.labels.keep_on(&self.tets, self.points.len())
        };
        self.warnings.extend(strays);
        let Self { points, numbering, hexes, tets, labels, periodic, warnings, is_curved, .. } = self;
        let input = if tets.is_empty() {
            Input::Hexes(HexMesh { points, hexes, ..HexMesh::default() })
        } else {
            Input::Tets(TetMesh { points, tets })
        };
        let mut contents = Contents { labels, numbering, periodic, warnings, ..input.into() };
        if is_curved {
            contents.warnings.push("cells of higher order are taken by their corners alone".into());
            contents.drop_points(|_| true);
        }
        Ok(contents)
    }

    fn is_planar(&self) -> bool {
        (0..3).any(|axis| self.points.iter().all(|point| point[axis] == self.points[0][axis]))
    }

    fn group_tags(&mut self) {
        let (vertices, edges, faces, mut cells) = std::mem::take(&mut self.tagged);
        // No model has a material for every other cell. Some writers put the cell's own number there.
        if cells.len() > 64 && 2 * cells.len() > self.numbering.cells.len() {
            self.warnings.push(format!("the cells' {} different numbers are not taken for materials", cells.len()));
            cells.clear();
        }
        let name = |dimension: usize, number: Option<i32>| self.names.get(&(dimension, number?)).cloned();
        self.labels.vertices.extend(vertices.into_iter().map(|(n, members)| Group::new(n, name(0, n), members)));
        self.labels.curves.extend(edges.into_iter().map(|(n, members)| Group::new(n, name(1, n), members)));
        self.labels.surfaces.extend(faces.into_iter().map(|(n, members)| Group::new(n, name(2, n), members)));
        self.labels.volumes.extend(cells.into_iter().map(|(n, members)| Group::new(n, name(3, n), members)));
    }
}

/// Keeps the first of the cells that have the same vertices, and gives it the groups of them all.
fn merge_repeats<const N: usize>(cells: &mut Vec<[u32; N]>, labels: &mut Labels, numbering: &mut Numbering) {
    let (mut firsts, mut kept) = (FxHashMap::default(), Vec::new());
    let mut image_of = |(cell, mut key): (usize, [u32; N])| {
        key.sort_unstable();
        *firsts.entry(key).or_insert_with(|| {
            kept.push(cell);
            kept.len() as u32 - 1
        })
    };
    let image: Vec<u32> = cells.iter().copied().enumerate().map(&mut image_of).collect();
    if kept.len() < cells.len() {
        *cells = kept.iter().map(|&cell| cells[cell]).collect();
        numbering.cells = kept.iter().map(|&cell| numbering.cell(cell)).collect();
        labels.volumes.iter_mut().flat_map(|group| &mut group.members).for_each(|cell| *cell = image[*cell as usize]);
    }
}

pub(super) fn check_finite(points: &[[f64; 3]], numbering: &Numbering) -> Result<(), ReadError> {
    match points.iter().zip(0..).find(|(point, _)| !point.iter().all(|x| x.is_finite())) {
        Some((at, i)) => {
            Err(ReadError::content(format!("point {}", numbering.node(i)), format!("{at:?} is not finite")))
        }
        None => Ok(()),
    }
}

pub(super) fn unsupported(cell: u64, kind: impl ToString) -> ReadError {
    ReadError::UnsupportedCell { cell, kind: kind.to_string() }
}
