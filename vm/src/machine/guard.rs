//! Cuts, conditions and `not`, under budgets.
//!
//! All three draw a conclusion from a failure, which is sound only if the failure was finite.
//! So the goals before the commit run as a *trial*, and running out of budget taints the
//! innermost trial. A mark is three cells: the choice top, the heap and trail tops, and the
//! taint. A trial is four cells: its mark, the trial around it, the budget it set aside, and
//! whether it is a cut's.

use super::{Machine, cell};
use crate::instr::GuardAction;
use crate::support::Set;
use crate::word::{Tag, Word};

const TAINT: usize = 2;

impl Machine<'_> {
    pub(crate) fn mark(&mut self) -> Word {
        let tops = Word::pack(self.heap.top, self.trail.top as u32);
        Word::int(self.store([Word(self.choices.top as u64), tops, Word::FALSE]) as i64)
    }

    pub(crate) fn guard(&mut self, action: GuardAction, mark: Word) -> bool {
        let mark = (mark.0 >> 3) as usize;
        let barrier = self.heap.get(mark).0 as usize;
        match action {
            GuardAction::Trial | GuardAction::CutTrial => {
                self.begin_trial(mark, action == GuardAction::CutTrial);
                true
            }
            GuardAction::Release => self.end_trial(mark),
            GuardAction::Settled => !self.is_tainted(mark) || self.give_up(),
            GuardAction::Commit | GuardAction::Refute if !self.is_satisfiable() => false,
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
        if changed.is_empty() {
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
            let cells = match term.tag() {
                Tag::Ref => first..first + 1,
                Tag::Struct => first..first + term.functor().arity(),
                Tag::Suspension | Tag::Abstraction => first + 1..first + 2,
                _ => continue,
            };
            for index in cells {
                if changed.contains(&index) {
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
