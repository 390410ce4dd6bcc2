//! Files that another file names.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::text::Scanner;
use super::{ReadError, source};

/// Where the file is that a file in `folder` calls `name`. A stream has no folder.
pub(super) fn find(folder: Option<&Path>, name: &str) -> Result<PathBuf, ReadError> {
    let fault = |problem: &str| ReadError::content(name, problem);
    let folder = folder.ok_or_else(|| fault("a stream cannot refer to other files; read it by its path"))?;
    let spellings = [name.into(), name.replace('\\', "/"), format!("{name}.gz")];
    // A device or a pipe might never end.
    let found = spellings.iter().map(|name| folder.join(name)).find(|path| path.is_file());
    Ok(found.ok_or_else(|| fault("it is named here, but there is no such file"))?.canonicalize()?)
}

/// All the content of a file, unpacked.
pub(super) fn content(path: &Path) -> io::Result<Vec<u8>> {
    Scanner::new(source::decode(Box::new(File::open(path)?))?)?.rest()
}
