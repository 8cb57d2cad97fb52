//! The cases that are kept for varying: for each feature, the one with the shortest derivation.

use std::sync::Arc;

use super::case::Case;
use super::features::{FEATURE_BITS, Feature};
use super::knob;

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
struct Holding {
    entry: Arc<Entry>,
    kind: u32,
    usage: Usage,
    rarity: f32,
    hash: u64,
    /// Its picks when it last got a shorter holder.
    held_since: u32,
}

/// How many attempts had a feature, and how many started from its holder.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub hits: u32,
    pub picks: u32,
    pub last: u32,
}

pub(super) struct Corpus {
    /// By feature: its place among the holdings, from 1, and the length of its holder's derivation.
    places: Box<[(u16, u16)]>,
    holdings: Vec<Holding>,
    /// The running sum of the holdings' chances.
    sums: Vec<f64>,
    kinds: [u32; 16],
    pub paths: Vec<u16>,
}

impl Default for Corpus {
    fn default() -> Self {
        Self { places: vec![(0, 0); 1 << FEATURE_BITS].into(), holdings: Vec::new(), sums: Vec::new(), kinds: [0; 16], paths: vec![0; 1 << 18] }
    }
}

impl Corpus {
    pub fn len(&self) -> usize {
        self.holdings.len()
    }

    /// The place of a known feature, and the length of its holder's derivation.
    #[inline]
    pub fn look_up(&self, feature: Feature) -> Option<(usize, u16)> {
        let (place, length) = self.places[feature.number as usize];
        Some((usize::from(place).checked_sub(1)?, length))
    }

    /// One more of a kind that has many is little news.
    pub fn worth(&self, feature: Feature) -> f64 {
        20.0 / f64::from(20 + self.kinds[feature.kind as usize])
    }

    /// From 0 to 1, which is that of a new feature.
    pub fn rarity(&self, place: usize) -> f32 {
        self.holdings[place].rarity
    }

    pub fn age(&self, place: usize) -> u32 {
        self.holdings[place].usage.picks - self.holdings[place].held_since
    }

    pub fn pick(&self, random: &mut fastrand::Rng) -> Option<(usize, &Entry)> {
        let point = random.f64() * self.sums.last()?;
        let place = self.sums.partition_point(|&sum| sum < point).min(self.len() - 1);
        Some((place, &self.holdings[place].entry))
    }

    pub fn count(&mut self, usages: &[Usage]) {
        for (Holding { usage, .. }, more) in self.holdings.iter_mut().zip(usages) {
            usage.hits = usage.hits.saturating_add(more.hits);
            usage.picks = usage.picks.saturating_add(more.picks);
        }
    }

    pub fn absorb(&mut self, finds: impl Iterator<Item = Find>) {
        for Find { entry, features } in finds {
            let entry = Arc::new(entry);
            for feature in features {
                let place = match self.look_up(feature) {
                    Some((place, length)) if entry.length < length => {
                        self.holdings[place].entry = entry.clone();
                        self.holdings[place].held_since = self.holdings[place].usage.picks;
                        place
                    }
                    None if self.len() < u16::MAX.into() => {
                        self.kinds[feature.kind as usize] += 1;
                        self.holdings.push(Holding { entry: entry.clone(), kind: feature.kind, usage: Usage::default(), rarity: 0.0, hash: feature.hash, held_since: 0 });
                        self.len() - 1
                    }
                    _ => continue,
                };
                self.places[feature.number as usize] = (place as u16 + 1, entry.length);
            }
        }
        self.weigh();
    }

    /// Rare features come first, and short cases, which are quick to run and easy to change.
    fn weigh(&mut self) {
        let mean = self.holdings.iter().map(|it| f64::from(it.usage.picks)).sum::<f64>() / self.len() as f64;
        let floor = mean as f32 * knob(41, 4) as f32 / 4.0 + 10.0;
        for it in &mut self.holdings {
            it.rarity = (floor / (floor + it.usage.hits as f32)).powf(knob(36, 4) as f32 / 8.0);
        }
        let chance = |Holding { entry, usage, kind, .. }: &Holding| {
            let seen = f64::from(usage.hits) * f64::from(knob(22, 4)) + f64::from(usage.picks) + mean * f64::from(knob(23, 4)) / 4.0 + 10.0;
            seen.powf(-f64::from(knob(1, 4)) / 4.0) * f64::from(entry.length).powf(-f64::from(knob(26, 4)) / 4.0)
             * f64::from(self.kinds[*kind as usize]).powf(-f64::from(knob(27, 0)) / 4.0)
        };
        self.sums.clear();
        self.sums.extend(self.holdings.iter().scan(0.0, |sum, holding| {
            *sum += chance(holding);
            Some(*sum)
        }));
    }
}

impl Drop for Corpus {
    fn drop(&mut self) {
        if knob(38, 0) == 1 {
            for h in &self.holdings {
                let e = &h.entry;
                eprintln!(
                    "E {} k{}:{}:{}.{}.{}>{}.{}.{} h{} p{} {}",
                    e.length, h.kind, h.hash >> 60, h.hash >> 40 & 255, h.hash >> 35 & 7, h.hash >> 32 & 7, h.hash >> 8 & 255, h.hash >> 3 & 7, h.hash & 7, h.usage.hits, h.usage.picks,
                    e.case
                        .term(0)
                        .iter()
                        .map(|it| match it.symbol {
                            gainsay_vm::Symbol::Constructor(f) => format!("c{}/{}", f.id().0, f.arity()),
                            gainsay_vm::Symbol::Name(n) => format!("v{n}"),
                            gainsay_vm::Symbol::Binder(n) => format!("b{n}"),
                            _ => "_".into(),
                        })
                        .collect::<Vec<_>>()
                        .join(" ")
                );
            }
            eprintln!("{:?}", self.kinds);
        }
    }
}
