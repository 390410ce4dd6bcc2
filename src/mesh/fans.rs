//! Parts a surface where it touches itself, by giving each fan of triangles round a vertex its own copy of that.

use std::f64::consts::TAU;
use std::ops::Range;

use super::edges::{Edges, HalfEdge};
use crate::geometry::{Partition, Vector};

/// The corners of triangles, in sets that are to share a vertex. At first each is alone.
pub(crate) struct Fans<'a> {
    triangles: &'a [[u32; 3]],
    corners: Partition,
}

impl<'a> Fans<'a> {
    pub fn new(triangles: &'a [[u32; 3]]) -> Self {
        Self { triangles, corners: Partition::new(3 * triangles.len()) }
    }

    /// Joins two triangles at each vertex that they have in common.
    pub fn join_triangles(&mut self, a: usize, b: usize) {
        for vertex in self.triangles[a] {
            self.join_at(vertex, a, b);
        }
    }

    fn join_at(&mut self, vertex: u32, a: usize, b: usize) {
        let corner = |triangle: usize| {
            let at = self.triangles[triangle].iter().position(|&corner| corner == vertex)?;
            Some((3 * triangle + at) as u32)
        };
        if let (Some(a), Some(b)) = (corner(a), corner(b)) {
            self.corners.join(a, b);
        }
    }

    /// Joins the triangles in `range`, which face out of a solid, along their edges. Of more than two round an edge,
    /// those are joined that have a wedge of the solid between them. `corners` are those of all triangles.
    pub fn join_inside(&mut self, range: Range<usize>, corners: &[[Vector; 3]]) {
        let triangles = &self.triangles[range.clone()];
        for halves in Edges::of(triangles).all() {
            for [a, b] in wedges(halves, triangles, &corners[range.clone()]) {
                for end in a.ends {
                    self.join_at(end, range.start + a.triangle as usize, range.start + b.triangle as usize);
                }
            }
        }
    }

    /// The triangles on their new vertices, and for each of those its first corner, as three times its triangle and more.
    pub fn into_triangles(self) -> (Vec<[u32; 3]>, Vec<u32>) {
        let (vertices, firsts) = self.corners.into_classes();
        (vertices.as_chunks().0.to_vec(), firsts)
    }
}

/// The halves of an edge, in pairs that have the solid between them. The two of a pair run opposite ways.
pub(crate) fn wedges(halves: &[HalfEdge], triangles: &[[u32; 3]], corners: &[[Vector; 3]]) -> Vec<[HalfEdge; 2]> {
    match *halves {
        [a, b] if a.is_forward != b.is_forward => return vec![[a, b]],
        [_] | [_, _] => return Vec::new(),
        _ => {}
    }
    // Each triangle leaves the edge in a direction, whose angle is measured about the edge from the first one's.
    let spoke = |half: &HalfEdge| {
        let (triangle, corners) = (triangles[half.triangle as usize], corners[half.triangle as usize]);
        let at = |is_it: &dyn Fn(&u32) -> bool| corners[triangle.iter().position(is_it).unwrap_or(0)];
        let [from, to] = half.ends.map(|end| at(&|&vertex| vertex == end));
        let axis = (to - from).normalize();
        let offset = at(&|vertex| !half.ends.contains(vertex)) - from;
        (axis, offset - axis * axis.dot(&offset))
    };
    let (axis, first) = spoke(&halves[0]);
    let angle = |half: &HalfEdge| {
        let direction = spoke(half).1;
        axis.dot(&first.cross(&direction)).atan2(first.dot(&direction)).rem_euclid(TAU)
    };
    // A triangle that runs forward faces towards higher angles, so the solid ends at it. Of two in one place it is first.
    let mut round = halves.to_vec();
    round.sort_by(|a, b| angle(a).total_cmp(&angle(b)).then(b.is_forward.cmp(&a.is_forward)));
    let mut pairs = Vec::new();
    let mut open = Vec::new();
    let mut early = Vec::new();
    for half in round {
        if !half.is_forward {
            open.push(half);
        } else if let Some(start) = open.pop() {
            pairs.push([start, half]);
        } else {
            early.push(half);
        }
    }
    pairs.extend(open.into_iter().rev().zip(early).map(|(start, end)| [start, end]));
    pairs
}
