//! The Rust interface. Every later release must keep it, so it is small and its types can grow.
//!
//! It builds the engine's options itself, and gives results as text and plain data, so that no type of the layers below
//! is part of it but the verdict and its weaknesses. It never prints, writes a file or sets a signal handler.

use std::fmt;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use gainsay_compiler::Check;

use crate::engine::{
    CheckOptions, Finding, QueryOptions, SolverOptions, Unwatched, Worker, run_checks, run_query, thread_count,
};
use crate::program::{FileLoader, LoadError, LoadedProgram, bytecode, decode_source};
use crate::report::{AnswerRecord, CheckRecord, Reply, Status, Verdict, Weakness};

/// A compiled program. Nothing that it does prints, writes a file or sets a signal handler.
pub struct Program(LoadedProgram);

/// Why a program or a goal did not load, or a query did not finish. It displays as the command line shows it.
#[derive(Clone)]
pub struct Error(Cause);

#[derive(Clone, Debug, thiserror::Error)]
enum Cause {
    /// The compiler's messages, or a message for each file that cannot be read.
    #[error("{0}")]
    Load(String),
    #[error("no check is called {0:?}")]
    UnknownCheck(String),
    #[error("{count} checks are called {name:?}; `check_all` runs them all")]
    AmbiguousCheck { name: String, count: usize },
    #[error("the program has no checks")]
    NoChecks,
    #[error("{0}")]
    Query(String),
}

/// Settings for a check or a query. By default a query gives one answer, and the time limits are those that
/// [`Options::timeout`] states.
#[derive(Clone, Debug, Default)]
pub struct Options {
    depth: Option<u32>,
    timeout: Option<Duration>,
    seed: u64,
    answers: Option<usize>,
    effort: u32,
    strict: bool,
}

/// How a check came out. It displays with no times or counts, so that it suits a snapshot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckResult {
    /// The check's name.
    pub name: String,
    /// What the search came to.
    pub verdict: Verdict,
    /// The depth of the counterexample, or the one to which the search is complete.
    pub depth: u32,
    /// Whether the command line would exit with 0 for this check.
    pub as_expected: bool,
    /// Each variable of a counterexample, with its value as source text.
    pub bindings: Vec<(String, String)>,
    /// Why a pass is weak. It is empty for any other result.
    pub weak: Vec<Weakness>,
    /// The smallest case that was undecided or left out, in the form of `bindings`.
    pub unproved: Option<Vec<(String, String)>>,
    /// The cause of a timeout or an error.
    pub message: Option<String>,
    words: String,
}

/// One answer to a query. It displays as `yes`, with a line for each binding and constraint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Each variable that has a value, with that value as source text.
    pub bindings: Vec<(String, String)>,
    /// The freshness constraints on the variables that are left open, such as `a # X`.
    pub constraints: Vec<String>,
    /// Why it may be wrong: a `not` over an open variable was tried only on small values.
    pub doubt: Option<String>,
}

impl Options {
    /// Replaces each check's own bound.
    #[must_use]
    pub fn depth(self, depth: u32) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Limits the time of each check or query. By default a check has an hour, and a query a minute.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Seeds every random choice.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the most answers that a query gives.
    #[must_use]
    pub fn answers(self, answers: usize) -> Self {
        Self { answers: Some(answers), ..self }
    }

    /// Gives a lemma with no bound this many times its usual work, which is about two seconds of one core.
    #[must_use]
    pub fn effort(self, effort: u32) -> Self {
        Self { effort, ..self }
    }

    /// With `true`, a weak pass is not [as expected](CheckResult::as_expected).
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    fn for_solver(&self) -> SolverOptions {
        SolverOptions { timeout: self.timeout, seed: self.seed, ..SolverOptions::default() }
    }

    fn for_checks(&self) -> CheckOptions {
        CheckOptions {
            depth: self.depth,
            effort: NonZeroU32::new(self.effort).unwrap_or(NonZeroU32::MIN),
            is_strict: self.strict,
            solver: self.for_solver(),
            ..CheckOptions::default()
        }
    }
}

impl Program {
    /// Loads `.apl` or `.gsb` files as one program, in order.
    ///
    /// # Errors
    /// Has a message for each file that cannot be read, or for each mistake in the program.
    pub fn load(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        LoadedProgram::open(&paths, bytecode::OPTIONS, &FileLoader::new(&[]), |_| {}).map(Self).map_err(Error::of)
    }

    /// Compiles `text` as if it were in a file at `path`, which is where its `#use` directives start from.
    ///
    /// # Errors
    /// Has a message for each mistake in the program.
    pub fn from_text(path: &str, text: &str) -> Result<Self, Error> {
        let source =
            decode_source(Path::new(path), text.as_bytes()).map_err(|error| Error(Cause::Load(error.to_string())))?;
        LoadedProgram::compile(vec![source], bytecode::OPTIONS, &FileLoader::new(&[])).map(Self).map_err(Error::of)
    }

    /// Runs the check or the lemma called `name`, on all cores.
    ///
    /// # Errors
    /// Fails unless exactly one check has that name. A check that cannot run has [`Verdict::Error`].
    pub fn check(&self, name: &str, options: &Options) -> Result<CheckResult, Error> {
        let named: Vec<&Check> = self.0.program.checks.iter().filter(|check| check.name == name).collect();
        match named.len() {
            0 => Err(Error(Cause::UnknownCheck(name.to_owned()))),
            1 => Ok(self.run(&named, options).remove(0)),
            count => Err(Error(Cause::AmbiguousCheck { name: name.to_owned(), count })),
        }
    }

    /// Runs every check and lemma, on all cores. The results are in source order.
    ///
    /// # Errors
    /// Fails if the program has no checks, so that a test cannot pass by running none.
    pub fn check_all(&self, options: &Options) -> Result<Vec<CheckResult>, Error> {
        let checks: Vec<&Check> = self.0.program.checks.iter().collect();
        if checks.is_empty() { Err(Error(Cause::NoChecks)) } else { Ok(self.run(&checks, options)) }
    }

    fn run(&self, checks: &[&Check], options: &Options) -> Vec<CheckResult> {
        let LoadedProgram { program, sources, .. } = &self.0;
        let review =
            |check: &Check, finding: Finding| CheckResult::of(check, CheckRecord::of(check, &finding, sources));
        let mut results = Vec::new();
        run_checks(program, checks, &options.for_checks(), thread_count(None), &Unwatched, review, |it| {
            results.push(it)
        });
        results
    }

    /// The first answers to `goal`, which is written as after `?`. There are none if it fails.
    ///
    /// # Errors
    /// Fails if the goal does not parse or is ill-typed, or if the search meets a fault or a limit.
    pub fn query(&self, goal: &str, options: &Options) -> Result<Vec<Answer>, Error> {
        let texts = &self.0.texts;
        let compiling = gainsay_compiler::Options { goals: &[goal.to_owned()], ..Default::default() };
        let LoadedProgram { program, sources, .. } =
            &LoadedProgram::compile(texts.files.clone(), compiling, texts).map_err(Error::of)?;
        let wanted = options.answers.unwrap_or(1);
        let mut records = Vec::new();
        for query in &program.queries {
            let mut worker = Worker::new(program, options.for_solver());
            run_query(&mut worker, query, QueryOptions::default(), &mut |answer| {
                records.push(AnswerRecord::of(&answer, sources));
                records.len() < wanted
            });
        }
        records.into_iter().filter(|it| it.answer != Reply::No).take(wanted).map(Answer::of).collect()
    }
}

fn value_of<'b>(bindings: &'b [(String, String)], variable: &str) -> Option<&'b str> {
    bindings.iter().find(|(name, _)| name == variable).map(|(_, value)| value.as_str())
}

fn write_details<'d>(
    f: &mut fmt::Formatter<'_>,
    bindings: &[(String, String)],
    rest: impl IntoIterator<Item = &'d String>,
) -> fmt::Result {
    for (name, value) in bindings {
        write!(f, "\n    {name} = {value}")?;
    }
    for line in rest {
        write!(f, "\n    {line}")?;
    }
    Ok(())
}

impl CheckResult {
    fn of(check: &Check, record: CheckRecord) -> Self {
        Self {
            name: check.name.clone(),
            verdict: record.verdict,
            depth: record.depth,
            as_expected: record.status(check.expectation) == Status::AsExpected,
            words: record.stable_description(),
            bindings: record.bindings.into_iter().collect(),
            weak: record.weak,
            unproved: record.unproved.map(|case| case.into_iter().collect()),
            message: record.message,
        }
    }
    /// The value of a variable in the counterexample.
    pub fn binding(&self, variable: &str) -> Option<&str> {
        value_of(&self.bindings, variable)
    }
}

impl Answer {
    fn of(AnswerRecord { bindings, constraints, message, doubt, .. }: AnswerRecord) -> Result<Self, Error> {
        match message {
            Some(message) => Err(Error(Cause::Query(message))),
            None => Ok(Self { bindings: bindings.into_iter().collect(), constraints, doubt }),
        }
    }
    /// The value of a variable, unless the answer leaves it open.
    pub fn binding(&self, variable: &str) -> Option<&str> {
        value_of(&self.bindings, variable)
    }
}

impl fmt::Display for CheckResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.words)?;
        write_details(f, &self.bindings, &self.message)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("yes")?;
        write_details(f, &self.bindings, self.constraints.iter().chain(&self.doubt))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program").field(&self.0.texts.files.iter().map(|it| &it.path).collect::<Vec<_>>()).finish()
    }
}

impl Error {
    fn of(error: LoadError) -> Self {
        Self(Cause::Load(error.to_string().trim_end().to_owned()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

/// As it displays, since this is what `unwrap` and a failed test show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
