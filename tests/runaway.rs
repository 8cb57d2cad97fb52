//! Rules that never end: each stops at a limit that names it, and what was finished is kept.

#[cfg(target_os = "linux")]
mod ulimit;

use crate::support::{ENDLESS, Project, TERMS, answer, assert_answers, text, verdict};

const RULES: &str = r"
pred numeral(int,nat). numeral(0,z). numeral(N,s(T)) :- N > 0, M is N - 1, numeral(M,T).
pred shared(int,tm,tm). shared(0,T,T). shared(N,T,R) :- N > 0, M is N - 1, shared(M,app(T,T),R).
pred count(int). count(0). count(N) :- N > 0, M is N - 1, count(M).
% The condition leaves whatever calls this without tables, which would answer.
pred untabled. untabled :- (true -> true | fail).
pred grows(nat). grows(N) :- untabled, grows(s(N)).
pred path(nat,nat). path(X,Z) :- path(X,Y), path(Y,Z). path(X,s(X)) :- untabled.
pred branches. branches :- branches. branches :- untabled.
pred guarded. guarded :- (not guarded -> true | fail).
pred doubles(tm). doubles(T) :- U is T{app(unit,unit)/unit}, doubles(U).
pred spins. spins :- untabled, spins.
pred litters(nat). litters(_) :- untabled, numeral(40,T), litters(T).
pred each([int]). each([]). each([N|Ns]) :- (N = 0 -> litters(z) | count(N)), each(Ns).
pred compares(nat,nat). compares(T,U) :- untabled, T = U, compares(T,U).
";

/// Runs each goal and then one that ends, interpreted and native. Each must stop with `message` and its predicate.
#[track_caller]
fn assert_stopped(flags: &[&str], message: &str, cases: &[(&str, &str)]) {
    let queries: String = cases.iter().map(|(goal, _)| format!("? {goal}.\n")).collect();
    let project = Project::new(format!("{TERMS}{RULES}? count(3).\n{queries}? count(3)."));
    let stopped = cases.iter().map(|(_, name)| format!("error: {message}, in `{name}`"));
    let expected: Vec<String> = ["yes".to_owned()].into_iter().chain(stopped).chain(["yes".to_owned()]).collect();
    for jit in ["off", "on"] {
        let run = project.run(&[&["run", "test.apl", "--format", "json", "--jit", jit], flags].concat());
        assert_eq!((run.lines().iter().map(answer).collect(), run.code), (expected.clone(), 2), "--jit {jit}");
    }
}

#[test]
fn the_memory_limit_names_what_grows() {
    let cases = [
        ("grows(z)", "grows"),
        ("count(50000), path(z,N)", "path"),
        ("branches", "branches"),
        ("guarded", "guarded"),
        ("doubles(unit)", "doubles"),
    ];
    assert_stopped(&["--memory", "8"], "stopped at the memory limit of 8 MB", &cases);
}

#[test]
fn the_time_limit_names_the_loop_and_not_what_it_calls_or_what_waits_for_it() {
    let cases = [("spins", "spins"), ("each([1000,0,1])", "litters")];
    assert_stopped(&["--timeout", "0.4", "--memory", "8"], "stopped at the time limit of 0.4 s", &cases);
}

#[test]
fn a_loop_of_huge_unifications_is_named_too() {
    let cases = [("exists T,U. numeral(200000,T), numeral(200000,U), compares(T,U)", "compares")];
    assert_stopped(&["--timeout", "1"], "stopped at the time limit of 1 s", &cases);
}

#[test]
fn one_evaluation_of_a_shared_term_stops() {
    let project = Project::new(format!("{TERMS}{RULES}? exists T,U. shared(80,unit,T), U is T."));
    assert!(answer(&project.json("run", &["--timeout", "0.1"])[0]).contains("the time limit of 0.1 s"));
}

#[test]
fn a_function_that_doubles_is_named_in_either_engine() {
    let rules =
        "ex : type. k : ex. ap : (ex,ex) -> ex. pred squares(ex -> ex). squares(F) :- squares(lambda x. F (F x)).";
    let project = Project::new(format!("{rules} ? squares(lambda x. ap(x,k))."));
    for jit in ["off", "on"] {
        let lines = project.json("run", &["--memory", "4", "--jit", jit]);
        assert_eq!(answer(&lines[0]), "error: stopped at the memory limit of 4 MB, in `squares`");
    }
}

#[test]
fn a_file_with_no_declarations_has_its_own_predicates_named() {
    // The cut leaves these without tables.
    let project = Project::new(
        "#ambivalent. edge(a,b) :- !. path(X,Z) :- path(X,Y), edge(Y,Z). spins :- spins, edge(a,b).
        star(R)(X,Z) :- star(R)(X,Y), R(Y,Z). ? path(a,b). ? spins. ? star(edge)(a,b).",
    );
    let expected = ["path", "spins", "star"].map(|it| format!("error: stopped at the memory limit of 8 MB, in `{it}`"));
    for jit in ["off", "on"] {
        let lines = project.json("run", &["--memory", "8", "--jit", jit]);
        assert_eq!(lines.iter().map(answer).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn an_explosive_check_keeps_its_depth_and_the_other_results() {
    let project = Project::new(format!("#check \"before\" 1 : 1 = 1.\n{ENDLESS}\n#check \"after\" 2 : T = leaf."));
    for flags in [["--jit", "off"], ["--jit", "on"], ["--jobs", "4"], ["--backend", "random"]] {
        let lines = project.json("check", &[&flags[..], &["--timeout", "0.5", "--only", "endless"]].concat());
        assert_eq!(text(&lines[0], "message"), "stopped at the time limit of 0.5 s, in `any`", "{flags:?}");
    }
    let lines = project.json("check", &["--timeout", "0.3", "--depth", "1000", "--jobs", "1"]);
    assert_eq!([verdict(&lines[0]), verdict(&lines[2])], ["none 1000", "counterexample 3"]);
    assert!(text(&lines[1], "verdict") == "timeout" && lines[1]["depth"].as_u64() > Some(2), "{}", lines[1]);
}

#[test]
fn the_time_limit_can_be_lifted() {
    let project = Project::new(format!("{TERMS}{RULES}? count(100000)."));
    assert_eq!(answer(&project.json("run", &["--timeout", "inf"])[0]), "yes");
    project.refuses(&["run", "test.apl", "--timeout", "nan"], "expected a number of seconds above 0");
}

#[test]
fn arithmetic_never_gives_a_wrong_number() {
    let (most, least) = ((1_i64 << 60) - 1, -(1_i64 << 60));
    let (overflow, by_zero) = (format!("error: integers run from {least} to {most}"), "error: division by zero");
    // Through a predicate the operands are not constants, and the sums are in native code.
    let rules = "pred add(int,int,int). add(A,B,C) :- C is A + B. pred sub(int,int,int). sub(A,B,C) :- C is A - B.
        pred power(int). power(N) :- M is N * 3, power(M).";
    let (largest, smallest) = (format!("X = {most}"), format!("X = {least}"));
    let cases = [
        (format!("add({most},1,X)"), &*overflow),
        (format!("add({least},-1,X)"), &overflow),
        (format!("sub({least},1,X)"), &overflow),
        (format!("sub(0,{least},X)"), &overflow),
        (format!("X is {most} * {most}"), &overflow),
        ("X is 4294967296 * 4294967296".to_owned(), &overflow),
        (format!("X is neg ({least})"), &overflow),
        (format!("X is div ({least}) (-1)"), &overflow),
        ("power(1)".to_owned(), &overflow),
        ("X is div 1 0".to_owned(), by_zero),
        ("X is mod 0 0".to_owned(), by_zero),
        ("not (1 is div 1 0)".to_owned(), by_zero),
        (format!("X is mod ({least}) (-1)"), "X = 0"),
        (format!("sub(-1,{least},X)"), &largest),
        (format!("sub(-1,{most},X)"), &smallest),
    ];
    assert_answers(rules, &cases.each_ref().map(|(goal, expected)| (goal.as_str(), *expected)));
}

#[test]
fn a_fault_in_a_check_is_an_error_and_no_counterexample() {
    let project = Project::new(
        "pred unit_quotient(int). unit_quotient(N) :- 1 is div N N.
         pred rises(int). rises(N) :- N + 1152921504606846975 >= N.
         #check \"zero\" 3 : unit_quotient(N). #check \"overflow\" 3 : rises(N).",
    );
    for jit in ["off", "on"] {
        let lines = project.json("check", &["--jit", jit]);
        assert_eq!(lines.iter().map(verdict).collect::<Vec<_>>(), ["error 0"; 2]);
        assert!(text(&lines[0], "message").contains("division by zero"));
        assert!(text(&lines[1], "message").contains("integer overflow"));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_any_query_and_keeps_the_answers() {
    use std::io::{BufRead, BufReader};

    let goals = [
        "spins",
        "litters(z)",
        "exists T,U. numeral(100000,T), numeral(100000,U), compares(T,U)",
        "exists T,U. shared(80,unit,T), U is T",
    ];
    for (goal, jit) in goals.into_iter().flat_map(|goal| [(goal, "off"), (goal, "on")]) {
        let project = Project::new(format!("{TERMS}{RULES}? count(3).\n? {goal}.\n? count(3)."));
        let mut command = project.command(&["run", "test.apl", "--format", "json", "--jit", jit, "--no-warnings"]);
        let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut answers = lines.map(|line| answer(&serde_json::from_str(&line.unwrap()).unwrap()));
        assert_eq!(answers.next().unwrap(), "yes");
        // Any moment must do. This one is likely to be in the loop.
        std::thread::sleep(std::time::Duration::from_millis(60));
        let signal = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
        assert!(signal.unwrap().success());
        assert_eq!(answers.collect::<Vec<_>>(), ["error: interrupted"; 2], "{goal} with --jit {jit}");
        assert_eq!(child.wait().unwrap().code(), Some(2));
    }
}
