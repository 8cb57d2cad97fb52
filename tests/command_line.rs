//! Flags, exit codes and files.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Project, Run, TERMS, answer, text, verdict};

const HOLDS: &str = "2 : s(N) = s(N).\n";
const FAILS: &str = "2 : N = z.\n";
const VACUOUS: &str = "2 : z = s(N) => N = z.\n";
const BROKEN: &str = "2 : X is div 1 0 => false.\n";
/// Never ends: every depth has more to enumerate.
const ENDLESS: &str = "#check \"endless\" -1 : any(M).\n";

fn project(checks: &str) -> Project {
    Project::new(format!(
        "{TERMS}pred any(tm). any(unit). any(var(_)). any(lam(_)). any(app(M,N)) :- any(M), any(N).\n{checks}"
    ))
}

#[test]
fn exit_codes() {
    let cases: [(&[(&str, &str)], i32); 10] = [
        (&[("check", HOLDS), ("validate", HOLDS), ("invalidate", FAILS)], 0),
        (&[("check", FAILS)], 1),
        (&[("validate", FAILS)], 1),
        (&[("invalidate", HOLDS)], 1),
        (&[("check", VACUOUS), ("check", FAILS)], 1),
        (&[("check", BROKEN), ("check", FAILS)], 2),
        (&[("check", "oops")], 2),
        (&[("check", HOLDS), ("check", VACUOUS)], 3),
        (&[("invalidate", VACUOUS)], 3),
        (&[], 3),
    ];
    for (checks, code) in cases {
        let source: String =
            checks.iter().enumerate().map(|(index, (kind, check))| format!("#{kind} \"{index}\" {check}")).collect();
        assert_eq!(project(&source).run(&["check", "test.apl"]).code, code, "{source}");
    }
    for (query, code) in [("z = z", 0), ("z = s(z)", 0), ("X is Y + 1", 2), ("z =", 2)] {
        assert_eq!(project("").run(&["run", "test.apl", "--query", query]).code, code, "{query}");
    }
}

#[test]
fn bad_usage_says_why() {
    let project = project(&format!("#check \"real\" {HOLDS}")).with("binary.apl", [0xca, 0xfe, 0, 0, 1]);
    for (arguments, cause) in [
        (&["check", "test.apl", "--only", "reel"][..], "no check is called \"reel\"; the checks are \"real\""),
        (&["check", "absent.apl"], "cannot read `absent.apl`: there is no such file"),
        (&["check", "."], "it is a folder"),
        (&["check", "binary.apl"], "it is not text"),
        (&["check", "test.apl", "--timeout", "soon"], "expected a number of seconds"),
        (&["check", "test.apl", "--jobs", "0"], "--jobs"),
        (&["run"], "FILE"),
    ] {
        let run = project.run(arguments);
        assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{arguments:?}: {}", run.stderr);
    }
}

#[test]
fn only_and_depth() {
    let project = project(&format!("#check \"a\" {FAILS}#check \"b\" {HOLDS}#check \"c\" {FAILS}"));
    let lines = project.json("check", &["--only", "c", "--only", "a", "--depth", "1"]);
    let summary: Vec<String> =
        lines.iter().map(|line| format!("{} {} {}", text(line, "check"), line["bound"], verdict(line))).collect();
    assert_eq!(summary, ["a 1 none 1", "c 1 none 1"]);
}

#[test]
fn results_do_not_depend_on_jobs_or_jit() {
    let checks: String =
        (0..12).map(|index| format!("#check \"{index}\" {} : any(M), any(N) => a # app(M,N).\n", 12 - index)).collect();
    let project = project(&checks);
    let timeless = |flags: &[&str]| -> Vec<Value> {
        let mut lines = project.json("check", flags);
        lines.iter_mut().for_each(|line| (line["seconds"], line["cases"]) = (Value::Null, Value::Null));
        lines
    };
    let expected = timeless(&["--jobs", "1", "--jit", "off"]);
    assert_eq!(
        expected.iter().map(|line| text(line, "check").parse().unwrap()).collect::<Vec<usize>>(),
        Vec::from_iter(0..12)
    );
    assert_eq!(timeless(&["--jobs", "5", "--jit", "on"]), expected);
    assert_eq!(timeless(&["--jobs", "2", "--backend", "nf"]), expected);
}

#[test]
fn threads_share_one_check_without_changing_its_result() {
    let project = project(
        "pred small(tm). small(unit). small(var(_)). small(lam(_)). small(app(_,unit)). small(app(unit,_)).
         % A division keeps the search from settling whole branches, so that counts are exact.
         pred counted(tm). counted(M) :- any(M), 1 is div 2 2.
         #check \"all\" 11 : any(M) => counted(M).
         #check \"split\" 7 : counted(M).
         #check \"late\" 11 : any(M), M = app(app(app(_,_),_),N) => small(N).",
    );
    for check in ["all", "split", "late"] {
        let [alone, shared] =
            ["1", "4"].map(|jobs| project.json("check", &["--only", check, "--jobs", jobs]).remove(0));
        assert_eq!((verdict(&alone), &alone["bindings"]), (verdict(&shared), &shared["bindings"]));
        // No case is met twice or missed.
        assert!(
            check == "late" || (alone["cases"].as_u64().unwrap() > 20 && alone["cases"] == shared["cases"]),
            "{alone}\n{shared}"
        );
    }
}

#[test]
fn a_timeout_keeps_the_completed_depth_and_the_other_checks() {
    let project = project(&format!("{ENDLESS}#check \"broken\" {BROKEN}#check \"next\" {FAILS}"));
    for jit in ["off", "on"] {
        let lines = project.json("check", &["--timeout", "1", "--jobs", "1", "--jit", jit]);
        assert_eq!(
            lines.iter().map(|line| text(line, "verdict")).collect::<Vec<_>>(),
            ["timeout", "error", "counterexample"]
        );
        assert!(lines[0]["depth"].as_u64().unwrap() > 0 && lines[0]["bound"] == -1);
        assert_eq!(text(&lines[1], "message"), "test.apl:12:26: division by zero");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_results() {
    let project = project(&format!("#check \"first\" {HOLDS}{ENDLESS}"));
    let mut child = project
        .command(&["check", "test.apl", "--format", "json", "--jit", "on"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
    assert_eq!(verdict(&lines.next().unwrap()), "none 2");
    let signal = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
    assert!(signal.unwrap().success());
    let stopped = lines.next().unwrap();
    assert_eq!((text(&stopped, "verdict"), text(&stopped, "message")), ("timeout", "interrupted"));
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let project = project("");
    let mut command = project.command(&["run", "test.apl", "--query", "any(M)", "--answers", "1000000000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.code().is_some() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn queries_from_the_command_line_replace_the_files() {
    let project = Project::new("#use \"list.apl\".\n? true.");
    let lines = project.json("run", &["--query", "List.mem(X,[1,2])", "--query", "? -1 = X.", "--answers", "5"]);
    assert_eq!(lines.iter().map(answer).collect::<Vec<_>>(), ["X = 1", "X = 2", "X = -1"]);
}

#[test]
fn random_follows_the_seed() {
    let project = Project::new("? X is random 1000000000.");
    let [first, again, other] = ["1", "1", "2"].map(|seed| answer(&project.json("run", &["--seed", seed])[0]));
    assert!(first == again && first != other);
}

#[test]
fn use_looks_beside_the_file_then_in_libraries() {
    let library = |value: u8| format!("pred from(int). from({value}).\n#use \"../main.apl\".");
    let project = Project::new("")
        .with("main.apl", "#use \"list.apl\".\n? from(X).")
        .with("flag/list.apl", library(1))
        .with("environment/list.apl", library(2))
        .with("local/main.apl", "#use \"list.apl\".\n? from(X).")
        .with("local/list.apl", "pred from(int). from(3).");
    let first = |arguments: &[&str]| {
        let run = Run::of(
            project.command(&[&["run", "--format", "json"], arguments].concat()).env("APROLOG_LIBS", "environment"),
        );
        answer(&run.lines()[0])
    };
    assert_eq!(first(&["main.apl", "-L", "flag"]), "X = 1");
    assert_eq!(first(&["main.apl"]), "X = 2");
    assert_eq!(first(&["local/main.apl", "-L", "flag"]), "X = 3");
}
