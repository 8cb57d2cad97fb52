//! Reads derivations and failures off trees of events.

use gainsay_compiler::{PremiseKind, Program, RuleInfo, Sources, Span, Spellings};
use gainsay_vm::support::deep;
use gainsay_vm::{Event, Node, NodeId, Refutation, Solver, Terms};

use super::derivations::{Attempt, Coincidence, Derivation, Failure, FailureCause, MAX_FAILURES, MAX_LEVELS};
use super::events::EventTree;
use super::near_misses::near_misses;
use super::place::{Place, with_single_spaces};
use super::refutation;

const MAX_REFUTATIONS: usize = 4;
/// Once the goals of a branch have so many, the rest are shown as they are written.
const MAX_NODES: usize = 2_000_000;

pub(super) struct TreeReader<'r> {
    program: &'r Program,
    sources: &'r Sources,
    pub spellings: Spellings,
    pub coincidences: Vec<Coincidence>,
    /// The goals around the one at hand.
    callers: Vec<String>,
    failures: usize,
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

/// Ends a recording of one branch, and gives its events with their terms as they are now.
pub(super) fn take_branch(solver: &mut Solver<'_>) -> Vec<Event> {
    let mut events = solver.take_events();
    let mut nodes = 0;
    for event in &mut events {
        if nodes > MAX_NODES {
            break;
        }
        event.terms = solver.export(&event.words);
        nodes += event.terms.as_ref().map_or(0, |terms| terms.nodes.len());
    }
    events
}

impl<'r> TreeReader<'r> {
    pub fn new(program: &'r Program, sources: &'r Sources, spellings: Spellings) -> Self {
        Self { program, sources, spellings, coincidences: Vec::new(), callers: Vec::new(), failures: 0 }
    }

    /// Why the outermost goals of `tree` fail, and why those that tables have refuted do.
    pub fn all_failures(&mut self, tree: &EventTree<'_>, refutations: &[Refutation]) -> Vec<Failure> {
        let mut failures = self.failures(tree, EventTree::ROOT);
        for refuted in refutations.iter().take(MAX_REFUTATIONS) {
            failures.extend(refutation::failures(self.program, self.sources, refuted));
        }
        failures
    }

    fn rule(&self, tree: &EventTree<'_>, attempt: usize) -> Option<&'r RuleInfo> {
        Some(&self.program.annotations.rules[tree.rule(attempt)?])
    }

    pub fn derivations(&mut self, tree: &EventTree<'_>, attempt: usize, level: usize) -> Vec<Derivation> {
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
        // The premises of an Ott rule need not run in the order in which they are written.
        if attempt != EventTree::ROOT && self.rule(tree, attempt).is_some_and(|rule| self.sources.is_in_ott(rule.span))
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
        Failure { tex: self.tex(tree, premise), rules, mismatches, ..Failure::bare(goal, cause) }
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
