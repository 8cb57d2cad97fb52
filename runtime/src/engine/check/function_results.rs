//! The cases in which a function of the conclusion makes a pass worth less than it looks.
//!
//! In a `#check`, such a function is one more hypothesis, so the search never meets a case for which it has no result.
//! In a `#lemma`, one result that will do hides any other. These cases are the counterexamples to a second claim, which
//! the compiler makes: that under the hypotheses as written, the functions have a result, or no more than one.

use std::cell::OnceCell;

use gainsay_compiler::Expectation;
use gainsay_vm::Halt;

use super::finding::Finding;
use super::state::Deepening;
use crate::engine::case::show_bindings;
use crate::engine::interruption::Interruption;
use crate::engine::options::{Backend, CheckOptions};
use crate::engine::progress::Progress;
use crate::engine::threads::SpareThreads;

/// The interpreter's steps that the second claim may take, at an effort of 1. Searched to the check's own depth, it can
/// cost sixty times what the check does. A missing clause or premise shows in small cases.
const STEP_LIMIT: u64 = 200_000;

impl Deepening<'_, '_> {
    /// Adds what there is to say about the functions of a check that has passed.
    pub(super) fn check_function_results(&mut self, finding: &mut Finding) -> Result<(), Interruption> {
        let Some(claim) = &self.strategy.check.result_claim else { return Ok(()) };
        let is_lemma = claim.expectation == Expectation::Lemma;
        let options = CheckOptions { backend: Backend::Nf, is_plain: false, shard: None, ..self.options };
        let mut worker = self.worker.interpreting_helper();
        let no_threads = SpareThreads::default();
        let progress = Progress::default();
        let drawable = OnceCell::new();
        let mut search = Deepening::new(&mut worker, claim, &options, &no_threads, &progress, &drawable);
        search.strategy.settings.deadline = self.strategy.settings.deadline;

        let mut left = options.scaled(STEP_LIMIT);
        for depth in 1..=finding.depth {
            let searched = search.exhaust_within(depth, &mut left)?;
            let found = match searched.interruption {
                Some(Interruption::Counterexample(witness)) => Some(witness.instance),
                Some(stop @ Interruption::Halted(Halt::Interrupt)) => return Err(stop),
                Some(_) => {
                    if !is_lemma {
                        finding.results_depth = Some(depth - 1);
                    }
                    break;
                }
                // A function that does not end has no result.
                None if !is_lemma && searched.tally.undecided > 0 => searched.unproved.map(|case| case.instance),
                None => None,
            };
            if found.is_some() || !searched.omissions.hit_bound {
                let case = if is_lemma { &mut finding.with_several_results } else { &mut finding.without_result };
                *case = found.map(|instance| show_bindings(search.strategy.program, claim, instance));
                break;
            }
            search.strategy.learn(searched.tally);
        }
        Ok(())
    }
}
