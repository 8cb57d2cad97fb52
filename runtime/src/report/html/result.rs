//! What explains one result: its counterexample, the suspects, the reductions and the derivations; or its unused rules.

use maud::{Markup, html};

use super::program::ProgramPart;
use super::trees;
use crate::explain::{Explanation, Reasons, Reduction, Suspects};
use crate::report::checked::Checked;
use crate::report::explanation::{MEND_HEADING, changed_lines, suspects_heading, unused_heading};
use crate::report::human;
use crate::report::row::Row;

/// `row` has the other lines about it.
pub(super) fn explained(checked: &Checked<'_>, row: &Row, part: &ProgramPart<'_>) -> Markup {
    let lines = [&human::verdict_lines(checked)[..], &row.details].concat();
    let unused = checked.coverage_of_pass().filter(|it| !it.unused.is_empty());
    html! {
        @if checked.finding.counterexample().is_none() { pre { (part.sources.text(checked.check.formula)) } }
        @if !lines.is_empty() { pre { (lines.join("\n")) } }
        @if let Some(Explanation { suspects, reasons, .. }) = &checked.explanation {
            @if !suspects.rules.is_empty() { (suspected(suspects, part)) }
            @if let Some(reasons) = reasons { (derived(reasons, part)) }
        }
        @if let Some(coverage) = unused { details {
            summary { (unused_heading(coverage, checked.finding.depth)) }
            div.judgement { @for rule in &coverage.unused { (part.typeset(rule)) } }
        } }
    }
}

fn suspected(suspects: &Suspects, part: &ProgramPart<'_>) -> Markup {
    html! {
        h3 { (suspects_heading(suspects)) }
        ol.suspects { @for rule in &suspects.rules { li { (part.typeset(rule)) } } }
        @if let Some(mend) = &suspects.mend {
            h3 { (MEND_HEADING) " " small { (mend.rule) } }
            pre { @for line in changed_lines(&mend.diff) {
                @if line.starts_with('-') { del { (line) } } @else { ins { (line) } }
            } }
        }
    }
}

fn reduced(Reduction { from, steps }: &Reduction, part: &ProgramPart<'_>) -> Markup {
    html! { table.reduction {
        tr { td {} td { (from) } }
        @for step in steps { tr { td { (part.link(&step.rule)) " ⟶" } td { (step.to) } } }
    } }
}

fn derived(Reasons { hypotheses, conclusion, reductions, .. }: &Reasons, part: &ProgramPart<'_>) -> Markup {
    html! {
        @if !reductions.is_empty() { h3 { "The steps that lead there" } }
        @for reduction in reductions { (reduced(reduction, part)) }
        @if !conclusion.is_empty() { h3 { "The conclusion fails" } }
        @for failure in conclusion { (trees::failure(failure, part, 0)) }
        @if !hypotheses.is_empty() { h3 { "The hypotheses hold" } }
        @for derivation in hypotheses { div.trees { (trees::derivation(derivation, part, 0)) } }
    }
}
