//! Blocks that are those of a layout, and get their steps from sizes.

use std::sync::Arc;

use super::error::Error;
use super::options::Options;
use super::target::Target;
use crate::complex::Complex;
use crate::extract::{Lattice, Layout, Spacing};
use crate::geometry::{IdVec, rounded, spelled};
use crate::route::Route;
use crate::sizes::{Base, Demand, SizeField};
use crate::trace::BlockId;
use crate::warning::{Topic, Warning};

/// Above this many hexes, which a laptop solves in under a minute, details get thrifty sizes.
const ROOMY: f64 = 30_000.0;
/// Unless the user asks for more, details give way above this many hexes: about what a desktop solves in minutes.
const MOST_HEXES: f64 = 200_000.0;
/// Each time that they do, the least size grows by at least this factor.
const GIVING_WAY: f64 = 1.2;
/// Whole bands are taken unless they give this many times the hexes that a size asks for.
const MOST_EXCESS: f64 = 1.5;

/// A layout, with all that its meshes need.
#[derive(Clone)]
pub(super) struct Plan {
    pub layout: Arc<Layout>,
    pub target: Arc<Target>,
    pub field: SizeField,
    /// Of a solid.
    pub route: Option<Route>,
    pub is_exact: bool,
    pub base: Base,
}

/// A plan on one of its layout's complexes.
pub(super) struct Graded {
    pub plan: Arc<Plan>,
    lattices: Arc<IdVec<BlockId, Lattice>>,
    /// At the default density.
    pub spacing: Arc<Spacing>,
    /// If details had to give way there.
    pub warning: Option<Warning>,
}

impl Graded {
    pub fn new(plan: Arc<Plan>, complex: &Complex) -> Result<Self, Error> {
        let lattices = Arc::new(Lattice::of_blocks(complex));
        let (spacing, warning) = plan.spacing(&lattices, complex, plan.base)?;
        Ok(Self { plan, lattices, spacing: Arc::new(spacing), warning })
    }

    /// With edges about `size` long away from details.
    pub fn at_size(&self, complex: &Complex, size: f64) -> Result<(Spacing, Option<Warning>), Error> {
        self.plan.spacing(&self.lattices, complex, Base::Size(size))
    }
}

impl Plan {
    fn spacing(
        &self,
        lattices: &Arc<IdVec<BlockId, Lattice>>,
        complex: &Complex,
        base: Base,
    ) -> Result<(Spacing, Option<Warning>), Error> {
        let spacing = |demand: &Demand| {
            let [whole, exact] =
                [true, false].map(|it| Spacing::new(self.layout.clone(), lattices.clone(), complex, demand, it));
            if matches!(base, Base::Size(_) | Base::Steps(_)) && whole.volume() > MOST_EXCESS * exact.volume() {
                exact
            } else {
                whole
            }
        };
        let field = &self.field;
        let demand_of = |field| Demand::new(&self.layout.mesh, &self.target.shape, field, base, self.target.is_solid);
        let mut demand = demand_of(field);
        let mut found = spacing(&demand);
        if let Some((place, value)) = field.misfit() {
            return Err(Error::options(format!(
                "the size function gives {value} at {}, which is no length",
                spelled(place)
            )));
        }
        if found.volume() <= ROOMY || field.details().is_empty() || field.are_details_asked {
            return Ok((found, None));
        }
        let thrifty = field.thrifty();
        demand = demand_of(&thrifty);
        found = spacing(&demand);
        if found.volume() <= MOST_HEXES {
            return Ok((found, None));
        }
        // What the layout and the user's own sizes need does not count against the details.
        let mut with_floor = |floor: f64| {
            demand.set_floor(floor);
            spacing(&demand)
        };
        let fewest = with_floor(f64::INFINITY).volume();
        // Details that are too small to be faces that must be kept are the first to go, and all at once.
        let smallest = &field.details()[0];
        let mut floor = smallest.least.max(self.target.shape.tolerance / 8.0);
        let is_too_many = |spacing: &Spacing| spacing.volume() > MOST_HEXES.max(2.0 * fewest);
        let gives_way = is_too_many(&found);
        while is_too_many(&found) {
            floor *= (found.volume() / MOST_HEXES).sqrt().clamp(GIVING_WAY, 4.0);
            found = with_floor(floor);
        }
        let warning = gives_way.then(|| {
            let message = format!(
                "to keep the mesh under {MOST_HEXES} hexes, round details get no edges below {}, though that at {} needs {}; \
                 --per-circle gives them all their edges",
                rounded(floor),
                spelled(smallest.corners[0]),
                rounded(smallest.least)
            );
            Warning::loss(Topic::Size, message).at([smallest.corners[0]])
        });
        Ok((found, warning))
    }
}

/// The field of a solid or a map. Sizes that no mesh within the limit can have are refused.
pub(super) fn size_field(target: &Target, options: &Options) -> Result<SizeField, Error> {
    let field = SizeField::new(&options.sizes, &target.shape, &target.judge.names, &target.numbers, target.is_solid);
    let field = field.map_err(Error::options)?;
    let (hexes, limit) = (field.fewest_hexes(&target.shape), options.quantize.max_hexes);
    if hexes > limit as f64 && (field.has_given() || options.sizes.plain.is_some()) {
        return Err(Error::failed(format!(
            "these sizes would give at least {hexes:.3e} hexes, more than the limit of {limit}"
        )));
    }
    Ok(field)
}
