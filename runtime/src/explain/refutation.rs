//! Why a goal that tables have refuted has no derivation.
//!
//! The search for a derivation has no end, so it cannot be shown as a tree. The tables can: each rule stops at a premise
//! that has no derivation either, or that holds only in some ways, none of which will do. For a term with the wrong type
//! that lists the types which it does have.

use gainsay_compiler::{PremiseKind, Printer, Program, Sources, Spellings};
use gainsay_vm::support::{Set, deep};
use gainsay_vm::{Recording, Refutation, Solver, TableReport, Terms};

use super::derivations::{Attempt, Failure, FailureCause, MAX_FAILURES, MAX_LEVELS};
use super::near_misses::near_misses;

/// For each rule. A circular one may come to many that are much alike.
const MAX_PREMISES: usize = 4;

struct TableReader<'r> {
    program: &'r Program,
    sources: &'r Sources,
    tables: &'r [TableReport],
    /// The tables around the one at hand, and all that have been explained.
    callers: Vec<usize>,
    explained: Set<usize>,
}

/// Records a goal that has tables, with ever greater budgets for as long as it `runs_out`. Returns what the tables of
/// the last run have refuted.
pub(super) fn record_refutations<'p>(
    solver: &mut Solver<'p>,
    mut budget: i64,
    runs_out: impl Fn(&mut Solver<'p>, i64) -> bool,
) -> Vec<Refutation> {
    loop {
        solver.record(Recording::Tree);
        let ran_out = runs_out(solver, budget);
        let refutations = solver.take_refutations();
        match budget.checked_mul(4) {
            Some(greater) if ran_out => budget = greater,
            _ => return refutations,
        }
    }
}

pub(super) fn failures(program: &Program, sources: &Sources, refutation: &Refutation) -> Vec<Failure> {
    let tables = &refutation.tables;
    TableReader { program, sources, tables, callers: Vec::new(), explained: Set::default() }.failures(&[0])
}

fn printer<'p>(program: &'p Program, terms: &'p Terms) -> Printer<'p> {
    let mut printer = Spellings::default().printer(program, terms);
    printer.blank_singletons();
    printer
}

impl TableReader<'_> {
    /// Returns `None` for a predicate of the compiler's own.
    fn text(&self, table: &TableReport, terms: &Terms) -> Option<String> {
        printer(self.program, terms).premise(self.program, PremiseKind::Call(table.predicate))
    }

    fn tex(&self, table: &TableReport) -> Option<String> {
        printer(self.program, &table.call).premise_as_tex(self.program, PremiseKind::Call(table.predicate))
    }

    /// For the tables of the premises that one rule came to.
    fn failures(&mut self, premises: &[usize]) -> Vec<Failure> {
        let mut failures = Vec::new();
        let mut loops = None;
        for &number in premises {
            let table = &self.tables[number];
            let is_caller = self.callers.contains(&number);
            match self.text(table, &table.call) {
                _ if table.is_solved || failures.len() >= MAX_PREMISES => {}
                Some(goal) if is_caller => loops = Some(Failure::bare(goal, FailureCause::Loops)),
                Some(goal) => failures.push(Failure { tex: self.tex(table), ..deep(|| self.failure(number, goal)) }),
                None if is_caller || !self.explained.insert(number) => {}
                // The premises of a helper stand in its place.
                None => {
                    let inner: Vec<usize> = table.premises.iter().filter_map(|&(_, premise)| premise).collect();
                    failures.extend(deep(|| self.failures(&inner)));
                }
            }
        }
        if failures.is_empty() { loops.into_iter().collect() } else { failures }
    }

    fn failure(&mut self, number: usize, goal: String) -> Failure {
        let table = &self.tables[number];
        if !table.answers.is_empty() {
            let instances = table.answers.iter().filter_map(|answer| self.text(table, answer)).collect();
            return Failure {
                instances,
                more_instances: table.more_answers,
                ..Failure::bare(goal, FailureCause::HoldsOnly)
            };
        }
        let mut failure = Failure::bare(goal, FailureCause::NoDerivation);
        if self.callers.len() >= MAX_LEVELS || self.explained.len() > MAX_FAILURES || !self.explained.insert(number) {
            return failure;
        }
        let annotations = &self.program.annotations;
        let own = annotations.rules_of.get(&table.predicate).map_or(&[][..], Vec::as_slice);
        let mut matched = Vec::new();
        self.callers.push(number);
        for (position, &rule) in own.iter().enumerate() {
            let reached = table.premises.iter().filter(|&&(it, _)| it == position);
            if reached.clone().next().is_some() {
                matched.push(rule);
                let stops_at = self.failures(&reached.filter_map(|&(_, premise)| premise).collect::<Vec<_>>());
                failure.rules.push(Attempt::of(&annotations.rules[rule], self.sources, true, stops_at));
            }
        }
        self.callers.pop();
        let others = own.iter().filter(|rule| !matched.contains(rule)).map(|&rule| &annotations.rules[rule]);
        let near = near_misses(others, &table.call, matched.is_empty(), &mut failure.mismatches);
        failure.rules.extend(near.into_iter().map(|rule| Attempt::of(rule, self.sources, false, Vec::new())));
        failure.rules.sort_by_key(|attempt| attempt.rule.span);
        if matched.is_empty() && !own.is_empty() {
            failure.cause = FailureCause::NoRuleMatches;
        }
        failure
    }
}
