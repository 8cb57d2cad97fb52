//! The arguments of the commands that work on one program.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{ArgPredicate, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use super::values::{
    BackendFlag, ExplainFlag, FormatFlag, GraphFormat, JitFlag, megabytes, parse_seconds, parse_shard, warnings_unless,
};
use crate::engine::{CheckOptions, Shard, SolverOptions};
use crate::explain::Detail;
use crate::program::{FileLoader, OttFlags, Warnings};
use crate::report::DerivationStyle;

const MAX_SAMPLES: u64 = 1000;
pub(super) const FILES_OR_MANIFEST: &str =
    "The program: .apl, .ott or .gsb files, read in order [default: each suite of the nearest gainsay.toml]";

#[derive(Args)]
pub(crate) struct Input {
    /// The program: .apl, .ott or .gsb files, read in order
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Look for the files that #use names in this folder too
    #[arg(short = 'L', value_name = "DIR")]
    pub libraries: Vec<PathBuf>,
    /// Show no warnings about the program
    #[arg(long)]
    pub no_warnings: bool,
    /// Does nothing: the code of a .gsb file is always verified, and then run
    #[arg(long, hide = true)]
    pub trust_bytecode: bool,
    #[command(flatten)]
    pub ott: OttArguments,
}

#[derive(Args, Clone, Copy)]
pub(crate) struct OttArguments {
    /// Join the grammar rules and the definitions that have one name, as Ott's `-merge true` does
    #[arg(long)]
    merge: bool,
    /// Read the rules of Ott files literally: no binder is fresh for a variable unless a premise says so
    #[arg(long)]
    literal: bool,
}

impl From<OttArguments> for OttFlags {
    fn from(arguments: OttArguments) -> Self {
        Self { merges: arguments.merge, is_literal: arguments.literal }
    }
}

impl Input {
    pub fn loader(&self) -> FileLoader {
        FileLoader::new(&self.libraries).reading_ott(self.ott.into())
    }

    pub fn warnings(&self) -> Warnings {
        warnings_unless(self.no_warnings)
    }
}

#[derive(Args)]
pub(crate) struct ImportArguments {
    #[command(flatten)]
    pub input: Input,
    /// Print how each line of each rule parses, in place of the rules
    #[arg(long)]
    pub parses: bool,
    /// With `json`, print the number of rules, the guesses and the undefined forms
    #[arg(long, default_value = "human", value_parser = human_or_json())]
    pub format: FormatFlag,
}

fn human_or_json() -> impl TypedValueParser<Value = FormatFlag> {
    PossibleValuesParser::new(["human", "json"]).try_map(|name| FormatFlag::from_str(&name, false))
}

#[derive(Args)]
pub(crate) struct UnifyArguments {
    /// A first-order, nominal or λ-term. Its constants need no declarations
    #[arg(value_name = "T1", allow_negative_numbers = true)]
    pub left: String,
    /// The other term
    #[arg(value_name = "T2", allow_negative_numbers = true)]
    pub right: String,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// Stop if the terms outgrow this
    #[arg(long, value_name = "MB", default_value_t = 1024, value_parser = megabytes())]
    pub memory: u64,
    /// How to write the result
    #[arg(long, default_value = "human", value_parser = human_or_json())]
    pub format: FormatFlag,
}

#[derive(Args)]
pub(crate) struct ReplArguments {
    /// The program to start with: .apl or .ott files, read in order
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Look for the files that #use names in this folder too
    #[arg(short = 'L', value_name = "DIR")]
    pub libraries: Vec<PathBuf>,
    /// Show no warnings about the program
    #[arg(long)]
    pub no_warnings: bool,
    /// Let a clause's names coincide with existing ones, as they do in a check
    #[arg(long)]
    pub equivariant: bool,
    /// Give a lemma with no bound N times its usual work
    #[arg(long, value_name = "N", default_value_t = NonZeroU32::MIN)]
    pub effort: NonZeroU32,
    #[command(flatten)]
    pub ott: OttArguments,
    #[command(flatten)]
    pub execution: Execution,
}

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

#[derive(Args)]
pub(crate) struct RunArguments {
    #[command(flatten)]
    pub input: Input,
    /// Run this goal in place of the files' queries (repeatable)
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: Vec<String>,
    /// Show up to this many answers to each query
    #[arg(long, value_name = "N", default_value_t = NonZeroUsize::MIN)]
    pub answers: NonZeroUsize,
    /// Show the derivation of each answer, or why there is none
    #[arg(long, value_enum, value_name = "HOW", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub explain: Option<ExplainFlag>,
    /// Let a clause's names coincide with existing ones, as they do in a check
    #[arg(long)]
    pub equivariant: bool,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub(crate) struct GraphArguments {
    #[command(flatten)]
    pub input: Input,
    /// A predicate such as `step`, or a goal with the variables of a state and then those of the next
    #[arg(long, value_name = "NAME|GOAL", allow_hyphen_values = true)]
    pub relation: String,
    /// The term to start from. A state of several parts is a tuple
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    pub from: String,
    /// A predicate such as `value`, or a goal about the state. A term with no step is stuck unless this holds of it
    #[arg(long, value_name = "NAME|GOAL", allow_hyphen_values = true)]
    pub value: Option<String>,
    /// Stop at this many terms
    #[arg(long, value_name = "N", default_value = "100")]
    pub max_terms: NonZeroUsize,
    /// Follow no more steps after this long [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// How to write the graph [default: by the extension of the output, or else dot]
    #[arg(long, value_enum)]
    pub format: Option<GraphFormat>,
}
