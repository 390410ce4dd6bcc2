//! Where fires start, and in which order.

use rustc_hash::FxHashSet;

use super::TraceError;
use super::fire::{Blaze, Origin};
use super::junction::{Junction, star};
use super::terrain::{Fuel, Host, Terrain};
use crate::geometry::Region;
use crate::sanitize::{Facet, TetId};
use crate::shape::CurveId;

/// Makes walls of the interior feature faces, and lights the planes through each lone feature vertex.
pub(super) fn light_features(blaze: &mut Blaze) {
    let map = blaze.terrain.map;
    for (patch, facets) in map.patch_facets.entries() {
        for facet in facets.iter().filter_map(|&facet| Some(facet.min(map.twins[facet]?))) {
            let triangle = map.triangle(facet);
            for region in blaze.terrain.unburnt(Host::Facet(facet), &Region::around(&triangle)) {
                blaze.light(
                    Host::Facet(facet),
                    region,
                    Fuel::Feature(patch),
                    Origin { point: triangle[0], along: None },
                );
            }
        }
    }

    let on_curves: FxHashSet<u32> = map.shape.curves.iter().flat_map(|curve| curve.vertices.iter().copied()).collect();
    for (corner, &vertex) in map.shape.corners.entries().filter(|(_, vertex)| !on_curves.contains(vertex)) {
        for (tet, point) in star(map, map.corner_tets[corner], vertex) {
            for axis in 0..3 {
                let near = Region::point(point).grown(1).flattened(axis, point[axis]);
                light_section(blaze, tet, &near, Origin { point, along: None });
            }
        }
    }
}

/// Lights what has not burnt of `rectangle` in `tet` and on its facets. Says whether there was any.
pub(super) fn light_section(blaze: &mut Blaze, tet: TetId, rectangle: &Region, origin: Origin) -> bool {
    let before = blaze.terrain.pieces.len();
    for (host, rectangle, origin) in sections(&blaze.terrain, tet, rectangle, origin) {
        for region in blaze.terrain.unburnt(host, &rectangle) {
            if region.overlap(&rectangle).is_some_and(|part| blaze.terrain.host_meets(host, &part)) {
                blaze.light(host, region, Fuel::Wall, origin);
            }
        }
    }
    blaze.terrain.pieces.len() > before
}

/// The tet and its interior facets in the plane of `rectangle`, with both arguments in the chart of each.
fn sections(terrain: &Terrain, tet: TetId, rectangle: &Region, origin: Origin) -> Vec<(Host, Region, Origin)> {
    let facets = (0..4).map(|apex| Facet::new(tet, apex));
    let parallel = facets.filter(|&facet| Region::around(&terrain.map.triangle(facet)).normal() == rectangle.normal());
    let on_facets = parallel.filter_map(|facet| {
        let (twin, transition) = terrain.map.across(facet)?;
        Some(match twin < facet {
            true => (Host::Facet(twin), rectangle.moved(&transition), origin.moved(&transition)),
            false => (Host::Facet(facet), *rectangle, origin),
        })
    });
    on_facets.chain([(Host::Tet(tet), *rectangle, origin)]).collect()
}

pub(super) fn burn_together(blaze: &mut Blaze, fuel: Fuel) -> Result<(), TraceError> {
    for curve in blaze.terrain.map.shape.curves.ids() {
        light_curve(blaze, curve, fuel);
    }
    blaze.spread()
}

pub(super) fn burn_in_turn(blaze: &mut Blaze, seed: u64) -> Result<(), TraceError> {
    let mut curves: Vec<CurveId> = blaze.terrain.map.shape.curves.ids().collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut curves);
    for curve in curves {
        light_curve(blaze, curve, Fuel::Wall);
        blaze.spread()?;
    }
    blaze.spread()
}

fn light_curve(blaze: &mut Blaze, curve: CurveId, fuel: Fuel) {
    let map = blaze.terrain.map;
    for &edge in &map.curve_edges[curve] {
        let junction = Junction::at_edge(map, edge);
        for ray in junction.fan(&blaze.terrain) {
            blaze.light_ray(&junction, &ray, fuel);
        }
    }
}

/// Supplement A: leaves out every other wall around an edge, as far as parity allows.
pub(super) fn burn_necessary(blaze: &mut Blaze) -> Result<(), TraceError> {
    let map = blaze.terrain.map;
    blaze.spread()?;
    for &edge in map.curve_edges.iter().flatten() {
        let junction = Junction::at_edge(map, edge);
        let (fan, line) = (junction.fan(&blaze.terrain), Region::around(&junction.simplex));
        for (place, ray) in fan.iter().enumerate() {
            // Past either end of a fan on the boundary lies the boundary, which counts as burnt.
            let is_burnt = |offset: isize| {
                let other = place as isize + offset;
                let other = if junction.is_interior { other.rem_euclid(fan.len() as isize) } else { other };
                let ray = usize::try_from(other).ok().and_then(|other| fan.get(other));
                ray.is_none_or(|(ray, ahead)| junction.targets(&blaze.terrain, ray, &line, Some(*ahead)).is_empty())
            };
            let is_necessary = match (is_burnt(-1), is_burnt(1)) {
                (false, false) => true,
                (true, false) => is_burnt(2),
                (false, true) => is_burnt(-2),
                (true, true) => false,
            };
            if is_necessary {
                blaze.light_ray(&junction, ray, Fuel::Wall);
                blaze.spread()?;
            }
        }
    }
    Ok(())
}
