//! Source texts, and places in them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A text with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Source {
    /// As the user would write it.
    pub path: String,
    /// The same for every path to one file, so that it is loaded once.
    pub identity: String,
    pub text: String,
}

impl Source {
    /// Whether it is a part of the compiler.
    pub fn is_built_in(&self) -> bool {
        self.path.starts_with("<built in>")
    }

    pub fn is_ott(&self) -> bool {
        Self::is_ott_path(self.path.as_ref())
    }

    pub fn is_ott_path(path: &std::path::Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ott"))
    }
}

/// Finds the files that `#use` names.
pub trait Loader {
    /// Returns `None` if there is no such file, in which case it may be a built-in one.
    ///
    /// # Errors
    /// Says why a file that exists cannot be read.
    fn load(&self, name: &str, used_from: &str) -> Result<Option<Source>, Box<dyn std::error::Error>>;
}

/// Finds only the built-in libraries.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _name: &str, _used_from: &str) -> Result<Option<Source>, Box<dyn std::error::Error>> {
        Ok(None)
    }
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span {
    pub(crate) file: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// Some bytes of the first source.
    pub fn in_first(range: std::ops::Range<usize>) -> Span {
        Span { file: 0, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    /// The empty span just after this one.
    pub(crate) fn after(self) -> Span {
        Span { start: self.end, ..self }
    }

    /// The empty span at its start. A goal that has an empty span is *implicit*: the user did not write it.
    pub(crate) fn before(self) -> Span {
        Span { end: self.start, ..self }
    }

    /// Without the white space at its ends. `text` is that of its file.
    pub(crate) fn trimmed(self, text: &str) -> Span {
        let inner = text.get(self.range()).unwrap_or_default().trim_start();
        let start = self.end - inner.len() as u32;
        Span { start, end: start + inner.trim_end().len() as u32, ..self }
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    pub path: &'a str,
    pub line: usize,
    pub column: usize,
}

impl std::fmt::Display for Position<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.path, self.line, self.column)
    }
}

#[derive(Debug, Default)]
pub struct Sources {
    /// Each with the offsets at which its lines start.
    files: Vec<(Source, Vec<usize>)>,
    /// By the span of the rule, where rules have names.
    pub(crate) rule_names: BTreeMap<Span, String>,
}

impl FromIterator<Source> for Sources {
    fn from_iter<I: IntoIterator<Item = Source>>(files: I) -> Self {
        let mut sources = Self::default();
        for source in files {
            sources.add(source);
        }
        sources
    }
}

impl Sources {
    /// Returns the number that spans know it by.
    pub(crate) fn add(&mut self, source: Source) -> u32 {
        let breaks = source.text.match_indices('\n').map(|(offset, _)| offset + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.files.push((source, line_starts));
        self.files.len() as u32 - 1
    }

    pub(crate) fn has(&self, identity: &str) -> bool {
        self.files.iter().any(|(source, _)| source.identity == identity)
    }

    pub(crate) fn has_span(&self, span: Span) -> bool {
        self.files.get(span.file as usize).is_some_and(|(source, _)| source.text.get(span.range()).is_some())
    }

    pub fn file(&self, span: Span) -> &Source {
        &self.files[span.file as usize].0
    }

    /// Some bytes of the file that has this identity, if it is one of these.
    pub fn span_in(&self, identity: &str, range: std::ops::Range<usize>) -> Option<Span> {
        let file = self.all().position(|source| source.identity == identity)?;
        Some(Span { file: file as u32, ..Span::in_first(range) })
    }

    /// In the order that spans number them.
    pub fn all(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().map(|(source, _)| source)
    }

    /// The files that the user wrote, in the order that they were loaded.
    pub fn written(&self) -> impl Iterator<Item = &Source> {
        self.all().filter(|source| !source.is_built_in())
    }

    pub fn is_in_ott(&self, span: Span) -> bool {
        self.file(span).is_ott()
    }

    pub fn rule_name(&self, rule: Span) -> Option<&str> {
        self.rule_names.get(&rule).map(String::as_str)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span).text[span.range()]
    }

    pub fn position(&self, span: Span) -> Position<'_> {
        let (source, line_starts) = &self.files[span.file as usize];
        let line = line_starts.partition_point(|&start| start <= span.start as usize);
        let column = source.text[line_starts[line - 1]..span.start as usize].chars().count() + 1;
        Position { path: &source.path, line, column }
    }
}
