//! Runs long calls away from Python, and turns their errors and warnings into Python's.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use motohex::format::{ReadError, WriteError};
use motohex::{Error, ErrorKind, Event, Progress, SizeFunction, Warning};
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

/// How often a waiting call looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);
/// What a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

pyo3::import_exception!(motohex.errors, InputError);
pyo3::import_exception!(motohex.errors, MeshingError);

/// A warning's kind, message, places and topic, and whether it is a loss.
pub type Note = (String, String, Vec<[f64; 3]>, String, bool);

pub fn note(warning: &Warning) -> Note {
    let kind = format!("{:?}", warning.kind).to_lowercase();
    let topic = serde_json::json!(warning.topic).as_str().unwrap_or_default().to_owned();
    (kind, warning.message.clone(), warning.places.clone(), topic, warning.is_loss)
}

/// The threads for some calls, and the Python functions that hear of their steps and warnings.
#[pyclass(frozen)]
pub struct Job {
    threads: usize,
    on_step: Option<Py<PyAny>>,
    on_warning: Py<PyAny>,
    size_at: Option<Arc<Py<PyAny>>>,
    /// The first exception of that function, which takes the place of the error that it leads to.
    raised: Arc<Mutex<Option<PyErr>>>,
    /// The messages of the warnings so far.
    heard: Mutex<Vec<String>>,
}

enum Message<T> {
    Step(String),
    Warning(Note),
    Done(Result<T, Error>),
    Panicked,
}

#[pymethods]
impl Job {
    #[new]
    fn new(threads: usize, on_step: Option<Py<PyAny>>, on_warning: Py<PyAny>, size_at: Option<Py<PyAny>>) -> Self {
        Self {
            threads,
            on_step,
            on_warning,
            size_at: size_at.map(Arc::new),
            raised: Arc::default(),
            heard: Mutex::default(),
        }
    }
}

impl Job {
    pub fn size_function(&self) -> Option<SizeFunction> {
        let function = self.size_at.clone()?;
        let raised = self.raised.clone();
        Some(SizeFunction::new(move |place| {
            let size = Python::attach(|py| function.call1(py, (place,))?.extract(py));
            size.unwrap_or_else(|error| {
                locked(&raised).get_or_insert(error);
                f64::NAN
            })
        }))
    }

    /// Passes on a warning, unless it has been heard of.
    pub fn warn(&self, py: Python<'_>, note: Note) -> PyResult<()> {
        if locked(&self.heard).contains(&note.1) {
            return Ok(());
        }
        locked(&self.heard).push(note.1.clone());
        self.on_warning.call1(py, note).map(drop)
    }

    /// Waits for `work` without the GIL. Ctrl-C, or an exception in a listener, returns at once; the work then ends
    /// by itself before its next stage.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Progress) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, mut receiver) = channel();
        let (events, panics) = (sender.clone(), sender.clone());
        let progress = Progress::new(move |event| match event {
            Event::Started(step) => _ = events.send(Message::Step(step.to_owned())),
            Event::Warning(warning) => _ = events.send(Message::Warning(note(warning))),
            _ => {}
        });
        let pool = pool(self.threads).panic_handler(move |_| _ = panics.send(Message::Panicked)).build();
        let (pool, watched) = (pool.map_err(|error| PyOSError::new_err(error.to_string()))?, progress.clone());
        pool.spawn(move || _ = sender.send(Message::Done(work(watched))));

        let mut wait = || loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(PATIENCE)) {
                Ok(Message::Done(result)) => {
                    return result.map_err(|error| locked(&self.raised).take().unwrap_or_else(|| exception(error)));
                }
                Ok(Message::Step(step)) => _ = self.on_step.as_ref().map(|it| it.call1(py, (step,))).transpose()?,
                Ok(Message::Warning(note)) => self.warn(py, note)?,
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Message::Panicked) | Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("motohex has a bug; standard error tells where"));
                }
            }
            py.check_signals()?;
        };
        wait().inspect_err(|_| progress.cancel())
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a call that is not to be interrupted, without the GIL and on a pool of its own.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let pool = pool(0).build().map_err(|error| PyOSError::new_err(error.to_string()))?;
    py.detach(|| pool.install(work)).map_err(exception)
}

/// The global pool would hang a process that has forked. No `threads` means one for each core.
fn pool(threads: usize) -> rayon::ThreadPoolBuilder {
    rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES)
}

fn exception(error: Error) -> PyErr {
    let system = match (error.cause(), error.cause()) {
        (Some(ReadError::Io(cause)), _) if cause.raw_os_error().is_some() => Some(cause),
        (_, Some(WriteError::Io { source, .. })) => Some(source),
        _ => None,
    };
    match (system, error.kind()) {
        (Some(cause), _) => std::io::Error::new(cause.kind(), error.to_string()).into(),
        (None, ErrorKind::Input | ErrorKind::Options | ErrorKind::Output) => InputError::new_err(error.to_string()),
        (None, _) => MeshingError::new_err(error.to_string()),
    }
}
