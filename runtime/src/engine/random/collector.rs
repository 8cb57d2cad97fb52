//! What a batch has learnt, beyond what the corpus knew when its round began.

use fastrand::Rng;
use gainsay_vm::Drawable;
use gainsay_vm::support::Map;
use indexmap::IndexSet;

use super::attempt::Tester;
use super::climb::Climb;
use super::corpus::{Corpus, CorpusEntry, Discovery, FeatureUsage, NEW_FEATURE_WORTH, Place};
use super::failing_case::FailingCase;
use super::features::{Feature, FeatureExtractor};
use super::scheduler::Scores;
use super::statistics::CaseStatistics;
use crate::engine::case::Tally;
use crate::engine::interruption::Interruption;

/// The reward for a new path through the rarest of features, where 1 is the most for new features.
/// Those soon become too few to tell methods apart.
const NEW_PATH_REWARD: f32 = 0.1;
/// To find the features of a derivation this long takes about as long as a visit.
const LENGTH_PER_VISIT: u64 = 3;

#[derive(Default)]
pub(super) struct BatchResult {
    pub discoveries: Vec<Discovery>,
    pub scores: Scores,
    /// Where it has got to, if the batch was a climb.
    pub climb: Option<Climb>,
    /// Just the places in the corpus that were used, since a round keeps hundreds of results.
    pub usages: Vec<(u32, FeatureUsage)>,
    /// In the order that they were met, which decides between two for one slot.
    pub paths: IndexSet<u64>,
    pub tally: Tally,
    pub spent: u64,
    pub statistics: CaseStatistics,
    /// What ended the batch early.
    pub end: Option<Result<FailingCase, Interruption>>,
}

pub(super) struct FeatureCollector<'r> {
    code: &'r Drawable,
    corpus: &'r Corpus,
    pub result: BatchResult,
    /// By place in the corpus.
    pub usages: Vec<FeatureUsage>,
    extractor: FeatureExtractor,
    /// The features of the case at hand, and where the corpus has each.
    noticed: Vec<Feature>,
    places: Vec<Place>,
    /// By feature: the shortest derivation among the discoveries.
    shortest: Map<u32, u16>,
    attempts: u32,
    /// That of the features of the attempt at hand.
    worth: f32,
}

impl<'r> FeatureCollector<'r> {
    pub fn new(code: &'r Drawable, corpus: &'r Corpus, scores: Scores) -> Self {
        Self {
            code,
            corpus,
            result: BatchResult { scores, ..BatchResult::default() },
            usages: vec![FeatureUsage::default(); corpus.known.len()],
            extractor: FeatureExtractor::default(),
            noticed: Vec::new(),
            places: Vec::new(),
            shortest: Map::default(),
            attempts: 0,
            worth: 0.0,
        }
    }

    pub fn finish(self) -> BatchResult {
        let usages = (0..).zip(self.usages).filter(|(_, usage)| usage.hits > 0 || usage.picks > 0);
        BatchResult { usages: usages.collect(), ..self.result }
    }

    /// Notes a path, or a sketch by its hash. Returns whether it is new.
    pub fn is_new(&mut self, hash: u64) -> bool {
        !self.corpus.has_seen(hash) && self.result.paths.insert(hash)
    }

    pub fn begin_attempt(&mut self, random: &mut Rng) {
        self.attempts += 1;
        self.worth = 0.0;
        if let Some(climb) = &mut self.result.climb {
            climb.begin_attempt(random);
        }
    }

    /// Takes in the case that `tester` is at, whose derivation has `length` visits. Returns the reward for what is new
    /// in it.
    pub fn collect(&mut self, tester: &mut Tester<'_, '_>, length: u16) -> f64 {
        tester.spent += u64::from(length) / LENGTH_PER_VISIT;
        let mut features = Vec::new();
        let mut novelty = 0.0;
        let mut rarest = 0.0_f32;
        // Looking them all up first lets the reads overlap, and most of those miss the cache.
        self.noticed.clear();
        let path = self.extractor.extract(self.code, tester.solver, |feature| self.noticed.push(feature));
        self.places.clear();
        self.places.extend(self.noticed.iter().map(|&feature| self.corpus.place_of(feature)));
        for (&feature, place) in self.noticed.iter().zip(&self.places) {
            let known = place.known();
            if let Some((place, _)) = known {
                let usage = &mut self.usages[place];
                if usage.last_attempt != self.attempts {
                    usage.last_attempt = self.attempts;
                    usage.hits += 1;
                    self.worth += self.corpus.known[place].worth;
                    rarest = rarest.max(self.corpus.known[place].rarity);
                }
            }
            if known.is_none_or(|(_, known)| length < known) {
                let own = self.shortest.get(&feature.number).copied();
                if own.is_none_or(|own| length < own) {
                    if known.is_none() && own.is_none() {
                        novelty += self.corpus.novelty(feature);
                        self.worth += NEW_FEATURE_WORTH;
                    }
                    self.shortest.insert(feature.number, length);
                    features.push(feature);
                }
            }
        }
        if !features.is_empty()
            && let Some(sketch) = tester.sketch()
        {
            self.result.discoveries.push(Discovery { entry: CorpusEntry { sketch, length }, features });
        }
        if let Some(climb) = &mut self.result.climb {
            climb.consider(tester, self.worth, length);
        }
        if self.is_new(path) {
            novelty += f64::from(NEW_PATH_REWARD * rarest * rarest);
        }
        novelty
    }
}
