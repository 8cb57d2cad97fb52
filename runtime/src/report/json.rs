//! Results as JSON, one object a line. Scripts depend on these fields: add, but never rename.

use gainsay_compiler::{Check, Expectation, Query, Sources};
use serde::{Serialize, Serializer};

use super::{TOO_LARGE, latex, stop_message};
use crate::arguments::Explain;
use crate::check::{Finding, General, Stats, Verdict};
use crate::explain::{Coincidence, Coverage, Place, Reasons, Unmet};
use crate::query::Answer;
use crate::worker::Stop;

/// An object with its keys in the order of the source.
struct Bindings<'r>(&'r [(String, String)]);

impl Serialize for Bindings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

#[derive(Serialize)]
struct CheckLine<'r> {
    check: &'r str,
    kind: &'r str,
    file: &'r str,
    line: usize,
    /// -1 for no bound.
    bound: i64,
    backend: &'r str,
    verdict: &'r str,
    depth: u32,
    minimal: bool,
    complete: bool,
    seconds: f64,
    cases: u64,
    undecided: u64,
    bindings: Bindings<'r>,
    #[serde(skip_serializing_if = "Option::is_none")]
    general: Option<GeneralForm<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suspects: Option<&'r [Place]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coincidences: Option<&'r [Coincidence]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coverage: Option<&'r Coverage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unmet: Option<&'r Unmet>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'r Reasons>,
    #[serde(skip_serializing_if = "Option::is_none")]
    latex: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'r Stats>,
}

#[derive(Serialize)]
struct GeneralForm<'r> {
    bindings: Bindings<'r>,
    constraints: &'r [String],
}

#[derive(Serialize)]
struct AnswerLine<'r> {
    query: &'r str,
    file: &'r str,
    line: usize,
    answer: &'r str,
    bindings: Bindings<'r>,
    constraints: &'r [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

fn line(object: &impl Serialize) -> String {
    serde_json::to_string(object).expect("strings and numbers always serialise") + "\n"
}

pub(super) fn check(check: &Check, finding: &Finding, explain: Option<Explain>, sources: &Sources) -> String {
    let position = sources.position(check.span);
    let mut general: Option<&General> = None;
    let (verdict, bindings, stop): (&str, &[(String, String)], Option<&Stop>) = match &finding.verdict {
        Verdict::Counterexample(found) => {
            general = found.general.as_ref().or(found.blanked.as_ref());
            ("counterexample", &found.bindings, None)
        }
        Verdict::None => ("none", &[], None),
        Verdict::Vacuous => ("vacuous", &[], None),
        Verdict::Undecided => ("undecided", &[], None),
        Verdict::Stopped(stop @ Stop::Limit(_)) => ("timeout", &[], Some(stop)),
        Verdict::Stopped(stop @ Stop::Error(..)) => ("error", &[], Some(stop)),
    };
    let explanation = finding.explanation.as_ref();
    let reasons = explanation.and_then(|it| it.reasons.as_ref());
    line(&CheckLine {
        check: &check.name,
        kind: match check.expectation {
            Expectation::Check => "check",
            Expectation::Validate => "validate",
            Expectation::Invalidate => "invalidate",
        },
        file: position.path,
        line: position.line,
        bound: finding.bound.map_or(-1, i64::from),
        backend: finding.backend.name(),
        verdict,
        depth: finding.depth,
        minimal: true,
        complete: finding.is_complete(),
        seconds: (finding.seconds * 1e6).ceil() / 1e6,
        cases: finding.tally.cases,
        undecided: finding.tally.undecided,
        bindings: Bindings(bindings),
        general: general.map(|it| GeneralForm { bindings: Bindings(&it.bindings), constraints: &it.constraints }),
        message: stop.map(|stop| stop_message(stop, sources)),
        suspects: explanation.map(|it| &it.suspects[..]).filter(|_| verdict == "counterexample"),
        coincidences: reasons.map(|it| &it.coincidences[..]).filter(|it| !it.is_empty()),
        coverage: explanation.and_then(|it| it.coverage.as_ref()).filter(|_| verdict == "none"),
        unmet: explanation.and_then(|it| it.unmet.as_ref()),
        explanation: reasons.filter(|_| explain.is_some()),
        latex: reasons.filter(|_| explain == Some(Explain::Latex)).map(latex::trees),
        stats: finding.stats.as_ref(),
    })
}

pub(super) fn answer(query: &Query, answer: &Answer, sources: &Sources) -> String {
    let position = sources.position(query.span);
    let plain = |answer: &'static str, message: Option<String>| AnswerLine {
        query: sources.text(query.goal),
        file: position.path,
        line: position.line,
        answer,
        bindings: Bindings(&[]),
        constraints: &[],
        message,
    };
    line(&match answer {
        Answer::Yes { bindings, constraints } => {
            AnswerLine { bindings: Bindings(bindings), constraints, ..plain("yes", None) }
        }
        Answer::TooLarge => plain("yes", Some(TOO_LARGE.to_owned())),
        Answer::No | Answer::Trace(_) => plain("no", None),
        Answer::Stopped(stop) => plain("error", Some(stop_message(stop, sources))),
    })
}
