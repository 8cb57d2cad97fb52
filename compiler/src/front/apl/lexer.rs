//! From text to tokens.

use std::ops::Range;

use logos::Logos;

use super::size_limits::ClauseSize;
use super::token::{Token, TokenKind};
use crate::ir::characters;
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind, Diagnostics};
use crate::ir::source::Span;

/// A large file may be refused at its first clause, so it gets no more room than this in advance.
const MAX_TOKENS_RESERVED: usize = 1 << 16;

/// The tokens of `text`, with `End` last. From the offset `quoting_from` on, `[[` starts a quotation.
pub(super) fn tokenise<'a>(
    text: &'a str,
    file: u32,
    quoting_from: Option<usize>,
    diagnostics: &mut Diagnostics,
) -> Vec<Token<'a>> {
    // Rules have about one token for every three bytes.
    let mut tokens: Vec<Token<'a>> = Vec::with_capacity((text.len() / 3).min(MAX_TOKENS_RESERVED));
    let span_of = |start: usize, end: usize| Span { file, start: start as u32, end: end as u32 };
    let push = |tokens: &mut Vec<Token<'a>>, kind: TokenKind, start: usize, end: usize| {
        let starts_line =
            tokens.last().is_none_or(|last| text.as_bytes()[last.span.end as usize..start].contains(&b'\n'));
        tokens.push(Token { kind, text: &text[start..end], span: span_of(start, end), starts_line });
    };
    let mut lexer = TokenKind::lexer(text);
    let mut clause_size = ClauseSize::default();
    while let Some(kind) = lexer.next() {
        let Range { start, end } = lexer.span();
        let Ok(kind) = kind else {
            let end = text.ceil_char_boundary(end.max(start + 1));
            let reported = diagnostics.report(stray(&text[start..end], span_of(start, end)));
            push(&mut tokens, TokenKind::Invalid(reported), start, end);
            continue;
        };
        let span = span_of(start, end);
        if text[start..].starts_with("[[") && quoting_from.is_some_and(|from| from <= start) {
            let length = quotation_length(&text[start..]);
            let kind = length.map_or_else(
                || {
                    let error = Diagnostic::error(span_of(start, start + 2), "this quotation never ends");
                    let help =
                        "close it with `]]`. A list of lists is written `[ [`, in a program that has an Ott file";
                    TokenKind::Invalid(diagnostics.report(error.of_kind(DiagnosticKind::UnclosedComment).help(help)))
                },
                |_| TokenKind::Quotation,
            );
            let length = length.unwrap_or(text.len() - start);
            push(&mut tokens, kind, start, start + length);
            lexer.bump(length - 1);
            continue;
        }
        if let Err(too_large) = clause_size.measure(kind, lexer.slice(), span) {
            diagnostics.report(too_large);
            return vec![Token { kind: TokenKind::End, text: "", span, starts_line: true }];
        }
        let rest = lexer.remainder();
        match kind {
            TokenKind::NestedComment | TokenKind::FlatComment => {
                let (length, closer) = match kind {
                    TokenKind::NestedComment => (nested_comment_length(rest), "*)"),
                    _ => (rest.find("*/").map(|offset| offset + 2), "*/"),
                };
                if length.is_none() {
                    let error =
                        Diagnostic::error(span, "this comment never ends").of_kind(DiagnosticKind::UnclosedComment);
                    let reported = diagnostics.report(error.help(format!("close it with `{closer}`")));
                    push(&mut tokens, TokenKind::Invalid(reported), start, end);
                }
                lexer.bump(length.unwrap_or(rest.len()));
            }
            // `<: t` and `<:: t` declare `<`, where `<: : t` declares `<:`.
            TokenKind::Operator if lexer.slice() == "<:" && is_between_statements(&tokens) && !declares(rest) => {
                let colons = 1 + usize::from(rest.starts_with(':'));
                push(&mut tokens, TokenKind::Operator, start, start + 1);
                push(&mut tokens, TokenKind::Punctuation, start + 1, start + 1 + colons);
                lexer.bump(colons - 1);
            }
            // In `X=-1` the sign belongs to the number.
            TokenKind::Operator
                if end - start > 1
                    && lexer.slice().ends_with('-')
                    && rest.starts_with(|next: char| next.is_ascii_digit()) =>
            {
                push(&mut tokens, TokenKind::Operator, start, end - 1);
                push(&mut tokens, TokenKind::Operator, end - 1, end);
            }
            _ => push(&mut tokens, kind, start, end),
        }
    }
    let end = tokens.last().map_or(span_of(0, 0), |last| last.span.after());
    tokens.push(Token { kind: TokenKind::End, text: "", span: end, starts_line: true });
    tokens
}

/// The length of the quotation that `text` starts with. In a run of `]`, its own brackets are closed first.
fn quotation_length(text: &str) -> Option<usize> {
    let first = text[2..].find("]]")? + 2;
    let inner = &text[2..first];
    let open = inner.matches('[').count().saturating_sub(inner.matches(']').count());
    let run = text[first..].bytes().take_while(|&byte| byte == b']').count();
    // Otherwise that is the end of the next quotation.
    (!inner.contains("[[") || run > 2).then_some(first + run.min(open + 2))
}

/// Whether the token after these would be the first of a statement.
fn is_between_statements(tokens: &[Token<'_>]) -> bool {
    matches!(tokens, [] | [.., Token { text: ".", .. }] | [.., Token { text: "namespace", .. }, _, _])
}

/// Whether a space and a colon come next.
fn declares(rest: &str) -> bool {
    rest.starts_with(char::is_whitespace) && rest.trim_start().starts_with(':')
}

/// The length of what is left of a `(*` comment.
fn nested_comment_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let mut offset = 0;
    let mut open = 1;
    while open > 0 {
        match bytes.get(offset..offset + 2)? {
            b"*)" => {
                open -= 1;
                offset += 2;
            }
            b"(*" => {
                // An operator in parentheses, such as `(*)`, opens no comment.
                let mut inner = TokenKind::lexer(&rest[offset..]);
                if inner.next() != Some(Ok(TokenKind::ParenthesisedOperator)) {
                    open += 1;
                }
                offset += inner.span().end.max(2);
            }
            _ => offset += 1,
        }
    }
    Some(offset)
}

/// The error for text that is no token.
pub(super) fn stray(found: &str, span: Span) -> Diagnostic {
    match found.chars().next().unwrap_or(' ') {
        '"' => {
            let curly = found.chars().find(|&char| characters::typed_form(char).is_some_and(|typed| typed == "\""));
            Diagnostic::error(span, "this string does not end on its line")
                .maybe_help(curly.map(|curly| format!("write `\"` in place of `{curly}`")))
        }
        '\'' => Diagnostic::error(span, "a character is written as one letter or escape in `'`, like `'a'`"),
        other => Diagnostic::error(span, characters::unexpected(other)).maybe_help(characters::remedy(other)),
    }
}

/// The characters between the quotes of a literal.
pub(super) fn unescape(token: Token<'_>) -> Result<String, Diagnostic> {
    let mut chars = token.text[1..token.text.len() - 1].chars();
    let mut value = String::new();
    while let Some(char) = chars.next() {
        let escaped = if char == '\\' { chars.next() } else { None };
        value.push(match escaped {
            None => char,
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            Some(quoted @ ('\\' | '\'' | '"')) => quoted,
            Some(other) => {
                let error = Diagnostic::error(token.span, format!("unknown escape `\\{other}`"));
                return Err(error.help(r#"the escapes are \n, \t, \r, \\, \' and \""#));
            }
        });
    }
    Ok(value)
}

/// The text of the last token, which is empty if there is none. Returns `None` inside a comment, or inside a
/// quotation if the program `has_ott`.
pub fn last_token(text: &str, has_ott: bool) -> Option<&str> {
    let mut diagnostics = Diagnostics::default();
    let tokens = tokenise(text, 0, has_ott.then_some(0), &mut diagnostics);
    if diagnostics.into_vec().iter().any(|error| error.kind == DiagnosticKind::UnclosedComment) {
        return None;
    }
    Some(tokens.iter().rfind(|token| token.kind != TokenKind::End).map_or("", |token| token.text))
}
