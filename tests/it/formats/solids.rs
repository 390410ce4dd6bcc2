//! Surfaces and CAD files.

use std::fs;

use super::*;

/// An L-shaped prism of volume 3 and area 14. Its ends are not convex from their first corners.
const RING: [[f64; 2]; 6] = [[2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0], [0.0, 0.0]];

fn prism() -> (Vec<[f64; 3]>, Vec<Vec<usize>>) {
    let points = [0.0, 1.0].iter().flat_map(|&z| RING.map(|[x, y]| [x, y, z])).collect();
    let sides = (0..6).map(|i| vec![i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6]);
    (points, sides.chain([vec![0, 5, 4, 3, 2, 1], (6..12).collect()]).collect())
}

fn corners(input: &Input) -> Vec<[[f64; 3]; 3]> {
    let Input::Triangles(mesh) = input else { panic!("{input:?}") };
    mesh.triangles.iter().map(|triangle| triangle.map(|vertex| mesh.points[vertex as usize])).collect()
}

fn off() -> String {
    let (points, faces) = prism();
    let faces = rows(&faces, |_, face| format!("{} {}", face.len(), spaced(face)));
    format!("OFF\n12 8 0\n{}{faces}", rows(&points, |_, point| spaced(point)))
}

fn text_stl(name: &str, triangles: &[[[f64; 3]; 3]]) -> String {
    let facet = |corners: &[[f64; 3]; 3]| rows(corners, |_, point| format!("vertex {}", spaced(point)));
    let facets =
        rows(triangles, |_, it| format!("facet normal -1.#IND 0 0\nouter loop\n{}endloop\nendfacet", facet(it)));
    format!("solid {name}\n{facets}endsolid {name}\n")
}

fn binary_stl(header: &[u8], count: u32, triangles: &[[[f64; 3]; 3]]) -> Vec<u8> {
    let record = |corners: &[[f64; 3]; 3]| {
        [vec![0; 12], corners.iter().flatten().flat_map(|&x| (x as f32).to_le_bytes()).collect(), vec![0; 2]].concat()
    };
    let header = header.iter().cycle().take(80).copied();
    header.chain(count.to_le_bytes()).chain(triangles.iter().flat_map(record)).collect()
}

#[test]
fn every_surface_format_gives_the_same_triangles_and_concave_faces_keep_their_area() {
    let (expected, (points, faces)) = (corners(&read(off(), "")), prism());
    let area = |&[a, b, c]: &[[f64; 3]; 3]| {
        let [a, b, c] = [a, b, c].map(nalgebra::Vector3::from);
        (b - a).cross(&(c - a)).norm() / 2.0
    };
    assert!(expected.iter().all(|it| area(it) > 0.0) && expected.iter().map(area).sum::<f64>() == 14.0);

    let obj = rows(&points, |_, point| format!("v {} 0.5 0.5 0.5", spaced(point)))
        + &rows(&faces, |_, face| format!("f \\\n{}", spaced(face.iter().map(|&v| format!("{}//1", v as i32 - 12)))));
    let ply = |format: &str| {
        format!(
            "ply\nformat {format} 1.0\ncomment element face 9\nelement vertex 12\nproperty double x\nproperty double y\n\
             property double z\nelement face 8\nproperty list uchar uchar vertex_indices\nend_header\n"
        )
    };
    let lists = faces.iter().flat_map(|face| [face.len()].into_iter().chain(face.clone())).map(|n| n as u8);
    let binary: Vec<u8> = points.iter().flatten().flat_map(|x| x.to_be_bytes()).chain(lists).collect();
    let wide: Vec<u8> = "\u{feff}part".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms: [(&str, Vec<u8>); _] = [
        ("off", off().replace("OFF\n", "COFF").replace('\n', " 1 0 0 # red\r\n").into()),
        ("obj", obj.into()),
        ("", (ply("ascii") + &off()["OFF\n12 8 0\n".len()..]).into()),
        ("", [ply("binary_big_endian").into(), binary].concat()),
        ("", text_stl("", &expected).to_uppercase().into()),
        ("stl", binary_stl(b"solid part\n", 20, &expected)),
        ("stl", binary_stl(b"#", 0, &expected)),
        ("stl", binary_stl(&wide, 20, &expected)),
    ];
    for (i, (extension, file)) in forms.into_iter().enumerate() {
        assert_eq!(corners(&read(file, extension)), expected, "{i}");
    }
}

#[test]
fn solids_and_groups_are_surfaces_and_a_name_on_everything_is_the_solids() {
    let triangles = corners(&read(off(), ""));
    let sizes = |file: String, extension: &str| {
        let labels = load(file, extension).labels;
        let surfaces = labels.surfaces.iter().map(|group| format!("{}={}", group.title(), group.members.len()));
        spaced(labels.volumes.iter().map(|group| group.title()).chain(surfaces))
    };
    let parts = [("in let", &triangles[..2]), ("walls", &triangles[2..16]), ("in let", &triangles[16..])];
    assert_eq!(sizes(parts.map(|(name, part)| text_stl(name, part)).concat(), "stl"), "in let=6 walls=14");
    assert_eq!(sizes(text_stl("bracket", &triangles), "stl"), "bracket");
    assert_eq!(sizes(text_stl("Exported from Blender", &triangles), "stl"), "");
    let obj = "o tet\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\ng a b\nf 1 3 2\ng b\nf 1 2 4\ng default\nf 2 3 4\nf 3 1 4";
    assert_eq!(sizes(obj.into(), "obj"), "tet a=1 b=2");
}

#[test]
fn faults_in_surfaces_name_the_place() {
    let triangles = corners(&read(off(), ""));
    assert_refused(binary_stl(b"solid", 4_000_000_000, &triangles), "stl", "cut short: it holds 20 of its 4000000000");
    assert_refused(&text_stl("a", &triangles)[..120], "stl", "the file ends");
    assert_refused("solid a\nendsolid a\n", "stl", "faces: there are none");
    assert_refused("v 0 0 0\nv 1 0\n", "obj", "line 2: expected a finite number, but the line ends");
    assert_refused("v 0 0 0\nf 1 1 2\n", "obj", "face 1: its vertex 2 is not among");
    assert_refused(off().replace("4 0 1", "4 0 12"), "off", "line 15: face 0: expected the index of one of the 12");
    assert_refused("ply\nelement vertex 1\nproperty float x\nend_header\n0\n", "ply", "it has no property `y`");
}

/// The command with only `folder` on the path.
#[cfg(unix)]
fn check_with_path(folder: &std::path::Path, file: &str) -> String {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_motohex"));
    let output = command.args(["check", "--", file]).current_dir(folder).env("PATH", folder).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

/// The interop suite runs the real Gmsh.
#[cfg(unix)]
#[test]
fn gmsh_is_asked_for_never_sees_the_files_name_and_has_its_error_told() {
    use std::os::unix::fs::PermissionsExt;

    let (folder, name) = (tempfile::tempdir().unwrap(), "-a\"; System \"b.stp.gz");
    fs::write(folder.path().join(name), gzip(b"ISO-10303-21;\n")).unwrap();
    assert!(check_with_path(folder.path(), name).contains("pip install gmsh"));

    fs::write(folder.path().join("gmsh"), "#!/bin/sh\nread first < $1\necho \"Error   : $1 $2 $first\" >&2\nexit 1\n")
        .unwrap();
    fs::set_permissions(folder.path().join("gmsh"), fs::Permissions::from_mode(0o755)).unwrap();
    assert!(check_with_path(folder.path(), name).contains("): part.step mesh.geo ISO-10303-21;"));
}

#[cfg(target_os = "linux")]
#[test]
fn gmsh_ends_at_its_time_limit_and_when_we_are_killed() {
    use std::os::unix::fs::PermissionsExt;
    use std::process::{Command, Stdio};
    use std::time::{Duration, Instant};

    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::write(at("a.step"), "ISO-10303-21;\n").unwrap();
    fs::write(at("gmsh"), "#!/bin/sh\n/bin/sleep 60 &\necho $! > $TMPDIR/pid\nwait\n").unwrap();
    fs::set_permissions(at("gmsh"), fs::Permissions::from_mode(0o755)).unwrap();
    let start = |seconds: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_motohex"));
        command.args(["check", "a.step"]).current_dir(&folder).env("PATH", folder.path()).env("TMPDIR", folder.path());
        command.env("MOTOHEX_GMSH_SECONDS", seconds).stderr(Stdio::piped()).spawn().unwrap()
    };
    let wait_for = |is_so: &dyn Fn() -> bool| {
        let since = Instant::now();
        while !is_so() {
            assert!(since.elapsed() < Duration::from_secs(20));
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    let pid = || fs::read_to_string(at("pid")).unwrap_or_default().trim().to_owned();
    // A process that nobody has waited for has no command line.
    let has_ended = || fs::read(format!("/proc/{}/cmdline", pid())).unwrap_or_default().is_empty();

    let mut killed = start("60");
    wait_for(&|| !pid().is_empty());
    killed.kill().and_then(|()| killed.wait()).unwrap();
    wait_for(&has_ended);

    assert!(String::from_utf8(start("1").wait_with_output().unwrap().stderr).unwrap().contains("stopped after 1 s"));
    wait_for(&has_ended);
}
