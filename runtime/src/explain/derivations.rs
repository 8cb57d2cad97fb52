//! Derivations of goals that hold, and the trees of those that fail, as data. The field names are those of the JSON.

use gainsay_compiler::{RuleInfo, Sources, Span};
use serde::Serialize;

use super::place::Place;
use super::reductions::Reduction;

/// How much of a tree is shown.
pub(super) const MAX_LEVELS: usize = 60;
pub(super) const MAX_FAILURES: usize = 300;

#[derive(Serialize)]
pub(crate) struct Reasons {
    pub hypotheses: Vec<Derivation>,
    /// More than one only if the conclusion is a disjunction.
    pub conclusion: Vec<Failure>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub reductions: Vec<Reduction>,
    #[serde(skip)]
    pub coincidences: Vec<Coincidence>,
}

#[derive(Serialize)]
pub(crate) struct Derivation {
    pub goal: String,
    /// The goal as mathematics, if it is in the user's own notation.
    #[serde(skip)]
    pub tex: Option<String>,
    /// Where the goal is written.
    #[serde(skip)]
    pub(super) span: Span,
    /// An equation, a freshness test and a built-in have none.
    pub rule: Option<Place>,
    pub premises: Vec<Derivation>,
}

#[derive(Serialize)]
pub(crate) struct Failure {
    pub goal: String,
    /// As in a derivation.
    #[serde(skip)]
    pub tex: Option<String>,
    pub cause: FailureCause,
    pub rules: Vec<Attempt>,
    /// For `HoldsOnly`: every true instance of the goal is an instance of one of these, or of so many more.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub instances: Vec<String>,
    #[serde(skip_serializing_if = "is_zero")]
    pub more_instances: usize,
    /// The rules whose heads do not match, each with how nearly it does, from 0 to 1.
    #[serde(skip)]
    pub mismatches: Vec<(Span, f64)>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Failure {
    pub(super) fn bare(goal: String, cause: FailureCause) -> Self {
        let (rules, instances, mismatches) = Default::default();
        Self { goal, tex: None, cause, rules, instances, more_instances: 0, mismatches }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FailureCause {
    /// Each of its `rules` stops, or it is a test that fails.
    Fails,
    NoRuleMatches,
    /// It is a `not`, and what it denies holds by its `rules`.
    Holds,
    /// It is needed for its own proof.
    Loops,
    OutOfBudget,
    /// The rest is left out.
    TooLarge,
    /// Tables have shown that, though the search for a derivation has no end.
    NoDerivation,
    /// It holds, but only for `instances` that are of no use to its rule.
    HoldsOnly,
}

/// A rule that might have proved a goal.
#[derive(Serialize)]
pub(crate) struct Attempt {
    #[serde(flatten)]
    pub rule: Place,
    pub head_matches: bool,
    /// The premises where it stops: one for each branch of its body.
    pub stops_at: Vec<Failure>,
    #[serde(skip)]
    pub follows_cut: bool,
}

impl Attempt {
    pub(super) fn of(rule: &RuleInfo, sources: &Sources, head_matches: bool, stops_at: Vec<Failure>) -> Self {
        Self { rule: Place::of(rule.span, sources), head_matches, stops_at, follows_cut: rule.follows_cut }
    }
}

/// A loose name that a derivation took to be an existing one.
#[derive(Serialize)]
pub(crate) struct Coincidence {
    #[serde(flatten)]
    pub rule: Place,
    /// As the rule spells it, and as the counterexample does.
    pub name: String,
    pub coincides_with: String,
    /// The freshness premises that would rule it out.
    pub missing: Vec<String>,
}
