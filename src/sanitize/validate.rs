//! What every sanitized map must satisfy, exactly.

use super::snap::positive_volume;
use super::{Facet, SeamlessMap};
use crate::geometry::require;
use crate::geometry::{IdVec, Region, Rotation};

impl SeamlessMap {
    /// Checks all that the type promises. A failure is a bug.
    pub(super) fn validate(&self) -> Result<(), String> {
        for tet in self.tets.ids() {
            require!(positive_volume(self.chart(tet)).is_some(), "{tet:?} is not positive");
        }
        let mut patches: IdVec<Facet, u8> = vec![0; self.twins.len()].into();
        for &facet in self.patch_facets.iter().flatten() {
            require!(Region::around(&self.triangle(facet)).dimension() == 2, "{facet:?} is not aligned");
            patches[facet] += 1;
        }
        for facet in self.twins.ids() {
            let Some((twin, transition)) = self.across(facet) else {
                require!(patches[facet] == 1, "the boundary's {facet:?} is in {} patches", patches[facet]);
                continue;
            };
            require!(self.twins[twin] == Some(facet), "{facet:?} is not the twin of its twin");
            let round_trip = self.rotations[facet].then(self.rotations[twin]);
            require!(round_trip == Rotation::IDENTITY, "{facet:?} and its twin do not turn back");
            let (here, there) = (self.chart(facet.tet()), self.chart(twin.tet()));
            for corner in facet.corners() {
                let image = there[self.corner_of(twin.tet(), self.tets[facet.tet()][corner])];
                require!(transition.apply(here[corner]) == image, "{facet:?} is not seamless");
            }
        }
        for (curve, edges) in self.curve_edges.entries() {
            let vertices = &self.shape.curves[curve].vertices;
            require!(vertices.len() == edges.len() + 1, "{curve:?} has {} edges", edges.len());
            for (edge, ends) in edges.iter().zip(vertices.windows(2)) {
                let corners = edge.corners.map(usize::from);
                require!(corners.map(|corner| self.tets[edge.tet][corner]) == ends, "{edge:?} is off its curve");
                let [from, to] = corners.map(|corner| self.chart(edge.tet)[corner]);
                require!(Region::between(from, to).dimension() == 1, "{edge:?} is not aligned");
            }
        }
        for (corner, vertex) in self.shape.corners.entries() {
            require!(self.tets[self.corner_tets[corner]].contains(vertex), "{corner:?} is not in its tet");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::sanitize::{SanitizeOptions, sanitize};
    use crate::shapes::Solid;

    #[test]
    fn a_boundary_that_is_one_lattice_step_off_is_noticed() {
        for (name, solid) in Solid::EXAMPLES {
            let mut map = sanitize(solid.parametrization(1000, 0), SanitizeOptions::default()).unwrap();
            assert_eq!(map.validate(), Ok(()), "{name}");
            let facet = map.patch_facets.first().unwrap()[0];
            let sector = map.charts.sectors[facet.tet()][facet.corners()[0]] as usize;
            map.charts.positions[sector].iter_mut().for_each(|x| *x += 1);
            assert!(map.validate().unwrap_err().contains("not aligned"), "{name}");
        }
    }
}
