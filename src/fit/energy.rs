//! What a frame costs. A frame is the three edges at a corner of a hex, or the three axes through
//! its centre, each divided by its rest length.

use crate::geometry::Barrier;

/// An energy at one frame, with its derivatives.
pub(super) struct Terms {
    pub value: f32,
    pub by_determinant: f32,
    /// By the squared length of each edge.
    pub by_square: [f32; 3],
    /// An estimate of the second derivative by each edge, for preconditioning.
    pub stiffness: [f32; 3],
}

/// A function of a frame's determinant and squared edge lengths. It must have no branches, so that
/// many frames can be done at once.
pub(super) trait Energy: Copy + Sync {
    /// `holds` tells how much more than usual each edge should keep to its rest length.
    fn at(&self, determinant: f32, squares: [f32; 3], holds: [f32; 3]) -> Terms;
}

/// Distortion of shape and volume, with a softened barrier at inversion: Garanzha et al.,
/// *Foldover-free maps in 50 lines of code* (2021). The shape term is raised to the power 3/2,
/// which spares a cube root.
#[derive(Clone, Copy)]
pub(super) struct Distortion {
    /// Their ε. The barrier becomes infinite as this goes to 0.
    pub softness: f32,
    /// The share of the volume term.
    pub volume: f32,
}

impl Energy for Distortion {
    #[inline(always)]
    fn at(&self, determinant: f32, [a, b, c]: [f32; 3], _: [f32; 3]) -> Terms {
        let Barrier { value: barrier, root } = Barrier::new(determinant, self.softness);
        let mean = (a + b + c) * (1.0 / 3.0);
        let shape = (1.0 - self.volume) * mean.sqrt() * barrier;
        // Without this, a soft barrier would have every hex shrink, and thin ones would give way first.
        let pressure = (1.0 + self.softness * self.softness).sqrt() - 1.0;
        let value = shape * mean + (0.5 * self.volume * (determinant * determinant + 1.0) + pressure) * barrier;
        let slope = value / root;
        let curvature = slope / root;
        Terms {
            value,
            by_determinant: self.volume * determinant * barrier - slope,
            by_square: [0.5 * shape; 3],
            stiffness: [shape + curvature * b * c, shape + curvature * c * a, shape + curvature * a * b],
        }
    }
}

/// A soft minimum of the scaled Jacobian. Two weak terms care for its mean, and keep edges near
/// their rest lengths, to which the scaled Jacobian is blind.
#[derive(Clone, Copy)]
pub(super) struct Skew {
    /// The scaled Jacobian at which the soft minimum pulls with a force of 1.
    pub level: f32,
    /// The force grows by a factor of about e when the scaled Jacobian falls by `1 / sharpness`.
    pub sharpness: f32,
    pub mean: f32,
    pub length: f32,
    /// How much a large change of length costs beyond that, by its square.
    pub limit: f32,
}

impl Energy for Skew {
    #[inline(always)]
    fn at(&self, determinant: f32, [a, b, c]: [f32; 3], holds: [f32; 3]) -> Terms {
        let inverses = [1.0 / a, 1.0 / b, 1.0 / c];
        let scale = (inverses[0] * inverses[1] * inverses[2]).sqrt();
        let scaled = determinant * scale;
        // (1 + x / 16)^16 stands in for exp(x). The floor keeps its powers from becoming subnormal.
        let base = 1.0 + self.sharpness * (1.0 / 16.0) * (self.level - scaled);
        let base = if base > 0.1 { base } else { 0.1 };
        let second = base * base;
        let fourth = second * second;
        let fourteenth = fourth * fourth * fourth * second;
        let force = fourteenth * base + self.mean;
        let turning = force + self.sharpness * fourteenth * 0.5 * (1.0 - scaled * scaled).abs();

        let (mut stretch, mut by_square, mut stiffness) = (0.0, [0.0; 3], [0.0; 3]);
        for (k, square) in [a, b, c].into_iter().enumerate() {
            let (inverse, length) = (inverses[k], self.length * holds[k]);
            let (strain, slope) = (square + inverse - 2.0, 1.0 - inverse * inverse);
            let pull = length * (1.0 + 2.0 * self.limit * strain);
            stretch += length * strain * (1.0 + self.limit * strain);
            by_square[k] = 0.5 * force * scaled * inverse + pull * slope;
            stiffness[k] = turning * inverse + pull * (1.0 + 3.0 * inverse * inverse);
        }
        let value = fourteenth * second * (1.0 / self.sharpness) + self.mean * (1.0 - scaled) + stretch;
        Terms { value, by_determinant: -force * scale, by_square, stiffness }
    }
}
