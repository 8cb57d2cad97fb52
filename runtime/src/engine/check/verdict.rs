//! What a search that found no counterexample comes to.

use std::cell::OnceCell;

use gainsay_compiler::Expectation;

use super::finding::{Finding, SearchVerdict};
use super::state::Deepening;
use super::turns::Interleaving;
use crate::engine::case::{Tally, Unproved, show_bindings};
use crate::engine::interruption::Interruption;
use crate::engine::options::Backend;
use crate::engine::random::{RandomOptions, RandomSearch};
use crate::engine::strategy::Strategy;

/// A check that the exhaustive search finished alone gets this many visits of the random one, for `--samples`.
const SAMPLING_VISITS: u64 = 200_000;

/// How the search of the last depth ended. The merge of shards builds one from their parts.
#[derive(Clone, Copy)]
pub(crate) struct SearchSummary {
    pub tally: Tally,
    /// It could not be decided whether some case meets the hypotheses.
    pub is_unsettled: bool,
    pub is_complete: bool,
    /// The claim is that there are no cases.
    pub denies_cases: bool,
}

impl SearchSummary {
    pub fn verdict(self, expectation: Expectation) -> SearchVerdict {
        let Tally { cases, undecided, unconfirmed } = self.tally;
        if expectation == Expectation::Lemma && (undecided > 0 || !self.is_complete) {
            SearchVerdict::Undecided
        } else if self.tally.has_decided_some() {
            SearchVerdict::None
        } else if cases > 0 || unconfirmed > 0 || self.is_unsettled {
            SearchVerdict::Undecided
        } else if self.denies_cases {
            SearchVerdict::None
        } else {
            SearchVerdict::Vacuous
        }
    }
}

impl Deepening<'_, '_> {
    /// The verdict of a search that has reached its bound, or done its work.
    pub(super) fn conclude(&mut self, finding: &mut Finding) -> Result<SearchVerdict, Interruption> {
        let check = self.strategy.check;
        let mut summary = SearchSummary {
            tally: finding.tally,
            is_unsettled: finding.omissions.undecided_hypothesis,
            is_complete: finding.is_complete(),
            denies_cases: check.denies_cases && finding.bound != Some(0),
        };
        if !self.options.is_unbounded(check) {
            let verdict = summary.verdict(check.expectation);
            if matches!(verdict, SearchVerdict::None) {
                self.check_function_results(finding)?;
            }
            return Ok(verdict);
        }
        if let Some(Interleaving { random, .. }) = &mut self.interleaving {
            summary.tally.cases += random.tally.cases - random.tally.undecided;
            if self.options.backend == Backend::Random {
                finding.tally = random.tally;
            }
            if let Some(looping) = random.unproved.take() {
                summary.tally.undecided += 1;
                finding.unproved = Unproved::smaller(finding.unproved.take(), Some(looping));
            }
        }
        match summary.verdict(check.expectation) {
            SearchVerdict::None => {
                self.check_function_results(finding)?;
                Ok(SearchVerdict::Tested)
            }
            other => Ok(other),
        }
    }

    /// Adds to `finding` what the random search has tried, and the samples that were asked for.
    pub(super) fn take_random_cases(&mut self, finding: &mut Finding) {
        let Strategy { program, check, .. } = self.strategy;
        let mut samples = Vec::new();
        if let Some(Interleaving { random, .. }) = &mut self.interleaving {
            finding.random = random.cases();
            samples = random.take_samples();
        }
        if finding.random.is_none() && self.options.samples > 0 && finding.depth > 0 {
            let drawable = OnceCell::new();
            let options = RandomOptions {
                bound: Some(finding.depth),
                seed: self.strategy.settings.seed,
                samples: self.options.samples,
                ..RandomOptions::default()
            };
            let mut random = RandomSearch::new(&drawable, options);
            // The verdict stands, whatever ends this.
            _ = random.run_to(SAMPLING_VISITS, 0, self.worker, self.spare, &self.strategy);
            samples = random.take_samples();
        }
        finding.samples = samples.into_iter().map(|instance| show_bindings(program, check, instance)).collect();
    }
}
