//! Runs tasks side by side, and hands their results on in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

/// The threads that may run but have no task. A task can borrow them to help it.
pub(crate) struct SpareThreads(AtomicUsize);

/// Gives the threads back when it is dropped.
pub(crate) struct Loan<'s> {
    from: &'s SpareThreads,
    pub count: usize,
}

impl SpareThreads {
    pub fn borrow(&self) -> Loan<'_> {
        Loan { from: self, count: self.0.swap(0, Ordering::Relaxed) }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        self.from.0.fetch_add(self.count, Ordering::Relaxed);
    }
}

/// Each thread gets a state of its own from `start`, which it keeps from task to task.
pub(crate) fn in_order<T: Sync, S, R: Send>(
    tasks: &[T],
    threads: usize,
    start: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T, &SpareThreads) -> R + Sync,
    mut finish: impl FnMut(&T, R),
) {
    let spare = &SpareThreads(AtomicUsize::new(threads.saturating_sub(tasks.len())));
    let threads = threads.min(tasks.len());
    if threads <= 1 {
        let mut state = start();
        return tasks.iter().for_each(|task| finish(task, work(&mut state, task, spare)));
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
                    if tasks.get(index).is_none_or(|task| sender.send((index, work(&mut state, task, spare))).is_err())
                    {
                        break;
                    }
                }
                spare.0.fetch_add(1, Ordering::Relaxed);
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
