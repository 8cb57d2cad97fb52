//! Finds the recursion on which a depth-first search may not end, and adds what it takes to decide it with tables.
//!
//! Papers state rules for people, such as
//!
//! ```text
//! sub(S,T) :- sub(S,U), sub(U,T).        % circular: it applies to its own premise
//! sub(T,T).
//! ```
//!
//! A goal that can reach such a rule is moved into a predicate of its own, which the machine answers by tables:
//!
//! ```text
//! conclusion/fair(A,B) :- conclusion/goal/table(A,B).
//! conclusion/goal/table(A,B) :- table(conclusion/goal).
//! conclusion/goal(A,B) :- sub(A,B).
//! sub/rules(S,T) :- premise(sub,S,U), premise(sub,U,T).      % what the tables run
//! sub/rules(T,T).
//! sub/lean(T,T).                                             % what is tried first, depth first
//! sub/lean(S,T) :- sub/lean/1(S,U), sub/lean/2(U,T).
//! ```
//!
//! Hypotheses keep their budgets and need no tables, but under a `not`. They use the lean copies, which leave out
//! derivations that a shorter one repeats. A program with no such recursion is left exactly as it was.
//!
//! | module | job |
//! |---|---|
//! | [`recursion`] | which arguments shrink in a recursion, and which rules are circular |
//! | [`modes`] | which goals may call a recursion with nothing to shrink |
//! | [`logic`] | which predicates mean the same in any order, and so can have tables |
//! | [`redundancy`], [`lean`] | the rules that need never follow each other; copies without those |
//! | [`fair`], [`rules`] | copies that call on tables; what the tables run |

mod fair;
mod lean;
mod logic;
mod modes;
mod recursion;
mod redundancy;
mod rules;
#[cfg(test)]
mod tests;

use bumpalo::Bump;
use gainsay_vm::support::{Map, Set};
use gainsay_vm::{Functor, PredicateId, TabledId};

use self::logic::{Logic, is_negation};
use self::recursion::Recursion;
use crate::ir::core::{Clause, Core, Step, Term};
use crate::ir::program::{Termination, each_check};

/// A predicate that has been given a number, and has no clauses yet.
enum Pending {
    Lean { original: PredicateId, left_out: Vec<usize> },
    Plain { original: PredicateId },
    Fair { original: PredicateId, keeps_order: bool },
    Rules { original: PredicateId },
}

struct Tabling<'t, 'a> {
    arena: &'a Bump,
    core: &'t mut Core<'a>,
    recursion: Recursion,
    logic: Logic,
    /// The predicates that can reach one which is logical and: has a circular rule; may not end.
    reach_circular: Set<PredicateId>,
    reach_endless: Set<PredicateId>,
    /// Those that can reach a `not` which can reach a circular rule.
    deny_circular: Set<PredicateId>,
    /// The copies so far. A lean one leaves out some clauses, and a fair one may have to keep the order of answers.
    lean: Map<(PredicateId, Vec<usize>), PredicateId>,
    plain: Map<PredicateId, PredicateId>,
    fair: Map<(PredicateId, bool), PredicateId>,
    tabled: Map<PredicateId, TabledId>,
    pending: Vec<(PredicateId, Pending)>,
    enumerator: Option<(PredicateId, Functor)>,
}

pub(super) fn add_tables<'a>(arena: &'a Bump, core: &mut Core<'a>) {
    let mut checks = std::mem::take(&mut core.checks);
    let mut queries = std::mem::take(&mut core.queries);
    let mut goals: Vec<PredicateId> = queries.iter().map(|query| query.entry).collect();
    let mut hypotheses = Vec::new();
    each_check(&mut checks, |check| {
        goals.push(check.simplified.conclusion);
        hypotheses.extend([check.simplified.search, check.confirm]);
    });
    let recursion = Recursion::of(core, &[&goals[..], &hypotheses].concat());
    let endless = modes::endless(core, &recursion, &goals);
    if !endless.goals.is_empty() || !recursion.circular.is_empty() {
        let logic = Logic::of(core);
        let circular: Set<PredicateId> = recursion.circular.iter().map(|&(predicate, _)| predicate).collect();
        let reaching =
            |found: &Set<PredicateId>| core.leading_to_any(found.iter().copied().filter(|&it| logic.has(it)));
        let reach_circular = reaching(&circular);
        let mut reach_endless = reaching(&endless.predicates);
        reach_endless.extend(&reach_circular);
        let deny_circular = core.leading_to_any(reach_circular.iter().copied().filter(|&it| is_negation(core, it)));
        let is_traced = core.annotations.is_some();
        let mut tabling = Tabling {
            arena,
            core,
            recursion,
            logic,
            reach_circular,
            reach_endless,
            deny_circular,
            lean: Map::default(),
            plain: Map::default(),
            fair: Map::default(),
            tabled: Map::default(),
            pending: Vec::new(),
            enumerator: None,
        };
        each_check(&mut checks, |check| {
            check.termination = tabling.termination(check.simplified.conclusion, &endless.goals);
            if let Termination::Circular(fair) = check.termination {
                check.written.conclusion = fair;
                check.simplified.conclusion = fair;
            }
            check.written.search = tabling.plain_copy(check.written.search);
            check.confirm_fairly = tabling.fair_hypotheses(check.confirm);
            check.confirm = tabling.lean_hypotheses(check.confirm);
            // Coverage counts every rule that a case can use.
            if !is_traced {
                check.simplified.search = tabling.lean_hypotheses(check.simplified.search);
            }
        });
        for query in &mut queries {
            query.termination = tabling.termination(query.entry, &endless.goals);
        }
        tabling.define_pending();
    }
    core.checks = checks;
    core.queries = queries;
}

impl<'a> Tabling<'_, 'a> {
    fn termination(&mut self, goal: PredicateId, endless_goals: &Set<PredicateId>) -> Termination {
        if self.reach_circular.contains(&goal) {
            Termination::Circular(self.fair_copy(goal, false))
        } else if !endless_goals.contains(&goal) {
            Termination::Expected
        } else if self.reach_endless.contains(&goal) {
            Termination::Doubtful(Some(self.fair_copy(goal, false)))
        } else {
            Termination::Doubtful(None)
        }
    }

    fn define_pending(&mut self) {
        while let Some((copy, pending)) = self.pending.pop() {
            self.core.definition(copy).clauses = match pending {
                Pending::Lean { original, left_out } => self.lean_clauses(original, &left_out),
                Pending::Plain { original } => self.plain_clauses(original),
                Pending::Fair { original, keeps_order } => self.fair_clauses(original, keeps_order),
                Pending::Rules { original } => self.rule_clauses(original),
            };
        }
    }

    /// A helper of `owner` whose one clause has `shared` for its head and `steps` for its body.
    fn move_to_helper(
        &mut self,
        owner: PredicateId,
        kind: &str,
        shared: &'a [Term<'a>],
        steps: Vec<Step<'a>>,
    ) -> PredicateId {
        let helper = self.core.define_helper(owner, kind, shared.len());
        self.core.definition(helper).clauses.push(Clause::new(shared, steps));
        // It reaches what its callees do.
        let callees: Vec<PredicateId> = self.core.definition(helper).steps().filter_map(Step::callee).collect();
        for reaching in [&mut self.reach_circular, &mut self.reach_endless] {
            if callees.iter().any(|callee| reaching.contains(callee)) {
                reaching.insert(helper);
            }
        }
        helper
    }
}
