//! Materials, named surfaces, marked edges and sets of nodes keep their places at any density.

use std::collections::BTreeSet;

use motohex::format::Input;
use motohex::mesh::{Face, Group, HexMesh, Labels};
use motohex::shapes::Solid;
use motohex::{Density, Mesh, Model, Options, Progress, ReadOptions, WarningKind};
use nalgebra::Vector3;

use crate::front_door::blocks_of;
use crate::voxels::{cuboid, hexes};

const SCALES: [f64; 5] = [0.0, 0.3, 0.6, 1.0, 1.7];
const UP_X: [usize; 4] = [1, 2, 6, 5];
const DOWN_X: [usize; 4] = [0, 4, 7, 3];

fn named<T>(name: &str, members: Vec<T>) -> Group<T> {
    Group::new(None, Some(name.to_owned()), members)
}

/// The hexes whose first corners are `chosen`.
fn cells(mesh: &HexMesh, chosen: impl Fn([f64; 3]) -> bool) -> Vec<u32> {
    (0..).zip(&mesh.hexes).filter(|(_, hex)| chosen(mesh.points[hex[0] as usize])).map(|(cell, _)| cell).collect()
}

fn faces(mesh: &HexMesh, face: [usize; 4], chosen: impl Fn([f64; 3]) -> bool) -> Vec<Face> {
    cells(mesh, chosen).into_iter().map(|cell| Face::Quad(face.map(|it| mesh.hexes[cell as usize][it]))).collect()
}

fn vertices(mesh: &HexMesh, chosen: impl Fn([f64; 3]) -> bool) -> Vec<u32> {
    (0..mesh.points.len() as u32).filter(|&vertex| chosen(mesh.points[vertex as usize])).collect()
}

fn point(mesh: &Mesh, vertex: u32) -> Vector3<f64> {
    mesh.hex_mesh().points[vertex as usize].into()
}

/// The sum of area times normal.
fn flux(mesh: &Mesh, faces: &[Face]) -> Vector3<f64> {
    let at = |face: &Face, corner: usize| point(mesh, face.vertices()[corner]);
    faces.iter().map(|it| (at(it, 2) - at(it, 0)).cross(&(at(it, 3) - at(it, 1))) / 2.0).sum()
}

/// The least and the greatest corner of the box around some hexes.
fn extent(mesh: &Mesh, cells: &[u32]) -> [Vector3<f64>; 2] {
    let points = || cells.iter().flat_map(|&cell| mesh.hex_mesh().hexes[cell as usize]).map(|it| point(mesh, it));
    [points().reduce(|a, b| a.inf(&b)).unwrap(), points().reduce(|a, b| a.sup(&b)).unwrap()]
}

fn assert_near(found: Vector3<f64>, wanted: [f64; 3]) {
    assert!((found - Vector3::from(wanted)).norm() < 1e-9, "{found:?} is not {wanted:?}");
}

#[test]
fn a_thin_coat_an_inclusion_and_a_set_that_overlaps_both_stay_where_they_are() {
    let (input, mut labels) = (hexes(&cuboid([9, 5, 5])), Labels::default());
    labels.volumes = vec![
        named("coat", cells(&input, |[x, ..]| x == 8.0)),
        named("grain", cells(&input, |at| at == [2.0, 1.0, 3.0])),
        named("top", cells(&input, |[.., z]| z >= 3.0)),
    ];
    let blocks = blocks_of(input, labels);
    for scale in SCALES {
        let mesh = blocks.mesh(Density::Scale(scale)).unwrap();
        let boxes = [[[8., 0., 0.], [9., 5., 5.]], [[2., 1., 3.], [3., 2., 4.]], [[0., 0., 3.], [9., 5., 5.]]];
        assert_eq!((mesh.labels().volumes.len(), mesh.warnings()), (3, &[][..]));
        for (group, wanted) in mesh.labels().volumes.iter().zip(boxes) {
            extent(&mesh, &group.members).into_iter().zip(wanted).for_each(|(found, at)| assert_near(found, at));
        }
    }
}

#[test]
fn surfaces_keep_their_area_and_inner_ones_their_side() {
    for mirror in [1.0, -1.0] {
        let (mut input, mut labels) = (hexes(&cuboid([6, 5, 4])), Labels::default());
        labels.surfaces = vec![
            named("inlet", faces(&input, DOWN_X, |[x, y, z]| x == 0.0 && y == 1.0 && z < 3.0)),
            named("front", faces(&input, UP_X, |[x, y, z]| x == 2.0 && y >= 2.0 && z == 1.0)),
            named("back", faces(&input, DOWN_X, |[x, y, z]| x == 3.0 && y >= 2.0 && z == 1.0)),
        ];
        input.points.iter_mut().for_each(|point| point[2] *= mirror);
        let blocks = blocks_of(input, labels);
        for scale in SCALES {
            let mesh = blocks.mesh(Density::Scale(scale)).unwrap();
            assert_eq!(mesh.labels().surfaces.len(), 3);
            for (group, area) in mesh.labels().surfaces.iter().zip([-3.0, 3.0 * mirror, -3.0 * mirror]) {
                assert_near(flux(&mesh, &group.members), [area, 0.0, 0.0]);
            }
        }
    }
}

#[test]
fn marked_edges_keep_their_ends_and_sets_of_nodes_are_whole() {
    let (input, mut labels) = (hexes(&cuboid([6, 3, 3])), Labels::default());
    let line = Vec::from_iter((0..7).map(|x| vertices(&input, |at| at == [f64::from(x), 1.0, 3.0])[0]));
    let edges = Vec::from_iter(line.windows(2).map(|ends| [ends[0], ends[1]]));
    labels.curves = vec![named("weld", edges[..2].to_vec()), named("seam", edges[2..5].to_vec())];
    labels.vertices = vec![
        named("all", vertices(&input, |_| true)),
        named("fixed", vertices(&input, |[x, ..]| x == 0.0)),
        named("probe", vertices(&input, |at| at == [4.0, 2.0, 1.0])),
    ];
    let blocks = blocks_of(input, labels);
    for scale in SCALES {
        let mesh = blocks.mesh(Density::Scale(scale)).unwrap();
        let length = |edges: &[[u32; 2]]| edges.iter().map(|&[a, b]| (point(&mesh, a) - point(&mesh, b)).norm()).sum();
        let (curves, sets) = (&mesh.labels().curves, &mesh.labels().vertices);
        assert_near(Vector3::new(length(&curves[0].members), length(&curves[1].members), 0.0), [2.0, 3.0, 0.0]);
        assert_eq!(sets[0].members.len(), mesh.report().vertices);
        assert_eq!(sets[1].members, vertices(mesh.hex_mesh(), |[x, ..]| x.abs() < 1e-9));
        assert_eq!(sets[2].members.len(), 1);
        assert_near(point(&mesh, sets[2].members[0]), [4.0, 2.0, 1.0]);
    }
    assert!(blocks.mesh(Density::Scale(0.0)).unwrap().report().hexes <= 24);
}

#[test]
fn a_label_that_shrinks_with_a_coarse_mesh_is_named() {
    let (input, mut labels) = (Solid::Ball.hexes(500), Labels::default());
    labels.volumes = vec![named("steel", (0..input.hexes.len() as u32).collect())];
    let mesh = blocks_of(input, labels).mesh(Density::Scale(0.0)).unwrap();
    let warning = mesh.warnings().iter().find(|warning| warning.kind == WarningKind::Labels).unwrap();
    assert!(warning.message.contains("\"steel\" has 3"), "{warning}");
}

#[test]
fn without_names_patches_are_the_faces_between_sharp_edges() {
    let (input, mut labels) = (hexes(&cuboid([4, 2, 2])), Labels::default());
    labels.volumes = vec![named("left", cells(&input, |[x, ..]| x < 2.0))];
    let mesh = blocks_of(input, labels).mesh(Density::Default).unwrap();
    assert_eq!(BTreeSet::from_iter(mesh.hex_mesh().boundary.iter().map(|&(_, patch)| patch)), (0..6).collect());
}

#[test]
fn outlines_pass_into_a_parametrization_and_the_names_are_missed() {
    let (input, mut labels) = (hexes(&cuboid([5, 2, 2])), Labels::default());
    labels.volumes = vec![named("left", cells(&input, |[x, ..]| x < 2.0))];
    let model = Model::new("bar", Input::Hexes(input.clone()), labels.clone(), &ReadOptions::default()).unwrap();
    let remeshed = blocks_of(input, labels).mesh(Density::Scale(2.0)).unwrap();
    for map in [model.parametrize(&Options::default()), remeshed.parametrize(&Progress::default())] {
        let map = map.unwrap();
        assert!(map.warnings().iter().any(|warning| warning.message.contains("holds no names")));
        let coarsest = map.decompose(&Options::default()).unwrap().mesh(Density::Scale(0.0)).unwrap();
        assert_eq!(vertices(coarsest.hex_mesh(), |[x, ..]| (x - 2.0).abs() < 1e-9).len(), 4);
    }
}

#[test]
fn labels_follow_two_hexes_that_share_two_faces() {
    // Diagonals cannot tell those faces apart, so each hex is cut into 24 tets.
    let outline = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0], [1.0, 1.0]];
    let points = [0.0, 1.0].into_iter().flat_map(|z| outline.map(|[x, y]| [x, y, z])).collect();
    let input =
        HexMesh { points, hexes: vec![[0, 1, 2, 4, 5, 6, 7, 9], [0, 4, 2, 3, 5, 9, 7, 8]], ..HexMesh::default() };
    let mut labels = Labels::default();
    labels.volumes = vec![named("back", vec![1])];
    labels.surfaces = vec![named("seam", vec![Face::Quad([0, 4, 9, 5])])];
    let mesh = blocks_of(input, labels).mesh(Density::Scale(3.0)).unwrap();
    assert_eq!(mesh.labels().volumes[0].members.len(), 27);
    assert_near(flux(&mesh, &mesh.labels().surfaces[0].members), [1.0, -1.0, 0.0]);
}
