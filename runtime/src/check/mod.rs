//! Runs a check: deeper and deeper, to a verdict.

mod deepen;
mod forecast;
mod held;
mod negative;
mod order;
mod part;
mod random;
mod recorded;
mod replay;
mod search;
mod stats;
mod strategy;
mod team;
mod turns;
mod witness;

use std::cell::OnceCell;
use std::time::Instant;

use gainsay_compiler::{Check, Obstacle};
use gainsay_vm::{ClauseNames, Halt, Shortfall};

use self::deepen::Deepening;
pub(crate) use self::held::Held;
pub(crate) use self::order::Racer;
pub(crate) use self::part::{DividedDepth, Part, is_divisible};
pub(crate) use self::recorded::confirm_recorded;
use self::replay::Evidence;
pub(crate) use self::search::ground_instance;
pub(crate) use self::stats::Stats;
use self::strategy::Strategy;
pub(crate) use self::witness::{Counterexample, General};
use self::witness::{Open, Witness};
use crate::arguments::{Backend, CheckArguments, Explain};
use crate::explain::{Effort, Explanation, explain};
use crate::jobs::SpareThreads;
use crate::load::Loaded;
use crate::progress::Progress;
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

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.cases += other.cases;
        self.undecided += other.undecided;
    }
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
    pub explanation: Option<Explanation>,
    /// No shallower counterexample can have been passed over.
    pub is_minimal: bool,
    /// For a counterexample of the random search: the depth to which the exhaustive one found none.
    pub searched_depth: Option<u32>,
    /// For a shard, unless it has searched the whole check.
    pub part: Option<Part>,
}

impl Finding {
    fn before_search(check: &Check, arguments: &CheckArguments) -> Self {
        Self {
            verdict: Verdict::Vacuous,
            backend: arguments.backend,
            bound: arguments.depth.or(check.bound),
            depth: 0,
            tally: Tally::default(),
            shortfall: Shortfall::default(),
            seconds: 0.0,
            stats: None,
            explanation: None,
            is_minimal: true,
            searched_depth: None,
            part: None,
        }
    }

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
        matches!(self, Self::Halted(Halt::Time | Halt::Memory | Halt::Interrupt | Halt::Allowance))
    }
}

/// What the search of one depth came to.
#[derive(Default)]
struct Completed {
    tally: Tally,
    shortfall: Shortfall,
    interruption: Option<Interruption>,
    /// In a shared search, the tasks that were met before it ended.
    tasks: u64,
    steps: u64,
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

pub(crate) fn run(
    worker: &mut Worker<'_>,
    loaded: &Loaded,
    check: &Check,
    arguments: &CheckArguments,
    company: (&SpareThreads, &Progress),
) -> Finding {
    let start = Instant::now();
    let mut finding = Finding::before_search(check, arguments);
    let drawable = OnceCell::new();
    let mut deepening = Deepening::new(worker, check, arguments, company, &drawable);
    let outcome = match &check.negation {
        Some(Err(Obstacle { span, cause })) if arguments.backend.eliminates_negation() => {
            let message = format!("the conclusion cannot be negated: {cause}; `--backend auto` does not need that");
            Err(Interruption::Stopped(Stop::Error(message, Some(*span))))
        }
        _ if arguments.backend == Backend::Random => deepening.run_randomly(&mut finding),
        _ => match arguments.shard {
            Some(shard) if is_divisible(&loaded.program, check, arguments) => deepening.run_part(&mut finding, shard),
            _ => deepening.run(&mut finding),
        },
    };
    finding.stats = arguments.stats.then(|| deepening.stats());
    let mut instance = None;
    finding.verdict = match outcome {
        Ok(()) => exhausted(finding.tally, finding.shortfall.unsettled, check.denies_cases && finding.depth > 0),
        Err(Interruption::Counterexample(witness)) => {
            if (finding.backend, witness.evidence) == (Backend::Auto, Evidence::Proof) {
                finding.backend = Backend::Ne;
            }
            instance = Some(witness.instance.clone());
            Verdict::Counterexample(witness.show(deepening.worker.program, check))
        }
        Err(Interruption::Halted(halt)) => Verdict::Stopped(deepening.explain(halt, arguments)),
        Err(Interruption::Stopped(stop)) => Verdict::Stopped(stop),
    };
    drop(deepening);
    if matches!(finding.verdict, Verdict::Stopped(Stop::Error(..))) {
        finding.depth = 0;
    }
    finding.seconds = start.elapsed().as_secs_f64();
    if arguments.explain != Some(Explain::Off) {
        let effort =
            if arguments.explain.is_some() || arguments.report.is_some() { Effort::THOROUGH } else { Effort::USUAL };
        let limits = (worker.settings(ClauseNames::Loose), arguments.execution.memory);
        finding.explanation = explain(loaded, check, (&finding, instance.as_ref()), limits, effort);
    }
    if let (Verdict::Counterexample(found), Some(explanation)) = (&mut finding.verdict, &mut finding.explanation) {
        found.blanked =
            explanation.blanked.take().map(|terms| witness::show(worker.program, check, terms, Open::Blank));
    }
    finding
}

/// The verdict of a search that has reached its bound.
pub(crate) fn exhausted(tally: Tally, is_unsettled: bool, needs_no_cases: bool) -> Verdict {
    match tally {
        Tally { cases, undecided } if cases > undecided => Verdict::None,
        Tally { cases, .. } if cases > 0 || is_unsettled => Verdict::Undecided,
        _ if needs_no_cases => Verdict::None,
        _ => Verdict::Vacuous,
    }
}
