//! The state of one running check, and the search of one depth: alone, with borrowed threads, or within some steps.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use gainsay_compiler::{Check, Program};
use gainsay_vm::{ClauseNames, Drawable, Halt, Settings, Terms};

use super::divisible::is_divisible;
use super::finding::Finding;
use super::stats::{DepthStats, Stats, by_predicate};
use super::turns::Interleaving;
use crate::engine::case::{Rank, Unproved};
use crate::engine::exhaustive::{DepthResult, OrderChooser, TaskSplit, exhaust_alone, exhaust_tasks, exhaust_together};
use crate::engine::interruption::Interruption;
use crate::engine::options::{Backend, CheckOptions};
use crate::engine::progress::Progress;
use crate::engine::random::{RandomOptions, RandomSearch};
use crate::engine::replay::Replayer;
use crate::engine::solver::LazySolver;
use crate::engine::stop::Stop;
use crate::engine::strategy::Strategy;
use crate::engine::threads::SpareThreads;
use crate::engine::worker::Worker;

/// After a depth this long, the next is worth more threads.
/// Debug builds share every depth, so that small tests cover sharing.
const MIN_TIME_TO_SHARE: Duration = Duration::from_millis(if cfg!(debug_assertions) { 0 } else { 4 });

/// The bound of the random search for a lemma that has none. It is far beyond what an attempt can reach.
const RANDOM_BOUND: u32 = 1000;

/// The state of one running check.
pub(super) struct Deepening<'d, 'p> {
    pub worker: &'d mut Worker<'p>,
    pub options: CheckOptions,
    /// A worker with no native code, for counts of steps that must be the same in every run and every shard.
    pub interpreter: Option<Worker<'p>>,
    helpers: Vec<Worker<'p>>,
    /// Where the last depth that threads shared was cut into tasks.
    gate: u32,
    pub spare: &'d SpareThreads,
    /// Present if the back end has a random search.
    pub interleaving: Option<Interleaving<'d, 'p>>,
    pub strategy: Strategy<'d>,
    order_chooser: Option<OrderChooser<'d>>,
    pub depths: Vec<DepthStats>,
    /// The last case that stayed undecided however many steps it got.
    looping_case: Option<Rank>,
}

/// Returns `None` if the back end has no random search for this check.
fn random_options(program: &Program, check: &Check, options: &CheckOptions, seed: u64) -> Option<RandomOptions> {
    let is_random = options.backend == Backend::Random;
    let is_unbounded = options.is_unbounded(check);
    let takes_turns = options.backend == Backend::Auto && !options.is_plain;
    if !is_random && !takes_turns {
        return None;
    }
    let seed = match options.shard {
        // Each shard makes a search of its own. That of the first is the one that a single run makes.
        Some(shard) if is_divisible(program, check, options) => seed ^ u64::from(shard.index - 1) << 32,
        _ => seed,
    };
    Some(RandomOptions {
        bound: if is_unbounded { Some(RANDOM_BOUND) } else { options.bound_of(check) },
        seed,
        reports_faults: is_random || is_unbounded,
        settles_undecided: is_unbounded,
        samples: options.samples,
    })
}

impl<'d, 'p: 'd> Deepening<'d, 'p> {
    /// `drawable` is where the random search keeps its copy of the code, which its solvers borrow.
    pub fn new(
        worker: &'d mut Worker<'p>,
        check: &'d Check,
        options: &CheckOptions,
        spare: &'d SpareThreads,
        progress: &'d Progress,
        drawable: &'d OnceCell<Drawable>,
    ) -> Self {
        let settings = worker.options.settings(options.default_time_limit(), ClauseNames::Loose);
        let settings = Settings { splits_cases: options.backend != Backend::NeMinus, ..settings };
        let strategy = Strategy::new(worker.program, check, settings, options, progress);
        let random =
            random_options(worker.program, check, options, settings.seed).map(|it| RandomSearch::new(drawable, it));
        Self {
            worker,
            options: *options,
            interpreter: None,
            helpers: Vec::new(),
            gate: 1,
            spare,
            interleaving: random.map(Interleaving::new),
            order_chooser: strategy.plan.map(|plan| OrderChooser::new(check, plan, settings)),
            strategy,
            depths: Vec::new(),
            looping_case: None,
        }
    }

    /// Takes in a depth that has been searched. Hands on what interrupted it.
    pub fn complete_depth(
        &mut self,
        finding: &mut Finding,
        depth: u32,
        searched: DepthResult,
    ) -> Result<(), Interruption> {
        // The estimator repeats a depth as it was searched, so it needs the strategy before that learns.
        if let Some(interleaving) = &mut self.interleaving {
            interleaving.note_depth(depth, searched.steps, &self.strategy);
        }
        self.strategy.learn(searched.tally);
        finding.record_depth(depth, searched)
    }

    pub fn stats(&mut self) -> Stats {
        let mut profiles = Vec::new();
        let mut cache_hits = 0;
        for worker in std::iter::once(&mut *self.worker).chain(&mut self.helpers).chain(&mut self.interpreter) {
            profiles.push(worker.searcher.take_profile());
            cache_hits += std::mem::take(&mut worker.proof_cache.hits);
        }
        let mut random = None;
        if let Some(interleaving) = &mut self.interleaving {
            random = interleaving.random.stats();
            profiles.extend(interleaving.random.solvers().iter_mut().map(LazySolver::take_profile));
        }
        Stats {
            depths: std::mem::take(&mut self.depths),
            predicates: by_predicate(self.worker.program, &profiles),
            cache_hits,
            race_steps: self.order_chooser.as_ref().map_or(0, |chooser| chooser.spent),
            random,
        }
    }

    /// What `halt` means to a user.
    pub fn stop(&mut self, halt: Halt) -> Stop {
        let mut solvers: Vec<&LazySolver<'_>> = Vec::new();
        if let Some(interleaving) = &mut self.interleaving {
            solvers.extend(&*interleaving.random.solvers());
        }
        // Until a depth has been searched, what the searcher ran last was another check.
        if !self.depths.is_empty() {
            solvers.push(&self.worker.searcher);
        }
        if let Some(interpreter) = &self.interpreter {
            solvers.push(&interpreter.searcher);
        }
        let busiest = solvers.into_iter().max_by_key(|solver| solver.work_done());
        self.worker.stop(halt, self.options.default_time_limit(), busiest.unwrap_or(&self.worker.replayer))
    }

    /// The order of the hypotheses for `depth`.
    pub fn order_for(&mut self, depth: u32) -> Result<Terms, Interruption> {
        match &mut self.order_chooser {
            Some(chooser) => chooser.order_for(depth, &mut self.worker.replayer),
            None => Ok(Terms::default()),
        }
    }

    /// Searches a depth, or with a `split` just one shard's tasks of it.
    pub fn exhaust(&mut self, depth: u32, order: Terms, split: Option<TaskSplit>) -> DepthResult {
        self.strategy.hypothesis_order = order;
        self.raising_case_limit(depth, |this| this.exhaust_once(depth, split))
    }

    /// Searches a depth on one thread of the interpreter, and takes the steps from `steps_left`.
    pub fn exhaust_within(&mut self, depth: u32, steps_left: &mut u64) -> Result<DepthResult, Interruption> {
        self.strategy.hypothesis_order = self.order_for(depth)?;
        self.strategy.progress.set_depth(depth);
        Ok(self.raising_case_limit(depth, |this| {
            let start = Instant::now();
            let mut strategy = this.strategy.clone();
            strategy.step_limit = *steps_left;
            let interpreter = this.interpreter.get_or_insert_with(|| this.worker.interpreting_helper());
            let searched = exhaust_alone(interpreter, &strategy, depth);
            *steps_left = steps_left.saturating_sub(searched.steps);
            let seconds = start.elapsed().as_secs_f64();
            this.depths.push(DepthStats { depth, cases: searched.tally.cases, seconds, threads: 1 });
            searched
        }))
    }

    /// Calls `search`, and again with a higher step limit for each case, for as long as the smallest undecided case
    /// only needed more steps.
    fn raising_case_limit(&mut self, depth: u32, mut search: impl FnMut(&mut Self) -> DepthResult) -> DepthResult {
        loop {
            let searched = search(self);
            let (Some(case), None) = (&searched.unproved, &searched.interruption) else { return searched };
            match self.steps_to_decide(case, depth) {
                Ok(Some(steps)) => {
                    self.strategy.case_step_limit = steps.saturating_mul(4).min(self.strategy.max_case_step_limit);
                }
                Ok(None) => return searched,
                Err(interruption) => return DepthResult { interruption: Some(interruption), ..searched },
            }
        }
    }

    /// Returns `None` unless `case` is decided in more steps than the search gave it. Only the smallest case gets
    /// this many, since there may be millions that loop.
    fn steps_to_decide(&mut self, case: &Unproved, depth: u32) -> Result<Option<u64>, Interruption> {
        let Strategy { case_step_limit, max_case_step_limit, negation, .. } = self.strategy;
        if negation.is_some() || case_step_limit >= max_case_step_limit || self.looping_case == Some(case.rank) {
            return Ok(None);
        }
        let steps = Replayer::new(&mut self.worker.replayer, &self.strategy).steps_to_decide(&case.instance, depth)?;
        self.looping_case = if steps.is_none() { Some(case.rank) } else { None };
        // Native code may count a few steps more than the interpreter.
        Ok(steps.filter(|&steps| 2 * steps > case_step_limit))
    }

    fn exhaust_once(&mut self, depth: u32, split: Option<TaskSplit>) -> DepthResult {
        let start = Instant::now();
        self.strategy.progress.set_depth(depth);
        let is_long = self.depths.last().map_or(0.0, |last| last.seconds) >= MIN_TIME_TO_SHARE.as_secs_f64();
        let borrowed = if self.strategy.can_share && is_long { Some(self.spare.borrow()) } else { None };
        let helpers = borrowed.as_ref().map_or(0, |borrowed| borrowed.count);
        self.helpers.resize_with(helpers.max(self.helpers.len()), || self.worker.helper());
        let searched = match split {
            Some(split) => exhaust_tasks(self.worker, &mut self.helpers[..helpers], &self.strategy, depth, split),
            None => self.exhaust_whole(depth, helpers),
        };
        let seconds = start.elapsed().as_secs_f64();
        self.depths.push(DepthStats { depth, cases: searched.tally.cases, seconds, threads: 1 + helpers });
        searched
    }

    fn exhaust_whole(&mut self, depth: u32, helpers: usize) -> DepthResult {
        if helpers > 0 {
            let mut strategy = self.strategy.clone();
            strategy.step_limit /= 1 + helpers as u64;
            let shared = exhaust_together(self.worker, &mut self.helpers[..helpers], &strategy, depth, &mut self.gate);
            // Other threads may have lost or left undecided some cases beyond the counterexample, which a single thread
            // would not report. The depth is then searched again by one.
            let is_found = matches!(shared.interruption, Some(Interruption::Counterexample(_)));
            let has_doubts = shared.omissions.may_lose_cases() || shared.unproved.is_some();
            if !(is_found && has_doubts) {
                return shared;
            }
        }
        exhaust_alone(self.worker, &self.strategy, depth)
    }
}
