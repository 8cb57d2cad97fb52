//! Finds the comments, homs and keywords of an Ott file, and the lines of its rules. It goes by their looks alone, so
//! that a file with an error still has them.

use crate::front::ott::source::SECTIONS;
use crate::ir::index::{Index, Kind};
use crate::ir::source::Span;

/// The words besides those of sections that are keywords at the start of a line.
const KEYWORDS: [&str; 5] = ["defn", "fun", "by", "single", "multiple"];

/// What overlaps a token that `index` has is no markup: a `%` may be a terminal.
pub(in crate::front) fn add_markup(index: &mut Index, (text, file): (&str, u32)) {
    let mut position = 0;
    let mut starts_line = true;
    while let Some(next) = text[position..].chars().next() {
        let found = markup_at(&text[position..], starts_line);
        let length = found.map_or(next.len_utf8(), |(length, _)| length);
        if let Some((_, kind)) = found {
            index.add_lexeme(Span { file, start: position as u32, end: (position + length) as u32 }, kind);
        }
        starts_line = next == '\n' || (starts_line && next.is_whitespace());
        position += length;
    }
}

/// The length and the kind of the markup that `rest` starts with.
fn markup_at(rest: &str, starts_line: bool) -> Option<(usize, Kind)> {
    let through = |closer: &str| rest.find(closer).map_or(rest.len(), |offset| offset + closer.len());
    let line = || rest.find('\n').unwrap_or(rest.len());
    if rest.starts_with('%') {
        return Some((line(), Kind::Comment));
    }
    if rest.starts_with("{{") {
        return Some((through(if rest.starts_with("{{*") { "*}}" } else { "}}" }), Kind::Text));
    }
    if !starts_line {
        return None;
    }
    if rest.starts_with(">>") {
        return Some((through("<<"), Kind::Comment));
    }
    if rest.starts_with("----") {
        return Some((rest[..line()].find("{{").unwrap_or_else(line), Kind::Rule));
    }
    let word = &rest[..rest.find(char::is_whitespace).unwrap_or(rest.len())];
    (SECTIONS.contains(&word) || KEYWORDS.contains(&word)).then_some((word.len(), Kind::Keyword))
}
