//! Matching a term against one layer of a pattern, building that layer if the term is open.

use super::Perm;
use crate::bytecode::{Functor, Tag, TypeId, Word};
use crate::store::{Scope, Store};

impl Store<'_> {
    #[inline(always)]
    pub(crate) fn new_variable(&mut self, scope: Scope) -> Word {
        let variable = self.push_variable(scope);
        self.keep_heap_room();
        variable
    }

    /// The same with no test for room, for an instruction.
    #[inline(always)]
    pub(crate) fn push_variable(&mut self, scope: Scope) -> Word {
        let variable = Word::pack(self.heap.top, scope.0);
        self.heap.push(variable);
        variable
    }

    #[inline(always)]
    pub(crate) fn get_const(&mut self, term: Word, value: Word) -> bool {
        let term = self.deref(term);
        if term == value {
            true
        } else if term.tag() == Tag::Ref && !self.is_rigid(term) {
            self.assign(term, value);
            true
        } else {
            matches!(term.tag(), Tag::Ref | Tag::Suspension | Tag::Parameter) && self.unify_distinct(term, value)
        }
    }

    /// Makes `term` an application of `functor`, and returns it with any swapping pushed inside.
    pub(crate) fn expose(&mut self, term: Word, functor: Functor) -> Option<Word> {
        let (perm, mut inner) = self.unsuspend(term);
        if inner.tag() == Tag::Ref {
            if self.is_rigid(inner) {
                self.get_stuck(inner);
                return None;
            }
            inner = self.instantiate(inner, functor);
        }
        if inner.low() != functor.0 {
            self.demand(inner, None);
            return None;
        }
        Some(self.permute(perm, inner))
    }

    /// Binds an open variable to `functor` applied to new variables, which inherit its scope.
    #[inline]
    pub(crate) fn instantiate(&mut self, variable: Word, functor: Functor) -> Word {
        let module = self.module;
        let term = Word::pack(self.heap.top, functor.0);
        for &field in &module.constructors[functor.id().index()].fields {
            self.push_variable(self.scope_for(field, Scope::of(variable)));
        }
        self.assign(variable, term);
        self.keep_heap_room();
        term
    }

    /// `term@name`: the body of an abstraction, with its bound name called `name`.
    pub(crate) fn concrete(&mut self, term: Word, name: Word) -> Option<Word> {
        let (perm, term) = self.unsuspend(term);
        let name = self.preimage(perm, name);
        let body = match term.tag() {
            Tag::Abstraction => {
                let (binder, body) = self.heap.cells.pair(term);
                if binder != name && !self.fresh_term(name, term) {
                    return None;
                }
                return Some(self.rename_and_permute(body, [binder, name], perm));
            }
            Tag::Ref if self.is_rigid(term) => {
                self.get_stuck(term);
                return None;
            }
            Tag::Ref => self.abstract_over(term, name, Tag::Abstraction as u32),
            _ => {
                self.demand(term, None);
                return None;
            }
        };
        Some(if perm == Perm::IDENTITY { body } else { self.permute(perm, body) })
    }

    /// The same for an abstraction that `name` is known to be fresh for.
    #[cfg(feature = "jit")]
    #[inline]
    pub(crate) fn renamed_body(&mut self, abstraction: Word, name: Word) -> Word {
        let (perm, abstraction) = self.unsuspend(abstraction);
        let (binder, body) = self.heap.cells.pair(abstraction);
        self.rename_and_permute(body, [binder, self.preimage(perm, name)], perm)
    }

    #[inline(always)]
    fn rename_and_permute(&mut self, body: Word, [binder, name]: [Word; 2], perm: Perm) -> Word {
        let rename = self.then_swap(Perm::IDENTITY, binder, name);
        let both = if perm == Perm::IDENTITY { rename } else { self.compose(rename, perm) };
        self.permute(both, body)
    }

    /// Binds an open variable to `name\X`, and returns `X`, which may mention the name.
    /// `bits` is the low half of the abstraction's word.
    #[inline(always)]
    pub(crate) fn abstract_over(&mut self, variable: Word, name: Word, bits: u32) -> Word {
        let scope = self.allowing(Scope::of(variable), name);
        let abstraction = Word::pack(self.heap.top, bits);
        self.heap.push(name);
        self.assign(variable, abstraction);
        self.new_variable(scope)
    }

    #[inline(always)]
    pub(crate) fn abstraction_bits(&self, ty: TypeId) -> u32 {
        if self.module.types[ty.index()].application.is_some() {
            Word::function_bits(ty)
        } else {
            Tag::Abstraction as u32
        }
    }
}
