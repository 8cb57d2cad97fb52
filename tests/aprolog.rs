//! The flags and the lines of αProlog 0.4.

use std::process::Command;

use crate::support::{Project, Run, snapshot};

const PROGRAM: &str = r#"nat : type. z : nat. s : nat -> nat.
pred even(nat).
even(z).
even(s(s(N))) :- even(N).
? even(s(s(N))).
#check "holds" 3 : even(N) => even(s(s(N))).
#check "fails" 5 : even(N) => N = z.
? even(s(z)).
"#;

fn run(project: &Project, flags: &[&str]) -> Run {
    project.run(&[&["aprolog", "-q"], flags, &["test.apl"]].concat())
}

#[test]
fn the_lines_that_scripts_look_for() {
    snapshot("aprolog_queries", PROGRAM, &["aprolog", "-q", "-l", "-s"]);
    snapshot("aprolog_checks", PROGRAM, &["aprolog", "-q", "-check-nf"]);
}

#[test]
fn every_back_end_finds_the_counterexample_and_exits_0() {
    for flag in ["-check-ne", "-check-ne-minus", "-check-ne-simpl", "-check-ne-simpl-minus", "-cc"] {
        let run = run(&Project::new(PROGRAM), &[flag]);
        assert!(run.code == 0 && run.stdout.contains(" s:\nN = s(s(z))\n"), "{flag}: {}", run.stdout);
    }
}

#[test]
fn only_an_expectation_or_a_mistake_changes_the_exit_code() {
    for (from, to, code) in [
        ("#check \"fails\"", "#validate \"fails\"", 1),
        ("#check \"holds\"", "#invalidate \"holds\"", 1),
        ("#check \"fails\"", "#invalidate \"fails\"", 0),
        ("even(z).", "even(1).", 2),
    ] {
        assert_eq!(run(&Project::new(PROGRAM.replace(from, to)), &["-check-nf"]).code, code, "{to}");
    }
    let unknown = run(&Project::new(PROGRAM), &["-chek-nf"]);
    assert!(unknown.code == 2 && unknown.stderr.contains("unknown flag `-chek-nf`"));
}

#[test]
fn flags_for_types_budgets_traces_and_files() {
    let project = Project::new(PROGRAM.replace("#check \"fails\"", "#save_to_file \"found\" \"N\" #check \"fails\""));
    assert_eq!(run(&project, &["-to"]).stdout, "");
    assert!(!run(&project, &["-b", "1"]).stdout.contains("Yes."));
    assert!(run(&project, &["-t", "1", "-v"]).stdout.contains("call even(s(z))"));
    assert_eq!(run(&project, &["-check-nf", "-nd", "negated.apl"]).code, 0);
    assert_eq!(project.read("found"), "s(s(z))\n");
    assert!(project.read("negated.apl").contains("not_even(s(z))"));
}

#[cfg(unix)]
#[test]
fn a_binary_named_aprolog_takes_the_flags_and_enters_the_top_level() {
    let project = Project::new(PROGRAM).with("input", "N = s(z).\n");
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_gainsay"), project.path("aprolog")).unwrap();
    let mut command = Command::new(project.path("aprolog"));
    command.arg(project.path("test.apl")).stdin(std::fs::File::open(project.path("input")).unwrap());
    let run = Run::of(&mut command);
    assert!(run.stdout.contains("Yes.\nN = z\n") && run.stdout.ends_with("N = s(z)\n"), "{}", run.stdout);
}
