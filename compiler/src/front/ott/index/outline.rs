//! The headings of Ott files. They need no grammar, so a file has those that come before its first error.

use crate::front::ott::source::{ProductionSource, Sections};
use crate::ir::index::{Heading, Kind};
use crate::ir::source::{Sources, Span};

pub(in crate::front::ott) fn outline(sections: &Sections<'_>, sources: &Sources) -> Vec<Heading> {
    let heading = |title: &str, kind: Kind, name: Span, last: Option<Span>| Heading {
        title: title.to_owned(),
        kind,
        span: name.to(last.unwrap_or(name)),
        name,
    };
    let form = |production: &ProductionSource<'_>, kind: Kind, last: Option<Span>| {
        let words: Vec<&str> = sources.text(production.span).split_whitespace().collect();
        let title = if words.is_empty() { production.name.to_owned() } else { words.join(" ") };
        heading(&title, kind, production.span, last)
    };
    let mut headings = Vec::new();
    for sort in &sections.sorts {
        let name = sort.roots[0].0;
        headings.push(heading(name.text, Kind::Type, name.span, sort.productions.last().map(|last| last.span)));
        headings.extend(sort.productions.iter().map(|production| form(production, Kind::Constructor, None)));
    }
    for (judgement, rules) in sections.classes.iter().flat_map(|class| &class.definitions) {
        headings.push(form(judgement, Kind::Predicate, rules.last().map(|last| last.span)));
        headings.extend(rules.iter().map(|rule| heading(rule.name, Kind::Rule, rule.span, None)));
    }
    for function in &sections.functions {
        let last = function.equations.last().map(|[_, result]| result.span);
        headings.push(form(&function.production, Kind::Function, last));
    }
    headings
}
