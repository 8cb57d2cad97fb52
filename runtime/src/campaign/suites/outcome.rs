//! A result of a campaign beside its snapshot. The fields are those of the JSON: add, but never rename.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use similar::{ChangeTag, TextDiff};

use super::record::ResultRecord;
use super::snapshot::{Entry, Key};
use crate::campaign::manifest::Run;
use crate::report::{CheckRecord, Details, Label, Reply, Row, Status, Subject, Verdict, Weakness, json, run_label};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Comparison {
    Same,
    Changed,
    /// The snapshot lacks it.
    New,
    /// Only the snapshot has it.
    Removed,
    /// It differed, and the snapshot has been rewritten.
    Accepted,
    /// There is no result to compare.
    Unknown,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub suite: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
    /// Of a check or a query. Without one, this is about a whole run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(flatten)]
    pub subject: Option<Subject>,
    #[serde(flatten)]
    pub reached: Option<ResultRecord>,
    pub status: Status,
    pub snapshot: Comparison,
    pub cached: bool,
    pub replayed: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    #[serde(skip)]
    pub explained: Option<Explained>,
    #[serde(skip)]
    pub key: Option<Key>,
    /// Its run's number, and its place in that run.
    #[serde(skip)]
    pub position: (usize, usize),
}

/// What explains an outcome, ready for each format.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Explained {
    pub lines: Details,
    /// A JSON object, with more fields for its line.
    pub fields: String,
    pub latex: String,
}

#[derive(Serialize)]
struct OutcomeLine<'o> {
    #[serde(flatten)]
    outcome: &'o Outcome,
    #[serde(flatten)]
    explanation: Option<IndexMap<String, &'o RawValue>>,
}

fn diff(old: Option<&Entry>, new: Option<&Entry>) -> String {
    let [old, new] = [old, new].map(|entry| entry.map(Entry::text).unwrap_or_default());
    let sign = |tag: ChangeTag| match tag {
        ChangeTag::Delete => '-',
        ChangeTag::Insert => '+',
        ChangeTag::Equal => ' ',
    };
    TextDiff::from_lines(&old, &new).iter_all_changes().map(|line| format!("{}{line}", sign(line.tag()))).collect()
}

impl Outcome {
    /// A whole run has no results.
    pub fn of_problem(suite: &str, variant: Option<&str>, status: Status, problem: Option<String>) -> Self {
        Self {
            suite: suite.to_owned(),
            variant: variant.map(str::to_owned),
            name: None,
            subject: None,
            reached: None,
            status,
            snapshot: Comparison::Unknown,
            cached: false,
            replayed: false,
            diff: None,
            problem,
            explained: None,
            key: None,
            position: (0, 0),
        }
    }

    /// `found` is `None` if the program no longer has what the snapshot expects.
    pub fn compared(run: &Run, key: Key, found: Option<(Subject, ResultRecord)>, expected: Option<&Entry>) -> Self {
        let entry = found.as_ref().and_then(|(_, reached)| Entry::of(&key, reached));
        let snapshot = match (expected, &entry) {
            _ if found.is_none() => Comparison::Removed,
            (_, None) => Comparison::Unknown,
            (None, Some(_)) => Comparison::New,
            (Some(expected), Some(entry)) if expected.admits(entry) => Comparison::Same,
            (Some(_), Some(_)) => Comparison::Changed,
        };
        let (subject, reached) = found.unzip();
        let blank = Self::of_problem(&run.suite, run.variant.as_deref(), Status::Failed, None);
        let mut outcome = Self { name: Some(key.name.clone()), key: Some(key), subject, reached, snapshot, ..blank };
        if outcome.differs() {
            outcome.diff = Some(diff(expected, entry.as_ref()));
        } else {
            outcome.status = outcome.own_status();
        }
        if run.options.is_strict {
            outcome.make_strict();
        }
        outcome
    }

    /// Makes a weak pass no pass.
    pub fn make_strict(&mut self) {
        if let Some(ResultRecord::Check(record)) = &mut self.reached {
            record.strict = true;
            self.status = self.status.max(self.own_status());
        }
    }

    pub(super) fn check_record(&self) -> Option<&CheckRecord> {
        if let Some(ResultRecord::Check(record)) = &self.reached { Some(record) } else { None }
    }

    fn weak(&self) -> &[Weakness] {
        self.check_record().map_or(&[], |it| &it.weak)
    }

    pub(super) fn label(&self) -> Label {
        Label::of(self.status, !self.weak().is_empty())
    }

    pub(super) fn is_known_counterexample(&self) -> bool {
        self.status == Status::AsExpected && self.check_record().is_some_and(|it| it.verdict == Verdict::Counterexample)
    }

    pub(super) fn has_shallower(&self) -> bool {
        self.check_record().is_some_and(|it| it.shallower.is_some())
    }

    pub fn differs(&self) -> bool {
        matches!(self.snapshot, Comparison::Changed | Comparison::New | Comparison::Removed)
    }

    /// Its status if the snapshot agrees. A counterexample that the snapshot expects is no failure.
    pub fn own_status(&self) -> Status {
        match (&self.subject, &self.reached) {
            (Some(subject), Some(ResultRecord::Check(it))) if it.verdict != Verdict::Counterexample || it.resumed => {
                it.status(subject.expectation())
            }
            (_, Some(ResultRecord::Query(it))) if it.answer == Reply::Error => Status::Error,
            _ => Status::AsExpected,
        }
    }

    /// An `#invalidate` with no counterexample says in the source that it is wrong.
    pub fn can_be_accepted(&self) -> bool {
        self.differs() && self.own_status() != Status::Failed
    }

    pub(super) fn json_line(&self) -> String {
        // The fields stay raw, so that they keep their order and their numbers' digits.
        let explanation = self.explained.as_ref().and_then(|it| serde_json::from_str(&it.fields).ok());
        json::line(&OutcomeLine { outcome: self, explanation })
    }

    pub(super) fn row(&self) -> Row {
        let row = self.unexplained_row();
        let Details { about_verdict, about_rules } =
            self.explained.as_ref().map(|it| it.lines.clone()).unwrap_or_default();
        Row { details: [about_verdict, row.details, about_rules].concat(), ..row }
    }

    pub(super) fn unexplained_row(&self) -> Row {
        let (words, seconds, message) = match (&self.subject, &self.reached) {
            (Some(subject), Some(ResultRecord::Check(it))) => {
                (it.description(subject.expectation()), Some(it.seconds), &it.message)
            }
            (_, Some(ResultRecord::Query(it))) => (it.word().to_owned(), None, &it.message),
            _ if self.status == Status::Error => ("could not run".to_owned(), None, &self.problem),
            _ if self.snapshot == Comparison::Unknown => ("nothing was tested".to_owned(), None, &self.problem),
            _ => ("gone".to_owned(), None, &self.problem),
        };
        let remark = match self.snapshot {
            Comparison::Changed => "; the snapshot differs",
            Comparison::New => "; not in the snapshot",
            Comparison::Removed => "; still in the snapshot",
            Comparison::Accepted => "; accepted",
            Comparison::Same | Comparison::Unknown => "",
        };
        let group = run_label(&self.suite, self.variant.as_deref());
        let lines = message.iter().chain(&self.diff).flat_map(|text| text.lines()).map(str::to_owned);
        Row {
            status: self.status,
            weak: self.weak().to_vec(),
            name: self.name.clone().unwrap_or_else(|| "(all)".to_owned()),
            group: Some(group),
            verdict: words + remark,
            place: self.subject.as_ref().map(|subject| (subject.file.clone(), subject.line)),
            seconds: if self.cached { None } else { seconds },
            details: self.check_record().map(CheckRecord::caveats).into_iter().flatten().chain(lines).collect(),
        }
    }
}

pub(super) fn worst_status(outcomes: &[Outcome]) -> Status {
    outcomes.iter().map(|it| it.status).max().unwrap_or_default()
}
