//! One program as it stands in the editor: its diagnostics and its index.

use gainsay_compiler::{Index, Options, Sources, Span, compile_with};
use lsp_types::{Diagnostic, DiagnosticSeverity, Location, Range, Uri};

use super::files::{Files, Locator};
use super::programs::ProgramFiles;
use crate::program::{LoadError, Watchlist};

/// A file that is not αProlog at all has an error on every line.
const MAX_DIAGNOSTICS: usize = 200;

pub(super) struct Analysis {
    pub sources: Sources,
    pub index: Index,
    pub problems: Vec<Problem>,
    locator: Locator,
}

/// A diagnostic, and its file. One with no file is shown at the top of each open file of its program.
pub(super) type Problem = (Option<Uri>, Diagnostic);

impl Analysis {
    /// Fails only if a file cannot be read.
    pub fn of(program: &ProgramFiles, files: &Files, watchlist: &Watchlist) -> Result<Self, LoadError> {
        let (sources, loader) = program.read(files, watchlist)?;
        let compiled = compile_with(sources, Options { indexes: true, ..Options::default() }, &loader);
        let locator = Locator::new(&compiled.sources, files);
        let problems = problems(&compiled.diagnostics, &compiled.sources, &locator);
        Ok(Self { sources: compiled.sources, index: compiled.index.unwrap_or_default(), problems, locator })
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        self.locator.location(span, &self.sources)
    }
}

/// If there are too many, errors come first.
pub(super) fn problems(found: &[gainsay_compiler::Diagnostic], sources: &Sources, locator: &Locator) -> Vec<Problem> {
    let mut found: Vec<&gainsay_compiler::Diagnostic> = found.iter().collect();
    found.sort_by_key(|it| !it.is_error());
    let convert = |it: &&gainsay_compiler::Diagnostic| {
        let severity = if it.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
        let message = it.message.clone() + &it.advice().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        match locator.location(it.span, sources) {
            Some(Location { uri, range }) => (Some(uri), diagnostic(range, severity, message)),
            None => unplaced(severity, format!("{}: {message}", sources.position(it.span))),
        }
    };
    found.iter().take(MAX_DIAGNOSTICS).map(convert).collect()
}

pub(super) fn diagnostic(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic { range, severity: Some(severity), source: Some("gainsay".to_owned()), message, ..Diagnostic::default() }
}

pub(super) fn unplaced(severity: DiagnosticSeverity, message: String) -> Problem {
    (None, diagnostic(Range::default(), severity, message))
}

/// For a program with a file that cannot be read.
pub(super) fn unreadable(program: &ProgramFiles, error: &LoadError) -> Problem {
    let suite = program.label.as_ref().map(|label| format!("in the suite {label}: ")).unwrap_or_default();
    unplaced(DiagnosticSeverity::ERROR, suite + error.to_string().trim_start_matches("error: "))
}
