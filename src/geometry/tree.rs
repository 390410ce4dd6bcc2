//! The spatial search: a hierarchy of boxes, and on top of it the nearest of many triangles.

use std::array::from_fn;

use smallvec::{SmallVec, smallvec};

use super::space::{Bounds, Vector, closest_on_triangle};

const LEAF_SIZE: usize = 6;
/// Shorter runs are built on one thread.
const LEAST_PARALLEL: usize = 1 << 13;

/// A box relative to the tree's origin, rounded outwards.
type Hull = [[f32; 3]; 2];

/// Finds items by their boxes. Items are numbered in the order given. Memory is linear, whatever their shapes.
#[derive(Clone, Debug)]
pub(crate) struct BoxTree {
    origin: Vector,
    items: Vec<(Hull, u32)>,
    /// Each node is followed by the nodes of the first half of its items, and then by those of the second.
    nodes: Vec<Hull>,
}

/// A node with its items. All leaves have the same depth.
#[derive(Clone, Copy)]
struct Branch {
    node: u32,
    /// Of the whole branch.
    nodes: u32,
    start: u32,
    end: u32,
}

impl Branch {
    fn halves(self) -> Option<[Self; 2]> {
        let Self { node, start, end, .. } = self;
        let (nodes, middle) = (self.nodes / 2, start + (end - start) / 2);
        let first = Self { node: node + 1, nodes, start, end: middle };
        (nodes > 0).then_some([first, Self { node: node + 1 + nodes, nodes, start: middle, end }])
    }
}

impl BoxTree {
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let mut boxes = boxes.into_iter().peekable();
        let origin = boxes.peek().map(|first| first.low).filter(|low| low.sum().is_finite()).unwrap_or_default();
        let mut items: Vec<_> = boxes.map(|bounds| hull(bounds, origin)).zip(0..).collect();
        let mut nodes = vec![[[0.0; 3]; 2]; 2 * items.len().div_ceil(LEAF_SIZE).next_power_of_two() - 1];
        build(&mut nodes, &mut items);
        Self { origin, items, nodes }
    }

    fn root(&self) -> Branch {
        Branch { node: 0, nodes: self.nodes.len() as u32, start: 0, end: self.items.len() as u32 }
    }

    fn items_of(&self, branch: Branch) -> &[(Hull, u32)] {
        &self.items[branch.start as usize..branch.end as usize]
    }

    /// The items whose boxes touch `bounds`, and perhaps some that miss it by a rounding error.
    pub fn overlapping(&self, bounds: Bounds) -> impl Iterator<Item = u32> {
        let [from, to] = hull(bounds, self.origin);
        let touches =
            move |[low, high]: &Hull| (0..3).fold(true, |all, k| all & (low[k] <= to[k]) & (from[k] <= high[k]));
        let mut stack: SmallVec<[Branch; 32]> = smallvec![self.root()];
        let leaves = std::iter::from_fn(move || {
            loop {
                let branch = stack.pop()?;
                let Some(halves) = branch.halves() else { return Some(branch) };
                for half in halves.into_iter().filter(|half| touches(&self.nodes[half.node as usize])) {
                    stack.push(half);
                }
            }
        });
        leaves.flat_map(|leaf| self.items_of(leaf)).filter(move |item| touches(&item.0)).map(|item| item.1)
    }

    /// The item of least `cost`, and that cost. It must be at least the squared distance from `point` to the
    /// item's box. An item of infinite cost is never found.
    pub fn nearest(&self, point: Vector, cost: impl FnMut(u32) -> f64) -> Option<(u32, f64)> {
        self.nearest_within(point, f64::INFINITY, cost)
    }

    /// The same among the items that cost less than `limit`.
    pub fn nearest_within(&self, point: Vector, limit: f64, mut cost: impl FnMut(u32) -> f64) -> Option<(u32, f64)> {
        let point = point - self.origin;
        let bound = |[low, high]: &Hull| -> f64 {
            (0..3).map(|k| (f64::from(low[k]) - point[k]).max(point[k] - f64::from(high[k])).max(0.0).powi(2)).sum()
        };
        let (mut least, mut found) = (limit, None);
        let mut stack: SmallVec<[_; 32]> = smallvec![(0.0, self.root())];
        while let Some((distance, branch)) = stack.pop() {
            if distance >= least {
                continue;
            }
            if let Some(halves) = branch.halves() {
                let [a, b] = halves.map(|half| (bound(&self.nodes[half.node as usize]), half));
                stack.extend_from_slice(&if a.0 < b.0 { [b, a] } else { [a, b] });
                continue;
            }
            for (hull, item) in self.items_of(branch) {
                if let Some(cost) = (bound(hull) < least).then(|| cost(*item)).filter(|&cost| cost < least) {
                    (least, found) = (cost, Some(*item));
                }
            }
        }
        found.map(|item| (item, least))
    }
}

fn hull(Bounds { low, high }: Bounds, origin: Vector) -> Hull {
    [from_fn(|k| ((low[k] - origin[k]) as f32).next_down()), from_fn(|k| ((high[k] - origin[k]) as f32).next_up())]
}

fn union(hulls: impl Iterator<Item = Hull>) -> Hull {
    let nothing = [[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]];
    hulls.fold(nothing, |a, b| [from_fn(|k| a[0][k].min(b[0][k])), from_fn(|k| a[1][k].max(b[1][k]))])
}

/// Halves `items` along the axis on which a sample of their centres spreads most.
fn build(nodes: &mut [Hull], items: &mut [(Hull, u32)]) -> Hull {
    let (own, below) = nodes.split_first_mut().expect("a branch has a node");
    if below.is_empty() {
        *own = union(items.iter().map(|item| item.0));
        return *own;
    }
    let centre = |([low, high], _): &(Hull, u32), axis: usize| low[axis] + high[axis];
    let sample = items.iter().step_by(items.len() / 32 + 1);
    let [low, high] = union(sample.map(|item| [from_fn(|axis| centre(item, axis)); 2]));
    let axis = Vector::from_fn(|axis, _| f64::from(high[axis] - low[axis])).imax();
    let half = items.len() / 2;
    items.select_nth_unstable_by(half, |p, q| centre(p, axis).total_cmp(&centre(q, axis)));
    let (nodes, items) = (below.split_at_mut(below.len() / 2), items.split_at_mut(half));
    let (mut first, mut second) = (|| build(nodes.0, items.0), || build(nodes.1, items.1));
    let (a, b) = if half < LEAST_PARALLEL { (first(), second()) } else { rayon::join(first, second) };
    *own = union([a, b].into_iter());
    *own
}

/// Finds the nearest of many triangles, which may be degenerate: `[a, b, b]` is a segment.
pub(crate) struct TriangleTree {
    triangles: Vec<[Vector; 3]>,
    boxes: BoxTree,
}

/// The nearest triangle, and the closest point on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub triangle: u32,
    pub point: Vector,
    pub distance: f64,
}

impl TriangleTree {
    pub fn new(triangles: impl IntoIterator<Item = [Vector; 3]>) -> Self {
        let triangles = Vec::from_iter(triangles);
        Self { boxes: BoxTree::new(triangles.iter().map(|&corners| Bounds::of(corners))), triangles }
    }

    /// Two triangles for each quad.
    pub fn of_quads(points: &[[f64; 3]], quads: impl IntoIterator<Item = [u32; 4]>) -> Self {
        let halves = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
        Self::new(halves.map(|half| half.map(|vertex| points[vertex as usize].into())))
    }

    /// The triangles that are at most `reach` from `point`.
    pub fn within(&self, point: Vector, reach: f64) -> impl Iterator<Item = u32> {
        let distance =
            move |triangle: u32| (closest_on_triangle(point, &self.triangles[triangle as usize]) - point).norm();
        self.boxes.overlapping(Bounds::of([point]).grown(reach)).filter(move |&triangle| distance(triangle) <= reach)
    }

    /// The distance from `point` to the triangles, if it is more than `reach`. That is quick to rule out.
    pub fn distance_beyond(&self, point: Vector, reach: f64) -> Option<f64> {
        // A cost of 0 ends the search.
        let cost = |triangle: u32| {
            let squared = (closest_on_triangle(point, &self.triangles[triangle as usize]) - point).norm_squared();
            if squared > reach * reach { squared } else { 0.0 }
        };
        let squared = self.boxes.nearest(point, cost).map_or(f64::INFINITY, |(_, squared)| squared);
        (squared > 0.0).then(|| squared.sqrt())
    }

    /// `None` if there are no triangles, or `point` is not finite.
    pub fn nearest(&self, point: Vector) -> Option<Nearest> {
        let closest = |triangle: u32| closest_on_triangle(point, &self.triangles[triangle as usize]);
        let (triangle, squared) = self.boxes.nearest(point, |triangle| (closest(triangle) - point).norm_squared())?;
        Some(Nearest { triangle, point: closest(triangle), distance: squared.sqrt() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trees_agree_with_trying_every_triangle() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || Vector::from_fn(|_, _| 1e6 + random.f64());
        for count in [0, 1, 7, 13, 300] {
            let triangles = (0..count).map(|_| (point(), [point(), point(), point()]));
            let triangles: Vec<_> = triangles.map(|(at, corners)| corners.map(|c| at + 0.2 * (c - at))).collect();
            let tree = TriangleTree::new(triangles.iter().copied());
            for _ in 0..100 {
                let query = point();
                let least = triangles.iter().map(|t| (closest_on_triangle(query, t) - query).norm()).reduce(f64::min);
                assert_eq!(tree.nearest(query).map(|nearest| (nearest.point - query).norm()), least);

                let around = Bounds::of([query]).grown(0.1);
                let mut found: Vec<_> = tree.boxes.overlapping(around).collect();
                found.sort_unstable();
                let touches = |Bounds { low, high }| low <= around.high && around.low <= high;
                assert_eq!(found, Vec::from_iter((0..count).filter(|&t| touches(Bounds::of(triangles[t as usize])))));
            }
        }
    }
}
