//! Coarse conforming blocks, and the ways to make them.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use crate::geometry::Vector;
use crate::mesh::{HEX_CORNERS, HEX_EDGES, boundary_quads};

/// A box, as its range along each axis.
pub(super) type Extent = [[i32; 2]; 3];

#[derive(Default)]
pub(super) struct Blocking {
    pub points: Vec<Vector>,
    pub blocks: Vec<[u32; 8]>,
}

/// Layers of blocks: the edges that are linked by being parallel in some block.
pub(super) struct Sheets {
    /// The sheet that each axis of each block crosses.
    pub of_block: Vec<[usize; 3]>,
    /// The mean length of each sheet's edges.
    pub widths: Vec<f64>,
}

impl Blocking {
    /// Blocks by their corners, which are joined where they coincide.
    fn welded(blocks: impl Iterator<Item = [Vector; 8]>) -> Self {
        let mut points = Vec::<Vector>::new();
        let mut number = |corner: Vector| {
            points.iter().position(|point| (point - corner).norm() < 1e-9).unwrap_or_else(|| {
                points.push(corner);
                points.len() - 1
            }) as u32
        };
        let blocks = blocks.map(|corners| corners.map(&mut number)).collect();
        Self { points, blocks }
    }

    /// The union of `solids` without `holes`, cut by the planes of all their sides.
    pub fn polycube(solids: &[Extent], holes: &[Extent]) -> Self {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let mut planes: Vec<_> = solids.iter().chain(holes).flat_map(|extent| extent[axis]).collect();
            planes.sort_unstable();
            planes.dedup();
            Vec::from_iter(planes.windows(2).map(|pair| [pair[0], pair[1]]))
        });
        let is_in = |cell: &Extent, boxes: &[Extent]| {
            boxes.iter().any(|outer| outer.iter().zip(cell).all(|(a, b)| a[0] <= b[0] && b[1] <= a[1]))
        };
        let (ys, zs) = (&ys, &zs);
        let cells = xs.iter().flat_map(|&x| ys.iter().flat_map(move |&y| zs.iter().map(move |&z| [x, y, z])));
        Self::welded(
            cells.filter(|cell| is_in(cell, solids) && !is_in(cell, holes)).map(|cell| {
                HEX_CORNERS.map(|corner| Vector::from_fn(|axis, _| cell[axis][corner[axis] as usize].into()))
            }),
        )
    }

    /// Sweeps the quads of `section` round the z axis, while they turn by `twist`. That must map them onto
    /// themselves. The blocks' first axis runs along the ring.
    pub fn ring(radius: f64, section: &[[[f64; 2]; 4]], twist: f64) -> Self {
        const SEGMENTS: i64 = 24;
        let place = move |step: i64, [x, y]: [f64; 2]| {
            let share = step as f64 / SEGMENTS as f64;
            let ((sin, cos), angle) = ((share * twist).sin_cos(), -share * TAU);
            let distance = radius + cos * x - sin * y;
            Vector::new(distance * angle.cos(), distance * angle.sin(), sin * x + cos * y)
        };
        Self::welded((0..SEGMENTS).flat_map(|step| {
            let block = move |quad: &[[f64; 2]; 4]| {
                HEX_CORNERS.map(|[u, v, w]| place(step + u, quad[[[0, 3], [1, 2]][v as usize][w as usize]]))
            };
            section.iter().map(block)
        }))
    }

    /// Wraps a polycube in one more layer. That puts an arc of valence 3 under each convex edge, and one
    /// of valence 5 under each concave edge.
    pub fn padded(mut self, thickness: f64) -> Self {
        let quads = boundary_quads(&self.blocks);
        let mut normals = BTreeMap::<u32, Vector>::new();
        for quad in &quads {
            let [a, b, c, _] = quad.map(|corner| self.points[corner as usize]);
            for &corner in quad {
                *normals.entry(corner).or_default() += (b - a).cross(&(c - a)).normalize();
            }
        }
        let mut outer = BTreeMap::new();
        for (corner, normal) in normals {
            outer.insert(corner, self.points.len() as u32);
            self.points.push(self.points[corner as usize] + thickness * normal.map(|x| x.clamp(-1.0, 1.0)));
        }
        let pad = |quad: &[u32; 4]| std::array::from_fn(|k| if k < 4 { quad[k] } else { outer[&quad[k - 4]] });
        self.blocks.extend(quads.iter().map(pad));
        self
    }

    pub fn sheets(&self) -> Sheets {
        let edges = |block: usize, axis: usize| {
            HEX_EDGES[4 * axis..][..4].iter().map(move |ends| {
                let [a, b] = ends.map(|corner| self.blocks[block][corner] as usize);
                [a.min(b), a.max(b)]
            })
        };
        let slots = || (0..self.blocks.len()).flat_map(|block| (0..3).map(move |axis| (block, axis)));
        let mut unvisited = FxHashMap::<_, Vec<_>>::default();
        for (block, axis) in slots() {
            edges(block, axis).for_each(|edge| unvisited.entry(edge).or_default().push((block, axis)));
        }
        let mut sheets = Sheets { of_block: vec![[0; 3]; self.blocks.len()], widths: Vec::new() };
        for (block, axis) in slots() {
            let (mut stack, mut lengths) = (Vec::from_iter(edges(block, axis)), Vec::new());
            while let Some(edge) = stack.pop() {
                for (block, axis) in unvisited.remove(&edge).unwrap_or_default() {
                    sheets.of_block[block][axis] = sheets.widths.len();
                    lengths.push((self.points[edge[0]] - self.points[edge[1]]).norm());
                    stack.extend(edges(block, axis));
                }
            }
            if !lengths.is_empty() {
                sheets.widths.push(lengths.iter().sum::<f64>() / lengths.len() as f64);
            }
        }
        sheets
    }
}
