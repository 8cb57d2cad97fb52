//! Rewrites ambivalent items as typed ones. It follows Kalsbeek and Jiang, "A Vademecum of Ambivalent Logic".
//!
//! In ambivalent logic any expression can stand as a term, a predicate or a formula, and nothing is declared. Here
//! every expression becomes a term of one type, with a constructor for each constant, connective and number of
//! arguments that the program uses. An atom becomes a call of the one predicate for its number of arguments, whose
//! first argument is what is applied. The paper's unification is then the usual one. So
//!
//! ```text
//! likes(ann, likes(bob)).
//! twice(P, X) :- P(X), X.
//! ```
//!
//! becomes this, in which `constant0` is `likes`, and `holds` calls a term as a goal:
//!
//! ```text
//! atom2 constant0 constant1 (apply1 constant0 constant2).
//! atom2 constant3 P X :- atom1 P X, holds X.
//! ```
//!
//! | module | job |
//! |---|---|
//! | [`clause`], [`goal`], [`term`] | rewrite an expression that stands as one of these |
//! | [`library`] | writes the declarations and the clauses that the result needs, and gives its symbols their properties |

mod clause;
mod goal;
mod library;
mod term;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use bumpalo::Bump;
use gainsay_vm::support::Set;

use super::apl::{self, Regions};
use crate::ir::diagnostic::{Diagnostic, Diagnostics};
use crate::ir::notation::{Form, Notation};
use crate::ir::source::{Sources, Span};
use crate::ir::syntax::{CheckItem, Connective, Expr, ExprKind, Item, LoneQuery, Tree};

/// Holds all that is declared for such a program.
const NAMESPACE: &str = "Ambivalent";

/// Whether a compiled program prints its terms in the ambivalent syntax.
pub(super) fn is_notation_of(notation: &Notation) -> bool {
    notation.forms.contains(&Form::Call)
}

/// What a quantifier makes of the identifier that it binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    /// A logic variable.
    Variable,
    /// A variable of type `int`, since it has a range.
    Integer,
    /// A *mark*, because the quantifier is inside a term. That is a constant which stands for the variable.
    Marked,
}

/// A predicate by its constant, if it is one, and its number of arguments.
type PredicateKey<'a> = (Option<&'a str>, usize);

/// What the program needs declared.
#[derive(Default)]
struct Vocabulary<'a> {
    /// Each with its number, in order of appearance.
    constants: BTreeMap<&'a str, usize>,
    /// The same for the variables of the quantifiers inside terms.
    marks: BTreeMap<&'a str, usize>,
    /// The numbers of arguments of terms, and of atoms.
    term_arities: BTreeSet<usize>,
    atom_arities: BTreeSet<usize>,
    /// The other constructors and the helpers, by name.
    parts: BTreeSet<&'static str>,
}

struct Lowering<'a, 'l> {
    arena: &'a Bump,
    diagnostics: &'l mut Diagnostics,
    vocabulary: Vocabulary<'a>,
    /// Innermost last.
    scope: Vec<(&'a str, Bound)>,
    /// The goal at hand is a classical formula, in which `=>` is implication and arithmetic is carried out.
    in_formula: bool,
    /// The predicates that have clauses, and those of them that have a cut.
    defined: Set<PredicateKey<'a>>,
    has_cut: Set<PredicateKey<'a>>,
    /// The predicates with a cut for which `reflect` has written its one fact.
    reflected_whole: Set<PredicateKey<'a>>,
    /// Some clause has a variable for its whole head, and so is a clause for each number of arguments.
    defines_anything: bool,
    /// The numbers of arguments that such a clause is copied for.
    known_arities: BTreeSet<usize>,
    called: Vec<(PredicateKey<'a>, Span)>,
    variables_made: usize,
}

/// Rewrites the ambivalent items, and adds what they need to the prelude.
pub(super) fn lower<'a>(
    arena: &'a Bump,
    mut tree: Tree<'a>,
    regions: &Regions,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Tree<'a> {
    if regions.is_empty() {
        return tree;
    }
    let mut ignored = Diagnostics::default();
    let mut lowering = Lowering {
        arena,
        diagnostics: &mut ignored,
        vocabulary: Vocabulary::default(),
        scope: Vec::new(),
        in_formula: false,
        defined: Set::default(),
        has_cut: Set::default(),
        reflected_whole: Set::default(),
        defines_anything: false,
        known_arities: BTreeSet::new(),
        called: Vec::new(),
        variables_made: 0,
    };
    // What one item becomes depends on the whole program, so three rehearsals come first. The first finds the
    // predicates that are defined, which hide the built-in ones. The second finds whether `clause` is called, and the
    // third which terms its facts need.
    lowering.program(&tree, regions);
    lowering.vocabulary = Vocabulary::default();
    lowering.program(&tree, regions);
    lowering.program(&tree, regions);
    lowering.diagnostics = diagnostics;
    (tree.items, tree.goals) = lowering.program(&tree, regions);
    lowering.warn_of_undefined();
    let (text, forms) =
        library::write(&lowering.vocabulary, &tree.fixities, lowering.defines_anything, &lowering.defined);
    let first_added = tree.prelude.len();
    let mut tree = apl::extend_prelude(arena, tree, ("ambivalent.apl", &text), sources, diagnostics);
    for item in &tree.prelude[first_added..] {
        if let Item::Declare(name, _) | Item::Define(name, _) = item {
            tree.properties.insert((name.text, name.span), library::properties(name.text, &forms));
        }
    }
    tree
}

impl<'a> Lowering<'a, '_> {
    fn program(&mut self, tree: &Tree<'a>, regions: &Regions) -> (Vec<Item<'a>>, Vec<LoneQuery<'a>>) {
        self.called.clear();
        self.reflected_whole.clear();
        self.known_arities =
            self.vocabulary.atom_arities.union(&self.vocabulary.term_arities).copied().chain([0]).collect();
        let mut items = Vec::new();
        for &item in &tree.items {
            match place(item) {
                Some(span) if regions.contains(span) => self.item(item, span, &mut items),
                _ => items.push(item),
            }
        }
        let mut goals = tree.goals.clone();
        for query in goals.iter_mut().filter(|query| regions.contains(query.goal.span)) {
            query.goal = self.directive(query.goal, query.is_formula);
        }
        (items, goals)
    }

    fn item(&mut self, item: Item<'a>, span: Span, items: &mut Vec<Item<'a>>) {
        match item {
            Item::Clause(clause) => {
                items.push(Item::Clause(self.clause(clause)));
                if self.vocabulary.parts.contains("clause") {
                    items.push(Item::Clause(self.reflection(clause)));
                }
            }
            Item::Query(start, goal) => items.push(Item::Query(start, self.directive(goal, false))),
            Item::Eval(start, formula) => items.push(Item::Eval(start, self.directive(formula, true))),
            Item::Check(check) => {
                items.push(Item::Check(CheckItem { formula: self.statement(check.formula), ..check }))
            }
            Item::Declare(..) | Item::Define(..) | Item::Abbreviate { .. } => {
                self.diagnostics.warn(Diagnostic::warning(span, "a declaration has no effect after `#ambivalent`"));
            }
            _ => items.push(item),
        }
    }

    fn directive(&mut self, goal: Expr<'a>, is_formula: bool) -> Expr<'a> {
        self.in_formula = is_formula;
        let lowered = self.goal(goal);
        self.in_formula = false;
        lowered
    }

    /// With no declarations, a misspelt predicate would otherwise just fail.
    fn warn_of_undefined(&mut self) {
        if self.defines_anything {
            return;
        }
        for &((constant, arity), span) in &self.called {
            let is_defined = self.defined.contains(&(constant, arity)) || self.defined.contains(&(None, arity));
            if let Some(name) = constant
                && !is_defined
            {
                let warning =
                    Diagnostic::warning(span, format!("no clause is for `{name}` with this number of arguments"));
                self.diagnostics.warn(warning.help("this goal always fails"));
            }
        }
    }

    /// Reports `expr`, and returns a term to go on with.
    fn refuse(&mut self, expr: Expr<'a>) -> Expr<'a> {
        let error = Diagnostic::error(expr.span, "this has no meaning in an ambivalent file");
        self.diagnostics.report(error.help("names, λ-terms, functions and grammar rules need declarations"));
        Expr { kind: ExprKind::Ident("_"), ..expr }
    }

    /// A symbol of the namespace, with curried arguments.
    fn apply(&self, name: &str, arguments: &[Expr<'a>], span: Span) -> Expr<'a> {
        let head = Expr { kind: ExprKind::Ident(self.arena.alloc_str(&format!("{NAMESPACE}.{name}"))), span };
        match arguments {
            [] => head,
            _ => Expr { kind: ExprKind::Apply(self.arena.alloc(head), self.arena.alloc_slice_copy(arguments)), span },
        }
    }

    /// Like `apply`, for a constructor or a helper that the library declares only if it is used.
    fn part(&mut self, name: &'static str, arguments: &[Expr<'a>], span: Span) -> Expr<'a> {
        self.vocabulary.parts.insert(name);
        self.apply(name, arguments, span)
    }

    fn join(&self, connective: Connective, left: Expr<'a>, right: Expr<'a>, span: Span) -> Expr<'a> {
        Expr { kind: ExprKind::Binary(connective, self.arena.alloc([left, right])), span }
    }

    /// A variable whose spelling no program can have.
    fn new_variable(&mut self, span: Span) -> Expr<'a> {
        self.variables_made += 1;
        Expr { kind: ExprKind::Ident(self.arena.alloc_str(&format!("_#{}", self.variables_made))), span }
    }
}

/// Where an item is, if `#ambivalent` can change it.
fn place(item: Item<'_>) -> Option<Span> {
    match item {
        Item::Declare(name, _) | Item::Define(name, _) | Item::Abbreviate { name, .. } => Some(name.span),
        Item::Clause(expr) | Item::Query(_, expr) | Item::Eval(_, expr) => Some(expr.span),
        Item::Check(check) => Some(check.span),
        _ => None,
    }
}
