//! Traces, profiles, and where the time has gone.

use super::Solver;
use crate::bytecode::{ConstructorId, PredicateId};
use crate::exec::{Event, Recording, Trace, Usage};
use crate::search::Refutation;
use crate::store::cell;

impl Solver<'_> {
    /// Records the `Note` instructions that run until the next `reset`.
    pub fn record(&mut self, recording: Recording) {
        self.machine.record(recording);
    }

    /// Makes a `Note` instruction fail, or run again. One at the start of a clause switches that clause off. A `reset`
    /// unblocks them all.
    pub fn block_note(&mut self, note: u32, is_blocked: bool) {
        self.machine.block_note(note, is_blocked);
    }

    /// How often a note has failed since the last call of this. To match the head before one takes time, but no step.
    pub fn take_times_blocked(&mut self) -> u64 {
        std::mem::take(&mut self.machine.records.times_blocked)
    }

    pub fn trace(&self) -> Option<&Trace> {
        self.machine.trace()
    }

    /// Ends the recording, and gives its events.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.machine.take_events()
    }

    /// Why each goal that tables have refuted has no answer, while a whole tree was being recorded. One that a `not` or a
    /// condition asked about is left out.
    pub fn take_refutations(&mut self) -> Vec<Refutation> {
        self.aids.tabler.take_refutations()
    }

    /// The number of the last event on the current branch.
    pub fn last_event(&self) -> usize {
        self.machine.store.state(cell::EVENT)
    }

    /// Keeps a profile from now on. Call it before anything has run, since native code must count too.
    pub fn keep_profile(&mut self) {
        self.machine.keep_profile();
    }

    /// Credits a case, in the profile, to the predicates called since the last one.
    #[inline]
    pub fn note_case(&mut self) {
        self.machine.records.note_case();
    }

    /// By predicate, since the last time that it was taken. It is empty if none is kept.
    pub fn take_profile(&mut self) -> Vec<Usage> {
        self.machine.take_profile()
    }

    /// The polls since `prepare`: a rough measure of how long it has run.
    pub fn polls(&self) -> u64 {
        self.machine.store.meter.polls()
    }

    /// The predicates that are likeliest to be responsible for a limit, in order.
    pub fn recent_predicates(&self) -> Vec<PredicateId> {
        self.machine.records.hot_spots.recent_predicates(&self.machine.store)
    }

    /// The constants that the first argument of `predicate` has started with lately, the commonest first.
    pub fn recent_subjects(&self, predicate: PredicateId) -> Vec<ConstructorId> {
        self.machine.records.hot_spots.recent_subjects(&self.machine.store, predicate)
    }
}
