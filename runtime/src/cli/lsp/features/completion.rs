//! The words that may stand at the cursor. The editor picks those that fit what has been typed.
//!
//! The statement at the cursor seldom parses, so what is near it is read from the text.

use std::collections::BTreeMap;

use gainsay_compiler::{Entity, Kind, Source, reserved_words};
use lsp_types::{CompletionItem, CompletionItemKind, Position, TextEdit};

use super::view::View;

pub(super) fn complete(view: &View<'_>, position: Position) -> Vec<CompletionItem> {
    let text = &view.document.text.compiled;
    let cursor = view.document.text.offset(position);
    let sources = &view.analysis.sources;
    let is_quoted = sources.all().any(Source::is_ott) && text[..cursor].rfind("[[") > text[..cursor].rfind("]]");
    let is_ott = is_quoted || sources.is_in_ott(view.whole);
    let start = word_start(&text[..cursor], is_ott);

    // By label. A later declaration hides an earlier one.
    let mut words: BTreeMap<String, (Kind, Option<&str>)> = BTreeMap::new();
    if !is_ott {
        let variables = variables_around(text, start..cursor);
        words.extend(variables.map(|variable| (variable.to_owned(), (Kind::Variable, None))));
        words.extend(reserved_words().map(|word| (word, (Kind::Keyword, None))));
    }
    let analysis = view.workspace.last_whole(&view.document.uri).unwrap_or(view.analysis);
    for entity in analysis.index.entities.iter().filter(|it| it.is_ott == is_ott && !it.is_local()) {
        let Entity { spellings, kind, signature, .. } = entity;
        words.extend(spellings.iter().map(|spelling| (spelling.clone(), (*kind, signature.lines().next()))));
    }
    let range = view.document.text.range(start..cursor);
    let item = |(label, (kind, detail)): (String, (Kind, Option<&str>))| CompletionItem {
        kind: Some(item_kind(kind)),
        detail: detail.map(str::to_owned),
        text_edit: Some(TextEdit::new(range, label.clone()).into()),
        label,
        ..CompletionItem::default()
    };
    words.into_iter().map(item).collect()
}

fn is_in_word(char: char) -> bool {
    char.is_alphanumeric() || char == '_' || char == '\''
}

/// Where the word that `before` ends in starts. In αProlog that takes in its namespaces, or the `#` of a directive.
fn word_start(before: &str, is_ott: bool) -> usize {
    let mut rest = before.trim_end_matches(is_in_word);
    if is_ott {
        return rest.len();
    }
    while let Some(namespace) = rest.strip_suffix('.').filter(|it| it.ends_with(is_in_word)) {
        rest = namespace.trim_end_matches(is_in_word);
    }
    let starts_line = |it: &&str| it.rsplit('\n').next().is_some_and(|line| line.trim().is_empty());
    rest.strip_suffix('#').filter(starts_line).unwrap_or(rest).len()
}

/// The variables of the statement that has `word` in it, which is taken to lie between two full stops that end lines.
fn variables_around(text: &str, word: std::ops::Range<usize>) -> impl Iterator<Item = &str> {
    let before = text[..word.start].rsplit(".\n").next();
    let after = text[word.end..].trim_start_matches(is_in_word).split(".\n").next();
    let code = before.into_iter().chain(after).flat_map(str::lines).filter_map(|line| line.split('%').next());
    code.flat_map(|line| line.split(|char| !is_in_word(char))).filter(|word| word.starts_with(char::is_uppercase))
}

fn item_kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Type => CompletionItemKind::CLASS,
        Kind::Constructor => CompletionItemKind::CONSTRUCTOR,
        Kind::Predicate | Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Keyword => CompletionItemKind::KEYWORD,
        _ => CompletionItemKind::VARIABLE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_starts_with_its_namespace_or_its_directive_sign() {
        for (before, word) in [("p :- List.me", "List.me"), ("p.\n #le", "#le"), ("x#Te", "Te"), ("p(X). é", "é")] {
            assert_eq!(&before[word_start(before, false)..], word);
        }
        assert_eq!(word_start("\\x.e1", true), 3);
    }
}
