//! What a check keeps for the turns of its random search. [`interleave`](super::interleave) says when those come.

use super::estimate::{StepEstimator, StepsByDepth};
use crate::engine::random::{RandomCounterexample, RandomSearch};
use crate::engine::strategy::Strategy;

pub(super) struct Interleaving<'t, 'p> {
    pub random: RandomSearch<'t>,
    pub estimator: StepEstimator<'t, 'p>,
    /// The steps that the search itself has counted, and their sum. They vary with threads and native code, so they do
    /// not set the length of a turn between depths.
    pub counted: StepsByDepth,
    pub counted_total: f64,
    /// A counterexample that has been replayed, and waits for the depths below it.
    pub waiting: Option<RandomCounterexample>,
    /// The shards that divide each depth, and so the random search's share.
    pub shards: f64,
}

impl<'t> Interleaving<'t, '_> {
    pub fn new(random: RandomSearch<'t>) -> Self {
        Self {
            random,
            estimator: StepEstimator::default(),
            counted: StepsByDepth::default(),
            counted_total: 0.0,
            waiting: None,
            shards: 1.0,
        }
    }

    pub fn divide_among(&mut self, shards: u32) {
        self.shards = shards.into();
        self.estimator.divide_among(shards);
    }

    pub fn note_depth(&mut self, depth: u32, steps: u64, strategy: &Strategy<'t>) {
        self.counted.add(depth, steps);
        self.counted_total += steps as f64;
        self.estimator.strategies.push(strategy.clone());
    }
}
