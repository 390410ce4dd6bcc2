//! The regions that an outline divides the plane into, and the places where it crosses itself.

use spade::handles::{FixedVertexHandle, VertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::outline::{Outline, QuadMesh, Segment};
use super::plane::Vector2;
use crate::geometry::Partition;

pub(super) type Triangles = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// Its first vertices are the outline's points. `None` if two of those are the same, or one is not finite.
pub(super) fn constrained(outline: &Outline) -> Option<Triangles> {
    let mut triangles = Triangles::new();
    for (number, point) in outline.points.iter().enumerate() {
        let vertex = triangles.insert(spade::mitigate_underflow(Point2::new(point.x, point.y)));
        vertex.ok().filter(|vertex| vertex.index() == number)?;
    }
    for segment in &outline.segments {
        let [from, to] = segment.ends.map(|end| FixedVertexHandle::from_index(end as usize));
        triangles.add_constraint_and_split(from, to, |point| point);
    }
    Some(triangles)
}

pub(super) fn position<A, B, C>(vertex: VertexHandle<Point2<f64>, A, B, C>) -> Vector2 {
    Vector2::new(vertex.position().x, vertex.position().y)
}

/// The region of each face. The unbounded one is the first.
pub(super) fn region_of_faces(triangles: &Triangles) -> Vec<u32> {
    let mut regions = Partition::new(triangles.num_all_faces());
    for edge in triangles.directed_edges().filter(|edge| !edge.is_constraint_edge()) {
        regions.join(edge.face().index() as u32, edge.rev().face().index() as u32);
    }
    regions.into_classes().0
}

pub(crate) struct Regions {
    /// The region on the left and on the right of each segment.
    pub beside: Vec<[u32; 2]>,
    /// A point well inside each region but the unbounded one.
    pub probes: Vec<Option<Vector2>>,
}

/// The same outline with a point wherever segments cross, and its regions. None of them is filled.
pub(crate) fn crossed(outline: &Outline) -> Option<(Outline, Regions)> {
    let triangles = constrained(outline)?;
    let regions = region_of_faces(&triangles);
    let mut segments = Vec::new();
    let mut beside = Vec::new();
    for edge in triangles.undirected_edges().filter(|edge| edge.is_constraint_edge()).map(|it| it.as_directed()) {
        segments.push(Segment { ends: edge.vertices().map(|end| end.index() as u32), is_filled: [false; 2] });
        beside.push([edge, edge.rev()].map(|side| regions[side.face().index()]));
    }
    let mut faces: Vec<_> = triangles.inner_faces().collect();
    faces.sort_by(|a, b| a.area().total_cmp(&b.area()));
    let mut probes = vec![None; 1 + *regions.iter().max()? as usize];
    for face in faces {
        probes[regions[face.index()] as usize] = Some(Vector2::new(face.center().x, face.center().y));
    }
    probes[0] = None;
    let points = triangles.vertices().map(position).collect();
    Some((Outline { points, segments, ..outline.clone() }, Regions { beside, probes }))
}

impl QuadMesh {
    /// Spreads what lies on the left and on the right of each segment over the quads, as far as the next curve.
    pub fn spread<T: Copy>(&self, beside: &[[T; 2]]) -> Option<Vec<T>> {
        let edges = self.angles().zip(0..).map(|([from, to, _], angle)| ([from, to], angle / 4));
        let mut quad_at: rustc_hash::FxHashMap<[u32; 2], u32> = edges.collect();
        let mut values = vec![None; self.quads.len()];
        let mut seeds = Vec::new();
        for edge in &self.rim {
            let [from, to] = edge.ends;
            for (side, value) in [[from, to], [to, from]].iter().zip(beside[edge.segment as usize]) {
                seeds.extend(quad_at.remove(side).map(|quad| (quad, value)));
            }
        }
        while let Some((quad, value)) = seeds.pop() {
            if values[quad as usize].replace(value).is_none() {
                let edges = crate::mesh::edges_of(&self.quads[quad as usize]);
                seeds.extend(edges.iter().filter_map(|&[from, to]| Some((*quad_at.get(&[to, from])?, value))));
            }
        }
        values.into_iter().collect()
    }
}
