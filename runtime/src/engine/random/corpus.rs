//! The cases that are kept for mutation: for each feature, the one with the shortest derivation.
//!
//! A feature is *hit* by each attempt that has it, and *picked* each time that an attempt starts from its case. One
//! that has seldom been hit or picked is the most likely to be picked next.

use std::sync::Arc;

use gainsay_vm::support::Set;

use super::features::{FEATURE_BITS, Feature, FeatureKind, KINDS};
use super::sketch::Sketch;
use super::weighted::WeightedChoice;

/// A feature is rare while its hits are few beside this part of all picks.
const RARE_PART: f32 = 1.0 / 1500.0;
/// The share of the time for features that are single rules. In a large language the other features are so many that
/// they would crowd these out.
const RULES_SHARE: f32 = 0.25;
/// How much more a flow counts than another feature, since it is what most bugs with state need.
const FLOW_WEIGHT: f32 = 3.0;
/// The part of their claim on the time that uses get. They are many, and tell less.
const USE_SHARE: f32 = 0.25;
/// No feature is taken to be more than this many times as rare as the commonest.
const MAX_RARITY: u64 = 300;
/// Paths and sketches are remembered by this many bits of their hash.
const PATH_BITS: u32 = 18;

pub(super) struct CorpusEntry {
    pub sketch: Sketch,
    /// The length of its derivation.
    pub length: u16,
}

/// A case that had a new feature, or a known one in a shorter derivation.
pub(super) struct Discovery {
    pub entry: CorpusEntry,
    pub features: Vec<Feature>,
}

/// A feature that has been seen.
pub(super) struct KnownFeature {
    pub entry: Arc<CorpusEntry>,
    kind: FeatureKind,
    usage: FeatureUsage,
    /// From 0 to 1, which is that of a new feature.
    pub rarity: f32,
    /// What it adds to the fitness of a case in a climb.
    pub worth: f32,
    /// Its picks when it got its present case.
    picks_when_replaced: u32,
}

impl KnownFeature {
    /// How often its present case has been picked.
    pub fn age(&self) -> u32 {
        self.usage.picks - self.picks_when_replaced
    }
}

/// How many attempts had a feature, and how many started from its case.
#[derive(Clone, Copy, Default)]
pub(super) struct FeatureUsage {
    pub hits: u32,
    pub picks: u32,
    /// The last attempt of a batch to hit it.
    pub last_attempt: u32,
}

/// A feature's place in `Corpus::known`, from 1, and the length of its case's derivation.
#[derive(Clone, Copy)]
pub(super) struct Place(u16, u16);

impl Place {
    /// The same from 0, if the feature is known.
    #[inline]
    pub fn known(self) -> Option<(usize, u16)> {
        Some((usize::from(self.0).checked_sub(1)?, self.1))
    }
}

pub(super) struct Corpus {
    /// By feature.
    places: Box<[(u16, u16)]>,
    pub known: Vec<KnownFeature>,
    /// Among `known`.
    pub choice: WeightedChoice,
    /// The known features of each kind.
    counts: [u32; KINDS],
    /// A lossy set of the latest paths, and of the sketches that have been tried. Some bits of a hash choose a slot,
    /// which keeps some others.
    paths: Box<[u16]>,
}

impl Default for Corpus {
    fn default() -> Self {
        Self {
            places: vec![(0, 0); 1 << FEATURE_BITS].into(),
            known: Vec::new(),
            choice: WeightedChoice::default(),
            counts: [0; KINDS],
            paths: vec![0; 1 << PATH_BITS].into(),
        }
    }
}

/// The worth of a feature that no case has had yet.
pub(super) const NEW_FEATURE_WORTH: f32 = MAX_RARITY.ilog2() as f32;

fn weight(kind: FeatureKind) -> f32 {
    if kind == FeatureKind::Flow { FLOW_WEIGHT } else { 1.0 }
}

fn slot_and_check(path: u64) -> (usize, u16) {
    ((path >> (u64::BITS - PATH_BITS)) as usize, (path >> 24) as u16)
}

impl Corpus {
    #[inline]
    pub fn place_of(&self, feature: Feature) -> Place {
        let (place, length) = self.places[feature.number as usize];
        Place(place, length)
    }

    pub fn has_seen(&self, path: u64) -> bool {
        let (slot, check) = slot_and_check(path);
        self.paths[slot] == check
    }

    /// The reward for a new feature. It falls as its kind gets more of them.
    pub fn novelty(&self, feature: Feature) -> f64 {
        20.0 / f64::from(20 + self.counts[feature.kind as usize])
    }

    pub fn count(&mut self, usages: &[(u32, FeatureUsage)], paths: impl Iterator<Item = u64>) {
        for &(place, more) in usages {
            let usage = &mut self.known[place as usize].usage;
            usage.hits = usage.hits.saturating_add(more.hits);
            usage.picks = usage.picks.saturating_add(more.picks);
        }
        for (slot, check) in paths.map(slot_and_check) {
            self.paths[slot] = check;
        }
    }

    /// Each case that it has, and then each of `others`, once.
    pub fn entries_with<'c>(
        &'c self,
        others: impl Iterator<Item = &'c Arc<CorpusEntry>>,
    ) -> impl Iterator<Item = &'c CorpusEntry> {
        let all = self.known.iter().map(|it| &it.entry).chain(others);
        let mut seen = Set::default();
        all.filter(move |entry| seen.insert(Arc::as_ptr(entry))).map(|entry| &**entry)
    }

    pub fn absorb(&mut self, discoveries: impl Iterator<Item = Discovery>) {
        for Discovery { entry, features } in discoveries {
            let entry = Arc::new(entry);
            for feature in features {
                self.offer(feature, &entry);
            }
        }
        self.weigh();
    }

    fn offer(&mut self, feature: Feature, entry: &Arc<CorpusEntry>) {
        let place = match self.place_of(feature).known() {
            Some((place, length)) if entry.length < length => {
                let known = &mut self.known[place];
                known.entry = entry.clone();
                known.picks_when_replaced = known.usage.picks;
                place
            }
            None if self.known.len() < u16::MAX.into() => {
                self.counts[feature.kind as usize] += 1;
                self.known.push(KnownFeature {
                    entry: entry.clone(),
                    kind: feature.kind,
                    usage: FeatureUsage::default(),
                    rarity: 1.0,
                    worth: 0.0,
                    picks_when_replaced: 0,
                });
                self.known.len() - 1
            }
            _ => return,
        };
        self.places[feature.number as usize] = (place as u16 + 1, entry.length);
    }

    /// The time is shared between the kinds of feature, and then by rarity. Within a kind, a long case gets far more
    /// than a short one: it has more mutants, and other ways of searching do not come near it. Only exactly rounded
    /// operations are used, so that a seed gives the same search on every host.
    fn weigh(&mut self) {
        let rare = 10.0 + self.known.iter().map(|it| it.usage.picks as f32).sum::<f32>() * RARE_PART;
        let need = |FeatureUsage { hits, picks, .. }: FeatureUsage| {
            let need = rare / (rare + 4.0 * hits as f32 + picks as f32);
            need * need.sqrt()
        };
        let time = |known: &KnownFeature| {
            let length = if known.kind == FeatureKind::Rule { 1.0 } else { f32::from(known.entry.length) };
            need(known.usage) * length * length
        };
        let commonest = 10 + u64::from(self.known.iter().map(|it| it.usage.hits).max().unwrap_or(0));
        let (mut needs, mut times) = ([0.0; KINDS], [0.0; KINDS]);
        for known in &mut self.known {
            known.rarity = rare / (rare + known.usage.hits as f32 / 2.0);
            let times_as_rare = 1 + commonest / (1 + u64::from(known.usage.hits) + commonest / MAX_RARITY);
            known.worth = weight(known.kind) * times_as_rare.ilog2() as f32;
            needs[known.kind as usize] += need(known.usage);
            times[known.kind as usize] += time(known);
        }
        // A kind with four times the features gets only twice the time.
        let claim = |kind: FeatureKind| {
            (weight(kind) * needs[kind as usize]).sqrt() * if kind == FeatureKind::Use { USE_SHARE } else { 1.0 }
        };
        let claims: f32 = [FeatureKind::Premise, FeatureKind::Flow, FeatureKind::Use].map(claim).iter().sum();
        let chance = |known: &KnownFeature| {
            let share = match known.kind {
                FeatureKind::Rule => RULES_SHARE,
                kind => (1.0 - RULES_SHARE) * claim(kind) / claims,
            };
            f64::from(share * time(known) / times[known.kind as usize] / f32::from(known.entry.length))
        };
        self.choice = self.known.iter().map(chance).collect();
    }
}
