//! Picks the reader for a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::text::{Scanner, Words};
use super::{Contents, Input, ReadError, extension, gmsh, hexex, medit, ovm, source, vtk};

/// Reads a file with its labels.
pub fn load(path: &Path) -> Result<Contents, ReadError> {
    read(path).map(Contents::from)
}

/// As [`load`], from a stream or a byte slice; see [`read_from`].
pub fn load_from(source: impl Read + Send, extension: &str) -> Result<Contents, ReadError> {
    read_from(source, extension).map(Contents::from)
}

/// Reads a `.hexex`, `.mesh`, `.vtk`, `.vtu`, `.msh` or `.ovm` file. Under any other name, such as `/dev/stdin`,
/// its first bytes tell the format.
pub fn read(path: &Path) -> Result<Input, ReadError> {
    read_from(File::open(path)?, &extension(path))
}

/// As [`read`], from a stream or a byte slice. `extension` is in lower case and has no dot; it may be empty.
pub fn read_from(source: impl Read + Send, extension: &str) -> Result<Input, ReadError> {
    scan(Box::new(source), |scanner| match format_of(scanner, extension) {
        "hexex" => hexex::read(scanner).map(Input::Parametrization),
        "mesh" => medit::read(scanner),
        "vtk" => vtk::read_legacy(scanner, false)?.into_input(),
        "vtu" => vtk::read_xml(scanner, false)?.into_input(),
        "msh" => gmsh::read(scanner),
        "ovm" => ovm::read(scanner),
        _ => Err(ReadError::UnknownFormat),
    })
}

/// Reads a frame field: for each tet, its three vectors one after the other.
///
/// A `.vtk` or `.vtu` file holds them as cell data, in one array of nine components or three arrays of three. Any
/// other file is text with a frame or a vector a row, and may start with a line that gives the number of frames.
pub fn read_frames(path: &Path) -> Result<Vec<[f64; 9]>, ReadError> {
    read_frames_from(File::open(path)?, &extension(path))
}

/// As [`read_frames`], from a stream or a byte slice; see [`read_from`].
pub fn read_frames_from(source: impl Read + Send, extension: &str) -> Result<Vec<[f64; 9]>, ReadError> {
    scan(Box::new(source), |scanner| match format_of(scanner, extension) {
        "vtk" => vtk::read_legacy(scanner, true)?.into_frames(),
        "vtu" => vtk::read_xml(scanner, true)?.into_frames(),
        _ => read_frame_rows(scanner),
    })
}

fn read_frame_rows(scanner: &mut Scanner<'_>) -> Result<Vec<[f64; 9]>, ReadError> {
    let has_count = scanner.peek(|words| words.words_on_line())? == Some(1);
    let count = if has_count { Some(scanner.parse(|words| words.count())?) } else { None };
    let mut frames = Vec::new();
    while !scanner.at_end()? {
        let width = scanner.peek(|words| words.words_on_line())?.unwrap_or(0);
        frames.push(scanner.parse(|words| {
            if width == 9 || width == 3 { words.array(Words::number) } else { words.refuse("a row of nine numbers") }
        })?);
    }
    match count.filter(|&count| count != frames.len()) {
        Some(count) => Err(ReadError::content("first line", format!("{count} frames, but {} follow", frames.len()))),
        None => Ok(frames),
    }
}

fn scan<T>(
    source: source::Source<'_>,
    read: impl FnOnce(&mut Scanner<'_>) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let mut scanner = Scanner::new(source::decode(source)?)?;
    if scanner.at_end()? {
        return Err(ReadError::Empty);
    }
    let content = read(&mut scanner)?;
    scanner.drain(&mut io::sink())?;
    Ok(content)
}

/// The usual extension of the file's format. A signature overrules the name, since `.vtk` and `.vtu`, or `.mesh`
/// and `.msh`, get mixed up.
fn format_of<'e>(scanner: &Scanner<'_>, extension: &'e str) -> &'e str {
    const SIGNATURES: [(&str, &str); 6] = [
        ("# vtk DataFile", "vtk"),
        ("<?xml", "vtu"),
        ("<VTKFile", "vtu"),
        ("MeshVersionFormatted", "mesh"),
        ("$MeshFormat", "msh"),
        ("OVM ", "ovm"),
    ];
    let start = scanner.window().trim_ascii_start();
    match SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature.as_bytes())) {
        Some((_, format)) => format,
        None if extension.is_empty() && Words::new(start).count().is_ok() => "hexex",
        None => extension,
    }
}
