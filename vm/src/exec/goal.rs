//! Running a goal: for its answers, or to decide it.

use super::{Aids, Machine};
use crate::bytecode::{Address, PredicateId, Reg, Word, stub};
use crate::store::{Halt, cell};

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
    /// Looks for the first answer of a query or of a check's hypotheses.
    pub(crate) fn solve(&mut self, aids: &mut dyn Aids, goal: PredicateId, arguments: &[Word]) -> Result<bool, Halt> {
        self.store.in_hypotheses = self.store.meter.depth.is_some();
        self.guesses.has_committed = false;
        let found = self.store.count_step() && self.call(aids, goal, arguments, i64::MAX);
        self.answered(found)
    }

    #[inline]
    pub(crate) fn solve_again(&mut self, aids: &mut dyn Aids) -> Result<bool, Halt> {
        self.store.in_hypotheses = self.store.meter.depth.is_some();
        self.next_answer(aids)
    }

    /// Looks for the first proof of a negated conclusion within `budget` clause uses.
    pub(crate) fn prove(
        &mut self,
        aids: &mut dyn Aids,
        goal: PredicateId,
        arguments: &[Word],
        budget: u32,
    ) -> Result<bool, Halt> {
        self.store.in_hypotheses = false;
        self.store.doubts.ran_out = false;
        // Any one proof will do, so a cut in it may commit.
        self.store.set_state(cell::WATCHED, 0);
        let found = self.call(aids, goal, arguments, budget.into());
        self.answered(found)
    }

    #[inline]
    pub(crate) fn next_answer(&mut self, aids: &mut dyn Aids) -> Result<bool, Halt> {
        let found = self.run(aids, stub::FAIL);
        self.answered(found)
    }

    #[inline]
    fn answered(&mut self, found: bool) -> Result<bool, Halt> {
        self.records.note_own_work();
        self.store.doubts.omissions.hit_bound |= self.store.doubts.ran_out;
        self.store.running()?;
        Ok(found)
    }

    /// Runs a conclusion with the open variables of its arguments held rigid, and leaves its proof in place. Once it
    /// is stuck, it looks for another proof for `polls_after_stuck`, or with `None` not at all.
    #[inline(always)]
    pub(crate) fn decide(
        &mut self,
        aids: &mut dyn Aids,
        goal: PredicateId,
        arguments: &[Word],
        polls_after_stuck: Option<u8>,
    ) -> Result<Outcome, Halt> {
        if !self.store.wake_constraints() {
            // There is no such case, so it holds of them all.
            return self.store.running().map(|()| Outcome::Holds);
        }
        self.store.make_all_rigid();
        self.store.rigid.stuck_on = None;
        self.store.constraints.question = None;
        // A proof is never abandoned above the tasks: native and interpreted threads would abandon it at different
        // points, and then number their tasks differently.
        self.store.rigid.polls_after_stuck = if self.is_above_tasks() { None } else { polls_after_stuck };
        self.store.in_hypotheses = false;
        self.store.doubts.ran_out = false;
        self.guesses.has_committed = false;

        let start = self.begin_call(goal, arguments, self.store.meter.conclusion_budget);
        #[cfg(feature = "jit")]
        let holds = self.proves_directly(goal) || self.run(aids, start);
        #[cfg(not(feature = "jit"))]
        let holds = self.run(aids, start);

        self.store.rigid.boundary = 0;
        self.store.meter.polls_until_abandoned = None;
        self.records.note_own_work();
        let was_abandoned = self.store.meter.halt == Some(Halt::Abandoned);
        if was_abandoned {
            self.store.meter.halt = None;
        }
        self.store.running()?;
        Ok(if holds && !was_abandoned {
            Outcome::Holds
        } else if let Some(variable) = self.store.rigid.stuck_on {
            Outcome::Stuck(variable)
        } else if was_abandoned || self.store.doubts.ran_out || self.guesses.has_committed {
            Outcome::Undecided
        } else {
            Outcome::Fails
        })
    }

    /// Whether a conclusion has a proof within `polls` that leaves the open variables alone. The proof is undone.
    /// Only a conclusion that `is_pure` may look for another proof once it is stuck.
    #[inline]
    pub(crate) fn holds_within(
        &mut self,
        aids: &mut dyn Aids,
        goal: PredicateId,
        arguments: &[Word],
        is_pure: bool,
        polls: u8,
    ) -> Result<bool, Halt> {
        let start = self.store.checkpoint();
        self.store.meter.polls_until_abandoned = Some(polls);
        let outcome = self.decide(aids, goal, arguments, is_pure.then_some(polls));
        self.store.rewind(start);
        Ok(outcome? == Outcome::Holds)
    }

    /// Whether some choice of names satisfies the freshness goals that are waiting.
    #[inline]
    pub(super) fn is_satisfiable(&mut self, aids: &mut dyn Aids) -> bool {
        self.store.state(cell::HARD) == 0 || aids.can_name_hard_variables(self)
    }

    #[inline]
    pub(super) fn call(&mut self, aids: &mut dyn Aids, goal: PredicateId, arguments: &[Word], budget: i64) -> bool {
        let start = self.begin_call(goal, arguments, budget);
        self.run(aids, start)
    }

    /// Returns the address to run from.
    #[inline(always)]
    fn begin_call(&mut self, goal: PredicateId, arguments: &[Word], budget: i64) -> Address {
        let predicate = &self.store.module.predicates[goal.index()];
        assert_eq!(arguments.len(), usize::from(predicate.arity));
        for (reg, &argument) in arguments.iter().enumerate() {
            self.store.set_reg(reg as Reg, argument);
        }
        self.store.frame = cell::ROOT_FRAME;
        self.store.meter.clause_budget = budget;
        self.store.push_choice(stub::EXHAUSTED);
        predicate.code.start
    }
}
