//! Stopping: for time, memory, an interrupt or a fault.
//!
//! Nothing on the hot path tests for a stop. A routine that must stop the machine points the
//! newest choice point at the halt stub and fails like any other.

use std::sync::atomic::Ordering;
use std::time::Instant;

use super::{Halt, Machine};
use crate::instr::stub;
use crate::module::PredicateId;

impl Machine<'_> {
    /// Records why the machine stops. Returns `false`, for the caller to fail with.
    #[cold]
    pub(crate) fn stop(&mut self, halt: Halt) -> bool {
        self.halt.get_or_insert(halt);
        self.fuel = 0;
        self.set_alternative(stub::HALT);
        false
    }

    #[cold]
    pub(crate) fn out_of_memory(&mut self) {
        self.heap.assert_room();
        self.trail.assert_room();
        self.walk.abandon();
        self.stop(Halt::Memory);
    }

    /// Counts one step. Returns whether the machine may go on.
    #[inline(always)]
    pub(crate) fn tick(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel >= 0 || self.poll()
    }

    /// A poll on entry to a predicate, which doubles as the JIT's sample of where time goes.
    #[cold]
    #[cfg_attr(not(feature = "jit"), expect(unused_variables))]
    pub(crate) fn poll_at(&mut self, predicate: PredicateId) -> bool {
        #[cfg(feature = "jit")]
        self.sample(predicate);
        self.poll()
    }

    #[cold]
    fn poll(&mut self) -> bool {
        self.fuel = self.poll_interval;
        if let Some(halt) = self.halt {
            self.stop(halt)
        } else if self.heap.top + self.trail.top + self.choices.top > self.memory_limit {
            self.stop(Halt::Memory)
        } else if self.settings.interrupt.load(Ordering::Relaxed) {
            self.stop(Halt::Interrupt)
        } else if self.settings.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stop(Halt::Time)
        } else {
            true
        }
    }

    /// # Errors
    /// Returns why the machine stopped, if it did. It then needs a `reset`.
    #[inline(always)]
    pub(crate) fn running(&self) -> Result<(), Halt> {
        self.halt.map_or(Ok(()), Err)
    }
}
