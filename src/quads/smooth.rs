//! Squares the angles of a quad mesh, and keeps its grading.
//!
//! Each angle costs more the smaller its sine is, so steeply that the worst ones lead. Each edge is a spring in the
//! logarithm of its first length, which lets thin quads stay thin. Bundles of those move as one, which takes a local
//! method very long, so the steps are Gauss–Newton's. Vertices on the outline slide along it.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::{Llt, SymbolicLlt};
use faer::sparse::{SparseColMat, Triplet};
use faer::{MatMut, Side};

use super::outline::QuadMesh;
use super::plane::Vector2;
use super::rails::Rails;

/// An angle of 55 degrees costs about three times as much as a right one.
pub(super) const STEEPNESS: f64 = 6.0;
/// Halving an edge costs about as much as an angle of 75 degrees.
const STIFFNESS: f64 = 0.25;
/// Sizes matter most at the outline, where stresses peak.
const RIM_STIFFNESS: f64 = 4.0 * STIFFNESS;
const MOST_STEPS: usize = 25;
/// A step that saves a smaller share of the cost is the last.
const PROGRESS: f64 = 0.02;

#[derive(Clone, Copy)]
enum Freedom {
    Pinned,
    /// Along the rail of this segment.
    Slides(u32),
    Free,
}

/// A corner of a quad, and the spring on its first edge.
struct Angle {
    vertices: [u32; 3],
    rest: f64,
    stiffness: f64,
}

impl Angle {
    /// Its two edges, its sine, and the strain of the spring.
    fn measure(&self, points: &[Vector2]) -> ([Vector2; 2], f64, f64) {
        let [at, next, previous] = self.vertices.map(|vertex| points[vertex as usize]);
        let [u, v] = [next - at, previous - at];
        ([u, v], u.perp(&v) / (u.norm() * v.norm()), (u.norm() / self.rest).ln())
    }

    fn cost(&self, points: &[Vector2]) -> f64 {
        let (_, sine, strain) = self.measure(points);
        (STEEPNESS * (1.0 - sine)).exp_m1() + self.stiffness * strain * strain
    }
}

pub(super) fn smooth(mesh: &mut QuadMesh, rails: &Rails, pinned: impl Iterator<Item = u32>) {
    let mut freedoms = vec![Freedom::Free; mesh.points.len()];
    for edge in &mesh.rim {
        edge.ends.iter().for_each(|&end| freedoms[end as usize] = Freedom::Slides(edge.segment));
    }
    pinned.for_each(|vertex| freedoms[vertex as usize] = Freedom::Pinned);
    let angle = |vertices: [u32; 3]| {
        let [from, to, _] = vertices.map(|vertex| vertex as usize);
        let is_inside = matches!([freedoms[from], freedoms[to]], [Freedom::Free, Freedom::Free]);
        let stiffness = if is_inside { STIFFNESS } else { RIM_STIFFNESS };
        Angle { vertices, rest: (mesh.points[to] - mesh.points[from]).norm(), stiffness }
    };
    let angles: Vec<_> = mesh.angles().map(angle).collect();

    let cost = |points: &[Vector2]| angles.iter().map(|angle| angle.cost(points)).sum::<f64>();
    let mut least = cost(&mesh.points);
    let mut pattern = None;
    for _ in 0..MOST_STEPS {
        let axes = |(freedom, &point): (&Freedom, &Vector2)| match *freedom {
            Freedom::Pinned => [Vector2::zeros(); 2],
            Freedom::Slides(segment) => [rails.nearest(segment, point).1, Vector2::zeros()],
            Freedom::Free => [Vector2::x(), Vector2::y()],
        };
        let axes: Vec<_> = freedoms.iter().zip(&mesh.points).map(axes).collect();
        let Some(step) = newton_step(&mesh.points, &angles, &axes, &mut pattern) else { break };
        let moved = |share: f64| {
            let place = |((point, step), freedom): ((&Vector2, &Vector2), &Freedom)| match *freedom {
                Freedom::Pinned => *point,
                Freedom::Slides(segment) => rails.nearest(segment, point + step * share).0,
                Freedom::Free => point + step * share,
            };
            let points: Vec<_> = mesh.points.iter().zip(&step).zip(&freedoms).map(place).collect();
            (cost(&points), points)
        };
        let mut trials = (0..8).map(|halvings| moved(0.5f64.powi(halvings)));
        let Some((lower, points)) = trials.find(|trial| trial.0 < least) else { break };
        mesh.points = points;
        if lower > (1.0 - PROGRESS) * std::mem::replace(&mut least, lower) {
            break;
        }
    }
}

/// Each vertex moves along its two `axes`, which may be zero. `pattern` is kept from one step to the next.
fn newton_step(
    points: &[Vector2],
    angles: &[Angle],
    axes: &[[Vector2; 2]],
    pattern: &mut Option<SymbolicLlt<u32>>,
) -> Option<Vec<Vector2>> {
    let count = 2 * points.len();
    let mut downhill = vec![0.0; count];
    let unused = |row: u32| f64::from(axes.as_flattened()[row as usize] == Vector2::zeros());
    let mut hessian: Vec<_> = (0..count as u32).map(|row| Triplet::new(row, row, unused(row))).collect();
    for angle in angles {
        let ([u, v], sine, strain) = angle.measure(points);
        let cosine = u.dot(&v) / (u.norm() * v.norm());
        let weight = STEEPNESS * (STEEPNESS * (1.0 - sine)).exp();
        let [by_u, by_v] = [Vector2::new(u.y, -u.x) / u.norm_squared(), Vector2::new(-v.y, v.x) / v.norm_squared()];
        let opens = [-by_u - by_v, by_u, by_v];
        let stretches = [-u, u, Vector2::zeros()].map(|it| it / u.norm_squared());
        let unknowns: [_; 6] = std::array::from_fn(|k| {
            let row = 2 * angle.vertices[k / 2] + k as u32 % 2;
            let axis = axes.as_flattened()[row as usize];
            (row, axis.dot(&opens[k / 2]), axis.dot(&stretches[k / 2]))
        });
        // The cost grows faster than a square, so a poor angle is stiffer.
        let stiffness = weight * (1.0 + 2.0 * cosine * cosine);
        for (row, opens, stretches) in unknowns {
            downhill[row as usize] += weight * cosine * opens - 2.0 * angle.stiffness * strain * stretches;
            for other in unknowns.iter().filter(|other| other.0 <= row) {
                let entry = stiffness * opens * other.1 + 2.0 * angle.stiffness * stretches * other.2;
                hessian.push(Triplet::new(row, other.0, entry));
            }
        }
    }
    let hessian = SparseColMat::try_new_from_triplets(count, count, &hessian).ok()?;
    if pattern.is_none() {
        *pattern = SymbolicLlt::try_new(hessian.symbolic(), Side::Lower).ok();
    }
    let factor = Llt::try_new_with_symbolic(pattern.clone()?, hessian.as_ref(), Side::Lower).ok()?;
    factor.solve_in_place(MatMut::from_column_major_slice_mut(&mut downhill, count, 1));
    Some(downhill.chunks_exact(2).zip(axes).map(|(step, axes)| axes[0] * step[0] + axes[1] * step[1]).collect())
}
