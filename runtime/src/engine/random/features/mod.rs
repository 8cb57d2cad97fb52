//! What is worth noticing about a derivation: its rules, and how they meet.
//!
//! A deep bug needs several rules to meet in one term or one variable. A case in which only some of them do is half of
//! such a bug, and must earn a feature to be kept. But every feature takes time from the others, so they are few.
//!
//! | module | the features |
//! |---|---|
//! | this | each rule, and each rule under a premise of another |
//! | [`flows`] | the ways that a term takes to the rule that takes it apart |
//! | [`uses`] | the rules that use one name, address or number in turn |

mod flows;
mod uses;

use gainsay_vm::{Drawable, Solver};

use self::flows::Flows;
use self::uses::Uses;

/// Features are hashed to this many bits.
pub(super) const FEATURE_BITS: u32 = 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FeatureKind {
    Rule,
    /// A rule that answers one premise of another.
    Premise,
    /// A rule that takes a term apart, with the last few that handed it on.
    Flow,
    /// A rule that uses a value, with the last few that used it.
    Use,
}

pub(super) const KINDS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Feature {
    pub number: u32,
    pub kind: FeatureKind,
}

impl Feature {
    fn new(kind: FeatureKind, hash: u64) -> Self {
        Self { number: (mix(hash, kind as u64) >> (u64::BITS - FEATURE_BITS)) as u32, kind }
    }
}

fn mix(left: u64, right: u64) -> u64 {
    (left.rotate_left(23) ^ right).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Where a visit stands.
#[derive(Clone, Copy, Default)]
struct Context {
    /// The hypothesis or the conclusion that it is under.
    part: u64,
    /// The rule that its calls are put down to.
    rule: u64,
    /// Set for a goal that waited, which stands in for that premise.
    premise: Option<u64>,
}

/// A visit of a rule that is not recursive. The others only pass terms along, and would crowd these out.
#[derive(Clone, Copy)]
struct Action {
    visit: usize,
    rule: u32,
    /// A hash of the rule and its part.
    rule_in_part: u64,
    /// A hash of its part and the case, so that tables need not be cleared.
    scope: u64,
}

/// Buffers that are kept from one case to the next.
#[derive(Default)]
pub(super) struct FeatureExtractor {
    contexts: Vec<Context>,
    cases: u64,
    flows: Flows,
    uses: Uses,
}

impl FeatureExtractor {
    /// Calls `notice` with each feature of the derivation that the solver has just made.
    ///
    /// Returns its *path*: a hash of the rules after the first hypothesis. If a mutation leaves the path the same, the
    /// part of the term that it changed was never run.
    pub fn extract(&mut self, code: &Drawable, solver: &Solver<'_>, mut notice: impl FnMut(Feature)) -> u64 {
        self.contexts.clear();
        self.cases += 1;
        let visits = solver.visits();
        let mut first_part = None;
        let mut path = 0;
        // While terms are still being drawn, what counts as a result depends on where the holes were.
        let grown = visits.iter().rposition(|visit| visit.is_growing).map_or(0, |last| last + 1);
        for (number, visit) in visits.iter().enumerate() {
            let at = (visit.caller.visit as usize).checked_sub(1);
            let above = at.map(|at| self.contexts[at]).unwrap_or_default();
            let premise = above.premise.unwrap_or(u64::from(visit.caller.premise) + 1);
            let part = match at {
                None => visit.rule.map_or(0, u64::from),
                Some(at) if visits[at].caller.visit == 0 => mix(above.part, premise),
                Some(_) => above.part,
            };
            let is_later = at.is_some() && *first_part.get_or_insert(part) != part;
            let Some(own) = visit.rule else {
                self.contexts.push(Context { part, premise: Some(premise), ..above });
                continue;
            };
            let rule = mix(part, own.into());
            self.contexts.push(Context { part, rule, premise: None });
            if is_later {
                path = mix(path, rule);
            }
            notice(Feature::new(FeatureKind::Rule, rule));
            notice(Feature::new(FeatureKind::Premise, mix(mix(above.rule, premise), rule)));
            if code.is_recursive(own) {
                continue;
            }
            let action = Action { visit: number, rule: own, rule_in_part: rule, scope: mix(part, self.cases) };
            if number >= grown {
                self.flows.follow(code, solver, action, &mut notice);
            }
            // The first hypothesis mostly builds the case, and the later ones run it.
            if is_later {
                self.uses.follow(code, solver, action, &mut notice);
            }
        }
        path
    }
}
