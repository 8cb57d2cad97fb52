//! A *guard* is the goal that a variable of a subrule, such as `v`, is in that subset of its type.

use super::Translator;
use crate::front::ott::grammar::ProductionKind;
use crate::front::ott::meaning::{Head, Helper, Value, ValueKind, Variable, variables_of};
use crate::ir::source::Span;

impl<'a> Translator<'a, '_> {
    /// The goal that a variable is of its sort, if its type does not say so.
    pub(super) fn guard(&self, variable: Variable<'a>, span: Span) -> Option<Value<'a>> {
        let make = self.semantics.maker(span.before());
        let sort = variable.sort.filter(|&sort| self.semantics.is_restricted(sort))?;
        Some(make.helper(Helper::Belongs(sort), &[make.variable(variable)]))
    }

    /// The guards of `variables`. One that is no subrule's needs none if it is an argument of one of `proved`, since
    /// the rules of that judgement see to it.
    pub(super) fn guards(&self, variables: &[Variable<'a>], proved: &[Value<'a>], span: Span) -> Vec<Value<'a>> {
        let grammar = &self.semantics.grammar;
        let judgements = proved.iter().filter(
            |goal| matches!(goal.head(), Some(Head::Form(id)) if grammar[id].kind == ProductionKind::Judgement),
        );
        let checked = variables_of(&judgements.copied().collect::<Vec<Value<'a>>>());
        let is_checked =
            |it: &&Variable<'a>| it.sort.is_some_and(|sort| grammar[sort].top == sort) && checked.contains(it);
        variables.iter().filter(|it| !is_checked(it)).filter_map(|&it| self.guard(it, span)).collect()
    }

    /// `goal`, with a guard inside each quantifier.
    pub(super) fn with_inner_guards(&self, goal: Value<'a>) -> Value<'a> {
        let goal = goal.map_parts(self.arena, |part| self.with_inner_guards(part));
        let ValueKind::Apply(Head::Exists, &[variable, body]) = goal.kind else { return goal };
        let make = self.semantics.maker(goal.span);
        let guard = variable.as_variable().and_then(|it| self.guard(it, goal.span));
        guard.map_or(goal, |guard| make.apply(Head::Exists, &[variable, make.and(&[body, guard])]))
    }
}
