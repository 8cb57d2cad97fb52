//! A lemma with no bound: both searches, in turns, for a fixed amount of work.
//!
//! The exhaustive search counts steps, which are the same in every run only on one thread of the interpreter. So
//! that is where it runs here. The random search counts its work in the same way on any number of threads.

use super::finding::Finding;
use super::interleave::STEPS_PER_VISIT;
use super::state::Deepening;
use crate::engine::conclusion::MAX_CASE_STEP_LIMIT;
use crate::engine::interruption::Interruption;
use crate::engine::options::Backend;
use crate::engine::random::RandomCounterexample;

/// The work of both searches at an effort of 1, in steps of the exhaustive one. It takes about two seconds.
const TOTAL_STEPS: u64 = 130_000_000;
/// Under `auto`, the exhaustive search gets one of this many parts.
const PARTS: u64 = 4;
/// Where the cases are few and long, steps are only a small part of the time, so they alone would not limit it.
const MAX_DEPTH: u32 = 200;
/// Depths come first until they have taken this many steps.
const STEPS_BEFORE_FIRST_TURN: u64 = 30_000;
/// Once the random search has a counterexample, the depths below it get this many more.
const STEPS_FOR_MINIMALITY: u64 = 3_000_000;

impl Deepening<'_, '_> {
    pub(super) fn run_unbounded(&mut self, finding: &mut Finding) -> Result<(), Interruption> {
        let work = self.options.scaled(TOTAL_STEPS);
        let (share, max_depth) = match (self.options.backend, &self.interleaving) {
            (Backend::Random, _) => (0, 0),
            (_, Some(_)) => (work / PARTS, MAX_DEPTH),
            (_, None) => (work, MAX_DEPTH),
        };
        // What is left of the exhaustive search's share.
        let mut left = share;
        let mut found = None;
        for depth in 1..=max_depth {
            if found.is_none() && share - left >= STEPS_BEFORE_FIRST_TURN {
                found = self.test_randomly((share - left) * (PARTS - 1), finding)?;
                if found.is_some() {
                    left = STEPS_FOR_MINIMALITY;
                }
            }
            if found.as_ref().is_some_and(|found| found.depth <= depth) {
                break;
            }
            let searched = self.exhaust_within(depth, &mut left)?;
            // If cases take longer at each depth, deeper ones would reach the step limit and be mistaken for loops.
            let has_long_cases = self.strategy.case_step_limit > MAX_CASE_STEP_LIMIT / 64;
            if searched.has_reached_step_limit() {
                break;
            }
            match self.complete_depth(finding, depth, searched) {
                Ok(()) => {}
                // The random search's counterexample gives way to a shallower one, but not to a limit or an error.
                Err(shallower @ Interruption::Counterexample(_)) => return Err(shallower),
                Err(_) if found.is_some() => break,
                Err(other) => return Err(other),
            }
            if has_long_cases || !finding.omissions.hit_bound {
                break;
            }
        }
        let is_exhausted = finding.depth > 0 && !finding.omissions.hit_bound;
        if found.is_none() && !is_exhausted {
            found = self.test_randomly(work - (share - left), finding)?;
        }
        if let (None, Some(interleaving)) = (&found, &mut self.interleaving) {
            found = interleaving.random.finish(finding.depth, self.worker, &self.strategy)?;
        }
        match (found, &self.interleaving) {
            (Some(found), Some(interleaving)) => Err(finding.record_random(found, interleaving.random.tally)),
            _ => Ok(()),
        }
    }

    /// Lets the random search go on until it has done the work of this many `steps` in all.
    fn test_randomly(&mut self, steps: u64, finding: &Finding) -> Result<Option<RandomCounterexample>, Interruption> {
        let Some(interleaving) = &mut self.interleaving else { return Ok(None) };
        let visits = (steps as f64 / STEPS_PER_VISIT) as u64;
        interleaving.random.run_to(visits, finding.depth, self.worker, self.spare, &self.strategy)
    }
}
