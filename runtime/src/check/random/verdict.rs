//! From a failure to a counterexample: shrunk, replayed, and with its depth.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use gainsay_compiler::Check;
use gainsay_vm::{Halt, Node, Terms};

use super::attempt::{Effort, Failure, Subject, Tester};
use super::shrink::Shrinker;
use crate::check::Interruption;
use crate::check::replay::{Evidence, Replay, Replayer};
use crate::check::witness::Witness;
use crate::worker::{Slot, Worker};

/// Wandering takes this part of the search so far, within limits.
const WANDER_PARTS: u64 = 4;
const WANDER_VISITS: std::ops::RangeInclusive<u64> = 3000..=20_000_000;
/// For the hypotheses at a depth that may be too small. They can take exponentially long to fail.
const MEASURE_STEPS: u64 = 100_000;
const REPLAY_STEPS: u64 = 20_000_000;
/// A failure is worth replaying even if time ran out while it was being shrunk.
const OVERTIME: Duration = Duration::from_millis(500);

pub(in crate::check) struct Found {
    pub witness: Box<Witness>,
    pub depth: u32,
}

/// Also returns the visits that it took. There is no counterexample to depth `known`, and `spent` visits have gone before.
pub(super) fn settle<'m>(
    failure: Failure,
    slot: &mut Slot<'m>,
    worker: &mut Worker<'_>,
    subject: Subject<'m, '_>,
    (known, spent): (u32, u64),
) -> Result<(Option<Found>, u64), Interruption> {
    let mut tester = Tester::new(slot, Subject { reports_faults: false, ..subject }, spent, 1)?;
    let visits = failure.cost.saturating_mul(2).saturating_add(100);
    let mut shrinker = Shrinker {
        tester: &mut tester,
        module: subject.code.verified().module(),
        check: subject.strategy.check,
        random: Rng::with_seed(!spent),
        effort: Effort { first_answer: visits, more_answers: visits, conclusion: visits.saturating_mul(4).max(4000) },
        failures: vec![failure],
        tried: Default::default(),
    };
    let wandering = (spent / WANDER_PARTS).clamp(*WANDER_VISITS.start(), *WANDER_VISITS.end());
    let shrunk = match shrinker.failures[0].case {
        Some(_) => shrinker.descend().and_then(|()| shrinker.wander(wandering)).and_then(|()| shrinker.descend()),
        None => Ok(()),
    };
    shrunk.or_else(|halt| if halt == Halt::Time { Ok(()) } else { Err(halt) })?;
    let failures = shrinker.failures;
    let mut replayer = Replayer::new(&mut worker.replayer, subject.strategy);
    replayer.steps = REPLAY_STEPS;
    replayer.settings.deadline = replayer.settings.deadline.map(|deadline| deadline + OVERTIME);
    for Failure { instance, .. } in failures.into_iter().rev() {
        if let Some(depth) = depth_of(&mut replayer, &instance, known, subject.bound)? {
            let witness = Box::new(Witness { instance, general: None, evidence: Evidence::Failure });
            return Ok((Some(Found { witness, depth }), tester.spent));
        }
    }
    Ok((None, tester.spent))
}

/// The least depth at which the search could choose these integers and characters. One beyond the bound was computed.
fn reach_needed(instance: &Terms, check: &Check, bound: u32) -> u32 {
    let (mut reach, mut chars) = (0, BTreeSet::new());
    for node in &instance.nodes {
        match *node {
            Node::Int(int) if check.choices.ints.range(int - 1..=int + 1).next().is_none() => {
                reach = reach.max(u32::try_from(int.unsigned_abs()).ok().filter(|&it| it <= bound).unwrap_or(0));
            }
            Node::Char(char) if !check.choices.chars.contains(&char) => _ = chars.insert(char),
            _ => {}
        }
    }
    reach.max(chars.len() as u32)
}

/// The least depth beyond `known` at which `instance` is soon seen to be a case, if it replays there.
fn depth_of(
    replayer: &mut Replayer<'_, '_>,
    instance: &Terms,
    known: u32,
    bound: u32,
) -> Result<Option<u32>, Interruption> {
    let mut low = (known + 1).max(reach_needed(instance, replayer.strategy.check, bound));
    let mut high = low;
    while !replayer.is_case(instance, high, MEASURE_STEPS)? && high < bound {
        (low, high) = (high + 1, high.saturating_mul(2).min(bound));
    }
    while low < high {
        let middle = low.midpoint(high);
        if replayer.is_case(instance, middle, MEASURE_STEPS)? { high = middle } else { low = middle + 1 }
    }
    // The conclusion's budget grows with the depth too.
    let mut verdict = |depth: u32| replayer.replay(instance, depth, Evidence::Failure);
    while high <= bound {
        match verdict(high)? {
            Replay::Confirmed => break,
            _ if high == bound => return Ok(None),
            _ => (low, high) = (high + 1, high.saturating_mul(2).min(bound)),
        }
    }
    while low < high {
        let middle = low.midpoint(high);
        if verdict(middle)? == Replay::Confirmed { high = middle } else { low = middle + 1 }
    }
    Ok((high <= bound).then_some(high))
}
