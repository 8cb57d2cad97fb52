//! One shard's part of a check.
//!
//! Shards cannot talk, so whatever they must agree on is counted in the interpreter's steps. Each searches the
//! shallowest depths whole. It then cuts each depth into the same tasks, and takes its own, as a thread does in
//! `exhaustive/parallel`.
//!
//! Between depths, each gives a random search of its own its turns. A counterexample from that is a whole result.
//!
//! # Example
//!
//! Two shards have a pure check with the bound 8. Both finish depths 1 to 4 within the step limit for a whole depth,
//! and both reach that limit at 5. So both choose the same gate for 5, and each searches half of its tasks. They do the
//! same at 6, skip 7, and do the same at 8.
//!
//! If shard 2 then finds a counterexample at 8, it must know whether 7 has one. Shard 1 has no reason to search 7, and
//! the tasks of one depth do not line up with those of the next. So shard 2 searches all of 7 by itself.

use super::finding::Finding;
use super::part::{DividedDepth, Part};
use super::state::Deepening;
use crate::engine::exhaustive::{DepthResult, TaskSplit, choose_gate};
use crate::engine::interruption::Interruption;
use crate::engine::options::Shard;

/// A depth that takes more steps than this is divided, and so are those after it.
const MAX_STEPS_UNDIVIDED: u64 = if cfg!(debug_assertions) { 300 } else { 20_000 };
/// The tasks to aim for at the bound. A depth before it matters far less to the balance, and gets a quarter as many.
const BASE_TASKS: u64 = if cfg!(debug_assertions) { 0 } else { 50_000 };
const TASKS_PER_SHARD: u64 = 200;
const MAX_TASKS: u64 = 200_000;

impl Deepening<'_, '_> {
    /// Like `run_bounded`, for the tasks of `shard`.
    pub fn run_part(&mut self, finding: &mut Finding, shard: Shard) -> Result<(), Interruption> {
        if let Some(interleaving) = &mut self.interleaving {
            interleaving.divide_among(shard.count);
        }
        let outcome = self.deepen_part(finding, shard);
        self.or_waiting_counterexample(finding, outcome)
    }

    fn deepen_part(&mut self, finding: &mut Finding, shard: Shard) -> Result<(), Interruption> {
        let bound = finding.bound.unwrap_or(u32::MAX);
        for depth in 1..=bound {
            self.take_random_turn(finding, depth)?;
            if depth == bound - 1 && finding.part.is_some() && !self.strategy.is_plain && self.strategy.is_monotone() {
                return self.skip_to(bound, finding, shard);
            }
            let searched = match self.exhaust_if_small(depth, finding)? {
                Some(searched) => searched,
                None => {
                    let (divided, searched) = self.exhaust_part(depth, finding, shard)?;
                    divided_depths(finding).push(divided);
                    searched
                }
            };
            self.complete_depth(finding, depth, searched)?;
            if finding.part.is_none() && !finding.omissions.hit_bound {
                finding.depth = finding.bound.unwrap_or(depth);
                break;
            }
        }
        Ok(())
    }

    /// Searches `depth` whole, unless it is too large for that, or an earlier one was.
    fn exhaust_if_small(&mut self, depth: u32, finding: &Finding) -> Result<Option<DepthResult>, Interruption> {
        if finding.part.is_some() {
            return Ok(None);
        }
        let mut steps_left = MAX_STEPS_UNDIVIDED;
        let searched = self.exhaust_within(depth, &mut steps_left)?;
        Ok(if searched.has_reached_step_limit() { None } else { Some(searched) })
    }

    fn exhaust_part(
        &mut self,
        depth: u32,
        finding: &mut Finding,
        shard: Shard,
    ) -> Result<(DividedDepth, DepthResult), Interruption> {
        self.strategy.hypothesis_order = self.order_for(depth)?;
        let levels_left = finding.bound.map_or(0, |bound| bound - depth).min(3);
        let tasks = (BASE_TASKS + TASKS_PER_SHARD * u64::from(shard.count)).min(MAX_TASKS) >> (2 * levels_left);
        let last_gate = divided_depths(finding).last().map_or(1, |it| it.gate);
        let interpreter = self.interpreter.get_or_insert_with(|| self.worker.interpreting_helper());
        let gate = choose_gate(interpreter, &self.strategy, depth, last_gate, tasks)?;
        let searched = self.exhaust(depth, self.strategy.hypothesis_order.clone(), Some(TaskSplit { gate, shard }));
        Ok((DividedDepth::of(gate, &searched), searched))
    }

    fn skip_to(&mut self, bound: u32, finding: &mut Finding, shard: Shard) -> Result<(), Interruption> {
        let skipped_order = self.order_for(bound - 1)?;
        let (divided, searched) = self.exhaust_part(bound, finding, shard)?;
        if searched.interruption.as_ref().is_some_and(Interruption::is_limit) {
            return finding.record_depth(bound, searched);
        }
        if searched.interruption.is_some() {
            let skipped = self.exhaust(bound - 1, skipped_order, None);
            if skipped.interruption.is_some() {
                divided_depths(finding).push(DividedDepth { tasks: 0, ..DividedDepth::of(0, &skipped) });
                return finding.record_depth(bound - 1, skipped);
            }
        }
        divided_depths(finding).extend([DividedDepth { is_finished: true, ..DividedDepth::default() }, divided]);
        finding.record_depth(bound, searched)
    }
}

/// The first call marks the check as divided from the next depth on.
fn divided_depths(finding: &mut Finding) -> &mut Vec<DividedDepth> {
    &mut finding.part.get_or_insert(Part { depths: Vec::new(), whole_depth: finding.depth }).depths
}
