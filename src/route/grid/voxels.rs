//! The cells of a box of unit cubes, and which material each is in.

use crate::geometry::{Bounds, Point, Region, Vector};
use crate::shape::{MaterialId, Sides};

/// Where in a cell its material is sampled: near the centre, but on no line that a surface is likely to hold.
const SAMPLE: [f64; 3] = [0.500_137_1, 0.499_771_3, 0.500_317_9];

/// Cell `[x, y, z]` lies between that point and the next along each axis.
#[derive(Clone)]
pub(super) struct Voxels {
    pub size: Point,
    materials: Vec<Option<MaterialId>>,
}

impl Voxels {
    /// Counts how often closed surfaces wind round each cell, along a ray up each column.
    pub fn inside(size: Point, triangles: impl Iterator<Item = ([Vector; 3], Sides)>) -> Self {
        let mut crossings = Vec::new();
        for (corners @ [a, b, c], sides) in triangles {
            let Bounds { low, high } = Bounds::of(corners);
            let span = |axis: usize| {
                ((low[axis] - SAMPLE[axis]).ceil() as i64).max(0)
                    ..((high[axis] - SAMPLE[axis]).ceil() as i64).min(size[axis])
            };
            for (x, y) in span(0).flat_map(|x| span(1).map(move |y| (x, y))) {
                let ray = Vector::new(x as f64 + SAMPLE[0], y as f64 + SAMPLE[1], 0.0);
                let weights = Vector::from([[b, c], [c, a], [a, b]].map(|[p, q]| (p - ray).cross(&(q - ray)).z));
                if weights.min() > 0.0 || weights.max() < 0.0 {
                    let z = weights.dot(&Vector::new(a.z, b.z, c.z)) / weights.sum();
                    let (first, entered) = ((z - SAMPLE[2]).ceil() as i64, if weights.x > 0.0 { -1 } else { 1 });
                    crossings.push((sides.behind, [x, y], first, entered));
                    crossings.extend(sides.ahead.map(|ahead| (ahead, [x, y], first, -entered)));
                }
            }
        }
        crossings.sort_unstable();
        let mut voxels = Self { size, materials: vec![None; size.iter().product::<i64>() as usize] };
        for column in crossings.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let mut winding = 0;
            for pair in column.windows(2) {
                let (material, [x, y], first, entered) = pair[0];
                winding += entered;
                (first..pair[1].2).filter(|_| winding > 0).for_each(|z| voxels.set([x, y, z], Some(material)));
            }
        }
        voxels
    }

    fn index(&self, cell: Point) -> Option<usize> {
        let is_within = (0..3).all(|axis| (0..self.size[axis]).contains(&cell[axis]));
        is_within.then(|| (cell[0] + self.size[0] * (cell[1] + self.size[1] * cell[2])) as usize)
    }

    /// `None` outside the solid, and outside the box.
    pub fn get(&self, cell: Point) -> Option<MaterialId> {
        self.materials[self.index(cell)?]
    }

    /// Does nothing outside the box.
    pub fn set(&mut self, cell: Point, material: Option<MaterialId>) {
        if let Some(index) = self.index(cell) {
            self.materials[index] = material;
        }
    }

    /// The cells in the solid, with the first axis running fastest.
    pub fn filled(&self) -> impl Iterator<Item = (Point, MaterialId)> {
        let cells = Region { low: [-1; 3], high: self.size }.inner_points();
        cells.zip(&self.materials).filter_map(|(cell, &material)| Some((cell, material?)))
    }
}

pub(super) fn plus(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}
