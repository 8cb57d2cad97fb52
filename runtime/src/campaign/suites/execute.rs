//! Runs what is pending in all the runs of a campaign, as one list of tasks for all cores.

use std::sync::OnceLock;
use std::sync::atomic::Ordering;
use std::time::Duration;

use gainsay_vm::support::Map;
use gainsay_vm::support::lock;

use super::cache::{CachedResult, Item};
use super::outcome::Outcome;
use super::prepare::PreparedRun;
use super::record::ResultRecord;
use super::resume::Resumable;
use super::snapshot::Entry;
use crate::engine::{
    Finding, ProgressWatcher, RecordedDepth, Shallower, SpareThreads, Worker, confirm_recorded, first_answer, threads,
};
use crate::program::LoadedProgram;
use crate::report::{AnswerRecord, CheckRecord, ProgressBoard, print_message};

/// The most work that `kill -9` loses, beside the checks that were running.
const SAVE_EVERY: Duration = Duration::from_millis(200);

struct Task<'t> {
    run: usize,
    prepared: &'t PreparedRun<'t>,
    loaded: &'t LoadedProgram,
    item: usize,
}

struct TaskResult {
    result: CachedResult,
    is_from_cache: bool,
}

impl Task<'_> {
    /// A check first tries the counterexample in its snapshot. If that has gone, the cache may still save the search.
    fn run(&self, worker: &mut Worker<'_>, spare: &SpareThreads, board: &ProgressBoard) -> TaskResult {
        let Self { prepared, loaded: LoadedProgram { program, sources, .. }, item, .. } = *self;
        let key = &prepared.keys[item];
        let options = &prepared.run.options;
        let Item { number, ref known, .. } = lock(&prepared.cache).items[item].clone();
        let fresh = |reached: ResultRecord, is_replayed: bool| TaskResult {
            result: CachedResult { reached, is_replayed },
            is_from_cache: false,
        };
        if key.is_query {
            let answer = first_answer(worker, &program.queries[number]);
            return fresh(ResultRecord::Query(AnswerRecord::of(&answer, sources)), false);
        }
        let check = &program.checks[number];
        // Whether a weak pass will do is the suite's to say each time, so the cache keeps none of that.
        let record = |finding: &Finding, shallower: Option<Shallower>, resumed: bool| {
            ResultRecord::Check(Box::new(CheckRecord {
                shallower,
                resumed,
                strict: false,
                ..CheckRecord::of(check, finding, sources)
            }))
        };
        if let Some((bindings, depth)) = prepared.snapshot.get(key).and_then(Entry::counterexample)
            && let Some(finding) = confirm_recorded(worker, check, options, &bindings, RecordedDepth::Least(depth))
        {
            return fresh(record(&finding, Shallower::find(worker, check, options, finding.depth), false), true);
        }
        if let Some(known) = known
            && !known.is_replayed
        {
            return TaskResult { result: known.clone(), is_from_cache: true };
        }
        let progress = board.start(&format!("{} {}", prepared.run.suite, key.name));
        let search =
            Resumable { check, options, path: prepared.corpus_path(key), ignores_cache: prepared.ignores_cache };
        let (finding, resumed) = search.run(worker, spare, &progress);
        fresh(record(&finding, None, resumed), false)
    }

    fn remember(&self, known: &CachedResult) {
        if Entry::of(&self.prepared.keys[self.item], &known.reached).is_some() {
            lock(&self.prepared.cache).items[self.item].known = Some(known.clone());
            self.prepared.is_unsaved.store(true, Ordering::Relaxed);
        }
    }
}

/// The result of each task, by its run and its item.
fn run_tasks(tasks: &[Task<'_>], thread_count: usize, board: &ProgressBoard) -> Map<(usize, usize), TaskResult> {
    let mut results = Map::default();
    threads::in_order(
        tasks,
        thread_count,
        // A thread keeps its worker for as long as its tasks are of one run.
        || None::<(usize, Worker<'_>)>,
        |own, task, spare| {
            own.take_if(|(run, _)| *run != task.run);
            let (_, worker) = own
                .get_or_insert_with(|| (task.run, Worker::new(&task.loaded.program, task.prepared.run.options.solver)));
            let done = task.run(worker, spare, board);
            task.remember(&done.result);
            board.advance();
            done
        },
        |task, done| {
            results.insert((task.run, task.item), done);
        },
    );
    results
}

/// Each run comes with its number. Returns the outcome of everything that they want.
pub(super) fn execute(runs: &[(usize, &PreparedRun<'_>)], thread_count: usize) -> Vec<Outcome> {
    let mut tasks = Vec::new();
    for &(run, prepared) in runs {
        if let Some(loaded) = &prepared.loaded {
            tasks.extend(prepared.pending.iter().map(|&item| Task { run, prepared, loaded, item }));
        }
    }
    let first_failure = OnceLock::new();
    let save = || {
        for (_, prepared) in runs {
            if let Err(error) = prepared.save() {
                first_failure.get_or_init(|| error);
            }
        }
    };
    let mut results = ProgressBoard::with(|board| {
        board.expect(tasks.len(), "checks and queries");
        threads::meanwhile(SAVE_EVERY, save, || run_tasks(&tasks, thread_count, board))
    });
    save();
    if let Some(error) = first_failure.get() {
        print_message(&format!("warning: some results will not be remembered: {error}"));
    }
    let mut outcomes = Vec::new();
    for &(run, prepared) in runs {
        let cache = lock(&prepared.cache);
        for &item in &prepared.wanted {
            let key = &prepared.keys[item];
            let stored = &cache.items[item];
            let (result, cached) = match (results.remove(&(run, item)), &stored.known) {
                (Some(done), _) => (done.result, done.is_from_cache),
                (None, Some(known)) => (known.clone(), true),
                (None, None) => continue,
            };
            let found = Some((stored.subject.clone(), result.reached));
            let outcome = Outcome::compared(prepared.run, key.clone(), found, prepared.snapshot.get(key));
            outcomes.push(Outcome { cached, replayed: result.is_replayed, position: (run, item), ..outcome });
        }
    }
    outcomes
}
