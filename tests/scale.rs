//! Large terms and long runs: no native stack overflow, and no exponential walks.

use crate::support::{Project, TERMS, answer, assert_answers, text, verdict};

const BUILDERS: &str = r"
pred numeral(int,nat). numeral(0,z). numeral(N,s(T)) :- N > 0, M is N - 1, numeral(M,T).
pred size(nat,int). size(z,0). size(s(T),N) :- size(T,M), N is M + 1.
pred spine(int,tm,tm). spine(0,T,T). spine(N,B,app(T,unit)) :- N > 0, M is N - 1, spine(M,B,T).
pred shared(int,tm,tm). shared(0,T,T). shared(N,T,R) :- N > 0, M is N - 1, shared(M,app(T,T),R).
pred binders(int,id,tm). binders(0,X,var(X)). binders(N,_,lam(B)) :- N > 0, M is N - 1, new x. binders(M,x,B@x).
pred opened(tm). opened(var(_)). opened(lam(B)) :- new x. opened(B@x).
pred count(int). count(0). count(N) :- N > 0, M is N - 1, count(M).
pred grows(nat). grows(N) :- grows(s(N)).
pred left. left :- left, left.
pred spins. spins :- spins.
";

#[test]
fn deep_terms_and_long_recursions() {
    assert_answers(
        &format!("{TERMS}{BUILDERS}"),
        &[
            ("exists T,U. numeral(500000,T), numeral(500000,U), T = U, size(T,N)", "N = 500000"),
            (
                r"exists T,U. spine(200000,var a,T), spine(200000,var b,U), lam(a\T) = lam(b\U), b # T, (a~b)T = U",
                "yes",
            ),
            ("exists T,U. spine(100000,var a,T), U is T{unit/var a}, a # U", "yes"),
            ("exists T,X. spine(200000,X,T), X = T", "no"),
            ("exists T,X,Y. spine(200000,var Y,T), X # T, X = Y", "no"),
            ("exists T,U. binders(3000,a,T), binders(3000,a,U), T = U, opened(T)", "yes"),
        ],
    );
}

#[test]
fn shared_subterms_are_visited_once() {
    assert_answers(
        &format!("{TERMS}{BUILDERS}"),
        &[
            (
                r"exists T,U,X,Y. shared(200,X,T), shared(200,Y,U), lam(a\T) = lam(b\U), c # T, X = var a, Y = var b",
                "yes",
            ),
            (r"exists T,U,X,Y. shared(200,X,T), shared(200,Y,U), lam(a\T) = lam(b\U), X = var a, Y = var a", "no"),
            ("exists T,X. shared(200,X,T), X = T", "no"),
            ("exists T,X. shared(200,var a,T), X # T", "yes"),
        ],
    );
}

#[test]
fn an_answer_too_large_to_print_is_still_yes() {
    let line = &Project::new(format!("{TERMS}{BUILDERS}? shared(200,unit,T).")).json("run", &[])[0];
    assert_eq!((text(line, "answer"), text(line, "message")), ("yes", "the answer is too large to write out"));
}

#[test]
fn deep_source_terms_parse_and_print() {
    let right = format!("{}z{}", "s(".repeat(30_000), ")".repeat(30_000));
    let left = format!("{}unit{}", "app(".repeat(70_000), ",var(a))".repeat(70_000));
    let list = format!("[{}]", vec!["1"; 100_000].join(","));
    let terms = [right, left, list];
    let queries: String = terms.iter().map(|term| format!("? X = {term}.\n")).collect();
    let lines = Project::new(format!("{TERMS}{queries}")).json("run", &[]);
    assert!(lines.len() == 3 && lines.iter().zip(&terms).all(|(line, term)| line["bindings"]["X"] == **term));
}

#[test]
fn last_calls_take_no_memory() {
    let project = Project::new(format!("{TERMS}{BUILDERS}? count(3000000)."));
    for jit in ["off", "on"] {
        assert_eq!(answer(&project.json("run", &["--memory", "1", "--jit", jit])[0]), "yes");
    }
}

#[test]
fn runaway_queries_stop_at_a_limit_and_the_next_one_runs() {
    let project = Project::new(format!("{TERMS}{BUILDERS}? grows(z).\n? left.\n? count(3)."));
    let spinning = Project::new(format!("{TERMS}{BUILDERS}? spins.\n? count(3)."));
    for jit in ["off", "on"] {
        let answers: Vec<String> = project.json("run", &["--memory", "8", "--jit", jit]).iter().map(answer).collect();
        let out_of_memory = "error: stopped at the memory limit of 8 MB";
        assert_eq!(answers, [out_of_memory, out_of_memory, "yes"]);
        let lines = spinning.json("run", &["--timeout", "0.05", "--jit", jit]);
        assert_eq!(answer(&lines[0]), "error: stopped at the time limit of 0.05 s");
    }
}

#[test]
fn memory_does_not_grow_with_the_number_of_cases() {
    let project = Project::new(format!("{TERMS}#check \"c\" 12 : app(M,unit) = app(M,unit)."));
    let line = &project.json("check", &["--plain", "--memory", "1"])[0];
    assert_eq!(verdict(line), "none 12");
    assert!(line["cases"].as_u64().unwrap() > 100_000);
}
