//! All that is decided about a map before its numbers are: how its charts turn, what is aligned, and the wanted shapes.

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::domain::Domain;
use super::split::{Simplex, Split};
use super::{CubeCoverError, Fitted};
use crate::geometry::{IdVec, Rotation, Vector, other_axes};
use crate::mesh::{Parametrization, TetMesh};
use crate::sanitize::chart::{Chart, edge, inward_normals};
use crate::sanitize::{self, Atlas, Facet, TetEdge, TetId, Tie};

pub(super) struct Blueprint {
    pub domain: Domain,
    /// From each facet's chart to its twin's.
    pub rotations: IdVec<Facet, Rotation>,
    pub levels: Vec<Level>,
    /// The image of each tet under its frame.
    pub targets: Vec<Chart>,
    /// The map so far.
    pub charts: Vec<Chart>,
}

/// An edge or a facet on which one coordinate must be constant. Unlike its ties, it tells its parts when it is split.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub tet: TetId,
    /// A bit for each of its corners.
    pub corners: u8,
    pub axis: usize,
}

impl Level {
    pub fn of_facet(facet: Facet, axis: usize) -> Self {
        Self { tet: facet.tet(), corners: 0b1111 ^ 1 << facet.apex(), axis }
    }

    /// The two that keep an edge along `axis`.
    pub fn of_edge(TetEdge { tet, corners: [a, b] }: TetEdge, axis: usize) -> [Self; 2] {
        other_axes(axis).map(|axis| Self { tet, corners: 1 << a | 1 << b, axis })
    }

    fn ties(self) -> impl Iterator<Item = Tie> {
        let first = self.corners.trailing_zeros() as u8;
        let others = (first + 1..4).filter(move |corner| self.corners >> corner & 1 == 1);
        others.map(move |other| Tie { edge: TetEdge { tet: self.tet, corners: [first, other] }, axis: self.axis })
    }
}

impl Blueprint {
    /// Neighbouring frames are matched by the nearest rotation, and facets and edges take the nearest axis.
    pub fn of_frames(domain: Domain, frames: &[Matrix3<f64>]) -> Self {
        let topology = &domain.topology;
        let targets: Vec<Chart> =
            topology.tets.ids().map(|tet| image(&domain.corners(tet), &frames[tet.index()])).collect();
        let matching = |facet: Facet| match topology.twins[facet] {
            Some(twin) if twin > facet => sanitize::rotation_across(topology, &targets, facet, twin),
            _ => Rotation::IDENTITY,
        };
        let mut rotations =
            (0..topology.twins.len()).into_par_iter().map(Facet::from).map(matching).collect::<Vec<_>>().into();
        sanitize::mirror_to_twins(topology, &mut rotations);
        let planes = domain.surface().into_iter().map(|facet| Level::of_facet(facet, nearest_normal(&targets, facet)));
        let lines = domain.feature_edges().into_iter().flat_map(|it| Level::of_edge(it, nearest_axis(&targets, it)));
        Self { levels: planes.chain(lines).collect(), rotations, charts: targets.clone(), targets, domain }
    }

    /// Cuts the mesh open, and turns everything to the common chart.
    pub fn comb(&mut self) -> (Atlas, Vec<Tie>) {
        let atlas = Atlas::new(&self.domain.topology, &mut self.rotations);
        atlas.turn(&mut self.targets);
        atlas.turn(&mut self.charts);
        self.levels.iter_mut().for_each(|level| level.axis = atlas.turns[level.tet.index()].axis(level.axis));
        (atlas, self.levels.iter().flat_map(|level| level.ties()).collect())
    }

    /// Adds a vertex in the middle of each of `simplices`. The map stays the same.
    pub fn split(&mut self, simplices: Vec<Simplex>) -> Result<(), CubeCoverError> {
        let (old, split) = (&self.domain.topology, Split::new(&self.domain.points, simplices));
        let (domain, parents) = split.domain(&self.domain)?;
        let topology = &domain.topology;
        let rotation = |(facet, twin): (Facet, &Option<Facet>)| {
            let (here, there) = (parents[facet.tet().index()], parents[(*twin)?.tet().index()]);
            let mut facets = (0..4).map(|apex| Facet::new(here, apex));
            Some(self.rotations[facets.find(|&it| old.twins[it].is_some_and(|twin| twin.tet() == there))?])
        };
        self.rotations = topology.twins.entries().map(|entry| rotation(entry).unwrap_or_default()).collect();
        for charts in [&mut self.targets, &mut self.charts] {
            let children = topology.tets.iter().zip(&parents);
            *charts = children.map(|(&child, &it)| split.chart(old.tets[it], &charts[it.index()], child)).collect();
        }
        let mut levels = Vec::new();
        for level in &self.levels {
            let is_on_level = |vertex: u32| {
                split.support(vertex).iter().all(|&it| level.corners >> old.corner_of(level.tet, it) & 1 == 1)
            };
            let children =
                parents.partition_point(|&it| it < level.tet)..parents.partition_point(|&it| it <= level.tet);
            for tet in children.map(TetId::from) {
                let corners: u8 = (0..4).map(|it| u8::from(is_on_level(topology.tets[tet][it])) << it).sum();
                levels.extend((corners.count_ones() == level.corners.count_ones()).then_some(Level {
                    tet,
                    corners,
                    ..*level
                }));
            }
        }
        (self.levels, self.domain) = (levels, domain);
        Ok(())
    }

    /// Goes round an edge.
    pub fn fan(&self, edge: TetEdge) -> Fan {
        let (topology, ends) = (&self.domain.topology, self.domain.ends(edge));
        let mut fan = Fan { exits: Vec::new(), holonomy: None };
        for apex in (0..4).filter(|&apex| !edge.corners.contains(&(apex as u8))) {
            let mut turn = Rotation::IDENTITY;
            for exit in topology.fan(Facet::new(edge.tet, apex), ends) {
                fan.exits.push((exit, turn.inverse()));
                turn = turn.then(self.rotations[exit]);
            }
            if fan.exits.last().is_some_and(|&(exit, _)| topology.twins[exit].is_some()) {
                return Fan { holonomy: Some(turn), ..fan };
            }
        }
        fan
    }

    pub fn into_fitted(self) -> Fitted {
        let Domain { points, topology, features, parents } = self.domain;
        let mesh = TetMesh { points, tets: topology.tets.to_vec() };
        Fitted { map: Parametrization { mesh, charts: self.charts, features }, parents }
    }
}

/// The tets round an edge.
pub(super) struct Fan {
    /// The facet by which each is left, and the rotation from its chart to the first tet's.
    pub exits: Vec<(Facet, Rotation)>,
    /// The rotation once round, unless the edge is on the boundary.
    pub holonomy: Option<Rotation>,
}

/// A tet under a linear map.
pub(super) fn image(corners: &Chart, jacobian: &Matrix3<f64>) -> Chart {
    corners.map(|corner| (jacobian * (Vector::from(corner) - Vector::from(corners[0]))).into())
}

/// The axis that a facet is most nearly orthogonal to.
pub(crate) fn nearest_normal(charts: &[Chart], facet: Facet) -> usize {
    inward_normals(&charts[facet.tet().index()])[facet.apex()].iamax()
}

/// The axis that an edge most nearly runs along.
pub(crate) fn nearest_axis(charts: &[Chart], along: TetEdge) -> usize {
    edge(&charts[along.tet.index()], along.corners[0].into(), along.corners[1].into()).iamax()
}
