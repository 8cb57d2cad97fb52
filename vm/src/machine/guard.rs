//! Cuts, conditions and `not`, under budgets.
//!
//! All three draw a conclusion from a failure, which is sound only if the failure was finite.
//! So the goals before the commit run as a *trial*, and running out of budget taints the
//! innermost trial. A trial that depends on an open variable of the check is *shadowed* instead: see
//! [`watch`](super::watch).

use super::{Machine, cell};
use crate::instr::GuardAction;
use crate::word::{Record, Word};

/// A mark's cells.
const BARRIER: usize = 0;
const TOPS: usize = 1;
/// The count of demands when it was made, and its `Standing`.
const STANDING: usize = 2;
/// A mark for `Suffice` has no trial. This cell holds the cost of its best answer instead.
const LEAST_COST: usize = STANDING;
/// Nor has one for `BeginOnce`.
const DOUBTS: usize = STANDING;
const BUDGET: usize = 3;

/// A trial's cells.
const MARK: usize = 0;
const OUTER: usize = 1;
/// The clause uses that it was given beyond those of its hypothesis.
const LOAN: usize = 2;
/// The top of the choice stack when it began, and whether it is a cut's.
const START: usize = 3;

/// What the failures since a mark are worth.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Sound,
    /// Some branch ran out of budget, so it might have had an answer.
    Tainted,
    /// Some branch depended on the value of a watched variable.
    Shadowed,
}

impl Machine<'_> {
    pub(crate) fn mark(&mut self) -> Word {
        let tops = Word::pack(self.heap.top, self.trail.top as u32);
        let standing = Word::pack(self.demands as usize, Standing::Sound as u32);
        Word::record(
            Record::Mark,
            self.store([Word(self.choices.top as u64), tops, standing, Word(self.budget as u64)]),
        )
    }

    /// The top of the choice stack when `mark` was made.
    pub(super) fn barrier(&self, mark: usize) -> usize {
        self.heap.get(mark + BARRIER).0 as usize
    }

    /// The tops of the heap and the trail when `mark` was made.
    pub(super) fn tops(&self, mark: usize) -> (usize, usize) {
        let tops = self.heap.get(mark + TOPS);
        (tops.index(), tops.low() as usize)
    }

    fn standing(&self, mark: usize) -> Standing {
        match self.heap.get(mark + STANDING).low() {
            1 => Standing::Tainted,
            2 => Standing::Shadowed,
            _ => Standing::Sound,
        }
    }

    /// Backtracking does not undo this.
    fn set_standing(&mut self, mark: usize, standing: Standing) {
        let demands = self.heap.get(mark + STANDING).index();
        self.heap.set(mark + STANDING, Word::pack(demands, standing as u32));
    }

    pub(crate) fn guard(&mut self, action: GuardAction, mark: Word) -> bool {
        let mark = mark.index();
        match action {
            GuardAction::Trial | GuardAction::CutTrial => {
                self.begin_trial(mark, action == GuardAction::CutTrial);
                true
            }
            GuardAction::Suffice => self.suffice(mark),
            GuardAction::BeginOnce => {
                self.heap.set(mark + DOUBTS, self.doubts());
                true
            }
            GuardAction::EndOnce => self.is_answer(mark, false) && self.end_once(mark),
            GuardAction::Release => {
                if self.standing(mark) == Standing::Shadowed {
                    self.make_provisional();
                }
                self.end_trial(mark)
            }
            GuardAction::Settled => self.is_settled(mark),
            GuardAction::Commit => self.is_answer(mark, false) && self.commit(mark),
            GuardAction::Refute => {
                if self.is_answer(mark, true) {
                    self.drop_alternatives(mark);
                }
                false
            }
        }
    }

    /// Whether the constraints that a trial has left can be satisfied. With `refutes`, its caller will fail if so.
    pub(super) fn is_answer(&mut self, mark: usize, refutes: bool) -> bool {
        self.is_satisfiable() && (self.state(cell::EQUATIONS) == 0 || self.may_commit(self.tops(mark).0, refutes))
    }

    /// Cuts back to `mark`, unless some value of a watched variable may need the alternatives.
    fn drop_alternatives(&mut self, mark: usize) {
        if self.choices.top > self.barrier(mark) && self.depends_on_watched(mark) {
            self.shadow(mark);
        } else {
            self.choices.top = self.barrier(mark);
        }
    }

    fn commit(&mut self, mark: usize) -> bool {
        let standing = self.standing(mark);
        self.drop_alternatives(mark);
        if !self.end_trial(mark) {
            return false;
        }
        if self.has_demand_since(mark) {
            return self.give_up();
        }
        match standing {
            Standing::Sound => true,
            Standing::Shadowed => {
                self.make_provisional();
                true
            }
            Standing::Tainted if self.presume() => true,
            // The branch that ran out might have given an earlier answer, with other values.
            Standing::Tainted => {
                let is_mere_test = self.changed_since(mark).next().is_none();
                self.has_guessed |= is_mere_test;
                self.give_up();
                is_mere_test
            }
        }
    }

    /// Whether to go on from the failure of the trials since `mark`.
    fn is_settled(&mut self, mark: usize) -> bool {
        if self.has_demand_since(mark) {
            return self.give_up();
        }
        match self.standing(mark) {
            Standing::Sound => true,
            Standing::Tainted => self.presume() || self.give_up(),
            Standing::Shadowed => {
                self.make_provisional();
                true
            }
        }
    }

    /// Whether a goal has failed since `mark` for want of an unknown of a `forall*` around it.
    fn has_demand_since(&self, mark: usize) -> bool {
        let then = self.heap.get(mark + STANDING).index() as u32;
        then != self.demands && self.has_demand_after(then, mark)
    }

    /// Lets a hypothesis go on from a tainted trial, if the caller will confirm such answers itself.
    fn presume(&mut self) -> bool {
        let presumes = self.presumes && self.is_deriving_outside_trials();
        if presumes {
            self.set_state(cell::PRESUMED, 1);
        }
        presumes
    }

    /// The goal is true, whatever became of its other branches.
    fn end_once(&mut self, mark: usize) -> bool {
        self.choices.top = self.barrier(mark);
        self.restore_doubts(self.heap.get(mark + DOUBTS));
        true
    }

    fn suffice(&mut self, mark: usize) -> bool {
        let cost = (self.heap.get(mark + BUDGET).0 as i64).saturating_sub(self.budget);
        if self.heap.get(mark + LEAST_COST).as_int().is_some_and(|least| cost >= least) {
            return false;
        }
        let (heap_top, trail_top) = self.tops(mark);
        let is_outside = |index: usize| index == cell::HARD || (cell::REGISTERS..heap_top).contains(&index);
        let mut changes = (trail_top..self.trail.top).map(|entry| self.trail.get(entry).index());
        if self.choices.top > self.barrier(mark) && !changes.any(is_outside) {
            if cost <= 0 || self.depth.is_none() {
                self.choices.top = self.barrier(mark);
            }
            self.heap.set(mark + LEAST_COST, Word::int(cost));
        }
        true
    }

    /// Where running out of budget has been recorded so far, as bits.
    pub(crate) fn doubts(&self) -> Word {
        let is_tainted = self.trial_mark().is_some_and(|mark| self.standing(mark) == Standing::Tainted);
        Word(u64::from(self.ran_out) | u64::from(self.shortfall.unsettled) << 1 | u64::from(is_tainted) << 2)
    }

    pub(crate) fn restore_doubts(&mut self, doubts: Word) {
        (self.ran_out, self.shortfall.unsettled) = (doubts.0 & 1 != 0, doubts.0 & 2 != 0);
        if let Some(mark) = self.trial_mark().filter(|&mark| self.standing(mark) != Standing::Shadowed) {
            self.set_standing(mark, if doubts.0 & 4 != 0 { Standing::Tainted } else { Standing::Sound });
        }
    }

    fn trial_mark(&self) -> Option<usize> {
        let trial = self.state(cell::TRIAL);
        (trial != 0).then(|| self.heap.get(trial + MARK).0 as usize)
    }

    /// A call found no budget left.
    #[inline(always)]
    pub(crate) fn run_out(&mut self) {
        match self.state(cell::TRIAL) {
            0 => self.ran_out = true,
            trial => self.taint(trial),
        }
    }

    /// A `not` or a condition keeps the doubt until its `Settled`. A cut may have no later clause, and
    /// a shadowed trial goes on regardless, so those pass it outward at once.
    #[cold]
    fn taint(&mut self, mut trial: usize) {
        while trial != 0 {
            let mark = self.heap.get(trial + MARK).0 as usize;
            let standing = self.standing(mark);
            if standing == Standing::Shadowed || (standing == Standing::Sound && self.depends_on_watched(mark)) {
                self.set_standing(mark, Standing::Shadowed);
                self.recall_loan(trial);
            } else {
                self.set_standing(mark, Standing::Tainted);
                let is_cut = self.heap.get(trial + START).low() != 0;
                if !is_cut {
                    return;
                }
            }
            trial = self.heap.get(trial + OUTER).0 as usize;
        }
        self.ran_out = true;
    }

    fn shadow(&mut self, mark: usize) {
        self.set_standing(mark, Standing::Shadowed);
        if self.trial_mark() == Some(mark) {
            self.recall_loan(self.state(cell::TRIAL));
        }
    }

    /// A shadowed trial lists all its answers, and those beyond its hypothesis's own budget are no cases.
    fn recall_loan(&mut self, trial: usize) {
        let loan = self.heap.get(trial + LOAN).0 as i64;
        if loan > 0 {
            self.heap.set(trial + LOAN, Word(0));
            self.lower_budgets(loan, self.heap.get(trial + START).index());
        }
    }

    /// Passes doubt about this branch outward. Returns `false`.
    pub(crate) fn give_up(&mut self) -> bool {
        self.run_out();
        self.shortfall.unsettled |= self.is_on_own_budget();
        false
    }

    /// Whether this branch is part of a hypothesis's derivation: it is in no trial, or in shadowed ones alone.
    fn is_on_own_budget(&self) -> bool {
        let mut trial = self.state(cell::TRIAL);
        while self.deriving && trial != 0 {
            // A sound trial that has no loan began under another's, which is not recalled while it stays sound.
            let mark = self.heap.get(trial + MARK).0 as usize;
            if self.heap.get(trial + LOAN) != Word(0) || self.standing(mark) == Standing::Sound {
                return false;
            }
            trial = self.heap.get(trial + OUTER).0 as usize;
        }
        self.deriving
    }

    pub(crate) fn is_deriving_outside_trials(&self) -> bool {
        self.deriving && self.state(cell::TRIAL) == 0
    }

    /// In a hypothesis, a trial gets a conclusion's budget: its failed branches are no part of
    /// the derivation. What its answer used is charged when it ends.
    fn begin_trial(&mut self, mark: usize, is_cut: bool) {
        let loan = if self.is_on_own_budget() { self.conclusion_budget - self.budget } else { 0 };
        self.budget += loan;
        let (outer, start) = (self.state(cell::TRIAL), Word::pack(self.choices.top, is_cut.into()));
        let trial = self.store([Word(mark as u64), Word(outer as u64), Word(loan as u64), start]);
        self.set_state(cell::TRIAL, trial);
    }

    /// Returns whether the answer is within the budget.
    fn end_trial(&mut self, mark: usize) -> bool {
        if self.trial_mark() != Some(mark) {
            return true;
        }
        let trial = self.state(cell::TRIAL);
        self.set_state(cell::TRIAL, self.heap.get(trial + OUTER).0 as usize);
        self.budget -= self.heap.get(trial + LOAN).0 as i64;
        self.ran_out |= self.budget < 0;
        self.budget >= 0
    }
}
