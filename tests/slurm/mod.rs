//! `--slurm`, on a real cluster: `tests/slurm/with-cluster cargo test slurm -- --ignored`.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{ENDLESS, NATURALS, Project, Run, steady, wait_until};

fn campaign(folder: &str, suite: &str) -> Project {
    let manifest = format!("[[suite]]\nname = 'rules'\nfiles = ['rules.apl']\n{suite}");
    let files = [("gainsay.toml", manifest.as_str()), ("rules.apl", NATURALS), ("endless.apl", ENDLESS)];
    files.iter().fold(Project::empty(), |project, (name, text)| project.with(&format!("{folder}/{name}"), text))
}

/// Also returns the number of its job.
fn start(project: &Project, flags: &[&str]) -> (Child, String) {
    let mut command = project.command(&[&["test", "c"], flags].concat());
    // A user's own defaults for Slurm's commands must change nothing.
    command.envs([("SBATCH_WAIT", "1"), ("SQUEUE_PARTITION", "other"), ("SCANCEL_NAME", "other")]);
    command.stdout(Stdio::piped()).stderr(std::fs::File::create(project.path("errors")).unwrap());
    let child = command.spawn().unwrap();
    wait_until(|| project.read("errors").ends_with('\n'));
    (child, project.read("errors").split_whitespace().last().unwrap().to_owned())
}

fn states(job: &str) -> String {
    Run::of(Command::new("squeue").args(["--noheader", "--states=all", "--format=%T", "--jobs", job])).stdout
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn an_array_gives_the_results_of_one_run_and_can_accept_them() {
    let folder = "it's $HOME; 100%j `é`\n#SBATCH --partition=nowhere\n$(exit)";
    let project = campaign(folder, "");
    let on_slurm =
        project.run(&["test", folder, "--slurm", "5", "--format", "json", "--sbatch=--time=5", "--throttle", "2"]);
    assert_eq!(on_slurm.code, 1, "{}", on_slurm.stderr);
    assert_eq!(steady(on_slurm.lines()), steady(project.run(&["test", folder, "--format", "json"]).lines()));
    assert_eq!(project.run(&["test", folder, "--slurm", "2", "--accept"]).code, 0);
    assert_eq!(project.run(&["test", folder]).code, 0);
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn a_shard_that_is_killed_is_submitted_again() {
    let project = campaign("c", "[[suite]]\nname = 'slow'\nfiles = ['endless.apl']\ntimeout = 4\n");
    let (child, job) = start(&project, &["--slurm", "2", "--format", "json"]);
    // The second run's only check goes to the second shard.
    let task = format!("{job}_2");
    wait_until(|| states(&task).contains("RUNNING"));
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(Run::of(Command::new("scancel").args(["--full", "--signal=KILL", &task])).code, 0);
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(project.read("errors").contains("resubmitted the lost shards 2 as"), "{}", project.read("errors"));
    assert!(project.read("errors").contains("(2: CANCELLED)"), "{}", project.read("errors"));
    assert_eq!(output.lines().count(), 5);
    assert!(output.lines().last().unwrap().contains(r#""verdict":"timeout""#));
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn ctrl_c_cancels_the_array_and_a_refusal_is_shown() {
    let project = campaign("c", "[[suite]]\nname = 'slow'\nfiles = ['endless.apl']\n");
    let (mut child, job) = start(&project, &["--slurm", "1"]);
    Run::of(Command::new("kill").args(["-INT", &child.id().to_string()]));
    assert_eq!(child.wait().unwrap().code(), Some(2));
    wait_until(|| states(&job).contains("CANCELLED"));
    let refused = project.run(&["test", "c", "--slurm", "2", "--sbatch=--partition=nowhere"]);
    assert!(refused.code == 2 && refused.stderr.contains("nvalid partition"), "{}", refused.stderr);
    project.refuses(&["test", "c", "--slurm", "1001"], "MaxArraySize");
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn a_throttled_array_is_cancelled_by_sigterm_and_slurms_reason_is_in_the_log() {
    let project = campaign("100%j", "[[suite]]\nname = 'slow'\nfiles = ['endless.apl']\n");
    std::os::unix::fs::symlink("100%j", project.path("c")).unwrap();
    let (mut child, job) = start(&project, &["--slurm", "2", "--throttle", "1", "--suite", "slow"]);
    let reasons = || Run::of(Command::new("squeue").args(["--noheader", "--format=%r", "--jobs", &job])).stdout;
    wait_until(|| reasons().contains("JobArrayTaskLimit") && project.path("c/.gainsay/cache").exists());
    Run::of(Command::new("kill").args(["-TERM", &child.id().to_string()]));
    assert_eq!(child.wait().unwrap().code(), Some(2));
    wait_until(|| states(&job).lines().all(|state| state == "CANCELLED"));
    let folder = std::fs::read_dir(project.path("c/.gainsay/slurm")).unwrap().next().unwrap().unwrap().path();
    let log = std::fs::read_to_string(folder.join("1.log")).unwrap();
    assert!(log.contains("CANCELLED AT"), "{log}");
}

#[test]
fn without_slurm_the_missing_command_is_named() {
    let run = Run::of(campaign("c", "").command(&["test", "c", "--slurm", "2"]).env("PATH", ""));
    assert!(run.code == 2 && run.stderr.contains("cannot run `sbatch`"), "{}", run.stderr);
}
