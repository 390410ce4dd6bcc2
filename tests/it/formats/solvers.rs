//! What solvers need of an output, and what a user's names must not do to it.

use std::fs;
use std::path::Path;

use motohex::format::{Outputs, PatchType, WriteOptions};
use motohex::mesh::{Face, Group, Labels};

use super::*;
use crate::commands::{report, run};

fn named<T>(name: &str, members: Vec<T>) -> Group<T> {
    Group::new(None, Some(name.into()), members)
}

/// The two ends of `bar(2)`.
fn ends(names: [&str; 2]) -> Labels {
    let mut labels = Labels::default();
    labels.surfaces.push(named(names[0], vec![Face::Quad([3, 2, 1, 0])]));
    labels.surfaces.push(named(names[1], vec![Face::Quad([8, 9, 10, 11])]));
    labels
}

fn patch_types(mesh: &HexMesh, labels: &Labels, chosen: &[(&str, PatchType)]) -> Result<String, format::WriteError> {
    let folder = tempfile::tempdir().unwrap();
    let mut options = WriteOptions::default();
    options.patch_types = chosen.iter().map(|&(name, kind)| (name.into(), kind)).collect();
    let mut outputs = Outputs::default();
    outputs.set_options(options);
    outputs.write_labelled(&folder.path().join("polyMesh"), mesh, labels, None)?;
    outputs.commit()?;
    let text = fs::read_to_string(folder.path().join("polyMesh/boundary")).unwrap();
    Ok(spaced(text.lines().filter_map(|line| line.trim().strip_prefix("type ")?.strip_suffix(';'))))
}

#[test]
fn a_patch_has_the_type_that_is_chosen_or_that_its_name_tells() {
    let labels = ends(["top Wall", "symmetry_x"]);
    assert_eq!(patch_types(&bar(2), &labels, &[]).unwrap(), "wall symmetry patch");
    let chosen = [("top Wall", PatchType::Patch), ("patch0", PatchType::Wall)];
    assert_eq!(patch_types(&bar(2), &labels, &chosen).unwrap(), "patch symmetry wall");
    let error = patch_types(&bar(2), &labels, &[("flor", PatchType::Wall)]).unwrap_err();
    assert!(format!("{error:?}").contains("the patches are top_Wall, symmetry_x, patch0"));
}

/// Two by two hexes, whose front and back are at `z = ±half_width(y)`.
fn slab(half_width: impl Fn(f64) -> f64) -> (HexMesh, Labels) {
    let point = |i: u32| {
        let y = f64::from(1 + i / 3 % 3);
        [f64::from(i % 3), y, if i < 9 { -half_width(y) } else { half_width(y) }]
    };
    let hexes: Vec<[u32; 8]> = [0, 1, 3, 4].map(|first| [0, 1, 4, 3, 9, 10, 13, 12].map(|it| first + it)).into();
    let side = |corners: [usize; 4]| hexes.iter().map(|hex| Face::Quad(corners.map(|it| hex[it]))).collect();
    let mut labels = Labels::default();
    labels.surfaces = vec![named("back", side([3, 2, 1, 0])), named("front", side([4, 5, 6, 7]))];
    (HexMesh { points: (0..18).map(point).collect(), hexes, ..HexMesh::default() }, labels)
}

#[test]
fn a_mesh_that_is_one_hex_thick_is_two_dimensional_or_a_wedge() {
    let types = |(mesh, labels): (HexMesh, Labels), chosen| patch_types(&mesh, &labels, chosen).unwrap();
    assert_eq!(types(slab(|_| 0.1), &[]), "empty empty patch");
    assert_eq!(types(slab(|_| 0.1), &[("front", PatchType::Wall)]), "patch wall patch");
    assert_eq!(types(slab(|y| y * 2.5_f64.to_radians().tan()), &[]), "wedge wedge patch");
    assert_eq!(types(slab(|y| y / 2.0), &[]), "patch patch patch");
    assert_eq!(types(slab(|y| y * y / 50.0), &[]), "patch patch patch");
    assert_eq!(types((bar(2), ends(["in", "out"])), &[]), "patch patch patch");
}

fn written(path: &Path, labels: &Labels) -> String {
    format::write_labelled(path, &bar(2), labels, None).unwrap();
    fs::read_to_string(path).unwrap()
}

#[test]
fn no_name_clashes_with_ours_or_a_keyword_or_overruns_a_line() {
    let folder = tempfile::tempdir().unwrap();
    let long = "a \"long\" naïve name ".repeat(20) + "end";
    for names in [["Nall", "patch0_faces"], ["patch0", "patch0_faces"], ["PATCH0", &long], ["metadata", "NULL_ARRAY"]] {
        let deck = written(&folder.path().join("a.inp"), &ends(names)).to_uppercase();
        assert!(deck.lines().all(|line| line.len() <= 256));
        for key in ["NSET=", "NAME="] {
            let mut used: Vec<&str> =
                deck.split(key).skip(1).filter_map(|rest| rest.split([',', '\n']).next()).collect();
            used.sort_unstable();
            assert!(used.len() >= 3 && used.windows(2).all(|two| two[0] != two[1]), "{used:?}");
        }
        let read = format::load(&folder.path().join("a.inp")).unwrap().labels.surfaces;
        assert!(names.iter().all(|name| read.iter().any(|group| group.title() == *name)), "{read:?}");
    }
    let text = written(&folder.path().join("a.vtk"), &ends(["metadata", "b"]));
    assert!(!text.to_uppercase().contains("\nMETADATA"));
    assert_eq!(format::load(&folder.path().join("a.vtk")).unwrap().labels.surfaces[0].title(), "metadata");
}

#[test]
fn the_command_keeps_its_input_its_streams_and_the_terminal_clean() {
    let folder = tempfile::tempdir().unwrap();
    let deck = written(&folder.path().join("a.inp"), &ends(["\x1b[2Jend", "b"]));
    for line in ["mesh a.inp -o ./a.inp", "check a.inp --report a.inp"] {
        assert!(String::from_utf8_lossy(&run(&folder, line).stderr).contains("same file as the input"));
    }
    assert_eq!(fs::read_to_string(folder.path().join("a.inp")).unwrap(), deck);

    let checked = run(&folder, "check a.inp").stdout;
    assert!(!checked.contains(&0x1b) && String::from_utf8(checked).unwrap().contains("\"b\" (1)"));
    assert!(!run(&folder, "mesh a.inp -o b.inp --layers 1 --first-layer 0.1 --layers-on x").stderr.contains(&0x1b));

    assert_eq!(report(&folder, "mesh a.inp -o b.vtk --hexes 1.6e1")["hexes"], 16);
    #[cfg(unix)]
    assert_eq!(
        run(&folder, "mesh a.inp -o /dev/stdout --hexes 16").stdout,
        fs::read(folder.path().join("b.vtk")).unwrap()
    );
}

#[test]
fn an_element_implies_its_nodes() {
    let folder = tempfile::tempdir().unwrap();
    written(&folder.path().join("a.inp"), &Labels::default());
    report(&folder, "mesh a.inp -o b.inp --element c3d20r");
    assert!(fs::read_to_string(folder.path().join("b.inp")).unwrap().contains("TYPE=C3D20R,"));
    for (flags, status) in
        [("-o c.inp --element C3D10", 2), ("-o c.inp --element C3D8I --nodes 20", 1), ("-o c.vtk --element C3D8", 1)]
    {
        assert_eq!(run(&folder, &format!("mesh a.inp {flags}")).status.code(), Some(status), "{flags}");
    }
}
