//! Goals that wait for the rest of their hypothesis, and are then taken up in the order that they came.
//!
//! That can change what an impure hypothesis means, which is one reason why every failure is replayed.

use super::visit::Call;
use crate::instr::{Address, Reg, stub};
use crate::machine::{Machine, cell};

#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// Just past its predicate's `Enter`: it has been paid for.
    entry: Address,
    /// Where its arguments are on the heap.
    arguments: usize,
    arity: Reg,
    call: Call,
}

impl Machine<'_> {
    /// Makes the call at hand return through the `Resume` instruction.
    pub(super) fn begin_hypothesis(&mut self) {
        if let Some(code) = self.draws.code.filter(|_| self.is_drawing() && self.next_call().may_wait) {
            self.push_frame(&[], code.resumption);
        }
    }

    /// Puts the call at hand off, if it may be.
    pub(super) fn wait_if_allowed(&mut self, entry: Address, arity: Reg) -> bool {
        let call = self.next_call();
        if !call.may_wait || call.caller.visit <= 1 || self.state(cell::ASSUMED) != 0 {
            return false;
        }
        let (arguments, count) = (self.allocate(arity.into()), self.state(cell::WAITING));
        (0..arity).for_each(|reg| self.heap.set(arguments + usize::from(reg), self.reg(reg)));
        self.draws.goals.truncate(count);
        self.draws.goals.push(Goal { entry, arguments, arity, call });
        self.set_state(cell::WAITING, count + 1);
        self.log(None, call.caller, (0, call), self.call_after(call));
        true
    }

    /// Starts the goal that has waited longest, to come back here. Returns from the hypothesis if there is none.
    pub(crate) fn resume(&mut self) -> Address {
        let next = self.state(cell::RESUMED);
        let Some(code) = self.draws.code.filter(|_| next < self.state(cell::WAITING)) else { return stub::PROCEED };
        let Goal { entry, arguments, arity, call } = self.draws.goals[next];
        self.set_state(cell::RESUMED, next + 1);
        self.push_frame(&[], code.resumption);
        (0..arity).for_each(|reg| self.set_reg(reg, self.heap.get(arguments + usize::from(reg))));
        self.log(None, call.caller, (1, Call { may_wait: false, ..call }), self.next_call());
        entry
    }
}
