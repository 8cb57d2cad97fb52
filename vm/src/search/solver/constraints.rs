//! The constraints of a case, and splitting it on a question.

use super::Solver;
use crate::bytecode::{TypeId, Word};
use crate::search::generate::{HoleList, room_for};
use crate::store::{Halt, Question};

impl Solver<'_> {
    #[inline]
    pub fn has_constraints(&self) -> bool {
        self.machine.store.has_constraints()
    }

    /// Whether the constraints may still have a solution, after all that the hypotheses have bound.
    #[inline]
    pub fn wake_constraints(&mut self) -> Result<bool, Halt> {
        Ok(self.machine.store.wake_constraints() || self.running().map(|()| false)?)
    }

    /// Until the next `reset`, a conclusion that needs two rigid terms to be equal asks about just that.
    pub fn ask_about_equations(&mut self) {
        self.machine.store.constraints.decides_equations = true;
    }

    /// What the last conclusion asked about `variable`, which is one of `holes`, and the type of that.
    pub fn take_question(&mut self, holes: HoleList, variable: Word) -> Option<(Question, TypeId)> {
        let question =
            self.machine.store.constraints.question.take().filter(|question| question.variable == variable)?;
        Some((question, room_for(&self.machine.store, holes, variable)?.1))
    }

    /// Narrows the case to where `question` has this answer. Returns `false` if the depth then allows no case.
    pub fn assume(&mut self, (question, ty): &(Question, TypeId), answer: bool) -> Result<bool, Halt> {
        let (store, generator) = (&mut self.machine.store, &self.aids.generator);
        if !store.assume(question, *ty, answer) {
            return self.running().map(|()| false);
        }
        // The bounds of this depth are not kept, so that a proof holds at every depth.
        let start = store.checkpoint();
        let is_chosen = !answer || question.integer().is_none_or(|value| generator.may_choose(store, value));
        let has_values = is_chosen && (!store.has_constraints() || generator.restrict_to_values(store));
        store.rewind(start);
        store.doubts.omissions.hit_bound |= !has_values;
        Ok(has_values)
    }
}
