//! The features that keep labels in their places.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mesh::{Face, Faces, Features, Group, HexFeatures, Labels, Side, sorted};
use crate::warning::Warning;

/// The faces, edges and vertices at which the labels of a mesh end.
#[derive(Debug, Default)]
pub(in crate::model) struct Outlines {
    faces: Vec<Face>,
    edges: Vec<[u32; 2]>,
    vertices: Vec<u32>,
    /// What each group of vertices stands for.
    pub(super) spans: Vec<Span>,
}

/// The part of a mesh that a set of vertices covers. Solvers take their loads on such sets, and a set that is all of a
/// face is to be all of it at any density.
#[derive(Debug, Default)]
pub(super) struct Span {
    pub cells: Vec<u32>,
    pub faces: Vec<Face>,
    pub edges: Vec<[u32; 2]>,
    pub vertices: Vec<u32>,
}

/// The cells of a mesh, with the neighbour behind each face.
struct Cells<'a, const N: usize, const F: usize> {
    cells: &'a [[u32; N]],
    sides: Faces<F>,
    face: fn(Side, &[[u32; N]]) -> Face,
}

/// For a parametrization that stands for a mesh with labels.
pub(in crate::model) fn names_are_lost() -> Warning {
    let message = "a .hexex file holds no names or numbers of labels; their outlines and interfaces become features";
    Warning::unwritten(message)
}

impl Outlines {
    pub fn of_hexes(labels: &Labels, hexes: &[[u32; 8]]) -> Self {
        let face = |side: Side, hexes: &[_]| Face::Quad(side.quad(hexes));
        if labels.is_empty() {
            Self::default()
        } else {
            Self::new(labels, Cells { cells: hexes, sides: Faces::of_hexes(hexes), face })
        }
    }

    pub fn of_tets(labels: &Labels, tets: &[[u32; 4]]) -> Self {
        let face = |side: Side, tets: &[_]| Face::Triangle(side.triangle(tets));
        if labels.is_empty() {
            Self::default()
        } else {
            Self::new(labels, Cells { cells: tets, sides: Faces::of_tets(tets), face })
        }
    }

    fn new<const N: usize, const F: usize>(labels: &Labels, mesh: Cells<N, F>) -> Self {
        let spans = Vec::from_iter(labels.vertices.iter().map(|group| mesh.span(&group.members)));
        let faces = mesh.interfaces(members(&labels.volumes).chain(spans.iter().map(|span| &span.cells)));
        let mut outlines = Self { faces, ..Self::default() };
        for faces in members(&labels.surfaces).chain(spans.iter().map(|span| &span.faces)) {
            outlines.faces.extend(faces);
            outlines.edges.extend(rim(faces.iter().flat_map(edges_of)));
        }
        for edges in members(&labels.curves).chain(spans.iter().map(|span| &span.edges)) {
            outlines.edges.extend(edges);
            outlines.vertices.extend(rim(edges.iter().flatten().copied()));
        }
        outlines.vertices.extend(spans.iter().flat_map(|span| &span.vertices));
        Self { spans, ..outlines }
    }

    pub fn add_to_hexes(&self, features: &mut HexFeatures) {
        features.vertices.extend(&self.vertices);
        features.edges.extend(&self.edges);
        features.quads.extend(self.faces.iter().filter_map(|face| <[u32; 4]>::try_from(face.vertices()).ok()));
    }

    pub fn add_to_tets(&self, features: &mut Features) {
        let faces = self.faces.iter().filter_map(|face| <[u32; 3]>::try_from(face.vertices()).ok());
        add_new(&mut features.vertices, self.vertices.iter().copied(), |vertex| vertex);
        add_new(&mut features.edges, self.edges.iter().copied(), sorted);
        add_new(&mut features.faces, faces, sorted);
    }
}

impl<const N: usize, const F: usize> Cells<'_, N, F> {
    /// The faces between cells that are not in the same sets.
    fn interfaces<'a>(&self, sets: impl Iterator<Item = &'a Vec<u32>>) -> Vec<Face> {
        let (mut classes, mut count) = (vec![0; self.cells.len()], 0);
        for set in sets {
            let mut split = FxHashMap::default();
            for &cell in set {
                let next = count + split.len() + 1;
                classes[cell as usize] = *split.entry(classes[cell as usize]).or_insert(next);
            }
            count += split.len();
        }
        let between = self.sides.inner().filter(|[a, b]| classes[a.cell as usize] != classes[b.cell as usize]);
        between.map(|[side, _]| (self.face)(side, self.cells)).collect()
    }

    /// The cells with all their vertices in `set`, then such faces for the vertices that are left, and so on down.
    fn span(&self, set: &[u32]) -> Span {
        let members = FxHashSet::from_iter(set);
        let mut left = FxHashSet::from_iter(set.iter().copied());
        let is_new = |vertices: &[u32], left: &FxHashSet<u32>| {
            vertices.iter().all(|it| members.contains(it)) && vertices.iter().any(|it| left.contains(it))
        };
        let touches = |cell: u32| self.cells[cell as usize].iter().any(|it| members.contains(it));
        let sides = self.sides.sides().filter(|&side| self.sides.twin(side).is_none_or(|twin| side < twin));
        let mut faces = Vec::from_iter(sides.filter(|it| touches(it.cell)).map(|it| (self.face)(it, self.cells)));
        let mut edges = Vec::from_iter(faces.iter().flat_map(edges_of));
        edges.sort_unstable();
        edges.dedup();

        let cells = Vec::from_iter((0..self.cells.len() as u32).filter(|&it| is_new(&self.cells[it as usize], &left)));
        cells.iter().flat_map(|&cell| &self.cells[cell as usize]).for_each(|it| _ = left.remove(it));
        faces.retain(|face| is_new(face.vertices(), &left));
        faces.iter().flat_map(Face::vertices).for_each(|it| _ = left.remove(it));
        edges.retain(|edge| is_new(edge, &left));
        edges.as_flattened().iter().for_each(|it| _ = left.remove(it));
        Span { cells, faces, edges, vertices: set.iter().copied().filter(|it| left.contains(it)).collect() }
    }
}

fn add_new<T: Copy + Eq + Hash>(list: &mut Vec<T>, more: impl Iterator<Item = T>, key: fn(T) -> T) {
    let mut known = FxHashSet::from_iter(list.iter().copied().map(key));
    list.extend(more.filter(|&item| known.insert(key(item))));
}

fn members<T>(groups: &[Group<T>]) -> impl Iterator<Item = &Vec<T>> {
    groups.iter().map(|group| &group.members)
}

fn edges_of(face: &Face) -> impl Iterator<Item = [u32; 2]> {
    let vertices = face.vertices();
    (0..vertices.len()).map(|corner| sorted([vertices[corner], vertices[(corner + 1) % vertices.len()]]))
}

/// Of the edges of some faces, or the ends of some edges, those that are not shared by just two.
fn rim<T: Ord + Copy>(parts: impl Iterator<Item = T>) -> Vec<T> {
    let mut parts = Vec::from_iter(parts);
    parts.sort_unstable();
    parts.chunk_by(|a, b| a == b).filter(|uses| uses.len() != 2).map(|uses| uses[0]).collect()
}
