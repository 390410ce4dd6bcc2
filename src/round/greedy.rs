//! Iterative rounding: from a continuous seamless map to an integer-grid map.

use nalgebra::{DMatrix, DVector};

use crate::field::{CubeCoverError, Fit, Space, Untangler, inverted, nearest_axis, nearest_normal};
use crate::mesh::{Features, Parametrization, TetMesh};
use crate::sanitize::chart::{Chart, edge, volume};
use crate::sanitize::{Atlas, SeamlessMap, TetEdge, Tie, Topology};

/// Continuous unknowns are cut to multiples of this, so that sums of them are exact.
const GRAIN: f64 = 1.0 / (1u64 << 32) as f64;

/// How often the untangler may evaluate the energy of each tet, on average.
const EFFORT: usize = 500;

/// The rounding problem of one map, factored once and ready for any scale.
///
/// The frames are the map's own Jacobians. The integer variables are the shifts of the transitions
/// and the planes of boundary, singular arcs and features, reduced to an independent set.
pub(crate) struct Rounder {
    mesh: TetMesh,
    features: Features,
    /// The input's charts, in its units.
    targets: Vec<Chart>,
    curves: Vec<Vec<TetEdge>>,
    fit: Fit,
}

/// A map with whole shifts and planes. It may have inverted tets.
pub(crate) struct Rounded<'a> {
    rounder: &'a Rounder,
    pub scale: f64,
    unknowns: DVector<f64>,
    charts: Vec<Chart>,
}

impl Rounder {
    /// Sets up and factors the problem.
    pub fn new(map: &SeamlessMap) -> Result<Self, CubeCoverError> {
        let topology = Topology { tets: map.tets.clone(), twins: map.twins.clone() };
        let in_units = |tet| map.chart(tet).map(|point| point.map(|x| x as f64 * map.unit));
        let mut targets: Vec<_> = map.tets.ids().map(in_units).collect();
        let atlas = Atlas::new(&topology, &mut map.rotations.clone());
        atlas.turn(&mut targets);
        let space = Space::pinned(&atlas, &ties(map, &targets));
        let mesh = TetMesh { points: map.shape.points.clone(), tets: topology.tets.to_vec() };
        let fit = Fit::new(space, &mesh.points, &mesh.tets, &targets)?;
        Ok(Self { mesh, features: features(map), targets, curves: map.curve_edges.to_vec(), fit })
    }

    /// The number of independent integer variables.
    pub fn integer_count(&self) -> usize {
        self.fit.compliance.nrows()
    }

    /// Scales the map and rounds it: fixes the variable that is nearest to an integer, solves for all
    /// others again, and repeats.
    pub fn round(&self, scale: f64) -> Rounded<'_> {
        let (fit, continuous) = (&self.fit, self.fit.space.continuous);
        let ideal = scale * fit.optimum.rows_range(continuous..);
        let whole = round_greedily(ideal.clone(), &fit.compliance);
        let mut unknowns = scale * &fit.optimum + fit.follow(&(&whole - ideal));
        unknowns.rows_range_mut(continuous..).copy_from(&whole);
        Rounded::new(self, scale, unknowns)
    }
}

impl<'a> Rounded<'a> {
    fn new(rounder: &'a Rounder, scale: f64, mut unknowns: DVector<f64>) -> Self {
        unknowns.apply(|x| *x = (*x / GRAIN).round() * GRAIN);
        Self { rounder, scale, charts: rounder.fit.space.charts(&unknowns), unknowns }
    }

    /// The tets that are inverted or flat.
    pub fn inverted_tets(&self) -> Vec<usize> {
        inverted(&self.charts, &self.targets())
    }

    fn targets(&self) -> Vec<Chart> {
        self.rounder.targets.iter().map(|chart| chart.map(|corner| corner.map(|x| self.scale * x))).collect()
    }

    /// The signed volume of the image: the number of hexes, if the map is valid.
    pub fn hex_count(&self) -> u64 {
        self.charts.iter().map(volume).sum::<f64>().round() as u64
    }

    /// Whether the whole map, or a singular or feature curve, is left without a unit of length. The
    /// integer variables decide that alone, so no untangling can mend it.
    pub fn has_collapsed(&self) -> bool {
        let advance = |along: &TetEdge| {
            let ([from, to], tet) = (along.corners.map(usize::from), along.tet.index());
            edge(&self.charts[tet], from, to).dot(&edge(&self.rounder.targets[tet], from, to).normalize())
        };
        self.hex_count() == 0 || self.rounder.curves.iter().any(|curve| curve.iter().map(advance).sum::<f64>() < 0.5)
    }

    /// Tries to remove the inverted tets by moving vertices, with every integer variable held.
    pub fn untangled(self) -> Self {
        if self.has_collapsed() {
            return self;
        }
        let (fit, targets) = (&self.rounder.fit, self.targets());
        let effort = EFFORT * targets.len();
        let mut untangler = Untangler { space: &fit.space, targets: &targets, unknowns: self.unknowns, effort };
        untangler.globally(&|forces| fit.solve_held(forces));
        Self::new(self.rounder, self.scale, untangler.unknowns)
    }

    /// The map, with the input's features.
    pub fn into_parametrization(self) -> Parametrization {
        Parametrization {
            mesh: self.rounder.mesh.clone(),
            charts: self.charts,
            features: self.rounder.features.clone(),
        }
    }
}

/// Fixing a variable moves the optimum along its column of `compliance`, and takes a rank-one term
/// from that matrix. This equals solving the whole system again.
fn round_greedily(mut values: DVector<f64>, compliance: &DMatrix<f64>) -> DVector<f64> {
    let mut open: Vec<_> = (0..values.len()).collect();
    let mut taken: Vec<(f64, DVector<f64>)> = Vec::new();
    let mut whole = values.clone();
    let gap = |value: f64| (value.round() - value).abs();
    while let Some(place) = (0..open.len()).min_by(|&a, &b| gap(values[open[a]]).total_cmp(&gap(values[open[b]]))) {
        let next = open.remove(place);
        let mut column = compliance.column(next).into_owned();
        for (pivot, earlier) in &taken {
            column.axpy(-earlier[next] / pivot, earlier, 1.0);
        }
        whole[next] = values[next].round();
        values.axpy((whole[next] - values[next]) / column[next], &column, 1.0);
        taken.push((column[next], column));
    }
    whole
}

/// Everything that must come to lie on the integer grid.
fn ties(map: &SeamlessMap, charts: &[Chart]) -> Vec<Tie> {
    let on_patches =
        map.patch_facets.iter().flatten().flat_map(|&facet| Tie::of_facet(facet, nearest_normal(charts, facet)));
    let on_curves =
        map.curve_edges.iter().flatten().flat_map(|&along| Tie::of_edge(along, nearest_axis(charts, along)));
    let at_corners = map.corner_tets.iter().zip(map.shape.corners.iter()).flat_map(|(&tet, &vertex)| {
        let point = TetEdge { tet, corners: [map.corner_of(tet, vertex) as u8; 2] };
        [0, 1, 2].map(|axis| Tie { edge: point, axis })
    });
    on_patches.chain(on_curves).chain(at_corners).collect()
}

/// Features from which sanitizing finds the same corners, curves and patches again.
fn features(map: &SeamlessMap) -> Features {
    let curves = map.shape.curves.iter().filter(|curve| curve.is_feature);
    let patches = map.shape.patches.iter().filter(|patch| !patch.on_boundary());
    Features {
        vertices: map.shape.corners.to_vec(),
        edges: curves.flat_map(|curve| curve.vertices.windows(2).map(|pair| [pair[0], pair[1]])).collect(),
        faces: patches.flat_map(|patch| patch.triangles.iter().copied()).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rounding_moves_the_variables_that_are_still_open() {
        // Rounding 0.7 up drags 2.4 along by 0.8 · 0.3, past the middle.
        let compliance = DMatrix::from_row_slice(2, 2, &[1.0, 0.8, 0.8, 1.0]);
        assert_eq!(round_greedily(DVector::from_row_slice(&[2.4, 0.7]), &compliance).as_slice(), [3.0, 1.0]);
    }
}
