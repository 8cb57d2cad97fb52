// Whole-program tests. Nearly all run the `gainsay` binary, as a user would.

mod api;
mod aprolog;
mod bytecode;
mod campaign;
mod checks;
mod collection;
mod command_line;
mod constraints;
mod declarative;
mod deep;
mod dependable;
mod diagnostics;
mod direct;
mod disassembly;
mod editor;
mod examples;
mod explanations;
mod fixtures;
mod higher_order;
mod language;
mod layers;
mod lemmas;
mod library;
mod manual;
mod mutation;
mod native;
mod negation;
mod ott;
mod planted;
mod properties;
mod random;
mod redex;
mod reports;
mod runaway;
mod scale;
mod search;
mod shards;
mod shared;
#[cfg(unix)]
mod slurm;
mod support;
#[cfg(unix)]
mod terminal;
mod verdicts;
