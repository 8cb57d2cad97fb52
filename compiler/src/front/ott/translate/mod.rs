//! From meanings to the items of the syntax tree.
//!
//! The rule `(\x:T.e) v --> {v/x}e` becomes this clause:
//!
//! ```text
//! red(app(abs(T,x\E),V), R) :- x # T, x # V, x # R, is_value(V), R = subst(E,x,V).
//! ```
//!
//! | module | job |
//! |---|---|
//! | [`names`], [`declare`] | spells each type and symbol; declares it when it is first used |
//! | [`notation`] | how it is printed |
//! | [`lines`] | chooses among the parses of a line |
//! | [`rules`] | takes a rule through the next four |
//! | [`rows`] | replaces list forms by recursive predicates |
//! | [`guards`] | keeps a variable to its subrule |
//! | [`freshness`] | what a binder is fresh for |
//! | [`schedule`] | the order of a clause's goals |
//! | [`functions`] | the same for `fun` and `contextrules` |
//! | [`emit`] | from values to expressions |
//! | [`traversals`], [`lists`] | the clauses of helpers: for terms, and for collections |
//! | [`definitions`] | the forms that the user's items define |
//! | [`quoted`], [`quotations`], [`quoted_types`] | reads the quotations of such an item; rewrites it without them |
//! | [`reach`] | the guesses and the gaps that each lemma can reach |

mod declare;
mod definitions;
mod emit;
mod freshness;
mod functions;
mod guards;
mod lines;
mod lists;
mod names;
mod notation;
mod quotations;
mod quoted;
mod quoted_types;
mod reach;
mod rows;
mod rules;
mod schedule;
mod traversals;

use bumpalo::Bump;
use gainsay_vm::support::Map;

pub(super) use self::definitions::overrides;
pub(super) use self::names::Names;
pub(super) use self::reach::{Dependencies, Remark};
use super::meaning::{Head, Helper, Semantics, Value};
use super::parse::{Parser, Tree};
use crate::ir::diagnostic::Diagnostics;
use crate::ir::properties::Properties;
use crate::ir::source::Span;
use crate::ir::syntax::{Expr, ExprKind, Item, TypeExpr};

pub(super) struct Translator<'a, 't> {
    arena: &'a Bump,
    pub semantics: &'t Semantics<'a>,
    parser: &'t Parser<'a>,
    pub diagnostics: &'t mut Diagnostics,
    names: Names<'a>,
    /// No binder is made fresh.
    is_literal: bool,
    symbols: Map<Head<'a>, &'a str>,
    /// Those that are declared, and have no clauses yet.
    pending: Vec<Helper<'a>>,
    row_predicates: usize,
    /// The types of the symbols so far, which say what a quotation among their arguments is.
    signatures: Map<&'a str, TypeExpr<'a>>,
    /// What the texts that were read since it was last emptied rely on.
    remarks: Vec<Remark>,
    /// One for each line and quotation that was read.
    pub chosen_parses: Vec<Tree<'a>>,
    pub declarations: Vec<Item<'a>>,
    pub clauses: Vec<Item<'a>>,
    pub properties: Map<(&'a str, Span), Properties>,
    pub dependencies: Dependencies<'a>,
}

/// A clause, or a rule that is on its way to being one.
#[derive(Clone)]
struct Clause<'a> {
    head: Value<'a>,
    /// That of a function.
    result: Option<Value<'a>>,
    body: Vec<Value<'a>>,
    span: Span,
}

impl<'a, 't> Translator<'a, 't> {
    /// Declares the types, the constructors and the judgements.
    pub fn new(
        (semantics, parser): (&'t Semantics<'a>, &'t Parser<'a>),
        names: Names<'a>,
        is_literal: bool,
        diagnostics: &'t mut Diagnostics,
    ) -> Self {
        let mut translator = Self {
            arena: semantics.arena,
            semantics,
            parser,
            diagnostics,
            names,
            is_literal,
            symbols: Map::default(),
            pending: Vec::new(),
            row_predicates: 0,
            signatures: Map::default(),
            remarks: Vec::new(),
            chosen_parses: Vec::new(),
            declarations: Vec::new(),
            clauses: Vec::new(),
            properties: Map::default(),
            dependencies: Dependencies::default(),
        };
        translator.declare_grammar();
        translator
    }

    /// A mention of each judgement and function that has rules so far.
    pub fn symbols_in_use(&mut self) -> Vec<Expr<'a>> {
        let grammar = &self.semantics.grammar;
        let forms = grammar.rules.iter().map(|(id, _)| *id).chain(grammar.equations.iter().map(|(id, _)| *id));
        forms.map(|id| ExprKind::Ident(self.symbol(Head::Form(id))).at(grammar[id].span)).collect()
    }

    /// Writes the clauses of each helper that has been used, which may use more.
    pub fn define_helpers(&mut self) {
        while let Some(helper) = self.pending.pop() {
            let clauses = match helper {
                Helper::Belongs(_) | Helper::AllBelong(_) | Helper::Substitute(..) | Helper::FreeNames(..) => {
                    self.traversal(helper)
                }
                Helper::Plug(context) => {
                    self.define_plugging(context);
                    continue;
                }
                _ => self.on_collection(helper),
            };
            for clause in clauses {
                self.add_in_order(clause);
            }
        }
    }
}
