//! The arguments of `check`.

use std::num::{NonZeroU32, NonZeroUsize};

use clap::Args;

use super::input::{FILES_OR_MANIFEST, Input};
use super::running::{Execution, ExplainArguments};
use crate::cli::arguments::values::{BackendFlag, parse_shard};
use crate::engine::{CheckOptions, Shard};

const MAX_SAMPLES: u64 = 1000;

#[derive(Args)]
#[command(mut_arg("files", |files| files.required(false).help(FILES_OR_MANIFEST)))]
pub(crate) struct CheckArguments {
    #[command(flatten)]
    pub input: Input,
    /// Run only the checks with this name (repeatable)
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Use this bound in place of each check's own
    #[arg(long, value_name = "N")]
    pub depth: Option<u32>,
    /// How many threads to use [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// How to look for counterexamples [default: auto]
    #[arg(long, value_enum)]
    pub backend: Option<BackendFlag>,
    /// Search exactly as written: enumerate every variable of the conclusion, then run it
    #[arg(long)]
    pub plain: bool,
    /// Exit with 3 for a weak pass: one that left some cases undecided or out
    #[arg(long)]
    pub strict: bool,
    /// Give a lemma with no bound N times its usual work, which is about two seconds of one core [default: 1]
    #[arg(long, value_name = "N")]
    pub effort: Option<NonZeroU32>,
    /// Show N of each check's random cases
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=MAX_SAMPLES))]
    pub samples: usize,
    /// Show each check's work by depth and by predicate. Counting slows the search a little
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub explaining: ExplainArguments,
    /// Run again whenever a file of the program changes
    #[arg(long)]
    pub watch: bool,
    /// Search only this part of each check, and write JSON for `gainsay merge`
    #[arg(long, value_name = "I/N", value_parser = parse_shard, conflicts_with_all = ["watch", "report"], requires = "files")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub execution: Execution,
}

impl CheckArguments {
    /// The flags that are given, and for the rest `defaults`.
    pub fn options(&self, defaults: CheckOptions) -> CheckOptions {
        CheckOptions {
            backend: self.backend.map_or(defaults.backend, Into::into),
            is_plain: self.plain,
            depth: self.depth.or(defaults.depth),
            effort: self.effort.unwrap_or(defaults.effort),
            samples: self.samples,
            keeps_stats: self.stats,
            shard: self.shard,
            is_strict: self.strict || defaults.is_strict,
            solver: self.execution.solver(defaults.solver),
            ..defaults
        }
    }
}
