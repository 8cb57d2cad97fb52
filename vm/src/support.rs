//! Small tools that all three crates share.

use std::cell::Cell;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The project's hash map. Its keys are never chosen by an adversary.
pub type Map<K, V> = fxhash::FxHashMap<K, V>;
pub type Set<T> = fxhash::FxHashSet<T>;

/// A list that is nearly always short, and then needs no allocation.
pub type Few<T> = smallvec::SmallVec<[T; 8]>;

/// `roots`, and then all that `successors` lead to from them, the nearest first.
pub(crate) fn reachable<T: Copy + Eq + Hash, I: IntoIterator<Item = T>>(
    roots: &[T],
    successors: impl Fn(T) -> I,
) -> Vec<T> {
    let mut found = roots.to_vec();
    let mut seen: Set<T> = found.iter().copied().collect();
    let mut next = 0;
    while let Some(&node) = found.get(next) {
        found.extend(successors(node).into_iter().filter(|&it| seen.insert(it)));
        next += 1;
    }
    found
}

/// A panic on another thread ends the process anyway.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The stack that one level of a recursion may need, and the size of each new stack.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 8 << 20;

thread_local! {
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
}

/// Runs one level of a recursion whose depth the user controls, on a new stack if need be.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) { level() } else { on_new_stack(level) }
}

/// Runs `level` on a stack that is mapped whole.
#[cold]
#[inline(never)]
pub fn on_new_stack<R>(level: impl FnOnce() -> R) -> R {
    let outer = SEGMENTS.replace(SEGMENTS.get() + 1);
    let result = stacker::grow(SEGMENT, level);
    SEGMENTS.set(outer);
    result
}

/// The bytes of stack that `deep` has added for this thread.
pub(crate) fn stack_in_use() -> usize {
    SEGMENTS.get() * SEGMENT
}
