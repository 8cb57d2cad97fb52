//! Small changes to a rule, as edits of its source: a fault to plant, or an edit that may mend one.

use serde::{Deserialize, Serialize};

use crate::ir::source::{Source, Sources, Span};

/// The most mutants of one occurrence, so that those of a wide type or a long atom stay in proportion to the text.
pub(crate) const MAX_PARTNERS: usize = 4;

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

/// Other text in the place of a part of a rule, or of all of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Edit {
    pub rule: Span,
    pub(crate) replaced: Span,
    pub(crate) replacement: String,
    pub drops_rule: bool,
}

impl Mutation {
    pub fn edit(&self) -> Edit {
        let Self { rule, replaced, fault, .. } = *self;
        Edit { rule, replaced, replacement: self.replacement.clone(), drops_rule: fault == Fault::DropClause }
    }
}

impl Edit {
    /// The file that it changes, before and after.
    pub fn apply<'s>(&self, sources: &'s Sources) -> (&'s Source, Source) {
        let original = sources.file(self.replaced);
        let mut edited = original.clone();
        edited.text.replace_range(self.replaced.range(), &self.replacement);
        (original, edited)
    }

    /// The text of the rule after it, unless that is dropped.
    pub fn new_rule(&self, sources: &Sources) -> Option<String> {
        if self.drops_rule || !self.rule.contains(self.replaced) {
            return None;
        }
        let before = sources.text(Span { end: self.replaced.start, ..self.rule });
        let after = sources.text(Span { start: self.replaced.end, ..self.rule });
        Some([before, &self.replacement, after].concat())
    }
}
