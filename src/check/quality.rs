//! Statistics of the scaled Jacobian.

use std::fmt;

use serde::Serialize;

use crate::geometry::{Vector, spelled};
use crate::mesh::HexMesh;

const BINS: usize = 10;
const WORST_HEXES: usize = 5;
const LONGEST_BAR: usize = 40;

/// How good the hexes of a mesh are. The scaled Jacobian is 1 for a box.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quality {
    /// The number of hexes whose Jacobian is not positive everywhere.
    pub inverted: usize,
    /// How many of those are folded: negative only between their corners, so that their scaled Jacobian is positive.
    pub folded: usize,
    /// The least scaled Jacobian.
    pub min_scaled_jacobian: f64,
    /// The mean over all hexes.
    pub mean_scaled_jacobian: f64,
    /// The number of valid hexes in (0, 0.1], in (0.1, 0.2], and so on up to 1.
    pub histogram: [usize; BINS],
    /// The five worst hexes, starting with the worst. Inverted hexes come before all others.
    pub worst: Vec<RankedHex>,
}

impl Quality {
    /// The least scaled Jacobian, but at most 0 if a hex is inverted: the figure by which to accept or rank meshes.
    pub fn score(&self) -> f64 {
        if self.inverted > 0 { self.min_scaled_jacobian.min(0.0) } else { self.min_scaled_jacobian }
    }
}

/// One hex, and where to look for it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RankedHex {
    /// Its index, from 0.
    pub hex: usize,
    /// The least value at its corners and its centre.
    pub scaled_jacobian: f64,
    /// Whether its Jacobian fails to be positive somewhere.
    pub inverted: bool,
    /// The mean of its vertices.
    pub position: [f64; 3],
}

/// Another name for [`RankedHex`].
pub type Cell = RankedHex;

/// Measures `mesh`, whose indices must be in range. A mesh without hexes scores 0.
pub fn quality(mesh: &HexMesh) -> Quality {
    let values = mesh.scaled_jacobians();
    let inverted = mesh.inverted_hexes();
    let mut scores = values.clone();
    inverted.iter().for_each(|&hex| scores[hex] = scores[hex].min(0.0));
    let mut histogram = [0; BINS];
    for score in scores.iter().filter(|&&score| score > 0.0) {
        histogram[((score * BINS as f64).ceil() as usize).min(BINS) - 1] += 1;
    }
    let mut ranks = Vec::with_capacity(WORST_HEXES + 1);
    for (hex, score) in scores.iter().enumerate() {
        ranks.insert(ranks.partition_point(|&other: &usize| scores[other] <= *score), hex);
        ranks.truncate(WORST_HEXES);
    }
    let ranked = |hex: usize| {
        let sum: Vector = mesh.hexes[hex].iter().map(|&vertex| Vector::from(mesh.points[vertex as usize])).sum();
        RankedHex { hex, scaled_jacobian: values[hex], inverted: scores[hex] <= 0.0, position: (sum / 8.0).into() }
    };
    Quality {
        inverted: inverted.len(),
        folded: inverted.iter().filter(|&&hex| values[hex] > 0.0).count(),
        min_scaled_jacobian: values.iter().copied().reduce(f64::min).unwrap_or(0.0),
        mean_scaled_jacobian: values.iter().sum::<f64>() / values.len().max(1) as f64,
        histogram,
        worst: ranks.into_iter().map(ranked).collect(),
    }
}

impl fmt::Display for RankedHex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "hex {} at {}, with scaled Jacobian {:.4}", self.hex, spelled(self.position), self.scaled_jacobian)?;
        if self.inverted && self.scaled_jacobian > 0.0 { write!(f, " but folded between its corners") } else { Ok(()) }
    }
}

/// Several lines: a summary, the histogram and the worst hexes.
impl fmt::Display for Quality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { inverted, min_scaled_jacobian: least, mean_scaled_jacobian: mean, .. } = *self;
        writeln!(f, "scaled Jacobian: least {least:.4}, mean {mean:.4}")?;
        let fullest = self.histogram.into_iter().fold(inverted.max(1), usize::max);
        let label = |bin: usize| format!("{:.1} - {:.1}", bin as f64 / BINS as f64, (bin + 1) as f64 / BINS as f64);
        let bins = self.histogram.into_iter().enumerate().map(|(bin, count)| (label(bin), count));
        for (label, count) in [("inverted".to_owned(), inverted)].into_iter().chain(bins) {
            let row = format!("  {label:>9} {count:>9} {}", "#".repeat((count * LONGEST_BAR).div_ceil(fullest)));
            writeln!(f, "{}", row.trim_end())?;
        }
        write!(f, "worst hexes:")?;
        self.worst.iter().try_for_each(|ranked| write!(f, "\n  {ranked}"))
    }
}
