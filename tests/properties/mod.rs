//! Property tests. Each case comes from a seed, which a failure names.

mod complement;
mod constraints;
mod direct;
pub mod faults;
mod fixed_point;
mod formulas;
mod ground;
mod moded_program;
mod mutants;
mod pattern_terms;
mod patterns;
mod printing;
mod programs;
mod random_program;
mod stored;
#[path = "../../runtime/src/engine/tuning.rs"]
mod tuning;
mod unification;

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use gainsay_compiler::{NoFiles, Program, Source};
use gainsay_vm::{ClauseNames, Executable, JitMode, Settings, Solver};
use serde_json::Value;

use crate::support::text;

/// For the plain search. A check that takes longer is left out of a comparison.
const PLAIN_SECONDS: &str = "1";

/// The flags that run just the checks of these results again.
fn only(results: &[Value]) -> Vec<&str> {
    results.iter().flat_map(|line| ["--only", text(line, "check")]).chain(["--timeout", "1"]).collect()
}

fn compiled(text: &str) -> Program {
    let source = Source { path: String::new(), identity: String::new(), text: text.to_owned() };
    gainsay_compiler::compile(vec![source], &[], &NoFiles).program.expect(text)
}

fn solver(program: &Program, jit: JitMode) -> Solver<'_> {
    Solver::new(&Executable::new(&program.code, jit, tuning::jit_tuning(|| false)), 1 << 26, tuning::TUNING).unwrap()
}

/// For a solver that a test drives itself, with no time limit.
fn settings(clause_names: ClauseNames) -> Settings {
    static NEVER: AtomicBool = AtomicBool::new(false);
    Settings { clause_names, splits_cases: true, confirms_tables: false, seed: 0, deadline: None, interrupt: &NEVER }
}

/// `usual` seeds, or `GAINSAY_SEEDS` times as many.
pub fn seeds(usual: u64) -> Range<u64> {
    0..usual * std::env::var("GAINSAY_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// The one way in which the default search may differ: a proof of the negation settles an undecided case.
fn is_settled_by_negation(default: &Value) -> bool {
    default["backend"] == "ne" && default["verdict"] == "counterexample"
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}
