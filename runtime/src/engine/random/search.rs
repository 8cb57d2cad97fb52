//! The random search of one check, in rounds of batches.
//!
//! The number and size of a round's batches depend only on the visits so far. Each batch has its own seed and reads the
//! corpus as it was when the round began, and their results are taken in order. So threads change only the time.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use fastrand::Rng;
use gainsay_vm::{Drawable, Terms};
use serde::Serialize;

use super::attempt::TestSubject;
use super::batch::Batch;
use super::climb::Climbs;
use super::collector::BatchResult;
use super::confirm::{Confirmation, RandomCounterexample, Retried, confirm_failure, retry_undecided_case};
use super::corpus::{Corpus, CorpusEntry};
use super::failing_case::FailingCase;
use super::options::RandomOptions;
use super::saved::SavedCorpus;
use super::scheduler::Scheduler;
use super::statistics::{CaseStatistics, RandomCases};
use crate::engine::case::{Tally, Unproved};
use crate::engine::interruption::Interruption;
use crate::engine::replay::Replayer;
use crate::engine::solver::{LazySolver, executable};
use crate::engine::stop::SearchError;
use crate::engine::strategy::Strategy;
use crate::engine::threads;
use crate::engine::threads::SpareThreads;
use crate::engine::worker::Worker;

/// A round is about this part of the search so far: what it finds is not built on until it ends.
const ROUND_PARTS: u64 = 16;
/// Undecided cases are tried again with about this part of the work.
const RETRY_PARTS: u64 = 3;
/// A case that takes longer than this to shrink waits for the next retry, and by then a smaller one may have come.
const SHRINKING_VISITS_PER_RETRY: u64 = 300_000;
const BATCH_VISITS: std::ops::RangeInclusive<u64> = 1000..=200_000;
const MAX_BATCHES: u64 = 256;
/// A round this long is worth more threads. Debug builds share every round, so that small tests cover it.
const MIN_VISITS_TO_SHARE: u64 = if cfg!(debug_assertions) { 1 } else { 100_000 };

/// What `--stats` shows. The field names are those of the JSON.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct RandomStats {
    pub cases: u64,
    pub inferences: u64,
    /// The cases that are kept for mutation.
    pub kept: usize,
}

pub(crate) struct RandomSearch<'r> {
    /// Copied from the program when it is first needed.
    code: &'r OnceCell<Drawable>,
    bound: u32,
    options: RandomOptions,
    seeds: Rng,
    /// One for each thread. They share their native code.
    solvers: Vec<LazySolver<'r>>,
    /// Present once it has run.
    learnt: Option<(Corpus, Scheduler)>,
    climbs: Climbs,
    /// Cases of an earlier search that are still to be tried.
    inherited: Vec<CorpusEntry>,
    /// The last case that failed.
    failed: Option<CorpusEntry>,
    pub tally: Tally,
    statistics: CaseStatistics,
    /// A case that stayed undecided when it was shrunk and tried again.
    pub unproved: Option<Unproved>,
    /// The visits so far.
    spent: u64,
    /// Those of them that went into trying undecided cases again.
    spent_on_retries: u64,
}

impl<'r> RandomSearch<'r> {
    pub fn new(code: &'r OnceCell<Drawable>, options: RandomOptions) -> Self {
        Self {
            code,
            bound: options.bound.unwrap_or(u32::MAX),
            options,
            seeds: Rng::with_seed(options.seed),
            solvers: Vec::new(),
            learnt: None,
            climbs: Climbs::default(),
            inherited: Vec::new(),
            failed: None,
            tally: Tally::default(),
            statistics: CaseStatistics::default(),
            unproved: None,
            spent: 0,
            spent_on_retries: 0,
        }
    }

    /// Makes it go on from an earlier search, with other random numbers. It must not have run yet.
    pub fn inherit(&mut self, saved: &SavedCorpus, Strategy { program, check, .. }: &Strategy<'_>) {
        self.inherited = saved.load(program, check);
        self.seeds = Rng::with_seed(self.options.seed ^ u64::from(saved.searches) << 48);
    }

    /// What a later search can go on from. `earlier` is what this one did.
    pub fn save(&self, earlier: &SavedCorpus, Strategy { program, check, .. }: &Strategy<'_>) -> Option<SavedCorpus> {
        let (corpus, _) = self.learnt.as_ref()?;
        let entries = corpus.entries_with(self.climbs.iter().flatten().map(|climb| &climb.entry));
        Some(earlier.followed_by(self.failed.iter().chain(entries), program, check))
    }

    /// Returns `None` if it has not run.
    pub fn cases(&self) -> Option<RandomCases> {
        self.learnt.as_ref().map(|_| self.statistics.summary(self.tally))
    }

    pub fn take_samples(&mut self) -> Vec<Terms> {
        self.statistics.take_samples()
    }

    pub fn stats(&self) -> Option<RandomStats> {
        let (corpus, _) = self.learnt.as_ref()?;
        Some(RandomStats { cases: self.tally.cases, inferences: self.spent, kept: corpus.known.len() })
    }

    pub fn solvers(&mut self) -> &mut [LazySolver<'r>] {
        &mut self.solvers
    }

    /// Goes on until it has made `visits` in all. There is no counterexample to `clear_depth`.
    pub fn run_to(
        &mut self,
        visits: u64,
        clear_depth: u32,
        worker: &mut Worker<'_>,
        spare: &SpareThreads,
        strategy: &Strategy<'_>,
    ) -> Result<Option<RandomCounterexample>, Interruption> {
        while self.spent < visits {
            let code = self.code(worker, strategy)?;
            let subject = TestSubject { code, strategy, bound: self.bound, options: self.options };
            let mut failure = self.round(subject, worker, spare)?;
            if failure.is_none() && self.spent >= RETRY_PARTS * self.spent_on_retries {
                failure = self.retry_undecided(subject, worker, SHRINKING_VISITS_PER_RETRY)?;
            }
            if let Some(failure) = failure
                && let Some(found) = self.confirm(failure, subject, clear_depth, worker)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Settles the undecided case that is left at the end of the search, however long it takes to shrink.
    pub fn finish(
        &mut self,
        clear_depth: u32,
        worker: &mut Worker<'_>,
        strategy: &Strategy<'_>,
    ) -> Result<Option<RandomCounterexample>, Interruption> {
        let Some(code) = self.code.get() else { return Ok(None) };
        let subject = TestSubject { code, strategy, bound: self.bound, options: self.options };
        let Some(failure) = self.retry_undecided(subject, worker, u64::MAX)? else { return Ok(None) };
        self.confirm(failure, subject, clear_depth, worker)
    }

    fn confirm(
        &mut self,
        failure: FailingCase,
        subject: TestSubject<'r, '_>,
        clear_depth: u32,
        worker: &mut Worker<'_>,
    ) -> Result<Option<RandomCounterexample>, Interruption> {
        let length = failure.length.try_into().unwrap_or(u16::MAX);
        self.failed = failure.sketch.clone().map(|sketch| CorpusEntry { sketch, length });
        let (confirmation, spent) =
            confirm_failure(failure, &mut self.solvers[0], worker, subject, clear_depth, self.spent)?;
        self.spent += spent;
        match confirmation {
            Confirmation::Counterexample(found) => return Ok(Some(found)),
            Confirmation::Undecided(instance) if self.unproved.is_none() => {
                self.tally.undecided += 1;
                self.unproved = Some(Replayer::new(&mut worker.replayer, subject.strategy).unproved(instance)?);
            }
            Confirmation::Undecided(_) | Confirmation::Contradicted => {}
        }
        Ok(None)
    }

    /// Returns the smallest undecided case since the last retry, shrunk, if that turns out to fail.
    fn retry_undecided(
        &mut self,
        subject: TestSubject<'r, '_>,
        worker: &mut Worker<'_>,
        shrinking_visits: u64,
    ) -> Result<Option<FailingCase>, Interruption> {
        let Some((size, case)) = self.statistics.undecided.take() else { return Ok(None) };
        // One case that stays undecided is enough for the verdict.
        if self.unproved.is_some() {
            return Ok(None);
        }
        let (retried, spent) = retry_undecided_case(case, shrinking_visits, &mut self.solvers[0], worker, subject)?;
        self.spent += spent;
        self.spent_on_retries += spent;
        Ok(match retried {
            Retried::Passes => None,
            Retried::Fails(failure) => Some(failure),
            Retried::Unfinished(case) => {
                self.statistics.undecided = Some((size, case));
                None
            }
            Retried::Undecided(instance) => {
                self.unproved = Some(Replayer::new(&mut worker.replayer, subject.strategy).unproved(instance)?);
                None
            }
        })
    }

    fn code(&self, worker: &Worker<'_>, strategy: &Strategy<'_>) -> Result<&'r Drawable, Interruption> {
        if let Some(code) = self.code.get() {
            return Ok(code);
        }
        let check = strategy.check;
        let code = Drawable::new(worker.program.code.module(), check.confirm, check.written.conclusion)
            .map_err(|flaw| SearchError::FlawedRandomCode(flaw.to_string()))?;
        Ok(self.code.get_or_init(|| code))
    }

    /// Runs one round, which ends early at a failing case.
    fn round(
        &mut self,
        subject: TestSubject<'r, '_>,
        worker: &Worker<'_>,
        spare: &SpareThreads,
    ) -> Result<Option<FailingCase>, Interruption> {
        let (corpus, scheduler) = self
            .learnt
            .get_or_insert_with(|| (Corpus::default(), Scheduler::new(subject.strategy.check, subject.code)));
        let visits = (self.spent / ROUND_PARTS / 8).clamp(*BATCH_VISITS.start(), *BATCH_VISITS.end());
        let seeds: Vec<u64> =
            (0..(self.spent / ROUND_PARTS / visits).clamp(1, MAX_BATCHES)).map(|_| self.seeds.u64(..)).collect();
        let scale = (4 + self.spent.isqrt().isqrt() / 2).min(self.bound.clamp(1, 1000).into()) as u16;
        // Only the first round has any, and that is one batch.
        let inherited = std::mem::take(&mut self.inherited);
        let batch = Batch { subject, corpus, climbs: &self.climbs, scheduler, visits, scale, inherited: &inherited };
        let is_long = seeds.len() > 1 && visits * seeds.len() as u64 >= MIN_VISITS_TO_SHARE;
        let borrowed = if is_long { Some(spare.borrow()) } else { None };
        let threads = seeds.len().min(1 + borrowed.as_ref().map_or(0, |borrowed| borrowed.count));
        while self.solvers.len() < threads {
            let first_code = || executable(subject.code.verified(), worker.options.jit);
            self.solvers
                .push(worker.searcher.with_code(self.solvers.first().map_or_else(first_code, LazySolver::code)));
        }
        let mut results = run_batches(batch, &seeds, &mut self.solvers[..threads]);
        for result in &mut results {
            self.statistics.absorb(std::mem::take(&mut result.statistics), self.options.samples);
            self.tally += result.tally;
            self.spent += result.spent;
            corpus.count(&result.usages, result.paths.iter().copied());
            if let Some(climb) = result.climb.take() {
                let number = climb.number;
                self.climbs[number] = Some(climb);
            }
            subject.strategy.progress.add_cases(result.tally.cases);
        }
        scheduler.learn(results.iter().map(|result| &result.scores));
        corpus.absorb(results.iter_mut().flat_map(|result| std::mem::take(&mut result.discoveries)));
        results.pop().and_then(|last| last.end).transpose()
    }
}

/// The results in order, up to the first batch that ended early.
fn run_batches<'m>(batch: Batch<'m, '_>, seeds: &[u64], solvers: &mut [LazySolver<'m>]) -> Vec<BatchResult> {
    let next = AtomicUsize::new(0);
    let last = AtomicUsize::new(seeds.len() - 1);
    let work = |lazy_solver: &mut LazySolver<'m>| {
        let mut results = Vec::new();
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            if number > last.load(Ordering::Relaxed) {
                return results;
            }
            let result = batch.run(lazy_solver, seeds[number]);
            if result.end.is_some() {
                last.fetch_min(number, Ordering::Relaxed);
            }
            results.push((number, result));
        }
    };
    let Some((own, helpers)) = solvers.split_first_mut() else { return Vec::new() };
    let mut results: Vec<(usize, BatchResult)> =
        threads::together(own, helpers, LazySolver::can_help, work).into_iter().flatten().collect();
    results.sort_by_key(|&(number, _)| number);
    results.into_iter().take(last.into_inner() + 1).map(|(_, result)| result).collect()
}
