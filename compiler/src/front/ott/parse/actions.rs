//! What the parser builds from each rule of the context-free grammar.

use std::ops::Range;

use bumpalo::Bump;
use gainsay_vm::support::Map;

use super::chart::Actions;
use super::list_forms::{AntiUnifier, looks_back, with_running_index};
use super::tree::{Bound, ListItem, Tree, TreeKind};
use super::{Dialect, lexemes, priorities};
use crate::front::ott::grammar::{Grammar, ProductionId, SortId, Symbolic};
use crate::front::ott::source::SortKind;
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

/// The other lexemes are the variables and the concrete values of the sort with their number.
pub(super) const DOTS: usize = usize::MAX;
pub(super) const BOUND: usize = usize::MAX - 1;

pub(super) enum Reduction {
    /// The flag says that `:name:` precedes it.
    Production(ProductionId, bool),
    /// Its one child.
    Same,
    /// Parentheses that the grammar does not have.
    AddedParentheses,
    /// An entry may have no text, if its list has a separator to show it.
    Entry {
        is_separated: bool,
    },
    DotForm,
    Comprehension,
    /// A first item, or one more.
    Items,
    /// With the least number of entries.
    List(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Tree(Tree<'a>),
    Item(ListItem<'a>),
    Items(&'a [ListItem<'a>]),
    Bound(&'a str, Bound<'a>),
    Dots,
}

pub(super) struct TreeBuilder<'a, 'g> {
    pub arena: &'a Bump,
    pub grammar: &'g Grammar<'a>,
    pub text: Ident<'a>,
    pub dialect: Dialect,
    /// By place.
    pub variables: Map<usize, Vec<(Symbolic<'a>, usize)>>,
}

impl<'a> Piece<'a> {
    pub fn as_tree(&self) -> Option<Tree<'a>> {
        if let Self::Tree(tree) = *self { Some(tree) } else { None }
    }
}

fn cost_of_trees(trees: &[Tree<'_>]) -> u32 {
    trees.iter().fold(0, |sum, tree| sum.saturating_add(tree.cost))
}

fn cost_of_items(items: &[ListItem<'_>]) -> u32 {
    let own_cost = |item: &ListItem<'_>| if item.span.is_empty() { priorities::UNCONVENTIONAL } else { 1 };
    items.iter().fold(0, |sum, item| sum.saturating_add(cost_of_trees(item.entry)).saturating_add(own_cost(item)))
}

impl<'a> TreeBuilder<'a, '_> {
    /// A text that is in no file has the one span for all its parts.
    fn span(&self, range: Range<usize>) -> Span {
        let whole = self.text.span;
        if whole.range().len() != self.text.text.len() {
            return whole;
        }
        Span { start: whole.start + range.start as u32, end: whole.start + range.end as u32, ..whole }
    }

    fn leaves(&mut self, sort: SortId, start: usize) -> Vec<(TreeKind<'a>, usize, u32)> {
        let (grammar, rest) = (self.grammar, &self.text.text[start..]);
        let variables = self.variables.entry(start).or_insert_with(|| grammar.variables_at(rest, self.arena));
        let mut leaves = Vec::new();
        for &(variable, length) in variables.iter() {
            let shared = grammar.shared_roots.iter().filter(|&&(root, _)| root == variable.root);
            let others = shared.map(|&(_, other)| (other, priorities::UNCONVENTIONAL));
            let fitting = std::iter::once((variable.sort, 1)).chain(others).find(|it| grammar.is_within(it.0, sort));
            leaves
                .extend(fitting.map(|(sort, cost)| (TreeKind::Variable(Symbolic { sort, ..variable }), length, cost)));
        }
        let takes_numerals = self.dialect == Dialect::Printed && grammar[sort].may_be_numeric();
        let numeral = lexemes::numeral(rest).filter(|_| takes_numerals);
        if let Some(word) = numeral.or_else(|| lexemes::concrete(grammar, sort, rest, self.arena)) {
            leaves.push((TreeKind::Concrete(sort, word), word.len(), 2));
        }
        let is_wildcard = rest.strip_prefix('_').is_some_and(|after| !after.starts_with(char::is_alphanumeric));
        let may_be_wildcard = self.dialect != Dialect::Rule && grammar[sort].kind != SortKind::Formula;
        if is_wildcard && may_be_wildcard && !grammar.terminals.contains_key("_") {
            leaves.push((TreeKind::Wildcard(sort), 1, 1));
        }
        leaves
    }

    fn node(&self, production: ProductionId, is_named: bool, arguments: &[Tree<'a>], span: Span) -> Option<Tree<'a>> {
        let is_injection = self.grammar[production].injected().is_some();
        // `_` is any term, and not any variable as a term.
        if is_injection && !is_named && matches!(arguments[0].kind, TreeKind::Wildcard(_)) {
            return None;
        }
        if priorities::is_ruled_out(self.grammar, production, arguments) {
            return None;
        }
        let cost =
            cost_of_trees(arguments).saturating_add(priorities::penalty(self.grammar, production, arguments) + 1);
        Some(Tree { kind: TreeKind::Node(production, self.arena.alloc_slice_copy(arguments), is_named), span, cost })
    }

    fn list(&self, items: &'a [ListItem<'a>], least_length: usize, span: Span) -> Option<Piece<'a>> {
        let is_long_enough = items.len() >= least_length || items.iter().any(|item| item.bound.is_some());
        is_long_enough.then(|| Piece::Tree(Tree { kind: TreeKind::List(items), span, cost: cost_of_items(items) }))
    }
}

impl<'a> Actions<Reduction> for TreeBuilder<'a, '_> {
    type Value = Piece<'a>;

    fn lexemes(&mut self, kind: usize, start: usize) -> Vec<(Piece<'a>, usize)> {
        let rest = &self.text.text[start..];
        match kind {
            DOTS => Vec::from_iter(lexemes::dots(rest).map(|length| (Piece::Dots, start + length))),
            BOUND => {
                let found = lexemes::bound(self.grammar, rest);
                Vec::from_iter(found.map(|(index, bound, length)| (Piece::Bound(index, bound), start + length)))
            }
            sort => {
                let leaves = self.leaves(SortId(sort), start).into_iter();
                let placed = leaves.map(|(kind, length, cost)| {
                    (Piece::Tree(Tree { kind, span: self.span(start..start + length), cost }), start + length)
                });
                placed.collect()
            }
        }
    }

    fn reduce(&mut self, rule: &Reduction, children: &[Piece<'a>], range: Range<usize>) -> Option<Piece<'a>> {
        let is_empty = range.is_empty();
        let (arena, span) = (self.arena, self.span(range));
        let trees = || children.iter().filter_map(Piece::as_tree).collect::<Vec<Tree<'a>>>();
        match (rule, children) {
            (&Reduction::Production(production, is_named), _) => {
                self.node(production, is_named, &trees(), span).map(Piece::Tree)
            }
            (Reduction::Same, &[child]) => Some(child),
            (Reduction::AddedParentheses, &[Piece::Tree(mut inner)]) if self.dialect == Dialect::Printed => {
                if let TreeKind::Node(_, _, is_shielded) = &mut inner.kind {
                    *is_shielded = true;
                }
                Some(Piece::Tree(Tree { cost: inner.cost.saturating_add(2), span, ..inner }))
            }
            (&Reduction::Entry { is_separated }, _) if is_separated || !is_empty => {
                Some(Piece::Item(ListItem { entry: arena.alloc_slice_copy(&trees()), bound: None, span }))
            }
            (Reduction::DotForm, [Piece::Item(first), Piece::Dots, Piece::Item(last)]) => {
                let mut unifier = AntiUnifier { arena, ends: None };
                let entry = unifier.entry(first.entry, last.entry)?;
                let (lower, upper) = unifier.ends?;
                Some(Piece::Item(ListItem { entry, bound: Some(Bound::Between(lower, upper)), span }))
            }
            (Reduction::Comprehension, &[Piece::Item(item), Piece::Bound(index, bound)]) => {
                let bound = if looks_back(item.entry, index) { Bound::Nested } else { bound };
                Some(Piece::Item(ListItem {
                    entry: with_running_index(arena, item.entry, index),
                    bound: Some(bound),
                    span,
                }))
            }
            (Reduction::Items, &[Piece::Item(only)]) => Some(Piece::Items(arena.alloc([only]))),
            (Reduction::Items, &[Piece::Items(earlier), Piece::Item(last)]) => {
                Some(Piece::Items(arena.alloc_slice_copy(&[earlier, &[last]].concat())))
            }
            (&Reduction::List(least_length), []) => self.list(&[], least_length, span),
            (&Reduction::List(least_length), &[Piece::Items(items)]) if !is_empty => {
                self.list(items, least_length, span)
            }
            _ => None,
        }
    }

    fn cost(&self, value: &Piece<'a>) -> u32 {
        match value {
            Piece::Tree(tree) => tree.cost,
            Piece::Item(item) => cost_of_trees(item.entry),
            Piece::Items(items) => cost_of_items(items),
            Piece::Bound(..) | Piece::Dots => 0,
        }
    }
}
