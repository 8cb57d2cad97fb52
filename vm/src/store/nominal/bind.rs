//! Binding a variable: the occurs check and the scope check, in one walk over the value.

use super::{Perm, WalkItem};
use crate::bytecode::{Tag, Word};
use crate::store::{Scope, Store};

impl Store<'_> {
    /// Binds an open variable to a dereferenced value other than itself.
    #[inline(always)]
    pub(crate) fn bind(&mut self, variable: Word, value: Word) -> bool {
        if self.is_rigid(variable) {
            return self.is_known_equal(variable, value);
        }
        let nameless = Scope::of(variable) == Scope::NAMELESS;
        let atomic = match value.tag() {
            Tag::Struct => value.index() == 0,
            Tag::Int | Tag::Char => true,
            Tag::Ref => nameless,
            _ => false,
        };
        if atomic {
            self.assign(variable, value);
            return true;
        }
        self.bind_checked(variable, value)
    }

    fn bind_checked(&mut self, variable: Word, value: Word) -> bool {
        let (scope, goals) = self.split_waiting(Scope::of(variable));
        if value.tag() == Tag::Parameter && !self.admits_parameter(scope, value) {
            return self.demand(value, Some(variable));
        }
        if !self.walk_to_end(|store| store.admit(value, variable, scope, 0)) {
            self.walk.woken.clear();
            return false;
        }
        self.assign(variable, value);
        (self.walk.woken.is_empty() || self.review_woken()) && (goals == 0 || self.wake(goals, value))
    }

    /// Whether `term` may become part of the value of `variable`, at a place that has `scope`.
    /// Narrows the variables in it to that scope.
    pub(crate) fn admit(&mut self, mut term: Word, variable: Word, mut scope: Scope, depth: u32) -> bool {
        loop {
            term = self.deref(term);
            match term.tag() {
                Tag::Struct => {
                    if term.index() == 0 || self.may_skip(depth, || WalkItem::Admit { term, variable, scope }) {
                        return true;
                    }
                    let last = term.index() + term.functor().arity() - 1;
                    for field in term.index()..last {
                        let field = self.deref(self.heap.get(field));
                        let admitted = match field.tag() {
                            Tag::Struct if field.index() == 0 => true,
                            Tag::Ref => self.admit_variable(field, variable, scope),
                            _ => self.admit(field, variable, scope, depth + 1),
                        };
                        if !admitted {
                            return false;
                        }
                    }
                    term = self.heap.get(last);
                }
                Tag::Ref => return self.admit_variable(term, variable, scope),
                Tag::Name => return self.admits(scope, term),
                Tag::Parameter => return self.admits_parameter(scope, term) || self.demand(term, None),
                Tag::Int | Tag::Char => return true,
                Tag::Abstraction => {
                    let (binder, body) = self.heap.cells.pair(term);
                    scope = self.allowing(scope, binder);
                    term = body;
                }
                Tag::Suspension => {
                    let (mut perm, inner) = self.suspension(term);
                    let mut rounds = 0;
                    while perm != Perm::IDENTITY && scope != Scope::NAMELESS && self.count_round(&mut rounds) {
                        let (a, b, rest) = self.last_swap(perm);
                        scope = self.swapped_scope(scope, a, b);
                        perm = rest;
                    }
                    term = inner;
                }
            }
        }
    }

    #[inline(always)]
    fn admit_variable(&mut self, inner: Word, variable: Word, scope: Scope) -> bool {
        if inner.index() == variable.index() {
            return false;
        }
        let own = Scope::of(inner);
        if own == Scope::NAMELESS || scope == Scope::NAMELESS {
            return true;
        }
        if self.split_waiting(own).1 != 0 && !self.is_rigid(inner) {
            self.walk.woken.push(inner);
        }
        self.narrow(inner, scope)
    }
}
