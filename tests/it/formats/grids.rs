//! The less common forms in which programs save hexes.

use std::fs;

use motohex::format::{Outputs, StructuredBlock};

use super::*;

/// The sorted centres of the hexes, which must all be the right way out.
#[track_caller]
fn centres(input: &Input) -> Vec<[f64; 3]> {
    let Input::Hexes(mesh) = input else { panic!("{input:?}") };
    assert!(mesh.scaled_jacobians().iter().all(|&quality| quality > 0.0));
    let centre = |hex: &[u32; 8]| [0, 1, 2].map(|k| hex.iter().map(|&v| mesh.points[v as usize][k]).sum::<f64>() / 8.0);
    let mut centres: Vec<_> = mesh.hexes.iter().map(centre).collect();
    centres.sort_by(|a, b| a.partial_cmp(b).unwrap());
    centres
}

fn legacy(body: &str) -> String {
    format!("# vtk DataFile Version 3.0\n\nASCII\nDATASET {body}\n")
}

fn xml(kind: &str, attributes: &str, extent: &str, body: &str) -> String {
    format!("<VTKFile type='{kind}'><{kind} {attributes}><Piece Extent='{extent}'>{body}</Piece></{kind}></VTKFile>")
}

fn array(values: &str) -> String {
    format!("<DataArray type='Float32'>{values}</DataArray>")
}

fn binary_medit(mesh: &HexMesh, version: i64) -> Vec<u8> {
    let (position, integer) = (if version >= 3 { 8 } else { 4 }, if version == 4 { 8 } else { 4 });
    let int = |value: i64, size: usize| value.to_le_bytes()[..size].to_vec();
    let real = |x: f64| if version == 1 { (x as f32).to_le_bytes().to_vec() } else { x.to_le_bytes().to_vec() };
    let points = mesh.points.iter().flat_map(|point| [point.map(real).concat(), int(0, integer)]);
    let hexes = mesh.hexes.iter().flat_map(|hex| hex.iter().map(|&v| i64::from(v) + 1).chain([3]));
    let mut file = [int(1, 4), int(version, 4)].concat();
    for (code, body) in [
        (3, int(3, 4)),
        (4, [int(mesh.points.len() as i64, integer)].into_iter().chain(points).flatten().collect()),
        (60, b"normals".into()),
        (10, [mesh.hexes.len() as i64].into_iter().chain(hexes).flat_map(|value| int(value, integer)).collect()),
    ] {
        file.extend([int(code, 4), int((file.len() + 4 + position + body.len()) as i64, position), body].concat());
    }
    [file, int(54, 4), int(0, position)].concat()
}

#[test]
fn every_form_gives_the_two_cubes() {
    let (mesh, vtk, gmsh) = (bar(2), legacy_vtk(&bar(2)), gmsh_2(&bar(2)));
    let lattice = spaced((0..12).flat_map(|i| [i % 3, i / 3 % 2, i / 6]));
    let mfem = format!(
        "MFEM mesh v1.0\n# geometry\ndimension\n3\nelements\n2\n{}boundary\n1\n2 3 0 3 2 1\nvertices\n12\n",
        rows(&mesh.hexes, |_, hex| format!("1 5 {}", spaced(hex)))
    );
    let by_axis = spaced((0..3).flat_map(|axis| mesh.points.iter().map(move |point| point[axis]).chain([9.0])));
    let space = "nodes\nFiniteElementSpace\nFiniteElementCollection: H1_3D_P2\nVDim: 3\nOrdering: 0\n";
    let ghost = legacy_vtk(&bar(3)) + "CELL_DATA 3\nFIELD f 1\nvtkGhostType 1 3 unsigned_char\n16 0 32\n";
    let odd_fields = "FIELD f 2\nflags 1 3 bit\n1 0 1\nany 1 2 variant\n6 1\n13 text\nPOINTS";
    let axes = "X_COORDINATES 3 int 0 1 2\nY_COORDINATES 2 int 0 1\nZ_COORDINATES 2 int 0 1";
    let texts = [
        legacy(&format!("STRUCTURED_GRID\nDIMENSIONS 3 2 2\nPOINTS 12 int\n{lattice}")),
        legacy(&format!("RECTILINEAR_GRID\nDIMENSIONS 3 2 2\n{axes}")),
        legacy("STRUCTURED_POINTS\nDIMENSIONS 3 2 2\nORIGIN 0 0 0\nSPACING 1 1 1"),
        xml("StructuredGrid", "", "1 3 0 1 0 1", &format!("<Points>{}</Points>", array(&lattice))),
        xml(
            "RectilinearGrid",
            "",
            "0 2 0 1 0 1",
            &format!("<Coordinates>{}</Coordinates>", ["0 1 2", "0 1", "0 1"].map(array).concat()),
        ),
        xml("ImageData", "Origin='2 -3 0' Direction='0 -1 0 1 0 0 0 0 1'", "3 4 0 2 0 1", ""),
        ghost,
        vtk.replace("POINTS", odd_fields),
        vtk.replace("CELLS", "METADATA\nCOMPONENT_NAMES\neast\n\nup\n\nCELLS"),
        vtk.replace("12\n12", "72\n12"),
        vtk.replace("12\n12", "10\n10"),
        gmsh.repeat(2),
        gmsh.replace(
            "$Elements\n2\n",
            &format!("$Elements\n4\n7 5 2 2 1 50 60 20 10 80 70 30 40\n8 37 0 {}\n", spaced([10; 25])),
        ),
        format!("{mfem}3\n{}", rows(&mesh.points, |_, point| spaced(point))),
        format!("{mfem}{space}{by_axis}\n"),
    ];
    let files = texts.map(String::into_bytes).into_iter().chain((1..=4).map(|version| binary_medit(&mesh, version)));
    for (i, file) in files.enumerate() {
        assert_eq!(centres(&read(file, "")), [[0.5; 3], [1.5, 0.5, 0.5]], "{i}");
    }
    for header in ["OVM\n", ""] {
        assert_eq!(read(ovm_cube().replace("OVM ASCII\n", header), "ovm"), Input::Hexes(bar(1)));
    }
    for counts in ["1\n1\n1\n4\n", "0\n1\n1\n1\n4\n"] {
        assert_eq!(read(HEXEX.replace("1 1 1\n4\n", counts), ""), read(HEXEX, ""));
    }
}

#[test]
fn our_blocks_read_back_as_one_ring() {
    let folder = tempfile::tempdir().unwrap();
    let ring = |z: f64| {
        let point = |i: u32| {
            let (radius, angle) = (f64::from(1 + i % 2), f64::from(i / 2 % 7) * std::f64::consts::TAU / 6.0);
            [radius * angle.cos(), radius * angle.sin(), z + f64::from(i / 14)]
        };
        StructuredBlock { dims: [2, 7, 2], points: (0..28).map(point).collect() }
    };
    let mut outputs = Outputs::default();
    outputs.write_blocks(&folder.path().join("a&b.vtm"), &[ring(0.0), ring(1.0)]).unwrap();
    outputs.commit().unwrap();
    let mut read = format::load(&folder.path().join("a&b.vtm")).unwrap();
    read.mend(true).unwrap();
    assert!(matches!(&read.input, Input::Hexes(mesh) if mesh.boundary_quads().len() == 36 && mesh.hexes.len() == 12));
    assert!(read.labels.is_empty());

    fs::remove_file(folder.path().join("a&b_blocks/1.vts")).unwrap();
    assert!(format::load(&folder.path().join("a&b.vtm")).unwrap_err().to_string().starts_with("a&b_blocks/1.vts: "));
}

#[test]
fn frames_come_from_cubecover_from_points_and_from_behind_other_attributes() {
    let others =
        "CELL_DATA 1\nCOLOR_SCALARS c 3\n1 0 0\nLOOKUP_TABLE t 1\n0 0 0 1\nTEXTURE_COORDINATES u 2 float\n0 0\n";
    let (grid, row) = (legacy_vtk(&bar(1)), spaced(1..=9) + "\n");
    for (text, count) in [
        ("FRA 1\n1 3 0\n1 2 3\n4 5 6\n7 8 9\n".into(), 1),
        (format!("{grid}{others}TENSORS f float\n{row}"), 1),
        (format!("{grid}{others}POINT_DATA 8\nTENSORS f float\n{}", row.repeat(8)), 8),
    ] {
        let expected = vec![[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]; count];
        assert_eq!(format::read_frames_from(text.as_bytes(), "").unwrap(), expected);
    }
}

#[test]
fn what_is_still_refused_gets_its_true_cause() {
    let (medit, gmsh) = (medit(&bar(2)), gmsh_2(&bar(2)));
    let surface = &gmsh[..gmsh.find("$Elements").unwrap()];
    for (text, expected) in [
        (medit.replace("End", "HexahedraQ3 1 1"), "`hexahedraq3`, of an order above two"),
        (medit.replace("End", "Polyhedra 1 1"), "`polyhedra`"),
        (medit.replace("Dimension 3", "Dimension 2"), "two-dimensional"),
        (legacy("STRUCTURED_POINTS\nDIMENSIONS 9 9 1"), "two-dimensional"),
        (legacy("STRUCTURED_POINTS\nDIMENSIONS 999 999 999"), "a file may imply"),
        (format!("{surface}$Elements\n1\n1 3 2 5 1 10 20 30 40\n$EndElements\n"), "add a Physical Volume"),
        (gmsh.replace("2.2", "4"), "save it again"),
        ("$NOD\n0\n$ENDNOD\n".into(), "version 1"),
        ("(0 \"grid\")\n(2 3)\n".into(), "Fluent"),
        ("MFEM NURBS mesh v1.0\n".into(), "conforming"),
    ] {
        assert_refused(text, "msh", expected);
    }
}
