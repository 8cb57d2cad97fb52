//! Which goals are constraints: linear comparisons and sums, `\=`, and a `not` of any one of those.

use bumpalo::Bump;
use gainsay_vm::support::deep;
use gainsay_vm::{GuardAction, Operation, PlaceId, PredicateId, Shape, SplitAction, TypeId, Word};

use crate::ir::core::{Constraint, Core, Linear, Step, Term, Var, VarInfo, older_than};

/// A sum that is being collected.
#[derive(Default)]
struct Sum {
    terms: Vec<(i32, Var)>,
    constant: i64,
}

pub(super) struct Recogniser<'r, 'a> {
    pub arena: &'a Bump,
    pub core: &'r mut Core<'a>,
}

impl<'a> Recogniser<'_, 'a> {
    /// The constraints that the first of `steps` come to, and how many steps those are.
    pub fn constraints(&mut self, steps: &[Step<'a>]) -> Option<(Vec<Constraint<'a>>, usize)> {
        let chosen = |step: &Step<'a>| if let Step::Choose(var) | Step::Pick(var) = *step { Some(var) } else { None };
        let chosen: Vec<Var> = steps.iter().map_while(chosen).collect();
        let (constraints, operands, length) = match steps[chosen.len()..] {
            [Step::Is(target, value, place), ..] => {
                (vec![self.evaluation(target, value, place, true)?], &[value][..], 1)
            }
            [Step::Mark(_) | Step::NewSplit(..), Step::Call(helper, arguments), ..] => {
                (self.denial(helper, arguments)?, arguments, 2)
            }
            _ => return None,
        };
        let operands = older_than(Var(usize::MAX), operands, &[]);
        chosen.iter().all(|var| operands.contains(var)).then_some((constraints, chosen.len() + length))
    }

    /// `target is value`. If that is a comparison, `holds` may ask for its opposite.
    fn evaluation(&self, target: Term<'a>, value: Term<'a>, place: PlaceId, holds: bool) -> Option<Constraint<'a>> {
        let mut sum = Sum::default();
        let Some((lesser, greater, is_strict)) = self.comparison(value) else {
            self.collect(value, 1, &mut sum)?;
            return holds.then(|| Constraint::Sum(target, self.linear(sum, place)));
        };
        let is_true = match target {
            Term::Const(truth) => (truth == Word::TRUE) == holds,
            _ => return None,
        };
        let sign = if is_true { 1 } else { -1 };
        sum.constant = (is_strict == is_true).into();
        self.collect(lesser, sign, &mut sum)?;
        self.collect(greater, -sign, &mut sum)?;
        Some(Constraint::AtMostZero(self.linear(sum, place)))
    }

    /// The lesser side, the greater, and whether they must differ.
    fn comparison(&self, term: Term<'a>) -> Option<(Term<'a>, Term<'a>, bool)> {
        let (functor, &[left, right]) = term.layer()? else { return None };
        match self.core.operation(functor)? {
            Operation::Less => Some((left, right, true)),
            Operation::LessOrEqual => Some((left, right, false)),
            Operation::Greater => Some((right, left, true)),
            Operation::GreaterOrEqual => Some((right, left, false)),
            _ => None,
        }
    }

    /// Adds `factor * term` to `sum`. Returns `None` if that is not linear, or has a number so large that
    /// it might overflow.
    fn collect(&self, term: Term<'a>, factor: i32, sum: &mut Sum) -> Option<()> {
        let times = |constant: Term<'a>| {
            let Term::Const(value) = constant else { return None };
            factor.checked_mul(value.as_int()?.try_into().ok()?)
        };
        match term {
            Term::Const(_) => sum.constant = sum.constant.checked_add(times(term)?.into())?,
            Term::Var(var) if self.core.is_polynomial(term) => sum.terms.push((factor, var)),
            Term::Struct { functor, fields, .. } => {
                let parts = match (self.core.operation(functor)?, fields) {
                    (Operation::Add, &[left, right]) => vec![(left, factor), (right, factor)],
                    (Operation::Subtract, &[left, right]) => vec![(left, factor), (right, factor.checked_neg()?)],
                    (Operation::Negate, &[operand]) => vec![(operand, factor.checked_neg()?)],
                    (Operation::Multiply, &[left, right]) => {
                        vec![times(left).map(|it| (right, it)).or_else(|| Some((left, times(right)?)))?]
                    }
                    _ => return None,
                };
                for (part, factor) in parts {
                    deep(|| self.collect(part, factor, sum))?;
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn linear(&self, sum: Sum, place: PlaceId) -> Linear<'a> {
        Linear { terms: self.arena.alloc_slice_copy(&sum.terms), constant: sum.constant, place }
    }

    /// What a call of `helper` comes to, if that is the `not` of one equation or comparison. Sums may come before it,
    /// as in `not(X + 1 = Y + 2)`.
    fn denial(&mut self, helper: PredicateId, arguments: &[Term<'a>]) -> Option<Vec<Constraint<'a>>> {
        let clause = self.core.definitions[helper.index()].clauses.first()?;
        let mut known = older_than(Var(usize::MAX), clause.head, &[]);
        let is_as_written =
            clause.head.iter().zip(arguments).all(|pair| matches!(pair, (Term::Var(own), Term::Var(it)) if own == it));
        if !self.core.closed_negations.contains(&helper) || !is_as_written {
            return None;
        }
        let goal: Vec<Step<'a>> = clause.body.iter().copied().filter(|&step| !self.only_steers(step)).collect();
        let (&last, sums) = goal.split_last()?;
        let mut constraints = Vec::new();
        for &step in sums {
            let Step::Is(Term::Var(result), value, place) = step else { return None };
            if known.contains(&result) || !value.all_vars(|var| known.contains(&var)) {
                return None;
            }
            constraints.push(self.evaluation(Term::Var(result), value, place, true)?);
            known.push(result);
        }
        match last {
            Step::Unify(left, right) => constraints.push(self.disequality([left, right], &known)?),
            Step::Is(target, value, place) if value.all_vars(|var| known.contains(&var)) => {
                if let Some(opposite) = self.evaluation(target, value, place, false) {
                    constraints.push(opposite);
                } else {
                    let ty = self.core.module.types.iter().position(|ty| ty.shape == Shape::Int)?;
                    let result = self.core.add_var(VarInfo { ty: TypeId(ty as u32), site: None });
                    known.push(result);
                    constraints.push(self.evaluation(Term::Var(result), value, place, true)?);
                    constraints.push(self.disequality([Term::Var(result), target], &known)?);
                }
            }
            _ => return None,
        }
        Some(constraints)
    }

    /// Whether `step` is a part of the `not` itself, or of choosing values for it.
    fn only_steers(&self, step: Step<'a>) -> bool {
        match step {
            Step::Guard(GuardAction::Trial | GuardAction::Refute, _) => true,
            Step::Split(SplitAction::Hold | SplitAction::Answer, _) => true,
            Step::Choose(_) | Step::Pick(_) | Step::Watch(_) => true,
            Step::Call(callee, _) => self.core.validators.contains(&callee),
            _ => false,
        }
    }

    /// The variables that are not `known` are local to it.
    fn disequality(&self, sides: [Term<'a>; 2], known: &[Var]) -> Option<Constraint<'a>> {
        let ty = sides.iter().find_map(|&side| match (side, side.layer()) {
            (Term::Var(var), _) => Some(self.core.info(var).ty),
            (_, layer) => layer.map(|(functor, _)| self.core.module.constructors[functor.id().index()].ty),
        })?;
        let mut locals = older_than(Var(usize::MAX), &sides, &[]);
        locals.retain(|var| !known.contains(var));
        // To build a concretion can fail, and that would be the failure of the equation.
        let has_concretion = sides.iter().any(|side| side.has(&|part| matches!(part, Term::Concretion(..))));
        (!has_concretion).then(|| Constraint::Differ { sides, ty, locals: self.arena.alloc_slice_copy(&locals) })
    }
}
