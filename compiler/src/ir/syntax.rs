//! The syntax tree, which every front end produces. Terms, goals and clauses share one grammar, and so one type: which
//! of them an expression is depends on where it stands, and is settled by elaboration.

use crate::ir::diagnostic::Reported;
use crate::ir::program::Expectation;
use bumpalo::Bump;
use gainsay_vm::support::{Few, Map, deep};

use crate::ir::import::{Basis, Import};
use crate::ir::index::Index;
use crate::ir::notation::{Fixity, Naming};
use crate::ir::properties::Properties;
use crate::ir::source::Span;

#[derive(Default)]
pub(crate) struct Tree<'a> {
    /// The items that come before every program, with those that a front end adds.
    pub prelude: Vec<Item<'a>>,
    /// Those of the standard library, until lowering puts them first among `items`. There no declaration of the user's
    /// can change what they mean.
    pub standard_library: Vec<Item<'a>>,
    /// With each `#use` replaced by what it loads.
    pub items: Vec<Item<'a>>,
    /// If there are any, they replace the program's own queries and checks.
    pub goals: Vec<LoneQuery<'a>>,
    /// A term whose type is wanted.
    pub term: Option<Expr<'a>>,
    pub fixities: Map<&'a str, Fixity>,
    /// The files that are part of the compiler.
    pub library_files: Vec<u32>,
    /// Of the symbols that have any, by the name in their declaration and its span.
    pub properties: Map<(&'a str, Span), Properties>,
    /// Of the checks and queries that have any, by the start of their directive.
    pub bases: Map<Span, Basis>,
    pub naming: Naming,
    /// If the program has Ott files.
    pub import: Option<Import>,
    /// The pieces of the user's files which, in this order, make one file with the same meaning. A `#use` of one of
    /// their files is replaced by that file's pieces.
    pub excerpts: Vec<Span>,
    /// If one is wanted. Each stage adds what it knows.
    pub index: Option<Index>,
}

/// A query that is in no file.
#[derive(Clone, Copy)]
pub(crate) struct LoneQuery<'a> {
    pub goal: Expr<'a>,
    /// `#eval` precedes it.
    pub is_formula: bool,
}

/// An identifier or an operator, perhaps qualified.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Ident<'_> {
    pub fn looks_like_variable(self) -> bool {
        self.text.starts_with(|first: char| first == '_' || first.is_uppercase()) && !self.text.contains('.')
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    /// `name : type.`, which declares a type, a name type or a constructor.
    Declare(Ident<'a>, TypeExpr<'a>),
    Abbreviate {
        name: Ident<'a>,
        parameters: &'a [Ident<'a>],
        body: TypeExpr<'a>,
    },
    /// A predicate or a function, with its type as `::` would give it.
    Define(Ident<'a>, TypeExpr<'a>),
    /// A declaration that did not parse. Uses of its name get no error of their own.
    Broken(Ident<'a>, Reported),
    BeginNamespace(Ident<'a>),
    EndNamespace,
    Open(Ident<'a>),
    Clause(Expr<'a>),
    /// With the place where the directive starts.
    Query(Span, Expr<'a>),
    Eval(Span, Expr<'a>),
    Check(CheckItem<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct CheckItem<'a> {
    pub name: &'a str,
    pub expectation: Expectation,
    pub bound: Option<u32>,
    pub formula: Expr<'a>,
    /// The file and the variable of a `#save_to_file`.
    pub saves: Option<(&'a str, &'a str)>,
    /// From the `#` to the name.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct TypeExpr<'a> {
    pub kind: TypeKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum TypeKind<'a> {
    /// A declared type with its arguments, a type variable, or `_`.
    Named(Ident<'a>, &'a [TypeExpr<'a>]),
    Unit,
    Prop,
    List(&'a TypeExpr<'a>),
    Pair(&'a [TypeExpr<'a>; 2]),
    Abstraction(&'a [TypeExpr<'a>; 2]),
    Arrow(&'a [TypeExpr<'a>; 2]),
    Type,
    NameType,
}

#[derive(Clone, Copy)]
pub(crate) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Ident(&'a str),
    Int(i64),
    Char(char),
    Text(&'a str),
    Bool(bool),
    Unit,
    Cut,
    List(&'a [Expr<'a>], Option<&'a Expr<'a>>),
    Apply(&'a Expr<'a>, &'a [Expr<'a>]),
    /// A declared operator between its operands.
    Infix(Ident<'a>, &'a [Expr<'a>; 2]),
    Binary(Connective, &'a [Expr<'a>; 2]),
    /// The two names, then the term.
    Swap(&'a [Expr<'a>; 3]),
    /// `term{new/old}`, in that order.
    Substitute(&'a [Expr<'a>; 3]),
    If(&'a [Expr<'a>; 3]),
    Not(&'a Expr<'a>),
    Quantified(Quantifier, &'a [Binder<'a>], &'a Expr<'a>),
    Lambda(&'a [Binder<'a>], &'a Expr<'a>),
    /// A plain goal in a grammar rule.
    Braces(&'a Expr<'a>),
    /// `[[ ... ]]`, with its brackets. The name of a binder or of a type may be one too. None is left after lowering.
    Quotation(&'a str),
    Local(&'a Local<'a>),
}

/// A variable or a name of another notation, where the spelling does not say which it is, and no symbol hides it.
pub(crate) struct Local<'a> {
    pub spelling: &'a str,
    pub is_name: bool,
    pub ty: TypeExpr<'a>,
}

/// It marks the variables that a front end makes up, and is in none of an Ott file.
pub(crate) const MADE_UP: char = 'ᵢ';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    /// `-->`.
    Grammar,
    /// `<=>`.
    Iff,
    /// `=>`.
    Implies,
    /// `:-`.
    ImpliedBy,
    /// `;`.
    Or,
    /// A conjunction or a pair.
    Comma,
    Equal,
    /// `#`.
    Fresh,
    Is,
    /// `::`.
    Cons,
    /// `a\t`.
    Abstract,
    /// `t@a`.
    Concrete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    Forall,
    /// `forall*`.
    ForallStar,
    New,
}

#[derive(Clone, Copy)]
pub(crate) struct Binder<'a> {
    pub name: Ident<'a>,
    pub ty: Option<TypeExpr<'a>>,
    /// What follows `in`: a list, a type, or the two ends of a range.
    pub domain: &'a [Expr<'a>],
}

impl<'a> TypeExpr<'a> {
    /// The names of the types in it.
    pub fn names(self) -> Vec<Ident<'a>> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(ty) = pending.pop() {
            match ty.kind {
                TypeKind::Named(name, arguments) => {
                    found.push(name);
                    pending.extend(arguments);
                }
                TypeKind::List(&element) => pending.push(element),
                TypeKind::Pair(parts) | TypeKind::Abstraction(parts) | TypeKind::Arrow(parts) => pending.extend(parts),
                TypeKind::Unit | TypeKind::Prop | TypeKind::Type | TypeKind::NameType => {}
            }
        }
        found
    }

    /// What is left after all its arrows.
    pub fn result(mut self) -> Self {
        while let TypeKind::Arrow(&[_, result]) = self.kind {
            self = result;
        }
        self
    }
}

impl<'a> ExprKind<'a> {
    pub fn at(self, span: Span) -> Expr<'a> {
        Expr { kind: self, span }
    }
}

impl<'a> Expr<'a> {
    pub fn as_ident(self) -> Option<Ident<'a>> {
        match self.kind {
            ExprKind::Ident(text) => Some(Ident { text, span: self.span }),
            _ => None,
        }
    }

    /// What is applied, and all its curried arguments.
    pub fn unapplied(self) -> (Expr<'a>, Vec<Expr<'a>>) {
        let mut head = self;
        let mut groups = Few::new();
        while let ExprKind::Apply(inner, arguments) = head.kind {
            groups.push(arguments);
            head = *inner;
        }
        (head, groups.into_iter().rev().flatten().copied().collect())
    }

    /// What is applied.
    pub fn head(mut self) -> Expr<'a> {
        while let ExprKind::Apply(inner, _) = self.kind {
            self = *inner;
        }
        self
    }

    /// The expressions directly inside it, with the domains of its binders.
    pub fn parts(self) -> Vec<Expr<'a>> {
        let domains =
            |binders: &[Binder<'a>]| binders.iter().flat_map(|it| it.domain).copied().collect::<Vec<Expr<'a>>>();
        match self.kind {
            ExprKind::List(elements, tail) => elements.iter().chain(tail).copied().collect(),
            ExprKind::Apply(&head, arguments) => [&[head], arguments].concat(),
            ExprKind::Infix(_, parts) | ExprKind::Binary(_, parts) => parts.to_vec(),
            ExprKind::Swap(parts) | ExprKind::Substitute(parts) | ExprKind::If(parts) => parts.to_vec(),
            ExprKind::Not(&inner) | ExprKind::Braces(&inner) => vec![inner],
            ExprKind::Quantified(_, binders, &body) | ExprKind::Lambda(binders, &body) => {
                [domains(binders), vec![body]].concat()
            }
            ExprKind::Ident(_) | ExprKind::Int(_) | ExprKind::Char(_) | ExprKind::Text(_) | ExprKind::Bool(_) => {
                Vec::new()
            }
            ExprKind::Unit | ExprKind::Cut | ExprKind::Quotation(_) | ExprKind::Local(_) => Vec::new(),
        }
    }

    /// Itself and all that is inside it.
    pub fn all(self) -> Vec<Expr<'a>> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            found.push(expr);
            pending.extend(expr.parts().into_iter().rev());
        }
        found
    }

    /// With each of its [parts](Self::parts) changed by `change`.
    pub fn map_parts(self, arena: &'a Bump, mut change: impl FnMut(Expr<'a>) -> Expr<'a>) -> Expr<'a> {
        let parts: Vec<Expr<'a>> = self.parts().into_iter().map(|part| deep(|| change(part))).collect();
        let parts = &*arena.alloc_slice_copy(&parts);
        let with_domains =
            |binders: &[Binder<'a>]| {
                let mut rest = parts;
                &*arena.alloc_slice_fill_iter(binders.iter().map(|binder| Binder {
                    domain: rest.split_off(..binder.domain.len()).unwrap_or_default(),
                    ..*binder
                }))
            };
        let kind = match (self.kind, parts) {
            (ExprKind::List(_, None), _) => ExprKind::List(parts, None),
            (ExprKind::List(..), [elements @ .., tail]) => ExprKind::List(elements, Some(tail)),
            (ExprKind::Apply(..), [head, arguments @ ..]) => ExprKind::Apply(head, arguments),
            (ExprKind::Infix(operator, _), &[left, right]) => ExprKind::Infix(operator, arena.alloc([left, right])),
            (ExprKind::Binary(connective, _), &[left, right]) => {
                ExprKind::Binary(connective, arena.alloc([left, right]))
            }
            (ExprKind::Swap(_), &[first, second, third]) => ExprKind::Swap(arena.alloc([first, second, third])),
            (ExprKind::Substitute(_), &[first, second, third]) => {
                ExprKind::Substitute(arena.alloc([first, second, third]))
            }
            (ExprKind::If(_), &[first, second, third]) => ExprKind::If(arena.alloc([first, second, third])),
            (ExprKind::Not(_), [inner]) => ExprKind::Not(inner),
            (ExprKind::Braces(_), [inner]) => ExprKind::Braces(inner),
            (ExprKind::Quantified(quantifier, binders, _), [.., body]) => {
                ExprKind::Quantified(quantifier, with_domains(binders), body)
            }
            (ExprKind::Lambda(binders, _), [.., body]) => ExprKind::Lambda(with_domains(binders), body),
            (leaf, _) => leaf,
        };
        kind.at(self.span)
    }

    /// The operands of a chain of one right-associative connective.
    pub fn chain(mut self, connective: Connective) -> Vec<Expr<'a>> {
        let mut operands = Vec::new();
        while let ExprKind::Binary(found, &[left, right]) = self.kind
            && found == connective
        {
            operands.push(left);
            self = right;
        }
        operands.push(self);
        operands
    }
}
