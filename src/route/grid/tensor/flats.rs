//! The parts of a warped surface that lie across one axis, each at about one level.

use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, Partition, Vector};

/// The triangles of a flat are at most this many cells from its commonest level.
pub(super) const REACH: f64 = 0.55;
/// That level is the middle of the fullest window of this many cells.
const WINDOW: f64 = 0.3;
/// Triangles whose normals have less than this along the axis, on average, are a ramp and no flat.
const LEAST_ALIGNED: f64 = 0.8;

/// A warped surface, in cells.
pub(super) struct WarpedSurface<'a> {
    pub points: Vec<Vector>,
    pub triangles: &'a [[u32; 3]],
    pub normals: &'a [Vector],
}

pub(super) struct Flat {
    pub triangles: Vec<usize>,
    pub faces_up: bool,
    pub level: f64,
    /// The mean distance from that level.
    pub spread: f64,
    pub area: f64,
    pub bounds: Bounds,
}

/// A triangle, as one axis sees it.
#[derive(Clone, Copy)]
struct Tile {
    triangle: usize,
    level: f64,
    area: f64,
    aligned: f64,
}

impl WarpedSurface<'_> {
    /// The flats across `axis`, the largest first.
    pub fn flats(&self, axis: usize) -> Vec<Flat> {
        let mut flats = Vec::new();
        for faces_up in [false, true] {
            let faces = |&it: &usize| self.normals[it].iamax() == axis && (self.normals[it][axis] > 0.0) == faces_up;
            let mut tiles: Vec<_> = (0..self.triangles.len()).filter(faces).map(|it| self.tile(it, axis)).collect();
            tiles.sort_by(|a, b| a.level.total_cmp(&b.level));
            let mut pending = self.connected(tiles);
            while let Some(tiles) = pending.pop() {
                let level = commonest_level(&tiles);
                let (near, far): (Vec<_>, _) = tiles.into_iter().partition(|tile| (tile.level - level).abs() <= REACH);
                flats.extend(self.flat(&near, faces_up));
                pending.extend(self.connected(far));
            }
        }
        flats.sort_by(|a, b| b.area.total_cmp(&a.area));
        flats
    }

    fn corners(&self, triangle: usize) -> [Vector; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex as usize])
    }

    fn tile(&self, triangle: usize, axis: usize) -> Tile {
        let [a, b, c] = self.corners(triangle);
        let area = (b - a).cross(&(c - a)).norm() / 2.0;
        Tile { triangle, level: (a + b + c)[axis] / 3.0, area, aligned: self.normals[triangle][axis].abs() }
    }

    /// The sets that hang together by vertices, each in the order given.
    fn connected(&self, tiles: Vec<Tile>) -> Vec<Vec<Tile>> {
        let (mut first_at, mut sets) = (FxHashMap::default(), Partition::new(tiles.len()));
        for (tile, number) in tiles.iter().zip(0..) {
            for vertex in self.triangles[tile.triangle] {
                sets.join(number, *first_at.entry(vertex).or_insert(number));
            }
        }
        let (classes, firsts) = sets.into_classes();
        let mut parts = vec![Vec::new(); firsts.len()];
        classes.into_iter().zip(tiles).for_each(|(class, tile)| parts[class as usize].push(tile));
        parts
    }

    fn flat(&self, tiles: &[Tile], faces_up: bool) -> Option<Flat> {
        let area: f64 = tiles.iter().map(|tile| tile.area).sum();
        let mean = |value: &dyn Fn(&Tile) -> f64| tiles.iter().map(|tile| tile.area * value(tile)).sum::<f64>() / area;
        let mut below = 0.0;
        let median = tiles.iter().find(|tile| {
            below += tile.area;
            below >= area / 2.0
        });
        let level = median?.level;
        (mean(&|tile| tile.aligned) > LEAST_ALIGNED).then(|| Flat {
            triangles: tiles.iter().map(|tile| tile.triangle).collect(),
            spread: mean(&|tile| (tile.level - level).abs()),
            bounds: Bounds::of(tiles.iter().flat_map(|tile| self.corners(tile.triangle))),
            faces_up,
            level,
            area,
        })
    }
}

/// `tiles` are sorted by level, and there is at least one.
fn commonest_level(tiles: &[Tile]) -> f64 {
    let (mut first, mut area, mut best) = (0, 0.0, (0.0, tiles[0].level));
    for tile in tiles {
        area += tile.area;
        while tile.level - tiles[first].level > WINDOW {
            area -= tiles[first].area;
            first += 1;
        }
        if area > best.0 {
            best = (area, tile.level.midpoint(tiles[first].level));
        }
    }
    best.1
}
