//! The values that flags take.

use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::engine::{Backend, InvalidTimeLimit, Jit, MAX_MEGABYTES, Shard, time_limit};
use crate::program::Warnings;
use crate::report::{DerivationStyle, Format};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum ExplainFlag {
    /// As indented text
    Text,
    /// As inference trees for a paper
    Latex,
    /// Not at all: leave out the suspects, the blanks and the unused rules too
    Off,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum JitFlag {
    /// Those that prove hot
    Auto,
    /// All, before they run
    On,
    /// None
    Off,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum BackendFlag {
    /// Negation as failure, and negation elimination on the cases that it leaves undecided
    Auto,
    /// Negation as failure
    Nf,
    /// Negation elimination
    Ne,
    /// Negation elimination, with only generic proofs of forall*
    NeMinus,
    /// The same as ne, whose negations are always simplified
    Nes,
    /// Random derivations, until a counterexample or the time limit [60 s unless one is given]
    Random,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum FormatFlag {
    /// For reading
    Human,
    /// One object a line
    Json,
    /// JUnit XML, for a CI server
    Junit,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum GraphFormat {
    /// For Graphviz
    Dot,
    /// A picture, which needs no Graphviz
    Svg,
    /// One object, with the terms and the steps
    Json,
}

impl ExplainFlag {
    pub fn style(self) -> Option<DerivationStyle> {
        match self {
            Self::Text => Some(DerivationStyle::Text),
            Self::Latex => Some(DerivationStyle::Latex),
            Self::Off => None,
        }
    }
}

impl From<JitFlag> for Jit {
    fn from(flag: JitFlag) -> Self {
        match flag {
            JitFlag::Auto => Self::Auto,
            JitFlag::On => Self::On,
            JitFlag::Off => Self::Off,
        }
    }
}

impl From<BackendFlag> for Backend {
    fn from(flag: BackendFlag) -> Self {
        match flag {
            BackendFlag::Auto => Self::Auto,
            BackendFlag::Nf => Self::Nf,
            BackendFlag::Ne => Self::Ne,
            BackendFlag::NeMinus => Self::NeMinus,
            BackendFlag::Nes => Self::Nes,
            BackendFlag::Random => Self::Random,
        }
    }
}

impl From<FormatFlag> for Format {
    fn from(flag: FormatFlag) -> Self {
        match flag {
            FormatFlag::Human => Self::Human,
            FormatFlag::Json => Self::Json,
            FormatFlag::Junit => Self::Junit,
        }
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum InvalidValue {
    #[error("expected I/N with I from 1 to N, as in 2/16")]
    Shard,
    #[error("expected a number from 0 to 100")]
    Percentage,
}

pub(crate) fn warnings_unless(no_warnings: bool) -> Warnings {
    if no_warnings { Warnings::Hidden } else { Warnings::All }
}

pub(super) fn human_or_json() -> impl TypedValueParser<Value = FormatFlag> {
    PossibleValuesParser::new(["human", "json"]).try_map(|name| FormatFlag::from_str(&name, false))
}

pub(super) fn megabytes() -> clap::builder::RangedU64ValueParser {
    clap::value_parser!(u64).range(1..=MAX_MEGABYTES)
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, InvalidTimeLimit> {
    time_limit(text.parse().map_err(|_| InvalidTimeLimit)?)
}

pub(super) fn parse_percentage(text: &str) -> Result<f64, InvalidValue> {
    match text.parse() {
        Ok(percentage) if (0.0..=100.0).contains(&percentage) => Ok(percentage),
        _ => Err(InvalidValue::Percentage),
    }
}

pub(super) fn parse_shard(text: &str) -> Result<Shard, InvalidValue> {
    let (index, count) = text.split_once('/').ok_or(InvalidValue::Shard)?;
    match (index.parse(), count.parse()) {
        (Ok(index), Ok(count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
        _ => Err(InvalidValue::Shard),
    }
}
