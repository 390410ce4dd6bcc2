//! A mesh that is called valid has no fold, and still has its input's sharp edges and sizes.

use std::f64::consts::TAU;

use motohex::Model;
use motohex::check::{quality, sharp_curves};
use motohex::complex::{Complex, Kind};
use motohex::format::Input;
use motohex::mesh::{HexFeatures, HexMesh};
use motohex::pipeline::{Density, HexPoint, Mesher, OptimizeOptions, QuantizeOptions};
use motohex::shapes::Solid;

use crate::voxels::{clean, cuboid, hexes};

pub fn bent(size: [i32; 3], place: impl Fn([f64; 3]) -> [f64; 3]) -> HexMesh {
    let mut mesh = hexes(&cuboid(size));
    mesh.points.iter_mut().for_each(|point| *point = place(*point));
    mesh
}

fn remeshed(input: &HexMesh, features: &HexFeatures, scale: f64, options: OptimizeOptions) -> HexMesh {
    let map = clean(input.parametrize_with(features).unwrap());
    let complex = Complex::trace(&map, Kind::Reduced).unwrap();
    let mut meshed = Mesher::new(&complex, QuantizeOptions::default()).mesh(Density::Scale(scale)).unwrap();
    meshed.optimize_with(options);
    meshed.into_mesh()
}

pub fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]).powi(2)).sum::<f64>().sqrt()
}

/// The determinant is (3z − 1)² − z² / 2.
#[test]
fn a_folded_hex_counts_as_inverted() {
    let mesh = bent([1; 3], |[x, y, z]| [(1.0 - 3.0 * z) * x + 0.5 * z * y, z * x + (1.0 - 3.0 * z) * y, z]);
    let found = quality(&mesh);
    assert!(found.min_scaled_jacobian > 0.0 && found.worst[0].inverted);
    assert_eq!((found.inverted, found.folded, found.score(), mesh.inverted_hexes()), (1, 1, 0.0, vec![0]));
}

#[test]
fn the_coarsest_usable_rocker_has_no_fold() {
    let map = clean(Solid::Rocker.parametrization(3000, 0));
    let complex = Complex::trace(&map, Kind::Reduced).unwrap();
    let meshed = Mesher::new(&complex, QuantizeOptions::default()).coarsest_with_quality(0.2).unwrap();
    assert!(quality(meshed.mesh()).score() >= 0.2);
}

#[test]
fn the_rocker_goes_through_the_bijection_and_back() {
    let input = Solid::Rocker.parametrization(3000, 0);
    let map = clean(input.clone());
    let complex = Complex::trace(&map, Kind::Reduced).unwrap();
    let mut options = QuantizeOptions::default();
    options.zero_arcs = false;
    let meshed = Mesher::new(&complex, options).mesh(Density::Hexes(2000)).unwrap();
    let (bijection, mut random) = (meshed.bijection().unwrap(), fastrand::Rng::with_seed(1));
    for tet in &input.mesh.tets {
        let weights = [(); 4].map(|()| 0.01 + random.f64());
        let blend = |axis: usize| (0..4).map(|k| weights[k] * input.mesh.points[tet[k] as usize][axis]).sum::<f64>();
        let point = [0, 1, 2].map(|axis| blend(axis) / weights.iter().sum::<f64>());
        let back = bijection.to_input(bijection.to_mesh(point).unwrap()).unwrap();
        assert!(distance(point, back) < 1e-7, "{point:?} {back:?}");
    }
    for (hex, vertices) in meshed.mesh().hexes.iter().enumerate() {
        let corner = bijection.to_input(HexPoint { hex, local: [1.0, 1.0, 0.0] }).unwrap();
        assert!(distance(corner, meshed.mesh().points[vertices[2] as usize]) < 1e-7);
    }
}

#[test]
fn a_ridge_is_kept_if_marked_and_missed_if_lost() {
    let roof = bent([6, 4, 3], |[x, y, z]| [x, y, z * (1.0 - 0.15 * (x - 3.0).abs())]);
    let sharp = roof.sharp_features(30.0);
    // The box's twelve edges, and the ridge.
    assert_eq!(sharp.edges.len(), 4 * (6 + 4 + 3) + 4);
    assert_eq!(roof.sharp_features(55.0).edges.len(), 4 * (6 + 4 + 3));
    for (features, lost) in [(sharp, false), (HexFeatures::default(), true)] {
        let mesh = remeshed(&roof, &features, 0.5, OptimizeOptions::default());
        let curves = sharp_curves(&mesh, &roof.points, &roof.boundary_quads(), 30.0, None);
        assert_eq!((curves.len(), curves[0].lost, curves[0].distance > 1e-9), (15, lost, lost), "{}", curves[0]);
    }
}

#[test]
fn a_map_that_does_not_mark_its_ridge_gets_a_warning() {
    let roof = bent([6, 4, 3], |[x, y, z]| [x, y, z * (1.0 - 0.15 * (x - 3.0).abs())]);
    let input = Input::Parametrization(roof.parametrize().unwrap());
    let blocks = Model::new("roof", input, Default::default(), &Default::default())
        .unwrap()
        .decompose(&Default::default())
        .unwrap();
    let [cut, kept] = [0.5, 1.0].map(|scale| blocks.mesh(motohex::Density::Scale(scale)).unwrap());
    assert!(cut.warnings().iter().any(|warning| warning.message.contains("cuts across")), "{:?}", cut.warnings());
    assert!(kept.warnings().is_empty());
    assert_eq!(kept.hex_mesh().points.iter().filter(|point| (point[2] - 3.0).abs() < 1e-12).count(), 5);
}

#[test]
fn a_coarse_mesh_of_a_round_edge_has_not_lost_it() {
    let arch = bent([2, 12, 2], |[r, turn, z]| {
        let (sine, cosine) = (turn * TAU / 24.0).sin_cos();
        [(4.0 + r) * cosine, (4.0 + r) * sine, z]
    });
    let mesh = remeshed(&arch, &arch.sharp_features(30.0), 0.3, OptimizeOptions::default());
    let curves = sharp_curves(&mesh, &arch.points, &arch.boundary_quads(), 30.0, None);
    assert!(curves[0].distance > 0.01 && curves.iter().all(|curve| !curve.lost), "{curves:?}");
}

/// A quarter of a bent pipe's wall, with its vertices in any order, so that its layers are cut into unlike tets.
#[test]
fn thin_layers_on_a_curved_wall_keep_their_thickness() {
    const FIRST: f64 = 0.0016;
    let depth = |[x, y, z]: [f64; 3]| 1.0 - (x.hypot(y) - 3.0).hypot(z);
    let mut wall = bent([8, 10, 8], |[layer, along, round]| {
        let (radius, along, round) = (1.0 - FIRST * (2f64.powf(layer) - 1.0), along * 0.1, round * TAU / 32.0);
        let reach = 3.0 + radius * round.cos();
        [reach * along.cos(), -reach * along.sin(), radius * round.sin()]
    });
    let mut order = Vec::from_iter(0..wall.points.len() as u32);
    fastrand::Rng::with_seed(1).shuffle(&mut order);
    let points = wall.points.clone();
    order.iter().zip(points).for_each(|(&new, point)| wall.points[new as usize] = point);
    wall.hexes.iter_mut().for_each(|hex| *hex = hex.map(|vertex| order[vertex as usize]));

    for scale in [1.0, 2.0] {
        let mesh = remeshed(&wall, &wall.sharp_features(30.0), scale, OptimizeOptions::default());
        assert!(quality(&mesh).score() > 0.8, "{}", quality(&mesh));
        let corners = |hex: &[u32; 8]| hex.map(|vertex| mesh.points[vertex as usize]);
        let thickness = |hex| {
            let [first, a, _, b, c, ..] = corners(hex);
            [a, b, c].map(|other| distance(first, other)).into_iter().fold(1.0, f64::min)
        };
        let mut thinnest: Vec<_> =
            mesh.hexes.iter().filter(|hex| depth(corners(hex)[0]) < 0.1).map(thickness).collect();
        thinnest.sort_by(f64::total_cmp);
        let [least, most] = [0, (80.0 * scale * scale) as usize - 1].map(|at| thinnest[at] * scale / FIRST);
        assert!(least > 0.8 && most < 1.2, "{least} to {most} at scale {scale}");
    }
}

#[test]
fn a_good_coarse_mesh_keeps_its_even_steps() {
    let bar = bent([12, 6, 6], |[x, y, z]| [x, y, z + 0.015 * (x - 12.0).powi(2)]);
    let mesh = remeshed(&bar, &bar.sharp_features(30.0), 0.35, OptimizeOptions::default());
    assert!(mesh.points.iter().all(|[x, ..]| (x / 3.0 - (x / 3.0).round()).abs() < 0.2), "{:?}", mesh.points);
}

#[test]
fn a_fixed_boundary_stays_while_the_inside_moves() {
    let wavy = bent([4; 3], |[x, y, z]| [x + 0.3 * (1.5 * y).sin(), y, z + 0.2 * (x * y).sin()]);
    let mut options = OptimizeOptions::default();
    options.fix_boundary = true;
    let mesh = remeshed(&wavy, &HexFeatures::default(), 1.0, options);
    let stays = |point: &&[f64; 3]| wavy.points.iter().any(|&old| distance(old, **point) < 1e-12);
    assert_eq!(mesh.points.iter().filter(stays).count(), 125 - 27);
}
