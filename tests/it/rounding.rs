//! Maps from frame fields, and the rounding baseline.

use fastrand::Rng;
use motohex::check::{Topology, quality, topology};
use motohex::complex::{Complex, Kind};
use motohex::mesh::{HexMesh, Parametrization};
use motohex::pipeline::{Baseline, Density, Mesher, QuantizeOptions, RoundError};
use motohex::round::{CubeCoverError, parametrize};
use motohex::sanitize::{SanitizeOptions, SeamlessMap, sanitize};
use motohex::shapes::Solid;
use nalgebra::{Matrix3, Vector3};

fn sanitized(input: Parametrization) -> SeamlessMap {
    sanitize(input, SanitizeOptions::default()).unwrap()
}

fn mesh_of(map: &SeamlessMap, density: Density) -> HexMesh {
    let complex = Complex::trace(map, Kind::Reduced).unwrap();
    let mut meshed = Mesher::new(&complex, QuantizeOptions::default()).mesh(density).unwrap();
    meshed.optimize();
    meshed.into_mesh()
}

fn topology_of(map: &SeamlessMap) -> Topology {
    topology(&mesh_of(map, Density::Hexes(500))).unwrap()
}

fn baseline(map: &SeamlessMap) -> Baseline<'_> {
    Baseline::new(map, QuantizeOptions::default()).unwrap()
}

fn jacobians(input: &Parametrization) -> impl Iterator<Item = Matrix3<f64>> {
    let spokes =
        |p: [[f64; 3]; 4]| Matrix3::from_columns(&[1, 2, 3].map(|k| Vector3::from(p[k]) - Vector3::from(p[0])));
    input.mesh.tets.iter().zip(&input.charts).map(move |(tet, &chart)| {
        spokes(chart) * spokes(tet.map(|vertex| input.mesh.points[vertex as usize])).try_inverse().unwrap()
    })
}

/// The rows of `jacobian` in any order and with any signs.
fn scrambled(jacobian: Matrix3<f64>, random: &mut Rng) -> [f64; 9] {
    let mut rows = [0, 1, 2].map(|row| jacobian.row(row) * if random.bool() { 1.0 } else { -1.0 });
    random.shuffle(&mut rows);
    std::array::from_fn(|k| rows[k / 3][k % 3])
}

/// A box of these sides, with the identity map.
fn block(sides: [f64; 3]) -> Parametrization {
    let points =
        (0..27).map(|k| [k % 3, k / 3 % 3, k / 9]).map(|p| [0, 1, 2].map(|k| f64::from(p[k]) * sides[k] / 2.0));
    let hexes = [0, 1, 3, 4, 9, 10, 12, 13].map(|first| [0, 1, 4, 3, 9, 10, 13, 12].map(|corner| first + corner));
    let mesh =
        HexMesh { points: points.collect(), hexes: hexes.into(), ..HexMesh::default() }.parametrize().unwrap().mesh;
    let charts = mesh.tets.iter().map(|tet| tet.map(|vertex| mesh.points[vertex as usize])).collect();
    Parametrization { mesh, charts, ..Parametrization::default() }
}

#[test]
fn every_example_comes_back_from_its_scrambled_frames() {
    let mut random = Rng::with_seed(1);
    for (name, solid) in Solid::EXAMPLES {
        let input = solid.parametrization(2000, 0);
        let frames: Vec<_> = jacobians(&input).map(|jacobian| scrambled(jacobian, &mut random)).collect();
        let (fitted, original) = (sanitized(parametrize(&input.mesh, &frames).unwrap()), sanitized(input));
        assert!((fitted.parametric_volume() / original.parametric_volume() - 1.0).abs() < 1e-6, "{name}");
        let mesh = mesh_of(&fitted, Density::Hexes(3000));
        assert_eq!(topology(&mesh).unwrap(), topology_of(&original), "{name}");
        assert_eq!(quality(&mesh).inverted, 0, "{name}");
    }
}

#[test]
fn frames_that_no_map_has_are_fitted() {
    let input = Solid::Ball.parametrization(2000, 0);
    let mut random = Rng::with_seed(2);
    let orthonormal =
        jacobians(&input).map(|jacobian| jacobian.svd(true, true)).map(|svd| svd.u.unwrap() * svd.v_t.unwrap());
    let frames: Vec<_> = orthonormal.map(|frame| scrambled(frame, &mut random)).collect();
    let fitted = sanitized(parametrize(&input.mesh, &frames).unwrap());
    assert_eq!(topology_of(&fitted), topology_of(&sanitized(input)));
}

#[test]
fn a_fit_that_folds_is_untangled() {
    // Frames whose lengths jump by a factor of up to 400 make the least-squares map fold.
    let input = Solid::Notch.parametrization(1000, 0);
    let mut random = Rng::with_seed(3);
    let frames: Vec<_> = jacobians(&input).map(|it| scrambled(it * 400f64.powf(random.f64()), &mut random)).collect();
    let fitted = sanitized(parametrize(&input.mesh, &frames).unwrap());
    assert_eq!(topology_of(&fitted), topology_of(&sanitized(input)));
}

#[test]
fn bad_frames_are_named() {
    let mut mesh = block([1.0; 3]).mesh;
    let mut frames = vec![[1., 0., 0., 0., 1., 0., 0., 0., 1.]; 48];
    assert_eq!(parametrize(&mesh, &frames[..5]), Err(CubeCoverError::FrameCount { frames: 5, tets: 48 }));
    frames[9][4] = 0.0;
    assert_eq!(parametrize(&mesh, &frames), Err(CubeCoverError::FlatFrame { tet: 9 }));
    // All four facets of a lone tet cannot be aligned.
    mesh.tets.truncate(1);
    assert!(matches!(parametrize(&mesh, &frames[..1]), Err(CubeCoverError::Tangled { tet: 0, count: 1, .. })));
}

#[test]
fn the_sides_of_a_box_round_to_the_nearest_integers() {
    let map = sanitized(block([2.2, 3.7, 1.1]));
    assert_eq!(baseline(&map).round(Density::Scale(1.0)).unwrap().hexes, 2 * 4);
    assert_eq!(baseline(&map).round(Density::Scale(3.0)).unwrap().hexes, 7 * 11 * 3);
    let flattened = baseline(&map).round(Density::Scale(0.4));
    assert!(matches!(flattened, Err(RoundError::Inverted { count: 48, tets: 48, .. })));
    // The least side reaches a half only at scale 0.4546, where the others give 1 and 2.
    assert_eq!(baseline(&map).round(Density::Scale(0.0)).unwrap().hexes, 2);
}

#[test]
fn a_feature_vertex_is_rounded_onto_the_grid() {
    let mut input = block([3.2; 3]);
    input.features.vertices.push(13);
    let map = sanitized(input);
    let grid = baseline(&map).round(Density::Scale(1.0)).unwrap();
    let mesh = mesh_of(&grid.map, Density::Scale(1.0));
    assert!(mesh.points.iter().any(|point| point.iter().all(|x| (x - 1.6).abs() < 1e-9)));
    assert_eq!(mesh.hexes.len() as u64, grid.hexes);
}

#[test]
fn rounding_keeps_the_topology_and_comes_near_the_wanted_count() {
    for solid in [Solid::Ball, Solid::Notch, Solid::Ring { quarter_turns: 1 }, Solid::Void] {
        let map = sanitized(solid.parametrization(1500, 1));
        let grid = baseline(&map).round(Density::Hexes(4000)).unwrap();
        assert!((2800..5600).contains(&grid.hexes), "{solid:?}: {}", grid.hexes);
        assert_eq!(topology(&mesh_of(&grid.map, Density::Scale(1.0))).unwrap(), topology_of(&map), "{solid:?}");
    }
}

#[test]
fn a_row_of_the_table_can_be_made_again() {
    let map = sanitized(Solid::Ball.parametrization(1500, 0));
    let row = baseline(&map).compare().unwrap();
    assert_eq!(row.mc_hexes, 7);
    let again = baseline(&map).round(Density::Scale(row.round_scale.unwrap())).unwrap();
    assert_eq!(Some(again.hexes), row.round_hexes);
    assert!(again.hexes >= 7);
}

#[test]
fn rounding_is_pushed_by_its_own_count_and_not_by_its_volume() {
    // The volume is that of one hex at scale 0.71, where the long side rounds to 2. Below 0.536 every side gives 1.
    let map = sanitized(block([2.8, 1.0, 1.0]));
    let row = baseline(&map).compare().unwrap();
    assert_eq!((row.mc_hexes, row.pushed_hexes, row.inverted_percent, row.recovered), (1, 1, 0.0, true));
    let kept = sanitized(baseline(&map).rounded_map(row.pushed_scale));
    assert!((kept.parametric_volume() - 1.0).abs() < 1e-6);
}
