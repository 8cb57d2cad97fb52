//! A result as plain data, which outlives its program. The fields are those of the JSON: add, but never rename.

use gainsay_compiler::{Check, Expectation, Query, Sources};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Status, TOO_LARGE, counted, stop_message};
use crate::arguments::Backend;
use crate::check::{self, Finding};
use crate::query::Answer;
use crate::worker::Stop;

/// By variable, in the order of the source.
pub(crate) type Bindings = IndexMap<String, String>;

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Title {
    Check { check: String, kind: Expectation },
    Query { query: String },
}

/// What a result is about.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Subject {
    #[serde(flatten)]
    pub title: Title,
    pub file: String,
    pub line: usize,
}

impl Subject {
    pub fn of_check(check: &Check, sources: &Sources) -> Self {
        let (position, title) =
            (sources.position(check.span), Title::Check { check: check.name.clone(), kind: check.expectation });
        Self { title, file: position.path.to_owned(), line: position.line }
    }

    pub fn of_query(query: &Query, sources: &Sources) -> Self {
        let (position, title) = (sources.position(query.span), Title::Query { query: sources.text(query.goal).into() });
        Self { title, file: position.path.to_owned(), line: position.line }
    }

    /// On one line.
    pub fn name(&self) -> String {
        match &self.title {
            Title::Check { check, .. } => check.clone(),
            Title::Query { query } => query.split_whitespace().collect::<Vec<_>>().join(" "),
        }
    }

    pub fn expectation(&self) -> Expectation {
        match self.title {
            Title::Check { kind, .. } => kind,
            Title::Query { .. } => Expectation::Check,
        }
    }
}

/// How a check came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// One was found, and it replayed.
    Counterexample,
    /// There is none within the bound.
    None,
    /// No case met the hypotheses.
    Vacuous,
    /// The conclusion neither held nor failed in any case.
    Undecided,
    /// The search reached a limit of time or memory.
    Timeout,
    /// The check could not run.
    Error,
}

impl Verdict {
    pub(crate) fn of(verdict: &check::Verdict) -> Self {
        match verdict {
            check::Verdict::Counterexample(_) => Self::Counterexample,
            check::Verdict::None => Self::None,
            check::Verdict::Vacuous => Self::Vacuous,
            check::Verdict::Undecided => Self::Undecided,
            check::Verdict::Stopped(Stop::Limit(_)) => Self::Timeout,
            check::Verdict::Stopped(Stop::Error(..)) => Self::Error,
        }
    }

    pub(crate) fn status(self, expectation: Expectation) -> Status {
        let wants_counterexample = expectation == Expectation::Invalidate;
        match self {
            Self::Counterexample if wants_counterexample => Status::AsExpected,
            Self::None if !wants_counterexample => Status::AsExpected,
            Self::Counterexample | Self::None => Status::Failed,
            Self::Vacuous | Self::Undecided | Self::Timeout => Status::Inconclusive,
            Self::Error => Status::Error,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Searched {
    /// -1 for no bound.
    pub bound: i64,
    pub backend: String,
    pub verdict: Verdict,
    pub depth: u32,
    pub minimal: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub searched_depth: Option<u32>,
    pub complete: bool,
    pub seconds: f64,
    pub cases: u64,
    pub undecided: u64,
    pub bindings: Bindings,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

impl Searched {
    pub fn of(finding: &Finding, sources: &Sources) -> Self {
        let (bindings, message) = match &finding.verdict {
            check::Verdict::Counterexample(found) => (found.bindings.iter().cloned().collect(), None),
            check::Verdict::Stopped(stop) => (Bindings::new(), Some(stop_message(stop, sources))),
            _ => (Bindings::new(), None),
        };
        Self {
            bound: finding.bound.map_or(-1, i64::from),
            backend: finding.backend.name().to_owned(),
            verdict: Verdict::of(&finding.verdict),
            depth: finding.depth,
            minimal: finding.is_minimal,
            searched_depth: finding.searched_depth,
            complete: finding.is_complete(),
            seconds: (finding.seconds * 1e6).ceil() / 1e6,
            cases: finding.tally.cases,
            undecided: finding.tally.undecided,
            bindings,
            message,
        }
    }

    /// With nothing that varies from one run to the next.
    pub fn steady_words(&self) -> String {
        let depth = self.depth;
        match self.verdict {
            Verdict::Counterexample => format!("counterexample at depth {depth}"),
            Verdict::None => format!("none to depth {depth}"),
            Verdict::Vacuous => format!("vacuous to depth {depth}"),
            Verdict::Undecided => format!("undecided to depth {depth}"),
            Verdict::Timeout if self.backend == Backend::Random.name() => "timeout, with none found".to_owned(),
            Verdict::Timeout => format!("timeout, with none to depth {depth}"),
            Verdict::Error => "error".to_owned(),
        }
    }

    pub fn words(&self, expectation: Expectation) -> String {
        let has_tested = self.verdict == Verdict::None
            || (self.verdict, &*self.backend) == (Verdict::Timeout, Backend::Random.name());
        let worth = match self.undecided {
            _ if !has_tested => String::new(),
            0 => format!(", in {}", counted(self.cases, "case")),
            undecided => format!(", in {}, {undecided} of them undecided", counted(self.cases, "case")),
        };
        let remark = match (expectation, self.verdict.status(expectation)) {
            (Expectation::Invalidate, Status::AsExpected) => ", as expected",
            (Expectation::Invalidate, Status::Failed) => ", but a counterexample was expected",
            _ => "",
        };
        self.steady_words() + &worth + remark
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Reply {
    Yes,
    No,
    Error,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Answered {
    pub answer: Reply,
    pub bindings: Bindings,
    pub constraints: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

impl Answered {
    pub fn of(answer: &Answer, sources: &Sources) -> Self {
        let bare = |answer: Reply, message: Option<String>| Self {
            answer,
            bindings: Bindings::new(),
            constraints: Vec::new(),
            message,
        };
        match answer {
            Answer::Yes { bindings, constraints } => Self {
                bindings: bindings.iter().cloned().collect(),
                constraints: constraints.clone(),
                ..bare(Reply::Yes, None)
            },
            Answer::Truth(holds, witnesses) => Self {
                bindings: witnesses.iter().cloned().collect(),
                ..bare(if *holds { Reply::Yes } else { Reply::No }, None)
            },
            Answer::TooLarge => bare(Reply::Yes, Some(TOO_LARGE.to_owned())),
            Answer::No | Answer::Trace(_) => bare(Reply::No, None),
            Answer::Stopped(stop) => bare(Reply::Error, Some(stop_message(stop, sources))),
        }
    }

    pub fn word(&self) -> &'static str {
        match self.answer {
            Reply::Yes => "yes",
            Reply::No => "no",
            Reply::Error => "error",
        }
    }

    pub fn details(&self) -> Vec<String> {
        equations(&self.bindings).into_iter().chain(self.constraints.iter().chain(&self.message).cloned()).collect()
    }
}

pub(crate) fn equations(bindings: &Bindings) -> Vec<String> {
    bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect()
}
