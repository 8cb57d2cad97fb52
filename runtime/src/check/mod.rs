//! Runs a check: deeper and deeper, to a verdict.

mod order;
mod replay;
mod search;
mod strategy;
mod team;

use std::time::{Duration, Instant};

use gainsay_compiler::{Check, Printer, Program, Role};
use gainsay_vm::{ClauseNames, Halt, Node, Shortfall, Terms};

use self::order::Racer;
use self::search::Search;
use self::strategy::Strategy;
use crate::jobs::SpareThreads;
use crate::worker::{Stop, Worker};

/// After a depth this long, the next is worth more threads. Each compiles its own native code.
/// Debug builds share every depth, so that small tests cover sharing.
const WORTH_SHARING: Duration = Duration::from_millis(if cfg!(debug_assertions) { 0 } else { 8 });

pub(crate) enum Verdict {
    /// With the value of each variable.
    Counterexample(Vec<(String, String)>),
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
    pub bound: Option<u32>,
    pub depth: u32,
    pub tally: Tally,
    pub shortfall: Shortfall,
    pub seconds: f64,
}

impl Finding {
    /// Whether the search met every case up to its depth.
    pub fn is_complete(&self) -> bool {
        !self.shortfall.committed && !self.shortfall.unsettled
    }
}

/// Why the search of one depth ended early.
enum Interruption {
    Counterexample(Terms),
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

pub(crate) fn run(
    worker: &mut Worker<'_>,
    check: &Check,
    bound: Option<u32>,
    plain: bool,
    spare: &SpareThreads,
) -> Finding {
    let start = Instant::now();
    let mut finding = Finding {
        verdict: Verdict::Vacuous,
        bound,
        depth: 0,
        tally: Tally::default(),
        shortfall: Shortfall::default(),
        seconds: 0.0,
    };
    finding.verdict = match deepen(worker, check, plain, spare, &mut finding) {
        Ok(()) => exhausted(check, &finding),
        Err(Interruption::Counterexample(terms)) => Verdict::Counterexample(bindings(worker.program, check, terms)),
        Err(Interruption::Halted(halt)) => Verdict::Stopped(worker.explain(halt)),
        Err(Interruption::Stopped(stop)) => Verdict::Stopped(stop),
    };
    if matches!(finding.verdict, Verdict::Stopped(Stop::Error(..))) {
        finding.depth = 0;
    }
    finding.seconds = start.elapsed().as_secs_f64();
    finding
}

/// Keeps `finding` at the last depth that was completed or has a counterexample.
fn deepen(
    worker: &mut Worker<'_>,
    check: &Check,
    plain: bool,
    spare: &SpareThreads,
    finding: &mut Finding,
) -> Result<(), Interruption> {
    let settings = worker.settings(ClauseNames::Loose);
    let mut strategy = Strategy::new(worker.program, check, settings, plain);
    let mut racer = strategy.plan.map(|plan| Racer::new(check, plan, settings));
    worker.searcher.fresh(settings).map_err(Interruption::Stopped)?.prepare(&[strategy.goal(), check.conclusion]);
    let mut last_time = Duration::ZERO;
    for depth in 1..=finding.bound.unwrap_or(u32::MAX) {
        if let Some(racer) = &mut racer {
            strategy.arguments = racer.order_for(depth, &mut worker.replayer)?;
        }
        let start = Instant::now();
        let helpers = (strategy.can_share && last_time >= WORTH_SHARING).then(|| spare.borrow());
        let completed = exhaust(worker, &strategy, depth, helpers.as_ref().map_or(0, |helpers| helpers.count))?;
        last_time = last_time.max(start.elapsed());
        strategy.is_inhabited |= completed.tally.cases > 0;
        if matches!(completed.interruption, None | Some(Interruption::Counterexample(_))) {
            (finding.depth, finding.tally, finding.shortfall) = (depth, completed.tally, completed.shortfall);
        }
        completed.interruption.map_or(Ok(()), Err)?;
        if !finding.shortfall.bounded {
            // The bound held nothing back, so every greater depth would go the same way.
            finding.depth = finding.bound.unwrap_or(depth);
            break;
        }
    }
    Ok(())
}

fn exhaust(
    worker: &mut Worker<'_>,
    strategy: &Strategy<'_>,
    depth: u32,
    helpers: usize,
) -> Result<Completed, Interruption> {
    if helpers > 0 {
        let shared = team::exhaust(worker, strategy, depth, helpers);
        // Cases lost beyond the counterexample are ones that a single thread would not report.
        let is_found = matches!(shared.interruption, Some(Interruption::Counterexample(_)));
        if !(is_found && (shared.shortfall.committed || shared.shortfall.unsettled)) {
            return Ok(shared);
        }
    }
    Ok(Search::new(worker, strategy)?.exhaust(depth))
}

fn exhausted(check: &Check, finding: &Finding) -> Verdict {
    match finding.tally {
        Tally { cases, undecided } if cases > undecided => Verdict::None,
        Tally { cases, .. } if cases > 0 || finding.shortfall.unsettled => Verdict::Undecided,
        _ if check.denies_cases && finding.depth > 0 => Verdict::None,
        _ => Verdict::Vacuous,
    }
}

fn bindings(program: &Program, check: &Check, mut terms: Terms) -> Vec<(String, String)> {
    // A name under the check's `new` keeps its spelling too.
    for (parameter, &root) in check.parameters.iter().zip(&terms.roots) {
        if let (Role::Name, &Node::Name(name)) = (parameter.role, &terms.nodes[root]) {
            terms.names[name].written = true;
        }
    }
    let mut printer = Printer::new(program, &terms, &[]);
    let shown = check
        .parameters
        .iter()
        .zip(&terms.roots)
        .filter_map(|(parameter, &root)| Some((parameter.name.clone()?, root)));
    shown.map(|(name, root)| (name, printer.term(root))).collect()
}
