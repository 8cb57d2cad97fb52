//! The ways of making an attempt. No one of them suits every rule set, so each is chosen by a [`Bandit`].

use std::ops::Range;

use fastrand::Rng;
use gainsay_compiler::Check;
use gainsay_vm::{Delaying, Drawable, Instr};

use super::bandit::{Bandit, Score};
use super::sketch::Keep;
use crate::engine::case::variable_positions;

/// Most methods change a variable that the hypotheses compute, and are of no use. So they may get very little.
const MIN_METHOD_SHARE: f64 = 0.01;
const MIN_SHARE: f64 = 0.08;
/// The last lets a machine run to its end.
const RECURSION_ODDS: [u8; 5] = [1, 2, 4, 8, 64];
const HOLE_ROOMS: [Range<u16>; 4] = [0..1, 1..2, 2..4, 4..8];

/// Where a sketch comes from.
#[derive(Clone, Copy)]
pub(super) enum SketchMethod {
    /// From nothing. If it `is_blind`, holes are filled by their types alone, which suits hypotheses that only test.
    Afresh { is_blind: bool },
    /// From a kept case, with this parameter changed.
    Change(usize, Keep),
}

/// How to make one attempt.
#[derive(Clone, Copy)]
pub(super) struct Recipe {
    pub method: SketchMethod,
    pub delaying: Delaying,
    pub recursion_odds: u8,
    /// For the holes that a mutation leaves.
    pub hole_room: u16,
    /// The option that each bandit picked.
    picks: [usize; 4],
}

/// By bandit, and then by option.
#[derive(Default)]
pub(super) struct Scores([Vec<Score>; 4]);

impl Scores {
    pub fn add(&mut self, recipe: Recipe, visits: u64, reward: f64) {
        for (scores, pick) in self.0.iter_mut().zip(recipe.picks) {
            scores[pick].add(visits, reward);
        }
    }
}

pub(super) struct Scheduler {
    methods: Vec<SketchMethod>,
    delayings: Vec<Delaying>,
    /// For the fields of a `Recipe`, in order.
    bandits: [Bandit; 4],
}

impl Scheduler {
    pub fn new(check: &Check, code: &Drawable) -> Self {
        let mut methods = [false, true].map(|is_blind| SketchMethod::Afresh { is_blind }).to_vec();
        for (rank, parameter) in variable_positions(check).enumerate() {
            // The first variable has no earlier ones to keep.
            let keeps = [Keep::None, Keep::Some, Keep::Earlier].into_iter().take(if rank == 0 { 2 } else { 3 });
            methods.extend(keeps.map(|keep| SketchMethod::Change(parameter, keep)));
        }
        let mut delayings = vec![Delaying::Outermost, Delaying::All, Delaying::None];
        // A hypothesis that ran on an open function would leave equations waiting, and give failures that never replay.
        if !code.verified().module().code.iter().any(|instr| matches!(instr, Instr::Apply { .. })) {
            delayings.extend((1..code.hypotheses()).map(Delaying::SteeredBy));
        }
        let bandits = [
            Bandit::new(methods.len(), MIN_METHOD_SHARE),
            Bandit::new(delayings.len(), MIN_SHARE),
            Bandit::new(RECURSION_ODDS.len(), MIN_SHARE),
            Bandit::new(HOLE_ROOMS.len(), MIN_SHARE),
        ];
        Self { methods, delayings, bandits }
    }

    pub fn pick(&self, random: &mut Rng) -> Recipe {
        let picks @ [method, delaying, odds, room] = self.bandits.each_ref().map(|bandit| bandit.pick(random));
        Recipe {
            method: self.methods[method],
            delaying: self.delayings[delaying],
            recursion_odds: RECURSION_ODDS[odds],
            hole_room: random.u16(HOLE_ROOMS[room].clone()),
            picks,
        }
    }

    pub fn blank_scores(&self) -> Scores {
        Scores(self.bandits.each_ref().map(Bandit::blank_scores))
    }

    pub fn learn<'r>(&mut self, batches: impl Iterator<Item = &'r Scores> + Clone) {
        for (number, bandit) in self.bandits.iter_mut().enumerate() {
            bandit.learn(batches.clone().map(|scores| &scores.0[number][..]));
        }
    }
}
