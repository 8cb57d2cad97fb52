//! Comparisons and sums of integer terms, some of which are open.
//!
//! `Y is X + 1` is two inequalities, and a [`Sum`] that binds `Y` once `X` has a value. `Y` is then *computed*: the
//! search chooses only `X`. Propagation never binds a variable, so which ones are left to choose does not depend on the
//! order of the goals.

use super::integers::Inequality;
use super::question::Query;
use super::{Change, Interval};
use crate::bytecode::{PlaceId, Tag, Word};
use crate::limits::{MAX_INT, MIN_INT};
use crate::store::{Fault, Halt, Scope, Store};
use crate::support::Few;

/// `constant` plus the sum of `coefficient * term`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Linear {
    pub terms: Few<(i64, Word)>,
    pub constant: i128,
}

impl Linear {
    pub(super) fn difference(left: Word, right: Word) -> Self {
        Self { terms: Few::from_slice(&[(1, left), (-1, right)]), constant: 0 }
    }

    pub(super) fn negated(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|&(coefficient, term)| (-coefficient, term)).collect(),
            constant: -self.constant,
        }
    }

    /// What is at most 0 exactly when this is not.
    pub(super) fn opposite(&self) -> Self {
        Self { constant: 1 - self.constant, ..self.negated() }
    }
}

/// `target is value`.
pub(super) struct Sum {
    target: Word,
    value: Linear,
    place: PlaceId,
    pub is_computed: bool,
}

impl Store<'_> {
    /// What `term` stands for. A swapping may be suspended on it, but cannot change an integer.
    pub(crate) fn integer_term(&self, term: Word) -> Word {
        let mut term = self.deref(term);
        while term.tag() == Tag::Suspension {
            term = self.deref(self.suspension(term).1);
        }
        term
    }

    /// `linear` with only open variables for terms, each once, oldest first.
    fn simplify(&self, linear: &Linear) -> Linear {
        let mut simple = Linear { terms: Few::new(), constant: linear.constant };
        for &(coefficient, term) in &linear.terms {
            let term = self.integer_term(term);
            if let Some(value) = term.as_int() {
                simple.constant += i128::from(coefficient) * i128::from(value);
            } else if let Some((sum, _)) = simple.terms.iter_mut().find(|(_, known)| *known == term) {
                *sum += coefficient;
            } else {
                simple.terms.push((coefficient, term));
            }
        }
        simple.terms.retain(|&mut (coefficient, _)| coefficient != 0);
        simple.terms.sort_unstable_by_key(|&(_, variable)| variable);
        simple
    }

    /// Requires `linear <= 0`.
    pub(crate) fn require_at_most_zero(&mut self, linear: &Linear) -> bool {
        if !self.restore_and_wake() {
            return false;
        }
        let linear = self.simplify(linear);
        match linear.terms[..] {
            [] => linear.constant <= 0,
            [.., (_, youngest)] if self.is_rigid(youngest) => self.is_known_at_most_zero(linear),
            [(_, oldest), ..] if self.is_rigid(oldest) => self.get_stuck(oldest),
            _ => self.add_inequality(&linear) && self.save_constraints(),
        }
    }

    /// The value of `linear`, or a variable that will get it. Returns `None` to fail.
    pub(crate) fn sum(&mut self, linear: &Linear, place: PlaceId) -> Option<Word> {
        if !self.restore_and_wake() {
            return None;
        }
        let value = self.simplify(linear);
        match value.terms[..] {
            [] => self.integer_word(value.constant, place),
            [.., (_, youngest)] if self.is_rigid(youngest) => {
                let is_same = |sum: &&Sum| !sum.is_computed && self.simplify(&sum.value) == value;
                let known = self.constraints.sums.iter().find(is_same).map(|sum| sum.target);
                if known.is_none() {
                    self.ask(youngest, Query::Value(value, place));
                }
                known
            }
            [(_, oldest), ..] if self.is_rigid(oldest) => {
                self.get_stuck(oldest);
                None
            }
            _ => {
                let target = self.new_variable(Scope::NAMELESS);
                let mut excess = value.clone();
                excess.terms.push((-1, target));
                self.constraints.sums.push(Sum { target, value, place, is_computed: false });
                self.constraints.changes.push(Change::NewSum);
                let is_added = self.add_inequality(&excess) && self.add_inequality(&excess.negated());
                (is_added && self.save_constraints()).then_some(target)
            }
        }
    }

    /// Stops the machine if `value` is out of range.
    pub(crate) fn integer_word(&mut self, value: i128, place: PlaceId) -> Option<Word> {
        let word = i64::try_from(value).ok().filter(|value| (MIN_INT..=MAX_INT).contains(value)).map(Word::int);
        if word.is_none() {
            self.stop(Halt::Fault(Fault::Overflow, place));
        }
        word
    }

    /// Whether `linear <= 0`, where its variables are rigid. If the constraints do not say, the proof is stuck.
    pub(super) fn is_known_at_most_zero(&mut self, linear: Linear) -> bool {
        let linear = self.simplify(&linear);
        let Some(&(_, oldest)) = linear.terms.first() else { return linear.constant <= 0 };
        self.is_entailed(&linear)
            || (!self.is_entailed(&linear.opposite()) && self.ask(oldest, Query::AtMostZero(linear)))
    }

    fn is_entailed(&mut self, linear: &Linear) -> bool {
        let numbered = linear.terms.iter().map(|&(coefficient, term)| Some((coefficient, self.number_of(term)?)));
        let terms: Option<Few<(i64, usize)>> = numbered.collect();
        terms.is_some_and(|terms| self.constraints.integers.entails(&Inequality { terms, limit: -linear.constant }))
    }

    fn number_of(&self, variable: Word) -> Option<usize> {
        self.constraints.variables.iter().position(|&known| known == variable)
    }

    /// `linear` must be simplified.
    fn add_inequality(&mut self, linear: &Linear) -> bool {
        let mut terms = Few::new();
        for &(coefficient, variable) in &linear.terms {
            let number = self.number_of(variable).unwrap_or_else(|| {
                self.constraints.variables.push(variable);
                self.constraints.changes.push(Change::NewInteger);
                self.constraints.integers.new_variable()
            });
            terms.push((coefficient, number));
        }
        self.constraints.integers.add(Inequality { terms, limit: -linear.constant })
    }

    /// Follows the variables that have been bound, and binds the target of each sum that now has a value.
    pub(super) fn wake_integers(&mut self) -> bool {
        loop {
            let mut has_moved = false;
            for number in 0..self.constraints.variables.len() {
                let variable = self.constraints.variables[number];
                if variable.tag() == Tag::Ref && self.heap.get(variable.index()) != variable {
                    has_moved = true;
                    if !self.follow_integer(number, self.integer_term(variable)) {
                        return false;
                    }
                }
            }
            if !has_moved {
                return true;
            }
            if !self.compute_sums() {
                return false;
            }
        }
    }

    /// The variable `number` has been bound to `value`.
    fn follow_integer(&mut self, number: usize, value: Word) -> bool {
        if value.tag() == Tag::Ref && self.is_rigid(value) {
            return self.get_stuck(value);
        }
        let same = if value.tag() == Tag::Ref { self.number_of(value) } else { None };
        let constraints = &mut self.constraints;
        constraints.changes.push(Change::Moved(number, constraints.variables[number]));
        constraints.variables[number] = if same.is_some() { Word::FALSE } else { value };
        match (value.as_int(), same) {
            (Some(value), _) => constraints.integers.restrict(number, Interval { lower: value, upper: value }),
            (None, Some(same)) => [(number, same), (same, number)].into_iter().all(|(left, right)| {
                constraints.integers.add(Inequality { terms: Few::from_slice(&[(1, left), (-1, right)]), limit: 0 })
            }),
            // Anything else is the parameter of a `forall`, which is no integer.
            (None, None) => value.tag() == Tag::Ref,
        }
    }

    fn compute_sums(&mut self) -> bool {
        for number in 0..self.constraints.sums.len() {
            let Sum { target, ref value, place, is_computed: false } = self.constraints.sums[number] else { continue };
            let value = self.simplify(value);
            if value.terms.is_empty() {
                self.constraints.sums[number].is_computed = true;
                self.constraints.changes.push(Change::Computed(number));
                if !self.integer_word(value.constant, place).is_some_and(|value| self.get_const(target, value)) {
                    return false;
                }
            }
        }
        true
    }

    // For labelling. The constraints must be awake.

    /// The variables of inequalities that are open and not rigid, each after its number.
    pub(crate) fn open_integers(&self) -> impl Iterator<Item = (usize, Word)> {
        let variables = self.constraints.variables.iter().copied().enumerate();
        variables.filter(|&(_, variable)| variable.tag() == Tag::Ref && !self.is_rigid(variable))
    }

    /// Whether a sum will give the open `variable` its value.
    pub(crate) fn is_computed(&self, variable: Word) -> bool {
        self.constraints.sums.iter().any(|sum| !sum.is_computed && self.integer_term(sum.target) == variable)
    }

    pub(crate) fn interval_of(&self, number: usize) -> Interval {
        self.constraints.integers.interval(number)
    }

    pub(crate) fn restrict_integer(&mut self, number: usize, interval: Interval) -> bool {
        self.constraints.integers.restrict(number, interval) && self.save_constraints()
    }
}
