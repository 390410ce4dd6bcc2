//! The steps that each sheet of a layout needs.
//!
//! All edges across a sheet get the same steps, and a mean would average a small hole away. So each edge makes its
//! wishes, and the sheet takes the finest at each place.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::field::SizeField;
use super::profile::{Profile, Wish};
use super::{sag, walls};
use crate::anchored::AnchoredMesh;
use crate::geometry::Partition;
use crate::mesh::{HEX_EDGES, sorted};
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
}

impl Base {
    pub fn size(self) -> Option<f64> {
        if let Self::Size(size) = self { Some(size) } else { None }
    }
}

pub(crate) struct Demand {
    /// The *way* of each sorted edge: it is the same for all edges that cross one sheet in one direction. The way of
    /// the edge reversed comes second.
    ways: FxHashMap<[u32; 2], [u32; 2]>,
    /// For each way.
    profiles: Vec<Profile>,
}

impl Demand {
    /// A solid's mesh also keeps its tolerance.
    pub fn new(layout: &AnchoredMesh, shape: &Shape, field: &SizeField, base: Base, is_solid: bool) -> Self {
        let (edges, ways, count) = ways(layout);
        let mut demand = Self { ways: edges.iter().copied().zip(ways.iter().copied()).collect(), profiles: Vec::new() };
        let length = |[a, b]: [u32; 2]| (layout.point(b) - layout.point(a)).norm();
        let mut lengths = vec![(0.0, 0.0); count];
        for (&edge, way) in edges.iter().zip(&ways).flat_map(|(edge, ways)| ways.map(|way| (edge, way as usize))) {
            lengths[way] = (lengths[way].0 + length(edge), lengths[way].1 + 1.0);
        }
        let plain = Vec::from_iter(lengths.iter().map(|&(sum, edges)| match base {
            Base::Layout => 1.0,
            Base::Default => (sum / edges / field.plain).max(1.0),
            Base::Size(size) => sum / edges / size,
        }));

        let mut wishes: Vec<Wish> = Vec::new();
        if !matches!(base, Base::Layout) {
            let of_edge =
                |(&edge, ways): (&[u32; 2], &[u32; 2])| wishes_of(layout, field, edge, plain[ways[0] as usize]);
            wishes.par_extend(edges.par_iter().zip(&ways).flat_map_iter(of_edge));
            wishes.extend(if is_solid { sag::wishes(layout, shape) } else { Vec::new() });
            let usual = (is_solid && matches!(base, Base::Default)).then_some(2);
            wishes.extend(field.through.or(usual).map_or(Vec::new(), |through| walls::wishes(layout, through)));
        }
        let mut of_ways = vec![Vec::new(); count];
        for ([a, b], [place, step]) in wishes {
            let (forward, back) = (demand.way([a, b]), demand.way([b, a]));
            // A sheet with one side meets itself reversed, and takes each wish both ways.
            of_ways[forward].extend((forward <= back).then_some([place, step]));
            of_ways[back].extend((back <= forward).then_some([1.0 - place, step]));
        }
        demand.profiles =
            of_ways.into_par_iter().zip(plain).map(|(it, plain)| Profile::new(plain, it, field.slope)).collect();
        let mut pairs = Vec::from_iter(ways.iter().map(|&ways| sorted(ways)).filter(|[first, second]| first != second));
        pairs.sort_unstable();
        pairs.dedup();
        for [first, second] in pairs {
            demand.profiles[second as usize] = demand.profiles[first as usize].reversed();
        }
        demand
    }

    /// The number of ways.
    pub fn len(&self) -> usize {
        self.profiles.len()
    }

    /// The way of an edge from one vertex to the other.
    pub fn way(&self, [from, to]: [u32; 2]) -> usize {
        self.ways[&sorted([from, to])][usize::from(from > to)] as usize
    }

    pub fn profile(&self, edge: [u32; 2]) -> &Profile {
        &self.profiles[self.way(edge)]
    }
}

/// The sorted edges, the two ways of each, and the number of ways.
fn ways(layout: &AnchoredMesh) -> (Vec<[u32; 2]>, Vec<[u32; 2]>, usize) {
    let mut numbers = FxHashMap::default();
    let mut edges = Vec::new();
    // Edge `i` is `2i` as it is sorted, and `2i + 1` reversed.
    let mut alike = Partition::default();
    for hex in &layout.mesh.hexes {
        let directed = HEX_EDGES.map(|ends| ends.map(|corner| hex[corner])).map(|edge| {
            let number = *numbers.entry(sorted(edge)).or_insert_with(|| {
                edges.push(sorted(edge));
                [alike.add(), alike.add()][0]
            });
            number + u32::from(edge[0] > edge[1])
        });
        for pair in directed.chunks(4).flat_map(|parallel| parallel.windows(2)) {
            alike.join(pair[0], pair[1]);
            alike.join(pair[0] ^ 1, pair[1] ^ 1);
        }
    }
    let (ways, firsts) = alike.into_classes();
    (edges, ways.as_chunks().0.to_vec(), firsts.len())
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
    let mut wishes = Vec::new();
    let mut place = 0.0;
    loop {
        let step = step_at(place, plain.recip());
        wishes.extend((step * plain < 0.999).then_some((edge, [place, step])));
        if place == 1.0 {
            return wishes;
        }
        place = (place + (step / 2.0).max(1.0 / MOST_SAMPLES)).min(1.0);
    }
}
