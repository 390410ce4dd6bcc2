//! Fills blocks with quads.

use rustc_hash::FxHashMap;

use super::blocks::{Blocks, Piece};
use super::graph::Graph;
use super::outline::{QuadMesh, RimEdge};
use super::plane::{Vector2, shares};
use super::smooth::STEEPNESS;
use super::steps::Steps;

/// Returns the mesh, and the vertex of each node.
pub(super) fn fill(graph: &Graph, blocks: &Blocks, steps: &Steps) -> (QuadMesh, FxHashMap<u32, u32>) {
    let mut mesh = QuadMesh::default();
    let mut nodes = FxHashMap::default();
    let mut chains = Vec::new();
    for (arc, &count) in blocks.arcs.iter().zip(&steps.arcs) {
        let ends = arc.nodes.map(|node| *nodes.entry(node).or_insert_with(|| mesh.add_point(graph.point(node))));
        let chain = chain(&mut mesh, ends, (1..count).map(|step| arc.ruler.at(step as f64 / count as f64)));
        if let Some(segment) = arc.segment {
            mesh.rim.extend(chain.windows(2).map(|pair| RimEdge { ends: [pair[0], pair[1]], segment }));
        }
        chains.push(chain);
    }
    for (sides, spokes) in blocks.sides.iter().zip(&steps.spokes) {
        let sides: Vec<_> = sides.iter().map(|pieces| joined(pieces, &chains)).collect();
        match &sides[..] {
            [bottom, right, top, left] => grid(&mut mesh, [bottom, &reversed(top)], [&reversed(left), right]),
            _ => star(&mut mesh, &sides, spokes),
        }
    }
    (mesh, nodes)
}

fn chain(mesh: &mut QuadMesh, [first, last]: [u32; 2], between: impl Iterator<Item = Vector2>) -> Vec<u32> {
    [first].into_iter().chain(between.map(|point| mesh.add_point(point))).chain([last]).collect()
}

fn reversed(chain: &[u32]) -> Vec<u32> {
    chain.iter().rev().copied().collect()
}

fn joined(pieces: &[Piece], chains: &[Vec<u32>]) -> Vec<u32> {
    let mut side = Vec::new();
    for piece in pieces {
        side.pop();
        side.extend(if piece.is_reversed { reversed(&chains[piece.arc]) } else { chains[piece.arc].clone() });
    }
    side
}

fn points(mesh: &QuadMesh, chain: &[u32]) -> Vec<Vector2> {
    chain.iter().map(|&vertex| mesh.points[vertex as usize]).collect()
}

/// Transfinite interpolation between the bottom and the top row, and the left and the right column.
fn grid(mesh: &mut QuadMesh, rows: [&[u32]; 2], columns: [&[u32]; 2]) {
    let [bottom, top] = rows.map(|row| points(mesh, row));
    let [left, right] = columns.map(|column| points(mesh, column));
    let [along_bottom, along_top, up_left, up_right] = [&bottom, &top, &left, &right].map(|side| shares(side));
    let last = bottom.len() - 1;
    let inner = |i: usize, j: usize| {
        // Where the lines between like points of opposite sides cross, in the unit square.
        let lean = along_top[i] - along_bottom[i];
        let rise = up_right[j] - up_left[j];
        let u = (along_bottom[i] + up_left[j] * lean) / (1.0 - lean * rise);
        let v = up_left[j] + u * rise;
        let corners = bottom[0].lerp(&bottom[last], u).lerp(&top[0].lerp(&top[last], u), v);
        bottom[i].lerp(&top[i], v) + left[j].lerp(&right[j], u) - corners
    };
    let mut below = rows[0].to_vec();
    for j in 1..left.len() {
        let ends = columns.map(|column| column[j]);
        let row =
            if j + 1 == left.len() { rows[1].to_vec() } else { chain(mesh, ends, (1..last).map(|i| inner(i, j))) };
        mesh.quads.extend((0..last).map(|i| [below[i], below[i + 1], row[i + 1], row[i]]));
        below = row;
    }
}

/// A grid in each corner. They meet along the spokes, in one irregular vertex.
fn star(mesh: &mut QuadMesh, sides: &[Vec<u32>], steps: &[usize]) {
    let before = |side: usize| (side + sides.len() - 1) % sides.len();
    // The two parts of each side, each from its corner to the spoke.
    let heads: Vec<_> = (0..sides.len()).map(|side| sides[side][..=steps[before(side)]].to_vec()).collect();
    let tails: Vec<_> = (0..sides.len()).map(|side| reversed(&sides[side][steps[before(side)]..])).collect();
    let foot = |side: usize| sides[side][steps[before(side)]];
    let middle = middle(mesh, sides, steps);
    let centre = mesh.add_point(middle);

    let mut spokes = Vec::new();
    for side in 0..sides.len() {
        let start = mesh.points[foot(side) as usize];
        let [a, b] = [&tails[before(side)], &heads[(side + 1) % sides.len()]].map(|it| shares(&points(mesh, it)));
        let between = (1..steps[side]).map(|step| start.lerp(&middle, (a[step] + b[step]) / 2.0));
        spokes.push(chain(mesh, [foot(side), centre], between));
    }
    for side in 0..sides.len() {
        grid(mesh, [&heads[side], &spokes[before(side)]], [&tails[before(side)], &spokes[side]]);
    }
}

/// Where the spokes meet most squarely, of the places where some corners would complete their parallelograms.
fn middle(mesh: &QuadMesh, sides: &[Vec<u32>], steps: &[usize]) -> Vector2 {
    let before = |side: usize| (side + sides.len() - 1) % sides.len();
    let point = |side: usize, step: usize| mesh.points[sides[side][step] as usize];
    let foot = |side: usize| point(side, steps[before(side)]);
    let mut places = Vec::from_iter((0..sides.len()).map(|side| foot(side) + foot(before(side)) - point(side, 0)));
    places.extend((0..sides.len()).map(foot));
    let cost = |middle: &Vector2| {
        let sines = (0..sides.len()).flat_map(|side| {
            let spoke = (middle - foot(side)).normalize();
            let along = |step: usize| (point(side, step + 1) - point(side, step)).normalize();
            let at_middle = (middle - foot(before(side))).normalize().perp(&spoke);
            [at_middle, along(steps[before(side)] - 1).perp(&spoke), along(steps[before(side)]).perp(&spoke)]
        });
        // A NaN sorts last.
        sines.map(|sine| (STEEPNESS * (1.0 - sine)).exp()).sum::<f64>().abs()
    };
    let blends = (0..places.len()).flat_map(|a| (0..=a).flat_map(move |b| (0..=b).map(move |c| [a, b, c])));
    let blends = blends.map(|three| three.iter().map(|&it| places[it]).sum::<Vector2>() / 3.0);
    blends.map(|place| (cost(&place), place)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(places[0], |best| best.1)
}
