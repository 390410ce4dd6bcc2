//! The solids themselves.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::{Matrix3, Rotation3};

use super::blocking::{Blocking, Extent};
use super::charts::parametrize;
use super::subdivision::Subdivision;
use crate::geometry::Vector;
use crate::mesh::{HexMesh, Parametrization};

/// A solid that can be made at any resolution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solid {
    /// A single block.
    Box,
    /// A box with a notch in one corner and a slot across its top.
    Notch,
    /// A ball of seven blocks, with arcs of valence 3.
    Ball,
    /// A ring with a square section.
    Ring {
        /// How far the section turns on its way round.
        quarter_turns: u8,
    },
    /// A smooth, bent lever with two eyes. It has arcs of valence 3 and 5, and its complex has T-junctions.
    Rocker,
    /// A closed tube without any singular arc. The planes across it wind round it for ever.
    HollowTorus,
    /// A box with a cavity.
    Void,
}

impl Solid {
    /// The solids that ship as examples, with their names.
    pub const EXAMPLES: [(&'static str, Self); 5] = [
        ("box", Self::Box),
        ("notch", Self::Notch),
        ("ball", Self::Ball),
        ("ring", Self::Ring { quarter_turns: 1 }),
        ("rocker", Self::Rocker),
    ];

    /// A mesh of roughly `hexes` hexes, or as near to that as the solid allows.
    pub fn hexes(self, hexes: usize) -> HexMesh {
        let grid = self.grid(hexes);
        HexMesh { points: grid.points.into_iter().map(Into::into).collect(), hexes: grid.hexes, ..HexMesh::default() }
    }

    /// A parametrization on roughly `tets` tets, with rotated charts and noise in the eighth decimal.
    ///
    /// `seed` varies the sizes of the blocks, the charts and the vertices. At scale 1 it gives a few
    /// thousand hexes.
    pub fn parametrization(self, tets: usize, seed: u64) -> Parametrization {
        let to_parameters = match self {
            Self::HollowTorus => Matrix3::new(2.0, 0.0, 0.1234567, 0.0, 2.0, 0.0, 0.1414213, 0.0, 2.0),
            Self::Rocker => Matrix3::from_diagonal_element(1.5),
            _ => Matrix3::from_diagonal_element(2.0),
        };
        parametrize(&self.grid(tets / 6), to_parameters, &mut fastrand::Rng::with_seed(seed))
    }

    fn grid(self, hexes: usize) -> Subdivision {
        // A coarser grid is too uneven to be smoothed.
        let least = if self == Self::Rocker { 3000 } else { 0 };
        let mut grid = Subdivision::new(&self.blocking(), hexes.max(least));
        match self {
            Self::Ball => grid.points.iter_mut().for_each(|point| *point = inflated(*point)),
            Self::Rocker => {
                for point in &mut grid.points {
                    *point = rounded_about(*point, Vector::zeros(), 2);
                    *point = bent(rounded_about(*point, Vector::new(14.5, 0.0, 0.5), 1));
                }
                grid.smooth(1.1);
            }
            _ => {}
        }
        grid
    }

    fn blocking(self) -> Blocking {
        const BOX: Extent = [[0, 8], [0, 6], [0, 5]];
        match self {
            Self::Box => Blocking::polycube(&[BOX], &[]),
            Self::Notch => Blocking::polycube(&[BOX], &[[[5, 8], [0, 3], [2, 5]], [[2, 4], [0, 6], [3, 5]]]),
            Self::Void => Blocking::polycube(&[BOX], &[[[2, 5], [2, 4], [1, 3]]]),
            Self::Ball => Blocking::polycube(&[[[-2, 2]; 3]], &[]).padded(BALL_RADIUS - 2.0),
            Self::Ring { quarter_turns } => {
                let square = [[-1.5, -1.5], [1.5, -1.5], [1.5, 1.5], [-1.5, 1.5]];
                Blocking::ring(6.0, &[square], f64::from(quarter_turns) * FRAC_PI_2)
            }
            Self::HollowTorus => {
                let at = |radius: f64, k: u8| [f64::cos, f64::sin].map(|f| radius * f(f64::from(k) * TAU / 8.0));
                let section = Vec::from_iter((0..8).map(|k| [at(1.5, k), at(2.8, k), at(2.8, k + 1), at(1.5, k + 1)]));
                Blocking::ring(7.0, &section, 0.0)
            }
            Self::Rocker => {
                let (hub, bore) = ([[-5, 5], [-5, 5], [-3, 3]], [[-4, 4], [-4, 4], [-3, 3]]);
                let arm = [[5, 11], [-2, 2], [-1, 1]];
                let (eye, pin_hole) = ([[11, 18], [-3, 3], [-3, 4]], [[12, 17], [-3, 3], [-2, 3]]);
                let (tail, toe) = ([[-12, -5], [-2, 1], [-1, 1]], [[-12, -9], [-2, 1], [1, 4]]);
                Blocking::polycube(&[hub, arm, eye, tail, toe], &[bore, pin_hole]).padded(0.8)
            }
        }
    }
}

const BALL_RADIUS: f64 = 4.0;

/// Maps the cube onto the ball. The cubes inside it stay more angular the smaller they are.
fn inflated(point: Vector) -> Vector {
    let roundness = (point.amax() / BALL_RADIUS).sqrt();
    point.lerp(&(point.try_normalize(0.0).unwrap_or(point) * point.amax()), roundness)
}

/// Turns the squares about a line into circles. The line runs through `centre`, along `axis`.
fn rounded_about(point: Vector, centre: Vector, axis: usize) -> Vector {
    let mut radial = point - centre;
    radial[axis] = 0.0;
    point - radial + radial.normalize() * radial.amax()
}

/// Twists the x axis a little, and bends it round a circle.
fn bent(point: Vector) -> Vector {
    const RADIUS: f64 = 30.0;
    let section = Rotation3::from_axis_angle(&Vector::x_axis(), 0.015 * point.x) * Vector::new(0.0, point.y, point.z);
    let centre = RADIUS * Vector::y();
    centre + Rotation3::from_axis_angle(&Vector::z_axis(), point.x / RADIUS) * (section - centre)
}
