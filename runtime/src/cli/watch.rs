//! `--watch`: runs again whenever a file of the program changes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::arguments::CheckArguments;
use super::commands::check_command;
use super::error::print_if_error;
use crate::engine::INTERRUPTED;
use crate::report::{Status, print_message};

/// The files are polled. That is as quick as a notice from the system, and also follows an editor that saves by
/// renaming.
const LOOK_EVERY: Duration = Duration::from_millis(150);

/// Ends at Ctrl-C, with the status of the last run.
pub(crate) fn watch_and_check(arguments: &CheckArguments) -> Status {
    loop {
        let loader = arguments.input.loader();
        let is_done = AtomicBool::new(false);
        let (status, has_changed) = std::thread::scope(|scope| {
            let watcher = scope.spawn(|| {
                while !(is_done.load(Ordering::Relaxed) && INTERRUPTED.load(Ordering::Relaxed)) {
                    std::thread::sleep(LOOK_EVERY);
                    // A run that is under way is about the old text, so it is stopped.
                    if loader.has_changed() && !INTERRUPTED.swap(true, Ordering::Relaxed) {
                        return true;
                    }
                }
                false
            });
            let status = print_if_error(check_command(arguments, &loader));
            if !INTERRUPTED.load(Ordering::Relaxed) {
                print_message("\nwatching for changes; Ctrl-C stops");
            }
            is_done.store(true, Ordering::Relaxed);
            (status, watcher.join().unwrap_or(false))
        });
        if !has_changed {
            return status;
        }
        // An editor may still be writing.
        std::thread::sleep(LOOK_EVERY / 3);
        INTERRUPTED.store(false, Ordering::Relaxed);
        print_message("\na file has changed\n");
    }
}
