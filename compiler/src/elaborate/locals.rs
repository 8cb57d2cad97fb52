//! The variables and names of the item at hand.

use gainsay_vm::support::Map;

use super::Elaborator;
use super::declare::TypeVariables;
use crate::ir::diagnostic::Reported;
use crate::ir::source::Span;
use crate::ir::syntax::{self, Binder, Expr, Ident, Quantifier};
use crate::ir::typed::{Goal, Literal, Local, LocalId, SymbolId, Term, TermKind, Ty};

#[derive(Default)]
pub(super) struct Locals<'a> {
    pub all: Vec<Local<'a>>,
    free: Map<&'a str, LocalId>,
    /// Innermost last.
    bound: Vec<LocalId>,
    /// The type variables of the symbol being declared or defined.
    pub generics: Vec<&'a str>,
    /// Those of them that must be name types.
    pub name_generics: Vec<usize>,
    /// The type variables that are written in the annotations of a clause or a directive.
    pub type_variables: Map<&'a str, Ty<'a>>,
    /// Set once a type that is written in the item has had an error.
    pub type_error: Option<Reported>,
    /// The symbol whose clause this is.
    pub owner: Option<SymbolId>,
    pub literals: Vec<Literal>,
    /// The term at hand is under `is`.
    pub evaluating: bool,
    /// The term at hand is in a formula, where every operation is carried out.
    pub in_formula: bool,
    /// The formula at hand is a lemma.
    pub in_lemma: bool,
    /// The variables that range over the whole of their type.
    pub enumerated: Vec<(LocalId, Span)>,
}

impl<'a> Locals<'a> {
    pub fn find_bound(&self, spelling: &str) -> Option<LocalId> {
        self.bound.iter().rev().copied().find(|&local| self.all[local].spelling == spelling)
    }

    pub fn unbind(&mut self, locals: &[LocalId]) {
        self.bound.truncate(self.bound.len() - locals.len());
    }

    /// Takes over the `_` variables made since `first`, for a quantifier to bind.
    fn capture_anonymous(&mut self, first: LocalId) -> Vec<LocalId> {
        let mut captured = Vec::new();
        for (id, local) in self.all.iter_mut().enumerate().skip(first) {
            if local.spelling == "_" && local.is_free {
                local.is_free = false;
                captured.push(id);
            }
        }
        captured
    }
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn add_local(&mut self, spelling: &'a str, is_name: bool, is_free: bool) -> LocalId {
        let ty = if is_name { self.unknown_name_type() } else { self.unknown() };
        self.locals.all.push(Local { spelling, ty, is_name, is_free, is_quoted: false });
        self.locals.all.len() - 1
    }

    pub(super) fn local_term(&self, local: LocalId, span: Span) -> Term<'a> {
        Term { kind: TermKind::Local(local), ty: self.locals.all[local].ty, span }
    }

    /// `goal`, under an `exists` for its `_` variables.
    pub(super) fn closed_goal(&mut self, goal: Expr<'a>) -> Goal<'a> {
        let (anonymous, goal) = self.goal_and_anonymous(goal);
        Goal::Exists(anonymous, self.arena.alloc(goal))
    }

    /// The `_` variables that `goal` makes, for a quantifier to bind, and the goal.
    pub(super) fn goal_and_anonymous(&mut self, goal: Expr<'a>) -> (&'a [LocalId], Goal<'a>) {
        let first = self.locals.all.len();
        let goal = self.goal(goal);
        (self.arena.alloc_slice_copy(&self.locals.capture_anonymous(first)), goal)
    }

    /// The variable or name that an undeclared identifier stands for.
    pub(super) fn free_local(&mut self, name: Ident<'a>) -> LocalId {
        let local = self.free_local_spelt(name.text, !name.looks_like_variable());
        self.mention_local(name, local);
        local
    }

    fn free_local_spelt(&mut self, spelling: &'a str, is_name: bool) -> LocalId {
        if let Some(&local) = self.locals.free.get(spelling) {
            return local;
        }
        let local = self.add_local(spelling, is_name, true);
        if spelling != "_" {
            self.locals.free.insert(spelling, local);
        }
        local
    }

    /// The variable or name that a front end has said `written` is.
    pub(super) fn translated_local(&mut self, written: &syntax::Local<'a>) -> LocalId {
        let bound = self.locals.find_bound(written.spelling);
        let local = bound.unwrap_or_else(|| self.free_local_spelt(written.spelling, written.is_name));
        self.locals.all[local].is_quoted = true;
        let ty = self.ty(written.ty, TypeVariables::Inferred);
        self.expect_type(written.ty.span, ty, self.locals.all[local].ty);
        local
    }

    /// Brings a quantifier's binders into scope, until `unbind`.
    pub(super) fn bind(&mut self, quantifier: Quantifier, binders: &[Binder<'a>]) -> &'a [LocalId] {
        self.arena.alloc_slice_fill_iter(binders.iter().map(|binder| {
            let local = self.add_local(binder.name.text, quantifier == Quantifier::New, false);
            self.mention_local(binder.name, local);
            if let Some(written) = binder.ty {
                let ty = self.ty(written, TypeVariables::Inferred);
                let ty = self.curry_functions(ty);
                self.expect_type(written.span, self.locals.all[local].ty, ty);
            }
            self.locals.bound.push(local);
            local
        }))
    }
}
