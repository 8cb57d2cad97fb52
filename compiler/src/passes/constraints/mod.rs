//! Gives checks copies of their predicates in which comparisons, linear sums and disequalities wait as constraints.
//!
//! As they are written, those goals first choose a value for each open variable:
//!
//! ```text
//! below(J,K) :- choose(J), choose(K), true is J < K.
//! below/late(J,K) :- 1*J + -1*K + 1 <= 0.
//! ```
//!
//! The copy is pure, so the passes and the search may treat it like any other rule. Queries keep the original.
//!
//! A goal that draws a conclusion from a failure, or needs a ground term, must not meet a variable that a constraint
//! waits for. So the copy *labels* those first, which gives them values, and what runs in a trial or a split is the
//! original code. A conclusion labels at its end, since it holds only if its constraints have a solution.
//!
//! [`recognise`] says which goals are constraints.

mod recognise;
#[cfg(test)]
mod tests;

use bumpalo::Bump;
use gainsay_vm::support::{Map, Set};
use gainsay_vm::{GuardAction, PredicateId};

use self::recognise::Recogniser;
use crate::ir::core::{Clause, Core, Step, Term, Var, older_than};
use crate::ir::program::{Termination, each_check};

struct Copier<'c, 'a> {
    arena: &'a Bump,
    core: &'c mut Core<'a>,
    /// The predicates that can reach a constraint, and those that can reach any step that needs values.
    constraining: Set<PredicateId>,
    needing_values: Set<PredicateId>,
    /// By original, and by whether it labels at its end.
    copies: Map<(PredicateId, bool), PredicateId>,
    pending: Vec<(PredicateId, bool, PredicateId)>,
}

fn needs_values(step: Step<'_>) -> bool {
    matches!(step, Step::Choose(_) | Step::Pick(_) | Step::Is(..)) || is_control(step)
}

/// Whether it starts something that may commit, or rely on a failure.
fn is_control(step: Step<'_>) -> bool {
    matches!(
        step,
        Step::Mark(_)
            | Step::Guard(..)
            | Step::NewSplit(..)
            | Step::FirstCase(..)
            | Step::Table(..)
            | Step::Instance(_)
    )
}

/// Whether it makes a term such as `N + 1` outside an `is`. A variable that a comparison waits for could be bound to
/// that, and the order of two goals would then matter.
fn stores_operation(core: &Core<'_>, clause: &Clause<'_>) -> bool {
    let is_operation = |term: Term<'_>| term.layer().is_some_and(|(functor, _)| core.operation(functor).is_some());
    let mut stores = clause.head.iter().any(|term| term.has(&is_operation));
    for &step in &clause.body {
        match step {
            Step::Is(target, ..) => stores |= target.has(&is_operation),
            Step::Note(..) => {}
            _ => step.each_term(&mut |term| stores |= term.has(&is_operation)),
        }
    }
    stores
}

pub(super) fn add_constraints<'a>(arena: &'a Bump, core: &mut Core<'a>) {
    if core.checks.is_empty() || core.has_equations {
        return;
    }
    let with_constraints = with_constraints(arena, core);
    if with_constraints.is_empty() {
        return;
    }
    let stores = |it: &PredicateId| core.definitions[it.index()].clauses.iter().any(|it| stores_operation(core, it));
    let storing = core.leading_to_any((0..core.definitions.len() as u32).map(PredicateId).filter(stores));
    let mut checks = std::mem::take(&mut core.checks);
    let mut copier = Copier {
        arena,
        constraining: core.leading_to_any(with_constraints),
        needing_values: core.leading_to(needs_values),
        core,
        copies: Map::default(),
        pending: Vec::new(),
    };
    each_check(&mut checks, |check| {
        if storing.contains(&check.confirm) || storing.contains(&check.written.conclusion) {
            return;
        }
        let has_constrained_cases = copier.constraining.contains(&check.confirm);
        check.confirm = copier.root(check.confirm, true);
        for goals in [&mut check.written, &mut check.simplified] {
            // The search labels the constraints of a case itself, and only if the conclusion needs that.
            goals.search = copier.root(goals.search, false);
            if !matches!(check.termination, Termination::Circular(_)) {
                goals.conclusion = copier.root(goals.conclusion, true);
            }
        }
        if let Some(Ok(negation)) = &mut check.negation {
            // It may bind the variables of the case, so it must look after their constraints even if it has none.
            if has_constrained_cases || copier.constraining.contains(&negation.goal) {
                negation.goal = copier.copy(negation.goal, true);
            }
        }
    });
    copier.define_pending();
    copier.drop_or_label_validators();
    core.checks = checks;
}

/// The predicates that have a constraint in a clause of their own.
fn with_constraints<'a>(arena: &'a Bump, core: &mut Core<'a>) -> Vec<PredicateId> {
    let mut found = Vec::new();
    for number in 0..core.definitions.len() {
        let clauses = core.definitions[number].clauses.iter().filter(|it| it.body.iter().copied().any(needs_values));
        let bodies: Vec<Vec<Step<'a>>> = clauses.map(|clause| clause.body.clone()).collect();
        let mut recogniser = Recogniser { arena, core };
        if bodies.iter().any(|body| (0..body.len()).any(|at| recogniser.constraints(&body[at..]).is_some())) {
            found.push(PredicateId(number as u32));
        }
    }
    found
}

/// The steps that label what `terms` can reach. Only a variable that has been `seen` can be in a constraint.
fn labels<'a>(core: &Core<'a>, terms: &[Term<'a>], seen: &Set<Var>) -> Vec<Step<'a>> {
    let variables = older_than(Var(usize::MAX), terms, &[]).into_iter();
    variables.filter(|&var| seen.contains(&var) && !core.is_name(var)).map(|var| Step::Label(Some(var))).collect()
}

impl<'a> Copier<'_, 'a> {
    fn root(&mut self, original: PredicateId, labels_last: bool) -> PredicateId {
        if self.constraining.contains(&original) { self.copy(original, labels_last) } else { original }
    }

    fn copy(&mut self, original: PredicateId, labels_last: bool) -> PredicateId {
        *self.copies.entry((original, labels_last)).or_insert_with(|| {
            let copy = self.core.define_copy(original, "late");
            self.pending.push((original, labels_last, copy));
            copy
        })
    }

    fn define_pending(&mut self) {
        while let Some((original, labels_last, copy)) = self.pending.pop() {
            let mut clauses = self.core.definition(original).clauses.clone();
            for clause in &mut clauses {
                clause.body = self.body(clause);
                if labels_last {
                    let end = clause.body.iter().rposition(|step| !step.is_note()).map_or(0, |last| last + 1);
                    clause.body.insert(end, Step::Label(None));
                }
            }
            self.core.definition(copy).clauses = clauses;
        }
    }

    fn body(&mut self, clause: &Clause<'a>) -> Vec<Step<'a>> {
        let mut seen: Set<Var> = older_than(Var(usize::MAX), clause.head, &[]).into_iter().collect();
        // The marks of the trials and the splits that are running. Their steps stay as they are.
        let mut running: Vec<Var> = Vec::new();
        let mut body = Vec::new();
        let mut rest = &clause.body[..];
        while let [step, after @ ..] = rest {
            let start = body.len();
            let mut recogniser = Recogniser { arena: self.arena, core: self.core };
            if !running.is_empty() {
                body.push(*step);
                rest = after;
            } else if let Some((constraints, length)) = recogniser.constraints(rest) {
                body.extend(constraints.into_iter().map(|it| Step::Constrain(self.arena.alloc(it))));
                rest = &rest[length..];
            } else {
                body.extend(self.labels_before(*step, after, &seen));
                body.push(self.redirected(*step));
                rest = after;
            }
            for &step in &body[start..] {
                step.each_var(&mut |var| _ = seen.insert(var));
                match step {
                    Step::Guard(GuardAction::Trial | GuardAction::CutTrial, mark) => running.push(mark),
                    Step::Guard(GuardAction::Commit | GuardAction::Release, mark) => running.retain(|&it| it != mark),
                    Step::NewSplit(mark, _) | Step::FirstCase(mark, _) => running.push(mark),
                    // A split lasts for the one call that takes it.
                    Step::Call(_, &[.., Term::Var(last)]) if body.len() > 1 => {
                        if matches!(body[body.len() - 2], Step::NewSplit(split, _) if split == last) {
                            running.retain(|&it| it != last);
                        }
                    }
                    _ => {}
                }
            }
        }
        body
    }

    fn labels_before(&self, step: Step<'a>, after: &[Step<'a>], seen: &Set<Var>) -> Vec<Step<'a>> {
        match (step, after) {
            (Step::Choose(var) | Step::Pick(var), _) => labels(self.core, &[Term::Var(var)], seen),
            // It drops only the answers that add nothing to an earlier one, and a constraint counts as something.
            (Step::Mark(mark), _)
                if after.iter().any(|it| matches!(*it, Step::Guard(GuardAction::Suffice, own) if own == mark)) =>
            {
                Vec::new()
            }
            (Step::Mark(mark) | Step::NewSplit(mark, _), &[Step::Call(_, arguments @ &[.., Term::Var(last)]), ..])
                if last == mark && !after[1..].iter().any(|it| matches!(*it, Step::Guard(_, own) if own == mark)) =>
            {
                labels(self.core, arguments, seen)
            }
            (Step::Guard(GuardAction::EndOnce, _), _) => vec![Step::Label(None)],
            (Step::Guard(..), _) => Vec::new(),
            _ if is_control(step) => vec![Step::Label(None)],
            _ => Vec::new(),
        }
    }

    fn redirected(&mut self, mut step: Step<'a>) -> Step<'a> {
        if let Some(callee) = step.callee_mut()
            && self.needing_values.contains(callee)
            && !self.core.validators.contains(callee)
        {
            *callee = self.copy(*callee, false);
        }
        step
    }

    /// A validator does nothing unless a cut or a condition has made its branch provisional. So it goes where none is
    /// left. Elsewhere it may split, and needs values.
    fn drop_or_label_validators(&mut self) {
        let mut copies: Vec<PredicateId> = self.copies.values().copied().collect();
        copies.sort_unstable_by_key(|copy| copy.0);
        // Validators and the originals never call a copy, so only calls between copies count here.
        let has_control = |copy: &PredicateId| self.core.definitions[copy.index()].steps().any(is_control);
        let controlling = self.core.leading_to_any(copies.iter().copied().filter(has_control));
        for copy in copies {
            let mut clauses = std::mem::take(&mut self.core.definition(copy).clauses);
            for clause in &mut clauses {
                let mut body = Vec::new();
                for &step in &clause.body {
                    match step {
                        Step::Call(callee, _) if !self.core.validators.contains(&callee) => body.push(step),
                        Step::Call(..) if !controlling.contains(&copy) => {}
                        Step::Call(_, arguments) => {
                            let variables = older_than(Var(usize::MAX), arguments, &[]).into_iter().collect();
                            body.extend(labels(self.core, arguments, &variables));
                            body.push(step);
                        }
                        _ => body.push(step),
                    }
                }
                clause.body = body;
            }
            self.core.definition(copy).clauses = clauses;
        }
    }
}
