//! Stopping: for time, memory, an interrupt or a fault.
//!
//! Nothing on the hot path tests for a stop. A routine that must stop the machine points the
//! newest choice point at the halt stub and fails like any other.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::share::Share;
use super::{Halt, Machine, Settings};
use crate::instr::stub;
use crate::limits::{LAP, MAX_MEMORY, NODE_TOIL};
use crate::module::PredicateId;
use crate::support::stack_in_use;

/// Reading the clock takes as long as several calls, so only one poll in this many does.
const POLLS_PER_CLOCK: u64 = 8;
/// The units of `toil` between two looks at the clock. One is about a cell read.
pub(super) const TOIL: usize = NODE_TOIL * LAP;
const SHORT_LOOP: usize = 32;

impl Settings {
    pub(crate) fn reason_to_stop(&self) -> Option<Halt> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Some(Halt::Interrupt);
        }
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline).then_some(Halt::Time)
    }
}

impl Machine<'_> {
    /// Records why the machine stops. Returns `false`, for the caller to fail with.
    #[cold]
    pub(crate) fn stop(&mut self, halt: Halt) -> bool {
        if self.halt.is_none() {
            (self.halt, self.whereabouts.resume) = (Some(halt), self.return_address());
        }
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

    /// Counts work that is no step, but takes time in proportion to `amount`. Returns whether the machine may go on.
    #[inline]
    pub(crate) fn toil(&mut self, amount: usize) -> bool {
        self.toil = self.toil.saturating_sub(amount);
        self.toil > 0 || self.look_up()
    }

    /// Counts one round of a loop over a permutation or a scope, whose rounds each go over it again.
    #[inline(always)]
    pub(crate) fn toil_round(&mut self, rounds: &mut usize) -> bool {
        *rounds += 1;
        *rounds < SHORT_LOOP || self.toil(*rounds)
    }

    /// The poll of a long operation. It leaves a check's count of steps alone, which searches are steered by.
    #[cold]
    pub(crate) fn look_up(&mut self) -> bool {
        self.whereabouts.note_poll();
        let too_deep = || (stack_in_use() > MAX_MEMORY).then_some(Halt::Memory);
        if let Some(halt) = self.halt {
            return self.stop(halt);
        }
        if let Some(halt) = self.settings.reason_to_stop().or_else(too_deep) {
            self.walk.abandon();
            return self.stop(halt);
        }
        if self.depth.is_none() {
            // The next call shows whose work this is.
            self.hasten_poll();
        }
        self.toil = TOIL;
        true
    }

    fn hasten_poll(&mut self) {
        self.allowance += std::mem::take(&mut self.fuel).max(0);
    }

    /// A poll on entry to a predicate, which doubles as a sample of where time goes.
    #[cold]
    pub(crate) fn poll_at(&mut self, predicate: PredicateId) -> bool {
        #[cfg(feature = "jit")]
        self.sample(predicate);
        self.note_entry(predicate);
        self.collect_if_due(self.module.predicates[predicate.index()].arity.into());
        self.poll()
    }

    #[cold]
    pub(crate) fn poll_at_return(&mut self) -> bool {
        let address = self.return_address();
        let later = self.module.predicates.partition_point(|predicate| predicate.code.start <= address);
        if let Some(caller) = later.checked_sub(1) {
            self.whereabouts.note_call(PredicateId(caller as u32));
        }
        self.collect_if_due(0);
        self.poll()
    }

    #[cold]
    fn poll(&mut self) -> bool {
        self.fuel = self.poll_interval.min(self.allowance);
        self.allowance -= self.fuel;
        if let Some(halt) = self.halt.or_else(|| self.limit_reached()) {
            return self.stop(halt);
        }
        self.patience = self.patience.map(|polls| polls - 1);
        if self.wants_collection() {
            // Only a call or a return can collect, so each step polls until one comes.
            self.hasten_poll();
            return self.toil(NODE_TOIL);
        }
        self.whereabouts.note_poll();
        true
    }

    fn limit_reached(&self) -> Option<Halt> {
        if self.fuel == 0 {
            Some(Halt::Allowance)
        } else if self.share.as_ref().is_some_and(Share::is_overtaken) {
            Some(Halt::Overtaken)
        } else if self.cells_in_use() > self.memory_limit || stack_in_use() > MAX_MEMORY {
            Some(Halt::Memory)
        } else if self.settings.interrupt.load(Ordering::Relaxed) {
            Some(Halt::Interrupt)
        } else {
            let reads_clock = self.whereabouts.polls.is_multiple_of(POLLS_PER_CLOCK);
            let late = reads_clock.then(|| self.settings.reason_to_stop()).flatten();
            late.or((self.patience == Some(0)).then_some(Halt::Impatience))
        }
    }

    pub(crate) fn cells_in_use(&self) -> usize {
        self.heap.top + self.trail.top + self.choices.top
    }

    /// Leaves time that was spent waiting out of the limit.
    pub fn postpone_deadline(&mut self, by: Duration) {
        self.settings.deadline = self.settings.deadline.and_then(|deadline| deadline.checked_add(by));
    }

    /// # Errors
    /// Returns why the machine stopped, if it did. It then needs a `reset`.
    #[inline(always)]
    pub fn running(&self) -> Result<(), Halt> {
        self.halt.map_or(Ok(()), Err)
    }
}
