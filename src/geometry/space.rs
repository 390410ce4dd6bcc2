//! Points, boxes, segments and triangles in space.

/// A point or a direction in space.
pub(crate) type Vector = nalgebra::Vector3<f64>;

/// An axis-aligned box in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: Vector,
    pub high: Vector,
}

impl Bounds {
    /// The least box around `points`. Without any, it is inside out and overlaps nothing.
    pub fn of(points: impl IntoIterator<Item = impl Into<Vector>>) -> Self {
        let nothing = Self { low: Vector::repeat(f64::INFINITY), high: Vector::repeat(f64::NEG_INFINITY) };
        let points = points.into_iter().map(Into::into);
        points.fold(nothing, |Self { low, high }, point: Vector| Self { low: low.inf(&point), high: high.sup(&point) })
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    pub fn diagonal(&self) -> f64 {
        (self.high - self.low).norm()
    }
}

/// The point of a segment that is nearest to `point`.
#[inline]
pub(crate) fn closest_on_segment(point: Vector, [from, to]: [Vector; 2]) -> Vector {
    from + (to - from) * share_along(point, [from, to])
}

#[inline]
fn share_along(point: Vector, [from, to]: [Vector; 2]) -> f64 {
    let side = to - from;
    (side.dot(&(point - from)) / side.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The point of a triangle, which may be degenerate, that is nearest to `point`.
#[inline]
pub(crate) fn closest_on_triangle(point: Vector, corners: &[Vector; 3]) -> Vector {
    match foot(point, corners) {
        Foot::Inside { normal, .. } => point - normal * (normal.dot(&(point - corners[0])) / normal.norm_squared()),
        Foot::OnSide { side, share } => corners[side] + (corners[(side + 1) % 3] - corners[side]) * share,
    }
}

/// The barycentric weights of that point. On a side, that of the corner across is exactly 0.
#[inline]
pub(crate) fn closest_weights(point: Vector, corners: &[Vector; 3]) -> Vector {
    match foot(point, corners) {
        Foot::Inside { areas, .. } => areas / areas.sum(),
        Foot::OnSide { side, share } => Vector::ith(side, 1.0 - share) + Vector::ith((side + 1) % 3, share),
    }
}

enum Foot {
    Inside { normal: Vector, areas: Vector },
    OnSide { side: usize, share: f64 },
}

#[inline(always)]
fn foot(point: Vector, &[a, b, c]: &[Vector; 3]) -> Foot {
    if b == c {
        return Foot::OnSide { side: 0, share: share_along(point, [a, b]) };
    }
    let normal = (b - a).cross(&(c - a));
    let mut areas = Vector::zeros();
    let (mut least, mut on_rim) = (f64::INFINITY, None);
    for (side, [from, to]) in [(0, [a, b]), (1, [b, c]), (2, [c, a])] {
        let area = (to - from).cross(&(point - from)).dot(&normal);
        areas[(side + 2) % 3] = area;
        if area <= 0.0 {
            let share = share_along(point, [from, to]);
            let squared = (from + (to - from) * share - point).norm_squared();
            if squared < least {
                (least, on_rim) = (squared, Some(Foot::OnSide { side, share }));
            }
        }
    }
    on_rim.unwrap_or(Foot::Inside { normal, areas })
}

/// Positive if the first three corners run counter-clockwise seen from the fourth.
pub(crate) fn tet_volume([a, b, c, d]: [Vector; 4]) -> f64 {
    (b - a).cross(&(c - a)).dot(&(d - a)) / 6.0
}

/// The solid angle of a triangle seen from `point`, positive from behind it (Van Oosterom and Strackee 1983).
pub(crate) fn solid_angle(point: Vector, corners: &[Vector; 3]) -> f64 {
    let [a, b, c] = corners.map(|corner| corner - point);
    let [la, lb, lc] = [a.norm(), b.norm(), c.norm()];
    2.0 * a.dot(&b.cross(&c)).atan2(la * lb * lc + a.dot(&b) * lc + b.dot(&c) * la + c.dot(&a) * lb)
}

/// A point as messages give it, in the seven digits that a surface file has.
pub(crate) fn spelled(point: impl Into<Vector>) -> String {
    let [x, y, z] = point.into().cast::<f32>().into();
    format!("({x}, {y}, {z})")
}

/// A length as messages give it, to three digits.
pub(crate) fn rounded(length: f64) -> f64 {
    format!("{length:.2e}").parse().expect("a printed number can be read")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn closest_points_on_a_face_a_side_a_corner_and_a_segment() {
        let [o, x, y] = [Vector::zeros(), 4.0 * Vector::x(), 4.0 * Vector::y()];
        assert_eq!(closest_on_triangle(Vector::new(1.0, 1.0, 3.0), &[o, x, y]), Vector::new(1.0, 1.0, 0.0));
        assert_eq!(closest_on_triangle(Vector::new(3.0, 3.0, 0.0), &[o, x, y]), Vector::new(2.0, 2.0, 0.0));
        assert_eq!(closest_on_triangle(Vector::new(-3.0, -4.0, 0.0), &[o, x, y]), o);
        assert_eq!(closest_on_triangle(Vector::new(1.0, 2.0, 0.0), &[o, x, x]), Vector::x());
    }
}
