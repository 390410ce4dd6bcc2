//! Files in and out.

mod bad_files;
mod decks;
mod grids;
mod labels;
mod mending;
mod mutations;
mod ordinary_files;
mod outputs;
mod solids;
mod solvers;
mod vtu;

use std::fmt::Write as _;
use std::io::Write;

use motohex::format::{self, Input};
use motohex::mesh::HexMesh;

/// Two tets, with a feature of each kind.
const HEXEX: &str = "5\n0 0 0\n1.5 0 0\n0 1 0\n0 0 1\n1 1 1\n2\n\
    0 1 2 3 0 0 0 0.75 0 0 0 1 0 0 0 1\n1 2 3 4 0.75 0 0 0 1 0 0 0 1 1 1 1\n1 1 1\n4\n0 1\n1 2 3\n";

/// A row of unit cubes along x, without blocks or patches.
fn bar(cubes: u32) -> HexMesh {
    let section = |x| [[x, 0.0, 0.0], [x, 1.0, 0.0], [x, 1.0, 1.0], [x, 0.0, 1.0]];
    HexMesh {
        points: (0..=cubes).flat_map(|x| section(f64::from(x))).collect(),
        hexes: (0..cubes).map(|i| [0, 4, 5, 1, 3, 7, 6, 2].map(|corner| 4 * i + corner)).collect(),
        ..HexMesh::default()
    }
}

/// A line for each item, as `row` spells it given the item's number from 1.
fn rows<T>(items: &[T], row: impl Fn(usize, &T) -> String) -> String {
    items.iter().zip(1..).fold(String::new(), |mut text, (item, number)| {
        writeln!(text, "{}", row(number, item)).unwrap();
        text
    })
}

fn spaced<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

fn medit(mesh: &HexMesh) -> String {
    let points = rows(&mesh.points, |_, point| spaced(point) + " 0");
    let hexes = rows(&mesh.hexes, |_, hex| spaced(hex.map(|v| v + 1)) + " -1");
    let (n, m) = (mesh.points.len(), mesh.hexes.len());
    format!("MeshVersionFormatted 1\nDimension 3\nVertices\n{n}\n{points}Hexahedra\n{m}\n{hexes}End\n")
}

fn legacy_vtk(mesh: &HexMesh) -> String {
    let points = rows(&mesh.points, |_, point| spaced(point));
    let (cells, types) = (rows(&mesh.hexes, |_, hex| format!("8 {}", spaced(hex))), "12\n".repeat(mesh.hexes.len()));
    let (n, m) = (mesh.points.len(), mesh.hexes.len());
    format!(
        "# vtk DataFile Version 2.0\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {n} float\n{points}\
         CELLS {m} {}\n{cells}CELL_TYPES {m}\n{types}",
        9 * m
    )
}

fn gmsh_2(mesh: &HexMesh) -> String {
    let nodes = rows(&mesh.points, |i, point| format!("{} {}", 10 * i, spaced(point)));
    let hexes = rows(&mesh.hexes, |i, hex| format!("{i} 5 2 1 -1 {}", spaced(hex.map(|v| 10 * v + 10))));
    let (n, m) = (mesh.points.len(), mesh.hexes.len());
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{n}\n{nodes}$EndNodes\n$Elements\n{m}\n{hexes}$EndElements\n"
    )
}

/// `bar(1)`.
fn ovm_cube() -> String {
    let points = rows(&bar(1).points, |_, point| spaced(point));
    format!(
        "OVM ASCII\nVertices\n8\n{points}Edges\n12\n0 4\n4 5\n5 1\n1 0\n3 7\n7 6\n6 2\n2 3\n0 3\n4 7\n5 6\n1 2\n\
         Faces\n6\n4 0 2 4 6\n4 8 10 12 14\n4 0 18 9 17\n4 2 20 11 19\n4 4 22 13 21\n4 6 16 15 23\n\
         Polyhedra\n1\n6 0 3 5 7 9 11\nVProp int \"tag\"\n0\n"
    )
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn load(bytes: impl AsRef<[u8]>, extension: &str) -> format::Contents {
    format::load_from(bytes.as_ref(), extension).unwrap()
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>, extension: &str) -> Input {
    format::read_from(bytes.as_ref(), extension).unwrap()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, extension: &str, expected: &str) {
    let message = format::read_from(bytes.as_ref(), extension).unwrap_err().to_string();
    assert!(message.contains(expected), "{message:?} lacks {expected:?}");
}
