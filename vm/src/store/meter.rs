//! The meter: every count of work, and the limits on each.
//!
//! | unit | one is | what it is for | at its limit |
//! |---|---|---|---|
//! | clause use | a call of a user's predicate | the depth of a derivation | the branch fails, and that is noted |
//! | step | a call, a return, a generated value, or a symbol copied by a table | measuring out work; when to poll | [`Halt::StepLimit`] |
//! | poll | about a thousand steps | giving up a short cut; sampling where time goes | [`Halt::Abandoned`] |
//! | visit | a clause or a constructor tried at random | the length of a random attempt | [`Halt::StepLimit`] |
//! | node walked | a compound term that a walk goes into | charging long walks to the visits | none |
//! | cell read | the work of a loop that takes no steps | when to look at the clock | none |
//!
//! Backtracking gives clause uses back, and nothing else. Native code skips clauses that cannot succeed, so it may
//! take fewer steps than the interpreter. Visits are the same in both, which makes a seeded search repeat exactly.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Instant;

use crate::bytecode::{Address, PlaceId, TypeId};
use crate::limits::{CELLS_PER_NODE, LAP};

/// Reading the clock takes as long as several calls, so only one poll in this many does.
const POLLS_PER_CLOCK: u64 = 8;
/// The cells that a long operation reads between two looks at the clock.
const CELLS_PER_CLOCK: usize = CELLS_PER_NODE * LAP;
/// Walking this many nodes of a term takes about as long as a visit.
const NODES_PER_VISIT: u32 = 12;
/// So does taking this many steps.
const STEPS_PER_VISIT: u64 = 8;

/// Why a search stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Time,
    /// It has reached its own limit, which is the same in every run. So a caller may go on without the result.
    Memory,
    /// The system has refused it memory, before its own limit.
    NoMemory,
    Interrupt,
    /// It has taken the steps or the visits that it was allowed.
    StepLimit,
    /// A proof that was only a short cut took too long. That ends only the current conclusion.
    Abandoned,
    /// The rest of a shared search is not wanted.
    Cancelled,
    Fault(Fault, PlaceId),
    /// The search had to choose a term of a type that cannot be enumerated.
    Opaque(TypeId),
}

impl Halt {
    /// Whether it comes from outside the search, and so says nothing about the goal that was running.
    pub fn is_external(self) -> bool {
        matches!(self, Self::Time | Self::Interrupt | Self::NoMemory)
    }
}

/// What went wrong in a built-in operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OpenTerm,
    Overflow,
    DivisionByZero,
    EmptyRange,
    /// The goal of a `not` has an answer only if an equation that is still waiting has a solution.
    WaitingEquation,
    /// The `NotANumber` instruction ran: a program without types evaluated something else.
    NotANumber,
}

/// What stops a search from outside.
#[derive(Clone, Copy)]
pub struct Limits {
    pub deadline: Option<Instant>,
    /// Set by Ctrl-C.
    pub interrupt: &'static AtomicBool,
}

impl Limits {
    pub(crate) fn none() -> Self {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self { deadline: None, interrupt: &NEVER }
    }

    pub(crate) fn reason_to_stop(self) -> Option<Halt> {
        if self.interrupt.load(Ordering::Relaxed) {
            Some(Halt::Interrupt)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Halt::Time)
        } else {
            None
        }
    }
}

/// Lets another thread cancel this one's work.
struct Cancellation {
    /// The work is numbered, and that beyond this number is not wanted.
    last_wanted: Arc<AtomicU64>,
    progress: u64,
}

/// The work that is being kept from a part of a search.
#[derive(Clone, Copy, Default)]
pub(crate) struct Withheld {
    steps_in_reserve: i64,
    steps_until_poll: i64,
    visits: i64,
}

impl Withheld {
    /// Whether the part that reaches its limit has reached the whole search's.
    pub fn is_nothing(self) -> bool {
        self.steps_in_reserve + self.steps_until_poll + self.visits == 0
    }
}

pub(crate) struct Meter {
    /// The depth of the check, which each hypothesis gets as its budget. A query has none.
    pub depth: Option<u32>,
    /// The clause uses left to this branch. Choice points save it.
    pub clause_budget: i64,
    /// The clause uses that a conclusion starts with, or a trial in a hypothesis.
    pub conclusion_budget: i64,

    /// The interpreter and native code count this down themselves, and poll when it is negative.
    pub steps_until_poll: i64,
    /// The steps that are allowed after those.
    steps_in_reserve: i64,
    steps_per_poll: i64,

    /// The polls since `restart_polls`, with the looks at the clock that long operations took.
    polls: u64,
    /// Set while the current proof is only a short cut, and so may be given up.
    pub polls_until_abandoned: Option<u8>,

    /// A random derivation is running.
    pub counts_visits: bool,
    visits_left: i64,
    /// The limit that those are left of.
    visits_allowed: i64,
    /// The nodes walked since they were last charged to the visits.
    pub nodes_walked: u32,

    cells_until_clock: usize,

    pub limits: Limits,
    /// In cells, for the three areas together.
    pub memory_limit: usize,
    cancellation: Option<Cancellation>,

    /// Why the machine has stopped, if it has.
    pub halt: Option<Halt>,
    /// Where the predicate that was running then would have returned to.
    pub return_address_at_halt: Address,
}

impl Meter {
    pub fn new(memory_limit: usize, steps_per_poll: usize) -> Self {
        Self {
            depth: None,
            clause_budget: 0,
            conclusion_budget: i64::MAX,
            steps_until_poll: 0,
            steps_in_reserve: i64::MAX,
            steps_per_poll: steps_per_poll as i64,
            polls: 0,
            polls_until_abandoned: None,
            counts_visits: false,
            visits_left: 0,
            visits_allowed: 0,
            nodes_walked: 0,
            cells_until_clock: CELLS_PER_CLOCK,
            limits: Limits::none(),
            memory_limit,
            cancellation: None,
            halt: None,
            return_address_at_halt: 0,
        }
    }

    /// Lifts every bound but `limits` and the memory's.
    pub fn reset(&mut self, limits: Limits) {
        self.depth = None;
        self.conclusion_budget = i64::MAX;
        self.limit_steps(u64::MAX);
        self.counts_visits = false;
        self.cells_until_clock = CELLS_PER_CLOCK;
        self.limits = limits;
        self.cancellation = None;
        self.halt = None;
    }

    /// Allows about this many more steps.
    pub fn limit_steps(&mut self, steps: u64) {
        self.steps_until_poll = 0;
        self.steps_in_reserve = i64::try_from(steps).unwrap_or(i64::MAX);
    }

    pub fn steps_left(&self) -> u64 {
        (self.steps_in_reserve + self.steps_until_poll.max(0)) as u64
    }

    /// The steps since `limit_steps(limit)`, or since the `reset` if `limit` is `u64::MAX`.
    pub fn steps_taken(&self, limit: u64) -> u64 {
        limit.min(i64::MAX as u64) - self.steps_left()
    }

    /// In steps, though a random derivation goes by its visits, so that it repeats exactly.
    pub fn work_left(&self) -> u64 {
        if self.counts_visits { self.visits_left.max(0) as u64 * STEPS_PER_VISIT } else { self.steps_left() }
    }

    /// Allows at most about this many `steps` of the work that is left, until `give_back`. It forces no poll.
    #[inline]
    pub fn withhold_all_but(&mut self, steps: u64) -> Withheld {
        let excess = self.work_left().saturating_sub(steps);
        let mut withheld = Withheld::default();
        if self.counts_visits {
            withheld.visits = (excess / STEPS_PER_VISIT) as i64;
        } else {
            withheld.steps_in_reserve = self.steps_in_reserve.min(excess as i64);
            withheld.steps_until_poll = excess as i64 - withheld.steps_in_reserve;
        }
        self.steps_in_reserve -= withheld.steps_in_reserve;
        self.steps_until_poll -= withheld.steps_until_poll;
        self.visits_left -= withheld.visits;
        withheld
    }

    #[inline]
    pub fn give_back(&mut self, withheld: Withheld) {
        self.steps_in_reserve += withheld.steps_in_reserve;
        self.steps_until_poll += withheld.steps_until_poll;
        self.visits_left += withheld.visits;
    }

    /// Counts several steps at once. Returns whether a poll is due.
    pub(super) fn take_steps(&mut self, steps: u64) -> bool {
        self.steps_until_poll -= steps as i64;
        if self.steps_until_poll < 0 {
            self.steps_in_reserve = (self.steps_in_reserve + self.steps_until_poll).max(0);
        }
        self.steps_until_poll < 0
    }

    /// In a random derivation, counts the visits that take as long as `steps`. Returns whether that was within the
    /// limit.
    pub(super) fn take_visits_for(&mut self, steps: u64) -> bool {
        if self.counts_visits {
            self.visits_left -= (steps / STEPS_PER_VISIT) as i64;
        }
        !self.counts_visits || self.visits_left >= 0
    }

    /// Counts one step. Returns whether a poll is due.
    #[inline(always)]
    pub fn step(&mut self) -> bool {
        self.steps_until_poll -= 1;
        self.steps_until_poll < 0
    }

    /// Makes the next step poll. It leaves the number of steps that are allowed as it is.
    pub(super) fn poll_at_next_step(&mut self) {
        self.steps_in_reserve += self.steps_until_poll.max(0);
        self.steps_until_poll = 0;
    }

    /// Starts the interval to the next poll. Returns the limit that has been reached, if any.
    pub(super) fn start_interval(&mut self, is_out_of_memory: bool) -> Option<Halt> {
        self.steps_until_poll = self.steps_per_poll.min(self.steps_in_reserve);
        self.steps_in_reserve -= self.steps_until_poll;
        if self.halt.is_some() {
            return self.halt;
        }
        if self.steps_until_poll == 0 {
            return Some(Halt::StepLimit);
        }
        if self.is_cancelled() {
            return Some(Halt::Cancelled);
        }
        if is_out_of_memory {
            return Some(Halt::Memory);
        }
        if self.limits.interrupt.load(Ordering::Relaxed) {
            return Some(Halt::Interrupt);
        }
        if self.polls.is_multiple_of(POLLS_PER_CLOCK)
            && let Some(halt) = self.reason_to_stop()
        {
            return Some(halt);
        }
        match &mut self.polls_until_abandoned {
            Some(0) => return Some(Halt::Abandoned),
            Some(polls) => *polls -= 1,
            None => {}
        }
        None
    }

    pub fn polls(&self) -> u64 {
        self.polls
    }

    pub(super) fn count_poll(&mut self) {
        self.polls += 1;
    }

    pub fn restart_polls(&mut self) {
        self.polls = 0;
        self.return_address_at_halt = 0;
    }

    pub fn limit_visits(&mut self, visits: u32) {
        self.visits_left = visits.into();
        self.visits_allowed = visits.into();
        self.nodes_walked = 0;
    }

    pub fn allow_more_visits(&mut self, visits: u32) {
        self.visits_left += i64::from(visits);
        self.visits_allowed += i64::from(visits);
    }

    /// Since `limit_visits`.
    pub fn visits_taken(&self) -> u64 {
        (self.visits_allowed - self.visits_left.max(0)) as u64
    }

    /// Counts one visit, and more for the nodes walked since the last. Returns whether that was within the limit.
    #[inline(always)]
    pub(super) fn take_visit(&mut self) -> bool {
        self.visits_left -= 1 + i64::from(self.nodes_walked / NODES_PER_VISIT);
        self.nodes_walked = 0;
        self.visits_left >= 0
    }

    /// Counts the cells that a long operation has read. Returns whether a look at the clock is due.
    #[inline(always)]
    pub(super) fn read_cells(&mut self, cells: usize) -> bool {
        self.cells_until_clock = self.cells_until_clock.saturating_sub(cells);
        self.cells_until_clock == 0
    }

    pub(super) fn restart_cells(&mut self) {
        self.cells_until_clock = CELLS_PER_CLOCK;
    }

    /// Stops the machine at a poll once its progress, which starts at 0, is beyond `last_wanted`.
    pub fn cancel_beyond(&mut self, last_wanted: Arc<AtomicU64>) {
        self.cancellation = Some(Cancellation { last_wanted, progress: 0 });
    }

    pub fn set_progress(&mut self, progress: u64) {
        if let Some(cancellation) = &mut self.cancellation {
            cancellation.progress = progress;
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.as_ref().is_some_and(|it| it.progress > it.last_wanted.load(Ordering::Relaxed))
    }

    /// Looks at Ctrl-C and the clock.
    pub fn reason_to_stop(&self) -> Option<Halt> {
        self.limits.reason_to_stop()
    }
}
