//! Queries and checks.

use super::Elaborator;
use super::locals::Locals;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{CheckItem, Connective, Expr, ExprKind, Quantifier};
use crate::typed::{Check, Directive, DirectiveKind, Premise, Symbol, TypeName};

impl<'a> Elaborator<'a, '_> {
    pub(super) fn query(&mut self, start: Span, goal: Expr<'a>) {
        let kind = DirectiveKind::Query(start, self.goal(goal));
        self.add_directive(kind, goal.span);
    }

    pub(super) fn check(&mut self, item: CheckItem<'a>) {
        let CheckItem { name, expectation, bound, formula, saves, span } = item;
        if let Some(earlier) = self.check_names.insert(name, span) {
            let message = format!("another check is called \"{name}\", at {}", self.sources.position(earlier));
            self.diagnostics.push(Diagnostic::warning(span, message).help("both run, and `--only` selects both"));
        }
        let (mut premises, mut rest) = (Vec::new(), formula);
        loop {
            rest = match rest.kind {
                ExprKind::Binary(Connective::Implies, &[hypotheses, rest]) => {
                    premises.push(Premise::Hypothesis(self.goal(hypotheses)));
                    rest
                }
                ExprKind::Quantified(
                    quantifier @ (Quantifier::New | Quantifier::Forall | Quantifier::Every),
                    binders,
                    &rest,
                ) => {
                    premises.extend(self.bind(quantifier, binders).iter().map(|&local| Premise::Introduce(local)));
                    rest
                }
                _ => break,
            };
        }
        self.require_atomic(rest, premises.is_empty());
        let conclusion = self.goal(rest);
        self.add_directive(
            DirectiveKind::Check(Check { name, expectation, bound, premises, conclusion, saves, span }),
            formula.span,
        );
    }

    /// A symbol alone has the type that it was declared with.
    pub(super) fn type_of(&mut self, term: Expr<'a>) -> String {
        self.locals = Locals::default();
        self.locals.evaluating = true;
        let ty = match term.as_ident().and_then(|name| self.namespaces.symbol(name.text)) {
            Some(id) => {
                self.locals.generics.clone_from(&self.typed.symbol(id).generics);
                let Symbol { parameters, result, .. } = *self.typed.symbol(id);
                parameters
                    .iter()
                    .rfold(result, |result, &parameter| self.apply_type(TypeName::ARROW, &[parameter, result]))
            }
            None => {
                let ty = self.unknown();
                self.term(term, ty).ty
            }
        };
        self.show(ty)
    }

    fn require_atomic(&mut self, mut conclusion: Expr<'a>, stands_alone: bool) {
        while let ExprKind::Not(&inner) = conclusion.kind {
            conclusion = inner;
        }
        if let ExprKind::Binary(Connective::Comma | Connective::Or | Connective::Implies, _)
        | ExprKind::If(_)
        | ExprKind::Quantified(..)
        | ExprKind::Cut = conclusion.kind
        {
            let message = "a conclusion is one atom, equation or freshness test, or `false`";
            let help = if stands_alone {
                "hypotheses go before a `=>`; put an `exists` among them in parentheses, or it takes in the `=>`"
            } else {
                "state one check for each part, or define a predicate for the whole"
            };
            self.error(Diagnostic::error(conclusion.span, message).help(help));
        }
    }

    fn add_directive(&mut self, kind: DirectiveKind<'a>, span: Span) {
        self.typed.check_literals.extend(self.locals.literals.iter().map(|&literal| (self.moment, literal)));
        let locals = self.arena.alloc_slice_copy(&self.locals.all);
        self.typed.directives.push(Directive { kind, locals, moment: self.moment, span });
    }
}
