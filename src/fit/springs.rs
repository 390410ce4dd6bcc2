//! A descent in which vertices are not bound to their anchors, but tied to them by springs.
//!
//! A bound vertex cannot get past its neighbours or out of a narrow patch. A tied one can leave the surface for a
//! while, and if its spring has little strength, how far it stays away tells which anchors the hexes cannot bear.

use nalgebra::{Matrix3, Vector3};

use super::batch::{Batch, Hex, Pull};
use super::energy::{Distortion, Energy, Skew};
use crate::geometry::lanes::{LANES, narrowed, vectorized, widened};
use crate::geometry::{Vector, add_scaled, minimize, multiply};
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
        // One folded hex makes its whole batch five times as slow, so those go together.
        let mut order = Vec::from_iter(0..self.hexes.len());
        order.sort_by_key(|&hex| self.were_folded[hex]);
        let batch = |hexes: &[usize]| Batch::new(hexes.iter().copied().map(describe), 1.0);
        let batches = Vec::from_iter(order.chunks(LANES).map(batch));
        // One more vertex, which never moves, serves all those that stay.
        let mut pulls = vec![[0.0; 4]; self.moving + 1];
        let of_hexes = |shifts: &[f32], pulls: &mut [Pull]| {
            pulls.fill([0.0; 4]);
            vectorized(
                #[inline(always)]
                || {
                    let mut value = 0.0;
                    for batch in &batches {
                        value += batch.evaluate(energy, shifts.as_chunks().0, pulls);
                    }
                    value
                },
            )
        };
        let mut shifts = vec![0.0; 3 * pulls.len()];
        of_hexes(&shifts, &mut pulls);
        let compliance = self.compliance(&pulls, springs);
        minimize(
            &mut shifts,
            steps,
            |vector| compliance.apply(vector),
            |shifts, gradient| {
                let mut value = of_hexes(shifts, &mut pulls);
                let gradient = gradient.as_chunks_mut::<3>().0;
                gradient.iter_mut().zip(&pulls[..self.moving]).for_each(|(sum, &[x, y, z, _])| *sum = [x, y, z]);
                for spring in springs {
                    let (stored, force, _) =
                        spring.at(self.points[spring.vertex] + widened(shifts.as_chunks().0[spring.vertex]));
                    value += stored;
                    add_scaled(&mut gradient[spring.vertex], &narrowed(force), 1.0);
                }
                value
            },
        );
        let moving = self.points[..self.moving].iter_mut();
        moving.zip(shifts.as_chunks().0).for_each(|(point, &shift)| *point += widened(shift));
    }

    /// The springs of a vertex follow each other.
    fn compliance(&self, pulls: &[Pull], springs: &[Spring]) -> Compliance {
        let stiffness = |vertex: usize| pulls[vertex][3] + 1e-6;
        let mut even = Vec::from_iter((0..pulls.len()).flat_map(|vertex| [stiffness(vertex).recip(); 3]));
        let of_vertex = |springs: &[Spring]| {
            let vertex = springs[0].vertex;
            let of_springs: Matrix3<f64> = springs.iter().map(|it| it.across * it.at(self.points[vertex]).2).sum();
            let hessian = of_springs + Matrix3::from_diagonal_element(f64::from(stiffness(vertex)));
            even.as_chunks_mut().0[vertex] = [1.0; 3];
            (vertex, hessian.try_inverse().unwrap_or_default().cast())
        };
        let tied = springs.chunk_by(|a, b| a.vertex == b.vertex).map(of_vertex).collect();
        Compliance { even, tied }
    }
}

/// The inverse of each vertex's own block of the Hessian.
struct Compliance {
    /// For each coordinate. It is 1 at the vertices that are `tied`.
    even: Vec<f32>,
    tied: Vec<(usize, Matrix3<f32>)>,
}

impl Compliance {
    fn apply(&self, vector: &mut [f32]) {
        multiply(vector, &self.even);
        for (vertex, compliance) in &self.tied {
            let part = &mut vector.as_chunks_mut::<3>().0[*vertex];
            *part = (compliance * Vector3::from(*part)).into();
        }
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
