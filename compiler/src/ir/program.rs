//! What the compiler hands to the runtime.

use gainsay_vm::{ConstructorId, Literals, PlaceId, PredicateId, TypeId, Verified};
use serde::{Deserialize, Serialize};

use crate::ir::annotations::Annotations;
use crate::ir::import::Basis;
use crate::ir::notation::{Form, Notation};
use crate::ir::obstacle::Obstacle;
use crate::ir::source::{Sources, Span};

#[derive(Serialize, Deserialize)]
pub struct Program {
    pub code: Verified,
    pub checks: Vec<Check>,
    pub queries: Vec<Query>,
    /// Empty unless the program is traced.
    #[serde(skip)]
    pub annotations: Annotations,
    pub(crate) notation: Notation,
    /// By `PlaceId`: where an instruction that can raise an error was written.
    pub(crate) places: Vec<Span>,
}

impl Program {
    /// The declared symbols, with their namespaces.
    pub fn symbols(&self) -> &[String] {
        &self.notation.paths
    }

    /// As it is written in the source.
    pub fn constant_name(&self, constant: ConstructorId) -> Option<&str> {
        self.notation.forms.get(constant.index()).map(Form::name)
    }

    /// Lets `sources`, which must be its own, tell the names of its rules.
    pub fn name_rules_in(&self, sources: &mut Sources) {
        sources.rule_names.clone_from(&self.notation.naming.rules);
    }

    pub fn has_ott_rules(&self) -> bool {
        self.notation.naming.has_ott_rules
    }

    pub fn place(&self, place: PlaceId) -> Span {
        self.places[place.index()]
    }
}

/// The name, in the bytecode, of a predicate whose first argument is one of the user's predicates. It shows the shape
/// of the user's call, as `_(_,_)` does.
pub(crate) fn predicate_first_name(arity: usize) -> String {
    if arity == 1 { "_".to_owned() } else { format!("_({})", vec!["_"; arity - 1].join(",")) }
}

/// Whether the predicate that has this name in the bytecode holds the clauses of many of the user's predicates, with
/// its first argument to say which.
pub fn takes_predicate_first(name: &str) -> bool {
    name == "_" || name.starts_with("_(")
}

/// Which directive stated a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Expectation {
    Check,
    Validate,
    Invalidate,
    Lemma,
}

/// The two halves of a check.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CheckPredicates {
    /// Takes nothing, runs the hypotheses, and yields the parameters.
    pub search: PredicateId,
    /// Takes the parameters.
    pub conclusion: PredicateId,
}

/// Whether a depth-first search for a conclusion or a query can be relied on to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Termination {
    /// Each recursion that it reaches shrinks an argument that should be ground.
    Expected,
    /// Some recursion may not end. The predicate does the same with tables, if those can help.
    Doubtful(Option<PredicateId>),
    /// It reaches a rule such as transitivity. The predicate does the same with tables, and in a check it has taken the
    /// conclusion's place.
    Circular(PredicateId),
}

/// A check, as predicates over one list of parameters.
#[derive(Serialize, Deserialize)]
pub struct Check {
    pub name: String,
    pub expectation: Expectation,
    pub bound: Option<u32>,
    pub span: Span,
    pub formula: Span,
    /// The file and the variable of a `#save_to_file`.
    pub saves: Option<(String, String)>,
    /// As the user stated it.
    pub written: CheckPredicates,
    /// Without the cuts and conditionals that change nothing, or the derivations that a shorter one repeats.
    pub simplified: CheckPredicates,
    /// That of the conclusion.
    pub termination: Termination,
    /// A version of `simplified.search` that finds the same cases faster.
    pub plan: Option<Plan>,
    /// Runs the hypotheses on given parameters, for replay.
    pub confirm: PredicateId,
    /// The same as a goal with tables and no budgets, if they can reach a circular rule.
    pub confirm_fairly: Option<PredicateId>,
    /// The complement of the conclusion, unless the program was compiled without.
    pub negation: Option<Result<Negation, Obstacle>>,
    /// It calls a `not_p` that may hold where `p` does.
    pub calls_approximation: bool,
    pub parameters: Vec<Parameter>,
    /// The conclusion is `false`: the claim is that there are no cases.
    pub denies_cases: bool,
    /// The integers and characters to try for an open variable.
    pub literals: Literals,
    /// If the conclusion calls functions, a claim about them under the same hypotheses. For a `#check` it is that each
    /// has a result, and for a `#lemma` that none has two.
    pub result_claim: Option<Box<Check>>,
    pub basis: Basis,
}

/// Visits each check, and after each its claim about results.
pub(crate) fn each_check(checks: &mut [Check], mut visit: impl FnMut(&mut Check)) {
    for check in checks {
        visit(check);
        if let Some(claim) = &mut check.result_claim {
            visit(claim);
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Negation {
    /// Takes the check's parameters.
    pub goal: PredicateId,
    /// It never holds where the conclusion does.
    pub is_exact: bool,
}

/// The hypotheses of a check, pruned by the least length of a derivation and in an order that the runtime chooses.
#[derive(Serialize, Deserialize)]
pub struct Plan {
    /// Like the check's own `search`, but it takes one argument for each of `runs`: the order to run it in.
    pub search: PredicateId,
    pub runs: Vec<HypothesisRun>,
}

/// Pure hypotheses with nothing impure between them, which may go in any order.
#[derive(Serialize, Deserialize)]
pub struct HypothesisRun {
    /// An order is a term of these. The first is a constant that ends it. Number `n` runs the `n`th hypothesis, and has
    /// the rest of the order as its field.
    pub constructors: Vec<ConstructorId>,
    /// The numbers, from 1, of the hypotheses whose only argument is a variable. That with the most clauses is first.
    pub filters: Vec<usize>,
}

/// A variable or a name of a check, or the result of a function call in its conclusion.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    /// What to show it as. Names and the results of functions are not shown.
    pub name: Option<String>,
    /// As it is written in the check. A result has none.
    pub spelling: String,
    pub ty: TypeId,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// A variable written in the conclusion: the depth bounds its size.
    Bounded,
    /// What a function call in the conclusion returned.
    Result,
    /// A variable that only the hypotheses mention.
    Unbounded,
    /// A name written in the check, perhaps under `new`.
    Name,
}

#[derive(Serialize, Deserialize)]
pub struct Query {
    pub span: Span,
    /// How many checks come before it.
    pub checks_before: usize,
    pub goal: Span,
    /// Takes nothing, and yields the variables and then the written names.
    pub entry: PredicateId,
    pub termination: Termination,
    pub variables: Vec<String>,
    /// It is an `#eval`. It has one answer, whose first variable is the formula's truth value.
    pub is_formula: bool,
    pub literals: Literals,
    pub basis: Basis,
}
