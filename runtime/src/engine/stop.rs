//! Why a check or a query did not run to its end.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use gainsay_compiler::{Obstacle, Span};
use gainsay_vm::Fault;
use gainsay_vm::allowance::Shortage;
use gainsay_vm::limits::{MAX_INT, MIN_INT};

/// Stops every search in the process. It is set by Ctrl-C, and when nobody is reading the results any more.
pub(crate) static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(Debug, thiserror::Error)]
pub(crate) enum Stop {
    /// What was done before the limit stands.
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Error(#[from] SearchError),
}

/// `runaway` names the predicates that were most likely to blame.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Limit {
    #[error(
        "stopped at the time limit of {} s{}{}",
        limit.as_secs_f64(),
        within(runaway),
        if *is_default { "; `--timeout` sets another" } else { "" }
    )]
    Time { limit: Duration, is_default: bool, runaway: Vec<String> },
    #[error("stopped at the memory limit of {megabytes} MB{}", within(runaway))]
    Memory { megabytes: u64, runaway: Vec<String> },
    #[error("{Shortage}{}", within(runaway))]
    NoMemory { runaway: Vec<String> },
    #[error("interrupted")]
    Interrupted,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SearchError {
    #[error("{}", fault_message(*.0))]
    Fault(Fault, Span),
    #[error("the conclusion cannot be negated: {cause}; `--backend auto` does not need that")]
    NoNegation { cause: String, span: Span },
    /// It can reach something that has no meaning.
    #[error("{}", .0.cause)]
    NoMeaning(Obstacle),
    #[error("the search would have to choose a term of type `{0}`, which cannot be enumerated")]
    OpaqueType(String),
    #[error("a case is too large to write out")]
    CaseTooLarge,
    #[error("internal error: a counterexample at depth {depth} did not replay; please report this")]
    DidNotReplay { depth: u32 },
    #[error("internal error: the random search has {0}")]
    FlawedRandomCode(String),
}

impl Stop {
    /// The place in the source that is the cause, if there is one.
    pub fn span(&self) -> Option<Span> {
        match self {
            Self::Error(SearchError::Fault(_, span) | SearchError::NoNegation { span, .. }) => Some(*span),
            Self::Error(SearchError::NoMeaning(obstacle)) => Some(obstacle.span),
            _ => None,
        }
    }
}

fn within(predicates: &[String]) -> String {
    if predicates.is_empty() { String::new() } else { format!(", in `{}`", predicates.join("` or `")) }
}

fn fault_message(fault: Fault) -> String {
    match fault {
        Fault::OpenTerm => "this is evaluated while a variable in it has no value".to_owned(),
        Fault::Overflow => format!("integer overflow: integers run from {MIN_INT} to {MAX_INT}"),
        Fault::DivisionByZero => "division by zero".to_owned(),
        Fault::EmptyRange => "`random` needs a bound above 0".to_owned(),
        Fault::WaitingEquation => {
            "a `not` depends on this application, which is outside the pattern fragment".to_owned()
        }
        Fault::NotANumber => "this is evaluated, but is not a number".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_names_the_predicates_to_blame() {
        let runaway = vec!["p".to_owned(), "q".to_owned()];
        assert_eq!(
            Limit::Time { limit: Duration::from_secs(60), is_default: true, runaway }.to_string(),
            "stopped at the time limit of 60 s, in `p` or `q`; `--timeout` sets another"
        );
        assert_eq!(
            Limit::Time { limit: Duration::from_millis(250), is_default: false, runaway: Vec::new() }.to_string(),
            "stopped at the time limit of 0.25 s"
        );
    }
}
