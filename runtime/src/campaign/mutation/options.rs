//! What a mutation run is given, and why it may be refused.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::campaign::checks::UnknownCheck;
use crate::engine::{CheckOptions, Shard};
use crate::program::LoadedProgram;
use crate::report::Format;

/// A program to plant faults in.
pub(crate) struct MutationTarget {
    /// That of its suite, if it is one of a manifest's.
    pub label: Option<String>,
    pub loaded: LoadedProgram,
    pub options: CheckOptions,
}

pub(crate) struct MutationOptions {
    /// The files to plant faults in, and the names of the checks to use. An empty list means all.
    pub rules: Vec<PathBuf>,
    pub only: Vec<String>,
    /// The percentage of the faults that must be caught.
    pub min_score: f64,
    /// The threads to use. `None` is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Try only this part of the faults.
    pub shard: Option<Shard>,
    pub format: Format,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum MutationError {
    #[error("`--rules` names `{}`, which is no part of the program", .0.display())]
    UnknownRules(PathBuf),
    #[error("there are no rules to plant a fault in")]
    NoRules,
    #[error("no check with a bound ever passes under `--backend random`; use `auto`, which includes it")]
    RandomBackend,
    #[error("the program has no checks, so none could catch a fault")]
    NoChecks,
    #[error("no check passes on the rules as they are, so none could catch a fault")]
    NothingPasses,
    #[error(transparent)]
    UnknownCheck(#[from] UnknownCheck),
}
