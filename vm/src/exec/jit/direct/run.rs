//! The state of one try at a call, and the limits at which it gives up.

use std::mem::offset_of;

use super::function::MAX_ARITY;
use crate::bytecode::Word;
use crate::exec::Machine;
use crate::exec::jit::emitter::Field;
use crate::limits::{LEAST_COLLECTION, POLL_INTERVAL};
use crate::store::Store;

/// What a function returns if it has no answer, and if it gives up. Neither is a term. Otherwise it returns its first
/// output, or `true` if it has none.
pub(super) const FAILED: u64 = 0;
pub(super) const GAVE_UP: u64 = 1;

/// The calls between two looks at the limits, and the native stack that those may need.
const LAP: i64 = 256;
const STACK_PER_LAP: usize = 1 << 20;
/// A native frame has at least a return address and a frame pointer.
const LEAST_FRAME: usize = 16;
/// The machine gets its turn now and then, so that a report of a limit can say which predicate was running.
const MAX_CALLS: u64 = 1 << 24;
/// Reading the clock takes as long as many calls.
const LAPS_PER_CLOCK: u64 = 64;

/// The calls that count as one step of a query. A query that takes many steps is suspected of looping, and gives a turn
/// to tables. One whose direct calls keep returning is only long.
const CALLS_PER_STEP_OF_QUERY: u64 = 64;

pub(in crate::exec) struct Run {
    /// Functions count this down, and so do the walks over terms.
    pub(super) calls_in_lap: i64,
    pub(super) alternatives: u64,
    /// What a loose name adds to those.
    pub(super) loose_alternatives: u64,
    /// The inputs of the outermost call, and the outputs after the first of the latest one to return.
    pub(super) operands: [Word; MAX_ARITY],
    /// Those before this lap.
    calls: u64,
    laps: u64,
    max_calls: u64,
    max_heap_top: usize,
    cells_per_call: usize,
    /// The native stack that was left at the start.
    stack: usize,
}

impl Field {
    pub(super) const CALLS_IN_LAP: Self = Self(offset_of!(Machine<'_>, direct.calls_in_lap) as i32);
    pub(super) const ALTERNATIVES: Self = Self(offset_of!(Machine<'_>, direct.alternatives) as i32);
    pub(super) const LOOSE_ALTERNATIVES: Self = Self(offset_of!(Machine<'_>, direct.loose_alternatives) as i32);

    pub(super) fn operand(position: usize) -> Self {
        Self((offset_of!(Machine<'_>, direct.operands) + position * size_of::<Word>()) as i32)
    }
}

pub(super) fn calls_per_step(store: &Store<'_>) -> u64 {
    if store.meter.depth.is_none() { CALLS_PER_STEP_OF_QUERY } else { 1 }
}

/// The bytes of native stack that are left, if those are enough for a lap.
fn stack_for_lap() -> Option<usize> {
    stacker::remaining_stack().filter(|&left| left >= STACK_PER_LAP)
}

impl Run {
    pub const IDLE: Self = Self {
        calls_in_lap: LAP,
        alternatives: 0,
        loose_alternatives: 0,
        operands: [Word::FALSE; MAX_ARITY],
        calls: 0,
        laps: 0,
        max_calls: 0,
        max_heap_top: 0,
        cells_per_call: 0,
        stack: 0,
    };

    pub(super) fn restart_count(&mut self) {
        (self.calls_in_lap, self.calls, self.laps) = (LAP, 0, 0);
    }

    pub(super) fn calls(&self) -> u64 {
        self.calls + (LAP - self.calls_in_lap) as u64
    }

    /// Sets the limits for functions that take at most `cells_per_call`. Returns whether there is room to start.
    pub(super) fn begin(&mut self, store: &mut Store<'_>, cells_per_call: usize, has_loose_names: bool) -> bool {
        // A call builds its result as it returns, so each that has been made may still take its cells. The other half
        // is for swappings.
        let room = store.meter.memory_limit.saturating_sub(store.cells_in_use()) / 2;
        let calls_with_room = (room >> cells_per_call.next_power_of_two().ilog2()) as u64;
        let patience = if store.meter.polls_until_abandoned.is_some() { POLL_INTERVAL as u64 } else { MAX_CALLS };
        let allowed = store.meter.steps_left().saturating_mul(calls_per_step(store));
        self.max_calls = calls_with_room.saturating_sub(LAP as u64).min(allowed).min(patience);
        // Only the machine can collect garbage.
        self.max_heap_top = store.heap.top + store.heap.top.max(LEAST_COLLECTION).min(room);
        (self.alternatives, self.loose_alternatives) = (0, has_loose_names.into());
        let Some(stack) = stack_for_lap() else { return false };
        (self.cells_per_call, self.stack) = (cells_per_call, stack);
        self.max_calls > 0 && store.promise(LAP as usize * cells_per_call)
    }

    /// Returns whether it may go on.
    pub(super) fn begin_lap(&mut self, store: &mut Store<'_>) -> bool {
        (self.calls, self.calls_in_lap, self.laps) = (self.calls(), LAP, self.laps + 1);
        let Some(stack) = stack_for_lap() else { return false };
        // Those that have not returned may still take their cells.
        let open_calls = (self.calls as usize).min(self.stack.saturating_sub(stack) / LEAST_FRAME);
        let must_stop = || store.meter.is_cancelled() || store.meter.reason_to_stop().is_some();
        self.calls < self.max_calls
            && store.heap.top < self.max_heap_top
            && !(self.laps.is_multiple_of(LAPS_PER_CLOCK) && must_stop())
            && store.promise((open_calls + LAP as usize) * self.cells_per_call)
    }
}
