//! Queries, `#eval` and checks.

use super::Elaborator;
use super::formula::{has_domain, has_part, is_classical};
use super::locals::Locals;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{Binder, CheckItem, Connective, Expr, ExprKind, Quantifier};
use crate::typed::{Check, Directive, DirectiveKind, Goal, Local, LocalId, Premise, Symbol, TypeName};

/// A layer of a check around its conclusion, and whether it is in parentheses with that.
#[derive(Clone, Copy)]
enum Outer<'a> {
    Hypotheses(Expr<'a>, bool),
    Binders(Quantifier, &'a [Binder<'a>], bool),
}

/// Whether a conclusion is more than an atom, perhaps negated.
fn is_compound(mut conclusion: Expr<'_>) -> bool {
    use Connective::{Comma, Iff, Implies, Or};
    while let ExprKind::Not(&inner) = conclusion.kind {
        conclusion = inner;
    }
    matches!(
        conclusion.kind,
        ExprKind::Binary(Comma | Or | Implies | Iff, _) | ExprKind::If(_) | ExprKind::Quantified(..) | ExprKind::Cut
    )
}

/// Whether it is a quantifier that, as a goal, does not try each value.
fn is_generic(expr: Expr<'_>) -> bool {
    match expr.kind {
        ExprKind::Quantified(Quantifier::Exists, _, &body) => {
            has_part(body, |part| matches!(part.kind, ExprKind::Not(_)))
        }
        kind => matches!(kind, ExprKind::Quantified(Quantifier::Forall, ..)),
    }
}

/// Whether it means something else as a goal than as a formula.
fn needs_enumerating(expr: Expr<'_>) -> bool {
    is_generic(expr) || is_classical(expr) || matches!(expr.kind, ExprKind::Binary(Connective::Implies, _))
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn eval(&mut self, start: Span, formula: Expr<'a>) {
        let kind = DirectiveKind::Eval(start, self.evaluation_of(formula));
        self.add_directive(kind, formula.span);
    }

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
        let (outer, conclusion) = self.outline_check(formula);
        let hypotheses =
            || outer.iter().filter_map(|part| if let Outer::Hypotheses(it, _) = part { Some(*it) } else { None });
        let is_classical = is_compound(conclusion) || hypotheses().any(|it| has_part(it, self::is_classical));
        // `(A => B)` and `(forall X. A)` are conclusions of a plain check too, where a hypothesis may have a generic
        // `forall`. Over finite types they read as formulas.
        let may_be_classical = outer.iter().any(|(Outer::Hypotheses(_, it) | Outer::Binders(_, _, it))| *it)
            && hypotheses().any(|it| has_part(it, is_generic));
        let reported = self.diagnostics.len();
        let (mut premises, mut goal) = self.check_parts(&outer, conclusion, is_classical || may_be_classical);
        let is_finite = |&(local, _): &(LocalId, Span)| {
            let ty = self.locals.all[local].ty;
            self.is_finite(ty) && !self.has_no_constructors(ty)
        };
        if may_be_classical && !is_classical && !self.locals.enumerated.iter().all(is_finite) {
            self.diagnostics.truncate(reported);
            self.locals = Locals::default();
            (premises, goal) = self.check_parts(&outer, conclusion, false);
        }
        self.require_finite_domains();
        let is_formula = is_compound(conclusion);
        let check = Check { name, expectation, bound, premises, conclusion: goal, is_formula, saves, span };
        self.add_directive(DirectiveKind::Check(check), formula.span);
    }

    /// What comes before the conclusion, and the conclusion.
    fn outline_check(&self, mut rest: Expr<'a>) -> (Vec<Outer<'a>>, Expr<'a>) {
        let mut outer = Vec::new();
        loop {
            rest = match rest.kind {
                ExprKind::Binary(Connective::Implies, &[hypotheses, conclusion]) => {
                    outer.push(Outer::Hypotheses(hypotheses, rest.span.start < hypotheses.span.start));
                    conclusion
                }
                // Here `=>` ends the hypotheses, though in a formula it binds tighter than `<=>`.
                ExprKind::Binary(Connective::Iff, &[left, right])
                    if let ExprKind::Binary(Connective::Implies, &[hypotheses, side]) = left.kind
                        && rest.span.start == hypotheses.span.start =>
                {
                    outer.push(Outer::Hypotheses(hypotheses, false));
                    let kind = ExprKind::Binary(Connective::Iff, self.arena.alloc([side, right]));
                    Expr { kind, span: side.span.to(right.span) }
                }
                ExprKind::Quantified(quantifier, binders, &body)
                    if quantifier != Quantifier::Exists && !has_domain(binders) =>
                {
                    outer.push(Outer::Binders(quantifier, binders, self.sources.text(rest.span).starts_with('(')));
                    body
                }
                _ => return (outer, rest),
            };
        }
    }

    fn check_parts(
        &mut self,
        outer: &[Outer<'a>],
        conclusion: Expr<'a>,
        is_classical: bool,
    ) -> (Vec<Premise<'a>>, Goal<'a>) {
        let mut premises = Vec::new();
        for &part in outer {
            match part {
                Outer::Binders(quantifier, binders, _) => {
                    premises.extend(self.bind(quantifier, binders).iter().map(|&local| Premise::Introduce(local)));
                }
                Outer::Hypotheses(all, _) if is_classical && has_part(all, needs_enumerating) => {
                    for hypothesis in all.chain(Connective::Comma) {
                        premises.push(Premise::Hypothesis(self.classical_hypothesis(hypothesis)));
                    }
                }
                Outer::Hypotheses(all, _) => {
                    let goal = self.goal(all);
                    self.warn_of_generic(goal, all.span);
                    premises.push(Premise::Hypothesis(goal));
                }
            }
        }
        if !is_compound(conclusion) {
            return (premises, self.goal(conclusion));
        }
        let formula = self.formula(conclusion);
        (premises, Goal::Opaque(self.arena.alloc(self.has_value(formula, true, false))))
    }

    fn classical_hypothesis(&mut self, hypothesis: Expr<'a>) -> Goal<'a> {
        if !has_part(hypothesis, needs_enumerating) {
            return self.goal(hypothesis);
        }
        // The `not` gives its variables their values first.
        let formula = self.formula(hypothesis);
        Goal::Not(self.arena.alloc(self.has_value(formula, false, false)), hypothesis.span)
    }

    fn warn_of_generic(&mut self, hypothesis: Goal<'a>, span: Span) {
        match hypothesis {
            Goal::And(parts) => parts.iter().for_each(|&part| self.warn_of_generic(part, span)),
            Goal::Forall(&[local, ..], body) if !matches!(body, Goal::Assume(..)) => {
                let Local { spelling, ty, .. } = self.locals.all[local];
                if self.is_finite(ty) && !self.has_no_constructors(ty) {
                    let message =
                        format!("this `forall` needs one proof for an unknown `{spelling}`, not one for each value");
                    let help = format!("for each value, write `forall {spelling} in {}.`", self.show(ty));
                    self.diagnostics.push(Diagnostic::warning(span, message).help(help));
                }
            }
            _ => {}
        }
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

    fn add_directive(&mut self, kind: DirectiveKind<'a>, span: Span) {
        self.typed.check_literals.extend(self.locals.literals.iter().map(|&literal| (self.moment, literal)));
        let locals = self.arena.alloc_slice_copy(&self.locals.all);
        self.typed.directives.push(Directive { kind, locals, moment: self.moment, span });
    }
}
