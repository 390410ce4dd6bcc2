//! Measures a hex mesh against its solid: topology, hexes, and the distance to each patch and each sharp curve.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::outline::Outline;
use super::verdict::{Gap, Verdict};
use crate::check::{quality, topology};
use crate::geometry::{Partition, TriangleTree, Vector};
use crate::mesh::{HEX_EDGES, HexMesh, edges_of, enclosed_volume, sorted};

/// A vertex is on a sharp edge within this share of the diagonal.
const ON_EDGE: f64 = 1e-5;
/// Sharp edges count as at least this many diagonals, so that a few scraps on a smooth solid do not decide.
const FEW_EDGES: f64 = 2.0;

/// The Euler characteristic of each shell of a closed surface, sorted.
pub(super) fn shells<const N: usize>(vertex_count: usize, faces: &[[u32; N]]) -> Vec<i64> {
    let mut parts = Partition::new(vertex_count);
    faces.iter().flat_map(edges_of).for_each(|[a, b]| _ = parts.join(a, b));
    let (mut doubled, mut is_used) = (std::collections::BTreeMap::new(), vec![false; vertex_count]);
    for face in faces {
        let new = face.iter().filter(|&&vertex| !std::mem::replace(&mut is_used[vertex as usize], true)).count();
        *doubled.entry(parts.find(face[0])).or_insert(0) += 2 * new as i64 + 2 - N as i64;
    }
    let mut shells: Vec<_> = doubled.into_values().map(|doubled| doubled / 2).collect();
    shells.sort_unstable();
    shells
}

pub(super) struct Judge {
    pub shells: Vec<i64>,
    pub surface: TriangleTree,
    sharp: TriangleTree,
    /// Each with the length that it stands for, and its share of all sharp edges.
    sharp_samples: Vec<(Vector, [f64; 2])>,
}

impl Judge {
    pub fn new(outline: &Outline) -> Self {
        let corners = |triangle: &[u32; 3]| triangle.map(|vertex| outline.point(vertex));
        let outer = outline.shape.patches.iter().filter(|patch| patch.on_boundary).flat_map(|patch| &patch.triangles);
        let mut sharp_samples = Vec::new();
        for edge in &outline.sharp {
            let [a, b] = edge.ends.map(|vertex| outline.point(vertex));
            let count = (4.0 * (b - a).norm() / outline.spacing).ceil().max(1.0);
            let weight = [1.0, edge.weight].map(|factor| factor * (b - a).norm() / count);
            sharp_samples.extend((0..count as u32).map(|it| (a.lerp(&b, (f64::from(it) + 0.5) / count), weight)));
        }
        let total: f64 = sharp_samples.iter().map(|sample| sample.1[1]).sum();
        sharp_samples.iter_mut().for_each(|sample| sample.1[1] /= total.max(FEW_EDGES * outline.diagonal));
        Self {
            shells: shells(outline.shape.points.len(), &Vec::from_iter(outer.copied())),
            surface: TriangleTree::new(outline.triangles.iter().map(corners)),
            sharp: TriangleTree::new(outline.sharp.iter().map(|it| corners(&[it.ends[0], it.ends[1], it.ends[1]]))),
            sharp_samples,
        }
    }

    /// `outer` is the boundary of `mesh`. Without the quads that stand for the `inner` surfaces, those do not count.
    pub fn judge(&self, outline: &Outline, mesh: &HexMesh, outer: &[[u32; 4]], inner: Option<&[[u32; 4]]>) -> Verdict {
        let point = |vertex: u32| Vector::from(mesh.points[vertex as usize]);
        let quads = [outer, inner.unwrap_or_default()].concat();
        let edges = quads.iter().flat_map(edges_of).map(sorted);
        let mut seen = FxHashSet::default();
        let edges: Vec<_> = edges.filter(|&edge| seen.insert(edge)).collect();
        let centres = quads.iter().map(|quad| quad.map(point).iter().sum::<Vector>() / 4.0);
        let probes: Vec<_> = centres.chain(edges.iter().map(|&[a, b]| (point(a) + point(b)) / 2.0)).collect();
        let halves =
            TriangleTree::new(quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).map(|it| it.map(point)));
        let widest = |places: &[Vector], tree: &TriangleTree| {
            places.par_iter().map(|&place| gap(tree, place)).reduce(Gap::default, wider)
        };

        let mut is_on_edge = vec![None; mesh.points.len()];
        let mut is_on_edge = |vertex: u32| {
            let test = || self.sharp.within(point(vertex), ON_EDGE * outline.diagonal).next().is_some();
            *is_on_edge[vertex as usize].get_or_insert_with(test)
        };
        let following = edges.iter().filter(|edge| edge.iter().all(|&vertex| is_on_edge(vertex)));
        let following = TriangleTree::new(following.map(|&[a, b]| [a, b, b].map(point)));
        let lost = self.sharp_samples.par_iter().map(|&(place, share)| (gap(&following, place), share));
        let (sharp_lost, shares): (Vec<_>, Vec<_>) = lost.filter(|it| it.0.distance > outline.tolerance).unzip();

        let [lost_length, lost_share] =
            shares.iter().fold([0.0; 2], |sum, it: &[f64; 2]| [sum[0] + it[0], sum[1] + it[1]]);
        let samples = outline.samples[..1 + usize::from(inner.is_some())].concat();
        Verdict {
            hexes: mesh.hexes.len(),
            quality: quality(mesh),
            is_manifold: topology(mesh).is_ok(),
            has_topology: shells(mesh.points.len(), outer) == self.shells,
            volume_ratio: enclosed_volume(&mesh.points, outer.iter().copied()) / outline.volume,
            singular: singular_share(mesh, outer),
            gaps: [widest(&probes, &self.surface), widest(&samples, &halves)],
            tolerance: outline.tolerance,
            sharp_kept: 1.0 - lost_share,
            sharp_lost,
            lost_length,
        }
    }
}

fn singular_share(mesh: &HexMesh, boundary: &[[u32; 4]]) -> f64 {
    let outer: FxHashSet<_> = boundary.iter().flat_map(edges_of).map(sorted).collect();
    let mut edges: Vec<_> =
        mesh.hexes.iter().flat_map(|hex| HEX_EDGES.map(|ends| sorted(ends.map(|it| hex[it])))).collect();
    edges.par_sort_unstable();
    let rings = || edges.chunk_by(|a, b| a == b);
    rings().filter(|ring| ring.len() != 4 && !outer.contains(&ring[0])).count() as f64 / rings().count() as f64
}

fn wider(a: Gap, b: Gap) -> Gap {
    if b.distance > a.distance { b } else { a }
}

fn gap(tree: &TriangleTree, place: Vector) -> Gap {
    Gap { distance: tree.nearest(place).map_or(f64::INFINITY, |nearest| nearest.distance), place }
}
