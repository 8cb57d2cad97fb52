//! Runs tasks side by side, and hands their results on in order.
//!
//! A thread that finds no task left becomes *spare*, and a task that is still running can borrow it. So three checks
//! on eight cores start with five spare threads, and the last check to finish may have all eight.
//!
//! A thread that the system will not start leaves its work to the others.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::Builder;
use std::time::Duration;

use gainsay_vm::allowance;

/// As many as were asked for, or one for each core, but no more than a limit on memory has room for.
pub(crate) fn thread_count(jobs: Option<NonZeroUsize>) -> usize {
    jobs.map_or(*CORES, NonZeroUsize::get).min(allowance::max_threads())
}

static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));

/// The threads of this process that are at work.
static WORKING: AtomicIsize = AtomicIsize::new(1);

/// A change to `WORKING`, until it is dropped.
struct Working(isize);

impl Working {
    fn add(threads: isize) -> Self {
        WORKING.fetch_add(threads, Ordering::Relaxed);
        Self(threads)
    }
}

impl Drop for Working {
    fn drop(&mut self) {
        WORKING.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Whether this process may use more cores than its threads are using.
pub(super) fn has_free_core() -> bool {
    WORKING.load(Ordering::Relaxed) < *CORES as isize
}

/// Runs `chore` on another thread every so often, for as long as `work` takes. With no thread to be had, it is left out.
pub(crate) fn meanwhile<T>(every: Duration, chore: impl Fn() + Send, work: impl FnOnce() -> T) -> T {
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        _ = Builder::new().spawn_scoped(scope, move || {
            while ended.recv_timeout(every) == Err(RecvTimeoutError::Timeout) {
                chore();
            }
        });
        let _running = running;
        work()
    })
}

/// Runs `work` on `own` in this thread, and on each of `helpers` that `can_help` in a new one. Any one of them must be
/// able to do it all.
pub(super) fn together<S: Send, R: Send>(
    own: &mut S,
    helpers: &mut [S],
    can_help: impl Fn(&mut S) -> bool + Sync,
    work: impl Fn(&mut S) -> R + Sync,
) -> Vec<R> {
    let _working = Working::add(helpers.len() as isize);
    let help = |helper: &mut S| allowance::noting_refusals(|| can_help(helper).then(|| work(helper)));
    std::thread::scope(|scope| {
        let started = helpers.iter_mut().map_while(|helper| Builder::new().spawn_scoped(scope, || help(helper)).ok());
        let helpers: Vec<_> = started.collect();
        let own = work(own);
        let mut results = Vec::with_capacity(helpers.len() + 1);
        for helper in helpers {
            let (result, was_refused) = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if was_refused {
                allowance::note_refusal();
            }
            results.extend(result);
        }
        results.push(own);
        results
    })
}

/// The results of `work`, in the order of `tasks`.
pub(crate) fn map<T: Sync, R: Send>(tasks: &[T], threads: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results = Vec::with_capacity(tasks.len());
    in_order(tasks, threads, || (), |(), task, _| work(task), |_, result| results.push(result));
    results
}

/// The threads that may run but have no task. A task can borrow them to help it.
#[derive(Default)]
pub(crate) struct SpareThreads(AtomicUsize);

/// Gives the threads back when it is dropped.
pub(crate) struct BorrowedThreads<'s> {
    from: &'s SpareThreads,
    pub count: usize,
}

impl SpareThreads {
    pub fn borrow(&self) -> BorrowedThreads<'_> {
        BorrowedThreads { from: self, count: self.0.swap(0, Ordering::Relaxed) }
    }
}

impl Drop for BorrowedThreads<'_> {
    fn drop(&mut self) {
        self.from.0.fetch_add(self.count, Ordering::Relaxed);
    }
}

/// Runs `work` for each task, and hands each result to `finish` on this thread, in the order of `tasks`. Each thread
/// gets a state of its own from `start`, which it keeps from task to task.
pub(crate) fn in_order<T: Sync, S, R: Send>(
    tasks: &[T],
    threads: usize,
    start: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T, &SpareThreads) -> R + Sync,
    mut finish: impl FnMut(&T, R),
) {
    let spare = &SpareThreads(AtomicUsize::new(threads.saturating_sub(tasks.len())));
    let threads = threads.min(tasks.len());
    if threads > 1 && on_new_threads(tasks, threads, spare, &start, &work, &mut finish) {
        return;
    }
    let mut state = start();
    for task in tasks {
        finish(task, work(&mut state, task, spare));
    }
}

/// The same on up to `threads` new ones. Returns `false`, with nothing done, if none could be started.
fn on_new_threads<T: Sync, S, R: Send>(
    tasks: &[T],
    threads: usize,
    spare: &SpareThreads,
    start: &(impl Fn() -> S + Sync),
    work: &(impl Fn(&mut S, &T, &SpareThreads) -> R + Sync),
    finish: &mut impl FnMut(&T, R),
) -> bool {
    let (sender, receiver) = mpsc::channel();
    let taken = &AtomicUsize::new(0);
    // This thread only waits.
    let _waiting = Working::add(-1);
    std::thread::scope(|scope| {
        for sender in vec![sender; threads] {
            _ = Builder::new().spawn_scoped(scope, move || {
                let _working = Working::add(1);
                let mut state = start();
                loop {
                    let index = taken.fetch_add(1, Ordering::Relaxed);
                    let Some(task) = tasks.get(index) else { break };
                    if sender.send((index, work(&mut state, task, spare))).is_err() {
                        break;
                    }
                }
                spare.0.fetch_add(1, Ordering::Relaxed);
            });
        }
        // Results that have come before their turn.
        let mut early = BTreeMap::new();
        let mut next = 0;
        for (index, result) in receiver {
            early.insert(index, result);
            while let Some(result) = early.remove(&next) {
                finish(&tasks[next], result);
                next += 1;
            }
        }
    });
    taken.load(Ordering::Relaxed) > 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_though_the_first_task_ends_last() {
        let both = std::sync::Barrier::new(2);
        // The thread that has task 0 waits until the other has done task 1, and reached task 2.
        let work = |&task: &usize| {
            if task != 1 {
                both.wait();
            }
            task * 10
        };
        assert_eq!(map(&[0, 1, 2], 2, work), [0, 10, 20]);
    }

    #[test]
    fn a_helper_that_cannot_help_is_left_out_and_the_refusal_of_another_is_handed_on() {
        let work = |&mut number: &mut u32| {
            if number == 3 {
                allowance::note_refusal();
            }
            number
        };
        let run = |helpers: &mut [u32]| allowance::noting_refusals(|| together(&mut 0, helpers, |it| *it != 2, work));
        assert_eq!([run(&mut [1, 2]), run(&mut [2, 3])], [(vec![1, 0], false), (vec![3, 0], true)]);
    }

    #[test]
    fn spare_threads_are_lent_to_one_borrower_at_a_time() {
        let borrow_thrice = |(): &mut (), (): &(), spare: &SpareThreads| {
            let first = spare.borrow();
            let counts = [first.count, spare.borrow().count];
            drop(first);
            (counts, spare.borrow().count)
        };
        let mut results = Vec::new();
        in_order(&[()], 4, || (), borrow_thrice, |(), result| results.push(result));
        assert_eq!(results, [([3, 0], 3)]);
    }
}
