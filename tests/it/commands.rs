//! The commands `mesh`, `complex`, `sweep` and `param`, run as a user would.

use std::fs;
use std::process::{Command, Output};

use motohex::format::write_hexes;
use motohex::mesh::HexMesh;
use serde_json::Value;
use tempfile::TempDir;

/// A folder that holds the example of this name as `in.hexex`.
pub fn folder(example: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    assert!(run(&folder, &format!("example {example} -o in.hexex")).status.success());
    folder
}

fn command(folder: &TempDir, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_motohex"));
    command.args(line.split(' ')).current_dir(folder);
    command
}

pub fn run(folder: &TempDir, line: &str) -> Output {
    command(folder, line).output().unwrap()
}

pub fn report(folder: &TempDir, line: &str) -> Value {
    let output = run(folder, &format!("{line} --report report.json"));
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&fs::read(folder.path().join("report.json")).unwrap()).unwrap()
}

#[test]
fn mesh_reports_what_it_wrote() {
    let folder = folder("ball");
    let report = report(&folder, "mesh in.hexex -o out.vtk --scale 0 --min-arc 1 --complex-out complex.json");
    assert_eq!([&report["hexes"], &report["vertices"], &report["inverted"]], [7, 16, 0]);
    assert_eq!(report["optimal"], true);
    assert!(["read", "sanitize", "trace", "quantize", "extract"].iter().all(|it| report["seconds"][it].is_f64()));
    assert!(fs::read_to_string(folder.path().join("out.vtk")).unwrap().contains("CELLS 7 63\n"));

    let complex: Value = serde_json::from_slice(&fs::read(folder.path().join("complex.json")).unwrap()).unwrap();
    let squares = complex["arcs"].as_array().unwrap().iter().map(|arc| arc["steps"].as_f64().unwrap().powi(2));
    assert_eq!(report["objective"], squares.sum::<f64>());
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = folder("rocker");
    for line in ["mesh in.hexex --hexes 3000 -o OUT.vtk", "complex in.hexex --kind smallest -o OUT.json"] {
        let [one, many] = ["1", "5"].map(|threads| {
            let line = line.replace("OUT", threads);
            assert!(run(&folder, &format!("{line} --threads {threads}")).status.success());
            fs::read(folder.path().join(line.rsplit(' ').next().unwrap())).unwrap()
        });
        assert!(one == many, "{line}");
    }
}

#[test]
fn sweep_counts_the_meshes_that_it_keeps() {
    let folder = folder("notch");
    let rows =
        report(&folder, "sweep in.hexex --range 0:1 --count 3 --method mc,base -o t.csv --keep m.vtk")["rows"].take();
    assert_eq!(fs::read_to_string(folder.path().join("t.csv")).unwrap().lines().count(), 7);
    assert_eq!((&rows[4]["method"], &rows[4]["scale"]), (&"base".into(), &0.5.into()));
    assert_eq!(report(&folder, "mesh m-base-0.5.vtk -o again.vtk")["hexes"], rows[4]["hexes"]);
    assert_eq!(report(&folder, "mesh in.hexex -o out.vtk --scale 0.5")["hexes"], rows[1]["hexes"]);
}

#[test]
fn a_quantized_map_gives_its_mesh_back() {
    let folder = folder("ring");
    let hexes = report(&folder, "mesh in.hexex -o out.mesh --hexes 200")["hexes"].take();
    for line in ["param out.mesh -o map.hexex", "param in.hexex -o map.hexex --hexes 200"] {
        report(&folder, line);
        let again = report(&folder, "mesh map.hexex -o again.vtk");
        assert_eq!((&again["hexes"], &again["objective"]), (&hexes, &0.0.into()));
    }
}

#[test]
fn a_failed_job_names_the_file_and_leaves_earlier_outputs_alone() {
    let folder = folder("box");
    fs::write(folder.path().join("out.vtk"), "earlier").unwrap();
    for (line, status, words) in [
        ("mesh missing.hexex -o out.vtk", 1, "missing.hexex"),
        ("mesh in.hexex -o out.vtk --scale 1000", 1, "more than the limit of 50000000"),
        ("mesh in.hexex -o out.vtk --report nowhere/report.json", 1, "nowhere/report.json"),
        ("mesh in.hexex -o out.stl", 1, "out.stl"),
        ("mesh in.hexex -o out.vtk --scale 1 --hexes 5", 2, "--hexes"),
        ("mesh in.hexex -o out.vtk --scale nan", 2, "at least 0"),
    ] {
        let output = run(&folder, line);
        assert_eq!(output.status.code(), Some(status), "{line}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{line}");
        assert_eq!(fs::read_to_string(folder.path().join("out.vtk")).unwrap(), "earlier");
    }
}

#[test]
fn check_passes_a_mesh_of_its_input_and_no_other() {
    let folder = folder("ball");
    assert_eq!(report(&folder, "check in.hexex")["singular_arcs"]["interior of valence 3"], 20);
    let made = report(&folder, "mesh in.hexex -o out.vtk --hexes 2000");
    let checked = report(&folder, "check out.vtk --against in.hexex");
    assert_eq!(checked["min_scaled_jacobian"], made["min_scaled_jacobian"]);
    assert!(checked["mesh_to_input"].as_f64().unwrap() < 1e-12 && checked["same_topology"] == true);

    assert!(run(&folder, "example ring").status.success());
    let output = run(&folder, "check out.vtk --against ring.hexex");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the topology is not that of ring.hexex"));
}

#[test]
fn check_fails_a_tangled_hex_but_not_one_that_is_ordered_inside_out() {
    let folder = TempDir::new().unwrap();
    for (last, order, status) in
        [("0 1 1", "1 2 3 4 5 6 7 8", 0), ("0 1 1", "5 6 7 8 1 2 3 4", 0), ("0.8 0.1 1", "1 2 3 4 5 6 7 8", 1)]
    {
        let points = ["0 0 0", "1 0 0", "1 1 0", "0 1 0", "0 0 1", "1 0 1", "1 1 1", last, "9 9 9"].join(" 0\n");
        let text =
            format!("MeshVersionFormatted 1\nDimension 3\nVertices 9\n{points} 0\nHexahedra 1\n{order} 0\nEnd\n");
        fs::write(folder.path().join("hex.mesh"), text).unwrap();
        let output = run(&folder, "check hex.mesh");
        assert_eq!(output.status.code(), Some(status), "{last}, {order}");
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 hexes, 8 vertices"));
    }
}

#[test]
fn a_quality_out_of_reach_names_the_worst_hex_and_writes_nothing() {
    let folder = folder("ball");
    let output = run(&folder, "mesh in.hexex -o out.vtk --min-quality 0.95 --max-hexes 2000");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("its worst is hex "));
    assert!(!folder.path().join("out.vtk").exists());
}

#[test]
fn a_closed_pipe_changes_no_exit_status() {
    let folder = folder("box");
    for (line, status) in [("check in.hexex", 0), ("completions bash", 0), ("compare in.hexex missing.hexex", 1)] {
        let (_, closed) = std::io::pipe().unwrap();
        let output = command(&folder, line).stdout(closed).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}");
    }
}

#[test]
fn a_feature_that_cannot_be_kept_is_named_with_the_way_out() {
    let folder = folder("box");
    let path = folder.path().join("in.hexex");
    fs::write(&path, fs::read_to_string(&path).unwrap() + "0 1 0\n7 7\n").unwrap();
    let message = String::from_utf8(run(&folder, "complex in.hexex").stderr).unwrap();
    assert!(
        message.contains("feature edge with vertices [7, 7]") && message.contains("--ignore-features"),
        "{message}"
    );
    assert_eq!(report(&folder, "complex in.hexex --ignore-features")["blocks"], 1);
}

#[test]
fn hexes_that_touch_only_at_an_edge_or_a_vertex_are_parted_and_named() {
    let folder = TempDir::new().unwrap();
    let points = Vec::from_iter((0..64).map(|i| [i % 4, i / 4 % 4, i / 16].map(f64::from)));
    let hex = |low: u32| [0, 1, 5, 4, 16, 17, 21, 20].map(|corner| low + corner);
    for (last, words) in [(6, "first at node 7 "), (22, "first at node 23 ")] {
        let mesh = HexMesh { points: points.clone(), hexes: [0, 1, last].map(hex).into(), ..HexMesh::default() };
        write_hexes(&folder.path().join("in.mesh"), &mesh).unwrap();
        let message = String::from_utf8(run(&folder, "complex in.mesh").stderr).unwrap();
        assert!(message.starts_with("warning: in.mesh: hexes touch") && message.contains(words), "{message}");
    }
}
