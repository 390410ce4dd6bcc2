//! `--html`

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::job::Job;
use crate::Error;
use crate::view::Page;

#[derive(clap::Args)]
pub struct Html {
    /// Write a page that shows the result in 3D, and works offline
    #[arg(long, value_name = "FILE.html")]
    html: Option<PathBuf>,
}

impl Html {
    /// Makes the page only if one is wanted.
    pub fn write(&self, job: &mut Job, make: impl FnOnce() -> Result<Page, Error>) -> Result<()> {
        let Some(path) = &self.html else { return Ok(()) };
        job.stage("view", |outputs| {
            let page = make().with_context(|| path.display().to_string())?;
            Ok(outputs.write_file(path, |out| page.write(out))?)
        })
    }
}
