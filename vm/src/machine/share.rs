//! Sharing one search between machines.
//!
//! Every machine walks the top of the same tree. Where a branch has *spent* a set amount, it meets
//! a gate, and the subtree behind it is a task. Tasks are numbered in the order that they are met,
//! which is the same for all, and a machine enters only those whose ticket it has drawn.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Halt, Machine, cell};

/// The tasks of one search.
pub struct Tickets {
    next: AtomicU64,
    /// Tasks from this one on are not wanted.
    end: AtomicU64,
    /// The tasks are divided into this many parts, and the tickets are those of one.
    parts: u64,
    part: u64,
}

impl Tickets {
    /// One of every `parts` tasks. The parts are numbered from 0.
    pub fn of_part(part: u32, parts: u32) -> Arc<Self> {
        Self::new(0, part, parts)
    }

    /// No task is entered, so the search only counts them.
    pub fn none() -> Arc<Self> {
        Self::new(u64::MAX / 2, 0, 1)
    }

    fn new(first: u64, part: u32, parts: u32) -> Arc<Self> {
        let (next, end) = (AtomicU64::new(first), AtomicU64::new(u64::MAX));
        Arc::new(Self { next, end, parts: parts.into(), part: part.into() })
    }

    /// Each round of tasks is dealt from a different start, or a tree's regular shape would favour some parts.
    fn draw(&self) -> u64 {
        let round = self.next.fetch_add(1, Ordering::Relaxed);
        let scrambled = round.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let start = (scrambled ^ scrambled >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 32;
        round * self.parts + (start + self.part) % self.parts
    }

    /// Gives up `task` and those after it.
    pub fn end_at(&self, task: u64) {
        self.end.fetch_min(task, Ordering::Relaxed);
    }
}

pub(crate) struct Share {
    tickets: Arc<Tickets>,
    /// How many tasks this machine has met, and the one that it will enter next or is in.
    met: u64,
    ticket: u64,
}

impl Share {
    pub fn is_overtaken(&self) -> bool {
        self.met > self.tickets.end.load(Ordering::Relaxed)
    }
}

impl Machine<'_> {
    /// Until the next `reset`, takes a share of the tasks that lie `gate` units of spending deep.
    pub fn share(&mut self, tickets: Arc<Tickets>, gate: u32) {
        self.share = Some(Share { met: 0, ticket: tickets.draw(), tickets });
        self.set_state(cell::GATE, gate as usize);
    }

    /// How many tasks have been met. The last of them is the one at hand.
    pub fn tasks_met(&self) -> u64 {
        self.share.as_ref().map_or(0, |share| share.met)
    }

    /// Whether every machine of a shared search walks this branch, and so must do the same on it.
    #[inline(always)]
    pub fn is_above_gate(&self) -> bool {
        self.state(cell::GATE) != 0
    }

    /// Takes a branch `cost` nearer to its gate. Returns whether this machine may go on with it.
    #[inline(always)]
    pub fn advance(&mut self, cost: u32) -> bool {
        !self.is_above_gate() || self.approach_gate(cost)
    }

    /// Makes a task of a branch that ends before its gate.
    #[inline(always)]
    pub fn claim(&mut self) -> bool {
        self.advance(u32::MAX)
    }

    #[cold]
    fn approach_gate(&mut self, cost: u32) -> bool {
        let left = self.state(cell::GATE).saturating_sub(cost as usize);
        self.set_state(cell::GATE, left);
        let Some(share) = self.share.as_mut().filter(|_| left == 0) else { return true };
        if share.ticket < share.met {
            share.ticket = share.tickets.draw();
        }
        share.met += 1;
        if share.is_overtaken() { self.stop(Halt::Overtaken) } else { share.ticket + 1 == share.met }
    }

    /// Pays for clause uses. Returns whether this machine may go on.
    #[inline(always)]
    pub(crate) fn spend(&mut self, cost: u32) -> bool {
        self.budget -= i64::from(cost);
        if self.budget < 0 {
            self.run_out();
            return false;
        }
        !self.is_above_gate() || self.spend_above_gate(cost)
    }

    /// A trial or a conclusion needs all its branches, so no gate lies inside one.
    #[cold]
    pub(crate) fn spend_above_gate(&mut self, cost: u32) -> bool {
        !self.is_deriving_outside_trials() || self.approach_gate(cost)
    }
}
