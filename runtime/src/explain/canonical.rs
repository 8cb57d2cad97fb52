//! A key for some terms that is the same just when they differ only in their bound names, in the names that steps have
//! made, and in their open variables.

use gainsay_vm::{ConstructorId, NameSite, Node, NodeId, Terms};
use indexmap::IndexSet;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Token {
    Constructor(ConstructorId),
    Int(i64),
    Char(char),
    Binder,
    /// By the number of binders around its own.
    Bound(usize),
    Written(NameSite),
    /// By the order of first occurrence.
    Made(usize),
    Variable(usize),
    /// A suspended swapping of the two names that follow, and an application.
    Swap,
    Apply,
}

pub(super) fn key(terms: &Terms) -> Vec<Token> {
    let (mut made, mut variables) = (IndexSet::new(), IndexSet::new());
    let mut binders: Vec<usize> = Vec::new();
    let mut key = Vec::new();
    let mut pending: Vec<(NodeId, usize)> = terms.roots.iter().rev().map(|&root| (root, 0)).collect();
    while let Some((node, level)) = pending.pop() {
        binders.truncate(level);
        let mut name = |name: usize| match binders.iter().rposition(|&binder| binder == name) {
            Some(level) => Token::Bound(level),
            None if terms.names[name].written => Token::Written(terms.names[name].site.clone()),
            None => Token::Made(made.insert_full(name).0),
        };
        match terms.nodes[node] {
            Node::Constructor(id, _) => key.push(Token::Constructor(id)),
            Node::Int(int) => key.push(Token::Int(int)),
            Node::Char(char) => key.push(Token::Char(char)),
            Node::Name(own) => key.push(name(own)),
            Node::Abstraction(binder, _) | Node::Lambda(binder, ..) => {
                key.push(Token::Binder);
                binders.push(binder);
            }
            Node::Variable(number) | Node::Root(number) => key.push(Token::Variable(variables.insert_full(number).0)),
            Node::Swap(first, second, _) => key.extend([Token::Swap, name(first), name(second)]),
            Node::Apply(_) => key.push(Token::Apply),
        }
        pending.extend(terms.nodes[node].parts().iter().rev().map(|&part| (part, binders.len())));
    }
    key
}
