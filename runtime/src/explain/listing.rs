//! The rules of a program, each with its premises and its conclusion apart, to be typeset.

use gainsay_compiler::rule_parts;

use super::place::{Place, with_single_spaces};
use crate::program::LoadedProgram;

pub(crate) struct ListedRule {
    pub place: Place,
    pub premises: Vec<String>,
    pub conclusion: String,
}

/// The user's rules that some check or query can reach, in source order. Those of one predicate are in one list.
pub(crate) fn list_rules(loaded: &LoadedProgram) -> Vec<Vec<ListedRule>> {
    let Some(program) = loaded.traced() else { return Vec::new() };
    let mut rules: Vec<_> = program.annotations.rules.iter().filter(|rule| rule.is_user_written).collect();
    rules.sort_by_key(|rule| rule.span);
    rules.dedup_by_key(|rule| rule.span);
    let listed = |rule: &&gainsay_compiler::RuleInfo| {
        let (premises, conclusion) = rule_parts(rule.span, &loaded.sources);
        ListedRule {
            place: Place::of(rule.span, &loaded.sources),
            premises: premises.into_iter().map(with_single_spaces).collect(),
            conclusion: with_single_spaces(conclusion),
        }
    };
    rules
        .chunk_by(|first, second| first.predicate == second.predicate)
        .map(|own| own.iter().map(listed).collect())
        .collect()
}
