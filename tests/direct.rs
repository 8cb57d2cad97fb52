//! Where direct code must give up, or the machine would do something else. `properties/direct` has the rest.

use crate::support::{Project, TERMS, answer, assert_answers};

#[test]
fn a_recursion_may_be_deeper_than_the_native_stack() {
    let rules = "func numeral(int) = nat. numeral(0) = z. numeral(N) = s(numeral(M)) :- N > 0, M is N - 1.
        func value(nat) = int. value(z) = 0. value(s(N)) = V :- W = value(N), V is W + 1.";
    assert_answers(&format!("{TERMS}{rules}"), &[("V = value(numeral(1000000))", "V = 1000000")]);
}

#[test]
fn a_fault_is_reported_though_a_later_test_would_fail() {
    let rules = "pred p(int,int). p(0,0). p(N,M) :- M is div 1 N, N > 0.
        pred q(int,int). q(N,M) :- M is N * N, M < 0.
        ? p(0,M). ? q(2000000000,M).";
    for jit in ["off", "on"] {
        let lines = Project::new(rules).json("run", &["--answers", "2", "--jit", jit]);
        let answers: Vec<String> = lines.iter().map(answer).collect();
        assert!(
            answers[0] == "M = 0" && answers[1].contains("zero") && answers[2].contains("integers run"),
            "{answers:?}"
        );
    }
}

#[test]
fn a_cut_commits_only_to_a_result_that_the_caller_can_take() {
    let rules = r"pred first(tm,tm). first(M,M) :- !, M = unit. first(_,unit).
        pred zero(nat,nat). zero(z,z) :- !. zero(_,s(z)).
        pred other(nat). other(N) :- zero(N,s(_)).";
    let expected = [("a # R, first(var(a),R)", "R = unit"), ("first(app(R,R),R)", "R = unit"), ("other(z)", "yes")];
    assert_answers(&format!("{TERMS}{rules}"), &expected);
}

#[test]
fn a_new_name_does_not_escape_into_an_output() {
    let rules = r"pred body(tm,tm). body(lam(F),M) :- new x. M = F@x.";
    assert_answers(
        &format!("{TERMS}{rules}"),
        &[(r"body(lam(a\var(a)),M)", "no"), (r"body(lam(a\unit),M)", "M = unit")],
    );
}

#[test]
fn a_loop_stops_at_the_time_limit() {
    let source = "pred up(int). up(N) :- M is N + 1, up(M). ? up(0).";
    let lines = Project::new(source).json("run", &["--jit", "on", "--timeout", "0.3"]);
    assert!(answer(&lines[0]).contains("time limit of 0.3 s, in `up`"), "{}", lines[0]);
}
