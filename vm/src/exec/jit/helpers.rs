//! What native code calls for work that walks terms, and for the rare instructions.
//!
//! They take and return 64-bit words. Where a result may be a term or failure, failure is 0.

use crate::bytecode::{Address, Functor, Instr, PlaceId, PredicateId, TypeId, Word};
use crate::exec::{Aids, Machine};

pub(super) type Helper = extern "C" fn(&mut Machine<'_>, Word, Word) -> u64;
/// The aids come behind a second reference, since one to a trait object does not fit a register.
pub(super) type AidedHelper = extern "C" fn(&mut Machine<'_>, &mut &mut dyn Aids, Word) -> u64;

pub(super) extern "C" fn execute(machine: &mut Machine<'_>, aids: &mut &mut dyn Aids, pc: Word) -> u64 {
    machine.execute(*aids, pc.0 as Address).into()
}

pub(super) extern "C" fn spend_above_tasks(machine: &mut Machine<'_>, aids: &mut &mut dyn Aids, cost: Word) -> u64 {
    machine.spend_above_tasks(*aids, cost.low()).into()
}

pub(super) extern "C" fn probe(machine: &mut Machine<'_>, aids: &mut &mut dyn Aids, arity: Word) -> u64 {
    aids.probe(machine, arity.0 as usize).into()
}

/// What `execute` does for the two instructions that draw, without its cost.
pub(super) extern "C" fn draw(machine: &mut Machine<'_>, aids: &mut &mut dyn Aids, pc: Word) -> u64 {
    u64::from(match machine.store.module.code[pc.0 as usize] {
        Instr::Draw { arity, chain, ref clauses } => aids.draw(machine, pc.low(), arity, chain, clauses),
        Instr::Redraw { arity, chain, ref clauses } => aids.redraw(machine, arity, chain, clauses),
        _ => machine.execute(*aids, pc.low()),
    })
}

pub(super) extern "C" fn arrive(machine: &mut Machine<'_>, aids: &mut &mut dyn Aids, arity: Word) -> u64 {
    aids.arrive(&mut machine.store, arity.0 as u16);
    0
}

pub(super) extern "C" fn visit(machine: &mut Machine<'_>, aids: &mut &mut dyn Aids, rule: Word) -> u64 {
    aids.visit(machine, rule.low()).into()
}

pub(super) extern "C" fn note_call(machine: &mut Machine<'_>, predicate: Word, _: Word) -> u64 {
    machine.records.note_call(PredicateId(predicate.low()));
    0
}

pub(super) extern "C" fn unify(machine: &mut Machine<'_>, left: Word, right: Word) -> u64 {
    machine.store.unify(left, right).into()
}

pub(super) extern "C" fn expose(machine: &mut Machine<'_>, term: Word, functor: Word) -> u64 {
    machine.store.expose(term, Functor(functor.low())).map_or(0, |term| term.0)
}

pub(super) extern "C" fn concrete(machine: &mut Machine<'_>, term: Word, name: Word) -> u64 {
    machine.store.concrete(term, name).map_or(0, |body| body.0)
}

pub(super) extern "C" fn resolve(machine: &mut Machine<'_>, term: Word, _: Word) -> u64 {
    machine.store.resolve(term).0
}

pub(super) extern "C" fn fresh_term(machine: &mut Machine<'_>, name: Word, term: Word) -> u64 {
    machine.store.fresh_term(name, term).into()
}

pub(super) extern "C" fn note_out_of_budget(machine: &mut Machine<'_>, _: Word, _: Word) -> u64 {
    machine.store.note_out_of_budget();
    0
}

/// The high half of `ty` says whether both sides are names.
pub(super) extern "C" fn fresh_var(machine: &mut Machine<'_>, left: Word, term: Word, ty: Word) -> u64 {
    machine.store.fresh_var(left, term, TypeId(ty.low()), ty.index() != 0).into()
}

/// `note` has the function's type in its high half, and the place in its low.
pub(super) extern "C" fn apply(machine: &mut Machine<'_>, function: Word, argument: Word, note: Word) -> u64 {
    machine.apply(function, argument, TypeId(note.index() as u32), PlaceId(note.low())).map_or(0, |it| it.0)
}

pub(super) extern "C" fn assumed(machine: &mut Machine<'_>, empty: Word, _: Word) -> u64 {
    machine.store.assumed(empty).0
}

pub(super) extern "C" fn set_assumed(machine: &mut Machine<'_>, list: Word, _: Word) -> u64 {
    machine.store.set_assumed(list);
    0
}

pub(super) extern "C" fn find_assumed(machine: &mut Machine<'_>, list: Word, key: Word) -> u64 {
    machine.store.find_assumed(list, key).map_or(0, |rest| rest.0)
}

pub(super) extern "C" fn wake_equations(machine: &mut Machine<'_>, _: Word, _: Word) -> u64 {
    machine.store.wake_equations().into()
}
