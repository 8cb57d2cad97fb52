//! Enumerating a list of holes.
//!
//! A choice point of the generator saves the list from the hole at hand, the slack, and a cursor
//! that says which value to try next. Cursor 0 is a hole's first value.

use super::bound::Filling;
use super::{Entry, Survey};
use crate::instr::stub;
use crate::machine::{CHOICE_CELLS, Checkpoint, Halt, Machine, cell};
use crate::module::{Shape, SiteId, TypeId};
use crate::nominal::Scope;
use crate::word::{Functor, Origin, Word};

#[derive(Clone, Copy)]
pub(super) struct Position {
    node: usize,
    pub slack: i64,
    pub cursor: usize,
}

pub(crate) const POSITION_CELLS: usize = 3;

impl Machine<'_> {
    /// Makes the surveyed terms ground in the first way that their constraints allow. The other
    /// ways are left for `generate_again`.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    #[inline]
    pub fn generate(&mut self, survey: Survey) -> Result<bool, Halt> {
        let start = self.checkpoint();
        if survey.is_ground() || self.fill_list(survey.0) { Ok(true) } else { self.generate_again(start) }
    }

    /// Takes the next alternative that the generator has left since `start`.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    #[inline]
    pub fn generate_again(&mut self, start: Checkpoint) -> Result<bool, Halt> {
        while self.choices.top > start.choices && self.backtrack() == stub::GENERATE {
            if self.refill() {
                return Ok(true);
            }
        }
        self.running().map(|()| false)
    }

    /// The choice of an outermost layer for one hole of a survey, if `variable` is one.
    pub fn layer(&mut self, survey: Survey, variable: Word) -> Option<Survey> {
        let (slack, ty) = self.room_for(survey, variable)?;
        let hole = self.cons(variable, Entry::Layer(ty).encode(), 0);
        Some(Survey(self.cons(Word(slack), Entry::Slack.encode(), hole)))
    }

    /// By how much one hole of a survey may exceed its least size, and its type.
    pub(super) fn room_for(&self, survey: Survey, variable: Word) -> Option<(u64, TypeId)> {
        let (mut node, mut slack) = (survey.0, 0);
        let mut tightest: Option<(u64, TypeId)> = None;
        while node != 0 {
            let (item, note, rest) = self.uncons(node);
            match Entry::decode(note) {
                Entry::Slack => slack = item.0,
                Entry::Hole(ty) if item.index() == variable.index() => {
                    tightest = Some((tightest.map_or(slack, |(other, _)| other.min(slack)), ty));
                }
                _ => {}
            }
            node = rest;
        }
        tightest
    }

    /// The name variables whose constraints a new name cannot satisfy.
    #[inline]
    pub fn hard_names(&mut self) -> Survey {
        let (mut node, mut list) = (self.state(cell::HARD), 0);
        while node != 0 {
            let (variable, ty, rest) = self.uncons(node);
            list = self.cons(variable, Entry::Layer(TypeId(ty)).encode(), list);
            node = rest;
        }
        Survey(list)
    }

    /// Whether some choice of names satisfies the waiting goals.
    #[inline]
    pub(crate) fn is_satisfiable(&mut self) -> bool {
        self.state(cell::HARD) == 0 || self.can_name_the_hard()
    }

    #[cold]
    fn can_name_the_hard(&mut self) -> bool {
        let start = self.checkpoint();
        let names = self.hard_names();
        let outcome = self.generate(names);
        // Getting stuck in a split drops choice points, which must stay dropped.
        let choices = self.choices.top.min(start.choices);
        self.rewind(start);
        self.choices.top = choices;
        match (outcome, self.stuck) {
            (Err(halt), _) => self.stop(halt),
            (Ok(false), Some(variable)) if self.rigid != 0 => self.get_stuck(variable),
            (Ok(satisfiable), _) => satisfiable,
        }
    }

    pub(super) fn fill_list(&mut self, node: usize) -> bool {
        self.fill(Position { node, slack: 0, cursor: 0 })
    }

    /// Goes on from the newest choice point, which is the generator's and has been restored.
    #[inline]
    pub(crate) fn refill(&mut self) -> bool {
        self.choices.top -= CHOICE_CELLS + POSITION_CELLS;
        let saved = |offset: usize| self.choices.get(self.choices.top + offset).0;
        let position = Position { node: saved(0) as usize, slack: saved(1) as i64, cursor: saved(2) as usize };
        self.tick() && self.exert() && self.fill(position)
    }

    #[inline(always)]
    pub(super) fn leave_alternative(&mut self, at: Position, cursor: usize) {
        for saved in [at.node as u64, at.slack as u64, cursor as u64] {
            self.choices.push(Word(saved));
        }
        self.push_choice(stub::GENERATE);
    }

    fn fill(&mut self, mut at: Position) -> bool {
        while at.node != 0 {
            let (item, note, rest) = self.uncons(at.node);
            let entry = Entry::decode(note);
            if entry == Entry::Slack {
                (at.slack, at.node) = (item.0 as i64, rest);
                continue;
            }
            let hole = self.deref(item);
            let next = if hole.index() != item.index() || hole.tag() != item.tag() {
                self.count_again(entry, hole, &mut at.slack).then_some(rest)
            } else if self.is_rigid(hole) {
                return self.get_stuck(hole);
            } else if self.is_drawing() {
                self.draw_hole(hole, entry, &mut at, rest)
            } else {
                self.fill_hole(hole, entry, &mut at, rest)
            };
            let Some(next) = next else { return false };
            (at.node, at.cursor) = (next, 0);
        }
        true
    }

    /// A variable that was filled at an earlier occurrence takes up room at this one too.
    #[inline(always)]
    fn count_again(&mut self, entry: Entry, value: Word, slack: &mut i64) -> bool {
        if let Entry::Hole(ty) = entry {
            *slack = self.measure(value, ty, *slack + self.generator.least[ty.index()], &mut 0, 1);
            self.shortfall.bounded |= *slack < 0;
        }
        *slack >= 0
    }

    /// Gives an open variable its next value, and returns the list of holes that is left.
    #[inline(always)]
    pub(super) fn fill_hole(&mut self, hole: Word, entry: Entry, at: &mut Position, rest: usize) -> Option<usize> {
        let (ty, whole) = match entry {
            Entry::Hole(ty) => (ty, true),
            Entry::Layer(ty) => (ty, false),
            Entry::Loose(site) => return self.fill_name(hole, site, true, *at).then_some(rest),
            Entry::Slack => return Some(rest),
        };
        if self.generator.has_variables[ty.index()]
            && !self.is_drawing()
            && let Filling::Done(rest) = self.fill_bound(hole, (ty, whole), at, rest)
        {
            return rest;
        }
        match self.module.types[ty.index()].shape {
            Shape::Data { .. } | Shape::Goals { .. } => self.fill_data(hole, ty, whole, at, rest),
            Shape::Name { site } => self.fill_name(hole, site, false, *at).then_some(rest),
            Shape::Abstraction { binder, body } => {
                let name = self.new_name(binder, Origin::Binder);
                let inner = self.abstract_over(hole, name, self.abstraction_bits(ty));
                Some(if whole { self.cons(inner, Entry::Hole(body).encode(), rest) } else { rest })
            }
            Shape::Int => {
                self.fill_constant(hole, self.generator.values.ints[at.cursor], self.generator.values.ints.len(), *at);
                Some(rest)
            }
            Shape::Char => {
                // Characters that are not literals are interchangeable: only the next is tried.
                let used = self.state(cell::CHARACTERS);
                let unused = self.generator.values.literal_chars + used;
                let count = self.generator.values.chars.len().min(unused + 1);
                self.fill_constant(hole, self.generator.values.chars[at.cursor], count, *at);
                if at.cursor == unused {
                    self.set_state(cell::CHARACTERS, used + 1);
                }
                Some(rest)
            }
            Shape::Opaque => self.stop(Halt::Opaque(ty)).then_some(rest),
        }
    }

    fn fill_constant(&mut self, hole: Word, value: Word, count: usize, at: Position) {
        self.shortfall.bounded = true;
        if at.cursor + 1 < count {
            self.leave_alternative(at, at.cursor + 1);
        }
        self.assign(hole, value);
    }

    #[inline(always)]
    fn fill_data(&mut self, hole: Word, ty: TypeId, whole: bool, at: &mut Position, rest: usize) -> Option<usize> {
        let alternatives = &self.generator.alternatives[ty.index()];
        let chosen = *alternatives.get(at.cursor)?;
        match alternatives.get(at.cursor + 1) {
            Some(next) if next.extra <= at.slack => self.leave_alternative(*at, at.cursor + 1),
            Some(_) => self.shortfall.bounded = true,
            None => {}
        }
        at.slack -= chosen.extra;
        Some(self.put_layer(hole, chosen.functor, whole, rest))
    }

    /// Returns `rest`, after the new fields if the hole is to be filled `whole`.
    #[inline(always)]
    pub(super) fn put_layer(&mut self, hole: Word, functor: Functor, whole: bool, mut rest: usize) -> usize {
        if functor.arity() == 0 {
            self.assign(hole, Word::constant(functor));
            return rest;
        }
        let term = self.instantiate(hole, functor);
        if whole {
            let fields = &self.module.constructors[functor.id().index()].fields;
            for (offset, &field) in fields.iter().enumerate().rev() {
                rest = self.cons(self.heap.get(term.index() + offset), Entry::Hole(field).encode(), rest);
            }
        }
        rest
    }

    /// Tries a new name, then each existing one that the variable's scope admits. The cursor is
    /// the index of the name to try.
    #[inline(always)]
    fn fill_name(&mut self, hole: Word, site: SiteId, loose: bool, at: Position) -> bool {
        let (scope, goals) = self.split_waiting(Scope::of(hole));
        let older = if at.cursor == 0 { self.current_scope().index() } else { self.heap.get(at.cursor).index() };
        let next = self.names_from(older).find(|&name| self.may_stand_for(name, site, scope, loose));
        if let Some(next) = next {
            self.leave_alternative(at, next.index());
        }
        let name = match at.cursor {
            0 => self.new_name(site, Origin::Free),
            index => Word::pack(index, self.heap.get(index).low()),
        };
        self.give_name(hole, name, goals)
    }

    /// Whether an existing name may be chosen for a variable with this `scope`, in place of one from `site`.
    #[inline(always)]
    pub(super) fn may_stand_for(&self, name: Word, site: SiteId, scope: Scope, loose: bool) -> bool {
        // A binder's name must stay bound, since no loose name is ever made to coincide with one.
        let is_in_reach = match name.origin() {
            Origin::Binder => !loose && self.is_under_binder(scope, name),
            _ => self.admits(scope, name),
        };
        is_in_reach && self.sites[name.site().index()].ty == self.sites[site.index()].ty
    }

    #[inline(always)]
    pub(super) fn give_name(&mut self, hole: Word, name: Word, goals: usize) -> bool {
        self.assign(hole, name);
        goals == 0 || {
            self.begin_walk();
            self.wake(goals, name)
        }
    }
}
