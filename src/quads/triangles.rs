//! The last resort: a constrained Delaunay triangulation, with three quads in each triangle.

use rustc_hash::FxHashMap;
use spade::{AngleLimit, RefinementParameters, Triangulation};

use super::outline::{Outline, QuadMesh, RimEdge};
use super::plane::{Vector2, lifted};
use super::regions::{constrained, position, region_of_faces};
use crate::geometry::TriangleTree;

/// Sharp corners would have the refinement go on for ever.
const MOST_NEW_POINTS_PER_POINT: usize = 20;

/// `None` if a point is not finite.
pub(super) fn split_triangles(outline: &Outline) -> Option<QuadMesh> {
    let mut triangles = constrained(outline)?;
    let refinement = RefinementParameters::new()
        .with_angle_limit(AngleLimit::from_deg(25.0))
        .with_max_additional_vertices(MOST_NEW_POINTS_PER_POINT * outline.points.len());
    triangles.refine(refinement);

    let points: Vec<Vector2> = triangles.vertices().map(position).collect();
    let regions = region_of_faces(&triangles);
    let ends = (0..outline.segments.len() as u32).map(|segment| outline.ends(segment).map(lifted));
    let tree = TriangleTree::new(ends.map(|[from, to]| [from, to, to]));
    let mut rim = Vec::new();
    let mut is_filled = vec![false; regions.len()];
    for edge in triangles.directed_edges().filter(|edge| edge.is_constraint_edge()) {
        let ends = edge.vertices().map(|vertex| vertex.fix().index());
        let segment = tree.nearest(lifted((points[ends[0]] + points[ends[1]]) / 2.0))?.triangle;
        let [from, to] = outline.ends(segment);
        let is_along = (to - from).dot(&(points[ends[1]] - points[ends[0]])) > 0.0;
        let side = outline.segments[segment as usize].is_filled[usize::from(!is_along)];
        is_filled[regions[edge.face().index()] as usize] = side;
        rim.extend(is_along.then_some((ends, segment)));
    }

    // A vertex of the mesh is named by the two that it lies between, which may be the same.
    let mut mesh = QuadMesh::default();
    let mut named = FxHashMap::default();
    let mut between = |mesh: &mut QuadMesh, a: usize, b: usize| {
        *named.entry([a.min(b), a.max(b)]).or_insert_with(|| mesh.add_point((points[a] + points[b]) / 2.0))
    };
    for face in triangles.inner_faces().filter(|face| is_filled[regions[face.index()] as usize]) {
        let [a, b, c] = face.vertices().map(|vertex| vertex.fix().index());
        let centre = mesh.add_point((points[a] + points[b] + points[c]) / 3.0);
        for [at, next, previous] in [[a, b, c], [b, c, a], [c, a, b]] {
            let [at, next, previous] = [at, next, previous].map(|other| between(&mut mesh, at, other));
            mesh.quads.push([at, next, centre, previous]);
        }
    }
    for ([a, b], segment) in rim {
        let [from, middle, to] = [[a, a], [a, b], [b, b]].map(|[a, b]| between(&mut mesh, a, b));
        mesh.rim.extend([[from, middle], [middle, to]].map(|ends| RimEdge { ends, segment }));
    }
    Some(mesh)
}
