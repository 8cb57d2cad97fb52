//! Runs a check: deeper and deeper, to a verdict.

mod deepen;
mod held;
mod negative;
mod order;
mod replay;
mod search;
mod stats;
mod strategy;
mod team;
mod witness;

use std::time::Instant;

use gainsay_compiler::{Check, Obstacle};
use gainsay_vm::{Halt, Shortfall};

use self::deepen::Deepening;
pub(crate) use self::held::Held;
use self::replay::Evidence;
pub(crate) use self::stats::Stats;
use self::strategy::Strategy;
use self::witness::Witness;
pub(crate) use self::witness::{Counterexample, General};
use crate::arguments::{Backend, CheckArguments};
use crate::jobs::SpareThreads;
use crate::worker::{Stop, Worker};

pub(crate) enum Verdict {
    Counterexample(Counterexample),
    None,
    Vacuous,
    Undecided,
    /// `timeout` or `error`.
    Stopped(Stop),
}

/// The cases of one depth. A family of them that was settled at once counts as one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub cases: u64,
    pub undecided: u64,
}

pub(crate) struct Finding {
    pub verdict: Verdict,
    pub backend: Backend,
    pub bound: Option<u32>,
    pub depth: u32,
    pub tally: Tally,
    pub shortfall: Shortfall,
    pub seconds: f64,
    pub stats: Option<Stats>,
}

impl Finding {
    /// Whether the search met every case up to its depth.
    pub fn is_complete(&self) -> bool {
        !self.shortfall.committed && !self.shortfall.unsettled
    }
}

/// Why the search of one depth ended early.
enum Interruption {
    Counterexample(Box<Witness>),
    Halted(Halt),
    Stopped(Stop),
}

impl Interruption {
    /// Whether it depends on the machine and the moment, and not on the place in the search.
    fn is_limit(&self) -> bool {
        matches!(self, Self::Halted(Halt::Time | Halt::Memory | Halt::Interrupt))
    }
}

/// What the search of one depth came to.
#[derive(Default)]
struct Completed {
    tally: Tally,
    shortfall: Shortfall,
    interruption: Option<Interruption>,
}

impl Completed {
    fn interrupted(interruption: Interruption) -> Self {
        Self { interruption: Some(interruption), ..Self::default() }
    }
}

impl From<Halt> for Interruption {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

pub(crate) fn run(worker: &mut Worker<'_>, check: &Check, arguments: &CheckArguments, spare: &SpareThreads) -> Finding {
    let start = Instant::now();
    let mut finding = Finding {
        verdict: Verdict::Vacuous,
        backend: arguments.backend,
        bound: arguments.depth.or(check.bound),
        depth: 0,
        tally: Tally::default(),
        shortfall: Shortfall::default(),
        seconds: 0.0,
        stats: None,
    };
    let mut deepening = Deepening::new(worker, check, arguments, spare);
    let outcome = match &check.negation {
        Some(Err(Obstacle { span, cause })) if arguments.backend.eliminates_negation() => {
            let message = format!("the conclusion cannot be negated: {cause}; `--backend auto` does not need that");
            Err(Interruption::Stopped(Stop::Error(message, Some(*span))))
        }
        _ => deepening.run(&mut finding),
    };
    finding.stats = arguments.stats.then(|| deepening.stats());
    drop(deepening);
    finding.verdict = match outcome {
        Ok(()) => exhausted(check, &finding),
        Err(Interruption::Counterexample(witness)) => {
            if (finding.backend, witness.evidence) == (Backend::Auto, Evidence::Proof) {
                finding.backend = Backend::Ne;
            }
            Verdict::Counterexample(witness.show(worker.program, check))
        }
        Err(Interruption::Halted(halt)) => Verdict::Stopped(worker.explain(halt)),
        Err(Interruption::Stopped(stop)) => Verdict::Stopped(stop),
    };
    if matches!(finding.verdict, Verdict::Stopped(Stop::Error(..))) {
        finding.depth = 0;
    }
    finding.seconds = start.elapsed().as_secs_f64();
    finding
}

fn exhausted(check: &Check, finding: &Finding) -> Verdict {
    match finding.tally {
        Tally { cases, undecided } if cases > undecided => Verdict::None,
        Tally { cases, .. } if cases > 0 || finding.shortfall.unsettled => Verdict::Undecided,
        _ if check.denies_cases && finding.depth > 0 => Verdict::None,
        _ => Verdict::Vacuous,
    }
}
