//! Shows each lemma's verdict beside its name. So a lemma that has passed differs from one that has not been run.

use lsp_types::{Hover, InlayHint, Position, Range};

use super::view::{View, plain_hover};
use crate::cli::lsp::results::LemmaResult;

/// The results for the lemmas of this file, each with the range from its `#` to its name.
fn results<'v>(view: &'v View<'_>) -> impl Iterator<Item = (Range, &'v LemmaResult)> {
    view.workspace.lemma_results().filter_map(|result| {
        let location = result.location.as_ref()?;
        (*view.workspace.files.current_uri(&location.uri) == view.document.uri).then_some((location.range, result))
    })
}

fn is_within(position: Position, range: Range) -> bool {
    range.start <= position && position <= range.end
}

pub(super) fn hints(view: &View<'_>, shown: Range) -> Vec<InlayHint> {
    let hint = |(range, result): (Range, &LemmaResult)| InlayHint {
        position: range.end,
        label: result.heading.clone().into(),
        kind: None,
        text_edits: None,
        tooltip: Some(result.report.clone().into()),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    results(view).filter(|(range, _)| is_within(range.end, shown)).map(hint).collect()
}

pub(super) fn hover(view: &View<'_>, position: Position) -> Option<Hover> {
    let here: Vec<(Range, &LemmaResult)> = results(view).filter(|&(range, _)| is_within(position, range)).collect();
    let reports: Vec<&str> = here.iter().map(|(_, result)| result.report.as_str()).collect();
    Some(plain_hover(reports.join("\n\n"), here.first()?.0))
}
