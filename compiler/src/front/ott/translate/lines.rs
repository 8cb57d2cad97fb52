//! Chooses among the parses of a line or a quotation, and records the guesses that it relies on.

use super::{Remark, Translator};
use crate::front::ott::meaning::{Meaning, Refusal, Value, ValueKind};
use crate::front::ott::parse::Tree;
use crate::ir::diagnostic::Diagnostic;
use crate::ir::source::Span;

/// The most that a warning shows.
const SHOWN_PARSES: usize = 4;

impl<'a> Translator<'a, '_> {
    /// The value of the likeliest of `parses`, of which there is at least one. Warns if another means something else.
    pub(super) fn value_of(&mut self, parses: &[Tree<'a>], span: Span) -> Result<Value<'a>, Refusal> {
        let semantics = self.semantics;
        let is_undefined = |tree: &Tree<'a>| {
            tree.subtrees()
                .into_iter()
                .filter_map(Tree::production)
                .any(|id| matches!(semantics.meaning(id), Meaning::Undefined))
        };
        let mut readings: Vec<(Tree<'a>, Result<Value<'a>, Refusal>)> = Vec::new();
        // With `formula1 .. formulan`, `not p` is also `not` of no formulas and then `p`. Nobody means that.
        let is_empty_formula =
            |part: &Tree<'a>| part.span.is_empty() && part.production().is_some_and(|id| semantics.is_goal(id));
        let others = parses[1..].iter().filter(|tree| !tree.subtrees().iter().any(is_empty_formula));
        for &tree in parses[..1].iter().chain(others) {
            let value = semantics.value(tree);
            if readings.iter().all(|(_, known)| *known != value) {
                readings.push((tree, value));
            }
        }
        // A form that has no meaning is often there only to typeset what a judgement says.
        readings.sort_by_key(|(tree, value)| value.is_err() || is_undefined(tree));
        self.chosen_parses.push(readings[0].0);
        if readings.iter().filter(|(_, value)| value.is_ok()).count() > 1 {
            self.warn_of_ambiguity(&readings, span);
        }
        let (tree, value) = readings.swap_remove(0);
        for id in tree.subtrees().into_iter().filter_map(Tree::production) {
            let id = semantics.grammar[id].general.unwrap_or(id);
            // A guess that a form only groups, as parentheses do, is not worth reporting.
            let is_transparent =
                matches!(semantics.meaning(id), Meaning::Abbreviation(it) if matches!(it.kind, ValueKind::Argument(_)));
            if semantics.form_guesses.contains_key(&id) && !is_transparent {
                self.remarks.push(Remark::Guess(id));
            }
        }
        value
    }

    fn warn_of_ambiguity(&mut self, readings: &[(Tree<'a>, Result<Value<'a>, Refusal>)], span: Span) {
        let structure = |tree: Tree<'a>| {
            // The productions that only say "a judgement is a formula" are the same in all.
            let is_wrapper = |it: &Tree<'a>| {
                it.production().is_some_and(|id| self.semantics.is_goal(id))
                    && it.only_child().is_some_and(|child| child.production().is_some())
            };
            tree.chain().find(|it| !is_wrapper(it)).unwrap_or(tree).structure(&self.semantics.grammar)
        };
        let shown: Vec<String> = readings.iter().take(SHOWN_PARSES).map(|&(tree, _)| structure(tree)).collect();
        let mut help = format!("it is read as {}", shown.join("\nand not as    "));
        if readings.len() > SHOWN_PARSES {
            help += "\nor in other ways";
        }
        help += "\nto choose, add parentheses, a `:production:` in front of a term, or a `parsing` section";
        self.diagnostics.warn(Diagnostic::warning(span, "this has parses that differ in meaning").help(help));
        self.remarks.push(Remark::Parse(span, shown[0].clone()));
    }
}
