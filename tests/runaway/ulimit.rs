//! Under a limit of the system's, a result is the one that no limit gives, or says that memory ran out.

use std::process::Command;

use serde_json::Value;

use super::RULES;
use crate::support::{NATURALS, Project, Run, TERMS, answer, steady, text, verdict};

/// `limit` has the arguments of `ulimit`. The run must not crash.
fn run_under(limit: &str, project: &Project, arguments: &[&str]) -> Run {
    let unlimited = project.command(arguments);
    let mut command = Command::new("sh");
    command.current_dir(unlimited.get_current_dir().unwrap());
    command.args(["-c", &format!("ulimit {limit} && exec \"$0\" \"$@\"")]).arg(unlimited.get_program()).args(arguments);
    Run::of(&mut command)
}

fn results(run: &Run) -> (Vec<Value>, i32, &str) {
    (steady(run.lines()), run.code, &run.stderr)
}

/// More checks than threads.
fn many_checks() -> String {
    let check = |n: u32| format!("#check \"far{n}\" {} : even(M), even(N) => plus(M,N) = M.\n", n + 3);
    NATURALS.to_owned() + &(0..12).map(check).collect::<String>()
}

const CHECK: [&str; 6] = ["check", "test.apl", "--jobs", "8", "--format", "json"];

#[test]
fn eight_threads_give_the_same_results_under_a_limit() {
    let project = Project::new(many_checks());
    let random = [&CHECK[..], &["--backend", "random", "--only", "left", "--only", "far9"]].concat();
    let mutate = ["mutate", "test.apl", "--jobs", "8", "--format", "json", "--timeout", "60"];
    for arguments in [&CHECK[..], &random, &mutate] {
        let unlimited = project.run(arguments);
        for limit in ["-v 13000000", "-v 2200000", "-v 600000", "-d 600000"] {
            assert_eq!(results(&run_under(limit, &project, arguments)), results(&unlimited), "{arguments:?} {limit}");
        }
    }
}

#[test]
fn a_long_clause_needs_no_more_memory_to_start() {
    let list = vec!["z"; 20_000].join(",");
    let project = Project::new(format!("{} pred long([nat]). long([{list}]).", many_checks()));
    assert_eq!(results(&run_under("-v 1000000", &project, &CHECK)), results(&project.run(&CHECK)));
}

#[test]
fn threads_that_cannot_start_leave_their_work_to_the_first() {
    let project = Project::new(many_checks());
    for arguments in [&CHECK[..], &[&CHECK[..], &["--only", "sum"]].concat()] {
        // No address space has room for such a stack.
        let alone = Run::of(project.command(arguments).env("RUST_MIN_STACK", (1_u64 << 60).to_string()));
        assert_eq!(results(&alone), results(&project.run(arguments)));
    }
}

#[test]
fn a_query_that_is_refused_memory_says_so_and_gives_it_back() {
    let goals = [("grows(z)", "grows"), ("branches", "branches"), ("doubles(unit)", "doubles")];
    let fits = "? exists T. numeral(200000,T), T = s(_).\n";
    let queries: String = goals.iter().map(|(goal, _)| format!("? {goal}.\n{fits}")).collect();
    let project = Project::new(format!("{TERMS}{RULES}{queries}"));
    for (limit, jit) in [("-v 300000", "on"), ("-d 200000", "off")] {
        let run = run_under(limit, &project, &["run", "test.apl", "--format", "json", "--jit", jit]);
        let refused = |name| format!("error: out of memory under `ulimit {limit}`, in `{name}`");
        let expected: Vec<String> = goals.iter().flat_map(|(_, name)| [refused(name), "yes".to_owned()]).collect();
        assert_eq!((run.lines().iter().map(answer).collect(), run.code), (expected, 2), "{limit}");
    }
}

/// A conclusion that reaches its own memory limit may be passed over as undecided, but not one that is refused less.
#[test]
fn a_check_that_is_refused_memory_is_inconclusive_and_the_others_stand() {
    let list = vec!["z"; 10_000].join(",");
    let project = Project::new(format!(
        "{NATURALS} pred fill(int,[[nat]]). fill(0,_). fill(N,L) :- N > 0, M is N - 1, fill(M,[[{list}]|L]).
        #check \"large\" 1 : fill(600,[])."
    ));
    let arguments = [&CHECK[..], &["--explain=off"]].concat();
    let unlimited: Vec<String> = project.run(&arguments).lines().iter().map(verdict).collect();
    assert_eq!(unlimited[3], "none 1");
    let run = run_under("-v 300000", &project, &arguments);
    let lines = run.lines();
    assert_eq!(lines.iter().map(verdict).collect::<Vec<_>>(), [&unlimited[..3], &["timeout 0".to_owned()]].concat());
    assert!(text(&lines[3], "message").starts_with("out of memory under `ulimit -v 300000`"), "{}", lines[3]);
    assert!(run.stderr.contains("warning: out of memory under `ulimit -v 300000`"), "{}", run.stderr);
}

/// Direct code builds a result as its calls return, with no look at the heap.
#[test]
fn native_code_has_room_for_all_that_its_open_calls_build() {
    let list = vec!["z"; 100].join(",");
    let project = Project::new(format!(
        "{TERMS} pred rows(int,[[nat]]). rows(0,[]). rows(N,[[{list}]|L]) :- N > 0, M is N - 1, rows(M,L).
        ? exists L. rows(30000,L)."
    ));
    let arguments = ["run", "test.apl", "--format", "json", "--jit", "on"];
    for run in [project.run(&arguments), run_under("-v 600000", &project, &arguments)] {
        assert_eq!(answer(&run.lines()[0]), "yes");
    }
}

#[test]
fn a_program_that_is_too_large_to_compile_is_an_error() {
    let depth = 200_000;
    let project = Project::new(format!("{TERMS} ? X = {}z{}.", "s(".repeat(depth), ")".repeat(depth)));
    for limit in ["-v 120000", "-v 200000", "-d 60000"] {
        let run = run_under(limit, &project, &["run", "test.apl"]);
        assert_eq!((run.code, run.stderr), (2, format!("error: out of memory under `ulimit {limit}`\n")));
    }
}
