//! Stopping: for time, memory, an interrupt or a fault.
//!
//! Nothing on the hot path tests for a stop. A routine that must stop the machine points the
//! newest choice point at the halt stub and fails like any other.

use std::sync::atomic::Ordering;
use std::time::Instant;

use super::share::Share;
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

    /// Lets the machine take about this many more steps: calls, returns and generated values.
    pub fn allow(&mut self, steps: u64) {
        (self.fuel, self.allowance) = (0, i64::try_from(steps).unwrap_or(i64::MAX));
    }

    /// What is left of the steps allowed.
    pub fn allowance(&self) -> u64 {
        (self.allowance + self.fuel.max(0)) as u64
    }

    /// The steps since `allow(allowed)`, or since the `reset` if that is `u64::MAX`.
    pub fn steps_of(&self, allowed: u64) -> u64 {
        allowed.min(i64::MAX as u64) - self.allowance()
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
        self.fuel = self.poll_interval.min(self.allowance);
        self.allowance -= self.fuel;
        if let Some(halt) = self.halt {
            self.stop(halt)
        } else if self.fuel == 0 {
            self.stop(Halt::Allowance)
        } else if self.share.as_ref().is_some_and(Share::is_overtaken) {
            self.stop(Halt::Overtaken)
        } else if self.heap.top + self.trail.top + self.choices.top > self.memory_limit {
            self.stop(Halt::Memory)
        } else if self.settings.interrupt.load(Ordering::Relaxed) {
            self.stop(Halt::Interrupt)
        } else if self.settings.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stop(Halt::Time)
        } else if self.patience == Some(0) {
            self.stop(Halt::Impatience)
        } else {
            self.patience = self.patience.map(|polls| polls - 1);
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
