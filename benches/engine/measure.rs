//! Timing a process, and printing what was found.

use std::error::Error;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use serde::Deserialize;
use wait4::Wait4;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Clone)]
pub struct Sample {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

/// Wall time from start to exit, and peak resident memory.
pub fn time(command: &mut Command) -> Outcome<Sample> {
    let start = Instant::now();
    let spawned = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| format!("cannot run {:?}: {error}", command.get_program()))?;
    let mut output = String::new();
    child.stdout.take().ok_or("no output")?.read_to_string(&mut output)?;
    let usage = child.wait4()?;
    Ok(Sample { seconds: start.elapsed().as_secs_f64(), megabytes: usage.rusage.maxrss as f64 / 1e6, output })
}

/// A file or a folder of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub fn checker(folder: &Path) -> Command {
    checker_with_jobs(folder, 1)
}

pub fn checker_with_jobs(folder: &Path, jobs: usize) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gainsay"));
    command.current_dir(folder).args(["check", "--jobs", &jobs.to_string(), "--format", "json", "--no-warnings"]);
    command
}

pub fn plain_checker(folder: &Path) -> Command {
    let mut command = checker(folder);
    command.arg("--plain");
    command
}

/// Runs one check that must find nothing, in a process of its own.
pub fn exhaust(folder: &Path, files: &[&str], check: &str, depth: u64, jit: &str) -> Outcome<Sample> {
    among(
        plain_checker(folder).args(files).args(["--only", check, "--depth", &depth.to_string(), "--jit", jit]),
        check,
        "none",
    )
}

/// The fields of a check's JSON that the tables use.
#[derive(Deserialize)]
pub struct Line {
    pub check: String,
    pub verdict: String,
    pub depth: u64,
    #[serde(default)]
    pub seconds: f64,
    pub cases: u64,
    pub undecided: u64,
}

impl Sample {
    pub fn lines(&self) -> Outcome<Vec<Line>> {
        Ok(self.output.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
    }
}

/// One of the checks that `command` runs. The time is the check's own `seconds`, which includes
/// compiling to native code, and the output is its number of cases.
pub fn report(command: &mut Command, check: &str) -> Outcome<(Line, Sample)> {
    let sample = time(command)?;
    let line =
        sample.lines()?.into_iter().find(|line| line.check == check).ok_or_else(|| format!("no result for {check}"))?;
    let sample = Sample { seconds: line.seconds, output: line.cases.to_string(), ..sample };
    Ok((line, sample))
}

/// The same, for a check that must have this verdict.
pub fn among(command: &mut Command, check: &str, verdict: &str) -> Outcome<Sample> {
    match report(command, check)? {
        (line, sample) if line.verdict == verdict => Ok(sample),
        (line, _) => Err(format!("expected the verdict {verdict} for {check}, not {}", line.verdict).into()),
    }
}

/// Runs the contenders in turn, `rounds` times, so that a slow spell falls on all of them.
/// Returns the median run of each.
pub fn medians(
    rounds: usize,
    contenders: usize,
    mut run: impl FnMut(usize) -> Outcome<Sample>,
) -> Outcome<Vec<Sample>> {
    let mut samples: Vec<Vec<Sample>> = vec![Vec::new(); contenders];
    for _ in 0..rounds {
        for (contender, samples) in samples.iter_mut().enumerate() {
            samples.push(run(contender)?);
        }
    }
    let median = |mut samples: Vec<Sample>| {
        samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        samples.swap_remove(rounds / 2)
    };
    Ok(samples.into_iter().map(median).collect())
}

/// `work` for each of `jobs`, in order, with one job at a time on each core.
pub fn on_all_cores<J: Sync, R: Send>(jobs: &[J], work: impl Fn(&J) -> Outcome<R> + Sync) -> Outcome<Vec<R>> {
    let next = AtomicUsize::new(0);
    let take_jobs = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let results = numbers.map_while(|at| Some((at, work(jobs.get(at)?).map_err(|cause| cause.to_string()))));
        results.collect::<Vec<_>>()
    };
    let cores = std::thread::available_parallelism()?.get();
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(take_jobs)).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a job panicked")).collect()
    });
    results.sort_by_key(|&(at, _)| at);
    Ok(results.into_iter().map(|(_, result)| result).collect::<Result<_, _>>()?)
}

pub fn peak(samples: &[Sample]) -> f64 {
    samples.iter().map(|sample| sample.megabytes).fold(0.0, f64::max)
}

pub fn geometric_mean(figures: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = figures.len() as f64;
    (figures.map(f64::ln).sum::<f64>() / count).exp()
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("{title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}
