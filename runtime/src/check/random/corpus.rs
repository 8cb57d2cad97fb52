//! The cases that are kept for varying: for each feature, the one with the shortest derivation.

use indexmap::IndexMap;

use super::case::Case;
use super::features::{FEATURE_BITS, Feature};
use super::knob;

pub(super) struct Entry {
    pub case: Case,
    /// The length of its derivation.
    pub length: u16,
    /// How many features it is kept for.
    holdings: u32,
}

/// A case that had a new feature, or a known one in a shorter derivation.
pub(super) struct Find {
    pub entry: Entry,
    pub features: Vec<Feature>,
}

impl Find {
    pub fn new(case: Case, length: u16, features: Vec<Feature>) -> Self {
        Self { entry: Entry { case, length, holdings: 0 }, features }
    }
}

pub(super) struct Corpus {
    /// By feature: the length of its holder's derivation, or 0, and that holder's place.
    lengths: Box<[u16]>,
    holders: Box<[u32]>,
    entries: Vec<Entry>,
    /// The features that have been seen.
    classes: IndexMap<u32, Vec<u32>>,
    /// The places whose entries hold something, and those that are free again.
    live: Vec<u32>,
    free: Vec<u32>,
}

impl Default for Corpus {
    fn default() -> Self {
        let (lengths, holders) = (vec![0; 1 << FEATURE_BITS].into(), vec![0; 1 << FEATURE_BITS].into());
        Self { lengths, holders, entries: Vec::new(), classes: IndexMap::new(), live: Vec::new(), free: Vec::new() }
    }
}

impl Corpus {
    pub fn len(&self) -> usize {
        self.live.len()
    }

    #[inline]
    pub fn shortest(&self, feature: Feature) -> Option<u16> {
        Some(self.lengths[feature.number as usize]).filter(|&length| length != 0)
    }

    /// One more of a class that has many is little news.
    pub fn worth(&self, feature: Feature) -> f64 {
        if knob(27, 1) == 0 {
            return 1.0;
        }
        20.0 / (20 + self.classes.get(&feature.class).map_or(0, Vec::len)) as f64
    }

    /// The shortest of a few, since small cases are quick to run and easy to change.
    pub fn pick(&self, random: &mut fastrand::Rng) -> Option<&Entry> {
        let rivals = 1 + random.u32(..knob(1, 4));
        let mode = knob(22, 1);
        let mut class = self.classes.get_index(random.usize(..self.classes.len().max(1)))?.1;
        for _ in 0..knob(23, 0) {
            let other = &self.classes[random.usize(..self.classes.len())];
            if other.len() > class.len() {
                class = other;
            }
        }
        let drawn = (0..rivals).filter_map(|_| {
            if mode == 0 { random.choice(&self.live) } else { Some(&self.holders[*random.choice(class)? as usize]) }
        });
        drawn.map(|&place| &self.entries[place as usize]).min_by_key(|entry| entry.length)
    }

    pub fn absorb(&mut self, finds: impl Iterator<Item = Find>) {
        for Find { mut entry, features } in finds {
            let place = self.free.last().copied().unwrap_or(self.entries.len() as u32);
            for feature in features {
                let shortest = self.shortest(feature);
                if shortest.is_none_or(|shortest| entry.length < shortest) {
                    let holder = std::mem::replace(&mut self.holders[feature.number as usize], place);
                    shortest.inspect(|_| self.entries[holder as usize].holdings -= 1);
                    if shortest.is_none() {
                        self.classes.entry(feature.class).or_default().push(feature.number);
                    }
                    self.lengths[feature.number as usize] = entry.length;
                    entry.holdings += 1;
                }
            }
            if entry.holdings > 0 {
                match self.free.pop() {
                    Some(_) => self.entries[place as usize] = entry,
                    None => self.entries.push(entry),
                }
                self.live.push(place);
            }
        }
        self.free.extend(self.live.extract_if(.., |place| self.entries[*place as usize].holdings == 0));
    }
}

impl Drop for Corpus {
    fn drop(&mut self) {
        if knob(38, 0) == 1 {
            for &p in &self.live {
                let e = &self.entries[p as usize];
                eprintln!(
                    "E {} {} {}",
                    e.length,
                    e.holdings,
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
            eprintln!("{:?}", self.classes.values().map(Vec::len).collect::<Vec<_>>());
        }
    }
}
