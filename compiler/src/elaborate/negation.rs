//! Calls of `not_p`, and the goals that keep a predicate from being negated.

use super::Elaborator;
use super::application::Spine;
use super::mentions::Mentioned;
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::obstacle::Obstacle;
use crate::ir::source::Span;
use crate::ir::syntax::{Connective, Expr, ExprKind};
use crate::ir::typed::{Goal, Part, SymbolId, SymbolKind, Term, width};

impl<'a> Elaborator<'a, '_> {
    /// If `goal` has no complement, records that against the symbol whose clause it is in.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn note_obstacle(&mut self, goal: Goal<'a>, span: Span) {
        let what = match goal {
            Goal::Cut => "has a cut",
            Goal::Is(&[_, value]) if self.has_only_polynomial_operations(value) => return,
            Goal::Is(_) => "evaluates an expression",
            Goal::CallClosure(_) => "calls a goal that is only known when it runs",
            Goal::Assume(rules, _) => {
                for rule in rules {
                    self.add_obstacle(rule.head.symbol, "gets a clause from a hypothetical goal", span);
                }
                "has a hypothetical goal"
            }
            Goal::Fail | Goal::Call(_) | Goal::CallNegation(..) | Goal::Unify(_) | Goal::Fresh(_) => return,
            Goal::And(_) | Goal::Or(_) | Goal::Not(..) | Goal::If(_) | Goal::Opaque(_) => return,
            Goal::Exists(..) | Goal::New(..) | Goal::Forall(..) | Goal::ForallStar(..) => return,
            // Only a directive has these.
            Goal::ExistsGround(..) | Goal::GroundAtom(_) | Goal::FormulaNot { .. } | Goal::Once(_) => return,
        };
        if let Some(owner) = self.locals.owner {
            self.add_obstacle(owner, what, span);
        }
    }

    fn has_only_polynomial_operations(&self, term: Term<'a>) -> bool {
        let is_other = |symbol: SymbolId| match self.typed.symbol(symbol).kind {
            SymbolKind::Operation(operation) => !operation.is_polynomial(),
            _ => false,
        };
        !Part::Term(term).has(&mut |part| part.symbol().is_some_and(is_other))
    }

    /// A symbol keeps its first obstacle.
    fn add_obstacle(&mut self, symbol: SymbolId, what: &str, span: Span) {
        let symbol = &mut self.typed.symbols[symbol.0];
        if symbol.obstacle.is_none() {
            symbol.obstacle = Some((self.item_number, Obstacle { span, cause: format!("`{}` {what}", symbol.path) }));
        }
    }

    /// The predicate or function `N.p`, if `path` is `N.not_p`.
    pub(super) fn negated_symbol(&self, path: &str) -> Option<SymbolId> {
        let (namespace, name) = path.split_at(path.rfind('.').map_or(0, |dot| dot + 1));
        let positive = self.arena.alloc_str(&format!("{namespace}{}", name.strip_prefix("not_")?));
        let has_clauses =
            |&id: &SymbolId| matches!(self.typed.symbol(id).kind, SymbolKind::Predicate | SymbolKind::Function);
        self.namespaces.symbol(positive).filter(has_clauses)
    }

    /// A call of `not_p`, where `positive` is `p`.
    pub(super) fn negation_call(&mut self, positive: SymbolId, spine: &Spine<'a>) -> Result<Goal<'a>, Reported> {
        let name = spine.name;
        self.mention(name, Mentioned::Symbol(positive));
        let declared = self.typed.symbol(positive);
        if self.locals.owner.is_some() {
            let error = Diagnostic::error(name.span, format!("only a check or a query may call `{}`", name.text));
            return Err(self.error(error.help(format!("write `not({} ...)`, or see `gainsay negate`", declared.path))));
        }
        let mut spine = Spine { arguments: spine.arguments.clone(), ..*spine };
        let mut result = None;
        if declared.kind == SymbolKind::Function {
            result = self.take_result(positive, &mut spine.arguments);
            if result.is_none() {
                let error = Diagnostic::error(spine.span, format!("`{}` lacks the function's result", name.text));
                return Err(self.error(
                    error.help("it takes the function's arguments and then a result, as in `not_f(X,Y,Result)`"),
                ));
            }
        }
        self.check_arity(positive, &spine)?;
        let types = self.instantiate(positive);
        let application = self.application(positive, types, &spine.arguments, spine.span);
        let ty = self.substitute(self.typed.symbol(positive).result, types);
        Ok(Goal::CallNegation(application, result.map(|result| &*self.arena.alloc(self.term(result, ty)))))
    }

    /// Takes the result off the arguments of `not_f`. It is one more curried argument, or one more part of the last.
    fn take_result(&self, function: SymbolId, arguments: &mut Vec<Expr<'a>>) -> Option<Expr<'a>> {
        let parameters = self.typed.symbol(function).parameters;
        if arguments.len() > parameters.len() {
            return arguments.pop();
        }
        let parts = arguments.pop()?.chain(Connective::Comma);
        let wanted = width(*parameters.last()?);
        let (given, result) = parts.split_at(if parts.len() == 2 { 1 } else { wanted.min(parts.len()) });
        let tuple = |parts: &[Expr<'a>]| {
            parts.iter().copied().rev().reduce(|rest, first| Expr {
                kind: ExprKind::Binary(Connective::Comma, self.arena.alloc([first, rest])),
                span: first.span.to(rest.span),
            })
        };
        arguments.push(tuple(given)?);
        tuple(result)
    }
}
