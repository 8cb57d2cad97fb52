//! An identifier with its arguments: what it refers to, and whether they fit.

use super::Elaborator;
use super::declare::count_arguments;
use super::mentions::Mentioned;
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::source::Span;
use crate::ir::syntax::{Connective, Expr, ExprKind, Ident};
use crate::ir::typed::{Application, LocalId, SymbolId, SymbolKind, Ty, width};

/// An identifier and the arguments that it is written with.
pub(super) struct Spine<'a> {
    pub name: Ident<'a>,
    pub referent: Referent,
    pub arguments: Vec<Expr<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Referent {
    Symbol(SymbolId),
    Local(LocalId),
    /// Lower case, and neither declared nor bound: a name, if it stands where one can.
    Undeclared,
}

/// What kind of symbol the place of an identifier calls for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    Predicate,
    Function,
    ConstructorOrFunction,
}

impl<'a> Elaborator<'a, '_> {
    /// Returns `None` unless `expr` is an identifier, perhaps applied.
    pub(super) fn spine(&mut self, expr: Expr<'a>) -> Option<Spine<'a>> {
        let (head, mut arguments) = expr.unapplied();
        let (name, operands) = match head.kind {
            ExprKind::Infix(name, operands) => (name, Some(operands)),
            _ => (head.as_ident()?, None),
        };
        let referent = match (self.locals.find_bound(name.text), self.namespaces.symbol(name.text)) {
            (Some(local), _) => Referent::Local(local),
            (None, Some(symbol)) => Referent::Symbol(symbol),
            (None, None) if name.text == "clause" && !arguments.is_empty() => Referent::Symbol(self.reflection()),
            (None, None) if name.looks_like_variable() => {
                if !arguments.is_empty() {
                    self.warn_if_capitalised(name);
                }
                Referent::Local(self.free_local(name))
            }
            (None, None) => Referent::Undeclared,
        };
        match referent {
            Referent::Symbol(symbol) => self.mention(name, Mentioned::Symbol(symbol)),
            Referent::Local(local) => self.mention_local(name, local),
            Referent::Undeclared => {}
        }
        // The operands of an infix operator are its first arguments: one pair, if it is declared with a tuple.
        match (operands, referent) {
            (Some(operands), Referent::Symbol(symbol)) if self.typed.symbol(symbol).parameters.len() == 1 => {
                arguments.insert(0, Expr { kind: ExprKind::Binary(Connective::Comma, operands), span: head.span });
            }
            (Some(operands), _) => _ = arguments.splice(..0, *operands),
            (None, _) => {}
        }
        Some(Spine { name, referent, arguments, span: expr.span })
    }

    /// `clause` is built in only where it is applied, so a program may have a name or a symbol of that spelling.
    fn reflection(&mut self) -> SymbolId {
        let symbol = self.typed.prelude["Goal.clause"];
        self.typed.reflects = true;
        self.make_impure(symbol);
        symbol
    }

    /// Warns of `Value(M)` where `value` is declared. It is a legal call of a variable, so it would get no error.
    fn warn_if_capitalised(&mut self, name: Ident<'a>) {
        let lower = &*self.arena.alloc_str(&name.text.to_lowercase());
        if name.text.chars().count() > 1
            && self.locals.all.iter().all(|local| local.spelling != name.text)
            && self.namespaces.symbol(lower).is_some()
        {
            let warning =
                Diagnostic::warning(name.span, format!("`{}` is a variable, since it has a capital", name.text));
            self.diagnostics.warn(warning.help(format!("did you mean `{lower}`?")));
        }
    }

    pub(super) fn report_undeclared(&mut self, name: Ident<'a>, expected: Expected) -> Reported {
        if let Some(&reported) = self.broken.get(name.text) {
            return reported;
        }
        let help = match self.negated_symbol(name.text) {
            Some(_) => Some("a derived negation can only be a goal of a check or a query".to_owned()),
            None => self.namespaces.suggest_fitting(name.text, |symbol| match self.typed.symbol(symbol).kind {
                SymbolKind::Predicate => expected != Expected::Function,
                SymbolKind::Function => expected != Expected::Predicate,
                SymbolKind::Constructor => expected == Expected::ConstructorOrFunction,
                SymbolKind::Operation(_) => true,
            }),
        };
        let help = self.declared_later(name.text).or(help);
        let what = match expected {
            Expected::Predicate => "predicate",
            Expected::Function => "function",
            Expected::ConstructorOrFunction => "constructor or function",
        };
        self.error(Diagnostic::error(name.span, format!("unknown {what} `{}`", name.text)).maybe_help(help))
    }

    /// Fails unless `spine` gives `symbol` exactly its arguments.
    pub(super) fn check_arity(&mut self, symbol: SymbolId, spine: &Spine<'a>) -> Result<(), Reported> {
        let parameters = self.typed.symbol(symbol).parameters;
        let name = spine.name.text;
        let (wanted, given) = (parameters.len(), spine.arguments.len());
        if wanted == given {
            return Ok(());
        }
        if let Some(help) = spine.arguments.get(wanted).and_then(|extra| self.missing_stop(extra.span)) {
            let last = spine.arguments[..wanted].last().map_or(spine.name.span, |argument| argument.span);
            let message = format!("`{name}` has all its arguments here, but more follow");
            return Err(self.error(Diagnostic::error(last.after(), message).help(help)));
        }
        let help = match (parameters, &spine.arguments[..]) {
            (&[tuple], _) if width(tuple) == given => {
                Some(format!("it is declared with a tuple: write `{name}(A,B)`, not `{name} A B`"))
            }
            ([_, _, ..], [tuple]) if tuple.chain(Connective::Comma).len() == wanted => {
                Some(format!("it is declared curried: write `{name} A B`, not `{name}(A,B)`"))
            }
            (_, []) if self.typed.symbol(symbol).kind == SymbolKind::Function => {
                Some("a `func` cannot be passed as an argument; a predicate can".to_owned())
            }
            _ => None,
        };
        let message = format!("`{name}` takes {}, not {given}", count_arguments(wanted));
        Err(self.error(Diagnostic::error(spine.span, message).maybe_help(help)))
    }

    /// Checks `arguments` against the first parameters of `symbol` at `types`, and records who calls it.
    pub(super) fn application(
        &mut self,
        symbol: SymbolId,
        types: &'a [Ty<'a>],
        arguments: &[Expr<'a>],
        span: Span,
    ) -> Application<'a> {
        let parameters = self.typed.symbol(symbol).parameters;
        let arguments = self.arena.alloc_slice_fill_iter(
            arguments
                .iter()
                .zip(parameters)
                .map(|(&argument, &parameter)| self.term(argument, self.substitute(parameter, types))),
        );
        if let Some(owner) = self.locals.owner {
            let callers = &mut self.typed.symbols[symbol.0].callers;
            if callers.last() != Some(&owner) {
                callers.push(owner);
            }
            if self.typed.symbol(symbol).impure_since.is_some() {
                self.make_impure(owner);
            }
        }
        Application { symbol, types, arguments, span }
    }
}
