//! The syntax tree, with each node in parentheses and its operator first.

use super::join;
use crate::ir::syntax::{Binder, Expr, ExprKind, Item, TypeExpr, TypeKind};

/// One line for each.
pub(crate) fn items(items: &[Item<'_>]) -> String {
    items.iter().map(|&it| item(it) + "\n").collect()
}

fn item(item: Item<'_>) -> String {
    match item {
        Item::Declare(name, written) => format!("declare {} : {}", name.text, ty(written)),
        Item::Define(name, written) => format!("define {} : {}", name.text, ty(written)),
        Item::Abbreviate { name, parameters, body } => {
            format!("abbreviate {} = {}", node(name.text, parameters, |it| it.text.to_owned()), ty(body))
        }
        Item::Broken(name, _) => format!("broken {}", name.text),
        Item::BeginNamespace(name) => format!("begin {}", name.text),
        Item::EndNamespace => "end".to_owned(),
        Item::Open(name) => format!("open {}", name.text),
        Item::Clause(clause) => format!("clause {}", expr(clause)),
        Item::Query(_, goal) => format!("query {}", expr(goal)),
        Item::Eval(_, formula) => format!("eval {}", expr(formula)),
        Item::Check(check) => {
            format!("{:?} {} {:?} {}", check.expectation, check.name, check.bound, expr(check.formula))
        }
    }
}

fn node<T: Copy>(operator: &str, parts: &[T], show: fn(T) -> String) -> String {
    if parts.is_empty() {
        operator.to_owned()
    } else {
        format!("({operator} {})", join(parts.iter().copied(), " ", show))
    }
}

fn ty(written: TypeExpr<'_>) -> String {
    match written.kind {
        TypeKind::Named(name, arguments) => node(name.text, arguments, ty),
        TypeKind::Unit => "()".to_owned(),
        TypeKind::Prop => "prop".to_owned(),
        TypeKind::List(&element) => format!("[{}]", ty(element)),
        TypeKind::Pair(parts) => node(",", parts, ty),
        TypeKind::Abstraction(parts) => node("\\", parts, ty),
        TypeKind::Arrow(parts) => node("->", parts, ty),
        TypeKind::Type => "type".to_owned(),
        TypeKind::NameType => "name_type".to_owned(),
    }
}

fn binders(binders: &[Binder<'_>]) -> String {
    join(binders, " ", |binder| node(binder.name.text, binder.domain, expr))
}

fn expr(written: Expr<'_>) -> String {
    match written.kind {
        ExprKind::Ident(text) => text.to_owned(),
        ExprKind::Quotation(text) => text.to_owned(),
        ExprKind::Local(local) => local.spelling.to_owned(),
        ExprKind::Int(value) => value.to_string(),
        ExprKind::Char(value) => format!("{value:?}"),
        ExprKind::Text(text) => format!("{text:?}"),
        ExprKind::Bool(value) => value.to_string(),
        ExprKind::Unit => "()".to_owned(),
        ExprKind::Cut => "!".to_owned(),
        ExprKind::List(elements, tail) => {
            let tail = tail.map_or(String::new(), |&tail| format!(" | {}", expr(tail)));
            format!("[{}{tail}]", join(elements.iter().copied(), " ", expr))
        }
        ExprKind::Apply(&head, arguments) => node(&expr(head), arguments, expr),
        ExprKind::Infix(operator, operands) => node(operator.text, operands, expr),
        ExprKind::Binary(connective, operands) => node(&format!("{connective:?}"), operands, expr),
        ExprKind::Swap(parts) => node("Swap", parts, expr),
        ExprKind::Substitute(parts) => node("Substitute", parts, expr),
        ExprKind::If(parts) => node("If", parts, expr),
        ExprKind::Not(&inner) => node("Not", &[inner], expr),
        ExprKind::Quantified(quantifier, bound, &body) => {
            node(&format!("{quantifier:?} {}.", binders(bound)), &[body], expr)
        }
        ExprKind::Lambda(bound, &body) => node(&format!("Lambda {}.", binders(bound)), &[body], expr),
        ExprKind::Braces(&goal) => node("Braces", &[goal], expr),
    }
}
