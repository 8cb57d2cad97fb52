//! Moves each disjunction, conditional, negation and `forall*` into a predicate of its own, so that every clause runs
//! straight through and the only choice is between clauses.
//!
//! A helper takes the variables that its goal shares with the rest of the clause. So
//!
//! ```text
//! p(X,Y) :- (X = z ; r(X,Z), q(Z)), q(Y).
//! ```
//!
//! becomes
//!
//! ```text
//! p(X,Y) :- p/or(X), q(Y).
//! p/or(X) :- X = z.
//! p/or(X) :- r(X,Z), q(Z).
//! ```
//!
//! A conditional and a `not` also take a *mark*, to cut back to. `Trial` starts the test, `Commit` is the cut, and
//! `Settled` fails if the test only ran out of budget. So `p(X,Y) :- q(X) -> q(Y) | r(X,Y).` becomes
//!
//! ```text
//! p(X,Y) :- mark(M), p/if(X,Y,M).
//! p/if(X,Y,M) :- guard:Trial(M), q(X), guard:Commit(M), q(Y).
//! p/if(X,Y,M) :- guard:Settled(M), r(X,Y).
//! ```
//!
//! [`split`] writes the helpers that decide a goal by cases.

mod split;
#[cfg(test)]
mod tests;

use bumpalo::Bump;
use gainsay_vm::support::{Map, deep};
use gainsay_vm::{CaseAction, GuardAction, PredicateId, Word};

pub(super) use self::split::validator;
use crate::ir::core::{Clause, ClauseName, Core, Goal, Rule, Step, Term, Var, occurrences, shared};

struct Flattener<'c, 'a> {
    arena: &'a Bump,
    core: &'c mut Core<'a>,
    /// The predicate that the helpers are named after.
    owner: PredicateId,
    /// How often the user wrote each variable, in the whole source clause.
    written: Map<Var, usize>,
}

/// Adds a clause to `owner`: as it is to its `rules`, and flattened to its `clauses`.
pub(crate) fn add_clause<'a>(
    arena: &'a Bump,
    core: &mut Core<'a>,
    owner: PredicateId,
    head: &'a [Term<'a>],
    names: Vec<ClauseName>,
    body: &[Goal<'a>],
) {
    let rule = Rule { head, names: arena.alloc_slice_copy(&names), body: arena.alloc_slice_copy(body) };
    core.definition(owner).rules.push(rule);
    let is_straight = body.iter().all(|goal| matches!(goal, Goal::Step(_)));
    let written = if is_straight { Map::default() } else { occurrences(head, body, Step::is_written) };
    let body = Flattener { arena, core, owner, written }.flatten(head, &names, body);
    core.definition(owner).clauses.push(Clause { names, ..Clause::new(head, body) });
}

impl<'a> Flattener<'_, 'a> {
    /// The flat body of one clause, which may be a helper's.
    fn flatten(&mut self, head: &[Term<'a>], names: &[ClauseName], body: &[Goal<'a>]) -> Vec<Step<'a>> {
        let mut whole: Option<Map<Var, usize>> = None;
        let mut steps = Vec::new();
        for &goal in body {
            if let Goal::Step(step) = goal {
                steps.push(step);
                continue;
            }
            let whole = whole.get_or_insert_with(|| {
                let mut whole = occurrences(head, body, |_| true);
                for name in names {
                    *whole.entry(name.var).or_default() += 1;
                }
                whole
            });
            let vars = shared(goal, whole, |_| true);
            deep(|| self.move_to_helper(goal, vars, &mut steps));
        }
        steps
    }

    /// Defines the helper for `goal`, which shares `vars` with its clause, and appends the steps that call it.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn move_to_helper(&mut self, goal: Goal<'a>, mut vars: Vec<Var>, steps: &mut Vec<Step<'a>>) {
        let guard = |action: GuardAction, mark: Var| -> [Goal<'a>; 1] { [Step::Guard(action, mark).into()] };
        let mut is_closed_negation = false;
        let (kind, mark, branches): (&str, Option<Var>, Vec<Vec<Goal<'a>>>) = match goal {
            Goal::Step(step) => return steps.push(step),
            Goal::ForallStar(var, body) => return steps.push(self.forall_star(var, body, &vars)),
            Goal::Or(branches) => ("or", None, branches.iter().map(|branch| branch.to_vec()).collect()),
            Goal::Not(mark, inner, open) => {
                let written = shared(goal, &self.written, Step::is_written);
                is_closed_negation = vars.iter().all(|&var| self.core.is_name(var) || written.contains(&var));
                if open.chooses {
                    steps.extend(written.into_iter().filter(|&var| !self.core.is_name(var)).map(Step::Choose));
                }
                if open.splits {
                    let split = self.split(&vars, inner, false);
                    self.core.closed_negations.extend(split[1].callee().filter(|_| is_closed_negation));
                    return steps.extend(split);
                }
                let refuted = [&guard(GuardAction::Trial, mark), inner, &guard(GuardAction::Refute, mark)].concat();
                ("not", Some(mark), vec![refuted, guard(GuardAction::Settled, mark).to_vec()])
            }
            Goal::If(mark, &[condition, then, otherwise]) => {
                let taken =
                    [&guard(GuardAction::Trial, mark), condition, &guard(GuardAction::Commit, mark), then].concat();
                ("if", Some(mark), vec![taken, [&guard(GuardAction::Settled, mark), otherwise].concat()])
            }
        };
        steps.extend(mark.map(Step::Mark));
        vars.extend(mark);
        let arguments = &*self.arena.alloc_slice_fill_iter(vars.into_iter().map(Term::Var));
        let helper = self.core.define_helper(self.owner, kind, arguments.len());
        if is_closed_negation {
            self.core.closed_negations.insert(helper);
        }
        for branch in branches {
            let body = self.flatten(arguments, &[], &branch);
            self.core.definition(helper).clauses.push(Clause::new(arguments, body));
        }
        steps.push(Step::Call(helper, arguments));
    }

    /// The call that proves `body` for every `var`. It starts with a list of one case, which is an unknown term.
    /// `p/cases` goes through such a list. `p/case` proves `body` for the first case as it is, or else has `p/split`
    /// replace an unknown in it by each constructor, which gives another list. The empty list is the integer 0.
    fn forall_star(&mut self, var: Var, body: &[Goal<'a>], shared: &[Var]) -> Step<'a> {
        let arena = self.arena;
        let [cases, other, mark] = [(); 3].map(|()| self.core.add_internal_var());
        let outer: Vec<Term<'a>> = shared.iter().copied().map(Term::Var).collect();
        let with = |last: Term<'a>| &*arena.alloc_slice_copy(&[&outer[..], &[last]].concat());
        let bare = &*arena.alloc_slice_copy(&outer);
        let head = with(Term::Var(cases));
        let onward = with(Term::Var(other));
        let forall_star = self.core.define_helper(self.owner, "every", bare.len());
        let [all, one, split] =
            ["cases", "case", "split"].map(|kind| self.core.define_helper(self.owner, kind, head.len()));
        let act = |action: CaseAction| Step::Case(action, other, cases);
        let opened =
            [&[Step::Case(CaseAction::Open, var, cases).into()], body, &[act(CaseAction::Proved).into()]].concat();
        let first_and_rest = vec![
            act(CaseAction::Next),
            Step::Mark(mark),
            Step::Call(one, head),
            Step::Guard(GuardAction::Suffice, mark),
            Step::Call(all, onward),
        ];
        let clauses = [
            (forall_star, bare, vec![Step::FirstCase(cases, self.core.info(var).ty), Step::Call(all, head)]),
            (all, head, first_and_rest),
            (all, with(Term::Const(Word::int(0))), Vec::new()),
            (one, head, self.flatten(head, &[], &opened)),
            (one, head, vec![act(CaseAction::Close), Step::Call(split, onward)]),
            (split, head, vec![act(CaseAction::Split), Step::Call(all, onward)]),
            (split, head, vec![act(CaseAction::Skip), Step::Call(split, onward)]),
        ];
        for (predicate, head, body) in clauses {
            self.core.definition(predicate).clauses.push(Clause::new(head, body));
        }
        Step::Call(forall_star, bare)
    }
}
