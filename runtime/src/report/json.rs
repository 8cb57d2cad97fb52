//! Results as JSON, one object a line. Scripts depend on these fields: add, but never rename.

use gainsay_compiler::characters::is_terminal_control;
use serde::Serialize;

use super::answer::AnswerRecord;
use super::checked::{Checked, DerivationStyle};
use super::latex;
use super::record::{Bindings, CheckRecord};
use super::subject::{Subject, SuiteName};
use crate::engine::Stats;
use crate::explain::{AnswerReasons, Coincidence, Coverage, Explanation, Mend, Place, Reasons, Strength, Unmet};

#[derive(Serialize)]
pub(crate) struct CheckLine<'r> {
    #[serde(flatten)]
    pub suite: Option<&'r SuiteName>,
    #[serde(flatten)]
    subject: &'r Subject,
    #[serde(flatten)]
    record: &'r CheckRecord,
    #[serde(flatten)]
    explained: Explained<'r>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'r Stats>,
}

/// The fields that explain a result.
#[derive(Default, Serialize)]
pub(crate) struct Explained<'r> {
    #[serde(skip_serializing_if = "Option::is_none")]
    general: Option<GeneralForm<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suspects: Option<&'r [Place]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    evidence: Option<Strength>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mend: Option<&'r Mend>,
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
}

#[derive(Serialize)]
struct GeneralForm<'r> {
    bindings: Bindings,
    constraints: &'r [String],
}

#[derive(Serialize)]
struct AnswerLine<'r> {
    #[serde(flatten)]
    subject: Subject,
    #[serde(flatten)]
    record: &'r AnswerRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'r AnswerReasons>,
    #[serde(skip_serializing_if = "Option::is_none")]
    latex: Option<String>,
}

pub(crate) fn line(object: &impl Serialize) -> String {
    let text = serde_json::to_string(object).expect("strings and numbers always serialise") + "\n";
    // JSON lets some controls stand in a string, and a terminal would obey them.
    let escaped =
        |char: char| if is_terminal_control(char) { format!("\\u{:04x}", u32::from(char)) } else { char.into() };
    if text.contains(is_terminal_control) { text.chars().map(escaped).collect() } else { text }
}

pub(crate) fn check<'r>(checked: &'r Checked<'_>, derivations: Option<DerivationStyle>) -> CheckLine<'r> {
    let Checked { subject, record, finding, .. } = checked;
    CheckLine {
        suite: None,
        subject,
        record,
        explained: explained(checked, derivations),
        stats: finding.stats.as_ref(),
    }
}

pub(crate) fn explained<'r>(checked: &'r Checked<'_>, derivations: Option<DerivationStyle>) -> Explained<'r> {
    let mut line = Explained { coverage: checked.coverage_of_pass(), unmet: checked.unmet(), ..Explained::default() };
    if let Some(found) = checked.finding.counterexample() {
        line.general = found.general.as_ref().or(checked.generalised()).map(|family| GeneralForm {
            bindings: family.bindings.iter().cloned().collect(),
            constraints: &family.constraints,
        });
        if let Some(Explanation { suspects, .. }) = &checked.explanation {
            line.suspects = Some(&suspects.rules);
            line.evidence = Some(suspects.evidence);
            line.mend = suspects.mend.as_ref();
        }
    }
    if let Some(reasons) = checked.reasons() {
        if !reasons.coincidences.is_empty() {
            line.coincidences = Some(&reasons.coincidences);
        }
        if derivations.is_some() {
            line.explanation = Some(reasons);
        }
        if derivations == Some(DerivationStyle::Latex) {
            line.latex = Some(latex::trees_of(reasons));
        }
    }
    line
}

pub(super) fn answer(
    subject: Subject,
    record: &AnswerRecord,
    explanation: Option<&AnswerReasons>,
    latex: Option<String>,
) -> String {
    line(&AnswerLine { subject, record, explanation, latex })
}
