//! Runs one case of a check on a traced program, and sees which rules it uses.
//!
//! A case is judged by its *inputs*. In `of([],M,T), steps(M,N) => safe(N)` the hypotheses compute `T` and `N` from `M`.
//! Those are *outputs*, and are left open. So `M` fails if any of its reducts does, and an edit that changes how `M` steps
//! does not stop it from being a case.

use std::ops::Range;

use gainsay_compiler::{Check, Note, Program, Role, RuleInfo, Span};
use gainsay_vm::support::Set;
use gainsay_vm::{Checkpoint, ClauseNames, Halt, Node, Outcome, Recording, Settings, Solver, Terms};

use crate::engine::{LazySolver, SolverOptions, variable_positions};
use crate::explain::canonical::{Token, key};
use crate::explain::events::EventTree;

/// Later answers of the hypotheses are not looked at.
const MAX_ANSWERS: u32 = 40;
/// What it takes to set a case up.
const STEPS_PER_CASE: u64 = 20;
/// For a case, until the judge is told what a typical one takes.
const FIRST_STEP_LIMIT: u64 = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Judgement {
    /// For each of so many answers of the hypotheses.
    Passes(u32),
    /// At the answer of this number, from 1.
    Fails(u32),
    NoCase,
    Unknown,
}

/// A way in which a case uses a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Proves(Span),
    /// In the conclusion, its head matches and its body fails.
    Stops(Span),
    /// The second proves a premise of the first.
    Under(Span, Span),
}

pub(super) struct Judge<'j> {
    program: &'j Program,
    lazy_solver: LazySolver<'j>,
    settings: Settings,
    /// Where each case starts, unless the last one has stopped the solver.
    start: Option<Checkpoint>,
    /// The notes that are blocked.
    blocked: Set<u32>,
    depth: u32,
    /// An edited rule, and the original that it counts as.
    pub alias: Option<(Span, Span)>,
    pub step_limit: u64,
    /// The steps of all cases so far.
    pub spent: u64,
}

/// The events of one answer: the last of the hypotheses, and all those of the conclusion.
type AnswerEvents = (usize, Range<usize>);

/// `case` with a variable for each of these parameters.
pub(super) fn opened(mut case: Terms, parameters: &[usize]) -> Terms {
    for &parameter in parameters {
        case.nodes.push(Node::Variable(parameter));
        case.roots[parameter] = case.nodes.len() - 1;
    }
    case
}

impl<'j> Judge<'j> {
    pub fn new(program: &'j Program, options: SolverOptions, depth: u32) -> Self {
        Self {
            program,
            lazy_solver: LazySolver::interpreter(program, options.megabytes),
            settings: options.untimed_settings(ClauseNames::Loose),
            start: None,
            blocked: Set::default(),
            depth,
            alias: None,
            step_limit: FIRST_STEP_LIMIT,
            spent: 0,
        }
    }

    pub fn block(&mut self, notes: &[u32], is_blocked: bool) {
        for &note in notes {
            _ = if is_blocked { self.blocked.insert(note) } else { self.blocked.remove(&note) };
            if self.start.is_some() {
                self.lazy_solver.current().block_note(note, is_blocked);
            }
        }
    }

    /// The rule that starts with the first of `notes`.
    pub fn rule_of(&self, notes: &[u32]) -> Option<&'j RuleInfo> {
        let annotations = &self.program.annotations;
        let Note::Matched(rule) = annotations.notes[*notes.first()? as usize] else { return None };
        Some(&annotations.rules[rule])
    }

    /// Returns `None` if `work` stops the solver.
    fn run<T>(&mut self, check: &Check, work: impl FnOnce(&mut Solver<'j>) -> Result<T, Halt>) -> Option<T> {
        if self.start.is_none() {
            let solver = self.lazy_solver.fresh(self.settings).ok()?;
            solver.set_depth(self.depth, &check.literals);
            for &note in &self.blocked {
                solver.block_note(note, true);
            }
            self.start = Some(solver.checkpoint());
        }
        let solver = self.lazy_solver.current();
        solver.limit_steps(self.step_limit);
        let result = work(solver);
        self.spent += STEPS_PER_CASE + solver.steps_taken(self.step_limit) + solver.take_times_blocked();
        match (&result, self.start) {
            (Ok(_), Some(start)) => solver.rewind(start),
            _ => self.start = None,
        }
        result.ok()
    }

    pub fn judge(&mut self, check: &Check, case: &Terms) -> Judgement {
        self.run(check, |solver| answer(solver, check, case)).map_or(Judgement::Unknown, |(it, _)| it)
    }

    /// What the conclusion says of a ground case, whatever the hypotheses do.
    pub fn conclude(&mut self, check: &Check, case: &Terms) -> Option<Outcome> {
        self.run(check, |solver| match solver.import(case) {
            Some(arguments) => solver.decide(check.written.conclusion, &arguments, false),
            None => Ok(Outcome::Undecided),
        })
    }

    /// Also gives the uses of a failing answer, or else of all.
    pub fn trace(&mut self, check: &Check, case: &Terms) -> (Judgement, Set<Use>) {
        let annotations = &self.program.annotations;
        let traced = self.run(check, |solver| {
            solver.record(Recording::Outline);
            let (judgement, answers) = answer(solver, check, case)?;
            let tested = solver.trace().map(|trace| trace.tested.clone()).unwrap_or_default();
            Ok((judgement, answers, tested, solver.take_events()))
        });
        let Some((judgement, answers, tested, events)) = traced else { return (Judgement::Unknown, Set::default()) };
        let tree = EventTree::new(annotations, events);
        let span = |rule: usize| match (annotations.rules[rule].span, self.alias) {
            (own, Some((edited, original))) if own == edited => original,
            (own, _) => own,
        };
        let mut uses = Set::default();
        for (hypotheses, conclusion) in answers {
            for number in tree.branch(hypotheses).chain(conclusion) {
                let Some(rule) = tree.rule(number).map(span) else { continue };
                if !tree.has_held(number) {
                    uses.insert(Use::Stops(rule));
                    continue;
                }
                uses.insert(Use::Proves(rule));
                uses.extend(tree.calling_rule(number).map(|caller| Use::Under(span(caller), rule)));
            }
        }
        // What is proved under a `not` is on no branch.
        for note in tested {
            if let Note::Proved(rule) = annotations.notes[note as usize] {
                uses.insert(Use::Proves(span(rule)));
            }
        }
        (judgement, uses)
    }

    /// The values that the hypotheses give the outputs of `case`, in each way. Returns `None` unless those are few, and
    /// all ground.
    pub fn values(&mut self, check: &Check, case: &Terms) -> Option<Vec<Vec<Token>>> {
        self.run(check, |solver| {
            let Some(arguments) = solver.import(case) else { return Ok(None) };
            let mut values = Vec::new();
            let mut more = solver.solve(check.confirm, &arguments)?;
            while more && values.len() < MAX_ANSWERS as usize {
                match solver.export(&arguments) {
                    Some(terms) if !terms.has_variables() => values.push(key(&terms)),
                    _ => return Ok(None),
                }
                more = solver.solve_again()?;
            }
            Ok((!more && !values.is_empty()).then_some(values))
        })?
    }

    /// The parameters that the hypotheses compute, in a few ways at most, from the others of this ground case.
    pub fn outputs(&mut self, check: &Check, case: &Terms) -> Vec<usize> {
        let mut outputs: Vec<usize> =
            (0..check.parameters.len()).filter(|&at| check.parameters[at].role == Role::Result).collect();
        let variables: Vec<usize> = variable_positions(check).skip(1).collect();
        for parameter in variables.into_iter().rev() {
            outputs.push(parameter);
            if self.values(check, &opened(case.clone(), &outputs)).is_none() {
                outputs.pop();
            }
        }
        outputs
    }
}

/// Runs the conclusion on each answer of the hypotheses. Also gives the events of a failing answer, or else of all.
fn answer(solver: &mut Solver<'_>, check: &Check, case: &Terms) -> Result<(Judgement, Vec<AnswerEvents>), Halt> {
    let mut answers = Vec::new();
    let Some(arguments) = solver.import(case) else { return Ok((Judgement::Unknown, answers)) };
    let event_count = |solver: &Solver<'_>| solver.trace().map_or(0, |trace| trace.events.len());
    let mut count = 0;
    let mut is_decided = true;
    let mut more = solver.solve(check.confirm, &arguments)?;
    while more && count < MAX_ANSWERS {
        count += 1;
        let (hypotheses, before) = (solver.last_event(), event_count(solver));
        let outcome = solver.decide(check.written.conclusion, &arguments, false)?;
        let events = (hypotheses, before + 1..event_count(solver) + 1);
        if outcome == Outcome::Fails {
            return Ok((Judgement::Fails(count), vec![events]));
        }
        answers.push(events);
        is_decided &= outcome == Outcome::Holds;
        more = solver.solve_again()?;
    }
    let judgement = match count {
        0 => Judgement::NoCase,
        _ if is_decided => Judgement::Passes(count),
        _ => Judgement::Unknown,
    };
    Ok((judgement, answers))
}
