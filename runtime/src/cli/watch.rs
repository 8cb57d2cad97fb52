//! `--watch`: runs again whenever a file that the last run read changes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::error::{CommandError, CommandResult, print_if_error};
use crate::engine::INTERRUPTED;
use crate::program::Watchlist;
use crate::report::{Status, print_message};

/// The files are polled. That is as quick as a notice from the system, and also follows an editor that saves by
/// renaming.
const LOOK_EVERY: Duration = Duration::from_millis(150);

/// Ends at Ctrl-C, with the status of the last run.
pub(crate) fn watch(command: impl Fn(&Watchlist) -> CommandResult) -> Status {
    let folder = std::env::current_dir();
    loop {
        // A campaign moves to the folder of its manifest, and its arguments are relative to where it started.
        _ = folder.as_ref().map(std::env::set_current_dir);
        let watchlist = Watchlist::empty();
        let is_done = AtomicBool::new(false);
        let (status, has_changed) = std::thread::scope(|scope| {
            let watcher = std::thread::Builder::new().spawn_scoped(scope, || {
                while !(is_done.load(Ordering::Relaxed) && INTERRUPTED.load(Ordering::Relaxed)) {
                    std::thread::sleep(LOOK_EVERY);
                    // A run that is under way is about the old text, so it is stopped.
                    if watchlist.has_changed() && !INTERRUPTED.swap(true, Ordering::Relaxed) {
                        return true;
                    }
                }
                false
            });
            let watcher = match watcher {
                Ok(watcher) => watcher,
                Err(cause) => return (print_if_error(Err(CommandError::NoThread(cause))), false),
            };
            let status = print_if_error(command(&watchlist));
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
