//! One depth of one check, on several threads.
//!
//! Of the tasks that end the search, the first in the tree's own order wins. So the result is the
//! one that a single thread gives.

use gainsay_vm::{Halt, Tickets};

use super::search::Search;
use super::{Completed, Interruption, Strategy};
use crate::worker::Worker;

/// Many small tasks keep all threads busy to the end.
const TASKS_PER_THREAD: u64 = 1000;
/// Every thread repeats the steps above the gates, so there must not be many.
const MAX_SHARED_STEPS: u64 = 150_000;
const MAX_GATE: u32 = 64;

pub(super) fn exhaust(
    worker: &mut Worker<'_>,
    helpers: &mut [Worker<'_>],
    strategy: &Strategy<'_>,
    depth: u32,
) -> Completed {
    let gate = match choose_gate(worker, strategy, depth, helpers.len() + 1) {
        Ok(gate) => gate,
        Err(interruption) => return Completed::interrupted(interruption),
    };
    let tickets = Tickets::all();
    let work = |worker: &mut Worker<'_>| {
        let (completed, task) = match Search::new(worker, strategy) {
            Ok(mut search) => {
                search.machine.share(tickets.clone(), gate);
                (search.exhaust(depth), search.machine.tasks_met())
            }
            Err(interruption) => (Completed::interrupted(interruption), 0),
        };
        match &completed.interruption {
            None | Some(Interruption::Halted(Halt::Overtaken)) => {}
            Some(interruption) => tickets.end_at(if interruption.is_limit() { 0 } else { task }),
        }
        (task, completed)
    };
    let mut shares: Vec<(u64, Completed)> = std::thread::scope(|scope| {
        let helpers: Vec<_> = helpers.iter_mut().map(|helper| scope.spawn(|| work(helper))).collect();
        let own = work(worker);
        let joined =
            helpers.into_iter().map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.chain([own]).collect()
    });
    shares
        .sort_by_key(|(task, completed)| (completed.interruption.as_ref().is_some_and(Interruption::is_limit), *task));
    shares.into_iter().map(|(_, share)| share).fold(Completed::default(), merge)
}

fn merge(mut whole: Completed, share: Completed) -> Completed {
    whole.tally.cases += share.tally.cases;
    whole.tally.undecided += share.tally.undecided;
    whole.shortfall.bounded |= share.shortfall.bounded;
    whole.shortfall.committed |= share.shortfall.committed;
    whole.shortfall.unsettled |= share.shortfall.unsettled;
    let interruption = share.interruption.filter(|it| !matches!(it, Interruption::Halted(Halt::Overtaken)));
    whole.interruption = whole.interruption.or(interruption);
    whole
}

/// The shallowest gate that makes enough tasks, or the deepest that is cheap to reach.
fn choose_gate(
    worker: &mut Worker<'_>,
    strategy: &Strategy<'_>,
    depth: u32,
    threads: usize,
) -> Result<u32, Interruption> {
    let mut allowance = 4 * MAX_SHARED_STEPS;
    for gate in 1..MAX_GATE {
        let mut search = Search::new(worker, strategy)?;
        let allowed = allowance.min(MAX_SHARED_STEPS);
        search.machine.share(Tickets::none(), gate);
        search.machine.allow(allowed);
        if search.exhaust(depth).interruption.is_some() {
            return Ok((gate - 1).max(1));
        }
        if search.machine.tasks_met() >= TASKS_PER_THREAD * threads as u64 {
            return Ok(gate);
        }
        allowance -= allowed - search.machine.allowance();
    }
    Ok(MAX_GATE)
}
