//! Parses the lines of rules, and quotations, by the user's grammar. It finds several parses where there are several,
//! and does not know whether they differ in meaning.
//!
//! | module | job |
//! |---|---|
//! | [`chart`] | a parser for any context-free grammar |
//! | [`tree`] | parse trees |
//! | [`actions`], [`lexemes`] | builds them; variables, concrete values and bounds |
//! | [`list_forms`] | the running index of a dot form or a comprehension |
//! | [`priorities`] | rules parses out, and ranks the others |

mod actions;
pub(super) mod chart;
mod lexemes;
mod list_forms;
mod priorities;
mod tree;

use bumpalo::Bump;
use gainsay_vm::support::Map;

use self::actions::{BOUND, DOTS, Piece, Reduction, TreeBuilder};
use self::chart::{Chart, ContextFreeGrammar, Symbol, TooMuchWork};
pub(super) use self::tree::{Bound, ListItem, Tree, TreeKind};
use super::grammar::{Element, Grammar, ListElement, SortId};
use crate::ir::characters;
use crate::ir::diagnostic::Diagnostic;
use crate::ir::limits::MAX_SYMBOLIC_TERM;
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

/// Each takes all that the one before it does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Just what Ott takes.
    Rule,
    /// With `_` for any term.
    Quotation,
    /// With the numerals and the parentheses that Gainsay prints, even if the grammar has none.
    Printed,
}

pub(super) struct Parser<'a> {
    arena: &'a Bump,
    /// The sorts are its first nonterminals.
    rules: ContextFreeGrammar<'a, Reduction>,
}

impl<'a> Parser<'a> {
    pub fn new(arena: &'a Bump, grammar: &Grammar<'a>) -> Self {
        let mut parser = Self { arena, rules: ContextFreeGrammar::new(grammar.sorts.len()) };
        for sort in grammar.sort_ids() {
            let whole = Symbol::Nonterminal(sort.0);
            parser.rules.add_rule(sort.0, vec![Symbol::Lexeme(sort.0)], Reduction::Same);
            if grammar[sort].is_metavariable() {
                continue;
            }
            parser.rules.add_rule(sort.0, vec![Symbol::Terminal(":concrete:"), whole], Reduction::Same);
            if !grammar[sort].productions.iter().any(|&id| grammar.is_parentheses(id)) {
                let symbols = vec![Symbol::Terminal("("), whole, Symbol::Terminal(")")];
                parser.rules.add_rule(sort.0, symbols, Reduction::AddedParentheses);
            }
            for &id in &grammar[sort].productions {
                let symbols = parser.symbols(&grammar[id].elements);
                let name = Symbol::Terminal(arena.alloc_str(&format!(":{}:", grammar[id].name)));
                parser.rules.add_rule(sort.0, [&[name], &symbols[..]].concat(), Reduction::Production(id, true));
                parser.rules.add_rule(sort.0, symbols, Reduction::Production(id, false));
            }
        }
        parser
    }

    fn symbols(&mut self, elements: &[Element<'a>]) -> Vec<Symbol<'a>> {
        let symbol = |element: &Element<'a>| match element {
            Element::Terminal(text) => Symbol::Terminal(text),
            Element::Field(field) => Symbol::Nonterminal(field.sort.0),
            Element::List(list) => Symbol::Nonterminal(self.list(list)),
        };
        elements.iter().map(symbol).collect()
    }

    /// A list is a sequence of single entries, dot forms and comprehensions, whichever the production has.
    fn list(&mut self, list: &ListElement<'a>) -> usize {
        use Symbol::{Lexeme, Nonterminal, Terminal};
        let entry_symbols = self.symbols(&list.entry);
        let separator = Vec::from_iter(list.separator.map(Terminal));
        let rules = &mut self.rules;
        let [whole, items, item, entry] = [(); 4].map(|()| rules.add_nonterminal());
        rules.add_rule(entry, entry_symbols, Reduction::Entry { is_separated: list.separator.is_some() });
        rules.add_rule(item, vec![Nonterminal(entry)], Reduction::Same);
        let dot_form = [&[Nonterminal(entry)], &separator[..], &[Lexeme(DOTS)], &separator, &[Nonterminal(entry)]];
        rules.add_rule(item, dot_form.concat(), Reduction::DotForm);
        let comprehension = vec![Terminal("</"), Nonterminal(entry), Terminal("//"), Lexeme(BOUND), Terminal("/>")];
        rules.add_rule(item, comprehension, Reduction::Comprehension);
        rules.add_rule(items, vec![Nonterminal(item)], Reduction::Items);
        rules.add_rule(items, [&[Nonterminal(items)], &separator[..], &[Nonterminal(item)]].concat(), Reduction::Items);
        rules.add_rule(whole, Vec::new(), Reduction::List(list.least_length));
        rules.add_rule(whole, vec![Nonterminal(items)], Reduction::List(list.least_length));
        whole
    }

    /// The parses of `text` as any of `sorts`, each with its sort, and the likeliest first. There is at least one.
    /// `what` says what the text should be.
    pub fn parse(
        &self,
        grammar: &Grammar<'a>,
        text: Ident<'a>,
        (sorts, what): (&[SortId], &str),
        dialect: Dialect,
    ) -> Result<Vec<(SortId, Tree<'a>)>, Diagnostic> {
        if text.text.len() > MAX_SYMBOLIC_TERM {
            return Err(Diagnostic::error(text.span, format!("this is longer than {MAX_SYMBOLIC_TERM} bytes")));
        }
        let too_much = |TooMuchWork| {
            Diagnostic::error(text.span, "this has too many parses").help("add parentheses, or a `parsing` section")
        };
        let builder = TreeBuilder { arena: self.arena, grammar, text, dialect, variables: Map::default() };
        let starts: Vec<usize> = sorts.iter().map(|sort| sort.0).collect();
        let mut chart = Chart::new(&self.rules, text.text, &starts, builder).map_err(too_much)?;
        let mut parses = Vec::new();
        for &sort in sorts {
            parses
                .extend(chart.parses(sort.0).map_err(too_much)?.iter().filter_map(Piece::as_tree).map(|it| (sort, it)));
        }
        parses.sort_by_key(|(_, tree)| tree.cost);
        if !parses.is_empty() {
            return Ok(parses);
        }
        if dialect == Dialect::Quotation {
            return self.parse(grammar, text, (sorts, what), Dialect::Printed);
        }
        let message = format!("this does not parse as {what}");
        if starts.iter().any(|&start| chart.recognises(start)) {
            return Err(Diagnostic::error(text.span, message).help(
                "it would with parentheses that the grammar lacks, with lists of other lengths or indices, or without \
                 a line of `parsing`",
            ));
        }
        Err(stuck_at(text, chart.furthest, message))
    }
}

/// The error for a text that no parse gets further in than `offset`.
fn stuck_at(text: Ident<'_>, offset: usize, message: String) -> Diagnostic {
    let Some(word) = text.text[offset..].split_whitespace().next() else {
        return Diagnostic::error(text.span, format!("{message}: it ends too soon"));
    };
    let word = &word[..word.ceil_char_boundary(40)];
    let start = (text.span.start + offset as u32).min(text.span.end);
    let span = Span { start, end: (start + word.len() as u32).min(text.span.end), ..text.span };
    let remedy =
        word.chars().next().filter(|first| !first.is_ascii() && !first.is_alphabetic()).and_then(characters::remedy);
    Diagnostic::error(span, format!("{message}: no production goes on with `{word}`")).maybe_help(remedy)
}
