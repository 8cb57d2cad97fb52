//! What explains a result, as lines of text.

use gainsay_compiler::Sources;

use super::words::counted;
use crate::explain::{
    AnswerReasons, Attempt, Coincidence, Coverage, Derivation, Failure, FailureCause, Place, Reasons, Strength,
    Suspects,
};

/// Without `--explain`, a longer list of unused rules is cut short.
const MAX_UNUSED: usize = 5;

/// A rule of an Ott file keeps its lines. A clause starts beside its place.
fn source_lines(place: &Place, sources: &Sources) -> Vec<String> {
    let text = sources.text(place.span);
    let text = if sources.is_in_ott(place.span) { format!("{place}\n{text}") } else { format!("{place}: {text}.") };
    let indented =
        |(number, line): (usize, &str)| format!("{}{}", if number == 0 { "  " } else { "    " }, line.trim());
    text.lines().enumerate().map(indented).collect()
}

pub(super) fn suspects_heading(suspects: &Suspects) -> &'static str {
    match suspects.evidence {
        Strength::Strong => "suspects, the likeliest first",
        Strength::Weak => "suspects, on weak evidence",
    }
}

pub(super) const MEND_HEADING: &str = "with this edit, no lemma fails in a short search";

/// The lines of a diff that go or come.
pub(crate) fn changed_lines(diff: &str) -> impl Iterator<Item = &str> {
    diff.lines().skip(2).filter(|line| line.starts_with(['-', '+']))
}

pub(super) fn suspects(suspects: &Suspects, sources: &Sources) -> Vec<String> {
    if suspects.rules.is_empty() {
        return Vec::new();
    }
    let mut lines = vec![suspects_heading(suspects).to_owned()];
    lines.extend(suspects.rules.iter().flat_map(|place| source_lines(place, sources)));
    if let Some(mend) = &suspects.mend {
        lines.push(format!("{MEND_HEADING} ({})", mend.rule));
        lines.extend(changed_lines(&mend.diff).map(|line| format!("  {line}")));
    }
    lines
}

pub(super) fn coincidence(Coincidence { rule, name, coincides_with, missing }: &Coincidence) -> String {
    let advice = match &missing[..] {
        [] => String::new(),
        _ => format!("; is `{}` missing?", missing.join(", ")),
    };
    format!("the name `{name}` of the rule at {rule} had to coincide with an existing name, {coincides_with}{advice}")
}

pub(super) fn unused_heading(Coverage { depth, used, unused }: &Coverage, bound: u32) -> String {
    let cases = if *depth >= bound {
        "no case".to_owned()
    } else {
        format!("no case to depth {depth}, which is as far as this was traced,")
    };
    format!("{cases} used {} of the {}", unused.len(), counted((used.len() + unused.len()) as u64, "rule"))
}

pub(super) fn unused(coverage: &Coverage, bound: u32, is_whole: bool, sources: &Sources) -> Vec<String> {
    if coverage.unused.is_empty() {
        return Vec::new();
    }
    let shown = if is_whole { coverage.unused.len() } else { coverage.unused.len().min(MAX_UNUSED) };
    let mut lines = vec![unused_heading(coverage, bound)];
    lines.extend(coverage.unused[..shown].iter().map(|place| source_lines(place, sources).remove(0)));
    let more = coverage.unused.len() - shown;
    if more > 0 {
        lines.push(format!("  and {more} more, which `--explain` lists"));
    }
    lines
}

/// Each kind of tree that there is, under its heading.
fn trees((holds, derivations): (&str, &[Derivation]), (fails, failures): (&str, &[Failure])) -> Vec<String> {
    let mut lines = Vec::new();
    lines.extend((!derivations.is_empty()).then(|| holds.to_owned()));
    for whole in derivations {
        derivation(whole, 2, &mut lines);
    }
    lines.extend((!failures.is_empty()).then(|| fails.to_owned()));
    for branch in failures {
        failure(branch, 2, &mut lines);
    }
    lines
}

pub(super) fn reasons(reasons: &Reasons) -> Vec<String> {
    trees(("the hypotheses hold", &reasons.hypotheses), ("the conclusion fails", &reasons.conclusion))
}

pub(super) fn answer_reasons(reasons: &AnswerReasons) -> Vec<String> {
    let mut lines = trees(("its derivation", &reasons.derivations), ("why there is no derivation", &reasons.failures));
    lines.extend(reasons.message.map(str::to_owned));
    lines
}

pub(super) fn derivation_lines(whole: &Derivation) -> Vec<String> {
    let mut lines = Vec::new();
    derivation(whole, 0, &mut lines);
    lines
}

fn derivation(Derivation { goal, rule, premises, .. }: &Derivation, indent: usize, lines: &mut Vec<String>) {
    lines.push(format!("{:indent$}{goal}{}", "", rule.as_ref().map(|rule| format!("  ({rule})")).unwrap_or_default()));
    for premise in premises {
        derivation(premise, indent + 2, lines);
    }
}

pub(super) fn cause(failure: &Failure) -> String {
    let words = match failure.cause {
        FailureCause::Fails => "fails",
        FailureCause::NoRuleMatches => "matches no rule",
        FailureCause::Holds => "fails, since what it denies holds",
        FailureCause::Loops => "is needed for its own proof",
        FailureCause::OutOfBudget => "runs out of budget",
        FailureCause::TooLarge => "fails; the rest is left out",
        FailureCause::NoDerivation => "has no derivation",
        FailureCause::HoldsOnly => {
            let more = (failure.more_instances > 0).then(|| format!("{} more", failure.more_instances));
            let instances: Vec<&str> = failure.instances.iter().chain(&more).map(String::as_str).collect();
            return format!("holds only as {}", instances.join(" or "));
        }
    };
    words.to_owned()
}

pub(super) fn outcome(attempt: &Attempt, of: &Failure) -> &'static str {
    match attempt {
        _ if of.cause == FailureCause::Holds => "proves it",
        Attempt { head_matches: false, follows_cut: true, .. } => "does not match, or is cut off",
        Attempt { head_matches: false, .. } => "nearly matches",
        Attempt { stops_at, .. } if stops_at.is_empty() => "matches, but its body fails",
        _ => "stops at",
    }
}

fn failure(whole: &Failure, indent: usize, lines: &mut Vec<String>) {
    lines.push(format!("{:indent$}{}  {}", "", whole.goal, cause(whole)));
    for attempt in &whole.rules {
        lines.push(format!("{:indent$}  {} {}", "", attempt.rule, outcome(attempt, whole)));
        for inner in &attempt.stops_at {
            failure(inner, indent + 4, lines);
        }
    }
}
