//! The store: all the memory of a search, and every operation on terms.
//!
//! It holds the three areas of the WAM (heap, trail and choice stack), and knows the layout of all that is in them.
//! It never runs an instruction and has no search strategy, so it can be built and tested alone.
//!
//! An operation that fails returns `false` or `None`, and may leave bindings behind for backtracking to undo. A
//! failure is not always a "no". The operation may also have stopped the machine ([`poll`]), needed a variable that
//! it may not bind ([`rigid`]) or an unknown's value ([`unknown`]), or hit a bound ([`doubts`]). It records that
//! before it returns, so a caller on the hot path only ever backtracks.
//!
//! | module | job |
//! |---|---|
//! | [`area`], [`cell`], [`stack`] | the areas, the state cells, frames and choice points |
//! | [`room`], [`pages`], [`system`], [`allowance`] | committing the areas as they grow, within the system's limits |
//! | [`meter`], [`poll`] | every count of work, and stopping at a limit |
//! | [`nominal`], [`lambda`] | unification, freshness and substitution |
//! | [`constraints`] | comparisons, sums and disequalities that wait for their variables |
//! | [`rigid`], [`unknown`], [`watch`] | variables that stand for every ground term |
//! | [`trial`], [`doubts`] | whether a failure can be trusted |
//! | [`assumed`], [`premises`] | the clauses that `=>` has assumed; the premises that a rule has listed for a table |
//! | [`terms`], [`mismatch`] | copying terms in and out; saying why two terms do not unify |
//! | [`collect`] | the garbage collector |

pub mod allowance;
mod area;
mod assumed;
pub(crate) mod cell;
mod collect;
mod constraints;
mod doubts;
#[cfg(test)]
pub(crate) mod fixture;
mod lambda;
mod meter;
mod mismatch;
mod nominal;
mod pages;
mod poll;
mod premises;
mod rigid;
mod room;
mod stack;
#[cfg_attr(unix, path = "system/unix.rs")]
#[cfg_attr(windows, path = "system/windows.rs")]
mod system;
mod terms;
mod trial;
pub(crate) mod unknown;
mod watch;

#[cfg(feature = "jit")]
pub(crate) use self::area::Area;
pub(crate) use self::collect::{Floor, Interrupted, STRIDE, Survivors};
pub use self::constraints::Question;
#[cfg(feature = "jit")]
pub(crate) use self::constraints::SOME_WAIT;
pub(crate) use self::constraints::{Interval, Linear};
pub use self::doubts::Omissions;
pub(crate) use self::lambda::{CallSite, Equation};
pub use self::meter::{Fault, Halt, Limits};
pub use self::mismatch::{Mismatch, Solution};
#[cfg(feature = "jit")]
pub(crate) use self::nominal::Inspection;
pub(crate) use self::nominal::Scope;
pub(crate) use self::premises::Premise;
pub(crate) use self::rigid::{NO_LIMIT, SplitOutcome};
pub use self::stack::Checkpoint;
#[cfg(feature = "jit")]
pub(crate) use self::stack::EAGER_ARGUMENTS;
pub(crate) use self::stack::{CHOICE_CELLS, GENERATOR_CELLS};
pub use self::terms::{FIRST_FREE_LABEL, Name, Node, NodeId, Piece, Symbol, Terms, TypedTerm};
pub(crate) use self::terms::{Mentioned, Style, Variant};
pub(crate) use self::trial::Reliability;
use crate::bytecode::{Module, NameSite, Reg, TypeId, Verified, Word, stub};
use crate::limits::MAX_MEMORY;

pub(crate) struct Store<'m> {
    /// The state cells, the registers, and then terms, frames and records, oldest first.
    pub heap: area::Area,
    /// The old words of changed cells. Each holds the index to put it back at.
    pub trail: area::Area,
    pub choices: area::Area,
    /// The heap index of the frame that the current predicate returns through.
    pub frame: usize,
    pub meter: meter::Meter,
    pub rigid: rigid::Rigid,
    pub doubts: doubts::Doubts,
    pub constraints: constraints::Constraints,
    /// A check's hypotheses are running, not its conclusion or a query.
    pub in_hypotheses: bool,
    /// Gives the types and the constructors of terms.
    pub module: &'m Module,
    /// The module's name sites, then those of `Name.from_string` and of imported terms.
    pub sites: Vec<NameSite>,
    /// The index of the first cell after the registers.
    heap_start: usize,
    room: room::Room,
    walk: nominal::Walk,
    collector: collect::Collector,
}

impl<'m> Store<'m> {
    /// Makes an empty store that may use `memory` bytes. Returns `None` if the system refuses memory.
    pub(crate) fn new(verified: &'m Verified, memory: usize) -> Option<Self> {
        let module = verified.module();
        let memory_limit = memory.min(MAX_MEMORY) / size_of::<Word>();
        let room = room::Room::new(verified, memory_limit);
        let [heap, trail, choices] = room.new_areas()?;
        let mut store = Self {
            heap,
            trail,
            choices,
            frame: cell::ROOT_FRAME,
            meter: meter::Meter::new(memory_limit, room.poll_interval),
            rigid: rigid::Rigid::default(),
            doubts: doubts::Doubts::default(),
            constraints: constraints::Constraints::default(),
            in_hypotheses: false,
            module,
            sites: module.sites.clone(),
            heap_start: cell::REGISTERS + verified.registers,
            room,
            walk: nominal::Walk::default(),
            collector: collect::Collector::default(),
        };
        store.reset(Limits::none());
        Some(store)
    }

    /// Forgets every term and choice point.
    pub(crate) fn reset(&mut self, limits: Limits) {
        if allowance::is_limited() {
            // Other machines may need the memory. With no limit it is kept, since new pages are slow to touch.
            self.shrink_areas();
        }
        self.heap.top = self.heap_start;
        for index in 0..self.heap_start {
            self.heap.set(index, Word::pack(index, 0));
        }
        self.heap.set(cell::LEVEL, Word::pack(cell::LEVEL, Scope::OUTERMOST.0));
        self.heap.set(cell::ROOT_FRAME, Word::pack(cell::ROOT_FRAME, stub::SUCCEED));
        self.trail.top = 0;
        self.choices.top = 0;
        for _ in 0..stack::EAGER_ARGUMENTS {
            self.choices.push(Word::FALSE);
        }
        self.frame = cell::ROOT_FRAME;
        // Stopping rewrites the newest choice point, so there is always one.
        self.push_choice(stub::EXHAUSTED);
        self.meter.reset(limits);
        self.rigid.boundary = 0;
        self.doubts.reset();
        self.constraints.decides_equations = false;
        self.collector.reset();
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

    /// Takes heap cells, and tests for room. Routines whose needs the verifier cannot bound must use this.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, count: usize) -> usize {
        let first = self.heap.take(count);
        if first + count > self.heap.mark {
            self.make_room();
        }
        first
    }

    /// Puts `words` on the heap, and returns the index of the first.
    #[inline(always)]
    pub(crate) fn push_cells<const N: usize>(&mut self, words: [Word; N]) -> usize {
        let first = self.allocate(N);
        for (offset, word) in words.into_iter().enumerate() {
            self.heap.set(first + offset, word);
        }
        first
    }

    /// Adds a node to an internal list, such as the list of watched variables. A node is two cells: the item, then a
    /// word whose index is the next node and whose low half is a `note` on the item. Index 0 is the empty list.
    #[inline(always)]
    pub(crate) fn cons(&mut self, item: Word, note: u32, rest: usize) -> usize {
        self.push_cells([item, Word::pack(rest, note)])
    }

    /// The item of a node, its note, and the next node.
    #[inline(always)]
    pub(crate) fn uncons(&self, node: usize) -> (Word, u32, usize) {
        let link = self.heap.get(node + 1);
        (self.heap.get(node), link.low(), link.index())
    }

    /// The nodes of the list that starts at `node`.
    #[inline(always)]
    pub(crate) fn nodes(&self, mut node: usize) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let current = node;
            if current == 0 {
                return None;
            }
            node = self.uncons(current).2;
            Some(current)
        })
    }

    /// The scope for a new variable of type `ty`, in a place whose own scope is `scope`.
    #[inline(always)]
    pub(crate) fn scope_for(&self, ty: TypeId, scope: Scope) -> Scope {
        if self.module.types[ty.index()].nameless { Scope::NAMELESS } else { scope }
    }
}
