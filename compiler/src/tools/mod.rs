//! What the runtime does with a program, other than compiling and running it.
//!
//! No stage of the compiler uses a tool, so nothing here can change the bytecode. A tool never knows which front end
//! a program came from: it prints and reads by the program's [notation](crate::ir::notation).
//!
//! | module | job |
//! |---|---|
//! | [`print`] | writes terms, premises and derived negations as source |
//! | [`read`] | turns a printed counterexample back into terms |
//! | [`disassemble`] | writes bytecode as text |
//! | [`digest`] | hashes all that one check or query depends on, for the cache of a campaign |
//! | [`mutate`] | lists the faults that `gainsay mutate` plants, and the edits that may mend a suspect |
//! | [`stored`] | turns a program into bytes, and verifies one that is read back |
//! | [`unify_problem`] | builds the two terms of `gainsay unify` |

pub(crate) mod digest;
pub(crate) mod disassemble;
pub(crate) mod mutate;
pub(crate) mod print;
pub(crate) mod read;
pub(crate) mod stored;
pub(crate) mod unify_problem;
