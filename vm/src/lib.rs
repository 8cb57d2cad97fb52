//! Gainsay's instruction set and the machine that runs it.
//!
//! This crate is a part of the `gainsay` binary, not an API: it changes with every release.
#![doc(hidden)]

mod area;
mod assumed;
mod builtin;
mod collect;
mod draw;
mod extensional;
mod fingerprint;
mod generate;
mod instr;
mod interpreter;
#[cfg(feature = "jit")]
mod jit;
mod lambda;
pub mod limits;
mod machine;
mod module;
mod nominal;
mod problem;
mod quantified;
pub mod support;
mod terms;
mod trace;
mod verify;
mod word;

pub use draw::{Caller, Drawable, FIRST_FREE_LABEL, Operand, Piece, Symbol, Temper, Visit, Waiting};
pub use generate::{Bounded, Choices, Survey};
pub use instr::{Address, CaseAction, EquationsAction, GuardAction, Instr, Reg, SplitAction};
pub use machine::{
    Bounds, Checkpoint, ClauseNames, Fault, Halt, JitMode, LeftOut, Machine, Outcome, ProbeTests, Settings, Shortfall,
    Tickets, Usage,
};
pub use module::{
    Constructor, ConstructorId, Module, NameSite, Operation, PlaceId, Predicate, PredicateId, Shape, SiteId, Type,
    TypeId,
};
pub use problem::{Mismatch, Solution};
pub use terms::{Name, Node, NodeId, Terms};
pub use trace::{Event, Recording, Trace};
pub use verify::{Flaw, Verified};
pub use word::{Functor, Word};
