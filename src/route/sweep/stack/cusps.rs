//! Cuts off the cusps of an outline, where one curve leaves another at a tangent.

use crate::mesh::chains;
use crate::quads::{Outline, Vector2};
use crate::route::sweep::polyline::{foot, simplified};

/// Two curves make a cusp if the gap between them takes this many times its width to open.
const LEAST_LENGTH: f64 = 3.0;

/// Where two curves part more slowly, the more curved one starts instead where they are `width` apart, on the other.
pub(super) fn blunted(outline: &Outline, width: f64, noise: f64) -> Outline {
    let edges = Vec::from_iter(outline.segments.iter().map(|segment| crate::mesh::sorted(segment.ends)));
    let mut curves = chains(&edges, |point| outline.corners.contains(&point));
    let mut blunt = Outline { segments: Vec::new(), ..outline.clone() };
    let mut tips = Vec::from_iter(curves.iter().flat_map(|curve| [curve[0], curve[curve.len() - 1]]));
    tips.sort_unstable();
    for tip in tips.chunk_by(u32::eq).filter(|ends| ends.len() > 2).map(|ends| ends[0]) {
        curves.iter_mut().filter(|curve| curve.last() == Some(&tip)).for_each(|curve| curve.reverse());
        let legs = Vec::from_iter((0..curves.len()).filter(|&it| curves[it][0] == tip));
        for (&bent, &straight) in legs.iter().flat_map(|a| legs.iter().map(move |b| (a, b))).filter(|(a, b)| a != b) {
            let [bent_points, straight_points] = [bent, straight].map(|it| points(&blunt, &curves[it]));

            let Some(cut) = cut(&bent_points, &straight_points, width) else { continue };
            let corner = blunt.add_point(cut.point);
            blunt.corners.push(corner);
            curves[bent].splice(..cut.bent, [corner]);
            curves[straight].insert(cut.straight, corner);
        }
    }
    // A crossing may have left a point right beside it.
    blunt.corners.extend(tips.chunk_by(u32::eq).filter(|ends| ends.len() != 2).map(|ends| ends[0]));
    let pieces = curves.iter().flat_map(|curve| {
        let is_stop = |place: &usize| *place == 0 || place + 1 == curve.len() || blunt.corners.contains(&curve[*place]);
        let stops = Vec::from_iter((0..curve.len()).filter(is_stop));
        (1..stops.len()).map(move |piece| &curve[stops[piece - 1]..=stops[piece]])
    });
    let mut clean = Outline::default();
    for piece in pieces {
        clean.add_piece(&simplified(&points(&blunt, piece), noise), blunt.corners.contains(&piece[0]), [false; 2]);
    }
    clean
}

fn points(outline: &Outline, curve: &[u32]) -> Vec<Vector2> {
    curve.iter().map(|&point| outline.points[point as usize]).collect()
}

/// The new corner, and the first point after it on each curve.
struct Cut {
    point: Vector2,
    bent: usize,
    straight: usize,
}

fn cut(bent: &[Vector2], straight: &[Vector2], width: f64) -> Option<Cut> {
    (bent[0] == straight[0]).then_some(())?;
    let wide = bent.iter().position(|&point| foot(straight, point).distance > width)?;
    let [before, after] = [wide - 1, wide].map(|it| foot(straight, bent[it]).distance);
    let place = bent[wide - 1].lerp(&bent[wide], (width - before) / (after - before));
    let foot = foot(straight, place);
    let point = straight[foot.segment].lerp(&straight[foot.segment + 1], foot.along.clamp(0.05, 0.95));
    // How far a curve has strayed from its first segment, by its point after the cut.
    let bend = |curve: &[Vector2], next: usize| {
        (curve[1] - curve[0]).normalize().perp(&(curve[next] - curve[0]).normalize()).abs()
    };
    let next = (wide + 1).min(bent.len() - 1);
    let is_cusp = (place - bent[0]).norm() > LEAST_LENGTH * width && foot.along < 1.0;
    (is_cusp && bend(bent, next) > bend(straight, foot.segment + 1)).then_some(Cut {
        point,
        bent: next,
        straight: foot.segment + 1,
    })
}
