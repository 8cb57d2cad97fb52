//! What a lemma can reach, through clauses and through the constructors of its types: the guesses and definitions that
//! its verdict rests on, and anything that has no meaning.

use gainsay_vm::support::{Map, Set};

use crate::front::ott::grammar::{ProductionId, SortId};
use crate::front::ott::meaning::Refusal;
use crate::ir::source::Span;
use crate::ir::syntax::{Connective, Expr, ExprKind, Ident, Item, TypeExpr};

#[derive(Clone, PartialEq)]
pub(in crate::front::ott) enum Remark {
    Guess(ProductionId),
    SortGuess(SortId),
    /// A line has several meanings, and this is the structure of the one that was taken.
    Parse(Span, String),
    /// Only clauses can give it a meaning. A search for remarks gives one of the next two for it, or nothing.
    NeedsClauses(ProductionId),
    Undefined(ProductionId),
    /// With the first of the user's clauses for it.
    Defined(ProductionId, Span),
    UnknownSort(SortId),
    Refused(Refusal),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'a> {
    Type(&'a str),
    /// Without its namespace. So the user's symbols of one name are taken together, which only reaches more.
    Symbol(&'a str),
}

/// A node, and whether the way to it goes through a negation.
type Edge<'a> = (Node<'a>, bool);

#[derive(Default)]
pub(in crate::front::ott) struct Dependencies<'a> {
    edges: Map<Node<'a>, Vec<Edge<'a>>>,
    remarks: Map<Node<'a>, Vec<Remark>>,
    /// The symbols that have clauses so far, each with the first that the user's files gave it.
    defined: Map<&'a str, Option<Span>>,
}

fn types<'a>(ty: TypeExpr<'a>) -> impl Iterator<Item = Edge<'a>> {
    ty.names().into_iter().map(|name| (Node::Type(name.text), false))
}

fn base_name(path: &str) -> &str {
    if path.starts_with("Ott.") { path } else { path.rsplit('.').next().unwrap_or(path) }
}

fn mentions<'a>(expr: Expr<'a>) -> Vec<Edge<'a>> {
    let (mut found, mut pending) = (Vec::new(), vec![(expr, false)]);
    while let Some((expr, is_denied)) = pending.pop() {
        match expr.kind {
            ExprKind::Ident(name) | ExprKind::Infix(Ident { text: name, .. }, _) => {
                found.push((Node::Symbol(base_name(name)), is_denied));
            }
            ExprKind::Local(local) => found.extend(types(local.ty)),
            ExprKind::Quantified(_, binders, _) => found.extend(binders.iter().filter_map(|it| it.ty).flat_map(types)),
            _ => {}
        }
        let is_denied = is_denied || matches!(expr.kind, ExprKind::Not(_) | ExprKind::If(_));
        pending.extend(expr.parts().into_iter().map(|part| (part, is_denied)));
    }
    found
}

/// The symbols that a clause is for.
pub(super) fn defined_symbols<'a>(clause: Expr<'a>) -> Vec<&'a str> {
    let (mut found, mut pending) = (Vec::new(), vec![clause]);
    while let Some(expr) = pending.pop() {
        match expr.head().kind {
            ExprKind::Binary(Connective::ImpliedBy | Connective::Equal | Connective::Grammar, &[head, _])
            | ExprKind::Binary(Connective::Implies, &[_, head])
            | ExprKind::Quantified(_, _, &head) => pending.push(head),
            ExprKind::Binary(Connective::Comma, heads) => pending.extend(heads),
            ExprKind::Ident(name) | ExprKind::Infix(Ident { text: name, .. }, _) => found.push(base_name(name)),
            _ => {}
        }
    }
    found
}

impl<'a> Dependencies<'a> {
    fn remark(&mut self, node: Node<'a>, remark: Remark) {
        let remarks = self.remarks.entry(node).or_default();
        if !remarks.contains(&remark) {
            remarks.push(remark);
        }
    }

    pub(super) fn remark_on_type(&mut self, name: &'a str, remark: Remark) {
        self.remark(Node::Type(name), remark);
    }

    pub(super) fn remark_on_symbol(&mut self, name: &'a str, remark: Remark) {
        self.remark(Node::Symbol(name), remark);
    }

    /// `by_user` is its place, unless it is in an Ott file.
    pub(super) fn note_clause(&mut self, symbol: &'a str, by_user: Option<Span>) {
        let first = self.defined.entry(symbol).or_default();
        *first = first.or(by_user);
    }

    fn link(&mut self, from: Node<'a>, targets: impl IntoIterator<Item = Edge<'a>>) {
        self.edges.entry(from).or_default().extend(targets);
    }

    /// `remarks` are those of its quotations.
    pub fn add_item(&mut self, item: Item<'a>, remarks: &[Remark], is_users: bool) {
        match item {
            Item::Declare(name, ty) | Item::Define(name, ty) => {
                self.link(Node::Symbol(name.text), types(ty));
                if let (Item::Declare(..), Some(result)) = (item, ty.result().names().first()) {
                    self.link(Node::Type(result.text), [(Node::Symbol(name.text), false)]);
                }
            }
            Item::Abbreviate { name, body, .. } => self.link(Node::Type(name.text), types(body)),
            Item::Clause(clause) => {
                for symbol in defined_symbols(clause) {
                    self.link(Node::Symbol(symbol), mentions(clause));
                    self.note_clause(symbol, is_users.then_some(clause.span));
                    for remark in remarks {
                        self.remark_on_symbol(symbol, remark.clone());
                    }
                }
            }
            _ => {}
        }
    }

    /// The remarks on all that `goals` can reach, the nearest first. Each says whether a negation is on the way.
    pub fn reached_from(&self, goals: &[Expr<'a>]) -> Vec<(Remark, bool)> {
        let mut queue: Vec<Edge<'a>> = goals.iter().flat_map(|&goal| mentions(goal)).collect();
        let mut seen: Set<Edge<'a>> = Set::default();
        let mut found = Vec::new();
        let mut next = 0;
        while let Some(&(node, is_denied)) = queue.get(next) {
            next += 1;
            if !seen.insert((node, is_denied)) {
                continue;
            }
            for remark in self.remarks.get(&node).into_iter().flatten() {
                let remark = match (remark, node) {
                    (&Remark::NeedsClauses(id), Node::Symbol(name)) => match self.defined.get(name) {
                        None => Remark::Undefined(id),
                        Some(&Some(span)) => Remark::Defined(id, span),
                        Some(None) => continue,
                    },
                    _ => remark.clone(),
                };
                found.push((remark, is_denied));
            }
            let edges = self.edges.get(&node).into_iter().flatten();
            queue.extend(
                edges
                    .map(|&(target, is_negated)| (target, is_denied || is_negated))
                    .filter(|edge| !seen.contains(edge)),
            );
        }
        found
    }
}
