//! Whether faces that were copies of each other still are.

use nalgebra::{Matrix3, Matrix3x4};

use crate::anchored::AnchoredMesh;
use crate::format::Periodic;
use crate::geometry::{Bounds, BoxTree, Vector};
use crate::shape::Shape;
use crate::warning::{MOST_PLACES, Topic, Warning};

/// Two points match if they are within this share of the diagonal.
const TOLERANCE: f64 = 1e-7;

/// What became of the periodic surfaces of `shape` in `mesh`.
pub(crate) fn check_periodic(transforms: &[Matrix3x4<f64>], shape: &Shape, mesh: &AnchoredMesh) -> Option<Warning> {
    if transforms.is_empty() {
        return None;
    }
    let margin = TOLERANCE * shape.diagonal;
    let patches = || shape.patches.iter().take_while(|patch| patch.on_boundary());
    let outer = || mesh.quads.iter().filter(|&&(_, patch)| shape.patches[patch].on_boundary());
    let before = BoundaryPoints::new(&shape.points, patches().flat_map(|patch| patch.triangles.as_flattened()), margin);
    let after = BoundaryPoints::new(&mesh.mesh.points, outer().flat_map(|(quad, _)| quad), margin);

    let (mut lost, mut strays) = (0, Vec::new());
    for transform in transforms {
        let is_original = |vertices: &[u32]| vertices.iter().all(|&vertex| before.has_image(vertex, transform));
        let originals = Vec::from_iter(patches().map(|patch| is_original(patch.triangles.as_flattened())));
        let quads = outer().filter(|&&(_, patch)| originals[patch.index()]);
        let known = strays.len();
        strays.extend(quads.flat_map(|&(quad, _)| quad).filter(|&vertex| !after.has_image(vertex, transform)));
        lost += usize::from(strays.len() > known || !originals.contains(&true));
    }
    strays.sort_unstable();
    strays.dedup();
    let message = match (lost, transforms.len()) {
        (0, _) => "the faces of the $Periodic section still match, but the section is not written".to_owned(),
        (lost, all) => format!(
            "{lost} of the {all} pairs of faces in the $Periodic section no longer match, and the section is not \
             written; on a hex mesh, --fix-boundary and a whole --scale keep them matching"
        ),
    };
    let places = strays.iter().step_by(strays.len().div_ceil(MOST_PLACES).max(1)).map(|&it| mesh.point(it));
    Some(Warning::loss(Topic::Label, message).at(places))
}

/// The map from the original to the copy for each pair of surfaces. Where the file gives none, it is the rigid
/// motion that fits the pairs of points best.
pub(crate) fn transforms(links: &[Periodic], points: &[[f64; 3]]) -> Vec<Matrix3x4<f64>> {
    let transform = |link: &Periodic| {
        if let Some(rows) = link.transform {
            return Matrix3x4::from_fn(|row, column| rows[row][column]);
        }
        let pairs = || link.pairs.iter().map(|pair| pair.map(|vertex| Vector::from(points[vertex as usize])));
        let [to, from] = [0, 1].map(|at| pairs().map(|it| it[at]).sum::<Vector>() / link.pairs.len().max(1) as f64);
        let spread: Matrix3<f64> = pairs().map(|[copy, original]| (copy - to) * (original - from).transpose()).sum();
        let turn = nalgebra::Rotation3::from_matrix_eps(&spread, 1e-15, 1000, nalgebra::Rotation3::identity());
        let mut transform = turn.matrix().insert_column(3, 0.0);
        transform.set_column(3, &(to - turn * from));
        transform
    };
    links.iter().filter(|link| link.dimension == 2).map(transform).collect()
}

/// The vertices of a boundary.
struct BoundaryPoints<'a> {
    points: &'a [[f64; 3]],
    vertices: Vec<u32>,
    tree: BoxTree,
    margin: f64,
}

impl<'a> BoundaryPoints<'a> {
    fn new<'v>(points: &'a [[f64; 3]], vertices: impl Iterator<Item = &'v u32>, margin: f64) -> Self {
        let mut vertices = Vec::from_iter(vertices.copied());
        vertices.sort_unstable();
        vertices.dedup();
        let tree = BoxTree::new(vertices.iter().map(|&vertex| Bounds::of([points[vertex as usize]])));
        Self { points, vertices, tree, margin }
    }

    fn has_image(&self, vertex: u32, transform: &Matrix3x4<f64>) -> bool {
        let point = |vertex: u32| Vector::from(self.points[vertex as usize]);
        let image = transform * point(vertex).push(1.0);
        let mut near = self.tree.overlapping(Bounds::of([image]).grown(self.margin));
        near.any(|item| (point(self.vertices[item as usize]) - image).norm() <= self.margin)
    }
}
