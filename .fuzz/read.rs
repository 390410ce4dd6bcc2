//! No bytes may make a reader panic, hang or run out of memory, and what a reader accepts keeps its promises.
//!
//! The readers are included as source, so that fuzzing does not build the solver.

#![no_main]
#![allow(dead_code, unused_imports, unused_macros)]

#[path = "../src/format/mod.rs"]
mod format;
#[path = "../src/geometry/mod.rs"]
mod geometry;
#[path = "../src/mesh/mod.rs"]
mod mesh;

#[path = "../src/solid"]
mod solid {
    pub mod input;
    pub mod intake;
}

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
            _ = solid::intake::from_tets(mesh, &contents.labels);
        }
        Input::Triangles(mesh) => {
            assert_sound(&mesh.points, mesh.triangles.as_flattened());
            _ = solid::intake::from_triangles(mesh, &contents.labels);
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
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
