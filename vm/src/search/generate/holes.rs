//! Finding the holes of terms, and how much room is left for them.

use super::label::with_constraints;
use super::least::{UNINHABITED, variable_size};
use super::{Entry, Generator};
use crate::bytecode::{Tag, TypeId, Word};
use crate::store::{Store, TypedTerm, cell};
use crate::support::deep;

/// A list of holes on the heap. Each term's come after its slack. It lasts until the machine backtracks past it.
#[derive(Clone, Copy)]
pub struct HoleList(pub(super) usize);

impl HoleList {
    pub fn is_ground(self) -> bool {
        self.0 == 0
    }
}

/// Recursions between two looks at the native stack.
const STACK_CHECK_INTERVAL: u32 = 256;

impl Generator {
    /// Lists the holes of `terms`, and all that constraints wait for. Returns `None` if one of the terms has no
    /// instance within the depth.
    #[inline]
    pub fn list_holes(&mut self, store: &mut Store<'_>, terms: &[TypedTerm]) -> Option<HoleList> {
        let depth = store.meter.depth.unwrap_or(0);
        if store.has_constraints() {
            return with_constraints(store, |store, end| self.list_holes_before(store, terms, depth, end));
        }
        self.list_holes_within(store, terms, depth)
    }

    #[inline]
    pub(super) fn list_holes_within(
        &mut self,
        store: &mut Store<'_>,
        terms: &[TypedTerm],
        size: u32,
    ) -> Option<HoleList> {
        self.list_holes_before(store, terms, size, 0).map(HoleList)
    }

    /// Puts them in front of `list`.
    #[inline]
    pub(super) fn list_holes_before(
        &mut self,
        store: &mut Store<'_>,
        terms: &[TypedTerm],
        size: u32,
        mut list: usize,
    ) -> Option<usize> {
        for &(term, ty) in terms.iter().rev() {
            let rest = list;
            let slack = self.measure(store, term, ty, size.into(), &mut list, 1);
            if slack < 0 {
                store.doubts.omissions.hit_bound |= slack > -UNINHABITED / 2;
                return None;
            }
            if list != rest {
                list = store.cons(Word(slack as u64), Entry::Slack.encode(), list);
            }
        }
        Some(list)
    }

    /// The size of the least instance of `term`, if that is within the depth.
    pub fn least_size(&mut self, store: &mut Store<'_>, term: TypedTerm) -> Option<u32> {
        let depth = i64::from(store.meter.depth.unwrap_or(0));
        let slack = self.slack_of(store, term, depth);
        store.doubts.omissions.hit_bound |= slack < 0 && slack > -UNINHABITED / 2;
        (slack >= 0).then_some((depth - slack) as u32)
    }

    /// The size of the least instance of `term`, or `most` if that is less.
    pub fn size_of(&mut self, store: &mut Store<'_>, term: TypedTerm, most: u32) -> u32 {
        most - self.slack_of(store, term, most.into()).max(0) as u32
    }

    /// What the least instance of `term` leaves of `size`. It keeps no list of the holes.
    fn slack_of(&mut self, store: &mut Store<'_>, (term, ty): TypedTerm, size: i64) -> i64 {
        let top = store.heap.top;
        let slack = self.measure(store, term, ty, size, &mut 0, 1);
        store.heap.top = top;
        slack
    }

    /// Lists the holes of `terms` with no room to spare, so that each gets a least term.
    /// Returns `None` if one of them has a type with no terms.
    pub fn list_least_holes(&mut self, store: &mut Store<'_>, terms: &[(Word, TypeId)]) -> Option<HoleList> {
        let mut holes = Vec::new();
        store.holes(terms, &mut holes);
        let mut list = 0;
        for (hole, ty) in holes.into_iter().rev() {
            let bound = self.least[ty.index()];
            let least = if self.contexts.all.is_empty() { bound } else { self.least_sizes_at(store, hole)[ty.index()] };
            if least >= UNINHABITED {
                return None;
            }
            list = store.cons(hole, Entry::Hole(ty).encode(), list);
            list = store.cons(Word((least - bound) as u64), Entry::Slack.encode(), list);
        }
        Some(HoleList(list))
    }

    /// Takes the least size of `term` from `room` and returns what is left, stopping early if
    /// that is negative. Adds the holes to `list`.
    pub(super) fn measure(
        &mut self,
        store: &mut Store<'_>,
        mut term: Word,
        mut ty: TypeId,
        mut room: i64,
        list: &mut usize,
        depth: u32,
    ) -> i64 {
        let module = store.module;
        loop {
            term = store.deref(term);
            match term.tag() {
                Tag::Struct => {
                    let constructor = &module.constructors[term.functor().id().index()];
                    room -= i64::from(constructor.size);
                    let Some((&last, others)) = constructor.fields.split_last() else { return room };
                    for (offset, &field_ty) in others.iter().enumerate() {
                        if room < 0 {
                            return room;
                        }
                        let field = store.heap.get(term.index() + offset);
                        room = if depth.is_multiple_of(STACK_CHECK_INTERVAL) {
                            self.measure_deep(store, field, field_ty, room, list, depth + 1)
                        } else {
                            self.measure(store, field, field_ty, room, list, depth + 1)
                        };
                    }
                    if room < 0 {
                        return room;
                    }
                    (term, ty) = (store.heap.get(term.index() + others.len()), last);
                }
                Tag::Ref => {
                    *list = store.cons(term, Entry::Hole(ty).encode(), *list);
                    return room - self.least[ty.index()];
                }
                Tag::Suspension => term = store.heap.get(term.index() + 1),
                Tag::Abstraction => (term, ty) = (store.heap.get(term.index() + 1), store.body_type(ty)),
                Tag::Name => return room - variable_size(module, ty),
                Tag::Parameter | Tag::Int | Tag::Char => return room,
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn measure_deep(
        &mut self,
        store: &mut Store<'_>,
        term: Word,
        ty: TypeId,
        room: i64,
        list: &mut usize,
        depth: u32,
    ) -> i64 {
        deep(|| self.measure(store, term, ty, room, list, depth))
    }
}

/// Lists the name variables whose constraints a new name cannot satisfy.
#[inline]
pub(in crate::search) fn list_hard_names(store: &mut Store<'_>) -> HoleList {
    let (mut node, mut list) = (store.state(cell::HARD), 0);
    while node != 0 {
        let (variable, ty, rest) = store.uncons(node);
        list = store.cons(variable, Entry::Layer(TypeId(ty)).encode(), list);
        node = rest;
    }
    HoleList(list)
}

/// Lists just `variable`, to get its outermost constructor. Returns `None` unless it is a hole of `list`.
pub(in crate::search) fn list_layer(store: &mut Store<'_>, list: HoleList, variable: Word) -> Option<HoleList> {
    let (slack, ty) = room_for(store, list, variable)?;
    if store.has_constraints() && store.wake_constraints() && store.open_integers().any(|(_, it)| it == variable) {
        // It may be computed from others, so they all get values.
        return Some(HoleList(store.cons(Word::FALSE, Entry::Integers.encode(), 0)));
    }
    let hole = store.cons(variable, Entry::Layer(ty).encode(), 0);
    Some(HoleList(store.cons(Word(slack), Entry::Slack.encode(), hole)))
}

/// By how much one hole of a list may exceed its least size, and its type.
pub(in crate::search) fn room_for(store: &Store<'_>, list: HoleList, variable: Word) -> Option<(u64, TypeId)> {
    let (mut node, mut slack) = (list.0, 0);
    let mut tightest: Option<(u64, TypeId)> = None;
    while node != 0 {
        let (item, note, rest) = store.uncons(node);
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
