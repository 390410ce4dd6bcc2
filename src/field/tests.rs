//! Our own rod, plate and ball at many tet sizes, and maps with faults.

use std::f64::consts::TAU;

use fastrand::Rng;
use nalgebra::Complex as Number;

use super::{CubeCoverError, Fitted, design, follow, sanitize_or_mend};
use crate::check::{Topology, quality};
use crate::complex::{Complex, Kind};
use crate::geometry::Vector;
use crate::mesh::{Faces, Features, HEX_CORNERS, HexMesh, Parametrization, TetMesh, sharp_edges, six_tets};
use crate::pipeline::{Density, Meshed, Mesher, QuantizeOptions};
use crate::sanitize::chart::volume;
use crate::sanitize::{SanitizeError, SanitizeOptions, SeamlessMap, sanitize};
use crate::shapes::Solid;

/// Rings of points in the plane, each once round from angle 0, joined by triangles and swept along z.
fn swept(rings: &[Vec<[f64; 2]>], layers: u32, random: &mut Rng) -> TetMesh {
    let flat = rings.concat();
    let mut numbers = Vec::from_iter(0..flat.len() as u32);
    random.shuffle(&mut numbers);
    let (mut triangles, mut start) = (Vec::new(), 0);
    for pair in rings.windows(2) {
        let ([m, n], [mut i, mut j]) = ([pair[0].len(), pair[1].len()], [0, 0]);
        let (inner, outer) = (|i: usize| start + i % m, |j: usize| start + m + j % n);
        while i < m || j < n {
            let steps_inside = j == n || i < m && (2 * i + 1) * n < (2 * j + 1) * m;
            let third = if steps_inside { inner(i + 1) } else { outer(j + 1) };
            triangles.extend((third != inner(i)).then(|| [inner(i), outer(j), third].map(|it| numbers[it])));
            *(if steps_inside { &mut i } else { &mut j }) += 1;
        }
        start += m;
    }
    let count = flat.len() as u32;
    let mut mesh = TetMesh { points: vec![[0.0; 3]; flat.len() * (layers as usize + 1)], tets: Vec::new() };
    for (layer, ([x, y], number)) in (0..=layers).flat_map(|layer| flat.iter().zip(&numbers).map(move |it| (layer, it)))
    {
        let shift = if layer % layers == 0 { 0.0 } else { 0.4 * (random.f64() - 0.5) };
        mesh.points[(layer * count + number) as usize] = [*x, *y, (f64::from(layer) + shift) / f64::from(layers)];
    }
    for (layer, &triangle) in (0..layers).flat_map(|layer| triangles.iter().map(move |it| (layer, it))) {
        let [a, b, c] = crate::mesh::sorted(triangle).map(|vertex| vertex + layer * count);
        mesh.tets.extend([[a, b, c, c + count], [a, b, b + count, c + count], [a, a + count, b + count, c + count]]);
    }
    mesh
}

fn ring(count: u32, radius: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    (0..count)
        .map(|k| TAU * f64::from(k) / f64::from(count))
        .map(|a| [radius(a) * a.cos(), radius(a) * a.sin()])
        .collect()
}

/// Of radius 1.
fn rod(size: u32, random: &mut Rng) -> TetMesh {
    let rings = Vec::from_iter((0..=size).map(|k| ring((6 * k).max(1), |_| f64::from(k) / f64::from(size))));
    swept(&rings, size, random)
}

/// A square of side 6 with a hole of radius 1.
fn plate(size: u32, random: &mut Rng) -> TetMesh {
    let radius = |k: u32, a: f64| 1.0 + (3.0 / a.cos().abs().max(a.sin().abs()) - 1.0) * f64::from(k) / f64::from(size);
    swept(&Vec::from_iter((0..=size).map(|k| ring(8 * (k + 3), |angle| radius(k, angle)))), size / 2, random)
}

fn sharp(mesh: &TetMesh) -> Features {
    Features { edges: sharp_edges(&mesh.points, &mesh.boundary_triangles(), 0.6), ..Features::default() }
}

/// Frames that are radial where `radial` of the distance from the z axis is 1, and along the axes where it is 0.
fn frames(mesh: &TetMesh, radial: impl Fn(f64) -> f64, noise: f64, random: &mut Rng) -> Vec<[f64; 9]> {
    let frame = |tet: &[u32; 4]| {
        let centre = tet.iter().map(|&it| Vector::from(mesh.points[it as usize])).sum::<Vector>() / 4.0;
        let (share, around) = (radial(centre.xy().norm()).clamp(0.0, 1.0), 4.0 * centre.y.atan2(centre.x));
        let blend = Number::new(1.0 - share + share * around.cos(), share * around.sin());
        let (sin, cos) = (blend.im.atan2(blend.re) / 4.0).sin_cos();
        [cos, sin, 0.0, -sin, cos, 0.0, 0.0, 0.0, 1.0].map(|entry| entry + noise * (random.f64() - 0.5))
    };
    mesh.tets.iter().map(frame).collect()
}

fn clean(fitted: Fitted) -> SeamlessMap {
    sanitize(fitted.map, SanitizeOptions::default()).unwrap()
}

/// The valences of the inner singular arcs, and the score of a mesh.
fn judge(map: &SeamlessMap) -> (Vec<u32>, f64) {
    let arcs = Topology::of_map(map).singular_arcs.into_iter().filter(|(kind, _)| !kind.on_boundary);
    let complex = Complex::trace(map, Kind::Reduced).unwrap();
    let meshed =
        Mesher::new(&complex, QuantizeOptions::default()).mesh_optimized(Density::Hexes(600), Meshed::optimize);
    (arcs.flat_map(|(kind, count)| vec![kind.valence; count]).collect(), quality(meshed.unwrap().mesh()).score())
}

#[test]
fn a_rod_and_a_plate_are_meshed_from_given_frames_at_several_tet_sizes() {
    for (size, noise) in [(4, 0.0), (5, 0.4), (6, 0.0)] {
        let random = &mut Rng::with_seed(size.into());
        let (rod, plate) = (rod(size, random), plate(size, random));
        let fields = [frames(&rod, |r| r * r, noise, random), frames(&plate, |r| 1.5 - r / 2.0, noise, random)];
        for ((mesh, field), valence) in [rod, plate].iter().zip(fields).zip([3, 5]) {
            let (valences, score) = judge(&clean(follow(mesh, &Features::default(), &field).unwrap().0));
            assert!(valences == [valence; 4] && score > 0.7, "size {size}: {valences:?}, {score}");
        }
    }
}

#[test]
fn a_rod_a_plate_and_a_ball_get_the_blocks_that_one_would_draw() {
    for size in [4, 6] {
        let random = &mut Rng::with_seed(size.into());
        let ball = Solid::Ball.parametrization(150 * (size * size) as usize, 0).mesh;
        for (mesh, wanted) in [(rod(size, random), vec![3; 4]), (plate(size, random), vec![5; 4]), (ball, vec![3; 20])]
        {
            let (valences, score) = judge(&clean(design(&mesh, &sharp(&mesh)).unwrap()));
            assert!(valences == wanted && score > 0.7, "size {size}: {valences:?}, {score}");
        }
    }
}

#[test]
fn a_designed_map_keeps_the_vertices_the_volume_and_an_interface() {
    let mut mesh = rod(6, &mut Rng::with_seed(1));
    let in_middle = |z: f64| (z - 0.5).abs() < 0.05;
    mesh.points.iter_mut().filter(|point| in_middle(point[2])).for_each(|point| point[2] = 0.5);
    let facets = Vec::from_iter(Faces::of_tets(&mesh.tets).inner().map(|[side, _]| side.triangle(&mesh.tets)));
    let faces = facets.into_iter().filter(|facet| facet.iter().all(|&it| mesh.points[it as usize][2] == 0.5)).collect();
    let fitted = design(&mesh, &Features { faces, ..sharp(&mesh) }).unwrap();

    let size = |mesh: &TetMesh, tet: usize| volume(&mesh.tets[tet].map(|it| mesh.points[it as usize])).abs();
    let mut left = Vec::from_iter((0..mesh.tets.len()).map(|tet| size(&mesh, tet)));
    fitted.parents.iter().enumerate().for_each(|(tet, &parent)| left[parent as usize] -= size(&fitted.map.mesh, tet));
    assert!(left.iter().all(|rest| rest.abs() < 1e-15) && fitted.map.mesh.points.starts_with(&mesh.points));
    // Five hexes on either side of the interface.
    let map = clean(fitted);
    let complex = Complex::trace(&map, Kind::Reduced).unwrap();
    assert_eq!(Mesher::new(&complex, QuantizeOptions::default()).quantize(Density::Scale(0.0)).unwrap().hexes, 10);
}

#[test]
fn the_curves_of_a_notch_run_through_to_the_far_side() {
    // A cube of side 3, less a quarter rod of radius 1.5 down the upper half of one edge. The rod is a bent square.
    let mut hexes = HexMesh::default();
    let number = |[x, y, z]: [i64; 3]| (x + 17 * (y + 17 * z)) as u32;
    hexes.points = Vec::from_iter((0..17 * 17 * 17).map(|n| {
        let [x, y, z] = [n % 17, n / 17 % 17, n / 289].map(|it| f64::from(it) / 16.0);
        let roundness = (2.0 - 2.0 * x.max(y)).min(1.0);
        let factor = 1.0 - roundness + roundness * x.max(y) / x.hypot(y).max(1e-9);
        [3.0 * factor * x, 3.0 * factor * y, 3.0 * z]
    }));
    let cells =
        (0..16 * 16 * 16).map(|n| [n % 16, n / 16 % 16, n / 256]).filter(|&[x, y, z]| x >= 8 || y >= 8 || z < 8);
    hexes.hexes = cells.map(|cell| HEX_CORNERS.map(|it| number([0, 1, 2].map(|axis| cell[axis] + it[axis])))).collect();
    let mesh = TetMesh {
        tets: hexes.hexes.iter().flat_map(|hex| six_tets(hex).map(|it| it.map(|c| hex[c]))).collect(),
        points: hexes.points,
    };
    let (valences, score) = judge(&clean(design(&mesh, &sharp(&mesh)).unwrap()));
    assert!(valences == [3, 5] && score > 0.7, "{valences:?}, {score}");
}

#[test]
fn a_lone_tet_gets_the_arcs_of_four_hexes() {
    let mesh = TetMesh {
        points: vec![[1., 1., 1.], [1., -1., -1.], [-1., 1., -1.], [-1., -1., 1.]],
        tets: vec![[0, 1, 2, 3]],
    };
    assert_eq!(judge(&clean(design(&mesh, &sharp(&mesh)).unwrap())).0, [3; 4]);
}

/// The natural map of a box of hexes, in one chart.
fn boxed() -> Parametrization {
    let mut map = Solid::Box.hexes(240).parametrize().unwrap();
    map.charts = map.mesh.tets.iter().map(|tet| tet.map(|it| map.mesh.points[it as usize].map(f64::round))).collect();
    map
}

#[test]
fn maps_with_a_few_flat_or_inverted_tets_are_mended_on_the_same_grid() {
    // Inside, in a face and on an edge: onto a neighbour, and past it.
    let moves = [
        ([3, 3, 2], [1.0, 0.0, 0.0]),
        ([3, 3, 2], [1.4, 0.7, 0.3]),
        ([3, 3, 0], [1.0, 0.0, 0.0]),
        ([3, 0, 0], [1.5, 0.0, 0.0]),
    ];
    for ((vertex, shift), mirror) in moves.into_iter().flat_map(|it| [(it, 1.0), (it, -1.0)]) {
        let mut input = boxed();
        for corner in input.charts.as_flattened_mut() {
            let moved = Vector::from(*corner) + f64::from(*corner == vertex.map(f64::from)) * Vector::from(shift);
            *corner = [moved.x, mirror * moved.y, moved.z];
        }
        assert!(sanitize(input.clone(), SanitizeOptions::default()).is_err());
        let (map, mended) = sanitize_or_mend(input, SanitizeOptions::default()).unwrap();
        let near = |place: &[f64; 3]| (Vector::from(*place) - Vector::from(vertex.map(f64::from))).amax() < 1.0;
        assert!(mended.unwrap().places.iter().all(near), "{vertex:?}");
        assert!((map.parametric_volume() - 240.0).abs() < 1e-6, "{vertex:?}");
        assert_eq!(judge(&map).0, [0; 0]);
    }
}

#[test]
fn a_map_with_turned_charts_is_mended_and_one_that_is_not_seamless_is_not() {
    let mut input = Solid::Ball.parametrization(1500, 0);
    let whole = sanitize(input.clone(), SanitizeOptions::default()).unwrap();
    let mut torn = input.clone();
    torn.charts[7][0] = torn.charts[7][1];
    let refusal = sanitize_or_mend(torn, SanitizeOptions::default()).unwrap_err();
    assert!(matches!(refusal, CubeCoverError::Invalid(SanitizeError::FlatTet { tet: 7, .. })), "{refusal}");

    // The vertex nearest to the centre is in one chart only.
    let distance = |&vertex: &usize| Vector::from(input.mesh.points[vertex]).norm();
    let centre = (0..input.mesh.points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap() as u32;
    let corners = input.mesh.tets.as_flattened().iter().zip(input.charts.as_flattened_mut());
    corners.filter(|&(&vertex, _)| vertex == centre).for_each(|(_, corner)| corner[0] += 3.0);
    let (map, mended) = sanitize_or_mend(input, SanitizeOptions::default()).unwrap();
    assert!(mended.is_some() && Topology::of_map(&map) == Topology::of_map(&whole));
}
