//! One shard's part of a check.
//!
//! Shards cannot talk, so whatever they must agree on is counted in the interpreter's steps. Each
//! searches the shallowest depths whole. It then cuts each depth into the same tasks, and takes its own.
//! No depth is skipped, since the tasks of one do not line up with those of the next.

use gainsay_compiler::{Check, Program};
use gainsay_vm::Halt;
use serde::{Deserialize, Serialize};

use super::deepen::{Deepening, record};
use super::search::Search;
use super::strategy::{code, has_independent_branches};
use super::team::{Division, choose_gate};
use super::{Completed, Finding, Interruption};
use crate::arguments::CheckArguments;
use crate::shard::Shard;

/// A depth that takes more steps than this is divided, and so are those after it.
const WHOLE_STEPS: u64 = if cfg!(debug_assertions) { 300 } else { 20_000 };
/// At the bound. A depth before it matters far less to the balance, and gets a quarter as many.
const TASKS_PER_SHARD: u64 = 200;
const MAX_TASKS: u64 = 200_000;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Part {
    /// In order, with no gaps. The last may be unfinished.
    pub depths: Vec<DividedDepth>,
    /// The depths before those, which were searched whole.
    pub whole_depth: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct DividedDepth {
    pub gate: u32,
    /// How many were met, by this shard or not: all, unless it is unfinished.
    pub tasks: u64,
    pub is_finished: bool,
    pub cases: u64,
    pub undecided: u64,
    pub committed: bool,
    pub unsettled: bool,
}

pub(crate) fn is_divisible(program: &Program, check: &Check, arguments: &CheckArguments) -> bool {
    let (module, goals) = (program.code.module(), if arguments.plain { check.written } else { check.simplified });
    has_independent_branches(&code(module, goals.search), &code(module, goals.conclusion))
}

impl Deepening<'_, '_> {
    /// Like `run`, for the tasks of `shard`.
    pub fn run_part(&mut self, finding: &mut Finding, shard: Shard) -> Result<(), Interruption> {
        let (bound, mut gate) = (finding.bound.unwrap_or(u32::MAX), 1);
        for depth in 1..=bound {
            self.strategy.arguments = self.order_for(depth)?;
            let scout = self.scout.get_or_insert_with(|| self.worker.interpreting_helper());
            let whole = finding.part.is_none().then(|| {
                Search::new(scout, &self.strategy).map_or_else(Completed::interrupted, |mut search| {
                    search.machine.allow(WHOLE_STEPS);
                    search.exhaust(depth)
                })
            });
            let is_too_long = |it: &Completed| matches!(it.interruption, Some(Interruption::Halted(Halt::Allowance)));
            let completed = match whole.filter(|it| !is_too_long(it)) {
                Some(completed) => completed,
                None => {
                    let levels_left = finding.bound.map_or(0, |bound| bound - depth).min(3);
                    let tasks = (TASKS_PER_SHARD * u64::from(shard.count)).min(MAX_TASKS) >> (2 * levels_left);
                    let part = divided(finding);
                    gate = choose_gate(scout, &self.strategy, depth, gate, tasks)?;
                    let completed =
                        self.exhaust(depth, self.strategy.arguments.clone(), Some(Division { gate, shard }));
                    part.depths.push(DividedDepth::of(gate, &completed));
                    completed
                }
            };
            self.strategy.learn(completed.tally);
            record(finding, depth, completed)?;
            if finding.part.is_none() && !finding.shortfall.bounded {
                finding.depth = finding.bound.unwrap_or(depth);
                break;
            }
        }
        Ok(())
    }
}

fn divided(finding: &mut Finding) -> &mut Part {
    finding.part.get_or_insert(Part { depths: Vec::new(), whole_depth: finding.depth })
}

impl DividedDepth {
    fn of(gate: u32, Completed { tally, shortfall, interruption, tasks }: &Completed) -> Self {
        Self {
            gate,
            tasks: *tasks,
            is_finished: interruption.is_none(),
            cases: tally.cases,
            undecided: tally.undecided,
            committed: shortfall.committed,
            unsettled: shortfall.unsettled,
        }
    }
}
