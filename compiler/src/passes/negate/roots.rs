//! Which negations a compilation needs, and what becomes of those that cannot be made.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use bumpalo::Bump;
use gainsay_vm::support::{Map, Set};
use gainsay_vm::{PredicateId, TypeId};

use super::listing::{Listing, hidden_part};
use super::{Negator, Request};
use crate::ir::core::{Clause, Core, Definition, Goal, OpenVariables, Step, Term, VarInfo};
use crate::ir::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::ir::obstacle::Obstacle;
use crate::ir::program::{Negation, each_check};
use crate::specialise::add_clause;

/// The work that negating one predicate may take, in nodes visited, if the user asked for it.
const THOROUGH_LIMIT: usize = 4_000_000;
/// The same for a conclusion that is negated only in case the search can use it.
const CHEAP_LIMIT: usize = 40_000;

/// What to negate, besides each `not_p` that a check or a query calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Negating {
    #[default]
    Calls,
    /// The conclusions whose complements are small.
    CheapConclusions,
    Conclusions,
    /// The user's predicates and functions, to be written out.
    Everything,
}

/// For `Negating::Everything`, returns the negations to write out.
pub(in crate::passes) fn negate<'a>(
    arena: &'a Bump,
    core: &mut Core<'a>,
    negating: Negating,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Listing>, Reported> {
    let roots: Vec<PredicateId> = match negating {
        Negating::Calls if core.called_negations.is_empty() => return Ok(None),
        Negating::Calls => Vec::new(),
        Negating::CheapConclusions | Negating::Conclusions => {
            core.checks.iter().map(|check| check.written.conclusion).collect()
        }
        Negating::Everything => core.exported.clone(),
    };
    let limit = if negating == Negating::CheapConclusions { CHEAP_LIMIT } else { THOROUGH_LIMIT };
    let outcomes = define_negations(arena, core, &roots, limit);

    let guards = guard_called_negations(arena, core, &outcomes, diagnostics);
    let mut checks = std::mem::take(&mut core.checks);
    each_check(&mut checks, |check| {
        let in_hypotheses = redirect(core, check.confirm, &guards);
        let in_conclusion = redirect(core, check.written.conclusion, &guards);
        check.calls_approximation = in_hypotheses || in_conclusion;
    });
    core.checks = checks;
    let mut listing = None;
    match negating {
        Negating::Calls => {}
        Negating::CheapConclusions | Negating::Conclusions => {
            for check in &mut core.checks {
                check.negation = Some(outcomes.negation_of(check.written.conclusion));
            }
        }
        Negating::Everything => listing = Some(list(core, &roots, outcomes, diagnostics)),
    }
    diagnostics.require_no_errors()?;
    Ok(listing)
}

/// What came of negating.
struct Outcomes {
    made: Map<Request, PredicateId>,
    /// The new predicates, in the order in which they were first wanted.
    in_order: Vec<PredicateId>,
    /// These two include the predicates that call such a one.
    obstructed: Map<PredicateId, Obstacle>,
    approximate: Set<PredicateId>,
}

impl Outcomes {
    fn negation_of(&self, root: PredicateId) -> Result<Negation, Obstacle> {
        if let Some(obstacle) = self.obstructed.get(&root) {
            return Err(obstacle.clone());
        }
        let goal = self.made[&Request::Negation(root)];
        match self.obstructed.get(&goal) {
            Some(obstacle) => Err(obstacle.clone()),
            None => Ok(Negation { goal, is_exact: !self.approximate.contains(&goal) }),
        }
    }
}

/// Defines each `not_p` that a directive calls, and then the negations of `roots`, each of which may take `limit`.
fn define_negations<'a>(arena: &'a Bump, core: &mut Core<'a>, roots: &[PredicateId], limit: usize) -> Outcomes {
    let obstructed = obstacles(core);
    let mut negator = Negator::new(arena, core, THOROUGH_LIMIT);
    negator.queue.retain(|(wanted, _)| !matches!(wanted, Request::Negation(it) if obstructed.contains_key(it)));
    negator.define_pending();
    negator.total_work = 0;
    negator.limit = limit;
    for &root in roots.iter().filter(|root| !obstructed.contains_key(root)) {
        negator.request(Request::Negation(root));
    }
    negator.define_pending();
    let Negator { made, queue, approximate, .. } = negator;
    let approximate = pass_to_callers(core, approximate.into_iter().map(|predicate| (predicate, ())).collect());
    Outcomes {
        made,
        in_order: queue.into_iter().map(|(_, predicate)| predicate).collect(),
        obstructed: obstacles(core),
        approximate: approximate.into_keys().collect(),
    }
}

/// Returns a [`guard`] for each approximate `not_p` that a directive calls. Reports those that could not be made.
fn guard_called_negations<'a>(
    arena: &'a Bump,
    core: &mut Core<'a>,
    outcomes: &Outcomes,
    diagnostics: &mut Diagnostics,
) -> Map<PredicateId, PredicateId> {
    let mut guards = Map::default();
    for called in std::mem::take(&mut core.called_negations) {
        match outcomes.negation_of(called.positive) {
            Ok(negation) if negation.is_exact => {}
            Ok(_) => {
                guards.insert(called.negation, guard(arena, core, called.positive, called.negation));
            }
            Err(Obstacle { span, cause }) => {
                let name = &core.definition(called.positive).name;
                diagnostics.report(Diagnostic::error(span, format!("`{name}` cannot be negated: {cause}")));
                diagnostics.report(
                    Diagnostic::error(called.span, format!("this needs the negation of `{name}`"))
                        .help("`not(...)` works for every predicate"),
                );
            }
        }
    }
    guards
}

/// Warns of each root whose negation cannot be written out.
fn list(core: &Core<'_>, roots: &[PredicateId], outcomes: Outcomes, diagnostics: &mut Diagnostics) -> Listing {
    let hiding = outcomes.in_order.iter().filter_map(|&predicate| Some((predicate, hidden_part(core, predicate)?)));
    let hiding = pass_to_callers(core, hiding.collect());
    let mut remarks = Vec::new();
    for &root in roots {
        let Definition { name, span, .. } = &core.definitions[root.index()];
        let (span, remark) = match outcomes.negation_of(root).map(|negation| hiding.get(&negation.goal)) {
            Ok(None) => continue,
            Ok(Some(part)) => (*span, format!("`not_{name}` cannot be written: a later declaration hides `{part}`")),
            Err(Obstacle { span, cause }) => (span, format!("`{name}` cannot be negated: {cause}")),
        };
        diagnostics.warn(Diagnostic::warning(span, &remark));
        remarks.push(remark);
    }
    let Outcomes { in_order: mut predicates, obstructed, approximate, .. } = outcomes;
    predicates.retain(|it| !obstructed.contains_key(it) && !hiding.contains_key(it));
    Listing { predicates, approximate, remarks }
}

/// The predicates that cannot be negated, for what is in their own clauses or in those of a predicate that they call.
fn obstacles(core: &Core<'_>) -> Map<PredicateId, Obstacle> {
    let own = (0..).map(PredicateId).zip(&core.definitions);
    pass_to_callers(core, own.filter_map(|(predicate, it)| Some((predicate, it.obstacle.clone()?))).collect())
}

/// Passes a note on each seed up to all that call it, directly or not. Each gets the note of the nearest seed.
fn pass_to_callers<T: Clone>(core: &Core<'_>, seeds: Vec<(PredicateId, T)>) -> Map<PredicateId, T> {
    let mut notes = Map::default();
    if seeds.is_empty() {
        return notes;
    }
    let callers = core.callers();
    let mut pending = VecDeque::from(seeds);
    while let Some((predicate, note)) = pending.pop_front() {
        if let Entry::Vacant(entry) = notes.entry(predicate) {
            pending.extend(callers[predicate.index()].iter().map(|&caller| (PredicateId(caller as u32), note.clone())));
            entry.insert(note);
        }
    }
    notes
}

/// The predicate `not_p(X), not p(X)`. Replay calls it in place of an approximate `not_p`, which it must not trust.
fn guard<'a>(arena: &'a Bump, core: &mut Core<'a>, positive: PredicateId, negation: PredicateId) -> PredicateId {
    let types = core.definition(positive).signature.as_ref().map(|it| it.arguments.clone()).unwrap_or_default();
    let mut variable = |ty: TypeId| core.add_var(VarInfo { ty, site: None });
    let head = &*arena.alloc_slice_fill_iter(types.into_iter().map(|ty| Term::Var(variable(ty))));
    let fails =
        Goal::Not(variable(TypeId::BOOL), arena.alloc([Step::Call(positive, head).into()]), OpenVariables::CHOSEN);
    let guarded = core.define_helper(negation, "guarded", head.len());
    add_clause(arena, core, guarded, head, Vec::new(), &[Step::Call(negation, head).into(), fails]);
    guarded
}

/// Makes a part of a check, with its helpers, call the guarded negations. Returns whether it calls any.
fn redirect(core: &mut Core<'_>, entry: PredicateId, guards: &Map<PredicateId, PredicateId>) -> bool {
    if guards.is_empty() {
        return false;
    }
    let mut pending = vec![entry];
    let mut seen = Set::default();
    let mut calls_any = false;
    while let Some(predicate) = pending.pop() {
        let definition = core.definition(predicate);
        if definition.signature.is_some() || !seen.insert(predicate) {
            continue;
        }
        for callee in definition.clauses.iter_mut().flat_map(Clause::callees_mut) {
            if let Some(&guarded) = guards.get(callee) {
                *callee = guarded;
                calls_any = true;
            } else {
                pending.push(*callee);
            }
        }
    }
    calls_any
}
