//! The derivation of each hypothesis of a counterexample, and the failure of its conclusion.

use gainsay_compiler::{PremiseKind, Program, RuleInfo, Sources, Span, Spellings, Termination};
use gainsay_vm::support::deep;
use gainsay_vm::{Node, NodeId, Outcome, Recording, Refutation, Solver, Terms};
use serde::Serialize;

use super::events::EventTree;
use super::explainer::Explainer;
use super::near_misses::near_misses;
use super::place::{Place, with_single_spaces};
use super::refutation;
use crate::engine::bounds_of_depth;
use crate::engine::{ConclusionCall, keep_spellings};

/// For a conclusion, which may loop.
pub(super) const CONCLUSION_STEPS: u64 = 20_000;
/// The hypotheses have replayed, so they are known to end.
const HYPOTHESIS_STEPS: u64 = 50_000_000;
/// Tables take this many times the steps of a depth-first search, and say nothing unless they are finished.
const TABLE_STEPS_FACTOR: u64 = 500;
/// How much of a tree is shown.
const MAX_REFUTATIONS: usize = 4;
pub(super) const MAX_LEVELS: usize = 60;
pub(super) const MAX_FAILURES: usize = 300;

#[derive(Serialize)]
pub(crate) struct Reasons {
    pub hypotheses: Vec<Derivation>,
    /// More than one only if the conclusion is a disjunction.
    pub conclusion: Vec<Failure>,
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
    span: Span,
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
    /// The rules that proved the premises before it.
    #[serde(skip)]
    pub supports: Vec<Span>,
    /// The rules whose heads do not match, each with how nearly it does, from 0 to 1.
    #[serde(skip)]
    pub mismatches: Vec<(Span, f64)>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Failure {
    pub(super) fn bare(goal: String, cause: FailureCause) -> Self {
        let (rules, instances, supports, mismatches) = Default::default();
        Self { goal, tex: None, cause, rules, instances, more_instances: 0, supports, mismatches }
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

/// Reads derivations and failures off trees of events.
struct TreeReader<'r> {
    program: &'r Program,
    sources: &'r Sources,
    spellings: Spellings,
    coincidences: Vec<Coincidence>,
    /// The goals around the one at hand.
    callers: Vec<String>,
    failures: usize,
}

impl Explainer<'_> {
    pub(super) fn reasons(&mut self, instance: &Terms, depth: u32, steps: u64) -> Option<Reasons> {
        let Self { program, sources, check, .. } = *self;
        let solver = self.solver(depth, HYPOTHESIS_STEPS)?;
        let arguments = solver.import(instance)?;
        let mut spelt = solver.export(&arguments)?;
        keep_spellings(check, &mut spelt);
        let spellings = Spellings::of(program, &spelt);
        let mut reader =
            TreeReader { program, sources, spellings, coincidences: Vec::new(), callers: Vec::new(), failures: 0 };

        let start = solver.checkpoint();
        solver.record(Recording::Branch);
        let is_derived = solver.solve(check.confirm, &arguments) == Ok(true);
        let mut events = solver.take_events();
        if !is_derived {
            // Replay has derived them with tables, which keep no derivation.
            check.confirm_fairly?;
            events.clear();
            solver.recover(start);
            solver.limit_steps(HYPOTHESIS_STEPS);
        }
        for event in &mut events {
            event.terms = solver.export(&event.words);
        }
        let hypotheses = reader.derivations(&EventTree::new(&program.annotations, events), EventTree::ROOT, 0);

        solver.rewind(start);
        let call = ConclusionCall::new(check, check.written.conclusion, &arguments);
        let (tabled, bounds) = match check.termination {
            Termination::Circular(tabled) => (Some(tabled), None),
            Termination::Doubtful(tabled) => (tabled, call.sufficient_bounds(solver, depth, steps).ok()?),
            Termination::Expected => (None, call.sufficient_bounds(solver, depth, steps).ok()?),
        };
        let mut refutations = Vec::new();
        if let (Some(goal), None) = (tabled, bounds) {
            refutations = record_refutation(ConclusionCall { goal, ..call }, solver, depth, steps * TABLE_STEPS_FACTOR);
        } else {
            solver.record(Recording::Tree);
            solver.limit_steps(steps);
            // If it is stopped, what it has tried so far still says something.
            _ = call.decide_under(bounds.unwrap_or(bounds_of_depth(depth)), solver);
        }
        let mut conclusion =
            reader.failures(&EventTree::new(&program.annotations, solver.take_events()), EventTree::ROOT);
        conclusion
            .extend(refutations.iter().take(MAX_REFUTATIONS).flat_map(|it| refutation::failures(program, sources, it)));
        Some(Reasons { hypotheses, conclusion, coincidences: reader.coincidences })
    }
}

/// Records a conclusion that has tables, with ever more effort until it is decided, and gives what those have refuted.
fn record_refutation(call: ConclusionCall<'_>, solver: &mut Solver<'_>, depth: u32, steps: u64) -> Vec<Refutation> {
    solver.limit_steps(steps);
    let mut bounds = bounds_of_depth(depth);
    loop {
        solver.record(Recording::Tree);
        let outcome = call.decide_under(bounds, solver);
        let refutations = solver.take_refutations();
        match bounds.budget.checked_mul(4) {
            Some(budget) if outcome == Ok(Outcome::Undecided) => bounds.budget = budget,
            _ => return refutations,
        }
    }
}

/// The goal of a premise's event, with its values if they can be written.
pub(super) fn goal_text(
    program: &Program,
    sources: &Sources,
    spellings: &mut Spellings,
    tree: &EventTree<'_>,
    number: usize,
) -> String {
    let Some(premise) = tree.premise(number) else { return String::new() };
    let terms = tree.event(number).terms.as_ref();
    let shown = terms.and_then(|terms| spellings.printer(program, terms).premise(program, premise.kind));
    shown.unwrap_or_else(|| with_single_spaces(sources.text(premise.span)))
}

impl<'r> TreeReader<'r> {
    fn rule(&self, tree: &EventTree<'_>, attempt: usize) -> Option<&'r RuleInfo> {
        Some(&self.program.annotations.rules[tree.rule(attempt)?])
    }

    fn derivations(&mut self, tree: &EventTree<'_>, attempt: usize, level: usize) -> Vec<Derivation> {
        let mut derivations = Vec::new();
        if level >= MAX_LEVELS {
            return derivations;
        }
        for &premise in tree.children(attempt) {
            let goal = goal_text(self.program, self.sources, &mut self.spellings, tree, premise);
            let span = tree.premise(premise).map(|it| it.span).unwrap_or_default();
            let mut derivation =
                Derivation { goal, tex: self.tex(tree, premise), span, rule: None, premises: Vec::new() };
            // A built-in predicate may call several of the user's.
            for &attempt in tree.children(premise) {
                derivation.rule = self.rule(tree, attempt).map(|rule| Place::of(rule.span, self.sources));
                self.note_coincidences(tree, attempt);
                derivation
                    .premises
                    .extend(deep(|| self.derivations(tree, attempt, level + usize::from(!span.is_empty()))));
            }
            // The user did not write an implicit goal, though they may have written its premises.
            if span.is_empty() { derivations.append(&mut derivation.premises) } else { derivations.push(derivation) }
        }
        // The premises of a rule that has a name need not run in the order in which they are written.
        if attempt != EventTree::ROOT
            && self.rule(tree, attempt).is_some_and(|rule| self.sources.rule_name(rule.span).is_some())
        {
            derivations.sort_by_key(|derivation| derivation.span);
        }
        derivations
    }

    fn tex(&mut self, tree: &EventTree<'_>, premise: usize) -> Option<String> {
        let terms = tree.event(premise).terms.as_ref()?;
        self.spellings.printer(self.program, terms).premise_as_tex(self.program, tree.premise(premise)?.kind)
    }

    fn note_coincidences(&mut self, tree: &EventTree<'_>, attempt: usize) {
        let event = tree.event(attempt);
        let (Some(rule), Some(terms)) = (self.rule(tree, attempt), &event.terms) else { return };
        let (names, variables) = terms.roots.split_at(rule.names.len());
        for (spelling, &root) in rule.names.iter().zip(names) {
            let Node::Name(name) = terms.nodes[root] else { continue };
            let is_known = |it: &Coincidence| it.rule.span == rule.span && it.name == *spelling;
            // A name that was made after the call is a new one.
            let is_new = terms.names[name].identity >= tree.event(event.previous).heap_top;
            if is_new || self.coincidences.iter().any(is_known) {
                continue;
            }
            let holders = rule.variables.iter().zip(variables).filter(|&(_, &root)| is_free_in(name, root, terms));
            self.coincidences.push(Coincidence {
                rule: Place::of(rule.span, self.sources),
                name: spelling.clone(),
                coincides_with: self.spellings.printer(self.program, terms).term(root),
                missing: holders.map(|(variable, _)| format!("{spelling} # {variable}")).collect(),
            });
        }
    }

    fn failures(&mut self, tree: &EventTree<'_>, attempt: usize) -> Vec<Failure> {
        let mut failures = Vec::new();
        for premise in tree.dead_ends(attempt) {
            let mut failure = deep(|| self.failure(tree, premise));
            // Where an implicit goal stops at a premise of its own, that says all.
            let is_implicit = tree.premise(premise).is_some_and(|it| it.span.is_empty());
            if is_implicit && failure.rules.iter().any(|rule| !rule.stops_at.is_empty()) {
                failures.extend(failure.rules.iter_mut().flat_map(|rule| rule.stops_at.drain(..)));
            } else {
                failures.push(failure);
            }
        }
        failures
    }

    fn failure(&mut self, tree: &EventTree<'_>, premise: usize) -> Failure {
        let goal = goal_text(self.program, self.sources, &mut self.spellings, tree, premise);
        let supports =
            tree.proved_before(premise).into_iter().map(|rule| self.program.annotations.rules[rule].span).collect();
        let kind = tree.premise(premise).map(|it| it.kind);
        let tried = tree.children(premise);
        self.failures += 1;
        let mut mismatches = Vec::new();
        let (cause, rules) = match kind {
            Some(PremiseKind::Not) => {
                let proofs = tried
                    .iter()
                    .filter(|&&attempt| tree.has_held(attempt))
                    .filter_map(|&attempt| self.rule(tree, attempt));
                (FailureCause::Holds, proofs.map(|rule| Attempt::of(rule, self.sources, true, Vec::new())).collect())
            }
            Some(PremiseKind::Call(_)) if self.callers.contains(&goal) => (FailureCause::Loops, Vec::new()),
            Some(PremiseKind::Call(_)) if !tree.event(premise).has_budget => (FailureCause::OutOfBudget, Vec::new()),
            Some(PremiseKind::Call(_)) if self.callers.len() >= MAX_LEVELS || self.failures > MAX_FAILURES => {
                (FailureCause::TooLarge, Vec::new())
            }
            Some(PremiseKind::Call(predicate)) => {
                self.callers.push(goal.clone());
                let own = self.program.annotations.rules_of.get(&predicate).map_or(&[][..], Vec::as_slice);
                let rules = self.attempts(tree, premise, own, &mut mismatches);
                self.callers.pop();
                let has_rules = self.program.annotations.rules_of.contains_key(&predicate);
                (if tried.is_empty() && has_rules { FailureCause::NoRuleMatches } else { FailureCause::Fails }, rules)
            }
            _ => (FailureCause::Fails, Vec::new()),
        };
        Failure { tex: self.tex(tree, premise), rules, supports, mismatches, ..Failure::bare(goal, cause) }
    }

    /// Each rule whose head matched, and those of `own` that came nearest.
    fn attempts(
        &mut self,
        tree: &EventTree<'_>,
        premise: usize,
        own: &[usize],
        all_mismatches: &mut Vec<(Span, f64)>,
    ) -> Vec<Attempt> {
        let (mut attempts, mut matched) = (Vec::new(), Vec::new());
        // A rule with a loose name is tried once for each value of it. The first is a new name.
        for &attempt in tree.children(premise) {
            let Some(rule) = tree.rule(attempt).filter(|rule| !matched.contains(rule)) else { continue };
            matched.push(rule);
            let stops_at = self.failures(tree, attempt);
            attempts.push(Attempt::of(&self.program.annotations.rules[rule], self.sources, true, stops_at));
        }
        let Some(call) = &tree.event(premise).terms else { return attempts };
        let others =
            own.iter().filter(|rule| !matched.contains(rule)).map(|&rule| &self.program.annotations.rules[rule]);
        let near = near_misses(others, call, matched.is_empty(), all_mismatches);
        attempts.extend(near.into_iter().map(|rule| Attempt::of(rule, self.sources, false, Vec::new())));
        attempts.sort_by_key(|attempt| attempt.rule.span);
        attempts
    }
}

fn is_free_in(name: usize, root: NodeId, terms: &Terms) -> bool {
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        match terms.nodes[node] {
            Node::Name(found) if found == name => return true,
            Node::Abstraction(bound, _) | Node::Lambda(bound, ..) if bound == name => {}
            ref other => pending.extend(other.parts()),
        }
    }
    false
}
