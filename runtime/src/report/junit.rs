//! Results as JUnit XML, for a CI server.

use std::time::Duration;

use gainsay_compiler::characters::{one_line, printable};
use gainsay_vm::support::Set;
use indexmap::IndexMap;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::row::Row;
use super::status::Status;

const NAME: &str = "gainsay";

impl Row {
    /// A result that was left open is an error too: CI servers pass over a skipped test in silence.
    fn test_case(&self, group: &str, name: String) -> TestCase {
        let (mut status, kind) = match self.status {
            Status::AsExpected => (TestCaseStatus::success(), ""),
            Status::Failed => (TestCaseStatus::non_success(NonSuccessKind::Failure), "failed"),
            Status::Inconclusive if !self.weak.is_empty() => {
                (TestCaseStatus::non_success(NonSuccessKind::Error), "weak")
            }
            Status::Inconclusive => (TestCaseStatus::non_success(NonSuccessKind::Error), "open"),
            Status::Error => (TestCaseStatus::non_success(NonSuccessKind::Error), "error"),
        };
        // Some servers, such as GitLab, show only the body, so that has the heading too.
        status.set_type(kind).set_message(attribute(&self.verdict)).set_description(text(self.plain_text().trim_end()));
        let mut case = TestCase::new(name, status);
        case.set_classname(attribute(group))
            .set_time(Duration::try_from_secs_f64(self.seconds.unwrap_or(0.0)).unwrap_or_default());
        // A success has no message of its own.
        if self.status == Status::AsExpected && !self.weak.is_empty() {
            let causes: Vec<&str> = self.weak.iter().map(|weakness| weakness.name()).collect();
            case.set_system_out(text(&format!("weak: {}\n{}", causes.join(", "), self.plain_text())));
        }
        if let Some((file, line)) = &self.place {
            case.extra.extend([("file".into(), attribute(file).into()), ("line".into(), line.to_string().into())]);
        }
        case
    }
}

/// XML has no way to write these, nor most control characters. The writer would drop a tab.
fn text(raw: &str) -> String {
    printable(raw).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").replace('\t', "    ")
}

/// A reader of XML takes a line break in an attribute for a space.
fn attribute(raw: &str) -> String {
    text(&one_line(raw))
}

/// For a command that has no results. With no document, a CI server would show nothing, or the last run's.
pub(crate) fn document_of_problem(status: Status, problem: &str) -> String {
    document(&[Row::of_problem(NAME.to_owned(), status, problem)])
}

/// Rows with no group are grouped by file.
pub(crate) fn document(rows: &[Row]) -> String {
    let mut suites: IndexMap<&str, TestSuite> = IndexMap::new();
    let mut taken = Set::default();
    for row in rows {
        let group = row.group.as_ref().or(row.place.as_ref().map(|(file, _)| file)).map_or("", String::as_str);
        // A CI server knows a test by its class and its name, so one with the same could hide a failure.
        let mut name = attribute(&row.name);
        let mut count = 1;
        while !taken.insert((group, name.clone())) {
            count += 1;
            name = format!("{} ({count})", attribute(&row.name));
        }
        let suite = suites.entry(group).or_insert_with(|| TestSuite::new(attribute(group)));
        let case = row.test_case(group, name);
        suite.set_time(suite.time.unwrap_or_default().saturating_add(case.time.unwrap_or_default()));
        suite.add_test_case(case);
    }
    let mut report = quick_junit::Report::new(NAME);
    report.add_test_suites(suites.into_values());
    report.to_string().expect("writing to a string cannot fail")
}
