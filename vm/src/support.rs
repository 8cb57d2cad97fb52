//! Small tools that the compiler shares with the machine.

/// The project's hash map. Its keys are never chosen by an adversary.
pub type Map<K, V> = fxhash::FxHashMap<K, V>;
pub type Set<T> = fxhash::FxHashSet<T>;

/// Runs one level of a recursion whose depth the user controls, on a new stack if need be.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
