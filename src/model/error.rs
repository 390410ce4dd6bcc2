//! The one error of the front door.

use std::fmt;

use crate::format::WriteError;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a job failed. The message is whole: it names the file, the place and the cause.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    cause: Cause,
}

/// What is to blame for an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input cannot be read, or is not what the job needs.
    Input,
    /// An option is out of range, or does not go with the input.
    Options,
    /// The input is sound, but gives no result of the kind that was asked for.
    Failed,
    /// An output cannot be written.
    Output,
    /// [`Progress::cancel`](super::Progress::cancel) was called.
    Cancelled,
}

impl Error {
    /// `cause` is a stage's own error, or text.
    pub(super) fn new(kind: ErrorKind, cause: impl Into<Cause>) -> Self {
        let cause: Cause = cause.into();
        let chain = std::iter::successors(Some(&*cause as &dyn std::error::Error), |error| error.source());
        Self { kind, message: Vec::from_iter(chain.map(ToString::to_string)).join(": "), cause }
    }

    pub(super) fn input(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(super) fn options(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Options, cause)
    }

    pub(super) fn failed(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Failed, cause)
    }

    /// Puts a file or a place before the message.
    pub(super) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Puts a way out after the message.
    pub(super) fn advising(self, advice: &str) -> Self {
        Self { message: format!("{}; {advice}", self.message), ..self }
    }

    /// What is to blame.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The stage's own error, if it is an `E`, such as a [`ReadError`](crate::format::ReadError).
    pub fn cause<E: std::error::Error + 'static>(&self) -> Option<&E> {
        self.cause.downcast_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// It has no `source`, since its message tells all causes.
impl std::error::Error for Error {}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        Self::new(ErrorKind::Output, error)
    }
}
