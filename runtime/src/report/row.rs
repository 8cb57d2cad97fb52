//! One result in words: a heading, and some lines of details.

use anstyle::{AnsiColor, Style};
use gainsay_compiler::characters::one_line;

use super::console::output_has_colour;
use super::layout::block;
use super::record::Weakness;
use super::status::{Label, Status};
use super::subject::{Subject, UnloadedSuite};

pub(crate) struct Row {
    pub status: Status,
    pub weak: Vec<Weakness>,
    /// The suite of a campaign, with its variant.
    pub group: Option<String>,
    pub name: String,
    pub verdict: String,
    pub place: Option<(String, usize)>,
    pub seconds: Option<f64>,
    pub details: Vec<String>,
}

impl Row {
    pub fn new(subject: &Subject, status: Status, verdict: String, details: Vec<String>) -> Self {
        let place = Some((subject.file.clone(), subject.line));
        Self { status, weak: Vec::new(), group: None, name: subject.name(), verdict, place, seconds: None, details }
    }

    /// In place of the results of a whole `group`, which has none.
    pub fn of_problem(group: String, status: Status, problem: &str) -> Self {
        Self {
            status,
            weak: Vec::new(),
            group: Some(group),
            name: "(all)".to_owned(),
            verdict: if status == Status::Error { "could not run" } else { "nothing was tested" }.to_owned(),
            place: None,
            seconds: None,
            details: problem.lines().map(str::to_owned).collect(),
        }
    }

    pub fn of_unloaded(suite: &UnloadedSuite) -> Self {
        Self::of_problem(suite.name.label(), Status::Error, &suite.problem)
    }

    pub fn label(&self) -> Label {
        Label::of(self.status, !self.weak.is_empty())
    }

    pub fn plain_text(&self) -> String {
        self.styled(Style::new())
    }

    pub fn text(&self) -> String {
        let colour = match self.label() {
            Label::Ok => AnsiColor::Green,
            Label::Weak | Label::Open => AnsiColor::Yellow,
            Label::Failed | Label::Error => AnsiColor::Red,
        };
        self.styled(if output_has_colour() { colour.on_default().bold() } else { Style::new() })
    }

    fn styled(&self, style: Style) -> String {
        let names: Vec<&str> = self.group.iter().chain([&self.name]).map(String::as_str).collect();
        let time = self.seconds.map(|seconds| format!(", {seconds:.3} s")).unwrap_or_default();
        let place = self.place.as_ref().map(|(file, line)| format!(" ({file}:{line}{time})")).unwrap_or_default();
        let heading = format!(" {}: {}{place}", names.join(" "), self.verdict);
        format!("{style}{}{style:#}{}", self.label().word(), block(&one_line(&heading), &self.details))
    }
}

pub(crate) fn worst_of_rows(rows: &[Row]) -> Status {
    rows.iter().map(|row| row.status).max().unwrap_or_default()
}
