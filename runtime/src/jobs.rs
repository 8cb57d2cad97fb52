//! Runs tasks side by side, and hands their results on in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

/// Each thread gets a state of its own from `start`, which it keeps from task to task.
pub(crate) fn in_order<T: Sync, S, R: Send>(
    tasks: &[T],
    threads: usize,
    start: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T) -> R + Sync,
    mut finish: impl FnMut(&T, R),
) {
    let threads = threads.min(tasks.len());
    if threads <= 1 {
        let mut state = start();
        return tasks.iter().for_each(|task| finish(task, work(&mut state, task)));
    }
    let (sender, receiver) = mpsc::channel();
    let taken = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for sender in vec![sender; threads] {
            let (taken, start, work) = (&taken, &start, &work);
            scope.spawn(move || {
                let mut state = start();
                loop {
                    let index = taken.fetch_add(1, Ordering::Relaxed);
                    if tasks.get(index).is_none_or(|task| sender.send((index, work(&mut state, task))).is_err()) {
                        break;
                    }
                }
            });
        }
        let (mut early, mut next) = (BTreeMap::new(), 0);
        for (index, result) in receiver {
            early.insert(index, result);
            while let Some(result) = early.remove(&next) {
                finish(&tasks[next], result);
                next += 1;
            }
        }
    });
}
