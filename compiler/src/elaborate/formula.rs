//! Classical formulas over finite domains, as goals that hold once or not at all.
//!
//! A formula becomes a goal that it is true, or one that it is false. Each binds the variables of the
//! quantifiers that one value settles, which are the witnesses.

use gainsay_vm::support::deep;

use super::Elaborator;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{Binder, Connective, Expr, ExprKind, Quantifier};
use crate::typed::{Application, Goal, LocalId, Term, Ty, TypeName};

#[derive(Clone, Copy)]
pub(super) struct Formula<'a> {
    kind: Kind<'a>,
    span: Span,
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    Atom(Goal<'a>),
    Not(&'a Formula<'a>),
    /// It has this truth value as soon as one part has.
    Junction(bool, &'a [Formula<'a>]),
    Iff(&'a [Formula<'a>; 2]),
    /// It has this truth value as soon as its body has, for one value that the goal gives the variable.
    Quantified(bool, LocalId, Goal<'a>, &'a Formula<'a>),
    New(&'a [LocalId], &'a Formula<'a>),
}

pub(super) fn has_domain(binders: &[Binder<'_>]) -> bool {
    binders.iter().any(|binder| !binder.domain.is_empty())
}

/// Whether its outermost form is one that no goal has.
pub(super) fn is_classical(expr: Expr<'_>) -> bool {
    match expr.kind {
        ExprKind::Quantified(_, binders, _) => has_domain(binders),
        kind => matches!(kind, ExprKind::Binary(Connective::Iff, _)),
    }
}

/// Whether `test` holds of it, or of a part of it above its atoms.
pub(super) fn has_part(expr: Expr<'_>, test: fn(Expr<'_>) -> bool) -> bool {
    use Connective::{Comma, Iff, Implies, Or};
    let parts = match expr.kind {
        ExprKind::Binary(Comma | Or | Implies | Iff, parts) => &parts[..],
        ExprKind::Not(inner) | ExprKind::Quantified(_, _, inner) => std::slice::from_ref(inner),
        _ => &[],
    };
    test(expr) || parts.iter().any(|&part| deep(|| has_part(part, test)))
}

impl<'a> Formula<'a> {
    /// Whether its having the value `truth` can be shown by a value of one of its variables.
    fn has_witness(self, truth: bool) -> bool {
        deep(|| match self.kind {
            Kind::Atom(_) | Kind::Iff(_) => false,
            Kind::Not(inner) => inner.has_witness(!truth),
            Kind::Junction(_, parts) => parts.iter().any(|part| part.has_witness(truth)),
            Kind::Quantified(settled, ..) => settled == truth,
            Kind::New(_, inner) => inner.has_witness(truth),
        })
    }
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn formula(&mut self, expr: Expr<'a>) -> Formula<'a> {
        let outer = std::mem::replace(&mut self.locals.in_formula, true);
        let kind = deep(|| self.formula_kind(expr));
        self.locals.in_formula = outer;
        Formula { kind, span: expr.span }
    }

    fn formula_kind(&mut self, expr: Expr<'a>) -> Kind<'a> {
        let arena = self.arena;
        match expr.kind {
            ExprKind::Not(&inner) => Kind::Not(arena.alloc(self.formula(inner))),
            ExprKind::Binary(connective @ (Connective::Comma | Connective::Or), _) => {
                let parts = expr.chain(connective).into_iter().map(|part| self.formula(part));
                Kind::Junction(connective == Connective::Or, arena.alloc_slice_fill_iter(parts))
            }
            ExprKind::Binary(Connective::Implies, &[condition, consequence]) => {
                let denied = Formula { kind: Kind::Not(arena.alloc(self.formula(condition))), span: condition.span };
                Kind::Junction(true, arena.alloc([denied, self.formula(consequence)]))
            }
            ExprKind::Binary(Connective::Iff, sides) => Kind::Iff(arena.alloc(sides.map(|side| self.formula(side)))),
            ExprKind::Quantified(Quantifier::New, binders, &body) => {
                let names = self.bind(Quantifier::New, binders);
                let body = self.formula(body);
                self.locals.unbind(names);
                Kind::New(names, arena.alloc(body))
            }
            ExprKind::Quantified(quantifier, binders, &body) => {
                self.quantified(quantifier, binders, body, expr.span).kind
            }
            _ => {
                // A quantified variable that stands as an atom can only be a truth value.
                if let Some(local) = expr.as_ident().and_then(|name| self.locals.find_bound(name.text)) {
                    self.unify(self.locals.all[local].ty, Ty::of(TypeName::BOOL));
                }
                Kind::Atom(Goal::Opaque(arena.alloc(self.closed_goal(expr))))
            }
        }
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        binders: &[Binder<'a>],
        body: Expr<'a>,
        span: Span,
    ) -> Formula<'a> {
        let Some((binder, later)) = binders.split_first() else { return self.formula(body) };
        let (predicate, mut arguments, ty) = self.domain(binder);
        let locals = self.bind(quantifier, std::slice::from_ref(binder));
        let variable = self.local_term(locals[0], binder.name.span);
        self.conform(binder.name.span, ty, variable.ty);
        self.locals.enumerated.extend(arguments.is_empty().then_some((locals[0], binder.name.span)));
        arguments.push(variable);
        let symbol = self.typed.prelude[predicate];
        let types = self.arena.alloc_slice_fill_copy(self.typed.symbol(symbol).generics.len(), ty);
        let values =
            Application { symbol, types, arguments: self.arena.alloc_slice_copy(&arguments), span: variable.span };
        let body = deep(|| self.quantified(quantifier, later, body, span));
        self.locals.unbind(locals);
        let settled = quantifier == Quantifier::Exists;
        Formula { kind: Kind::Quantified(settled, locals[0], Goal::Call(values), self.arena.alloc(body)), span }
    }

    /// The prelude's predicate that lists a variable's values, its other arguments, and their type.
    fn domain(&mut self, binder: &Binder<'a>) -> (&'static str, Vec<Term<'a>>, Ty<'a>) {
        let (int, element) = (Ty::of(TypeName::INT), self.unknown());
        match *binder.domain {
            [low, high] => ("Domain.range", vec![self.term(low, int), self.term(high, int)], int),
            [whole] => match whole.as_ident().and_then(|name| self.named_domain(name.text)) {
                Some(ty) => ("Domain.whole", Vec::new(), ty),
                None => ("Domain.member", vec![self.term(whole, self.apply_type(TypeName::LIST, &[element]))], element),
            },
            _ => ("Domain.whole", Vec::new(), element),
        }
    }

    /// The type that `name` is, unless it is a term too.
    fn named_domain(&self, name: &'a str) -> Option<Ty<'a>> {
        let is_list = |ty: Ty<'a>| matches!(ty, Ty::Apply(TypeName::LIST, _));
        let is_term = self.locals.find_bound(name).is_some()
            || self.namespaces.symbol(name).is_some_and(|id| is_list(self.typed.symbol(id).result));
        self.namespaces.ty(name).filter(|entry| entry.arity == 0 && !is_term).map(|entry| entry.body)
    }

    fn once(&self, goal: Goal<'a>) -> Goal<'a> {
        Goal::If(self.arena.alloc([goal, Goal::TRUE, Goal::Fail]))
    }

    fn all_of(&self, goals: &[Goal<'a>]) -> Goal<'a> {
        Goal::And(self.arena.alloc_slice_copy(goals))
    }

    fn is_set(&mut self, flag: LocalId, truth: bool, span: Span) -> Goal<'a> {
        let flag = self.local_term(flag, span);
        Goal::Unify(self.arena.alloc([flag, self.term(Expr { kind: ExprKind::Bool(truth), span }, flag.ty)]))
    }

    /// The goal that `formula` has the value `truth`. If it `shows` them, each witness goes to a new free variable.
    pub(super) fn has_value(&mut self, formula: Formula<'a>, truth: bool, shows: bool) -> Goal<'a> {
        let (arena, span) = (self.arena, formula.span);
        deep(|| match formula.kind {
            Kind::Atom(goal) if truth => self.once(goal),
            Kind::Atom(goal) => Goal::Not(arena.alloc(goal), span),
            Kind::Not(&inner) => self.has_value(inner, !truth, shows),
            Kind::New(names, &inner) => Goal::New(names, arena.alloc(self.has_value(inner, truth, shows))),
            Kind::Junction(settled, parts) => {
                let goals = &*arena.alloc_slice_fill_iter(parts.iter().map(|&part| self.has_value(part, truth, shows)));
                if settled == truth { self.once(Goal::Or(goals)) } else { Goal::And(goals) }
            }
            Kind::Iff(&[left, right]) => {
                let flag = self.add_local("_", false, false);
                let goals = [(left, true), (right, truth)].map(|(side, value)| {
                    let holds = self.has_value(side, true, false);
                    Goal::If(arena.alloc([holds, self.is_set(flag, value, span), self.is_set(flag, !value, span)]))
                });
                Goal::Exists(arena.alloc([flag]), arena.alloc(self.all_of(&goals)))
            }
            Kind::Quantified(settled, variable, values, &body) => {
                let shows = shows && settled == truth;
                let shown = if shows { self.show_witness(variable, span) } else { Goal::TRUE };
                let goals = [values, self.has_value(body, settled, shows), shown];
                let search = Goal::Exists(arena.alloc([variable]), arena.alloc(self.all_of(&goals)));
                if settled == truth { self.once(search) } else { Goal::Not(arena.alloc(search), span) }
            }
        })
    }

    /// Two witnesses of one spelling are told apart by primes.
    fn show_witness(&mut self, variable: LocalId, span: Span) -> Goal<'a> {
        let mut spelling = self.locals.all[variable].spelling;
        while spelling != "_" && self.locals.all.iter().any(|local| local.is_free && local.spelling == spelling) {
            spelling = self.arena.alloc_str(&format!("{spelling}'"));
        }
        let shown = self.add_local(spelling, false, true);
        self.locals.all[shown].ty = self.locals.all[variable].ty;
        Goal::Unify(self.arena.alloc([shown, variable].map(|local| self.local_term(local, span))))
    }

    /// The goal of an `#eval`, whose first free variable is the truth value.
    pub(super) fn evaluation_of(&mut self, expr: Expr<'a>) -> Goal<'a> {
        let (formula, span) = (self.formula(expr), expr.span);
        if let Some(free) = self.locals.all.iter().find(|local| local.is_free && !local.is_name) {
            let error = Diagnostic::error(span, format!("`{}` is free in this formula", free.spelling));
            self.error(error.help("bind it with `forall` or `exists`, or ask a query with `?`"));
        }
        self.require_finite_domains();
        let flag = self.add_local("#truth", false, true);
        let first = !formula.has_witness(false) || formula.has_witness(true);
        let tried = self.has_value(formula, first, true);
        let other = if formula.has_witness(!first) { self.has_value(formula, !first, true) } else { Goal::TRUE };
        let [then, otherwise] = [first, !first].map(|truth| self.is_set(flag, truth, span));
        Goal::If(self.arena.alloc([tried, then, self.all_of(&[other, otherwise])]))
    }
}
