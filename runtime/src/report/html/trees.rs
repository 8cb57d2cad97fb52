//! Derivations and failures, as trees that fold.
//!
//! A derivation is an inference tree wherever that fits the page. One that is too wide becomes an *outline*, with its goal
//! first and its premises indented below, and each of those is again a tree if it fits. A failure is always an outline,
//! since it is read from its goal down to where that stops.

use gainsay_compiler::as_unicode;
use maud::{Markup, html};

use super::program::ProgramPart;
use crate::explain::{Derivation, Failure};
use crate::report::explanation::{cause, outcome};

/// In characters: the widest tree, the gap between two premises, and the indent of an outline.
const MAX_WIDTH: usize = 140;
const GAP: usize = 3;
const INDENT: usize = 2;
/// An outline starts folded from this level on.
const OPEN_LEVELS: usize = 8;

/// A goal with the symbols of its `tex` homs, if it has any.
fn shown(text: &str, tex: Option<&str>) -> String {
    tex.map_or_else(|| text.to_owned(), as_unicode)
}

/// About how many characters wide it is as an inference tree.
fn width(whole: &Derivation) -> usize {
    let above: usize = whole.premises.iter().map(|premise| width(premise) + GAP).sum();
    let name = whole.rule.as_ref().map_or(0, |rule| rule.short_name().chars().count());
    above.saturating_sub(GAP).max(whole.goal.chars().count()) + name
}

fn inference(Derivation { goal, tex, rule, premises, .. }: &Derivation, part: &ProgramPart<'_>) -> Markup {
    let goal = html! { div.goal { (shown(goal, tex.as_deref())) } };
    let Some(rule) = rule else { return goal };
    html! { div.tree {
        @if premises.is_empty() { div.bare {} } @else {
            details open { summary title="fold" {} div.row { @for premise in premises { (inference(premise, part)) } } }
        }
        (part.link(rule))
        (goal)
    } }
}

fn outline(line: Markup, below: Vec<Markup>, level: usize) -> Markup {
    html! {
        @if below.is_empty() { div.line { (line) } } @else {
            details.outline open[level < OPEN_LEVELS] { summary.line { (line) } div.below { @for part in below { (part) } } }
        }
    }
}

pub(super) fn derivation(whole: &Derivation, part: &ProgramPart<'_>, level: usize) -> Markup {
    if width(whole) + INDENT * level <= MAX_WIDTH {
        return inference(whole, part);
    }
    let line =
        html! { (shown(&whole.goal, whole.tex.as_deref())) @if let Some(rule) = &whole.rule { " " (part.link(rule)) } };
    outline(line, whole.premises.iter().map(|premise| derivation(premise, part, level + 1)).collect(), level)
}

pub(super) fn failure(whole: &Failure, part: &ProgramPart<'_>, level: usize) -> Markup {
    let attempts = whole.rules.iter().map(|attempt| {
        html! {
            div.attempt { (part.link(&attempt.rule)) " " (outcome(attempt, whole)) }
            @if !attempt.stops_at.is_empty() { div.stops { @for inner in &attempt.stops_at { (failure(inner, part, level + 1)) } } }
        }
    });
    let line = html! { (shown(&whole.goal, whole.tex.as_deref())) " " span.cause { (cause(whole)) } };
    outline(line, attempts.collect(), level)
}
