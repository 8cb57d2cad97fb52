//! The trees that the stages hand to each other, and the sources and diagnostics that all of them use.
//!
//! It holds data, and the walks and classifications that belong with the data. It uses no other layer, reads no
//! source text, and never knows which front end or pass made a tree.
//!
//! The trees, in the order that a program goes through them:
//!
//! | module | holds |
//! |---|---|
//! | [`syntax`] | the program as it is written |
//! | [`typed`] | the program with identifiers resolved and types inferred |
//! | [`core`] | monomorphic clauses, which the passes rewrite |
//! | [`program`] | the bytecode, with its checks and queries |
//!
//! And what goes with them:
//!
//! | module | holds |
//! |---|---|
//! | [`properties`] | what a front end can say about a symbol, beyond its type |
//! | [`notation`] | how terms and calls are written as source |
//! | [`mixfix`], [`tex`] | the user's own notation; the TeX that it may have |
//! | [`import`] | what was made of a specification in another language |
//! | [`index`] | what each word means, for an editor |
//! | [`mutation`] | a small fault in a rule |
//! | [`obstacle`] | why something cannot be negated, or cannot run |
//! | [`annotations`] | what the `note` instructions of a traced program mean |
//! | [`source`], [`diagnostic`] | texts and places in them; errors and warnings |
//! | [`characters`] | look-alike and control characters, for messages |
//! | [`limits`] | the limits on the size of a program |
//! | `show` | each tree as text, for unit tests |

pub(crate) mod annotations;
pub mod characters;
pub(crate) mod core;
pub(crate) mod diagnostic;
pub(crate) mod import;
pub(crate) mod index;
pub(crate) mod limits;
pub(crate) mod mixfix;
pub(crate) mod mutation;
pub(crate) mod notation;
pub(crate) mod obstacle;
pub(crate) mod program;
pub(crate) mod properties;
#[cfg(test)]
pub(crate) mod show;
pub(crate) mod source;
pub(crate) mod syntax;
pub(crate) mod tex;
pub(crate) mod typed;
