//! Where control can go within a predicate.
//!
//! A predicate is an `Enter`, its indexing code and its clauses. Jumps lead only to the start of a switch, a chain or a
//! clause, where the registers are the arguments. A clause then runs straight through, and each frame that it saves is
//! that of its next call. So the types can be found in one walk.

use super::{Flaw, FlawKind, require};
use crate::bytecode::{Address, Instr, Module, Predicate, stub};

pub(super) fn check_layout(module: &Module, places: usize) -> Result<(), Flaw> {
    let mut end = stub::FIRST;
    for predicate in &module.predicates {
        require(predicate.code.start == end, FlawKind::NoEntryOrEnd).map_err(|kind| Flaw { address: end, kind })?;
        end = predicate.code.end;
        // The address that the frame at hand returns to.
        let mut resume = None;
        for address in predicate.code.start + 1..end {
            check_place(module, predicate, address, &mut resume).map_err(|kind| Flaw { address, kind })?;
            if module.code[address as usize].place().is_some_and(|place| place.index() >= places) {
                return Err(Flaw { address, kind: FlawKind::OutOfPlace });
            }
        }
    }
    let has_stubs = module.code.iter().take(stub::FIRST as usize).all(|instr| *instr == Instr::Fail);
    require(has_stubs && end as usize == module.code.len(), FlawKind::NoEntryOrEnd)
        .map_err(|kind| Flaw { address: end, kind })
}

/// Whether a switch, a chain or a clause starts at `address`.
pub(super) fn is_start(module: &Module, address: Address) -> bool {
    let (previous, instr) = (&module.code[address as usize - 1], &module.code[address as usize]);
    (previous.ends_block() || matches!(previous, Instr::Enter { .. }))
        && !matches!(instr, Instr::Restore { .. } | Instr::Retry { .. } | Instr::Trust { .. })
}

fn check_place(
    module: &Module,
    owner: &Predicate,
    address: Address,
    resume: &mut Option<Address>,
) -> Result<(), FlawKind> {
    let (previous, instr) = (&module.code[address as usize - 1], &module.code[address as usize]);
    let leads_to_start = |target: Address| target == stub::FAIL || is_start(module, target);
    let is_link = |arity: u16, clause: Address| {
        arity == owner.arity && clause != stub::FAIL && is_start(module, clause) && module.starts_clause(clause)
    };
    let is_in_place = match *instr {
        Instr::Switch { src, ref cases, open, other } => {
            is_start(module, address)
                && src < owner.arity
                && cases.is_sorted_by(|a, b| a.0 < b.0)
                && cases.iter().map(|&(_, target)| target).chain([open, other]).all(leads_to_start)
        }
        Instr::Probe { arity } => {
            is_start(module, address)
                && arity == owner.arity
                && matches!(module.code[address as usize + 1], Instr::Try { .. })
        }
        Instr::Try { arity, clause, .. } => {
            (is_start(module, address) || matches!(previous, Instr::Probe { .. })) && is_link(arity, clause)
        }
        Instr::Retry { arity, clause, .. } | Instr::Trust { arity, clause } => {
            matches!(previous, Instr::Try { .. } | Instr::Retry { .. }) && is_link(arity, clause)
        }
        Instr::Save { resume: target, .. } => resume.replace(target).is_none(),
        Instr::Call { .. } => resume.is_none_or(|target| target == address + 1),
        Instr::Restore { .. } => {
            previous.may_choose() || (matches!(previous, Instr::Call { .. }) && resume.take() == Some(address))
        }
        // Only a traced program has notes, and it is never stored.
        Instr::Note { .. } => false,
        _ => resume.is_none() || !instr.ends_block(),
    };
    require(is_in_place, FlawKind::OutOfPlace)
}
