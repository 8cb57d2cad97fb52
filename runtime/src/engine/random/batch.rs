//! A run of attempts from one seed. It reads the corpus as it was when its round began, so it goes the
//! same way on any thread.

use std::hash::BuildHasher;

use fastrand::Rng;
use gainsay_vm::support::Set;
use gainsay_vm::{AttemptParameters, Halt};

use super::attempt::{TestSubject, Tester, VisitLimits};
use super::climb::{Climb, Climbs};
use super::collector::{BatchResult, FeatureCollector};
use super::corpus::{Corpus, CorpusEntry};
use super::failing_case::FailingCase;
use super::mutator::Mutator;
use super::scheduler::{Recipe, Scheduler, SketchMethod};
use super::sketch::{Keep, Sketch, hole};
use crate::engine::case::variable_positions;
use crate::engine::interruption::Interruption;
use crate::engine::solver::LazySolver;

/// For about its first so many picks, a case in the corpus is mostly pruned, and not mutated. A small case is quick to
/// run, and easy to change.
const PRUNING_PICKS: u32 = 8;
/// So many batches in a hundred are climbs, and so many of their attempts prune.
const CLIMBING_PERCENT: u32 = 25;
const CLIMB_PRUNING_PERCENT: u32 = 10;
/// How long a derivation of the hypotheses may get: a base, and more for each visit in the derivation of the case that
/// was mutated, or with no such case, for each unit of room. *Room* is about how many recursive clauses may go into an
/// open term.
const BASE_LENGTH: u32 = 60;
const LENGTH_PER_PARENT_LENGTH: u32 = 3;
const LENGTH_PER_ROOM: u32 = 20;
/// The visits that the hypotheses start with, and those that they earn by getting one visit further.
const FIRST_VISITS: u32 = 40;
const VISITS_PER_LENGTH: u32 = 4;
pub(super) const CONCLUSION_VISITS: u32 = 4000;
const MAX_GROUNDINGS: u32 = 6;

#[derive(Clone, Copy)]
pub(super) struct Batch<'m, 'b> {
    pub subject: TestSubject<'m, 'b>,
    pub corpus: &'b Corpus,
    pub climbs: &'b Climbs,
    pub scheduler: &'b Scheduler,
    pub visits: u64,
    /// The most room that an attempt from nothing may have. It grows as the search goes on.
    pub scale: u16,
    /// Cases of an earlier search, to be tried before all else.
    pub inherited: &'b [CorpusEntry],
}

/// What an attempt starts from.
struct Start {
    sketch: Sketch,
    is_blind: bool,
    room: u16,
    /// A guess at how long its derivation may get.
    length: u32,
}

impl Start {
    fn from_case(parent: &CorpusEntry, sketch: Sketch, room: u16) -> Self {
        Self { sketch, is_blind: false, room, length: u32::from(parent.length) * LENGTH_PER_PARENT_LENGTH }
    }
}

/// From 1 to `most`, with each order of magnitude as likely as the next.
fn magnitude(random: &mut Rng, most: u16) -> u16 {
    let bits = random.u32(..=most.ilog2());
    random.u16(1 << bits..=most.min(((2u32 << bits) - 1) as u16))
}

/// Mostly 1, and twice as much a quarter as often, so that rare long attempts take little of the whole.
fn limit_multiplier(random: &mut Rng) -> u32 {
    1 << (random.u32(..).trailing_zeros() / 2).min(10)
}

fn random_settings(random: &mut Rng, recipe: Recipe, start: &Start) -> (AttemptParameters, VisitLimits) {
    let is_unrestrained = random.u8(..8) == 0;
    let multiplier = limit_multiplier(random);
    let max_length = (BASE_LENGTH + start.length).saturating_mul(multiplier);
    let parameters = AttemptParameters {
        room: start.room as i16,
        repeats_structural_rules: is_unrestrained,
        max_overshoot: if is_unrestrained { i16::MAX } else { random.i16(1..=3) },
        recursion_odds: recipe.recursion_odds,
        bias_seed: if random.bool() { random.u64(..) } else { 0 },
        delaying: recipe.delaying,
        visits_per_length: VISITS_PER_LENGTH,
        max_length,
    };
    let limits = VisitLimits {
        // Filling holes blindly takes visits, and makes no derivation longer.
        first_answer: if start.is_blind { max_length } else { FIRST_VISITS * multiplier },
        more_answers: max_length / 2,
        conclusion: CONCLUSION_VISITS * limit_multiplier(random),
        groundings: MAX_GROUNDINGS,
    };
    (parameters, limits)
}

/// What one batch works with.
struct Attempts<'a, 't, 'm, 'b> {
    batch: Batch<'m, 'b>,
    tester: &'a mut Tester<'t, 'm>,
    collector: &'a mut FeatureCollector<'b>,
    random: Rng,
}

impl<'m> Batch<'m, '_> {
    pub fn run(self, lazy_solver: &mut LazySolver<'m>, seed: u64) -> BatchResult {
        let mut random = Rng::with_seed(seed);
        let mut collector = FeatureCollector::new(self.subject.code, self.corpus, self.scheduler.blank_scores());
        if random.u32(..100) < CLIMBING_PERCENT {
            collector.result.climb = Climb::pick(self.climbs, self.corpus, &mut random);
        }
        let reach = 1 + u32::from(magnitude(&mut random, self.scale));
        match Tester::new(lazy_solver, self.subject, random.u64(..), reach) {
            Ok(mut tester) => {
                let mut attempts = Attempts { batch: self, tester: &mut tester, collector: &mut collector, random };
                let end = attempts.run().map_err(Interruption::from).transpose();
                BatchResult {
                    tally: tester.tally,
                    spent: tester.spent,
                    statistics: tester.statistics,
                    end,
                    ..collector.finish()
                }
            }
            Err(interruption) => BatchResult { end: Some(Err(interruption)), ..collector.finish() },
        }
    }
}

impl Attempts<'_, '_, '_, '_> {
    fn run(&mut self) -> Result<Option<FailingCase>, Halt> {
        for entry in self.batch.inherited {
            if let Some(failure) = self.try_inherited(entry)? {
                return Ok(Some(failure));
            }
        }
        while self.tester.spent < self.batch.visits {
            let recipe = self.batch.scheduler.pick(&mut self.random);
            let start = match recipe.method {
                SketchMethod::Afresh { is_blind } => Some(self.begin_afresh(is_blind)),
                SketchMethod::Change(parameter, keep) => self.mutate(parameter, keep, recipe.hole_room),
            };
            self.tester.spent += 1;
            if let Some(start) = start
                && let Some(failure) = self.attempt(recipe, &start)?
            {
                return Ok(Some(failure));
            }
        }
        Ok(None)
    }

    /// The rules may have changed what the hypotheses compute. So it is tried whole, and with its first variable alone.
    fn try_inherited(&mut self, entry: &CorpusEntry) -> Result<Option<FailingCase>, Halt> {
        let Some(first) = variable_positions(self.batch.subject.strategy.check).next() else { return Ok(None) };
        for keep in [Keep::All, Keep::None] {
            let sketch = entry.sketch.with(first, entry.sketch.term(first), keep, &mut self.random);
            let recipe = self.batch.scheduler.pick(&mut self.random);
            if let Some(failure) = self.attempt(recipe, &Start::from_case(entry, sketch, 0))? {
                return Ok(Some(failure));
            }
        }
        Ok(None)
    }

    fn attempt(&mut self, recipe: Recipe, start: &Start) -> Result<Option<FailingCase>, Halt> {
        let (parameters, limits) = random_settings(&mut self.random, recipe, start);
        let before = self.tester.spent;
        let mut previous_length = 0;
        let mut reward = 0.0;
        self.collector.begin_attempt(&mut self.random);
        // A case that keeps its holes gets other values in each mutant. But those values may be what was new in it.
        self.tester.keeps_holes = self.random.u8(..5) > 0;
        let failure = self.tester.attempt(&start.sketch, start.is_blind, parameters, limits, &mut |tester| {
            // An answer shorter than the one before it is mostly a part of that one.
            let length = tester.solver.visits().len().clamp(1, u16::MAX.into()) as u16;
            if length > previous_length {
                reward += self.collector.collect(tester, length);
            }
            previous_length = length;
        })?;
        self.collector.result.scores.add(recipe, self.tester.spent - before, f64::min(reward, 1.0));
        Ok(failure)
    }

    fn begin_afresh(&mut self, is_blind: bool) -> Start {
        let room = magnitude(&mut self.random, self.batch.scale);
        let parameters = &self.batch.subject.strategy.check.parameters;
        let sketch = Sketch(parameters.iter().map(|it| hole(it.ty)).collect());
        Start { sketch, is_blind, room, length: u32::from(room) * LENGTH_PER_ROOM }
    }

    /// Returns `None` if there is nothing to mutate yet, or the mutant has been tried.
    fn mutate(&mut self, parameter: usize, keep: Keep, room: u16) -> Option<Start> {
        let Self { batch: Batch { corpus, subject, .. }, collector, random, .. } = self;
        let known = &corpus.known;
        // One time in eight, the parent is a case that this batch has found and the corpus does not have yet.
        let own = random.choice(&collector.result.discoveries);
        let (parent, prunes): (&CorpusEntry, bool) = match (&collector.result.climb, own) {
            (Some(climb), _) => (&climb.entry, random.u32(..100) < CLIMB_PRUNING_PERCENT),
            (None, Some(discovery)) if known.is_empty() || random.u8(..8) == 0 => (&discovery.entry, false),
            (None, _) => {
                let place = corpus.choice.pick(random)?;
                collector.usages[place].picks += 1;
                let age = known[place].age();
                (&known[place].entry, random.u32(..PRUNING_PICKS.saturating_add(age)) < PRUNING_PICKS * 3 / 4)
            }
        };
        let donor = &corpus.choice.pick(random).map_or(parent, |place| &known[place].entry).sketch.0;
        let mut mutator = Mutator { module: subject.code.verified().module(), random, donor };
        let change = if prunes { Mutator::prune } else { Mutator::mutate };
        let sketch = mutator.apply(change, &parent.sketch, parameter, keep);
        let start = Start::from_case(parent, sketch, if prunes { 0 } else { room });
        // With no hole where it was changed, a mutant that comes again would mostly go the same way.
        let is_closed = start.sketch.term(parameter).iter().all(|&piece| piece != hole(piece.ty));
        let hash = Set::<()>::default().hasher().hash_one(&start.sketch);
        (!is_closed || collector.is_new(hash)).then_some(start)
    }
}
