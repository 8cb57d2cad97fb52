//! Which clauses exclude each other.
//!
//! A clause's *guard* is the tests that it makes before its first effect. Each gives a fact about parts of the inputs.
//! Two clauses exclude each other if a fact of one contradicts a fact of the other:
//!
//! | one | the other |
//! |---|---|
//! | `X = f(..)` | `X = g(..)` |
//! | `X = Y` | `X \= Y`, `X # Y` |
//! | `X < Y`, `X = 0` | `Y <= X`, `0 < X`: any two linear bounds whose sum is false |

use std::collections::BTreeMap;

use super::function::Step;
use super::goals::Var;
use crate::bytecode::{Operation, Word};
use crate::support::Map;

/// An argument, and then a field at each level.
type Path = Vec<usize>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Operand {
    Part(Path),
    /// A constant, or any term with this functor.
    Key(Word),
}

#[derive(Clone, Default)]
struct Linear {
    coefficients: BTreeMap<Path, i128>,
    constant: i128,
}

impl Linear {
    fn of(operand: &Operand) -> Option<Self> {
        Some(match operand {
            Operand::Part(path) => Self { coefficients: [(path.clone(), 1)].into(), constant: 0 },
            Operand::Key(value) => Self { constant: value.as_int()?.into(), ..Self::default() },
        })
    }

    /// `self + sign * other`, unless that is far beyond the integers.
    fn plus(mut self, sign: i128, other: &Self) -> Option<Self> {
        for (path, coefficient) in &other.coefficients {
            *self.coefficients.entry(path.clone()).or_default() += sign * coefficient;
        }
        self.constant += sign * other.constant;
        let fits = self.coefficients.values().chain([&self.constant]).all(|it| it.abs() < 1 << 100);
        fits.then_some(self)
    }

    fn is_positive(&self) -> bool {
        self.constant > 0 && self.coefficients.values().all(|&coefficient| coefficient == 0)
    }
}

#[derive(Default)]
pub(super) struct Guard {
    /// Each pair is in order.
    same: Vec<[Operand; 2]>,
    distinct: Vec<[Operand; 2]>,
    /// The sums that are at most 0 by a comparison, and those that would be by an equation if it were of integers.
    bounds: Vec<Linear>,
    equations: Vec<Linear>,
    operands: Map<Var, Operand>,
    sums: Map<Var, Linear>,
}

impl Guard {
    pub fn of(inputs: &[Var], steps: &[Step]) -> Self {
        let operands = inputs.iter().map(|&input| (input, Operand::Part(vec![input]))).collect();
        let mut guard = Self { operands, ..Self::default() };
        // A clause that is excluded is never tried, so it must have no fault to report.
        let may_fault = |step: &Step| {
            matches!(step, Step::Arith { operation: Operation::Multiply | Operation::Divide | Operation::Modulo, .. })
        };
        for step in steps.iter().take_while(|&step| !step.has_effect() && *step != Step::Commit && !may_fault(step)) {
            guard.learn(step);
        }
        guard
    }

    /// The constant or the functor that it needs of an input.
    pub fn key(&self, input: Var) -> Option<Word> {
        self.same.iter().find_map(|pair| match pair {
            [Operand::Part(path), Operand::Key(key)] if *path == [input] => Some(*key),
            _ => None,
        })
    }

    pub fn excludes(&self, other: &Self) -> bool {
        let have_other_keys = |mine: &[Operand; 2], theirs: &[Operand; 2]| match (mine, theirs) {
            ([part, Operand::Key(key)], [same, Operand::Key(other)]) => part == same && key != other,
            _ => false,
        };
        self.same.iter().any(|mine| other.same.iter().any(|theirs| have_other_keys(mine, theirs)))
            || self.denies(other)
            || other.denies(self)
    }

    fn denies(&self, other: &Self) -> bool {
        let contradicts = |bound: &Linear| {
            let mut theirs = other.bounds.iter().chain(&other.equations);
            theirs.any(|it| bound.clone().plus(1, it).is_some_and(|sum| sum.is_positive()))
        };
        self.distinct.iter().any(|pair| other.same.contains(pair)) || self.bounds.iter().any(contradicts)
    }

    fn pair(&self, left: Var, right: Var) -> Option<[Operand; 2]> {
        let mut pair = [self.operands.get(&left)?.clone(), self.operands.get(&right)?.clone()];
        pair.sort();
        Some(pair)
    }

    fn sum(&self, var: Var) -> Option<Linear> {
        self.sums.get(&var).cloned().or_else(|| Linear::of(self.operands.get(&var)?))
    }

    fn equate(&mut self, pair: [Operand; 2]) {
        if let [Some(left), Some(right)] = pair.each_ref().map(Linear::of) {
            self.equations.extend(left.clone().plus(-1, &right).into_iter().chain(right.plus(-1, &left)));
        }
        self.same.push(pair);
    }

    /// Returns `None` if the step is about something other than the inputs.
    fn learn(&mut self, step: &Step) -> Option<()> {
        match *step {
            Step::Constant { result, value } => _ = self.operands.insert(result, Operand::Key(value)),
            Step::Match { term, key, ref fields } => {
                let Operand::Part(path) = self.operands.get(&term)?.clone() else { return None };
                for (position, &field) in fields.iter().enumerate() {
                    self.operands.insert(field, Operand::Part([&path[..], &[position]].concat()));
                }
                self.equate([Operand::Part(path), Operand::Key(key)]);
            }
            Step::Equal(left, right) => self.equate(self.pair(left, right)?),
            Step::Differ(left, right) | Step::Fresh { name: left, term: right } => {
                self.distinct.push(self.pair(left, right)?)
            }
            Step::Arith { operation: operation @ (Operation::Add | Operation::Subtract), result, operands } => {
                let sign = if operation == Operation::Add { 1 } else { -1 };
                self.sums.insert(result, self.sum(operands[0])?.plus(sign, &self.sum(operands[1])?)?);
            }
            Step::Compare { operation, operands: [left, right] } => {
                let is_less = matches!(operation, Operation::Less | Operation::LessOrEqual);
                let (lesser, greater) = if is_less { (left, right) } else { (right, left) };
                let mut bound = self.sum(lesser)?.plus(-1, &self.sum(greater)?)?;
                bound.constant += i128::from(matches!(operation, Operation::Less | Operation::Greater));
                self.bounds.push(bound);
            }
            _ => {}
        }
        Some(())
    }
}
