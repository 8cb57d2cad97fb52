//! Runs the checks that pass on the original program on each of its mutants.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use gainsay_compiler::{Digest, Digests, Mutation, Options, Source};
use similar::TextDiff;

use super::score::{Mutant, MutantStatus, Setting, render_score};
use crate::campaign::checks::{UnknownCheck, search_and_explain, select_checks};
use crate::campaign::shard::{ShardWriter, ShardedCommand, run_identity};
use crate::engine::{
    Backend, CheckOptions, INTERRUPTED, Progress, Shard, SpareThreads, Worker, run_check, thread_count, threads,
};
use crate::explain::Detail;
use crate::program::{LoadedProgram, file_identity};
use crate::report::{CheckRecord, Format, ProgressBoard, Rendered, Status, Verdict, print_message};

/// A fault can make a search far longer. Unless a limit is given, a check may take this many times what the
/// slowest takes on the original, and at least this long.
const MAX_SLOWDOWN: f64 = 20.0;
const MIN_TIME_LIMIT: Duration = Duration::from_secs(1);

pub(crate) struct MutationOptions {
    /// The files to plant faults in, and the names of the checks to use. An empty list means all.
    pub rules: Vec<PathBuf>,
    pub only: Vec<String>,
    pub check: CheckOptions,
    /// The percentage of the faults that must be caught.
    pub min_score: f64,
    /// The threads to use. `None` is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Try only this part of the faults.
    pub shard: Option<Shard>,
    pub format: Format,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum MutationError {
    #[error("`--rules` names `{}`, which is no part of the program", .0.display())]
    UnknownRules(PathBuf),
    #[error("there are no rules to plant a fault in")]
    NoRules,
    #[error("no check with a bound ever passes under `--backend random`; use `auto`, which includes it")]
    RandomBackend,
    #[error("the program has no checks, so none could catch a fault")]
    NoChecks,
    #[error("no check passes on the rules as they are, so none could catch a fault")]
    NothingPasses,
    #[error(transparent)]
    UnknownCheck(#[from] UnknownCheck),
}

/// A check that passes on the original.
struct PassingCheck {
    number: usize,
    /// Of all the code that it depends on. A mutant that leaves this the same cannot change its verdict.
    digest: Digest,
}

/// The original program, and how it fares with no fault planted.
struct Baseline<'b> {
    original: &'b LoadedProgram,
    passing: Vec<PassingCheck>,
    /// With the time limit for a mutant.
    options: CheckOptions,
}

impl<'b> Baseline<'b> {
    fn new(original: &'b LoadedProgram, options: &MutationOptions) -> Result<Self, MutationError> {
        let checks = &original.program.checks;
        if options.check.backend == Backend::Random {
            return Err(MutationError::RandomBackend);
        }
        if checks.is_empty() {
            return Err(MutationError::NoChecks);
        }
        let selected = select_checks(checks, &options.only)?;
        let mut digests = Digests::new(&original.program);
        let mut passing = Vec::new();
        let mut slowest = 0.0_f64;
        search_and_explain(original, &selected, &options.check, options.jobs, Detail::Off, |checked| {
            let check = checked.check;
            if checked.status() == Status::AsExpected {
                let number = checks.iter().position(|other| other.span == check.span).unwrap_or(0);
                passing.push(PassingCheck { number, digest: digests.check(check) });
                slowest = slowest.max(checked.finding.seconds);
            } else {
                let name = &check.name;
                let result = checked.record.description(check.expectation);
                print_message(&format!(
                    "warning: {name:?} is left out, since it does not pass with no fault planted: {result}"
                ));
            }
        });
        if passing.is_empty() {
            return Err(MutationError::NothingPasses);
        }
        let mut options = options.check;
        options.solver.timeout.get_or_insert(Duration::from_secs_f64(slowest * MAX_SLOWDOWN).max(MIN_TIME_LIMIT));
        Ok(Self { original, passing, options })
    }

    fn check_names(&self) -> Vec<String> {
        self.passing.iter().map(|it| self.original.program.checks[it.number].name.clone()).collect()
    }

    fn test(&self, mutation: &Mutation, spare: &SpareThreads) -> Mutant {
        let (before, after) = mutation.apply(&self.original.sources);
        let position = self.original.sources.position(mutation.rule);
        let mut mutant = Mutant {
            fault: mutation.fault,
            description: mutation.description.clone(),
            file: position.path.to_owned(),
            line: position.line,
            status: MutantStatus::Invalid,
            caught_by: Vec::new(),
            timed_out: Vec::new(),
            diff: unified_diff(before, &after),
        };
        let mut texts = self.original.texts.clone();
        for source in texts.sources_mut().filter(|it| it.identity == after.identity) {
            source.text.clone_from(&after.text);
        }
        let compiling = Options { negating: self.options.negating(), ..Options::default() };
        let Ok(loaded) = LoadedProgram::compile(texts.files.clone(), compiling, &texts) else { return mutant };
        let mut digests = Digests::new(&loaded.program);
        let mut worker = Worker::new(&loaded.program, self.options.solver);
        for passing in &self.passing {
            let check = &loaded.program.checks[passing.number];
            if digests.check(check) == passing.digest {
                continue;
            }
            let finding = run_check(&mut worker, check, &self.options, spare, &Progress::default());
            let record = CheckRecord::of(check, &finding, &loaded.sources);
            if record.verdict == Verdict::Timeout {
                mutant.timed_out.push(check.name.clone());
            } else if record.status(check.expectation) != Status::AsExpected {
                mutant.caught_by.push(check.name.clone());
            }
        }
        mutant.status = match (&mutant.caught_by[..], &mutant.timed_out[..]) {
            ([], []) => MutantStatus::Survived,
            ([], _) => MutantStatus::Timeout,
            _ => MutantStatus::Caught,
        };
        mutant
    }

    /// In order. After an interruption, the rest are left out.
    fn test_all(&self, mutations: &[(usize, &Mutation)], jobs: Option<NonZeroUsize>) -> Vec<Mutant> {
        let mut mutants = Vec::new();
        ProgressBoard::with(|board| {
            board.expect(mutations.len(), "faults");
            threads::in_order(
                mutations,
                thread_count(jobs),
                || (),
                |(), (_, mutation), spare| {
                    let mutant =
                        if INTERRUPTED.load(Ordering::Relaxed) { None } else { Some(self.test(mutation, spare)) };
                    board.advance();
                    mutant
                },
                |_, mutant| mutants.extend(mutant),
            );
        });
        mutants
    }
}

/// With no context, as `patch` and `git apply --unidiff-zero` take it.
fn unified_diff(before: &Source, after: &Source) -> String {
    let diff = TextDiff::from_lines(&before.text, &after.text);
    diff.unified_diff().context_radius(0).header(&before.path, &after.path).to_string()
}

/// The faults in the files `rules`, or in all if that is empty.
fn wanted_mutations(original: &LoadedProgram, rules: &[PathBuf]) -> Result<Vec<Mutation>, MutationError> {
    let mut paths = Vec::new();
    for path in rules {
        let identity = file_identity(path);
        let is_named =
            |source: &&Source| Some(&source.identity) == identity.as_ref() || Path::new(&source.path) == path;
        let source =
            original.sources.written().find(is_named).ok_or_else(|| MutationError::UnknownRules(path.clone()))?;
        paths.push(source.path.as_str());
    }
    let mut mutations = gainsay_compiler::mutations(original.texts.files.clone(), &original.texts);
    mutations.retain(|it| paths.is_empty() || paths.contains(&original.sources.position(it.rule).path));
    if mutations.is_empty() { Err(MutationError::NoRules) } else { Ok(mutations) }
}

pub(crate) fn test_mutants(original: &LoadedProgram, options: &MutationOptions) -> Result<Rendered, MutationError> {
    let mutations = wanted_mutations(original, &options.rules)?;
    let baseline = Baseline::new(original, options)?;
    let shard = options.shard.unwrap_or(Shard::ONLY);
    let own: Vec<(usize, &Mutation)> = mutations.iter().enumerate().filter(|&(number, _)| shard.owns(number)).collect();
    let mutants = baseline.test_all(&own, options.jobs);
    let setting = Setting { checks: baseline.check_names(), min_score: options.min_score };
    let mut rendered = if options.shard.is_some() && options.format == Format::Json {
        let planted: Vec<_> = mutations.iter().map(|it| it.rule).collect();
        let run = run_identity(&(original.texts.digest(), planted, options.check.result_key(), &setting));
        let writer = ShardWriter { command: ShardedCommand::Mutate, shard, run, results: own.len() };
        let mut text = writer.opening();
        for (&(number, _), mutant) in own.iter().zip(&mutants) {
            text += &writer.line((number, 0), mutant, &setting);
        }
        // Only the merged shards have a score.
        Rendered { text, status: Status::AsExpected }
    } else {
        render_score(&mutants, &setting, options.format)
    };
    if mutants.len() < own.len() {
        print_message(&format!("interrupted after {} of {} faults", mutants.len(), own.len()));
        rendered.status = rendered.status.max(Status::Inconclusive);
    }
    Ok(rendered)
}
