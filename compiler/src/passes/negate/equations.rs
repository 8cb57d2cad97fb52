//! The equations of a conjunction, which are solved before it is negated.
//!
//! A head is negated as equations on the arguments, so this also deals with repeated variables and names in heads. And
//! it leaves to `forall*` only the variables that no equation determines.

use gainsay_vm::PlaceId;
use gainsay_vm::support::deep;

use super::Negator;
use super::formula::{Formula, after, falsehood, truth};
use crate::ir::core::{Goal, Step, Term, Var, VarInfo};

/// A known term larger than this is compared whole. Taking it apart would nest a disjunction for each node.
const MAX_UNFOLDED_NODES: u32 = 32;

/// One layer of a pattern, matched against a known term.
struct Match<'a> {
    /// It does not match.
    clash: Formula<'a>,
    /// It does, and these steps make its parts.
    steps: Vec<Step<'a>>,
    /// What is left to hold of them.
    rest: Vec<Goal<'a>>,
}

fn equation<'a>(left: Term<'a>, right: Term<'a>) -> Goal<'a> {
    Step::Unify(left, right).into()
}

impl<'a> Negator<'_, 'a> {
    /// Replaces each `t@a` by a variable `X`, after the equation `t = a\X`. A concretion can fail,
    /// and that failure is part of the negation.
    pub(super) fn lift_concretions(&mut self, term: Term<'a>, goals: &mut Vec<Goal<'a>>) -> Term<'a> {
        let arena = self.arena;
        if !self.count_work(1) {
            return term;
        }
        deep(|| match term {
            Term::Var(_) | Term::Const(_) => term,
            Term::Struct { functor, fields, .. } => {
                let fields: Vec<Term<'a>> = fields.iter().map(|&field| self.lift_concretions(field, goals)).collect();
                Term::structure(arena, functor, &fields)
            }
            Term::Abstraction(name, &body) => Term::Abstraction(name, arena.alloc(self.lift_concretions(body, goals))),
            Term::Swap(names, &inner) => Term::Swap(names, arena.alloc(self.lift_concretions(inner, goals))),
            Term::Concretion(&inner, name) => {
                let Some(ty) = self.type_of(term) else {
                    self.give_up(
                        self.task.span,
                        "this takes the body of an abstraction that has no declared type".to_owned(),
                    );
                    return term;
                };
                let inner = self.lift_concretions(inner, goals);
                let body = Term::Var(self.core.add_var(VarInfo { ty, site: None }));
                goals.push(equation(inner, Term::Abstraction(name, arena.alloc(body))));
                body
            }
        })
    }

    /// The complement of a conjunction in which no name is made: some equation clashes with a known term, or all of
    /// them match and the rest fails.
    pub(super) fn complement_conjunction(&mut self, goals: Vec<Goal<'a>>) -> Formula<'a> {
        let Some(goals) = self.substitute(goals) else { return truth() };
        let mut clashes = Vec::new();
        let mut steps = Vec::new();
        let mut rest = Vec::new();
        for goal in goals {
            let matched = match goal {
                Goal::Step(Step::Unify(left, right)) => {
                    self.match_layer(left, right).or_else(|| self.match_layer(right, left))
                }
                Goal::Step(Step::Is(target, value, place)) => self.match_value(target, value, place),
                _ => None,
            };

            match matched {
                Some(matched) => {
                    clashes.push(matched.clash);
                    steps.extend(matched.steps);
                    rest.extend(matched.rest);
                }
                None => rest.push(goal),
            }
        }
        if clashes.is_empty() {
            return self.complement_parts(rest);
        }
        // The rest comes after the match, as in the clause, which may rely on that to terminate.
        let inside = self.with_local_bindings(|this| this.complement_conjunction(rest));
        if inside.is_empty() {
            return truth();
        }
        clashes.push(after(steps, inside));
        self.disjunction(clashes)
    }

    /// Binds each existential variable that an equation defines, and applies that to the equations
    /// that are left. Returns `None` if the goals cannot hold.
    fn substitute(&mut self, mut goals: Vec<Goal<'a>>) -> Option<Vec<Goal<'a>>> {
        loop {
            let mut pending = std::mem::take(&mut goals);
            // A binding may let an equation that was kept earlier be solved, so it takes another round.
            let mut has_bound = false;
            pending.reverse();
            while let Some(goal) = pending.pop() {
                let (left, right) = match goal {
                    _ if !self.count_work(1) => return None,
                    Goal::Step(Step::Fail) => return None,
                    Goal::Step(Step::Unify(left, right)) => (self.apply(left), self.apply(right)),
                    _ => {
                        goals.push(goal);
                        continue;
                    }
                };
                match (left, right) {
                    (Term::Var(a), Term::Var(b)) if a == b => {}
                    (Term::Var(var), value) | (value, Term::Var(var)) if self.is_defined_by(var, value) => {
                        self.bind(var, value);
                        has_bound = true;
                    }
                    (Term::Const(a), Term::Const(b)) if a == b => {}
                    (Term::Struct { functor, fields, .. }, Term::Struct { functor: other, fields: others, .. })
                        if functor == other =>
                    {
                        pending.extend(fields.iter().zip(others).rev().map(|(&field, &other)| equation(field, other)));
                    }
                    (Term::Const(_) | Term::Struct { .. }, Term::Const(_) | Term::Struct { .. }) => return None,
                    (Term::Abstraction(a, &left), Term::Abstraction(b, &right)) if a == b => {
                        pending.push(equation(left, right))
                    }
                    _ => goals.push(equation(left, right)),
                }
            }
            if !has_bound {
                return Some(goals);
            }
        }
    }

    fn is_defined_by(&self, var: Var, value: Term<'a>) -> bool {
        self.is_existential(var) && value.all_vars(|inner| inner != var)
    }

    /// Works out a known `value` for a `target` that is not known. That cannot fail, and leaves an equation.
    fn match_value(&mut self, target: Term<'a>, value: Term<'a>, place: PlaceId) -> Option<Match<'a>> {
        let (target, value) = (self.apply(target), self.apply(value));
        if self.is_known(target) || !self.is_known(value) || !self.core.is_polynomial(value) {
            return None;
        }
        let result = Term::Var(self.known_variable(self.type_of(target)?));
        Some(Match {
            clash: falsehood(),
            steps: self.evaluation(result, value, place),
            rest: vec![equation(result, target)],
        })
    }

    /// Matches the outermost layer of `pattern` against `term`. Returns `None` unless `term` is known and that helps.
    fn match_layer(&mut self, term: Term<'a>, pattern: Term<'a>) -> Option<Match<'a>> {
        let arena = self.arena;
        if !self.is_known(term) || (pattern.nodes() > MAX_UNFOLDED_NODES && self.is_known(pattern)) {
            return None;
        }
        match pattern {
            Term::Abstraction(name, &body) => {
                let bound = Term::Var(name);
                let ty = self.core.info(name).ty;
                let is_fresh = self.is_surely_fresh(name, term);
                Some(Match {
                    clash: self.occurs(bound, term, ty),
                    steps: if is_fresh { Vec::new() } else { vec![Step::Fresh(bound, term, ty)] },
                    rest: vec![equation(Term::Concretion(arena.alloc(term), name), body)],
                })
            }
            Term::Swap(names, &inner) if !self.is_known(inner) => Some(Match {
                clash: falsehood(),
                steps: Vec::new(),
                rest: vec![equation(Term::Swap(names, arena.alloc(term)), inner)],
            }),
            _ => {
                let (functor, patterns) = self.data_layer(pattern)?;
                let (built, fields) = self.any_built_with(Some(term), functor);
                Some(Match {
                    clash: self.other_than(functor, term),
                    steps: vec![Step::Unify(term, built)],
                    rest: fields.into_iter().zip(patterns).map(|(field, &pattern)| equation(field, pattern)).collect(),
                })
            }
        }
    }
}
