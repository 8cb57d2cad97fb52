//! Points at the rule that is likeliest to be at fault, from evidence.
//!
//! # Example
//!
//! Suppose that the rule for `snd` steps to the first part of a pair, and preservation fails on `snd(pair(unit,tt))`.
//!
//! 1. Random mutants of that term give cases that are close to it. `snd(pair(tt,unit))` fails too, and
//!    `fst(pair(unit,tt))` passes. More cases come from nothing, and from the other lemmas.
//! 2. Each is run again, to see which rules it uses. The rules for `unit` and `pair` are in many passing cases. The two
//!    for `snd`, its type and its step, are in every failing one.
//! 3. The leading rules get small edits. Most edits that cure the failing cases spoil the passing ones too. To exchange
//!    two variables in the step does not, so that rule comes first.
//! 4. The program is compiled with each of the best edits. If no lemma then fails in a short search, its rule rises
//!    further, and the edit of the first rule is shown.
//!
//! | module | job |
//! |---|---|
//! | `mend` | step 4 |
//! | `ranking` | weighing all the evidence |
//! | `trials` | step 3 |
//! | `spectrum` | steps 1 and 2 |
//! | `roles` | the part that each rule plays in the counterexample itself |
//! | `text` | what the text of a rule gives away |
//! | `judge` | running one case |
//! | `transplant` | moving terms between two compilations, or between two cases |

mod judge;
mod mend;
mod ranking;
mod roles;
mod spectrum;
mod text;
mod transplant;
mod trials;

use gainsay_compiler::{Check, Expectation, Program, Span};
use gainsay_vm::Terms;
use serde::Serialize;

pub(crate) use self::mend::Mend;
use self::ranking::Ranking;
use self::spectrum::Spectrum;
use self::trials::Trials;
use super::derivations::Reasons;
use super::place::Place;
use crate::engine::SolverOptions;
use crate::program::LoadedProgram;

/// An edit is shown only for a rule that is at least this likely to be at fault.
const MIN_CHANCE_TO_MEND: f64 = 0.4;

/// How far the evidence singles the suspects out.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Strength {
    #[default]
    Weak,
    Strong,
}

#[derive(Default)]
pub(crate) struct Suspects {
    /// The likeliest first.
    pub rules: Vec<Place>,
    pub evidence: Strength,
    pub mend: Option<Mend>,
}

/// What the work of each part is multiplied by. More cases add less to the evidence than more edits do.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    cases: u64,
    edits: u64,
    mends: u64,
}

impl Effort {
    /// Some tens of milliseconds, and some tenths of a second.
    pub const USUAL: Self = Self { cases: 1, edits: 2, mends: 1 };
    pub const FULL: Self = Self { cases: 4, edits: 8, mends: 8 };
}

/// The counterexample that all parts of the inquiry start from.
#[derive(Clone, Copy)]
pub(super) struct Inquiry<'i> {
    pub loaded: &'i LoadedProgram,
    pub traced: &'i Program,
    /// The number of its check.
    pub number: usize,
    pub instance: &'i Terms,
    pub depth: u32,
    pub options: SolverOptions,
    pub effort: Effort,
}

impl Inquiry<'_> {
    /// The numbers of the other checks that are meant to hold.
    fn other_lemmas(&self) -> Vec<usize> {
        let is_claim = |check: &Check| check.expectation != Expectation::Invalidate && check.basis.obstacle.is_none();
        let checks = &self.loaded.program.checks;
        (0..checks.len()).filter(|&number| number != self.number && is_claim(&checks[number])).collect()
    }

    /// The bound for other cases, which may well be larger than the counterexample.
    fn bound(&self) -> u32 {
        // Under a circular rule, a search for a derivation gets lost in a budget that is much too large.
        let is_circular = self.loaded.program.checks[self.number].confirm_fairly.is_some();
        self.depth.saturating_add(if is_circular { 2 } else { self.depth.max(8) + 4 }).min(u16::MAX.into())
    }

    /// `rules` are those of the user's that the check can reach.
    pub fn suspects(self, reasons: &Reasons, rules: &[Span]) -> Suspects {
        let roles = roles::roles(reasons);
        let spectrum = Spectrum::gather(&self, &roles);
        let mut ranking = Ranking::new(rules, &roles, &spectrum, &self.loaded.sources);
        let (mut trials, mut mends) = (Trials::default(), Vec::new());
        // The counterexample of an `#invalidate` is meant.
        if self.loaded.program.checks[self.number].expectation != Expectation::Invalidate {
            trials = trials::try_edits(&self, &spectrum, &ranking.chances());
            ranking.add_cures(&trials);
            mends = mend::find(&self, &spectrum, &trials, &ranking.chances());
            ranking.add_mends(&mends);
        }
        let has_one_mend = mends.len() == 1;
        let likely = ranking.chances().into_iter().next().filter(|&(_, chance)| chance >= MIN_CHANCE_TO_MEND);
        let mend = likely.and_then(|(first, _)| mends.into_iter().find(|mend| mend.rule.span == first));
        let mend = mend.filter(|mend| mend.holds_up_longer(&self, &spectrum));
        let (rules, evidence) = ranking.shown(&trials);
        Suspects {
            rules: rules.into_iter().map(|span| Place::of(span, &self.loaded.sources)).collect(),
            evidence: if has_one_mend && mend.is_some() { Strength::Strong } else { evidence },
            mend,
        }
    }
}
