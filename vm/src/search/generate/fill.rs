//! Enumerating the values of a list of holes.

use super::bound::Filling;
use super::names::fill_name;
use super::position::{Position, leave_alternative, put_layer, take_alternative};
use super::{Entry, Generator, HoleList};
use crate::bytecode::{Origin, Shape, TypeId, Word, stub};
use crate::exec::Machine;
use crate::store::{Checkpoint, Halt, Store, cell};

impl Generator {
    /// Fills the holes in the first way that their constraints allow. The other
    /// ways are left for `generate_again`.
    #[inline]
    pub fn generate(&mut self, machine: &mut Machine<'_>, list: HoleList) -> Result<bool, Halt> {
        let start = machine.store.checkpoint();
        if list.is_ground() || self.fill_list(machine, list.0) { Ok(true) } else { self.generate_again(machine, start) }
    }

    /// Takes the next alternative that the generator has left since `start`.
    #[inline]
    pub fn generate_again(&mut self, machine: &mut Machine<'_>, start: Checkpoint) -> Result<bool, Halt> {
        while machine.store.choices.top > start.choices && machine.store.backtrack() == stub::GENERATE {
            if self.next_value(machine) {
                return Ok(true);
            }
        }
        machine.store.running()?;
        Ok(false)
    }

    /// Whether some choice of names satisfies the freshness goals of the hard variables. It binds nothing.
    pub fn can_name_hard_variables(&mut self, machine: &mut Machine<'_>) -> bool {
        let start = machine.store.checkpoint();
        let names = super::list_hard_names(&mut machine.store);
        let outcome = self.generate(machine, names);
        // Getting stuck in a split drops choice points, which must stay dropped.
        let choices = machine.store.choices.top.min(start.choices);
        machine.store.rewind(start);
        machine.store.choices.top = choices;
        match (outcome, machine.store.rigid.stuck_on) {
            (Err(halt), _) => machine.store.stop(halt),
            (Ok(false), Some(variable)) if machine.store.rigid.boundary != 0 => machine.store.get_stuck(variable),
            (Ok(satisfiable), _) => satisfiable,
        }
    }

    pub(super) fn fill_list(&mut self, machine: &mut Machine<'_>, node: usize) -> bool {
        self.fill(machine, Position { node, slack: 0, cursor: 0 })
    }

    /// Goes on from the newest choice point, which is the generator's and has been restored.
    #[inline]
    pub fn next_value(&mut self, machine: &mut Machine<'_>) -> bool {
        let position = take_alternative(&mut machine.store);
        machine.store.count_step() && machine.store.count_visit() && self.fill(machine, position)
    }

    fn fill(&mut self, machine: &mut Machine<'_>, mut at: Position) -> bool {
        while at.node != 0 {
            let (item, note, rest) = machine.store.uncons(at.node);
            let entry = Entry::decode(note);
            if entry == Entry::Slack {
                at.slack = item.0 as i64;
                at.node = rest;
                continue;
            }
            let hole = machine.store.deref(item);
            let next = if entry == Entry::Integers {
                self.label_integer(machine, at, rest)
            } else if entry == Entry::Disequalities {
                self.tell_apart(machine, at, rest)
            } else if hole.index() != item.index() || hole.tag() != item.tag() {
                self.count_again(&mut machine.store, entry, hole, &mut at.slack).then_some(rest)
            } else if machine.store.is_rigid(hole) {
                return machine.store.get_stuck(hole);
            } else if machine.store.is_drawing() {
                self.draw_hole(machine, hole, entry, &mut at, rest)
            } else {
                self.fill_hole(&mut machine.store, hole, entry, &mut at, rest)
            };
            let Some(next) = next.filter(|_| machine.store.wake_constraints()) else { return false };
            at.node = next;
            at.cursor = 0;
        }
        true
    }

    /// A variable that was filled at an earlier occurrence takes up room at this one too.
    #[inline(always)]
    fn count_again(&mut self, store: &mut Store<'_>, entry: Entry, value: Word, slack: &mut i64) -> bool {
        if let Entry::Hole(ty) = entry {
            *slack = self.measure(store, value, ty, *slack + self.least[ty.index()], &mut 0, 1);
            store.doubts.omissions.hit_bound |= *slack < 0;
        }
        *slack >= 0
    }

    /// Gives an open variable its next value, and returns the list of holes that is left.
    #[inline(always)]
    pub(super) fn fill_hole(
        &mut self,
        store: &mut Store<'_>,
        hole: Word,
        entry: Entry,
        at: &mut Position,
        rest: usize,
    ) -> Option<usize> {
        let (ty, whole) = match entry {
            Entry::Hole(ty) => (ty, true),
            Entry::Layer(ty) => (ty, false),
            Entry::Loose(site) => return fill_name(store, hole, site, true, *at).then_some(rest),
            Entry::Slack | Entry::Integers | Entry::Disequalities => return Some(rest),
        };
        if self.has_variables[ty.index()]
            && !store.is_drawing()
            && let Filling::Done(rest) = self.fill_bound(store, hole, (ty, whole), at, rest)
        {
            return rest;
        }
        match store.module.types[ty.index()].shape {
            Shape::Data { .. } | Shape::Goals { .. } => self.fill_data(store, hole, ty, whole, at, rest),
            Shape::Name { site } => fill_name(store, hole, site, false, *at).then_some(rest),
            Shape::Abstraction { binder, body } => {
                let name = store.new_name(binder, Origin::Binder);
                let inner = store.abstract_over(hole, name, store.abstraction_bits(ty));
                Some(if whole { store.cons(inner, Entry::Hole(body).encode(), rest) } else { rest })
            }
            Shape::Int => {
                fill_constant(
                    store,
                    hole,
                    Word::int(self.values.ints.by_magnitude[at.cursor]),
                    self.values.ints.by_magnitude.len(),
                    *at,
                );
                Some(rest)
            }
            Shape::Char => {
                // Characters that are not literals are interchangeable: only the next is tried.
                let used = store.state(cell::CHARACTERS);
                let unused = self.values.literal_chars + used;
                let count = self.values.chars.len().min(unused + 1);
                fill_constant(store, hole, self.values.chars[at.cursor], count, *at);
                if at.cursor == unused {
                    store.set_state(cell::CHARACTERS, used + 1);
                }
                Some(rest)
            }
            Shape::Opaque => {
                store.stop(Halt::Opaque(ty));
                None
            }
        }
    }

    #[inline(always)]
    fn fill_data(
        &mut self,
        store: &mut Store<'_>,
        hole: Word,
        ty: TypeId,
        whole: bool,
        at: &mut Position,
        rest: usize,
    ) -> Option<usize> {
        let alternatives = &self.alternatives[ty.index()];
        let chosen = *alternatives.get(at.cursor)?;
        match alternatives.get(at.cursor + 1) {
            Some(next) if next.extra <= at.slack => leave_alternative(store, *at, at.cursor + 1),
            Some(_) => store.doubts.omissions.hit_bound = true,
            None => {}
        }
        at.slack -= chosen.extra;
        Some(put_layer(store, hole, chosen.functor, whole, rest))
    }
}

fn fill_constant(store: &mut Store<'_>, hole: Word, value: Word, count: usize, at: Position) {
    store.doubts.omissions.hit_bound = true;
    if at.cursor + 1 < count {
        leave_alternative(store, at, at.cursor + 1);
    }
    store.assign(hole, value);
}
