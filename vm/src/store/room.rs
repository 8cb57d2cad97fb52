//! Committing the areas ahead of their use.
//!
//! Each area has a *mark*, and is committed well beyond it. Whoever finds a top past its mark raises the mark, and
//! commits more. So nothing is written beyond what is committed, as long as all of this holds:
//!
//! | who takes cells | why there is room |
//! |---|---|
//! | compiled code | It never tests. A poll does, and the verifier bounds what code takes between two: the *slack* |
//! | a routine, from the heap or the choice stack | It tests as it takes: see [`Store::allocate`] |
//! | a routine, from the trail | An entry binds a variable or goes with a new cell, so the trail has room for one more entry for each cell of the heap. A routine that can change one cell again and again tests |
//! | direct code | It asks for a [promise](Store::promise) of all that it may take before it next asks |
//!
//! If the system refuses, the machine stops with [`Halt::NoMemory`], and winds down in what it has.

use super::area::Area;
use super::{Halt, Store, allowance, cell};
use crate::bytecode::{Verified, Word};
use crate::limits::{MAX_FIELDS, POLL_INTERVAL};

/// What an area may hold before it first grows. Few checks need more.
const FIRST_MARK: usize = 1 << 15;
/// For the routines that are under way when the machine stops.
const CELLS_TO_WIND_DOWN: usize = 1 << 15;

pub(super) struct Room {
    /// Calls and returns between two polls.
    pub poll_interval: usize,
    /// The cells of each area that may be taken between two tests.
    slack: usize,
    /// Those that may be taken between a stop and the next test.
    last_step: usize,
    /// Heap cells beyond the slack, for direct code.
    promised: usize,
    /// The marks of a new store. Here and below, the order is heap, trail, choice stack.
    first_marks: [usize; 3],
    capacity: usize,
}

impl Room {
    pub fn new(verified: &Verified, memory_limit: usize) -> Self {
        // A step runs a predicate's index and one block of a clause.
        let step = 2 * verified.block_cells;
        let most = (memory_limit / 2).min(allowance::max_slack() / size_of::<Word>());
        let poll_interval = poll_interval(most / step);
        let last_step = step + 2 * MAX_FIELDS;
        let slack = poll_interval * step + last_step + CELLS_TO_WIND_DOWN;
        let heap_start = cell::REGISTERS + verified.registers;
        Self {
            poll_interval,
            slack,
            last_step,
            promised: 0,
            first_marks: [heap_start + FIRST_MARK, FIRST_MARK, FIRST_MARK].map(|mark| mark.min(memory_limit)),
            capacity: heap_start + 2 * (memory_limit + slack),
        }
    }

    /// Returns `None` if the system refuses.
    pub fn new_areas(&self) -> Option<[Area; 3]> {
        let cells = self.cells_to_commit(self.first_marks, 0);
        let area = |it: usize| Area::new(self.capacity, cells[it], self.first_marks[it]);
        Some([area(0)?, area(1)?, area(2)?])
    }

    fn cells_to_commit(&self, [heap, trail, choices]: [usize; 3], promised: usize) -> [usize; 3] {
        let heap = heap + self.slack + promised;
        [heap, trail + self.slack + heap, choices + self.slack]
    }
}

/// The steps between two polls, if there is slack for at `most` so many. Polls are also samples, which must fall all
/// over a loop. So a shortened interval is prime, with the step that polls.
fn poll_interval(most: usize) -> usize {
    let is_prime = |number: usize| (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor));
    if most >= POLL_INTERVAL { POLL_INTERVAL } else { (1..=most).rfind(|steps| is_prime(steps + 1)).unwrap_or(1) }
}

impl Store<'_> {
    fn areas(&mut self) -> [&mut Area; 3] {
        [&mut self.heap, &mut self.trail, &mut self.choices]
    }

    /// Tests the marks of all three areas.
    #[inline]
    pub(super) fn keep_room(&mut self) {
        if self.heap.is_past_mark() || self.trail.is_past_mark() || self.choices.is_past_mark() {
            self.make_room();
        }
    }

    #[inline(always)]
    pub(super) fn keep_heap_room(&mut self) {
        if self.heap.is_past_mark() {
            self.make_room();
        }
    }

    /// Raises the marks that have been passed, or else stops the machine.
    #[cold]
    #[inline(never)]
    pub(crate) fn make_room(&mut self) {
        let is_given = self.commit(self.room.promised);
        if self.heap.top.max(self.trail.top).max(self.choices.top) > self.meter.memory_limit {
            self.out_of_memory();
        } else if !is_given {
            self.refuse();
        }
        let Room { last_step, promised, .. } = self.room;
        let has_room = self.heap.has_room(last_step + promised)
            && self.trail.has_room(last_step)
            && self.choices.has_room(last_step);
        assert!(has_room, "{}", allowance::NO_ROOM_TO_STOP);
    }

    /// Whether direct code may take this many heap cells with no test. A refusal does not stop the machine.
    #[cfg(any(feature = "jit", test))]
    #[inline]
    pub(crate) fn promise(&mut self, cells: usize) -> bool {
        (cells <= self.room.promised && !self.heap.is_past_mark())
            || self.commit(cells.next_power_of_two().max(self.room.promised))
    }

    /// Returns `false`, and leaves the marks as they are, if the system refuses.
    #[cold]
    fn commit(&mut self, promised: usize) -> bool {
        let limit = self.meter.memory_limit;
        let raised = |Area { top, mark, .. }: &mut Area| {
            if top > mark { (*top + *top / 4).min(limit).max(*top) } else { *mark }
        };
        let marks = self.areas().map(raised);
        let cells = self.room.cells_to_commit(marks, promised);
        if !self.areas().into_iter().zip(cells).all(|(area, cells)| area.commit(cells)) {
            return false;
        }
        for (area, mark) in self.areas().into_iter().zip(marks) {
            // So the test of a mark is also the test of the limit.
            area.mark = mark.min(limit);
        }
        self.room.promised = promised;
        true
    }

    /// Gives back what the areas have grown by. What is in them is lost.
    pub(super) fn shrink_areas(&mut self) {
        let marks = self.room.first_marks;
        let cells = self.room.cells_to_commit(marks, 0);
        self.room.promised = 0;
        for (area, (mark, cells)) in self.areas().into_iter().zip(marks.into_iter().zip(cells)) {
            area.mark = mark;
            area.decommit_beyond(cells);
        }
    }

    /// Stops the machine if tables or native stack of this size are more than the system's limit allows.
    pub(crate) fn keep_room_outside(&mut self, bytes: usize) {
        if bytes > 0 && !allowance::allows_outside_areas(bytes) {
            self.refuse();
        }
    }

    #[cold]
    fn refuse(&mut self) {
        if self.meter.halt.is_none() {
            allowance::note_refusal();
        }
        self.walk.abandon();
        self.stop(Halt::NoMemory);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Limits;
    use crate::store::fixture::store;

    #[test]
    fn a_poll_leaves_the_slack_committed_in_each_area() {
        let mut store = store();
        let slack = store.room.slack - CELLS_TO_WIND_DOWN;
        for _ in 0..5 {
            for area in store.areas() {
                (0..slack).for_each(|_| area.push(Word::FALSE));
            }
            assert!(store.poll());
            assert!(store.areas().iter().all(|area| area.has_room(slack)));
        }
    }

    #[test]
    fn one_unification_may_bind_every_variable_on_the_heap() {
        let mut store = store();
        let c = store.term("c", &[]);
        let (mut open, mut ground) = (c, c);
        for _ in 0..300_000 {
            let x = store.variable();
            (open, ground) = (store.term("app", &[x, open]), store.term("app", &[c, ground]));
        }
        assert!(store.unify(open, ground));
        assert!(store.trail.top >= 300_000 && store.trail.top > store.room.slack + FIRST_MARK);
    }

    #[test]
    fn a_promise_holds_while_the_heap_grows_and_ends_with_shrinking() {
        let mut store = store();
        assert!(!store.heap.has_room(1 << 19) && store.promise(1 << 19));
        for _ in 0..200_000 {
            store.variable();
            assert!(store.heap.has_room(1 << 19));
        }
        store.reset(Limits::none());
        store.shrink_areas();
        assert!(!store.heap.has_room(1 << 19));
    }

    #[test]
    fn a_shortened_interval_is_one_less_than_a_prime() {
        assert_eq!([0, 2, 9, 125, 5000].map(poll_interval), [1, 2, 6, 112, POLL_INTERVAL]);
    }

    #[test]
    fn a_routine_stops_at_the_memory_limit() {
        let mut store = store();
        while store.running().is_ok() {
            store.variable();
        }
        assert_eq!((store.running(), store.heap.top), (Err(Halt::Memory), store.meter.memory_limit + 1));
    }
}
