//! All that is known about one check, for any format to show.

use gainsay_compiler::{Check, Sources};

use super::latex;
use super::record::{CheckRecord, Verdict};
use super::status::{Label, Status};
use super::subject::Subject;
use crate::engine::{Family, Finding};
use crate::explain::{Coverage, Explanation, Reasons, Unmet};

/// How to show the derivations of a counterexample.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DerivationStyle {
    Text,
    Latex,
}

pub(crate) struct Checked<'c> {
    pub check: &'c Check,
    pub sources: &'c Sources,
    pub finding: Finding,
    pub explanation: Option<Explanation>,
    pub subject: Subject,
    pub record: CheckRecord,
}

impl<'c> Checked<'c> {
    pub fn new(check: &'c Check, sources: &'c Sources, finding: Finding, explanation: Option<Explanation>) -> Self {
        let subject = Subject::of_check(check, sources);
        let record = CheckRecord::of(check, &finding, sources);
        Self { check, sources, finding, explanation, subject, record }
    }

    pub fn status(&self) -> Status {
        self.record.status(self.check.expectation)
    }

    pub(super) fn label(&self) -> Label {
        Label::of(self.status(), !self.record.weak.is_empty())
    }

    pub(super) fn reasons(&self) -> Option<&Reasons> {
        self.explanation.as_ref()?.reasons.as_ref()
    }

    pub fn latex_trees(&self) -> String {
        self.reasons().map(latex::trees_of).unwrap_or_default()
    }

    /// The counterexample without the parts that do not matter.
    pub(super) fn generalised(&self) -> Option<&Family> {
        self.explanation.as_ref()?.generalised.as_ref()
    }

    pub(super) fn unmet(&self) -> Option<&Unmet> {
        self.explanation.as_ref()?.unmet.as_ref()
    }

    /// The rules that were used, if the verdict is `none`.
    pub(super) fn coverage_of_pass(&self) -> Option<&Coverage> {
        if self.record.verdict == Verdict::None { self.explanation.as_ref()?.coverage.as_ref() } else { None }
    }
}
