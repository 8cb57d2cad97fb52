//! A cursor over the text of one Ott file. What a word is depends on where it stands, so there is no list of tokens.

use bumpalo::Bump;

use super::{Hom, Word};
use crate::ir::characters;
use crate::ir::diagnostic::Diagnostic;
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

pub(super) type ReadResult<T> = Result<T, Diagnostic>;

/// The words that start a section.
pub(in crate::front::ott) const SECTIONS: [&str; 15] = [
    "metavar",
    "indexvar",
    "grammar",
    "subrules",
    "contextrules",
    "substitutions",
    "freevars",
    "defns",
    "funs",
    "embed",
    "homs",
    "parsing",
    "begincoqsection",
    "endcoqsection",
    "coqvariable",
];

pub(super) struct Scanner<'a> {
    pub arena: &'a Bump,
    pub text: &'a str,
    pub file: u32,
    pub position: usize,
}

pub(super) fn is_identifier_character(char: char) -> bool {
    char.is_alphanumeric() || char == '_' || char == '\''
}

pub(super) fn unquoted(word: &str) -> &str {
    word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(word)
}

impl<'a> Scanner<'a> {
    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    /// The text between two places, without the white space around it.
    pub fn trimmed(&self, start: usize, end: usize) -> Ident<'a> {
        let text = self.text[start..end].trim_start();
        let start = end - text.len();
        let text = text.trim_end();
        Ident { text, span: self.span(start, start + text.len()) }
    }

    pub fn skip_spaces(&mut self) {
        self.position = self.text.len() - self.rest().trim_start().len();
    }

    /// Moves to the end of the line, before its line break.
    pub fn skip_line(&mut self) {
        self.position += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    pub fn skip_spaces_and_comments(&mut self) -> ReadResult<()> {
        loop {
            self.skip_spaces();
            if self.rest().starts_with('%') {
                self.skip_line();
            } else if self.rest().starts_with(">>") {
                self.skip_block_comment()?;
            } else {
                return Ok(());
            }
        }
    }

    /// From `>>` to its `<<`. They nest.
    pub fn skip_block_comment(&mut self) -> ReadResult<()> {
        let opener = self.span(self.position, self.position + 2);
        let mut open = 0;
        while let Some(next) = self.rest().chars().next() {
            if self.rest().starts_with(">>") {
                open += 1;
                self.position += 2;
            } else if self.rest().starts_with("<<") {
                open -= 1;
                self.position += 2;
            } else if next == '%' {
                self.skip_line();
            } else {
                self.position += next.len_utf8();
            }
            if open == 0 {
                return Ok(());
            }
        }
        Err(Diagnostic::error(opener, "this comment never ends").help("close it with `<<`"))
    }

    /// The identifier that comes next, with its quotes. It is empty if there is none.
    pub fn peek_identifier(&mut self) -> ReadResult<&'a str> {
        self.skip_spaces_and_comments()?;
        let rest = self.rest();
        Ok(&rest[..rest.find(|char| !is_identifier_character(char)).unwrap_or(rest.len())])
    }

    /// Whether an identifier comes next that starts no section.
    pub fn at_entry(&mut self) -> ReadResult<bool> {
        let next = self.peek_identifier()?;
        Ok(!next.is_empty() && !SECTIONS.contains(&next))
    }

    pub fn identifier(&mut self, what: &str) -> ReadResult<Ident<'a>> {
        let word = self.peek_identifier()?;
        if word.is_empty() {
            return Err(self.expected(what));
        }
        self.position += word.len();
        Ok(Ident { text: unquoted(word), span: self.span(self.position - word.len(), self.position) })
    }

    /// Takes `keyword` if it comes next, and returns whether it did.
    pub fn eat_keyword(&mut self, keyword: &str) -> ReadResult<bool> {
        let is_next = self.peek_identifier()? == keyword;
        if is_next {
            self.position += keyword.len();
        }
        Ok(is_next)
    }

    /// The same for punctuation.
    pub fn eat(&mut self, sign: &str) -> ReadResult<bool> {
        self.skip_spaces_and_comments()?;
        let is_next = self.rest().starts_with(sign) && !(sign == "::" && self.rest().starts_with("::="));
        if is_next {
            self.position += sign.len();
        }
        Ok(is_next)
    }

    pub fn expect(&mut self, sign: &str) -> ReadResult<()> {
        if self.eat(sign)? { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let Some(found) = self.rest().split_whitespace().next() else {
            let end = self.text.trim_end().len();
            return Diagnostic::error(self.span(end, end), format!("expected {what}, found the end of the file"));
        };
        let found = &found[..found.ceil_char_boundary(40)];
        let span = self.span(self.position, self.position + found.len());
        let remedy = found.chars().next().filter(|first| !first.is_ascii()).and_then(characters::remedy);
        Diagnostic::error(span, format!("expected {what}, found `{found}`")).maybe_help(remedy)
    }

    /// What stands before `closer`, which is taken too. The opening bracket has just been taken.
    pub fn enclosed(&mut self, opener: &str, closer: &str) -> ReadResult<Ident<'a>> {
        let start = self.position;
        let Some(length) = self.rest().find(closer) else {
            let error = Diagnostic::error(self.span(start - opener.len(), start), "this bracket is never closed");
            return Err(error.help(format!("a `{closer}` is missing")));
        };
        self.position += length + closer.len();
        Ok(self.trimmed(start, start + length))
    }

    pub fn homs(&mut self) -> ReadResult<Vec<Hom<'a>>> {
        let mut homs = Vec::new();
        while self.eat("{{")? {
            let opener = self.span(self.position - 2, self.position);
            let is_starred = self.rest().starts_with('*');
            self.position += usize::from(is_starred);
            let whole = if is_starred { self.enclosed("{{*", "*}}")? } else { self.enclosed("{{", "}}")? }.text;
            // Otherwise a missing `}}` would swallow the productions up to the next hom.
            if !is_starred && whole.contains("{{") {
                let error = Diagnostic::error(opener, "this hom is not closed before the next `{{`");
                return Err(error.help("a `}}` is missing, or two braces inside it need a space between them"));
            }
            let (name, body) = whole.split_once(char::is_whitespace).unwrap_or((whole, ""));
            homs.push(Hom { name, body: body.trim() });
        }
        Ok(homs)
    }

    /// The words of a production and their span, up to the `::`, which is taken too.
    pub fn words(&mut self) -> ReadResult<(Vec<Word<'a>>, Span)> {
        let opening = self.span(self.position, self.position);
        let mut words: Vec<Word<'a>> = Vec::new();
        loop {
            self.skip_spaces();
            let written = self.rest().split_whitespace().next().unwrap_or_default();
            let span = self.span(self.position, self.position + written.len());
            self.position += written.len();
            match (written, &words[..]) {
                ("", _) => {
                    let error = Diagnostic::error(opening, "this production has no `::` after its elements");
                    return Err(error.help("write `| elements :: flags :: name`, with spaces around each `::`"));
                }
                ("::", []) => return Ok((words, span)),
                ("::", [first, ..]) => {
                    let whole = first.span.to(words[words.len() - 1].span);
                    return Ok((words, whole));
                }
                // An element is never empty, so `''` stands for itself.
                _ if unquoted(written).is_empty() => words.push(Word { text: written, span, is_quoted: false }),
                _ => words.push(Word { text: unquoted(written), span, is_quoted: unquoted(written) != written }),
            }
        }
    }
}
