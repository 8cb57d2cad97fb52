//! The ways that terms take through a derivation.
//!
//! Bugs with state need rules that meet in one term, such as a function that is stored, fetched and then called. So a
//! rule that takes a term apart makes a feature with the last rules that handed it on.

use gainsay_vm::{Drawable, Operand, Solver};

use super::{Action, Feature, FeatureKind, mix};

/// The sources of so many terms are kept, by hash.
const TERMS: usize = 512;
/// How far back a term's way is followed.
const SOURCES: usize = 3;

/// Where one term has been.
#[derive(Clone, Copy, Default)]
struct History {
    key: u64,
    /// The results that the term has been, the latest first.
    sources: [u32; SOURCES],
    /// The number of the latest one's visit, from 1.
    visit: u32,
}

pub(super) struct Flows(Vec<History>);

impl Default for Flows {
    fn default() -> Self {
        Self(vec![History::default(); TERMS])
    }
}

impl Flows {
    /// Notes which terms `action` gives as results, and notices the flows into those that it takes apart.
    pub fn follow(&mut self, code: &Drawable, solver: &Solver<'_>, action: Action, notice: &mut impl FnMut(Feature)) {
        let caller = solver.visits()[action.visit].caller.visit;
        let visit = action.visit as u32 + 1;
        solver.each_operand(action.visit, |Operand { place, is_result, is_field, identity }| {
            let key = mix(action.scope, identity as u64);
            let history = &mut self.0[(key >> 32) as usize % TERMS];
            let here = (mix(action.rule_in_part, place as u64) >> 32) as u32;
            if is_result && !(is_field && code.has_premises(action.rule)) {
                if history.key != key {
                    *history = History { key, ..History::default() };
                }
                // A rule that returns what its premise gave it is no step of its own.
                if history.visit != caller && history.sources[0] != here {
                    history.sources.copy_within(..SOURCES - 1, 1);
                }
                history.sources[0] = here;
                history.visit = visit;
            } else if !is_result && history.key == key && history.visit != visit && code.matches(action.rule, place) {
                let mut way = u64::from(here);
                for &source in history.sources.iter().take_while(|&&source| source != 0) {
                    way = mix(way, source.into());
                    notice(Feature::new(FeatureKind::Flow, way));
                }
            }
        });
    }
}
