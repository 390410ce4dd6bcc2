//! An input's labels, and the features that keep them in their places.
//!
//! Wherever a label ends, the input gets a feature. So each material, patch and curve of its shape is wholly inside a
//! label or wholly outside it.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::mesh::{Face, Faces, Features, Group, HexFeatures, Labels, Side, classes, sorted};
use crate::warning::Warning;

/// Labels in which each set of vertices is spelled out as what it covers.
///
/// Solvers take their loads on such sets, and a set that is all of a face is to be all of it at any density. So the
/// last `spans` volumes, surfaces and curves are those that the sets cover, in order, and the sets have only the
/// vertices that are left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labelling {
    pub labels: Labels,
    pub spans: usize,
}

/// The cells of a mesh, with the neighbour behind each face.
struct Cells<'a, const N: usize, const F: usize> {
    cells: &'a [[u32; N]],
    sides: Faces<F>,
    /// A solid's cells are not kept, so a set covers only whole materials and their surfaces.
    is_solid: bool,
}

/// For a parametrization that stands for a mesh with labels.
pub(crate) fn names_are_lost() -> Warning {
    Warning::unwritten(
        "a .hexex file holds no names or numbers of labels; their outlines and interfaces become features",
    )
}

impl Labelling {
    /// Also adds the outlines of the labels to `features`.
    pub fn of_hexes(labels: Labels, hexes: &[[u32; 8]], features: &mut HexFeatures) -> Self {
        let HexFeatures { vertices, edges, quads } = features;
        Self::of_cells(labels, hexes, Faces::of_hexes, (quads, edges, vertices))
    }

    /// The same for the tets of a map.
    pub fn of_tets(labels: Labels, tets: &[[u32; 4]], features: &mut Features) -> Self {
        let Features { vertices, edges, faces } = features;
        Self::of_cells(labels, tets, Faces::of_tets, (faces, edges, vertices))
    }

    fn of_cells<const N: usize, const F: usize, const K: usize>(
        labels: Labels,
        cells: &[[u32; N]],
        sides: fn(&[[u32; N]]) -> Faces<F>,
        features: (&mut Vec<[u32; K]>, &mut Vec<[u32; 2]>, &mut Vec<u32>),
    ) -> Self {
        if labels.is_empty() {
            return Self::default();
        }
        let cells = Cells { cells, sides: sides(cells), is_solid: false };
        let labelling = cells.spell_out(labels);
        let (faces, edges, vertices) = cells.outlines(&labelling.labels);
        add_new(features.0, faces.iter().filter_map(|face| face.vertices().try_into().ok()), sorted);
        add_new(features.1, edges, sorted);
        add_new(features.2, vertices, |vertex| vertex);
        labelling
    }

    /// For the tets of a bare solid, whose shape finds the outlines itself.
    pub fn of_solid(labels: Labels, tets: &[[u32; 4]]) -> Self {
        if labels.vertices.is_empty() {
            return Self { labels, spans: 0 };
        }
        Cells { cells: tets, sides: Faces::of_tets(tets), is_solid: true }.spell_out(labels)
    }
}

impl<const N: usize, const F: usize> Cells<'_, N, F> {
    /// The faces, edges and vertices at which labels end.
    fn outlines(&self, labels: &Labels) -> (Vec<Face>, Vec<[u32; 2]>, Vec<u32>) {
        let materials = self.materials(labels);
        let interfaces = self.sides.inner().filter(|[a, b]| materials[a.cell as usize] != materials[b.cell as usize]);
        let mut faces = Vec::from_iter(interfaces.map(|[side, _]| Face::of(self.cells, side)));
        let mut edges = Vec::new();
        let mut vertices = Vec::new();
        for group in &labels.surfaces {
            faces.extend(&group.members);
            edges.extend(rim(group.members.iter().flat_map(edges_of)));
        }
        for group in &labels.curves {
            edges.extend(&group.members);
            vertices.extend(rim(group.members.iter().flatten().copied()));
        }
        vertices.extend(labels.vertices.iter().flat_map(|group| &group.members));
        (faces, edges, vertices)
    }

    fn materials(&self, labels: &Labels) -> Vec<u32> {
        classes(self.cells.len(), labels.volumes.iter().map(|group| &group.members[..])).0
    }

    fn spell_out(&self, mut labels: Labels) -> Labelling {
        let materials = self.materials(&labels);
        let spans = labels.vertices.len();
        for set in 0..spans {
            self.add_span(&mut labels, set, &materials);
        }
        Labelling { labels, spans }
    }

    /// Adds the cells with all their vertices in a set, then such faces for the vertices that are left, then such edges.
    fn add_span(&self, labels: &mut Labels, set: usize, materials: &[u32]) {
        let members = FxHashSet::from_iter(labels.vertices[set].members.iter().copied());
        let mut left = members.clone();
        let covers = |vertices: &[u32]| vertices.iter().all(|it| members.contains(it));
        let is_new =
            |vertices: &[u32], left: &FxHashSet<u32>| covers(vertices) && vertices.iter().any(|it| left.contains(it));
        let material = |side: Side| materials[side.cell as usize];

        let (mut cells, others): (Vec<u32>, Vec<u32>) =
            (0..self.cells.len() as u32).partition(|&it| covers(&self.cells[it as usize]));
        if self.is_solid {
            let partial = FxHashSet::from_iter(others.iter().map(|&cell| materials[cell as usize]));
            cells.retain(|&cell| !partial.contains(&materials[cell as usize]));
        }
        cells.iter().flat_map(|&cell| &self.cells[cell as usize]).for_each(|it| _ = left.remove(it));

        let counts = |side: Side, twin: Side| side < twin && (!self.is_solid || material(side) != material(twin));
        let sides = self.sides.sides().filter(|&side| self.sides.twin(side).is_none_or(|twin| counts(side, twin)));
        let mut faces = Vec::from_iter(sides.map(|side| Face::of(self.cells, side)));
        faces.retain(|face| face.vertices().iter().any(|it| left.contains(it)));
        let mut edges = Vec::from_iter(faces.iter().flat_map(edges_of));
        faces.retain(|face| is_new(face.vertices(), &left));
        faces.iter().flat_map(Face::vertices).for_each(|it| _ = left.remove(it));

        edges.retain(|edge| is_new(edge, &left));
        edges.sort_unstable();
        edges.dedup();
        edges.as_flattened().iter().for_each(|it| _ = left.remove(it));

        let group: &mut Group<u32> = &mut labels.vertices[set];
        group.members.retain(|it| left.contains(it));
        labels.volumes.push(group.with(cells));
        labels.surfaces.push(group.with(faces));
        labels.curves.push(group.with(edges));
    }
}

fn add_new<T: Copy + Eq + Hash>(list: &mut Vec<T>, more: impl IntoIterator<Item = T>, key: fn(T) -> T) {
    let mut known = FxHashSet::from_iter(list.iter().copied().map(key));
    list.extend(more.into_iter().filter(|&item| known.insert(key(item))));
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
