//! One Slurm job, through the commands `sbatch`, `squeue` and `scancel`.

use std::collections::BTreeMap;
use std::fmt;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::engine::INTERRUPTED;

/// Each look at the queue is a call to the controller, which others share.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How long `squeue` may fail, for a controller that is restarting.
const MAX_SILENCE: Duration = Duration::from_secs(300);
/// The job states that `squeue` documents as final.
const ENDED: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
];

/// How a task ended: one of `ENDED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ending(&'static str);

impl Ending {
    /// If the task reached a limit, how to raise that.
    pub fn remedy(self) -> Option<&'static str> {
        match self.0 {
            "TIMEOUT" => Some("allow more time, as with `--sbatch=--time=MINUTES`, or use more shards"),
            "OUT_OF_MEMORY" => {
                Some("allow more memory, as with `--sbatch=--mem=SIZE`, or lower `--memory` or `--jobs`")
            }
            "DEADLINE" => Some("give a later `--sbatch=--deadline`"),
            _ => None,
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// By the index of the task.
pub(super) type Endings = BTreeMap<u32, Ending>;

/// Adds to `endings` from a listing of states and indices. Returns whether all of those tasks have ended.
fn read_endings(listing: &str, endings: &mut Endings) -> bool {
    let mut have_ended = true;
    for line in listing.lines().filter(|line| !line.starts_with("CLUSTER:")) {
        let mut words = line.split_whitespace();
        let Some(state) = words.next() else { continue };
        let ending = ENDED.into_iter().find(|&it| it == state).map(Ending);
        have_ended &= ending.is_some();
        endings.extend(words.next().and_then(|index| index.parse().ok()).zip(ending));
    }
    have_ended
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum JobError {
    #[error("cannot run `{command}`: {cause}; `--slurm` needs Slurm's commands")]
    CannotRun { command: String, cause: io::Error },
    #[error("`{command}` failed: {said}")]
    Failed { command: String, said: String, kind: FailureKind },
    #[error("{0}; `--slurm` must be below the cluster's MaxArraySize, in `scontrol show config`")]
    ArrayTooLarge(Box<JobError>),
    #[error("`sbatch` printed no job number: {printed:?}")]
    NoJobNumber { printed: String },
    #[error("interrupted")]
    Interrupted,
}

/// Slurm's commands give the cause of a failure only as text. `decode` reads that once, and nothing else looks at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FailureKind {
    InvalidArray,
    UnknownJob,
    Other,
}

impl FailureKind {
    fn decode(said: &str) -> Self {
        if said.contains("Invalid job array") {
            Self::InvalidArray
        } else if said.contains("Invalid job id") {
            Self::UnknownJob
        } else {
            Self::Other
        }
    }
}

/// Returns what it printed.
fn output_of(command: &mut Command) -> Result<String, JobError> {
    let name = command.get_program().display().to_string();
    match command.stdin(Stdio::null()).output() {
        Err(cause) => Err(JobError::CannotRun { command: name, cause }),
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        Ok(output) => {
            let said = String::from_utf8_lossy(&output.stderr).trim().to_owned();
            Err(JobError::Failed { command: name, kind: FailureKind::decode(&said), said })
        }
    }
}

/// Sleeps, unless it is interrupted.
pub(super) fn pause(duration: Duration) -> Result<(), JobError> {
    let start = Instant::now();
    while start.elapsed() < duration && !INTERRUPTED.load(Ordering::Relaxed) {
        std::thread::sleep(Duration::from_millis(50));
    }
    if INTERRUPTED.load(Ordering::Relaxed) { Err(JobError::Interrupted) } else { Ok(()) }
}

#[derive(Debug)]
pub(crate) struct Job {
    number: u64,
    /// Under `--clusters`. On any other cluster, the number is another job's.
    cluster: Option<String>,
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(f, "{} on {cluster}", self.number),
            None => write!(f, "{}", self.number),
        }
    }
}

/// The name of each task's log, as `--output` takes it.
fn log_pattern(folder: &Path) -> String {
    match folder.to_str() {
        // A backslash anywhere turns off all of Slurm's `%` symbols.
        Some(folder) if !folder.contains('\\') => format!("{}/%a.log", folder.replace('%', "%%")),
        _ => "/dev/null".to_owned(),
    }
}

impl Job {
    /// Submits `script` as an `array`, which is written as `--array` takes it. What a task prints, and what Slurm says
    /// of it, is added to `INDEX.log` in the folder `logs`, which is absolute.
    pub fn submit(script: &Path, array: &str, logs: &Path, sbatch_arguments: &[String]) -> Result<Self, JobError> {
        let mut sbatch = Command::new("sbatch");
        // It would hold back the job's number, without which Ctrl-C cannot cancel.
        sbatch.env_remove("SBATCH_WAIT");
        sbatch.args(["--job-name=gainsay", "--open-mode=append", &format!("--output={}", log_pattern(logs))]);
        sbatch.args(sbatch_arguments);
        sbatch.args(["--parsable", &format!("--array={array}")]).arg(script);
        let printed = output_of(&mut sbatch).map_err(|error| match error {
            JobError::Failed { kind: FailureKind::InvalidArray, .. } => JobError::ArrayTooLarge(Box::new(error)),
            _ => error,
        })?;
        let mut parts = printed.lines().last().unwrap_or("").trim().split(';');
        match parts.next().and_then(|number| number.parse().ok()) {
            Some(number) => Ok(Self { number, cluster: parts.next().map(str::to_owned) }),
            None => Err(JobError::NoJobNumber { printed }),
        }
    }

    /// Without the variables, such as `SCANCEL_STATE`, that would make it pass over the job or reshape its answer.
    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        let prefix = name.to_uppercase() + "_";
        for (variable, _) in std::env::vars_os().filter(|(it, _)| it.to_string_lossy().starts_with(&prefix)) {
            command.env_remove(variable);
        }
        if let Some(cluster) = &self.cluster {
            command.arg(format!("--clusters={cluster}"));
        }
        command
    }

    /// Returns when every task of the array has ended, in whatever way. The controller forgets a task soon after it
    /// ends, so each ending is noted when it is seen, and some may be missed.
    pub(super) fn wait(&self) -> Result<Endings, JobError> {
        let mut endings = Endings::new();
        let mut interval = FIRST_PAUSE;
        let mut last_answer = Instant::now();
        loop {
            pause(interval)?;
            let mut squeue = self.command("squeue");
            squeue.args(["--noheader", "--all", "--array", "--states=all", "--format=%T %K"]);
            squeue.arg(format!("--jobs={}", self.number));
            match output_of(&mut squeue) {
                Ok(listing) if read_endings(&listing, &mut endings) => return Ok(endings),
                Ok(_) => last_answer = Instant::now(),
                Err(JobError::Failed { kind: FailureKind::UnknownJob, .. }) => return Ok(endings),
                Err(JobError::Failed { .. }) if last_answer.elapsed() <= MAX_SILENCE => {}
                Err(error) => return Err(error),
            }
            interval = interval.mul_f64(1.2).min(LONGEST_PAUSE);
        }
    }

    pub fn cancel(&self) -> Result<(), JobError> {
        let mut scancel = self.command("scancel");
        // A terminal that closes may signal the whole process group again.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut scancel, 0);
        output_of(scancel.arg(self.number.to_string()))?;
        Ok(())
    }
}
