//! Labels and middle nodes go out to each format, and come back.

use std::collections::BTreeSet;
use std::fs;

use motohex::format::Contents;
use motohex::mesh::{Face, Group, Labels, MidNodes};

use super::*;

const HOSTILE: &str = "a, \"b\" <ß> %20\n*END";

fn group<T>(number: i32, name: &str, members: Vec<T>) -> Group<T> {
    Group::new((number != 0).then_some(number), (!name.is_empty()).then(|| name.into()), members)
}

/// Of `bar(3)`: two materials, an end, an inner face, an edge and a vertex.
fn labels() -> Labels {
    let mut labels = Labels::default();
    labels.volumes = vec![group(4, "steel", vec![0, 2]), group(9, "coat", vec![1])];
    labels.surfaces =
        vec![group(7, "baffle", vec![Face::Quad([4, 7, 6, 5])]), group(11, "inlet", vec![Face::Quad([0, 3, 2, 1])])];
    labels.curves = vec![group(2, "weld", vec![[4, 8]])];
    labels.vertices = vec![group(3, "probe", vec![13])];
    labels
}

/// The text of the file, what is read from it without our own patches, and the writer's warnings.
fn round_trip(name: &str, mesh: &HexMesh, labels: &Labels, mid: Option<&MidNodes>) -> (String, Contents, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let warnings = format::write_labelled(&folder.path().join(name), mesh, labels, mid).unwrap();
    let mut contents = format::load(&folder.path().join(name)).unwrap();
    contents.labels.surfaces.retain(|group| !group.title().starts_with("patch"));
    contents.labels.volumes.sort_by_key(|group| group.number);
    (fs::read_to_string(folder.path().join(name)).unwrap(), contents, warnings)
}

/// Each group by its label, with the sorted vertices of its faces.
fn surfaces(labels: &Labels) -> Vec<Group<u32>> {
    let flat = |group: &Group<Face>| group.members.iter().flat_map(Face::vertices).copied().collect::<BTreeSet<_>>();
    labels.surfaces.iter().map(|group| group.with(Vec::from_iter(flat(group)))).collect()
}

#[test]
fn every_kind_of_group_comes_back_with_its_name_and_its_number() {
    let (mesh, labels) = (HexMesh { blocks: vec![0, 0, 1], ..bar(3) }, labels());
    for name in ["a.msh", "a.vtk", "a.vtu", "a.inp", "a.mesh"] {
        let (_, read, warnings) = round_trip(name, &mesh, &labels, None);
        assert_eq!((&read.input, &read.warnings), (&Input::Hexes(bar(3)), &vec![]), "{name}");
        assert_eq!((&read.labels.volumes, &read.labels.curves), (&labels.volumes, &labels.curves), "{name}");
        assert_eq!(surfaces(&read.labels), surfaces(&labels), "{name}");
        if name == "a.mesh" {
            assert_eq!(read.labels.vertices, [group(0, "", vec![13])]);
            assert!(warnings[0].contains("\"inlet\" is 11") && warnings[1].contains("\"probe\""), "{warnings:?}");
        } else {
            assert_eq!((&read.labels.vertices, warnings), (&labels.vertices, vec![]), "{name}");
        }
    }
    // The baffle faces out of the second hex.
    assert!(round_trip("a.inp", &mesh, &labels, None).0.contains("NAME=baffle, TYPE=ELEMENT\n2, S6\n"));
}

#[test]
fn overlapping_groups_are_kept_without_repeating_a_hex_or_are_warned_of() {
    let mut labels = labels();
    labels.volumes.insert(0, group(1, "all", vec![0, 1, 2]));
    for name in ["a.msh", "a.inp", "a.vtu", "a.mesh"] {
        let (text, read, warnings) = round_trip(name, &bar(3), &labels, None);
        let is_whole = matches!(name, "a.msh" | "a.inp");
        assert_eq!(read.labels.volumes, labels.volumes[usize::from(!is_whole)..], "{name}");
        assert_eq!(warnings.iter().any(|warning| warning.contains("\"all\" loses")), !is_whole, "{name}");
        assert!(name != "a.msh" || text.starts_with("$MeshFormat\n4.1"));
    }
}

#[test]
fn a_name_stays_text() {
    let mut labels = labels();
    labels.volumes[0].name = Some(HOSTILE.into());
    for (name, expected) in [
        ("a.msh", "a, 'b' <ß> %20 *END"),
        ("a.vtk", &HOSTILE.replace('\n', " ")),
        ("a.vtu", &HOSTILE.replace('\n', " ")),
        ("a.inp", HOSTILE),
        ("a.mesh", HOSTILE),
    ] {
        let (text, read, warnings) = round_trip(name, &bar(3), &labels, None);
        assert_eq!(read.labels.volumes[0], group(4, expected, vec![0, 2]), "{name}");
        assert!(!text.contains("\n*END") && warnings[0].contains(&format!("{HOSTILE:?}")), "{name} {warnings:?}");
    }
}

#[test]
fn our_blocks_are_not_materials_even_in_a_file_without_our_comments() {
    let boundary = bar(2).boundary_quads().into_iter().map(|quad| (quad, 0)).collect();
    let mesh = HexMesh { blocks: vec![0, 1], boundary, ..bar(2) };
    for name in ["a.msh", "a.vtk", "a.vtu", "a.inp", "a.mesh"] {
        let (_, read, _) = round_trip(name, &mesh, &Labels::default(), None);
        assert!(read.labels.volumes.iter().all(|group| group.members == [0, 1]) && read.warnings.is_empty(), "{name}");
        assert!(read.labels.vertices.is_empty(), "{name}");
    }
    let (text, ..) = round_trip("a.mesh", &mesh, &Labels::default(), None);
    let released = &text[..text.find('#').unwrap()];
    assert!(
        load(released, "").labels.volumes.is_empty() && load(released, "").warnings[0].contains("taken for blocks")
    );
    assert_eq!(load(released.replace("Dimension\n", "Dimension "), "").labels.volumes.len(), 2);

    let mut labels = Labels::default();
    labels.volumes = vec![group(0, "Block1", vec![0])];
    assert_eq!(round_trip("a.inp", &mesh, &labels, None).1.labels.volumes, labels.volumes);
}

#[test]
fn middle_nodes_are_in_each_formats_own_order() {
    let mesh = HexMesh { hexes: vec![[0, 1, 2, 3, 4, 5, 6, 7]], ..bar(1) };
    let mut labels = Labels::default();
    labels.surfaces = vec![group(1, "floor", vec![Face::Quad([0, 3, 2, 1])])];
    let mut mid = MidNodes::default();
    (mid.points, mid.edges) = (vec![[0.5; 3]; 19], vec![std::array::from_fn(|i| 8 + i as u32)]);
    mid.centres = vec![std::array::from_fn(|i| 20 + i as u32)];
    for (name, expected) in [
        ("a.vtk", "\n9 0 3 2 1 11 10 9 8 24\nCELL_TYPES 2\n29\n28\n"),
        ("a.msh", " 12 2 1 1 1 2 3 4 5 6 7 8 9 12 17 10 18 11 19 20 13 16 14 15 25 23 21 22 24 26 27\n"),
        ("a.inp", "14, 15,\n 16, 17, 18, 19, 20, 27, 25, 26, 23, 22, 24, 21\n"),
        ("a.inp", "NSET=floor\n1, 2, 3, 4, 9, 10, 11, 12\n25\n"),
    ] {
        let (text, read, _) = round_trip(name, &mesh, &labels, Some(&mid));
        assert!(text.contains(expected), "{text}");
        assert_eq!((read.input, surfaces(&read.labels)), (Input::Hexes(mesh.clone()), surfaces(&labels)), "{name}");
    }
    mid.centres.clear();
    assert!(round_trip("a.inp", &mesh, &labels, Some(&mid)).0.contains("TYPE=C3D20"));
    assert!(round_trip("a.mesh", &mesh, &labels, Some(&mid)).2[0].contains("only the hexes' corners"));
}

#[test]
fn openfoam_gets_patches_and_zones_and_loses_those_of_an_earlier_mesh() {
    let folder = tempfile::tempdir().unwrap();
    let at = folder.path().join("polyMesh");
    let text = |name: &str| fs::read_to_string(at.join(name)).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(format::write_labelled(&at, &bar(3), &labels(), None).unwrap().is_empty());
    assert!(
        text("boundary").contains("2 ( inlet { type patch; nFaces 1; startFace 2; } patch0 { type patch; nFaces 13;")
    );
    assert!(text("cellZones").contains("steel { type cellZone; cellLabels List<label> 2 ( 0 2 ) ; }"));
    assert!(text("faceZones").contains("faceLabels List<label> 1 ( 0 ) ; flipMap List<bool> 1 ( 1 ) ; }"));
    format::write_hexes(&at, &bar(1)).unwrap();
    assert!(text("cellZones").ends_with("0 ( )"));
}

#[test]
fn medit_and_gmsh_give_marks_periodic_pairs_and_their_own_numbers() {
    let marks = "Ridges 1 2\nEdges 2\n1 2 0\n1 5 0\nCorners 1 12\nQuadrilaterals 1\n1 2 11 12 5\nEnd";
    let read = load(medit(&bar(2)).replace("End", marks), "");
    assert_eq!(read.labels.curves, [group(0, "", vec![[0, 4]])]);
    assert_eq!((&read.labels.vertices, &read.labels.surfaces), (&vec![group(0, "", vec![11])], &vec![]));
    assert!(read.warnings[0].contains("1 of the 1 in \"5\""), "{:?}", read.warnings);

    let link = "$Periodic\n1\n2 2 1\nAffine 1 0 0 2 0 1 0 0 0 0 1 0 0 0 0 1\n1\n90 10\n$EndPeriodic\n";
    let read = load(gmsh_2(&bar(2)) + link, "");
    assert_eq!((&read.periodic[0].pairs, read.periodic[0].transform.unwrap()[0][3]), (&vec![[8, 0]], 2.0));
    assert_eq!((read.numbering.node(8), read.numbering.cell(1)), (90, 2));
}

#[test]
fn vtk_materials_go_by_the_arrays_name() {
    let with = |name: &str| load(legacy_vtk(&bar(2)) + &format!("CELL_DATA 2\nSCALARS {name} int\n0 5\n"), "");
    assert_eq!(with("MaterialIDs").labels.volumes.len(), 2);
    assert_eq!(with("gmsh:physical").labels.volumes, [group(5, "", vec![1])]);
    assert!(with("kind").labels.is_empty() && with("kind").warnings[0].contains("\"kind\" is not carried over"));
}
