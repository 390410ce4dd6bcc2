//! Minimizing by limited-memory BFGS (Nocedal and Wright, *Numerical Optimization*, Algorithm 7.4), and the
//! barrier that keeps cells from inverting meanwhile.

use std::collections::VecDeque;

use nalgebra::{RealField, convert};
use smallvec::SmallVec;

use super::lanes::vectorized;

/// The steps that a descent remembers. In single precision the older ones are mostly noise.
fn memory<T>() -> usize {
    if size_of::<T>() == 4 { 6 } else { 10 }
}

/// `f32` or `f64`.
pub(crate) trait Real: RealField + Copy + Into<f64> {}
impl<T: RealField + Copy + Into<f64>> Real for T {}

/// A barrier at inversion, made finite as in Garanzha et al., *Foldover-free maps in 50 lines of code* (2021).
///
/// χ = (determinant + `root`) / 2 is a positive stand-in for a determinant. Its derivative is χ / `root`.
pub(crate) struct Barrier<T> {
    /// 1 / χ.
    pub value: T,
    /// √(determinant² + softness²).
    pub root: T,
}

impl<T: Real> Barrier<T> {
    /// With no `softness`, the value is 1 / `determinant`, and not finite for an inverted cell.
    #[inline(always)]
    pub fn new(determinant: T, softness: T) -> Self {
        let (two, squared) = (T::one() + T::one(), softness * softness);
        let root = (squared + determinant * determinant).sqrt();
        // Neither branch cancels.
        let sum = root + determinant.abs();
        Self { value: if determinant > T::zero() { two / sum } else { sum * (two / squared) }, root }
    }
}

/// Lowers `energy` from `x` in at most `steps` steps, and returns the value reached.
///
/// `energy(x, gradient)` adds to a gradient of zeros. A step to where it is not finite is shortened.
/// `solve` multiplies a vector by a guess of the inverse Hessian, a little more than once a step.
/// Unknowns on which it gives zero stay as they are.
pub(crate) fn minimize<T: Real>(
    x: &mut [T],
    steps: usize,
    solve: impl Fn(&mut [T]),
    mut energy: impl FnMut(&[T], &mut [T]) -> f64,
) -> f64 {
    let [mut gradient, mut uphill, mut trial, mut trial_gradient] = [(); 4].map(|()| vec![T::zero(); x.len()]);
    let mut value = energy(x, &mut gradient);
    let (mut history, mut scale) = (History::new(memory::<T>()), convert(0.25));
    for step in 0..if value.is_finite() { steps } else { 0 } {
        let slope: f64 = vectorized(
            #[inline(always)]
            || {
                // The scale costs a solve, and soon settles.
                if step < 4 || step % 4 == 0 {
                    scale = history.scale(&solve, &mut uphill).unwrap_or(scale);
                }
                history.apply(&gradient, &solve, scale, &mut uphill);
                dot(&uphill, &gradient).into()
            },
        );
        let mut lengths = (0..if slope > 0.0 { 24 } else { 0 }).map(|tries| 0.25f64.powi(tries));
        let lower = lengths.find_map(|length| {
            trial.copy_from_slice(x);
            add_scaled(&mut trial, &uphill, convert(-length));
            trial_gradient.fill(T::zero());
            Some(energy(&trial, &mut trial_gradient)).filter(|&next| next < value - 1e-4 * length * slope)
        });
        let Some(lower) = lower else { break };
        vectorized(
            #[inline(always)]
            || history.record([x, &trial], [&gradient, &trial_gradient]),
        );
        x.copy_from_slice(&trial);
        std::mem::swap(&mut gradient, &mut trial_gradient);
        value = lower;
    }
    value
}

/// One step, and how the gradient changed over it.
struct Secant<T> {
    step: Vec<T>,
    change: Vec<T>,
    curvature: T,
}

/// The latest steps of a descent, for a caller that takes its own steps.
pub(crate) struct History<T> {
    /// Oldest first.
    secants: VecDeque<Secant<T>>,
    memory: usize,
}

impl<T: Real> History<T> {
    pub fn new(memory: usize) -> Self {
        Self { secants: VecDeque::new(), memory }
    }

    /// Forgets all steps, and tells whether there were any.
    pub fn forget(&mut self) -> bool {
        self.secants.drain(..).count() > 0
    }

    /// Takes the position and the gradient before and after a step.
    #[inline(always)]
    pub fn record(&mut self, positions: [&[T]; 2], gradients: [&[T]; 2]) {
        let oldest = if self.secants.len() == self.memory { self.secants.pop_front() } else { None };
        let (mut step, mut change) = oldest.map(|secant| (secant.step, secant.change)).unwrap_or_default();
        for (difference, [before, after]) in [(&mut step, positions), (&mut change, gradients)] {
            difference.clear();
            difference.extend_from_slice(after);
            add_scaled(difference, before, -T::one());
        }
        let curvature = dot(&step, &change);
        if curvature > convert(f64::from(f32::MIN_POSITIVE)) {
            self.secants.push_back(Secant { step, change, curvature });
        }
    }

    /// The factor by which `solve` best fits the latest step.
    #[inline(always)]
    pub fn scale(&self, solve: impl Fn(&mut [T]), scratch: &mut [T]) -> Option<T> {
        let latest = self.secants.back()?;
        scratch.copy_from_slice(&latest.change);
        solve(scratch);
        Some(latest.curvature / dot(scratch, &latest.change))
    }

    /// Sets `uphill` to the inverse Hessian times `gradient`. `scale` times `solve` is the first guess of that.
    #[inline(always)]
    pub fn apply(&self, gradient: &[T], solve: impl Fn(&mut [T]), scale: T, uphill: &mut [T]) {
        uphill.copy_from_slice(gradient);
        let mut weights = SmallVec::<[T; 10]>::new();
        for secant in self.secants.iter().rev() {
            let weight = dot(&secant.step, uphill) / secant.curvature;
            add_scaled(uphill, &secant.change, -weight);
            weights.push(weight);
        }
        solve(uphill);
        for value in uphill.iter_mut() {
            *value *= scale;
        }
        for (secant, &weight) in self.secants.iter().zip(weights.iter().rev()) {
            let correction = weight - dot(&secant.change, uphill) / secant.curvature;
            add_scaled(uphill, &secant.step, correction);
        }
    }
}

#[inline(always)]
pub(crate) fn add_scaled<T: Real>(sums: &mut [T], values: &[T], factor: T) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

#[inline(always)]
pub(crate) fn multiply(values: &mut [f32], factors: &[f32]) {
    for (value, factor) in values.iter_mut().zip(factors) {
        *value *= factor;
    }
}

/// Sums in a fixed number of lanes, so that the result is the same for any width of vector instructions.
#[inline(always)]
pub(crate) fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    const WIDTH: usize = 32;
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<WIDTH>(), b.as_chunks::<WIDTH>());
    let mut sums = [T::zero(); WIDTH];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..WIDTH {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| a * b);
    sums.into_iter().chain(rest).fold(T::zero(), |sum, term| sum + term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_bottom_of_rosenbrocks_valley() {
        let mut x = [-1.2, 1.0f64];
        minimize(
            &mut x,
            1000,
            |_| {},
            |x, gradient| {
                let (a, b) = (1.0 - x[0], x[1] - x[0] * x[0]);
                gradient.copy_from_slice(&[-2.0 * a - 400.0 * b * x[0], 200.0 * b]);
                a * a + 100.0 * b * b
            },
        );
        assert!((x[0] - 1.0).abs() + (x[1] - 1.0).abs() < 1e-6, "{x:?}");
    }

    #[test]
    fn stays_behind_a_hard_barrier() {
        let mut x = [1.0f64];
        minimize(
            &mut x,
            100,
            |_| {},
            |x, gradient| {
                let Barrier { value, root } = Barrier::new(x[0], 0.0);
                gradient[0] = 100.0 - value / root;
                100.0 * x[0] + value
            },
        );
        assert!((x[0] - 0.1).abs() < 1e-6, "{x:?}");
    }
}
