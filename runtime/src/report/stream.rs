//! Writes each check and each answer of a run as it comes, and a summary at the end.

use gainsay_compiler::{Diagnostic, Expectation, Obstacle, Query, Sources};

use super::answer::{AnswerRecord, answer_status};
use super::checked::{Checked, DerivationStyle};
use super::console::{Output, OutputError, print_diagnostic};
use super::row::Row;
use super::status::Label;
use super::subject::{Subject, SuiteName, UnloadedSuite};
use super::{explanation, human, json, junit, latex};
use crate::engine::{Answer, Backend, SearchVerdict, Stop};
use crate::explain::AnswerReasons;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Human,
    /// One object a line.
    Json,
    Junit,
}

pub(crate) struct Report {
    format: Format,
    derivations: Option<DerivationStyle>,
    /// That of the checks to come, if they are from a manifest.
    pub suite: Option<SuiteName>,
    output: Output,
    /// One for each check so far.
    labels: Vec<Label>,
    /// JUnit is written at the end.
    rows: Vec<Row>,
}

/// Shows the place in the source that is the cause of `stop`, if there is one.
fn print_cause(stop: &Stop, sources: &Sources) {
    if let Some(span) = stop.span() {
        print_diagnostic(&Diagnostic::error(span, stop.to_string()), sources);
    }
}

/// Negation elimination might have decided what negation as failure left undecided, so it is worth saying why it
/// could not be used.
fn warn_of_missing_negation(Checked { check, sources, finding, .. }: &Checked<'_>) {
    if let Some(Err(Obstacle { span, cause })) = &check.negation
        && finding.tally.undecided > 0
        && finding.backend != Backend::Random
        && check.expectation != Expectation::Lemma
    {
        let message = format!("\"{}\" has undecided cases, and its conclusion cannot be negated: {cause}", check.name);
        print_diagnostic(&Diagnostic::warning(*span, message), sources);
    }
}

impl Report {
    pub fn new(format: Format, derivations: Option<DerivationStyle>) -> Self {
        Self { format, derivations, suite: None, output: Output::default(), labels: Vec::new(), rows: Vec::new() }
    }

    /// Of the checks so far.
    pub fn summary(&self) -> String {
        human::summary(&self.labels, "check")
    }

    fn is_latex(&self) -> bool {
        self.derivations == Some(DerivationStyle::Latex)
    }

    pub fn check(&mut self, checked: &Checked<'_>) -> Result<(), OutputError> {
        self.labels.push(checked.label());
        if let SearchVerdict::Stopped(stop) = &checked.finding.verdict {
            print_cause(stop, checked.sources);
        }
        warn_of_missing_negation(checked);
        let row = || Row {
            group: self.suite.as_ref().map(SuiteName::label),
            ..human::row(&checked.subject, &checked.record, human::details(checked, self.derivations))
        };
        match self.format {
            Format::Human if self.is_latex() => {
                self.output.write(&latex::document(&row().plain_text(), &checked.latex_trees()))
            }
            Format::Human => self.output.write(&row().text()),
            Format::Json => {
                let mut line = json::check(checked, self.derivations);
                line.suite = self.suite.as_ref();
                self.output.write(&json::line(&line))
            }
            Format::Junit => {
                self.rows.push(row());
                Ok(())
            }
        }
    }

    pub fn unloaded(&mut self, suite: &UnloadedSuite) -> Result<(), OutputError> {
        self.labels.push(Label::Error);
        match self.format {
            // Its errors have been printed.
            Format::Human => Ok(()),
            Format::Json => self.output.write(&json::line(suite)),
            Format::Junit => {
                self.rows.push(Row::of_unloaded(suite));
                Ok(())
            }
        }
    }

    pub fn trace(&mut self, lines: &[String]) -> Result<(), OutputError> {
        self.output.write(&human::plain_lines(lines))
    }

    /// Text repeats the query before the answer that `is_first`.
    pub fn answer(
        &mut self,
        query: &Query,
        (answer, reasons): (&Answer, Option<&AnswerReasons>),
        is_first: bool,
        sources: &Sources,
    ) -> Result<(), OutputError> {
        if let Answer::Stopped(stop) = answer {
            print_cause(stop, sources);
        }
        let record = AnswerRecord::of(answer, sources);
        let subject = Subject::of_query(query, sources);
        let trees = reasons.filter(|_| self.is_latex()).map(|it| latex::trees(&it.derivations, &it.failures));
        match self.format {
            Format::Human if self.is_latex() => {
                let text = human::answer(query, &record, None, is_first, sources)
                    + reasons.and_then(|it| it.message).unwrap_or("");
                self.output.write(&latex::document(&text, &trees.unwrap_or_default()))
            }
            Format::Human => self.output.write(&human::answer(query, &record, reasons, is_first, sources)),
            Format::Json => self.output.write(&json::answer(subject, &record, reasons, trees)),
            Format::Junit => {
                let lines = [record.details(), reasons.map(explanation::answer_reasons).unwrap_or_default()].concat();
                self.rows.push(Row::new(&subject, answer_status(answer), record.word().to_owned(), lines));
                Ok(())
            }
        }
    }

    pub fn finish(mut self) -> Result<(), OutputError> {
        match self.format {
            Format::Human if !self.labels.is_empty() => {
                let comment = if self.is_latex() { "% " } else { "" };
                self.output.write(&format!("\n{comment}{}\n", self.summary()))
            }
            Format::Human | Format::Json => Ok(()),
            Format::Junit => self.output.write(&junit::document(&self.rows)),
        }
    }
}
