//! A run of attempts from one seed. It reads the corpus as it was when its round began, so it goes the
//! same way on any thread.

use fastrand::Rng;
use gainsay_vm::support::Map;
use gainsay_vm::{Halt, Symbol, Temper, Waiting};

use super::attempt::{Effort, Failure, Subject, Tester};
use super::case::{Case, Keep, hole};
use super::corpus::{Corpus, Entry, Find, Usage};
use super::features::Observer;
use super::knob;
use super::tactics::{Record, Tactic, Tactics};
use super::vary::{Varier, forget};
use crate::check::{Interruption, Tally};
use crate::worker::Slot;

#[derive(Clone, Copy)]
pub(super) struct Batch<'m, 'b> {
    pub subject: Subject<'m, 'b>,
    pub corpus: &'b Corpus,
    pub tactics: &'b Tactics,
    pub visits: u64,
    /// The most room that an attempt from nothing may have. It grows as the search goes on.
    pub scale: u16,
}

#[derive(Default)]
pub(super) struct Harvest {
    pub finds: Vec<Find>,
    /// By tactic.
    pub records: Vec<Record>,
    /// By place in the corpus.
    pub usages: Vec<Usage>,
    pub paths: gainsay_vm::support::Set<u64>,
    pub tally: Tally,
    pub spent: u64,
    /// What ended the batch early.
    pub end: Option<Result<Failure, Interruption>>,
}

/// From 1 to `most`, with each order of magnitude as likely as the next.
fn magnitude(random: &mut Rng, most: u16) -> u16 {
    let bits = random.u32(..=most.ilog2());
    random.u16(1 << bits..=most.min(((2u32 << bits) - 1) as u16))
}

/// Mostly 1, and twice as much a quarter as often, so that rare long attempts take little of the whole.
fn patience(random: &mut Rng) -> u32 {
    1 << (random.u32(..).trailing_zeros() / 2).min(knob(24, 10))
}

/// A variation on `parent`'s value for one parameter.
pub(super) fn variation(varier: &mut Varier<'_>, parent: &Case, parameter: usize, keep: Keep) -> Case {
    let mut term = parent.term(parameter).to_vec();
    for _ in 0..=(varier.random.u32(..).trailing_zeros() / knob(49, 1)).min(knob(6, 3)) {
        varier.vary(&mut term);
    }
    let other = term[varier.random.usize(..term.len())];
    if other.ty != term[0].ty
        && !matches!(other.symbol, Symbol::Binder(_) | Symbol::Name(_))
        && varier.random.u32(..4) < knob(7, 2)
    {
        forget(&mut term, other.ty);
    }
    if varier.random.u32(..8) < knob(33, 3) {
        varier.loosen(&mut term);
    }
    parent.with(parameter, &term, if keep == Keep::Some(0) { Keep::Some(varier.random.u64(..)) } else { keep })
}

impl<'m> Batch<'m, '_> {
    pub fn run(self, slot: &mut Slot<'m>, seed: u64) -> Harvest {
        let mut random = Rng::with_seed(seed);
        let mut harvest = Harvest { records: vec![Record::default(); self.tactics.all.len()], ..Harvest::default() };
        harvest.usages.resize(self.corpus.len(), Usage::default());
        let reach = 1 + u32::from(magnitude(&mut random, self.scale));
        harvest.end = match Tester::new(slot, self.subject, random.u64(..), reach) {
            Ok(mut tester) => {
                let end = self.attempts(&mut tester, &mut random, &mut harvest);
                (harvest.tally, harvest.spent) = (tester.tally, tester.spent);
                end.map_err(Interruption::from).transpose()
            }
            Err(interruption) => Some(Err(interruption)),
        };
        harvest
    }

    fn attempts(
        self,
        tester: &mut Tester<'_, '_>,
        random: &mut Rng,
        harvest: &mut Harvest,
    ) -> Result<Option<Failure>, Halt> {
        let (mut observer, mut shortest) = (Observer::default(), Map::<u32, u16>::default());
        let mut attempts = 0;
        let is_walk = random.u32(..8) < knob(34, 0);
        let mut walker: Option<(Entry, f32)> = None;
        while tester.spent < self.visits {
            let number = self.tactics.pick(random);
            let tactic = self.tactics.all[number];
            attempts += 1;
            let own = random.choice(&harvest.finds).filter(|_| self.corpus.len() == 0 || random.u32(..8) < knob(8, 1));
            let mut prunes = false;
            if random.u32(..knob(19, 300)) == 0 { walker = None; }
            let parent = walker.as_ref().map(|it| &it.0).or(own.map(|find| &find.entry)).or_else(|| {
                let (place, entry) = self.corpus.pick(random).filter(|_| tactic.change.is_some())?;
                harvest.usages[place].picks += 1;
                prunes = random.u32(..knob(43, 60) + self.corpus.age(place)) < knob(43, 60) * knob(44, 6) / 8;
                Some(entry)
            });
            let (sketch, temper, effort) = self.prepare(tactic, parent, prunes, random);
            let (before, mut longest, mut novelty) = (tester.spent, 0, 0.0);
            let (mut rarest, mut is_fresh) = (0.0_f32, false);
 let (mut sum, slack) = (0.0, random.f32().ln() * knob(37, 10) as f32 / 100.0);
            let failure = tester.attempt((&sketch, tactic.is_blind), temper, effort, &mut |tester| {
                let length = tester.machine.visits().len().clamp(1, u16::MAX.into()) as u16;
                if std::mem::replace(&mut longest, length) >= length && knob(9, 1) == 1 {
                    return;
                }
                let mut features = Vec::new();
                let path = observer.observe(self.subject.code, tester.machine, |feature| {
                    let known = self.corpus.look_up(feature).map(|(place, length)| {
                        let usage = &mut harvest.usages[place];
                        if std::mem::replace(&mut usage.last, attempts) != attempts {
                            usage.hits += 1;
                            sum += self.corpus.rarity(place);
                            rarest = rarest.max(self.corpus.rarity(place));
                        }
                        length
                    });
                    if known.is_none_or(|known| length < known) {
                        let own = shortest.get(&feature.number).copied();
                        if own.is_none_or(|own| length < own) {
                            if known.is_none() && own.is_none() {
                                novelty += self.corpus.worth(feature);
                            }
                            shortest.insert(feature.number, length);
                            features.push(feature);
                        }
                    }
                });
                is_fresh = self.corpus.paths[(path >> 46) as usize] != (path >> 30) as u16 && harvest.paths.insert(path);
                if is_walk && tactic.change.is_some() {
                    let score = sum.ln() - f32::from(length).ln() * knob(35, 8) as f32 / 8.0 - f32::from(length) * knob(42, 0) as f32 / 1000.0;
                    if walker.as_ref().is_none_or(|it| score > it.1 + slack) {
                        walker = tester.case().map(|case| (Entry { case, length }, score));
                    }
                }
                if !features.is_empty() {
                    harvest.finds.extend(tester.case().map(|case| Find { entry: Entry { case, length }, features }));
                }
            })?;
            let record = &mut harvest.records[number];
            record.attempts += 1.0;
            record.visits += (tester.spent - before) as f64;
            record.finds += f64::min(novelty, 1.0) + if is_fresh { f64::from(rarest.powi(knob(48, 4) as i32)) * f64::from(knob(47, 10)) / 100.0 } else { 0.0 };
            if failure.is_some() {
                return Ok(failure);
            }
        }
        Ok(None)
    }

    fn prepare(self, tactic: Tactic, parent: Option<&Entry>, prunes: bool, random: &mut Rng) -> (Case, Temper, Effort) {
        let (sketch, room, expected) = match tactic.change.zip(parent) {
            Some(((parameter, keep), parent)) => {
                let donor = &self.corpus.pick(random).map_or(parent, |(_, entry)| entry).case.0;
                let mut varier = Varier { module: self.subject.code.verified().module(), random, donor };
                let sketch = if prunes {
                    let mut term = parent.case.term(parameter).to_vec();
                    varier.prune(&mut term);
                    parent.case.with(parameter, &term, if keep == Keep::Some(0) { Keep::None } else { keep })
                } else { variation(&mut varier, &parent.case, parameter, keep) };
                (sketch, if prunes { 0 } else { magnitude(random, knob(10, 7) as u16 + knob(45, 0) as u16) - 1 + (random.u32(..8) < knob(46, 0)) as u16 }, u32::from(parent.length) * knob(11, 3))
            }
            None => {
                let room = magnitude(random, self.scale);
                let open = self.subject.strategy.check.parameters.iter().map(|it| hole(it.ty));
                (Case(open.collect()), room, u32::from(room) * 20)
            }
        };
        let taste = if random.u32(..4) < knob(12, 2) { random.u64(..) } else { 0 };
        let waiting = match random.u32(..4) { n if n < knob(29, 2) => Waiting::Outermost, n if n < knob(29, 2) + knob(30, 1) => Waiting::All, _ => Waiting::None };
 let debt = if random.u32(..8) < knob(31, 1) { i16::MAX } else { random.i16(1..=knob(32, 3) as i16) };
 let temper = Temper { room: room as i16, debt, persistence: 1 << random.u8(..4), taste, waiting };
        let first_answer = (knob(13, 60) + expected).saturating_mul(patience(random));
        let effort = Effort {
            first_answer,
            more_answers: first_answer * knob(14, 2) / 4,
            conclusion: knob(15, 4000) * patience(random),
        };
        (sketch, temper, effort)
    }
}
