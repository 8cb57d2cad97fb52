//! What every part of an explanation works with: the traced program, and a solver for it.

use gainsay_compiler::{Check, Note, Program, Sources, Span};
use gainsay_vm::{ClauseNames, Instr, Settings, Solver};

use super::place::Place;
use crate::engine::{LazySolver, SolverOptions};
use crate::program::LoadedProgram;

pub(super) struct Explainer<'e> {
    pub program: &'e Program,
    pub sources: &'e Sources,
    /// The traced program's copy of the check.
    pub check: &'e Check,
    pub settings: Settings,
    pub lazy_solver: LazySolver<'e>,
}

impl<'e> Explainer<'e> {
    pub fn new(loaded: &'e LoadedProgram, check: &Check, options: SolverOptions) -> Option<Self> {
        let program = loaded.traced()?;
        Some(Self {
            program,
            sources: &loaded.sources,
            check: program.checks.iter().find(|traced| traced.span == check.span)?,
            settings: options.untimed_settings(ClauseNames::Loose),
            lazy_solver: LazySolver::interpreter(program, options.megabytes),
        })
    }

    /// An empty solver, which may take `steps`.
    pub fn solver(&mut self, depth: u32, steps: u64) -> Option<&mut Solver<'e>> {
        let solver = self.lazy_solver.fresh(self.settings).ok()?;
        solver.set_depth(depth, &self.check.literals);
        solver.limit_steps(steps);
        Some(solver)
    }

    pub fn place(&self, span: Span) -> Place {
        Place::of(span, self.sources)
    }

    /// The user's rules that the check can reach, in source order.
    pub fn reachable_rules(&self) -> Vec<Span> {
        let module = self.program.code.module();
        let annotations = &self.program.annotations;
        let mut spans = Vec::new();
        for predicate in module.reachable(&[self.check.written.search, self.check.written.conclusion]) {
            for instr in module.code_of(predicate) {
                if let Instr::Note { note, .. } = *instr
                    && let Note::Matched(rule) = annotations.notes[note as usize]
                    && annotations.rules[rule].is_user_written
                {
                    spans.push(annotations.rules[rule].span);
                }
            }
        }
        spans.sort_unstable();
        spans.dedup();
        spans
    }
}
