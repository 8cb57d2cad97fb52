//! The instruction set, the modules that hold compiled programs, and their verifier.
//!
//! This is plain data, and all that the compiler needs of this crate. It knows nothing of how code is run. It is
//! stored in bytecode files, so the order of fields and variants is a format.

mod effects;
mod instr;
mod module;
mod verify;
mod word;

pub(crate) use self::instr::stub;
pub use self::instr::{
    Address, CaseAction, EquationsAction, GuardAction, Instr, LinearForm, Reg, SplitAction, TableCall,
};
pub use self::module::{
    Constructor, ConstructorId, Literals, Module, NameSite, Operation, PlaceId, Predicate, PredicateId, Shape, SiteId,
    Tabled, TabledId, Type, TypeId,
};
pub use self::verify::{Entry, Flaw, FlawKind, Gives, Passed, Verified};
#[cfg(feature = "jit")]
pub(crate) use self::word::TAG_MASK;
pub use self::word::{Functor, Word};
pub(crate) use self::word::{Origin, Record, Tag};
