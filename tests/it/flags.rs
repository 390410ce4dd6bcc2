//! Flags whose library parts have their own tests, run as a user would.

use std::fmt::Write;
use std::fs;

use motohex::format::{Input, read, write_hexes};
use tempfile::TempDir;

use crate::commands::{folder, report, run};
use crate::voxels::{cuboid, hexes};

fn messages(folder: &TempDir, line: &str) -> String {
    String::from_utf8(run(folder, line).stderr).unwrap()
}

#[test]
fn with_no_time_at_all_the_mesh_is_valid_and_not_called_optimal() {
    let folder = folder("rocker");
    let line = "mesh in.hexex -o out.vtk --hexes 700 --time-limit 0 --no-optimize";
    assert!(messages(&folder, line).contains("the time limit cut the solver short"));
    assert_eq!(report(&folder, line)["optimal"], false);
    run(&folder, "check out.vtk --against in.hexex --report checked.json");
    assert!(fs::read_to_string(folder.path().join("checked.json")).unwrap().contains("\"same_topology\": true"));
}

#[test]
fn rounding_is_never_optimal_and_its_map_lies_on_the_tets_of_the_input() {
    let folder = folder("ball");
    let rounded = report(&folder, "mesh in.hexex -o map.hexex --method round --scale 0.8");
    assert_eq!((&rounded["optimal"], &rounded["scale"]), (&false.into(), &0.8.into()));
    assert_eq!(report(&folder, "check map.hexex")["tets"], report(&folder, "check in.hexex")["tets"]);
    let again = report(&folder, "mesh map.hexex -o again.vtk --no-optimize");
    assert_eq!((&again["hexes"], &again["objective"]), (&rounded["hexes"], &0.0.into()));
    assert!(messages(&folder, "mesh in.hexex -o out.vtk --method round --min-quality 0.2").contains("--method mc"));
}

#[test]
fn frames_give_a_map_that_keeps_a_ridge() {
    let folder = TempDir::new().unwrap();
    let tets = hexes(&cuboid([4, 2, 2])).parametrize().unwrap().mesh;
    let mut text = format!("MeshVersionFormatted 2\nDimension 3\nVertices {}\n", tets.points.len());
    tets.points.iter().for_each(|[x, y, z]| writeln!(text, "{x} {y} {z} 0").unwrap());
    writeln!(text, "Tetrahedra {}", tets.tets.len()).unwrap();
    tets.tets
        .iter()
        .map(|tet| tet.map(|it| it + 1))
        .for_each(|[a, b, c, d]| writeln!(text, "{a} {b} {c} {d} 0").unwrap());
    let [a, b, c] = [0.0, 1.0, 2.0].map(|y| tets.points.iter().position(|&it| it == [1.0, y, 0.0]).unwrap() + 1);
    writeln!(text, "Edges 2\n{a} {b} 0\n{b} {c} 0\nRidges 2\n1\n2\nEnd").unwrap();
    fs::write(folder.path().join("tets.mesh"), text).unwrap();
    fs::write(folder.path().join("frames.txt"), "1 0 0 0 1 0 0 0 1\n".repeat(tets.tets.len())).unwrap();
    fs::write(folder.path().join("few.txt"), "1 0 0 0 1 0 0 0 1\n").unwrap();

    report(&folder, "param tets.mesh --frames frames.txt -o map.hexex");
    assert_eq!(report(&folder, "mesh map.hexex -o out.vtk")["hexes"], 16);
    assert_eq!(report(&folder, "mesh map.hexex -o out.vtk --scale 0")["hexes"], 2);
    assert_eq!(report(&folder, "mesh map.hexex -o out.vtk --scale 0 --ignore-features")["hexes"], 1);
    let message = messages(&folder, "param tets.mesh --frames few.txt -o map.hexex");
    assert!(message.contains("few.txt") && message.contains("96 tets"), "{message}");
}

#[test]
fn a_ridge_is_a_feature_of_a_mesh_but_not_of_the_papers_complex() {
    let folder = TempDir::new().unwrap();
    let mut roof = hexes(&cuboid([4, 4, 2]));
    roof.points.iter_mut().for_each(|point| point[2] *= 2.0 - (point[0] - 2.0).abs() / 4.0);
    write_hexes(&folder.path().join("roof.vtk"), &roof).unwrap();
    assert_eq!(report(&folder, "mesh roof.vtk -o out.vtk --scale 0")["hexes"], 2);
    assert_eq!(report(&folder, "mesh roof.vtk -o out.vtk --scale 0 --sharp-angle 60")["hexes"], 1);
    assert_eq!(report(&folder, "complex roof.vtk")["arcs"], 12);
    assert!(report(&folder, "complex roof.vtk --sharp-angle 30")["arcs"].as_u64().unwrap() > 12);
}

#[test]
fn compare_keeps_the_rounded_maps() {
    let folder = folder("notch");
    report(&folder, "compare in.hexex --keep maps");
    assert!(matches!(read(&folder.path().join("maps/in.hexex")), Ok(Input::Parametrization(_))));
}

#[test]
fn periodic_faces_that_no_longer_match_are_told_from_those_that_do() {
    let folder = TempDir::new().unwrap();
    // The ends match, but the hexes next to one of them are skewed.
    let mut bar = hexes(&cuboid([4, 4, 4]));
    let is_inner = |[x, y, z]: [f64; 3]| x == 1.0 && y % 4.0 != 0.0 && z % 4.0 != 0.0;
    bar.points.iter_mut().filter(|point| is_inner(**point)).for_each(|point| point[1] += 0.45);
    bar.points
        .iter_mut()
        .for_each(|point| point[2] += 0.1 * point[1] * (4.0 - point[1]) * (0.5 * point[0]).min(4.0 - point[0]));
    write_hexes(&folder.path().join("bar.msh"), &bar).unwrap();
    let number = |at: [f64; 3]| bar.points.iter().position(|&point| point == at).unwrap() + 1;
    let pairs =
        [[1.0, 1.0], [2.0, 1.0], [2.0, 3.0]].map(|[y, z]| format!("{} {}\n", number([4.0, y, z]), number([0.0, y, z])));
    let text = fs::read_to_string(folder.path().join("bar.msh")).unwrap();
    fs::write(folder.path().join("bar.msh"), format!("{text}$Periodic\n1\n2 2 1\n3\n{}$EndPeriodic\n", pairs.concat()))
        .unwrap();

    assert!(messages(&folder, "mesh bar.msh -o out.msh --scale 2").contains("no longer match"));
    assert!(messages(&folder, "mesh bar.msh -o out.msh --scale 2 --fix-boundary").contains("still match"));
}
