//! What the word under the cursor is, where it is declared, and where it is used.

use gainsay_compiler::{Sources, Span};
use lsp_types::{Hover, Location, Position, Uri};
use tempfile::TempDir;

use super::view::{View, plain_hover};
use crate::cli::lsp::text::{ColumnUnit, Text};
use crate::cli::lsp::uri::{path_of, uri_of};
use crate::program::{Durability, write_file_and_folders};

pub(super) fn hover(view: &View<'_>, position: Position) -> Option<Hover> {
    let (span, _, entity) = view.use_at(position)?;
    let mut text = entity.signature.clone();
    if let Some(declaration) = entity.declaration.filter(|_| !entity.is_local()) {
        let comment = comment_above(declaration, &view.analysis.sources);
        if !comment.is_empty() {
            text += &format!("\n\n{comment}");
        }
    }
    Some(plain_hover(text, view.range(span)))
}

/// The `%` lines just above the line of `declaration`, without their signs.
fn comment_above(declaration: Span, sources: &Sources) -> String {
    let before = &sources.file(declaration).text[..declaration.range().start];
    let above = before.rsplit('\n').skip(1).map_while(|line| line.trim_start().strip_prefix('%'));
    let mut lines: Vec<&str> = above.map(|line| line.trim_start_matches('%').trim()).collect();
    lines.reverse();
    lines.join("\n")
}

pub(super) fn definition(view: &View<'_>, position: Position, built_in: &mut BuiltInFiles) -> Option<Location> {
    let declaration = view.use_at(position)?.2.declaration?;
    let sources = &view.analysis.sources;
    if sources.file(declaration).is_built_in() {
        return built_in.location(declaration, sources, view.workspace.files.unit);
    }
    view.analysis.location(declaration)
}

pub(super) fn references(view: &View<'_>, position: Position, includes_declaration: bool) -> Option<Vec<Location>> {
    let (_, id, entity) = view.use_at(position)?;
    let mut uses = view.analysis.index.uses(id);
    uses.retain(|&span| includes_declaration || Some(span) != entity.declaration);
    Some(uses.into_iter().filter_map(|span| view.analysis.location(span)).collect())
}

/// Copies of the texts that are part of the compiler, for the editor to show. They go when the server ends.
#[derive(Default)]
pub(super) struct BuiltInFiles(Option<TempDir>);

impl BuiltInFiles {
    pub fn has(&self, uri: &Uri) -> bool {
        self.0.as_ref().zip(path_of(uri)).is_some_and(|(folder, path)| path.starts_with(folder))
    }

    fn location(&mut self, span: Span, sources: &Sources, unit: ColumnUnit) -> Option<Location> {
        if self.0.is_none() {
            self.0 = TempDir::with_prefix("gainsay-built-in-").ok();
        }
        let source = sources.file(span);
        let path = self.0.as_ref()?.path().join(source.path.split_once('/')?.1);
        if !std::fs::read_to_string(&path).is_ok_and(|copy| copy == source.text) {
            write_file_and_folders(&path, source.text.as_bytes(), Durability::Unsynced).ok()?;
        }
        Some(Location::new(uri_of(&path)?, Text::new(&source.text, unit).range(span.range())))
    }
}
