//! The instruction set. `docs/instructions.md` is its reference.

use serde::{Deserialize, Serialize};
use smallvec::smallvec;

use crate::module::{Operation, PlaceId, PredicateId, SiteId, TypeId};
use crate::support::Few;
use crate::word::{Functor, Word};

/// A register. A predicate's arguments arrive in the first ones.
pub type Reg = u16;
/// An index into a module's code.
pub type Address = u32;

/// The addresses below `FIRST`, which belong to the machine.
pub(crate) mod stub {
    use super::Address;

    pub const FAIL: Address = 0;
    /// Where the outermost call returns.
    pub const SUCCEED: Address = 1;
    /// The alternative under every search.
    pub const EXHAUSTED: Address = 2;
    /// Replaces the newest alternative when the machine must stop.
    pub const HALT: Address = 3;
    /// The alternative of the generator's choice points.
    pub const GENERATE: Address = 4;
    pub const PROCEED: Address = 5;
    pub const FIRST: Address = 6;
}

/// The steps of a cut, a condition or a `not`, each on the record that `Mark` made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GuardAction {
    /// Starts a condition or a negated goal. A `Settled` follows if it fails.
    Trial,
    /// Starts the goals before a cut. Running out in them counts outside the trial too.
    CutTrial,
    /// Ends the trial and drops the alternatives made since the mark.
    Commit,
    /// Ends the trial on a path that has no cut.
    Release,
    /// Drops the alternatives made since the mark, and fails.
    Refute,
    /// Fails if the trial ran out of budget, since it then proved nothing by failing.
    Settled,
    /// Ends a goal whose own variables are not used after it. Once it has had an answer that binds
    /// nothing else, only a shorter proof is worth another.
    Suffice,
    /// Starts a part of a formula whose variables all have their values, so that one proof of it is enough.
    BeginOnce,
    /// Drops its other proofs, and forgets the branches of it that ran out of budget.
    EndOnce,
}

/// The steps of a `forall*`, each on the first of a list of cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CaseAction {
    /// Gives the rest of the list, and fails on the empty one.
    Next,
    /// Gives the case's term, for a proof that covers it whole.
    Open,
    /// Notes that one of them has succeeded, and that the goals after the `forall*` run next.
    Proved,
    /// Ends those proofs. Fails unless they needed a value that a split can give.
    Close,
    /// Pays one clause use, and gives the list of cases for one more layer of that value.
    Split,
    /// Passes that value over, so that `Split` takes the next.
    Skip,
}

/// The steps of a case analysis, each on the record that `NewSplit` made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SplitAction {
    /// Makes every variable so far rigid, for the goal that follows.
    Hold,
    /// Notes that the goal has an answer, drops its alternatives, and fails.
    Answer,
    /// Ends the hold. Fails unless the goal was stuck on a variable, and then gives that each outermost constructor.
    Refine,
    /// Fails unless the goal had an answer. The branch is then no longer provisional.
    Held,
    /// Fails if it had one.
    Failed,
}

/// What to do about the equations that are outside the pattern fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EquationsAction {
    /// Solves those that need wait no longer.
    Wake,
    /// Starts a conclusion, which must hold whatever the hypotheses are waiting for.
    Forget,
    /// Fails if any wait. A conclusion is then undecided.
    NoneLeft,
    /// Enumerates the function that the oldest waits for, and fails if none waits.
    Choose,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[rustfmt::skip]
pub enum Instr {
    // Calls.
    Enter { predicate: PredicateId, metered: bool },
    Call { predicate: PredicateId },
    Save { regs: Box<[Reg]>, resume: Address },
    Restore { regs: Box<[Reg]> },
    Proceed,
    Fail,
    Yield { regs: Box<[Reg]> },
    Refuel,
    Spend { cost: u32 },
    /// The registers are those that the hypotheses will yield.
    AllowProbes { regs: Box<[Reg]> },
    Probe { arity: u16 },
    /// Only a traced program has these. The compiler knows what each number means.
    Note { note: u32, regs: Box<[Reg]> },

    // Choosing a clause.
    /// The cases are sorted. A constructor's key is its functor as a constant.
    Switch { src: Reg, cases: Box<[(Word, Address)]>, open: Address, other: Address },
    /// With less budget than `rest_needs`, the clauses after this one are left out.
    Try { arity: u16, clause: Address, rest_needs: u32 },
    Retry { arity: u16, clause: Address, rest_needs: u32 },
    Trust { arity: u16, clause: Address },

    // Matching.
    GetConst { src: Reg, value: Word },
    GetStruct { src: Reg, functor: Functor, fields: Box<[Reg]> },
    GetName { src: Reg, name: Reg },
    Concrete { dst: Reg, src: Reg, name: Reg },
    Unify { left: Reg, right: Reg },
    Bind { var: Reg, value: Reg },

    // Building.
    Move { dst: Reg, src: Reg },
    PutConst { dst: Reg, value: Word },
    PutVar { dst: Reg, nameless: bool },
    PutStruct { dst: Reg, functor: Functor, fields: Box<[Reg]> },
    PutAbs { dst: Reg, name: Reg, body: Reg },
    Swap { dst: Reg, src: Reg, names: [Reg; 2] },

    // Names and freshness.
    NewName { dst: Reg, site: SiteId },
    WrittenName { dst: Reg, site: SiteId },
    ClauseName { dst: Reg, site: SiteId, loose: bool, others: Box<[Reg]> },
    NewParameter { dst: Reg, nameless: bool },
    FreshName { name: Reg, other: Reg },
    FreshTerm { name: Reg, term: Reg },
    FreshVar { var: Reg, term: Reg, ty: TypeId, both_names: bool },

    // `forall*`.
    FirstCase { dst: Reg, ty: TypeId },
    Case { action: CaseAction, dst: Reg, cases: Reg },

    // Impure goals.
    Mark { dst: Reg },
    Guard { action: GuardAction, mark: Reg },
    Watch { src: Reg, ty: TypeId },
    IsProvisional { dst: Reg },
    /// `last` holds the split of the round before, or an integer.
    NewSplit { dst: Reg, last: Reg },
    Split { action: SplitAction, split: Reg },
    Choose { src: Reg, ty: TypeId, in_queries: bool },
    Arith { operation: Operation, dst: Reg, left: Reg, right: Reg, place: PlaceId },
    Eval { dst: Reg, src: Reg, place: PlaceId },
    GetAssumed { dst: Reg, empty: Word },
    SetAssumed { src: Reg },
    FindAssumed { dst: Reg, list: Reg, key: Reg },

    // λ-terms. `ty` is the function's.
    PutLambda { dst: Reg, name: Reg, body: Reg, ty: TypeId },
    Apply { dst: Reg, function: Reg, argument: Reg, ty: TypeId, place: PlaceId },
    Equations { action: EquationsAction },

    // Ambivalent programs.
    /// The operands are a mark, a body and a value.
    Instance { dst: Reg, operands: [Reg; 3] },
    NotANumber { place: PlaceId },

    // Random derivations. Only a `Drawable` has these, so they are never stored.
    #[serde(skip)]
    Draw { arity: u16, chain: u32, clauses: Box<[Address]> },
    #[serde(skip)]
    Redraw { arity: u16, chain: u32, clauses: Box<[Address]> },
    #[serde(skip)]
    Arrive { arity: u16 },
    #[serde(skip)]
    Visit { rule: u32 },
    #[serde(skip)]
    Resume,
}

impl Instr {
    /// The address that fails.
    pub const FAIL: Address = stub::FAIL;

    /// The registers that this instruction reads, and then those that it writes.
    pub fn registers(&self) -> (Few<Reg>, Few<Reg>) {
        use Instr::*;
        match self {
            Enter { .. } | Call { .. } | Proceed | Fail | Refuel | Spend { .. } | Visit { .. } | Resume => {
                (Few::new(), Few::new())
            }
            Equations { .. } | NotANumber { .. } => (Few::new(), Few::new()),
            Instance { dst, operands } => (Few::from_slice(operands), smallvec![*dst]),
            Try { arity, .. } | Draw { arity, .. } | Arrive { arity } | Probe { arity } => {
                ((0..*arity).collect(), Few::new())
            }
            Retry { arity, .. } | Trust { arity, .. } | Redraw { arity, .. } => (Few::new(), (0..*arity).collect()),
            Save { regs, .. } | Yield { regs } | AllowProbes { regs } | Note { regs, .. } => {
                (Few::from_slice(regs), Few::new())
            }
            Restore { regs } => (Few::new(), Few::from_slice(regs)),
            Switch { src, .. }
            | GetConst { src, .. }
            | Guard { mark: src, .. }
            | Split { split: src, .. }
            | Watch { src, .. }
            | Choose { src, .. }
            | SetAssumed { src } => (smallvec![*src], Few::new()),
            GetStruct { src, fields, .. } => (smallvec![*src], Few::from_slice(fields)),
            GetName { src: a, name: b }
            | Unify { left: a, right: b }
            | Bind { var: a, value: b }
            | FreshName { name: a, other: b }
            | FreshTerm { name: a, term: b }
            | FreshVar { var: a, term: b, .. } => (smallvec![*a, *b], Few::new()),
            Concrete { dst, src: a, name: b }
            | PutAbs { dst, name: a, body: b }
            | PutLambda { dst, name: a, body: b, .. }
            | FindAssumed { dst, list: a, key: b }
            | Apply { dst, function: a, argument: b, .. }
            | Arith { dst, left: a, right: b, .. } => (smallvec![*a, *b], smallvec![*dst]),
            Move { dst, src } | Eval { dst, src, .. } | Case { dst, cases: src, .. } | NewSplit { dst, last: src } => {
                (smallvec![*src], smallvec![*dst])
            }
            PutConst { dst, .. }
            | PutVar { dst, .. }
            | NewName { dst, .. }
            | WrittenName { dst, .. }
            | NewParameter { dst, .. }
            | IsProvisional { dst }
            | FirstCase { dst, .. }
            | Mark { dst }
            | GetAssumed { dst, .. } => (Few::new(), smallvec![*dst]),
            PutStruct { dst, fields: reads, .. } | ClauseName { dst, others: reads, .. } => {
                (Few::from_slice(reads), smallvec![*dst])
            }
            Swap { dst, src, names } => (smallvec![*src, names[0], names[1]], smallvec![*dst]),
        }
    }

    /// The source position of an operation that can go wrong.
    pub(crate) fn place(&self) -> Option<PlaceId> {
        match *self {
            Self::Arith { place, .. } | Self::Eval { place, .. } | Self::Apply { place, .. } => Some(place),
            _ => None,
        }
    }

    /// The addresses that this instruction names.
    pub fn targets(&self) -> Few<Address> {
        match self {
            Self::Save { resume: target, .. }
            | Self::Try { clause: target, .. }
            | Self::Retry { clause: target, .. }
            | Self::Trust { clause: target, .. } => smallvec![*target],
            Self::Switch { cases, open, other, .. } => {
                let keyed = cases.iter().map(|&(_, target)| target);
                keyed.chain([*open, *other]).collect()
            }
            Self::Draw { clauses, .. } | Self::Redraw { clauses, .. } => Few::from_slice(clauses),
            _ => Few::new(),
        }
    }

    /// Replaces each of its `targets`.
    pub(crate) fn retarget(&mut self, moved: impl Fn(Address) -> Address) {
        let targets: Vec<&mut Address> = match self {
            Self::Save { resume: target, .. }
            | Self::Try { clause: target, .. }
            | Self::Retry { clause: target, .. }
            | Self::Trust { clause: target, .. } => vec![target],
            Self::Switch { cases, open, other, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain([open, other]).collect()
            }
            Self::Draw { clauses, .. } | Self::Redraw { clauses, .. } => clauses.iter_mut().collect(),
            _ => vec![],
        };
        targets.into_iter().for_each(|target| *target = moved(*target));
    }

    /// The cases of a `Switch` as a table of targets by constructor, with the first constructor
    /// in it. Returns `None` if they are not constructors, or lie too far apart.
    pub(crate) fn jump_table(cases: &[(Word, Address)], other: Address) -> Option<(u32, Vec<Address>)> {
        let ids: Vec<u32> = cases.iter().map(|(key, _)| Some(key.as_functor()?.id().0)).collect::<Option<_>>()?;
        let (first, last) = (*ids.iter().min()?, *ids.iter().max()?);
        let length = (last - first) as usize + 1;
        if length > 8 * cases.len() + 64 {
            return None;
        }
        let mut targets = vec![other; length];
        for (id, &(_, target)) in ids.iter().zip(cases) {
            targets[(id - first) as usize] = target;
        }
        Some((first, targets))
    }

    /// Whether control never falls through to the next instruction.
    pub fn ends_block(&self) -> bool {
        use Instr::*;
        matches!(
            self,
            Call { .. } | Proceed | Fail | Yield { .. } | Switch { .. } | Try { .. } | Retry { .. } | Trust { .. }
        ) || matches!(self, Draw { .. } | Redraw { .. } | Resume)
    }

    /// Whether this instruction may leave choice points. A `Restore` of the live registers
    /// follows it, which is skipped when it leaves none.
    pub fn may_choose(&self) -> bool {
        matches!(
            self,
            Self::ClauseName { .. }
                | Self::Choose { .. }
                | Self::Split { action: SplitAction::Refine, .. }
                | Self::Equations { action: EquationsAction::Choose }
        )
    }
}
