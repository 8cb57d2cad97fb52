//! Running goals, and what a run has left out.

use super::Solver;
use crate::bytecode::{PredicateId, Word};
use crate::exec::Outcome;
use crate::search::generate::LeftOut;
use crate::store::{Halt, Omissions, cell};

impl Solver<'_> {
    /// Looks for the first answer of a query or of a check's hypotheses.
    pub fn solve(&mut self, goal: PredicateId, arguments: &[Word]) -> Result<bool, Halt> {
        self.machine.solve(&mut self.aids, goal, arguments)
    }

    /// Looks for the next answer. The solver must be as the last one left it.
    #[inline]
    pub fn solve_again(&mut self) -> Result<bool, Halt> {
        self.machine.solve_again(&mut self.aids)
    }

    /// The terms that the last answer yielded.
    #[inline]
    pub fn yielded(&self) -> &[Word] {
        &self.machine.yielded
    }

    /// Moves those into `terms`, in the place of what it has.
    #[inline]
    pub fn take_yielded(&mut self, terms: &mut Vec<Word>) {
        std::mem::swap(terms, &mut self.machine.yielded);
    }

    /// Looks for the first proof of a negated conclusion within `budget` clause uses. It may bind
    /// the open variables of its arguments.
    pub fn prove(&mut self, goal: PredicateId, arguments: &[Word], budget: u32) -> Result<bool, Halt> {
        self.machine.prove(&mut self.aids, goal, arguments, budget)
    }

    /// Looks for the next proof. The solver must be as the last one left it.
    pub fn prove_again(&mut self) -> Result<bool, Halt> {
        self.machine.next_answer(&mut self.aids)
    }

    /// Runs a conclusion with the open variables of its arguments held rigid, and undoes it.
    /// One that `is_pure` may look for other proofs after one gets stuck.
    #[inline]
    pub fn decide(&mut self, goal: PredicateId, arguments: &[Word], is_pure: bool) -> Result<Outcome, Halt> {
        let start = self.checkpoint();
        let outcome = self.decide_in_place(goal, arguments, is_pure);
        self.rewind(start);
        outcome
    }

    /// The same, but it leaves the proof for the caller to look at and to `rewind`.
    #[inline(always)]
    pub fn decide_in_place(&mut self, goal: PredicateId, arguments: &[Word], is_pure: bool) -> Result<Outcome, Halt> {
        let polls_after_stuck = is_pure.then_some(self.tuning.polls_for_short_cuts);
        self.machine.decide(&mut self.aids, goal, arguments, polls_after_stuck)
    }

    /// Whether a conclusion has a quick proof that leaves the open variables alone.
    #[inline]
    pub fn holds_quickly(&mut self, goal: PredicateId, arguments: &[Word], is_pure: bool) -> Result<bool, Halt> {
        self.machine.holds_within(&mut self.aids, goal, arguments, is_pure, self.tuning.polls_for_short_cuts)
    }

    /// Whether the last search for a proof might have found more with a greater budget.
    pub fn ran_out(&self) -> bool {
        self.machine.store.doubts.ran_out
    }

    /// Whether the last conclusion committed to an answer, though a branch before that one ran out of budget.
    pub fn has_guessed(&self) -> bool {
        self.machine.guesses.has_committed
    }

    /// Until the next `reset`, a hypothesis goes on from a trial that ran out of budget, as if that had failed.
    /// The caller must confirm each answer that then `is_presumed`.
    pub fn allow_presuming(&mut self) {
        self.machine.guesses.may_presume = true;
    }

    #[inline]
    pub fn is_presumed(&self) -> bool {
        self.machine.store.state(cell::PRESUMED) != 0
    }

    #[inline]
    pub fn omissions(&self) -> Omissions {
        self.machine.store.doubts.omissions
    }

    /// Whether a hypothesis has been left undecided since the last call of this.
    #[inline]
    pub fn take_undecided_hypothesis(&mut self) -> bool {
        std::mem::take(&mut self.machine.store.doubts.omissions.undecided_hypothesis)
    }

    /// What the query so far may have missed. Asking starts the record afresh.
    pub fn take_left_out(&mut self) -> LeftOut {
        let left_out = self.aids.generator.take_left_out();
        let ran_out = std::mem::take(&mut self.machine.store.doubts.ran_out);
        if ran_out { left_out.max(LeftOut::Answers) } else { left_out }
    }
}
