//! The machine's state. The submodules hold its control; `nominal` holds its terms.

mod control;
mod guard;
mod poll;
mod probe;
mod profile;
mod search;
mod share;
mod split;
mod watch;
mod whereabouts;
mod widen;

use std::sync::atomic::AtomicBool;
use std::time::Instant;

pub(crate) use control::{CHOICE_CELLS, EAGER_ARGUMENTS};
#[cfg(feature = "jit")]
pub(crate) use probe::BUDGETS as PROBE_BUDGETS;
pub use probe::ProbeTests;
pub use profile::Usage;
pub use search::{Checkpoint, Outcome};
pub use share::Tickets;
pub use widen::Bounds;

use crate::area::Area;
use crate::collect::Collector;
use crate::generate::Generator;
use crate::instr::{Reg, stub};
use crate::interpreter::Code;
use crate::limits::{MAX_MEMORY, POLL_INTERVAL};
use crate::module::{Module, NameSite, PlaceId};
use crate::nominal::{Scope, Walk};
use crate::verify::Verified;
use crate::word::Word;

/// The heap starts with the state that backtracking restores through the trail. Like a
/// variable's, each of these cells holds its own index, and its value in the low half.
/// One whose value is a heap index needs a role in `collect::layout`.
pub(crate) mod cell {
    /// The scope of a new variable, which is also the head of the list of names.
    pub const LEVEL: usize = 0;
    /// The list of name variables that no new name can satisfy.
    pub const HARD: usize = 1;
    /// The innermost trial of a cut, a condition or a `not`.
    pub const TRIAL: usize = 2;
    /// The cell that holds the assumed clauses.
    pub const ASSUMED: usize = 3;
    /// The list of the variables that stand for every ground term.
    pub const WATCHED: usize = 4;
    /// How many characters other than literals have been chosen.
    pub const CHARACTERS: usize = 5;
    /// In a shared search, what is left to spend before this branch becomes a task.
    pub const GATE: usize = 6;
    /// The first of the probes' levels for the hypothesis at hand.
    pub const PROBE_ROW: usize = 7;
    /// In a trace, the number of the last event. In a random derivation, that of the last visit.
    pub const EVENT: usize = 8;
    /// In a random derivation, how many goals have begun to wait, and how many have been taken up again.
    pub const WAITING: usize = 9;
    pub const RESUMED: usize = 10;
    /// The list of equations that are outside the pattern fragment.
    pub const EQUATIONS: usize = 11;
    /// Not 0 if this branch has passed a shadowed mark, and so may be right for only some of its instances.
    pub const PROVISIONAL: usize = 12;
    /// Not 0 if this branch of a hypothesis has passed a tainted mark, and so may be right for none.
    pub const PRESUMED: usize = 13;
    /// The innermost split whose goal is running.
    pub const SPLIT: usize = 14;
    /// The frame that the outermost call returns through.
    pub const ROOT_FRAME: usize = 15;
    pub const REGISTERS: usize = 16;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JitMode {
    /// Compile the predicates that prove hot.
    Auto,
    /// Compile everything that a search can reach before it starts.
    On,
    Off,
}

/// What a name written in a clause stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseNames {
    /// A new name.
    New,
    /// A new name and, where the compiler marked it loose, each existing one.
    Loose,
    /// A new name and each existing one, whatever the compiler concluded. Interpreter only.
    AllLoose,
}

/// What holds for one query or one check.
#[derive(Clone, Copy)]
pub struct Settings {
    pub clause_names: ClauseNames,
    /// A `forall*` may split its cases, and not only try the generic proof.
    pub splits_cases: bool,
    pub seed: u64,
    pub deadline: Option<Instant>,
    pub interrupt: &'static AtomicBool,
}

/// Why a search stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Time,
    Memory,
    Interrupt,
    /// It has taken the steps that it was allowed.
    Allowance,
    /// A short cut took too long. That ends only the conclusion at hand.
    Impatience,
    /// The rest of a shared search is not wanted.
    Overtaken,
    Fault(Fault, PlaceId),
    /// The search had to choose a term of a type that cannot be enumerated.
    Opaque(crate::module::TypeId),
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
    /// An ambivalent program evaluates something else.
    NotANumber,
}

/// What the search so far has left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Shortfall {
    /// Something hit the depth bound, so a greater depth may have more cases.
    pub bounded: bool,
    /// A cut, a condition or a `not` in a hypothesis could not be decided.
    pub unsettled: bool,
    /// An ambivalent quantifier was instantiated in an open variable of the check, which may have held its own.
    pub instantiated: bool,
    /// An operation looked at which name is which. The search meets names only up to renaming.
    pub spelt: bool,
}

impl Shortfall {
    /// Whether cases within the bound may have been passed over.
    pub fn may_lose_cases(self) -> bool {
        self.unsettled || self.instantiated || self.spelt
    }
}

impl std::ops::BitOrAssign for Shortfall {
    fn bitor_assign(&mut self, other: Self) {
        self.bounded |= other.bounded;
        self.unsettled |= other.unsettled;
        self.instantiated |= other.instantiated;
        self.spelt |= other.spelt;
    }
}

/// What a query may have missed by trying the values of an open variable only up to a size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LeftOut {
    Nothing,
    Answers,
    /// It was under a `not`, a condition or a cut, so an answer that was given may be wrong too.
    Refutations,
}

pub struct Machine<'m> {
    pub(crate) heap: Area,
    /// The old words of changed cells. Each holds the index to put it back at.
    pub(crate) trail: Area,
    pub(crate) choices: Area,
    /// The heap index of the frame that the current predicate returns through.
    pub(crate) frame: usize,
    /// Clause uses left.
    pub(crate) budget: i64,
    /// Calls and returns until the next poll.
    pub(crate) fuel: i64,
    /// Variables below this word are held rigid: to bind one is to be stuck on it.
    pub(crate) rigid: u64,
    pub(crate) stuck: Option<Word>,
    /// Whether to look for another proof after getting stuck.
    pub(crate) persevere: bool,
    /// The polls left to a proof that is only a short cut, and so may be given up.
    pub(crate) patience: Option<u8>,
    /// The depth of the check. Queries have none.
    pub(crate) depth: Option<u32>,
    /// Clause uses along one branch of a conclusion, or of a trial in a hypothesis.
    pub(crate) conclusion_budget: i64,
    /// A hypothesis may go on from a tainted trial.
    presumes: bool,
    /// A test has committed to an answer, though a branch before that ran out of budget.
    has_guessed: bool,
    /// The operation at hand has met a fault on a provisional branch.
    pub(crate) has_passed_fault: bool,
    /// How often a goal has failed for want of an unknown of a `forall*`. It wraps around.
    pub(crate) demands: u32,
    /// Hypotheses are running, not the conclusion.
    pub(crate) deriving: bool,
    /// A branch outside any trial ran out of budget.
    pub(crate) ran_out: bool,
    pub(crate) left_out: LeftOut,
    pub(crate) shortfall: Shortfall,
    pub(crate) halt: Option<Halt>,
    pub(crate) yielded: Vec<Word>,
    pub(crate) probes: probe::Probes,
    pub(crate) profiler: Option<Box<profile::Profiler>>,
    pub(crate) trace: Option<Box<crate::trace::Trace>>,
    pub(crate) draws: crate::draw::Draws<'m>,
    pub(crate) walk: Walk,
    pub(crate) collector: Collector,
    whereabouts: whereabouts::Whereabouts,
    /// What is left of the work that counts no steps, before a look at the clock.
    toil: usize,
    pub(crate) generator: Generator,
    /// The module's name sites, then those of `Name.from_string`.
    pub(crate) sites: Vec<NameSite>,
    pub(crate) random: fastrand::Rng,
    pub(crate) settings: Settings,
    /// In cells.
    pub(crate) memory_limit: usize,
    poll_interval: i64,
    /// Steps that may be taken beyond the fuel.
    allowance: i64,
    share: Option<share::Share>,
    heap_start: usize,
    pub(crate) module: &'m Module,
    pub(crate) code: Code,
    #[cfg(feature = "jit")]
    pub(crate) jit: Option<Box<crate::jit::Jit>>,
}

impl<'m> Machine<'m> {
    /// Makes a machine that may use `memory` bytes. Returns `None` if the system will not
    /// reserve the address space.
    pub fn new(verified: &'m Verified, memory: usize, jit: JitMode) -> Option<Self> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let module = verified.module();
        let memory_limit = memory.min(MAX_MEMORY) / size_of::<Word>();
        // Compiled code does not test for room. It cannot pass the limit by more than
        // `overshoot` before the next poll, and routines that take more test for themselves.
        let poll_interval = (memory_limit / 4 / verified.block_cells).clamp(1, POLL_INTERVAL);
        let overshoot = 2 * poll_interval * verified.block_cells;
        let heap_start = cell::REGISTERS + verified.registers;
        let capacity = heap_start + (2 * memory_limit).max(memory_limit + overshoot);
        #[cfg(not(feature = "jit"))]
        let _ = jit;
        let mut machine = Self {
            heap: Area::reserve(capacity)?,
            trail: Area::reserve(capacity)?,
            choices: Area::reserve(capacity)?,
            frame: cell::ROOT_FRAME,
            budget: 0,
            fuel: 0,
            rigid: 0,
            stuck: None,
            persevere: false,
            patience: None,
            depth: None,
            conclusion_budget: i64::MAX,
            presumes: false,
            has_guessed: false,
            has_passed_fault: false,
            demands: 0,
            deriving: false,
            ran_out: false,
            left_out: LeftOut::Nothing,
            shortfall: Shortfall::default(),
            halt: None,
            yielded: Vec::new(),
            probes: probe::Probes::default(),
            profiler: None,
            trace: None,
            draws: Default::default(),
            walk: Walk::default(),
            collector: Collector::default(),
            whereabouts: Default::default(),
            toil: 0,
            generator: Generator::new(module),
            sites: module.sites.clone(),
            random: fastrand::Rng::with_seed(0),
            settings: Settings {
                clause_names: ClauseNames::New,
                splits_cases: true,
                seed: 0,
                deadline: None,
                interrupt: &NEVER,
            },
            memory_limit,
            poll_interval: poll_interval as i64,
            allowance: 0,
            share: None,
            heap_start,
            module,
            code: Code::decode(module),
            #[cfg(feature = "jit")]
            jit: crate::jit::Jit::new(module, jit),
        };
        machine.reset(machine.settings);
        Some(machine)
    }

    /// Forgets every term and search. Native code is kept.
    pub fn reset(&mut self, settings: Settings) {
        #[cfg(feature = "jit")]
        assert!(self.jit.is_none() || settings.clause_names != ClauseNames::AllLoose);
        self.heap.top = self.heap_start;
        for index in 0..self.heap_start {
            self.heap.set(index, Word::pack(index, 0));
        }
        self.heap.set(cell::LEVEL, Word::pack(cell::LEVEL, Scope::OUTERMOST.0));
        self.heap.set(cell::ROOT_FRAME, Word::pack(cell::ROOT_FRAME, stub::SUCCEED));
        self.trail.top = 0;
        self.choices.top = 0;
        (0..EAGER_ARGUMENTS).for_each(|_| self.choices.push(Word::FALSE));
        self.frame = cell::ROOT_FRAME;
        // Stopping rewrites the newest choice point, so there is always one.
        self.push_choice(stub::EXHAUSTED);
        self.allow(u64::MAX);
        (self.share, self.trace) = (None, None);
        self.stop_drawing();
        self.probes.suspend();
        self.collector.reset();
        self.whereabouts.forget_place();
        self.toil = poll::TOIL;
        self.rigid = 0;
        (self.depth, self.conclusion_budget) = (None, i64::MAX);
        (self.presumes, self.has_guessed) = (false, false);
        self.halt = None;
        (self.ran_out, self.left_out) = (false, LeftOut::Nothing);
        self.shortfall = Shortfall::default();
        self.random.seed(settings.seed);
        self.settings = settings;
    }

    #[inline(always)]
    pub(crate) fn reg(&self, reg: Reg) -> Word {
        self.heap.get(cell::REGISTERS + usize::from(reg))
    }

    #[inline(always)]
    pub(crate) fn set_reg(&mut self, reg: Reg, word: Word) {
        self.heap.set(cell::REGISTERS + usize::from(reg), word);
    }

    #[inline(always)]
    pub(crate) fn deref(&self, word: Word) -> Word {
        self.heap.cells.deref(word)
    }

    /// The value of one of the state cells.
    #[inline(always)]
    pub(crate) fn state(&self, cell: usize) -> usize {
        self.heap.get(cell).low() as usize
    }

    #[inline(always)]
    pub(crate) fn set_state(&mut self, cell: usize, value: usize) {
        self.assign(self.heap.get(cell), Word::pack(cell, value as u32));
    }

    /// Overwrites the cell whose own word is `old`, until backtracking.
    #[inline(always)]
    pub(crate) fn assign(&mut self, old: Word, new: Word) {
        self.trail.push(old);
        self.heap.set(old.index(), new);
    }

    /// Takes heap cells for a routine whose needs the code does not bound.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, count: usize) -> usize {
        let first = self.heap.take(count);
        if first + count > self.memory_limit {
            self.out_of_memory();
        }
        first
    }

    #[inline(always)]
    pub(crate) fn store<const N: usize>(&mut self, words: [Word; N]) -> usize {
        let first = self.allocate(N);
        for (offset, word) in words.into_iter().enumerate() {
            self.heap.set(first + offset, word);
        }
        first
    }

    /// Lists of the machine's own are two cells a node: an item, then a word whose index is the
    /// next node and whose low half is a note on the item. They end at index 0.
    #[inline(always)]
    pub(crate) fn cons(&mut self, item: Word, note: u32, rest: usize) -> usize {
        self.store([item, Word::pack(rest, note)])
    }

    #[inline(always)]
    pub(crate) fn uncons(&self, node: usize) -> (Word, u32, usize) {
        let link = self.heap.get(node + 1);
        (self.heap.get(node), link.low(), link.index())
    }
}
