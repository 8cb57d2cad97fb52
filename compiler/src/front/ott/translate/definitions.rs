//! Finds what the user's own files define, before any form gets a meaning: the forms that are the heads of their
//! clauses, and the sorts that they declare constructors of.

use bumpalo::Bump;

use super::Names;
use crate::front::ott::grammar::{Element, Grammar, ProductionId, ProductionKind, SortId};
use crate::front::ott::meaning::Overrides;
use crate::front::ott::parse::{Dialect, Parser, Tree};
use crate::front::ott::source::{SortKind, prover_homs};
use crate::ir::source::Span;
use crate::ir::syntax::{Connective, Expr, ExprKind, Ident, Item, TypeKind};

/// The text between the brackets of a quotation, whose span may have parentheses around that.
pub(super) fn quoted<'a>(quotation: &'a str, span: Span) -> Ident<'a> {
    let inner = &quotation[2..quotation.len() - 2];
    let margin =
        (span.range().len().saturating_sub(quotation.len()) / 2 + 2 + inner.len() - inner.trim_start().len()) as u32;
    let text = inner.trim();
    let inner_span = Span { start: span.start + margin, end: span.start + margin + text.len() as u32, ..span };
    // With parentheses around it, the place of the text is not known exactly.
    Ident { text, span: if span.range().len() == quotation.len() { inner_span } else { span } }
}

/// The head of a clause, and its body if it has one.
pub(super) fn head_and_body(clause: Expr<'_>) -> (Expr<'_>, Option<Expr<'_>>) {
    match clause.kind {
        ExprKind::Binary(Connective::ImpliedBy, &[head, body])
        | ExprKind::Binary(Connective::Implies, &[body, head]) => (head, Some(body)),
        _ => (clause, None),
    }
}

pub(super) fn term_sorts(grammar: &Grammar<'_>) -> Vec<SortId> {
    grammar.sort_ids().filter(|&sort| grammar[sort].kind != SortKind::Formula && grammar[sort].top == sort).collect()
}

/// The form that a head of this parse would define, unless that is a constructor beyond doubt.
pub(super) fn defined_form(grammar: &Grammar<'_>, tree: Tree<'_>) -> Option<ProductionId> {
    let is_wrapper =
        |&id: &ProductionId| grammar[id].injected().is_some_and(|inner| grammar[inner].kind == SortKind::Formula);
    let id = tree.chain().map_while(Tree::production).find(|id| !is_wrapper(id))?;
    let production = &grammar[id];
    let sort = &grammar[production.sort];
    let own_arguments =
        production.elements.iter().filter_map(|it| it.as_field()).filter(|it| it.sort == production.sort).count();
    let may_append = own_arguments == 2 && matches!(production.terminals()[..], [","] | ["++"]);
    let is_form = production.kind != ProductionKind::Plain
        || sort.kind == SortKind::Formula
        || !prover_homs(&sort.homs).is_empty();
    let is_list = matches!(production.elements[..], [Element::List(_)]) && sort.kind == SortKind::Formula;
    ((is_form || may_append) && !is_list).then_some(id)
}

/// The sort that a type's name, or a quotation in its place, stands for.
pub(super) fn sort_named<'a>(
    grammar: &Grammar<'a>,
    names: &Names<'a>,
    name: Ident<'a>,
    arena: &'a Bump,
) -> Option<SortId> {
    if name.text.starts_with("[[") {
        grammar.variable(quoted(name.text, name.span).text, arena).map(|variable| variable.sort)
    } else {
        names.type_named(name.text)
    }
}

pub(in crate::front::ott) fn overrides<'a>(
    arena: &'a Bump,
    (grammar, parser): (&Grammar<'a>, &Parser<'a>),
    names: &Names<'a>,
    items: &[Item<'a>],
) -> Overrides {
    let mut overrides = Overrides::default();
    for item in items {
        match *item {
            Item::Declare(_, ty) => {
                if let TypeKind::Named(name, []) = ty.result().kind {
                    overrides.sorts_with_constructors.extend(sort_named(grammar, names, name, arena));
                }
            }
            Item::Clause(clause) => {
                let (head, sorts) = match head_and_body(clause).0 {
                    Expr { kind: ExprKind::Binary(Connective::Equal, &[call, _]), .. } => (call, term_sorts(grammar)),
                    head => (head, vec![grammar.formula]),
                };
                let ExprKind::Quotation(text) = head.kind else { continue };
                // An error is reported when the clause is translated.
                let parses = parser
                    .parse(grammar, quoted(text, head.span), (&sorts, ""), Dialect::Quotation)
                    .unwrap_or_default();
                overrides.defined_forms.extend(parses.iter().find_map(|&(_, tree)| defined_form(grammar, tree)));
            }
            _ => {}
        }
    }
    overrides
}
