//! Where a program that applies λ-terms must wake its waiting equations.
//!
//! An equation outside the pattern fragment waits, and no variable points to it. So binding a variable wakes nothing,
//! and the code must do so itself.
#![deny(clippy::wildcard_enum_match_arm)]

use gainsay_vm::Instr;

/// What an instruction has to do with the waiting equations.
pub(super) struct Waking {
    /// It ends the chunk, or its result could differ once they are solved.
    pub needs_woken: bool,
    /// It may bind or narrow a variable that one of them waits for.
    pub may_bind: bool,
}

impl Waking {
    pub fn of(instr: &Instr) -> Self {
        use Instr::*;
        let (needs_woken, may_bind) = match instr {
            Call { .. } | Proceed | Yield { .. } | Guard { .. } | Mark { .. } | NewSplit { .. } => (true, false),
            Instance { .. } | Arith { .. } | Eval { .. } => (true, false),

            Split { .. } | Choose { .. } | Equations { .. } => (true, true),

            GetConst { .. } | GetStruct { .. } | GetName { .. } | Concrete { .. } | Unify { .. } => (false, true),
            Bind { .. } | Apply { .. } | FreshName { .. } | FreshTerm { .. } | FreshVar { .. } => (false, true),

            Save { .. } | Restore { .. } | Fail | Refuel | Spend { .. } | AllowProbes { .. } => (false, false),
            Move { .. } | PutConst { .. } | PutVar { .. } | PutStruct { .. } | PutAbs { .. } => (false, false),
            PutLambda { .. } | Swap { .. } | NewName { .. } | WrittenName { .. } | ClauseName { .. } => (false, false),
            NewParameter { .. } | FirstCase { .. } | Case { .. } | Watch { .. } | Note { .. } => (false, false),
            IsProvisional { .. } | GetAssumed { .. } | SetAssumed { .. } | FindAssumed { .. } => (false, false),
            NotANumber { .. } => (false, false),

            // A program with λ-terms has no tables and no constraints.
            Table { .. } | Premise { .. } => (false, false),
            AtMostZero { .. } | Sum { .. } | Differ { .. } | WakeConstraints | Label { .. } => (false, false),

            // No clause has these.
            Enter { .. } | Probe { .. } | Switch { .. } | Try { .. } | Retry { .. } | Trust { .. } => (false, false),
            Draw { .. } | Redraw { .. } | Arrive { .. } | Visit { .. } | Resume => (false, false),
        };
        Self { needs_woken, may_bind }
    }
}
