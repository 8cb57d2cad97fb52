//! Unification of types.

use gainsay_vm::support::deep;

use super::Elaborator;
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind};
use crate::ir::source::Span;
use crate::ir::typed::{SymbolId, Ty, TypeName, Unknown, show_type, width};

impl<'a> Elaborator<'a, '_> {
    pub(super) fn unknown_with(&mut self, unknown: Unknown<'a>) -> Ty<'a> {
        self.typed.unknowns.push(unknown);
        Ty::Unknown(self.typed.unknowns.len() - 1)
    }

    pub(super) fn unknown(&mut self) -> Ty<'a> {
        self.unknown_with(Unknown::default())
    }

    pub(super) fn unknown_name_type(&mut self) -> Ty<'a> {
        self.unknown_with(Unknown { must_be_name: true, ..Unknown::default() })
    }

    pub(super) fn apply_type(&self, name: TypeName, arguments: &[Ty<'a>]) -> Ty<'a> {
        Ty::Apply(name, self.arena.alloc_slice_copy(arguments))
    }

    /// The type that takes `parameters` one by one, and gives `result`.
    pub(super) fn curried_type(&self, parameters: &[Ty<'a>], result: Ty<'a>) -> Ty<'a> {
        parameters.iter().rfold(result, |result, &parameter| self.apply_type(TypeName::ARROW, &[parameter, result]))
    }

    /// A new unknown for each of a symbol's type variables.
    pub(super) fn instantiate(&mut self, symbol: SymbolId) -> &'a [Ty<'a>] {
        self.arena.alloc_slice_fill_with(self.typed.symbol(symbol).generics.len(), |index| {
            let must_be_name = self.typed.symbol(symbol).name_generics.contains(&index);
            self.unknown_with(Unknown { must_be_name, ..Unknown::default() })
        })
    }

    pub(super) fn substitute(&self, ty: Ty<'a>, types: &[Ty<'a>]) -> Ty<'a> {
        match ty {
            Ty::Parameter(index) => types[index],
            Ty::Apply(name, arguments) if !types.is_empty() && !arguments.is_empty() => {
                let arguments = arguments.iter().map(|&argument| deep(|| self.substitute(argument, types)));
                Ty::Apply(name, self.arena.alloc_slice_fill_iter(arguments))
            }
            _ => ty,
        }
    }

    /// Returns whether they can be made equal.
    pub(super) fn unify(&mut self, left: Ty<'a>, right: Ty<'a>) -> bool {
        if let (Ty::Apply(a, []), Ty::Apply(b, [])) = (left, right)
            && a == b
        {
            return true;
        }
        // Comparing could take exponential time, and a mismatch would only add to the error about the size.
        if self.check_sizes(&[left, right]).is_err() {
            return true;
        }
        match (self.typed.resolve(left), self.typed.resolve(right)) {
            (Ty::Unknown(a), Ty::Unknown(b)) | (Ty::Parameter(a), Ty::Parameter(b)) if a == b => true,
            // The newer unknown is the one solved, which keeps chains of them short.
            (Ty::Unknown(a), Ty::Unknown(b)) => self.solve(a.max(b), Ty::Unknown(a.min(b))),
            (Ty::Unknown(index), ty) | (ty, Ty::Unknown(index)) => self.solve(index, ty),
            (Ty::Apply(a, lefts), Ty::Apply(b, rights)) => {
                a == b
                    && (std::ptr::eq(lefts, rights)
                        || lefts.iter().zip(rights).all(|(&left, &right)| deep(|| self.unify(left, right))))
            }
            _ => false,
        }
    }

    fn solve(&mut self, index: usize, ty: Ty<'a>) -> bool {
        let Unknown { must_be_name, is_global, .. } = self.typed.unknowns[index];
        let fits = (!must_be_name || self.require_name_type(ty)) && self.may_solve(index, is_global, ty);
        if fits {
            self.typed.unknowns[index].solution = Some(ty);
        }
        fits
    }

    /// The occurs check. It also keeps a clause's type variables out of the `_` of a declaration, which outlives them.
    fn may_solve(&mut self, index: usize, is_global: bool, ty: Ty<'a>) -> bool {
        match self.typed.resolve(ty) {
            Ty::Unknown(other) => {
                self.typed.unknowns[other].is_global |= is_global;
                other != index
            }
            Ty::Parameter(_) => !is_global,
            Ty::Apply(_, arguments) => {
                arguments.iter().all(|&argument| deep(|| self.may_solve(index, is_global, argument)))
            }
        }
    }

    /// Returns whether `ty` can be a name type. An unknown or a type variable stands for name types only from then on.
    pub(super) fn require_name_type(&mut self, ty: Ty<'a>) -> bool {
        match self.typed.resolve(ty) {
            Ty::Unknown(index) => self.typed.unknowns[index].must_be_name = true,
            Ty::Parameter(index) => self.locals.name_generics.push(index),
            Ty::Apply(name, _) => return self.typed.types[name.0].is_name_type,
        }
        true
    }

    /// Reports it if what stands at `span` does not have the expected type.
    pub(super) fn expect_type(&mut self, span: Span, expected: Ty<'a>, found: Ty<'a>) {
        if self.unify(expected, found) {
            return;
        }
        let (expected, found) = (self.typed.resolve(expected), self.typed.resolve(found));
        let help = match (expected, found) {
            (Ty::Parameter(index), _) | (_, Ty::Parameter(index)) => Some(format!(
                "the declaration lets `{}` be any type, so a clause cannot fix it",
                self.locals.generics[index]
            )),
            (Ty::Apply(TypeName::PAIR, _), _) => Some(format!("a tuple of {} is needed here", width(expected))),
            _ => None,
        };
        let message = format!("expected {}, found {}", self.describe(expected), self.describe(found));
        let is_called =
            |ty: Ty<'a>, path: &str| matches!(ty, Ty::Apply(name, []) if self.typed.types[name.0].path == path);
        let kind = if is_called(expected, "bool") && is_called(found, "prop") {
            DiagnosticKind::GoalForBool
        } else {
            DiagnosticKind::Mismatch
        };
        self.error(Diagnostic::error(span, message).of_kind(kind).maybe_help(help));
    }

    /// A type as a message names it.
    pub(super) fn describe(&self, ty: Ty<'a>) -> String {
        match self.typed.resolve(ty) {
            Ty::Unknown(index) if self.typed.unknowns[index].must_be_name => "a name".to_owned(),
            _ => format!("`{}`", self.show(ty)),
        }
    }

    pub(super) fn show(&self, ty: Ty<'a>) -> String {
        match self.typed.resolve(ty) {
            _ if self.is_too_large(ty) => "…".to_owned(),
            Ty::Unknown(_) => "_".to_owned(),
            Ty::Parameter(index) => self.locals.generics.get(index).copied().unwrap_or("_").to_owned(),
            Ty::Apply(name, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(|&argument| deep(|| self.show(argument))).collect();
                show_type(name, &self.typed.types[name.0].path, &arguments)
            }
        }
    }
}
