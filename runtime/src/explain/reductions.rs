//! The steps of a relation such as `step(exp,exp)` in a branch of a search, and the rule that each is by.
//!
//! No declaration says which relations are reductions. Any will do whose types make it a [`Transition`], and the one that
//! is shown is that with the longest sequence of steps, in which each starts where the one before it ends.
//!
//! [`Transition`]: gainsay_compiler::Transition

use gainsay_compiler::{Annotations, Note, Program, RuleInfo, Sources, Spellings};
use gainsay_vm::PredicateId;
use indexmap::IndexMap;
use serde::Serialize;

use super::events::EventTree;
use super::place::Place;

/// A relation may be run on several states, as when two programs are compared.
const MAX_SEQUENCES: usize = 3;

/// The field names are those of the JSON.
#[derive(Serialize)]
pub(crate) struct Reduction {
    pub from: String,
    pub steps: Vec<ReductionStep>,
}

#[derive(Serialize)]
pub(crate) struct ReductionStep {
    /// The innermost: the rule for β, and not those that lift it into a context.
    pub rule: Place,
    pub to: String,
}

/// A rule that was proved in a branch, and not for a premise of a rule of its own predicate.
pub(super) struct ProvedRule {
    /// The event of its proof.
    pub event: usize,
    /// Itself, the rule whose step it only lifts, and so on inwards.
    pub rules: Vec<usize>,
    /// It was proved for one of the outermost goals, and so many of those came before.
    pub is_outermost: bool,
    pub goals_before: usize,
}

fn lifts(outer: &RuleInfo, inner: &RuleInfo) -> bool {
    let both = outer.transition.as_ref().zip(inner.transition.as_ref());
    outer.predicate == inner.predicate || both.is_some_and(|(outer, inner)| outer.may_lift(inner))
}

/// In the order of their proofs, on the branch that ends in the event `last`.
pub(super) fn proved_rules(annotations: &Annotations, tree: &EventTree<'_>, last: usize) -> Vec<ProvedRule> {
    let mut branch: Vec<usize> = tree.branch(last).collect();
    branch.reverse();
    // The rules that are under way, each with the steps of its premises that it may lift; and how many of each predicate.
    let mut open: Vec<(usize, Vec<Vec<usize>>)> = Vec::new();
    let mut nesting: IndexMap<PredicateId, usize> = IndexMap::new();
    let (mut proved, mut goals_before) = (Vec::new(), 0);
    for event in branch {
        match tree.note(event) {
            Note::Matched(rule) => {
                open.push((rule, Vec::new()));
                *nesting.entry(annotations.rules[rule].predicate).or_default() += 1;
            }
            Note::Proved(_) => {
                let Some((rule, mut lifted)) = open.pop() else { continue };
                let info = &annotations.rules[rule];
                // A rule with several such premises, as in a big step, does work of its own.
                let mut rules = if lifted.len() == 1 { lifted.remove(0) } else { Vec::new() };
                rules.insert(0, rule);
                nesting[&info.predicate] -= 1;
                if nesting[&info.predicate] == 0 {
                    proved.push(ProvedRule {
                        event,
                        rules: rules.clone(),
                        is_outermost: open.is_empty(),
                        goals_before,
                    });
                }
                match open.last_mut() {
                    Some((outer, lifted)) if lifts(&annotations.rules[*outer], info) => lifted.push(rules),
                    Some(_) => {}
                    None => goals_before += 1,
                }
            }
            Note::Premise(_) | Note::Concluded => {}
        }
    }
    proved
}

/// The last event of the longest branch.
fn end_of_longest_branch(tree: &EventTree<'_>) -> usize {
    let mut lengths = vec![0];
    for event in &tree.events {
        lengths.push(lengths[event.previous] + 1);
    }
    (0..lengths.len()).max_by_key(|&number| lengths[number]).unwrap_or(EventTree::ROOT)
}

/// `trees` are those of the hypotheses and of the conclusion.
pub(super) fn reductions(
    program: &Program,
    sources: &Sources,
    spellings: &mut Spellings,
    trees: [&EventTree<'_>; 2],
) -> Vec<Reduction> {
    let annotations = &program.annotations;
    let mut by_predicate: IndexMap<PredicateId, Vec<Reduction>> = IndexMap::new();
    let mut is_first_goal: IndexMap<PredicateId, bool> = IndexMap::new();
    for (side, tree) in trees.into_iter().enumerate() {
        for proved in proved_rules(annotations, tree, end_of_longest_branch(tree)) {
            let Some(terms) = tree.event(proved.event).terms.as_ref().filter(|it| !it.roots.is_empty()) else {
                continue;
            };
            let mut printer = spellings.printer(program, terms);
            let (before, after) = terms.roots.split_at(terms.roots.len() / 2);
            let [from, to] =
                [before, after].map(|state| Vec::from_iter(state.iter().map(|&it| printer.term(it))).join(", "));
            let (Some(&outer), Some(&inner)) = (proved.rules.first(), proved.rules.last()) else { continue };
            if from == to {
                continue;
            }
            let predicate = annotations.rules[outer].predicate;
            *is_first_goal.entry(predicate).or_insert(true) &= side == 0 && proved.goals_before == 0;
            let sequences = by_predicate.entry(predicate).or_default();
            let step = ReductionStep { rule: Place::of(annotations.rules[inner].span, sources), to };
            match sequences.iter_mut().rfind(|it| it.steps.last().is_some_and(|last| last.to == from)) {
                Some(sequence) => sequence.steps.push(step),
                None => sequences.push(Reduction { from, steps: vec![step] }),
            }
        }
    }
    // One use of a relation in the first hypothesis, such as of subtyping, only picks the case.
    by_predicate
        .retain(|predicate, sequences| !is_first_goal[predicate] || sequences.iter().any(|it| it.steps.len() > 1));
    // Of two that are as long, the one with the larger states is the less likely to be a helper.
    let rank = |sequence: &Reduction| (sequence.steps.len(), sequence.from.len());
    let best = by_predicate.into_values().rev().max_by_key(|sequences| sequences.iter().map(rank).max());
    let mut sequences = best.unwrap_or_default();
    sequences.truncate(MAX_SEQUENCES);
    sequences
}
