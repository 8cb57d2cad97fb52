//! `--report`: one page with every check, and the source marked with the rules that they used.
//!
//! It has no script and loads nothing. The templates escape all text.

use std::collections::BTreeMap;

use gainsay_compiler::{Sources, as_unicode};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::checked::Checked;
use super::{explanation, human};
use crate::engine::Finding;
use crate::explain::{Derivation, Explanation, Failure, Place};

/// Later marks win over earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Unused,
    Used,
    Suspect,
}

impl Mark {
    fn name(self) -> &'static str {
        match self {
            Self::Unused => "unused",
            Self::Used => "used",
            Self::Suspect => "suspect",
        }
    }
}

/// A goal with the symbols of its `tex` homs, if it has any.
fn shown(text: &str, tex: Option<&str>) -> String {
    tex.map_or_else(|| text.to_owned(), as_unicode)
}

pub(crate) struct Page<'p> {
    sources: &'p Sources,
    rows: Vec<Markup>,
    sections: Vec<Markup>,
    /// By file and line.
    marks: BTreeMap<(String, usize), Mark>,
}

impl<'p> Page<'p> {
    pub fn new(sources: &'p Sources) -> Self {
        Self { sources, rows: Vec::new(), sections: Vec::new(), marks: BTreeMap::new() }
    }

    fn anchor(&self, file: &str, line: usize) -> Option<String> {
        Some(format!("file{}-{line}", self.sources.written().position(|source| source.path == file)?))
    }

    fn link(&self, place: &Place, text: &str) -> Markup {
        html! { a href=[self.anchor(&place.file, place.line).map(|anchor| format!("#{anchor}"))] title=(place) { (text) } }
    }

    fn rule_link(&self, rule: &Place) -> Markup {
        self.link(rule, &rule.name.clone().unwrap_or_else(|| format!("line {}", rule.line)))
    }

    pub fn add(&mut self, checked: &Checked<'_>) {
        let Checked { check, finding, record, explanation, .. } = checked;
        let id = format!("check{}", self.rows.len());
        let label = checked.label().word();
        let verdict = record.description(check.expectation);
        let place = Place::of(check.span, self.sources);
        self.rows.push(html! {
            tr { td class=(label) { (label) } td { a href={ "#" (id) } { (check.name) } } td { (verdict) } td { (format!("{:.3} s", finding.seconds)) } }
        });
        let section = html! {
            section id=(id) {
                h2 { span class=(label) { (label) } " " (check.name) ": " (verdict) " " small { (self.link(&place, &place.to_string())) } }
                @if finding.counterexample().is_none() { pre { (self.sources.text(check.formula)) } }
                pre { ([human::verdict_lines(checked), record.caveats()].concat().join("\n")) }
                @if let Some(explanation) = explanation { (self.explanation(explanation, finding)) }
            }
        };
        self.sections.push(section);
        if let Some(explanation) = explanation {
            self.mark_rules(explanation);
        }
    }

    fn mark_rules(&mut self, Explanation { suspects, coverage, .. }: &Explanation) {
        let covered = coverage.iter().flat_map(|it| [(&it.unused, Mark::Unused), (&it.used, Mark::Used)]);
        for (places, mark) in covered.chain([(suspects, Mark::Suspect)]) {
            for place in places {
                for line in place.line..place.line + self.sources.text(place.span).lines().count() {
                    let known = self.marks.entry((place.file.clone(), line)).or_insert(mark);
                    *known = mark.max(*known);
                }
            }
        }
    }

    fn rules(&self, places: &[Place]) -> Markup {
        html! { table { @for place in places {
            tr { td { (self.link(place, &place.to_string())) } td { pre style="margin:0" { (self.sources.text(place.span)) @if place.name.is_none() { "." } } } }
        } } }
    }

    fn explanation(&self, explanation: &Explanation, finding: &Finding) -> Markup {
        let unused = explanation.coverage.as_ref().filter(|it| explanation.reasons.is_none() && !it.unused.is_empty());
        html! {
            @if !explanation.suspects.is_empty() { h3 { "Suspects, the likeliest first" } (self.rules(&explanation.suspects)) }
            @if let Some(reasons) = &explanation.reasons {
                @if !reasons.hypotheses.is_empty() { h3 { "The hypotheses hold" } }
                @for derivation in &reasons.hypotheses { div.trees { div.row { (self.derivation(derivation)) } } }
                @if !reasons.conclusion.is_empty() { h3 { "The conclusion fails" } }
                @for failure in &reasons.conclusion { div.trees { div.row { (self.failure(failure)) } } }
            }
            @if let Some(coverage) = unused { p { (explanation::unused_heading(coverage, finding.depth)) } (self.rules(&coverage.unused)) }
        }
    }

    fn tree(&self, premises: Vec<Markup>, goal: Markup, rule: Markup, stops: bool) -> Markup {
        html! { div.tree.stops[stops] {
            @if premises.is_empty() { div.bare {} } @else {
                details open { summary title="fold" { span { "premises" } } div.row { @for premise in premises { (premise) } } }
            }
            span.rule { (rule) }
            div.goal { (goal) }
        } }
    }

    fn derivation(&self, Derivation { goal, tex, rule, premises, .. }: &Derivation) -> Markup {
        let goal = shown(goal, tex.as_deref());
        let Some(rule) = rule else { return html! { div.goal { (goal) } } };
        let premises = premises.iter().map(|premise| self.derivation(premise)).collect();
        self.tree(premises, html! { (goal) }, self.rule_link(rule), false)
    }

    fn failure(&self, whole: &Failure) -> Markup {
        let goal =
            || html! { (shown(&whole.goal, whole.tex.as_deref())) " " span.cause { (explanation::cause(whole)) } };
        let (stopping, others): (Vec<_>, Vec<_>) = whole.rules.iter().partition(|attempt| !attempt.stops_at.is_empty());
        html! {
            @for attempt in &stopping {
                @let premises = attempt.stops_at.iter().map(|inner| self.failure(inner)).collect();
                (self.tree(premises, goal(), self.rule_link(&attempt.rule), true))
            }
            @if stopping.is_empty() || !others.is_empty() { div.goal {
                @for attempt in others {
                    small { (self.rule_link(&attempt.rule)) " " (explanation::outcome(attempt, whole)) } br;
                }
                @if stopping.is_empty() { (goal()) }
            } }
        }
    }

    pub fn render(&self, summary: &str) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    title { "Gainsay: " (summary) }
                    style { (PreEscaped(include_str!("html.css"))) }
                }
                body {
                    h1 { (summary) }
                    table { @for row in &self.rows { (row) } }
                    @for section in &self.sections { (section) }
                    @for source in self.sources.written() {
                        h2 { (source.path) }
                        table.source { @for (line, text) in (1..).zip(source.text.lines()) {
                            @let mark = self.marks.get(&(source.path.clone(), line)).map(|mark| mark.name());
                            tr id=[self.anchor(&source.path, line)] class=[mark] { td { (line) } td { (mark.unwrap_or_default()) } td { (text) } }
                        } }
                    }
                }
            }
        };
        page.into_string()
    }
}
