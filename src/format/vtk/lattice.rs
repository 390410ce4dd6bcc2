//! Structured, rectilinear and image grids, whose cells are implied, and perhaps their points too.

use nalgebra::{Matrix3, Vector3};
use rustc_hash::FxHashMap;

use super::arrays::Piece;
use crate::format::ReadError;
use crate::format::text::MAX_COUNT;
use crate::geometry::Bounds;
use crate::mesh::{HEX_CORNERS, coincident, weld_radius};

/// How many points a file may imply beyond one for each of its bytes.
pub const FREE_POINTS: usize = 1 << 21;

pub enum Positions {
    /// In `Piece::points`.
    Listed,
    Rectilinear([Vec<f64>; 3]),
    /// The position of the first point, and as columns the steps along the three axes.
    Image(Vector3<f64>, Matrix3<f64>),
}

/// Gives a piece the points and the hexes of a grid with `dims` points along its axes, and takes their number off
/// the `allowance`.
pub fn fill(piece: &mut Piece, dims: [usize; 3], positions: Positions, allowance: &mut usize) -> Result<(), ReadError> {
    let fault = |problem: String| ReadError::content(format!("the grid of {dims:?} points"), problem);
    let count = dims.iter().fold(1, |count: usize, &along| count.saturating_mul(along));
    let is_listed = matches!(positions, Positions::Listed);
    if count == 0 {
        return Ok(());
    } else if dims.contains(&1) {
        return Err(ReadError::Planar);
    } else if !is_listed {
        let left = allowance.checked_sub(count).filter(|_| count <= MAX_COUNT);
        *allowance =
            left.ok_or_else(|| fault(format!("a file may imply {FREE_POINTS} points, and one for each byte")))?;
    }
    let places =
        |[x, y, z]: [usize; 3]| (0..z).flat_map(move |k| (0..y).flat_map(move |j| (0..x).map(move |i| [i, j, k])));
    match positions {
        Positions::Listed if piece.points.len() / 3 == count => {}
        Positions::Rectilinear(axes) if axes.each_ref().map(Vec::len) == dims => {
            piece.points = places(dims).flat_map(|place| [0, 1, 2].map(|axis| axes[axis][place[axis]])).collect();
        }
        Positions::Image(first, steps) => {
            let position = |place: [usize; 3]| first + steps * Vector3::from(place.map(|i| i as f64));
            piece.points = places(dims).flat_map(|place| <[f64; 3]>::from(position(place))).collect();
        }
        _ => return Err(fault("it has another number of coordinates".into())),
    }
    let index = |[i, j, k]: [usize; 3]| i + dims[0] * (j + dims[1] * k);
    let offsets = HEX_CORNERS.map(|corner| index(corner.map(|x| x as usize)));
    let lows = places(dims.map(|along| along - 1));
    piece.connectivity = lows.flat_map(|low| offsets.map(|offset| (index(low) + offset) as f64)).collect();
    piece.ends = (1..=piece.connectivity.len() / 8).map(|cell| 8.0 * cell as f64).collect();
    piece.types = vec![12.0; piece.ends.len()];
    if is_listed {
        let on_shell = places(dims).filter(|place| (0..3).any(|axis| place[axis] % (dims[axis] - 1) == 0));
        let neighbours = |place: [usize; 3]| {
            let steps = [1, dims[0], dims[0] * dims[1]];
            [0, 1, 2].map(|axis| if place[axis] == 0 { index(place) + steps[axis] } else { index(place) - steps[axis] })
        };
        join_seams(piece, &Vec::from_iter(on_shell.map(|place| (index(place), neighbours(place)))));
    }
    Ok(())
}

/// A grid that closes on itself has no other way to say so than by repeating points. `shell` has the points on its
/// outside, each with three neighbours.
fn join_seams(piece: &mut Piece, shell: &[(usize, [usize; 3])]) {
    let at = |point: usize| Vector3::from_row_slice(&piece.points[3 * point..][..3]);
    let diagonal = Bounds::of(shell.iter().map(|&(point, _)| at(point))).diagonal();
    let reach = |&(point, neighbours): &(usize, [usize; 3])| {
        let shortest = neighbours.iter().map(|&other| (at(other) - at(point)).norm()).fold(f64::INFINITY, f64::min);
        (at(point), weld_radius(at(point), diagonal, shortest))
    };
    if !diagonal.is_finite() {
        return;
    }
    let firsts = coincident(&Vec::from_iter(shell.iter().map(reach)));
    let pairs = shell.iter().zip(firsts).map(|(&(point, _), first)| (point, shell[first as usize].0));
    let image: FxHashMap<usize, usize> = pairs.filter(|(point, first)| point != first).collect();
    piece.has_seam = !image.is_empty();
    for corner in &mut piece.connectivity {
        *corner = image.get(&(*corner as usize)).map_or(*corner, |&first| first as f64);
    }
}
