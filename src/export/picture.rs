//! Walls and arcs on the real geometry, block by block.

use std::array::from_fn;

use nalgebra::Vector3;
use rayon::prelude::*;

use crate::complex::{Complex, Entity};
use crate::extract::InverseMap;
use crate::format::Picture;
use crate::geometry::{Region, other_axes};
use crate::trace::BlockId;

/// Walls are sampled about as finely as a mesh with this many hexes would.
const RESOLUTION: f64 = 100_000.0;
/// The most samples along one wall or arc.
const MOST_SAMPLES: f64 = 256.0;
const LABELS: [&str; 5] = ["block", "wall", "arc", "boundary", "singular"];

type Labels = [i32; LABELS.len()];

/// The picture of one block.
#[derive(Default)]
struct Part {
    points: Vec<Vector3<f64>>,
    polygons: Vec<(Vec<u32>, Labels)>,
    lines: Vec<(Vec<u32>, Labels)>,
}

impl Complex<'_> {
    /// Each block's walls as quads that face out, and its arcs as lines, in space.
    ///
    /// The labels are `block`, `wall` (−1 on an arc), `arc` (−1 on a wall), `boundary` (1 on a wall
    /// that faces the outside) and `singular` (1 on a singular arc). Each block is moved away from
    /// the centre by `explode` times its own distance from it.
    pub fn picture(&self, explode: f64) -> Picture {
        let inverse = InverseMap::new(self);
        let spacing = (self.volume() / RESOLUTION).cbrt() / self.map.unit;
        let blocks: Vec<BlockId> = self.structure.blocks.ids().collect();
        let parts: Vec<Part> = blocks.par_iter().map(|&block| self.part(&inverse, block, spacing)).collect();
        let centre = mean(parts.iter().flat_map(|part| &part.points));

        let (mut picture, mut of_polygons, mut of_lines) = (Picture::default(), Vec::new(), Vec::new());
        for part in parts {
            let (first, shift) = (picture.points.len() as u32, explode * (mean(part.points.iter()) - centre));
            picture.points.extend(part.points.iter().map(|point| <[f64; 3]>::from(point + shift)));
            let renumbered = |(cell, labels): (Vec<u32>, Labels)| (cell.iter().map(|it| first + it).collect(), labels);
            for (cells, labels, new) in [
                (&mut picture.polygons, &mut of_polygons, part.polygons),
                (&mut picture.lines, &mut of_lines, part.lines),
            ] {
                for (cell, label) in new.into_iter().map(renumbered) {
                    cells.push(cell);
                    labels.push(label);
                }
            }
        }
        let column = |number: usize| of_polygons.iter().chain(&of_lines).map(|labels| labels[number]).collect();
        picture.labels = LABELS.into_iter().zip((0..).map(column)).collect();
        picture
    }

    fn part(&self, inverse: &InverseMap, block: BlockId, spacing: f64) -> Part {
        let (cuboid, number, mut part) = (&self.structure.blocks[block], block.index() as i32, Part::default());
        for cell in cuboid.cells.iter() {
            let counts = cell.region.size().map(|extent| (extent as f64 / spacing).ceil().min(MOST_SAMPLES) as u32);
            let first = part.points.len() as u32;
            let vertex = |[x, y, z]: [u32; 3]| first + x + (counts[0] + 1) * (y + (counts[1] + 1) * z);
            match (cell.entity, cell.region.normal()) {
                (Entity::Arc(arc), _) => {
                    let labels = [number, -1, arc.index() as i32, 0, self.structure.arcs[arc].is_singular.into()];
                    part.lines.push(((first..=vertex(counts)).collect(), labels));
                }
                (Entity::Wall(wall), Some(axis)) => {
                    let labels =
                        [number, wall.index() as i32, -1, self.structure.walls[wall].blocks.1.is_none().into(), 0];
                    let [u, v] = other_axes(axis);
                    let faces_up = (cell.region.low[axis] > cuboid.region().low[axis]) != self.map.mirrored;
                    let turn =
                        if faces_up { [(0, 0), (1, 0), (1, 1), (0, 1)] } else { [(0, 0), (0, 1), (1, 1), (1, 0)] };
                    for (i, j) in (0..counts[u]).flat_map(|i| (0..counts[v]).map(move |j| (i, j))) {
                        let corner = |(di, dj)| {
                            let mut step = [0; 3];
                            (step[u], step[v]) = (i + di, j + dj);
                            step
                        };
                        part.polygons.push((turn.map(corner).map(vertex).to_vec(), labels));
                    }
                }
                _ => continue,
            }
            part.points.extend(samples(cell.region, counts).map(|point| Vector3::from(inverse.position(block, point))));
        }
        part
    }
}

/// The points of an even grid with `counts` steps over `region`, the first axis running fastest.
fn samples(region: Region, counts: [u32; 3]) -> impl Iterator<Item = [f64; 3]> {
    let grid = Region { low: [0; 3], high: counts.map(i64::from) }.grown(1);
    grid.inner_points().map(move |step| {
        from_fn(|a| region.low[a] as f64 + region.size()[a] as f64 * step[a] as f64 / f64::from(counts[a].max(1)))
    })
}

fn mean<'a>(points: impl Iterator<Item = &'a Vector3<f64>> + Clone) -> Vector3<f64> {
    points.clone().sum::<Vector3<f64>>() / points.count() as f64
}
