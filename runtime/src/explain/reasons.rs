//! Runs a counterexample again, for the derivation of each hypothesis and the failure of its conclusion.

use gainsay_compiler::{Spellings, Termination};
use gainsay_vm::{Bounds, Outcome, Recording, Terms};

use super::derivations::Reasons;
use super::events::EventTree;
use super::explainer::Explainer;
use super::reductions::reductions;
use super::refutation::record_refutations;
use super::tree_reader::{TreeReader, take_branch};
use crate::engine::{ConclusionCall, bounds_of_depth, keep_spellings};

/// For a conclusion, which may loop.
const CONCLUSION_STEPS: u64 = 20_000;
/// The hypotheses have replayed, so they are known to end.
const HYPOTHESIS_STEPS: u64 = 50_000_000;
/// Tables take this many times the steps of a depth-first search, and say nothing unless they are finished.
const TABLE_STEPS_FACTOR: u64 = 500;

impl Explainer<'_> {
    pub(super) fn reasons(&mut self, instance: &Terms, depth: u32) -> Option<Reasons> {
        let steps = CONCLUSION_STEPS;
        let Self { program, sources, check, .. } = *self;
        let solver = self.solver(depth, HYPOTHESIS_STEPS)?;
        let arguments = solver.import(instance)?;
        let mut spelt = solver.export(&arguments)?;
        keep_spellings(check, &mut spelt);
        let mut reader = TreeReader::new(program, sources, Spellings::of(program, &spelt));

        let start = solver.checkpoint();
        solver.record(Recording::Branch);
        let is_derived = solver.solve(check.confirm, &arguments) == Ok(true);
        let mut events = if is_derived { take_branch(solver) } else { solver.take_events() };
        if !is_derived {
            // Replay has derived them with tables, which keep no derivation.
            check.confirm_fairly?;
            events.clear();
            solver.recover(start);
            solver.limit_steps(HYPOTHESIS_STEPS);
        }
        let derived = EventTree::new(&program.annotations, events);
        let hypotheses = reader.derivations(&derived, EventTree::ROOT, 0);

        solver.rewind(start);
        let call = ConclusionCall::new(check, check.written.conclusion, &arguments);
        let (tabled, bounds) = match check.termination {
            Termination::Circular(tabled) => (Some(tabled), None),
            Termination::Doubtful(tabled) => (tabled, call.sufficient_bounds(solver, depth, steps).ok()?),
            Termination::Expected => (None, call.sufficient_bounds(solver, depth, steps).ok()?),
        };
        let mut refutations = Vec::new();
        if let (Some(goal), None) = (tabled, bounds) {
            let (call, bounds) = (ConclusionCall { goal, ..call }, bounds_of_depth(depth));
            solver.limit_steps(steps * TABLE_STEPS_FACTOR);
            refutations = record_refutations(solver, bounds.budget, |solver, budget| {
                call.decide_under(Bounds { budget, ..bounds }, solver) == Ok(Outcome::Undecided)
            });
        } else {
            solver.record(Recording::Tree);
            solver.limit_steps(steps);
            // If it is stopped, what it has tried so far still says something.
            _ = call.decide_under(bounds.unwrap_or(bounds_of_depth(depth)), solver);
        }
        let failed = EventTree::new(&program.annotations, solver.take_events());
        let conclusion = reader.all_failures(&failed, &refutations);
        let reductions = reductions(program, sources, &mut reader.spellings, [&derived, &failed]);
        Some(Reasons { hypotheses, conclusion, reductions, coincidences: reader.coincidences })
    }
}
