//! The ways to make a sketch, and how effort is shared between them by what each has found.

use gainsay_compiler::{Check, Role};

use super::case::Keep;
use super::chances::Chances;

/// Each tactic starts as if it had found one feature in so many visits.
const PRIOR_VISITS: f64 = 1000.0;
/// The least share of a tactic, as a part of the best one's.
const LEAST_SHARE: f64 = 0.01;
/// What is left of a record after each round.
const FADING: f64 = 0.9;

#[derive(Clone, Copy)]
pub(super) struct Tactic {
    /// The parameter of a kept case to change, and what to do with the others. `None` starts from nothing.
    pub change: Option<(usize, Keep)>,
    /// Holes are filled by their types alone, which suits hypotheses that can only test.
    pub is_blind: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    attempts: f64,
    visits: f64,
    /// The sum of its rewards.
    finds: f64,
}

impl Record {
    pub fn add(&mut self, visits: u64, reward: f64) {
        self.attempts += 1.0;
        self.visits += visits as f64;
        self.finds += reward;
    }
}

pub(super) struct Tactics {
    pub all: Vec<Tactic>,
    records: Vec<Record>,
    pub chances: Chances,
}

impl Tactics {
    pub fn new(check: &Check) -> Self {
        let is_variable = |&number: &usize| matches!(check.parameters[number].role, Role::Bounded | Role::Unbounded);
        let mut all = [false, true].map(|is_blind| Tactic { change: None, is_blind }).to_vec();
        for (rank, parameter) in (0..check.parameters.len()).filter(is_variable).enumerate() {
            let ways = [(Keep::None, false), (Keep::Some, false), (Keep::Earlier, true), (Keep::Earlier, false)];
            let ways = ways.into_iter().take(if rank == 0 { 3 } else { 4 });
            all.extend(ways.map(|(keep, is_blind)| Tactic { change: Some((parameter, keep)), is_blind }));
        }
        let mut tactics = Self { records: vec![Record::default(); all.len()], all, chances: Chances::default() };
        tactics.weigh();
        tactics
    }

    /// Old records fade, since what finds the most at first soon has nothing left to find.
    pub fn learn<'r>(&mut self, batches: impl Iterator<Item = &'r [Record]>) {
        for Record { attempts, visits, finds } in &mut self.records {
            [attempts, visits, finds].into_iter().for_each(|figure| *figure *= FADING);
        }
        for batch in batches {
            for (total, new) in self.records.iter_mut().zip(batch) {
                total.attempts += new.attempts;
                total.visits += new.visits;
                total.finds += new.finds;
            }
        }
        self.weigh();
    }

    /// A tactic's share of the visits follows the square of its finds for each visit.
    fn weigh(&mut self) {
        let (finds, visits) =
            self.records.iter().fold((1.0, PRIOR_VISITS), |sum, it| (sum.0 + it.finds, sum.1 + it.visits));
        let rate = |record: &Record| {
            let rate = (record.finds + 0.5) / (record.visits + 0.5 * visits / finds);
            rate * rate
        };
        let least = self.records.iter().map(rate).fold(0.0, f64::max) * LEAST_SHARE;
        let chance = |record: &Record| rate(record).max(least) * (record.attempts + 1.0) / (record.visits + 100.0);
        self.chances = self.records.iter().map(chance).collect();
    }
}
