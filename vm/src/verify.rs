//! Checks the structure that the interpreter and the JIT rely on without testing it.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::instr::{Address, Instr, Reg, stub};
use crate::limits::MAX_REGISTERS;
use crate::module::{Module, Predicate, Shape};
use crate::word::{Functor, Word};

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
    pub cause: &'static str,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at address {}", self.cause, self.address)
    }
}

/// Heap cells that an instruction takes, beyond one for each register that it names.
const INSTRUCTION_CELLS: usize = 8;

impl Verified {
    /// # Errors
    /// Returns the first flaw in the module's structure.
    pub fn new(module: Module) -> Result<Self, Flaw> {
        check_tables(&module).map_err(|cause| Flaw { address: 0, cause })?;
        let (mut registers, mut block_cells) = (0, INSTRUCTION_CELLS);
        for predicate in &module.predicates {
            registers = registers.max(usize::from(predicate.arity));
            let mut cells = 0;
            for address in predicate.code.clone() {
                let instr = &module.code[address as usize];
                check_instr(&module, predicate, address).map_err(|cause| Flaw { address, cause })?;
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
            return Err(Flaw { address: 0, cause: "too many registers" });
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

fn require(holds: bool, cause: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(cause) }
}

fn check_tables(module: &Module) -> Result<(), &'static str> {
    let (types, sites) = (module.types.len(), module.sites.len());
    for (id, predicate) in module.predicates.iter().enumerate() {
        let (start, end) = (predicate.code.start as usize, predicate.code.end as usize);
        let code = module.code.get(start..end).filter(|_| start >= stub::FIRST as usize);
        let well_formed = matches!(
            code,
            Some([Instr::Enter { predicate, .. }, .., last]) if predicate.index() == id && last.ends_block()
        );
        require(well_formed, "a predicate without an entry or an end")?;
    }
    for (id, constructor) in module.constructors.iter().enumerate() {
        let functor = constructor.functor;
        let consistent = functor.id().index() == id && functor.arity() == constructor.fields.len();
        require(consistent, "a constructor that disagrees with its functor")?;
        let mut mentioned = constructor.fields.iter().chain([&constructor.ty]);
        require(mentioned.all(|ty| ty.index() < types), "an unknown type")?;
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
        require(in_range && ty.application.is_none_or(is_binary), "a type with an unknown part")?;
    }
    require(module.sites.iter().all(|site| site.ty.index() < types), "an unknown type")
}

fn check_instr(module: &Module, owner: &Predicate, address: Address) -> Result<(), &'static str> {
    let instr = &module.code[address as usize];
    let next = module.code.get(address as usize + 1).filter(|_| address + 1 < owner.code.end);
    // Jumps go forward, so every loop passes through a call, where the machine polls.
    let forward = |&target: &Address| target == stub::FAIL || (address < target && target < owner.code.end);
    require(instr.targets().iter().all(forward), "a jump backward or out of its predicate")?;
    let known = |functor: Functor, arity: usize| {
        let constructor = module.constructors.get(functor.id().index());
        constructor.is_some_and(|it| it.functor == functor) && functor.arity() == arity
    };
    let atomic = |value: Word| match value.as_functor() {
        Some(functor) => value == Word::constant(functor) && known(functor, 0),
        None => value.as_int().is_some() || value.as_char().map(Word::char) == Some(value),
    };
    let restores = matches!(next, Some(Instr::Restore { .. }));
    require(!instr.may_choose() || restores, "a choice with nowhere to resume")?;
    match instr {
        Instr::Enter { .. } => require(address == owner.code.start, "a second entry"),
        Instr::Call { predicate } => require(predicate.index() < module.predicates.len(), "an unknown predicate"),
        Instr::Save { regs, resume } => require(
            matches!(&module.code[*resume as usize], Instr::Restore { regs: back } if back.len() == regs.len()),
            "a frame that is not restored as it was saved",
        ),
        Instr::Try { arity, .. } | Instr::Retry { arity, .. } => require(
            matches!(next, Some(Instr::Retry { arity: same, .. } | Instr::Trust { arity: same, .. }) if same == arity),
            "a choice point with no alternative",
        ),
        Instr::Draw { arity, clauses, .. } => require(
            !clauses.is_empty() && matches!(next, Some(Instr::Redraw { arity: same, .. }) if same == arity),
            "a choice point with no alternative",
        ),
        Instr::GetStruct { functor, fields, .. } | Instr::PutStruct { functor, fields, .. } => {
            require(!fields.is_empty() && known(*functor, fields.len()), "an unknown constructor")
        }
        Instr::GetConst { value, .. } | Instr::PutConst { value, .. } | Instr::GetAssumed { empty: value, .. } => {
            require(atomic(*value), "a bad constant")
        }
        Instr::NewName { site, .. } | Instr::WrittenName { site, .. } | Instr::ClauseName { site, .. } => {
            require(site.index() < module.sites.len(), "an unknown name site")
        }
        Instr::FreshVar { ty, .. }
        | Instr::Choose { ty, .. }
        | Instr::FirstCase { ty, .. }
        | Instr::Watch { ty, .. } => require(ty.index() < module.types.len(), "an unknown type"),
        Instr::PutLambda { ty, .. } | Instr::Apply { ty, .. } => {
            require(module.types.get(ty.index()).is_some_and(|ty| ty.application.is_some()), "not a function type")
        }
        Instr::Arith { operation, .. } => require(operation.is_arithmetic(), "not arithmetic"),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::module::PredicateId;

    fn cause(body: Vec<Instr>) -> Option<&'static str> {
        let mut module = Module::default();
        module.code.push(Instr::Enter { predicate: PredicateId(0), metered: true });
        module.code.extend(body);
        let code = stub::FIRST..module.code.len() as Address;
        module.predicates.push(Predicate { name: "p".into(), arity: 0, code });
        Verified::new(module).err().map(|flaw| flaw.cause)
    }

    #[test]
    fn accepts_a_fact() {
        assert_eq!(cause(vec![Instr::Proceed]), None);
    }

    #[test]
    fn refuses_broken_code() {
        let here = stub::FIRST + 1;
        let call = Instr::Call { predicate: PredicateId(7) };
        let pointer = Instr::PutConst { dst: 0, value: Word::pack(99, 0) };
        let lone_try = Instr::Try { arity: 0, clause: here + 1, rest_needs: 0 };
        let short_frame = Instr::Save { regs: [0].into(), resume: here + 1 };
        for (body, expected) in [
            (vec![Instr::Refuel], "a predicate without an entry or an end"),
            (vec![call], "an unknown predicate"),
            (vec![pointer, Instr::Proceed], "a bad constant"),
            (vec![lone_try, Instr::Proceed], "a choice point with no alternative"),
            (vec![Instr::Trust { arity: 0, clause: here }], "a jump backward or out of its predicate"),
            (vec![short_frame, Instr::Proceed], "a frame that is not restored as it was saved"),
        ] {
            assert_eq!(cause(body), Some(expected));
        }
    }
}
