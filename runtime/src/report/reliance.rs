//! What a verdict about Ott files rests on.

use gainsay_compiler::{Reliance, RelianceKind, Sources};
use serde::{Deserialize, Serialize};

use crate::explain::Place;

/// A meaning that the rules do not give themselves. The field names are those of the JSON.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct RelianceRecord {
    pub kind: RelianceKind,
    pub form: String,
    pub name: String,
    pub meaning: String,
    pub file: String,
    pub line: usize,
}

impl RelianceRecord {
    pub fn of(reliance: &Reliance, sources: &Sources) -> Self {
        let Reliance { kind, form, name, meaning, span } = reliance.clone();
        let Place { file, line, .. } = Place::of(span, sources);
        Self { kind, form, name, meaning, file, line }
    }

    pub(super) fn words(&self) -> String {
        let Self { form, meaning, file, line, .. } = self;
        match self.kind {
            RelianceKind::Definition => format!("`{form}`: as you define it ({file}:{line})"),
            _ => format!("`{form}`: {meaning} ({file}:{line})"),
        }
    }
}
