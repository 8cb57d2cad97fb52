//! Takes in each case that the search has settled: counts it, keeps the smallest undecided one, and replays a failure.
//!
//! A case is *presumed* if a `not`, a cut or a condition in a hypothesis ran out of budget, and the search went on
//! regardless. Its hypotheses are run by the replayer before it is counted.

use gainsay_vm::Terms;

use super::search::{DepthSearch, Explored};
use crate::engine::case::{Evidence, LeastInstance, Unproved, Witness, case_size, least_instance, list_bounded};
use crate::engine::interruption::Interruption;
use crate::engine::replay::Replay;
use crate::engine::stop::SearchError;

impl DepthSearch<'_, '_> {
    #[inline(always)]
    pub(super) fn count_pass(&mut self) -> Explored {
        if self.solver.is_presumed() { self.count_presumed_pass() } else { self.count().map(|_| ()) }
    }

    /// It cannot be a counterexample, so whether it is a case matters only until some case has held.
    #[cold]
    fn count_presumed_pass(&mut self) -> Explored {
        if self.tally.has_decided_some() {
            return Ok(());
        }
        let Some(instance) = self.ground_instance()? else { return Ok(()) };
        match self.replayer.meets_hypotheses(&instance, self.depth)? {
            Replay::Confirmed => _ = self.count()?,
            Replay::Contradicted => {}
            Replay::Undecided => self.tally.unconfirmed += 1,
        }
        Ok(())
    }

    #[cold]
    pub(super) fn count_undecided(&mut self) -> Explored {
        if self.solver.is_presumed() {
            let Some(instance) = self.ground_instance()? else { return Ok(()) };
            match self.replayer.meets_hypotheses(&instance, self.depth)? {
                Replay::Confirmed => {}
                Replay::Contradicted => return Ok(()),
                Replay::Undecided => {
                    self.is_unsettled = true;
                    return self.note_unproved();
                }
            }
        }
        if self.count()? {
            self.tally.undecided += 1;
            self.note_unproved()?;
        }
        Ok(())
    }

    fn note_unproved(&mut self) -> Explored {
        let size = case_size(self.solver, self.check, &self.arguments);
        if self.unproved.as_ref().is_none_or(|smallest| size <= smallest.rank.size) {
            let case = self.ground_instance()?.map(|instance| Unproved::new(size, instance));
            self.unproved = Unproved::smaller(self.unproved.take(), case);
        }
        Ok(())
    }

    /// Returns whether the family has a case to count.
    #[inline(always)]
    fn count(&mut self) -> Result<bool, Interruption> {
        let has_case = self.is_inhabited || (self.has_instance_that_fits()? && self.ground_instance()?.is_some());
        if has_case {
            self.solver.note_case();
            self.tally.cases += 1;
            if self.tally.cases >= self.next_report {
                self.report_progress();
            }
        }
        Ok(has_case)
    }

    /// The measure of a family takes every bound variable to be in scope, and ignores constraints. So it may be too
    /// small.
    #[cold]
    fn has_instance_that_fits(&mut self) -> Result<bool, Interruption> {
        if !self.strategy.has_functions && !self.solver.has_constraints() {
            return Ok(true);
        }
        let start = self.solver.checkpoint();
        let mut bounded = Vec::new();
        list_bounded(self.solver, self.check, &self.arguments, &mut bounded);
        let fits = match self.solver.list_holes(&bounded) {
            Some(holes) => self.solver.generate(holes)?,
            None => false,
        };
        self.solver.rewind(start);
        Ok(fits)
    }

    /// Ever more rarely, so that threads seldom meet at the counter.
    #[cold]
    fn report_progress(&mut self) {
        let cases = self.tally.cases + self.solver.proofs_by_probes();
        self.strategy.progress.add_cases(cases - self.reported);
        self.reported = cases;
        self.next_report = self.tally.cases + 1 + self.tally.cases / 16;
    }

    /// The least case of the family at hand, as it will be printed. Returns `None` if it has no case.
    #[cold]
    pub(super) fn ground_instance(&mut self) -> Result<Option<Terms>, Interruption> {
        match least_instance(self.solver, self.check, &self.arguments)? {
            LeastInstance::Empty => Ok(None),
            LeastInstance::TooLarge => Err(SearchError::CaseTooLarge.into()),
            LeastInstance::Ground(terms) => {
                self.is_inhabited = true;
                Ok(Some(self.strategy.as_printed(terms)))
            }
        }
    }

    /// The conclusion has failed: that is a counterexample if it replays.
    #[cold]
    pub(super) fn replay_failure(&mut self) -> Explored {
        let Some(instance) = self.ground_instance()? else { return Ok(()) };
        self.replay(Witness { instance, general: None, evidence: Evidence::Failure })?;
        self.count_undecided()
    }

    /// Ends the search, unless the witness does not replay.
    pub(super) fn replay(&mut self, witness: Witness) -> Explored {
        match self.replayer.replay(&witness.instance, self.depth, witness.evidence)? {
            Replay::Confirmed => {
                self.count()?;
                Err(Interruption::Counterexample(Box::new(witness)))
            }
            Replay::Contradicted if self.strategy.must_replay() => {
                Err(SearchError::DidNotReplay { depth: self.depth }.into())
            }
            Replay::Contradicted | Replay::Undecided => Ok(()),
        }
    }
}
