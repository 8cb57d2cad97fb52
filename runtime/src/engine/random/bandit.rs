//! A choice between some options that learns which of them find the most for their cost.

use fastrand::Rng;

use super::weighted::WeightedChoice;

/// Each option starts as if it had found one feature in so many visits.
const PRIOR_VISITS: f64 = 1000.0;
/// What is left of a score after each round.
const DECAY: f64 = 0.9;

#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    attempts: f64,
    visits: f64,
    rewards: f64,
}

impl Score {
    pub fn add(&mut self, visits: u64, reward: f64) {
        self.attempts += 1.0;
        self.visits += visits as f64;
        self.rewards += reward;
    }
}

pub(super) struct Bandit {
    /// By option.
    scores: Vec<Score>,
    /// The least share of an option, as a part of the best one's.
    min_share: f64,
    choice: WeightedChoice,
}

impl Bandit {
    pub fn new(options: usize, min_share: f64) -> Self {
        let mut bandit = Self { scores: vec![Score::default(); options], min_share, choice: WeightedChoice::default() };
        bandit.weigh();
        bandit
    }

    pub fn blank_scores(&self) -> Vec<Score> {
        vec![Score::default(); self.scores.len()]
    }

    pub fn pick(&self, random: &mut Rng) -> usize {
        self.choice.pick(random).unwrap_or(0)
    }

    /// Old scores fade, since what finds the most at first soon has nothing left to find.
    pub fn learn<'r>(&mut self, batches: impl Iterator<Item = &'r [Score]>) {
        for Score { attempts, visits, rewards } in &mut self.scores {
            *attempts *= DECAY;
            *visits *= DECAY;
            *rewards *= DECAY;
        }
        for batch in batches {
            for (total, new) in self.scores.iter_mut().zip(batch) {
                total.attempts += new.attempts;
                total.visits += new.visits;
                total.rewards += new.rewards;
            }
        }
        self.weigh();
    }

    /// An option's share of the visits follows the square of its reward for each visit.
    fn weigh(&mut self) {
        let (rewards, visits) =
            self.scores.iter().fold((1.0, PRIOR_VISITS), |sum, it| (sum.0 + it.rewards, sum.1 + it.visits));
        let rate = |score: &Score| {
            let rate = (score.rewards + 0.5) / (score.visits + 0.5 * visits / rewards);
            rate * rate
        };
        let least = self.scores.iter().map(rate).fold(0.0, f64::max) * self.min_share;
        let chance = |score: &Score| rate(score).max(least) * (score.attempts + 1.0) / (score.visits + 100.0);
        self.choice = self.scores.iter().map(chance).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_option_that_finds_more_is_picked_more_and_the_other_is_not_dropped() {
        let mut bandit = Bandit::new(2, 0.1);
        let mut scores = bandit.blank_scores();
        for _ in 0..1000 {
            scores[0].add(100, 0.0);
            scores[1].add(100, 1.0);
        }
        bandit.learn([&scores[..]].into_iter());
        let mut random = Rng::with_seed(1);
        let picks = (0..1100).filter(|_| bandit.pick(&mut random) == 0).count();
        assert!((70..130).contains(&picks), "{picks}");
    }
}
