//! Running goals in the middle of an instruction, as a table does. The search around them sees nothing of it: no
//! doubt, no variable that they were stuck on, and no use of its budget.

use super::{Aids, Machine};
use crate::bytecode::{Address, PredicateId, Reg, Word, stub};
use crate::store::{Checkpoint, Halt, NO_LIMIT, Omissions, cell};

/// What the search around a nested one had.
pub(crate) struct Outer {
    start: Checkpoint,
    frame: usize,
    trial: usize,
    split: usize,
    clause_budget: i64,
    conclusion_budget: i64,
    ran_out: bool,
    omissions: Omissions,
    boundary: u64,
    stuck_on: Option<Word>,
    polls_after_stuck: Option<u8>,
    polls_until_abandoned: Option<u8>,
    in_hypotheses: bool,
    has_committed: bool,
    was_pinned: bool,
    decides_equations: bool,
}

/// How a nested run ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Every answer has been seen.
    Exhausted,
    /// The caller wanted no more. The last answer is still in place.
    Stopped,
    /// There may be more answers: it ran out of budget or of steps, or met a fault.
    CutShort,
}

impl Machine<'_> {
    pub(crate) fn begin_nested(&mut self) -> Outer {
        let store = &mut self.store;
        let outer = Outer {
            start: store.checkpoint(),
            frame: store.frame,
            trial: store.state(cell::TRIAL),
            split: store.state(cell::SPLIT),
            clause_budget: store.meter.clause_budget,
            conclusion_budget: store.meter.conclusion_budget,
            ran_out: store.doubts.ran_out,
            omissions: store.doubts.omissions,
            boundary: store.rigid.boundary,
            stuck_on: store.rigid.stuck_on.take(),
            polls_after_stuck: store.rigid.polls_after_stuck.replace(NO_LIMIT),
            polls_until_abandoned: store.meter.polls_until_abandoned.take(),
            in_hypotheses: std::mem::take(&mut store.in_hypotheses),
            has_committed: self.guesses.has_committed,
            was_pinned: store.pin_heap(true),
            // What tables find is kept for other cases, so it must not rest on the constraints of this one.
            decides_equations: std::mem::take(&mut store.constraints.decides_equations),
        };
        store.set_state(cell::TRIAL, 0);
        store.set_state(cell::SPLIT, 0);
        outer
    }

    /// Drops the nested search's alternatives. Unless it `keeps_proof`, it undoes all the rest too.
    pub(crate) fn end_nested(&mut self, outer: Outer, keeps_proof: bool) {
        let store = &mut self.store;
        if keeps_proof {
            store.choices.top = outer.start.choices;
            store.set_state(cell::TRIAL, outer.trial);
            store.set_state(cell::SPLIT, outer.split);
        } else {
            store.rewind(outer.start);
        }
        store.frame = outer.frame;
        store.meter.clause_budget = outer.clause_budget;
        store.meter.conclusion_budget = outer.conclusion_budget;
        store.doubts.ran_out = outer.ran_out;
        store.doubts.omissions = outer.omissions;
        store.rigid.boundary = outer.boundary;
        store.rigid.stuck_on = outer.stuck_on;
        store.rigid.polls_after_stuck = outer.polls_after_stuck;
        store.meter.polls_until_abandoned = outer.polls_until_abandoned;
        store.in_hypotheses = outer.in_hypotheses;
        store.pin_heap(outer.was_pinned);
        store.constraints.decides_equations = outer.decides_equations;
        self.guesses.has_committed = outer.has_committed;
        // The choice point that a stop rewrote was the nested search's own, and is gone.
        if let Some(halt) = store.meter.halt {
            store.stop(halt);
        }
    }

    /// Shows each answer of `goal` to `wants_more`, for at most about `steps`. The caller must rewind afterwards.
    pub(crate) fn each_answer(
        &mut self,
        aids: &mut dyn Aids,
        (goal, arguments): (PredicateId, &[Word]),
        (budget, steps): (i64, u64),
        mut wants_more: impl FnMut(&mut Self) -> bool,
    ) -> Result<Ending, Halt> {
        self.store.doubts.ran_out = false;
        self.guesses.has_committed = false;
        let withheld = self.store.meter.withhold_all_but(steps);
        let mut found = self.call(aids, goal, arguments, budget);
        while found && self.store.running().is_ok() && !self.guesses.has_committed && wants_more(self) {
            found = self.run(aids, stub::FAIL);
        }
        self.store.meter.give_back(withheld);
        match self.store.meter.halt {
            None if self.guesses.has_committed => Ok(Ending::CutShort),
            None if found => Ok(Ending::Stopped),
            None if self.store.doubts.ran_out => Ok(Ending::CutShort),
            None => Ok(Ending::Exhausted),
            Some(Halt::StepLimit) if withheld.is_nothing() => Err(Halt::StepLimit),
            // A fault may be on a branch that the goals as they are written would never take.
            Some(Halt::StepLimit | Halt::Fault(..) | Halt::Opaque(_)) => {
                self.store.meter.halt = None;
                Ok(Ending::CutShort)
            }
            Some(
                halt @ (Halt::Time
                | Halt::Memory
                | Halt::NoMemory
                | Halt::Interrupt
                | Halt::Cancelled
                | Halt::Abandoned),
            ) => Err(halt),
        }
    }

    /// Goes on as a last call of `goal` would. Returns its address.
    pub(crate) fn last_call(&mut self, goal: PredicateId, arguments: &[Word]) -> Address {
        for (reg, &argument) in arguments.iter().enumerate() {
            self.store.set_reg(reg as Reg, argument);
        }
        self.store.module.predicates[goal.index()].code.start
    }
}
