//! What a search strategy asks of the machine.

use super::{Halt, LeftOut, Machine, Shortfall, cell};
use crate::instr::{Reg, stub};
use crate::module::PredicateId;
use crate::word::Word;

/// The polls that a proof about open terms may outlast once it is stuck, or in a probe. It can stray
/// into a vast search that no ground instance would reach.
const PATIENCE: u8 = 1;

/// A state to come back to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    heap: usize,
    trail: usize,
    pub(crate) choices: usize,
}

/// How a conclusion came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    Fails,
    /// No branch succeeded, and some ran out of budget.
    Undecided,
    /// There is no proof that leaves the open variables alone. This one was needed first.
    Stuck(Word),
}

impl Machine<'_> {
    /// Says which predicates the searches until the next `reset` start from.
    #[cfg_attr(not(feature = "jit"), expect(unused_variables))]
    pub fn prepare(&mut self, goals: &[PredicateId]) {
        (self.probes, self.whereabouts) = Default::default();
        #[cfg(feature = "jit")]
        self.prepare_native(goals);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { heap: self.heap.top, trail: self.trail.top, choices: self.choices.top }
    }

    /// Undoes everything since `checkpoint`, and drops the alternatives made since.
    #[inline]
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.unwind_trail(checkpoint.trail);
        self.heap.top = checkpoint.heap;
        self.choices.top = checkpoint.choices;
    }

    /// Looks for the first answer of a query or of a check's hypotheses.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    pub fn solve(&mut self, goal: PredicateId, arguments: &[Word]) -> Result<bool, Halt> {
        self.deriving = self.depth.is_some();
        if !self.tick() {
            return self.answered(false);
        }
        let found = self.call(goal, arguments, i64::MAX);
        self.answered(found)
    }

    /// Looks for the next answer. The machine must be as the last one left it.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    #[inline]
    pub fn solve_again(&mut self) -> Result<bool, Halt> {
        self.deriving = self.depth.is_some();
        let found = self.run(stub::FAIL);
        self.answered(found)
    }

    /// Looks for the first proof of a negated conclusion within `budget` clause uses. It may bind
    /// the open variables of its arguments.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    pub fn prove(&mut self, goal: PredicateId, arguments: &[Word], budget: u32) -> Result<bool, Halt> {
        (self.deriving, self.ran_out) = (false, false);
        // Any one proof will do, so a cut in it may commit.
        self.set_state(cell::WATCHED, 0);
        let found = self.call(goal, arguments, budget.into());
        self.answered(found)
    }

    /// Looks for the next proof. The machine must be as the last one left it.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    pub fn prove_again(&mut self) -> Result<bool, Halt> {
        let found = self.run(stub::FAIL);
        self.answered(found)
    }

    /// What the query so far may have missed. Asking starts the record afresh.
    pub fn take_left_out(&mut self) -> LeftOut {
        let least = if std::mem::take(&mut self.ran_out) { LeftOut::Answers } else { LeftOut::Nothing };
        std::mem::replace(&mut self.left_out, LeftOut::Nothing).max(least)
    }

    /// Whether the last search for a proof might have found more with a greater budget.
    pub fn ran_out(&self) -> bool {
        self.ran_out
    }

    #[inline]
    fn answered(&mut self, found: bool) -> Result<bool, Halt> {
        self.note_own_work();
        self.shortfall.bounded |= self.ran_out;
        self.running().map(|()| found)
    }

    /// The terms that the last answer yielded.
    pub fn yielded(&self) -> &[Word] {
        &self.yielded
    }

    /// Until the next `reset`, a hypothesis goes on from a trial that ran out of budget, as if that had failed.
    /// The caller must confirm the answers that are so `is_presumed`.
    pub fn allow_presuming(&mut self) {
        self.presumes = true;
    }

    pub fn is_presumed(&self) -> bool {
        self.state(cell::PRESUMED) != 0
    }

    /// Whether the last conclusion committed to an answer that a greater budget might not have reached.
    pub fn has_guessed(&self) -> bool {
        self.has_guessed
    }

    /// Whether a hypothesis has been left undecided since the last call of this.
    pub fn take_unsettled(&mut self) -> bool {
        std::mem::take(&mut self.shortfall.unsettled)
    }

    pub fn shortfall(&self) -> Shortfall {
        self.shortfall
    }

    /// Runs a conclusion with the open variables of its arguments held rigid, and undoes it.
    /// `pure` allows a search for other proofs after one gets stuck.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    #[inline]
    pub fn decide(&mut self, goal: PredicateId, arguments: &[Word], pure: bool) -> Result<Outcome, Halt> {
        let start = self.checkpoint();
        let outcome = self.decide_in_place(goal, arguments, pure);
        self.rewind(start);
        outcome
    }

    /// The same, but it leaves the proof for the caller to look at and to `rewind`.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    #[inline(always)]
    pub fn decide_in_place(&mut self, goal: PredicateId, arguments: &[Word], pure: bool) -> Result<Outcome, Halt> {
        self.rigid = Word::pack(self.heap.top, 0).0;
        // When patience ends depends on the machine, and all must meet the same tasks.
        self.persevere = pure && !self.is_above_gate();
        (self.deriving, self.ran_out, self.has_guessed, self.stuck) = (false, false, false, None);
        let holds = self.call(goal, arguments, self.conclusion_budget);
        (self.rigid, self.patience) = (0, None);
        self.note_own_work();
        let gave_up = self.halt.take_if(|halt| *halt == Halt::Impatience).is_some();
        self.running()?;
        Ok(match self.stuck {
            _ if holds && !gave_up => Outcome::Holds,
            Some(variable) => Outcome::Stuck(variable),
            None if gave_up => Outcome::Undecided,
            None if self.ran_out || self.has_guessed => Outcome::Undecided,
            None => Outcome::Fails,
        })
    }

    /// Whether a conclusion has a quick proof that leaves the open variables alone.
    ///
    /// # Errors
    /// Returns why the machine stopped early.
    #[inline]
    pub fn holds_readily(&mut self, goal: PredicateId, arguments: &[Word], pure: bool) -> Result<bool, Halt> {
        self.patience = Some(PATIENCE);
        Ok(self.decide(goal, arguments, pure)? == Outcome::Holds)
    }

    #[inline]
    fn call(&mut self, goal: PredicateId, arguments: &[Word], budget: i64) -> bool {
        let predicate = &self.module.predicates[goal.index()];
        assert_eq!(arguments.len(), usize::from(predicate.arity));
        for (reg, &argument) in arguments.iter().enumerate() {
            self.set_reg(reg as Reg, argument);
        }
        self.frame = cell::ROOT_FRAME;
        self.budget = budget;
        self.push_choice(stub::EXHAUSTED);
        self.run(predicate.code.start)
    }

    /// Notes that a proof needs the value of a rigid variable. Returns `false`.
    #[cold]
    pub(crate) fn get_stuck(&mut self, variable: Word) -> bool {
        if self.hand_to_split(variable) {
            return false;
        }
        self.stuck.get_or_insert(variable);
        if self.persevere {
            self.patience.get_or_insert(PATIENCE);
        } else {
            self.set_alternative(stub::HALT);
        }
        false
    }

    #[inline(always)]
    pub(crate) fn is_rigid(&self, variable: Word) -> bool {
        variable.0 < self.rigid
    }
}
