//! From the meshed faces of a part to one surface, oriented and welded.

use rustc_hash::FxHashMap;

use super::curved::Curved;
use super::faces::Faces;
use super::listing::Entity;
use crate::geometry::Vector;
use crate::mesh::{CadSurface, Edges, Fans, TriangleMesh, orient};

/// A closed solid.
pub struct Body {
    /// Its place among the solids that were meshed.
    pub solid: usize,
    pub volume: f64,
    /// Facing out, each with its face.
    pub triangles: Vec<(u32, Curved)>,
}

impl Body {
    /// The meshed solids that are closed and have two sides.
    pub fn all_of(faces: &Faces) -> Vec<Self> {
        let solids = faces.meshed.solids.iter().enumerate();
        let body = |(solid, entity): (usize, &Entity)| {
            Some(Self { solid, volume: entity.size, triangles: facing_out(faces, entity)? })
        };
        solids.filter(|(_, entity)| faces.is_closed(entity)).filter_map(body).collect()
    }
}

fn facing_out(faces: &Faces, solid: &Entity) -> Option<Vec<(u32, Curved)>> {
    let triangles: Vec<(u32, &Curved)> = faces.of_solid(solid).collect();
    let corners: Vec<[Vector; 3]> = triangles.iter().map(|(_, triangle)| triangle.corners()).collect();
    let edges = Edges::of(&Vec::from_iter(triangles.iter().map(|(_, triangle)| triangle.vertices)));
    let reversed = orient(&corners, &edges).ok()?.reversed;
    let turned = |((face, triangle), is_reversed): ((u32, &Curved), bool)| {
        (face, if is_reversed { triangle.reversed() } else { *triangle })
    };
    Some(triangles.into_iter().zip(reversed).map(turned).collect())
}

/// The outer triangles of all bodies, and then their interfaces, which there are only with `weld`.
///
/// Gmsh gives bodies the same vertex wherever they touch. Here the corners of triangles share one only if they are
/// joined through the inside of a body, or across an interface. So bodies that touch along a line or in a point part.
pub fn surface(bodies: &[Body], weld: bool) -> (TriangleMesh, CadSurface) {
    let all: Vec<(u32, u32, &Curved)> = (bodies.iter().zip(0..))
        .flat_map(|(body, number)| body.triangles.iter().map(move |(face, triangle)| (number, *face, triangle)))
        .collect();
    let triangles: Vec<[u32; 3]> = all.iter().map(|(.., triangle)| triangle.vertices).collect();
    let corners: Vec<[Vector; 3]> = all.iter().map(|(.., triangle)| triangle.corners()).collect();
    let mut fans = Fans::new(&triangles);
    let mut start = 0;
    for body in bodies {
        fans.join_inside(start..start + body.triangles.len(), &corners);
        start += body.triangles.len();
    }

    // A face's triangles come in the same order from both its bodies.
    let mut first_seen = FxHashMap::<u32, usize>::default();
    let mut ahead = vec![None; all.len()];
    let mut is_repeat = vec![false; all.len()];
    let mut start = 0;
    for run in all.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|_| weld) {
        let (body, face, _) = run[0];
        let first = *first_seen.entry(face).or_insert(start);
        for i in (0..run.len()).filter(|_| first != start) {
            fans.join_triangles(first + i, start + i);
            ahead[first + i] = Some(body);
            is_repeat[start + i] = true;
        }
        start += run.len();
    }

    let (parted, firsts) = fans.into_triangles();
    let points = firsts.iter().map(|&corner| corners.as_flattened()[corner as usize].into()).collect();
    let mut kept: Vec<usize> = (0..all.len()).filter(|&i| !is_repeat[i]).collect();
    kept.sort_by_key(|&i| ahead[i].is_some());
    let surface = CadSurface {
        faces: kept.iter().map(|&i| all[i].1).collect(),
        bodies: kept.iter().map(|&i| (all[i].0, ahead[i])).collect(),
        nodes: kept.iter().map(|&i| all[i].2.tamed().nodes.map(Into::into)).collect(),
        volumes: bodies.iter().map(|body| body.volume).collect(),
    };
    (TriangleMesh::new(points, kept.iter().map(|&i| parted[i]).collect()), surface)
}
