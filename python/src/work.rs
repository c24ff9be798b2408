//! Work that takes time: without the GIL, open to Ctrl-C, and never in a process whose threads a fork has lost.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use pyo3::prelude::*;

use crate::error::{Error, Result, raised};

/// How soon Ctrl-C is noticed.
const PATIENCE: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK: usize = 8 << 20;

/// The process that did the first work, and so has the driver's and the library's threads. 0 before that.
static OWNER: AtomicU32 = AtomicU32::new(0);
static RUNNING: AtomicUsize = AtomicUsize::new(0);
/// Locked only with the GIL. A thread that has worked before has its stack and its heap at hand.
static IDLE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

/// A thread that does jobs one after another. Once this is dropped, it ends after the last.
struct Worker {
    jobs: Sender<Box<dyn FnOnce() + Send>>,
    thread: JoinHandle<()>,
}

impl Worker {
    fn new() -> PyResult<Self> {
        let (jobs, given) = channel::<Box<dyn FnOnce() + Send>>();
        let work = move || given.into_iter().for_each(|job| job());
        let thread = std::thread::Builder::new().name("subline".into()).stack_size(STACK).spawn(work);
        Ok(Self { jobs, thread: thread.map_err(|error| Error::new_err(format!("cannot start a thread: {error}")))? })
    }
}

fn idle() -> MutexGuard<'static, Vec<Worker>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn is_forked() -> bool {
    ![0, std::process::id()].contains(&OWNER.load(SeqCst))
}

/// Whether work goes on that nobody may be waiting for. The driver must not be unloaded under it.
#[pyfunction]
pub fn is_busy() -> bool {
    !is_forked() && RUNNING.load(SeqCst) > 0
}

struct Running;

impl Drop for Running {
    fn drop(&mut self) {
        RUNNING.fetch_sub(1, SeqCst);
    }
}

/// Does the job on another thread. After Ctrl-C it goes on there to its end, and its result is dropped.
pub fn run<T: Send + 'static>(py: Python<'_>, job: impl FnOnce() -> Result<T> + Send + 'static) -> PyResult<T> {
    if is_forked() {
        return Err(Error::new_err(
            "this process was forked from one that had already used Subline, whose threads a fork does not copy; \
             start workers with multiprocessing.get_context(\"spawn\"), or fork before the first load or render",
        ));
    }
    OWNER.store(std::process::id(), SeqCst);
    let worker = idle().pop().map_or_else(Worker::new, Ok)?;
    RUNNING.fetch_add(1, SeqCst);
    let (running, (sender, mut done)) = (Running, channel());
    // If the thread has gone, the job is dropped, which shows below.
    _ = worker.jobs.send(Box::new(move || {
        let _running = running;
        drop(sender.send(job()));
    }));
    loop {
        let done = &mut done;
        match py.detach(move || done.recv_timeout(PATIENCE)) {
            Ok(result) => {
                idle().push(worker);
                return result.map_err(raised);
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let panic = py.detach(|| worker.thread.join()).err();
    let text = panic.as_ref().and_then(|panic| {
        panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied())
    });
    Err(Error::new_err(format!("a fault in Subline or the driver: {}", text.unwrap_or("it gave no reason"))))
}

/// What lives on the device, for one job at a time.
pub struct Shared<T>(Arc<Mutex<T>>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(value)))
    }

    /// Only for jobs: it may block for as long as a frame takes.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        // To free it would be to wait for the parent's threads.
        if is_forked() {
            std::mem::forget(self.0.clone());
        }
    }
}
