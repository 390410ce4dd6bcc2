//! `.hexex`, the parametrized tet meshes of HexEx and MC3D.

use std::io::{self, Write};

use super::ReadError;
use super::text::{Parsed, Scanner, Words, print_rows};
use crate::mesh::{Features, Parametrization, TetMesh};

pub(super) fn read(scanner: &mut Scanner<'_>) -> Result<Parametrization, ReadError> {
    let count = scanner.parse(|words| words.count())?;
    let points = scanner.table("vertex", count, |words| words.point())?;

    let count = scanner.parse(|words| words.count())?;
    if count == 0 {
        return Err(ReadError::NoCells);
    }
    if scanner.peek(|words| Some(words.words_on_line()? == 4 && lacks_parameters(words)))? == Some(true) {
        return Err(scanner.error(
            "the tets have four indices but no parameters; each needs `u v w` for its four vertices \
             (`motohex param --frames` makes them from a tet mesh and a frame field)",
        ));
    }
    let (mut tets, mut charts) = (Vec::new(), Vec::new());
    scanner.rows(
        "tet",
        0..count,
        |words| vertices(words, &points).and_then(|tet| Ok((tet, words.repeated_points(tet)?))),
        |rows| {
            tets.extend(rows.iter().map(|row| row.0));
            charts.extend(rows.iter().map(|row| row.1));
        },
    )?;

    skip_walls(scanner, &points)?;
    let features = read_features(scanner, &points)?;
    if !scanner.at_end()? {
        return scanner.parse(|words| words.refuse("the end of the file (is the count before this table too low?)"));
    }
    Ok(Parametrization { mesh: TetMesh { points, tets }, charts, features })
}

fn vertices<const N: usize>(words: &mut Words<'_>, points: &[[f64; 3]]) -> Parsed<[u32; N]> {
    words.array(|words| words.index("vertices", points.len()))
}

/// Whether the line after the next has four words too. Parameters on lines of their own come in 3s or 12s.
fn lacks_parameters(mut words: Words<'_>) -> bool {
    words.skip_blanks();
    words.rest_of_line().is_ok() && words.words_on_line() == Some(4)
}

/// Only the length of its lines tells the walls of an earlier run from the features: a lone count, and then four
/// words. If there are no walls, their count may be there or not.
fn skip_walls(scanner: &mut Scanner<'_>, points: &[[f64; 3]]) -> Result<(), ReadError> {
    scanner.refill()?;
    let mut words = Words::new(scanner.window());
    let is_lone_count = words.words_on_line() == Some(1);
    let count = words.count();
    let has_walls = is_lone_count && (words.words_on_line() != Some(1) || count.is_ok_and(|n| n == 0) && fits(words));
    if has_walls {
        let count = scanner.parse(|words| words.count())?;
        scanner.table("wall triangle", count, |words| {
            vertices::<3>(words, points).and_then(|_| words.any_number()).map(drop)
        })?;
    }
    Ok(())
}

/// Whether the text is three counts, and then exactly those features.
fn fits(mut words: Words<'_>) -> bool {
    let Ok([vertices, edges, faces]) = words.array(Words::count) else { return false };
    std::iter::from_fn(|| words.word().ok()).count() == vertices + 2 * edges + 3 * faces
}

/// The three counts are on one line, or on one each.
fn read_features(scanner: &mut Scanner<'_>, points: &[[f64; 3]]) -> Result<Features, ReadError> {
    if !matches!(scanner.peek(|words| words.words_on_line())?, Some(1 | 3)) {
        return Ok(Features::default());
    }
    let [vertex_count, edge_count, face_count] = scanner.parse(|words| words.array(Words::count))?;
    Ok(Features {
        vertices: scanner.table("feature vertex", vertex_count, |words| words.index("vertices", points.len()))?,
        edges: scanner.table("feature edge", edge_count, |words| vertices(words, points))?,
        faces: scanner.table("feature face", face_count, |words| vertices(words, points))?,
    })
}

pub(super) fn write(out: &mut dyn Write, map: &Parametrization) -> io::Result<()> {
    let Parametrization { mesh, charts, features } = map;
    if charts.len() != mesh.tets.len() {
        return Err(io::Error::other(format!("there are {} tets but {} charts", mesh.tets.len(), charts.len())));
    }
    writeln!(out, "{}", mesh.points.len())?;
    print_rows(out, &mesh.points, |row, _, point| row.numbers(point))?;
    writeln!(out, "{}", mesh.tets.len())?;
    print_rows(out, &mesh.tets, |row, i, &tet| row.integers(tet).numbers(charts[i].as_flattened()))?;
    if *features != Features::default() {
        writeln!(out, "{} {} {}", features.vertices.len(), features.edges.len(), features.faces.len())?;
        print_rows(out, &features.vertices, |row, _, &vertex| row.integer(vertex))?;
        print_rows(out, &features.edges, |row, _, &edge| row.integers(edge))?;
        print_rows(out, &features.faces, |row, _, &face| row.integers(face))?;
    }
    Ok(())
}
