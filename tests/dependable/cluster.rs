//! What Slurm's manual promises but a cluster of one node cannot show, with stand-ins for its commands.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use super::MANIFEST;
use crate::support::{ENDLESS, NATURALS, Project, Run, wait_until};

/// Runs the array's only task, as a node would.
const RUN_TASK: &str = "for script; do :; done; SLURM_ARRAY_TASK_ID=1 SLURM_JOB_ID=7 sh $script";

/// Each command notes its arguments, and then runs its script.
fn cluster(commands: [(&str, &str); 3]) -> Project {
    let mut project = Project::new(NATURALS).with("gainsay.toml", MANIFEST);
    for (name, script) in commands {
        let path = format!("bin/{name}");
        project = project.with(&path, format!("#!/bin/sh\necho {name} \"$@\" >>calls\n{script}\n"));
        std::fs::set_permissions(project.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
    }
    project
}

/// `setup` is for the shell that then becomes `gainsay`. Also returns the calls.
fn run_on(project: &Project, setup: &str, flags: &str) -> (Run, String) {
    let script = format!("PATH=$PWD/bin:/usr/bin:/bin; {setup}\nexec \"$0\" test --accept {flags}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_gainsay")]).current_dir(project.path(""));
    (Run::of(&mut shell), project.read("calls"))
}

fn run_with(commands: [(&str, &str); 3]) -> (Run, String) {
    run_on(&cluster(commands), "", "--slurm 1")
}

#[test]
fn a_job_is_followed_on_the_cluster_that_took_it() {
    let (run, calls) = run_with([
        ("sbatch", &format!("{RUN_TASK}; echo '7;far'")),
        ("squeue", "echo 'CLUSTER: far'; echo COMPLETED"),
        ("scancel", ""),
    ]);
    assert!(run.code == 0 && run.stderr.contains("job 7 on far"), "{}", run.stderr);
    assert!(calls.contains("squeue --clusters=far ") && calls.lines().count() == 2, "{calls}");
}

#[test]
fn a_job_is_cancelled_there_too_and_a_failure_to_is_told() {
    let (run, calls) = run_with([
        ("sbatch", "echo '7;far'"),
        ("squeue", "kill -INT $PPID; echo RUNNING"),
        ("scancel", "echo refused >&2; exit 1"),
    ]);
    assert!(run.code == 2 && run.stderr.contains("may still be running: `scancel` failed: refused"), "{}", run.stderr);
    assert!(calls.ends_with("scancel --clusters=far 7\n"), "{calls}");
}

#[test]
fn shards_that_reach_a_limit_are_not_submitted_again_and_the_cause_is_told() {
    let sbatch = "for word; do case $word in --output=*) log=${word#*=};; esac; done
        echo 'CANCELLED DUE TO TIME LIMIT' >>$(echo $log | sed s/%a/1/); echo 7";
    // The controller has forgotten the first two by the time that the third ends.
    let squeue = "[ -e seen ] && echo 'OUT_OF_MEMORY 3' || printf 'TIMEOUT 1\\nTIMEOUT 2\\nRUNNING 3\\n'; touch seen";
    let (run, calls) = run_on(&cluster([("sbatch", sbatch), ("squeue", squeue), ("scancel", "")]), "", "--slurm 3");
    assert_eq!((run.code, calls.matches("sbatch").count()), (2, 1), "{calls}");
    for said in ["1-2: TIMEOUT", "3: OUT_OF_MEMORY", "`--sbatch=--time=", "1.log` ends:\nCANCELLED DUE TO TIME LIMIT"] {
        assert!(run.stderr.contains(said), "{}", run.stderr);
    }
}

#[test]
fn a_shard_that_reaches_a_limit_goes_on_while_it_gains_results() {
    // It fills its cache, but is killed before its result is in place.
    let sbatch = format!("{RUN_TASK}; rm .gainsay/slurm/*/1.json; echo 7");
    let project = cluster([("sbatch", &sbatch), ("squeue", "echo 'TIMEOUT 1'"), ("scancel", "")]);
    let (run, calls) = run_on(&project, "", "--slurm 1 --throttle 5");
    assert_eq!((run.code, calls.matches("--array=1%5 ").count()), (2, 2), "{calls}");
    assert!(run.stderr.contains("resubmitted the lost shards 1 as Slurm job 7 (1: TIMEOUT)"), "{}", run.stderr);
}

#[test]
fn a_signal_to_end_cancels_the_array() {
    for signal in ["TERM", "HUP"] {
        let squeue = format!("kill -{signal} $PPID; echo 'RUNNING 1'");
        let (run, calls) = run_with([("sbatch", "echo 7"), ("squeue", &squeue), ("scancel", "")]);
        assert!(run.code == 2 && run.stderr.contains("job 7 was cancelled"), "{}", run.stderr);
        assert!(calls.ends_with("scancel 7\n"), "{calls}");
    }
}

#[test]
fn under_nohup_a_hangup_changes_nothing() {
    let sbatch = format!("{RUN_TASK}; kill -HUP $PPID; echo 7");
    let project = cluster([("sbatch", &sbatch), ("squeue", "echo 'COMPLETED 1'"), ("scancel", "")]);
    let (run, calls) = run_on(&project, "trap '' HUP", "--slurm 1");
    assert!(run.code == 0 && !calls.contains("scancel"), "{calls}{}", run.stderr);
}

#[test]
fn with_no_array_a_signal_to_end_ends_the_process() {
    for (signal, number) in [("-TERM", 15), ("-HUP", 1)] {
        let project = Project::new(ENDLESS).with("gainsay.toml", MANIFEST);
        let mut child =
            project.command(&["test", "--jobs", "1", "--timeout", "30"]).stdout(Stdio::null()).spawn().unwrap();
        wait_until(|| project.path(".gainsay").exists());
        Run::of(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]));
        assert_eq!(child.wait().unwrap().signal(), Some(number));
    }
}
