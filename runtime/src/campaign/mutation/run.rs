//! Gathers the faults to plant, and shares them among shards and threads.
//!
//! The suites of a manifest may share a file. A fault in it is then one fault, and is caught if any suite catches it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use gainsay_compiler::{Mutation, Source};
use gainsay_vm::support::Map;
use indexmap::IndexMap;

use super::baseline::Baseline;
use super::options::{MutationError, MutationOptions, MutationTarget};
use super::score::{Mutant, MutantStatus, Setting, render_score};
use crate::campaign::checks::require_known;
use crate::campaign::shard::{ShardWriter, ShardedCommand, run_identity};
use crate::engine::{INTERRUPTED, Shard, SpareThreads, thread_count, threads};
use crate::program::{LoadedProgram, file_identity};
use crate::report::{Format, ProgressBoard, Rendered, Status, print_message};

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
    let checks = prepared.iter().flat_map(|(baseline, _)| baseline.check_names()).collect();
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
