//! Sizes from the shape and from the user, the warnings about them, and simplifying.

use motohex::format::Input;
use motohex::{Density, Mesh, Model, Options, SizeFunction, Topic};
use tempfile::TempDir;

use crate::commands::{folder, report, run};
use crate::voxels::{cuboid, hexes};

fn bracket() -> TempDir {
    let folder = TempDir::new().unwrap();
    assert!(run(&folder, "example bracket -o in.stl").status.success());
    folder
}

/// Of a bar of 8 by 2 by 2 unit cubes.
fn bar(change: impl FnOnce(&mut Options)) -> Result<Mesh, motohex::Error> {
    let mut options = Options::default();
    change(&mut options);
    let model = Model::new("bar", Input::Hexes(hexes(&cuboid([8, 2, 2]))), Default::default(), &Default::default())?;
    model.decompose(&options)?.mesh(Density::Default)
}

/// The steps along the bar, in order.
fn steps(mesh: &Mesh) -> Vec<f64> {
    let on_edge = mesh.hex_mesh().points.iter().filter(|[_, y, z]| y.abs() + z.abs() < 1e-9);
    let mut places = Vec::from_iter(on_edge.map(|point| point[0]));
    places.sort_by(f64::total_cmp);
    places.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn steps_grow_smoothly_from_a_size_in_a_ball() {
    let mesh = bar(|options| options.sizes.within.push(([0.0; 3], 0.2, 0.1))).unwrap();
    let steps = steps(&mesh);
    assert!(steps[0] < 0.12 && steps[steps.len() - 1] > 0.8, "{steps:?}");
    assert!(steps.windows(2).all(|pair| pair[1] < 1.45 * pair[0]), "{steps:?}");
    assert_eq!(mesh.warnings(), []);
}

#[test]
fn a_function_gives_sizes_and_must_give_lengths() {
    let function = SizeFunction::new(|[x, _, _]| if x > 6.0 { 0.25 } else { f64::INFINITY });
    let steps = steps(&bar(|options| options.sizes.function = Some(function)).unwrap());
    assert!(steps[0] > 0.7 && steps[steps.len() - 1] < 0.3, "{steps:?}");
    let error = bar(|options| options.sizes.function = Some(SizeFunction::new(|_| -1.0))).unwrap_err();
    assert!(error.to_string().contains("gives -1 at"), "{error}");
}

#[test]
fn a_size_on_a_face_is_met_and_an_unknown_name_lists_the_known_ones() {
    let folder = bracket();
    let path = folder.path().join("in.stl");
    let mut options = Options::default();
    options.sizes.on.push(("bore".into(), 1.5));
    let mesh = Model::read(path).unwrap().decompose(&options).unwrap().mesh(Density::Default).unwrap();
    assert!(mesh.warnings().iter().all(|warning| warning.topic != Topic::Size));
    let bore = mesh.labels().surfaces.iter().find(|group| group.title() == "bore").unwrap();
    let area = std::f64::consts::TAU * 8.0 * 23.5;
    assert!(bore.members.len() as f64 > 0.8 * area / 1.5_f64.powi(2), "{}", bore.members.len());

    for (flag, says) in [("nose=1", "bolt_holes"), ("bore=0.0001", "more than the limit")] {
        let output = run(&folder, &format!("mesh in.stl -o out.vtk --size-on {flag}"));
        assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(says), "{flag}");
    }
}

#[test]
fn strict_writes_only_the_report_if_something_is_lost() {
    let folder = folder("ball");
    let line = "mesh in.hexex -o out.vtk --scale 0";
    assert_eq!(run(&folder, &format!("{line} --strict --report strict.json")).status.code(), Some(1));
    assert!(folder.path().join("strict.json").exists() && !folder.path().join("out.vtk").exists());
    assert_eq!(report(&folder, line)["warnings"][0]["kind"], "distance");
    assert_eq!(report(&folder, "mesh in.hexex -o out.vtk --hexes 3000 --strict")["warnings"], serde_json::json!([]));
}

#[test]
fn simplifying_takes_out_a_needless_layer() {
    let folder = TempDir::new().unwrap();
    motohex::format::write_hexes(&folder.path().join("box.vtk"), &hexes(&cuboid([4, 4, 4]))).unwrap();
    report(&folder, "mesh box.vtk -o in.vtk --layers 1 --first-layer 0.4");
    let simple = report(&folder, "mesh in.vtk -o out.vtk --simplify");
    assert_eq!(simple["simplified"], serde_json::json!({"blocks": [7, 1], "singular_arcs": [32, 12]}));
    assert!(simple["min_scaled_jacobian"].as_f64().unwrap() > 0.9 && simple["warnings"] == serde_json::json!([]));
}

#[test]
fn the_manual_lists_the_flags_as_they_are() {
    let page = run(&TempDir::new().unwrap(), "flags").stdout;
    assert!(page == std::fs::read("docs/flags.md").unwrap(), "run `motohex flags > docs/flags.md`");
}
