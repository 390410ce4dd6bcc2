//! Watching a job, and stopping it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::warning::Warning;

/// The wall time of each stage, by its name.
pub type Seconds = BTreeMap<&'static str, f64>;

/// News from a running job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A stage begins, or a long one takes its next step. The text is for people.
    Started(&'a str),
    /// The stage of this name took so long. A stage can run more than once.
    Finished(&'static str, Duration),
    /// The result will list this too.
    Warning(&'a Warning),
}

type Listener = dyn Fn(Event<'_>) + Send + Sync;

/// Passes on the [`Event`]s of a job, and can cancel it. Clones act as one. The default listens to nothing.
#[derive(Clone, Default)]
pub struct Progress {
    listener: Option<Arc<Listener>>,
    is_cancelled: Arc<AtomicBool>,
}

impl Progress {
    /// `listener` may be called from any thread of the job.
    pub fn new(listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), is_cancelled: Arc::default() }
    }

    /// Makes every job that has this value fail before its next stage.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    pub(super) fn tell(&self, event: Event<'_>) {
        if let Some(listener) = &self.listener {
            listener(event);
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").field("is_cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}
