//! The arguments of the commands that work on many programs or results.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::ArgPredicate;
use clap::{Args, ValueEnum};

use super::program::{Execution, ExplainArguments, FILES_OR_MANIFEST, Input, OttArguments};
use super::values::{BackendFlag, FormatFlag, JitFlag, megabytes, parse_percentage, parse_seconds, parse_shard};
use crate::campaign::{CampaignOptions, MutationOptions, Overrides, Selection};
use crate::engine::{CheckOptions, Shard};
use crate::program::Watchlist;

#[derive(Args)]
pub(crate) struct CompileArguments {
    /// The program: .apl, .ott or .gsb files, read in order
    #[arg(value_name = "FILE", required_unless_present = "manifest", conflicts_with = "manifest")]
    pub files: Vec<PathBuf>,
    /// Compile every suite and variant of this manifest
    #[arg(long, value_name = "gainsay.toml", conflicts_with_all = ["merge", "literal"])]
    pub manifest: Option<PathBuf>,
    /// The file to write [default: the last FILE, as .gsb], or for a manifest the folder [default: .gainsay/bytecode]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Look for the files that #use names in this folder too
    #[arg(short = 'L', value_name = "DIR")]
    pub libraries: Vec<PathBuf>,
    /// Show no warnings about the programs
    #[arg(long)]
    pub no_warnings: bool,
    /// How many threads to use [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub ott: OttArguments,
}

#[derive(Args)]
pub(crate) struct SelectionArguments {
    /// Run only this suite (repeatable)
    #[arg(long, value_name = "NAME")]
    pub suite: Vec<String>,
    /// Run only the checks with this name (repeatable)
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Run only what has this text in its `suite[variant] name` (repeatable)
    #[arg(long, value_name = "TEXT")]
    pub filter: Vec<String>,
}

#[derive(Args)]
pub(crate) struct TestArguments {
    /// The manifest, or its folder [default: the nearest gainsay.toml]
    #[arg(value_name = "gainsay.toml")]
    pub manifest: Option<PathBuf>,
    /// Write the results to the snapshots
    #[arg(long)]
    pub accept: bool,
    #[command(flatten)]
    pub selection: SelectionArguments,
    /// Run everything, whatever is known from earlier runs
    #[arg(long)]
    pub no_cache: bool,
    /// List the results that are as expected too
    #[arg(short, long)]
    pub verbose: bool,
    /// Show no warnings about the programs
    #[arg(long)]
    pub no_warnings: bool,
    /// How many threads to use [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// When to compile predicates to native code
    #[arg(long, value_enum, default_value_t = JitFlag::Auto)]
    pub jit: JitFlag,
    /// Exit with 3 for a weak pass, whatever the manifest says
    #[arg(long)]
    pub strict: bool,
    /// Give a lemma with no bound N times its usual work, in place of the suites' own effort
    #[arg(long, value_name = "N")]
    pub effort: Option<NonZeroU32>,
    /// Use this limit for each check or query, in place of the suites' own
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// Use this limit on each one's terms and choices, in place of the suites' own
    #[arg(long, value_name = "MB", value_parser = megabytes())]
    pub memory: Option<u64>,
    /// How to write the results
    #[arg(long, value_enum, default_value_t = FormatFlag::Human, default_value_if("shard", ArgPredicate::IsPresent, "json"))]
    pub format: FormatFlag,
    #[command(flatten)]
    pub explaining: ExplainArguments,
    /// Run again whenever the manifest, a snapshot or a file of a program changes
    #[arg(long, conflicts_with_all = ["slurm", "accept"])]
    pub watch: bool,
    /// Run only this part of the campaign, and write JSON for `gainsay merge`
    #[arg(long, value_name = "I/N", value_parser = parse_shard, conflicts_with_all = ["slurm", "accept", "watch", "report"])]
    pub shard: Option<Shard>,
    /// Run the campaign as a Slurm job array of N shards, and wait for it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub slurm: Option<u32>,
    /// Let at most N shards of the job array run at once
    #[arg(long, value_name = "N", requires = "slurm", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub throttle: Option<u32>,
    /// Pass this to sbatch, as in --sbatch=--time=30 (repeatable)
    #[arg(long, value_name = "ARG", allow_hyphen_values = true, requires = "slurm")]
    pub sbatch: Vec<String>,
}

impl TestArguments {
    pub fn options(&self, watchlist: &Watchlist) -> CampaignOptions {
        let SelectionArguments { suite, only, filter } = &self.selection;
        CampaignOptions {
            selection: Selection { suite: suite.clone(), only: only.clone(), filter: filter.clone() },
            ignores_cache: self.no_cache,
            jobs: self.jobs,
            shard: self.shard,
            watchlist: watchlist.clone(),
        }
    }

    pub fn overrides(&self) -> Overrides {
        Overrides {
            is_strict: self.strict,
            effort: self.effort,
            timeout: self.timeout,
            megabytes: self.memory,
            jit: self.jit.into(),
        }
    }

    /// The same command for a shard, which adds its `--shard`.
    pub fn for_shards(&self, manifest: &str) -> Vec<String> {
        let mut words = vec!["test".to_owned(), format!("./{manifest}"), "--no-warnings".to_owned()];
        let SelectionArguments { suite, only, filter } = &self.selection;
        for (flag, values) in [("suite", suite), ("only", only), ("filter", filter)] {
            words.extend(values.iter().map(|value| format!("--{flag}={value}")));
        }
        let with_values = [
            self.jit.to_possible_value().map(|jit| format!("--jit={}", jit.get_name())),
            self.explaining
                .explain
                .and_then(|it| it.to_possible_value())
                .map(|it| format!("--explain={}", it.get_name())),
            self.jobs.map(|jobs| format!("--jobs={jobs}")),
            self.timeout.map(|timeout| format!("--timeout={}", timeout.as_secs_f64())),
            self.memory.map(|memory| format!("--memory={memory}")),
            self.effort.map(|effort| format!("--effort={effort}")),
        ];
        words.extend(with_values.into_iter().flatten());
        if self.strict {
            words.push("--strict".to_owned());
        }
        if self.no_cache {
            words.push("--no-cache".to_owned());
        }
        words
    }
}

#[derive(Args)]
pub(crate) struct MergeArguments {
    /// What the shards wrote, in any order
    #[arg(required = true, value_name = "RESULT")]
    pub results: Vec<PathBuf>,
    /// Write a campaign's results to the snapshots of this manifest [default: the nearest gainsay.toml]
    #[arg(long, value_name = "gainsay.toml", require_equals = true)]
    pub accept: Option<Option<PathBuf>>,
    /// Exit with 3 for a weak pass, even if the shards did not
    #[arg(long)]
    pub strict: bool,
    /// List a campaign's results that are as expected too
    #[arg(short, long)]
    pub verbose: bool,
    /// How to write the results
    #[arg(long, value_enum, default_value_t = FormatFlag::Human)]
    pub format: FormatFlag,
}

#[derive(Args)]
#[command(mut_arg("files", |files| files.required(false).help(FILES_OR_MANIFEST)))]
pub(crate) struct MutateArguments {
    #[command(flatten)]
    pub input: Input,
    /// Plant faults only in this file of the program (repeatable)
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Use only the checks with this name (repeatable)
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Use this bound in place of each check's own
    #[arg(long, value_name = "N")]
    pub depth: Option<u32>,
    /// Fail unless this percentage of the faults is caught
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0, value_parser = parse_percentage)]
    pub min_score: f64,
    /// How many threads to use [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// How to look for counterexamples [default: auto]
    #[arg(long, value_enum)]
    pub backend: Option<BackendFlag>,
    /// Count a weak pass as no pass, so that a fault which makes a check weak is caught
    #[arg(long)]
    pub strict: bool,
    /// Give a lemma with no bound N times its usual work [default: 1]
    #[arg(long, value_name = "N")]
    pub effort: Option<NonZeroU32>,
    /// Try only this part of the faults, and write JSON for `gainsay merge`
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub execution: Execution,
}

impl MutateArguments {
    /// The flags that are given, and for the rest `defaults`.
    pub fn check_options(&self, defaults: CheckOptions) -> CheckOptions {
        CheckOptions {
            backend: self.backend.map_or(defaults.backend, Into::into),
            depth: self.depth.or(defaults.depth),
            effort: self.effort.unwrap_or(defaults.effort),
            is_strict: self.strict || defaults.is_strict,
            solver: self.execution.solver(defaults.solver),
            ..defaults
        }
    }

    pub fn options(&self) -> MutationOptions {
        MutationOptions {
            rules: self.rules.clone(),
            only: self.only.clone(),
            min_score: self.min_score,
            jobs: self.jobs,
            shard: self.shard,
            format: self.execution.format.into(),
        }
    }
}
