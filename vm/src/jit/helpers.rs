//! What native code calls for work that walks terms, and for the rare instructions.
//!
//! They take and return 64-bit words. Where a result may be a term or failure, failure is 0.

use crate::instr::Address;
use crate::lambda::Occasion;
use crate::machine::Machine;
use crate::module::{PlaceId, PredicateId, TypeId};
use crate::word::{Functor, Word};

pub(super) type Helper = extern "C" fn(&mut Machine<'_>, Word, Word) -> u64;

pub(super) extern "C" fn unify(machine: &mut Machine<'_>, left: Word, right: Word) -> u64 {
    machine.unify(left, right).into()
}

pub(super) extern "C" fn expose(machine: &mut Machine<'_>, term: Word, functor: Word) -> u64 {
    machine.expose(term, Functor(functor.low())).map_or(0, |term| term.0)
}

pub(super) extern "C" fn concrete(machine: &mut Machine<'_>, term: Word, name: Word) -> u64 {
    machine.concrete(term, name).map_or(0, |body| body.0)
}

pub(super) extern "C" fn resolve(machine: &mut Machine<'_>, term: Word, _: Word) -> u64 {
    machine.resolve(term).0
}

pub(super) extern "C" fn fresh_term(machine: &mut Machine<'_>, name: Word, term: Word) -> u64 {
    machine.fresh_term(name, term).into()
}

pub(super) extern "C" fn run_out(machine: &mut Machine<'_>, _: Word, _: Word) -> u64 {
    machine.run_out();
    0
}

pub(super) extern "C" fn spend_above_gate(machine: &mut Machine<'_>, cost: Word, _: Word) -> u64 {
    machine.spend_above_gate(cost.low()).into()
}

pub(super) extern "C" fn note_call(machine: &mut Machine<'_>, predicate: Word, _: Word) -> u64 {
    machine.note_call(PredicateId(predicate.low()));
    0
}

pub(super) extern "C" fn probe(machine: &mut Machine<'_>, arity: Word, _: Word) -> u64 {
    machine.probe_now(arity.0 as usize).into()
}

pub(super) extern "C" fn visit(machine: &mut Machine<'_>, rule: Word, _: Word) -> u64 {
    machine.visit(rule.low()).into()
}

pub(super) extern "C" fn execute(machine: &mut Machine<'_>, pc: Word, _: Word) -> u64 {
    machine.execute(pc.0 as Address).into()
}

/// The high half of `ty` says whether both sides are names.
pub(super) extern "C" fn fresh_var(machine: &mut Machine<'_>, left: Word, term: Word, ty: Word) -> u64 {
    machine.fresh_var(left, term, TypeId(ty.low()), ty.index() != 0).into()
}

/// `note` has the function's type in its high half, and the place in its low.
pub(super) extern "C" fn reduce(machine: &mut Machine<'_>, function: Word, argument: Word, note: Word) -> u64 {
    let place = PlaceId(note.low());
    let value = machine.reduce(function, argument, TypeId(note.index() as u32), Occasion::at(place));
    machine.done_at(place, value).map_or(0, |it| it.0)
}

pub(super) extern "C" fn assumed(machine: &mut Machine<'_>, empty: Word, _: Word) -> u64 {
    machine.assumed(empty).0
}

pub(super) extern "C" fn set_assumed(machine: &mut Machine<'_>, list: Word, _: Word) -> u64 {
    machine.set_assumed(list);
    0
}

pub(super) extern "C" fn find_assumed(machine: &mut Machine<'_>, list: Word, key: Word) -> u64 {
    machine.find_assumed(list, key).map_or(0, |rest| rest.0)
}

pub(super) extern "C" fn wake_equations(machine: &mut Machine<'_>, _: Word, _: Word) -> u64 {
    machine.wake_equations().into()
}
