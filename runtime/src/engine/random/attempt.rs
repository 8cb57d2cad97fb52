//! One attempt: derive the hypotheses of a sketch at random, and run the conclusion on the answers.

use fastrand::Rng;
use gainsay_compiler::{Check, Expectation, Role};
use gainsay_vm::{
    AttemptParameters, Checkpoint, Drawable, Halt, Name, NameSite, Node, Outcome, Solver, Terms, TypeId, TypedTerm,
    Word,
};

use super::failing_case::FailingCase;
use super::options::RandomOptions;
use super::sketch::Sketch;
use super::statistics::CaseStatistics;
use crate::engine::case::{Tally, case_size, least_instance, list_bounded, variable_positions};
use crate::engine::conclusion::ConclusionCall;
use crate::engine::interruption::Interruption;
use crate::engine::solver::LazySolver;
use crate::engine::strategy::Strategy;

/// Larger cases are tested, but not kept.
const MAX_PIECES: usize = 2000;
/// A lemma's conclusion that is undecided gets this many times its visits, for budgets from the smallest up.
const WIDENING_FACTOR: u32 = 8;
/// A case with a longer derivation than this is mostly undecided for its size alone, and would stay so.
const MAX_WIDENED_LENGTH: u32 = 100;
/// What the groundings of one answer may take, for each visit in its derivation.
const GROUNDING_VISITS_PER_LENGTH: u64 = 2;

/// What all the attempts at one check share.
#[derive(Clone, Copy)]
pub(super) struct TestSubject<'m, 's> {
    pub code: &'m Drawable,
    pub strategy: &'s Strategy<'s>,
    pub bound: u32,
    pub options: RandomOptions,
}

/// The visits that each part of an attempt may take.
#[derive(Clone, Copy)]
pub(super) struct VisitLimits {
    pub first_answer: u32,
    /// For all later answers together.
    pub more_answers: u32,
    pub conclusion: u32,
    /// How many times the open variables of one answer may be given values.
    pub groundings: u32,
}

/// Makes attempts on one solver, and counts their cases and visits.
pub(super) struct Tester<'t, 'm> {
    pub solver: &'t mut Solver<'m>,
    check: &'t Check,
    options: RandomOptions,
    /// An undecided case counts as a failure, so that it can be shrunk.
    pub seeks_undecided: bool,
    /// The last case that held is kept in `last_pass`.
    pub keeps_passes: bool,
    pub last_pass: Option<(Terms, Sketch)>,
    start: Checkpoint,
    types: Vec<TypeId>,
    /// The check's own names.
    names: Vec<Word>,
    arguments: Vec<Word>,
    bounded: Vec<TypedTerm>,
    /// That of the derivation of the case at hand.
    length: u32,
    /// The conclusion needed values for the open variables of that case.
    is_grounded: bool,
    /// A sketch of it leaves those open.
    pub keeps_holes: bool,
    before_grounding: Option<Sketch>,
    pub tally: Tally,
    /// The visits so far.
    pub spent: u64,
    pub statistics: CaseStatistics,
    /// Apart from the search's own numbers, so that asking for samples does not change its course.
    sample_keys: Rng,
}

impl<'t, 'm> Tester<'t, 'm> {
    /// Integers are chosen as they are at the depth `reach`.
    pub fn new(
        lazy_solver: &'t mut LazySolver<'m>,
        subject: TestSubject<'m, 't>,
        seed: u64,
        reach: u32,
    ) -> Result<Self, Interruption> {
        let Strategy { check, settings, .. } = *subject.strategy;
        let is_new = lazy_solver.is_unused();
        let solver = lazy_solver.fresh(settings)?;
        if is_new {
            solver.prepare(&[check.confirm, check.written.conclusion]);
        }
        solver.draw_from(subject.code, subject.bound, seed);
        solver.set_values(reach.min(subject.bound), &check.literals);
        let mut written = Terms::default();
        for (number, parameter) in check.parameters.iter().filter(|it| it.role == Role::Name).enumerate() {
            let site = NameSite { spelling: parameter.spelling.clone(), ty: parameter.ty };
            written.names.push(Name { site, written: true, free: true, identity: number });
            written.nodes.push(Node::Name(number));
            written.roots.push(number);
        }
        let names = solver.import(&written).unwrap_or_default();
        Ok(Self {
            start: solver.checkpoint(),
            solver,
            check,
            options: subject.options,
            seeks_undecided: false,
            keeps_passes: false,
            last_pass: None,
            types: check.parameters.iter().map(|it| it.ty).collect(),
            names,
            arguments: Vec::new(),
            bounded: Vec::new(),
            length: 0,
            is_grounded: false,
            keeps_holes: false,
            before_grounding: None,
            tally: Tally::default(),
            spent: 0,
            statistics: CaseStatistics::default(),
            sample_keys: Rng::with_seed(!seed),
        })
    }

    /// `is_blind` fills the sketch's holes by their types alone, before the hypotheses see them.
    /// `passed` sees each case that holds, while the solver is at it.
    pub fn attempt(
        &mut self,
        sketch: &Sketch,
        is_blind: bool,
        parameters: AttemptParameters,
        limits: VisitLimits,
        passed: &mut dyn FnMut(&mut Self),
    ) -> Result<Option<FailingCase>, Halt> {
        self.solver.begin_attempt(self.start, parameters);
        self.solver.build_sketch(&sketch.0, &self.types, &self.names, &mut self.arguments);
        let name_arguments =
            self.arguments.iter_mut().zip(&self.check.parameters).filter(|(_, it)| it.role == Role::Name);
        for ((argument, _), &name) in name_arguments.zip(&self.names) {
            *argument = name;
        }
        self.spent += 1 + sketch.0.len() as u64 / 2;
        let before = self.spent;
        match self.try_answers(is_blind, limits, passed) {
            Ok(Some(failure)) => {
                Ok(Some(FailingCase { cost: (self.spent - before).min(u32::MAX.into()) as u32, ..failure }))
            }
            Err(Halt::StepLimit | Halt::Memory) => Ok(None),
            Err(Halt::Fault(..) | Halt::Opaque(_)) if !self.options.reports_faults => Ok(None),
            result => result,
        }
    }

    fn try_answers(
        &mut self,
        is_blind: bool,
        limits: VisitLimits,
        passed: &mut dyn FnMut(&mut Self),
    ) -> Result<Option<FailingCase>, Halt> {
        let confirm = self.check.confirm;
        let mut more = self.within_visits(limits.first_answer, |this| {
            Ok((!is_blind || this.fill_blindly()?) && this.solver.solve(confirm, &this.arguments)?)
        })?;
        let mut left = limits.more_answers;
        while more {
            self.length = self.solver.visits().len() as u32;
            let before = self.spent;
            if let Some(failure) = self.try_groundings(limits, passed)? {
                return Ok(Some(failure));
            }
            more = self.within_visits(left, |this| this.solver.solve_again())?;
            left = left.saturating_sub((self.spent - before) as u32);
        }
        Ok(None)
    }

    /// Runs the conclusion on the answer at hand. If that needs values for open variables it tries several, with ever
    /// more room, for as long as that costs little beside a new answer.
    fn try_groundings(
        &mut self,
        limits: VisitLimits,
        passed: &mut dyn FnMut(&mut Self),
    ) -> Result<Option<FailingCase>, Halt> {
        let (answer, before) = (self.solver.checkpoint(), self.spent);
        for grounding in 1..=limits.groundings {
            self.is_grounded = false;
            if let Some(failure) = self.conclude(limits.conclusion, passed)? {
                return Ok(Some(failure));
            }
            self.solver.rewind(answer);
            if !self.is_grounded || self.spent - before > GROUNDING_VISITS_PER_LENGTH * u64::from(self.length) {
                break;
            }
            self.solver.set_room(1 + grounding as i16 % 4);
        }
        Ok(None)
    }

    fn within_visits<T>(&mut self, limit: u32, work: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        self.solver.limit_visits(limit);
        let result = work(self);
        self.spent += self.solver.visits_taken();
        result
    }

    /// Fills the holes of the parameters that are not wholly open, or if there are none, of the first variable.
    fn fill_blindly(&mut self) -> Result<bool, Halt> {
        self.bounded.clear();
        let variables = self.arguments.iter().zip(&self.check.parameters).filter(|(_, it)| it.role != Role::Name);
        let variables: Vec<TypedTerm> = variables.map(|(&term, it)| (term, it.ty)).collect();
        self.bounded.extend(variables.iter().filter(|(term, _)| !self.solver.is_open(*term)));
        if self.bounded.is_empty() {
            self.bounded.extend(variables.first());
        }
        self.fill_bounded()
    }

    /// Chooses a random term for each hole in `bounded`. Returns whether they all fit the bound.
    fn fill_bounded(&mut self) -> Result<bool, Halt> {
        match self.solver.list_holes(&self.bounded) {
            Some(holes) => self.solver.generate_randomly(holes),
            None => Ok(false),
        }
    }

    /// Runs the conclusion on the answer that the solver is at, within `limit` visits.
    fn conclude(&mut self, limit: u32, passed: &mut dyn FnMut(&mut Self)) -> Result<Option<FailingCase>, Halt> {
        let Some((mut outcome, start)) = self.within_visits(limit, |this| this.decide())? else { return Ok(None) };
        let is_cut_short = self.solver.running().is_err();
        if outcome == Outcome::Holds {
            passed(self);
        }
        self.solver.recover(start);
        let is_worth_widening = self.seeks_undecided || self.length <= MAX_WIDENED_LENGTH;
        if outcome == Outcome::Undecided && self.check.expectation == Expectation::Lemma && is_worth_widening {
            let Some(widened) = self.within_visits(limit.saturating_mul(WIDENING_FACTOR), Self::decide_widening)?
            else {
                return Ok(None);
            };
            outcome = widened;
        }
        let failure = self.count(outcome)?;
        if failure.is_none() && is_cut_short { Err(Halt::StepLimit) } else { Ok(failure) }
    }

    /// Leaves the solver at the end of the conclusion, and gives the state before it. Returns `None` for no case.
    fn decide(&mut self) -> Result<Option<(Outcome, Checkpoint)>, Halt> {
        let mut start = self.solver.checkpoint();
        let mut outcome = self.decide_in_place()?;
        if outcome != Outcome::Holds && outcome != Outcome::Undecided {
            self.solver.rewind(start);
            self.is_grounded = true;
            self.before_grounding = if self.keeps_holes { self.sketch_as_it_is() } else { None };
            if !self.ground()? {
                return Ok(None);
            }
            start = self.solver.checkpoint();
            outcome = self.decide_in_place()?;
        }
        Ok(Some((outcome, start)))
    }

    fn decide_in_place(&mut self) -> Result<Outcome, Halt> {
        match self.solver.decide_in_place(self.check.written.conclusion, &self.arguments, false) {
            Err(Halt::StepLimit | Halt::Memory) => Ok(Outcome::Undecided),
            result => result,
        }
    }

    /// Makes the case ground, and runs its conclusion with ever wider bounds. Returns `None` for no case.
    fn decide_widening(&mut self) -> Result<Option<Outcome>, Halt> {
        if !self.ground()? {
            return Ok(None);
        }
        let start = self.solver.checkpoint();
        let mut outcome = Outcome::Undecided;
        let call = ConclusionCall::new(self.check, self.check.written.conclusion, &self.arguments);
        match call.widen_without_step_limit(self.solver, 0, &mut outcome) {
            Ok(()) | Err(Halt::StepLimit | Halt::Memory) => self.solver.recover(start),
            Err(halt) => return Err(halt),
        }
        Ok(Some(outcome))
    }

    /// Takes in the case that the solver is at.
    fn count(&mut self, outcome: Outcome) -> Result<Option<FailingCase>, Halt> {
        let size = case_size(self.solver, self.check, &self.arguments);
        self.tally.cases += 1;
        self.statistics.count(size);
        let key = self.sample_keys.u64(..);
        let wanted = self.options.samples;
        if self.statistics.would_sample(key, wanted)
            && let Some(instance) = self.instance()?
        {
            self.statistics.sample(key, instance, wanted);
        }
        match outcome {
            Outcome::Holds if self.keeps_passes => {
                self.last_pass = self.instance()?.zip(self.sketch_as_it_is());
                Ok(None)
            }
            Outcome::Holds => Ok(None),
            Outcome::Fails => self.failure(),
            Outcome::Undecided | Outcome::Stuck(_) if self.seeks_undecided => self.failure(),
            Outcome::Undecided | Outcome::Stuck(_) => {
                self.tally.undecided += 1;
                if self.options.settles_undecided
                    && self.statistics.is_smallest_undecided(size)
                    && let Some(case) = self.failure()?
                {
                    self.statistics.undecided = Some((size, case));
                }
                Ok(None)
            }
        }
    }

    /// The case with a least term for whatever is open.
    fn instance(&mut self) -> Result<Option<Terms>, Halt> {
        let least = self.solver.without_drawing(|solver| least_instance(solver, self.check, &self.arguments))?;
        Ok(least.into_terms())
    }

    fn failure(&mut self) -> Result<Option<FailingCase>, Halt> {
        let length = self.length;
        Ok(self.instance()?.map(|instance| FailingCase { instance, sketch: self.sketch_as_it_is(), cost: 0, length }))
    }

    /// Makes what the conclusion reads ground, within the bound.
    fn ground(&mut self) -> Result<bool, Halt> {
        let hard_names = self.solver.list_hard_names();
        if !self.solver.generate_randomly(hard_names)? {
            return Ok(false);
        }
        list_bounded(self.solver, self.check, &self.arguments, &mut self.bounded);
        self.fill_bounded()
    }

    /// The size of the largest variable of the case that the solver is at.
    pub fn largest_size(&mut self) -> u32 {
        let size = |at: usize| self.solver.size_of((self.arguments[at], self.types[at]), MAX_PIECES as u32);
        variable_positions(self.check).map(size).max().unwrap_or(0)
    }

    /// The case that the solver is at, to be kept.
    pub fn sketch(&mut self) -> Option<Sketch> {
        if self.is_grounded && self.keeps_holes { self.before_grounding.clone() } else { self.sketch_as_it_is() }
    }

    /// A case from another solver.
    pub fn sketch_of(&mut self, instance: &Terms) -> Option<Sketch> {
        self.solver.begin_attempt(self.start, AttemptParameters::default());
        let arguments = self.solver.import(instance)?;
        let names = arguments.iter().zip(&self.check.parameters).filter(|(_, it)| it.role == Role::Name);
        let names: Vec<Word> = names.map(|(&name, _)| name).collect();
        let terms: Vec<TypedTerm> = arguments.into_iter().zip(self.types.iter().copied()).collect();
        self.solver.sketch(&terms, &names, MAX_PIECES).map(Sketch)
    }

    /// It may be kept for long, so it has no spare capacity.
    fn sketch_as_it_is(&mut self) -> Option<Sketch> {
        let terms: Vec<TypedTerm> = self.arguments.iter().copied().zip(self.types.iter().copied()).collect();
        self.solver.sketch(&terms, &self.names, MAX_PIECES).map(|pieces| Sketch(pieces[..].into()))
    }
}
