//! Whole-program tests. Nearly all run the `gainsay` binary, as a user would.

mod checks;
mod command_line;
mod diagnostics;
mod disassembly;
mod examples;
mod language;
mod negation;
mod properties;
mod reports;
mod scale;
mod search;
mod shared;
mod support;
