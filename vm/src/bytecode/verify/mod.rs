//! Checks what the interpreter and the JIT rely on without testing it.
//!
//! All code has its indices checked. Code from a file has its types checked too, since no compiler vouches for it.
//!
//! | module | job |
//! |---|---|
//! | [`tables`], [`operands`] | the module's tables; each instruction by itself |
//! | [`layout`] | where control can go within a predicate |
//! | [`typing`] | what each register holds |

mod layout;
mod operands;
mod tables;
#[cfg(test)]
mod tests;
mod typing;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub use self::typing::{Entry, Gives, Passed};
use super::{Address, Instr, Module, Reg};
use crate::limits::MAX_REGISTERS;

/// A module whose jumps, table indices and registers are in range.
#[derive(Debug)]
pub struct Verified {
    module: Arc<Module>,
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
    BadOperation,
    OutOfPlace,
    EmptyRegister,
    WrongType,
    NotANameOrMark,
    StaleMark,
    BadEntry,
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
            FlawKind::BadOperation => "an operation with the wrong operands",
            FlawKind::OutOfPlace => "an instruction out of its place",
            FlawKind::EmptyRegister => "a register that holds nothing",
            FlawKind::WrongType => "a term of the wrong type",
            FlawKind::NotANameOrMark => "a term where a name or a mark must be",
            FlawKind::StaleMark => "a mark whose choice points may be gone",
            FlawKind::BadEntry => "a predicate that does not fit its check or its query",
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
        tables::check_indices(&module).map_err(|kind| Flaw { address: 0, kind })?;
        let (mut registers, mut block_cells) = (0, INSTRUCTION_CELLS);
        for predicate in &module.predicates {
            registers = registers.max(usize::from(predicate.arity));
            let mut cells = 0;
            for address in predicate.code.clone() {
                let instr = &module.code[address as usize];
                operands::check_operands(&module, predicate, address).map_err(|kind| Flaw { address, kind })?;
                instr.each_register(|reg: Reg, _| {
                    registers = registers.max(usize::from(reg) + 1);
                    cells += 1;
                });
                cells += INSTRUCTION_CELLS;
                block_cells = block_cells.max(cells);
                if instr.ends_block() {
                    cells = 0;
                }
            }
        }
        if registers > MAX_REGISTERS {
            return Err(Flaw { address: 0, kind: FlawKind::TooManyRegisters });
        }
        Ok(Self { module: Arc::new(module), registers, block_cells })
    }

    /// Checks that no register is read as what it does not hold, if the code is run only through `entries`. There are
    /// `places` source positions.
    ///
    /// # Errors
    /// Returns the first flaw.
    pub fn check_types(&self, entries: &[Entry], places: usize) -> Result<(), Flaw> {
        tables::check_meanings(&self.module).map_err(|kind| Flaw { address: 0, kind })?;
        layout::check_layout(&self.module, places)?;
        typing::check_typing(&self.module, entries)
    }

    /// Turns each `Bind` into the `Unify` that it is short for. It skips the occurs check, for reasons that only the
    /// compiler can see.
    pub fn distrust_bindings(&mut self) {
        for instr in &mut Arc::make_mut(&mut self.module).code {
            if let Instr::Bind { var, value } = *instr {
                *instr = Instr::Unify { left: var, right: value };
            }
        }
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    /// For a thread that may outlive its searches.
    #[cfg(feature = "jit")]
    pub(crate) fn shared_module(&self) -> Arc<Module> {
        self.module.clone()
    }
}

impl Serialize for Verified {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.module().serialize(serializer)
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
