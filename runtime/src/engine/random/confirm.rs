//! From a failing case to a counterexample: shrunk, replayed, and with its depth.
//!
//! The random search works to a bound such as 1000, so a failing case has no depth of its own. Suppose that the
//! exhaustive search has cleared depth 4, and the case needs depth 13. It is tried as a case at 5, 10 and 20, and then
//! at 15, 13 and 12 by bisection. It is replayed at 13, which is the depth reported.
//!
//! So the depth is the least at which the case fits the bounds and its hypotheses hold within `MEASURE_STEPS`, or more
//! if it does not replay there. Under a circular rule that search may get lost, so the length of the derivations that
//! were drawn will do too. Another counterexample may have a lesser depth.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use gainsay_compiler::Check;
use gainsay_vm::{ClauseNames, Halt, Node, Outcome, Terms};

use super::attempt::{TestSubject, Tester, VisitLimits};
use super::batch::CONCLUSION_VISITS;
use super::failing_case::FailingCase;
use super::options::RandomOptions;
use super::shrink::Shrinker;
use crate::engine::case::{Evidence, Witness};
use crate::engine::interruption::Interruption;
use crate::engine::replay::{Replay, Replayer};
use crate::engine::solver::LazySolver;
use crate::engine::worker::Worker;

/// The shrinker's random walk takes this part of the search so far, within limits.
const WALK_PARTS: u64 = 4;
const WALK_VISITS: std::ops::RangeInclusive<u64> = 60_000..=20_000_000;
/// For the hypotheses at a depth that may be too small. They can take exponentially long to fail.
const MEASURE_STEPS: u64 = 100_000;
/// What the hypotheses of an undecided case are taken to cost. Its own visits are mostly the conclusion's.
const UNDECIDED_COST: u32 = 400;
/// For an undecided case before it is shrunk, which takes longer than this.
const FIRST_RETRY_STEPS: u64 = 1_000_000;
const REPLAY_STEPS: u64 = 20_000_000;
/// A failure is worth replaying even if time ran out while it was being shrunk.
const OVERTIME: Duration = Duration::from_millis(500);

pub(crate) struct RandomCounterexample {
    pub witness: Box<Witness>,
    pub depth: u32,
}

/// What a failing case comes to in replay.
pub(super) enum Confirmation {
    Counterexample(RandomCounterexample),
    /// Replay can neither confirm nor contradict it.
    Undecided(Terms),
    Contradicted,
}

/// What an undecided case comes to with more steps.
pub(super) enum Retried {
    /// Its conclusion holds, or it is no case after all.
    Passes,
    Fails(FailingCase),
    /// The visits for shrinking it ran out. This is as far as that got.
    Unfinished(FailingCase),
    Undecided(Terms),
}

/// The tester of a shrinker. It passes over a candidate that meets a fault.
fn new_tester<'t, 'm>(
    lazy_solver: &'t mut LazySolver<'m>,
    subject: TestSubject<'m, 't>,
    seed: u64,
) -> Result<Tester<'t, 'm>, Interruption> {
    let options = RandomOptions { reports_faults: false, settles_undecided: false, samples: 0, ..subject.options };
    Tester::new(lazy_solver, TestSubject { options, ..subject }, seed, 1)
}

fn new_shrinker<'s, 't, 'm>(
    tester: &'s mut Tester<'t, 'm>,
    subject: TestSubject<'s, 's>,
    failure: FailingCase,
    seed: u64,
) -> Shrinker<'s, 't, 'm> {
    let visits = failure.cost.saturating_mul(2).saturating_add(100);
    let conclusion = visits.saturating_mul(4).max(CONCLUSION_VISITS);
    Shrinker {
        tester,
        module: subject.code.verified().module(),
        check: subject.strategy.check,
        random: Rng::with_seed(!seed),
        limits: VisitLimits { first_answer: visits, more_answers: visits, conclusion, groundings: 1 },
        failures: vec![failure],
        tried: Default::default(),
    }
}

/// Gives an undecided case more steps. If those are too few, shrinks it for as long as it stays undecided, and gives it
/// all the steps that a case may have. A conclusion that is only slow then ends, and one that loops does not. Also
/// returns what that took, in visits.
pub(super) fn retry_undecided_case<'m>(
    case: FailingCase,
    shrinking_visits: u64,
    lazy_solver: &mut LazySolver<'m>,
    worker: &mut Worker<'_>,
    subject: TestSubject<'m, '_>,
) -> Result<(Retried, u64), Interruption> {
    let mut replayer = Replayer::new(&mut worker.replayer, subject.strategy);
    replayer.step_limit = MEASURE_STEPS;
    replayer.settings.clause_names = ClauseNames::Loose;
    match replayer.decide_to_the_end(&case.instance, 1, FIRST_RETRY_STEPS)? {
        Outcome::Holds => return Ok((Retried::Passes, replayer.steps_taken)),
        Outcome::Fails => return Ok((Retried::Fails(case), replayer.steps_taken)),
        Outcome::Undecided | Outcome::Stuck(_) => {}
    }

    let mut tester = new_tester(lazy_solver, subject, 0)?;
    tester.seeks_undecided = true;
    tester.spent += replayer.steps_taken;
    let end = tester.spent.saturating_add(shrinking_visits);
    let can_shrink = case.sketch.is_some();
    let mut shrinker = new_shrinker(&mut tester, subject, FailingCase { cost: UNDECIDED_COST, ..case }, 0);
    if can_shrink {
        shrinker.descend_until(end)?;
    }
    let Some(smallest) = shrinker.failures.pop() else { return Ok((Retried::Passes, tester.spent)) };
    if tester.spent >= end {
        return Ok((Retried::Unfinished(smallest), tester.spent));
    }
    let retried = match replayer.decide_to_the_end(&smallest.instance, 1, subject.strategy.max_case_step_limit)? {
        Outcome::Holds => Retried::Passes,
        Outcome::Fails => Retried::Fails(smallest),
        _ if replayer.meets_hypotheses(&smallest.instance, subject.bound)? == Replay::Contradicted => Retried::Passes,
        Outcome::Undecided | Outcome::Stuck(_) => Retried::Undecided(smallest.instance),
    };
    Ok((retried, tester.spent))
}

/// Shrinks `failure`, and returns its smallest form that replays, with the visits that this took. There is no
/// counterexample to `clear_depth`, and `spent` visits have gone before.
pub(super) fn confirm_failure<'m>(
    failure: FailingCase,
    lazy_solver: &mut LazySolver<'m>,
    worker: &mut Worker<'_>,
    subject: TestSubject<'m, '_>,
    clear_depth: u32,
    spent: u64,
) -> Result<(Confirmation, u64), Interruption> {
    let mut tester = new_tester(lazy_solver, subject, spent)?;
    let mut shrinker = new_shrinker(&mut tester, subject, failure, spent);
    let walk_visits = (spent / WALK_PARTS).clamp(*WALK_VISITS.start(), *WALK_VISITS.end());
    if shrinker.failures[0].sketch.is_some() {
        match shrinker.shrink(walk_visits) {
            Ok(()) | Err(Halt::Time) => {}
            Err(halt) => return Err(halt.into()),
        }
    }
    let failures = shrinker.failures;
    let mut replayer = Replayer::new(&mut worker.replayer, subject.strategy);
    replayer.step_limit = REPLAY_STEPS;
    replayer.case_step_limit = subject.strategy.max_case_step_limit / 8;
    replayer.settings.deadline = replayer.settings.deadline.map(|deadline| deadline + OVERTIME);
    let mut undecided = None;
    for FailingCase { instance, length, .. } in failures.into_iter().rev() {
        let instance = subject.strategy.as_printed(instance);
        match depth_of(&mut replayer, (&instance, length), clear_depth, subject.bound)? {
            Ok(depth) => {
                let witness = Box::new(Witness { instance, general: None, evidence: Evidence::Failure });
                return Ok((Confirmation::Counterexample(RandomCounterexample { witness, depth }), tester.spent));
            }
            Err(Replay::Undecided) => undecided = undecided.or(Some(instance)),
            Err(_) => {}
        }
    }
    Ok((undecided.map_or(Confirmation::Contradicted, Confirmation::Undecided), tester.spent))
}

/// The least depth at which the search could choose these integers and characters. An integer beyond the bound
/// cannot have been chosen, so it was computed and does not count.
fn reach_needed(instance: &Terms, check: &Check, bound: u32) -> u32 {
    let mut reach = 0;
    let mut chars = BTreeSet::new();
    for node in &instance.nodes {
        match *node {
            Node::Int(int) if check.literals.ints.range(int - 1..=int + 1).next().is_none() => {
                reach = reach.max(u32::try_from(int.unsigned_abs()).ok().filter(|&it| it <= bound).unwrap_or(0));
            }
            Node::Char(char) if !check.literals.chars.contains(&char) => {
                chars.insert(char);
            }
            _ => {}
        }
    }
    reach.max(chars.len() as u32)
}

/// The depth to report for `instance`, found by doubling and then bisection, or else what replay says at the bound.
/// `length` is that of the derivations that were drawn for it.
fn depth_of(
    replayer: &mut Replayer<'_, '_>,
    (instance, length): (&Terms, u32),
    clear_depth: u32,
    bound: u32,
) -> Result<Result<u32, Replay>, Interruption> {
    let has_tables = replayer.strategy.check.confirm_fairly.is_some();
    let steps = |depth: u32| (!has_tables || depth < length).then_some(MEASURE_STEPS);
    let mut low = (clear_depth + 1).max(reach_needed(instance, replayer.strategy.check, bound));
    let mut high = low;
    while !replayer.is_case(instance, high, steps(high))? && high < bound {
        (low, high) = (high + 1, high.saturating_mul(2).min(bound));
    }
    while low < high {
        let middle = low.midpoint(high);
        if replayer.is_case(instance, middle, steps(middle))? { high = middle } else { low = middle + 1 }
    }
    // The hypotheses hold at `high`, but replay may need a greater depth still.
    let mut verdict = |depth: u32| replayer.replay(instance, depth, Evidence::Failure);
    while high <= bound {
        match verdict(high)? {
            Replay::Confirmed => break,
            last if high == bound => return Ok(Err(last)),
            _ => (low, high) = (high + 1, high.saturating_mul(2).min(bound)),
        }
    }
    while low < high {
        let middle = low.midpoint(high);
        if verdict(middle)? == Replay::Confirmed { high = middle } else { low = middle + 1 }
    }
    Ok(if high <= bound { Ok(high) } else { Err(Replay::Contradicted) })
}
