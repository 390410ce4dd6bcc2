//! Stacks: parts whose faces lie along one axis or across it.
//!
//! The outlines of all levels are overlaid and meshed once, and each quad is kept between the levels where it is inside.
//! A face that slopes, such as a chamfer or a drill point, leaves a step. The anchors pull its hollow edge out onto the
//! face, where three hexes share the half turn.

mod cusps;
mod levels;
mod overlay;

use levels::Levels;

use super::flats::flats;
use super::frame::noise;
use super::layers::{Layers, MOST_LAYERS, Sizing, section};
use crate::geometry::Vector;
use crate::mesh::area_vector;
use crate::quads::{QuadMesh, Ruler, Vector2, crossed, lifted};
use crate::shape::Shape;

/// The normals of so many flat faces are tried as the axis.
const AXES: usize = 8;
/// With more of its surface sloping, a part is not nearly a stack.
const MOST_SLOPING: f64 = 0.2;
/// Nor is it if its steps leave out a larger share of its volume.
const MOST_IN_STEPS: f64 = 0.06;
/// A part with more levels or curves than these is a faceted free form.
const MOST_LEVELS: usize = 48;
const MOST_TRACES: usize = 4000;
/// A cusp is cut off where it is this many tolerances wide, as the shape's own are.
const CUSP: f64 = 0.8;
/// A section is asked for its finest size at no more than so many of its vertices.
const PROBES: usize = 64;

/// A stack along the axis that needs the fewest levels, and then is thinnest.
pub(super) fn exact(shape: &Shape, size: Sizing) -> Result<Layers, String> {
    let exact = views(shape).filter(|it| it.sloping_curves().next().is_none() && it.sloping_share() < 1e-6);
    let rank = |view: &Levels| {
        let (heights, _) = view.traces();
        (heights.len(), ((heights[heights.len() - 1] - heights[0]) as f32).to_bits())
    };
    stack(&exact.min_by_key(rank).ok_or("its faces do not all lie along one axis or across it")?, shape, size)
}

/// A stack along the axis on which least slopes.
pub(super) fn nearly(shape: &Shape, size: Sizing) -> Result<Layers, String> {
    let views = views(shape).filter(|view| view.sloping_curves().all(|curve| view.is_monotone(curve)));
    let best = views.map(|view| (view.sloping_share(), view)).min_by(|a, b| a.0.total_cmp(&b.0));
    let (_, view) = best.filter(|best| best.0 < MOST_SLOPING).ok_or("on each axis, too much of it slopes")?;
    stack(&view, shape, size)
}

fn views(shape: &Shape) -> impl Iterator<Item = Levels<'_>> {
    // A flat with rounded edges is no face of its own, unless the part comes from CAD. Its facets are the largest.
    let areas = shape.triangles().map(|triangle| area_vector(&shape.points, &triangle));
    let largest = areas.max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).map(|area| area.normalize());
    let mut axes: Vec<Vector> = Vec::new();
    for normal in flats(shape).iter().map(|flat| flat.normal).chain(largest) {
        if axes.iter().all(|axis| axis.cross(&normal).norm() > 1e-3) {
            axes.push(normal);
        }
    }
    // The ends of a long bar are its smallest faces, but lie across all of its sides.
    let largest = axes[..axes.len().min(10 * AXES)].to_vec();
    axes.sort_by_cached_key(|axis| largest.iter().filter(|other| other.dot(axis).abs() > 1e-3).count());
    let noise = noise(shape);
    axes.into_iter().take(AXES).map(move |axis| Levels::new(shape, axis, noise))
}

fn stack(view: &Levels, shape: &Shape, size: Sizing) -> Result<Layers, String> {
    let (heights, traces) = view.traces();
    if heights.len() > MOST_LEVELS || traces.len() > MOST_TRACES {
        return Err(format!("it has {} levels, with {} curves", heights.len(), traces.len()));
    }
    let overlaid = crossed(&overlay::overlay(&traces, noise(shape))).ok_or("its levels have no outline")?.0;
    let blunt = cusps::blunted(&overlaid, CUSP * shape.tolerance, noise(shape));
    let (mut outline, regions) = crossed(&blunt).ok_or("its levels have no outline")?;
    let columns = view.columns(&regions.probes, &heights);
    let solid = |region: u32| {
        let slabs = heights.windows(2).zip(&columns[region as usize]).filter(|(_, material)| material.is_some());
        slabs.map(|(ends, _)| ends[1] - ends[0]).sum::<f64>()
    };
    let mut volume = 0.0;
    for (segment, beside) in outline.segments.iter_mut().zip(&regions.beside) {
        let [from, to] = segment.ends.map(|end| outline.points[end as usize]);
        volume += from.perp(&to) / 2.0 * (solid(beside[0]) - solid(beside[1]));
        segment.is_filled = beside.map(|region| solid(region) > 0.0);
    }
    if (volume / shape.volume - 1.0).abs() > MOST_IN_STEPS {
        return Err("too much of it is between its levels".into());
    }
    let size = |point: Vector, direction: Vector| size(view.frame.global(point), view.frame.direction(direction));
    let finest = |point: Vector2, direction: Vector2| {
        heights.iter().map(|&height| size(point.push(height), lifted(direction))).fold(f64::INFINITY, f64::min)
    };
    let section = section(&outline, &finest)?;
    let regions = section.spread(&regions.beside).ok_or("a quad of its section is in no region")?;

    let mut layers = Layers::default();
    let copy = |height: f64| section.points.iter().map(move |point| view.frame.global(point.push(height)));
    let mut below = layers.add_points(copy(heights[0]));
    for (slab, ends) in heights.windows(2).enumerate() {
        for height in tops(&section, [ends[0], ends[1]], &size) {
            let above = layers.add_points(copy(height));
            for (&quad, &region) in section.quads.iter().zip(&regions) {
                if let Some(material) = columns[region as usize][slab] {
                    layers.add_hex(quad, [&below, &above], material);
                }
            }
            below = above;
        }
    }
    Ok(layers)
}

/// The heights at which the layers between two levels end.
fn tops(section: &QuadMesh, ends: [f64; 2], size: Sizing) -> Vec<f64> {
    let probes =
        section.rim.iter().step_by(section.rim.len() / PROBES + 1).map(|it| section.points[it.ends[0] as usize]);
    let finest = |at: Vector2, _| {
        let sizes = probes.clone().map(|probe| size(probe.push(at.x), Vector::z()));
        sizes.fold(f64::INFINITY, f64::min).max((ends[1] - ends[0]) / MOST_LAYERS as f64)
    };
    let ruler = Ruler::new(&ends.map(|height| Vector2::new(height, 0.0)), &finest);
    let count = ruler.demand().round() as usize;
    (1..count).map(|layer| ruler.at(layer as f64 / count as f64).x).chain([ends[1]]).collect()
}
