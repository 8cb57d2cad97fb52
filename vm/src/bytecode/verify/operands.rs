//! Whether each jump, and each index into a table, is in range.

use super::{FlawKind, require};
use crate::bytecode::{Address, Functor, Instr, Module, Predicate, TabledId, Word, stub};

#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn check_operands(module: &Module, owner: &Predicate, address: Address) -> Result<(), FlawKind> {
    let instr = &module.code[address as usize];
    let next = module.code[..owner.code.end as usize].get(address as usize + 1);
    // Jumps go forward, so every loop passes through a call, where the machine polls.
    let mut are_forward = true;
    instr.each_target(|target| are_forward &= target == stub::FAIL || (address < target && target < owner.code.end));
    require(are_forward, FlawKind::BadJump)?;
    let known = |functor: Functor, arity: usize| {
        let constructor = module.constructors.get(functor.id().index());
        constructor.is_some_and(|it| it.functor == functor) && functor.arity() == arity
    };
    let atomic = |value: Word| match value.as_functor() {
        Some(functor) => value == Word::constant(functor) && known(functor, 0),
        None => value.as_int().is_some() || value.as_char().map(Word::char) == Some(value),
    };
    let takes =
        |tabled: TabledId, arity: usize| tabled.index() < module.tabled.len() && module.arity_of(tabled) == arity;
    let restores = matches!(next, Some(Instr::Restore { .. }));
    require(!instr.may_choose() || restores, FlawKind::NoResumption)?;
    match instr {
        Instr::Enter { .. } => require(address == owner.code.start, FlawKind::SecondEntry),
        Instr::Call { predicate } => require(predicate.index() < module.predicates.len(), FlawKind::UnknownPredicate),
        Instr::Save { regs, resume } => require(
            matches!(&module.code[*resume as usize], Instr::Restore { regs: back } if back.len() == regs.len()),
            FlawKind::UnevenFrame,
        ),
        Instr::Try { arity, .. } | Instr::Retry { arity, .. } => require(
            matches!(next, Some(Instr::Retry { arity: same, .. } | Instr::Trust { arity: same, .. }) if same == arity),
            FlawKind::NoAlternative,
        ),
        Instr::Draw { arity, clauses, .. } => require(
            !clauses.is_empty() && matches!(next, Some(Instr::Redraw { arity: same, .. }) if same == arity),
            FlawKind::NoAlternative,
        ),
        Instr::GetStruct { functor, fields, .. } | Instr::PutStruct { functor, fields, .. } => {
            require(!fields.is_empty() && known(*functor, fields.len()), FlawKind::UnknownConstructor)
        }
        Instr::GetConst { value, .. } | Instr::PutConst { value, .. } | Instr::GetAssumed { empty: value, .. } => {
            require(atomic(*value), FlawKind::BadConstant)
        }
        Instr::NewName { site, .. } | Instr::WrittenName { site, .. } | Instr::ClauseName { site, .. } => {
            require(site.index() < module.sites.len(), FlawKind::UnknownSite)
        }
        Instr::FreshVar { ty, .. }
        | Instr::Choose { ty, .. }
        | Instr::Differ { ty, .. }
        | Instr::Label { term: Some((_, ty)) }
        | Instr::FirstCase { ty, .. }
        | Instr::Watch { ty, .. } => require(ty.index() < module.types.len(), FlawKind::UnknownType),
        Instr::PutLambda { ty, .. } | Instr::Apply { ty, .. } => {
            require(module.types.get(ty.index()).is_some_and(|ty| ty.application.is_some()), FlawKind::NotAFunction)
        }
        Instr::Arith { operation, .. } => require(operation.is_arithmetic(), FlawKind::NotArithmetic),
        Instr::Table { call, arity } => {
            let enumerates = module.predicates.get(call.enumerator.index()).is_some_and(|it| it.arity == 1);
            require(takes(call.tabled, (*arity).into()) && enumerates && known(call.link, 2), FlawKind::BadTable)
        }
        Instr::Premise { tabled, regs, .. } => require(takes(*tabled, regs.len()), FlawKind::BadTable),
        // These have only registers and addresses for operands, or numbers that index no table of the module.
        Instr::Restore { .. }
        | Instr::Proceed
        | Instr::Fail
        | Instr::Yield { .. }
        | Instr::Refuel
        | Instr::Spend { .. }
        | Instr::AllowProbes { .. }
        | Instr::Probe { .. }
        | Instr::Note { .. }
        | Instr::Switch { .. }
        | Instr::Trust { .. }
        | Instr::GetName { .. }
        | Instr::Concrete { .. }
        | Instr::Unify { .. }
        | Instr::Bind { .. }
        | Instr::Move { .. }
        | Instr::PutVar { .. }
        | Instr::PutAbs { .. }
        | Instr::Swap { .. }
        | Instr::NewParameter { .. }
        | Instr::FreshName { .. }
        | Instr::FreshTerm { .. }
        | Instr::Case { .. }
        | Instr::Mark { .. }
        | Instr::Guard { .. }
        | Instr::IsProvisional { .. }
        | Instr::NewSplit { .. }
        | Instr::Split { .. }
        | Instr::Eval { .. }
        | Instr::SetAssumed { .. }
        | Instr::FindAssumed { .. }
        | Instr::Equations { .. }
        | Instr::Instance { .. }
        | Instr::NotANumber { .. }
        | Instr::AtMostZero { .. }
        | Instr::Sum { .. }
        | Instr::WakeConstraints
        | Instr::Label { term: None }
        | Instr::Redraw { .. }
        | Instr::Arrive { .. }
        | Instr::Visit { .. }
        | Instr::Resume => Ok(()),
    }
}
