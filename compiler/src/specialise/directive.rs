//! Queries and checks, as predicates for the runtime to call.

use gainsay_vm::{Choices, EquationsAction, PredicateId};

use super::Specialiser;
use super::term::{Goals, Scope};
use crate::annotations::Note;
use crate::core::{Body, Goal, Step, Term, Var, older_than};
use crate::program::{self, Check, Obstacle, Parameter, Query, Role};
use crate::source::Span;
use crate::typed::{self, Directive, DirectiveKind, Literal, Moment, Premise};

/// A check's hypotheses, twice: to look for cases, and to confirm a given one.
struct Hypotheses<'a> {
    search: Goals<'a>,
    confirm: Goals<'a>,
    /// The check's names and variables so far, each with its spelling.
    introduced: Vec<(Var, &'a str)>,
}

impl<'a> Hypotheses<'a> {
    fn require(&mut self, goals: &[Goal<'a>]) {
        self.search.extend(goals);
        self.confirm.extend(goals);
    }
}

fn add_literal(choices: &mut Choices, literal: Literal) {
    match literal {
        Literal::Int(value) => choices.ints.insert(value),
        Literal::Char(value) => choices.chars.insert(value),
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

    fn entry(&mut self, name: String, head: &[Term<'a>], body: &[Goal<'a>], span: Span) -> PredicateId {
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
        let choices = self.choices(directive.moment);
        self.core.queries.push(Query {
            span,
            checks_before: self.core.checks.len(),
            goal: directive.span,
            choices,
            entry,
            is_formula: matches!(directive.kind, DirectiveKind::Eval(..)),
            variables: variables.iter().map(|(_, spelling)| (*spelling).to_owned()).collect(),
        });
    }

    fn check(
        &mut self,
        check: &typed::Check<'a>,
        names: Vec<(Var, &'a str)>,
        variables: &[(Var, &'a str)],
        directive: &Directive<'a>,
    ) {
        let search = names.iter().map(|&(name, _)| Step::WrittenName(name).into()).collect();
        let mut hypotheses = Hypotheses { search, confirm: Vec::new(), introduced: names };
        for &(var, spelling) in variables {
            self.introduce(var, spelling, &mut hypotheses);
        }
        self.scope.refuels = true;
        for &premise in &check.premises {
            match premise {
                Premise::Hypothesis(goal) => hypotheses.require(self.opaque(goal)),
                Premise::Introduce(local) => {
                    self.introduce(self.scope.vars[local], directive.locals[local].spelling, &mut hypotheses);
                }
            }
        }
        let (first_result, mut calls) = (self.next_var(), Vec::new());
        let conclusion = self.conclusion(check.conclusion, &mut calls);
        hypotheses.require(&calls);
        let written = older_than(first_result, &[], &[conclusion, &calls[..]].concat());

        let (mut parameters, mut passed, mut received) = (Vec::new(), Vec::new(), Vec::new());
        let mut anonymous = 0;
        for &(var, spelling) in &hypotheses.introduced {
            let is_variable = !self.core.is_name(var);
            let role = match (is_variable, written.contains(&var)) {
                (true, true) => Role::Bounded,
                (true, false) => Role::Unbounded,
                (false, _) => Role::Name,
            };
            let name = match (spelling, role) {
                ("_", Role::Bounded) => {
                    anonymous += 1;
                    Some(format!("_{anonymous}"))
                }
                ("_", _) => None,
                _ => is_variable.then(|| spelling.to_owned()),
            };
            parameters.push(Parameter { name, spelling: spelling.to_owned(), ty: self.core.info(var).ty, role });
            passed.push(Term::Var(var));
            received.push(Term::Var(var));
        }
        let in_conclusion = older_than(self.next_var(), &[], conclusion);
        for result in older_than(self.next_var(), &[], &calls) {
            if result >= first_result && in_conclusion.contains(&result) {
                // Replay computes the result and then compares, since a function with a cut
                // may give another answer when it is told which one to give.
                let ty = self.core.info(result).ty;
                let expected = Term::Var(self.variable(ty));
                hypotheses.confirm.push(Step::Unify(Term::Var(result), expected).into());
                parameters.push(Parameter { name: None, spelling: String::new(), ty, role: Role::Result });
                passed.push(Term::Var(result));
                received.push(expected);
            }
        }
        let settle = self.settle_equations(check.span);
        hypotheses.require(settle.as_slice());
        hypotheses.search.push(Step::Yield(self.arena.alloc_slice_copy(&passed)).into());
        let denies_cases = matches!(check.conclusion, typed::Goal::Fail);
        let title = |part: &str| format!("check {:?} {part}", check.name);
        let search = self.entry(title("search"), &[], &hypotheses.search, check.span);
        let confirm = self.entry(title("confirm"), &received, &hypotheses.confirm, check.span);
        let concluded = self.note(Note::Concluded, &[]).map(Goal::Step);
        let [before, after] = [EquationsAction::Forget, EquationsAction::NoneLeft]
            .map(|action| self.core.has_equations.then_some(Goal::Step(Step::Equations(action))));
        let body = [before.as_slice(), conclusion, after.as_slice(), concluded.as_slice()].concat();
        let conclusion = self.entry(title("conclusion"), &passed, &body, check.span);
        let cause = match check.is_formula {
            true => Some("its conclusion is a classical formula"),
            false => self.core.has_equations.then_some("the program has λ-terms"),
        };
        if let Some(cause) = cause {
            self.core.definition(conclusion).obstacle =
                Some(Obstacle { span: directive.span, cause: cause.to_owned() });
        }
        let goals = program::Goals { search, conclusion };
        let compiled = Check {
            name: check.name.to_owned(),
            expectation: check.expectation,
            bound: check.bound,
            span: check.span,
            formula: directive.span,
            saves: check.saves.map(|(file, variable)| (file.to_owned(), variable.to_owned())),
            written: goals,
            simplified: goals,
            plan: None,
            confirm,
            negation: None,
            calls_approximation: false,
            parameters,
            denies_cases,
            choices: self.choices(directive.moment),
        };
        self.core.checks.push(compiled);
    }

    /// Adds a variable of the check, or a name under `new`.
    fn introduce(&self, var: Var, spelling: &'a str, hypotheses: &mut Hypotheses<'a>) {
        if self.core.is_name(var) {
            hypotheses.search.push(Step::NewName(var).into());
            let mut fresh = Vec::new();
            for &(earlier, _) in &hypotheses.introduced {
                self.freshness(Term::Var(var), Term::Var(earlier), self.core.info(var).ty, &mut fresh);
            }
            hypotheses.confirm.extend(fresh.into_iter().map(Goal::Step));
        } else {
            hypotheses.search.push(Step::Watch(var).into());
        }
        hypotheses.introduced.push((var, spelling));
    }

    /// The conclusion without its function calls, which go to `calls` to become hypotheses.
    fn conclusion(&mut self, goal: typed::Goal<'a>, calls: &mut Goals<'a>) -> Body<'a> {
        match goal {
            typed::Goal::Not(&inner, span) => {
                let negated = self.negated(span, |this| this.conclusion(inner, calls));
                self.arena.alloc_slice_copy(&negated)
            }
            typed::Goal::Exists(locals, &inner) => {
                for &local in locals {
                    self.rebind(local);
                }
                self.conclusion(inner, calls)
            }
            typed::Goal::Opaque(_) => {
                self.scope.refuels = false;
                self.body(goal)
            }
            atomic => {
                let steps = self.atomic(atomic, calls).into_iter().map(Goal::Step);
                // Only a function needs a budget of its own. A λ-term is worked out for each case.
                let has =
                    |test: &dyn Fn(Step<'a>) -> bool| calls.iter().any(|it| matches!(*it, Goal::Step(it) if test(it)));
                let stays = has(&|it| matches!(it, Step::Lambda(..) | Step::Apply(..)))
                    && !has(&|it| matches!(it, Step::Call(..)));
                let own = if stays { std::mem::take(calls) } else { Vec::new() };
                self.arena.alloc_slice_copy(&own.into_iter().chain(steps).collect::<Vec<_>>())
            }
        }
    }

    /// The literals of the clauses before a directive, and its own.
    fn choices(&mut self, moment: Moment) -> Choices {
        let (known, count) = &mut self.literals;
        for &(_, literal) in self.typed.literals[*count..].iter().take_while(|(seen, _)| *seen < moment) {
            add_literal(known, literal);
            *count += 1;
        }
        let mut choices = known.clone();
        let later = &self.typed.check_literals[self.typed.check_literals.partition_point(|(seen, _)| *seen < moment)..];
        for &(_, literal) in later.iter().take_while(|(seen, _)| *seen == moment) {
            add_literal(&mut choices, literal);
        }
        choices
    }
}
