//! Where cuts start: at reflex corners, at the ends of bends, and after each quarter turn within them.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::graph::{Graph, SectorId};
use super::plane::{Vector2, rotated, turn};

/// A side of a block may turn by this much without a cut.
const SLIGHT: f64 = PI / 7.0;
/// A bend is cut into pieces that turn by at most this: a quarter turn, and a little for drafted walls.
const MOST_TURN: f64 = 1.2 * FRAC_PI_2;
/// A segment that is this many times less curved than the point beyond one of its ends is a straight.
const STRAIGHT: f64 = 2.5;

/// A loop whose radius varies by less than this share is one bend, however its facets waver.
const ROUND: f64 = 0.05;

/// Makes nodes of the places where cuts start, and marks their sectors.
pub(super) fn mark(graph: &mut Graph) {
    let edges = Vec::from_iter(graph.filled_sectors().into_iter().map(|id| (graph.point(id.0), graph.edge(id))));
    for id in graph.filled_sectors() {
        let is_bent = graph.vertex(id.0).is_node && (graph.angle(id) - PI).abs() > SLIGHT;
        let sector = graph.sector_mut(id);
        sector.wants_cut = is_bent && sector.quads > 1;
    }
    let mut marks = Vec::new();
    for curve in curves(graph) {
        let points = graph.polyline(&curve);
        let end = graph.sector(curve[curve.len() - 1]).to;
        let vertex = |place: usize| curve.get(place).map_or(end, |id| id.0);
        if graph.vertex(end).is_node {
            marks.extend(on_open_curve(&points).into_iter().map(vertex));
        } else {
            marks.extend(on_closed_curve(&points, &edges).into_iter().map(vertex));
        }
    }
    for vertex in marks {
        graph.vertices[vertex as usize].is_node = true;
        for sector in &mut graph.vertices[vertex as usize].fan {
            sector.wants_cut = sector.quads > 1;
        }
    }
}

/// The direction that most of the `edges` run along or across, if there is one. Each is a start and a vector.
fn grain(edges: &[(Vector2, Vector2)], weight: impl Fn(Vector2) -> f64) -> Option<Vector2> {
    let mut sum = Vector2::zeros();
    let mut total = 0.0;
    for &(start, edge) in edges {
        let places = (0..8).map(|eighth| start + edge * (f64::from(eighth) + 0.5) / 8.0);
        let weight = edge.norm() * places.map(&weight).sum::<f64>();
        sum += rotated(Vector2::x(), 4.0 * turn(Vector2::x(), edge)) * weight;
        total += weight;
    }
    // Circles have no grain but that of their facets.
    (sum.norm() > 0.02 * total).then(|| rotated(Vector2::x(), turn(Vector2::x(), sum) / 4.0))
}

/// The curves from node to node, and those without a node, each once.
fn curves(graph: &Graph) -> Vec<Vec<SectorId>> {
    let mut starts = graph.filled_sectors();
    starts.sort_by_key(|id| !graph.vertex(id.0).is_node);
    let mut is_seen = vec![false; graph.vertices.len()];
    let mut curves = Vec::new();
    for start in starts {
        let second = graph.sector(start).to;
        if !graph.vertex(second).is_node && !is_seen[second as usize] {
            let curve = graph.arc(start);
            curve.iter().for_each(|id| is_seen[id.0 as usize] = true);
            curves.push(curve);
        }
    }
    curves
}

/// How far a polyline turns at each of its points.
fn turns(points: &[Vector2]) -> Vec<f64> {
    let inner = points.windows(3).map(|it| turn(it[1] - it[0], it[2] - it[1]));
    [0.0].into_iter().chain(inner).chain([0.0]).collect()
}

/// The first and the last point of each run that turns one way, and has no straight in it.
fn bends(points: &[Vector2]) -> Vec<[usize; 2]> {
    let turns = turns(points);
    let length = |from: usize| points.get(from..from + 2).map_or(0.0, |pair| (pair[1] - pair[0]).norm());
    let curvature = |at: usize| turns.get(at).map_or(0.0, |it| it.abs() / (length(at.max(1) - 1) + length(at)));
    let mut bends = vec![[0, 0]];
    for segment in 0..points.len() - 1 {
        let beyond = curvature(segment.max(1) - 1).max(curvature(segment + 2));
        let is_straight = beyond > STRAIGHT * curvature(segment).max(curvature(segment + 1));
        match bends.last_mut() {
            Some(bend) if !is_straight && turns[segment] * turns[segment + 1] >= 0.0 => bend[1] += 1,
            _ => bends.push([segment + 1; 2]),
        }
    }
    bends
}

fn on_open_curve(points: &[Vector2]) -> Vec<usize> {
    let turns = turns(points);
    let mut marks: Vec<usize> = Vec::new();
    for [first, last] in bends(points) {
        // How far the tangent has turned at each point.
        let mut turned = vec![0.0];
        for point in first..last {
            turned.push(turned[point - first] + (turns[point] + turns[point + 1]).abs() / 2.0);
        }
        let total = turns[first..=last].iter().sum::<f64>().abs();
        if total < SLIGHT {
            continue;
        }
        let pieces = (total / MOST_TURN).ceil();
        for share in (0..=pieces as usize).map(|piece| piece as f64 / pieces) {
            let miss = |at: &usize| (turned[*at] - turned[last - first] * share).abs();
            marks.extend((0..turned.len()).min_by(|a, b| miss(a).total_cmp(&miss(b))).map(|at| first + at));
        }
    }
    marks
}

/// The first of `points` is also the last. A curve that is all one bend is marked where it runs with the grain.
fn on_closed_curve(points: &[Vector2], edges: &[(Vector2, Vector2)]) -> Vec<usize> {
    let count = points.len() - 1;
    let length: f64 = points.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum();
    let centre = points.windows(2).map(|ends| (ends[0] + ends[1]) * (ends[1] - ends[0]).norm()).sum::<Vector2>()
        / (2.0 * length);
    let is_round = points.iter().all(|point| ((point - centre).norm() * TAU / length - 1.0).abs() < ROUND);
    let from = |start: usize| Vec::from_iter((0..=count).map(|k| points[(start + k) % count]));
    let mut breaks = [0, count / 2].into_iter().filter_map(|it| Some(it + bends(&from(it)).get(1)?[0]));
    if let Some(start) = breaks.next().filter(|_| !is_round) {
        return on_open_curve(&from(start)).into_iter().map(|mark| (start + mark) % count).collect();
    }
    // What is near counts most, so that a hole beside a wall faces it.
    let near = grain(edges, |place| (place - centre).norm_squared().recip());
    let grain = near.or_else(|| grain(edges, |_| 1.0)).unwrap_or(Vector2::x());
    let farthest = |quarter: u8| {
        let direction = rotated(grain, f64::from(quarter) * FRAC_PI_2);
        (0..count).max_by(|&a, &b| points[a].dot(&direction).total_cmp(&points[b].dot(&direction)))
    };
    (0..4).filter_map(farthest).collect()
}
