//! The body of a `defn` or a `fun`. A blank line ends a rule, and each premise has a line of its own.

use super::RuleSource;
use super::scanner::{ReadResult, SECTIONS, Scanner, unquoted};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::syntax::Ident;

fn is_bar(line: &Ident<'_>) -> bool {
    line.text.starts_with("----")
}

impl<'a> Scanner<'a> {
    /// The lines up to the next definition or section, without comments, in the groups that blank lines make.
    fn paragraphs(&mut self) -> ReadResult<Vec<Vec<Ident<'a>>>> {
        let mut paragraphs = vec![Vec::new()];
        while !self.rest().is_empty() {
            let start = self.position;
            self.skip_line();
            let line = self.trimmed(start, self.position);
            let first_word = line.text.split_whitespace().next().unwrap_or_default();
            if SECTIONS.contains(&first_word) || first_word == "defn" || first_word == "fun" {
                self.position = start;
                break;
            }
            let in_braces = line.text.strip_prefix("{{").and_then(|rest| rest.split_whitespace().next());
            if line.text == ">>" || in_braces == Some("com") {
                self.position = line.span.start as usize;
                if line.text == ">>" {
                    self.skip_block_comment()?;
                } else {
                    self.position += 2;
                    self.enclosed("{{", "}}")?;
                }
                continue;
            }
            self.position = (self.position + 1).min(self.text.len());
            match paragraphs.last_mut() {
                _ if line.text.starts_with('%') => {}
                Some(paragraph) if !line.text.is_empty() => paragraph.push(line),
                _ => paragraphs.push(Vec::new()),
            }
        }
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        Ok(paragraphs)
    }

    pub(super) fn rules(&mut self, prefix: &str, broken: &mut Vec<Diagnostic>) -> ReadResult<Vec<RuleSource<'a>>> {
        let mut rules = Vec::new();
        for lines in self.paragraphs()? {
            match self.rule(&lines, prefix) {
                Ok(rule) => rules.push(rule),
                Err(error) => broken.push(error),
            }
        }
        Ok(rules)
    }

    fn rule(&self, lines: &[Ident<'a>], prefix: &str) -> ReadResult<RuleSource<'a>> {
        let Some(bar) = lines.iter().position(is_bar) else {
            let error = Diagnostic::error(lines[0].span, "this rule has no line of dashes");
            return Err(error.help("write `---- :: name` above its conclusion, and no blank line within a rule"));
        };
        let below = &lines[bar + 1..];
        if let Some(second) = below.iter().find(|line| is_bar(line)) {
            let error = Diagnostic::error(second.span, "this is the second line of dashes in one rule");
            return Err(error.help("put a blank line between two rules"));
        }
        let (Some(first), Some(last)) = (below.first(), below.last()) else {
            return Err(Diagnostic::error(lines[bar].span, "this rule has no conclusion"));
        };
        let before_homs = lines[bar].text.split("{{").next().unwrap_or_default();
        let Some(kernel) = before_homs.rsplit_once("::").and_then(|(_, name)| name.split_whitespace().next()) else {
            let error = Diagnostic::error(lines[bar].span, "this rule has no name");
            return Err(error.help("write `:: name` after the dashes"));
        };
        Ok(RuleSource {
            name: self.arena.alloc_str(&format!("{prefix}{}", unquoted(kernel))),
            premises: lines[..bar].iter().map(|&line| self.without_label(line)).collect(),
            conclusion: self.trimmed(first.span.start as usize, last.span.end as usize),
            span: lines[0].span.to(last.span),
        })
    }

    /// A premise may end in `[[:NAME]]`, which only names it for Coq.
    fn without_label(&self, premise: Ident<'a>) -> Ident<'a> {
        let start = premise.span.start as usize;
        match premise.text.rfind("[[:") {
            Some(label) if premise.text.ends_with("]]") => self.trimmed(start, start + label),
            _ => premise,
        }
    }

    pub(super) fn equations(&mut self) -> ReadResult<Vec<[Ident<'a>; 2]>> {
        let lines = self.paragraphs()?.into_iter().flatten();
        lines
            .map(|line| {
                let sign = line.text.find("===").ok_or_else(|| Diagnostic::error(line.span, "this has no `===`"))?;
                let range = line.span.range();
                Ok([self.trimmed(range.start, range.start + sign), self.trimmed(range.start + sign + 3, range.end)])
            })
            .collect()
    }
}
