//! Bare solids, from their surfaces or their tets to hexes.

use std::f64::consts::{PI, TAU};

use motohex::format::Input;
use motohex::mesh::{TetMesh, TriangleMesh};
use motohex::{Blocks, Density, Mesh, Model, Options, Route, WarningKind};
use nalgebra::{Rotation3, Vector3};

/// The prism over a polygon that runs counter-clockwise, and that is seen whole from its first corner.
fn prism(polygon: &[[f64; 2]], height: f64) -> TriangleMesh {
    let count = polygon.len() as u32;
    let points = [0.0, height].into_iter().flat_map(|z| polygon.iter().map(move |&[x, y]| [x, y, z])).collect();
    let caps = (1..count - 1).flat_map(|it| [[0, it + 1, it], [count, count + it, count + it + 1]]);
    let sides = (0..count).map(|it| (it, (it + 1) % count));
    let sides = sides.flat_map(|(a, b)| [[a, b, count + b], [a, count + b, count + a]]);
    TriangleMesh::new(points, caps.chain(sides).collect())
}

fn ell() -> TriangleMesh {
    prism(&[[1.0, 1.0], [1.0, 3.0], [0.0, 3.0], [0.0, 0.0], [4.0, 0.0], [4.0, 1.0]], 2.0)
}

fn rod() -> TriangleMesh {
    prism(&Vec::from_iter((0..48).map(|it| TAU * f64::from(it) / 48.0).map(|it| [it.cos(), it.sin()])), 2.0)
}

fn model(input: Input) -> Model {
    Model::new("solid", input, Default::default(), &Default::default()).unwrap()
}

fn blocks(input: Input, route: Option<Route>) -> Blocks {
    let mut options = Options::default();
    options.route = route;
    model(input).decompose(&options).unwrap()
}

fn of_surface(surface: TriangleMesh) -> Blocks {
    blocks(Input::Triangles(surface), None)
}

fn faults(mesh: &Mesh, solid: TriangleMesh) -> Vec<String> {
    let [mesh, solid] = [Input::Hexes(mesh.hex_mesh().clone()), Input::Triangles(solid)].map(model);
    mesh.check(Some(solid), &Options::default()).unwrap().faults
}

#[test]
fn a_box_is_one_block_however_it_is_turned() {
    let mut solid = prism(&[[0.0, 0.0], [3.0, 0.0], [3.0, 2.0], [0.0, 2.0]], 1.0);
    let turn = Rotation3::new(Vector3::new(0.3, -0.8, 0.5));
    solid.points.iter_mut().for_each(|point| *point = (turn * Vector3::from(*point) * 1e-3).add_scalar(7.0).into());
    let blocks = of_surface(solid);
    assert_eq!(blocks.report().counts.blocks, 1);
    let mesh = blocks.mesh(Density::Size(0.5e-3)).unwrap();
    assert_eq!(mesh.hex_mesh().hexes.len(), 48);
    assert!(mesh.quality().min_scaled_jacobian > 0.9999 && mesh.warnings().is_empty());
}

#[test]
fn an_ell_has_three_hexes_at_its_coarsest() {
    let mesh = of_surface(ell()).mesh(Density::Scale(0.0)).unwrap();
    assert_eq!(mesh.hex_mesh().hexes.len(), 3);
    assert_eq!(faults(&mesh, ell()), [""; 0]);
}

#[test]
fn vertices_lie_on_the_solid_at_every_density() {
    let blocks = of_surface(rod());
    for density in [Density::Default, Density::Hexes(400), Density::Hexes(12_000), Density::Quality(0.2)] {
        let mesh = blocks.mesh(density).unwrap();
        assert!(mesh.quality().min_scaled_jacobian > 0.5, "{density:?}");
        for vertex in mesh.hex_mesh().boundary.iter().flat_map(|(quad, _)| quad) {
            let [x, y, z] = mesh.hex_mesh().points[*vertex as usize];
            let off_side = x.hypot(y) * (y.atan2(x).rem_euclid(PI / 24.0) - PI / 48.0).cos() - (PI / 48.0).cos();
            assert!(off_side.abs().min(z.abs()).min((z - 2.0).abs()) < 1e-9, "{density:?}");
        }
    }
}

#[test]
fn a_slope_keeps_its_edges_on_a_plain_grid_too() {
    let wedge = || prism(&[[0.0, 0.0], [3.0, 0.0], [0.0, 2.0]], 1.5);
    for route in [Route::Warp, Route::Grid] {
        let mesh = blocks(Input::Triangles(wedge()), Some(route)).mesh(Density::Default).unwrap();
        assert_eq!(mesh.report().route, Some(route.name()));
        assert!(mesh.quality().min_scaled_jacobian > 0.3 && (mesh.report().volume_ratio - 1.0).abs() < 1e-6);
        assert_eq!(faults(&mesh, wedge()), [""; 0]);
    }
}

#[test]
fn an_edge_too_keen_for_a_good_hex_is_blunted_or_warned_of() {
    let solid = prism(&[[0.0, 0.0], [6.0, 0.0], [1.0, 0.5], [0.0, 0.5]], 1.0);
    let mesh = of_surface(solid).mesh(Density::Default).unwrap();
    assert_eq!(mesh.quality().inverted, 0);
    let warns = |kind| mesh.warnings().iter().any(|warning| warning.kind == kind);
    assert_eq!(mesh.quality().min_scaled_jacobian < 0.2, warns(WarningKind::Quality));
    let reach = mesh.hex_mesh().points.iter().map(|point| point[0]).fold(0.0, f64::max);
    assert!(reach > 5.96 || warns(WarningKind::Shape));
}

#[test]
fn a_tet_splits_into_four_hexes_and_says_so() {
    let points = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let tet = Input::Tets(TetMesh { points, tets: vec![[0, 1, 2, 3]] });
    let mesh = blocks(tet, Some(Route::Split)).mesh(Density::Default).unwrap();
    assert_eq!((mesh.hex_mesh().hexes.len(), mesh.quality().inverted), (4, 0));
    assert!((mesh.report().volume_ratio - 1.0).abs() < 1e-9);
    assert!(mesh.warnings().iter().any(|warning| warning.message.contains("split")));
}

#[test]
fn a_mesh_of_another_solid_fails_the_check() {
    let mesh = of_surface(ell()).mesh(Density::Scale(0.0)).unwrap();
    let block = prism(&[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]], 2.0);
    assert!(faults(&mesh, block)[0].contains("50.0% of its volume"));
}

#[test]
fn the_bracket_keeps_its_names_and_does_not_depend_on_the_threads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bracket.stl");
    motohex::format::write_file(&path, motohex::shapes::write_bracket).unwrap();
    let [mesh, other] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Model::read(&path)?.decompose(&Options::default())?.mesh(Density::Default)).unwrap()
    });
    assert_eq!(mesh.hex_mesh(), other.hex_mesh());
    assert!(mesh.quality().min_scaled_jacobian > 0.4 && mesh.warnings().is_empty());
    let bore = mesh.labels().surfaces.iter().find(|group| group.title() == "bore").unwrap();
    let points = bore.members.iter().flat_map(|face| face.vertices()).map(|&it| mesh.hex_mesh().points[it as usize]);
    assert!(points.clone().all(|[x, y, _]| (x.hypot(y) - 7.99).abs() < 0.011));
    assert_eq!(points.map(|point| (point[2] * 1e6).round() as i64).max(), Some(23_500_000));
}

/// The solid that a profile of radii and heights sweeps round the z axis. It starts and ends on that axis.
fn turned(profile: &[[f64; 2]]) -> TriangleMesh {
    let point = |row: usize, at: u32| {
        let ([radius, z], (sine, cosine)) = (profile[row], (TAU * f64::from(at % 48) / 48.0).sin_cos());
        [radius * cosine + 0.0, radius * sine + 0.0, z]
    };
    let quads = (1..profile.len()).flat_map(|row| (0..48).map(move |at| (row, at)));
    let quads = quads.map(|(row, at)| [point(row - 1, at), point(row - 1, at + 1), point(row, at + 1), point(row, at)]);
    let triangles = quads.flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).filter(|[a, b, c]| a != b && b != c);
    let points = Vec::from_iter(triangles.flatten());
    let triangles = (0..points.len() as u32 / 3).map(|it| [3 * it, 3 * it + 1, 3 * it + 2]).collect();
    TriangleMesh::new(points, triangles)
}

#[test]
fn a_grid_keeps_a_small_drilled_hole_and_its_point() {
    let solid = || turned(&[[0.0, 0.0], [15.0, 0.0], [15.0, 20.0], [1.0, 20.0], [1.0, 10.0], [0.0, 9.4]]);
    let mesh = blocks(Input::Triangles(solid()), Some(Route::Warp)).mesh(Density::Default).unwrap();
    assert!(mesh.quality().min_scaled_jacobian > 0.3 && mesh.warnings().is_empty(), "{:?}", mesh.warnings());
    let is_on_rim = |[x, y, z]: &&[f64; 3]| (x.hypot(*y) - 1.0).abs() < 0.01 && (z - 10.0).abs() < 1e-6;
    assert!(mesh.hex_mesh().points.iter().filter(is_on_rim).count() >= 12);
}
