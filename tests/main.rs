//! Whole-program tests. Nearly all run the `gainsay` binary, as a user would.

mod aprolog;
mod checks;
mod command_line;
mod diagnostics;
mod disassembly;
mod examples;
mod explanations;
mod language;
mod manual;
mod negation;
mod page;
mod properties;
mod reports;
mod scale;
mod search;
mod shared;
mod support;
#[cfg(unix)]
mod terminal;
