//! A reader that has gone, or a disk that is full, is no crash.

use std::io::{PipeWriter, Write};
use std::process::Stdio;

use super::MANIFEST;
use crate::support::{NATURALS, Project, Run};

const COMMANDS: [&[&str]; 15] = [
    &["--help"],
    &["check", "test.apl"],
    &["check", "test.apl", "--watch"],
    &["check", "test.apl", "--format", "junit"],
    &["check", "test.apl", "--shard", "1/2"],
    &["run", "test.apl"],
    &["test"],
    &["test", "--shard", "1/2"],
    &["merge", "shard.json"],
    &["mutate", "test.apl", "--only", "sum", "--depth", "3"],
    &["compile", "--manifest", "gainsay.toml"],
    &["disasm", "test.apl"],
    &["negate", "test.apl"],
    &["aprolog", "-q", "-check-nf", "test.apl"],
    &["completions", "bash"],
];

fn project() -> Project {
    let project = Project::new(NATURALS).with("gainsay.toml", MANIFEST);
    let shard = project.run(&["test", "--shard", "1/1"]).stdout;
    project.with("shard.json", shard)
}

fn closed() -> PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn every_command_ends_quietly_when_its_reader_has_gone() {
    let project = project().with("broken.apl", "? (");
    for arguments in COMMANDS {
        // `Run` refuses a panic or a signal.
        let run = Run::of(project.command(arguments).stdout(closed()));
        assert!(run.code != 2 && !run.stderr.contains("pipe"), "{arguments:?}: {}", run.stderr);
    }
    for arguments in [&["check", "broken.apl"][..], &["check", "absent.apl"], &["chekc"]] {
        assert_eq!(Run::of(project.command(arguments).stdout(closed()).stderr(closed())).code, 2);
    }
}

#[test]
fn the_repl_does_not_outlive_its_reader() {
    let project = project();
    let mut child = project.command(&["repl", "test.apl"]).stdin(Stdio::piped()).stdout(closed()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the writing fails only if the REPL has left.
    assert!(input.write_all("#help.\n".repeat(300_000).as_bytes()).is_err());
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[cfg(target_os = "linux")]
#[test]
fn results_that_cannot_be_written_are_an_error() {
    let project = project();
    for arguments in &COMMANDS[1..] {
        let run = Run::of(project.command(arguments).stdout(std::fs::File::create("/dev/full").unwrap()));
        assert!(run.code == 2 && run.stderr.contains("cannot write the results"), "{arguments:?}: {}", run.stderr);
    }
}
