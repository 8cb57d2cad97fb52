//! A check or a lemma, as three predicates over one list of parameters. The split into hypotheses that generate cases
//! and a conclusion that must fail follows Cheney and Momigliano, "αCheck: A mechanized metatheory model-checker".
//!
//! A function call in the conclusion becomes the last hypothesis, and its result one more parameter. So
//! `positive(N) => positive(next(N))` gives:
//!
//! ```text
//! search :- watch(N), refuel, positive(N), refuel, next(N,R), yield(N,R).
//! confirm(N,R) :- refuel, positive(N), refuel, next(N,R1), R1 = R.
//! conclusion(N,R) :- positive(R).
//! ```
//!
//! A case in which `next` has no result would then go unnoticed. So such a check carries a second claim, about the
//! results of its functions, with three predicates of its own.

use gainsay_vm::EquationsAction;

use super::Specialiser;
use super::scope::Goals;
use crate::ir::annotations::Note;
use crate::ir::core::{Body, Goal, OpenVariables, Step, Term, Var, any_step, older_than};
use crate::ir::obstacle::Obstacle;
use crate::ir::program::{self, Check, Expectation, Parameter, Role, Termination};
use crate::ir::typed::{self, Directive, LocalId, Part, Premise};

/// A check's hypotheses, twice: to look for cases, and to confirm a given one.
#[derive(Clone)]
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

/// What goes into the predicates of a check.
struct Parts<'p, 'a> {
    /// What its predicates are named after.
    title: String,
    hypotheses: Hypotheses<'a>,
    /// The variables that are written in the conclusion.
    bounded: &'p [Var],
    /// What the functions of the conclusion returned to it.
    results: &'p [Var],
    conclusion: &'p [Goal<'a>],
}

/// The conjuncts of a hypothesis, each of which is validated on its own. If it has a cut, that ties them together.
fn separable_parts(goal: typed::Goal<'_>) -> Vec<typed::Goal<'_>> {
    match goal {
        typed::Goal::And(parts) if !Part::Goal(goal).has(&mut |it| matches!(it, Part::Goal(typed::Goal::Cut))) => {
            parts.to_vec()
        }
        _ => vec![goal],
    }
}

fn calls_functions(goals: &[Goal<'_>]) -> bool {
    any_step(goals, |step| step.callee().is_some())
}

impl<'a> Specialiser<'a, '_> {
    pub(super) fn check(
        &mut self,
        check: &typed::Check<'a>,
        names: Vec<(Var, &'a str)>,
        variables: &[(Var, &'a str)],
        directive: &Directive<'a>,
    ) {
        let stated = self.hypotheses(check, names, variables);
        let first_result = self.next_var();
        let mut calls = Vec::new();
        let conclusion = self.conclusion(check.conclusion, &mut calls);
        let bounded = &older_than(first_result, &[], &[conclusion, &calls[..]].concat());
        let in_conclusion = older_than(self.next_var(), &[], conclusion);
        let mut results = older_than(self.next_var(), &[], &calls);
        results.retain(|&result| result >= first_result && in_conclusion.contains(&result));

        let hypotheses = self.with_calls(stated.clone(), (&calls, &results), first_result, check);
        let title = format!("check {:?}", check.name);
        let parts = Parts { title: title.clone(), hypotheses, bounded, results: &results, conclusion };
        let mut compiled = self.define_check(parts, check, directive);

        let title = title + " results";
        if check.expectation == Expectation::Lemma {
            compiled.result_claim = self.claim_single_results(title, stated, check, directive).map(Box::new);
        } else if calls_functions(&calls) {
            // The claim is that each call has a result, so the calls are its conclusion.
            calls.retain(|goal| !matches!(goal, Goal::Step(Step::Refuel)));
            let parts = Parts { title, hypotheses: stated, bounded, results: &[], conclusion: &calls };
            compiled.result_claim = Some(Box::new(self.define_check(parts, check, directive)));
        }
        self.core.checks.push(compiled);
    }

    /// Adds function calls as the last hypotheses. Their own variables start at `first`.
    fn with_calls(
        &mut self,
        mut hypotheses: Hypotheses<'a>,
        (calls, results): (&[Goal<'a>], &[Var]),
        first: Var,
        check: &typed::Check<'a>,
    ) -> Hypotheses<'a> {
        hypotheses.require(calls);
        if calls_functions(calls) && self.calls_impure_function(check.conclusion) {
            hypotheses.search.extend(results.iter().map(|&result| Goal::Step(Step::Watch(result))));
            hypotheses.search.push(self.validation(calls, &older_than(first, &[], calls), results));
        }
        hypotheses
    }

    /// The claim that each function of a lemma's conclusion, called twice, gives the same result. An atom of a lemma
    /// holds if any one result will do, which could hide a wrong one. Returns `None` if it has no such function.
    fn claim_single_results(
        &mut self,
        title: String,
        stated: Hypotheses<'a>,
        check: &typed::Check<'a>,
        directive: &Directive<'a>,
    ) -> Option<Check> {
        let is_given = |local: &LocalId| stated.introduced.iter().any(|&(var, _)| var == self.scope.vars[*local]);
        let inner: Vec<LocalId> = (0..self.locals.len()).filter(|local| !is_given(local)).collect();
        let terms = self.typed.positive_function_calls(check.conclusion, &inner);
        if terms.is_empty() {
            return None;
        }
        let first = self.next_var();
        let mut calls = Vec::new();
        let mut agreement = Vec::new();
        self.scope.refuels = true;
        for term in terms {
            agreement.push(Goal::Step(Step::Unify(self.term(term, &mut calls), self.term(term, &mut calls))));
        }
        let bounded = older_than(first, &[], &calls);
        let results = older_than(self.next_var(), &[], &agreement);
        let hypotheses = self.with_calls(stated, (&calls, &results), first, check);
        let parts = Parts { title, hypotheses, bounded: &bounded, results: &results, conclusion: &agreement };
        Some(self.define_check(parts, check, directive))
    }

    fn hypotheses(
        &mut self,
        check: &typed::Check<'a>,
        names: Vec<(Var, &'a str)>,
        variables: &[(Var, &'a str)],
    ) -> Hypotheses<'a> {
        let search = names.iter().map(|&(name, _)| Step::WrittenName(name).into()).collect();
        let mut hypotheses = Hypotheses { search, confirm: Vec::new(), introduced: names };
        for &(var, spelling) in variables {
            self.introduce(var, spelling, &mut hypotheses);
        }
        self.scope.refuels = true;
        for &premise in &check.premises {
            match premise {
                Premise::Hypothesis(goal) => {
                    for part in separable_parts(goal) {
                        self.hypothesis(part, &mut hypotheses);
                    }
                }
                Premise::Introduce(local) => {
                    self.introduce(self.scope.vars[local], self.locals[local].spelling, &mut hypotheses);
                }
            }
        }
        hypotheses
    }

    fn hypothesis(&mut self, goal: typed::Goal<'a>, hypotheses: &mut Hypotheses<'a>) {
        let first = self.next_var();
        let body = self.opaque(goal);
        hypotheses.require(body);
        if self.may_commit(goal) {
            hypotheses.search.push(self.validation(body, &older_than(first, &[], body), &[]));
        }
    }

    /// Whether a cut or a condition in it may meet an open variable of the check. A `not` chooses its own first.
    fn may_commit(&self, hypothesis: typed::Goal<'a>) -> bool {
        !matches!(hypothesis, typed::Goal::Not(..)) && !self.typed.is_pure(hypothesis, self.view.last_item)
    }

    fn calls_impure_function(&self, conclusion: typed::Goal<'a>) -> bool {
        Part::Goal(conclusion).has(&mut |part| {
            matches!(part, Part::Term(_))
                && part.symbol().is_some_and(|symbol| self.view.sees(self.typed.symbol(symbol).impure_since))
        })
    }

    fn define_check(&mut self, parts: Parts<'_, 'a>, check: &typed::Check<'a>, directive: &Directive<'a>) -> Check {
        let Parts { title, mut hypotheses, bounded, results, conclusion } = parts;
        let mut parameters = self.parameters(&hypotheses.introduced, bounded);
        let mut passed: Vec<Term<'a>> = hypotheses.introduced.iter().map(|&(var, _)| Term::Var(var)).collect();
        let mut received = passed.clone();
        for &result in results {
            // Replay computes the result and then compares, since a function with a cut
            // may give another answer when it is told which one to give.
            let ty = self.core.info(result).ty;
            let expected = Term::Var(self.variable(ty));
            hypotheses.confirm.push(Step::Unify(Term::Var(result), expected).into());
            parameters.push(Parameter { name: None, spelling: String::new(), ty, role: Role::Result });
            passed.push(Term::Var(result));
            received.push(expected);
        }
        let solve = self.solve_equations(check.span);
        hypotheses.require(solve.as_slice());
        hypotheses.search.push(Step::Yield(self.arena.alloc_slice_copy(&passed)).into());

        let search = self.entry(format!("{title} search"), &[], &hypotheses.search, check.span);
        let confirm = self.entry(format!("{title} confirm"), &received, &hypotheses.confirm, check.span);
        let mut body = conclusion.to_vec();
        if self.view.has_equations {
            body.insert(0, Step::Equations(EquationsAction::Forget).into());
            body.push(Step::Equations(EquationsAction::NoneLeft).into());
        }
        body.extend(self.note(Note::Concluded, &[]).map(Goal::Step));
        let conclusion = self.entry(format!("{title} conclusion"), &passed, &body, check.span);
        let cause = if check.is_formula {
            Some("its conclusion is a classical formula")
        } else if self.view.has_equations {
            Some("the program has λ-terms")
        } else {
            None
        };
        if let Some(cause) = cause {
            self.core.definition(conclusion).obstacle =
                Some(Obstacle { span: directive.span, cause: cause.to_owned() });
        }
        let goals = program::CheckPredicates { search, conclusion };
        Check {
            basis: Default::default(),
            name: check.name.to_owned(),
            expectation: check.expectation,
            bound: check.bound,
            span: check.span,
            formula: directive.span,
            saves: check.saves.map(|(file, variable)| (file.to_owned(), variable.to_owned())),
            written: goals,
            simplified: goals,
            termination: Termination::Expected,
            plan: None,
            confirm,
            confirm_fairly: None,
            negation: None,
            calls_approximation: false,
            parameters,
            denies_cases: matches!(check.conclusion, typed::Goal::Fail),
            literals: self.literals(directive.item_number),
            result_claim: None,
        }
    }

    fn parameters(&self, introduced: &[(Var, &str)], bounded: &[Var]) -> Vec<Parameter> {
        let mut anonymous = 0;
        let parameters = introduced.iter().map(|&(var, spelling)| {
            let is_variable = !self.core.is_name(var);
            let role = match (is_variable, bounded.contains(&var)) {
                (true, true) => Role::Bounded,
                (true, false) => Role::Unbounded,
                (false, _) => Role::Name,
            };
            let name = match (spelling, role) {
                ("_", Role::Bounded) => {
                    anonymous += 1;
                    Some(format!("_{anonymous}"))
                }
                ("_", _) | (_, Role::Name) => None,
                _ => Some(spelling.to_owned()),
            };
            Parameter { name, spelling: spelling.to_owned(), ty: self.core.info(var).ty, role }
        });
        parameters.collect()
    }

    /// Adds a variable of the check, or a name under `new`. Replay is given such a name, and so must test that it is
    /// fresh.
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
                let negated = self.negated(span, OpenVariables::CHOSEN, |this| this.conclusion(inner, calls));
                self.arena.alloc_slice_copy(&negated)
            }
            typed::Goal::Exists(locals, &inner) => {
                for &local in locals {
                    self.rebind(local);
                }
                self.conclusion(inner, calls)
            }
            _ if goal.is_atom() => self.concluded_atom(goal, calls),
            // The calls inside a compound conclusion stay there, and have no budget.
            _ => {
                self.scope.refuels = false;
                self.body(goal)
            }
        }
    }

    fn concluded_atom(&mut self, atom: typed::Goal<'a>, calls: &mut Goals<'a>) -> Body<'a> {
        let steps = self.atomic(atom, calls);
        // Only a function call needs a budget of its own. If there are just λ-terms, they are worked out for each case.
        let mut goals = Vec::new();
        if !calls_functions(calls) && any_step(calls, |step| matches!(step, Step::Lambda(..) | Step::Apply(..))) {
            goals.append(calls);
        }
        goals.extend(steps.into_iter().map(Goal::Step));
        self.arena.alloc_slice_copy(&goals)
    }
}
