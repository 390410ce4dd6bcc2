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
use crate::shape::Shape;

/// An edge samples the field at most this often. More would only be needed for a mesh that is too large anyway.
const MOST_SAMPLES: f64 = 2000.0;

/// An edge of the layout is left whole if a detail asks for this share of its length or more. Of the 16 edges round a
/// hole, that leaves 12 at worst, and it spares a layout that has followed the sizes from being split all over.
const ENOUGH: f64 = 0.75;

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
    profiles: Vec<Profile>,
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

        let mut wishes: Vec<Wish> = Vec::new();
        if !matches!(base, Base::Layout) {
            let of_edge = |&edge: &[u32; 2]| wishes_of(layout, field, edge, plain[ways.of(edge)]);
            wishes.par_extend(ways.edges.par_iter().flat_map_iter(of_edge));
            wishes.extend(if is_solid {
                sag::wishes(layout, shape, field.tolerance_share * shape.tolerance)
            } else {
                Vec::new()
            });
            let usual = (is_solid && matches!(base, Base::Default)).then_some(2);
            wishes.extend(field.through.or(usual).map_or(Vec::new(), |through| walls::wishes(layout, through)));
        }
        let mut of_ways = vec![Vec::new(); ways.count];
        for ([a, b], [place, step]) in wishes {
            let [forward, back] = ways.both([a, b]);
            // A sheet with one side meets itself reversed, and takes each wish both ways.
            of_ways[forward].extend((forward <= back).then_some([place, step]));
            of_ways[back].extend((back <= forward).then_some([1.0 - place, step]));
        }
        let mut profiles: Vec<_> =
            of_ways.into_par_iter().zip(plain).map(|(it, plain)| Profile::new(plain, it, field.slope)).collect();
        let pairs =
            BTreeSet::from_iter(ways.edges.iter().map(|&edge| ways.both(edge)).map(|[a, b]| [a.min(b), a.max(b)]));
        for [first, second] in pairs.into_iter().filter(|[first, second]| first != second) {
            profiles[second] = profiles[first].reversed();
        }
        Self { ways, profiles }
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

/// Samples the field along an edge, twice for each step. Its sheet has `plain` steps anyway.
fn wishes_of(layout: &AnchoredMesh, field: &SizeField, edge: [u32; 2], plain: f64) -> Vec<Wish> {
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
    let mut wishes: Vec<Wish> = Vec::new();
    let mut place = 0.0;
    loop {
        let step = step_at(place, plain.recip());
        wishes.extend((step * plain < 0.999).then_some((edge, [place, step])));
        if place == 1.0 {
            let mean = wishes.iter().map(|(_, [_, step])| step).sum::<f64>() / wishes.len() as f64;
            let is_enough = !field.are_details_asked && !field.has_given() && plain <= 1.0 / ENOUGH && mean >= ENOUGH;
            return if is_enough { Vec::new() } else { wishes };
        }
        place = (place + (step / 2.0).max(1.0 / MOST_SAMPLES)).min(1.0);
    }
}
