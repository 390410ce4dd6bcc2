//! Walking on a triangle mesh without ever leaving it.

use crate::geometry::Vector;

/// A walk that crosses more facets than this ends early.
const MOST_CROSSINGS: usize = 64;

/// A triangle, as the meet of three half-planes. Side `k` runs from corner `k` to the next.
pub(super) struct Facet {
    pub corners: [Vector; 3],
    pub normal: Vector,
    /// For each side, the unit vector in the plane that points into the triangle.
    pub inward: [Vector; 3],
    /// For each side that may be crossed, the facet behind it and which side it is there.
    pub behind: [Option<(u32, u8)>; 3],
}

impl Facet {
    /// `None` if the triangle is too thin to have a plane.
    pub fn new(corners: [Vector; 3]) -> Option<Self> {
        let sides = [0, 1, 2].map(|k| corners[(k + 1) % 3] - corners[k]);
        let scale: f64 = sides.iter().map(Vector::norm_squared).sum();
        let normal = sides[0].cross(&sides[1]).try_normalize(1e-10 * scale)?;
        Some(Self { corners, normal, inward: sides.map(|side| normal.cross(&side).normalize()), behind: [None; 3] })
    }

    /// The side through which `step` from `point` leaves, other than `entry`, and after which share of it.
    fn exit(&self, point: &Vector, step: &Vector, entry: Option<usize>) -> Option<(usize, f64)> {
        let mut first = None;
        for side in (0..3).filter(|&side| Some(side) != entry) {
            let room = self.inward[side].dot(&(point - self.corners[side])).max(0.0);
            let speed = -self.inward[side].dot(step);
            if speed * first.map_or(1.0, |(_, share)| share) > room {
                first = Some((side, room / speed));
            }
        }
        first
    }
}

/// Follows the tangential part of `step` from `point` on `facet`, straight on in the unfolded
/// surface, and along any side that may not be crossed. Returns where that ends.
pub(super) fn walk(facets: &[Facet], mut facet: u32, mut point: Vector, mut step: Vector) -> (u32, Vector) {
    let mut here = &facets[facet as usize];
    step -= here.normal * here.normal.dot(&step);
    let (mut entry, mut is_sliding) = (None, false);
    for _ in 0..MOST_CROSSINGS {
        let Some((side, share)) = here.exit(&point, &step, entry) else {
            return (facet, point + step);
        };
        point += step * share;
        step *= 1.0 - share;
        let outward = -here.inward[side].dot(&step);
        step += here.inward[side] * outward;
        match here.behind[side] {
            Some((next, side)) => {
                (facet, here, entry) = (next, &facets[next as usize], Some(usize::from(side)));
                step += here.inward[usize::from(side)] * outward;
                is_sliding = false;
            }
            None if is_sliding => break,
            None => (entry, is_sliding) = (Some(side), true),
        }
    }
    (facet, point)
}
