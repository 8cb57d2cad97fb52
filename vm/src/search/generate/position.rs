//! How far the filling of a list of holes has come. A choice point of the generator saves this.

use super::Entry;
use crate::bytecode::{Functor, Word, stub};
use crate::store::{CHOICE_CELLS, GENERATOR_CELLS, Store};

#[derive(Clone, Copy)]
pub(super) struct Position {
    /// The list from the current hole on.
    pub node: usize,
    pub slack: i64,
    /// Which value to try next. 0 is a hole's first.
    pub cursor: usize,
}

/// Leaves a choice point that goes on from `at` with another `cursor`.
#[inline(always)]
pub(super) fn leave_alternative(store: &mut Store<'_>, at: Position, cursor: usize) {
    let cells: [u64; GENERATOR_CELLS] = [at.node as u64, at.slack as u64, cursor as u64];
    for saved in cells {
        store.choices.push(Word(saved));
    }
    store.push_choice(stub::GENERATE);
    // One step may fill any number of holes.
    if store.choices.is_past_mark() {
        store.make_room();
    }
}

/// Pops the newest choice point, which `leave_alternative` made and backtracking has restored.
#[inline(always)]
pub(super) fn take_alternative(store: &mut Store<'_>) -> Position {
    store.choices.top -= CHOICE_CELLS + GENERATOR_CELLS;
    let saved = |offset: usize| store.choices.get(store.choices.top + offset).0;
    Position { node: saved(0) as usize, slack: saved(1) as i64, cursor: saved(2) as usize }
}

/// Returns `rest`, after the new fields if the hole is to be filled `whole`.
#[inline(always)]
pub(super) fn put_layer(store: &mut Store<'_>, hole: Word, functor: Functor, whole: bool, mut rest: usize) -> usize {
    if functor.arity() == 0 {
        store.assign(hole, Word::constant(functor));
        return rest;
    }
    let term = store.instantiate(hole, functor);
    if whole {
        let fields = &store.module.constructors[functor.id().index()].fields;
        for (offset, &field) in fields.iter().enumerate().rev() {
            rest = store.cons(store.heap.get(term.index() + offset), Entry::Hole(field).encode(), rest);
        }
    }
    rest
}
