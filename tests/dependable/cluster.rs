//! What Slurm's manual promises but a cluster of one node cannot show, with stand-ins for its commands.

use std::os::unix::fs::PermissionsExt;

use super::MANIFEST;
use crate::support::{NATURALS, Project, Run};

/// Each command notes its arguments, and then runs its script.
fn run_with(commands: [(&str, &str); 3]) -> (Run, String) {
    let mut project = Project::new(NATURALS).with("gainsay.toml", MANIFEST);
    for (name, script) in commands {
        let path = format!("bin/{name}");
        project = project.with(&path, format!("#!/bin/sh\necho {name} \"$@\" >>calls\n{script}\n"));
        std::fs::set_permissions(project.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:/usr/bin:/bin", project.path("bin").display());
    (Run::of(project.command(&["test", "--slurm", "1", "--accept"]).env("PATH", path)), project.read("calls"))
}

#[test]
fn a_job_is_followed_on_the_cluster_that_took_it() {
    let (run, calls) = run_with([
        ("sbatch", "for script; do :; done; SLURM_ARRAY_TASK_ID=1 SLURM_JOB_ID=7 sh $script; echo '7;far'"),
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
