//! One mesh, packed as web/cells.js reads it.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use nalgebra::Vector3;
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::sample::sample_blocks;
use crate::complex::Complex;
use crate::format::first_patch_number;
use crate::mesh::{Face, Group, HEX_EDGES, HexMesh, Labels, boundary_quads};

/// The page for this many takes about 100 MB.
const MAX_HEXES: usize = 4_000_000;

/// A mesh has more hexes than a browser can show.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a page can show at most {MAX_HEXES} hexes, and the mesh has {hexes}")]
#[non_exhaustive]
pub struct TooLarge {
    /// The number of hexes in the mesh.
    pub hexes: usize,
}

/// A mesh on a [`Page`](super::Page), with the figures shown beside it.
#[derive(Clone, Debug, Serialize)]
pub struct Frame {
    label: String,
    figures: Vec<(String, String)>,
    points: String,
    hexes: String,
    blocks: String,
    quality: String,
    arcs: String,
    valences: String,
    /// The titles of the labels. The next two count them from 1.
    labels: Vec<String>,
    /// The label of each hex, or 0.
    volumes: String,
    /// Pairs of a side, of which each hex has six, and its label.
    surfaces: String,
    /// Pairs of a side on the boundary, and the number of its patch in a file.
    patches: String,
    warnings: Vec<Note>,
    /// The corners of the bounding box. A page fits all its frames into one view.
    bounds: [[f64; 3]; 2],
}

#[derive(Clone, Debug, Serialize)]
struct Note {
    message: String,
    places: Vec<[f64; 3]>,
}

impl Frame {
    /// Shows the hexes of `mesh`, with their quality.
    ///
    /// # Errors
    ///
    /// If there are more than four million.
    pub fn of_mesh(mesh: &HexMesh) -> Result<Self, TooLarge> {
        Self::of_labelled_mesh(mesh, &Labels::default())
    }

    /// Also shows `labels`, whose indices must be in range. Where groups overlap, the smaller one is seen.
    ///
    /// # Errors
    ///
    /// If there are more than four million hexes.
    pub fn of_labelled_mesh(mesh: &HexMesh, labels: &Labels) -> Result<Self, TooLarge> {
        if mesh.hexes.len() > MAX_HEXES {
            return Err(TooLarge { hexes: mesh.hexes.len() });
        }
        // A folded hex can have a positive scaled Jacobian, and the page shows as inverted what has none.
        let mut quality = mesh.scaled_jacobians();
        mesh.inverted_hexes().into_iter().for_each(|hex| quality[hex] = quality[hex].min(0.0));
        let mut edges = singular_edges(mesh);
        edges.extend(labels.curves.iter().flat_map(|group| &group.members).map(|&edge| (edge, MARKED)));
        Ok(Self::new(mesh, &quality, &edges).with_groups(mesh, labels))
    }

    fn with_groups(mut self, mesh: &HexMesh, labels: &Labels) -> Self {
        let (mut volumes, mut faces) = (vec![0; mesh.hexes.len()], FxHashMap::default());
        for group in largest_first(&labels.volumes) {
            self.labels.push(group.title());
            group.members.iter().for_each(|&hex| volumes[hex as usize] = self.labels.len() as u32);
        }
        for group in largest_first(&labels.surfaces) {
            self.labels.push(group.title());
            faces.extend(group.members.iter().map(|face| (face.sorted(), self.labels.len() as u32)));
        }
        let first = first_patch_number(labels.surfaces.iter().map(|group| group.title())) as u32;
        let patches =
            mesh.boundary.iter().map(|&(quad, patch)| (Face::Quad(quad).sorted(), first.saturating_add(patch)));
        let on_sides = |values: &FxHashMap<Face, u32>| {
            let quads = mesh.hexes.iter().flat_map(|hex| Face::all_of(hex));
            let pairs = quads.zip(0..).filter_map(|(quad, side)| Some([side, *values.get(&quad.sorted())?]));
            pack(pairs.flatten().map(u32::to_le_bytes))
        };
        self.surfaces = on_sides(&faces);
        self.patches = on_sides(&patches.collect());
        self.volumes = pack(volumes.into_iter().map(u32::to_le_bytes));
        self
    }

    /// Shows the blocks of `complex` as they lie in the input, without quantizing them.
    pub fn of_complex(complex: &Complex) -> Self {
        let (mut mesh, shape) = (sample_blocks(complex), &complex.map.shape);
        let mut edges = Vec::new();
        for curve in shape.curves.iter().filter(|curve| curve.is_singular()) {
            let first = mesh.points.len() as u32;
            mesh.points.extend(curve.vertices.iter().map(|&vertex| shape.points[vertex as usize]));
            let valence = if curve.on_boundary { -(curve.valence as i32) } else { curve.valence as i32 };
            edges.extend((first + 1..mesh.points.len() as u32).map(|end| ([end - 1, end], valence)));
        }
        Self::new(&mesh, &[], &edges)
    }

    fn new(mesh: &HexMesh, quality: &[f64], edges: &[SingularEdge]) -> Self {
        let points = || mesh.points.iter().map(|&point| Vector3::from(point));
        let low = points().reduce(|a, b| a.inf(&b)).unwrap_or_default();
        let high = points().reduce(|a, b| a.sup(&b)).unwrap_or_default();
        // Single precision is enough only relative to the model's own place and size.
        let relative = |vertex: usize| {
            let point = (Vector3::from(mesh.points[vertex]) - low) / (high - low).max();
            <[f64; 3]>::from(point).map(|x| (x as f32).to_le_bytes())
        };
        Self {
            label: String::new(),
            figures: Vec::new(),
            points: pack((0..mesh.points.len()).flat_map(relative)),
            hexes: pack(mesh.hexes.as_flattened().iter().map(|vertex| vertex.to_le_bytes())),
            blocks: pack(mesh.blocks.iter().map(|block| block.to_le_bytes())),
            quality: pack(quality.iter().map(|&value| (value as f32).to_le_bytes())),
            arcs: pack(edges.iter().flat_map(|&(ends, _)| ends).map(u32::to_le_bytes)),
            valences: pack(edges.iter().map(|(_, valence)| valence.to_le_bytes())),
            labels: Vec::new(),
            patches: pack(std::iter::empty::<[u8; 4]>()),
            volumes: pack([].into_iter()),
            surfaces: pack([].into_iter()),
            warnings: Vec::new(),
            bounds: [low.into(), high.into()],
        }
    }

    /// Names the frame on the slider of a page that has several.
    #[must_use]
    pub fn with_label(self, label: impl ToString) -> Self {
        Self { label: label.to_string(), ..self }
    }

    /// Lists a warning, and marks the places that it speaks of.
    #[must_use]
    pub fn with_warning(mut self, message: impl ToString, places: &[[f64; 3]]) -> Self {
        self.warnings.push(Note { message: message.to_string(), places: places.to_vec() });
        self
    }

    /// Adds a line to the table of figures.
    #[must_use]
    pub fn with_figure(mut self, name: &str, value: impl ToString) -> Self {
        self.figures.push((name.to_owned(), value.to_string()));
        self
    }
}

/// Two vertices and a valence, which is negated on the boundary.
type SingularEdge = ([u32; 2], i32);

/// In place of a valence, for an edge with a label.
const MARKED: i32 = 0;

fn largest_first<T>(groups: &[Group<T>]) -> Vec<&Group<T>> {
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
    groups
}

fn singular_edges(mesh: &HexMesh) -> Vec<SingularEdge> {
    let edge = |a: u32, b: u32| [a.min(b), a.max(b)];
    let sides = |quad: [u32; 4]| [0, 1, 2, 3].map(|k| edge(quad[k], quad[(k + 1) % 4]));
    let mut on_boundary: Vec<_> = boundary_quads(&mesh.hexes).into_iter().flat_map(sides).collect();
    let mut edges: Vec<_> = mesh.hexes.iter().flat_map(|hex| HEX_EDGES.map(|[a, b]| edge(hex[a], hex[b]))).collect();
    on_boundary.sort_unstable();
    edges.par_sort_unstable();
    let with_valence = |uses: &[[u32; 2]]| {
        (uses[0], if on_boundary.binary_search(&uses[0]).is_ok() { -(uses.len() as i32) } else { uses.len() as i32 })
    };
    edges.chunk_by(|a, b| a == b).map(with_valence).filter(|&(_, valence)| valence != 4 && valence != -2).collect()
}

fn pack(words: impl Iterator<Item = [u8; 4]>) -> String {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(2));
    let bytes = encoder.write_all(Vec::from_iter(words).as_flattened()).and_then(|()| encoder.finish());
    BASE64_STANDARD.encode(bytes.expect("writing to memory cannot fail"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shapes::Solid;

    #[test]
    fn the_singular_edges_of_the_coarsest_ball_and_box() {
        let valences = |solid: Solid| Vec::from_iter(singular_edges(&solid.hexes(0)).into_iter().map(|edge| edge.1));
        assert_eq!(valences(Solid::Ball), [3; 12 + 8]);
        assert_eq!(valences(Solid::Box), [-1; 12]);
    }
}
