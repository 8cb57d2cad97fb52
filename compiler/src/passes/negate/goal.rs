//! The complement of a goal, with each quantifier as far in as it can go.

use gainsay_vm::PlaceId;
use gainsay_vm::support::{Map, Set};

use super::formula::{Formula, after, falsehood};
use super::{Negator, Request};
use crate::ir::core::{Body, Goal, OpenVariables, Step, StepKind, Term, Var, any_step, older_than, shared};

fn is_declaration(goal: &Goal<'_>) -> bool {
    matches!(goal, Goal::Step(Step::Declare(_)))
}

fn is_quantifier(step: Step<'_>) -> bool {
    matches!(step.kind(), StepKind::Quantifier(_))
}

/// Goals that share existential variables, each with the ones that it has.
type Part<'a> = Vec<(Goal<'a>, Vec<Var>)>;

impl<'a> Negator<'_, 'a> {
    /// The complement of a body.
    pub(super) fn complement(&mut self, body: &[Goal<'a>]) -> Formula<'a> {
        if !self.count_work(body.len()) {
            return falsehood();
        }
        match *body {
            // `new` is its own dual.
            [Goal::Step(Step::NewName(old)), ref rest @ ..] => {
                let site = self.core.info(old).site.expect("only names are made as names");
                self.with_name(site, |this, name| {
                    this.bind(old, Term::Var(name));
                    this.complement(rest)
                })
            }
            // A `not` under a generic `forall` can hold of the parameter and fail for a term.
            [Goal::Step(Step::NewParameter(var)), ref rest @ ..] => {
                self.task.is_approximate = true;
                self.for_some(var, rest)
            }
            _ => self.complement_up_to_quantifier(body),
        }
    }

    /// The goals from the first quantifier on are its scope. They count as one goal: a disjunction with one branch.
    fn complement_up_to_quantifier(&mut self, body: &[Goal<'a>]) -> Formula<'a> {
        let quantifier = body.iter().position(|goal| matches!(*goal, Goal::Step(step) if is_quantifier(step)));
        let (outside, scope) = body.split_at(quantifier.unwrap_or(body.len()));
        let mut goals = Vec::new();
        for &goal in outside {
            match goal {
                // A variable that is given values is found to be existential, or not, without these steps.
                Goal::Step(Step::Pick(_) | Step::Choose(_)) => {}
                Goal::Step(step) if self.core.is_bookkeeping(step) => {}
                Goal::Step(step) => {
                    let lifted = self.without_concretions(step, &mut goals);
                    goals.push(lifted.into());
                }
                Goal::Or(_) | Goal::Not(..) | Goal::If(..) | Goal::ForallStar(..) => goals.push(goal),
            }
        }
        if !scope.is_empty() {
            goals.push(Goal::Or(self.arena.alloc([&*self.arena.alloc_slice_copy(scope)])));
        }
        self.with_local_bindings(|this| this.complement_conjunction(goals))
    }

    /// The complement of `forall var. body`: `body` fails for some value of `var`.
    fn for_some(&mut self, var: Var, body: &[Goal<'a>]) -> Formula<'a> {
        let witness = self.known_variable(self.core.info(var).ty);
        let body = self.with_local_bindings(|this| {
            this.bind(var, Term::Var(witness));
            this.complement(body)
        });
        if body.is_empty() { body } else { after([Step::Declare(witness)], body) }
    }

    /// Adds an equation to `goals` for each concretion in `step`, and returns the step with variables in their place.
    fn without_concretions(&mut self, step: Step<'a>, goals: &mut Vec<Goal<'a>>) -> Step<'a> {
        let arena = self.arena;
        let mut lift = |term: Term<'a>| self.lift_concretions(term, goals);
        match step {
            Step::Call(callee, arguments) => {
                let arguments: Vec<Term<'a>> = arguments.iter().map(|&argument| lift(argument)).collect();
                Step::Call(callee, arena.alloc_slice_copy(&arguments))
            }
            Step::Unify(left, right) => Step::Unify(lift(left), lift(right)),
            Step::Fresh(left, right, ty) => Step::Fresh(lift(left), lift(right), ty),
            // `complement_step` refuses every other step that has terms.
            _ => step,
        }
    }

    /// A conjunction fails if one of its parts does, where a part is a group of goals that are connected by existential
    /// variables. Each part gets its own `forall*`.
    pub(super) fn complement_parts(&mut self, goals: Vec<Goal<'a>>) -> Formula<'a> {
        let own: Vec<Vec<Var>> = goals.iter().map(|&goal| self.existentials(&[goal])).collect();
        let mut users: Map<Var, Vec<usize>> = Map::default();
        for (index, vars) in own.iter().enumerate() {
            for &var in vars {
                users.entry(var).or_default().push(index);
            }
        }
        let mut taken = Set::default();
        let mut complements = Vec::new();
        for first in 0..goals.len() {
            let mut pending = vec![first];
            let mut members = Vec::new();
            while let Some(index) = pending.pop() {
                if taken.insert(index) {
                    members.push(index);
                    pending.extend(own[index].iter().filter_map(|var| users.remove(var)).flatten());
                }
            }
            members.sort_unstable();
            complements.push(
                self.complement_part(members.into_iter().map(|index| (goals[index], own[index].clone())).collect()),
            );
        }
        self.disjunction(complements)
    }

    /// Quantifies the variables that the first goal shares with the others, which may let the part fall apart further.
    fn complement_part(&mut self, mut part: Part<'a>) -> Formula<'a> {
        let goals: Vec<Goal<'a>> = part.iter().map(|&(goal, _)| goal).collect();
        let Some(first) = goals.iter().position(|goal| !is_declaration(goal)) else { return falsehood() };
        let (goal, own) = part.remove(first);
        let others: Set<Var> = part.iter().flat_map(|(_, vars)| vars).copied().collect();
        let shared: Vec<Var> = own.iter().copied().filter(|var| others.contains(var)).collect();
        match goal {
            _ if shared.is_empty() => self.complement_goal(goal, &own),
            Goal::Or(&[scoped])
                if part.iter().all(|(other, _)| is_declaration(other)) && self.equates(scoped, &shared) =>
            {
                self.complement_inside_names(scoped, &shared)
            }
            _ => self.for_all(&shared, |this| this.complement_conjunction(goals)),
        }
    }

    /// Whether `scoped` makes names, and then has an equation about one of `vars`.
    fn equates(&mut self, scoped: Body<'a>, vars: &[Var]) -> bool {
        let equations: Vec<Goal<'a>> =
            scoped.iter().copied().filter(|goal| matches!(goal, Goal::Step(Step::Unify(..)))).collect();
        matches!(scoped, [Goal::Step(Step::NewName(_)), ..])
            && self.existentials(&equations).iter().any(|var| vars.contains(var))
    }

    /// `exists X. new a. G` is `new a. exists X. a # X, G`, where an equation in `G` can define `X`.
    fn complement_inside_names(&mut self, scoped: Body<'a>, outer: &[Var]) -> Formula<'a> {
        let made =
            scoped.iter().map_while(|goal| if let Goal::Step(Step::NewName(name)) = *goal { Some(name) } else { None });
        let names: Vec<Var> = made.collect();
        let mut body = scoped[..names.len()].to_vec();
        for &var in outer {
            let tests = names.iter().map(|&name| Step::Fresh(Term::Var(name), Term::Var(var), self.core.info(name).ty));
            body.extend(tests.map(Goal::Step));
        }
        body.extend(&scoped[names.len()..]);
        self.complement(&body)
    }

    /// `own` are the goal's existential variables, which no other goal has.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn complement_goal(&mut self, goal: Goal<'a>, own: &[Var]) -> Formula<'a> {
        match goal {
            Goal::Step(Step::Call(..) | Step::Unify(..) | Step::Fresh(..) | Step::Is(..)) if !own.is_empty() => {
                self.for_all(own, |this| this.complement_conjunction(vec![goal]))
            }
            Goal::Step(step) => self.complement_step(step),
            Goal::Or(branches) => {
                let complements = branches.iter().map(|branch| self.complement(branch)).collect();
                self.conjunction(complements)
            }
            Goal::ForallStar(var, body) => self.for_some(var, body),
            Goal::Not(_, inner, _) => {
                // A variable that is written outside the `not` is quantified outside it.
                let written = shared(goal, &self.task.written, Step::is_written);
                let outside = self.existentials_behind(&written);
                self.for_all(&outside, |this| this.copy_positive(inner))
            }
            Goal::If(_, &[condition, then, otherwise]) => self.complement_conditional(condition, then, otherwise),
        }
    }

    fn complement_conditional(&mut self, condition: Body<'a>, then: Body<'a>, otherwise: Body<'a>) -> Formula<'a> {
        let holds = self.copy_positive(condition);
        let not_otherwise = self.complement(otherwise);
        let answer = self.existentials(condition);
        let uses_answer = self.existentials(then).iter().any(|var| answer.contains(var));
        if uses_answer || any_step(condition, is_quantifier) {
            // The conditional commits to the condition's first answer, and logic cannot say which that is. So the
            // branch must fail for every answer.
            let parts =
                vec![self.complement(&[condition, then].concat()), self.disjunction(vec![holds, not_otherwise])];
            return self.conjunction(parts);
        }
        let fails = self.complement(condition);
        let not_then = self.complement(then);
        let branches = vec![self.conjunction(vec![holds, not_then]), self.conjunction(vec![fails, not_otherwise])];
        self.disjunction(branches)
    }

    /// The complement of a step whose variables are all known.
    fn complement_step(&mut self, step: Step<'a>) -> Formula<'a> {
        match step {
            Step::Call(callee, arguments) => {
                let negated = self.core.called_negations.iter().find(|called| called.negation == callee);
                let opposite = match negated {
                    Some(called) => called.positive,
                    None => self.request(Request::Negation(callee)),
                };
                vec![Step::Call(opposite, self.apply_all(arguments)).into()]
            }
            Step::Unify(left, right) => self.differ(left, right),
            Step::Fresh(name, term, ty) => {
                let (name, term) = (self.apply(name), self.apply(term));
                self.occurs(name, term, ty)
            }
            Step::Is(target, value, place) if self.core.is_polynomial(value) => {
                let evaluation = self.evaluation(target, value, place).into_iter().map(Goal::Step);
                let denial =
                    Goal::Not(self.mark(), self.arena.alloc_slice_fill_iter(evaluation), OpenVariables::CHOSEN);
                let sides = self.apply_all(&[target, value]);
                after(self.picks(sides), vec![denial])
            }
            _ => self.refuse(step),
        }
    }

    /// `target is value`, with the substitution applied.
    pub(super) fn evaluation(&mut self, target: Term<'a>, value: Term<'a>, place: PlaceId) -> Vec<Step<'a>> {
        let (target, value) = (self.apply(target), self.apply(value));
        let mut steps = self.picks(&[value]);
        steps.push(Step::Is(target, value, place));
        steps
    }

    /// Steps that give the variables of `terms` values, in a query too.
    pub(super) fn picks(&self, terms: &[Term<'a>]) -> Vec<Step<'a>> {
        let variables = older_than(Var(usize::MAX), terms, &[]).into_iter();
        variables.filter(|&var| !self.core.is_name(var)).map(Step::Pick).collect()
    }

    /// Gives up on a step that has no complement. The obstacles of predicates are found earlier, so this one is written
    /// in a conclusion.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn refuse(&mut self, step: Step<'a>) -> Formula<'a> {
        use Step::*;
        match step {
            Is(_, _, place) => self.give_up(self.core.places[place.index()], "it evaluates an expression".to_owned()),
            // The first few have complements, and do not get here. A step that is added to this list cannot be negated.
            Call(..) | Unify(..) | Fresh(..) | Fail | Declare(_) | NewName(_) | NewParameter(_) | Pick(_)
            | Choose(_) | Watch(_) | Note(..) | Mark(_) | Guard(..) | GetAssumed(..) | SetAssumed(_)
            | FindAssumed(..) | Bind(..) | WrittenName(_) | FirstCase(..) | Case(..) | Lambda(..) | Apply(..)
            | Equations(_) | Instance(_) | NotANumber(_) | IsProvisional(_) | NewSplit(..) | Split(..) | Refuel
            | Spend(_) | AllowProbes(_) | Yield(_) | Table(..) | Premise(..) | Constrain(_) | Label(_) => {
                self.give_up(self.task.span, "it has a cut or a hypothetical goal".to_owned())
            }
        }
    }
}
