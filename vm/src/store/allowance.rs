//! How the threads of a process share a limit on its memory, such as `ulimit -v` sets.
//!
//! | what | its share of the limit |
//! |---|---|
//! | the areas of all machines together | they grow until they have a half |
//! | the tables of one machine, or the native stack of one thread | a quarter |
//! | the arenas of glibc's allocator | an eighth |
//!
//! These shares make a runaway search stop while there is still memory to report it, and to run the other checks. With
//! no limit there are no shares, so that no result depends on what another thread does.

use std::cell::Cell;
use std::fmt;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::system;

/// The tightest limit in bytes, with the flag of `ulimit` that sets it.
static LIMIT: LazyLock<Option<(usize, char)>> = LazyLock::new(system::limit);

pub fn is_limited() -> bool {
    LIMIT.is_some()
}

fn share(parts: usize) -> usize {
    LIMIT.map_or(usize::MAX, |(bytes, _)| bytes / parts)
}

/// Says that the system has refused memory, and under which limit. Showing it allocates nothing.
pub struct Shortage;

impl fmt::Display for Shortage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *LIMIT {
            Some((bytes, flag)) => write!(formatter, "out of memory under `ulimit -{flag} {}`", bytes >> 10),
            None => write!(formatter, "out of memory"),
        }
    }
}

// Threads.

/// What a thread needs, with its few machines, to be of any use.
const THREAD_BYTES: usize = 256 << 20;

/// How many threads the limit has room for.
pub fn max_threads() -> usize {
    share(THREAD_BYTES).max(1)
}

/// Keeps the arenas of the system's allocator to their share. It changes the whole process, so it is for `main`.
pub fn limit_arenas() {
    if is_limited() {
        system::limit_arenas(share(8));
    }
}

// Areas.

/// The bytes of all areas.
static COMMITTED: AtomicUsize = AtomicUsize::new(0);

/// Counts more bytes of areas, unless that would pass their share. A new machine may pass it, so that one runaway
/// check does not keep the small ones from starting.
pub(super) fn take(bytes: usize, is_new: bool) -> bool {
    let add = |before: usize| before.checked_add(bytes).filter(|&after| is_new || after <= share(2));
    COMMITTED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add).is_ok()
}

pub(super) fn give_back(bytes: usize) {
    COMMITTED.fetch_sub(bytes, Ordering::Relaxed);
}

/// Whether there is room for a machine that would only save time.
pub fn has_room_for_helper() -> bool {
    COMMITTED.load(Ordering::Relaxed) < share(4)
}

/// The most bytes that an area may commit ahead for compiled code. A machine has four times that, and a thread about
/// four machines, so a thread starts with at most half of `THREAD_BYTES`.
pub(super) fn max_slack() -> usize {
    if is_limited() { share(512).min(THREAD_BYTES / 32) } else { usize::MAX }
}

/// Whether a machine's tables, or a thread's native stack, may have this size.
pub(super) fn allows_outside_areas(bytes: usize) -> bool {
    bytes <= share(4)
}

// Refusals. Many callers take a search that has stopped for one that has found nothing, so those who give a result
// look here.

thread_local! {
    static REFUSALS: Cell<u64> = const { Cell::new(0) };
}

static HAS_REFUSED: AtomicBool = AtomicBool::new(false);

/// Notes that some work of this thread was cut short for lack of memory.
pub fn note_refusal() {
    REFUSALS.set(REFUSALS.get() + 1);
    HAS_REFUSED.store(true, Ordering::Relaxed);
}

/// Returns the result of `work`, and whether a part of it was cut short for lack of memory.
pub fn noting_refusals<T>(work: impl FnOnce() -> T) -> (T, bool) {
    let before = REFUSALS.get();
    (work(), REFUSALS.get() != before)
}

/// Whether any thread has noted a refusal.
pub fn has_refused() -> bool {
    HAS_REFUSED.load(Ordering::Relaxed)
}

/// The message of the panic of a machine that has no memory left to stop in.
pub(super) const NO_ROOM_TO_STOP: &str = "a machine has no memory left to stop in";

/// Whether a panic with this message is for lack of memory. `stacker` and the standard library panic with `ENOMEM` if
/// they cannot map a stack.
pub fn is_lack_of_memory(message: &str) -> bool {
    message == NO_ROOM_TO_STOP || (cfg!(unix) && message.contains("(os error 12)"))
}
