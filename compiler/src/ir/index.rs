//! What each word of a program means, for an editor. A program with errors has an index too, of what could be read.

use std::collections::BTreeMap;

use crate::ir::source::Span;

#[derive(Default)]
pub struct Index {
    pub entities: Vec<Entity>,
    /// The headings of every file. One is inside another if its span is.
    pub outline: Vec<Heading>,
    /// An Ott file has an error that keeps its grammar from being read, so little is known of any file.
    pub lacks_grammar: bool,
    /// By span. No two overlap.
    tokens: BTreeMap<Span, Token>,
}

/// Something that has a name: a type, a symbol, a variable, or a sort or a production of an Ott file.
#[derive(Clone)]
pub struct Entity {
    /// What a user types to mean it.
    pub spellings: Vec<String>,
    pub kind: Kind,
    /// Its name with its type, as a declaration has them.
    pub signature: String,
    /// `None` for what the compiler itself declares.
    pub declaration: Option<Span>,
    /// It is written in Ott files and in quotations, and not in αProlog.
    pub is_ott: bool,
}

/// A place in [`Index::entities`].
pub type EntityId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Namespace,
    Type,
    Constructor,
    Predicate,
    Function,
    Variable,
    Name,
    Rule,
    Lemma,
    Query,
    Keyword,
    Comment,
    Text,
    Number,
    Operator,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub span: Span,
    pub kind: Kind,
    pub entity: Option<EntityId>,
    /// The use that it is a part of. `if a then b` is one use of a production, with two tokens.
    pub whole: Span,
}

/// An entry of a file's outline.
pub struct Heading {
    pub title: String,
    pub kind: Kind,
    pub span: Span,
    /// The part of `span` that names it.
    pub name: Span,
}

impl Entity {
    /// Whether it belongs to one clause or directive.
    pub fn is_local(&self) -> bool {
        matches!(self.kind, Kind::Variable | Kind::Name)
    }
}

impl Index {
    pub(crate) fn add_entity(&mut self, entity: Entity) -> EntityId {
        self.entities.push(entity);
        self.entities.len() - 1
    }

    /// It is dropped if it overlaps an earlier one. So add those that know most first.
    pub(crate) fn add_token(&mut self, token: Token) {
        let span = token.span;
        let last_before_end = self.tokens.range(..span.after()).next_back().map(|(&other, _)| other);
        let overlaps = last_before_end.is_some_and(|other| other.file == span.file && other.end > span.start);
        if span.start < span.end && !overlaps {
            self.tokens.insert(span, token);
        }
    }

    /// Adds a token that is a whole use of `entity`.
    pub(crate) fn add_use(&mut self, span: Span, entity: EntityId) {
        self.add_token(Token { span, kind: self.entities[entity].kind, entity: Some(entity), whole: span });
    }

    /// Adds a token that refers to nothing.
    pub(crate) fn add_lexeme(&mut self, span: Span, kind: Kind) {
        self.add_token(Token { span, kind, entity: None, whole: span });
    }

    /// The tokens that start in `span`, in order.
    pub fn tokens_in(&self, span: Span) -> impl Iterator<Item = &Token> {
        self.tokens.range(span.before()..span.after()).map(|(_, token)| token)
    }

    /// The token with a meaning that has the empty span `cursor` in it, or else ends there.
    pub fn use_at(&self, cursor: Span) -> Option<(Span, EntityId)> {
        let nearest = self.tokens.range(..Span { end: u32::MAX, ..cursor }).rev().take(2);
        nearest.filter(|(span, _)| span.contains(cursor)).find_map(|(&span, token)| Some((span, token.entity?)))
    }

    /// Each use of `entity`, in order, with its declaration among them if that is in a user's file.
    pub fn uses(&self, entity: EntityId) -> Vec<Span> {
        // A production and the symbol that it is translated to are two entities with one declaration.
        let declaration = self.entities[entity].declaration;
        let is_same = |other: EntityId| {
            other == entity || (declaration.is_some() && self.entities[other].declaration == declaration)
        };
        let tokens = self.tokens.values().filter(|token| token.entity.is_some_and(is_same));
        let mut uses: Vec<Span> = tokens.map(|token| token.whole).collect();
        uses.sort_unstable();
        uses.dedup();
        uses
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_that_overlaps_an_earlier_one_is_dropped() {
        let mut index = Index::default();
        for range in [4..8, 2..5, 7..9, 5..6, 0..12, 2..4, 8..9, 9..9] {
            index.add_lexeme(Span::in_first(range), Kind::Keyword);
        }
        let kept: Vec<_> = index.tokens_in(Span::in_first(0..12)).map(|token| token.span.range()).collect();
        assert_eq!(kept, [2..4, 4..8, 8..9]);
    }
}
