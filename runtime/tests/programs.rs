//! The whole-program tests are in the repository's `tests/`. They read its manual and examples, so a package has none.
//!
//! Only a target of this crate is given its binary, and `cargo package` warns of one whose file is outside the crate.
#![cfg(not(packaged))]

include!("../../tests/main.rs");

// Never compiled: it leads `cargo fmt` there, which does not follow `include!`.
#[cfg(false)]
#[path = "../../tests/main.rs"]
mod formatted;
