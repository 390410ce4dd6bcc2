//! A bad file gets a message that names the place and the cause.

use super::*;

#[test]
fn faults_in_hexex_name_the_line_and_the_element() {
    for (from, to, expected) in [
        ("1.5", "1,5", "line 3: vertex 1: expected a finite number, found \"1,5\"; write decimal points"),
        ("4 0.75", "4 nan", "line 9: tet 1: expected a finite number, found \"nan\""),
        ("4 0.75", "4 1e999", "line 9: tet 1: expected a finite number"),
        ("4 0.75", "4 1/0", "a division by zero"),
        ("3 4 0", "3 5 0", "line 9: tet 1: expected the index of one of the 5 vertices"),
        ("3 4 0", "3 -1 0", "found \"-1\""),
        ("\n4\n", "\n9\n", "line 11: feature vertex 0: expected the index"),
        ("\n2\n", "\n1\n", "line 9: expected the end of the file"),
        ("5\n", "4000000000\n", "line 1: expected a count from 0 to 1073741823"),
        ("5\n", "1000000000\n", "but the file ends"),
        ("0.75", &format!("0.{}", "1".repeat(1_000_000)), "a word of over 4096 characters"),
        ("0.75", &"1".repeat(3_000_000), "a word of over 4096 characters"),
    ] {
        assert_refused(HEXEX.replacen(from, to, 1), "hexex", expected);
    }
    assert_refused(" \n", "hexex", "the file is empty");
    assert_refused(b"\x89PNG\r\n\x1a\n", "hexex", "binary data");
    assert_refused("a part", "dwg", "unknown format");
    assert_refused("4\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n2\n0 1 2 3\n0 1 2 3\n", "hexex", "no parameters");
}

#[test]
fn faults_in_hex_meshes_name_the_cell() {
    let (medit, vtk, gmsh) = (medit(&bar(2)), legacy_vtk(&bar(2)), gmsh_2(&bar(2)));
    for (text, expected) in [
        (medit.replace("\n5 9", "\n0 9"), "cell 2: its vertex 0 is not among"),
        (medit.replace("End", "Tetrahedra 1 1 2 3 4 0"), "cell 1 is a tet among hexahedra"),
        (medit.replace("End", "Pyramids 1 1 2 3 4 5 0"), "cell 1 is in the section `pyramids`"),
        (medit.replace("Hexahedra\n2", "Hexahedra\n1"), "line 20: expected a keyword"),
        (medit.replace("Hexahedra", "Edges"), "no hexahedra and no tets"),
        (vtk.replace("12\n12", "12\n13"), "cell 1 is a wedge"),
        (vtk.replace("12\n12", "12\n10"), "cell 1: 8 vertices do not fit"),
        (vtk.replace("8 4 8", "8 4 12"), "cell 1: its vertex 12 is not among"),
        (vtk.replace("8 4 8", "9 4 8"), "cell 1: it overruns"),
        (vtk.replace("2 1 1", "2 nan 1"), "point 10:"),
        (vtk.replace("UNSTRUCTURED_GRID", "POLYDATA"), "line 4: expected UNSTRUCTURED_GRID"),
        (gmsh.replace("\n2 5 2", "\n2 6 2"), "cell 2 is a prism"),
        (gmsh.replace("\n20 0", "\n10 0"), "node 10: two nodes"),
        (gmsh.replace("2.2", "4"), "expected version 2.2 or 4.1"),
        (ovm_cube().replace("6 0 3", "5 3"), "cell 0 is another polyhedron, with 5 faces"),
    ] {
        assert_refused(text, "", expected);
    }
}

#[test]
fn a_file_cut_anywhere_before_its_last_cell_is_refused() {
    let mesh = bar(2);
    for (text, last) in [
        (HEXEX.into(), "1\n1 1 1\n4"),
        (medit(&mesh), "7 -1\nEnd"),
        (legacy_vtk(&mesh), "12"),
        (vtu::ascii(&mesh), "</VTKFile"),
        (gmsh_2(&mesh), "$End"),
        (ovm_cube(), "11\nV"),
    ] {
        for end in 0..text.rfind(last).unwrap() {
            assert!(format::read_from(&text.as_bytes()[..end], "").is_err(), "{}", &text[..end]);
        }
    }
}

#[test]
fn damaged_gzip_is_noticed_after_the_last_cell_too() {
    let mut packed = gzip(medit(&bar(2)).as_bytes());
    assert_refused(&packed[..packed.len() / 2], "mesh", "cut short or damaged");
    *packed.iter_mut().nth_back(5).unwrap() ^= 1;
    assert_refused(packed, "mesh", "cut short or damaged");
}

#[test]
fn a_gzip_bomb_is_stopped() {
    let megabyte = gzip(format!("0 0 0{:1019}", "\n").repeat(1024).as_bytes());
    assert_refused([gzip(b"1000000000\n"), megabyte.repeat(1000)].concat(), "hexex", "expand past the limit");
}
