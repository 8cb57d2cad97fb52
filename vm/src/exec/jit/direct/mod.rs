//! *Direct code*: a predicate as a plain native function, for one way of calling it.
//!
//! Most of a deep search computes on ground terms. Given those, `insert(K,T,R)` needs no trail, choice point or occurs
//! check. It can match `T`, compare, call itself, and return `R`:
//!
//! ```text
//! insert(K, T):  switch T   leaf:         return node(leaf,K,leaf)
//!                           node(L,J,R):  if K < J: return node(insert(K, L), J, R)
//!                                         ...
//! ```
//!
//! Direct code is optimistic. It follows the order of the machine's own search as far as the first answer, and writes
//! only new heap cells. So where it cannot go on, it *gives up*, and the machine runs the call as if nothing had
//! happened. That is the one answer to an open variable, a fault, a spent budget, a deep recursion and a limit. Nothing
//! needs to be ground but what a rule looks at.
//!
//! A function cannot be asked for a second answer. So a clause that succeeds while a later one might too counts an
//! *alternative*, and whoever would have to backtrack into one gives up. Only a conclusion may leave alternatives.
//!
//! | module | job |
//! |---|---|
//! | [`goals`] | reading a clause's goals back from its bytecode |
//! | [`function`] | the functions: one for each predicate and mode |
//! | [`schedule`] | from a clause's goals to its steps, given which arguments are inputs |
//! | [`exclusion`] | which clauses exclude each other |
//! | [`translate`], [`steps`], [`helpers`] | native code for a function; for each step; what it calls |
//! | [`compile`] | compiling a function with all that it calls |
//! | [`entry`], [`run`] | when to compile a function and to try it; the state of one try |

mod compile;
mod entry;
mod exclusion;
mod function;
mod goals;
mod helpers;
mod run;
mod schedule;
mod steps;
#[cfg(test)]
mod tests;
mod translate;

pub(super) use self::compile::{DirectCode, DirectCompiler};
pub(super) use self::entry::{Account, Direct, Handover, countdown_offset, enter};
pub(super) use self::function::Mode;
pub(in crate::exec) use self::run::Run;
