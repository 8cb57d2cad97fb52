//! Runs the shards of a command as a Slurm job array.
//!
//! A shard counts as done when its result file is whole. So nothing depends on accounting, nor on
//! why a job ended. The nodes must see this folder and this binary at the same paths.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::Joined;
use crate::report::{counted, tell};
use crate::store::{self, Keeping};
use crate::worker::INTERRUPTED;

const SUBMISSIONS: usize = 4;
/// Each look at the queue is a call to the controller, which others share.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// For a controller that is restarting.
const SILENCE: Duration = Duration::from_secs(300);
/// For a network file system to show a file that a node has written.
const FILE_DELAY: Duration = Duration::from_secs(3);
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

pub(crate) struct Array<'a> {
    pub shards: u32,
    /// For `gainsay`, in the current folder.
    pub arguments: Vec<String>,
    pub sbatch_arguments: &'a [String],
    /// An empty one, for the script, the results and the logs.
    pub folder: &'a Path,
}

fn quoted(word: &str) -> Result<String, String> {
    shlex::try_quote(word).map(Into::into).map_err(|error| format!("cannot put {word:?} in a script: {error}"))
}

fn quoted_path(path: std::io::Result<PathBuf>) -> Result<String, String> {
    let path = path.map_err(|error| format!("cannot find a path for the job script: {error}"))?;
    quoted(
        path.to_str().ok_or_else(|| format!("`{}` is not Unicode, so it cannot go in a job script", path.display()))?,
    )
}

/// Returns what it printed.
fn call(command: &mut Command) -> Result<String, String> {
    let name = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).output();
    let output = output.map_err(|error| format!("cannot run `{name}`: {error}; `--slurm` needs Slurm's commands"))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(format!("`{name}` failed: {}", String::from_utf8_lossy(&output.stderr).trim())),
    }
}

/// Returns whether it was left to its end.
fn pause(duration: Duration) -> bool {
    let start = Instant::now();
    while start.elapsed() < duration && !INTERRUPTED.load(Ordering::Relaxed) {
        std::thread::sleep(Duration::from_millis(50));
    }
    !INTERRUPTED.load(Ordering::Relaxed)
}

/// As `--array` takes them: `1-3,7`.
fn ranges(indices: &[u32]) -> String {
    let runs = indices.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

impl Array<'_> {
    /// # Errors
    /// Says why some shard has no result.
    pub fn run(&self) -> Result<Joined, String> {
        let script = self.folder.join("shard.sh");
        store::write(&script, self.script()?.as_bytes(), Keeping::Derived)?;
        let result = |index: u32| self.folder.join(format!("{index}.json"));
        let mut lost: Vec<u32> = (1..=self.shards).collect();
        for submission in 0..SUBMISSIONS {
            let job = self.submit(&script, &lost)?;
            tell(&match submission {
                0 => format!("submitted {} as Slurm job {job}", counted(self.shards.into(), "shard")),
                _ => format!("resubmitted the lost shards {} as Slurm job {job}", ranges(&lost)),
            });
            wait(&job).inspect_err(|_| _ = call(Command::new("scancel").arg(&job)))?;
            for delay in [Duration::ZERO, FILE_DELAY] {
                pause(delay);
                lost.retain(|&index| !Joined::is_finished(&result(index)));
                if lost.is_empty() {
                    return Joined::read(&(1..=self.shards).map(result).collect::<Vec<_>>());
                }
            }
        }
        let log = self.folder.join(format!("{}.log", lost[0]));
        let said =
            std::fs::read_to_string(&log).unwrap_or_else(|_| "(there is none: can the nodes see this folder?)".into());
        Err(format!(
            "shards {} were lost {SUBMISSIONS} times; the log `{}` ends:\n{}",
            ranges(&lost),
            log.display(),
            tail(&said)
        ))
    }

    fn script(&self) -> Result<String, String> {
        let arguments: Vec<String> = self.arguments.iter().map(|word| quoted(word)).collect::<Result<_, _>>()?;
        Ok(format!(
            "#!/bin/sh\n\
             own={folder}/\"$SLURM_ARRAY_TASK_ID\"\n\
             exec 2>>\"$own.log\"\n\
             cd {here} || exit\n\
             {binary} {arguments} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" >\"$own.$SLURM_JOB_ID\"\n\
             [ $? -le 3 ] && mv \"$own.$SLURM_JOB_ID\" \"$own.json\"\n",
            folder = quoted_path(std::path::absolute(self.folder))?,
            here = quoted_path(std::env::current_dir())?,
            binary = quoted_path(std::env::current_exe())?,
            arguments = arguments.join(" "),
            shards = self.shards,
        ))
    }

    /// Returns the job's number.
    fn submit(&self, script: &Path, indices: &[u32]) -> Result<String, String> {
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--job-name=gainsay", "--output=/dev/null"]).args(self.sbatch_arguments);
        let printed = call(sbatch.args(["--parsable", &format!("--array={}", ranges(indices))]).arg(script))?;
        // The name of a cluster may follow.
        let job = printed.lines().last().and_then(|line| line.split(';').next()).unwrap_or("").trim();
        job.parse::<u64>()
            .map(|job| job.to_string())
            .map_err(|_| format!("`sbatch` printed no job number: {printed:?}"))
    }
}

fn tail(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    lines[lines.len().saturating_sub(10)..].join("\n")
}

fn wait(job: &str) -> Result<(), String> {
    let (mut interval, mut answered) = (FIRST_PAUSE, Instant::now());
    while pause(interval) {
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--all", "--states=all", "--format=%T", &format!("--jobs={job}")]);
        // These would filter or reshape the list.
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_")) {
            squeue.env_remove(name);
        }
        match call(&mut squeue) {
            Ok(states) if states.split_whitespace().all(|state| ENDED.contains(&state)) => return Ok(()),
            Ok(_) => answered = Instant::now(),
            // The controller forgets a job soon after it ends.
            Err(cause) if cause.contains("Invalid job id") => return Ok(()),
            Err(cause) if answered.elapsed() > SILENCE || cause.starts_with("cannot run") => return Err(cause),
            Err(_) => {}
        }
        interval = interval.mul_f64(1.2).min(LONGEST_PAUSE);
    }
    Err(format!("interrupted, so Slurm job {job} was cancelled"))
}
