//! Rewrites the user's types without their quotations.

use gainsay_vm::support::deep;

use super::Translator;
use super::definitions::sort_named;
use crate::front::ott::meaning::Ty;
use crate::ir::diagnostic::{Diagnostic, Reported};
use crate::ir::syntax::{Ident, TypeExpr, TypeKind};

impl<'a> Translator<'a, '_> {
    pub(super) fn rewrite_signature(&mut self, name: Ident<'a>, ty: TypeExpr<'a>) -> Result<TypeExpr<'a>, Reported> {
        let ty = self.rewrite_type(ty)?;
        self.signatures.insert(name.text, ty);
        Ok(ty)
    }

    /// `[[ e ]]` is the type of `e`.
    pub(super) fn rewrite_type(&mut self, ty: TypeExpr<'a>) -> Result<TypeExpr<'a>, Reported> {
        let arena = self.arena;
        let mut all = |types: &[TypeExpr<'a>]| {
            types.iter().map(|&it| deep(|| self.rewrite_type(it))).collect::<Result<Vec<_>, _>>()
        };
        let mut both = |types: &[TypeExpr<'a>; 2]| all(types).map(|it| &*arena.alloc([it[0], it[1]]));
        let kind = match ty.kind {
            TypeKind::Named(name, _) if name.text.starts_with("[[") => {
                let Some(sort) = sort_named(&self.semantics.grammar, &self.names, name, arena) else {
                    let error = Diagnostic::error(
                        name.span,
                        "a quotation in a type is one variable of the grammar, such as `[[ e ]]`",
                    );
                    return Err(self.diagnostics.report(error));
                };
                let top = self.semantics.grammar[sort].top;
                let named = TypeKind::Named(Ident { text: self.names.of_type(top), ..name }, &[]);
                if self.semantics.ty(sort) == Ty::Goal { TypeKind::Prop } else { named }
            }
            TypeKind::Pair(parts) => TypeKind::Pair(both(parts)?),
            TypeKind::Abstraction(parts) => TypeKind::Abstraction(both(parts)?),
            TypeKind::Arrow(parts) => TypeKind::Arrow(both(parts)?),
            TypeKind::Named(name, arguments) => TypeKind::Named(name, arena.alloc_slice_copy(&all(arguments)?)),
            TypeKind::List(&element) => TypeKind::List(arena.alloc(all(&[element])?[0])),
            TypeKind::Unit | TypeKind::Prop | TypeKind::Type | TypeKind::NameType => ty.kind,
        };
        Ok(TypeExpr { kind, ..ty })
    }
}
