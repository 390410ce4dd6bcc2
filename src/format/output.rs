//! Makes files appear whole and together, or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempDir;

use super::{WriteError, WriteOptions};

/// The scratch folders of this process. The lock is held while an entry is made in one or moved out of one.
static SCRATCH: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn scratch_folders() -> MutexGuard<'static, Vec<PathBuf>> {
    SCRATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A folder that is removed when the value is dropped, or the process is interrupted.
#[derive(Debug)]
pub(super) struct Scratch(TempDir);

impl Scratch {
    pub fn new_in(parent: &Path) -> io::Result<Self> {
        let mut folders = scratch_folders();
        // The whole error would name the scratch folder, which means nothing to a user.
        let made = tempfile::Builder::new().prefix(".motohex-").tempdir_in(parent).map_err(|error| error.kind())?;
        folders.push(made.path().into());
        Ok(Self(made))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut folders = scratch_folders();
        folders.retain(|folder| folder != self.path());
        // While the lock is held, no interrupt ends the process halfway.
        _ = fs::remove_dir_all(self.path());
    }
}

/// Files that are written aside, and take their places on [`commit`](Self::commit).
///
/// Until then earlier files stay as they are, and dropping the value removes all that it wrote. A name that ends
/// in `.gz` is compressed. A symbolic link is followed. A device or a pipe is written to at once.
#[derive(Debug, Default)]
#[must_use = "nothing is written without `commit`"]
pub struct Outputs {
    /// By the folder that they are in, which is on the same file system as the targets.
    scratch: BTreeMap<PathBuf, Scratch>,
    /// Where each file belongs, and where it is.
    staged: BTreeMap<PathBuf, PathBuf>,
    /// Files that must not be replaced, by their real paths.
    inputs: Vec<PathBuf>,
    has_used_stdout: bool,
    pub(super) options: WriteOptions,
}

impl Outputs {
    /// Sets the options for the meshes that are staged from now on.
    pub fn set_options(&mut self, options: WriteOptions) {
        self.options = options;
    }

    /// Makes it an error to stage anything in the place of this file, under whatever name.
    pub fn protect(&mut self, input: &Path) {
        self.inputs.extend(input.canonicalize().ok().filter(|path| path.is_file()));
    }

    /// Fails if `path` is a file that is protected. Touches nothing.
    pub(crate) fn check_free(&self, path: &Path) -> Result<(), WriteError> {
        if path.canonicalize().is_ok_and(|path| self.inputs.contains(&path)) {
            let source = io::Error::other("it is the same file as the input; give the output another name");
            return Err(WriteError::Io { path: path.into(), source });
        }
        Ok(())
    }

    /// Whether a file has gone to standard output, which should then carry nothing else.
    #[cfg(feature = "cli")]
    pub(crate) fn has_used_stdout(&self) -> bool {
        self.has_used_stdout
    }

    /// Takes out what is staged, to be committed or dropped. The settings stay.
    #[cfg(feature = "cli")]
    pub(crate) fn take_staged(&mut self) -> Self {
        Self { scratch: std::mem::take(&mut self.scratch), staged: std::mem::take(&mut self.staged), ..Self::default() }
    }

    /// Stages a file with whatever `write` puts in it.
    pub fn write_file(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        check_folder(path)?;
        self.write_in_new_folder(path, write)
    }

    /// As `write_file`, but missing folders are made on commit.
    pub(super) fn write_in_new_folder(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        self.check_free(path)?;
        let written = if is_stdout(path) {
            self.has_used_stdout = true;
            fill(io::stdout(), path, write)
        } else if is_stream(path) {
            File::options().append(true).open(path).and_then(|stream| fill(stream, path, write))
        } else {
            self.stage(path, write)
        };
        written.map_err(|source| WriteError::Io { path: path.into(), source })
    }

    fn stage(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let target = self.target_of(path)?;
        let (aside, file) = self.create_aside(&target)?;
        if let Ok(earlier) = target.metadata() {
            // Some file systems have no permissions to keep.
            _ = file.set_permissions(earlier.permissions());
        }
        fill(file, path, write)?;
        self.staged.insert(target, aside);
        Ok(())
    }

    /// The file that `path` stands for, if it can be replaced.
    fn target_of(&self, path: &Path) -> io::Result<PathBuf> {
        let target = std::path::absolute(link_chain(path).last().unwrap_or_default())?;
        if target.is_dir() {
            Err(io::ErrorKind::IsADirectory.into())
        } else if target.is_symlink() {
            Err(io::Error::other("too many levels of symbolic links"))
        } else if self.staged.contains_key(&target) {
            Err(io::Error::other("another output has the same name"))
        } else {
            Ok(target)
        }
    }

    fn create_aside(&mut self, target: &Path) -> io::Result<(PathBuf, File)> {
        let folder = target.ancestors().skip(1).find(|folder| folder.exists()).ok_or(io::ErrorKind::NotFound)?;
        if !self.scratch.contains_key(folder) {
            self.scratch.insert(folder.into(), Scratch::new_in(folder)?);
        }
        let _uninterrupted = scratch_folders();
        let aside = self.scratch[folder].path().join(self.staged.len().to_string());
        File::create(&aside).map(|file| (aside, file))
    }

    /// Moves all staged files into place.
    pub fn commit(self) -> Result<(), WriteError> {
        let _uninterrupted = scratch_folders();
        for (target, aside) in &self.staged {
            let folder = target.parent().map_or(Ok(()), fs::create_dir_all);
            let moved = folder.and_then(|()| fs::rename(aside, target));
            moved.map_err(|source| WriteError::Io { path: target.clone(), source })?;
        }
        Ok(())
    }
}

fn fill(file: impl Write, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    if !super::is_gzip_name(path) {
        let mut out = BufWriter::new(file);
        return write(&mut out).and_then(|()| out.flush());
    }
    let mut out = BufWriter::new(GzEncoder::new(file, Compression::new(2)));
    write(&mut out)?;
    out.into_inner()?.finish()?.flush()
}

/// Fails if the folder that `path` is to be in does not exist.
pub(super) fn check_folder(path: &Path) -> Result<(), WriteError> {
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        None => Ok(()),
        Some(folder) => {
            let source = io::Error::new(io::ErrorKind::NotFound, format!("there is no folder {}", folder.display()));
            Err(WriteError::Io { path: path.into(), source })
        }
    }
}

/// The path, and then each that a symbolic link leads to.
fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_path_buf()), follow).take(40)
}

fn is_stdout(path: &Path) -> bool {
    link_chain(path).any(|link| ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].map(Path::new).contains(&&*link))
}

/// Whether the path is a device, a pipe or an open descriptor, none of which a renamed file may replace.
pub(super) fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
        || link_chain(path).any(|link| link.starts_with("/dev/fd") || link.starts_with("/proc/self/fd"))
}

/// Makes Ctrl-C and `SIGTERM` remove all uncommitted [`Outputs`] before they end the process.
///
/// This takes over those signals, so it is for a program's `main` to call, once. It does nothing outside Unix.
pub fn discard_outputs_on_interrupt() -> io::Result<()> {
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

        // A caught SIGXFSZ makes a write past the size limit fail, as on a full disk.
        let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ])?;
        std::thread::Builder::new().spawn(move || {
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let folders = scratch_folders();
                folders.iter().for_each(|folder| _ = fs::remove_dir_all(folder));
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
    }
    Ok(())
}
