use super::error::SolidError;
use super::solid::Solid;
use super::*;
use crate::geometry::Vector;
use crate::mesh::{
    Face, Group, HEX_CORNERS, HEX_FACES, Labels, TetMesh, TriangleMesh, area, enclosed_volume, six_tets,
};
use crate::warning::{Topic, Warning};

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

fn take(triangles: &Triangles) -> Result<(Solid, Vec<Warning>), SolidError> {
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

/// Also checks that the solid has no slivers, whose normals would make false edges. Returns its Euler characteristic.
#[track_caller]
fn assert_repaired(triangles: &Triangles, volume: f64, words: &str) -> i64 {
    let (solid, warnings) = take(triangles).unwrap();
    assert!(warnings.iter().any(|it| it.topic == Topic::Repair && it.message.contains(words)), "{warnings:?}");
    assert_volume(triangles, volume, warnings.len());
    for triangle in &solid.triangles {
        let [a, b, c] = triangle.map(|vertex| Vector::from(solid.points[vertex as usize]));
        assert!((b - a).cross(&(c - a)).norm() > 1e-6, "{a} {b} {c}");
    }
    solid.points.len() as i64 - solid.triangles.len() as i64 / 2
}

fn inside_out(triangles: Triangles) -> Triangles {
    triangles.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

#[test]
fn holes_are_capped_and_an_open_pipe_stays_a_pipe() {
    assert_eq!(assert_repaired(&cube([0.0; 3], 2.0)[1..].to_vec(), 8.0, "capped: 1, with an area of 2 "), 2);
    assert_eq!(assert_repaired(&cube([0.0; 3], 2.0)[4..].to_vec(), 8.0, "capped: 2, with an area of 8 "), 2);
    // The walls of a square pipe along x, without its two ends.
    let mut bore = inside_out(cube([0.0, 1.0, 1.0], 1.0)[4..].to_vec());
    bore.as_flattened_mut().iter_mut().for_each(|point| point[0] *= 3.0);
    assert_eq!(assert_repaired(&[&cube([0.0; 3], 3.0)[4..], &bore].concat(), 24.0, "capped: 2"), 0);
}

#[test]
fn shells_that_cross_or_overlap_are_united_however_they_are_turned() {
    let mut random = fastrand::Rng::with_seed(1);
    // In general position; through each other's diagonals; with sides in the same planes; face to face.
    let others =
        [([1.3, 0.4, 0.7], 2.0, 1.456), ([1.0; 3], 2.0, 1.0), ([1.0, 0.0, 0.0], 2.0, 4.0), ([2.0, 0.5, 0.3], 1.0, 0.0)];
    for (low, side, common) in others {
        for other in [cube(low, side), inside_out(cube(low, side))] {
            let mut triangles = [cube([0.0; 3], 2.0), other].concat();
            let volume = 8.0 + side * side * side - common;
            assert_eq!(assert_repaired(&triangles, volume, "united"), 2, "{low:?}");
            let turn = nalgebra::Rotation3::from_euler_angles(random.f64(), random.f64(), random.f64());
            for point in triangles.as_flattened_mut() {
                *point = (turn * Vector::from(*point)).cast::<f32>().cast::<f64>().into();
            }
            assert_eq!(assert_repaired(&triangles, volume, "united"), 2, "{low:?}");
        }
    }
}

#[test]
fn a_heap_of_cubes_on_a_grid_has_the_volume_of_the_cells_that_it_covers() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..100 {
        let cubes: Vec<([i32; 3], i32)> =
            (0..5).map(|_| ([(); 3].map(|()| random.i32(0..4)), random.i32(2..4))).collect();
        let covers =
            |cell: [i32; 3], &(low, side): &([i32; 3], i32)| (0..3).all(|k| (0..side).contains(&(cell[k] - low[k])));
        let cells = (0..343).filter(|i| cubes.iter().any(|cube| covers([i / 49, i / 7 % 7, i % 7], cube))).count();
        let triangles = cubes.iter().flat_map(|&(low, side)| cube(low.map(f64::from), side.into())).collect();
        let (solid, _) = take(&triangles).unwrap();
        let volume = enclosed_volume(&solid.points, solid.triangles.iter().map(|&[a, b, c]| [a, b, c, c]));
        assert!((volume - cells as f64).abs() < 1e-3, "round {round}: {volume} for {cells}: {cubes:?}");
    }
}

#[test]
fn a_void_and_the_names_of_faces_survive_a_union() {
    let mesh = loose(&[cube([0.0; 3], 4.0), inside_out(cube([1.0; 3], 1.0)), cube([3.0, 1.0, 1.0], 2.0)].concat());
    let named = |name: &str, first: usize| {
        Group::new(
            None,
            Some(name.into()),
            mesh.triangles[first..first + 2].iter().map(|&it| Face::Triangle(it)).collect(),
        )
    };
    let surfaces = vec![named("pierced", 2), named("buried", 24)];
    let (solid, warnings) = from_triangles(&mesh, &Labels { surfaces, ..Labels::default() }).unwrap();
    let volume = enclosed_volume(&solid.points, solid.triangles.iter().map(|&[a, b, c]| [a, b, c, c]));
    assert!((volume - 67.0).abs() < 1e-9);
    assert!((area(&solid.points, &solid.labels.surfaces[0].members) - 12.0).abs() < 1e-9);
    assert!(warnings.iter().any(|it| it.topic == Topic::Label && it.message.contains("buried")));
}

#[test]
fn parts_that_touch_along_an_edge_or_in_a_point_stay_apart() {
    for low in [[2.0, 2.0, 0.0], [2.0; 3]] {
        assert_eq!(assert_repaired(&[cube([0.0; 3], 2.0), cube(low, 2.0)].concat(), 16.0, "parted"), 4);
    }
}

#[test]
fn what_bounds_no_solid_is_left_out_or_refused() {
    let fin = vec![[[0.0; 3], [0.0, 0.0, 2.0], [-1.0, -1.0, 1.0]]];
    assert_eq!(assert_repaired(&[cube([0.0; 3], 2.0), fin].concat(), 8.0, "sheets that bound nothing"), 2);
    // One side of a cube, and two that make a bent plate.
    for sides in [0..2, 2..6] {
        assert!(matches!(take(&cube([0.0; 3], 2.0)[sides].to_vec()), Err(SolidError::Sheet { .. })));
    }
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
