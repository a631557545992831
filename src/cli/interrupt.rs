//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// What shells report for a program that Ctrl-C ended.
const ABORTED: i32 = 130;

/// Wrappers such as `timeout` pass one signal on twice, which is no sign of impatience.
const ECHO: Duration = Duration::from_secs(1);

/// A flag that Ctrl-C raises, as does a scheduler's request to end. A second Ctrl-C ends the process.
pub(super) fn flag() -> Arc<AtomicBool> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let flag = Arc::default();
        let mut raised = Instant::now();
        // Without a handler the signal ends the process, and the run resumes from its checkpoint.
        let _ = ctrlc::set_handler(move || {
            if !FLAG.swap(true, Ordering::Relaxed) {
                raised = Instant::now();
            } else if raised.elapsed() > ECHO {
                std::process::exit(ABORTED);
            }
        });
        // The `ctrlc` crate would take SIGHUP along with this, and so undo `nohup`.
        let _ = signal_hook::flag::register(signal_hook::consts::SIGTERM, Arc::clone(&flag));
        flag
    });
    FLAG.store(false, Ordering::Relaxed);
    Arc::clone(&FLAG)
}
