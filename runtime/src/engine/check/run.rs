//! Runs checks: chooses the kind of search for each, and turns how that ended into a [`Finding`].

use std::cell::OnceCell;
use std::time::Instant;

use gainsay_compiler::{Check, Obstacle, Program};
use gainsay_vm::{ClauseNames, Halt, allowance};

use super::divisible::is_divisible;
use super::finding::{Finding, SearchVerdict};
use super::state::Deepening;
use crate::engine::case::{Evidence, show_bindings};
use crate::engine::interruption::Interruption;
use crate::engine::options::{Backend, CheckOptions};
use crate::engine::progress::{Progress, ProgressWatcher};
use crate::engine::random::SavedCorpus;
use crate::engine::solver::executable;
use crate::engine::stop::{SearchError, Stop};
use crate::engine::strategy::Strategy;
use crate::engine::threads;
use crate::engine::threads::SpareThreads;
use crate::engine::worker::Worker;

/// Runs `checks` on up to `thread_count` threads.
///
/// `review` sees each finding on the thread that reached it, so slow work on it runs side by side too. Its result is
/// handed to `finish` on the caller's thread, in the order of `checks`.
pub(crate) fn run_checks<'c, R: Send>(
    program: &Program,
    checks: &[&'c Check],
    options: &CheckOptions,
    thread_count: usize,
    watcher: &impl ProgressWatcher,
    review: impl Fn(&'c Check, Finding) -> R + Sync,
    mut finish: impl FnMut(R),
) {
    let code = executable(&program.code, options.solver.jit);
    threads::in_order(
        checks,
        thread_count,
        || Worker::with_code(program, code.clone(), options.solver, options.keeps_stats),
        |worker, check, spare| {
            let progress = watcher.start(&check.name);
            review(check, run_check(worker, check, options, spare, &progress))
        },
        |_, reviewed| finish(reviewed),
    );
}

/// Runs one check of the worker's program. It may borrow `spare` threads.
pub(crate) fn run_check(
    worker: &mut Worker<'_>,
    check: &Check,
    options: &CheckOptions,
    spare: &SpareThreads,
    progress: &Progress,
) -> Finding {
    run_check_from(worker, check, options, spare, progress, None)
}

/// The same, where the random search goes on from the cases of `corpus`, and leaves its own there if it has no verdict
/// or was given some. Which counterexample it finds then depends on them.
pub(crate) fn run_check_from(
    worker: &mut Worker<'_>,
    check: &Check,
    options: &CheckOptions,
    spare: &SpareThreads,
    progress: &Progress,
    mut corpus: Option<&mut SavedCorpus>,
) -> Finding {
    let deadline = worker.options.settings(options.default_time_limit(), ClauseNames::Loose).deadline;
    let mut run_with = |options: &CheckOptions| {
        let drawable = OnceCell::new();
        let mut deepening = Deepening::new(worker, check, options, spare, progress, &drawable);
        deepening.strategy.settings.deadline = deadline;
        deepening.run_to_finding(corpus.as_deref_mut())
    };
    let first = run_with(options);
    if !(first.is_pass() && options.needs_confirming(check)) {
        return first;
    }
    let second = run_with(&CheckOptions { backend: Backend::Nf, shard: None, ..*options });
    let seconds = first.seconds + second.seconds;
    let chosen = if second.is_pass() { first } else { second };
    Finding { seconds, ..chosen }
}

/// Many parts of a search go on without a result that took too long to get. If the cause was that the system refused
/// memory, another run might end otherwise, so what `work` has found does not count.
fn unless_refused<T>(
    finding: &mut Finding,
    work: impl FnOnce(&mut Finding) -> Result<T, Interruption>,
) -> Result<T, Interruption> {
    match allowance::noting_refusals(|| work(finding)) {
        (outcome, false) | (outcome @ Err(Interruption::Halted(Halt::NoMemory)), _) => outcome,
        (_, true) => {
            (finding.depth, finding.part) = (0, None);
            Err(Halt::NoMemory.into())
        }
    }
}

impl Deepening<'_, '_> {
    fn run_to_finding(mut self, corpus: Option<&mut SavedCorpus>) -> Finding {
        let start = Instant::now();
        let Strategy { program, check, .. } = self.strategy;
        let mut finding = Finding::before_search(check, &self.options);
        if let (Some(corpus), Some(interleaving)) = (&corpus, &mut self.interleaving) {
            interleaving.random.inherit(corpus, &self.strategy);
        }
        let outcome = unless_refused(&mut finding, |finding| self.search(finding));
        let is_cut_short = outcome.as_ref().is_err_and(Interruption::is_external);
        if let (Some(corpus), Some(interleaving)) = (corpus, &self.interleaving)
            && (is_cut_short || !corpus.is_empty())
            && let Some(saved) = interleaving.random.save(corpus, &self.strategy)
        {
            *corpus = saved;
        }
        if self.options.keeps_stats {
            finding.stats = Some(self.stats());
        }
        let outcome = outcome.and_then(|()| unless_refused(&mut finding, |finding| self.conclude(finding)));
        self.take_random_cases(&mut finding);
        let is_timeout = matches!(outcome, Err(Interruption::Halted(Halt::Time)));
        if !(is_timeout || self.options.is_unbounded(check) || finding.backend == Backend::Random) {
            // The exhaustive search has settled it. Whether the other had a turn meanwhile differs from run to run.
            finding.random = None;
        }
        finding.verdict = match outcome {
            Ok(verdict) => verdict,
            Err(Interruption::Counterexample(witness)) => {
                if finding.backend == Backend::Auto && witness.evidence == Evidence::Proof {
                    finding.backend = Backend::Ne;
                }
                // A case that one depth left undecided may be the counterexample of the next.
                finding.unproved.take_if(|case| case.instance.nodes == witness.instance.nodes);
                SearchVerdict::Counterexample(witness.show(program, check))
            }
            Err(Interruption::Halted(halt)) => SearchVerdict::Stopped(self.stop(halt)),
            Err(Interruption::Failed(error)) => SearchVerdict::Stopped(Stop::Error(*error)),
        };
        drop(self);
        if let Some(case) = finding.unproved.take() {
            finding.shown_unproved = Some((case.rank, show_bindings(program, check, case.instance)));
        }
        if matches!(finding.verdict, SearchVerdict::Stopped(Stop::Error(_))) {
            finding.depth = 0;
        }
        finding.seconds = start.elapsed().as_secs_f64();
        finding
    }

    /// Returns `Ok` if the search ran to its end, and found nothing.
    fn search(&mut self, finding: &mut Finding) -> Result<(), Interruption> {
        let Strategy { program, check, .. } = self.strategy;
        let options = self.options;
        if let Some(obstacle) = &check.basis.obstacle {
            Err(SearchError::NoMeaning(obstacle.clone()).into())
        } else if options.backend.eliminates_negation()
            && let Some(Err(Obstacle { span, cause })) = &check.negation
        {
            Err(SearchError::NoNegation { cause: cause.clone(), span: *span }.into())
        } else if options.is_unbounded(check) {
            self.run_unbounded(finding)
        } else if options.backend == Backend::Random {
            self.run_randomly(finding)
        } else if let Some(shard) = options.shard
            && is_divisible(program, check, &options)
        {
            self.run_part(finding, shard)
        } else {
            self.run_bounded(finding)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Unwatched;
    use crate::program::LoadedProgram;

    const RULES: &str = "
        nat : type.  z : nat.  s : nat -> nat.
        pred le(nat,nat).  le(z,_).  le(s(M),s(N)) :- le(M,N).
        pred twice(nat,nat). twice(z,z). twice(s(M),s(s(N))) :- twice(M,N).
        pred meet(nat,nat). meet(N,N). meet(M,N) :- twice(s(M),A), twice(s(N),B), meet(A,B).
    ";

    /// The verdict and the depth of each check, with its counterexample.
    fn results(checks: &str, options: CheckOptions, thread_count: usize) -> Vec<String> {
        let program = &LoadedProgram::of_text(&format!("{RULES}{checks}")).program;
        let describe = |_: &Check, finding: Finding| {
            let verdict = match finding.verdict {
                SearchVerdict::Counterexample(found) => format!("{:?}", found.bindings),
                SearchVerdict::None => "none".to_owned(),
                SearchVerdict::Tested => "tested".to_owned(),
                SearchVerdict::Vacuous => "vacuous".to_owned(),
                SearchVerdict::Undecided => "undecided".to_owned(),
                SearchVerdict::Stopped(stop) => stop.to_string(),
            };
            format!("{}: {verdict}", finding.depth)
        };
        let checks: Vec<&Check> = program.checks.iter().collect();
        let mut results = Vec::new();
        run_checks(program, &checks, &options, thread_count, &Unwatched, describe, |it| results.push(it));
        results
    }

    #[test]
    fn each_search_gives_the_same_results_in_source_order() {
        let checks = r#"
            #check "false" 5 : le(X,Y).
            #check "true" 4 : le(X,X).
            #check "empty" 3 : le(s(X),z) => le(X,z).
            #check "faulty" 3 : X is div 1 0 => X = 1.
        "#;
        let expected = [r#"2: [("X", "s(z)"), ("Y", "z")]"#, "4: none", "3: vacuous", "0: division by zero"];
        assert_eq!(results(checks, CheckOptions::default(), 1), expected);
        assert_eq!(results(checks, CheckOptions::default(), 8), expected);
        assert_eq!(results(checks, CheckOptions { is_plain: true, ..CheckOptions::default() }, 1), expected);
    }

    #[test]
    fn a_depth_in_the_options_replaces_the_bound() {
        let options = CheckOptions { depth: Some(1), ..CheckOptions::default() };
        assert_eq!(results(r#"#check "false" 5 : le(X,Y)."#, options, 1), ["1: none"]);
    }

    #[test]
    fn a_conclusion_that_can_be_neither_proved_nor_refuted_is_undecided() {
        let options = CheckOptions { backend: Backend::Nf, ..CheckOptions::default() };
        assert_eq!(results(r#"#check "loops" 1 : meet(X,s(X))."#, options, 1), ["1: undecided"]);
    }

    #[test]
    fn the_random_search_shrinks_its_counterexample_and_finds_its_depth() {
        let options = CheckOptions { backend: Backend::Random, ..CheckOptions::default() };
        assert_eq!(results(r#"#check "small" 100 : le(X,s(s(z)))."#, options, 1), [r#"4: [("X", "s(s(s(z)))")]"#]);
    }

    #[test]
    fn progress_counts_the_depth_and_the_cases() {
        let program = &LoadedProgram::of_text(&format!(r#"{RULES} #check "true" 3 : le(X,X)."#)).program;
        let options = CheckOptions { is_plain: true, ..CheckOptions::default() };
        let progress = Progress::default();
        let mut worker = Worker::new(program, options.solver);
        run_check(&mut worker, &program.checks[0], &options, &SpareThreads::default(), &progress);
        assert_eq!((progress.depth(), progress.cases()), (3, 1 + 2 + 3));
    }
}
