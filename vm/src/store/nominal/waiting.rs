//! Goals `X # t` that wait for the name variable `X`.
//!
//! Such a goal hangs on `X` alone, and wakes when `X` is bound. Until then a new name satisfies
//! it, unless `X` comes to occur in `t`. That can only happen when `X` is part of a value that is
//! being bound, so the goal is looked at again then. If the occurrence is under a binder or a
//! swapping, some existing name may still do: `X` is *hard*, and answers must find it one. For example, `X # a\X`
//! fails for a new name, but holds for `X = a`.

use super::{Link, WalkItem};
use crate::bytecode::{Tag, TypeId, Word};
use crate::store::unknown::is_unknown;
use crate::store::{Scope, Store, cell};

impl Store<'_> {
    /// Separates a variable's scope proper from its list of waiting goals.
    #[inline(always)]
    pub(crate) fn split_waiting(&self, scope: Scope) -> (Scope, usize) {
        if scope.is_chain()
            && let (Link::Waiting, goals, parent) = self.link(scope)
        {
            return (parent, goals.index());
        }
        (scope, 0)
    }

    pub(crate) fn has_waiting_goals(&self, variable: Word) -> bool {
        self.split_waiting(Scope::of(variable)).1 != 0
    }

    /// Gives an open variable a new scope and new goals, unless it is rigid.
    pub(crate) fn set_constraints(&mut self, variable: Word, mut scope: Scope, goals: usize) -> bool {
        if self.is_rigid(variable) {
            return self.get_stuck(variable);
        }
        if goals != 0 {
            scope = self.extend(scope, Link::Waiting, Word::pack(goals, 0));
        }
        self.assign(variable, Word::pack(variable.index(), scope.0));
        if self.trail.is_past_mark() {
            self.make_room();
        }
        true
    }

    /// Solves `variable # term` as far as it can be while the variable is open.
    pub(crate) fn wait(&mut self, variable: Word, term: Word, ty: TypeId) -> bool {
        let term = self.resolve(term);
        match term.tag() {
            Tag::Parameter if term.is_nameless_parameter() => return true,
            Tag::Parameter if is_unknown(term) => return self.is_fresh_in_case(variable, term, Some(ty)),
            Tag::Name | Tag::Parameter => return self.deny(variable, term),
            Tag::Int | Tag::Char => return true,
            Tag::Struct if term.index() == 0 || term.functor().is_nameless() => return true,
            _ => {}
        }
        if !self.walk_to_end(|store| store.check_own_occurrence(term, variable, ty, false, 0)) {
            return false;
        }
        let (scope, goals) = self.split_waiting(Scope::of(variable));
        let goals = self.cons(term, ty.0, goals);
        self.set_constraints(variable, scope, goals)
    }

    /// Runs the goals of a variable that has just been bound to `value`.
    pub(crate) fn wake(&mut self, mut goals: usize, value: Word) -> bool {
        while goals != 0 {
            let (term, ty, rest) = self.uncons(goals);
            if !self.solve_fresh(value, term, TypeId(ty)) {
                return false;
            }
            goals = rest;
        }
        true
    }

    /// Looks again at the goals of the variables that a new binding contains.
    pub(crate) fn review_woken(&mut self) -> bool {
        while let Some(variable) = self.walk.woken.pop() {
            let variable = self.deref(variable);
            let (_, mut goals) = self.split_waiting(Scope::of(variable));
            while goals != 0 {
                let (term, ty, rest) = self.uncons(goals);
                if !self.walk_to_end(|store| store.check_own_occurrence(term, variable, TypeId(ty), false, 0)) {
                    self.walk.woken.clear();
                    return false;
                }
                goals = rest;
            }
        }
        true
    }

    /// Fails if `variable` occurs plainly in `term`. Marks it hard if it occurs `disguised`: under a binder or a
    /// swapping.
    pub(crate) fn check_own_occurrence(
        &mut self,
        mut term: Word,
        variable: Word,
        ty: TypeId,
        mut disguised: bool,
        depth: u32,
    ) -> bool {
        loop {
            term = self.deref(term);
            match term.tag() {
                Tag::Ref if term.index() == variable.index() => {
                    if disguised {
                        let hard = self.cons(variable, ty.0, self.state(cell::HARD));
                        self.set_state(cell::HARD, hard);
                    }
                    return disguised;
                }
                // A goal that waited on it would outlive the case.
                Tag::Parameter if is_unknown(term) && disguised => return self.demand(term, None),
                Tag::Parameter if is_unknown(term) => return self.is_fresh_in_case(variable, term, Some(ty)),
                Tag::Suspension | Tag::Abstraction => {
                    disguised = true;
                    term = self.heap.get(term.index() + 1);
                }
                Tag::Struct if term.index() != 0 && !term.functor().is_nameless() => {
                    if self.may_skip(depth, || WalkItem::OwnOccurrence { term, variable, ty, disguised }) {
                        return true;
                    }
                    let last = term.index() + term.functor().arity() - 1;
                    for field in term.index()..last {
                        if !self.check_own_occurrence(self.heap.get(field), variable, ty, disguised, depth + 1) {
                            return false;
                        }
                    }
                    term = self.heap.get(last);
                }
                _ => return true,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::store::cell;
    use crate::store::fixture::{ID, store};

    #[test]
    fn a_goal_wakes_when_its_variable_is_bound() {
        let mut store = store();
        let (a, b, x) = (store.name("a"), store.name("b"), store.variable());
        let var_a = store.term("var", &[a]);
        assert!(store.fresh_var(x, var_a, ID, false));
        assert_eq!(store.show(&[x]), "X0, X0 # var(a)");
        let start = store.checkpoint();
        assert!(!store.unify(x, a));
        store.rewind(start);
        assert!(store.unify(x, b));
    }

    #[test]
    fn a_variable_in_its_own_goal_fails_unless_it_is_under_a_binder() {
        let mut store = store();
        let (a, x) = (store.name("a"), store.variable());
        let var_x = store.term("var", &[x]);
        assert!(!store.fresh_var(x, var_x, ID, false));
        assert_eq!(store.state(cell::HARD), 0);
        let lam = store.lam(a, var_x);
        assert!(store.fresh_var(x, lam, ID, false));
        assert_ne!(store.state(cell::HARD), 0);
        assert!(store.unify(x, a));
    }
}
