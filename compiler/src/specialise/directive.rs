//! Directives, as predicates for the runtime to call.

use gainsay_vm::{Literals, PredicateId};

use super::Specialiser;
use super::scope::{Goals, Scope};
use crate::ir::core::{Goal, Step, Term, Var};
use crate::ir::program::{Query, Termination};
use crate::ir::source::Span;
use crate::ir::typed::{self, Directive, DirectiveKind, ItemNumber, Literal};

fn add_literal(literals: &mut Literals, literal: Literal) {
    match literal {
        Literal::Int(value) => literals.ints.insert(value),
        Literal::Char(value) => literals.chars.insert(value),
    };
}

impl<'a> Specialiser<'a, '_> {
    pub(super) fn directive(&mut self, directive: &Directive<'a>) {
        self.scope = Scope::default();
        self.enter(directive.locals, directive.span);
        let free = directive.locals.iter().zip(&self.scope.vars).filter(|(local, _)| local.is_free);
        let (names, variables): (Vec<_>, Vec<_>) =
            free.map(|(local, &var)| (var, local.spelling)).partition(|&(var, _)| self.core.is_name(var));
        match &directive.kind {
            DirectiveKind::Query(start, goal) | DirectiveKind::Eval(start, goal) => {
                self.query(*goal, &names, variables, *start, directive)
            }
            DirectiveKind::Check(check) => self.check(check, names, &variables, directive),
        }
    }

    /// Defines a predicate of one clause, for the runtime to call.
    pub(super) fn entry(&mut self, name: String, head: &[Term<'a>], body: &[Goal<'a>], span: Span) -> PredicateId {
        let predicate = self.core.define(name, head.len(), false, span);
        self.add_clause(predicate, head, &[], body);
        predicate
    }

    fn query(
        &mut self,
        goal: typed::Goal<'a>,
        names: &[(Var, &str)],
        mut variables: Vec<(Var, &str)>,
        span: Span,
        directive: &Directive<'a>,
    ) {
        variables.retain(|&(_, spelling)| spelling != "_");
        let yielded: Vec<Term<'a>> = variables.iter().chain(names).map(|&(var, _)| Term::Var(var)).collect();
        let mut body: Goals<'a> = names.iter().map(|&(name, _)| Step::WrittenName(name).into()).collect();
        body.extend(self.opaque(goal));
        body.push(Step::Yield(self.arena.alloc_slice_copy(&yielded)).into());
        let entry = self.entry(format!("query {}", self.core.queries.len() + 1), &[], &body, span);
        let literals = self.literals(directive.item_number);
        self.core.queries.push(Query {
            basis: Default::default(),
            span,
            checks_before: self.core.checks.len(),
            goal: directive.span,
            literals,
            entry,
            termination: Termination::Expected,
            is_formula: matches!(directive.kind, DirectiveKind::Eval(..)),
            variables: variables.iter().map(|(_, spelling)| (*spelling).to_owned()).collect(),
        });
    }

    /// The integers and characters that a directive tries: those of the clauses before it, and its own.
    pub(super) fn literals(&mut self, item_number: ItemNumber) -> Literals {
        let (known, count) = &mut self.literals;
        for &(_, literal) in self.typed.literals[*count..].iter().take_while(|(seen, _)| *seen < item_number) {
            add_literal(known, literal);
            *count += 1;
        }
        let mut literals = known.clone();
        let later =
            &self.typed.check_literals[self.typed.check_literals.partition_point(|(seen, _)| *seen < item_number)..];
        for &(_, literal) in later.iter().take_while(|(seen, _)| *seen == item_number) {
            add_literal(&mut literals, literal);
        }
        literals
    }
}
