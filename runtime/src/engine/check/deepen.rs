//! Iterative deepening: which depths of a check are searched.
//!
//! Depths are searched from 1 up, so that the first counterexample has the least depth, as in Cheney and Momigliano,
//! "αCheck: A mechanized metatheory model-checker". Two rules save work without changing that depth.
//!
//! # Example
//!
//! A check with the bound 8 searches 1, 2, 3 and so on. If depth 3 never came up against its bounds, greater depths
//! would meet the same cases, so the verdict is `none` to depth 8 at once.
//!
//! Otherwise, if all its goals are pure, it goes from 6 straight to 8, which has all the cases of 7. If 8 has no
//! counterexample, 7 has none. If 8 has one, it is put aside while 7 is searched, and is reported only if 7 has none.

use std::time::Instant;

use super::finding::Finding;
use super::state::Deepening;
use crate::engine::exhaustive::DepthResult;
use crate::engine::interruption::Interruption;

/// A depth is skipped only if the one after it should take less than this share of the time left.
const MAX_SHARE_OF_TIME_LEFT: f64 = 0.25;

impl Deepening<'_, '_> {
    /// Keeps `finding` at the last depth that was completed or has a counterexample.
    pub fn run_bounded(&mut self, finding: &mut Finding) -> Result<(), Interruption> {
        let outcome = self.deepen(finding);
        self.or_waiting_counterexample(finding, outcome)
    }

    fn deepen(&mut self, finding: &mut Finding) -> Result<(), Interruption> {
        let bound = finding.bound.unwrap_or(u32::MAX);
        // The search of the bound, if that came before its turn and met a counterexample or an error.
        let mut put_aside: Option<DepthResult> = None;
        for depth in 1..=bound {
            self.take_random_turn(finding, depth)?;
            let order = self.order_for(depth)?;
            if depth == bound - 1 && self.may_skip() {
                let order = self.order_for(bound)?;
                let searched = self.exhaust_in_turns(finding, bound, &order)?;
                if searched.interruption.as_ref().is_none_or(Interruption::is_external) {
                    return finding.record_depth(bound, searched);
                }
                put_aside = Some(searched);
            }
            let searched = if depth == bound
                && let Some(searched) = put_aside.take()
            {
                searched
            } else {
                self.exhaust_in_turns(finding, depth, &order)?
            };
            self.complete_depth(finding, depth, searched)?;
            if !finding.omissions.hit_bound {
                // The bound held nothing back, so every greater depth would go the same way.
                finding.depth = finding.bound.unwrap_or(depth);
                break;
            }
        }
        Ok(())
    }

    /// Whether to go two depths on at once.
    fn may_skip(&self) -> bool {
        let [.., before, last] = &self.depths[..] else { return false };
        let growth = (last.seconds / before.seconds).max(2.0);
        let left = self.strategy.settings.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let has_time =
            left.is_none_or(|left| last.seconds * growth * growth < MAX_SHARE_OF_TIME_LEFT * left.as_secs_f64());
        has_time && !self.strategy.is_plain && self.strategy.is_monotone()
    }
}
