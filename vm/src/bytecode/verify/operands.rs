//! Checks the structure that the interpreter and the JIT rely on without testing it.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Address, Functor, Instr, Module, Predicate, PredicateId, Reg, Shape, TabledId, Word, stub};
use crate::limits::MAX_REGISTERS;

/// A module whose jumps, table indices and registers are in range.
#[derive(Debug)]
pub struct Verified {
    module: Module,
    pub(crate) registers: usize,
    /// The most cells that one straight run of code takes from any area.
    pub(crate) block_cells: usize,
}

/// Why a module was refused.
#[derive(Debug, PartialEq, Eq)]
pub struct Flaw {
    pub address: Address,
    pub kind: FlawKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawKind {
    NoEntryOrEnd,
    SecondEntry,
    BadJump,
    UnevenFrame,
    NoAlternative,
    NoResumption,
    TooManyRegisters,
    BadConstant,
    BadFunctor,
    BadType,
    UnknownPredicate,
    UnknownConstructor,
    UnknownSite,
    UnknownType,
    NotAFunction,
    NotArithmetic,
    BadTable,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self.kind {
            FlawKind::NoEntryOrEnd => "a predicate without an entry or an end",
            FlawKind::SecondEntry => "a second entry",
            FlawKind::BadJump => "a jump backward or out of its predicate",
            FlawKind::UnevenFrame => "a frame that is not restored as it was saved",
            FlawKind::NoAlternative => "a choice point with no alternative",
            FlawKind::NoResumption => "a choice with nowhere to resume",
            FlawKind::TooManyRegisters => "too many registers",
            FlawKind::BadConstant => "a bad constant",
            FlawKind::BadFunctor => "a constructor that disagrees with its functor",
            FlawKind::BadType => "a type with an unknown part",
            FlawKind::UnknownPredicate => "an unknown predicate",
            FlawKind::UnknownConstructor => "an unknown constructor",
            FlawKind::UnknownSite => "an unknown name site",
            FlawKind::UnknownType => "an unknown type",
            FlawKind::NotAFunction => "not a function type",
            FlawKind::NotArithmetic => "not arithmetic",
            FlawKind::BadTable => "a table that disagrees with its predicates",
        };
        write!(f, "{cause} at address {}", self.address)
    }
}

impl std::error::Error for Flaw {}

/// Heap cells that an instruction takes, beyond one for each register that it names.
const INSTRUCTION_CELLS: usize = 8;

impl Verified {
    /// # Errors
    /// Returns the first flaw in the module's structure.
    pub fn new(module: Module) -> Result<Self, Flaw> {
        check_tables(&module).map_err(|kind| Flaw { address: 0, kind })?;
        let (mut registers, mut block_cells) = (0, INSTRUCTION_CELLS);
        for predicate in &module.predicates {
            registers = registers.max(usize::from(predicate.arity));
            let mut cells = 0;
            for address in predicate.code.clone() {
                let instr = &module.code[address as usize];
                check_instr(&module, predicate, address).map_err(|kind| Flaw { address, kind })?;
                let (reads, writes) = instr.registers();
                let highest: Option<&Reg> = reads.iter().chain(&writes).max();
                registers = registers.max(highest.map_or(0, |&reg| usize::from(reg) + 1));
                cells += INSTRUCTION_CELLS + reads.len() + writes.len();
                block_cells = block_cells.max(cells);
                if instr.ends_block() {
                    cells = 0;
                }
            }
        }
        if registers > MAX_REGISTERS {
            return Err(Flaw { address: 0, kind: FlawKind::TooManyRegisters });
        }
        Ok(Self { module, registers, block_cells })
    }

    pub fn module(&self) -> &Module {
        &self.module
    }
}

impl Serialize for Verified {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.module.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Verified {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Module::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

fn require(holds: bool, kind: FlawKind) -> Result<(), FlawKind> {
    if holds { Ok(()) } else { Err(kind) }
}

fn check_tables(module: &Module) -> Result<(), FlawKind> {
    let (types, sites) = (module.types.len(), module.sites.len());
    for (id, predicate) in module.predicates.iter().enumerate() {
        let (start, end) = (predicate.code.start as usize, predicate.code.end as usize);
        let well_formed = start >= stub::FIRST as usize
            && matches!(
                module.code.get(start..end),
                Some([Instr::Enter { predicate, .. }, .., last]) if predicate.index() == id && last.ends_block()
            );
        require(well_formed, FlawKind::NoEntryOrEnd)?;
    }
    for (id, constructor) in module.constructors.iter().enumerate() {
        let functor = constructor.functor;
        let consistent = functor.id().index() == id && functor.arity() == constructor.fields.len();
        require(consistent, FlawKind::BadFunctor)?;
        let mut mentioned = constructor.fields.iter().chain([&constructor.ty]);
        require(mentioned.all(|ty| ty.index() < types), FlawKind::UnknownType)?;
    }
    for ty in &module.types {
        let in_range = match &ty.shape {
            Shape::Data { constructors } => constructors.end as usize <= module.constructors.len(),
            Shape::Goals { constructors } => constructors.iter().all(|&id| (id as usize) < module.constructors.len()),
            Shape::Name { site } => site.index() < sites,
            Shape::Abstraction { binder, body } => binder.index() < sites && body.index() < types,
            Shape::Int | Shape::Char | Shape::Opaque => true,
        };
        let is_binary = |it: Functor| {
            module.constructors.get(it.id().index()).is_some_and(|known| known.functor == it && it.arity() == 2)
        };
        require(in_range && ty.application.is_none_or(is_binary), FlawKind::BadType)?;
    }
    for tabled in &module.tabled {
        let arity_of = |predicate: PredicateId| module.predicates.get(predicate.index()).map(|it| it.arity);
        let arity = arity_of(tabled.written).ok_or(FlawKind::UnknownPredicate)?;
        let agree = tabled.predicates().all(|predicate| arity_of(predicate) == Some(arity));
        require(agree && tabled.inputs.iter().flatten().all(|&position| position < arity), FlawKind::BadTable)?;
    }
    require(module.sites.iter().all(|site| site.ty.index() < types), FlawKind::UnknownType)
}

#[deny(clippy::wildcard_enum_match_arm)]
fn check_instr(module: &Module, owner: &Predicate, address: Address) -> Result<(), FlawKind> {
    let instr = &module.code[address as usize];
    let next = module.code[..owner.code.end as usize].get(address as usize + 1);
    // Jumps go forward, so every loop passes through a call, where the machine polls.
    let forward = |&target: &Address| target == stub::FAIL || (address < target && target < owner.code.end);
    require(instr.targets().iter().all(forward), FlawKind::BadJump)?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytecode::PredicateId;

    fn kind(body: Vec<Instr>) -> Option<FlawKind> {
        let mut module = Module::default();
        module.code.push(Instr::Enter { predicate: PredicateId(0), metered: true });
        module.code.extend(body);
        let code = stub::FIRST..module.code.len() as Address;
        module.predicates.push(Predicate { name: "p".into(), arity: 0, code });
        Verified::new(module).err().map(|flaw| flaw.kind)
    }

    #[test]
    fn accepts_a_fact() {
        assert_eq!(kind(vec![Instr::Proceed]), None);
    }

    #[test]
    fn refuses_broken_code() {
        let here = stub::FIRST + 1;
        let call = Instr::Call { predicate: PredicateId(7) };
        let pointer = Instr::PutConst { dst: 0, value: Word::pack(99, 0) };
        let lone_try = Instr::Try { arity: 0, clause: here + 1, rest_needs: 0 };
        let short_frame = Instr::Save { regs: [0].into(), resume: here + 1 };
        for (body, expected) in [
            (vec![Instr::Refuel], FlawKind::NoEntryOrEnd),
            (vec![call], FlawKind::UnknownPredicate),
            (vec![pointer, Instr::Proceed], FlawKind::BadConstant),
            (vec![lone_try, Instr::Proceed], FlawKind::NoAlternative),
            (vec![Instr::Trust { arity: 0, clause: here }], FlawKind::BadJump),
            (vec![short_frame, Instr::Proceed], FlawKind::UnevenFrame),
        ] {
            assert_eq!(kind(body), Some(expected));
        }
    }
}
