//! Runs the checks that pass on the original program on each of its mutants.
//!
//! The suites of a manifest may share a file. A fault in it is then one fault, and is caught if any suite catches it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::Duration;

use gainsay_compiler::{Digest, Digests, Mutation, Options, Source};
use gainsay_vm::support::Map;
use indexmap::IndexMap;

use super::score::{Mutant, MutantStatus, Setting, render_score};
use crate::campaign::checks::{UnknownCheck, require_known, search_and_explain, select_checks};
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

/// A program to plant faults in.
pub(crate) struct MutationTarget {
    /// That of its suite, if it is one of a manifest's.
    pub label: Option<String>,
    pub loaded: LoadedProgram,
    pub options: CheckOptions,
}

pub(crate) struct MutationOptions {
    /// The files to plant faults in, and the names of the checks to use. An empty list means all.
    pub rules: Vec<PathBuf>,
    pub only: Vec<String>,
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
    /// With that of its suite.
    name: String,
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
    fn new(target: &'b MutationTarget, options: &MutationOptions) -> Result<Self, MutationError> {
        let original = &target.loaded;
        let checks = &original.program.checks;
        if target.options.backend == Backend::Random {
            return Err(MutationError::RandomBackend);
        }
        let selected = select_checks(checks, &options.only);
        if selected.is_empty() {
            return Err(MutationError::NoChecks);
        }
        let mut digests = Digests::new(&original.program);
        let mut passing = Vec::new();
        let mut slowest = 0.0_f64;
        search_and_explain(original, &selected, &target.options, options.jobs, Detail::Off, |checked| {
            let check = checked.check;
            let name =
                target.label.as_ref().map_or_else(|| check.name.clone(), |label| format!("{label} {}", check.name));
            if checked.status() == Status::AsExpected {
                let number = checks.iter().position(|other| other.span == check.span).unwrap_or(0);
                passing.push(PassingCheck { number, name, digest: digests.check(check) });
                slowest = slowest.max(checked.finding.seconds);
            } else {
                let result = checked.record.description(check.expectation);
                print_message(&format!(
                    "warning: {name:?} is left out, since it does not pass with no fault planted: {result}"
                ));
            }
        });
        if passing.is_empty() {
            return Err(MutationError::NothingPasses);
        }
        let mut options = target.options;
        options.solver.timeout.get_or_insert(Duration::from_secs_f64(slowest * MAX_SLOWDOWN).max(MIN_TIME_LIMIT));
        Ok(Self { original, passing, options })
    }

    /// Adds what this program's checks make of `mutation` to `mutant`.
    fn test(&self, mutation: &Mutation, mutant: &mut Mutant, spare: &SpareThreads) {
        let compiling = Options { negating: self.options.negating(), ..Options::default() };
        let Ok(loaded) = self.original.edited(&mutation.edit(), compiling) else { return };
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
                mutant.timed_out.push(passing.name.clone());
            } else if record.status(check.expectation) != Status::AsExpected {
                mutant.caught_by.push(passing.name.clone());
            }
        }
        mutant.status = match (&mutant.caught_by[..], &mutant.timed_out[..]) {
            ([], []) => MutantStatus::Survived,
            ([], _) => MutantStatus::Timeout,
            _ => MutantStatus::Caught,
        };
    }
}

/// One fault, as each program that has its rule knows it.
type PlantedFault<'b> = Vec<(&'b Baseline<'b>, &'b Mutation)>;

fn test_fault(fault: &PlantedFault<'_>, spare: &SpareThreads) -> Mutant {
    let (Baseline { original, .. }, mutation) = fault[0];
    let position = original.sources.position(mutation.rule);
    let mut mutant = Mutant {
        fault: mutation.fault,
        description: mutation.description.clone(),
        file: position.path.to_owned(),
        line: position.line,
        rule: original.sources.rule_name(mutation.rule).map(str::to_owned),
        status: MutantStatus::Invalid,
        caught_by: Vec::new(),
        timed_out: Vec::new(),
        diff: original.diff(&mutation.edit()),
    };
    for (baseline, mutation) in fault {
        baseline.test(mutation, &mut mutant, spare);
    }
    mutant
}

/// In order. After an interruption, the rest are left out.
fn test_all(faults: &[(usize, &PlantedFault<'_>)], jobs: Option<NonZeroUsize>) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    ProgressBoard::with(|board| {
        board.expect(faults.len(), "faults");
        threads::in_order(
            faults,
            thread_count(jobs),
            || (),
            |(), (_, fault), spare| {
                let mutant = if INTERRUPTED.load(Ordering::Relaxed) { None } else { Some(test_fault(fault, spare)) };
                board.advance();
                mutant
            },
            |_, mutant| mutants.extend(mutant),
        );
    });
    mutants
}

fn is_at(source: &Source, path: &Path) -> bool {
    Some(&source.identity) == file_identity(path).as_ref() || Path::new(&source.path) == path
}

/// The faults in the files `rules`, or in all if that is empty.
fn wanted_mutations(original: &LoadedProgram, rules: &[PathBuf]) -> Result<Vec<Mutation>, MutationError> {
    let named = original.sources.written().filter(|source| rules.iter().any(|path| is_at(source, path)));
    let paths: Vec<&str> = named.map(|source| source.path.as_str()).collect();
    let mut mutations = gainsay_compiler::mutations(original.texts.files.clone(), &original.texts);
    mutations.retain(|it| rules.is_empty() || paths.contains(&original.sources.position(it.rule).path));
    if mutations.is_empty() { Err(MutationError::NoRules) } else { Ok(mutations) }
}

/// Each target that has faults to plant and a check to catch them. It is an error only if none has.
fn prepare<'b>(
    targets: &'b [MutationTarget],
    options: &MutationOptions,
) -> Result<Vec<(Baseline<'b>, Vec<Mutation>)>, MutationError> {
    let sources = || targets.iter().flat_map(|target| target.loaded.sources.written());
    if let Some(path) = options.rules.iter().find(|path| !sources().any(|source| is_at(source, path))) {
        return Err(MutationError::UnknownRules(path.clone()));
    }
    let checks = targets.iter().flat_map(|target| &target.loaded.program.checks);
    if checks.clone().next().is_some() {
        require_known(checks, &options.only)?;
    }
    let (mut ready, mut errors) = (Vec::new(), Vec::new());
    for target in targets {
        let prepared = wanted_mutations(&target.loaded, &options.rules)
            .and_then(|mutations| Ok((Baseline::new(target, options)?, mutations)));
        match prepared {
            Ok(prepared) => ready.push(prepared),
            Err(error) => errors.push((target.label.as_deref().unwrap_or_default(), error)),
        }
    }
    if ready.is_empty() {
        return Err(errors.into_iter().next().map_or(MutationError::NoRules, |(_, error)| error));
    }
    for (label, error) in errors {
        print_message(&format!("warning: {label:?} is left out: {error}"));
    }
    Ok(ready)
}

fn planted_faults<'b>(prepared: &'b [(Baseline<'b>, Vec<Mutation>)]) -> Vec<PlantedFault<'b>> {
    let mut faults: IndexMap<_, PlantedFault<'b>> = IndexMap::new();
    for (baseline, mutations) in prepared {
        // A line may have several faults that are described alike.
        let mut counts: Map<_, usize> = Map::default();
        for mutation in mutations {
            let position = baseline.original.sources.position(mutation.rule);
            let key = (position.path, position.line, &mutation.description);
            let count = counts.entry(key).and_modify(|count| *count += 1).or_default();
            faults.entry((key, *count)).or_default().push((baseline, mutation));
        }
    }
    faults.into_values().collect()
}

pub(crate) fn test_mutants(targets: &[MutationTarget], options: &MutationOptions) -> Result<Rendered, MutationError> {
    let prepared = prepare(targets, options)?;
    let faults = planted_faults(&prepared);
    let shard = options.shard.unwrap_or(Shard::ONLY);
    let own: Vec<(usize, &PlantedFault<'_>)> =
        faults.iter().enumerate().filter(|&(number, _)| shard.owns(number)).collect();
    let mutants = test_all(&own, options.jobs);
    let checks = prepared.iter().flat_map(|(baseline, _)| &baseline.passing).map(|it| it.name.clone()).collect();
    let setting = Setting { checks, min_score: options.min_score };
    let mut rendered = if options.shard.is_some() && options.format == Format::Json {
        let planted: Vec<_> = faults.iter().map(|fault| fault[0].1.rule).collect();
        let programs: Vec<_> = targets.iter().map(|it| (it.loaded.texts.digest(), it.options.result_key())).collect();
        let run = run_identity(&(programs, planted, &setting));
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
