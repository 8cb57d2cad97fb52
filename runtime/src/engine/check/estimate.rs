//! How many steps a depth will take, in a figure that is the same in every run.
//!
//! The search's own count varies with threads and native code. So one interpreter searches some
//! earlier depths again, for a small part of the work so far, and their growth is carried forward.

use crate::engine::exhaustive::DepthSearch;
use crate::engine::interruption::Interruption;
use crate::engine::strategy::Strategy;
use crate::engine::worker::Worker;

/// Measuring may take this many steps, and this part of the whole estimate.
const FREE_STEPS: f64 = 8000.0;
const MEASURING_SHARE: f64 = 1.0 / 200.0;
/// A measurement is cut off at this many times its estimate.
const CUT_OFF_FACTOR: f64 = 10.0;

/// Some depths in order, each with its steps.
#[derive(Default)]
pub(super) struct StepsByDepth(Vec<(u32, f64)>);

impl StepsByDepth {
    pub fn add(&mut self, depth: u32, steps: u64) {
        self.0.push((depth, steps.max(1) as f64));
    }

    fn last_depth(&self) -> u32 {
        self.0.last().map_or(0, |&(depth, _)| depth)
    }

    /// The steps of `depth`, if the latest growth goes on. Growth is taken over two depths or more, since many checks
    /// gain cases only at every other one.
    pub fn at(&self, depth: u32) -> f64 {
        let &(last, steps) = self.0.last().unwrap_or(&(0, 1.0));
        let before = self.0.iter().rfind(|&&(earlier, _)| earlier + 2 <= last);
        let growth = before.map_or(4.0, |&(earlier, fewer)| (steps / fewer).powf(1.0 / f64::from(last - earlier)));
        steps * growth.max(1.0).powf(depth.saturating_sub(last).into())
    }
}

#[derive(Default)]
pub(super) struct StepEstimator<'f, 'p> {
    /// How each depth from 1 was searched.
    pub strategies: Vec<Strategy<'f>>,
    interpreter: Option<Worker<'p>>,
    pub measured: StepsByDepth,
    /// The last depth that has been estimated, and the sum of the estimates up to it.
    last_estimated: u32,
    pub total: f64,
    /// The steps that measuring has taken.
    spent: f64,
    /// The other shards that measure the same depths. Each may spend only its part of the share.
    other_shards: u32,
}

impl<'p> StepEstimator<'_, 'p> {
    pub fn divide_among(&mut self, shards: u32) {
        self.other_shards = shards - 1;
    }

    /// Goes on to the depth after those of `strategies`. The result does not depend on when else it was called.
    pub fn catch_up(&mut self, worker: &Worker<'p>) -> Result<(), Interruption> {
        while self.last_estimated as usize <= self.strategies.len() {
            self.last_estimated += 1;
            let share = MEASURING_SHARE / f64::from(1 + self.other_shards);
            let affordable_steps =
                FREE_STEPS + (self.total + self.measured.at(self.last_estimated)) * share - self.spent;
            let affordable = (self.measured.last_depth() + 1..self.last_estimated)
                .rfind(|&depth| self.measured.at(depth) <= affordable_steps);
            if let Some(depth) = affordable {
                self.measure(worker, depth)?;
            }
            self.total += self.measured.at(self.last_estimated);
        }
        Ok(())
    }

    fn measure(&mut self, worker: &Worker<'p>, depth: u32) -> Result<(), Interruption> {
        let strategy = &mut self.strategies[depth as usize - 1];
        strategy.step_limit = (self.measured.at(depth).max(FREE_STEPS) * CUT_OFF_FACTOR) as u64;
        let interpreter = self.interpreter.get_or_insert_with(|| worker.interpreting_helper());
        let searched = DepthSearch::new(interpreter, strategy)?.exhaust(depth);
        if let Some(stop) = searched.interruption.filter(Interruption::is_external) {
            return Err(stop);
        }
        self.measured.add(depth, searched.steps);
        self.spent += searched.steps as f64;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growth_is_taken_over_two_depths() {
        let mut steps = StepsByDepth::default();
        assert_eq!(steps.at(2), 16.0);
        for (depth, count) in [(1, 10), (2, 90), (3, 90)] {
            steps.add(depth, count);
        }
        assert_eq!([3, 4, 5].map(|depth| steps.at(depth).round()), [90.0, 270.0, 810.0]);
    }
}
