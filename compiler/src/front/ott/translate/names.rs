//! Spellings for the types and the symbols of a specification. None is a keyword, is built in, or is one that the
//! user's own files declare, so neither side can hide the other.

use bumpalo::Bump;
use gainsay_vm::support::Set;

use crate::front::ott::grammar::{Grammar, SortId};
use crate::ir::notation::is_keyword;
use crate::ir::syntax::{Item, Tree};

const BUILT_IN: [&str; 9] = ["int", "char", "bool", "string", "unit", "list", "nil", "cons", "clause"];

pub(in crate::front::ott) struct Names<'a> {
    arena: &'a Bump,
    /// Those of the prelude and of the user's files.
    pub(super) declared: Set<&'a str>,
    symbols: Set<&'a str>,
    /// By sort.
    types: Vec<&'a str>,
}

impl<'a> Names<'a> {
    pub fn new(arena: &'a Bump, grammar: &Grammar<'a>, tree: &Tree<'a>) -> Self {
        let declared = tree.prelude.iter().chain(&tree.items).filter_map(|item| match *item {
            Item::Declare(name, _) | Item::Define(name, _) | Item::Abbreviate { name, .. } => Some(name.text),
            _ => None,
        });
        let mut names =
            Self { arena, declared: declared.chain(BUILT_IN).collect(), symbols: Set::default(), types: Vec::new() };
        names.types = grammar.sorts.iter().map(|sort| names.symbol(sort.name())).collect();
        // Types and terms do not clash.
        names.symbols.clear();
        names
    }

    pub fn of_type(&self, sort: SortId) -> &'a str {
        self.types[sort.0]
    }

    pub fn type_named(&self, name: &str) -> Option<SortId> {
        self.types.iter().position(|&known| known == name).map(SortId)
    }

    /// A new spelling that is like `wanted`. It starts in lower case, so that it hides no variable.
    pub(super) fn symbol(&mut self, wanted: &str) -> &'a str {
        let wanted = wanted.trim_start_matches(['_', '\'']);
        let mut spelling: String = match wanted.chars().next().filter(char::is_ascii_alphabetic) {
            Some(first) => first.to_ascii_lowercase().to_string() + &wanted[1..],
            None => format!("o{wanted}"),
        };
        spelling.retain(|char| char.is_ascii_alphanumeric() || char == '_' || char == '\'');
        while is_keyword(&spelling)
            || self.declared.contains(spelling.as_str())
            || self.symbols.contains(spelling.as_str())
        {
            spelling.push('_');
        }
        let spelling = &*self.arena.alloc_str(&spelling);
        self.symbols.insert(spelling);
        spelling
    }
}
