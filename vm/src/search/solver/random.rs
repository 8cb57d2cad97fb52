//! Random derivations, and the sketches that they start from.

use super::Solver;
use crate::bytecode::{TypeId, Word, stub};
use crate::search::draw::{AttemptParameters, Binding, Drawable, Operand, Visit};
use crate::search::generate::HoleList;
use crate::store::{Checkpoint, Halt, Piece, Symbol, TypedTerm};

impl<'m> Solver<'m> {
    /// Lets a solver for `code` draw, with the budgets of `depth`, until the next `reset`.
    pub fn draw_from(&mut self, code: &'m Drawable, depth: u32, seed: u64) {
        self.aids.drawer.start(&mut self.machine.store, code);
        self.set_budgets(depth);
        self.machine.random.seed(seed);
    }

    /// Goes back to `start` for another attempt, even if the last one has stopped the machine.
    pub fn begin_attempt(&mut self, start: Checkpoint, parameters: AttemptParameters) {
        self.recover(start);
        // A stop may have rewritten the choice point that is now the newest.
        self.machine.store.set_alternative(stub::EXHAUSTED);
        self.machine.store.rigid.boundary = 0;
        self.aids.drawer.begin_attempt(parameters);
        self.aids.generator.begin_attempt(parameters.room);
    }

    /// Lets the machine go on from `start`, after a conclusion has used up its visits or the memory.
    pub fn recover(&mut self, start: Checkpoint) {
        self.rewind(start);
        self.machine.store.meter.halt = None;
    }

    /// Allows this many more visits, and then the machine stops with `Halt::StepLimit`.
    pub fn limit_visits(&mut self, visits: u32) {
        self.machine.store.meter.limit_visits(visits);
    }

    pub fn visits_taken(&self) -> u64 {
        self.machine.store.meter.visits_taken()
    }

    /// Sets the most slack that a hole gets when it is filled at random.
    pub fn set_room(&mut self, room: i16) {
        self.aids.generator.set_room(room);
    }

    /// Shows the variables in the head of a visit's rule that now stand for data.
    #[inline]
    pub fn each_binding(&self, visit: usize, show: impl FnMut(Binding)) {
        self.aids.drawer.each_binding(&self.machine.store, visit, show);
    }

    /// Runs `work` with no random choices, so that it leaves the numbers to come as they were.
    pub fn without_drawing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let counts_visits = std::mem::replace(&mut self.machine.store.meter.counts_visits, false);
        let result = work(self);
        self.machine.store.meter.counts_visits = counts_visits;
        result
    }

    /// Fills the holes in one random way, if a few tries find one.
    pub fn generate_randomly(&mut self, holes: HoleList) -> Result<bool, Halt> {
        // Choices are random only in a hypothesis.
        self.machine.store.in_hypotheses = true;
        self.generate(holes)
    }

    /// The derivation so far, each clause before its premises.
    #[inline]
    pub fn visits(&self) -> &[Visit] {
        self.aids.drawer.visits(&self.machine.store)
    }

    /// Shows the operands of a visit as they are now.
    #[inline]
    pub fn each_operand(&self, visit: usize, show: impl FnMut(Operand)) {
        self.aids.drawer.each_operand(&self.machine.store, visit, show);
    }

    /// Writes terms out as a flat list. Their free names are labelled in order, starting with those `given`.
    /// Returns `None` if there would be more than `most` pieces.
    pub fn sketch(&mut self, terms: &[TypedTerm], given: &[Word], most: usize) -> Option<Vec<Piece>> {
        self.machine.store.sketch(terms, given, most)
    }

    /// Puts the terms of a sketch, which have these `types`, in `terms`.
    pub fn build_sketch(&mut self, pieces: &[Piece], types: &[TypeId], given: &[Word], terms: &mut Vec<Word>) {
        self.machine.store.build_sketch(pieces, types, given, terms);
        let integer = |piece: &Piece| if let Symbol::Value(value) = piece.symbol { value.as_int() } else { None };
        self.aids.generator.meet_integers(pieces.iter().filter_map(integer));
    }
}
