//! The cases that are kept for varying: for each feature, the one with the shortest derivation.

use std::sync::Arc;

use super::case::Case;
use super::chances::Chances;
use super::features::{FEATURE_BITS, Feature, KINDS, Kind};

/// A feature is rare while its hits are few beside this part of all picks.
const RARE_PART: f32 = 1.0 / 1500.0;
/// The time for the holders of rules. In a large language the other features are too many to get enough each.
const RULES_SHARE: f32 = 0.35;
/// Paths are remembered by this many bits of their hash.
const PATH_BITS: u32 = 18;

pub(super) struct Entry {
    pub case: Case,
    /// The length of its derivation.
    pub length: u16,
}

/// A case that had a new feature, or a known one in a shorter derivation.
pub(super) struct Find {
    pub entry: Entry,
    pub features: Vec<Feature>,
}

/// A feature that has been seen.
pub(super) struct Holding {
    pub entry: Arc<Entry>,
    kind: Kind,
    usage: Usage,
    /// From 0 to 1, which is that of a new feature.
    pub rarity: f32,
    /// Its picks when it got its present holder.
    held_since: u32,
}

impl Holding {
    /// How often its present holder has been picked.
    pub fn age(&self) -> u32 {
        self.usage.picks - self.held_since
    }
}

/// How many attempts had a feature, and how many started from its holder.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub hits: u32,
    pub picks: u32,
    /// The last attempt of a batch to hit it.
    pub last: u32,
}

pub(super) struct Corpus {
    /// By feature: its place among the holdings, from 1, and the length of its holder's derivation.
    places: Box<[(u16, u16)]>,
    pub holdings: Vec<Holding>,
    /// By holding.
    pub chances: Chances,
    counts: [u32; KINDS],
    /// The latest paths, each as a check on its slot.
    paths: Box<[u16]>,
}

impl Default for Corpus {
    fn default() -> Self {
        let (places, paths) = (vec![(0, 0); 1 << FEATURE_BITS].into(), vec![0; 1 << PATH_BITS].into());
        Self { places, holdings: Vec::new(), chances: Chances::default(), counts: [0; KINDS], paths }
    }
}

fn slot_and_check(path: u64) -> (usize, u16) {
    ((path >> (u64::BITS - PATH_BITS)) as usize, (path >> 24) as u16)
}

impl Corpus {
    /// The place of a known feature, and the length of its holder's derivation.
    #[inline]
    pub fn look_up(&self, feature: Feature) -> Option<(usize, u16)> {
        let (place, length) = self.places[feature.number as usize];
        Some((usize::from(place).checked_sub(1)?, length))
    }

    pub fn has_seen(&self, path: u64) -> bool {
        let (slot, check) = slot_and_check(path);
        self.paths[slot] == check
    }

    /// One more of a kind that has many is little news.
    pub fn worth(&self, feature: Feature) -> f64 {
        20.0 / f64::from(20 + self.counts[feature.kind as usize])
    }

    pub fn count(&mut self, usages: &[(u32, Usage)], paths: impl Iterator<Item = u64>) {
        for &(place, more) in usages {
            let usage = &mut self.holdings[place as usize].usage;
            usage.hits = usage.hits.saturating_add(more.hits);
            usage.picks = usage.picks.saturating_add(more.picks);
        }
        paths.map(slot_and_check).for_each(|(slot, check)| self.paths[slot] = check);
    }

    pub fn absorb(&mut self, finds: impl Iterator<Item = Find>) {
        for Find { entry, features } in finds {
            let entry = Arc::new(entry);
            features.into_iter().for_each(|feature| self.offer(feature, &entry));
        }
        self.weigh();
    }

    fn offer(&mut self, feature: Feature, entry: &Arc<Entry>) {
        let place = match self.look_up(feature) {
            Some((place, length)) if entry.length < length => {
                let holding = &mut self.holdings[place];
                (holding.entry, holding.held_since) = (entry.clone(), holding.usage.picks);
                place
            }
            None if self.holdings.len() < u16::MAX.into() => {
                let (entry, kind) = (entry.clone(), feature.kind);
                self.counts[kind as usize] += 1;
                self.holdings.push(Holding { entry, kind, usage: Usage::default(), rarity: 1.0, held_since: 0 });
                self.holdings.len() - 1
            }
            _ => return,
        };
        self.places[feature.number as usize] = (place as u16 + 1, entry.length);
    }

    /// A holder's share of the time follows its rarity, so a short one is picked more often.
    /// Only exactly rounded operations are used, so that a seed gives the same search on every machine.
    fn weigh(&mut self) {
        let rare = 10.0 + self.holdings.iter().map(|it| it.usage.picks as f32).sum::<f32>() * RARE_PART;
        let need = |Usage { hits, picks, .. }: Usage| {
            let need = rare / (rare + 4.0 * hits as f32 + picks as f32);
            need * need.sqrt()
        };
        let (mut rules, mut others) = (0.0, 0.0);
        for holding in &mut self.holdings {
            holding.rarity = rare / (rare + holding.usage.hits as f32 / 2.0);
            *(if holding.kind == Kind::Rule { &mut rules } else { &mut others }) += need(holding.usage);
        }
        let chance = |holding: &Holding| {
            let share = if holding.kind == Kind::Rule { RULES_SHARE / rules } else { (1.0 - RULES_SHARE) / others };
            f64::from(share * need(holding.usage) / f32::from(holding.entry.length))
        };
        self.chances = self.holdings.iter().map(chance).collect();
    }
}
