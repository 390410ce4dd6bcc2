//! The wanted edge length at any place and in any direction: the least that any source allows there.

use std::sync::{Arc, OnceLock};

use nalgebra::Matrix3;

use super::request::SizeFunction;
use crate::geometry::{Bounds, BoxTree, Vector, closest_on_triangle};

/// A place that asks for a size. Away from it, the size grows with the distance.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// A triangle, which may be a segment or a point, and the radius of what counts as part of it.
    pub corners: [Vector; 3],
    pub radius: f64,
    /// An edge `e` is as long as is wanted if `eᵀ metric e` is 1.
    pub metric: Matrix3<f64>,
    /// The size in the finest direction.
    pub least: f64,
}

impl Source {
    /// The same size in all directions.
    pub fn even(corners: [Vector; 3], radius: f64, size: f64) -> Self {
        Self { corners, radius, metric: Matrix3::identity() / (size * size), least: size }
    }

    /// `direction` is a unit vector. Without one, it is the finest.
    pub fn size(&self, direction: Option<Vector>) -> f64 {
        direction.map_or(self.least, |direction| direction.dot(&(self.metric * direction)).sqrt().recip())
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { metric: self.metric / factor.powi(2), least: self.least * factor, ..*self }
    }

    fn bounds(&self) -> Bounds {
        Bounds::of(self.corners).grown(self.radius)
    }
}

/// Of the 16 edges round a hole, this share leaves 12. It spares a layout that has followed the sizes from being split
/// all over.
const ENOUGH: f64 = 0.75;
/// With thrift, details ask for edges that are this much longer, and sizes grow by this factor.
const THRIFTY_SIZE: f64 = 1.25;
const THRIFTY_GROWTH: f64 = 2.5;

/// A detail that was lost gets this share of its size, which is one more edge across a fillet, within so many sizes.
const FINER: f64 = 0.75;
const FINER_REACH: f64 = 2.0;

/// The sizes in one class of sources differ by at most this factor.
const CLASS: f64 = 1.25;

/// Sources by their least size, in classes that each have a tree. A search of all at once could not tell that most of
/// those nearby are too coarse to matter.
#[derive(Debug)]
struct Sources {
    list: Vec<Source>,
    /// Each with its first place in the list.
    classes: Vec<(usize, BoxTree)>,
}

impl Sources {
    fn new(mut list: Vec<Source>) -> Arc<Self> {
        list.sort_by(|a, b| a.least.total_cmp(&b.least));
        let mut classes = Vec::new();
        let mut first = 0;
        while let Some(finest) = list.get(first) {
            let end = list.partition_point(|source| source.least <= CLASS * finest.least).max(first + 1);
            classes.push((first, BoxTree::new(list[first..end].iter().map(Source::bounds))));
            first = end;
        }
        Arc::new(Self { list, classes })
    }

    /// The least size, if it is below `limit`.
    fn least(&self, point: Vector, direction: Option<Vector>, slope: f64, limit: f64) -> f64 {
        let mut least = limit;
        for (first, tree) in &self.classes {
            let finest = self.list[*first].least;
            if finest >= least {
                break;
            }
            // What a size may yet grow, over the slope, is a distance: no farther source can ask for less.
            let reach = |least: f64| ((least - finest) / slope).powi(2);
            tree.nearest_within(point, reach(least), |source| {
                let source = &self.list[first + source as usize];
                let size = source.size(direction);
                if size < least {
                    let distance = (closest_on_triangle(point, &source.corners) - point).norm() - source.radius;
                    // All directions grow by the same factor. Else a round fillet would cut itself short from the side.
                    least = least.min(size * (1.0 + slope * distance.max(0.0) / source.least));
                }
                reach(least)
            });
        }
        least
    }
}

/// Clones share their sources.
#[derive(Clone, Debug)]
pub(crate) struct SizeField {
    /// The size away from all sources. It is infinite for a map, whose own steps take its place.
    pub plain: f64,
    /// How much a size may grow over a unit of distance.
    pub slope: f64,
    /// An edge of a layout is left whole if details ask for this share of its length or more.
    pub enough: f64,
    /// The layout's hexes at these places get no steps.
    pub spared: Vec<Vector>,
    /// Whether the user has given the growth.
    pub is_slope_asked: bool,
    /// Steps aim at this share of a solid's tolerance.
    pub tolerance_share: f64,
    /// The hexes through a thin wall, if the user has asked.
    pub through: Option<u32>,
    /// Whether the user has asked for the edges round details, which then never give way.
    pub are_details_asked: bool,
    details: Arc<Sources>,
    given: Arc<Sources>,
    function: Option<SizeFunction>,
    /// The first place at which the function gave no length, and what it gave.
    misfit: Arc<OnceLock<(Vector, f64)>>,
}

impl SizeField {
    pub(super) fn of_sources(
        plain: f64,
        growth: f64,
        details: Vec<Source>,
        given: Vec<Source>,
        function: Option<SizeFunction>,
    ) -> Self {
        let (details, given) = (Sources::new(details), Sources::new(given));
        // Sizes that grow by a factor from each edge to the next are linear in the distance, with this slope.
        Self {
            plain,
            slope: growth.ln(),
            enough: ENOUGH,
            spared: Vec::new(),
            is_slope_asked: false,
            tolerance_share: 1.0,
            through: None,
            are_details_asked: false,
            details,
            given,
            function,
            misfit: Arc::default(),
        }
    }

    pub fn of_details(plain: f64, slope: f64, details: Vec<Source>) -> Self {
        Self::of_sources(plain, slope.exp(), details, Vec::new(), None)
    }

    /// The size in the finest direction.
    pub fn at(&self, point: Vector) -> f64 {
        self.below(self.plain, point, None)
    }

    /// The size along a unit vector.
    pub fn along(&self, point: Vector, direction: Vector) -> f64 {
        self.below(self.plain, point, Some(direction))
    }

    /// The size that the sources ask for, or `limit` if that is less. The lower the limit, the quicker it is.
    pub fn below(&self, limit: f64, point: Vector, direction: Option<Vector>) -> f64 {
        self.details.least(point, direction, self.slope, self.given_below(limit, point))
    }

    /// The same of the user's sizes alone.
    pub fn given_below(&self, limit: f64, point: Vector) -> f64 {
        let limit = self.given.least(point, None, self.slope, limit);
        let Some(SizeFunction(function)) = &self.function else { return limit };
        match function(point.into()) {
            size if size > 0.0 => limit.min(size),
            size => {
                self.misfit.get_or_init(|| (point, size));
                limit
            }
        }
    }

    /// A place at which the user's function has given no length, and what it gave.
    pub fn misfit(&self) -> Option<(Vector, f64)> {
        self.misfit.get().copied()
    }

    /// The sources that the shape's own details make, the finest first.
    pub fn details(&self) -> &[Source] {
        &self.details.list
    }

    /// Those that the user has given.
    pub fn given(&self) -> &[Source] {
        &self.given.list
    }

    pub fn has_function(&self) -> bool {
        self.function.is_some()
    }

    /// The same, but finer round the `places` that are on details. `None` if none is.
    pub fn finer_at(&self, places: &[Vector]) -> Option<Self> {
        let sizes = places.iter().map(|&place| (place, self.at(place))).filter(|&(_, size)| size < self.plain);
        let finer = sizes.map(|(place, size)| Source::even([place; 3], FINER_REACH * size, FINER * size));
        let details = Vec::from_iter(finer.chain(self.details().iter().cloned()));
        (details.len() > self.details().len()).then(|| Self { details: Sources::new(details), ..self.clone() })
    }

    /// Just enough to keep each detail, and no gentle grading away from it. That is about a third of the hexes.
    pub fn thrifty(&self) -> Self {
        let factor = THRIFTY_SIZE;
        Self {
            details: Sources::new(self.details().iter().map(|source| source.scaled(factor)).collect()),
            slope: if self.is_slope_asked { self.slope } else { THRIFTY_GROWTH.ln() },
            enough: self.enough * factor,
            ..self.clone()
        }
    }

    pub fn has_given(&self) -> bool {
        !self.given.list.is_empty() || self.function.is_some()
    }
}
