//! The arguments of the commands that solve goals.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::input::{Input, OttArguments};
use super::running::Execution;
use crate::cli::arguments::values::{ExplainFlag, FormatFlag, GraphFormat, human_or_json, megabytes, parse_seconds};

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
