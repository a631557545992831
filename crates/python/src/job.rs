//! Long work without the GIL, which reports its progress and can be interrupted.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crackel::Error;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::exception;

/// How often signals and the stop event are looked at: too soon for a person to notice a delay.
const POLLING: Duration = Duration::from_millis(50);

/// The options that runs and fits share.
#[derive(FromPyObject)]
pub struct Job<'py>(
    /// The number of threads; zero for one on each core.
    usize,
    /// What to call with each report of progress.
    Option<Bound<'py, PyAny>>,
    /// A `threading.Event` that ends the work early.
    Option<Bound<'py, PyAny>>,
);

impl<'py> Job<'py> {
    /// On all cores, and with no reports.
    pub fn plain() -> Self {
        Self(0, None, None)
    }

    /// Does the work on other threads, since Python handles signals only on this one.
    /// An exception here interrupts the work, and is raised once that has put its files in order.
    pub fn perform<T: Send, P: Send + IntoPyObject<'py>>(
        self,
        py: Python<'py>,
        work: impl FnOnce(Arc<AtomicBool>, &dyn Fn(P)) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let Self(threads, progress, stop) = self;
        // The global pool would hang in a process that `multiprocessing` has forked.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let pool = (pool.stack_size(8 << 20).build())
            .map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
        let interrupt = Arc::new(AtomicBool::new(false));
        // Without a queue, the work never runs more than a step ahead of its reports.
        let (sender, mut reports) = mpsc::sync_channel(0);
        let is_watched = progress.is_some();
        let attend = |report: Option<P>| {
            py.check_signals()?;
            if let (Some(progress), Some(report)) = (&progress, report) {
                progress.call1((report,))?;
            }
            if let Some(stop) = &stop
                && stop.call_method0("is_set")?.is_truthy()?
            {
                interrupt.store(true, Ordering::Relaxed);
            }
            PyResult::Ok(())
        };
        thread::scope(|scope| {
            let flag = Arc::clone(&interrupt);
            // Where nobody watches, the work must not wait for the GIL.
            let report = move |report| drop(is_watched.then(|| sender.send(report)));
            let worker = scope.spawn(move || pool.install(move || work(flag, &report)));
            let mut attended = attend(None);
            while attended.is_ok() {
                let reports = &mut reports;
                match py.detach(move || reports.recv_timeout(POLLING)) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    report => attended = attend(report.ok()),
                }
            }
            interrupt.fetch_or(attended.is_err(), Ordering::Relaxed);
            drop(reports);
            let result = py.detach(|| worker.join());
            attended?;
            result.map_err(internal_error)?.map_err(exception)
        })
    }
}

/// An ordinary exception, so that a study records it and goes on.
fn internal_error(panic: Box<dyn Any + Send>) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied());
    PyRuntimeError::new_err(format!(
        "a fault in Crackel: {}",
        text.unwrap_or("no message")
    ))
}
