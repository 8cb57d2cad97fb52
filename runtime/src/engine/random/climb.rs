//! Putting half-built bugs together: hill climbing towards one case that has many rare features at once.
//!
//! The corpus keeps the shortest case for each feature, so it never keeps a case for having two. A *climb* does. It
//! mutates one case again and again, and moves to a mutant if that has about as much of worth in it for its size. So
//! the case comes to have little dead code, and each mutation tries many features against each other. As its features
//! are hit they lose their worth, which drives it on to others.

use std::sync::Arc;

use fastrand::Rng;

use super::attempt::Tester;
use super::corpus::{Corpus, CorpusEntry};

/// So many go on side by side.
const CLIMBS: usize = 8;
/// One batch in this many of those that climb starts again, from a case of the corpus.
const RESTART_ONE_IN: u32 = 10;
/// The sizes that a climb may aim at.
const SIZES: std::ops::Range<u32> = 20..50;
/// A derivation this many times as long as that size counts against a case as much as the size does.
const LENGTH_PER_SIZE: f32 = 10.0;
/// A mutant may be less fit than the case by up to this part.
const MAX_DESCENT: f32 = 0.06;
/// The worth of features changes between batches, so a climb goes on from this part of the fitness that it had.
const FITNESS_KEPT: f32 = 0.9;

/// By number: where each has got to.
pub(super) type Climbs = [Option<Climb>; CLIMBS];

#[derive(Clone)]
pub(super) struct Climb {
    /// Its number among the climbs.
    pub number: usize,
    pub entry: Arc<CorpusEntry>,
    fitness: f32,
    size: f32,
    /// What a case of the attempt at hand must beat.
    threshold: f32,
}

impl Climb {
    /// One for a batch to go on with. Returns `None` while the corpus is empty.
    pub fn pick(climbs: &Climbs, corpus: &Corpus, random: &mut Rng) -> Option<Self> {
        let number = random.usize(..CLIMBS);
        if let Some(old) = &climbs[number]
            && random.u32(..RESTART_ONE_IN) > 0
        {
            return Some(Self { fitness: old.fitness * FITNESS_KEPT, ..old.clone() });
        }
        let entry = corpus.known[corpus.choice.pick(random)?].entry.clone();
        Some(Self { number, entry, fitness: 0.0, size: random.u32(SIZES) as f32, threshold: 0.0 })
    }

    pub fn begin_attempt(&mut self, random: &mut Rng) {
        self.threshold = self.fitness * (1.0 - MAX_DESCENT * random.f32());
    }

    /// Moves to the case that `tester` is at, if that is fit enough. Its features have this `worth`.
    pub fn consider(&mut self, tester: &mut Tester<'_, '_>, worth: f32, length: u16) {
        let size = tester.largest_size() as f32 / self.size;
        let slowness = f32::from(length) / self.size / LENGTH_PER_SIZE;
        let fitness = worth / (1.0 + size * size + slowness * slowness);
        if fitness > self.threshold
            && let Some(sketch) = tester.sketch()
        {
            self.entry = Arc::new(CorpusEntry { sketch, length });
            self.fitness = fitness;
            self.threshold = fitness;
        }
    }
}
