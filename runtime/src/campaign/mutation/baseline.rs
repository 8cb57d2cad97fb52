//! The checks that pass on one program, and what they make of a mutant of it.

use std::time::Duration;

use gainsay_compiler::{Digest, Digests, Mutation, Options};

use super::options::{MutationError, MutationOptions, MutationTarget};
use super::score::{Mutant, MutantStatus};
use crate::campaign::checks::{search_and_explain, select_checks};
use crate::engine::{Backend, CheckOptions, Progress, SpareThreads, Worker, run_check};
use crate::explain::Detail;
use crate::program::LoadedProgram;
use crate::report::{CheckRecord, Status, Verdict, print_message};

/// A fault can make a search far longer. Unless a limit is given, a check may take this many times what the
/// slowest takes on the original, and at least this long.
const MAX_SLOWDOWN: f64 = 20.0;
const MIN_TIME_LIMIT: Duration = Duration::from_secs(1);

/// A check that passes on the original.
struct PassingCheck {
    number: usize,
    /// With that of its suite.
    name: String,
    /// Of all the code that it depends on. A mutant that leaves this the same cannot change its verdict.
    digest: Digest,
}

/// The original program, and how it fares with no fault planted.
pub(super) struct Baseline<'b> {
    pub original: &'b LoadedProgram,
    passing: Vec<PassingCheck>,
    /// With the time limit for a mutant.
    options: CheckOptions,
}

impl<'b> Baseline<'b> {
    pub fn new(target: &'b MutationTarget, options: &MutationOptions) -> Result<Self, MutationError> {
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

    /// Those of the checks that are run on each mutant.
    pub fn check_names(&self) -> impl Iterator<Item = String> {
        self.passing.iter().map(|it| it.name.clone())
    }

    /// Adds what this program's checks make of `mutation` to `mutant`.
    pub fn test(&self, mutation: &Mutation, mutant: &mut Mutant, spare: &SpareThreads) {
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
