//! A few random cases of a check, whether they pass or fail: some that are close to a given one, and some from nothing.
//!
//! They are evidence for an explanation. None has been replayed, and no verdict rests on one.

use fastrand::Rng;
use gainsay_compiler::{Check, Program};
use gainsay_vm::support::Set;
use gainsay_vm::{AttemptParameters, ClauseNames, Delaying, Drawable, Module, Terms};

use super::attempt::{TestSubject, Tester, VisitLimits};
use super::batch::CONCLUSION_VISITS;
use super::mutator::Mutator;
use super::options::RandomOptions;
use super::sketch::{Keep, Sketch, hole};
use crate::engine::case::variable_positions;
use crate::engine::options::{CheckOptions, SolverOptions};
use crate::engine::progress::Progress;
use crate::engine::solver::LazySolver;
use crate::engine::strategy::Strategy;

/// For the hypotheses of one attempt: the visits that they start with, and the least limit on their length.
const FIRST_VISITS: u32 = 60;
const MIN_LENGTH: u32 = 100;
/// What it takes to copy a case out, which a search seldom does.
const VISITS_PER_ATTEMPT: u64 = 20;
/// The most room for a case from nothing, and for a hole in a mutant.
const MAX_ROOM: u16 = 8;
const MAX_HOLE_ROOM: u16 = 2;

pub(crate) struct CaseRequest<'r> {
    /// The case that the close ones are mutants of.
    pub centre: Option<&'r Terms>,
    /// The parameters that the hypotheses compute from the others.
    pub outputs: &'r [usize],
    pub bound: u32,
    /// The work for the close cases, and for the others.
    pub near_visits: u64,
    pub far_visits: u64,
}

pub(crate) struct DrawnCase {
    pub instance: Terms,
    pub is_near: bool,
    pub fails: bool,
}

struct Survey<'s, 't, 'm> {
    tester: Tester<'t, 'm>,
    module: &'s Module,
    outputs: &'s [usize],
    /// The variables that are not outputs.
    inputs: Vec<usize>,
    random: Rng,
    seen: Set<Sketch>,
    cases: Vec<DrawnCase>,
}

/// No two of them differ only in their outputs.
pub(crate) fn draw_cases(
    program: &Program,
    check: &Check,
    options: SolverOptions,
    request: &CaseRequest<'_>,
) -> Vec<DrawnCase> {
    let module = program.code.module();
    let Ok(code) = Drawable::new(module, check.confirm, check.written.conclusion) else { return Vec::new() };
    let settings = options.untimed_settings(ClauseNames::Loose);
    let progress = Progress::default();
    let strategy = Strategy::new(program, check, settings, &CheckOptions::default(), &progress);
    let subject =
        TestSubject { code: &code, strategy: &strategy, bound: request.bound, options: RandomOptions::default() };
    let mut lazy_solver = LazySolver::interpreter_of(code.verified(), options.megabytes);
    let Ok(mut tester) = Tester::new(&mut lazy_solver, subject, 0, 3) else { return Vec::new() };
    tester.keeps_passes = true;
    let inputs = variable_positions(check).filter(|at| !request.outputs.contains(at)).collect();
    let (random, seen) = (Rng::with_seed(0), Set::default());
    let mut survey = Survey { tester, module, outputs: request.outputs, inputs, random, seen, cases: Vec::new() };
    if let Some(centre) = request.centre.and_then(|centre| survey.tester.sketch_of(centre)) {
        survey.around(centre, request.near_visits);
    }
    survey.afresh(&Sketch(check.parameters.iter().map(|it| hole(it.ty)).collect()), request.far_visits);
    survey.cases
}

impl Survey<'_, '_, '_> {
    /// A mutant that fails too is mutated in turn, so that the failing cases come to share only what they must.
    fn around(&mut self, centre: Sketch, visits: u64) {
        self.seen.insert(centre.opened(self.outputs));
        let mut parents = vec![centre];
        let end = self.tester.spent + visits;
        while self.tester.spent < end {
            let parent = if self.random.u8(..3) == 0 { 0 } else { self.random.usize(..parents.len()) };
            let Some(sketch) = self.mutant(&parents[parent]) else { return };
            let room = self.random.u16(..=MAX_HOLE_ROOM);
            if let Some((found, true)) = self.attempt(&sketch, room, true) {
                parents.push(found);
            }
        }
    }

    fn afresh(&mut self, blank: &Sketch, visits: u64) {
        let mut parents: Vec<Sketch> = Vec::new();
        let end = self.tester.spent + visits;
        while self.tester.spent < end && !self.inputs.is_empty() {
            let parent = self.random.choice(&parents).filter(|_| self.random.bool());
            let (sketch, room) = match parent.and_then(|parent| self.mutant(parent)) {
                Some(mutant) => (mutant, self.random.u16(..=MAX_HOLE_ROOM)),
                None => (blank.clone(), self.random.u16(1..=MAX_ROOM)),
            };
            parents.extend(self.attempt(&sketch, room, false).map(|(found, _)| found));
        }
    }

    fn mutant(&mut self, parent: &Sketch) -> Option<Sketch> {
        let &parameter = self.random.choice(&self.inputs)?;
        let keep = [Keep::All, Keep::All, Keep::Earlier, Keep::Some][self.random.usize(..4)];
        let change = if self.random.u8(..4) == 0 { Mutator::prune } else { Mutator::mutate };
        let mut mutator = Mutator { module: self.module, random: &mut self.random, donor: &parent.0 };
        Some(mutator.apply(change, parent, parameter, keep).opened(self.outputs))
    }

    /// Returns the case that `sketch` leads to and whether it fails, if it is a new one.
    fn attempt(&mut self, sketch: &Sketch, room: u16, is_near: bool) -> Option<(Sketch, bool)> {
        let max_length = MIN_LENGTH + 10 * sketch.0.len() as u32;
        let parameters = AttemptParameters {
            room: room as i16,
            max_overshoot: 2,
            recursion_odds: 4,
            delaying: [Delaying::None, Delaying::Outermost, Delaying::All][self.random.usize(..3)],
            visits_per_length: 4,
            max_length,
            ..AttemptParameters::default()
        };
        let limits = VisitLimits {
            first_answer: FIRST_VISITS,
            more_answers: max_length,
            conclusion: CONCLUSION_VISITS,
            groundings: 1,
        };
        self.tester.last_pass = None;
        self.tester.spent += VISITS_PER_ATTEMPT;
        let (instance, found, fails) = match self.tester.attempt(sketch, false, parameters, limits, &mut |_| {}) {
            Ok(Some(failure)) => (failure.instance, failure.sketch?, true),
            Ok(None) => self.tester.last_pass.take().map(|(instance, found)| (instance, found, false))?,
            Err(_) => return None,
        };
        if !self.seen.insert(found.opened(self.outputs)) {
            return None;
        }
        self.cases.push(DrawnCase { instance, is_near, fails });
        Some((found, fails))
    }
}
