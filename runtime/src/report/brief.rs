//! One result in a few lines, for an editor. That shows it beside the lemma, and the suspects at their own places.

use super::checked::Checked;
use super::explanation::{MEND_HEADING, changed_lines, suspects_heading};
use super::human::verdict_lines;
use super::layout::indented;
use crate::explain::Place;

/// Such as `ok: none to depth 5, in 12 cases`.
pub(crate) fn heading(checked: &Checked<'_>) -> String {
    format!("{}: {}", checked.label().word(), checked.record.description(checked.check.expectation))
}

pub(crate) fn details(checked: &Checked<'_>) -> Vec<String> {
    let mut lines = verdict_lines(checked);
    if checked.finding.counterexample().is_some() {
        // They start by quoting the lemma.
        lines.drain(..checked.sources.text(checked.check.formula).lines().count());
    }
    if let Some(suspects) = checked.explanation.as_ref().map(|it| &it.suspects).filter(|it| !it.rules.is_empty()) {
        let names: Vec<String> = suspects.rules.iter().map(Place::short_name).collect();
        lines.push(format!("{}: {}", suspects_heading(suspects), names.join(", ")));
        if let Some(mend) = &suspects.mend {
            lines.push(format!("{MEND_HEADING} ({})", mend.rule.short_name()));
            lines.extend(indented(changed_lines(&mend.diff).map(str::to_owned).collect()));
        }
    }
    lines.extend(checked.record.caveats());
    lines
}
