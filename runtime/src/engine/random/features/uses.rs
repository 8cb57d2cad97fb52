//! The rules of one predicate that use the same name, address or number in turn.
//!
//! An address that is pushed, added to and then stored through is never taken apart, so it has no flow. Nor has a
//! variable that is set and then read. So each variable of a rule makes a feature with the last variables, in rules of
//! the same predicate, that stood for an equal value.

use gainsay_vm::{Binding, Drawable, Solver};

use super::{Action, Feature, FeatureKind, mix};

/// The uses of so many values are kept, by hash.
const VALUES: usize = 1024;
/// How far back they are followed.
const USES: usize = 2;

#[derive(Clone, Copy, Default)]
struct History {
    key: u64,
    /// The latest first.
    uses: [u32; USES],
    /// The number of the latest one's visit, from 1.
    visit: usize,
}

pub(super) struct Uses(Vec<History>);

impl Default for Uses {
    fn default() -> Self {
        Self(vec![History::default(); VALUES])
    }
}

impl Uses {
    pub fn follow(&mut self, code: &Drawable, solver: &Solver<'_>, action: Action, notice: &mut impl FnMut(Feature)) {
        let scope = mix(action.scope, code.predicate_of(action.rule).0.into());
        solver.each_binding(action.visit, |Binding { variable, hash }| {
            let key = mix(scope, hash);
            let history = &mut self.0[(key >> 32) as usize % VALUES];
            if history.key != key {
                *history = History { key, ..History::default() };
            }
            // A value that one rule has twice is used once.
            if std::mem::replace(&mut history.visit, action.visit + 1) == action.visit + 1 {
                return;
            }
            let here = mix(action.rule_in_part, variable as u64);
            let mut way = here;
            for &earlier in history.uses.iter().take_while(|&&earlier| earlier != 0) {
                way = mix(way, earlier.into());
                notice(Feature::new(FeatureKind::Use, way));
            }
            history.uses.copy_within(..USES - 1, 1);
            history.uses[0] = (here >> 32) as u32;
        });
    }
}
