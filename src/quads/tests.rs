use std::f64::consts::{PI, TAU};

use rustc_hash::FxHashMap;

use super::outline::Segment;
use super::plane::rotated;
use super::*;

/// Adds a loop with the filled side on its left. A point with a radius is rounded off, and the others are corners.
fn add_loop(outline: &mut Outline, polygon: &[[f64; 3]]) {
    let first = outline.points.len();
    let point = |k: usize| Vector2::from_column_slice(&polygon[k % polygon.len()][..2]);
    for (k, &[.., radius]) in polygon.iter().enumerate() {
        let before = (point(k) - point(k + polygon.len() - 1)).normalize();
        let angle = turn(before, point(k + 1) - point(k));
        if radius == 0.0 {
            outline.corners.push(outline.points.len() as u32);
            outline.points.push(point(k));
            continue;
        }
        let inward = rotated(before, PI / 2.0) * radius * angle.signum();
        let centre = point(k) - before * radius * (angle.abs() / 2.0).tan() + inward;
        outline.points.extend((0..=12).map(|step| centre - rotated(inward, angle * f64::from(step) / 12.0)));
    }
    close(outline, first, false);
}

/// A negative radius makes a hole.
fn add_circle(outline: &mut Outline, [x, y, radius]: [f64; 3], is_inner: bool) {
    let first = outline.points.len();
    let spoke = |step: u8| rotated(Vector2::x(), radius.signum() * TAU * f64::from(step) / 64.0) * radius;
    outline.points.extend((0..64).map(|step| Vector2::new(x, y) + spoke(step)));
    close(outline, first, is_inner);
}

fn close(outline: &mut Outline, first: usize, is_inner: bool) {
    let next = |point: usize| if point + 1 == outline.points.len() { first } else { point + 1 };
    let segment = |point| Segment { ends: [point as u32, next(point) as u32], is_filled: [true, is_inner] };
    outline.segments.extend((first..outline.points.len()).map(segment).collect::<Vec<_>>());
}

fn outline_of(polygon: &[[f64; 3]], circles: &[[f64; 3]]) -> Outline {
    let mut outline = Outline::default();
    add_loop(&mut outline, polygon);
    circles.iter().for_each(|&circle| add_circle(&mut outline, circle, false));
    outline
}

fn rectangle(width: f64, height: f64, radius: f64) -> [[f64; 3]; 4] {
    [[0.0, 0.0, radius], [width, 0.0, radius], [width, height, radius], [0.0, height, radius]]
}

/// Meshes with sizes that grow from the outline's bends up to `largest`, and checks that the mesh fills the outline.
fn meshed(outline: &Outline, largest: f64) -> QuadMesh {
    let mut sources = Vec::new();
    for pair in outline.segments.windows(2).step_by(3).filter(|pair| pair[0].ends[1] == pair[1].ends[0]) {
        let [a, b, c] = [pair[0].ends[0], pair[0].ends[1], pair[1].ends[1]].map(|it| outline.points[it as usize]);
        if !outline.corners.contains(&pair[0].ends[1]) {
            sources.push((b, (b - a).norm() * (TAU / 16.0) / turn(b - a, c - b).abs()));
        }
    }
    let size = |point: Vector2, _| sources.iter().map(|it| it.1 + 0.35 * (it.0 - point).norm()).fold(largest, f64::min);
    let mesh = mesh_outline(outline, &size).unwrap();
    assert_fills(&mesh, outline);
    mesh
}

fn assert_fills(mesh: &QuadMesh, outline: &Outline) {
    assert!(mesh.least_scaled_jacobian() > 0.0);
    let edges: FxHashSet<_> = mesh.angles().map(|[from, to, _]| [from, to]).collect();
    assert_eq!(edges.len(), 4 * mesh.quads.len());
    let open = edges.iter().filter(|&&[from, to]| !edges.contains(&[to, from])).count();
    assert_eq!(open, mesh.rim.iter().filter(|edge| !outline.segments[edge.segment as usize].is_filled[1]).count());
    assert!(mesh.rim.iter().all(|edge| edges.contains(&edge.ends)));
    assert!(outline.corners.iter().all(|&corner| mesh.points.contains(&outline.points[corner as usize])));
    let outer = outline.segments.iter().filter(|segment| !segment.is_filled[1]);
    let area: f64 =
        outer.map(|it| outline.points[it.ends[0] as usize].perp(&outline.points[it.ends[1] as usize])).sum();
    let covered: f64 = mesh.angles().map(|[a, b, _]| mesh.points[a as usize].perp(&mesh.points[b as usize])).sum();
    assert!((covered / area - 1.0).abs() < 0.03, "{covered} of {area}");
}

/// How many quads each inner vertex has that does not have four.
fn irregular(mesh: &QuadMesh) -> Vec<usize> {
    let mut valences = FxHashMap::default();
    mesh.quads.as_flattened().iter().for_each(|&vertex| *valences.entry(vertex).or_insert(0) += 1);
    valences.retain(|vertex, valence| *valence != 4 && mesh.rim.iter().all(|edge| !edge.ends.contains(vertex)));
    valences.into_values().collect()
}

/// A star with some corners rounded, and holes and inner circles on a jittered grid inside it.
fn random_outline(seed: u64) -> Outline {
    let mut random = fastrand::Rng::with_seed(seed);
    let count = random.usize(5..12);
    let corner = |k: usize| {
        let point = rotated(Vector2::x(), TAU * (k as f64 + 0.4 * random.f64()) / count as f64);
        let point = point * (8.0 + 5.0 * random.f64());
        [point.x, point.y, if random.bool() { 0.0 } else { 0.2 + 0.6 * random.f64() }]
    };
    let mut outline = outline_of(&(0..count).map(corner).collect::<Vec<_>>(), &[]);
    for [x, y] in [[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]].into_iter().take(random.usize(0..=4)) {
        let is_inner = random.u8(..4) == 0;
        let radius = (0.2 + random.f64()) * if is_inner { 1.0 } else { -1.0 };
        add_circle(&mut outline, [x + random.f64() - 0.5, y + random.f64() - 0.5, radius], is_inner);
    }
    outline
}

#[test]
fn a_rectilinear_outline_gets_a_plain_grid() {
    assert_eq!(meshed(&outline_of(&rectangle(7.0, 3.0, 0.0), &[]), 1.0).quads.len(), 21);
    let stairs = [[0.0, 0.0], [9.0, 0.0], [9.0, 1.3], [5.2, 1.3], [5.2, 4.0], [2.5, 4.0], [2.5, 2.2], [0.0, 2.2]];
    let mesh = meshed(&outline_of(&stairs.map(|[x, y]| [x, y, 0.0]), &[]), 1.0);
    assert!(mesh.least_scaled_jacobian() > 1.0 - 1e-12);
}

#[test]
fn a_disc_gets_an_o_grid_and_an_annulus_a_polar_one() {
    let disc = meshed(&outline_of(&[], &[[0.0, 0.0, 1.0]]), 1.0);
    assert_eq!(irregular(&disc), [3; 4]);
    assert!(disc.least_scaled_jacobian() > GOOD);
    assert_eq!(irregular(&meshed(&outline_of(&[], &[[0.0, 0.0, 2.0], [0.0, 0.0, -1.0]]), 1.0)), [0; 0]);
}

#[test]
fn rings_grow_away_from_a_small_hole() {
    let mesh = meshed(&outline_of(&rectangle(200.0, 100.0, 0.0), &[[100.0, 50.0, -1.0]]), 20.0);
    assert_eq!(irregular(&mesh), [5; 4]);
    assert!(mesh.quads.len() < 300 && mesh.least_scaled_jacobian() > GOOD);
}

#[test]
fn a_bent_wall_is_a_strip() {
    let wall =
        [[0.0, 0.0, 3.0], [40.0, 0.0, 0.0], [40.0, 1.0, 0.0], [1.0, 1.0, 2.0], [1.0, 30.0, 0.0], [0.0, 30.0, 0.0]];
    assert_eq!(irregular(&meshed(&outline_of(&wall, &[]), 5.0)), [0; 0]);
}

#[test]
fn random_outlines_are_filled_by_blocks_and_by_triangles() {
    for outline in (0..5).map(random_outline) {
        assert!(meshed(&outline, 2.0).least_scaled_jacobian() > 0.7);
        assert_fills(&triangles::split_triangles(&outline).unwrap(), &outline);
    }
}
