//! The search of one depth, and of a family with negation as failure.
//!
//! Each answer to the hypotheses is a *family* of cases: its open variables stand for every term that fits the depth.
//! The plain search enumerates them all and runs the conclusion on each, as in section 4 of Cheney and Momigliano,
//! "αCheck: A mechanized metatheory model-checker". The lazy one runs the conclusion on the family as it stands, with
//! its variables rigid, and splits a variable only when the proof needs its value. It relies on open terms only to
//! prove the conclusion: whatever fails is settled on ground ones.
//!
//! # Example
//!
//! Take `le(z,_).` and `le(s(M),s(N)) :- le(M,N).`, and the conclusion `le(X,Y)` with no hypotheses, at depth 2.
//!
//! | family | the conclusion | so |
//! |---|---|---|
//! | `X`, `Y` | needs the value of `X` | `X` is split into `z` and `s(X1)` |
//! | `z`, `Y` | holds | it counts as one case, whatever `Y` is |
//! | `s(X1)`, `Y` | needs the value of `Y` | `Y` is split into `z` and `s(Y1)` |
//! | `s(X1)`, `z` | fails | `X1` is enumerated, and `s(z)`, `z` fails too and is replayed |

use gainsay_compiler::{Check, Termination};
use gainsay_vm::{HoleList, Outcome, Question, Solver, TypeId, TypedTerm, Word};

use super::result::DepthResult;
use crate::engine::case::{Tally, Unproved, list_bounded};
use crate::engine::conclusion::{ConclusionCall, ProofCache, first_attempt, is_in_doubt};
use crate::engine::interruption::Interruption;
use crate::engine::replay::Replayer;
use crate::engine::strategy::Strategy;
use crate::engine::worker::Worker;

/// `Ok` means that the search goes on.
pub(super) type Explored = Result<(), Interruption>;

/// After this many families in a row that fit the depth and held, the next few are proved without checking their size.
const STREAK_BEFORE_SKIPPING: u32 = 6;
const UNMEASURED_FAMILIES: u32 = 100;
/// After this many questions about one family, its variables get values. A loop that counts down would ask for ever.
const MAX_QUESTIONS: u32 = 48;

pub(crate) struct DepthSearch<'s, 'p> {
    pub(super) solver: &'s mut Solver<'p>,
    pub(super) replayer: Replayer<'s, 'p>,
    proof_cache: &'s mut ProofCache,
    pub(super) check: &'s Check,
    pub(super) strategy: &'s Strategy<'s>,
    pub(super) depth: u32,
    pub(super) tally: Tally,
    pub(super) unproved: Option<Unproved>,
    /// Some case fails its conclusion, or leaves it undecided, and may or may not meet the hypotheses.
    pub(super) is_unsettled: bool,
    /// The cases that have been reported as progress, and the count at which to report again.
    pub(super) reported: u64,
    pub(super) next_report: u64,
    /// Some family has had a ground instance.
    pub(super) is_inhabited: bool,
    /// The families in a row that have held with no split.
    streak: u32,
    unmeasured_left: u32,
    /// Those whose answers the family at hand assumes.
    questions: u32,
    /// The check's parameters in the family at hand, and the terms among them whose size the depth bounds.
    pub(super) arguments: Vec<Word>,
    bounded: Vec<TypedTerm>,
}

/// Searches one depth on this thread alone.
pub(crate) fn exhaust_alone(worker: &mut Worker<'_>, strategy: &Strategy<'_>, depth: u32) -> DepthResult {
    match DepthSearch::new(worker, strategy) {
        Ok(mut search) => search.exhaust(depth),
        Err(interruption) => DepthResult::interrupted(interruption),
    }
}

impl<'s, 'p> DepthSearch<'s, 'p> {
    pub fn new(worker: &'s mut Worker<'p>, strategy: &'s Strategy<'s>) -> Result<Self, Interruption> {
        let Strategy { check, settings, .. } = *strategy;
        let solver = worker.searcher.fresh(settings)?;
        solver.limit_steps(strategy.step_limit);
        if strategy.presumes {
            solver.allow_presuming();
        }
        if strategy.has_constraints {
            solver.ask_about_equations();
        }
        if worker.prepared_for != Some(strategy.goal()) {
            worker.prepared_for = Some(strategy.goal());
            let negation = strategy.negation.map(|negation| negation.goal);
            solver.prepare(&[&[strategy.goal(), strategy.conclusion], negation.as_slice()].concat());
            worker.proof_cache = ProofCache::default();
        }
        Ok(Self {
            solver,
            replayer: Replayer::new(&mut worker.replayer, strategy),
            proof_cache: &mut worker.proof_cache,
            check,
            strategy,
            depth: 0,
            tally: Tally::default(),
            unproved: None,
            is_unsettled: false,
            is_inhabited: strategy.is_inhabited,
            reported: 0,
            next_report: 0,
            streak: 0,
            unmeasured_left: 0,
            questions: 0,
            arguments: Vec::new(),
            bounded: Vec::new(),
        })
    }

    /// Meets every case of `depth`, unless one is a counterexample.
    pub fn exhaust(&mut self, depth: u32) -> DepthResult {
        self.depth = depth;
        self.solver.set_depth(depth, &self.check.literals);
        self.solver.probe_for(&self.strategy.probes);
        let interruption = self.explore_families().err();
        self.tally.cases += self.solver.proofs_by_probes();
        let mut omissions = self.solver.omissions();
        omissions.hit_bound |= self.unproved.is_some() || self.tally.unconfirmed > 0;
        omissions.undecided_hypothesis |= self.is_unsettled;
        omissions.inspected_names &= self.strategy.may_spell_names;
        DepthResult {
            tally: self.tally,
            omissions,
            unproved: self.unproved.take(),
            interruption,
            tasks: self.solver.tasks_met(),
            steps: self.solver.steps_taken(self.strategy.step_limit),
        }
    }

    fn explore_families(&mut self) -> Explored {
        let arguments = self.solver.import(&self.strategy.hypothesis_order).unwrap_or_default();
        let mut more = self.solver.solve(self.strategy.goal(), &arguments)?;
        while more {
            self.solver.take_yielded(&mut self.arguments);
            let hard_names = self.solver.list_hard_names();
            if self.solver.wake_constraints()? {
                self.for_each_filling(hard_names, Self::explore_family)?;
            }
            more = self.solver.solve_again()?;
        }
        Ok(())
    }

    /// Calls `explore` with each way to fill `holes`.
    #[inline(always)]
    fn for_each_filling(&mut self, holes: HoleList, explore: impl Fn(&mut Self) -> Explored) -> Explored {
        let start = self.solver.checkpoint();
        let mut more = self.solver.generate(holes)?;
        while more {
            explore(self)?;
            more = self.solver.generate_again(start)?;
        }
        Ok(())
    }

    fn explore_family(&mut self) -> Explored {
        if let Some(negation) = self.strategy.negation {
            return self.refute_family(negation);
        }
        if self.holds_unmeasured()? {
            return self.count_pass();
        }
        list_bounded(self.solver, self.check, &self.arguments, &mut self.bounded);
        if self.strategy.is_lazy {
            let before = self.tally;
            self.split_on_demand()?;
            let held_whole = (self.tally.cases, self.tally.undecided) == (before.cases + 1, before.undecided);
            self.streak = if held_whole { self.streak.saturating_add(1) } else { 0 };
            return Ok(());
        }
        if let Some(holes) = self.solver.list_holes(&self.bounded)
            && self.solver.claim_task()
        {
            self.enumerate(holes, true)?;
        }
        Ok(())
    }

    /// A family that holds is no counterexample whatever its size, and measuring can cost as much as proving.
    #[inline(always)]
    fn holds_unmeasured(&mut self) -> Result<bool, Interruption> {
        if self.streak == STREAK_BEFORE_SKIPPING && self.strategy.pure_conclusion && !self.proof_cache.is_in_use() {
            self.streak = 0;
            self.unmeasured_left = UNMEASURED_FAMILIES;
        }
        if self.unmeasured_left == 0 || self.solver.is_above_tasks() {
            return Ok(false);
        }
        let holds = self.solver.holds_quickly(self.strategy.conclusion, &self.arguments, true)?;
        self.unmeasured_left = if holds { self.unmeasured_left - 1 } else { 0 };
        Ok(holds)
    }

    /// Settles each ground case of the family. `may_widen` is false if wider bounds have failed to decide the family as
    /// a whole, so that they are not tried again for each case.
    fn enumerate(&mut self, holes: HoleList, may_widen: bool) -> Explored {
        self.for_each_filling(holes, |search| {
            let outcome = match search.decide()? {
                Some(outcome) if !is_in_doubt(search.solver, outcome) => outcome,
                first if may_widen => search.decide_further(first)?,
                first => first.unwrap_or(Outcome::Undecided),
            };
            match outcome {
                Outcome::Holds => search.count_pass(),
                Outcome::Fails => search.replay_failure(),
                Outcome::Undecided | Outcome::Stuck(_) => search.settle_by_negation(),
            }
        })
    }

    #[cold]
    fn decide_further(&mut self, first: Option<Outcome>) -> Result<Outcome, Interruption> {
        let call = ConclusionCall::new(self.check, self.strategy.conclusion, &self.arguments);
        Ok(call.decide_further(self.solver, first, self.depth, self.strategy.case_step_limit)?)
    }

    /// Settles the family depth first: after a split it goes on with the first alternative, and otherwise with the
    /// next.
    fn split_on_demand(&mut self) -> Explored {
        let start = self.solver.checkpoint();
        while self.settle_or_split()? || self.solver.generate_again(start)? {}
        Ok(())
    }

    /// Returns whether it split a variable, and so has a narrower family to settle.
    fn settle_or_split(&mut self) -> Result<bool, Interruption> {
        let Some(holes) = self.solver.list_holes(&self.bounded) else { return Ok(false) };
        // An attempt that may be cut short ends after a count of steps, on which native and interpreted threads need
        // not agree. So it must happen inside a task, where only one thread goes.
        let may_be_cut_short = self.check.termination != Termination::Expected;
        if !self.solver.approach_task(if may_be_cut_short { u32::MAX } else { 1 }) {
            return Ok(false);
        }
        let mut outcome = None;
        if !holes.is_ground() {
            outcome = self.decide()?;
            if outcome.is_none_or(|outcome| is_in_doubt(self.solver, outcome)) {
                // So must the attempts after the first.
                if !self.solver.claim_task() {
                    return Ok(false);
                }
                outcome = Some(self.decide_further(outcome)?);
            }
        }
        if let Some(Outcome::Stuck(variable)) = outcome {
            if self.questions < MAX_QUESTIONS
                && let Some(question) = self.solver.take_question(holes, variable)
            {
                return self.split_on_question(&question).map(|()| false);
            }
            if let Some(layer) = self.solver.list_layer(holes, variable) {
                return Ok(self.solver.generate(layer)?);
            }
        }
        if !self.solver.claim_task() {
            return Ok(false);
        }
        match outcome {
            Some(Outcome::Holds) => self.count_pass()?,
            // The branch that ran out does so for every instance, so none of them fails.
            // Whether one holds matters only until some case has been decided.
            Some(Outcome::Undecided)
                if self.strategy.pure_conclusion
                    && self.strategy.exact_negation.is_none()
                    && self.tally.has_decided_some() =>
            {
                self.count_undecided()?
            }
            _ => self.enumerate(holes, outcome != Some(Outcome::Undecided))?,
        }
        Ok(false)
    }

    /// Settles the part of the family where the answer is yes, and then the rest.
    fn split_on_question(&mut self, question: &(Question, TypeId)) -> Explored {
        self.questions += 1;
        for answer in [true, false] {
            let start = self.solver.checkpoint();
            if self.solver.assume(question, answer)? {
                self.split_on_demand()?;
            }
            self.solver.rewind(start);
        }
        self.questions -= 1;
        Ok(())
    }

    /// Makes the first attempt. Returns `None` if that is cut short.
    #[inline(always)]
    fn decide(&mut self) -> Result<Option<Outcome>, Interruption> {
        let Strategy { conclusion, is_lazy, pure_conclusion, .. } = *self.strategy;
        Ok(first_attempt(self.solver, self.check.termination, self.depth, |solver| {
            if is_lazy && pure_conclusion {
                self.proof_cache.decide(solver, self.check, conclusion, &self.arguments)
            } else {
                solver.decide(conclusion, &self.arguments, false)
            }
        })?)
    }
}
