//! What the verifier, the JIT and the random search must know of an instruction without running it.
//!
//! No match here has a wildcard, so a new instruction does not compile until each of them has it.
#![deny(clippy::wildcard_enum_match_arm)]

use super::{Address, EquationsAction, Instr, PlaceId, PredicateId, Reg, SplitAction, TabledId};
use crate::support::Few;

/// Where control goes after an instruction, if that does not fail.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    /// To the next instruction.
    Next,
    /// The same, but it may leave choice points.
    NextWithChoices,
    /// To a clause of the same predicate, or on towards one.
    ToClause,
    /// Somewhere else.
    Away,
}

#[derive(Clone, Copy)]
struct Effects {
    flow: Flow,
    callee: Option<PredicateId>,
    tabled: Option<TabledId>,
    place: Option<PlaceId>,
    needs_clause_order: bool,
}

/// Runs `$action` for each address that an instruction names. It is a macro so that it serves for `&` and for `&mut`.
#[rustfmt::skip]
macro_rules! each_target {
    ($instr:expr, |$target:ident| $action:expr) => {{
        use Instr::*;
        match $instr {
            Save { resume: $target, .. }
            | Try { clause: $target, .. }
            | Retry { clause: $target, .. }
            | Trust { clause: $target, .. } => $action,
            Switch { cases, open, other, .. } => {
                for (_, $target) in cases { $action }
                for $target in [open, other] { $action }
            }
            Draw { clauses, .. } | Redraw { clauses, .. } => for $target in clauses { $action },
            Enter { .. } | Call { .. } | Restore { .. } | Proceed | Fail | Yield { .. } | Refuel | Spend { .. }
            | AllowProbes { .. } | Probe { .. } | Note { .. } | GetConst { .. } | GetStruct { .. }
            | GetName { .. } | Concrete { .. } | Unify { .. } | Bind { .. } | Move { .. } | PutConst { .. }
            | PutVar { .. } | PutStruct { .. } | PutAbs { .. } | Swap { .. } | NewName { .. } | WrittenName { .. }
            | ClauseName { .. } | NewParameter { .. } | FreshName { .. } | FreshTerm { .. } | FreshVar { .. }
            | FirstCase { .. } | Case { .. } | Mark { .. } | Guard { .. } | Watch { .. } | IsProvisional { .. }
            | NewSplit { .. } | Split { .. } | Choose { .. } | Arith { .. } | Eval { .. } | GetAssumed { .. }
            | SetAssumed { .. } | FindAssumed { .. } | PutLambda { .. } | Apply { .. } | Equations { .. }
            | Instance { .. } | NotANumber { .. } | Arrive { .. } | Visit { .. } | Resume
            | Table { .. } | Premise { .. } | AtMostZero { .. } | Sum { .. } | Differ { .. } | WakeConstraints
            | Label { .. } => {}
        }
    }};
}

impl Instr {
    /// The registers that this instruction reads, and then those that it writes.
    pub fn registers(&self) -> (Few<Reg>, Few<Reg>) {
        let (mut reads, mut writes) = (Few::new(), Few::new());
        self.each_register(|reg, is_written| if is_written { writes.push(reg) } else { reads.push(reg) });
        (reads, writes)
    }

    /// Visits the same, and says of each whether it is written.
    #[inline]
    pub(super) fn each_register(&self, mut visit: impl FnMut(Reg, bool)) {
        use std::slice::from_ref as one;

        use Instr::*;
        let (reads, writes): (&[Reg], &[Reg]) = match self {
            Enter { .. } | Call { .. } | Proceed | Fail | Refuel | Spend { .. } | Visit { .. } | Resume => (&[], &[]),
            Equations { .. } | NotANumber { .. } | WakeConstraints | Label { term: None } => (&[], &[]),
            AtMostZero { form, .. } => return form.terms.iter().for_each(|&(_, reg)| visit(reg, false)),
            Sum { dst, form, .. } => {
                form.terms.iter().for_each(|&(_, reg)| visit(reg, false));
                (&[], one(dst))
            }
            Differ { sides, locals, .. } => {
                sides.iter().for_each(|&reg| visit(reg, false));
                (locals, &[])
            }
            Instance { dst, operands } => (operands, one(dst)),
            Try { arity, .. } | Draw { arity, .. } | Arrive { arity } | Probe { arity } | Table { arity, .. } => {
                return (0..*arity).for_each(|reg| visit(reg, false));
            }
            Retry { arity, .. } | Trust { arity, .. } | Redraw { arity, .. } => {
                return (0..*arity).for_each(|reg| visit(reg, true));
            }
            Save { regs, .. } | Yield { regs } | AllowProbes { regs } | Note { regs, .. } | Premise { regs, .. } => {
                (regs, &[])
            }
            Restore { regs } => (&[], regs),
            Switch { src, .. }
            | GetConst { src, .. }
            | Guard { mark: src, .. }
            | Split { split: src, .. }
            | Watch { src, .. }
            | Choose { src, .. }
            | Label { term: Some((src, _)) }
            | SetAssumed { src } => (one(src), &[]),
            GetStruct { src, fields, .. } => (one(src), fields),
            GetName { src: a, name: b }
            | Unify { left: a, right: b }
            | Bind { var: a, value: b }
            | FreshName { name: a, other: b }
            | FreshTerm { name: a, term: b }
            | FreshVar { var: a, term: b, .. } => (&[*a, *b], &[]),
            Concrete { dst, src: a, name: b }
            | PutAbs { dst, name: a, body: b }
            | PutLambda { dst, name: a, body: b, .. }
            | FindAssumed { dst, list: a, key: b }
            | Apply { dst, function: a, argument: b, .. }
            | Arith { dst, left: a, right: b, .. } => (&[*a, *b], one(dst)),
            Move { dst, src } | Eval { dst, src, .. } | Case { dst, cases: src, .. } | NewSplit { dst, last: src } => {
                (one(src), one(dst))
            }
            PutConst { dst, .. }
            | PutVar { dst, .. }
            | NewName { dst, .. }
            | WrittenName { dst, .. }
            | NewParameter { dst, .. }
            | IsProvisional { dst }
            | FirstCase { dst, .. }
            | Mark { dst }
            | GetAssumed { dst, .. } => (&[], one(dst)),
            PutStruct { dst, fields: reads, .. } | ClauseName { dst, others: reads, .. } => (reads, one(dst)),
            Swap { dst, src, names } => (&[*src, names[0], names[1]], one(dst)),
        };
        reads.iter().for_each(|&reg| visit(reg, false));
        writes.iter().for_each(|&reg| visit(reg, true));
    }

    /// The addresses that this instruction names.
    pub fn targets(&self) -> Few<Address> {
        let mut targets = Few::new();
        self.each_target(|target| targets.push(target));
        targets
    }

    #[inline]
    pub(super) fn each_target(&self, mut visit: impl FnMut(Address)) {
        each_target!(self, |target| visit(*target));
    }

    /// Replaces each of its `targets`.
    pub(crate) fn retarget(&mut self, moved: impl Fn(Address) -> Address) {
        each_target!(self, |target| *target = moved(*target));
    }

    /// Whether control never falls through to the next instruction.
    pub(crate) fn ends_block(&self) -> bool {
        match self.effects().flow {
            Flow::Next | Flow::NextWithChoices => false,
            Flow::ToClause | Flow::Away => true,
        }
    }

    /// Whether it is a part of a predicate's indexing, and of none of its clauses.
    pub(crate) fn selects_clause(&self) -> bool {
        self.effects().flow == Flow::ToClause
    }

    /// Whether this instruction may leave choice points. A `Restore` of the live registers
    /// follows it, which is skipped when it leaves none.
    pub fn may_choose(&self) -> bool {
        self.effects().flow == Flow::NextWithChoices
    }

    pub fn callee(&self) -> Option<PredicateId> {
        self.effects().callee
    }

    /// The predicate that it hands to tables.
    pub(crate) fn tabled(&self) -> Option<TabledId> {
        self.effects().tabled
    }

    /// The source position of an operation that can take long, or raise an error.
    pub(crate) fn place(&self) -> Option<PlaceId> {
        self.effects().place
    }

    /// Whether a predicate with this instruction would mean something else with its clauses in another order.
    pub(crate) fn needs_clause_order(&self) -> bool {
        self.effects().needs_clause_order
    }

    #[inline(always)]
    #[rustfmt::skip]
    fn effects(&self) -> Effects {
        use Instr::*;
        let plain = Effects { flow: Flow::Next, callee: None, tabled: None, place: None, needs_clause_order: false };
        match *self {
            Call { predicate } => Effects { flow: Flow::Away, callee: Some(predicate), ..plain },
            Table { call, .. } => {
                Effects { flow: Flow::Away, callee: Some(call.enumerator), tabled: Some(call.tabled), ..plain }
            }
            Premise { tabled, .. } => Effects { tabled: Some(tabled), ..plain },
            Proceed | Fail | Yield { .. } | Resume => Effects { flow: Flow::Away, ..plain },
            Switch { .. } | Try { .. } | Retry { .. } | Trust { .. } | Draw { .. } | Redraw { .. } => {
                Effects { flow: Flow::ToClause, ..plain }
            }
            ClauseName { .. } | Choose { .. } | Label { .. } | Equations { action: EquationsAction::Choose } => {
                Effects { flow: Flow::NextWithChoices, ..plain }
            }
            Equations { action: EquationsAction::Wake | EquationsAction::Forget | EquationsAction::NoneLeft } => plain,
            Split { action: SplitAction::Refine, .. } => {
                Effects { flow: Flow::NextWithChoices, needs_clause_order: true, ..plain }
            }
            Split { action: SplitAction::Hold | SplitAction::Answer | SplitAction::Held | SplitAction::Failed, .. }
            | Guard { .. } | Case { .. } => Effects { needs_clause_order: true, ..plain },
            NotANumber { place } | Arith { place, .. } | Eval { place, .. } | Apply { place, .. } | AtMostZero { place, .. }
            | Sum { place, .. } => Effects { place: Some(place), ..plain },
            Enter { .. } | Save { .. } | Restore { .. } | Refuel | Spend { .. } | AllowProbes { .. }
            | Probe { .. } | Note { .. } | GetConst { .. } | GetStruct { .. } | GetName { .. } | Concrete { .. }
            | Unify { .. } | Bind { .. } | Move { .. } | PutConst { .. } | PutVar { .. } | PutStruct { .. }
            | PutAbs { .. } | Swap { .. } | NewName { .. } | WrittenName { .. } | NewParameter { .. }
            | FreshName { .. } | FreshTerm { .. } | FreshVar { .. } | FirstCase { .. } | Mark { .. }
            | Watch { .. } | IsProvisional { .. } | NewSplit { .. } | GetAssumed { .. } | SetAssumed { .. }
            | FindAssumed { .. } | PutLambda { .. } | Instance { .. } | Arrive { .. }
            | Visit { .. } | Differ { .. } | WakeConstraints => plain,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytecode::Word;

    #[test]
    fn retargeting_moves_every_target() {
        let mut switch = Instr::Switch { src: 0, cases: [(Word::TRUE, 7)].into(), open: 8, other: 9 };
        switch.retarget(|address| address + 10);
        assert_eq!(switch.targets()[..], [17, 18, 19]);
    }
}
