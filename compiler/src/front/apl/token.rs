//! The kinds of token, and the text that each matches.

use logos::Logos;

use crate::ir::diagnostic::Reported;
use crate::ir::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}]+")]
#[logos(skip(r"%[^\n]*", allow_greedy = true))]
pub(super) enum TokenKind {
    #[regex(r"[\p{L}_][\p{L}\p{M}\p{N}_']*")]
    Ident,
    #[regex(r"[|*+<>=\-&^$#@!~?\\]+")]
    #[regex(r"(<:|:>)[|*+<>=\-&^$#@!~?\\]*")]
    #[regex(r"[[\p{Sm}\p{So}]--\p{ASCII}]+[\p{M}\p{No}*+]*")]
    Operator,
    #[regex(r"\([|*+<>=\-&^$#@!~?\\]+\)")]
    #[regex(r"\((<:|:>)[|*+<>=\-&^$#@!~?\\]*\)")]
    #[regex(r"\([[\p{Sm}\p{So}]--\p{ASCII}]+[\p{M}\p{No}*+]*\)")]
    ParenthesisedOperator,
    #[regex(r"[0-9]+")]
    Int,
    #[regex(r"'([^'\\\n]|\\[^\n])'")]
    Char,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[regex(r"[()\[\]{},;./]|:|::|:-|\.\.")]
    Punctuation,
    #[token("(*")]
    NestedComment,
    #[token("/*")]
    FlatComment,
    /// `[[ ... ]]`, in a program that has an Ott file.
    Quotation,
    /// Text that is no token.
    Invalid(Reported),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}
