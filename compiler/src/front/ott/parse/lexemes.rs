//! The tokens of symbolic terms that are not terminals, after chapter 23 of Ott's manual.

use bumpalo::Bump;

use super::tree::Bound;
use crate::front::ott::grammar::{Grammar, SortId, SuffixItem};
use crate::front::ott::source::find_hom;

fn leading(text: &str, belongs: fn(char) -> bool) -> &str {
    &text[..text.find(|char| !belongs(char)).unwrap_or(text.len())]
}

/// The numeral that `text` starts with.
pub(super) fn numeral(text: &str) -> Option<&str> {
    let sign = usize::from(text.starts_with('-'));
    let digits = leading(&text[sign..], char::is_alphanumeric);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| &text[..sign + digits.len()])
}

/// The concrete value of `sort` that `text` starts with, as its `lex` hom describes them.
pub(super) fn concrete<'a>(grammar: &Grammar<'a>, sort: SortId, text: &'a str, arena: &'a Bump) -> Option<&'a str> {
    let is_first: fn(char) -> bool = match find_hom(&grammar[sort].homs, "lex")? {
        "alphanum" => |first| first.is_ascii_alphabetic(),
        "alphanum0" => |first| first.is_ascii_lowercase(),
        "Alphanum" => |first| first.is_ascii_uppercase(),
        "numeral" => {
            return numeral(text).filter(|word| !word.starts_with('-') && !grammar.terminals.contains_key(word));
        }
        _ => return None,
    };
    let word = leading(text, |char| char.is_ascii_alphanumeric() || char == '_' || char == '\'');
    let is_taken = || grammar.terminals.contains_key(word) || grammar.variable(word, arena).is_some();
    (word.starts_with(is_first) && !is_taken()).then_some(word)
}

/// The length of `..`, `...` or `....` at the start of `text`.
pub(super) fn dots(text: &str) -> Option<usize> {
    Some(leading(text, |char| char == '.').len()).filter(|length| (2..=4).contains(length))
}

fn index<'a>(grammar: &Grammar<'a>, rest: &mut &'a str) -> Option<&'a str> {
    let word = leading(rest.trim_start(), char::is_alphanumeric);
    *rest = &rest.trim_start()[word.len()..];
    grammar.is_index(word).then_some(word)
}

/// `i`, `i IN n`, `i IN 1 .. n` or `i IN 0 .. n-1`: the index, its bound, and the length of the text.
pub(super) fn bound<'a>(grammar: &Grammar<'a>, text: &'a str) -> Option<(&'a str, Bound<'a>, usize)> {
    let mut rest = text;
    let running = index(grammar, &mut rest)?;
    let Some(range) = rest.trim_start().strip_prefix("IN") else {
        return Some((running, Bound::Unstated(running), text.len() - rest.len()));
    };
    rest = range.trim_start();
    let bound = match numeral(rest) {
        Some(first) => {
            rest = rest[first.len()..].trim_start();
            rest = &rest[dots(rest)?..];
            let last = index(grammar, &mut rest)?;
            let is_lessened = rest.starts_with("-1");
            rest = rest.strip_prefix("-1").unwrap_or(rest);
            Bound::Between(SuffixItem::Number(first), SuffixItem::Index(last, is_lessened))
        }
        None => Bound::Between(SuffixItem::Number("0"), SuffixItem::Index(index(grammar, &mut rest)?, true)),
    };
    Some((running, bound, text.len() - rest.len()))
}
