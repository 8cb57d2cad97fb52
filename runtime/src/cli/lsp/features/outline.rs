//! The outline of a file.

use std::cmp::Reverse;
use std::iter::Peekable;

use gainsay_compiler::{Heading, Kind, Span};
use lsp_types::{DocumentSymbol, SymbolKind};

use super::view::View;

/// Deeper headings are left out: clients refuse JSON that is nested without limit.
const MAX_LEVELS: usize = 16;

pub(super) fn outline(view: &View<'_>) -> Vec<DocumentSymbol> {
    let mut headings: Vec<&Heading> =
        view.analysis.index.outline.iter().filter(|heading| view.whole.contains(heading.span)).collect();
    headings.sort_by_key(|heading| (heading.span.range().start, Reverse(heading.span.range().end)));
    symbols_within(view, view.whole, MAX_LEVELS, &mut headings.into_iter().peekable())
}

/// Takes the headings that come next and are inside `outer`.
fn symbols_within<'h>(
    view: &View<'_>,
    outer: Span,
    levels: usize,
    headings: &mut Peekable<impl Iterator<Item = &'h Heading>>,
) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    while let Some(heading) = headings.next_if(|heading| outer.contains(heading.span)) {
        if levels == 0 {
            continue;
        }
        let children = symbols_within(view, heading.span, levels - 1, headings);
        #[expect(deprecated, reason = "the field must be given, and is left empty")]
        symbols.push(DocumentSymbol {
            // The protocol forbids a blank name, which a lemma may have.
            name: if heading.title.trim().is_empty() { format!("{:?}", heading.title) } else { heading.title.clone() },
            detail: None,
            kind: symbol_kind(heading.kind),
            tags: None,
            deprecated: None,
            range: view.range(heading.span),
            selection_range: view.range(heading.name),
            children: Some(children).filter(|children| !children.is_empty()),
        });
    }
    symbols
}

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Namespace => SymbolKind::NAMESPACE,
        Kind::Type => SymbolKind::CLASS,
        Kind::Constructor => SymbolKind::CONSTRUCTOR,
        Kind::Predicate | Kind::Function => SymbolKind::FUNCTION,
        Kind::Rule => SymbolKind::METHOD,
        _ => SymbolKind::PROPERTY,
    }
}
