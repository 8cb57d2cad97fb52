//! Errors and warnings, and how they are shown.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::ir::characters::{is_terminal_control, one_line, printable};
use crate::ir::source::{Sources, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub span: Span,
    pub message: String,
    help: Option<String>,
    is_error: bool,
    pub(crate) kind: DiagnosticKind,
}

/// What a diagnostic is about, for the code that must tell some from others. No code reads a message for that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DiagnosticKind {
    /// One thing was expected, and another was found: a token, a kind of expression or a type.
    Mismatch,
    /// The mismatch in which a goal stands where a `bool` should.
    GoalForBool,
    UnknownDirective,
    FileNotFound,
    UnclosedComment,
    Other,
}

/// Evidence that an error has been reported, so that whoever gets it need only give up. Only [`Diagnostics`] makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reported(());

/// The errors and warnings of a compilation, in the order in which they were found.
#[derive(Default)]
pub(crate) struct Diagnostics {
    all: Vec<Diagnostic>,
}

impl Diagnostics {
    pub fn report(&mut self, error: Diagnostic) -> Reported {
        debug_assert!(error.is_error);
        self.all.push(error);
        Reported(())
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        debug_assert!(!warning.is_error);
        self.all.push(warning);
    }

    /// For a stage that goes on after an error in order to find more: whether the next stage may run.
    pub fn require_no_errors(&self) -> Result<(), Reported> {
        if self.all.iter().any(Diagnostic::is_error) { Err(Reported(())) } else { Ok(()) }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Keeps the first `count`. The caller must discard the results of the work that reported the others.
    pub fn roll_back(&mut self, count: usize) {
        self.all.truncate(count);
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.all
    }
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None, is_error: true, kind: DiagnosticKind::Other }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(span, message) }
    }

    pub(crate) fn of_kind(self, kind: DiagnosticKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    /// With `None`, it keeps the help that it has.
    pub fn maybe_help(self, help: Option<String>) -> Self {
        Self { help: help.or(self.help), ..self }
    }

    pub(crate) fn has_help(&self) -> bool {
        self.help.is_some()
    }

    pub fn advice(&self) -> Option<&str> {
        self.help.as_deref()
    }

    pub fn is_error(&self) -> bool {
        self.is_error
    }

    /// The message, then the file, line, column and source that it is about.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let source = sources.file(self.span);
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let snippet = Snippet::source(&source.text)
            .path(one_line(&source.path))
            .annotation(AnnotationKind::Primary.span(self.span.range()));
        let help = self.help.iter().map(|help| Level::HELP.message(printable(help)));
        let report = [level.primary_title(&self.message).element(snippet).elements(help)];
        let rendered = if colour { Renderer::styled() } else { Renderer::plain() }.render(&report);
        // The renderer replaces the ASCII control characters of the title and the source. Those that are left are its
        // own colour codes, and must stay.
        rendered.replace(|char: char| is_terminal_control(char) && !char.is_ascii(), "\u{fffd}")
    }

    /// On one line: whether it is an error, the text that it points at, the message and the help.
    #[cfg(test)]
    pub(crate) fn summary(&self, sources: &Sources) -> String {
        let level = if self.is_error { "error" } else { "warning" };
        let help = self.help.as_ref().map_or(String::new(), |help| format!(" [{help}]"));
        format!("{level} at `{}`: {}{help}\n", sources.text(self.span), self.message)
    }
}
