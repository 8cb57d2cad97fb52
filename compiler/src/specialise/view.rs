//! Which directives share code.
//!
//! A directive sees only the items before it, so a later clause for `p` must not change an earlier check of `p`. A
//! *view* is the program as some directives see it, with its own copies of the types and predicates that they need.
//! Directives share a view until something is added that one of them could see. They must also agree on the `Reading`,
//! since a few goals are compiled in one way for a query and in another for a check or a lemma.

use std::collections::VecDeque;

use gainsay_vm::support::{Map, Set};
use gainsay_vm::{Functor, PredicateId, TypeId};

use super::assume::Assumed;
use super::bound_variables::BoundVariables;
use super::closure::Closures;
use super::empty_types;
use super::instance::Instance;
use crate::ir::program::Expectation;
use crate::ir::typed::{DirectiveKind, ItemNumber, SymbolId, Ty, TypeName, Typed};

/// The program as some directives see it, and what has been made for them.
#[derive(Default)]
pub(super) struct View {
    /// The number of its last directive. Later items are invisible.
    pub last_item: ItemNumber,
    pub reading: Reading,
    pub bound_variables: BoundVariables,
    /// Some λ-term is applied, so equations may wait.
    pub has_equations: bool,
    pub types: Map<(TypeName, Vec<TypeId>), TypeId>,
    pub constructors: Map<(TypeId, SymbolId), Functor>,
    /// Closures and unevaluated operations, by symbol, types and number of arguments.
    pub suspended: Map<(SymbolId, Vec<TypeId>, usize), Functor>,
    pub instances: Map<(SymbolId, Vec<TypeId>), PredicateId>,
    pub pending: VecDeque<Instance>,
    /// By instance.
    pub assumed: Map<PredicateId, Assumed>,
    /// The constructors of the list of assumed clauses: the empty one, and a link.
    pub assumption_list: Option<[Functor; 2]>,
    pub closures: Closures,
    /// The predicate `clause`, and how many of the closures it has clauses for.
    pub reflector: Option<(PredicateId, usize)>,
}

/// How a directive reads the rules. A flag is set only if it would change something in this program, so that directives
/// share as much as they can.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Reading {
    /// A type with no finite term stands for one whose terms are not all given, as it does in a query.
    pub has_abstract_types: bool,
    /// A `not` splits the open variables that it reaches through assumed clauses, as it does in a check.
    pub splits_assumptions: bool,
    /// Every `forall` may be proved by cases, as in a lemma.
    pub is_extensional: bool,
}

impl Reading {
    /// The flags that would change something in this program.
    pub fn that_matter(typed: &Typed<'_>) -> Self {
        Self {
            has_abstract_types: empty_types::is_any_declared(typed),
            splits_assumptions: typed.assumptions_since.is_some(),
            is_extensional: typed.generic_types.len() > typed.constant_types.len(),
        }
    }

    /// Those of the flags of `self` that a directive wants. `None` is the end of the program, which is read as by a
    /// query.
    pub fn of(self, directive: Option<&DirectiveKind<'_>>) -> Self {
        match directive {
            None | Some(DirectiveKind::Query(..)) => {
                Self { has_abstract_types: self.has_abstract_types, ..Self::default() }
            }
            Some(DirectiveKind::Eval(..)) => Self::default(),
            Some(DirectiveKind::Check(check)) => Self {
                has_abstract_types: false,
                splits_assumptions: self.splits_assumptions,
                is_extensional: self.is_extensional && check.expectation == Expectation::Lemma,
            },
        }
    }
}

impl View {
    pub fn new(typed: &Typed<'_>, last_item: ItemNumber, reading: Reading) -> Self {
        let mut applied = typed.applied_arrows.iter().take_while(|&&(item_number, _)| item_number <= last_item);
        let has_equations = applied.any(|&(_, ty)| !typed.ends_in_prop(ty));
        Self {
            last_item,
            reading,
            bound_variables: BoundVariables::of(typed, last_item),
            has_equations,
            ..Self::default()
        }
    }

    /// Whether something that holds from the item `since` on, if ever, holds in this view.
    pub fn sees(&self, since: Option<ItemNumber>) -> bool {
        since.is_some_and(|item_number| item_number <= self.last_item)
    }
}

/// The number of the first directive of each run that sees the same program. The end of the program counts as one
/// more directive.
pub(super) fn starts(typed: &Typed<'_>) -> Vec<usize> {
    // Each addition is a pair of item numbers: that of the declaration that it adds to, and its own.
    let clauses = typed.symbols.iter().flat_map(|symbol| {
        let written = symbol.clauses.iter().map(|clause| clause.item_number);
        written.chain(symbol.assumed_since).map(|added| (symbol.item_number, added))
    });
    let constructors = typed
        .types
        .iter()
        .flat_map(|ty| ty.constructors.iter().map(|&id| (ty.item_number, typed.symbol(id).item_number)));
    let features = first_functions(typed).into_iter().chain(typed.assumptions_since).map(|added| (0, added));
    let mut starts = vec![0];
    for (declared, added) in clauses.chain(constructors).chain(features) {
        let next = typed.directives.partition_point(|directive| directive.item_number < added);
        // The directive before could not use what was declared after it, unless `clause` lets it see every predicate.
        if next > 0 && (typed.reflects || declared < typed.directives[next - 1].item_number) {
            starts.push(next);
        }
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// The items that first make a function from each type, and those that first apply one.
fn first_functions(typed: &Typed<'_>) -> Vec<ItemNumber> {
    let mut item_numbers = Vec::new();
    for arrows in [&typed.arrows, &typed.applied_arrows] {
        let mut domains: Set<Option<TypeName>> = Set::default();
        for &(item_number, arrow) in arrows.iter().filter(|&&(_, arrow)| !typed.ends_in_prop(arrow)) {
            let Ty::Apply(_, &[domain, _]) = typed.resolve(arrow) else { continue };
            let name = if let Ty::Apply(name, _) = typed.resolve(domain) { Some(name) } else { None };
            if domains.insert(name) {
                item_numbers.push(item_number);
            }
        }
    }
    item_numbers
}
