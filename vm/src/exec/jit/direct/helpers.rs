//! What direct code calls for work that walks terms. Each returns as a function does, and binds nothing.

use super::run::{FAILED, GAVE_UP};
use crate::bytecode::{Operation, Tag, Word};
use crate::exec::Machine;
use crate::exec::builtin::arithmetic;
use crate::store::Inspection;

/// The operations that have no inline code, by the number that `arith` takes.
pub(super) const OPERATIONS: [Operation; 5] =
    [Operation::Multiply, Operation::Divide, Operation::Modulo, Operation::Min, Operation::Max];

impl Machine<'_> {
    /// Runs a test on terms, and counts its work as calls.
    #[inline(always)]
    pub(super) fn inspect(&mut self, test: impl FnOnce(&mut Inspection<'_, '_>) -> Option<bool>) -> Option<bool> {
        /// About as many as take the time of a call.
        const NODES_PER_CALL: u32 = 2;
        let mut inspection = Inspection::new(&mut self.store);
        let result = test(&mut inspection);
        self.direct.calls_in_lap -= i64::from(inspection.nodes() / NODES_PER_CALL);
        result.filter(|_| self.store.meter.halt.is_none())
    }

    /// A swapping may have run out of memory.
    #[inline(always)]
    fn unless_stopped(&self, term: Word) -> u64 {
        if self.store.meter.halt.is_none() { term.0 } else { GAVE_UP }
    }
}

fn status(result: Option<bool>) -> u64 {
    result.map_or(GAVE_UP, |holds| if holds { Word::TRUE.0 } else { FAILED })
}

pub(super) extern "C" fn begin_lap(machine: &mut Machine<'_>) -> u64 {
    if machine.direct.begin_lap(&mut machine.store) { Word::TRUE.0 } else { GAVE_UP }
}

/// The term's outermost form, if that has this `tag`.
pub(super) extern "C" fn resolve(machine: &mut Machine<'_>, term: Word, tag: Word) -> u64 {
    let term = machine.store.resolve(term);
    if term.tag() == tag.tag() { machine.unless_stopped(term) } else { GAVE_UP }
}

pub(super) extern "C" fn equal(machine: &mut Machine<'_>, left: Word, right: Word) -> u64 {
    status(machine.inspect(|it| it.are_equal(left, right)))
}

pub(super) extern "C" fn differ(machine: &mut Machine<'_>, left: Word, right: Word) -> u64 {
    status(machine.inspect(|it| it.are_equal(left, right)).map(|are_equal| !are_equal))
}

pub(super) extern "C" fn fresh(machine: &mut Machine<'_>, name: Word, term: Word) -> u64 {
    let name = machine.store.resolve(name);
    if name.tag() == Tag::Name { status(machine.inspect(|it| it.is_fresh(name, term))) } else { GAVE_UP }
}

pub(super) extern "C" fn ground(machine: &mut Machine<'_>, term: Word) -> u64 {
    status(machine.inspect(|it| it.is_ground(term).then_some(true)))
}

pub(super) extern "C" fn concrete(machine: &mut Machine<'_>, term: Word, name: Word) -> u64 {
    let (term, name) = (machine.store.deref(term), machine.store.deref(name));
    let (_, abstraction) = machine.store.unsuspend(term);
    if abstraction.low() != Tag::Abstraction as u32 || name.tag() != Tag::Name {
        return GAVE_UP;
    }
    let is_fresh = if name.postdates(term) { Some(true) } else { machine.inspect(|it| it.is_fresh(name, term)) };
    if is_fresh != Some(true) {
        return status(is_fresh);
    }
    let body = machine.store.renamed_body(term, name);
    machine.unless_stopped(body)
}

pub(super) extern "C" fn swap(machine: &mut Machine<'_>, term: Word, a: Word, b: Word) -> u64 {
    let [a, b] = [a, b].map(|name| machine.store.deref(name));
    if a.tag() != Tag::Name || b.tag() != Tag::Name {
        return GAVE_UP;
    }
    let swapped = machine.store.swap(a, b, term);
    machine.unless_stopped(swapped)
}

/// The operands are integers. The machine reports a fault.
pub(super) extern "C" fn arith(_: &mut Machine<'_>, left: Word, right: Word, operation: Word) -> u64 {
    let operands = left.as_int().zip(right.as_int());
    let value = operands.and_then(|(left, right)| arithmetic(OPERATIONS[operation.0 as usize], left, right).ok());
    value.map_or(GAVE_UP, |value| value.0)
}
