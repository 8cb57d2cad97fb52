//! A cursor over the tokens of one file.

use bumpalo::Bump;
use gainsay_vm::support::Map;

use super::token::{Token, TokenKind};
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind, Diagnostics, Reported};
use crate::ir::notation::{Fixity, is_keyword};
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

pub(super) type ParseResult<T> = Result<T, ParseError>;

pub(super) enum ParseError {
    /// The parser found it, and its caller is to report it.
    New(Diagnostic),
    /// The parser reached a token that is invalid.
    InvalidToken(Reported),
}

impl ParseError {
    pub fn report(self, diagnostics: &mut Diagnostics) -> Reported {
        match self {
            Self::New(error) => diagnostics.report(error),
            Self::InvalidToken(reported) => reported,
        }
    }
}

impl From<Diagnostic> for ParseError {
    fn from(error: Diagnostic) -> Self {
        Self::New(error)
    }
}

/// How a term is applied to arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::front) enum ApplicationSyntax {
    /// `f a b`. In `f(a,b)` the one argument is a pair.
    Curried,
    /// Only parentheses apply, and `f(a,b)` has two arguments where `f((a,b))` has one.
    ArgumentLists,
}

pub(super) struct Parser<'a, 'f> {
    pub arena: &'a Bump,
    pub source: &'a str,
    pub tokens: &'f [Token<'a>],
    pub position: usize,
    pub syntax: ApplicationSyntax,
    /// The parser is directly inside one of the `ArgumentLists`, where a comma is no operator.
    pub comma_ends_argument: bool,
    pub fixities: &'f mut Map<&'a str, Fixity>,
}

pub(super) fn refuse<T>(error: Diagnostic) -> ParseResult<T> {
    Err(ParseError::New(error))
}

impl<'a> Parser<'a, '_> {
    /// Runs `parse` with this value for `comma_ends_argument`.
    pub fn with_commas<T>(&mut self, comma_ends_argument: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.comma_ends_argument, comma_ends_argument);
        let parsed = parse(self);
        self.comma_ends_argument = outer;
        parsed
    }

    pub fn peek_at(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Token<'a> {
        self.peek_at(0)
    }

    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.position.saturating_sub(1)]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        if token.kind != TokenKind::End {
            self.position += 1;
        }
        token
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    /// Takes the next token if it is `text`. Returns whether it was.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.position += 1;
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> ParseResult<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn expect_kind(&mut self, kind: TokenKind, what: &str) -> ParseResult<Token<'a>> {
        if self.peek().kind == kind { Ok(self.advance()) } else { self.expected(what) }
    }

    pub fn expected<T>(&self, what: &str) -> ParseResult<T> {
        let token = self.peek();
        let found = match token.kind {
            TokenKind::Invalid(reported) => return Err(ParseError::InvalidToken(reported)),
            TokenKind::End => "the end of the text".to_owned(),
            TokenKind::Ident if is_keyword(token.text) => format!("the keyword `{}`", token.text),
            _ => format!("`{}`", token.text),
        };
        let help = match token.text {
            "\\+" => Some("negation is written `not G`".to_owned()),
            "\\==" | "=\\=" => Some("write `\\=`".to_owned()),
            "=<" => Some("write `<=`".to_owned()),
            "/" => Some("division is written `div a b`".to_owned()),
            ".." => Some("a range belongs in a quantifier, as in `forall X in 0..9. p(X)`".to_owned()),
            text if self.at_operator() && !self.fixities.contains_key(text) => {
                Some(format!("`{text}` has no fixity; `infixl {text} 5.` would give it one"))
            }
            _ => None,
        };
        let error = Diagnostic::error(token.span, format!("expected {what}, found {found}"));
        refuse(error.of_kind(DiagnosticKind::Mismatch).maybe_help(help))
    }

    /// From `start` to the last token taken.
    pub fn span_from(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    /// Whether the token `ahead` follows the one before it with no space.
    pub fn is_joined(&self, ahead: usize) -> bool {
        let index = self.position + ahead;
        index > 0 && self.tokens.get(index).is_some_and(|token| self.tokens[index - 1].span.end == token.span.start)
    }

    pub fn at_identifier(&self) -> bool {
        self.peek().kind == TokenKind::Ident && !is_keyword(self.peek().text)
    }

    /// Whether an operator that a program may declare comes next.
    pub fn at_operator(&self) -> bool {
        let reserved = ["-->", "->", "=>", "|", "=", "#", "\\", "@", "~", "!", "?"];
        self.peek().kind == TokenKind::Operator && !reserved.contains(&self.peek().text)
    }

    pub fn identifier(&mut self, what: &str) -> ParseResult<Ident<'a>> {
        if !self.at_identifier() {
            return self.expected(what);
        }
        let Token { text, span, .. } = self.advance();
        Ok(Ident { text, span })
    }

    /// Takes a quotation, if one comes next.
    pub fn quotation(&mut self) -> Option<Ident<'a>> {
        let Token { text, span, .. } = (self.peek().kind == TokenKind::Quotation).then(|| self.advance())?;
        Some(Ident { text, span })
    }

    /// What a declaration names: an identifier, or an operator with or without parentheses.
    pub fn symbol(&mut self, what: &str) -> ParseResult<Ident<'a>> {
        let Token { kind, text, span, .. } = self.peek();
        let text = match kind {
            TokenKind::ParenthesisedOperator => &text[1..text.len() - 1],
            _ if self.at_operator() => text,
            _ => return self.identifier(what),
        };
        self.advance();
        Ok(Ident { text, span })
    }

    /// An identifier, perhaps after namespaces, as in `List.append`. A full stop with a space beside it ends it.
    pub fn qualified(&mut self, what: &str) -> ParseResult<Ident<'a>> {
        let start = self.identifier(what)?.span;
        while self.at(".") && self.is_joined(0) && self.is_joined(1) && self.peek_at(1).kind == TokenKind::Ident {
            self.position += 2;
        }
        let span = self.span_from(start);
        Ok(Ident { text: &self.source[span.range()], span })
    }
}
