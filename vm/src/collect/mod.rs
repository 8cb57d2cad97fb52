//! The garbage collector, for long queries. A check needs none: its budgets keep every branch short.
//!
//! Ages and the marks of choice points are heap indices, so live cells slide down and keep their
//! order. It runs only between predicates, where the arguments, the frame, the choice points, the
//! trail and the state cells are all the roots there are.

mod layout;
mod mark;
mod prune;
mod slide;
mod survivors;

use self::layout::Role;
use crate::instr::Instr;
use crate::limits::LEAST_COLLECTION;
use crate::machine::{CHOICE_CELLS, ClauseNames, Machine, cell};
use crate::module::Operation;

/// The cells that are dealt with between two looks at the clock and Ctrl-C.
const STRIDE: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Collector {
    /// The least memory in use since the last collection, in cells.
    lowest: usize,
    /// The last collection freed little, so the next can wait longer.
    was_vain: bool,
    is_eager: bool,
    /// A `forall*` has run. A failure in one of its cases leaves a demand behind, so it must take place.
    pub has_cases: bool,
    /// By cell above the floor. Only those of marked cells mean anything.
    roles: Vec<Role>,
}

impl Collector {
    pub fn reset(&mut self) {
        (self.lowest, self.was_vain, self.has_cases) = (0, false, false);
    }
}

/// The newest choice point that is not between clauses. It holds what the collector cannot read,
/// or stands for a caller that does. So all that is older stays where it is.
#[derive(Clone, Copy)]
struct Floor {
    heap: usize,
    trail: usize,
    choices: usize,
}

impl Machine<'_> {
    /// For tests: a query collects at every call and return, unless its heap has hardly grown.
    pub fn collect_eagerly(&mut self) {
        self.collector.is_eager = true;
    }

    /// Whether the next poll should come at the first chance to collect.
    pub(crate) fn wants_collection(&mut self) -> bool {
        (self.collector.is_eager && self.may_collect()) || self.is_collection_due()
    }

    /// A trace holds terms of its own. So do the splits of a watched variable.
    fn may_collect(&self) -> bool {
        self.depth.is_none() && self.trace.is_none() && self.halt.is_none() && self.state(cell::WATCHED) == 0
    }

    /// The heap must grow by a share of what was live, so collecting costs a constant for each new cell.
    fn is_collection_due(&mut self) -> bool {
        if !self.may_collect() {
            return false;
        }
        let (used, limit) = (self.cells_in_use(), self.memory_limit);
        let Collector { lowest, was_vain, is_eager, .. } = &mut self.collector;
        *lowest = used.min(*lowest);
        let growth = match (*is_eager, *was_vain) {
            (true, _) => *lowest / 64,
            (_, true) => LEAST_COLLECTION.max(3 * *lowest),
            (_, false) => LEAST_COLLECTION.max(*lowest),
        };
        let headroom = (limit - limit / 8).saturating_sub(*lowest).max(limit / 8);
        used > *lowest + growth.min(headroom)
    }

    /// Only the first `arity` registers are live.
    pub(crate) fn collect_if_due(&mut self, arity: usize) {
        if !self.is_collection_due() {
            return;
        }
        let (before, floor) = (self.cells_in_use(), self.floor_of_collection());
        let mut roles = std::mem::take(&mut self.collector.roles);
        if floor.and_then(|floor| self.collect(floor, arity, &mut roles)).is_none()
            && let (Some(floor), Some(halt)) = (floor, self.halt.or_else(|| self.settings.reason_to_stop()))
        {
            // What lies above the floor may be half moved, so nothing must go back to it.
            (self.choices.top, self.trail.top) = (floor.choices, floor.trail);
            self.stop(halt);
        }
        let lowest = self.cells_in_use();
        self.collector = Collector { lowest, was_vain: lowest > before - before / 4, roles, ..self.collector };
    }

    /// Returns `None` if the machine must stop, or the system has no memory for the collector's tables.
    fn collect(&mut self, floor: Floor, arity: usize, roles: &mut Vec<Role>) -> Option<()> {
        let cells = self.heap.top - floor.heap;
        roles.try_reserve_exact(cells.saturating_sub(roles.len())).ok()?;
        while roles.len() < cells {
            roles.resize(cells.min(roles.len() + 16 * STRIDE), Role::Raw);
            self.may_go_on()?;
        }
        let choices = self.prune(floor, arity)?;
        let live = self.mark_live(floor, arity, roles)?;
        let staying = live.heap.moved(self.heap.top) + live.trail.moved(self.trail.top) + self.choices.top;
        let is_pruned = self.choices.top != choices.top();
        if !(is_pruned || self.collector.is_eager) && staying > self.cells_in_use() - self.cells_in_use() / 8 {
            // So little is free that it is not worth moving the rest.
            return Some(());
        }
        self.slide(floor, arity, (&live, &choices), roles)
    }

    fn may_go_on(&self) -> Option<()> {
        self.settings.reason_to_stop().is_none().then_some(())
    }

    /// For a loop that counts up or down by one.
    #[inline(always)]
    fn may_go_on_at(&self, count: usize) -> Option<()> {
        if count.is_multiple_of(STRIDE) { self.may_go_on() } else { Some(()) }
    }

    /// The arity of the choice point that ends at `end`, if it is between clauses.
    fn arity_of_choice(&self, end: usize) -> Option<usize> {
        match self.module.code[self.choices.get(end - 1).low() as usize] {
            Instr::Retry { arity, .. } | Instr::Trust { arity, .. } => Some(arity.into()),
            _ => None,
        }
    }

    /// Returns `None` if the machine must stop.
    fn floor_of_collection(&self) -> Option<Floor> {
        let mut end = self.choices.top;
        for passed in 1.. {
            let Some(arity) = self.arity_of_choice(end) else { break };
            end -= arity + CHOICE_CELLS;
            self.may_go_on_at(passed)?;
        }
        let tops = self.choices.get(end - 2);
        Some(Floor { heap: tops.index(), trail: tops.low() as usize, choices: end })
    }

    /// Whether a name that no term mentions can still be seen: by being chosen, or by being counted in a spelling.
    fn keeps_every_name(&self) -> bool {
        use Operation::{NameCompare, NameFromString, NameLess, NameToString};
        let mut operations = self.module.constructors.iter().filter_map(|constructor| constructor.operation);
        self.settings.clause_names != ClauseNames::New
            || operations.any(|it| matches!(it, NameToString | NameFromString | NameLess | NameCompare))
    }
}
