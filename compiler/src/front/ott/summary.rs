//! Says in words what a translation relied on, and what it lacks.

use super::grammar::{Element, Grammar, ProductionId, SortId};
use super::meaning::Semantics;
use super::parse::{Dialect, Parser, Tree};
use super::translate::Remark;
use crate::ir::import::{Basis, Import, Reliance, RelianceKind};
use crate::ir::obstacle::Obstacle;
use crate::ir::source::{Sources, Span};

fn of_form(grammar: &Grammar<'_>, id: ProductionId, kind: RelianceKind, meaning: String) -> Reliance {
    let production = &grammar[id];
    Reliance {
        kind,
        form: production.text.to_owned(),
        name: production.name.to_owned(),
        meaning,
        span: production.span,
    }
}

fn of_sort(grammar: &Grammar<'_>, sort: SortId, kind: RelianceKind, meaning: String) -> Reliance {
    let name = grammar[sort].name().to_owned();
    Reliance { kind, form: name.clone(), name, meaning, span: grammar[sort].span }
}

/// A clause for the form, with its body left out.
fn definition_to_fill_in(semantics: &Semantics<'_>, id: ProductionId) -> String {
    let grammar = &semantics.grammar;
    let production = &grammar[id];
    // The comprehension of a production may name a separator, which that of a term does not.
    let mut head = production.text.to_owned();
    for element in &production.elements {
        if let Element::List(list) = element
            && let Some(separator) = list.separator
        {
            head = head.replace(&format!("// {separator} //"), "//");
        }
    }
    if semantics.is_goal(id) {
        return format!("[[ {head} ]] :- ... .");
    }
    let mut result = grammar[production.sort].shortest_root().to_owned();
    while head.split(' ').any(|word| word == result) {
        result.push('\'');
    }
    format!("[[ {head} ]] = [[ {result} ]] :- ... .")
}

/// The form or the sort that `remark` says nothing defines.
fn undefined(semantics: &Semantics<'_>, remark: &Remark) -> Option<Reliance> {
    let grammar = &semantics.grammar;
    match *remark {
        Remark::Undefined(id) => {
            Some(of_form(grammar, id, RelianceKind::Undefined, definition_to_fill_in(semantics, id)))
        }
        Remark::UnknownSort(sort) => Some(of_sort(
            grammar,
            sort,
            RelianceKind::Undefined,
            format!("a_constructor : ... -> [[ {} ]].", grammar[sort].name()),
        )),
        _ => None,
    }
}

/// What `remark` says has no meaning, and the clause that would give it one.
fn lack(semantics: &Semantics<'_>, remark: &Remark) -> Option<(Obstacle, Option<String>)> {
    if let Remark::Refused(refusal) = remark {
        return Some((Obstacle { span: refusal.span, cause: refusal.cause.clone() }, None));
    }
    let Reliance { form, name, meaning, span, .. } = undefined(semantics, remark)?;
    let what = if form == name { format!("the values of `{form}`") } else { format!("`{form}` ({name})") };
    Some((Obstacle { span, cause: format!("nothing defines {what}") }, Some(meaning)))
}

fn obstacle(semantics: &Semantics<'_>, remark: &Remark) -> Option<Obstacle> {
    let (mut obstacle, clause) = lack(semantics, remark)?;
    if let Some(clause) = clause {
        obstacle.cause += &format!("; in an .apl file, above the lemma, write\n  {clause}");
    }
    Some(obstacle)
}

fn reliance(semantics: &Semantics<'_>, sources: &Sources, remark: &Remark) -> Option<Reliance> {
    let grammar = &semantics.grammar;
    match *remark {
        Remark::Guess(id) => Some(of_form(grammar, id, RelianceKind::Guess, semantics.form_guesses.get(&id)?.clone())),
        Remark::SortGuess(sort) => {
            Some(of_sort(grammar, sort, RelianceKind::Guess, semantics.sort_guesses.get(&sort)?.clone()))
        }
        Remark::Defined(id, span) => {
            Some(Reliance { span, ..of_form(grammar, id, RelianceKind::Definition, "your definition".to_owned()) })
        }
        Remark::Parse(span, ref structure) => {
            let form = sources.text(span).split_whitespace().collect::<Vec<&str>>().join(" ");
            Some(Reliance { kind: RelianceKind::Parse, form, name: String::new(), meaning: structure.clone(), span })
        }
        _ => None,
    }
}

/// That of a lemma or a query that reaches `remarks`, the nearest first.
pub(super) fn basis(semantics: &Semantics<'_>, sources: &Sources, remarks: Vec<Remark>) -> Basis {
    let mut reliances: Vec<Reliance> =
        remarks.iter().filter_map(|remark| reliance(semantics, sources, remark)).collect();
    reliances.sort_by_key(|it| (it.kind, it.span));
    reliances.dedup();
    let mut obstacles: Vec<Obstacle> = Vec::new();
    for found in remarks.iter().filter_map(|remark| obstacle(semantics, remark)) {
        if obstacles.iter().all(|known| known.span != found.span) {
            obstacles.push(found);
        }
    }
    // To define a form is of no use while something else is refused.
    let refused =
        remarks.iter().find(|remark| matches!(remark, Remark::Refused(_))).and_then(|it| obstacle(semantics, it));
    let obstacle = refused.or(obstacles.first().cloned()).map(|mut first| {
        if obstacles.len() > 1 {
            first.cause += &format!("\n`gainsay import` lists the other {} that this can reach", obstacles.len() - 1);
        }
        first
    });
    Basis { reliances, obstacle }
}

/// For the search for a derivation: the nearest thing that has no meaning, and the basis. What has no clauses only
/// loses derivations, so the search may run, unless that is under a negation.
pub(super) fn basis_of_derivation(
    semantics: &Semantics<'_>,
    sources: &Sources,
    reached: Vec<(Remark, bool)>,
) -> (Option<Obstacle>, Basis) {
    // `import` gives the clauses to write once, for all rules.
    let lacks = reached.iter().find_map(|(remark, _)| Some(lack(semantics, remark)?.0));
    let kept = reached.into_iter().filter(|(remark, is_denied)| *is_denied || obstacle(semantics, remark).is_none());
    (lacks, basis(semantics, sources, kept.map(|(remark, _)| remark).collect()))
}

/// Fills in the lists of `import`, from what the rules reach.
pub(super) fn describe(semantics: &Semantics<'_>, reached: Vec<(Remark, bool)>, import: &mut Import) {
    let grammar = &semantics.grammar;
    let forms =
        semantics.form_guesses.iter().map(|(&id, words)| of_form(grammar, id, RelianceKind::Guess, words.clone()));
    let sorts =
        semantics.sort_guesses.iter().map(|(&sort, words)| of_sort(grammar, sort, RelianceKind::Guess, words.clone()));
    import.guessed = forms.chain(sorts).collect();
    import.guessed.sort_by_key(|it| it.span);
    for (remark, _) in &reached {
        import.undefined.extend(undefined(semantics, remark));
        import.refused.extend(obstacle(semantics, remark).filter(|_| matches!(remark, Remark::Refused(_))));
    }
    import.undefined.sort_by_key(|it| it.span);
    import.undefined.dedup();
    import.refused.sort_by_key(|it| it.span);
    import.refused.dedup_by_key(|it| it.span);
}

/// Each line of each rule, with the structure of each of its parses.
pub(super) fn parses<'a>(grammar: &Grammar<'a>, parser: &Parser<'a>) -> Vec<(Span, Vec<String>)> {
    let lines = grammar.rules.iter().flat_map(|(_, rule)| rule.premises.iter().chain([&rule.conclusion]));
    let structures =
        |trees: Vec<(SortId, Tree<'a>)>| trees.into_iter().map(|(_, tree)| tree.structure(grammar)).collect();
    lines
        .filter_map(|&line| {
            Some((line.span, structures(parser.parse(grammar, line, (&[grammar.formula], ""), Dialect::Rule).ok()?)))
        })
        .collect()
}
