//! The check or the query that a result is about. The fields are those of the JSON: add, but never rename.

use gainsay_compiler::{Check, Expectation, Query, Sources};
use serde::{Deserialize, Serialize};

use crate::explain::with_single_spaces;

#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Title {
    Check { check: String, kind: Expectation },
    Query { query: String },
}

/// What a result is about.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Subject {
    #[serde(flatten)]
    pub title: Title,
    pub file: String,
    pub line: usize,
}

impl Subject {
    pub fn of_check(check: &Check, sources: &Sources) -> Self {
        let position = sources.position(check.span);
        let title = Title::Check { check: check.name.clone(), kind: check.expectation };
        Self { title, file: position.path.to_owned(), line: position.line }
    }

    pub fn of_query(query: &Query, sources: &Sources) -> Self {
        let position = sources.position(query.span);
        let title = Title::Query { query: sources.text(query.goal).into() };
        Self { title, file: position.path.to_owned(), line: position.line }
    }

    /// On one line.
    pub fn name(&self) -> String {
        match &self.title {
            Title::Check { check, .. } => check.clone(),
            Title::Query { query } => with_single_spaces(query),
        }
    }

    pub fn expectation(&self) -> Expectation {
        match self.title {
            Title::Check { kind, .. } => kind,
            Title::Query { .. } => Expectation::Check,
        }
    }
}

/// The program of a manifest that a result is about.
#[derive(Clone, Serialize)]
pub(crate) struct SuiteName {
    pub suite: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
}

/// As in `soundness[rules/a.apl]`.
pub(crate) fn run_label(suite: &str, variant: Option<&str>) -> String {
    variant.map_or_else(|| suite.to_owned(), |variant| format!("{suite}[{variant}]"))
}

impl SuiteName {
    pub fn label(&self) -> String {
        run_label(&self.suite, self.variant.as_deref())
    }
}

/// A program of a manifest that does not load. The field names are those of the JSON.
#[derive(Serialize)]
pub(crate) struct UnloadedSuite {
    #[serde(flatten)]
    pub name: SuiteName,
    pub problem: String,
}
