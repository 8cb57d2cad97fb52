//! A small fault in a rule, as an edit of its source.

use serde::{Deserialize, Serialize};

use crate::ir::source::{Source, Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    DropClause,
    DropPremise,
    DropFreshness,
    SwapVariables,
    ChangeConstructor,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Mutation {
    pub rule: Span,
    pub fault: Fault,
    pub(crate) replaced: Span,
    pub(crate) replacement: String,
    pub description: String,
}

impl Mutation {
    /// The file that it changes, before and after.
    pub fn apply<'s>(&self, sources: &'s Sources) -> (&'s Source, Source) {
        let original = sources.file(self.replaced);
        let mut mutant = original.clone();
        mutant.text.replace_range(self.replaced.range(), &self.replacement);
        (original, mutant)
    }
}
