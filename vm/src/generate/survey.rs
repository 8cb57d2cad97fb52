//! Finding the holes of terms, and how much room is left for them.

use super::Entry;
use super::least::{UNINHABITED, variable_size};
use crate::machine::Machine;
use crate::module::{Shape, TypeId};
use crate::nominal::Task;
use crate::support::deep;
use crate::word::{Tag, Word};

/// A term whose size the depth bounds.
pub type Bounded = (Word, TypeId);

/// A list of holes on the heap. It lasts until the machine backtracks past it.
#[derive(Clone, Copy)]
pub struct Survey(pub(super) usize);

impl Survey {
    pub fn is_ground(self) -> bool {
        self.0 == 0
    }
}

/// Recursions between two looks at the native stack.
const STACK_CHECK_INTERVAL: u32 = 256;

impl Machine<'_> {
    /// Lists the holes of `terms`. Returns `None` if one of them has no instance within the depth.
    #[inline]
    pub fn survey(&mut self, terms: &[Bounded]) -> Option<Survey> {
        self.survey_within(terms, self.depth.unwrap_or(0))
    }

    #[inline]
    pub(super) fn survey_within(&mut self, terms: &[Bounded], size: u32) -> Option<Survey> {
        let mut list = 0;
        for &(term, ty) in terms.iter().rev() {
            let rest = list;
            let slack = self.measure(term, ty, size.into(), &mut list, 1);
            if slack < 0 {
                self.shortfall.bounded |= slack > -UNINHABITED / 2;
                return None;
            }
            if list != rest {
                list = self.cons(Word(slack as u64), Entry::Slack.encode(), list);
            }
        }
        Some(Survey(list))
    }

    /// The size of the least instance of `term`, if that is within the depth.
    pub(crate) fn least_size(&mut self, term: Word, ty: TypeId) -> Option<u32> {
        let depth = i64::from(self.depth.unwrap_or(0));
        let slack = self.slack_of((term, ty), depth);
        self.shortfall.bounded |= slack < 0 && slack > -UNINHABITED / 2;
        (slack >= 0).then_some((depth - slack) as u32)
    }

    /// The size of the least instance of `term`, or `most` if that is less.
    pub fn size_of(&mut self, term: Bounded, most: u32) -> u32 {
        most - self.slack_of(term, most.into()).max(0) as u32
    }

    /// What the least instance of `term` leaves of `size`. It keeps no list of the holes.
    fn slack_of(&mut self, (term, ty): Bounded, size: i64) -> i64 {
        let top = self.heap.top;
        let slack = self.measure(term, ty, size, &mut 0, 1);
        self.heap.top = top;
        slack
    }

    /// Lists the holes of `terms` with no room to spare, so that each gets a least term.
    /// Returns `None` if one of them has a type with no terms.
    pub fn survey_least(&mut self, terms: &[(Word, TypeId)]) -> Option<Survey> {
        let mut holes = Vec::new();
        self.holes(terms, &mut holes);
        holes.into_iter().try_rfold(Survey(0), |Survey(list), (hole, ty)| {
            let bound = self.generator.least[ty.index()];
            let least =
                if self.generator.contexts.all.is_empty() { bound } else { self.least_sizes_at(hole)[ty.index()] };
            let list = (least < UNINHABITED).then(|| self.cons(hole, Entry::Hole(ty).encode(), list))?;
            Some(Survey(self.cons(Word((least - bound) as u64), Entry::Slack.encode(), list)))
        })
    }

    /// Takes the least size of `term` from `room` and returns what is left, stopping early if
    /// that is negative. Adds the holes to `list`.
    pub(super) fn measure(
        &mut self,
        mut term: Word,
        mut ty: TypeId,
        mut room: i64,
        list: &mut usize,
        depth: u32,
    ) -> i64 {
        let module = self.module;
        loop {
            term = self.deref(term);
            match term.tag() {
                Tag::Struct => {
                    let constructor = &module.constructors[term.functor().id().index()];
                    room -= i64::from(constructor.size);
                    let Some((&last, others)) = constructor.fields.split_last() else { return room };
                    for (offset, &field_ty) in others.iter().enumerate() {
                        if room < 0 {
                            return room;
                        }
                        let field = self.heap.get(term.index() + offset);
                        room = if depth.is_multiple_of(STACK_CHECK_INTERVAL) {
                            self.measure_deep(field, field_ty, room, list, depth + 1)
                        } else {
                            self.measure(field, field_ty, room, list, depth + 1)
                        };
                    }
                    if room < 0 {
                        return room;
                    }
                    (term, ty) = (self.heap.get(term.index() + others.len()), last);
                }
                Tag::Ref => {
                    *list = self.cons(term, Entry::Hole(ty).encode(), *list);
                    return room - self.generator.least[ty.index()];
                }
                Tag::Suspension => term = self.heap.get(term.index() + 1),
                Tag::Abstraction => (term, ty) = (self.heap.get(term.index() + 1), self.body_type(ty)),
                Tag::Name => return room - variable_size(module, ty),
                Tag::Parameter | Tag::Int | Tag::Char => return room,
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn measure_deep(&mut self, term: Word, ty: TypeId, room: i64, list: &mut usize, depth: u32) -> i64 {
        deep(|| self.measure(term, ty, room, list, depth))
    }

    #[inline(always)]
    pub(crate) fn body_type(&self, ty: TypeId) -> TypeId {
        match self.module.types[ty.index()].shape {
            Shape::Abstraction { body, .. } => body,
            _ => ty,
        }
    }

    /// Appends the open variables of `terms`, whatever their size, to `holes`.
    pub fn holes(&mut self, terms: &[(Word, TypeId)], holes: &mut Vec<Bounded>) {
        std::mem::swap(holes, &mut self.generator.found);
        self.begin_walk();
        for &(term, ty) in terms {
            self.complete(|machine| machine.find_holes(term, ty, 0));
        }
        std::mem::swap(holes, &mut self.generator.found);
    }

    pub(crate) fn find_holes(&mut self, mut term: Word, mut ty: TypeId, depth: u32) -> bool {
        let module = self.module;
        loop {
            term = self.deref(term);
            match term.tag() {
                Tag::Struct if term.index() != 0 && !self.skips(depth, || Task::FindHoles { term, ty }) => {
                    let fields = &module.constructors[term.functor().id().index()].fields;
                    let last = fields.len() - 1;
                    for (offset, &field_ty) in fields[..last].iter().enumerate() {
                        self.find_holes(self.heap.get(term.index() + offset), field_ty, depth + 1);
                    }
                    (term, ty) = (self.heap.get(term.index() + last), fields[last]);
                }
                Tag::Ref => {
                    self.generator.found.push((term, ty));
                    return true;
                }
                Tag::Suspension => term = self.heap.get(term.index() + 1),
                Tag::Abstraction => (term, ty) = (self.heap.get(term.index() + 1), self.body_type(ty)),
                _ => return true,
            }
        }
    }
}
