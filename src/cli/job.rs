//! What every command does around its work: progress, warnings, times, the report and the result.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use clap::builder::styling::{AnsiColor, Style};
use serde_json::{Value, json};

use crate::format::{Outputs, Unit};
use crate::{Error, Event, Progress, Seconds, Warning};

pub struct Job {
    /// Staged until the job has succeeded, and then committed together.
    pub outputs: Outputs,
    /// Those of the input, if it is a CAD file.
    pub units: Option<Unit>,
    console: Arc<Console>,
    /// Whether a loss makes the job fail.
    is_strict: bool,
}

/// Standard error, and the times and the warnings that it has heard of.
struct Console {
    seconds: Mutex<Seconds>,
    warnings: Mutex<Vec<Warning>>,
    quiet: bool,
    on_terminal: bool,
}

impl Job {
    pub fn new(quiet: bool, is_strict: bool) -> Self {
        let on_terminal = stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let console = Console { seconds: Mutex::default(), warnings: Mutex::default(), quiet, on_terminal };
        Self { outputs: Outputs::default(), units: None, console: Arc::new(console), is_strict }
    }

    /// Shows the library's stages and warnings, and adds their time to the report.
    pub fn progress(&self) -> Progress {
        let console = self.console.clone();
        Progress::new(move |event| console.hear(event))
    }

    /// Does the same for a stage of the command's own.
    pub fn stage<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Outputs) -> T) -> T {
        self.console.hear(Event::Started(name));
        let start = Instant::now();
        let result = work(&mut self.outputs);
        self.console.hear(Event::Finished(name, start.elapsed()));
        result
    }

    /// Stages an output, and tells what its format could not hold.
    pub fn write(&mut self, work: impl FnOnce(&mut Outputs) -> Result<Vec<Warning>, Error>) -> Result<()> {
        let warnings = self.stage("write", work)?;
        self.warn(&warnings);
        Ok(())
    }

    /// Tells of warnings that have not come through [`Self::progress`].
    pub fn warn(&self, warnings: &[Warning]) {
        warnings.iter().for_each(|warning| self.console.hear(Event::Warning(warning)));
    }

    pub fn fail(&self, error: &anyhow::Error) {
        self.console.say("error", AnsiColor::Red, &format_args!("{error:#}"));
    }

    /// Adds the report to the outputs if one is wanted, moves them all into place, and prints `result`.
    /// A strict job that has lost something fails instead, and leaves the report alone.
    pub fn finish(&mut self, report_path: Option<&Path>, mut report: Value, result: impl Display) -> Result<()> {
        let warnings = locked(&self.console.warnings).clone();
        let refusal = warnings.iter().find(|warning| self.is_strict && warning.is_loss);
        if refusal.is_some() {
            drop(self.outputs.take_staged());
        }
        if let Some(path) = report_path {
            report["warnings"] = json!(warnings);
            report["seconds"] = json!(*locked(&self.console.seconds));
            if let Some(units) = self.units {
                report["units"] = json!(units);
            }
            report["peak_bytes"] = peak_bytes().into();
            self.outputs.write_file(path, |out| writeln!(out, "{report:#}"))?;
        }
        self.outputs.take_staged().commit()?;
        if let Some(loss) = refusal {
            bail!("--strict refuses the result: {loss}");
        }
        self.console.status("");
        let result: String = result.to_string().split('\n').map(|line| printable(line) + "\n").collect();
        if self.outputs.has_used_stdout() {
            // There is nowhere left to report a failure to write here.
            let _ = stderr().write_all(if self.console.quiet { &[] } else { result.as_bytes() });
            return Ok(());
        }
        print(result.as_bytes())
    }
}

impl Console {
    fn hear(&self, event: Event<'_>) {
        match event {
            Event::Started(step) => self.status(&format!("{step}…")),
            Event::Finished(stage, time) => *locked(&self.seconds).entry(stage).or_default() += time.as_secs_f64(),
            Event::Warning(warning) => {
                let mut heard = locked(&self.warnings);
                // The meshes of a sweep share the faults of their blocks.
                if heard.contains(warning) {
                    return;
                }
                heard.push(warning.clone());
                if !self.quiet {
                    self.say("warning", AnsiColor::Yellow, warning);
                }
            }
        }
    }

    /// Replaces the progress line, if there is a terminal to show it on.
    fn status(&self, text: &str) {
        if self.on_terminal && !self.quiet {
            let _ = write!(stderr(), "\r\x1b[K{text}");
        }
    }

    fn say(&self, label: &str, colour: AnsiColor, message: &dyn Display) {
        let coloured = self.on_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let style = if coloured { colour.on_default().bold() } else { Style::new() };
        self.status("");
        // There is nowhere left to report a failure to write here.
        let _ = writeln!(stderr(), "{style}{label}:{style:#} {}", printable(&message.to_string()));
    }
}

/// Messages quote names from files. A terminal must show their control codes, and not obey them.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes to standard output. A reader that has seen enough, as `head` does, is no failure.
pub fn print(text: &[u8]) -> Result<()> {
    match stdout().write_all(text) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// The most memory that this process has had, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next())?;
    Some(1024 * kibibytes.parse::<u64>().ok()?)
}
