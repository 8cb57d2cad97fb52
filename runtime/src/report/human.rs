//! Results as text.

use gainsay_compiler::{Check, Expectation, Query, Sources};

use super::{Status, TOO_LARGE, stop_message};
use crate::check::{Counterexample, Finding, General, Stats, Tally, Verdict};
use crate::query::Answer;
use crate::worker::Stop;

/// A heading, and the details indented under it.
fn block(heading: &str, details: &[String]) -> String {
    let lines = std::iter::once(heading.to_owned()).chain(details.iter().map(|detail| format!("    {detail}")));
    let text: String = lines.map(|line| line + "\n").collect();
    // A name or a string from the program must not be able to steer the terminal.
    text.replace(|char: char| char.is_control() && char != '\n' && char != '\t', "\u{fffd}")
}

fn equations(bindings: &[(String, String)]) -> impl Iterator<Item = String> {
    bindings.iter().map(|(name, value)| format!("{name} = {value}"))
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn check(check: &Check, finding: &Finding, status: Status, sources: &Sources) -> String {
    let (depth, Tally { cases, undecided }) = (finding.depth, finding.tally);
    let mut details: Vec<String> = Vec::new();
    let verdict = match &finding.verdict {
        Verdict::Counterexample(Counterexample { bindings, general }) => {
            details.extend(sources.text(check.formula).lines().map(|line| format!("| {}", line.trim())));
            match general.as_ref().filter(|general| general.bindings != *bindings) {
                Some(General { bindings: open, constraints }) => {
                    let is_free = open.is_empty() && constraints.is_empty();
                    details.push(if is_free { "in general, any values" } else { "in general" }.to_owned());
                    details.extend(equations(open).chain(constraints.iter().cloned()).map(|line| format!("  {line}")));
                    details.push("for example".to_owned());
                    details.extend(equations(bindings).map(|line| format!("  {line}")));
                }
                None => details.extend(equations(bindings)),
            }
            format!("counterexample at depth {depth}")
        }
        Verdict::None if undecided > 0 => {
            format!("none to depth {depth}, in {}, {undecided} of them undecided", counted(cases, "case"))
        }
        Verdict::None => format!("none to depth {depth}, in {}", counted(cases, "case")),
        Verdict::Vacuous => {
            details.push(if finding.shortfall.bounded || depth == 0 {
                "nothing was tested: no case within the bound meets the hypotheses".to_owned()
            } else {
                "nothing was tested: no case meets the hypotheses, at any depth".to_owned()
            });
            format!("vacuous to depth {depth}")
        }
        Verdict::Undecided => {
            details.push(match cases {
                0 => "nothing was tested: it could not be decided whether any case meets the hypotheses".to_owned(),
                _ => format!(
                    "nothing was tested: the conclusion neither held nor failed in {}; does it loop?",
                    counted(cases, "case")
                ),
            });
            format!("undecided to depth {depth}")
        }
        Verdict::Stopped(stop) => {
            details.push(stop_message(stop, sources));
            if matches!(stop, Stop::Limit(_)) {
                format!("timeout, with none to depth {depth}")
            } else {
                "error".to_owned()
            }
        }
    };
    if finding.shortfall.committed {
        details.push("incomplete: a cut or a condition in a hypothesis committed by binding an open variable, which can lose cases".to_owned());
    }
    if finding.shortfall.unsettled {
        details.push(
            "incomplete: a `not`, a cut or a condition in a hypothesis ran out of budget, which can lose cases"
                .to_owned(),
        );
    }
    details.extend(finding.stats.iter().flat_map(statistics));
    let label = match status {
        Status::AsExpected => "ok",
        Status::Inconclusive => "OPEN",
        Status::Failed => "FAIL",
        Status::Error => "ERROR",
    };
    let expected = match (check.expectation, status) {
        (Expectation::Invalidate, Status::AsExpected) => ", as expected",
        (Expectation::Invalidate, Status::Failed) => ", but a counterexample was expected",
        _ => "",
    };
    let position = sources.position(check.span);
    let heading = format!(
        "{label} {}: {verdict}{expected} ({}:{}, {:.3} s)",
        check.name, position.path, position.line, finding.seconds
    );
    block(&heading, &details)
}

fn statistics(stats: &Stats) -> Vec<String> {
    let mut lines = vec![format!("{:>12} {:>12} {:>9}  threads", "depth", "cases", "seconds")];
    lines.extend(
        stats.depths.iter().map(|it| format!("{:>12} {:>12} {:>9.4}  {}", it.depth, it.cases, it.seconds, it.threads)),
    );
    lines.push(format!("{:>12} {:>12} {:>9}  predicate", "inferences", "cases", "seconds"));
    lines.extend(stats.predicates.iter().map(|it| {
        let code = if it.native { " (native)" } else { "" };
        format!("{:>12} {:>12} {:>9.4}  {}{code}", it.inferences, it.cases, it.seconds, it.predicate)
    }));
    lines.extend((stats.cache_hits > 0).then(|| format!("{} settled by the cache", counted(stats.cache_hits, "case"))));
    lines
}

pub(super) fn summary(statuses: &[Status]) -> String {
    let kinds = [
        (Status::AsExpected, "as expected"),
        (Status::Failed, "failed"),
        (Status::Inconclusive, "left open"),
        (Status::Error, "could not run"),
    ];
    let counts = kinds.into_iter().filter_map(|(kind, words)| {
        let count = statuses.iter().filter(|&&status| status == kind).count();
        (count > 0).then(|| format!("{count} {words}"))
    });
    format!("\n{}: {}\n", counted(statuses.len() as u64, "check"), counts.collect::<Vec<_>>().join(", "))
}

pub(super) fn answer(query: &Query, answer: &Answer, is_first: bool, sources: &Sources) -> String {
    let (word, details) = match answer {
        Answer::Yes { bindings, constraints } => {
            ("yes", equations(bindings).chain(constraints.iter().cloned()).collect())
        }
        Answer::TooLarge => ("yes", vec![TOO_LARGE.to_owned()]),
        Answer::No => ("no", Vec::new()),
        Answer::Stopped(stop) => ("error", vec![stop_message(stop, sources)]),
    };
    let question = if is_first { format!("? {}.\n", sources.text(query.goal)) } else { String::new() };
    block(&(question + word), &details)
}
