//! The result of one check.

use gainsay_compiler::Check;
use gainsay_vm::Omissions;

use super::part::Part;
use super::stats::Stats;
use crate::engine::case::{Counterexample, Rank, Tally, Unproved, Values};
use crate::engine::exhaustive::DepthResult;
use crate::engine::interruption::Interruption;
use crate::engine::options::{Backend, CheckOptions};
use crate::engine::random::{RandomCases, RandomCounterexample};
use crate::engine::stop::Stop;

pub(crate) enum SearchVerdict {
    Counterexample(Counterexample),
    None,
    /// A lemma with no bound has had its work, and nothing was found.
    Tested,
    Vacuous,
    Undecided,
    /// `timeout` or `error`.
    Stopped(Stop),
}

pub(crate) struct Finding {
    pub verdict: SearchVerdict,
    /// The one that reached the verdict.
    pub backend: Backend,
    pub bound: Option<u32>,
    /// That of the counterexample, or the last that was searched to its end.
    pub depth: u32,
    pub tally: Tally,
    pub omissions: Omissions,
    pub seconds: f64,
    pub stats: Option<Stats>,
    /// No shallower counterexample can have been passed over.
    pub is_minimal: bool,
    /// For a counterexample of the random search: the depth to which the exhaustive one found none.
    pub searched_depth: Option<u32>,
    /// For a shard, unless it has searched the whole check.
    pub part: Option<Part>,
    /// The smallest case that was neither proved nor refuted, and how it is shown once the search has ended.
    pub(super) unproved: Option<Unproved>,
    pub shown_unproved: Option<(Rank, Values)>,
    /// The smallest case for which a function in the conclusion has no result.
    pub without_result: Option<Values>,
    /// The depth to which there is no such case, if that is less than the check's.
    pub results_depth: Option<u32>,
    /// The smallest case for which a function in a lemma's conclusion has more than one result.
    pub with_several_results: Option<Values>,
    /// Present if the random search ran.
    pub random: Option<RandomCases>,
    pub samples: Vec<Values>,
    /// A weak pass is no pass.
    pub is_strict: bool,
}

impl Finding {
    pub fn before_search(check: &Check, options: &CheckOptions) -> Self {
        Self {
            verdict: SearchVerdict::Vacuous,
            backend: options.backend,
            bound: options.bound_of(check),
            depth: 0,
            tally: Tally::default(),
            omissions: Omissions::default(),
            seconds: 0.0,
            stats: None,
            is_minimal: true,
            searched_depth: None,
            part: None,
            unproved: None,
            shown_unproved: None,
            without_result: None,
            results_depth: None,
            with_several_results: None,
            random: None,
            samples: Vec::new(),
            is_strict: options.is_strict,
        }
    }

    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let SearchVerdict::Counterexample(found) = &self.verdict { Some(found) } else { None }
    }

    pub(super) fn is_pass(&self) -> bool {
        matches!(self.verdict, SearchVerdict::None | SearchVerdict::Tested)
    }

    /// Whether the search met every case up to its depth.
    pub fn is_complete(&self) -> bool {
        !self.omissions.may_lose_cases()
    }

    /// Takes in the search of `depth`, if that reached its end or a counterexample. Hands on what interrupted it.
    pub(super) fn record_depth(&mut self, depth: u32, searched: DepthResult) -> Result<(), Interruption> {
        match searched.interruption {
            None => {
                self.depth = depth;
                self.tally = searched.tally;
                self.omissions = searched.omissions;
                self.unproved = searched.unproved;
                Ok(())
            }
            // This depth was not searched to its end, so it does not make up for what the one before it left out.
            Some(found @ Interruption::Counterexample(_)) => {
                self.is_minimal &= self.is_complete();
                self.depth = depth;
                self.tally = searched.tally;
                self.omissions |= searched.omissions;
                self.unproved = self.unproved.take().or(searched.unproved);
                Err(found)
            }
            Some(other) => Err(other),
        }
    }

    /// Makes a counterexample of the random search the result. `tally` is that search's.
    pub(super) fn record_random(&mut self, found: RandomCounterexample, tally: Tally) -> Interruption {
        // A shard has searched only a part of the depths that were divided.
        if let Some(part) = self.part.take() {
            self.depth = part.whole_depth;
        }
        self.searched_depth = Some(self.depth.min(found.depth - 1));
        self.is_minimal = self.depth + 1 == found.depth && self.is_complete();
        self.backend = Backend::Random;
        self.depth = found.depth;
        self.tally = tally;
        Interruption::Counterexample(found.witness)
    }
}
