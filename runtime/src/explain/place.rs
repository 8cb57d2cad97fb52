//! The place of a rule or a premise in the source.

use std::fmt;

use gainsay_compiler::characters::one_line;
use gainsay_compiler::{Sources, Span};
use serde::Serialize;

/// The field names are those of the JSON.
#[derive(Clone, Serialize)]
pub(crate) struct Place {
    pub file: String,
    pub line: usize,
    /// That of a rule which has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip)]
    pub span: Span,
}

impl Place {
    pub fn of(span: Span, sources: &Sources) -> Self {
        let position = sources.position(span);
        Self {
            file: position.path.to_owned(),
            line: position.line,
            name: sources.rule_name(span).map(str::to_owned),
            span,
        }
    }

    /// For where there is little room.
    pub fn short_name(&self) -> String {
        self.name.as_deref().map_or_else(|| format!("line {}", self.line), one_line)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = &self.name {
            write!(f, "{}, ", one_line(name))?;
        }
        write!(f, "{}:{}", one_line(&self.file), self.line)
    }
}

/// Source text, with each run of white space as one space.
pub(crate) fn with_single_spaces(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
