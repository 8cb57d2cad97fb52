//! Property tests. Each case comes from a seed, which a failure names.

mod complement;
mod mutants;
mod printing;
mod programs;
mod random_program;
mod unification;

use std::ops::Range;

use fastrand::Rng;

/// `usual` seeds, or `GAINSAY_SEEDS` times as many.
fn seeds(usual: u64) -> Range<u64> {
    0..usual * std::env::var("GAINSAY_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}
