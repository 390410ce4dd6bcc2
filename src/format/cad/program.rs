//! Runs Gmsh: as a separate program in a scratch folder, for a limited time, and never for longer than we live.

use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::format::ReadError;
use crate::format::gmsh::{Entities, read_entities};
use crate::format::output::Scratch;
use crate::format::text::{Scanner, name};

/// Real parts take seconds. One that takes this long has caught Gmsh in a loop.
const SECONDS: f64 = 300.0;
/// The variable that sets another limit.
const SECONDS_VARIABLE: &str = "MOTOHEX_GMSH_SECONDS";
/// How often a run is looked after.
const POLL: Duration = Duration::from_millis(5);

/// What a run has left behind.
pub struct Run {
    folder: Scratch,
    status: ExitStatus,
}

impl Run {
    /// Has Gmsh open `content`, under the name `file`, and then follow `script`. Nothing from the user's file, nor its
    /// name, may be in either of those. Gmsh goes on after most errors, so what it has saved tells of its success.
    pub fn new(file: &str, content: &[u8], script: &str, is_cancelled: &dyn Fn() -> bool) -> Result<Self, ReadError> {
        let folder = Scratch::new_in(&std::env::temp_dir())?;
        fs::write(folder.path().join(file), content)?;
        fs::write(folder.path().join("mesh.geo"), script)?;
        let log = File::create(folder.path().join("log"))?;

        let mut command = Command::new(program());
        command.args([file, "mesh.geo", "-parse_and_exit", "-v", "2", "-nt", "1"]);
        command.current_dir(folder.path()).stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        // Gmsh looks for a user's settings in its home. And the one from PyPI would start threads for NumPy.
        command.env("GMSH_HOME", folder.path()).env("OPENBLAS_NUM_THREADS", "1");
        let status = Process::start(command)?.wait(is_cancelled)?;
        Ok(Self { folder, status })
    }

    /// A text file that the script has written, if it did.
    pub fn text(&self, file: &str) -> Option<String> {
        let bytes = fs::read(self.folder.path().join(file)).ok()?;
        Some(bytes.split(|&byte| byte == b'\n').map(|line| name(line) + "\n").collect())
    }

    /// The mesh that the script has saved.
    pub fn mesh(&self) -> Result<Entities, ReadError> {
        let file = File::open(self.folder.path().join("saved.msh")).map_err(|_| self.failure())?;
        read_entities(&mut Scanner::new(Box::new(file))?).map_err(|_| self.failure())
    }

    /// The error to give if the run has not done its work, with the first cause that Gmsh gave.
    pub fn failure(&self) -> ReadError {
        let log = self.text("log").unwrap_or_default();
        let error = log.lines().find_map(|line| Some(line.split_once("Error   : ")?.1));
        let cause = error.or(log.lines().rfind(|line| !line.trim().is_empty())).unwrap_or("it has saved no mesh");
        let cause: String = cause.replace("\x1b[0m", "").chars().filter(|c| !c.is_control()).take(240).collect();
        ReadError::Gmsh(format!("Gmsh cannot mesh the part ({}): {cause}", self.status))
    }
}

/// Where `gmsh` is on the path. The program starts in another folder, where a relative entry would mean another place.
fn program() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let names = if cfg!(windows) { &["gmsh.exe", "gmsh.bat"][..] } else { &["gmsh"] };
    let mut candidates =
        std::env::split_paths(&path).flat_map(|folder| names.iter().map(move |name| folder.join(name)));
    candidates.find(|file| file.is_file()).and_then(|file| std::path::absolute(file).ok()).unwrap_or("gmsh".into())
}

/// A running Gmsh, which ends when the value is dropped.
struct Process {
    gmsh: Child,
    /// A shell that waits on a pipe from us. If that closes, as it does however we end, it kills Gmsh's process group.
    watchdog: Option<Child>,
}

impl Process {
    fn start(mut command: Command) -> Result<Self, ReadError> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let gmsh = command.spawn().map_err(|error| {
            ReadError::Gmsh(match error.kind() {
                io::ErrorKind::NotFound => {
                    "reading CAD files takes Gmsh, which is not on the path: `pip install gmsh`, or save the part as STL"
                        .into()
                }
                _ => format!("Gmsh cannot be started: {error}"),
            })
        })?;
        Ok(Self { watchdog: watchdog(gmsh.id()), gmsh })
    }

    fn wait(mut self, is_cancelled: &dyn Fn() -> bool) -> Result<ExitStatus, ReadError> {
        let limit = std::env::var(SECONDS_VARIABLE).ok().and_then(|text| text.parse().ok()).unwrap_or(SECONDS);
        let start = Instant::now();
        loop {
            if let Some(status) = self.gmsh.try_wait()? {
                // The number of an ended group is free for others, so the watchdog must not use it.
                self.watchdog.iter_mut().for_each(|watchdog| _ = watchdog.kill());
                return Ok(status);
            }
            if is_cancelled() {
                return Err(io::Error::new(io::ErrorKind::Interrupted, "cancelled").into());
            }
            if start.elapsed().as_secs_f64() > limit {
                let message = format!("Gmsh was stopped after {limit} s; {SECONDS_VARIABLE} sets another limit");
                return Err(io::Error::new(io::ErrorKind::TimedOut, message).into());
            }
            std::thread::sleep(POLL);
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes the pipe.
        self.watchdog.iter_mut().for_each(|watchdog| _ = watchdog.wait());
        _ = self.gmsh.kill();
        _ = self.gmsh.wait();
    }
}

#[cfg(unix)]
fn watchdog(group: u32) -> Option<Child> {
    use std::os::unix::process::CommandExt;

    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", &format!("read line; kill -9 -{group}")]);
    // In a group of its own, it outlives the Ctrl-C that ends us.
    shell.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
}

#[cfg(not(unix))]
fn watchdog(_group: u32) -> Option<Child> {
    None
}
