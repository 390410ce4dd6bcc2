//! Abaqus and CalculiX decks.

use std::fs;

use motohex::mesh::{Face, Group};

use super::*;

fn nodes(mesh: &HexMesh) -> String {
    rows(&mesh.points, |i, [x, y, z]| format!("{i}, {x}., {y:e}, {z}"))
}

fn elements(mesh: &HexMesh) -> String {
    rows(&mesh.hexes, |i, hex| format!("{}, {}", 10 * i, spaced(hex.map(|v| v + 1)).replace(' ', ", ")))
}

fn named<T: Clone>(groups: &[Group<T>]) -> Vec<(String, Vec<T>)> {
    groups.iter().map(|group| (group.title(), group.members.clone())).collect()
}

#[test]
fn a_deck_with_includes_ranges_and_sets_of_sets() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), bar(3));
    let at = |name: &str| folder.path().join(name);
    fs::create_dir(at("my mesh")).unwrap();
    fs::write(at("my mesh/nodes.txt"), nodes(&mesh)).unwrap();
    fs::write(
        at("my mesh/all.inp"),
        format!("*node, nset=NALL\n*include, input=nodes.txt\n*Element,\n type=C3D8R\n{}", elements(&mesh)),
    )
    .unwrap();
    let sets = "*ELSET, ELSET=Ends, GENERATE\n10, 30, 20\n** a comment\n*elset, elset=\"a, b\"\nends, 20,\n\
        *ELSET, ELSET=_e, INTERNAL\n10\n*NSET, NSET=root, ELSET=_e\n\
        *NSET, NSET=tip\n13, 14\n*Surface, name=load\n30, s4\n*STEP\n*STATIC\n*NODE PRINT, NSET=tip\nU\n*END STEP\n";
    fs::write(at("job.inp"), format!("*Heading\nA bar\n*INCLUDE, INPUT=\"my mesh\\all.inp\"\n{sets}")).unwrap();
    let read = format::load(&at("job.inp")).unwrap();
    assert_eq!((read.input, read.numbering.cell(2)), (Input::Hexes(mesh), 30));
    assert_eq!(named(&read.labels.volumes), [("a, b".into(), vec![0, 1, 2]), ("Ends".into(), vec![0, 2])]);
    assert_eq!(named(&read.labels.surfaces), [("load".into(), vec![Face::Quad([12, 13, 14, 15])])]);
    assert_eq!(named(&read.labels.vertices), [("root".into(), Vec::from_iter(0..8)), ("tip".into(), vec![12, 13])]);

    fs::write(at("loop.inp"), "*INCLUDE, INPUT=loop.inp\n").unwrap();
    assert!(format::load(&at("loop.inp")).unwrap_err().to_string().contains("include each other"));
    fs::write(at("my mesh/nodes.txt"), "\n1, x\n").unwrap();
    assert!(format::load(&at("job.inp")).unwrap_err().to_string().starts_with("nodes.txt, line 2: expected a number"));
}

#[test]
fn each_instance_of_a_part_is_shifted_and_then_turned() {
    let deck = format!(
        "*Part, name=P\n*Node\n{}*Element, type=C3D8\n{}*Elset, elset=_Picked, internal\n10,\n\
         *Solid Section, elset=_Picked, material=Steel\n*End Part\n*Assembly, name=A\n\
         *Instance, name=I, part=P\n*End Instance\n*Instance, name=J, part=P\n5., 0, 0\n0,0,0, 0,0,1, 90.\n*End Instance\n\
         *Nset, nset=fixed, instance=J\n1, 2, 3, 4\n*Elset, elset=fixed, instance=J\n10,\n\
         *Surface, type=ELEMENT, name=skin\nI.10\n*End Assembly\n",
        nodes(&bar(1)),
        elements(&bar(1))
    );
    let read = load(deck, "");
    let Input::Hexes(mesh) = &read.input else { panic!() };
    assert_eq!(mesh.points[13].map(f64::round), [-1.0, 6.0, 0.0]);
    assert_eq!(named(&read.labels.volumes), [("I.Steel".into(), vec![0]), ("J.Steel".into(), vec![1])]);
    assert_eq!(named(&read.labels.vertices), [("fixed".into(), vec![8, 9, 10, 11])]);
    assert_eq!(read.labels.surfaces[0].members.len(), 6);
}

#[test]
fn a_tet_of_second_order_is_taken_by_its_corners() {
    let nodes =
        rows(&[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [5, 5, 5]], |i, [x, y, z]| format!("{i},{x},{y},{z}"));
    let deck = format!("*NODE\n{nodes}*ELEMENT, TYPE=C3D10M\n1, 1,2,3,4,\n5,5,5,5,5,5\n*SURFACE, NAME=s\n1, S3\n");
    let read = load(deck, "inp");
    assert!(matches!(read.input, Input::Tets(mesh) if mesh.points.len() == 4 && mesh.tets == [[0, 1, 2, 3]]));
    assert_eq!(read.labels.surfaces[0].members, [Face::Triangle([1, 2, 3])]);
    assert!(read.warnings[0].contains("by their corners"));
}

#[test]
fn faults_in_a_deck_name_the_line_or_the_element() {
    let deck = format!("*NODE\n{}*ELEMENT, TYPE=C3D8\n{}", nodes(&bar(2)), elements(&bar(2)));
    for (text, expected) in [
        (deck.replace("C3D8", "C3D6"), "cell 10 is a wedge"),
        (deck.replace("20, 5,", "20, 55,"), "cell 20: its vertex 55 is not among"),
        (deck.replace("10, 1,", "10,"), "line 16: element 10 does not have the 8 nodes"),
        (deck.replace("20, 5,", "20,"), "line 16: element 20 has under 8 nodes"),
        (deck.replace("20, 5,", "10, 5,"), "two elements have the number 10"),
        (deck.clone() + "*ELGEN\n10, 2\n", "line 17: *ELGEN is not read"),
        (deck.clone() + "*SURFACE, NAME=s\n10, S7\n", "line 18: the element has no side S7"),
        (deck.clone() + "*NSET, NSET=s, GENERATE\n1, 99999999999\n", "come to too much"),
        (deck.clone() + "*INCLUDE, INPUT=more.inp\n", "a stream cannot refer to other files"),
    ] {
        assert_refused(text, "inp", expected);
    }
}

/// Four cubes, the elements 10 to 40, and then these cards.
fn bar_with(cards: &str) -> String {
    format!("*NODE\n{}*ELEMENT, TYPE=C3D8\n{}{cards}", nodes(&bar(4)), elements(&bar(4)))
}

fn sizes<T>(groups: &[Group<T>]) -> String {
    spaced(groups.iter().map(|group| format!("{}={}", group.title(), group.members.len())))
}

#[test]
fn keywords_and_parameters_may_be_short_and_go_on_over_lines() {
    let cards =
        "*ELS, EL=a, GEN\n10, 30, 10\n*ELSET,\n** a comment\nELSET=b,\nGENERATE\n20, 40, 10\n*ELSET, ELSET=c,\na\n";
    let read = load(bar_with(cards).replace("*ELEMENT, TYPE", "*Elem, ty"), "inp");
    assert_eq!((sizes(&read.labels.volumes), read.warnings), ("a=3 b=3 c=3".into(), vec![]));
    assert_refused(bar_with("*EL, ELSET=a\n10\n"), "inp", "line 27: EL may be short for ELEMENT or for ELSET");
    assert_refused(bar_with("*NSET, NSET=a, IN\n1\n"), "inp", "IN may be short for INSTANCE or for INTERNAL");
}

#[test]
fn surfaces_are_combined() {
    let cards = "*SURFACE, NAME=a\n10, S2\n20, S2\n30, S2\n*SURFACE, NAME=b\n30, S2\n40, S2\n\
        *SURFACE, NAME=d, COMBINE=DIFFERENCE\na, b\n*SURFACE, NAME=i, COMBINE=INTERSECTION\na, b\n\
        *SURFACE, NAME=u, COMBINE=UNION\na\nb\n";
    assert_eq!(sizes(&load(bar_with(cards), "inp").labels.surfaces), "a=3 b=2 d=2 i=1 u=4");
    assert_refused(bar_with(&cards.replace("a, b", "a")), "inp", "DIFFERENCE of two surfaces");
}

#[test]
fn what_a_set_names_and_the_deck_lacks_is_told() {
    let read = load(bar_with("*ELSET, ELSET=a\n10, midle\n*NSET, NSET=b\n1, 77\n"), "inp");
    assert!(read.warnings[0].contains("line 28: the set midle") && read.warnings[0].contains("line 30: node 77"));
    assert_refused(bar_with("*NSET, NSET=b, INSTANCE=I\n1\n"), "inp", "the instance I is not defined");
    let springs = "*ELEMENT, TYPE=SPRING1, ELSET=s\n50, 1\n*ELSET, ELSET=a\n10, 50, s\n";
    assert_eq!(load(bar_with(springs), "inp").warnings, ["elements of these types are passed over: SPRING1"]);
}

#[test]
fn sets_that_share_a_name_across_name_spaces_stay_apart() {
    let part = bar_with("*NSET, NSET=Set-1\n1\n*ELSET, ELSET=Set-1\n30, 40\n");
    let deck = format!(
        "*PART, NAME=P\n{part}*END PART\n*INSTANCE, NAME=I, PART=P\n*END INSTANCE\n\
         *NSET, NSET=Set-1, INSTANCE=I\n1, 2\n*SURFACE, TYPE=NODE, NAME=Set-1\nI.3\n"
    );
    let labels = load(deck, "inp").labels;
    assert_eq!(sizes(&labels.volumes), "I.Set-1=2");
    assert_eq!(sizes(&labels.vertices), "Set-1=2 I.Set-1=1 Set-1_surface=1");
}
