//! The integers that the search chooses from: those up to a magnitude, and those next to a literal.

use std::collections::BTreeSet;

use crate::limits::{MAX_INT, MIN_INT};

#[derive(Default)]
pub(super) struct IntegerValues {
    /// In the order to try them.
    pub by_magnitude: Vec<i64>,
    near_literals: BTreeSet<i64>,
}

impl IntegerValues {
    pub fn new(reach: u32, literals: &BTreeSet<i64>) -> Self {
        let reach = i64::from(reach);
        let near_literals = literals.iter().flat_map(|&literal| literal - 1..=literal + 1);
        let near_literals: BTreeSet<i64> = near_literals.filter(|int| (MIN_INT..=MAX_INT).contains(int)).collect();
        let mut by_magnitude: Vec<i64> = (-reach..=reach).chain(near_literals.iter().copied()).collect();
        by_magnitude.sort_by_key(|&int| (int.abs(), int < 0));
        by_magnitude.dedup();
        Self { by_magnitude, near_literals }
    }

    /// The least from `lower` on, with magnitudes up to `reach`.
    pub fn at_least(&self, lower: i64, reach: i64) -> Option<i64> {
        let small = (lower <= reach).then_some(lower.max(-reach));
        small.into_iter().chain(self.near_literals.range(lower..).next().copied()).min()
    }

    /// The greatest up to `upper`, with magnitudes up to `reach`.
    pub fn at_most(&self, upper: i64, reach: i64) -> Option<i64> {
        let small = (upper >= -reach).then_some(upper.min(reach));
        small.into_iter().chain(self.near_literals.range(..=upper).next_back().copied()).max()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_moves_to_the_next_value() {
        let values = IntegerValues::new(2, &BTreeSet::from([10]));
        assert_eq!(values.by_magnitude, [0, 1, -1, 2, -2, 9, 10, 11]);
        assert_eq!([-9, 1, 3, 12].map(|it| values.at_least(it, 2)), [Some(-2), Some(1), Some(9), None]);
        assert_eq!([-9, 1, 8, 12].map(|it| values.at_most(it, 2)), [None, Some(1), Some(2), Some(11)]);
    }
}
