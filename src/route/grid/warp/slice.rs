//! Cuts a surface along the planes of a lattice, so that a warp can bend its long triangles.

use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, Vector};
use crate::mesh::{edges_of, sorted};
use crate::route::grid::outline::Outline;
use crate::route::grid::zones::Border;

/// A surface with no edge longer than this many cubes is left as it is.
const SHORT: f64 = 1.0;

/// The surfaces of an outline in small triangles. The outline's vertices keep their numbers.
pub(in crate::route::grid) struct Sliced {
    pub points: Vec<Vector>,
    pub triangles: Vec<[u32; 3]>,
    /// The outline's triangle that each is part of.
    pub parents: Vec<u32>,
    pub borders: Vec<Border>,
}

impl Sliced {
    /// `points` are the outline's, where the lattice's planes are at whole numbers.
    pub fn new(outline: &Outline, points: Vec<Vector>) -> Self {
        let is_long = |[a, b]: [u32; 2]| (points[a as usize] - points[b as usize]).norm() > SHORT;
        let must_cut = outline.triangles.iter().flat_map(edges_of).any(is_long);
        let mut slicer = Slicer { points, cuts: FxHashMap::default() };
        let (mut triangles, mut parents) = (Vec::new(), Vec::new());
        for (triangle, parent) in outline.triangles.iter().zip(0..) {
            let mut pieces = vec![triangle.to_vec()];
            for axis in (0..3).filter(|_| must_cut) {
                pieces = pieces.into_iter().flat_map(|polygon| slicer.slice(polygon, axis)).collect();
            }
            triangles.extend(pieces.iter().flat_map(|piece| piece[1..].windows(2).map(|it| [piece[0], it[0], it[1]])));
            parents.resize(triangles.len(), parent);
        }
        let (mut borders, mut rest) = (Vec::new(), outline.borders.clone());
        while let Some(border @ Border { ends: [a, b], .. }) = rest.pop() {
            match slicer.cuts.get(&sorted([a, b])) {
                Some(&cut) => rest.extend([[a, cut], [cut, b]].map(|ends| Border { ends, ..border })),
                None => borders.push(border),
            }
        }
        Self { points: slicer.points, triangles, parents, borders }
    }

    pub fn corners(&self, triangle: usize) -> [Vector; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex as usize])
    }
}

struct Slicer {
    points: Vec<Vector>,
    /// The first vertex that was put on each edge. Both its polygons meet the planes in the same order.
    cuts: FxHashMap<[u32; 2], u32>,
}

impl Slicer {
    /// The pieces of a convex polygon between the planes across `axis`.
    fn slice(&mut self, mut polygon: Vec<u32>, axis: usize) -> Vec<Vec<u32>> {
        let Bounds { low, high } = Bounds::of(polygon.iter().map(|&vertex| self.points[vertex as usize]));
        let mut pieces = Vec::new();
        for plane in low[axis].floor() as i64 + 1..high[axis].ceil() as i64 {
            let (mut below, mut above) = (Vec::new(), Vec::new());
            for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let [from, to] = [a, b].map(|vertex| self.points[vertex as usize][axis] - plane as f64);
                below.extend((from <= 0.0).then_some(a));
                above.extend((from >= 0.0).then_some(a));
                if from * to < 0.0 {
                    let cut = *self.cuts.entry(sorted([a, b])).or_insert_with(|| {
                        let mut point = self.points[a as usize].lerp(&self.points[b as usize], from / (from - to));
                        point[axis] = plane as f64;
                        self.points.push(point);
                        self.points.len() as u32 - 1
                    });
                    below.push(cut);
                    above.push(cut);
                }
            }
            pieces.push(below);
            polygon = above;
        }
        pieces.push(polygon);
        pieces
    }
}
