//! The cases that a `#check` passes over because a function in its conclusion has no result for them.
//!
//! Such a function is one more hypothesis, so the search never meets them. They are the counterexamples to a second
//! claim, which the compiler makes: that under the hypotheses as written, the functions have results.

use std::cell::OnceCell;

use gainsay_vm::Halt;

use super::deepen::Deepening;
use super::unproved::Unproved;
use super::{Finding, Interruption};
use crate::arguments::{Backend, CheckArguments};
use crate::jobs::SpareThreads;
use crate::progress::Progress;

/// The interpreter's steps that the second claim may take, at an effort of 1. Searched to the check's own depth, it can
/// cost sixty times what the check does. A missing clause shows in small cases.
const STEPS: u64 = 200_000;

impl Deepening<'_, '_> {
    /// Adds what there is to say about the functions of a check that has passed.
    pub(super) fn look_for_missing_result(
        &mut self,
        finding: &mut Finding,
        arguments: &CheckArguments,
    ) -> Result<(), Interruption> {
        let Some(claim) = &self.strategy.check.totality else { return Ok(()) };
        let arguments = CheckArguments { backend: Backend::Nf, plain: false, shard: None, ..arguments.clone() };
        let (mut worker, drawable) = (self.worker.interpreting_helper(), OnceCell::new());
        let company = (&SpareThreads::default(), &Progress::default());
        let mut search = Deepening::new(&mut worker, claim, &arguments, company, &drawable);
        search.strategy.settings.deadline = self.strategy.settings.deadline;

        let mut left = STEPS * u64::from(arguments.effort.get());
        for depth in 1..=finding.depth {
            let completed = search.exhaust_within(depth, &mut left)?;
            let missing = match completed.interruption {
                Some(Interruption::Counterexample(witness)) => Some(Unproved::new(0, witness.instance)),
                Some(stop @ Interruption::Halted(Halt::Interrupt)) => return Err(stop),
                Some(_) => {
                    finding.results_depth = Some(depth - 1);
                    break;
                }
                None => completed.unproved.filter(|_| completed.tally.undecided > 0),
            };
            if missing.is_some() || !completed.shortfall.bounded {
                finding.without_result =
                    missing.map(|case| super::witness::bindings(search.strategy.program, claim, case.instance));
                break;
            }
            search.strategy.learn(completed.tally);
        }
        Ok(())
    }
}
