//! Results as text.

use gainsay_compiler::characters::printable;
use gainsay_compiler::{Query, Sources};
use serde::{Deserialize, Serialize};

use super::answer::AnswerRecord;
use super::checked::{Checked, DerivationStyle};
use super::layout::{MARGIN, block, indented};
use super::record::CheckRecord;
use super::row::Row;
use super::status::Label;
use super::subject::Subject;
use super::words::{counted, equations_of, stop_message};
use super::{explanation, layout};
use crate::engine::{Counterexample, Family, Finding, SearchVerdict, Stats};
use crate::explain::{AnswerReasons, Unmet};

fn wrapped(lines: Vec<String>) -> Vec<String> {
    let width = layout::width() - MARGIN;
    lines.iter().flat_map(|line| layout::wrap(line, width)).collect()
}

pub(crate) fn plain_lines(lines: &[String]) -> String {
    lines.iter().map(|line| printable(line) + "\n").collect()
}

/// The lines under the heading of a check. Its caveats go between these two lists.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Details {
    pub about_verdict: Vec<String>,
    /// The suspects, the unused rules and the statistics.
    pub about_rules: Vec<String>,
}

fn counterexample_lines(found: &Counterexample, generalised: Option<&Family>) -> Vec<String> {
    match &found.general {
        Some(general) if general.bindings != found.bindings => {
            let mut lines = vec!["in general".to_owned()];
            lines.extend(indented([equations_of(&general.bindings), general.constraints.clone()].concat()));
            lines.push("for example".to_owned());
            lines.extend(indented(equations_of(&found.bindings)));
            lines
        }
        _ => equations_of(generalised.map_or(&found.bindings, |family| &family.bindings)),
    }
}

fn vacuous_lines(finding: &Finding, unmet: Option<&Unmet>) -> Vec<String> {
    let may_help = finding.omissions.hit_bound || finding.depth == 0;
    let cause = match unmet {
        Some(Unmet { hypothesis, .. }) if may_help => {
            format!("no case within the bound gets past the hypothesis `{hypothesis}`")
        }
        Some(Unmet { hypothesis, .. }) => format!("no case gets past the hypothesis `{hypothesis}`"),
        None if may_help => "no case within the bound meets the hypotheses".to_owned(),
        None => "no case meets the hypotheses".to_owned(),
    };
    let advice = if may_help {
        "the bound held the search back, so a larger one may help"
    } else {
        "a larger bound will not help"
    };
    vec![format!("nothing was tested: {cause}"), advice.to_owned()]
}

/// For the verdict `undecided`, when none of the `cases` was decided.
pub(crate) fn nothing_decided(cases: u64) -> String {
    match cases {
        0 => "nothing was tested: it could not be decided whether any case meets the hypotheses".to_owned(),
        _ => format!(
            "nothing was tested: the conclusion neither held nor failed in {}; does it loop?",
            counted(cases, "case")
        ),
    }
}

/// What the verdict rests on. If the record `has_tested_nothing`, the first line says so, and the merge of shards
/// relies on that.
pub(super) fn verdict_lines(checked: &Checked<'_>) -> Vec<String> {
    let Checked { check, sources, finding, record, .. } = checked;
    let mut lines = match &finding.verdict {
        SearchVerdict::Counterexample(found) => {
            let formula = sources.text(check.formula).lines().map(|line| format!("| {}", line.trim()));
            formula.chain(counterexample_lines(found, checked.generalised())).collect()
        }
        SearchVerdict::Vacuous => vacuous_lines(finding, checked.unmet()),
        SearchVerdict::Undecided if record.has_tested_nothing() => vec![nothing_decided(record.cases)],
        SearchVerdict::None | SearchVerdict::Tested | SearchVerdict::Undecided => Vec::new(),
        SearchVerdict::Stopped(stop) => vec![stop_message(stop, sources)],
    };
    if let Some(searched) = finding.searched_depth {
        lines.push(match (finding.is_minimal, searched) {
            (true, _) => "found by random search, and no lesser depth has one".to_owned(),
            (false, 0) => "found by random search and shrunk; a lesser depth may have one".to_owned(),
            (false, _) => format!(
                "found by random search and shrunk; there is none to depth {searched}, but a depth between may have one"
            ),
        });
    }
    if let Some(reasons) = checked.reasons() {
        lines.extend(reasons.coincidences.iter().map(explanation::coincidence));
    }
    let losses = [
        (finding.omissions.undecided_hypothesis, "a `not`, a cut or a condition in a hypothesis ran out of budget"),
        (finding.omissions.open_instance, "a quantified term was instantiated while a variable in it was open"),
        (
            finding.omissions.inspected_names,
            "an operation tells names apart that the search takes to be interchangeable",
        ),
    ];
    for (has_happened, cause) in losses {
        if has_happened {
            lines.push(format!("incomplete: {cause}, which can lose cases"));
        }
    }
    lines
}

pub(crate) fn details(checked: &Checked<'_>, derivations: Option<DerivationStyle>) -> Details {
    let Checked { sources, finding, .. } = checked;
    let mut about_verdict = verdict_lines(checked);
    if derivations == Some(DerivationStyle::Text)
        && let Some(reasons) = checked.reasons()
    {
        about_verdict.extend(explanation::reasons(reasons));
    }
    if finding.counterexample().is_some() {
        about_verdict = wrapped(about_verdict);
    }
    let mut about_rules = Vec::new();
    if let Some(found) = &checked.explanation {
        about_rules.extend(explanation::suspects(&found.suspects, sources));
    }
    if let Some(coverage) = checked.coverage_of_pass() {
        about_rules.extend(explanation::unused(coverage, finding.depth, derivations.is_some(), sources));
    }
    if let Some(stats) = &finding.stats {
        about_rules.extend(statistics(stats));
    }
    Details { about_verdict, about_rules }
}

pub(crate) fn row(subject: &Subject, record: &CheckRecord, details: Details) -> Row {
    let expectation = subject.expectation();
    let lines = [details.about_verdict, wrapped(record.caveats()), details.about_rules].concat();
    let row = Row::new(subject, record.status(expectation), record.description(expectation), lines);
    Row { seconds: Some(record.seconds), weak: record.weak.clone(), ..row }
}

fn statistics(stats: &Stats) -> Vec<String> {
    let mut lines = vec![format!("{:>12} {:>12} {:>9}  threads", "depth", "cases", "seconds")];
    for it in &stats.depths {
        lines.push(format!("{:>12} {:>12} {:>9.4}  {}", it.depth, it.cases, it.seconds, it.threads));
    }
    lines.push(format!("{:>12} {:>12} {:>9}  predicate", "inferences", "cases", "seconds"));
    for it in &stats.predicates {
        let code = if it.native { " (native)" } else { "" };
        lines.push(format!("{:>12} {:>12} {:>9.4}  {}{code}", it.inferences, it.cases, it.seconds, it.predicate));
    }
    if let Some(it) = stats.random {
        let cases = counted(it.cases, "case");
        lines.push(format!("random search: {cases} in {} inferences, {} kept", it.inferences, it.kept));
    }
    if stats.cache_hits > 0 {
        lines.push(format!("{} settled by the cache", counted(stats.cache_hits, "case")));
    }
    lines
}

pub(crate) fn summary(labels: &[Label], noun: &str) -> String {
    let kinds = [
        (Label::Ok, "as expected"),
        (Label::Weak, "weak"),
        (Label::Failed, "failed"),
        (Label::Open, "left open"),
        (Label::Error, "could not run"),
    ];
    let mut counts = Vec::new();
    for (kind, words) in kinds {
        let count = labels.iter().filter(|&&label| label == kind).count();
        if count > 0 {
            counts.push(format!("{count} {words}"));
        }
    }
    format!("{}: {}", counted(labels.len() as u64, noun), counts.join(", "))
}

pub(super) fn answer(
    query: &Query,
    record: &AnswerRecord,
    reasons: Option<&AnswerReasons>,
    is_first: bool,
    sources: &Sources,
) -> String {
    let opening = if query.is_formula { "#eval" } else { "?" };
    let question = if is_first { format!("{opening} {}.\n", sources.text(query.goal)) } else { String::new() };
    let lines = [record.details(), reasons.map(explanation::answer_reasons).unwrap_or_default()].concat();
    block(&(question + record.word()), &wrapped(lines))
}

pub(crate) fn reply(record: &AnswerRecord) -> String {
    block(record.word(), &wrapped(record.details()))
}
