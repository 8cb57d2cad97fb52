//! Filling a hole at random, for a machine that draws. The cursor counts the tries.

use super::bound::Filling;
use super::names::{give_name, may_stand_for};
use super::position::{Position, leave_alternative, put_layer};
use super::{Entry, Generator};
use crate::bytecode::{Origin, Shape, SiteId, TypeId, Word};
use crate::exec::Machine;
use crate::store::{Interval, Scope, Store};

/// How holes are filled at random.
#[derive(Clone, Copy)]
pub struct RandomValueTuning {
    /// How many values an integer, a character or a name gets before backtracking goes past it.
    pub tries: usize,
    /// Half of all integers and characters are among this many, so that they often coincide.
    pub common_values: usize,
    /// One name in this many is new, and the others are existing ones.
    pub new_name_one_in: usize,
    /// The same for a loose name of a clause.
    pub new_loose_name_one_in: usize,
}

impl Generator {
    /// `room` is the most slack that a hole gets.
    pub fn begin_attempt(&mut self, room: i16) {
        self.random_room = room;
        self.met_integers.clear();
    }

    pub fn set_room(&mut self, room: i16) {
        self.random_room = room;
    }

    /// Notes integers that the case has, for later ones to be drawn near.
    pub fn meet_integers(&mut self, integers: impl Iterator<Item = i64>) {
        self.met_integers.extend(integers);
    }

    /// Gives an open variable its outermost form, and returns the list of holes that is left.
    #[inline(never)]
    pub(super) fn draw_hole(
        &mut self,
        machine: &mut Machine<'_>,
        hole: Word,
        entry: Entry,
        at: &mut Position,
        rest: usize,
    ) -> Option<usize> {
        let ty = match entry {
            Entry::Hole(ty) | Entry::Layer(ty) => ty,
            Entry::Loose(site) => return self.draw_name(machine, hole, site, true, *at).then_some(rest),
            Entry::Slack | Entry::Integers | Entry::Disequalities => return Some(rest),
        };
        if self.has_variables[ty.index()]
            && let Filling::Done(rest) = self.draw_bound(machine, hole, ty, at, rest)
        {
            return rest;
        }
        match machine.store.module.types[ty.index()].shape {
            Shape::Data { .. } | Shape::Goals { .. } => self.draw_data(machine, hole, ty, at, rest),
            Shape::Name { site } => self.draw_name(machine, hole, site, false, *at).then_some(rest),
            Shape::Int => {
                self.try_again_later(&mut machine.store, *at);
                let value = self.draw_integer(machine, Interval::ALL)?;
                machine.store.assign(hole, Word::int(value));
                Some(rest)
            }
            Shape::Char => {
                self.try_again_later(&mut machine.store, *at);
                let position = self.draw_position(machine, self.values.chars.len());
                machine.store.assign(hole, self.values.chars[position]);
                Some(rest)
            }
            Shape::Abstraction { .. } | Shape::Opaque => self.fill_hole(&mut machine.store, hole, entry, at, rest),
        }
    }

    /// One of `count` values, of which the first few are the common ones.
    fn draw_position(&self, machine: &mut Machine<'_>, count: usize) -> usize {
        let among = if machine.random.bool() { count } else { count.min(self.tuning.common_values) };
        machine.random.usize(..among)
    }

    /// An integer of `interval`, if the bound allows one. What matters is mostly how it compares with the others in its
    /// case, so it is often one of those, or next to one.
    pub(super) fn draw_integer(&mut self, machine: &mut Machine<'_>, interval: Interval) -> Option<i64> {
        let ints = &self.values.ints;
        let mut value = ints.by_magnitude[self.draw_position(machine, ints.by_magnitude.len())];
        if machine.random.bool()
            && let Some(&met) = machine.random.choice(&self.met_integers)
        {
            value = met + [0, 0, 1, -1][machine.random.usize(..4)];
        }
        // It leaves a gap at times, so that a later integer can fall between two.
        if value < interval.lower {
            value = (interval.lower + machine.random.i64(0..3)).min(interval.upper);
        } else if value > interval.upper {
            value = (interval.upper - machine.random.i64(0..3)).max(interval.lower);
        }
        let reach = self.reach_of_integers(&machine.store);
        let nearest = [ints.at_least(value, reach), ints.at_most(value, reach)];
        let value = nearest.into_iter().flatten().find(|&it| interval.contains(it))?;
        self.met_integers.push(value);
        Some(value)
    }

    pub(super) fn try_again_later(&mut self, store: &mut Store<'_>, at: Position) {
        if at.cursor + 1 < self.tuning.tries {
            leave_alternative(store, at, at.cursor + 1);
        }
    }

    fn draw_data(
        &mut self,
        machine: &mut Machine<'_>,
        hole: Word,
        ty: TypeId,
        at: &mut Position,
        rest: usize,
    ) -> Option<usize> {
        at.slack = at.slack.min(self.random_room.into());
        let alternatives = &self.alternatives[ty.index()];
        let fitting = alternatives.partition_point(|it| it.extra <= at.slack);
        // The larger of two draws keeps a term from ending long before its room does.
        let draws = if at.slack > 2 { 2 } else { 1 };
        let chosen = *alternatives.get((0..draws).map(|_| machine.random.usize(..fitting.max(1))).max()?)?;
        at.slack -= chosen.extra;
        if machine.store.count_visit() {
            Some(put_layer(&mut machine.store, hole, chosen.functor, true, rest))
        } else {
            None
        }
    }

    fn draw_name(&mut self, machine: &mut Machine<'_>, hole: Word, site: SiteId, loose: bool, at: Position) -> bool {
        self.try_again_later(&mut machine.store, at);
        let (scope, goals) = machine.store.split_waiting(Scope::of(hole));
        let candidates: Vec<Word> =
            machine.store.names().filter(|&name| may_stand_for(&machine.store, name, site, scope, loose)).collect();
        // The last try is a new name, which meets the most constraints.
        let one_in = if loose { self.tuning.new_loose_name_one_in } else { self.tuning.new_name_one_in };
        let is_new = at.cursor + 1 == self.tuning.tries || machine.random.usize(..one_in) == 0;
        let name = match machine.random.choice(candidates) {
            Some(existing) if !is_new => existing,
            _ => machine.store.new_name(site, Origin::Free),
        };
        give_name(&mut machine.store, hole, name, goals)
    }
}
