//! Walks over the steps and the variables of a body.
#![deny(clippy::wildcard_enum_match_arm)]

use gainsay_vm::support::{Map, deep};

use super::goal::{Goal, Step};
use super::term::{Term, Var};

/// Tables start with room for this many, so that most never grow.
const USUAL_VARIABLES: usize = 14;

/// Visits each step of `body`, at any depth, with whether it is *tested*: under a `not` or in a condition. `tested`
/// says that of `body` itself. A `forall*` is visited as the step that makes a parameter.
pub(crate) fn each_step<'a>(body: &[Goal<'a>], tested: bool, visit: &mut dyn FnMut(Step<'a>, bool)) {
    for goal in body {
        match *goal {
            Goal::Step(step) => visit(step, tested),
            Goal::Or(branches) => {
                for branch in branches {
                    deep(|| each_step(branch, tested, visit));
                }
            }
            Goal::Not(_, inner, _) => deep(|| each_step(inner, true, visit)),
            Goal::ForallStar(var, inner) => {
                visit(Step::NewParameter(var), tested);
                deep(|| each_step(inner, tested, visit));
            }
            Goal::If(_, &[condition, then, otherwise]) => deep(|| {
                each_step(condition, true, visit);
                each_step(then, tested, visit);
                each_step(otherwise, tested, visit);
            }),
        }
    }
}

/// Whether `test` holds of some step of `body`, at any depth.
pub(crate) fn any_step<'a>(body: &[Goal<'a>], test: impl Fn(Step<'a>) -> bool) -> bool {
    let mut found = false;
    each_step(body, false, &mut |step, _| found = found || test(step));
    found
}

/// Visits each occurrence of a variable or a name in `body`.
pub(crate) fn each_var(body: &[Goal<'_>], visit: &mut dyn FnMut(Var)) {
    each_step(body, false, &mut |step, _| step.each_var(visit));
}

/// How often each variable occurs in `terms` and in the steps of `body` that `counts` accepts.
pub(crate) fn occurrences<'a>(terms: &[Term<'a>], body: &[Goal<'a>], counts: fn(Step<'a>) -> bool) -> Map<Var, usize> {
    let mut found: Map<Var, usize> = Map::with_capacity_and_hasher(USUAL_VARIABLES, Default::default());
    let mut count = |var: Var| *found.entry(var).or_default() += 1;
    for term in terms {
        term.each_var(&mut count);
    }
    each_step(body, false, &mut |step, _| {
        if counts(step) {
            step.each_var(&mut count);
        }
    });
    found
}

/// The variables of `terms` and `body` that were made before `limit`, oldest first. Notes do not count.
///
/// With `limit` taken just before a goal is compiled, these are the variables that it shares with its surroundings.
pub(crate) fn older_than(limit: Var, terms: &[Term<'_>], body: &[Goal<'_>]) -> Vec<Var> {
    let mut vars: Vec<Var> =
        occurrences(terms, body, |step| !step.is_note()).into_keys().filter(|&var| var < limit).collect();
    vars.sort();
    vars
}

/// The variables that `goal` shares with the rest of its clause, oldest first. `whole` has the occurrences in the
/// whole clause, in the steps that `counts` accepts.
pub(crate) fn shared<'a>(goal: Goal<'a>, whole: &Map<Var, usize>, counts: fn(Step<'a>) -> bool) -> Vec<Var> {
    let inside = occurrences(&[], &[goal], counts);
    let mut vars: Vec<Var> =
        inside.into_iter().filter(|(var, count)| whole[var] > *count).map(|(var, _)| var).collect();
    vars.sort();
    vars
}
