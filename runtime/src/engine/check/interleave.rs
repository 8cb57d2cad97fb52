//! How the back end `auto` takes turns between the exhaustive and the random search.
//!
//! Before each depth, the random search catches up with a share of the steps that the depths so far and the next are
//! estimated to take. Nothing here reads the clock, so which of the two finds a counterexample is the same in every
//! run.
//!
//! | the estimate for the bound | the random search's share |
//! |---|---|
//! | a second or two | nothing |
//! | more | as much as the exhaustive search, but at most a 32nd of the estimate for the bound |
//! | days | six times as much |

use gainsay_vm::{Halt, Terms};

use super::finding::Finding;
use super::state::Deepening;
use super::turns::Interleaving;
use crate::engine::exhaustive::DepthResult;
use crate::engine::interruption::Interruption;
use crate::engine::random::RandomCounterexample;

/// A *visit* is the random search's unit of work. It takes about as long as this many steps of the exhaustive one.
pub(super) const STEPS_PER_VISIT: f64 = 8.0;
/// A bound that takes fewer steps than this is left to the exhaustive search: a second or two.
const QUICK_BOUND_STEPS: f64 = 3e8;
/// Beyond that, the random search adds at most this part to the time for the bound.
const MAX_SHARE_OF_BOUND: f64 = 1.0 / 32.0;
/// For a bound that would take days, the random search gets this many times the exhaustive one's work. That costs
/// a depth or two.
const UNREACHABLE_BOUND_STEPS: f64 = 1e13;
const UNREACHABLE_BOUND_RATIO: f64 = 6.0;
/// Depths that take fewer steps than this come before any turn.
const STEPS_BEFORE_FIRST_TURN: f64 = 30_000.0;
/// Once the random search has a counterexample, the depths below it are searched if they take no more than this.
const MAX_STEPS_FOR_MINIMALITY: f64 = 5e6;
/// A depth is broken off for another turn at this many times its estimate, but not before so many steps.
const OVERRUN_FACTOR: f64 = 30.0;
const MIN_OVERRUN_STEPS: f64 = 3e7;
/// The same where the bound is unreachable.
const EARLY_OVERRUN_FACTOR: f64 = 4.0;
const MIN_EARLY_OVERRUN_STEPS: f64 = 1e6;

impl Interleaving<'_, '_> {
    /// Whether a turn might be due, and so an estimate is worth its cost. The margin is wide, and doubles with each
    /// depth to go, so that the variation in the search's own counts never loses a turn.
    fn may_be_due(&self, depth: u32, bound: u32) -> bool {
        let margin = 2_f64.powi((bound - depth).min(100) as i32 + 1);
        self.counted_total + self.counted.at(depth) >= STEPS_BEFORE_FIRST_TURN / 8.0
            && self.counted.at(bound) * margin * self.shards >= QUICK_BOUND_STEPS
    }
}

impl Deepening<'_, '_> {
    /// Gives the random search its turn before `depth`.
    pub(super) fn take_random_turn(&mut self, finding: &mut Finding, depth: u32) -> Result<(), Interruption> {
        let bound = finding.bound.unwrap_or(u32::MAX);
        let Some(interleaving) = &mut self.interleaving else { return Ok(()) };
        if interleaving.waiting.is_none() && !interleaving.may_be_due(depth, bound) {
            return Ok(());
        }
        let Interleaving { random, estimator, waiting, shards, .. } = interleaving;
        estimator.catch_up(self.worker)?;
        let bound_steps = estimator.measured.at(bound);
        if waiting.is_none() && estimator.total >= STEPS_BEFORE_FIRST_TURN && bound_steps >= QUICK_BOUND_STEPS {
            let steps = if bound_steps < UNREACHABLE_BOUND_STEPS {
                estimator.total.min(bound_steps * MAX_SHARE_OF_BOUND)
            } else {
                estimator.total * UNREACHABLE_BOUND_RATIO
            };
            let visits = (steps / *shards / STEPS_PER_VISIT) as u64;
            let clear_depth = finding.part.as_ref().map_or(depth - 1, |part| part.whole_depth);
            *waiting = random.run_to(visits, clear_depth, self.worker, self.spare, &self.strategy)?;
        }
        // It stops waiting when no depth below it is left, or when those would take too long.
        let is_due = |found: &mut RandomCounterexample| {
            found.depth <= depth || estimator.measured.at(found.depth - 1) > MAX_STEPS_FOR_MINIMALITY
        };
        match waiting.take_if(is_due) {
            Some(found) => Err(finding.record_random(found, random.tally)),
            None => Ok(()),
        }
    }

    /// Searches a depth, with more turns for the random search if it takes far longer than it should.
    pub(super) fn exhaust_in_turns(
        &mut self,
        finding: &mut Finding,
        depth: u32,
        order: &Terms,
    ) -> Result<DepthResult, Interruption> {
        let Some(Interleaving { counted, estimator, .. }) = &self.interleaving else {
            return Ok(self.exhaust(depth, order.clone(), None));
        };
        let (mut step_limit, random_ratio) = if counted.at(finding.bound.unwrap_or(u32::MAX)) < UNREACHABLE_BOUND_STEPS
        {
            ((counted.at(depth) * OVERRUN_FACTOR).max(MIN_OVERRUN_STEPS), 1.0)
        } else {
            ((estimator.total * EARLY_OVERRUN_FACTOR).max(MIN_EARLY_OVERRUN_STEPS), 2.0 * UNREACHABLE_BOUND_RATIO)
        };
        loop {
            self.strategy.step_limit = step_limit as u64;
            let searched = self.exhaust(depth, order.clone(), None);
            let Some(Interleaving { random, waiting, .. }) = &mut self.interleaving else { return Ok(searched) };
            if !searched.has_reached_step_limit() {
                return Ok(searched);
            }
            if waiting.is_none() {
                let visits = (step_limit * random_ratio / STEPS_PER_VISIT) as u64;
                *waiting = random.run_to(visits, finding.depth, self.worker, self.spare, &self.strategy)?;
            }
            if let Some(found) = waiting.take() {
                return Err(finding.record_random(found, random.tally));
            }
            step_limit *= 4.0;
        }
    }

    /// A counterexample that was waiting for the depths below it still stands if they did not give one.
    pub(super) fn or_waiting_counterexample(
        &mut self,
        finding: &mut Finding,
        outcome: Result<(), Interruption>,
    ) -> Result<(), Interruption> {
        if !matches!(outcome, Err(Interruption::Counterexample(_)))
            && let Some(interleaving) = &mut self.interleaving
            && let Some(found) = interleaving.waiting.take()
        {
            return Err(finding.record_random(found, interleaving.random.tally));
        }
        outcome
    }

    /// The back end `random`, which ends only with a counterexample or at a limit.
    pub(super) fn run_randomly(&mut self, finding: &mut Finding) -> Result<(), Interruption> {
        let Some(Interleaving { random, .. }) = &mut self.interleaving else { return Ok(()) };
        if finding.bound == Some(0) {
            return Ok(());
        }
        let found = random.run_to(u64::MAX, 0, self.worker, self.spare, &self.strategy);
        finding.tally = random.tally;
        match found? {
            Some(found) => Err(finding.record_random(found, random.tally)),
            None => Err(Halt::Time.into()),
        }
    }
}
