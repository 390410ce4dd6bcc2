//! Turns closed surfaces to face out of the solid that they bound.

use rustc_hash::FxHashMap;

use super::edges::Edges;
use crate::geometry::{Bounds, BoxTree, Partition, Vector, tet_volume};

/// Triangles or tets, in connected sets whose members are turned alike.
pub(crate) struct Turns {
    /// For each, the first of its set.
    pub firsts: Vec<u32>,
    /// For each, whether it must be reversed for its set to have a positive volume.
    pub reversed: Vec<bool>,
}

impl Turns {
    /// `links` are pairs of neighbours, and whether they disagree. `volumes` are the members' shares of their set's.
    /// Fails with a member that would have to be turned both ways.
    pub fn new(links: impl Iterator<Item = ([u32; 2], bool)>, volumes: &[f64]) -> Result<Self, usize> {
        // Member `i` is `2i` as it is, and `2i + 1` reversed.
        let mut alike = Partition::new(2 * volumes.len());
        for ([a, b], disagree) in links {
            alike.join(2 * a, 2 * b + u32::from(disagree));
            alike.join(2 * a + 1, 2 * b + u32::from(!disagree));
        }
        let least = alike.into_least();
        let least = least.as_chunks::<2>().0;
        if let Some(member) = least.iter().position(|[as_it_is, reversed]| as_it_is == reversed) {
            return Err(member);
        }
        let mut totals = vec![0.0; volumes.len()];
        for (&[set, _], volume) in least.iter().zip(volumes) {
            totals[set as usize / 2] += if set % 2 == 1 { -volume } else { *volume };
        }
        let turn = |&[set, _]: &[u32; 2]| (set / 2, (set % 2 == 1) != (totals[set as usize / 2] < 0.0));
        let (firsts, reversed) = least.iter().map(turn).unzip();
        Ok(Self { firsts, reversed })
    }
}

/// How to turn the triangles of closed manifolds, and a point on each void that the file had turned as a part.
pub(crate) struct Orientation {
    pub reversed: Vec<bool>,
    pub doubtful_voids: Vec<Vector>,
}

/// A shell that lies within an odd number of others bounds a void. Fails with a point on one that has only one side.
pub(crate) fn orient(corners: &[[Vector; 3]], edges: &Edges) -> Result<Orientation, Vector> {
    let tree = BoxTree::new(corners.iter().map(|&corners| Bounds::of(corners)));
    let bounds = Bounds::of(corners.as_flattened().iter().copied());
    let volumes: Vec<f64> = corners.iter().map(|&[a, b, c]| tet_volume([bounds.low, a, b, c])).collect();
    let Turns { firsts, mut reversed } =
        Turns::new(edges.links(), &volumes).map_err(|triangle| corners[triangle][0])?;

    let (mut is_void, mut voids) = (vec![false; corners.len()], Vec::new());
    for shell in (0..corners.len()).filter(|&i| firsts[i] as usize == i) {
        // Odd weights keep the point off the lines along which other shells may touch this one.
        let [a, b, c] = corners[shell];
        let point = a + 0.293_712 * (b - a) + 0.371_093 * (c - a);
        let above = tree.overlapping(Bounds::of([point, Vector::new(point.x, point.y, bounds.high.z)]));
        let others = above.filter(|&i| firsts[i as usize] as usize != shell && is_above(&corners[i as usize], point));
        is_void[shell] = others.count() % 2 == 1;
        voids.extend(is_void[shell].then_some((shell, point)));
    }
    let mut is_changed = FxHashMap::<usize, bool>::default();
    for (reversed, &shell) in reversed.iter_mut().zip(&firsts) {
        *reversed ^= is_void[shell as usize];
        if is_void[shell as usize] {
            *is_changed.entry(shell as usize).or_insert(true) &= *reversed;
        }
    }
    let is_mirrored = reversed.iter().all(|&it| it);
    let doubtful_voids =
        voids.into_iter().filter(|void| is_changed[&void.0] && !is_mirrored).map(|void| void.1).collect();
    Ok(Orientation { reversed, doubtful_voids })
}

/// Whether a ray up from `point` hits the triangle. One that hits an edge counts for just one of its triangles.
fn is_above(&[a, b, c]: &[Vector; 3], point: Vector) -> bool {
    let is_crossed = |[p, q]: &[Vector; 2]| {
        let [low, high] = if p.y < q.y { [p - point, q - point] } else { [q - point, p - point] };
        low.y <= 0.0 && 0.0 < high.y && low.x * high.y > low.y * high.x
    };
    let normal = (b - a).cross(&(c - a));
    [[a, b], [b, c], [c, a]].iter().filter(|edge| is_crossed(edge)).count() % 2 == 1
        && normal.dot(&(a - point)) * normal.z > 0.0
}
