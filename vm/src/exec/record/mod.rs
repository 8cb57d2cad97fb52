//! What the machine records about a run. None of it changes what the run does, unless a note is blocked.

mod hot_spots;
mod profile;
mod trace;

pub use self::profile::Usage;
pub use self::trace::{Event, Recording, Trace};

#[derive(Default)]
pub(crate) struct Records {
    pub hot_spots: hot_spots::HotSpots,
    profiler: Option<Box<profile::Profiler>>,
    trace: Option<Box<Trace>>,
    /// By number: the notes that fail. And how often one has.
    blocked: Vec<bool>,
    pub times_blocked: u64,
}

impl Records {
    /// The profile and the hot spots go on from one search to the next.
    pub(super) fn reset(&mut self) {
        self.trace = None;
        self.blocked.clear();
        self.hot_spots.forget_place();
    }

    pub(super) fn forget_hot_spots(&mut self) {
        self.hot_spots = hot_spots::HotSpots::default();
    }
}
