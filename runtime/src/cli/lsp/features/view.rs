//! One open file within its program.

use gainsay_compiler::{Entity, EntityId, Span};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position, Range, Uri};

use crate::cli::lsp::analysis::Analysis;
use crate::cli::lsp::files::Document;
use crate::cli::lsp::workspace::Workspace;

pub(super) struct View<'v> {
    pub workspace: &'v Workspace,
    pub analysis: &'v Analysis,
    pub document: &'v Document,
    /// All its text.
    pub whole: Span,
}

impl<'v> View<'v> {
    pub fn new(workspace: &'v Workspace, analysis: &'v Analysis, uri: &Uri) -> Option<Self> {
        let document = workspace.files.open.get(uri.as_str())?;
        let whole = analysis.sources.span_in(&document.identity, 0..document.text.compiled.len())?;
        Some(Self { workspace, analysis, document, whole })
    }

    /// `span` is in this file.
    pub fn range(&self, span: Span) -> Range {
        self.document.text.range(span.range())
    }

    /// The token under the cursor, and what it means.
    pub fn use_at(&self, position: Position) -> Option<(Span, EntityId, &'v Entity)> {
        let offset = self.document.text.offset(position);
        let cursor = self.analysis.sources.span_in(&self.document.identity, offset..offset)?;
        let (span, id) = self.analysis.index.use_at(cursor)?;
        Some((span, id, &self.analysis.index.entities[id]))
    }
}

/// It is plain text, since a user's notation is full of what Markdown would take for its own.
pub(super) fn plain_hover(value: String, range: Range) -> Hover {
    Hover { contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::PlainText, value }), range: Some(range) }
}
