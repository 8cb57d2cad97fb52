//! Counting work on the [meter](super::meter), and stopping at a limit or a fault.
//!
//! Nothing on the hot path tests for a stop. A routine that must stop the machine points the
//! newest choice point at the halt stub, and then fails like any other.
//!
//! Each `count_` function returns whether the machine may go on.

use super::{Halt, Store};
use crate::bytecode::stub;
use crate::limits::{CELLS_PER_NODE, MAX_MEMORY};
use crate::support::stack_in_use;

/// A loop with fewer rounds than this is too short to be worth counting.
const SHORT_LOOP: usize = 32;

impl Store<'_> {
    /// Records why the machine stops. Returns `false`, for the caller to fail with.
    #[cold]
    pub(crate) fn stop(&mut self, halt: Halt) -> bool {
        if self.meter.halt.is_none() {
            self.meter.halt = Some(halt);
            self.meter.return_address_at_halt = self.return_address();
        }
        self.meter.steps_until_poll = 0;
        self.set_alternative(stub::HALT);
        false
    }

    #[cold]
    pub(crate) fn out_of_memory(&mut self) {
        self.walk.abandon();
        self.stop(Halt::Memory);
    }

    /// Returns why the machine stopped, if it did.
    #[inline(always)]
    pub(crate) fn running(&self) -> Result<(), Halt> {
        self.meter.halt.map_or(Ok(()), Err)
    }

    #[inline(always)]
    pub(crate) fn count_step(&mut self) -> bool {
        !self.meter.step() || self.poll()
    }

    /// Counts work that the machine did not do itself, but that takes as long as this many steps.
    pub(crate) fn count_work(&mut self, steps: u64) -> bool {
        if !self.meter.take_visits_for(steps) {
            return self.stop(Halt::StepLimit);
        }
        !self.meter.take_steps(steps) || self.poll()
    }

    /// It counts only in a random derivation.
    #[inline(always)]
    pub(crate) fn count_visit(&mut self) -> bool {
        !self.meter.counts_visits || self.meter.take_visit() || self.stop(Halt::StepLimit)
    }

    /// Counts work that takes no step, but about as long as reading this many cells.
    #[inline]
    pub(crate) fn count_cells(&mut self, cells: usize) -> bool {
        !self.meter.read_cells(cells) || self.check_clock()
    }

    /// Counts one round of a quadratic loop over a permutation or a scope: round `n` reads about `n` cells.
    #[inline(always)]
    pub(crate) fn count_round(&mut self, rounds: &mut usize) -> bool {
        *rounds += 1;
        *rounds < SHORT_LOOP || self.count_cells(*rounds)
    }

    /// The poll of a long operation. It takes no steps from a check, since those steer its search.
    #[cold]
    pub(crate) fn check_clock(&mut self) -> bool {
        self.meter.count_poll();
        self.keep_room_outside(stack_in_use());
        if let Some(halt) = self.meter.halt {
            return self.stop(halt);
        }
        if let Some(halt) = self.meter.reason_to_stop() {
            self.walk.abandon();
            return self.stop(halt);
        }
        if stack_in_use() > MAX_MEMORY {
            self.walk.abandon();
            return self.stop(Halt::Memory);
        }
        if self.meter.depth.is_none() {
            // A poll at a call records the predicate. So a report of a limit can say which one this work was for.
            self.meter.poll_at_next_step();
        }
        self.meter.restart_cells();
        true
    }

    /// Looks at every limit. Returns whether the machine may go on.
    #[cold]
    pub(crate) fn poll(&mut self) -> bool {
        let is_out_of_memory = self.cells_in_use() > self.meter.memory_limit || stack_in_use() > MAX_MEMORY;
        if !is_out_of_memory {
            self.keep_room();
            self.keep_room_outside(stack_in_use());
        }
        if let Some(halt) = self.meter.start_interval(is_out_of_memory) {
            return self.stop(halt);
        }
        if self.wants_collection() {
            // Only a call or a return can collect, so each step polls until one comes.
            self.meter.poll_at_next_step();
            return self.count_cells(CELLS_PER_NODE);
        }
        self.meter.count_poll();
        true
    }

    pub(crate) fn cells_in_use(&self) -> usize {
        self.heap.top + self.trail.top + self.choices.top
    }
}

#[cfg(test)]
mod tests {

    use std::sync::Arc;
    use std::sync::atomic::AtomicU64;

    use super::*;
    use crate::store::fixture::store;

    #[test]
    fn the_step_limit_stops_the_machine_at_the_next_failure() {
        let mut store = store();
        store.meter.limit_steps(10);
        let steps = (0..100).take_while(|_| store.count_step()).count();
        // The step that polls is not counted.
        assert_eq!((steps, store.meter.steps_taken(10), store.running()), (11, 10, Err(Halt::StepLimit)));
        assert_eq!(store.backtrack(), stub::HALT);
    }

    #[test]
    fn long_walks_count_as_visits() {
        let mut store = store();
        store.meter.counts_visits = true;
        store.meter.limit_visits(4);
        store.meter.nodes_walked = 25;
        assert!(store.count_visit());
        assert_eq!(store.meter.visits_taken(), 3);
        assert!(store.count_visit() && !store.count_visit());
        assert_eq!(store.running(), Err(Halt::StepLimit));
    }

    #[test]
    fn a_short_cut_is_abandoned_after_its_polls() {
        let mut store = store();
        store.meter.polls_until_abandoned = Some(2);
        assert_eq!([store.poll(), store.poll(), store.poll()], [true, true, false]);
        assert_eq!(store.running(), Err(Halt::Abandoned));
    }

    #[test]
    fn work_beyond_the_last_that_is_wanted_is_cancelled() {
        let mut store = store();
        store.meter.cancel_beyond(Arc::new(AtomicU64::new(3)));
        store.meter.set_progress(3);
        assert!(store.poll());
        store.meter.set_progress(4);
        assert!(!store.poll());
        assert_eq!(store.running(), Err(Halt::Cancelled));
    }
}
