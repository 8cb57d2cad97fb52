//! Queries, `#eval`, checks and lemmas.

use super::Elaborator;
use super::formula_goal::Context;
use super::locals::Locals;
use crate::ir::diagnostic::Diagnostic;
use crate::ir::program::Expectation;
use crate::ir::source::Span;
use crate::ir::syntax::{CheckItem, Expr};
use crate::ir::typed::{Check, Directive, DirectiveKind, Goal, Premise};

/// What a check or a lemma says.
pub(super) struct Claim<'a> {
    pub premises: Vec<Premise<'a>>,
    pub conclusion: Goal<'a>,
    /// It is no lemma, but its conclusion is a classical formula.
    pub is_formula: bool,
}

impl<'a> Elaborator<'a, '_> {
    /// `#eval`. Its goal holds once, and sets its first free variable to the formula's truth.
    pub(super) fn eval(&mut self, start: Span, expr: Expr<'a>) {
        let formula = self.formula(expr);
        let span = expr.span;
        if let Some(free) = self.locals.all.iter().find(|local| local.is_free && !local.is_name) {
            let error = Diagnostic::error(span, format!("`{}` is free in this formula", free.spelling));
            self.error(error.help("bind it with `forall` or `exists`, or ask a query with `?`"));
        }
        self.warn_of_empty_domains();
        self.require_finite_domains();
        let flag = self.add_local("#truth", false, true);
        // The truth value to try first: one that comes with values of variables to show, if only one does.
        let first = !formula.has_witness(false) || formula.has_witness(true);
        let tried = self.has_value(formula, first, Context::EVALUATION);
        // If that fails, the formula has the other value. It is run again only to find a witness.
        let other =
            if formula.has_witness(!first) { self.has_value(formula, !first, Context::EVALUATION) } else { Goal::TRUE };
        let [then, otherwise] = [first, !first].map(|truth| self.is_set(flag, truth, span));
        let goal = Goal::If(self.arena.alloc([tried, then, self.all_of(&[other, otherwise])]));
        self.add_directive(DirectiveKind::Eval(start, goal), span);
    }

    pub(super) fn query(&mut self, start: Span, goal: Expr<'a>) {
        let kind = DirectiveKind::Query(start, self.goal(goal));
        self.add_directive(kind, goal.span);
    }

    pub(super) fn check(&mut self, item: CheckItem<'a>) {
        let CheckItem { name, expectation, bound, formula, saves, span } = item;
        if let Some(earlier) = self.check_names.insert(name, span) {
            let message = format!("another check is called \"{name}\", at {}", self.sources.position(earlier));
            self.diagnostics.warn(Diagnostic::warning(span, message).help("both run, and `--only` selects both"));
        }
        let Claim { premises, conclusion, is_formula } = match expectation {
            Expectation::Lemma => self.claim_of_lemma(formula, bound.is_some()),
            Expectation::Check | Expectation::Validate | Expectation::Invalidate => self.claim_of_check(formula),
        };
        self.warn_of_empty_domains();
        self.warn_of_wide_exists(formula);
        let check = Check { name, expectation, bound, premises, conclusion, is_formula, saves, span };
        self.add_directive(DirectiveKind::Check(check), formula.span);
    }

    /// The type of `term`, as text. A symbol alone has the type that it was declared with.
    pub(super) fn type_of(&mut self, term: Expr<'a>) -> String {
        self.locals = Locals::default();
        self.locals.evaluating = true;
        let ty = match term.as_ident().and_then(|name| self.namespaces.symbol(name.text)) {
            Some(id) => self.declared_type_of(id),
            None => {
                let ty = self.unknown();
                self.term(term, ty).ty
            }
        };
        self.show(ty)
    }

    fn add_directive(&mut self, kind: DirectiveKind<'a>, span: Span) {
        self.typed.check_literals.extend(self.locals.literals.iter().map(|&literal| (self.item_number, literal)));
        let locals = self.arena.alloc_slice_copy(&self.locals.all);
        self.typed.directives.push(Directive { kind, locals, item_number: self.item_number, span });
    }
}
