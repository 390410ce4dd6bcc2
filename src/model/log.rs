//! What a value remembers of the stages that led to it.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::error::{Error, ErrorKind};
use super::progress::{Event, Progress, Seconds};
use crate::format::{Outputs, Unit};
use crate::warning::{Warning, WarningKind};

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    /// The input's file, which goes before each error.
    pub name: String,
    /// If the input was read from one. No output may replace it.
    pub file: Option<PathBuf>,
    /// That of all lengths, if the input is a CAD file.
    pub unit: Option<Unit>,
    pub progress: Progress,
    pub warnings: Vec<Warning>,
    pub seconds: Seconds,
}

impl Log {
    /// The same history, for a job that tells `progress`.
    pub fn continued(&self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self.clone() }
    }

    /// Runs and times one stage, unless the job is cancelled. Its error gets the input's name.
    pub fn stage<T>(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.announce(name)?;
        let start = Instant::now();
        let result = work(self);
        self.book(name, start.elapsed());
        result.map_err(|error| self.named(error))
    }

    /// Tells what comes next. Fails if the job is cancelled.
    pub fn announce(&self, step: &str) -> Result<(), Error> {
        self.check_cancelled()?;
        self.progress.tell(Event::Started(step));
        Ok(())
    }

    pub fn check_cancelled(&self) -> Result<(), Error> {
        if self.progress.is_cancelled() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(()) }
    }

    pub fn book(&mut self, stage: &'static str, time: Duration) {
        *self.seconds.entry(stage).or_default() += time.as_secs_f64();
        self.progress.tell(Event::Finished(stage, time));
    }

    pub fn protect_input(&self, outputs: &mut Outputs) {
        self.file.iter().for_each(|file| outputs.protect(file));
    }

    pub fn named(&self, error: Error) -> Error {
        error.at(&self.name)
    }

    pub fn warn(&mut self, warning: Warning) {
        self.progress.tell(Event::Warning(&warning));
        self.warnings.push(warning);
    }

    /// Passes on a warning about the input, with its name.
    pub fn warn_named(&mut self, warning: Warning) {
        self.warn(Warning { message: format!("{}: {warning}", self.name), ..warning });
    }

    pub fn warn_of_input(&mut self, message: impl std::fmt::Display) {
        self.warn(Warning::note(WarningKind::Input, format_args!("{}: {message}", self.name)));
    }
}
