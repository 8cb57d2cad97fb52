//! Confirms a counterexample on its ground terms.
//!
//! Replay shares nothing with the search that could be wrong in the same way: it has a solver of
//! its own, no native code, and no trust in the compiler's proofs that a name need not be loose.
//! Its limits are in the interpreter's steps, so they fall in the same place in every run.
//!
//! # Example
//!
//! For `#check "c" 5 : even(N) => even(s(N)).` the search proposes `N = z` at depth 1. Replay copies `z` into the
//! second solver, and runs the hypothesis `even(z)` as it was written, which holds. It then runs the conclusion
//! `even(s(z))`, which fails. So the counterexample is [`Replay::Confirmed`].
//!
//! Had the hypothesis failed or the conclusion held, it would be `Contradicted`. Had the conclusion looped it would be
//! `Undecided`, unless the search had proved its negation and the exact negation has a ground proof here too.

use gainsay_compiler::{Check, Termination};
use gainsay_vm::{ClauseNames, Halt, Outcome, PredicateId, Settings, Solver, Terms, Word};

use super::case::{Evidence, Unproved, case_size, fits_depth};
use super::conclusion::{ConclusionCall, first_attempt, is_in_doubt, widen_until};
use super::interruption::Interruption;
use super::solver::LazySolver;
use super::strategy::Strategy;

/// For a conclusion that may well loop.
const QUICK_STEPS: u64 = 100_000;
/// For the negation of each undecided case, which may well have no proof.
const QUICK_PROOF_STEPS: u64 = 5_000;
/// For a negation that is known to have a proof.
const PROOF_STEPS: u64 = 10_000_000;
/// A conclusion that the search has seen to fail gets this many times its steps, since all its names are loose here.
const STEP_MARGIN: u64 = 50;
/// A conclusion that reaches its step limit starts again from the budget of this depth at most, in case it has a short
/// proof.
const MAX_RESTART_DEPTH: u32 = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Replay {
    Confirmed,
    /// A hypothesis fails, or the conclusion holds.
    Contradicted,
    Undecided,
}

pub(crate) struct Replayer<'s, 'p> {
    lazy_solver: &'s mut LazySolver<'p>,
    pub strategy: &'s Strategy<'s>,
    pub settings: Settings,
    /// For the hypotheses, and again for the conclusion.
    pub step_limit: u64,
    /// For going on from what the depth's own budget leaves in doubt.
    pub case_step_limit: u64,
    /// In all its runs so far.
    pub steps_taken: u64,
}

impl<'s, 'p> Replayer<'s, 'p> {
    pub fn new(lazy_solver: &'s mut LazySolver<'p>, strategy: &'s Strategy<'s>) -> Self {
        let settings = Settings {
            clause_names: ClauseNames::AllLoose,
            splits_cases: true,
            confirms_tables: true,
            ..strategy.settings
        };
        let case_step_limit = strategy.case_step_limit;
        Self { lazy_solver, strategy, settings, step_limit: u64::MAX, case_step_limit, steps_taken: 0 }
    }

    /// Whether `instance` fits the depth, and meets the hypotheses within `steps`. With no `steps` they are taken to
    /// hold. This only measures a case and confirms nothing, so it trusts the compiler about loose names.
    pub fn is_case(&mut self, instance: &Terms, depth: u32, steps: Option<u64>) -> Result<bool, Interruption> {
        let check = self.strategy.check;
        let clause_names = std::mem::replace(&mut self.settings.clause_names, ClauseNames::Loose);
        let is_case = self.run(instance, depth, steps.unwrap_or(u64::MAX), |solver, arguments| {
            Ok(fits_depth(solver, check, arguments) && (steps.is_none() || solver.solve(check.confirm, arguments)?))
        });
        self.settings.clause_names = clause_names;
        Ok(is_case? == Some(true))
    }

    /// Whether the hypotheses hold of `instance`. A `not` or a condition in them that runs out of budget is given more.
    pub fn meets_hypotheses(&mut self, instance: &Terms, depth: u32) -> Result<Replay, Interruption> {
        if let Some(goal) = self.strategy.check.confirm_fairly {
            // Under a circular rule, a search for a long derivation gets lost where tables do not.
            let quickly = self.search_hypotheses(instance, depth, self.step_limit.min(QUICK_STEPS))?;
            if quickly != Replay::Undecided {
                return Ok(quickly);
            }
            if self.tables_meet_hypotheses(goal, instance)? {
                return Ok(Replay::Confirmed);
            }
        }
        self.search_hypotheses(instance, depth, self.step_limit)
    }

    /// Whether tables find that `goal`, which is the hypotheses, holds at whatever depth.
    fn tables_meet_hypotheses(&mut self, goal: PredicateId, instance: &Terms) -> Result<bool, Interruption> {
        let Strategy { check, max_case_step_limit: steps, .. } = *self.strategy;
        let outcome = self.run(instance, 1, u64::MAX, |solver, arguments| {
            let call = ConclusionCall::new(check, goal, arguments);
            ConclusionCall { termination: Termination::Circular(goal), ..call }.decide_further(solver, None, 1, steps)
        })?;
        Ok(outcome == Some(Outcome::Holds))
    }

    fn search_hypotheses(&mut self, instance: &Terms, depth: u32, step_limit: u64) -> Result<Replay, Interruption> {
        let check = self.strategy.check;
        let steps = self.case_step_limit;
        let judged = self.run(instance, depth, step_limit, |solver, arguments| {
            Ok(run_hypotheses(solver, check, arguments, depth, steps)?.unwrap_or(Replay::Undecided))
        })?;
        Ok(judged.unwrap_or(Replay::Undecided))
    }

    /// Ranks `instance` by its size, as the exhaustive search does its undecided cases.
    pub fn unproved(&mut self, instance: Terms) -> Result<Unproved, Interruption> {
        let check = self.strategy.check;
        let size = self.run(&instance, 1, u64::MAX, |solver, arguments| Ok(case_size(solver, check, arguments)))?;
        Ok(Unproved::new(size.unwrap_or(u32::MAX), instance))
    }

    /// The steps that it takes the search to decide `instance`, unless that is more than it may ever take.
    pub fn steps_to_decide(&mut self, instance: &Terms, depth: u32) -> Result<Option<u64>, Interruption> {
        let Strategy { check, conclusion, max_case_step_limit, .. } = *self.strategy;
        self.settings.clause_names = ClauseNames::Loose;
        self.settings.confirms_tables = false;
        let steps = self.run(instance, depth, max_case_step_limit, |solver, arguments| {
            let start = solver.checkpoint();
            let hypotheses = run_hypotheses(solver, check, arguments, depth, max_case_step_limit / 2)?;
            solver.rewind(start);
            let call = ConclusionCall::new(check, conclusion, arguments);
            let is_decided = match hypotheses {
                Some(Replay::Contradicted) => true,
                Some(_) => {
                    decide_from_the_start(call, solver, depth, max_case_step_limit / 4, max_case_step_limit)?
                        != Outcome::Undecided
                }
                None => false,
            };
            Ok(if is_decided { Some(solver.steps_taken(max_case_step_limit)) } else { None })
        })?;
        Ok(steps.flatten())
    }

    pub fn replay(&mut self, instance: &Terms, depth: u32, evidence: Evidence) -> Result<Replay, Interruption> {
        let hypotheses = self.meets_hypotheses(instance, depth)?;
        if hypotheses != Replay::Confirmed {
            return Ok(hypotheses);
        }
        let mut outcome = Outcome::Undecided;
        if evidence == Evidence::Proof {
            outcome = self.decide_quickly(instance, depth)?;
            if outcome == Outcome::Undecided && self.refutes(instance, depth, PROOF_STEPS)? {
                return Ok(Replay::Confirmed);
            }
        }
        if outcome == Outcome::Undecided {
            outcome = self.decide_to_the_end(instance, depth, self.case_step_limit.saturating_mul(STEP_MARGIN))?;
        }
        Ok(match outcome {
            Outcome::Fails => Replay::Confirmed,
            Outcome::Holds => Replay::Contradicted,
            Outcome::Undecided | Outcome::Stuck(_) => Replay::Undecided,
        })
    }

    pub fn decide_quickly(&mut self, instance: &Terms, depth: u32) -> Result<Outcome, Interruption> {
        let goal = self.strategy.check.written.conclusion;
        let outcome =
            self.run(instance, depth, QUICK_STEPS, |solver, arguments| solver.decide(goal, arguments, false))?;
        Ok(outcome.unwrap_or(Outcome::Undecided))
    }

    pub fn refutes_quickly(&mut self, instance: &Terms, depth: u32) -> Result<bool, Interruption> {
        self.refutes(instance, depth, QUICK_PROOF_STEPS)
    }

    /// What the depth's own budget leaves in doubt gets this many more `steps`.
    pub fn decide_to_the_end(&mut self, instance: &Terms, depth: u32, steps: u64) -> Result<Outcome, Interruption> {
        let check = self.strategy.check;
        let first_steps = self.step_limit;
        let outcome = self.run(instance, depth, u64::MAX, |solver, arguments| {
            let call = ConclusionCall::new(check, check.written.conclusion, arguments);
            decide_from_the_start(call, solver, depth, first_steps, steps)
        })?;
        Ok(outcome.unwrap_or(Outcome::Undecided))
    }

    /// Whether the exact negation has a proof. The budget doubles, so the depth does not limit it.
    fn refutes(&mut self, instance: &Terms, depth: u32, steps: u64) -> Result<bool, Interruption> {
        let Some(goal) = self.strategy.exact_negation else { return Ok(false) };
        let proved = self.run(instance, depth, steps, |solver, arguments| {
            let start = solver.checkpoint();
            for budget in (2..u32::BITS).map(|power| 1 << power) {
                let is_proved = solver.prove(goal, arguments, budget)?;
                if is_proved || !solver.ran_out() {
                    return Ok(is_proved);
                }
                solver.rewind(start);
            }
            Ok(false)
        })?;
        Ok(proved == Some(true))
    }

    /// Returns `None` if `steps` were not enough.
    fn run<T>(
        &mut self,
        instance: &Terms,
        depth: u32,
        steps: u64,
        work: impl FnOnce(&mut Solver<'p>, &[Word]) -> Result<T, Halt>,
    ) -> Result<Option<T>, Interruption> {
        let solver = self.lazy_solver.fresh(self.settings)?;
        solver.set_depth(depth, &self.strategy.check.literals);
        solver.limit_steps(steps);
        let Some(arguments) = solver.import(instance) else { return Ok(None) };
        let result = work(solver, &arguments);
        self.steps_taken += solver.steps_taken(steps);
        match result {
            Err(Halt::StepLimit) => Ok(None),
            result => Ok(Some(result?)),
        }
    }
}

/// The first attempt gets at most `first_steps`, and those after it `steps`.
fn decide_from_the_start(
    call: ConclusionCall<'_>,
    solver: &mut Solver<'_>,
    depth: u32,
    first_steps: u64,
    steps: u64,
) -> Result<Outcome, Halt> {
    let first = solver.within_steps(first_steps, |solver| {
        first_attempt(solver, call.termination, depth, |solver| solver.decide(call.goal, call.arguments, false))
    })?;
    match first {
        Some(Some(outcome)) if !is_in_doubt(solver, outcome) => Ok(outcome),
        Some(first) => call.decide_further(solver, first, depth, steps),
        None => call.decide_further(solver, Some(Outcome::Undecided), depth.min(MAX_RESTART_DEPTH), steps),
    }
}

/// Runs the hypotheses on given parameters, and for `steps` more with wider bounds if a `not` or a condition in them
/// runs out of budget. Returns `None` if they have no answer, but may have one yet.
fn run_hypotheses(
    solver: &mut Solver<'_>,
    check: &Check,
    arguments: &[Word],
    depth: u32,
    steps: u64,
) -> Result<Option<Replay>, Halt> {
    let start = solver.checkpoint();
    let mut holds = solver.solve(check.confirm, arguments)?;
    let mut is_settled = !solver.take_undecided_hypothesis();
    solver.rewind(start);
    if !is_settled {
        widen_until(solver, (depth, false), steps, |solver, bounds| {
            let answer = solver.with_bounds(bounds, &check.literals, |solver| solver.solve(check.confirm, arguments));
            let has_doubt = solver.take_undecided_hypothesis();
            holds = answer?;
            is_settled = !has_doubt;
            Ok(is_settled)
        })?;
    }
    Ok(match (holds, is_settled) {
        (true, _) => Some(Replay::Confirmed),
        (false, true) => Some(Replay::Contradicted),
        (false, false) => None,
    })
}
