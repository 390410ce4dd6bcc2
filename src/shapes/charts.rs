//! From a grid to a parametrization such as a solver would give.
//!
//! Each sheet gets a width that is no integer. The vertices then slide, in the map and in space alike, so
//! that the planes through singular arcs cut through tets. Each block is a chart, turned and shifted at random.

use fastrand::Rng;
use nalgebra::Matrix3;

use super::slide::{NEIGHBOURS, slides};
use super::subdivision::Subdivision;
use crate::geometry::Rotation;
use crate::geometry::Vector;
use crate::mesh::{HEX_CORNERS, Parametrization, six_tets};

/// How far a vertex may slide along an axis, as a share of the shortest edge. No tet flips at that.
const SLIDE: f64 = 0.12;

/// Parameters are rounded to this many decimals, which is the noise in the transitions.
const PARAMETER_DECIMALS: i32 = 8;
const POSITION_DECIMALS: i32 = 6;

/// `to_parameters` scales lengths. It may also shear them, if all blocks are oriented alike.
pub(super) fn parametrize(grid: &Subdivision, to_parameters: Matrix3<f64>, random: &mut Rng) -> Parametrization {
    let spacing = |(width, &steps): (&f64, &i64)| width * (0.9 + 0.2 * random.f64()) / steps as f64;
    let spacings: Vec<_> = grid.sheets.widths.iter().zip(&grid.steps).map(spacing).collect();
    let reach = SLIDE * spacings.iter().copied().fold(f64::INFINITY, f64::min);
    let rotations = Vec::from_iter(Rotation::all());
    let charts = Vec::from_iter(
        grid.sheets
            .of_block
            .iter()
            .map(|_| (rotations[usize::from(random.u8(..24))], Vector::from_fn(|_, _| 20.0 * random.f64() - 10.0))),
    );

    let mut result = Parametrization::default();
    let mut moves = vec![Vector::repeat(f64::INFINITY); grid.points.len()];
    let slides = slides(&grid.hexes, grid.points.len(), random);
    for ((hex, &(block, position)), slides) in grid.hexes.iter().zip(&grid.places).zip(slides) {
        let spacing = grid.sheets.of_block[block].map(|sheet| spacings[sheet]);
        let point = |corner: usize| grid.points[hex[corner] as usize];
        for (corner, &vertex) in hex.iter().enumerate() {
            let along = |axis: usize| {
                (point(NEIGHBOURS[corner][axis]) - point(corner)) * (reach * slides[corner][axis] / spacing[axis])
            };
            // In space, the smallest hex at a vertex decides.
            let (proposed, least) = ((0..3).map(along).sum::<Vector>(), &mut moves[vertex as usize]);
            if proposed.norm_squared() < least.norm_squared() {
                *least = proposed;
            }
        }
        let (rotation, shift) = charts[block];
        let parameters: [_; 8] = std::array::from_fn(|corner| {
            let local = Vector::from_fn(|axis, _| {
                let side = HEX_CORNERS[corner][axis];
                (position[axis] + side) as f64 * spacing[axis] + (1 - 2 * side) as f64 * reach * slides[corner][axis]
            });
            rounded(Vector::from(rotation.apply((to_parameters * local).into())) + shift, PARAMETER_DECIMALS)
        });
        for tet in six_tets(hex) {
            result.mesh.tets.push(tet.map(|corner| hex[corner]));
            result.charts.push(tet.map(|corner| parameters[corner]));
        }
    }
    let moved = grid.points.iter().zip(moves).map(|(point, slide)| point + slide);
    result.mesh.points = moved.map(|point| rounded(point, POSITION_DECIMALS)).collect();
    result
}

fn rounded(vector: Vector, decimals: i32) -> [f64; 3] {
    let unit = 10f64.powi(decimals);
    vector.map(|x| (x * unit).round() / unit).into()
}
