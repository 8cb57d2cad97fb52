//! *Labelling*: giving values to the variables that constraints wait for.
//!
//! Integers come first. The bounds of each are moved in to the nearest values that the search may choose, which
//! propagates. So fifteen rising keys fail at once where there are fourteen values, and otherwise need no backtracking.
//! An integer that a sum computes is never chosen, and may be of any size.
//!
//! Then each disequality that still waits has its variables enumerated, one at a time, until it is decided.

use super::position::{Position, leave_alternative};
use super::{Entry, Generator, HoleList};
use crate::bytecode::{Address, Word, stub};
use crate::exec::Machine;
use crate::store::{Interval, Store, TypedTerm, cell};
use crate::support::Few;

/// `holes`, after the integers that wait and before the disequalities. `holes` is given the end of the list.
pub(super) fn with_constraints(
    store: &mut Store<'_>,
    holes: impl FnOnce(&mut Store<'_>, usize) -> Option<usize>,
) -> Option<HoleList> {
    let end = store.cons(Word::FALSE, Entry::Disequalities.encode(), 0);
    let list = holes(store, end)?;
    Some(HoleList(store.cons(Word::FALSE, Entry::Integers.encode(), list)))
}

/// The open integers that no sum computes, each after its number.
fn chosen_integers(store: &Store<'_>) -> Few<(usize, Word)> {
    store.open_integers().filter(|&(_, variable)| !store.is_computed(variable)).collect()
}

impl Generator {
    /// Labels all that waits, unless `term` is given and has none of it.
    pub fn label(&mut self, machine: &mut Machine<'_>, pc: Address, term: Option<TypedTerm>) -> Address {
        let store = &mut machine.store;
        if !store.wake_constraints() {
            return stub::FAIL;
        }
        // An assumed clause can lead to any variable.
        let reached = term.filter(|_| store.state(cell::ASSUMED) == 0);
        if !store.has_constraints() || !store.is_constrained(reached) {
            return pc + 2;
        }
        if term.is_none() {
            // The terms may have been given, so the characters in them are not all among those that were chosen.
            store.set_state(cell::CHARACTERS, self.values.chars.len());
        }
        let reach = self.reach_of_integers(store);
        let is_within_reach = |(number, _): (usize, Word)| {
            let Interval { lower, upper } = store.interval_of(number);
            -reach <= lower && upper <= reach
        };
        let has_all_integers = store.open_integers().all(is_within_reach);
        let is_whole = has_all_integers && self.have_few_values(store);
        let list = with_constraints(store, |_, end| Some(end));
        self.fill_and_resume(machine, pc, list, is_whole)
    }

    /// Whether the variables of the disequalities have no values but those that will be tried.
    fn have_few_values(&mut self, store: &mut Store<'_>) -> bool {
        let size = i64::from(self.size_to_choose(store));
        let is_integer = |store: &Store<'_>, hole: Word| store.open_integers().any(|(_, it)| it == hole);
        store.variables_of_disequalities().into_iter().all(|(hole, ty)| {
            is_integer(store, hole) || self.greatest_size(store, ty).is_some_and(|greatest| greatest <= size)
        })
    }

    /// The greatest magnitude of an integer that is not near a literal. A random derivation mostly takes small ones,
    /// but constraints may take it as far as the bound.
    pub(super) fn reach_of_integers(&self, store: &Store<'_>) -> i64 {
        store.meter.depth.filter(|_| store.is_drawing()).unwrap_or(self.values.reach).into()
    }

    /// Whether the search may choose `value`.
    pub fn may_choose(&self, store: &Store<'_>, value: i64) -> bool {
        self.values.ints.at_least(value, self.reach_of_integers(store)) == Some(value)
    }

    /// Moves the bounds of the integers that will be chosen in to values that the search has. Returns `false` if there
    /// is then no solution.
    pub fn restrict_to_values(&self, store: &mut Store<'_>) -> bool {
        let reach = self.reach_of_integers(store);
        let chosen = chosen_integers(store);
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for &(number, _) in &chosen {
                let old = store.interval_of(number);
                let ints = &self.values.ints;
                let (Some(lower), Some(upper)) = (ints.at_least(old.lower, reach), ints.at_most(old.upper, reach))
                else {
                    return false;
                };
                if old != (Interval { lower, upper }) {
                    is_settled = false;
                    if !store.restrict_integer(number, Interval { lower, upper }) {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// Gives one integer its next value, and returns the list that is left.
    #[cold]
    pub(super) fn label_integer(&mut self, machine: &mut Machine<'_>, at: Position, rest: usize) -> Option<usize> {
        let store = &mut machine.store;
        if !store.wake_constraints() {
            return None;
        }
        if !store.has_constraints() || store.open_integers().next().is_none() {
            return Some(rest);
        }
        store.doubts.omissions.hit_bound = true;
        if !store.count_step() || !store.count_visit() || !self.restrict_to_values(store) {
            return None;
        }
        let mut candidates = chosen_integers(store);
        candidates.truncate(1);
        if candidates.is_empty() {
            // The sums form a cycle, such as `X is Y + 1, Y is X - 1`. Any one of its variables may be the chosen one.
            candidates = store.open_integers().collect();
        }
        let (variable, value) = if store.is_drawing() {
            self.try_again_later(store, at);
            let (number, variable) = candidates[machine.random.usize(..candidates.len())];
            (variable, self.draw_integer(machine, machine.store.interval_of(number))?)
        } else {
            self.next_integer(store, &candidates, at)?
        };
        machine.store.assign(variable, Word::int(value));
        Some(at.node)
    }

    /// The cursor goes through the values of each candidate in turn.
    fn next_integer(&self, store: &mut Store<'_>, candidates: &[(usize, Word)], at: Position) -> Option<(Word, i64)> {
        let values = &self.values.ints.by_magnitude;
        let at_cursor = |cursor: usize| (candidates[cursor / values.len()], values[cursor % values.len()]);
        let mut fitting = (at.cursor..candidates.len() * values.len()).filter(|&cursor| {
            let ((number, _), value) = at_cursor(cursor);
            store.interval_of(number).contains(value)
        });
        let (((_, variable), value), next) = (at_cursor(fitting.next()?), fitting.next());
        if let Some(next) = next {
            leave_alternative(store, at, next);
        }
        Some((variable, value))
    }

    /// Lists a variable of a disequality that waits, to be filled before coming back here.
    #[cold]
    pub(super) fn tell_apart(&mut self, machine: &mut Machine<'_>, at: Position, rest: usize) -> Option<usize> {
        if machine.store.is_drawing() {
            // Small random terms are too often equal. So it takes the first that differ, and leaves no alternative.
            let choices = machine.store.choices.top;
            let alone = machine.store.cons(Word::FALSE, Entry::Disequalities.encode(), 0);
            machine.store.in_hypotheses = false;
            let outcome = self.generate(machine, HoleList(alone));
            machine.store.in_hypotheses = true;
            machine.store.choices.top = choices;
            return outcome.unwrap_or_else(|halt| machine.store.stop(halt)).then_some(rest);
        }
        let store = &mut machine.store;
        if !store.wake_constraints() {
            return None;
        }
        let hole = if store.has_constraints() { store.variable_to_tell_apart() } else { None };
        let Some(hole) = hole else { return Some(rest) };
        let size = self.size_to_choose(store);
        self.list_holes_before(store, &[hole], size, at.node)
    }
}
