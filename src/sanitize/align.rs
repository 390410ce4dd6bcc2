//! Decides which coordinates must be exactly equal.

use rayon::prelude::*;

use super::chart::{Chart, TET_EDGES, edge, extent, longest_edge};
use super::critical::{CriticalEdge, Survey};
use super::{Element, Facet, MOST_NOISE, SanitizeError, TetEdge, TetId};
use crate::geometry::other_axes;

/// The demand that two corners of a tet agree in one coordinate.
///
/// All alignment is stated so: two ties hold a facet in a plane, and two an edge on a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tie {
    pub edge: TetEdge,
    pub axis: usize,
}

impl Tie {
    /// The ties that keep a facet orthogonal to `axis`.
    pub fn of_facet(facet: Facet, axis: usize) -> [Self; 2] {
        let [a, b, c] = facet.corners().map(|corner| corner as u8);
        [[a, b], [a, c]].map(|corners| Self { edge: TetEdge { tet: facet.tet(), corners }, axis })
    }

    /// The ties that keep an edge along `axis`.
    pub fn of_edge(edge: TetEdge, axis: usize) -> [Self; 2] {
        other_axes(axis).map(|axis| Self { edge, axis })
    }
}

/// The ties without which the map would not be valid, and how far the input is from them.
#[derive(Default)]
pub(super) struct Required {
    pub ties: Vec<Tie>,
    pub noise: f64,
}

impl Required {
    /// Aligns the boundary and the feature facets.
    pub fn add_facets(&mut self, survey: &Survey) -> Result<(), SanitizeError> {
        for &facet in survey.boundary.iter().chain(&survey.marks.facets) {
            let axis = extent(&survey.charts[facet.tet().index()], facet.corners()).imin();
            let vertices = survey.topology.vertices(facet);
            let element = match survey.topology.twins[facet] {
                None => Element::BoundaryFacet(vertices),
                Some(_) => Element::FeatureFace(vertices),
            };
            self.add(Tie::of_facet(facet, axis), element, survey.charts)?;
        }
        Ok(())
    }

    pub fn add_edges(&mut self, survey: &Survey, critical: &[CriticalEdge]) -> Result<(), SanitizeError> {
        for &CriticalEdge { edge, kind } in critical {
            let corners = edge.corners.map(usize::from);
            let axis = extent(&survey.charts[edge.tet.index()], corners).imax();
            let vertices = corners.map(|corner| survey.topology.tets[edge.tet][corner]);
            let element = if kind.is_singular() { Element::SingularEdge } else { Element::FeatureEdge };
            self.add(Tie::of_edge(edge, axis), element(vertices), survey.charts)?;
        }
        Ok(())
    }

    fn add(&mut self, ties: [Tie; 2], element: Element, charts: &[Chart]) -> Result<(), SanitizeError> {
        let tet = ties[0].edge.tet.index();
        let gap =
            |Tie { edge: TetEdge { corners: [a, b], .. }, axis }| edge(&charts[tet], a.into(), b.into())[axis].abs();
        let misfit = gap(ties[0]).max(gap(ties[1]));
        if misfit > 0.0 && misfit > MOST_NOISE * longest_edge(&charts[tet]) {
            return Err(SanitizeError::NotAligned { element, tet, misfit, size: longest_edge(&charts[tet]) });
        }
        self.noise = self.noise.max(misfit);
        self.ties.extend(ties);
        Ok(())
    }
}

/// The ties of all facets and edges that are axis-aligned within `tolerance`. Walls lie on such facets.
pub(super) fn incidental(charts: &[Chart], tolerance: f64) -> impl Iterator<Item = Tie> {
    let masks: Vec<_> = charts.par_iter().map(|chart| aligned_edges(chart, tolerance)).collect();
    masks.into_iter().enumerate().flat_map(|(tet, mut mask)| {
        std::iter::from_fn(move || {
            let bit = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
            mask &= mask - 1;
            let [a, b, ..] = TET_EDGES[bit % 6];
            Some(Tie { edge: TetEdge { tet: TetId::from(tet), corners: [a as u8, b as u8] }, axis: bit / 6 })
        })
    })
}

/// Six bits for each axis: the edges that must keep that coordinate.
#[inline]
fn aligned_edges(chart: &Chart, tolerance: f64) -> u32 {
    const FACET_EDGES: [u32; 4] = [0b111000, 0b100110, 0b010101, 0b001011];
    let is_level =
        |[a, b, ..]: [usize; 4]| (0..3).fold(false, |any, k| any | ((chart[a][k] - chart[b][k]).abs() <= tolerance));
    if !TET_EDGES.into_iter().fold(false, |any, corners| any | is_level(corners)) {
        return 0;
    }
    let mut level = [0; 3];
    for (bit, &[a, b, ..]) in TET_EDGES.iter().enumerate() {
        let gaps = edge(chart, a, b).abs();
        let most = tolerance.min(MOST_NOISE * gaps.max());
        (0..3).for_each(|axis| level[axis] |= u32::from(gaps[axis] <= most) << bit);
    }
    let kept = |axis: usize| {
        let [u, v] = other_axes(axis);
        let on_facets: u32 = FACET_EDGES.into_iter().find(|&edges| level[axis] & edges == edges).unwrap_or(0);
        on_facets | level[axis] & (level[u] | level[v])
    };
    kept(0) | kept(1) << 6 | kept(2) << 12
}
