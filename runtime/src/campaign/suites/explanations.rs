//! Explains the outcomes of a campaign, as `check` would.
//!
//! An outcome may come from the cache or from another machine, so all that is known of it is its record. Its
//! counterexample is read back from that, and replayed.

use std::sync::atomic::Ordering;

use gainsay_compiler::{Check, Options};
use gainsay_vm::support::{Map, lock};

use super::outcome::{Explained, Outcome};
use super::prepare::PreparedRun;
use super::run::Campaign;
use crate::engine::{
    Backend, CheckOptions, Finding, INTERRUPTED, Progress, RecordedDepth, SearchVerdict, SpareThreads, Worker,
    confirm_recorded, run_check, thread_count, threads,
};
use crate::explain::{Detail, explain};
use crate::program::LoadedProgram;
use crate::report::{CheckRecord, Checked, DerivationStyle, Label, Page, Status, Verdict, human, json};

/// A page has the rules of so many runs in which all is as expected, and of every other run.
const MAX_QUIET_RUNS: usize = 20;

#[derive(Clone, Copy)]
pub(crate) struct Explaining {
    pub detail: Detail,
    pub derivations: Option<DerivationStyle>,
}

impl Explaining {
    /// What is as expected is explained only if derivations or a page were asked for.
    fn wants(self, outcome: &Outcome, has_page: bool) -> bool {
        match outcome.check_record().map(|record| record.verdict) {
            _ if self.detail == Detail::Off => false,
            _ if outcome.explained.is_some() && !has_page => false,
            Some(Verdict::Counterexample) => outcome.status != Status::AsExpected || self.detail == Detail::Thorough,
            Some(Verdict::Vacuous) => true,
            Some(Verdict::None) => has_page,
            _ => false,
        }
    }
}

/// As much of the finding as an explanation needs.
fn finding_of(loaded: &LoadedProgram, check: &Check, options: &CheckOptions, record: &CheckRecord) -> Option<Finding> {
    let worker = &mut Worker::new(&loaded.program, options.solver);
    let mut finding = match record.verdict {
        Verdict::Counterexample => {
            let bindings: Vec<(&str, &str)> = record.bindings.iter().map(|(name, value)| (&**name, &**value)).collect();
            confirm_recorded(worker, check, options, &bindings, RecordedDepth::Enough(record.depth))?
        }
        // No record says whether the bound held the search back.
        Verdict::Vacuous => run_check(worker, check, options, &SpareThreads::default(), &Progress::default()),
        _ => {
            let mut pass = Finding::before_search(check, options);
            (pass.verdict, pass.depth, pass.tally.cases) = (SearchVerdict::None, record.depth, record.cases);
            pass
        }
    };
    (finding.is_minimal, finding.searched_depth) = (record.minimal, record.searched_depth);
    if record.is_from_random_search() {
        finding.backend = Backend::Random;
    }
    Some(finding)
}

fn explained<'c>(
    (prepared, loaded): (&PreparedRun<'_>, &'c LoadedProgram),
    outcome: &Outcome,
    detail: Detail,
) -> Option<Checked<'c>> {
    let item = prepared.keys.iter().position(|key| Some(key) == outcome.key.as_ref())?;
    let check = loaded.program.checks.get(lock(&prepared.cache).items[item].number)?;
    let options = &prepared.run.options;
    let finding = finding_of(loaded, check, options, outcome.check_record()?)?;
    let explanation = explain(loaded, check, &finding, options.solver, detail);
    Some(Checked::new(check, &loaded.sources, finding, explanation))
}

impl Campaign<'_> {
    /// Explains those of `outcomes` that call for it, and adds all to `page`.
    pub fn explain(&self, outcomes: &mut [Outcome], explaining: Explaining, mut page: Option<&mut Page>) {
        let mut by_run: Map<(&str, Option<&str>), Vec<usize>> = Map::default();
        for (number, outcome) in outcomes.iter().enumerate() {
            by_run.entry((&outcome.suite, outcome.variant.as_deref())).or_default().push(number);
        }
        let has_page = page.is_some();
        let mut quiet_runs = 0;
        let mut runs: Vec<(&PreparedRun<'_>, Vec<usize>)> = Vec::new();
        for (_, prepared) in self.ready() {
            let Some(own) = by_run.remove(&(&prepared.run.suite, prepared.run.variant.as_deref())) else { continue };
            let is_quiet = own.iter().all(|&number| outcomes[number].label() == Label::Ok);
            quiet_runs += usize::from(is_quiet);
            let is_wanted = match has_page {
                true => !is_quiet || quiet_runs <= MAX_QUIET_RUNS,
                false => own.iter().any(|&number| explaining.wants(&outcomes[number], false)),
            };
            if is_wanted {
                runs.push((prepared, own));
            }
        }

        let thread_count = thread_count(self.options.jobs);
        let compiled = threads::map(&runs, thread_count, |(PreparedRun { run, loaded, .. }, _)| {
            let options = Options { negating: run.options.negating(), will_trace: true, ..Options::default() };
            let compile = || LoadedProgram::compile_files(&run.files, options, &run.loader(&Default::default())).ok();
            if loaded.is_some() { None } else { compile() }
        });
        let programs: Vec<(&PreparedRun<'_>, &LoadedProgram, &[usize])> = (runs.iter().zip(&compiled))
            .filter_map(|((prepared, own), compiled)| {
                Some((*prepared, prepared.loaded.as_ref().or(compiled.as_ref())?, &own[..]))
            })
            .collect();
        let mut tasks = Vec::new();
        for &(prepared, loaded, own) in &programs {
            let wanted = own.iter().filter(|&&number| explaining.wants(&outcomes[number], has_page));
            tasks.extend(wanted.map(|&number| (prepared, loaded, number)));
        }
        let checked = threads::map(&tasks, thread_count, |&(prepared, loaded, number)| {
            if INTERRUPTED.load(Ordering::Relaxed) {
                return None;
            }
            Some((number, explained((prepared, loaded), &outcomes[number], explaining.detail)?))
        });
        let checked: Map<usize, Checked<'_>> = checked.into_iter().flatten().collect();

        if let Some(page) = &mut page {
            let mut is_shown = vec![false; outcomes.len()];
            for &(prepared, loaded, own) in &programs {
                let results = own.iter().map(|number| (outcomes[*number].unexplained_row(), checked.get(number)));
                page.add_program(Some(&prepared.run.label()), loaded, results);
                for &number in own {
                    is_shown[number] = true;
                }
            }
            for (outcome, _) in outcomes.iter().zip(is_shown).filter(|&(_, is_shown)| !is_shown) {
                page.add_row(&outcome.unexplained_row());
            }
        }
        // The coverage of a pass is only for the page.
        for (number, checked) in checked.iter().filter(|(_, it)| it.record.verdict != Verdict::None) {
            outcomes[*number].explained = Some(Explained {
                lines: human::details(checked, explaining.derivations),
                fields: json::line(&json::explained(checked, explaining.derivations)),
                latex: if explaining.derivations == Some(DerivationStyle::Latex) {
                    checked.latex_trees()
                } else {
                    String::new()
                },
            });
        }
    }
}
