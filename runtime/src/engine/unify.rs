//! The most general unifier of two terms, or why there is none.

use gainsay_compiler::{Printer, UnificationProblem};
use gainsay_vm::{ClauseNames, Mismatch, Solution};

use super::options::SolverOptions;
use super::query::Answer;
use super::stop::{Limit, Stop};
use super::worker::Worker;

pub(crate) enum Unification {
    /// `Yes` or `TooLarge`.
    Unifier(Answer),
    /// With the two subterms that are the cause, as text.
    Mismatch { cause: Mismatch, left: String, right: String },
}

#[derive(Debug, thiserror::Error)]
#[error("{stop}{}", likely_cause(stop))]
pub(crate) struct UnifyError {
    stop: Stop,
}

fn likely_cause(stop: &Stop) -> &'static str {
    if matches!(stop, Stop::Limit(Limit::Memory { .. })) { "; a term may have no normal form" } else { "" }
}

pub(crate) fn unify(problem: &UnificationProblem, options: SolverOptions) -> Result<Unification, UnifyError> {
    let mut worker = Worker::new(&problem.program, options);
    let settings = worker.query_settings(ClauseNames::New);
    let solution = worker.searcher.fresh(settings).and_then(|it| it.solve_problem(&problem.terms, problem.shown));
    let Solution { mismatch, terms } = solution.map_err(|halt| UnifyError { stop: worker.query_stop(halt) })?;
    let Some(terms) = terms else {
        return Ok(match mismatch {
            None => Unification::Unifier(Answer::TooLarge),
            Some(cause) => Unification::Mismatch { cause, left: "one term".to_owned(), right: "another".to_owned() },
        });
    };
    let mut printer = Printer::new(&problem.program, &terms, &problem.variables);
    Ok(match mismatch {
        None => Unification::Unifier(Answer::Yes {
            bindings: printer.bindings(&problem.variables),
            constraints: printer.constraints(),
        }),
        Some(cause) => {
            // The two subterms are the last roots.
            let [left, right] = [2, 1].map(|back| printer.term(terms.roots[terms.roots.len() - back]));
            Unification::Mismatch { cause, left, right }
        }
    })
}
