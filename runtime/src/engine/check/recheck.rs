//! Replays a counterexample that an earlier run wrote down.

use std::cell::OnceCell;
use std::time::Instant;

use gainsay_compiler::{Check, read_case};
use gainsay_vm::{ClauseNames, Terms};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::finding::{Finding, SearchVerdict};
use super::state::Deepening;
use crate::engine::case::{Counterexample, Evidence, LeastInstance, Tally, fits_depth, least_instance, show_bindings};
use crate::engine::interruption::Interruption;
use crate::engine::options::CheckOptions;
use crate::engine::progress::Progress;
use crate::engine::replay::{Replay, Replayer};
use crate::engine::solver::LazySolver;
use crate::engine::strategy::Strategy;
use crate::engine::threads::SpareThreads;
use crate::engine::worker::Worker;

/// The hypotheses can take exponentially long to fail on a large case. The check is then searched instead.
const COMPLETING_STEPS: u64 = 20_000_000;
/// For the depths below a counterexample that still stands, at an effort of 1.
const SHALLOWER_STEPS: u64 = 5_000_000;

/// What a recorded counterexample must still have.
#[derive(Clone, Copy)]
pub(crate) enum RecordedDepth {
    /// It is a counterexample at this depth.
    Enough(u32),
    /// And at no lesser one.
    Least(u32),
}

/// Returns a finding if `bindings` are still a counterexample at the `recorded` depth.
pub(crate) fn confirm_recorded(
    worker: &mut Worker<'_>,
    check: &Check,
    options: &CheckOptions,
    bindings: &[(&str, &str)],
    recorded: RecordedDepth,
) -> Option<Finding> {
    let start = Instant::now();
    let (RecordedDepth::Enough(depth) | RecordedDepth::Least(depth)) = recorded;
    let finding = Finding::before_search(check, options);
    let case = read_case(worker.program, check, bindings)?;
    if depth == 0 || check.basis.obstacle.is_some() || finding.bound.is_some_and(|bound| depth > bound) {
        return None;
    }
    let progress = Progress::default();
    let strategy = Strategy::new(worker.program, check, worker.query_settings(ClauseNames::Loose), options, &progress);
    let mut completer = LazySolver::interpreter(worker.program, options.solver.megabytes);
    let mut replayer = Replayer::new(&mut worker.replayer, &strategy);
    let bounds_sizes = !options.backend.eliminates_negation();
    replayer.case_step_limit = strategy.max_case_step_limit;
    let instance = complete_counterexample(&mut completer, &mut replayer, &case, depth, bounds_sizes).ok()??;
    // Under negation elimination the depth covers a proof too, which replay does not measure, so the depth before is
    // not tried. Otherwise it is tried with no wider bounds: a depth that was needed only for the conclusion's budget
    // stands.
    if matches!(recorded, RecordedDepth::Least(2..)) && bounds_sizes {
        replayer.case_step_limit = 0;
        if complete_counterexample(&mut completer, &mut replayer, &case, depth - 1, bounds_sizes).ok()?.is_some() {
            return None;
        }
    }
    let bindings = bindings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    Some(Finding {
        verdict: SearchVerdict::Counterexample(Counterexample { bindings, instance, general: None }),
        depth,
        tally: Tally { cases: 1, ..Tally::default() },
        is_minimal: false,
        seconds: start.elapsed().as_secs_f64(),
        ..finding
    })
}

/// A counterexample at a lesser depth than a recorded one. The field names are those of the JSON.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Shallower {
    pub depth: u32,
    pub bindings: IndexMap<String, String>,
}

impl Shallower {
    /// Searches the depths below `recorded`, for as long as that takes a fraction of a second.
    pub fn find(worker: &mut Worker<'_>, check: &Check, options: &CheckOptions, recorded: u32) -> Option<Self> {
        let no_threads = SpareThreads::default();
        let progress = Progress::default();
        let drawable = OnceCell::new();
        let mut search = Deepening::new(worker, check, options, &no_threads, &progress, &drawable);
        let mut left = options.scaled(SHALLOWER_STEPS);
        for depth in 1..recorded {
            let searched = search.exhaust_within(depth, &mut left).ok()?;
            match searched.interruption {
                Some(Interruption::Counterexample(found)) => {
                    let bindings = show_bindings(search.strategy.program, check, found.instance);
                    return Some(Self { depth, bindings: bindings.into_iter().collect() });
                }
                Some(_) => return None,
                None => search.strategy.learn(searched.tally),
            }
        }
        None
    }
}

/// The hypotheses give values to the parameters that `case` leaves open.
fn complete_counterexample(
    completer: &mut LazySolver<'_>,
    replayer: &mut Replayer<'_, '_>,
    case: &Terms,
    depth: u32,
    bounds_sizes: bool,
) -> Result<Option<Terms>, Interruption> {
    let Strategy { check, settings, .. } = *replayer.strategy;
    let solver = completer.fresh(settings)?;
    solver.set_depth(depth, &check.literals);
    let Some(arguments) = solver.import(case) else { return Ok(None) };
    solver.limit_steps(COMPLETING_STEPS);
    let mut more =
        (!bounds_sizes || fits_depth(solver, check, &arguments)) && solver.solve(check.confirm, &arguments)?;
    while more {
        if let LeastInstance::Ground(instance) = least_instance(solver, check, &arguments)?
            && replayer.replay(&instance, depth, Evidence::Proof)? == Replay::Confirmed
        {
            return Ok(Some(instance));
        }
        more = solver.solve_again()?;
    }
    Ok(None)
}
