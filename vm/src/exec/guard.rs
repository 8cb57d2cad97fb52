//! The `Guard` instruction: the steps of a cut, a condition and a `not`.
//!
//! Their goals run as a trial, and the store records on its mark whether a failure in it can be trusted. Here that
//! record is acted on: the branch commits, goes on provisionally, or fails as undecided.

use super::{Aids, Machine};
use crate::bytecode::{GuardAction, Word};
use crate::store::{Fault, Halt, Reliability, cell};

/// The two ways to go on from a trial in which a branch ran out of budget, though that branch might have had an answer.
#[derive(Default)]
pub(crate) struct Guesses {
    /// A hypothesis may take such a trial to have failed. The caller must then confirm the case.
    pub may_presume: bool,
    /// The last conclusion committed to a later answer of such a trial.
    pub has_committed: bool,
}

impl Machine<'_> {
    pub(super) fn guard(&mut self, aids: &mut dyn Aids, action: GuardAction, mark: Word) -> bool {
        let mark = mark.index();
        match action {
            GuardAction::Trial | GuardAction::CutTrial => {
                self.store.begin_trial(mark, action == GuardAction::CutTrial);
                true
            }
            GuardAction::Suffice => self.suffice(mark),
            GuardAction::BeginOnce => {
                self.store.set_note(mark, self.store.save_doubts());
                true
            }
            GuardAction::EndOnce => self.is_answer(aids, mark, false) && self.end_once(mark),
            GuardAction::Release => {
                if self.store.reliability(mark) == Reliability::Shadowed {
                    self.store.make_provisional();
                }
                self.store.end_trial(mark)
            }
            GuardAction::Settled => self.is_settled(mark),
            GuardAction::Commit => self.is_answer(aids, mark, false) && self.commit(mark),
            GuardAction::Refute => {
                if self.is_answer(aids, mark, true) {
                    self.drop_alternatives(mark);
                }
                false
            }
        }
    }

    /// Whether the constraints that a trial has left can be satisfied. With `refutes`, its caller will fail if so.
    pub(super) fn is_answer(&mut self, aids: &mut dyn Aids, mark: usize, refutes: bool) -> bool {
        self.is_satisfiable(aids)
            && (self.store.state(cell::EQUATIONS) == 0 || self.may_commit(self.store.tops(mark).0, refutes))
    }

    /// Cuts back to `mark`, unless some value of a watched variable may need the alternatives.
    fn drop_alternatives(&mut self, mark: usize) {
        if self.store.choices.top > self.store.barrier(mark) && self.store.depends_on_watched(mark) {
            self.store.shadow(mark);
        } else {
            self.store.choices.top = self.store.barrier(mark);
        }
    }

    fn commit(&mut self, mark: usize) -> bool {
        let reliability = self.store.reliability(mark);
        self.drop_alternatives(mark);
        if !self.store.end_trial(mark) {
            return false;
        }
        if self.store.has_demand_since(mark) {
            return self.store.fail_undecided();
        }
        match reliability {
            Reliability::Sound => true,
            Reliability::Shadowed => {
                self.store.make_provisional();
                true
            }
            Reliability::Tainted if self.presume() => true,
            // The branch that ran out might have given an earlier answer. That matters only if answers bind something.
            Reliability::Tainted => {
                let binds_nothing = self.store.changed_since(mark).next().is_none();
                self.guesses.has_committed |= binds_nothing;
                self.store.fail_undecided();
                binds_nothing
            }
        }
    }

    /// Whether to go on from the failure of the trials since `mark`.
    fn is_settled(&mut self, mark: usize) -> bool {
        if self.store.has_demand_since(mark) {
            return self.store.fail_undecided();
        }
        match self.store.reliability(mark) {
            Reliability::Sound => true,
            Reliability::Tainted => self.presume() || self.store.fail_undecided(),
            Reliability::Shadowed => {
                self.store.make_provisional();
                true
            }
        }
    }

    /// Lets a hypothesis go on from a tainted trial, if the caller will confirm such answers itself.
    fn presume(&mut self) -> bool {
        let presumes = self.guesses.may_presume && self.store.is_building_case();
        if presumes {
            self.store.set_state(cell::PRESUMED, 1);
        }
        presumes
    }

    /// The goal is true, whatever became of its other branches.
    fn end_once(&mut self, mark: usize) -> bool {
        self.store.choices.top = self.store.barrier(mark);
        self.store.restore_doubts(self.store.note_on(mark));
        true
    }

    /// The mark's note is the cost of the cheapest answer so far that bound nothing outside the goal.
    fn suffice(&mut self, mark: usize) -> bool {
        let cost = self.store.cost_since(mark);
        if self.store.note_on(mark).as_int().is_some_and(|least| cost >= least) {
            return false;
        }
        let (heap_top, trail_top) = self.store.tops(mark);
        let is_outside = |index: usize| {
            [cell::HARD, cell::CONSTRAINTS].contains(&index) || (cell::REGISTERS..heap_top).contains(&index)
        };
        let mut changes = (trail_top..self.store.trail.top).map(|entry| self.store.trail.get(entry).index());
        if self.store.choices.top > self.store.barrier(mark) && !changes.any(is_outside) {
            if cost <= 0 || self.store.meter.depth.is_none() {
                self.store.choices.top = self.store.barrier(mark);
            }
            self.store.set_note(mark, Word::int(cost));
        }
        true
    }

    /// Whether a trial whose mark was made at `heap_top` may commit, or with `refutes` fail, on an answer
    /// that equations still wait in.
    #[cold]
    fn may_commit(&mut self, heap_top: usize, refutes: bool) -> bool {
        match (self.store.equation_since(heap_top), self.store.meter.depth) {
            (None, _) if self.store.in_hypotheses || self.store.meter.depth.is_none() => true,
            // An answer of a query can show the equation that it rests on. A failure cannot.
            (Some(equation), None) => !refutes || self.store.stop(Halt::Fault(Fault::WaitingEquation, equation.place)),
            _ => self.store.fail_undecided(),
        }
    }
}
