//! Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// What shells report for a program that Ctrl-C ended.
const ABORTED: i32 = 130;

/// A flag that Ctrl-C raises, as does a scheduler's request to end. A second Ctrl-C ends the process.
pub(super) fn flag() -> Arc<AtomicBool> {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        // Without a handler the signal ends the process, and the run resumes from its checkpoint.
        let _ = ctrlc::set_handler(|| {
            if FLAG.swap(true, Ordering::Relaxed) {
                std::process::exit(ABORTED);
            }
        });
        Arc::default()
    });
    FLAG.store(false, Ordering::Relaxed);
    Arc::clone(&FLAG)
}
