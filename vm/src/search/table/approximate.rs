//! How an approximate evaluation keeps its tables finite. It only ever makes a call or an answer more general, so its
//! tables may say too much, but never too little.
//!
//! - A call may be only a little deeper than the first call of its predicate that led to it. The rest is cut off.
//! - A table is left alone until it has had a number of answers. From then on it is *widened*: a new answer keeps only
//!   what it shares with the last that had the same outermost constructors.
//! - A widened table whose answers start in many ways is taken to hold of everything. A premise such as "`T` is well
//!   formed" would otherwise make a table for each of its answers in every rule that has it.
//!
//! Take `sub(S,prod(T,nat))`, which has an answer for every pair of a type and a subtype. Once it is widened,
//! `S = prod(nat,nat), T = num` and then `S = prod(arr(A,B),nat), T = num` leave `S = prod(_,nat), T = num`. A few more
//! like that cover all. A greater *precision* allows deeper calls, more answers, and more outer constructors that are kept.

use crate::bytecode::{TabledId, Word};
use crate::store::{Store, Style, Variant};
use crate::support::{Few, Map};

/// Beside the precision. It leaves room for a context to grow.
const EXTRA_CALL_DEPTH: u32 = 2;
/// Answers that have variables, or are deeper than their call, are the likelier to go on for ever. One with a variable
/// counts for this many.
const WEIGHT_OF_OPEN_ANSWER: usize = 8;
/// The outlines that a widened table keeps apart at a precision of 0. Each step of precision doubles that.
const MAX_OUTLINES: usize = 2;

/// What is kept for one table.
#[derive(Clone, Default)]
pub(super) struct Approximation {
    precision: u32,
    /// For each predicate on the way to it: the depth of the first call.
    first_depths: Few<(TabledId, u32)>,
    /// What more answers may weigh before it is widened.
    allowance: usize,
    /// Once it is widened: the last answer that had each outline.
    latest: Map<Variant, Variant>,
}

impl Approximation {
    /// For the table of a goal. `allowance` is for a precision of 0.
    pub fn new(precision: u32, allowance: usize, tabled: TabledId, call: &Variant) -> Self {
        Self { precision, ..Self::default() }.for_callee(allowance, tabled, call)
    }

    /// For a new table that this one's rules call.
    pub fn for_callee(&self, allowance: usize, tabled: TabledId, call: &Variant) -> Self {
        let mut first_depths = self.first_depths.clone();
        if first_depths.iter().all(|&(known, _)| known != tabled) {
            first_depths.push((tabled, call.depth));
        }
        Self { precision: self.precision, first_depths, allowance: allowance << self.precision, latest: Map::default() }
    }

    /// How deep a call of this one's rules may be.
    pub fn max_call_depth(&self, tabled: TabledId) -> u32 {
        let first = self.first_depths.iter().find(|&&(known, _)| known == tabled);
        first.map_or(u32::MAX, |&(_, depth)| depth + EXTRA_CALL_DEPTH + self.precision.pow(2))
    }

    /// What to add to the table of `call` for a new `answer`, which is a copy of `template`. `most_general` is the answer
    /// that binds nothing.
    pub fn widen(
        &mut self,
        store: &mut Store<'_>,
        (call, most_general): (&Variant, Option<&Variant>),
        template: &[Word],
        answer: Variant,
    ) -> Option<Variant> {
        if self.allowance > 0 {
            let weight = if answer.variables > 0 { WEIGHT_OF_OPEN_ANSWER } else { 1 };
            self.allowance = self.allowance.saturating_sub(weight + answer.depth.saturating_sub(call.depth) as usize);
            return Some(answer);
        }
        let outermost = Style { max_depth: 1 + self.precision / 2, keeps_waiting_goals: false, ..Style::WHOLE };
        let (outline, _) = store.variant(template, outermost)?;
        let widened = match self.latest.get(&outline) {
            Some(latest) => store.variant(template, Style { guide: Some(latest), ..Style::WHOLE })?.0,
            None if self.latest.len() >= MAX_OUTLINES << self.precision => most_general.cloned().unwrap_or(answer),
            None => answer,
        };
        self.latest.insert(outline, widened.clone());
        Some(widened)
    }
}
