//! What a batch has learnt, beyond what the corpus knew when its round began.

use gainsay_vm::Drawable;
use gainsay_vm::support::Map;
use indexmap::IndexSet;

use super::attempt::{Failure, Tester};
use super::census::Census;
use super::corpus::{Corpus, Entry, Find, Usage};
use super::features::Observer;
use super::tactics::Record;
use crate::check::{Interruption, Tally};

/// The reward for a new path through the rarest of features, where 1 is the most for new features.
/// Those soon become too few to tell tactics apart.
const NEW_PATH_REWARD: f32 = 0.1;

#[derive(Default)]
pub(super) struct Harvest {
    pub finds: Vec<Find>,
    /// By tactic.
    pub records: Vec<Record>,
    /// Just the places in the corpus that were used, since a round keeps hundreds of harvests.
    pub usages: Vec<(u32, Usage)>,
    /// In the order that they were met, which decides between two for one slot.
    pub paths: IndexSet<u64>,
    pub tally: Tally,
    pub spent: u64,
    pub census: Census,
    /// What ended the batch early.
    pub end: Option<Result<Failure, Interruption>>,
}

pub(super) struct Reaper<'r> {
    code: &'r Drawable,
    corpus: &'r Corpus,
    pub harvest: Harvest,
    /// By place in the corpus.
    pub usages: Vec<Usage>,
    observer: Observer,
    /// By feature: the shortest derivation among the finds.
    shortest: Map<u32, u16>,
    attempts: u32,
}

impl<'r> Reaper<'r> {
    pub fn new(code: &'r Drawable, corpus: &'r Corpus, tactics: usize) -> Self {
        let (records, usages) = (vec![Record::default(); tactics], vec![Usage::default(); corpus.holdings.len()]);
        let harvest = Harvest { records, ..Harvest::default() };
        let (observer, shortest) = Default::default();
        Self { code, corpus, harvest, usages, observer, shortest, attempts: 0 }
    }

    pub fn finish(self) -> Harvest {
        let usages = (0..).zip(self.usages).filter(|(_, usage)| usage.hits > 0 || usage.picks > 0);
        Harvest { usages: usages.collect(), ..self.harvest }
    }

    pub fn begin_attempt(&mut self) {
        self.attempts += 1;
    }

    /// Takes in the case that `tester` is at, and returns what it was worth.
    pub fn reap(&mut self, tester: &mut Tester<'_, '_>, length: u16) -> f64 {
        let (mut features, mut novelty, mut rarest) = (Vec::new(), 0.0, 0.0_f32);
        let path = self.observer.observe(self.code, tester.machine, |feature| {
            let known = self.corpus.look_up(feature);
            if let Some((place, _)) = known {
                let usage = &mut self.usages[place];
                if std::mem::replace(&mut usage.last, self.attempts) != self.attempts {
                    usage.hits += 1;
                    rarest = rarest.max(self.corpus.holdings[place].rarity);
                }
            }
            if known.is_none_or(|(_, known)| length < known) {
                let own = self.shortest.get(&feature.number).copied();
                if own.is_none_or(|own| length < own) {
                    novelty += if known.is_none() && own.is_none() { self.corpus.worth(feature) } else { 0.0 };
                    self.shortest.insert(feature.number, length);
                    features.push(feature);
                }
            }
        });
        if !features.is_empty() {
            self.harvest.finds.extend(tester.case().map(|case| Find { entry: Entry { case, length }, features }));
        }
        if !self.corpus.has_seen(path) && self.harvest.paths.insert(path) {
            novelty += f64::from(NEW_PATH_REWARD * rarest * rarest);
        }
        novelty
    }
}
