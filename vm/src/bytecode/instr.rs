//! The instruction set. `docs/instructions.md` is its reference.
//!
//! It is a variant of Warren's abstract machine, with instructions for names, freshness and budgets.

use serde::{Deserialize, Serialize};

use super::{Functor, Operation, PlaceId, PredicateId, SiteId, TabledId, TypeId, Word};
use crate::support::Few;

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

/// A last call that is answered by tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TableCall {
    pub tabled: TabledId,
    /// It can reach a rule under which a depth-first search loops.
    pub is_circular: bool,
    /// A cut or a condition takes its first answer. So if it has open variables, it runs as it is written.
    pub keeps_order: bool,
    /// Takes a list of pairs, and unifies the halves of each in turn.
    pub enumerator: PredicateId,
    /// The constructor of those lists and pairs.
    pub link: Functor,
}

/// `constant` plus the sum of `coefficient * register`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinearForm {
    pub terms: Box<[(i32, Reg)]>,
    pub constant: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[rustfmt::skip]
pub enum Instr {
    // Calls.
    Enter { predicate: PredicateId, metered: bool },
    Call { predicate: PredicateId },
    Save { regs: Few<Reg>, resume: Address },
    Restore { regs: Few<Reg> },
    Proceed,
    Fail,
    Yield { regs: Few<Reg> },
    /// Starts a hypothesis, with the depth for its budget.
    Refuel,
    Spend { cost: u32 },
    /// The registers are those that the hypotheses will yield.
    AllowProbes { regs: Few<Reg> },
    Probe { arity: u16 },
    /// Only a traced program has these. The compiler knows what each number means.
    Note { note: u32, regs: Few<Reg> },

    // Choosing a clause.
    /// The cases are sorted. A constructor's key is its functor as a constant.
    Switch { src: Reg, cases: Box<[(Word, Address)]>, open: Address, other: Address },
    /// With less budget than `rest_needs`, the clauses after this one are left out.
    Try { arity: u16, clause: Address, rest_needs: u32 },
    Retry { arity: u16, clause: Address, rest_needs: u32 },
    Trust { arity: u16, clause: Address },

    // Matching.
    GetConst { src: Reg, value: Word },
    GetStruct { src: Reg, functor: Functor, fields: Few<Reg> },
    GetName { src: Reg, name: Reg },
    Concrete { dst: Reg, src: Reg, name: Reg },
    Unify { left: Reg, right: Reg },
    Bind { var: Reg, value: Reg },

    // Building.
    Move { dst: Reg, src: Reg },
    PutConst { dst: Reg, value: Word },
    PutVar { dst: Reg, nameless: bool },
    PutStruct { dst: Reg, functor: Functor, fields: Few<Reg> },
    PutAbs { dst: Reg, name: Reg, body: Reg },
    Swap { dst: Reg, src: Reg, names: [Reg; 2] },

    // Names and freshness.
    NewName { dst: Reg, site: SiteId },
    WrittenName { dst: Reg, site: SiteId },
    ClauseName { dst: Reg, site: SiteId, loose: bool, others: Few<Reg> },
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

    // Formulas that are terms, in programs without types.
    /// The operands are a mark, a body and a value.
    Instance { dst: Reg, operands: [Reg; 3] },
    NotANumber { place: PlaceId },

    // Tables.
    /// The first `arity` registers are the arguments.
    Table { call: TableCall, arity: u16 },
    /// Lists a call for a table, and does not run it. `rule` is the number of the clause.
    Premise { tabled: TabledId, rule: u32, regs: Few<Reg> },

    // Constraints.
    AtMostZero { form: Box<LinearForm>, place: PlaceId },
    Sum { dst: Reg, form: Box<LinearForm>, place: PlaceId },
    /// `locals` are open variables that stand for every term.
    Differ { sides: [Reg; 2], ty: TypeId, locals: Few<Reg> },
    WakeConstraints,
    /// With a term, it acts only if a constraint has one of its variables.
    Label { term: Option<(Reg, TypeId)> },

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
}
