//! The part of the page for one program: its rules as inference rules, and its source with their coverage.

use std::collections::BTreeMap;

use gainsay_compiler::{Sources, Span};
use gainsay_vm::support::Map;
use maud::{Markup, html};

use crate::explain::{Explanation, ListedRule, Place, list_rules};
use crate::program::LoadedProgram;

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

pub(super) struct ProgramPart<'p> {
    /// Among the programs of the page.
    number: usize,
    pub sources: &'p Sources,
    /// By predicate.
    rules: Vec<Vec<ListedRule>>,
    /// Where each is among those.
    positions: Map<Span, (usize, usize)>,
    marks: Map<Span, Mark>,
}

impl<'p> ProgramPart<'p> {
    pub fn new(number: usize, loaded: &'p LoadedProgram) -> Self {
        let rules = list_rules(loaded);
        let mut positions = Map::default();
        for (group, own) in rules.iter().enumerate() {
            positions.extend(own.iter().enumerate().map(|(position, rule)| (rule.place.span, (group, position))));
        }
        Self { number, sources: &loaded.sources, rules, positions, marks: Map::default() }
    }

    fn anchor(&self, rule: &Place) -> Option<String> {
        self.positions.get(&rule.span).map(|(group, position)| format!("rule{}-{group}-{position}", self.number))
    }

    /// The name of a rule, which leads to the rule.
    pub fn link(&self, rule: &Place) -> Markup {
        html! { a.name href=[self.anchor(rule).map(|anchor| format!("#{anchor}"))] title=(rule) { (rule.short_name()) } }
    }

    /// As an inference rule.
    pub fn typeset(&self, place: &Place) -> Markup {
        let Some(&(group, position)) = self.positions.get(&place.span) else { return self.link(place) };
        let ListedRule { premises, conclusion, .. } = &self.rules[group][position];
        html! { div.rule {
            div.premises { @for premise in premises { span { (premise) } } }
            (self.link(place))
            div.conclusion { (conclusion) }
        } }
    }

    pub fn mark_rules(&mut self, Explanation { suspects, coverage, .. }: &Explanation) {
        let covered = coverage.iter().flat_map(|it| [(&it.unused, Mark::Unused), (&it.used, Mark::Used)]);
        for (places, mark) in covered.chain([(&suspects.rules, Mark::Suspect)]) {
            for place in places {
                let known = self.marks.entry(place.span).or_insert(mark);
                *known = mark.max(*known);
            }
        }
    }

    /// By file and line.
    fn marked_lines(&self) -> BTreeMap<(&str, usize), Mark> {
        let mut lines = BTreeMap::new();
        for (&span, &mark) in &self.marks {
            let start = self.sources.position(span);
            for line in start.line..start.line + self.sources.text(span).lines().count() {
                let known = lines.entry((start.path, line)).or_insert(mark);
                *known = mark.max(*known);
            }
        }
        lines
    }

    pub fn render(&self, title: Option<&str>) -> Markup {
        let lines = self.marked_lines();
        let unused = self.marks.values().filter(|&&mark| mark == Mark::Unused).count();
        let is_suspect = |rule: &ListedRule| self.marks.get(&rule.place.span) == Some(&Mark::Suspect);
        html! {
            h2.rules { "The rules" @if let Some(title) = title { " of " (title) } }
            @for own in &self.rules { div.judgement { @for rule in own {
                div.suspect[is_suspect(rule)] id=[self.anchor(&rule.place)] { (self.typeset(&rule.place)) }
            } } }
            details.coverage {
                summary { "Coverage: no case that was traced used " (unused) " of the " (self.marks.len()) " rules that the checks reach" }
                @for source in self.sources.written() {
                    h3 { (source.path) }
                    table.source { @for (line, text) in (1..).zip(source.text.lines()) {
                        @let mark = lines.get(&(source.path.as_str(), line)).map(|mark| mark.name());
                        tr class=[mark] { td { (line) } td { (mark.unwrap_or_default()) } td { (text) } }
                    } }
                }
            }
        }
    }
}
