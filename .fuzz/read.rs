//! No bytes may make a reader panic, hang or run out of memory, and what a reader accepts keeps its promises.
//!
//! The readers are included as source, so that fuzzing does not build the solver.

#![no_main]
#![allow(dead_code, unused_imports, unused_macros, unexpected_cfgs)]

#[path = "../src/format/mod.rs"]
mod format;
#[path = "../src/geometry/mod.rs"]
mod geometry;
#[path = "../src/mesh/mod.rs"]
mod mesh;

#[path = "../src/intake/mod.rs"]
mod intake;
#[path = "../src/warning.rs"]
mod warning;

use format::{Contents, Input};

fn assert_sound(points: &[[f64; 3]], indices: &[u32]) {
    assert!(points.iter().flatten().all(|x| x.is_finite()));
    assert!(!indices.is_empty() && indices.iter().all(|&index| (index as usize) < points.len()));
}

fn try_out(mut contents: Contents) {
    _ = contents.mend(true);
    match &contents.input {
        Input::Parametrization(map) => {
            assert_sound(&map.mesh.points, map.mesh.tets.as_flattened());
            assert_eq!(map.charts.len(), map.mesh.tets.len());
        }
        Input::Hexes(mesh) => assert_sound(&mesh.points, mesh.hexes.as_flattened()),
        Input::Tets(mesh) => {
            assert_sound(&mesh.points, mesh.tets.as_flattened());
            _ = intake::from_tets(mesh, &contents.labels);
        }
        Input::Triangles(mesh) => {
            assert_sound(&mesh.points, mesh.triangles.as_flattened());
            if let Ok((solid, _)) = intake::from_triangles(mesh, &contents.labels) {
                assert_sound(&solid.points, solid.triangles.as_flattened());
                assert!(mesh::Edges::of(&solid.triangles).all().all(|halves| halves.len() == 2));
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Of a CAD file we read the names and the units. The rest is for Gmsh, which is not to be started.
    #[cfg(fuzzing)]
    format::mark_names(bytes).2.note();
    if [&b"ISO-10303-21"[..], b"DBRep_", b"CASCADE"].iter().any(|start| bytes.trim_ascii_start().starts_with(start)) {
        return;
    }
    // Every other format is known by its signature.
    for extension in ["hexex", "obj", "stl"] {
        match format::load_from(bytes, extension) {
            Ok(contents) => try_out(contents),
            Err(error) => assert!(error.to_string().len() < 2000, "a message must not quote the whole file"),
        }
    }
    if let Ok(frames) = format::read_frames_from(bytes, "") {
        assert!(frames.iter().flatten().all(|x| x.is_finite()));
    }
});
