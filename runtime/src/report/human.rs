//! Results as text.

use anstyle::{AnsiColor, Style};
use gainsay_compiler::{Check, Expectation, Query, Sources};

use super::{Status, TOO_LARGE, counted, explanation, has_colour, latex, layout, stop_message};
use crate::arguments::Explain;
use crate::check::{Counterexample, Finding, General, Stats, Tally, Verdict};
use crate::explain::Unmet;
use crate::query::Answer;
use crate::worker::Stop;

const MARGIN: usize = 4;

/// A heading, and the details indented under it.
fn block(heading: &str, details: &[String]) -> String {
    let lines =
        std::iter::once(heading.to_owned()).chain(details.iter().map(|detail| format!("{:MARGIN$}{detail}", "")));
    printable(lines)
}

/// A name or a string from the program must not be able to steer the terminal.
fn printable(lines: impl Iterator<Item = String>) -> String {
    let text: String = lines.map(|line| line + "\n").collect();
    text.replace(|char: char| char.is_control() && char != '\n' && char != '\t', "\u{fffd}")
}

fn wrapped(lines: Vec<String>) -> Vec<String> {
    let width = layout::width() - MARGIN;
    lines.iter().flat_map(|line| layout::wrap(line, width)).collect()
}

pub(super) fn trace(lines: &[String]) -> String {
    printable(lines.iter().cloned())
}

fn equations(bindings: &[(String, String)]) -> impl Iterator<Item = String> {
    bindings.iter().map(|(name, value)| format!("{name} = {value}"))
}

pub(super) fn verdict(check: &Check, finding: &Finding) -> String {
    let (depth, Tally { cases, undecided }) = (finding.depth, finding.tally);
    let verdict = match &finding.verdict {
        Verdict::Counterexample(_) => format!("counterexample at depth {depth}"),
        Verdict::None if undecided > 0 => {
            format!("none to depth {depth}, in {}, {undecided} of them undecided", counted(cases, "case"))
        }
        Verdict::None => format!("none to depth {depth}, in {}", counted(cases, "case")),
        Verdict::Vacuous => format!("vacuous to depth {depth}"),
        Verdict::Undecided => format!("undecided to depth {depth}"),
        Verdict::Stopped(Stop::Limit(_)) => format!("timeout, with none to depth {depth}"),
        Verdict::Stopped(Stop::Error(..)) => "error".to_owned(),
    };
    verdict
        + match (check.expectation, Status::of(check, &finding.verdict)) {
            (Expectation::Invalidate, Status::AsExpected) => ", as expected",
            (Expectation::Invalidate, Status::Failed) => ", but a counterexample was expected",
            _ => "",
        }
}

fn values(Counterexample { bindings, general, blanked }: &Counterexample) -> Vec<String> {
    let Some(General { bindings: open, constraints }) = general.as_ref().filter(|it| it.bindings != *bindings) else {
        return equations(blanked.as_ref().map_or(bindings, |blanked| &blanked.bindings)).collect();
    };
    let mut lines = vec!["in general".to_owned()];
    lines.extend(equations(open).chain(constraints.iter().cloned()).map(|line| format!("  {line}")));
    lines.push("for example".to_owned());
    lines.extend(equations(bindings).map(|line| format!("  {line}")));
    lines
}

fn vacuity(finding: &Finding) -> Vec<String> {
    let may_help = finding.shortfall.bounded || finding.depth == 0;
    let cause = match finding.explanation.as_ref().and_then(|it| it.unmet.as_ref()) {
        Some(Unmet { hypothesis, .. }) if may_help => {
            format!("no case within the bound gets past the hypothesis `{hypothesis}`")
        }
        Some(Unmet { hypothesis, .. }) => format!("no case gets past the hypothesis `{hypothesis}`"),
        None if may_help => "no case within the bound meets the hypotheses".to_owned(),
        None => "no case meets the hypotheses".to_owned(),
    };
    let advice = if may_help {
        "the bound held the search back, so a larger one may help"
    } else {
        "a larger bound will not help"
    };
    vec![format!("nothing was tested: {cause}"), advice.to_owned()]
}

/// What the verdict rests on.
pub(super) fn details(check: &Check, finding: &Finding, sources: &Sources) -> Vec<String> {
    let mut details = match (&finding.verdict, finding.tally.cases) {
        (Verdict::Counterexample(found), _) => {
            let formula = sources.text(check.formula).lines().map(|line| format!("| {}", line.trim()));
            formula.chain(values(found)).collect()
        }
        (Verdict::None, _) => Vec::new(),
        (Verdict::Vacuous, _) => vacuity(finding),
        (Verdict::Undecided, 0) => {
            vec!["nothing was tested: it could not be decided whether any case meets the hypotheses".to_owned()]
        }
        (Verdict::Undecided, cases) => {
            vec![format!(
                "nothing was tested: the conclusion neither held nor failed in {}; does it loop?",
                counted(cases, "case")
            )]
        }
        (Verdict::Stopped(stop), _) => vec![stop_message(stop, sources)],
    };
    let reasons = finding.explanation.iter().filter_map(|it| it.reasons.as_ref());
    details.extend(reasons.flat_map(|it| &it.coincidences).map(explanation::coincidence));
    if finding.shortfall.committed {
        details.push("incomplete: a cut or a condition in a hypothesis committed by binding an open variable, which can lose cases".to_owned());
    }
    if finding.shortfall.unsettled {
        details.push(
            "incomplete: a `not`, a cut or a condition in a hypothesis ran out of budget, which can lose cases"
                .to_owned(),
        );
    }
    details
}

pub(super) fn check(check: &Check, finding: &Finding, explain: Option<Explain>, sources: &Sources) -> String {
    let mut details = details(check, finding, sources);
    let reasons = finding.explanation.as_ref().and_then(|it| it.reasons.as_ref());
    details.extend(reasons.filter(|_| explain == Some(Explain::Text)).into_iter().flat_map(explanation::reasons));
    if matches!(finding.verdict, Verdict::Counterexample(_)) {
        details = wrapped(details);
    }
    if let Some(found) = &finding.explanation {
        details.extend(explanation::suspects(&found.suspects, sources));
        let coverage = found.coverage.iter().filter(|_| matches!(finding.verdict, Verdict::None));
        details.extend(coverage.flat_map(|it| explanation::unused(it, finding.depth, explain.is_some(), sources)));
    }
    details.extend(finding.stats.iter().flat_map(statistics));

    let (status, position) = (Status::of(check, &finding.verdict), sources.position(check.span));
    let heading = format!(
        " {}: {} ({}:{}, {:.3} s)",
        check.name,
        verdict(check, finding),
        position.path,
        position.line,
        finding.seconds
    );
    let text = block(&heading, &details);
    if explain == Some(Explain::Latex) {
        let comments: String = format!("{}{text}", status.label()).lines().map(|line| format!("% {line}\n")).collect();
        return comments + &reasons.map(latex::trees).unwrap_or_default();
    }
    let colour = match status {
        Status::AsExpected => AnsiColor::Green,
        Status::Inconclusive => AnsiColor::Yellow,
        Status::Failed | Status::Error => AnsiColor::Red,
    };
    let style = if has_colour(&std::io::stdout()) { colour.on_default().bold() } else { Style::new() };
    format!("{style}{}{style:#}{text}", status.label())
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
    format!("{}: {}", counted(statuses.len() as u64, "check"), counts.collect::<Vec<_>>().join(", "))
}

pub(super) fn answer(query: &Query, answer: &Answer, is_first: bool, sources: &Sources) -> String {
    let (word, details) = match answer {
        Answer::Yes { bindings, constraints } => {
            ("yes", equations(bindings).chain(constraints.iter().cloned()).collect())
        }
        Answer::TooLarge => ("yes", vec![TOO_LARGE.to_owned()]),
        Answer::No | Answer::Trace(_) => ("no", Vec::new()),
        Answer::Stopped(stop) => ("error", vec![stop_message(stop, sources)]),
    };
    let question = if is_first { format!("? {}.\n", sources.text(query.goal)) } else { String::new() };
    block(&(question + word), &wrapped(details))
}
