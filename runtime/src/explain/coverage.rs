//! Which of the rules that a check can reach its cases use. It meets those cases again, from the smallest up.

use gainsay_compiler::{Annotations, Check, Note, Span};
use gainsay_vm::support::Set;
use gainsay_vm::{Halt, Outcome, Recording, Solver, Terms, Word};
use serde::Serialize;

use super::explainer::Explainer;
use super::place::Place;
use crate::engine::{ConclusionCall, DEFAULT_CASE_STEP_LIMIT, OrderChooser, list_bounded};

/// The field names are those of the JSON.
#[derive(Serialize)]
pub(crate) struct Coverage {
    /// Every case to this depth has been looked at, and perhaps some deeper.
    pub depth: u32,
    pub used: Vec<Place>,
    pub unused: Vec<Place>,
}

struct Sampler<'s, 'p> {
    solver: &'s mut Solver<'p>,
    annotations: &'s Annotations,
    check: &'s Check,
    /// The search ends when there are none.
    unused: &'s mut Set<Span>,
    depth: u32,
    /// Some case stayed undecided under wider bounds. To widen them for more like it would use up the steps.
    has_met_loop: bool,
}

impl Explainer<'_> {
    pub(super) fn coverage(&mut self, bound: u32, steps: u64) -> Coverage {
        let Self { program, check, .. } = *self;
        let reachable = self.reachable_rules();
        let mut unused: Set<Span> = reachable.iter().copied().collect();
        let mut order_chooser = check.plan.as_ref().map(|plan| OrderChooser::new(check, plan, self.settings));
        // The last depth that was searched to its end.
        let mut finished = 0;
        let mut left = steps;
        let mut depth = 0;
        while depth < bound {
            depth += 1;
            if left == 0 {
                // With no steps left for the depths between, a corner of the last may still show a rule in use.
                depth = bound;
                left = steps / 4;
            }
            let order = order_chooser
                .as_mut()
                .map(|order_chooser| order_chooser.cheap_order_for(depth, &mut self.lazy_solver))
                .unwrap_or_default();
            let Some(solver) = self.solver(depth, left) else { break };
            solver.record(Recording::Branch);
            let annotations = &program.annotations;
            let outcome =
                Sampler { solver, annotations, check, unused: &mut unused, depth, has_met_loop: false }.search(&order);
            left = if outcome.is_ok() { solver.steps_left() } else { 0 };
            if outcome.is_ok() && finished + 1 == depth {
                finished = if unused.is_empty() || !solver.omissions().hit_bound { bound } else { depth };
            }
            if finished == bound || unused.is_empty() {
                break;
            }
        }
        let (unused, used) =
            reachable.into_iter().map(|span| self.place(span)).partition(|it| unused.contains(&it.span));
        Coverage { depth: finished, used, unused }
    }
}

impl Sampler<'_, '_> {
    fn search(&mut self, order: &Terms) -> Result<(), Halt> {
        let goal = self.check.plan.as_ref().map_or(self.check.simplified.search, |plan| plan.search);
        let order = self.solver.import(order).unwrap_or_default();
        let mut more = self.solver.solve(goal, &order)?;
        while more && !self.unused.is_empty() {
            let arguments = self.solver.yielded().to_vec();
            let start = self.solver.checkpoint();
            self.family(&arguments)?;
            self.solver.rewind(start);
            more = self.solver.solve_again()?;
        }
        Ok(())
    }

    /// Splits a variable whenever the conclusion needs it, so that each proof is the one that its instances have.
    fn family(&mut self, arguments: &[Word]) -> Result<(), Halt> {
        let mut bounded = Vec::new();
        list_bounded(self.solver, self.check, arguments, &mut bounded);
        let start = self.solver.checkpoint();
        // The events up to this one are those of the hypotheses.
        let hypotheses = self.solver.last_event();
        loop {
            let mut has_split = false;
            if let Some(holes) = self.solver.list_holes(&bounded) {
                match self.decide(arguments)? {
                    Outcome::Holds => self.note_rules(None),
                    Outcome::Stuck(variable) => {
                        if let Some(layer) = self.solver.list_layer(holes, variable) {
                            has_split = self.solver.generate(layer)?;
                        }
                    }
                    Outcome::Fails | Outcome::Undecided => self.note_rules(Some(hypotheses)),
                }
            }
            if !has_split && !self.solver.generate_again(start)? {
                return Ok(());
            }
        }
    }

    fn decide(&mut self, arguments: &[Word]) -> Result<Outcome, Halt> {
        let call = ConclusionCall::new(self.check, self.check.simplified.conclusion, arguments);
        let outcome = self.solver.decide(call.goal, arguments, false)?;
        if outcome != Outcome::Undecided || self.has_met_loop {
            return Ok(outcome);
        }
        let outcome = call.decide_further(self.solver, Some(outcome), self.depth, DEFAULT_CASE_STEP_LIMIT)?;
        self.has_met_loop = outcome == Outcome::Undecided;
        Ok(outcome)
    }

    /// Takes in the rules that the first `length` events of the last branch prove, or else all that the case has proved.
    fn note_rules(&mut self, length: Option<usize>) {
        let Some(trace) = self.solver.trace() else { return };
        let on_branch = trace.events.iter().take(length.unwrap_or(usize::MAX)).map(|event| &event.note);
        for &note in on_branch.chain(trace.tested.iter().filter(|_| length.is_none())) {
            if let Note::Proved(rule) = self.annotations.notes[note as usize] {
                self.unused.remove(&self.annotations.rules[rule].span);
            }
        }
    }
}
