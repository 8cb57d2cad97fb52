//! Goals.

use gainsay_vm::support::deep;

use super::Elaborator;
use super::application::{Expected, Referent, Spine};
use super::lambda::is_redex;
use super::shape::is_classical;
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind, Reported};
use crate::ir::syntax::{Connective, Expr, ExprKind, Quantifier};
use crate::ir::typed::{Goal, LocalId, SymbolId, SymbolKind, Term, TermKind, Ty, TypeName};

impl<'a> Elaborator<'a, '_> {
    /// Also records what the goal means for the symbol whose clause it is in: a cut, impurity, an obstacle to negation.
    pub(super) fn goal(&mut self, expr: Expr<'a>) -> Goal<'a> {
        // After an error any goal will do, since nothing is compiled.
        let goal = deep(|| self.try_goal(expr)).unwrap_or(Goal::Fail);
        if let Some(owner) = self.locals.owner {
            if matches!(goal, Goal::Cut) {
                self.typed.symbols[owner.0].cut_since.get_or_insert(self.item_number);
            }
            if goal.is_impure() {
                self.make_impure(owner);
            }
        }
        self.note_obstacle(goal, expr.span);
        goal
    }

    fn goals(&mut self, exprs: &[Expr<'a>]) -> &'a [Goal<'a>] {
        self.arena.alloc_slice_fill_iter(exprs.iter().map(|&expr| self.goal(expr)))
    }

    fn try_goal(&mut self, expr: Expr<'a>) -> Result<Goal<'a>, Reported> {
        let arena = self.arena;
        Ok(match expr.kind {
            ExprKind::Bool(true) => Goal::TRUE,
            ExprKind::Bool(false) => Goal::Fail,
            ExprKind::Cut => Goal::Cut,
            ExprKind::Binary(Connective::Comma, _) => Goal::And(self.goals(&expr.chain(Connective::Comma))),
            ExprKind::Binary(Connective::Or, _) => Goal::Or(self.goals(&expr.chain(Connective::Or))),
            ExprKind::If(parts) => Goal::If(arena.alloc(parts.map(|part| self.goal(part)))),
            // `not p(X,_)` says that there is no second argument at all.
            ExprKind::Not(&inner) => Goal::Not(arena.alloc(self.closed_goal(inner)), expr.span),
            _ if is_classical(expr) => {
                return Err(self.report_misplaced(expr, "a goal"));
            }
            ExprKind::Binary(Connective::Equal, sides) => {
                let ty = self.unknown();
                Goal::Unify(arena.alloc(sides.map(|side| self.term(side, ty))))
            }
            ExprKind::Binary(Connective::Is, &[target, value]) => {
                let ty = self.unknown();
                self.evaluation(target, value, ty)
            }
            ExprKind::Binary(Connective::Fresh, &[left, right]) => self.freshness(left, right),
            ExprKind::Binary(Connective::Implies, &[assumed, goal]) => {
                let rules = self.assumed_rules(assumed);
                Goal::Assume(rules, arena.alloc(self.goal(goal)))
            }
            ExprKind::Quantified(quantifier, binders, &body) => {
                let locals = self.bind(quantifier, binders);
                let body = arena.alloc(self.goal(body));
                self.locals.unbind(locals);
                if matches!(quantifier, Quantifier::Forall | Quantifier::ForallStar) {
                    let types = locals.iter().map(|&local| self.locals.all[local].ty);
                    self.typed.generic_types.extend(types.map(|ty| (ty, quantifier == Quantifier::ForallStar)));
                }
                if quantifier == Quantifier::Forall {
                    let constants = locals.iter().filter(|&&local| body.assumes_about(local));
                    self.typed.constant_types.extend(constants.map(|&local| self.locals.all[local].ty));
                }
                match quantifier {
                    Quantifier::Exists => Goal::Exists(locals, body),
                    Quantifier::New => Goal::New(locals, body),
                    Quantifier::Forall => Goal::Forall(locals, body),
                    Quantifier::ForallStar => Goal::ForallStar(locals, body),
                }
            }
            ExprKind::Binary(Connective::ImpliedBy, &[_, body]) => {
                let error = Diagnostic::error(expr.span, "a clause cannot stand where a goal should");
                return Err(self.error(
                    error
                        .help(format!("is a full stop missing before line {}?", self.sources.position(body.span).line)),
                ));
            }
            ExprKind::Substitute(_) | ExprKind::Swap(_) | ExprKind::Binary(Connective::Concrete, _) => {
                self.boolean_test(expr)
            }
            _ if is_redex(expr) || matches!(expr.kind, ExprKind::Local(_)) => {
                Goal::CallClosure(arena.alloc([self.term(expr, Ty::of(TypeName::PROP))]))
            }
            _ => {
                let Some(spine) = self.spine(expr) else {
                    return Err(self.report_misplaced(expr, "a goal, found a term"));
                };
                return self.atom(expr, &spine);
            }
        })
    }

    fn evaluation(&mut self, target: Expr<'a>, value: Expr<'a>, ty: Ty<'a>) -> Goal<'a> {
        let target = self.term(target, ty);
        self.locals.evaluating = true;
        let value = self.term(value, ty);
        self.locals.evaluating = false;
        Goal::Is(self.arena.alloc([target, value]))
    }

    /// An expression of type `bool` as a goal: `true is expr`.
    fn boolean_test(&mut self, expr: Expr<'a>) -> Goal<'a> {
        self.evaluation(Expr { kind: ExprKind::Bool(true), span: expr.span }, expr, Ty::of(TypeName::BOOL))
    }

    fn freshness(&mut self, left: Expr<'a>, right: Expr<'a>) -> Goal<'a> {
        let sides = [left, right].map(|side| {
            let ty = self.unknown();
            self.term(side, ty)
        });
        if !self.require_name_type(sides[0].ty) {
            let message = format!("the left side of `#` must have a name type, not {}", self.describe(sides[0].ty));
            self.error(Diagnostic::error(left.span, message));
        }
        Goal::Fresh(self.arena.alloc(sides))
    }

    /// An identifier with its arguments. An undeclared one may still be `not_p` for a predicate, or `gen_t` for a type.
    fn atom(&mut self, expr: Expr<'a>, spine: &Spine<'a>) -> Result<Goal<'a>, Reported> {
        let (symbol, types) = match spine.referent {
            Referent::Symbol(symbol) => (symbol, self.instantiate(symbol)),
            Referent::Local(local) => return self.variable_goal(expr, spine, local),
            Referent::Undeclared => {
                if let Some(positive) = self.negated_symbol(spine.name.text) {
                    return self.negation_call(positive, spine);
                }
                let Some(ty) = spine.name.text.strip_prefix("gen_").and_then(|name| self.namespaces.ty(name)) else {
                    return Err(self.report_undeclared(spine.name, Expected::Predicate));
                };
                let arguments: Vec<Ty<'a>> = (0..ty.arity).map(|_| self.unknown()).collect();
                (SymbolId::GENERATE, &self.arena.alloc([self.substitute(ty.body, &arguments)])[..])
            }
        };
        let declared = self.typed.symbol(symbol);
        if declared.kind != SymbolKind::Predicate {
            let result = self.substitute(declared.result, types);
            if self.unify(result, Ty::of(TypeName::BOOL)) {
                return Ok(self.boolean_test(expr));
            }
            let message =
                format!("expected a goal, but `{}` gives a term of type {}", spine.name.text, self.describe(result));
            return Err(self.error(Diagnostic::error(expr.span, message).of_kind(DiagnosticKind::Mismatch)));
        }
        self.check_arity(symbol, spine)?;
        Ok(if self.typed.prelude.get("call") == Some(&symbol) {
            Goal::Opaque(self.arena.alloc(self.goal(spine.arguments[0])))
        } else if self.typed.prelude.get("fail") == Some(&symbol) {
            Goal::Fail
        } else {
            Goal::Call(self.application(symbol, types, &spine.arguments, expr.span))
        })
    }

    /// A variable as a goal: a `bool` to test, or a closure to call.
    fn variable_goal(&mut self, expr: Expr<'a>, spine: &Spine<'a>, local: LocalId) -> Result<Goal<'a>, Reported> {
        let own = self.locals.all[local].ty;
        let is_test = matches!(self.typed.resolve(own), Ty::Apply(TypeName::BOOL, _));
        if is_test && spine.arguments.is_empty() {
            return Ok(self.boolean_test(expr));
        }
        let parameters: Vec<Ty<'a>> = spine.arguments.iter().map(|_| self.unknown()).collect();
        let ty = self.curried_type(&parameters, Ty::of(TypeName::PROP));
        if !self.unify(own, ty) {
            let message = format!("expected a goal, but `{}` has type {}", spine.name.text, self.describe(own));
            return Err(self.error(Diagnostic::error(spine.name.span, message).of_kind(DiagnosticKind::Mismatch)));
        }
        let mut terms = vec![Term { kind: TermKind::Local(local), ty, span: spine.name.span }];
        terms.extend(spine.arguments.iter().zip(parameters).map(|(&argument, ty)| self.term(argument, ty)));
        Ok(Goal::CallClosure(self.arena.alloc_slice_copy(&terms)))
    }
}
