//! Gainsay's instruction set and the machine that runs it. It knows no syntax.
//!
//! This crate is a part of the `gainsay` binary, not an API: it changes with every release.
//!
//! Each layer uses only those after it: `search`, `exec`, `store`, `bytecode`, and then `limits` and `support`.
//! To use the crate, start at [`Solver`].
#![doc(hidden)]

mod bytecode;
mod exec;
pub mod limits;
mod search;
mod store;
pub mod support;

pub use bytecode::{
    Address, CaseAction, Constructor, ConstructorId, Entry, EquationsAction, Flaw, FlawKind, Functor, Gives,
    GuardAction, Instr, LinearForm, Literals, Module, NameSite, Operation, Passed, PlaceId, Predicate, PredicateId,
    Reg, Shape, SiteId, SplitAction, TableCall, Tabled, TabledId, Type, TypeId, Verified, Word,
};
pub use exec::{ClauseNames, Event, Executable, JitMode, JitTuning, Outcome, Recording, Settings, Trace, Usage};
pub use search::{
    AttemptParameters, Binding, Bounds, Caller, Delaying, DrawTuning, Drawable, HoleList, LeftOut, Operand, ProbeTests,
    ProbeTuning, RandomValueTuning, Refutation, Solver, TableReport, TableTuning, Tickets, Tuning, Visit,
};
pub use store::{
    Checkpoint, FIRST_FREE_LABEL, Fault, Halt, Mismatch, Name, Node, NodeId, Omissions, Piece, Question, Solution,
    Symbol, Terms, TypedTerm, allowance,
};
