//! The grammar of types.

use gainsay_vm::support::deep;

use super::parser::{ParseResult, Parser};
use super::token::TokenKind;
use crate::ir::syntax::{TypeExpr, TypeKind};

type Join<'a> = fn(&'a [TypeExpr<'a>; 2]) -> TypeKind<'a>;

impl<'a> Parser<'a, '_> {
    pub fn join_types(&self, join: Join<'a>, left: TypeExpr<'a>, right: TypeExpr<'a>) -> TypeExpr<'a> {
        TypeExpr { kind: join(self.arena.alloc([left, right])), span: left.span.to(right.span) }
    }

    /// Operands with a right-associative `separator` between them.
    fn type_chain(
        &mut self,
        separator: &str,
        join: Join<'a>,
        operand: fn(&mut Self) -> ParseResult<TypeExpr<'a>>,
    ) -> ParseResult<TypeExpr<'a>> {
        let left = operand(self)?;
        if !self.eat(separator) {
            return Ok(left);
        }
        let right = deep(|| self.type_chain(separator, join, operand))?;
        Ok(self.join_types(join, left, right))
    }

    pub fn ty(&mut self) -> ParseResult<TypeExpr<'a>> {
        deep(|| {
            self.type_chain("->", TypeKind::Arrow, |parser| {
                parser.type_chain("\\", TypeKind::Abstraction, Self::type_application)
            })
        })
    }

    fn type_application(&mut self) -> ParseResult<TypeExpr<'a>> {
        if !self.at_identifier() {
            return self.type_atom();
        }
        let name = self.qualified("a type")?;
        let arguments = self.arena.alloc_slice_copy(&self.type_atoms()?);
        Ok(TypeExpr { kind: TypeKind::Named(name, arguments), span: self.span_from(name.span) })
    }

    pub fn type_atoms(&mut self) -> ParseResult<Vec<TypeExpr<'a>>> {
        let mut atoms = Vec::new();
        while (self.at_identifier() && !self.at_declaration())
            || self.peek().kind == TokenKind::Quotation
            || ["(", "[", "prop"].contains(&self.peek().text)
        {
            atoms.push(self.type_atom()?);
        }
        Ok(atoms)
    }

    fn type_atom(&mut self) -> ParseResult<TypeExpr<'a>> {
        let start = self.peek().span;
        let kind = if self.eat("(") {
            let inner =
                if self.at(")") { TypeKind::Unit } else { self.type_chain(",", TypeKind::Pair, Self::ty)?.kind };
            self.expect(")")?;
            inner
        } else if self.eat("[") {
            let element = self.ty()?;
            self.expect("]")?;
            TypeKind::List(self.arena.alloc(element))
        } else if self.eat("prop") {
            TypeKind::Prop
        } else if self.eat("type") {
            TypeKind::Type
        } else if self.eat("name_type") {
            TypeKind::NameType
        } else if let Some(quotation) = self.quotation() {
            TypeKind::Named(quotation, &[])
        } else {
            TypeKind::Named(self.qualified("a type")?, &[])
        };
        Ok(TypeExpr { kind, span: self.span_from(start) })
    }
}
