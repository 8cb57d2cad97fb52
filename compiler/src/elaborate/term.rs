//! Terms, each checked against the type that its place expects.

use gainsay_vm::support::deep;

use super::Elaborator;
use super::application::{Expected, Referent, Spine};
use super::shape::is_classical;
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind, Reported};
use crate::ir::source::Span;
use crate::ir::syntax::{Connective, Expr, ExprKind, Ident};
use crate::ir::typed::{Application, Literal, LocalId, SymbolId, SymbolKind, Term, TermKind, Ty, TypeName};

impl<'a> Elaborator<'a, '_> {
    pub(super) fn term(&mut self, expr: Expr<'a>, ty: Ty<'a>) -> Term<'a> {
        // After an error any term will do, since nothing is compiled.
        let kind = deep(|| self.term_kind(expr, ty)).unwrap_or(TermKind::Int(0));
        Term { kind, ty, span: expr.span }
    }

    fn term_kind(&mut self, expr: Expr<'a>, ty: Ty<'a>) -> Result<TermKind<'a>, Reported> {
        let span = expr.span;
        // `true`, `false` and `,` may be data or goals, so it takes a type to make them goals. The other connectives
        // are goals even where the type is unknown.
        let may_be_data = matches!(expr.kind, ExprKind::Bool(_) | ExprKind::Binary(Connective::Comma, _));
        let is_goal = match self.typed.resolve(ty) {
            Ty::Unknown(_) => !may_be_data,
            known => matches!(known, Ty::Apply(TypeName::PROP, _)),
        };
        if is_goal && let Some((predicate, operands)) = connective_predicate(expr) {
            return Ok(self.symbol_term(self.typed.prelude[predicate], operands, span, ty));
        }
        if let Some(kind) = self.higher_order_term(expr, ty) {
            return Ok(kind);
        }
        Ok(match expr.kind {
            ExprKind::Int(value) => self.literal(Literal::Int(value), span, ty),
            ExprKind::Char(value) => self.literal(Literal::Char(value), span, ty),
            ExprKind::Bool(value) => {
                self.symbol_term(if value { SymbolId::TRUE } else { SymbolId::FALSE }, &[], span, ty)
            }
            ExprKind::Local(written) => {
                let local = self.translated_local(written);
                self.mention_local(Ident { text: written.spelling, span }, local);
                self.expect_type(span, ty, self.locals.all[local].ty);
                TermKind::Local(local)
            }
            ExprKind::Unit => self.symbol_term(SymbolId::UNIT, &[], span, ty),
            ExprKind::Text(text) => {
                self.expect_type(span, ty, self.apply_type(TypeName::LIST, &[Ty::of(TypeName::CHAR)]));
                let chars: Vec<Expr<'a>> = text.chars().map(|char| Expr { kind: ExprKind::Char(char), span }).collect();
                self.list(&chars, None, span, self.apply_type(TypeName::LIST, &[Ty::of(TypeName::CHAR)]))
            }
            ExprKind::List(elements, tail) => self.list(elements, tail, span, ty),
            ExprKind::Binary(Connective::Comma, parts) => self.symbol_term(SymbolId::PAIR, parts, span, ty),
            ExprKind::Binary(Connective::Cons, parts) => self.symbol_term(SymbolId::CONS, parts, span, ty),
            ExprKind::Substitute(parts) => self.symbol_term(SymbolId::SUBSTITUTE, parts, span, ty),
            ExprKind::Binary(Connective::Abstract, &[binder, body]) => {
                let name = self.name(binder, "bound")?;
                let body_ty = self.unknown();
                self.expect_type(
                    span,
                    ty,
                    self.apply_type(TypeName::ABSTRACTION, &[self.locals.all[name].ty, body_ty]),
                );
                TermKind::Abstraction(name, self.arena.alloc(self.term(body, body_ty)))
            }
            ExprKind::Binary(Connective::Concrete, &[abstraction, name]) => {
                let name = self.name(name, "given to `@`")?;
                let abstraction_ty = self.apply_type(TypeName::ABSTRACTION, &[self.locals.all[name].ty, ty]);
                TermKind::Concretion(self.arena.alloc(self.term(abstraction, abstraction_ty)), name)
            }
            ExprKind::Swap(&[first, second, term]) => {
                let names = [self.name(first, "swapped")?, self.name(second, "swapped")?];
                self.expect_type(second.span, self.locals.all[names[0]].ty, self.locals.all[names[1]].ty);
                TermKind::Swap(names, self.arena.alloc(self.term(term, ty)))
            }
            _ => {
                let Some(spine) = self.spine(expr) else {
                    return Err(self.report_misplaced(expr, "a term"));
                };
                return self.applied_term(&spine, ty);
            }
        })
    }

    /// Reports an expression that is not `wanted`.
    pub(super) fn report_misplaced(&mut self, expr: Expr<'a>, wanted: &str) -> Reported {
        let error = match expr.kind {
            ExprKind::Apply(head, [first, ..]) => {
                Diagnostic::error(head.span, "this takes no arguments, but some follow")
                    .maybe_help(self.missing_stop(first.span))
            }
            _ if is_classical(expr) => Diagnostic::error(expr.span, "a classical formula cannot stand here")
                .help("`<=>` and quantifiers with `in` belong in `#eval` and `#check`, or in `#lemma`"),
            ExprKind::Braces(_) => Diagnostic::error(expr.span, "a goal in braces belongs in a grammar rule"),
            _ => Diagnostic::error(expr.span, format!("expected {wanted}")).of_kind(DiagnosticKind::Mismatch),
        };
        self.error(error)
    }

    fn literal(&mut self, literal: Literal, span: Span, ty: Ty<'a>) -> TermKind<'a> {
        let (kind, found) = match literal {
            Literal::Int(value) => (TermKind::Int(value), TypeName::INT),
            Literal::Char(value) => (TermKind::Char(value), TypeName::CHAR),
        };
        self.expect_type(span, ty, Ty::of(found));
        self.locals.literals.push(literal);
        kind
    }

    fn list(&mut self, elements: &[Expr<'a>], tail: Option<&Expr<'a>>, span: Span, expected: Ty<'a>) -> TermKind<'a> {
        let types = self.instantiate(SymbolId::NIL);
        let ty = Ty::Apply(TypeName::LIST, types);
        self.expect_type(span, expected, ty);
        let cell = |symbol: SymbolId, arguments: &'a [Term<'a>]| Term {
            kind: TermKind::Apply(Application { symbol, types, arguments, span }),
            ty,
            span,
        };
        let elements: Vec<Term<'a>> = elements.iter().map(|&element| self.term(element, types[0])).collect();
        let end = tail.map_or(cell(SymbolId::NIL, &[]), |&tail| self.term(tail, ty));
        elements.into_iter().rfold(end, |rest, element| cell(SymbolId::CONS, self.arena.alloc([element, rest]))).kind
    }

    /// The name that `expr` must be. `used` says what for, in the error if it is not one.
    fn name(&mut self, expr: Expr<'a>, used: &str) -> Result<LocalId, Reported> {
        if let ExprKind::Local(written) = expr.kind
            && written.is_name
        {
            return Ok(self.translated_local(written));
        }
        let spine = self.spine(expr).filter(|spine| spine.arguments.is_empty());
        let found = match spine.map(|spine| (spine.name, spine.referent)) {
            Some((name, Referent::Undeclared)) if can_be_name(name) => return Ok(self.free_local(name)),
            Some((_, Referent::Local(local))) if self.locals.all[local].is_name => return Ok(local),
            Some((name, Referent::Local(_))) => format!("`{}` is a variable", name.text),
            Some((name, Referent::Symbol(_))) => format!("`{}` is declared as a symbol", name.text),
            _ => "this is not one".to_owned(),
        };
        let error = Diagnostic::error(expr.span, format!("only a name can be {used}, and {found}"));
        Err(self.error(error.help("a name is a lower-case identifier that is not declared")))
    }

    fn applied_term(&mut self, spine: &Spine<'a>, ty: Ty<'a>) -> Result<TermKind<'a>, Reported> {
        let name = spine.name;
        let local = match spine.referent {
            Referent::Symbol(symbol) => {
                let declared = self.typed.symbol(symbol);
                let is_closure =
                    declared.kind == SymbolKind::Predicate && spine.arguments.len() <= declared.parameters.len();
                if !is_closure {
                    if let Some(expanded) = self.eta_expansion(symbol, spine, ty) {
                        return Ok(self.term(expanded, ty).kind);
                    }
                    self.check_arity(symbol, spine)?;
                }
                return Ok(self.symbol_term(symbol, &spine.arguments, spine.span, ty));
            }
            Referent::Undeclared
                if !spine.arguments.is_empty() || !can_be_name(name) || self.broken.contains_key(name.text) =>
            {
                return Err(self.report_undeclared(name, Expected::ConstructorOrFunction));
            }
            Referent::Undeclared if !self.require_name_type(ty) => {
                let message =
                    format!("`{}` is not declared, and a name cannot have type {}", name.text, self.describe(ty));
                let help = self.declared_later(name.text).or_else(|| self.namespaces.suggest_symbol(name.text));
                return Err(self.error(Diagnostic::error(name.span, message).maybe_help(help)));
            }
            Referent::Undeclared => self.free_local(name),
            Referent::Local(local) => local,
        };
        if let Some(first) = spine.arguments.first() {
            if self.may_be_applied(local, first.span) {
                return self.applied(self.local_term(local, name.span), &spine.arguments, spine.span, ty);
            }
            let error = Diagnostic::error(
                name.span,
                format!("`{}` is not a constructor or a function, so it takes no arguments", name.text),
            );
            return Err(self.error(error.maybe_help(self.missing_stop(first.span))));
        }
        let own = self.locals.all[local].ty;
        if !self.unify(ty, own) {
            let message = format!(
                "`{}` has type {} elsewhere, but {} is expected here",
                name.text,
                self.describe(own),
                self.describe(ty)
            );
            // Only the occurs check can keep a plain unknown from being solved.
            let is_plain_unknown = |side: Ty<'a>| match self.typed.resolve(side) {
                Ty::Unknown(index) => !self.typed.unknowns[index].must_be_name,
                _ => false,
            };
            let is_cyclic = is_plain_unknown(ty) || is_plain_unknown(own);
            let help = is_cyclic.then(|| "the two agree only if the type contains itself".to_owned());
            self.error(Diagnostic::error(name.span, message).maybe_help(help));
        }
        Ok(TermKind::Local(local))
    }

    /// `symbol` has all its arguments, or is a predicate.
    fn symbol_term(&mut self, symbol: SymbolId, arguments: &[Expr<'a>], span: Span, expected: Ty<'a>) -> TermKind<'a> {
        let types = self.instantiate(symbol);
        let declared = self.typed.symbol(symbol);
        let kind = declared.kind;
        let missing = &declared.parameters[arguments.len()..];
        let found = self.curried_type(missing, declared.result);
        self.expect_type(span, expected, self.substitute(found, types));
        let was_evaluating = self.locals.evaluating;
        let is_evaluated = matches!(kind, SymbolKind::Operation(_)) && !was_evaluating && self.locals.in_formula;
        match kind {
            _ if is_evaluated => self.locals.evaluating = true,
            SymbolKind::Operation(_) if !was_evaluating => {
                let warning =
                    Diagnostic::warning(span, "this operation is not carried out, because it is not under `is`");
                self.diagnostics.warn(
                    warning.help("it stays a term, equal only to one of the same form; write `X is ...` for its value"),
                );
                self.locals.evaluating = true;
            }
            SymbolKind::Function | SymbolKind::Predicate => self.locals.evaluating = false,
            _ => {}
        }
        let kind = TermKind::Apply(self.application(symbol, types, arguments, span));
        self.locals.evaluating = was_evaluating;
        if is_evaluated { TermKind::Evaluated(self.arena.alloc(Term { kind, ty: expected, span })) } else { kind }
    }
}

fn can_be_name(name: Ident<'_>) -> bool {
    name.text.starts_with(char::is_alphabetic) && !name.text.contains('.')
}

/// The prelude's predicate for a connective that stands in a term of type `prop`.
fn connective_predicate<'a>(expr: Expr<'a>) -> Option<(&'static str, &'a [Expr<'a>])> {
    Some(match expr.kind {
        ExprKind::Bool(true) => ("Goal.holds", &[]),
        ExprKind::Bool(false) => ("fail", &[]),
        ExprKind::Binary(Connective::Comma, operands) => ("Goal.both", operands),
        ExprKind::Binary(Connective::Or, operands) => ("Goal.either", operands),
        ExprKind::Binary(Connective::Equal, operands) => ("Goal.equal", operands),
        ExprKind::Not(operand) => ("Goal.unless", std::slice::from_ref(operand)),
        _ => return None,
    })
}
