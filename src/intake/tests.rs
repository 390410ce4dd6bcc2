use super::error::SolidError;
use super::solid::Solid;
use super::*;
use crate::mesh::{Face, Group, HEX_CORNERS, HEX_FACES, Labels, TetMesh, TriangleMesh, enclosed_volume, six_tets};

type Triangles = Vec<[[f64; 3]; 3]>;

/// Facing out.
fn cube(low: [f64; 3], side: f64) -> Triangles {
    let at = |corner: usize| [0, 1, 2].map(|axis| low[axis] + side * HEX_CORNERS[corner][axis] as f64);
    HEX_FACES.iter().flat_map(|&[a, b, c, d]| [[a, b, c].map(at), [a, c, d].map(at)]).collect()
}

/// Every triangle has points of its own.
fn loose(triangles: &Triangles) -> TriangleMesh {
    TriangleMesh::new(triangles.concat(), (0..triangles.len() as u32).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect())
}

fn take(triangles: &Triangles) -> Result<(Solid, Vec<String>), SolidError> {
    from_triangles(&loose(triangles), &Labels::default())
}

#[track_caller]
fn assert_volume(triangles: &Triangles, expected: f64, warnings: usize) -> Solid {
    let (solid, found) = take(triangles).unwrap();
    let volume = enclosed_volume(&solid.points, solid.triangles.iter().map(|&[a, b, c]| [a, b, c, c]));
    assert!((volume / expected - 1.0).abs() < 1e-4 && found.len() == warnings, "{volume} {found:?}");
    solid
}

#[test]
fn a_shaken_soup_becomes_the_same_solid() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let turn = nalgebra::Rotation3::from_euler_angles(random.f64(), 3.0 * random.f64(), 6.0 * random.f64());
        // A part with a void, and an island in that.
        let mut triangles = [cube([0.0; 3], 5.0), cube([1.0; 3], 3.0), cube([2.0; 3], 1.0)].concat();
        triangles.extend([triangles[3], [triangles[0][0]; 3]]);
        random.shuffle(&mut triangles);
        triangles.iter_mut().for_each(|triangle| random.shuffle(triangle));
        for point in triangles.as_flattened_mut() {
            *point = (turn * nalgebra::Vector3::from(*point)).map(|x| x + 3e-7 * random.f64()).into();
        }
        let solid = assert_volume(&triangles, 125.0 - 27.0 + 1.0, 0);
        assert_eq!((solid.points.len(), solid.triangles.len()), (24, 36));
    }
}

#[test]
fn a_vertex_on_an_edge_is_stitched_in_with_or_without_a_null_triangle_and_keeps_its_label() {
    let mut triangles = cube([0.0; 3], 2.0);
    let [a, b, c] = triangles.remove(0);
    let middle = [0, 1, 2].map(|axis| (a[axis] + c[axis]) / 2.0);
    triangles.extend([[a, b, middle], [middle, b, c]]);
    for filler in [vec![], vec![[a, middle, c]]] {
        let mesh = loose(&[triangles.clone(), filler].concat());
        let surfaces = vec![Group::new(Some(4), None, vec![Face::Triangle(mesh.triangles[0])])];
        let (solid, _) = from_triangles(&mesh, &Labels { surfaces, ..Labels::default() }).unwrap();
        assert_eq!((solid.triangles.len(), solid.labels.surfaces[0].members.len()), (14, 2));
    }
}

#[test]
fn what_changes_the_shape_gets_a_warning() {
    let mut gaping = cube([0.0; 3], 1.0);
    gaping[0][0][0] += 1e-4;
    assert_volume(&gaping, 1.0, 1);
    // The common face is there twice, with the same diagonal.
    assert_volume(&[cube([0.0; 3], 1.0), cube([1.0, 0.0, 0.0], 1.0)].concat(), 2.0, 1);
    // The inner cube faces out, as a part would.
    assert_volume(&[cube([0.0; 3], 3.0), cube([1.0; 3], 1.0)].concat(), 26.0, 1);
}

#[test]
fn what_bounds_no_solid_is_refused_with_its_place() {
    let with = |low, side| take(&[cube([0.0; 3], 2.0), cube(low, side)].concat()).unwrap_err();
    assert_eq!(with([2.0, 2.0, 0.0], 2.0), SolidError::CrowdedEdge { triangles: 4, at: [2.0, 2.0, 1.0] });
    assert_eq!(with([2.0; 3], 1.0), SolidError::PinchedVertex { at: [2.0; 3] });
    // In general position; through each other's diagonals; with sides in the same planes; face to face.
    for (low, side) in [([1.3, 0.4, 0.7], 2.0), ([1.0; 3], 2.0), ([1.0, 0.0, 0.0], 2.0), ([2.0, 0.5, 0.3], 1.0)] {
        let SolidError::Crossing { at } = with(low, side) else { panic!("{low:?}") };
        assert!((0..3).all(|axis| (low[axis]..=2.0).contains(&at[axis])), "{low:?} {at:?}");
    }
    assert_eq!(
        take(&cube([0.0; 3], 2.0)[1..].to_vec()).unwrap_err(),
        SolidError::Open { edges: 3, at: [0.0, 1.0, 1.0] }
    );
    assert_eq!(take(&vec![cube([0.0; 3], 1.0)[0]; 2]).unwrap_err(), SolidError::Empty);
}

#[test]
fn tets_turned_either_way_give_their_boundary_and_their_interface() {
    let points = (0..12).map(|i| [i / 4, i / 2 % 2, i % 2].map(f64::from)).collect();
    let hexes = [[0, 4, 6, 2, 1, 5, 7, 3], [4, 8, 10, 6, 5, 9, 11, 7]];
    let mut tets: Vec<_> =
        hexes.iter().flat_map(|hex| six_tets(hex).map(|tet| tet.map(|corner| hex[corner]))).collect();
    tets.iter_mut().step_by(3).for_each(|tet| tet.swap(0, 1));
    let volumes = vec![Group::new(None, Some("steel".into()), (6..12).collect())];
    let (solid, warnings) = from_tets(&TetMesh { points, tets }, &Labels { volumes, ..Labels::default() }).unwrap();
    assert_eq!((solid.triangles.len(), solid.tets.len(), warnings.len()), (22, 12, 0));
    let volume = enclosed_volume(&solid.points, solid.triangles[..20].iter().map(|&[a, b, c]| [a, b, c, c]));
    assert!((volume - 2.0).abs() < 1e-12);
    assert!(solid.sides[20..].iter().all(|sides| sides.behind.index() == 0 && sides.ahead.is_some()));
    assert_eq!(solid.labels.volumes[0].members, [1]);
}
