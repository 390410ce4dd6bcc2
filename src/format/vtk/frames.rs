//! The frame field in a data set.

use super::arrays::{Array, DataSet, Piece, lacks_volume};
use crate::format::ReadError;

/// Nine numbers for each volume cell, or else for each point.
pub fn frames(data: DataSet) -> Result<Vec<[f64; 9]>, ReadError> {
    Ok(data.pieces.iter().map(frames_of).collect::<Result<Vec<_>, _>>()?.concat())
}

/// The one array of nine components, or else the three arrays of three.
fn chosen(arrays: &[Array]) -> Option<Vec<&Array>> {
    let with = |components| arrays.iter().filter(|array| array.components == components).collect::<Vec<_>>();
    let arrays = Some(with(9)).filter(|tensors| !tensors.is_empty()).unwrap_or_else(|| with(3));
    (arrays.iter().map(|array| array.components).sum::<usize>() == 9).then_some(arrays)
}

fn frames_of(piece: &Piece) -> Result<Vec<[f64; 9]>, ReadError> {
    let (arrays, thing, count) = match (chosen(&piece.cell_data), chosen(&piece.point_data)) {
        (Some(arrays), _) => (arrays, "cell", piece.types.len()),
        (None, Some(arrays)) => (arrays, "point", piece.points.len() / 3),
        (None, None) => {
            let found: Vec<_> = piece.cell_data.iter().map(|array| (&array.name, array.components)).collect();
            let problem = format!("frames need one array of 9 components or three arrays of 3; there are {found:?}");
            return Err(ReadError::content("cell data", problem));
        }
    };
    if let Some(array) = arrays.iter().find(|array| array.values.len() != array.components * count) {
        return Err(ReadError::content(&array.name, format!("the array does not fit {count} {thing}s")));
    }
    let frame_of = |i: usize| {
        let mut frame = [0.0; 9];
        for (part, array) in frame.chunks_mut(9 / arrays.len()).zip(&arrays) {
            part.copy_from_slice(&array.values[i * part.len()..][..part.len()]);
        }
        let is_finite = frame.iter().all(|x| x.is_finite());
        is_finite.then_some(frame).ok_or_else(|| ReadError::content(format!("{thing} {i}"), "its frame is not finite"))
    };
    (0..count).filter(|&i| thing == "point" || !lacks_volume(piece.types[i])).map(frame_of).collect()
}
