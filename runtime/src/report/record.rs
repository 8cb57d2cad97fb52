//! A check's result as plain data, which outlives its program.
//!
//! The fields are those of the JSON: add, but never rename.

use gainsay_compiler::{Check, Expectation, Sources};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::reliance::RelianceRecord;
use super::status::Status;
use super::words::{counted, stop_message};
use crate::engine::{Backend, Finding, RandomCases, SearchVerdict, Shallower, Stop, Values};

/// By variable, in the order of the source.
pub(crate) type Bindings = IndexMap<String, String>;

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
    /// The conclusion neither held nor failed: in any case of a check, or in some case of a lemma.
    Undecided,
    /// The search reached a limit of time or memory.
    Timeout,
    /// The check could not run.
    Error,
    /// A lemma with no bound has had its work, and nothing was found.
    Tested,
}

impl Verdict {
    pub(crate) fn of(verdict: &SearchVerdict) -> Self {
        match verdict {
            SearchVerdict::Counterexample(_) => Self::Counterexample,
            SearchVerdict::None => Self::None,
            SearchVerdict::Tested => Self::Tested,
            SearchVerdict::Vacuous => Self::Vacuous,
            SearchVerdict::Undecided => Self::Undecided,
            SearchVerdict::Stopped(Stop::Limit(_)) => Self::Timeout,
            SearchVerdict::Stopped(Stop::Error(_)) => Self::Error,
        }
    }

    fn status(self, expectation: Expectation) -> Status {
        let wants_counterexample = expectation == Expectation::Invalidate;
        match self {
            Self::Counterexample if wants_counterexample => Status::AsExpected,
            Self::None | Self::Tested if !wants_counterexample => Status::AsExpected,
            Self::Counterexample | Self::None | Self::Tested => Status::Failed,
            Self::Vacuous | Self::Undecided | Self::Timeout => Status::Inconclusive,
            Self::Error => Status::Error,
        }
    }
}

/// Why a pass is weak.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Weakness {
    /// In some case the conclusion neither held nor failed.
    Undecided,
    /// Cases may have been lost.
    Incomplete,
    /// For some case a function in the conclusion has no result.
    NoResult,
}

impl Weakness {
    /// As in the JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Undecided => "undecided",
            Self::Incomplete => "incomplete",
            Self::NoResult => "no_result",
        }
    }
}

/// What the search of one check came to.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct CheckRecord {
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weak: Vec<Weakness>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub strict: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unproved: Option<Bindings>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub results_depth: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub several_results: Option<Bindings>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub random: Option<RandomCases>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub samples: Vec<Bindings>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shallower: Option<Shallower>,
    /// In a campaign, the random search went on from an earlier run. No snapshot records such a result.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub resumed: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The guesses and definitions that the check can reach, in a program that has Ott files.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rests_on: Vec<RelianceRecord>,
}

impl CheckRecord {
    pub fn of(check: &Check, finding: &Finding, sources: &Sources) -> Self {
        let (bindings, message) = match &finding.verdict {
            SearchVerdict::Counterexample(found) => (found.bindings.iter().cloned().collect(), None),
            SearchVerdict::Stopped(stop) => (Bindings::new(), Some(stop_message(stop, sources))),
            _ => (Bindings::new(), None),
        };
        let by_name = |values: &Values| values.iter().cloned().collect::<Bindings>();
        let unproved = finding.shown_unproved.as_ref().map(|(_, values)| values).or(finding.without_result.as_ref());
        let mut record = Self {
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
            weak: Vec::new(),
            strict: finding.is_strict,
            unproved: unproved.map(by_name),
            results_depth: finding.results_depth,
            several_results: finding.with_several_results.as_ref().map(by_name),
            random: finding.random,
            samples: finding.samples.iter().map(by_name).collect(),
            shallower: None,
            resumed: false,
            message,
            rests_on: check.basis.reliances.iter().map(|it| RelianceRecord::of(it, sources)).collect(),
        };
        record.find_weaknesses(finding.without_result.is_some());
        record
    }

    /// Sets `weak` from the other fields. Only a pass can be weak.
    pub fn find_weaknesses(&mut self, lacks_result: bool) {
        let causes = [
            (Weakness::Undecided, self.undecided > 0),
            (Weakness::Incomplete, !self.complete),
            (Weakness::NoResult, lacks_result),
        ];
        let present = causes.into_iter().filter(|&(_, is_so)| is_so && self.verdict == Verdict::None);
        self.weak = present.map(|(weakness, _)| weakness).collect();
    }

    /// Whether it is `vacuous`, or `undecided` with no case decided by either search.
    pub fn has_tested_nothing(&self) -> bool {
        let has_decided_some = self.cases > self.undecided || self.random.is_some_and(|it| it.cases > it.undecided);
        self.verdict == Verdict::Vacuous || (self.verdict == Verdict::Undecided && !has_decided_some)
    }

    pub fn is_from_random_search(&self) -> bool {
        self.backend == Backend::Random.name()
    }

    pub fn status(&self, expectation: Expectation) -> Status {
        match self.verdict.status(expectation) {
            Status::AsExpected if self.strict && !self.weak.is_empty() => Status::Inconclusive,
            status => status,
        }
    }

    /// With nothing that varies from one run to the next.
    pub fn stable_description(&self) -> String {
        let depth = self.depth;
        match self.verdict {
            Verdict::Counterexample => format!("counterexample at depth {depth}"),
            Verdict::None => format!("none to depth {depth}"),
            Verdict::Tested => "tested".to_owned(),
            Verdict::Vacuous => format!("vacuous to depth {depth}"),
            Verdict::Undecided if self.is_from_random_search() => "undecided".to_owned(),
            Verdict::Undecided => format!("undecided to depth {depth}"),
            Verdict::Timeout if self.is_from_random_search() => "timeout, with none found".to_owned(),
            Verdict::Timeout => format!("timeout, with none to depth {depth}"),
            Verdict::Error => "error".to_owned(),
        }
    }

    /// The same with the number of cases, and whether it is what an `#invalidate` expects.
    pub fn description(&self, expectation: Expectation) -> String {
        let has_tested =
            self.verdict == Verdict::None || (self.verdict == Verdict::Timeout && self.is_from_random_search());
        let cases = match self.undecided {
            _ if self.verdict == Verdict::Tested && self.depth > 0 => format!(", with none to depth {}", self.depth),
            _ if !has_tested => String::new(),
            0 => format!(", in {}", counted(self.cases, "case")),
            undecided => format!(", in {}, {undecided} of them undecided", counted(self.cases, "case")),
        };
        let remark = match (expectation, self.verdict.status(expectation)) {
            (Expectation::Invalidate, Status::AsExpected) => ", as expected",
            (Expectation::Invalidate, Status::Failed) => ", but a counterexample was expected",
            _ => "",
        };
        self.stable_description() + &cases + remark
    }
}
