//! A descent in which vertices are not bound to their anchors, but tied to them by springs.
//!
//! A bound vertex cannot get past its neighbours or out of a narrow patch. A tied one can leave the surface for a
//! while, and if its spring has little strength, how far it stays away tells which anchors the hexes cannot bear.

use nalgebra::Matrix3;

use super::batch::{Batch, Hex};
use super::energy::{Distortion, Energy, Skew};
use super::frames::LANES;
use super::submesh::vectorized;
use crate::geometry::{Vector, minimize};
use crate::mesh::HEX_EDGES;

/// Pulls a vertex towards a plane, a line or a point.
pub(crate) struct Spring {
    pub vertex: usize,
    pub target: Vector,
    /// Projects onto the directions in which it pulls.
    pub across: Matrix3<f64>,
    /// The force for each unit of distance while that is small, and the greatest force.
    pub stiffness: f64,
    pub strength: f64,
}

/// What the hexes strive for.
#[derive(Clone, Copy)]
pub(crate) enum Aim {
    /// Their rest shapes, behind a barrier at inversion that is so soft.
    Shape { softness: f32 },
    /// Right angles, with a force that grows by e for each `1 / sharpness` that they are below `level`.
    Angles { level: f32, sharpness: f32 },
}

/// Some hexes, in units of a typical edge.
pub(crate) struct Loose {
    /// Those that move come first.
    pub points: Vec<Vector>,
    pub moving: usize,
    pub hexes: Vec<[u32; 8]>,
    /// The edge lengths that each hex should have.
    pub rests: Vec<[f32; 3]>,
    /// Whether the inside of each hex counts, beside its corners.
    pub were_folded: Vec<bool>,
}

impl Loose {
    pub fn edges(&self, hex: usize) -> [Vector; 12] {
        let points = self.hexes[hex].map(|vertex| self.points[vertex as usize]);
        HEX_EDGES.map(|[from, to]| points[to] - points[from])
    }

    pub fn descend(&mut self, aim: Aim, springs: &[Spring], steps: usize) {
        match aim {
            Aim::Shape { softness } => self.lower(Distortion { softness, volume: 0.2 }, springs, steps),
            Aim::Angles { level, sharpness } => {
                self.lower(Skew { level, sharpness, mean: 0.02, length: 0.003, limit: 0.0 }, springs, steps);
            }
        }
    }

    fn lower(&mut self, energy: impl Energy, springs: &[Spring], steps: usize) {
        let describe = |hex: usize| Hex {
            vertices: self.hexes[hex].map(|vertex| vertex.min(self.moving as u32)),
            edges: self.edges(hex),
            rest: self.rests[hex],
            holds: [1.0; 3],
            was_folded: self.were_folded[hex],
        };
        let firsts = (0..self.hexes.len()).step_by(LANES);
        let batch = |first: usize| Batch::new((first..self.hexes.len()).take(LANES).map(describe), 1.0);
        let batches: Vec<_> = firsts.map(batch).collect();
        let (mut shifts, mut pulls) = (vec![[0.0; 3]; self.moving + 1], vec![[0.0; 4]; self.moving + 1]);
        let mut of_hexes = |x: &[f64], gradient: &mut [f64], stiffness: &mut [f64]| {
            shifts.as_flattened_mut().iter_mut().zip(x).for_each(|(shift, &x)| *shift = x as f32);
            pulls.fill([0.0; 4]);
            let value = vectorized(
                #[inline(always)]
                || {
                    let mut value = 0.0;
                    for batch in &batches {
                        value += batch.evaluate(energy, &shifts, &mut pulls);
                    }
                    value
                },
            );
            gradient
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(&pulls)
                .for_each(|(sum, &[x, y, z, _])| *sum = [x, y, z].map(f64::from));
            stiffness.iter_mut().zip(&pulls).for_each(|(stiffness, pull)| *stiffness = f64::from(pull[3]) + 1e-6);
            value
        };

        let (mut x, mut stiffness) = (vec![0.0; 3 * self.moving], vec![0.0; self.moving]);
        of_hexes(&x, &mut x.clone(), &mut stiffness);
        let mut hessians: Vec<_> = stiffness.into_iter().map(Matrix3::from_diagonal_element).collect();
        springs.iter().for_each(|it| hessians[it.vertex] += it.across * it.at(self.points[it.vertex]).2);
        let compliances: Vec<_> = hessians.into_iter().map(|it| it.try_inverse().unwrap_or_default()).collect();
        let solve = |vector: &mut [f64]| {
            let pairs = vector.as_chunks_mut().0.iter_mut().zip(&compliances);
            pairs.for_each(|(part, compliance): (&mut [f64; 3], _)| *part = (compliance * Vector::from(*part)).into());
        };
        minimize(&mut x, steps, solve, |x, gradient| {
            let mut value = of_hexes(x, gradient, &mut []);
            for spring in springs {
                let (stored, force, _) =
                    spring.at(self.points[spring.vertex] + Vector::from(x.as_chunks().0[spring.vertex]));
                value += stored;
                (0..3).for_each(|axis| gradient[3 * spring.vertex + axis] += force[axis]);
            }
            value
        });
        self.points.iter_mut().zip(x.as_chunks().0).for_each(|(point, &shift)| *point += Vector::from(shift));
    }
}

impl Spring {
    /// Its energy, the gradient of that, and its force over its extension.
    fn at(&self, point: Vector) -> (f64, Vector, f64) {
        let extension = self.across * (point - self.target);
        let root = (1.0 + extension.norm_squared() * (self.stiffness / self.strength).powi(2)).sqrt();
        let stiffness = self.stiffness / root;
        (self.stiffness * extension.norm_squared() / (1.0 + root), extension * stiffness, stiffness)
    }
}
