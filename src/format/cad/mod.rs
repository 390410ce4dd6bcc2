//! STEP, IGES and BREP, which Gmsh meshes with tets. It runs as a separate program, in a scratch folder.

mod names;
mod step;

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use super::output::Scratch;
use super::text::Scanner;
use super::{Contents, ReadError, gmsh, surface};

/// The same for every part: nothing from the user's file, nor its name, becomes script text.
const SCRIPT: &str = include_str!("mesh.geo");
/// For a second try: coarse facets may cross in a thin gap, and the oldest of Gmsh's methods copes with more faces.
const FINER: [&str; 4] = ["-clscale", "0.6", "-algo", "meshadapt"];

/// `extension` tells Gmsh the format of the `file`.
pub(super) fn mesh(file: &[u8], extension: &str) -> Result<Contents, ReadError> {
    let folder = Scratch::new_in(&std::env::temp_dir())?;
    let (part, at) = (format!("part.{extension}"), |name: &str| folder.path().join(name));
    let (file, painted) = if extension == "step" { step::paint_names(file) } else { (file.into(), Vec::new()) };
    fs::write(at(&part), file)?;
    fs::write(at("mesh.geo"), SCRIPT)?;

    run(folder.path(), &[], &part).or_else(|error| run(folder.path(), &FINER, &part).or(Err(error)))?;
    if let Some(mut contents) = read(&at("tets.msh"), gmsh::read)? {
        names::assign(&mut contents, read(&at("unfused.msh"), gmsh::read)?, &painted);
        return Ok(contents);
    }
    // Gmsh makes no solid of loose faces that bound several, or that leave a hole, which the surface will show.
    let mut contents = read(&at("surface.stl"), surface::read_stl)?
        .ok_or_else(|| ReadError::Gmsh("Gmsh has run, but has saved no mesh".into()))?;
    contents.warnings.push("the file holds faces but no solid; they are taken as one surface, without names".into());
    Ok(contents)
}

fn run(folder: &Path, options: &[&str], part: &str) -> Result<(), ReadError> {
    let mut command = Command::new(program());
    // Gmsh looks for a user's settings in GMSH_HOME.
    command.current_dir(folder).env("GMSH_HOME", folder).stdin(Stdio::null());
    let output = command.args(options).args([part, "mesh.geo", "-parse_and_exit", "-v", "2", "-nt", "1"]).output();
    let output = output.map_err(|error| {
        ReadError::Gmsh(match error.kind() {
            io::ErrorKind::NotFound => {
                "reading CAD files takes Gmsh, which is not on the path: `pip install gmsh`, or save the part as STL"
                    .into()
            }
            _ => format!("Gmsh cannot be started: {error}"),
        })
    })?;
    let log = String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).into_owned();
    let error = log.lines().find_map(|line| Some(line.split_once("Error   : ")?.1));
    if output.status.success() && error.is_none() {
        return Ok(());
    }
    let cause = error.or(log.lines().rfind(|line| !line.trim().is_empty())).unwrap_or_default();
    let cause: String = cause.replace("\x1b[0m", "").chars().filter(|c| !c.is_control()).take(240).collect();
    Err(ReadError::Gmsh(format!("Gmsh cannot mesh the part ({}): {cause}", output.status)))
}

/// Where `gmsh` is on the path. The program starts in another folder, where a relative entry would mean another place.
fn program() -> std::path::PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let names = if cfg!(windows) { &["gmsh.exe", "gmsh.bat"][..] } else { &["gmsh"] };
    let mut candidates =
        std::env::split_paths(&path).flat_map(|folder| names.iter().map(move |name| folder.join(name)));
    candidates.find(|file| file.is_file()).and_then(|file| std::path::absolute(file).ok()).unwrap_or("gmsh".into())
}

/// A mesh that the script has saved, if it did.
fn read(
    path: &Path,
    reader: fn(&mut Scanner<'_>) -> Result<Contents, ReadError>,
) -> Result<Option<Contents>, ReadError> {
    let Ok(file) = File::open(path) else { return Ok(None) };
    let contents = reader(&mut Scanner::new(Box::new(file))?);
    contents.map(Some).map_err(|error| ReadError::Gmsh(format!("Gmsh's mesh of the part is of no use: {error}")))
}
