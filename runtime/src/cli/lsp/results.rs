//! What came of running the lemmas of one program. It is shown only for as long as the program's texts are the same.

use std::collections::BTreeMap;

use gainsay_compiler::Source;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location};

use super::analysis::{Problem, diagnostic, unplaced};
use super::files::{Files, Locator};
use super::programs::ProgramFiles;
use crate::explain::Place;
use crate::program::Watchlist;
use crate::report::{Checked, Status, Verdict, brief};

pub(super) struct ProgramResults {
    pub program: ProgramFiles,
    pub watchlist: Watchlist,
    /// Those that were compiled.
    pub sources: Vec<Source>,
    /// Why it did not load.
    pub problems: Vec<Problem>,
    /// By their numbers in the program.
    pub lemmas: BTreeMap<usize, LemmaResult>,
}

pub(super) struct LemmaResult {
    /// From its `#` to its name.
    pub location: Option<Location>,
    /// The verdict, in a few words.
    pub heading: String,
    /// All that there is to say.
    pub report: String,
    /// `None` if it is as expected.
    problem: Option<Problem>,
}

impl ProgramResults {
    pub fn is_current(&self, files: &Files) -> bool {
        let now = self.program.all_sources(files).unwrap_or_default();
        now.written().map(|it| &it.text).eq(self.sources.iter().map(|it| &it.text))
    }

    pub fn all_problems(&self) -> impl Iterator<Item = &Problem> {
        self.problems.iter().chain(self.lemmas.values().filter_map(|lemma| lemma.problem.as_ref()))
    }
}

impl LemmaResult {
    /// `suite` is named if the file is in several.
    pub fn of(checked: &Checked<'_>, suite: Option<&str>, locator: &Locator) -> Self {
        let suite = suite.map(|label| format!(" (suite {label})")).unwrap_or_default();
        let heading = brief::heading(checked) + &suite;
        let title = format!("{}: {}{suite}", checked.check.name, checked.record.description(checked.check.expectation));
        let report = [vec![title], brief::details(checked)].concat().join("\n");
        let location = locator.location(checked.check.span, checked.sources);
        let problem = severity(checked).map(|severity| match &location {
            Some(Location { uri, range }) => {
                let related_information = Some(suspects(checked, locator)).filter(|it| !it.is_empty());
                (Some(uri.clone()), Diagnostic { related_information, ..diagnostic(*range, severity, report.clone()) })
            }
            None => unplaced(severity, report.clone()),
        });
        Self { location, heading, report, problem }
    }
}

fn severity(checked: &Checked<'_>) -> Option<DiagnosticSeverity> {
    match checked.status() {
        // The limit is the server's, and says little about the lemma.
        Status::Inconclusive if checked.record.verdict == Verdict::Timeout => Some(DiagnosticSeverity::INFORMATION),
        Status::AsExpected if checked.record.weak.is_empty() => None,
        Status::AsExpected | Status::Inconclusive => Some(DiagnosticSeverity::WARNING),
        Status::Failed | Status::Error => Some(DiagnosticSeverity::ERROR),
    }
}

fn suspects(checked: &Checked<'_>, locator: &Locator) -> Vec<DiagnosticRelatedInformation> {
    let related = |(rank, rule): (usize, &Place)| {
        let message = format!("suspect {rank}: {}", rule.short_name());
        Some(DiagnosticRelatedInformation { location: locator.location(rule.span, checked.sources)?, message })
    };
    (1..).zip(checked.explanation.iter().flat_map(|it| &it.suspects.rules)).filter_map(related).collect()
}
