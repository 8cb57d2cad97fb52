//! The flags that several commands share: limits, formats and explanations.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::ArgPredicate;

use crate::cli::arguments::values::{ExplainFlag, FormatFlag, JitFlag, megabytes, parse_seconds};
use crate::engine::SolverOptions;
use crate::explain::Detail;
use crate::report::DerivationStyle;

#[derive(Args)]
pub(crate) struct Execution {
    /// Stop each check or query after this long, or never with `inf` [default: 3600 for a check, 60 for a query]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// Stop each check or query whose terms and choices outgrow this [default: 1024]
    #[arg(long, value_name = "MB", value_parser = megabytes())]
    pub memory: Option<u64>,
    /// When to compile predicates to native code
    #[arg(long, value_enum, default_value_t = JitFlag::Auto)]
    pub jit: JitFlag,
    /// Seed for the random search, and for `random` and `rand` [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// How to write the results
    #[arg(long, value_enum, default_value_t = FormatFlag::Human, default_value_if("shard", ArgPredicate::IsPresent, "json"))]
    pub format: FormatFlag,
}

impl Execution {
    pub fn solver(&self, defaults: SolverOptions) -> SolverOptions {
        SolverOptions {
            timeout: self.timeout.or(defaults.timeout),
            megabytes: self.memory.unwrap_or(defaults.megabytes),
            jit: self.jit.into(),
            seed: self.seed.unwrap_or(defaults.seed),
        }
    }
}

#[derive(Args, Clone, Default)]
pub(crate) struct ExplainArguments {
    /// Show the derivation of each hypothesis of a counterexample, and why its conclusion fails
    #[arg(long, value_enum, value_name = "HOW", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub explain: Option<ExplainFlag>,
    /// Write a page with every result, its derivations and the rules
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
}

impl ExplainArguments {
    pub fn detail(&self) -> Detail {
        match (self.explain, &self.report) {
            (Some(ExplainFlag::Off), _) => Detail::Off,
            (None, None) => Detail::Usual,
            _ => Detail::Thorough,
        }
    }

    pub fn derivations(&self) -> Option<DerivationStyle> {
        self.explain?.style()
    }
}
