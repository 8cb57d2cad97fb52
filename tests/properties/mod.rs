//! Property tests. Each case comes from a seed, which a failure names.

mod complement;
mod constraints;
pub mod faults;
mod fixed_point;
mod formulas;
mod ground;
mod mutants;
mod pattern_terms;
mod patterns;
mod printing;
mod programs;
mod random_program;
#[path = "../../runtime/src/engine/tuning.rs"]
mod tuning;
mod unification;

use std::ops::Range;

use fastrand::Rng;

/// `usual` seeds, or `GAINSAY_SEEDS` times as many.
fn seeds(usual: u64) -> Range<u64> {
    0..usual * std::env::var("GAINSAY_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// The one way in which the default search may differ: a proof of the negation settles an undecided case.
fn is_settled_by_negation(default: &serde_json::Value) -> bool {
    default["backend"] == "ne" && default["verdict"] == "counterexample"
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}
