//! The steps that each sheet of a layout needs.
//!
//! All edges across a sheet get the same steps, and a mean would average a small hole away. So each edge makes its
//! wishes, and the sheet takes the finest at each place.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::field::SizeField;
use super::profile::{Profile, Wish};
use super::{sag, walls};
use crate::anchored::{AnchoredMesh, Ways};
use crate::geometry::{Bounds, Vector};
use crate::mesh::cell_edges;
use crate::shape::Shape;

/// An edge samples the field at most this often. More would only be needed for a mesh that is too large anyway.
const MOST_SAMPLES: f64 = 2000.0;

/// The steps that a sheet gets where nothing asks for more.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Base {
    /// One, and nothing else counts.
    Layout,
    /// Those of the field's plain size, and at least one. A solid's walls get two.
    Default,
    /// Those of this size, which may be less than one.
    Size(f64),
    /// This many.
    Steps(f64),
}

impl Base {
    pub fn size(self) -> Option<f64> {
        if let Self::Size(size) = self { Some(size) } else { None }
    }
}

pub(crate) struct Demand {
    ways: Ways,
    /// For each way.
    needs: Vec<Need>,
    /// The ways of each sheet that has two sides.
    pairs: BTreeSet<[usize; 2]>,
    slope: f64,
    /// For each way.
    profiles: Vec<Profile>,
    /// The ways whose sheets stay as they are in the layout.
    pub spared: BTreeSet<usize>,
}

/// What a sheet is asked for.
struct Need {
    /// The steps that it has anyway.
    plain: f64,
    asks: Vec<Ask>,
}

/// The longest step at a place, as shares of an edge.
#[derive(Clone, Copy)]
struct Ask {
    place: f64,
    step: f64,
    /// What is left of it if the shape's details give way.
    firm: f64,
    /// Of the edge.
    length: f64,
}

impl Demand {
    /// A solid's mesh also keeps its tolerance.
    pub fn new(layout: &AnchoredMesh, shape: &Shape, field: &SizeField, base: Base, is_solid: bool) -> Self {
        let ways = layout.ways();
        let length = |[a, b]: [u32; 2]| (layout.point(b) - layout.point(a)).norm();
        let mut lengths = vec![(0.0, 0.0); ways.count];
        for (edge, way) in ways.edges.iter().flat_map(|&edge| ways.both(edge).map(|way| (edge, way))) {
            lengths[way] = (lengths[way].0 + length(edge), lengths[way].1 + 1.0);
        }
        let plain = Vec::from_iter(lengths.iter().map(|&(sum, edges)| match base {
            Base::Layout => 1.0,
            Base::Default => (sum / edges / field.plain).max(1.0),
            Base::Size(size) => sum / edges / size,
            Base::Steps(steps) => steps,
        }));

        let mut asks = Vec::new();
        if !matches!(base, Base::Layout) {
            let of_edge = |&edge: &[u32; 2]| {
                asks_of(layout, field, edge, plain[ways.of(edge)]).into_iter().map(move |ask| (edge, ask))
            };
            asks.par_extend(ways.edges.par_iter().flat_map_iter(of_edge));
            let sags = match base {
                // The hexes beside a band that has collapsed are longer. Where they miss the tolerance, they are halved at most.
                Base::Steps(steps) => {
                    let wishes = sag::wishes(layout, shape, shape.tolerance / (sag::SHARE * steps * steps));
                    Some(
                        wishes
                            .into_iter()
                            .map(|(edge, [place, step])| (edge, [place, step.max(0.5 / steps)]))
                            .collect(),
                    )
                }
                _ => is_solid.then(|| sag::wishes(layout, shape, field.tolerance_share * shape.tolerance)),
            };
            let usual = (is_solid && matches!(base, Base::Default)).then_some(2);
            let walls = field.through.or(usual).map(|through| walls::wishes(layout, through));
            let firm = |(edge, [place, step]): Wish| (edge, Ask { place, step, firm: step, length: length(edge) });
            asks.extend([sags, walls].into_iter().flatten().flatten().map(firm));
        }
        let mut needs = Vec::from_iter(plain.into_iter().map(|plain| Need { plain, asks: Vec::new() }));
        for (edge, ask) in asks {
            let [forward, back] = ways.both(edge);
            // A sheet with one side meets itself reversed, and takes each wish both ways.
            needs[forward].asks.extend((forward <= back).then_some(ask));
            needs[back].asks.extend((back <= forward).then_some(Ask { place: 1.0 - ask.place, ..ask }));
        }
        let pairs =
            ways.edges.iter().map(|&edge| ways.both(edge)).filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]);
        let spared = BTreeSet::from_iter(edges_near(layout, &field.spared).flat_map(|edge| ways.both(edge)));
        for &way in &spared {
            needs[way] = Need { plain: 1.0, asks: Vec::new() };
        }
        let mut demand = Self { spared, pairs: pairs.collect(), ways, needs, slope: field.slope, profiles: Vec::new() };
        demand.set_floor(0.0);
        demand
    }

    /// From now on, the shape's details ask for no edge that is shorter than `floor`.
    pub fn set_floor(&mut self, floor: f64) {
        let wish = |ask: &Ask| [ask.place, ask.step.max(floor / ask.length).min(ask.firm)];
        let profile = |need: &Need| Profile::new(need.plain, need.asks.iter().map(wish).collect(), self.slope);
        self.profiles = self.needs.par_iter().map(profile).collect();
        for &[first, second] in &self.pairs {
            self.profiles[second] = self.profiles[first].reversed();
        }
    }

    /// The number of ways.
    pub fn len(&self) -> usize {
        self.profiles.len()
    }

    /// The way of an edge from one vertex to the other.
    pub fn way(&self, edge: [u32; 2]) -> usize {
        self.ways.of(edge)
    }

    pub fn profile(&self, edge: [u32; 2]) -> &Profile {
        &self.profiles[self.way(edge)]
    }
}

/// The edges of the hex that is nearest to each place.
fn edges_near(layout: &AnchoredMesh, places: &[Vector]) -> impl Iterator<Item = [u32; 2]> {
    let nearest = |place: &Vector| {
        let remoteness = |hex: &&[u32; 8]| {
            let bounds = Bounds::of(hex.map(|vertex| layout.point(vertex)));
            (place - (bounds.low + bounds.high) / 2.0).component_div(&(bounds.high - bounds.low)).amax()
        };
        layout.mesh.hexes.par_iter().min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))
    };
    places.iter().filter_map(nearest).flat_map(|hex| cell_edges(hex))
}

/// Samples the field along an edge, twice for each step. Its sheet has `plain` steps anyway.
fn asks_of(layout: &AnchoredMesh, field: &SizeField, edge: [u32; 2], plain: f64) -> Vec<Ask> {
    let [from, to] = edge.map(|vertex| layout.point(vertex));
    let length = (to - from).norm();
    let step_at = |place: f64, limit: f64| {
        field.below(limit * length, from.lerp(&to, place), Some((to - from) / length)) / length
    };
    // A size grows so slowly that one look at the middle can clear the whole edge.
    let clear = plain.recip() + field.slope / 2.0;
    if !field.has_function() && step_at(0.5, clear) >= 0.999 * clear {
        return Vec::new();
    }
    let mut asks = Vec::new();
    let mut place = 0.0;
    loop {
        let step = step_at(place, plain.recip());
        if step * plain < 0.999 {
            let firm = field.given_below(f64::INFINITY, from.lerp(&to, place)) / length;
            asks.push(Ask { place, step, firm, length });
        }
        if place == 1.0 {
            let mean = asks.iter().map(|ask| ask.step).sum::<f64>() / asks.len() as f64;
            let is_enough = !field.has_given() && plain * field.enough <= 1.0 && mean >= field.enough;
            return if is_enough { Vec::new() } else { asks };
        }
        place = (place + (step / 2.0).max(1.0 / MOST_SAMPLES)).min(1.0);
    }
}
