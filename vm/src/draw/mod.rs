//! Random derivations.
//!
//! They run on a [`Drawable`] copy of the bytecode, in which a hypothesis *draws* its clauses in a
//! random order, and every clause notes its *visit*. Effort is counted in visits, which are the
//! same in native and interpreted code.

mod choose;
mod drawable;
mod sketch;
mod visit;
mod wait;

pub use self::drawable::Drawable;
pub use self::sketch::{FIRST_FREE_LABEL, Piece, Symbol};
pub use self::visit::{Caller, Operand, Visit};
use crate::instr::stub;
use crate::machine::{Bounds, Checkpoint, Halt, Machine};

/// Walking this many nodes of a term takes about as long as a visit.
const NODES_PER_VISIT: u32 = 12;

/// How one attempt draws.
#[derive(Clone, Copy, Default)]
pub struct Temper {
    /// About how many recursive clauses go into each open term.
    pub room: i16,
    /// How many levels a term may grow beyond its room. A limit lets backtracking out of a hopeless goal.
    pub debt: i16,
    /// The odds that a recursion which builds nothing goes on.
    pub persistence: u8,
    /// Unless it is 0, it picks some rules to favour and some to leave for last.
    pub taste: u64,
    pub waiting: Waiting,
}

/// Which of the goals that would give an open term its value wait for the rest of their hypothesis.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Waiting {
    #[default]
    None,
    /// Those for the holes of a sketch. What is given then constrains what is drawn.
    Outermost,
    /// All, so that goals about one term build it layer by layer, in step.
    All,
}

#[derive(Default)]
pub(crate) struct Draws<'m> {
    code: Option<&'m Drawable>,
    temper: Temper,
    /// Visits left.
    effort: i64,
    log: visit::Log,
    /// Those from `cell::RESUMED` to `cell::WAITING` are waiting on the branch at hand.
    goals: Vec<wait::Goal>,
    /// The running sums of the weights of a chain.
    sums: Vec<u32>,
}

impl<'m> Machine<'m> {
    /// Lets a machine for `code` draw, with the budgets and sizes of `depth`, until the next `reset`.
    pub fn draw_from(&mut self, code: &'m Drawable, depth: u32, seed: u64) {
        assert!(std::ptr::eq(self.module, code.verified().module()));
        (self.draws.code, self.depth) = (Some(code), Some(depth));
        self.conclusion_budget = Bounds::of_depth(depth).budget;
        self.random.seed(seed);
    }

    pub(crate) fn stop_drawing(&mut self) {
        self.draws.code = None;
    }

    /// Goes back to `start` for another attempt, even if the last one has stopped the machine.
    pub fn begin_attempt(&mut self, start: Checkpoint, temper: Temper) {
        self.rewind(start);
        self.set_alternative(stub::EXHAUSTED);
        (self.halt, self.rigid, self.draws.temper, self.draws.log.is_growing) = (None, 0, temper, false);
    }

    /// Allows this many more visits, and then the machine stops with `Halt::Allowance`.
    pub fn allow_visits(&mut self, effort: u32) {
        (self.draws.effort, self.walk.steps) = (effort.into(), 0);
    }

    /// Lets the machine go on from `start`, after a conclusion has used up its visits or the memory.
    pub fn recover(&mut self, start: Checkpoint) {
        self.rewind(start);
        self.halt = None;
    }

    /// Runs `work` with no random choices, so that it leaves the numbers to come as they were.
    pub fn without_drawing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let code = self.draws.code.take();
        let result = work(self);
        self.draws.code = code;
        result
    }

    pub fn visits_left(&self) -> u32 {
        self.draws.effort.max(0) as u32
    }

    /// Whether a choice may be random. In a trial or a conclusion, order and completeness matter.
    #[inline(always)]
    pub(crate) fn is_drawing(&self) -> bool {
        self.counts_effort() && self.is_deriving_outside_trials()
    }

    pub(crate) fn room(&self) -> i16 {
        self.draws.temper.room
    }

    #[inline(always)]
    pub(crate) fn counts_effort(&self) -> bool {
        self.draws.code.is_some()
    }

    /// Counts one unit of effort, and more for long walks over terms. Returns whether the machine may go on.
    #[inline(always)]
    pub(crate) fn exert(&mut self) -> bool {
        !self.counts_effort() || {
            self.draws.effort -= 1 + i64::from(std::mem::take(&mut self.walk.steps) / NODES_PER_VISIT);
            self.draws.effort >= 0 || self.stop(Halt::Allowance)
        }
    }
}
