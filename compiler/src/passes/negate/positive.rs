//! A goal that a negation needs as it stands: the inside of a `not`, or a condition.

use gainsay_vm::support::deep;

use super::Negator;
use super::formula::Formula;
use crate::ir::core::{Body, Goal, OpenVariables, Step, Term};

impl<'a> Negator<'_, 'a> {
    /// A copy of `body`, with new variables for its existential ones.
    pub(super) fn copy_positive(&mut self, body: Body<'a>) -> Formula<'a> {
        self.with_local_bindings(|this| {
            for var in this.existentials(body) {
                let copy = this.known_like(this.core.info(var));
                this.bind(var, Term::Var(copy));
            }
            this.copy(body).to_vec()
        })
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn copy(&mut self, body: Body<'a>) -> Body<'a> {
        let arena = self.arena;
        let mut copied = Vec::new();
        for &goal in body {
            let copy = deep(|| match goal {
                // The `is` that it belongs to comes next, and its copy has its own.
                Goal::Step(Step::Choose(_)) => None,
                Goal::Step(Step::Is(target, value, place)) if self.core.is_polynomial(value) => {
                    copied.extend(self.evaluation(target, value, place).into_iter().map(Goal::Step));
                    None
                }
                Goal::Step(step) => self.copy_step(step).map(Goal::Step),
                Goal::Or(branches) => {
                    let branches: Vec<Body<'a>> = branches.iter().map(|branch| self.copy(branch)).collect();
                    Some(Goal::Or(arena.alloc_slice_copy(&branches)))
                }
                Goal::Not(_, inner, _) => Some(Goal::Not(self.mark(), self.copy(inner), OpenVariables::CHOSEN)),
                Goal::If(_, parts) => Some(Goal::If(self.mark(), arena.alloc(parts.map(|part| self.copy(part))))),
                Goal::ForallStar(var, inner) => Some(Goal::ForallStar(self.apply_name(var), self.copy(inner))),
            });
            copied.extend(copy);
        }
        arena.alloc_slice_copy(&copied)
    }

    /// Returns `None` for a step that the copy leaves out.
    fn copy_step(&mut self, step: Step<'a>) -> Option<Step<'a>> {
        Some(match step {
            // Both mark the place where their variable is quantified, which the copy must keep.
            Step::Pick(var) | Step::Watch(var) => match self.apply(Term::Var(var)) {
                Term::Var(var) => Step::Pick(var),
                _ => return None,
            },
            _ if self.core.is_bookkeeping(step) => return None,
            Step::Call(callee, arguments) => Step::Call(callee, self.apply_all(arguments)),
            Step::Unify(left, right) => Step::Unify(self.apply(left), self.apply(right)),
            Step::Fresh(left, right, ty) => Step::Fresh(self.apply(left), self.apply(right), ty),
            Step::Declare(var) => match self.apply(Term::Var(var)) {
                Term::Var(var) => Step::Declare(var),
                _ => return None,
            },
            Step::NewName(name) => Step::NewName(self.apply_name(name)),
            Step::NewParameter(var) => Step::NewParameter(self.apply_name(var)),
            Step::Fail => Step::Fail,
            _ => {
                self.refuse(step);
                return None;
            }
        })
    }
}
