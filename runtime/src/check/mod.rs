//! Runs a check: deeper and deeper, to a verdict.

mod replay;
mod search;

use std::time::Instant;

use gainsay_compiler::{Check, Printer, Program, Role};
use gainsay_vm::{ClauseNames, Halt, Node, Shortfall, Terms};

use self::search::Search;
use crate::worker::{Stop, Worker};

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

impl From<Halt> for Interruption {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

pub(crate) fn run(worker: &mut Worker<'_>, check: &Check, bound: Option<u32>, plain: bool) -> Finding {
    let start = Instant::now();
    let mut finding = Finding {
        verdict: Verdict::Vacuous,
        bound,
        depth: 0,
        tally: Tally::default(),
        shortfall: Shortfall::default(),
        seconds: 0.0,
    };
    finding.verdict = match deepen(worker, check, plain, &mut finding) {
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
fn deepen(worker: &mut Worker<'_>, check: &Check, plain: bool, finding: &mut Finding) -> Result<(), Interruption> {
    let settings = worker.settings(ClauseNames::Loose);
    let mut search = Search::new(worker, check, settings, plain).map_err(Interruption::Stopped)?;
    for depth in 1..=finding.bound.unwrap_or(u32::MAX) {
        let outcome = search.exhaust(depth);
        if matches!(outcome, Ok(()) | Err(Interruption::Counterexample(_))) {
            (finding.depth, finding.tally, finding.shortfall) = (depth, search.tally, search.shortfall());
        }
        outcome?;
        if !finding.shortfall.bounded {
            // The bound held nothing back, so every greater depth would go the same way.
            finding.depth = finding.bound.unwrap_or(depth);
            break;
        }
    }
    Ok(())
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
