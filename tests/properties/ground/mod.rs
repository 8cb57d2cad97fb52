//! Verdicts against a brute-force evaluator, and against the laws of logic.
//!
//! All the searches share one compiler, so they can agree and be wrong. Nothing in this folder uses it, but through
//! the binary.

mod agreement;
mod evaluate;
mod generate;
mod laws;
mod syntax;
mod value;

use std::collections::BTreeMap;
use std::ops::Range;

/// How often each thing has happened.
type Counts = BTreeMap<String, usize>;

fn count(counts: &mut Counts, what: &str) {
    *counts.entry(what.to_owned()).or_default() += 1;
}

/// Runs `test` on each seed, on every core. `GAINSAY_FIRST_SEED` leaves out the seeds before it.
fn for_each_seed(seeds: Range<u64>, test: impl Fn(u64, &mut Counts) + Sync) -> Counts {
    let first = std::env::var("GAINSAY_FIRST_SEED").map_or(seeds.start, |seed| seed.parse().unwrap());
    let (cores, mut all) = (std::thread::available_parallelism().unwrap().get(), Counts::new());
    let work = |core: usize| {
        let mut counts = Counts::new();
        (first..seeds.end).skip(core).step_by(cores).for_each(|seed| test(seed, &mut counts));
        counts
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|core| scope.spawn(move || work(core))).collect();
        for (what, times) in threads.into_iter().flat_map(|thread| thread.join().unwrap()) {
            *all.entry(what).or_default() += times;
        }
    });
    println!("{all:#?}");
    all
}
