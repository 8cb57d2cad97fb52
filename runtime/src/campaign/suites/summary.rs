//! The report of a whole campaign.

use super::outcome::{Comparison, Outcome, worst_status};
use crate::report::{Format, Label, Rendered, human, junit, latex};

fn summary_lines(outcomes: &[Outcome]) -> String {
    let count = |test: fn(&Outcome) -> bool| outcomes.iter().filter(|it| test(it)).count();
    let known = count(Outcome::is_known_counterexample);
    let notes = [
        (known, if known == 1 { "is a known counterexample" } else { "are known counterexamples" }),
        (count(Outcome::has_shallower), "now with a shallower one"),
        (count(|it| it.snapshot == Comparison::Accepted), "accepted"),
        (count(|it| it.cached), "from the cache"),
    ];
    let notes: String =
        notes.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("; {count} {what}")).collect();
    let advice = match count(Outcome::can_be_accepted) {
        0 => "",
        _ => "if the differences are right, `--accept` records them\n",
    };
    format!("{}{notes}\n{advice}", outcomes_summary(outcomes))
}

pub(crate) fn outcomes_summary(outcomes: &[Outcome]) -> String {
    human::summary(&outcomes.iter().map(Outcome::label).collect::<Vec<Label>>(), "result")
}

/// Text leaves out what is as expected, unless it `is_verbose`.
pub(crate) fn render_outcomes(outcomes: &[Outcome], format: Format, is_verbose: bool) -> Rendered {
    let text = match format {
        Format::Human => {
            let is_news =
                |it: &&Outcome| it.label() != Label::Ok || it.snapshot != Comparison::Same || it.has_shallower();
            let shown = outcomes.iter().filter(|it| is_verbose || is_news(it));
            let trees = |it: &Outcome| it.explained.as_ref().map(|it| it.latex.clone()).unwrap_or_default();
            if shown.clone().any(|it| !trees(it).is_empty()) {
                let rows: String = shown.map(|it| latex::document(&it.row().plain_text(), &trees(it))).collect();
                rows + &latex::document(&summary_lines(outcomes), "")
            } else {
                let rows: String = shown.map(|it| it.row().text()).collect();
                format!("{rows}{}{}", if rows.is_empty() { "" } else { "\n" }, summary_lines(outcomes))
            }
        }
        Format::Json => outcomes.iter().map(Outcome::json_line).collect(),
        Format::Junit => junit::document(&outcomes.iter().map(Outcome::row).collect::<Vec<_>>()),
    };
    Rendered { text, status: worst_status(outcomes) }
}
