//! Cuts, conditions and `not`, under budgets.
//!
//! All three draw a conclusion from a failure, which is sound only if the failure was finite.
//! So the goals before the commit run as a *trial*, and running out of budget taints the
//! innermost trial. A mark is four cells: the choice top, the heap and trail tops, the taint and
//! the budget. A trial is four cells: its mark, the trial around it, the budget it set aside, and
//! whether it is a cut's.

use super::{Machine, cell};
use crate::instr::GuardAction;
use crate::support::Set;
use crate::word::{Record, Tag, Word};

const TAINT: usize = 2;
/// A mark for `Suffice` has no trial. This cell holds the cost of its best answer instead.
const LEAST_COST: usize = TAINT;
const BUDGET: usize = 3;

impl Machine<'_> {
    pub(crate) fn mark(&mut self) -> Word {
        let tops = Word::pack(self.heap.top, self.trail.top as u32);
        Word::record(
            Record::Mark,
            self.store([Word(self.choices.top as u64), tops, Word::FALSE, Word(self.budget as u64)]),
        )
    }

    pub(crate) fn guard(&mut self, action: GuardAction, mark: Word) -> bool {
        let mark = mark.index();
        let barrier = self.heap.get(mark).0 as usize;
        match action {
            GuardAction::Trial | GuardAction::CutTrial => {
                self.begin_trial(mark, action == GuardAction::CutTrial);
                true
            }
            GuardAction::Suffice => self.suffice(mark, barrier),
            GuardAction::Release => self.end_trial(mark),
            GuardAction::Settled => !self.is_tainted(mark) || self.give_up(),
            GuardAction::Commit | GuardAction::Refute if !self.is_satisfiable() => false,
            GuardAction::Commit | GuardAction::Refute
                if self.state(cell::EQUATIONS) != 0
                    && !self.may_commit(self.heap.get(mark + 1).index(), action == GuardAction::Refute) =>
            {
                false
            }
            GuardAction::Commit => {
                if self.deriving && self.choices.top > barrier && !self.shortfall.committed {
                    self.shortfall.committed = self.changed_a_check_variable(mark);
                }
                self.choices.top = barrier;
                let within_budget = self.end_trial(mark);
                if self.is_tainted(mark) {
                    // The branch that ran out might have given an earlier answer.
                    self.give_up();
                }
                within_budget
            }
            GuardAction::Refute => {
                self.choices.top = barrier;
                false
            }
        }
    }

    fn suffice(&mut self, mark: usize, barrier: usize) -> bool {
        let cost = (self.heap.get(mark + BUDGET).0 as i64).saturating_sub(self.budget);
        if self.heap.get(mark + LEAST_COST).as_int().is_some_and(|least| cost >= least) {
            return false;
        }
        let tops = self.heap.get(mark + 1);
        let is_outside = |index: usize| index == cell::HARD || (cell::REGISTERS..tops.index()).contains(&index);
        let mut changes = (tops.low() as usize..self.trail.top).map(|entry| self.trail.get(entry).index());
        if self.choices.top > barrier && !changes.any(is_outside) {
            if cost <= 0 || self.depth.is_none() {
                self.choices.top = barrier;
            }
            self.heap.set(mark + LEAST_COST, Word::int(cost));
        }
        true
    }

    /// Where running out of budget has been recorded so far, as bits.
    pub(crate) fn doubts(&self) -> Word {
        let is_tainted = self.trial_mark().is_some_and(|mark| self.is_tainted(mark));
        Word(u64::from(self.ran_out) | u64::from(self.shortfall.unsettled) << 1 | u64::from(is_tainted) << 2)
    }

    pub(crate) fn restore_doubts(&mut self, doubts: Word) {
        (self.ran_out, self.shortfall.unsettled) = (doubts.0 & 1 != 0, doubts.0 & 2 != 0);
        if let Some(mark) = self.trial_mark() {
            self.heap.set(mark + TAINT, Word::bool(doubts.0 & 4 != 0));
        }
    }

    fn trial_mark(&self) -> Option<usize> {
        let trial = self.state(cell::TRIAL);
        (trial != 0).then(|| self.heap.get(trial).0 as usize)
    }

    /// A call found no budget left.
    #[inline(always)]
    pub(crate) fn run_out(&mut self) {
        match self.state(cell::TRIAL) {
            0 => self.ran_out = true,
            trial => self.taint(trial),
        }
    }

    #[cold]
    fn taint(&mut self, mut trial: usize) {
        while trial != 0 {
            self.heap.set(self.heap.get(trial).0 as usize + TAINT, Word::TRUE);
            if self.heap.get(trial + 3) == Word::FALSE {
                return;
            }
            trial = self.heap.get(trial + 1).0 as usize;
        }
        self.ran_out = true;
        self.shortfall.unsettled |= self.deriving;
    }

    /// Passes doubt about this branch outward. Returns `false`.
    pub(crate) fn give_up(&mut self) -> bool {
        self.shortfall.unsettled |= self.is_deriving_outside_trials();
        self.run_out();
        false
    }

    pub(crate) fn is_deriving_outside_trials(&self) -> bool {
        self.deriving && self.state(cell::TRIAL) == 0
    }

    fn is_tainted(&self, mark: usize) -> bool {
        self.heap.get(mark + TAINT) == Word::TRUE
    }

    /// In a hypothesis, a trial gets a conclusion's budget: its failed branches are no part of
    /// the derivation. What its answer used is charged when it ends.
    fn begin_trial(&mut self, mark: usize, is_cut: bool) {
        let set_aside = self.budget;
        if self.is_deriving_outside_trials() {
            self.budget = self.conclusion_budget();
        }
        let outer = self.state(cell::TRIAL);
        let trial = self.store([Word(mark as u64), Word(outer as u64), Word(set_aside as u64), Word::bool(is_cut)]);
        self.set_state(cell::TRIAL, trial);
    }

    fn end_trial(&mut self, mark: usize) -> bool {
        let trial = self.state(cell::TRIAL);
        if trial == 0 || self.heap.get(trial).0 as usize != mark {
            return true;
        }
        self.set_state(cell::TRIAL, self.heap.get(trial + 1).0 as usize);
        if self.is_deriving_outside_trials() {
            let used = self.conclusion_budget() - self.budget;
            self.budget = self.heap.get(trial + 2).0 as i64 - used;
            self.ran_out |= self.budget < 0;
        }
        self.budget >= 0
    }

    pub(crate) fn watch(&mut self, variable: Word) {
        let list = self.cons(variable, 0, self.state(cell::WATCHED));
        self.set_state(cell::WATCHED, list);
    }

    /// Whether a part of the check's variables was bound or constrained since `mark`. Only then
    /// could a ground case have taken one of the alternatives that are being dropped.
    fn changed_a_check_variable(&self, mark: usize) -> bool {
        let tops = self.heap.get(mark + 1);
        let changed: Set<usize> = (tops.low() as usize..self.trail.top)
            .map(|entry| self.trail.get(entry).index())
            .filter(|index| (cell::REGISTERS..tops.index()).contains(index))
            .collect();
        self.is_in_a_check_variable(&changed)
    }

    /// Whether one of these cells is a part of the check's variables.
    pub(crate) fn is_in_a_check_variable(&self, cells: &Set<usize>) -> bool {
        if cells.is_empty() {
            return false;
        }
        let mut pending: Vec<Word> = Vec::new();
        let mut node = self.state(cell::WATCHED);
        while node != 0 {
            let (variable, _, rest) = self.uncons(node);
            pending.push(variable);
            node = rest;
        }
        let mut seen: Set<usize> = Set::default();
        while let Some(term) = pending.pop() {
            let first = term.index();
            let parts = match term.tag() {
                Tag::Ref => first..first + 1,
                Tag::Struct => first..first + term.functor().arity(),
                Tag::Suspension | Tag::Abstraction => first + 1..first + 2,
                _ => continue,
            };
            for index in parts {
                if cells.contains(&index) {
                    return true;
                }
                if seen.insert(index) {
                    pending.push(self.heap.get(index));
                }
            }
        }
        false
    }
}
