//! Forms that lack the flag `M` or `S`. A file that is only typeset does not need it, and to take its parentheses or its
//! substitution for a constructor would refute every lemma.

use gainsay_vm::support::Set;

use super::from_shape::has_shape_of_substitution;
use crate::front::ott::grammar::{Grammar, ProductionId, ProductionKind};
use crate::front::ott::parse::{Dialect, Parser, Tree};
use crate::front::ott::source::SortKind;

/// The productions with no flag that look like parentheses or like substitution, and that no rule is about.
pub(in crate::front::ott) fn unflagged_forms<'a>(grammar: &Grammar<'a>, parser: &Parser<'a>) -> Set<ProductionId> {
    let is_suspect = |&id: &ProductionId| {
        grammar[id].kind == ProductionKind::Plain
            && grammar[id].general.is_none()
            && grammar[id].annotations.bindings.is_empty()
            && grammar[grammar[id].sort].kind == SortKind::Nonterminal
            && (grammar.is_parentheses(id) || has_shape_of_substitution(grammar, id))
    };
    let mut forms: Set<ProductionId> = grammar.production_ids().filter(is_suspect).collect();
    for (judgement, rule) in &grammar.rules {
        if forms.is_empty() {
            break;
        }
        let parses = parser.parse(grammar, rule.conclusion, (&[grammar[*judgement].sort], ""), Dialect::Rule);
        let Some(&(_, conclusion)) = parses.as_ref().ok().and_then(|parses| parses.first()) else { continue };
        let mut sorts = Set::default();
        for input in conclusion.children().into_iter().take(grammar[*judgement].input_count()) {
            if sorts.insert(input.top_sort(grammar))
                && let Some(subject) = subject(grammar, input)
            {
                forms.remove(&subject);
            }
        }
    }
    forms
}

/// The production that a rule with this input is about. Parentheses are that only around a variable.
fn subject(grammar: &Grammar<'_>, mut input: Tree<'_>) -> Option<ProductionId> {
    while grammar.is_parentheses(input.production()?) && input.children()[0].production().is_some() {
        input = input.children()[0];
    }
    input.production()
}
