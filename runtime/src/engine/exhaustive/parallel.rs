//! One depth of one check, on several threads or shards.
//!
//! No state is copied between solvers. Each walks the top of the same search tree, down to the *gate*: the point at
//! which a branch has spent a set number of clause uses or splits. What lies beyond is a *task*. All solvers meet the
//! tasks in the same order and so give them the same numbers, and a solver enters only those whose number it has drawn
//! from a common counter. Of the tasks that end the search, the one with the lowest number wins. So the result is the
//! one that a single thread gives.
//!
//! # Example
//!
//! Two threads meet the tasks 0 to 5. Tasks 2 and 3 each have a counterexample.
//!
//! | thread A | thread B |
//! |---|---|
//! | draws 0, and searches it | draws 1, passes 0, and searches 1 |
//! | draws 2, passes 1, and starts on 2 | draws 3, passes 2, and starts on 3 |
//! | | finds a counterexample, and calls off 4 and 5 |
//! | goes on, since 2 comes before 3, and finds one | |
//!
//! A's counterexample is reported. Had task 2 had none, A would have stopped at the tasks that were called off, and B's
//! would be reported. A shard does the same, with a counter that gives only its own part of the numbers.

use gainsay_vm::{Halt, Tickets};

use super::result::DepthResult;
use super::search::DepthSearch;
use crate::engine::case::Unproved;
use crate::engine::interruption::Interruption;
use crate::engine::options::Shard;
use crate::engine::strategy::Strategy;
use crate::engine::threads;
use crate::engine::worker::Worker;

/// Many small tasks keep all threads busy to the end.
const TASKS_PER_THREAD: u64 = 1000;
/// Every thread repeats the steps above the gates, so there must not be many.
const MAX_SHARED_STEPS: u64 = 150_000;
/// But where many tasks are wanted, each may take this many.
const STEPS_PER_TASK: u64 = 30;
const MAX_GATE: u32 = 64;

/// Where a tree is cut into tasks, and which of them are for this process.
#[derive(Clone, Copy)]
pub(crate) struct TaskSplit {
    pub gate: u32,
    pub shard: Shard,
}

/// Searches the whole depth, with a thread for `worker` and for each of `helpers`. `gate` is that of the depth before,
/// which is near this one's, and becomes this one's.
pub(crate) fn exhaust_together<'p>(
    worker: &mut Worker<'p>,
    helpers: &mut [Worker<'p>],
    strategy: &Strategy<'_>,
    depth: u32,
    gate: &mut u32,
) -> DepthResult {
    *gate = match choose_gate(worker, strategy, depth, *gate, TASKS_PER_THREAD * (helpers.len() as u64 + 1)) {
        Ok(gate) => gate,
        Err(interruption) => return DepthResult::interrupted(interruption),
    };
    exhaust_tasks(worker, helpers, strategy, depth, TaskSplit { gate: *gate, shard: Shard::ONLY })
}

/// The same, for just the tasks of one shard.
pub(crate) fn exhaust_tasks<'p>(
    worker: &mut Worker<'p>,
    helpers: &mut [Worker<'p>],
    strategy: &Strategy<'_>,
    depth: u32,
    TaskSplit { gate, shard }: TaskSplit,
) -> DepthResult {
    let tickets = Tickets::of_part(shard.index - 1, shard.count);
    let work = |worker: &mut Worker<'_>| {
        let searched = match DepthSearch::new(worker, strategy) {
            Ok(mut search) => {
                search.solver.share(tickets.clone(), gate);
                search.exhaust(depth)
            }
            Err(interruption) => DepthResult::interrupted(interruption),
        };
        match &searched.interruption {
            None | Some(Interruption::Halted(Halt::Cancelled)) => {}
            // A limit ends all tasks. Anything else ends only those that a single thread would not have reached.
            Some(interruption) if interruption.is_limit() => tickets.end_at(0),
            Some(_) => tickets.end_at(searched.tasks),
        }
        searched
    };
    let mut parts = threads::together(worker, helpers, |helper| helper.searcher.can_help(), work);
    parts.sort_by_key(|part| (part.interruption.as_ref().is_some_and(Interruption::is_limit), part.tasks));
    parts.into_iter().fold(DepthResult::default(), merge)
}

/// The first interruption wins, so parts must come in the order of their last tasks.
fn merge(mut whole: DepthResult, part: DepthResult) -> DepthResult {
    whole.tally += part.tally;
    whole.steps += part.steps;
    whole.omissions |= part.omissions;
    whole.unproved = Unproved::smaller(whole.unproved, part.unproved);
    let interruption = part.interruption.filter(|it| !matches!(it, Interruption::Halted(Halt::Cancelled)));
    if whole.interruption.is_none() {
        whole.interruption = interruption;
        whole.tasks = part.tasks;
    }
    whole
}

/// The shallowest gate from `first` on that makes enough tasks, or the deepest that is cheap to reach.
pub(crate) fn choose_gate(
    worker: &mut Worker<'_>,
    strategy: &Strategy<'_>,
    depth: u32,
    first: u32,
    tasks: u64,
) -> Result<u32, Interruption> {
    let max_steps_per_trial = MAX_SHARED_STEPS.max(tasks * STEPS_PER_TASK);
    let mut steps_left = 4 * max_steps_per_trial;
    for gate in first..MAX_GATE {
        let mut search = DepthSearch::new(worker, strategy)?;
        let allowed = steps_left.min(max_steps_per_trial);
        search.solver.share(Tickets::none(), gate);
        search.solver.limit_steps(allowed);
        match search.exhaust(depth).interruption {
            Some(stop) if stop.is_external() => return Err(stop),
            Some(_) => return Ok((gate - 1).max(1)),
            None => {}
        }
        if search.solver.tasks_met() >= tasks {
            return Ok(gate);
        }
        steps_left -= allowed - search.solver.steps_left();
    }
    Ok(MAX_GATE)
}
