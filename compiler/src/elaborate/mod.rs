//! From the syntax tree to the [typed tree](crate::ir::typed): resolves identifiers and infers types. The two go
//! together, item by item, because what an identifier is (a symbol, a variable or a name) depends on the declarations
//! so far.
//!
//! It goes on after an error, with a stand-in for the faulty part, so the tree means nothing once one has been
//! reported. It never knows which front end wrote an item, nor how a goal will be run.
//!
//! | module | job |
//! |---|---|
//! | [`declare`], [`built_in`], [`namespace`] | declarations, and what each identifier refers to |
//! | [`infer`], [`type_size`], [`finite_types`] | unifies types; limits their size; tells which are finite |
//! | [`clause`], [`grammar`], [`locals`] | clauses; grammar rules; the variables and names of one item |
//! | [`goal`], [`term`], [`application`], [`lambda`] | goals and terms; an identifier with its arguments; λ-terms |
//! | [`negation`] | calls of `not_p`, and what keeps a predicate from being negated |
//! | [`directive`], [`check`], [`lemma`], [`shape`] | queries; takes a `#check` or a `#lemma` apart into hypotheses and a conclusion |
//! | [`formula`], [`formula_goal`] | classical formulas, and the goals that decide them |
//! | [`mentions`] | what each identifier was resolved to, for an editor |
//! | [`derive`](mod@derive) | the clauses of a function that `#derive` declares |
//! | [`lints`] | warnings |

mod application;
mod built_in;
mod check;
mod clause;
mod declare;
mod derive;
mod directive;
mod finite_types;
mod formula;
mod formula_goal;
mod goal;
mod grammar;
mod infer;
mod lambda;
mod lemma;
mod lints;
mod locals;
mod mentions;
mod namespace;
mod negation;
mod shape;
mod term;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod type_size;

use std::cell::OnceCell;

use bumpalo::Bump;
use gainsay_vm::support::Map;

pub(crate) use self::lints::lint;
use self::locals::Locals;
use self::mentions::{Mention, TypeNaming};
use self::namespace::Namespaces;
use crate::ir::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::ir::index::Index;
use crate::ir::properties::Provenance;
use crate::ir::source::{Sources, Span};
use crate::ir::syntax::{Item, LoneQuery, Tree};
use crate::ir::typed::{ItemNumber, SymbolId, Typed};

struct Elaborator<'a, 'e> {
    arena: &'a Bump,
    sources: &'e Sources,
    diagnostics: &'e mut Diagnostics,
    typed: Typed<'a>,
    namespaces: Namespaces<'a>,
    /// The names whose declaration had an error. A use of one gets no error of its own.
    broken: Map<&'a str, Reported>,
    /// Where the last check of each name is.
    check_names: Map<&'a str, Span>,
    tree: &'e Tree<'a>,
    /// The last declaration of each name in the whole program. Only error messages need it, so it is made on demand.
    last_declarations: OnceCell<Map<&'a str, (Span, ItemNumber)>>,
    in_prelude: bool,
    /// That of the item at hand.
    item_number: ItemNumber,
    locals: Locals<'a>,
    sizes: type_size::TypeSizes,
    type_namings: Vec<TypeNaming<'a>>,
    /// `None` unless an index is wanted.
    mentions: Option<Vec<Mention<'a>>>,
}

pub(crate) fn elaborate<'a>(
    arena: &'a Bump,
    tree: &Tree<'a>,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Typed<'a> {
    elaborate_and_index(arena, tree, None, sources, diagnostics)
}

/// If there is an `index`, each identifier is added to it with its meaning.
pub(crate) fn elaborate_and_index<'a>(
    arena: &'a Bump,
    tree: &Tree<'a>,
    index: Option<&mut Index>,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Typed<'a> {
    let mut elaborator = Elaborator {
        arena,
        sources,
        diagnostics,
        typed: Typed::default(),
        namespaces: Namespaces::default(),
        broken: Map::default(),
        check_names: Map::default(),
        tree,
        last_declarations: OnceCell::new(),
        in_prelude: true,
        item_number: 0,
        locals: Locals::default(),
        sizes: Default::default(),
        type_namings: Vec::new(),
        mentions: index.is_some().then(Vec::new),
    };
    elaborator.declare_built_ins();
    for &item in &tree.prelude {
        elaborator.item(item);
    }
    elaborator.in_prelude = false;
    for &item in &tree.items {
        elaborator.item(item);
    }
    if !tree.goals.is_empty() {
        elaborator.typed.directives.clear();
    }
    for &LoneQuery { goal, is_formula } in &tree.goals {
        elaborator.item(if is_formula { Item::Eval(goal.span, goal) } else { Item::Query(goal.span, goal) });
    }
    elaborator.typed.asked_type = tree.term.map(|term| elaborator.type_of(term));
    elaborator.finish_measuring();
    elaborator.default_function_results();
    if let Some(index) = index {
        elaborator.add_to_index(index);
    }
    elaborator.derive_functions();
    let mut typed = elaborator.typed;
    for symbol in &mut typed.symbols {
        symbol.infix_level = tree.fixities.get(symbol.base_name()).map(|fixity| fixity.level);
    }
    typed
}

impl<'a> Elaborator<'a, '_> {
    fn item(&mut self, item: Item<'a>) {
        self.item_number += 1;
        self.begin_measuring(item);
        self.locals = Locals::default();
        match item {
            Item::Declare(name, ty) => self.declaration(name, |this| this.declare(name, ty)),
            Item::Define(name, ty) => self.declaration(name, |this| this.define(name, ty)),
            Item::Abbreviate { name, parameters, body } => {
                self.declaration(name, |this| this.abbreviate(name, parameters, body))
            }
            Item::Broken(name, reported) => {
                self.broken.insert(name.text, reported);
            }
            Item::BeginNamespace(name) => self.namespaces.enter(name.text),
            Item::EndNamespace => self.namespaces.leave(),
            Item::Open(name) => {
                if !self.namespaces.open(name.text) {
                    self.error(Diagnostic::error(name.span, format!("unknown namespace `{}`", name.text)));
                }
            }
            Item::Clause(clause) => self.clause(clause),
            Item::Query(start, goal) => self.query(start, goal),
            Item::Eval(start, formula) => self.eval(start, formula),
            Item::Check(check) => self.check(check),
        }
    }

    /// Marks `symbol` as impure from this item on, and with it all that calls it.
    fn make_impure(&mut self, symbol: SymbolId) {
        let mut pending = vec![symbol];
        while let Some(id) = pending.pop() {
            let symbol = &mut self.typed.symbols[id.0];
            symbol.impure_since.get_or_insert(self.item_number);
            pending.append(&mut symbol.callers);
        }
    }

    fn error(&mut self, error: Diagnostic) -> Reported {
        self.diagnostics.report(error)
    }

    /// The advice for a name that is not declared yet, if it is further down.
    fn declared_later(&self, name: &str) -> Option<String> {
        let declarations = self.last_declarations.get_or_init(|| {
            let items = (1..).zip(self.tree.prelude.iter().chain(&self.tree.items));
            let declared = items.filter_map(|(item_number, item)| match *item {
                Item::Declare(name, _) | Item::Define(name, _) | Item::Abbreviate { name, .. } => {
                    Some((name.text, (name.span, item_number)))
                }
                _ => None,
            });
            declared.collect()
        });
        let &(span, item_number) = declarations.get(name)?;
        if item_number <= self.item_number {
            return None;
        }
        Some(format!(
            "it is declared further down, at {}; move that declaration above this",
            self.sources.position(span)
        ))
    }

    fn provenance(&self, span: Span) -> Provenance {
        if self.in_prelude {
            Provenance::Prelude
        } else if self.tree.library_files.contains(&span.file) {
            Provenance::Library
        } else {
            Provenance::User
        }
    }
}
