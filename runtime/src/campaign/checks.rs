//! Runs some checks of one program, with progress lines and explanations.

use std::num::NonZeroUsize;

use gainsay_compiler::Check;

use crate::engine::{CheckOptions, Finding, run_checks, thread_count};
use crate::explain::{Detail, explain};
use crate::program::LoadedProgram;
use crate::report::{Checked, ProgressBoard};

#[derive(Debug, thiserror::Error)]
#[error("no check is called {name:?}; {}", list_checks(known))]
pub(crate) struct UnknownCheck {
    name: String,
    known: Vec<String>,
}

fn list_checks(names: &[String]) -> String {
    let quoted: Vec<String> = names.iter().map(|name| format!("{name:?}")).collect();
    if names.is_empty() { "there are no checks".to_owned() } else { format!("the checks are {}", quoted.join(", ")) }
}

/// Fails unless each name in `only` is that of one of `checks`.
pub(crate) fn require_known<'p>(
    checks: impl Iterator<Item = &'p Check> + Clone,
    only: &[String],
) -> Result<(), UnknownCheck> {
    match only.iter().find(|&name| checks.clone().all(|check| check.name != *name)) {
        Some(unknown) => Err(UnknownCheck { name: unknown.clone(), known: checks.map(|it| it.name.clone()).collect() }),
        None => Ok(()),
    }
}

/// Those with one of the names in `only`, or all if it is empty.
pub(crate) fn select_checks<'p>(checks: &'p [Check], only: &[String]) -> Vec<&'p Check> {
    checks.iter().filter(|check| only.is_empty() || only.contains(&check.name)).collect()
}

/// Hands each result to `finish`, in order. The progress lines are off the terminal while that runs.
pub(crate) fn search_and_explain<'c>(
    loaded: &'c LoadedProgram,
    checks: &[&'c Check],
    options: &CheckOptions,
    jobs: Option<NonZeroUsize>,
    detail: Detail,
    mut finish: impl FnMut(Checked<'c>),
) {
    let review = |check: &'c Check, finding: Finding| {
        let explanation = explain(loaded, check, &finding, options.solver, detail);
        Checked::new(check, &loaded.sources, finding, explanation)
    };
    ProgressBoard::with(|board| {
        let finish = |checked| board.suspend(|| finish(checked));
        run_checks(&loaded.program, checks, options, thread_count(jobs), board, review, finish);
    });
}
