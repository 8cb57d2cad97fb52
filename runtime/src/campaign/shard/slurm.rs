//! Runs the shards of a command as a Slurm job array.
//!
//! A shard counts as done when its result file is whole. So nothing depends on accounting. How a task ended decides
//! only whether its shard is worth submitting again. The nodes must see this folder and this binary at the same paths.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::error::MergeError;
use super::read::ShardSet;
use super::slurm_job::{Ending, Endings, Job, JobError, pause};
use crate::program::{Durability, WriteError, write_whole_file};
use crate::report::{counted, print_message};

/// A shard that is lost is submitted again, up to this many times in all.
const SUBMISSIONS: usize = 4;
/// For a network file system to show a file that a node has written.
const FILE_DELAY: Duration = Duration::from_secs(3);

pub(crate) struct JobArray {
    pub shards: u32,
    /// The most that may run at once.
    pub throttle: Option<u32>,
    /// For `gainsay`, in the current folder. Each shard adds its `--shard`.
    pub arguments: Vec<String>,
    pub sbatch_arguments: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SlurmError {
    #[error("cannot make a folder in `{}`: {cause}", parent.display())]
    NoFolder { parent: PathBuf, cause: io::Error },
    #[error("cannot put {word:?} in a script: {cause}")]
    Unquotable { word: String, cause: shlex::QuoteError },
    #[error("cannot find a path for the job script: {0}")]
    NoPath(io::Error),
    #[error("`{}` is not Unicode, so it cannot go in a job script", .0.display())]
    PathNotUnicode(PathBuf),
    #[error("{cause}, so Slurm job {job} was cancelled")]
    Cancelled { cause: JobError, job: Job },
    #[error("{cause}, and Slurm job {job} may still be running: {failure}")]
    NotCancelled { cause: JobError, job: Job, failure: Box<JobError> },
    #[error("shards {} were lost {SUBMISSIONS} times ({causes}); {log}", ranges(shards))]
    Lost { shards: Vec<u32>, causes: String, log: String },
    #[error("shards {} reached a limit of Slurm's with no new result ({causes}); {remedy}; {log}", ranges(shards))]
    OverLimit { shards: Vec<u32>, causes: String, remedy: &'static str, log: String },
    #[error(transparent)]
    Job(#[from] JobError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Merge(#[from] MergeError),
}

fn quoted(word: &str) -> Result<String, SlurmError> {
    shlex::try_quote(word).map(Into::into).map_err(|cause| SlurmError::Unquotable { word: word.to_owned(), cause })
}

fn quoted_path(path: io::Result<PathBuf>) -> Result<String, SlurmError> {
    let path = path.map_err(SlurmError::NoPath)?;
    match path.to_str() {
        Some(text) => quoted(text),
        None => Err(SlurmError::PathNotUnicode(path)),
    }
}

/// As `--array` takes them: `1-3,7`.
fn ranges(indices: &[u32]) -> String {
    let runs = indices.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

/// How these `shards` ended, as in `1-3: TIMEOUT, 7: NODE_FAIL`.
fn causes(shards: &[u32], endings: &Endings) -> String {
    let mut alike: BTreeMap<Option<Ending>, Vec<u32>> = BTreeMap::new();
    for &shard in shards {
        alike.entry(endings.get(&shard).copied()).or_default().push(shard);
    }
    let describe = |(ending, shards): (Option<Ending>, Vec<u32>)| match ending {
        Some(ending) => format!("{}: {ending}", ranges(&shards)),
        None => format!("{}: Slurm does not say why", ranges(&shards)),
    };
    alike.into_iter().map(describe).collect::<Vec<_>>().join(", ")
}

/// The last lines of a shard's log.
fn log_end(folder: &Path, shard: u32) -> String {
    let log = folder.join(format!("{shard}.log"));
    let Ok(bytes) = std::fs::read(&log) else {
        return format!("there is no log `{}`: can the nodes see this folder?", log.display());
    };
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().collect();
    match lines.len() {
        0 => format!("the log `{}` is empty", log.display()),
        count => format!("the log `{}` ends:\n{}", log.display(), lines[count.saturating_sub(10)..].join("\n")),
    }
}

/// Cancels the job if waiting for it fails, so that nothing is left running.
fn wait_or_cancel(job: Job) -> Result<Endings, SlurmError> {
    let cause = match job.wait() {
        Ok(endings) => return Ok(endings),
        Err(cause) => cause,
    };
    Err(match job.cancel() {
        Ok(()) => SlurmError::Cancelled { cause, job },
        Err(failure) => SlurmError::NotCancelled { cause, job, failure: Box::new(failure) },
    })
}

impl JobArray {
    /// `folder` is an empty one, for the script, the results and the logs. `results_kept` counts those that a shard has
    /// left in the cache, from which its next submission goes on.
    pub fn run(&self, folder: &Path, results_kept: impl Fn(u32) -> usize) -> Result<ShardSet, SlurmError> {
        let script = folder.join("shard.sh");
        write_whole_file(&script, self.script(folder)?.as_bytes(), Durability::Unsynced)?;
        let logs = std::path::absolute(folder).map_err(SlurmError::NoPath)?;
        let throttle = self.throttle.map(|most| format!("%{most}")).unwrap_or_default();
        let result = |index: u32| folder.join(format!("{index}.json"));
        let mut lost: Vec<u32> = (1..=self.shards).collect();
        let mut endings = Endings::new();
        let mut kept_before = BTreeMap::new();
        for submission in 0..SUBMISSIONS {
            let job = Job::submit(&script, &(ranges(&lost) + &throttle), &logs, &self.sbatch_arguments)?;
            print_message(&match submission {
                0 => format!("submitted {} as Slurm job {job}", counted(self.shards.into(), "shard")),
                _ => format!(
                    "resubmitted the lost shards {} as Slurm job {job} ({})",
                    ranges(&lost),
                    causes(&lost, &endings)
                ),
            });
            endings = wait_or_cancel(job)?;
            for delay in [Duration::ZERO, FILE_DELAY] {
                pause(delay)?;
                lost.retain(|&index| !ShardSet::is_finished(&result(index)));
                if lost.is_empty() {
                    return Ok(ShardSet::read(&(1..=self.shards).map(result).collect::<Vec<_>>())?);
                }
            }
            // A shard that reached a limit and got no further would only do the same again.
            let mut stuck = Vec::new();
            for &shard in &lost {
                let Some(remedy) = endings.get(&shard).and_then(|ending| ending.remedy()) else { continue };
                let kept = results_kept(shard);
                if kept <= kept_before.insert(shard, kept).unwrap_or(0) {
                    stuck.push((shard, remedy));
                }
            }
            if let Some(&(first, remedy)) = stuck.first() {
                let shards: Vec<u32> = stuck.iter().map(|&(shard, _)| shard).collect();
                let (causes, log) = (causes(&shards, &endings), log_end(folder, first));
                return Err(SlurmError::OverLimit { shards, causes, remedy, log });
            }
        }
        Err(SlurmError::Lost { causes: causes(&lost, &endings), log: log_end(folder, lost[0]), shards: lost })
    }

    fn script(&self, folder: &Path) -> Result<String, SlurmError> {
        let arguments: Vec<String> = self.arguments.iter().map(|word| quoted(word)).collect::<Result<_, _>>()?;
        Ok(format!(
            "#!/bin/sh\n\
             own={folder}/\"$SLURM_ARRAY_TASK_ID\"\n\
             exec 2>>\"$own.log\"\n\
             cd {here} || exit\n\
             {binary} {arguments} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" >\"$own.$SLURM_JOB_ID\"\n\
             code=$?\n\
             [ $code -le 3 ] || {{ echo \"gainsay ended with status $code\" >&2; exit $code; }}\n\
             mv \"$own.$SLURM_JOB_ID\" \"$own.json\"\n",
            folder = quoted_path(std::path::absolute(folder))?,
            here = quoted_path(std::env::current_dir())?,
            binary = quoted_path(std::env::current_exe())?,
            arguments = arguments.join(" "),
            shards = self.shards,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_indices_become_ranges() {
        assert_eq!(ranges(&[1, 2, 3, 7, 9, 10]), "1-3,7,9-10");
    }
}
