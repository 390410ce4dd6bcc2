//! Loose parts are welded, pinches are split, and hanging nodes are named.

use motohex::format::Contents;
use motohex::mesh::{Face, Group};

use super::*;

/// Cubes by their low corners and their sides, each with points of its own.
fn loose(cubes: &[([i32; 3], i32)]) -> HexMesh {
    let corners = bar(1).hexes[0].map(|vertex| bar(1).points[vertex as usize]);
    let cube = |&(low, side): &([i32; 3], i32)| {
        corners.map(|at| [0, 1, 2].map(|k| f64::from(low[k]) + f64::from(side) * at[k]))
    };
    let hexes = (0..cubes.len() as u32).map(|i| std::array::from_fn(|corner| 8 * i + corner as u32)).collect();
    HexMesh { points: cubes.iter().flat_map(cube).collect(), hexes, ..HexMesh::default() }
}

/// The same with one point in each place.
fn joined(cubes: &[([i32; 3], i32)]) -> HexMesh {
    let mut mesh = loose(cubes);
    let first = |vertex: u32| mesh.points.iter().position(|&it| it == mesh.points[vertex as usize]).unwrap() as u32;
    mesh.hexes = mesh.hexes.iter().map(|hex| hex.map(first)).collect();
    mesh.drop_unused_points();
    mesh
}

fn mended(mesh: HexMesh, weld: bool) -> (HexMesh, Vec<String>) {
    let mut contents = Contents::from(Input::Hexes(mesh));
    contents.mend(weld).unwrap();
    let Input::Hexes(mesh) = contents.input else { panic!() };
    (mesh, contents.warnings)
}

#[test]
fn loose_cubes_are_welded_unless_that_is_declined_and_labels_follow() {
    let mut mesh = loose(&Vec::from_iter((0..8).map(|i| ([i % 2, i / 2 % 2, i / 4], 1))));
    mesh.points[8][1] += 1e-6;
    assert_eq!(mended(mesh.clone(), false), (mesh.clone(), vec![]));

    let mut contents = Contents::from(Input::Hexes(mesh));
    let both_sides = vec![Face::Quad([1, 2, 6, 5]), Face::Quad([8, 12, 15, 11])];
    contents.labels.surfaces.push(Group::new(Some(1), None, both_sides));
    contents.mend(true).unwrap();
    assert!(matches!(&contents.input, Input::Hexes(mesh) if mesh.points.len() == 27));
    assert_eq!((contents.labels.surfaces[0].members.len(), contents.numbering.node(8)), (1, 9));
    assert!(contents.warnings[0].contains("37 points"), "{:?}", contents.warnings);
}

#[test]
fn a_crack_within_a_part_stays() {
    let mut mesh = joined(&[([0, 0, 0], 1), ([1, 0, 0], 1), ([0, 1, 0], 1), ([1, 1, 0], 1), ([7, 0, 0], 1)]);
    for corner in [0, 4] {
        mesh.points.push(mesh.points[mesh.hexes[1][corner] as usize]);
        mesh.hexes[1][corner] = mesh.points.len() as u32 - 1;
    }
    assert_eq!(mended(mesh.clone(), true), (mesh, vec![]));
}

#[test]
fn voxels_that_touch_at_an_edge_are_parted_and_both_keep_its_label() {
    let mesh = joined(&[([0, 0, 0], 1), ([1, 1, 0], 1)]);
    let mut contents = Contents::from(Input::Hexes(mesh));
    contents.labels.curves.push(Group::new(None, None, vec![[2, 6]]));
    contents.mend(true).unwrap();
    assert_eq!(contents.labels.curves[0].members, [[2, 6], [14, 15]]);
    assert!(contents.warnings[0].ends_with("by 2 new vertices") && contents.numbering.node(15) == 6);
}

#[test]
fn any_set_of_voxels_becomes_a_manifold() {
    let mut random = fastrand::Rng::with_seed(1);
    for fill in (0..60).map(|i| 0.3 + 0.01 * f64::from(i)) {
        let cubes: Vec<_> = (0..64).filter(|_| random.f64() < fill).map(|i| ([i % 4, i / 4 % 4, i / 16], 1)).collect();
        let (mesh, _) = mended(joined(&cubes), true);
        motohex::check::topology(&mesh).unwrap();
        motohex::sanitize::sanitize(mesh.parametrize().unwrap(), Default::default()).unwrap();
        assert_eq!(mesh.scaled_jacobians(), vec![1.0; cubes.len()]);
    }
}

#[test]
fn a_hanging_node_is_an_error_and_a_mismatch_between_separate_parts_a_warning() {
    let cubes = [([0, 0, 0], 2), ([2, 0, 0], 1), ([2, 1, 0], 1), ([2, 0, 1], 1), ([2, 1, 1], 1)];
    let message = load(gmsh_2(&joined(&cubes)), "").mend(true).unwrap_err().to_string();
    assert!(
        message.contains("0 at [2.0, ") && message.contains("hanging node: it lies on a face of hex 1,"),
        "{message}"
    );
    assert!(mended(loose(&cubes), true).1[1].contains("faces that do not match"));
}

#[test]
fn errors_of_later_stages_have_the_files_numbers() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.msh"), gmsh_2(&bar(2)).replace("2 5 2 1 -1 50 90", "77 5 2 1 -1 90 90"))
        .unwrap();
    let model = || motohex::Model::read(folder.path().join("a.msh")).unwrap();
    let options = motohex::Options::default();
    for error in [model().check(None, &options).err(), model().decompose(&options).err()] {
        let error = error.unwrap();
        let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |cause| cause.source());
        assert!(spaced(causes).contains("hex 77 repeats vertex 90"), "{error}");
    }
}
