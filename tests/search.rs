//! The default search: that each of its savings is made where it is safe, and nowhere else.

use serde_json::Value;

use crate::support::{Project, TERMS, text, verdict};

const NATURALS: &str = "pred nat(nat). nat(z). nat(s(N)) :- nat(N).\n";

/// The default search's result with its statistics. The plain one must agree with it.
#[track_caller]
fn searched(program: &str, check: &str, expected: &str) -> Value {
    let project = Project::new(format!("{TERMS}{NATURALS}{program}\n#check \"c\" {check}."));
    let [plain, default] =
        [&["--plain", "--jit=off"][..], &["--stats", "--jobs=1"]].map(|flags| project.json("check", flags).remove(0));
    assert_eq!([verdict(&plain), verdict(&default)], [expected; 2], "{program} {check}");
    default
}

fn column(line: &Value, table: &str, field: &str) -> Vec<Value> {
    line["stats"][table].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

fn has_green_copy(line: &Value) -> bool {
    column(line, "predicates", "predicate").iter().any(|name| name.as_str().unwrap().contains("/green"))
}

#[test]
fn cuts_and_conditionals_that_change_nothing_are_dropped() {
    for (program, check, expected) in [
        ("pred p(nat). p(z) :- !. p(s(N)) :- p(N), !.", "4 : nat(N) => p(N)", "none 4"),
        ("pred p(nat). p(N) :- N = z, !. p(N) :- N = s(z).", "4 : nat(N) => p(N)", "counterexample 3"),
        ("pred p(id,id). p(X,X) :- !. p(X,Y) :- X # Y.", "2 : p(X,Y)", "none 2"),
        ("pred p(id,id,nat). p(X,Y,N) :- (X = Y -> N = z | N = s(z)).", "2 : p(X,Y,z)", "counterexample 1"),
        ("pred p(id,id). p(X,Y) :- not(X = Y).", "2 : p(X,Y) => X # Y", "none 2"),
        ("pred p(id,id). p(X,Y) :- not(X # Y).", "2 : p(X,Y) => X # Y", "counterexample 1"),
        ("pred p(nat). p(N) :- (nat(N) -> true | false).", "3 : p(N)", "none 3"),
        ("pred q(nat,nat). q(z,z). q(s(N),M) :- q(N,M). pred p(nat). p(N) :- q(N,M), !, M = z.", "3 : p(N)", "none 3"),
    ] {
        assert!(has_green_copy(&searched(program, check, expected)), "{program}");
    }
}

#[test]
fn cuts_and_conditionals_that_matter_are_kept() {
    for (program, check, expected) in [
        ("pred p(nat). p(z) :- !, false. p(N).", "2 : p(N)", "counterexample 1"),
        ("pred p(nat). p(N) :- !, N = z. p(s(N)).", "3 : p(N)", "counterexample 2"),
        ("pred p(nat). p(N) :- nat(M), !, M = N.", "3 : p(N)", "counterexample 2"),
        ("pred p(nat). p(N) :- (N = z, ! ; N = s(z)), false. p(z).", "3 : p(z)", "counterexample 1"),
        ("pred p(nat). p(z) :- !. p(s(N)).", "3 : p(N) => N = z", "counterexample 2"),
        ("pred p(id). p(X) :- (X = Y -> false | true), Y = Y.", "2 : p(X)", "counterexample 1"),
        ("pred p(id). p(X) :- not(X = _).", "2 : p(X)", "counterexample 1"),
        (r"pred p(tm,id). p(lam(a\M),X) :- !, X = a.", r"2 : p(lam(b\unit),X)", "counterexample 1"),
    ] {
        assert!(!has_green_copy(&searched(program, check, expected)), "{program}");
    }
}

#[test]
fn the_depth_before_the_last_is_searched_only_when_the_last_fails() {
    let below = |limit: usize| {
        format!(
            "pred below(nat,nat). below(z,s(_)). below(s(M),s(N)) :- below(M,N). pred small(nat). small(N) :- below(N,{}z{}).",
            "s(".repeat(limit),
            ")".repeat(limit)
        )
    };
    for (limit, expected, depths) in [
        (5, "none 5", vec![1, 2, 3, 5]),
        (4, "counterexample 5", vec![1, 2, 3, 5, 4]),
        (3, "counterexample 4", vec![1, 2, 3, 5, 4]),
    ] {
        let line = searched(&below(limit), "5 : nat(N) => small(N)", expected);
        assert_eq!(column(&line, "depths", "depth"), depths);
    }
}

/// An open `T` is stuck on the first clause, and the second has 4^22 branches.
#[test]
fn a_proof_about_open_terms_does_not_stray_where_no_instance_would() {
    let program = "pred vast. vast :- vast. vast :- vast. vast :- vast. vast :- vast.
        pred p(nat). p(z). p(s(_)). p(_) :- vast.";
    searched(program, "4 : p(T)", "none 4");
    searched(program, "6 : nat(T) => p(T)", "none 6");
}

#[test]
fn a_slow_conclusion_is_proved_once_for_each_case_up_to_renaming() {
    let program = "pred bits([bool]). bits([]). bits([true|L]) :- bits(L). bits([false|L]) :- bits(L).
        pred slow(id,id,nat). slow(X,Y,N) :- L = [_,_,_,_,_,_,_,_], bits(L), L = [false,false,false,false,false,false,false,false], (X # Y ; N = z ; N = s(z) ; N = s(s(z))).
        pred pair(id,id). pair(a,b). pair(c,d). pair(a,a).";
    let line = searched(program, "3 : nat(M), pair(X,Y), nat(N) => slow(X,Y,N)", "none 3");
    assert!(line["stats"]["cache_hits"].as_u64().unwrap() > 5, "{line}");
    searched(program, "5 : nat(M), pair(X,Y), nat(N) => slow(X,Y,N)", "counterexample 4");
}

#[test]
fn statistics_count_every_call_and_say_what_is_native() {
    let project = Project::new(format!("{TERMS}{NATURALS}#check \"c\" 3 : nat(N)."));
    for (jit, is_native) in [("off", false), ("on", cfg!(feature = "jit"))] {
        let line = project.json("check", &["--plain", "--stats", "--jit", jit]).remove(0);
        assert_eq!(column(&line, "depths", "cases"), [1, 2, 3]);
        let busiest = &line["stats"]["predicates"][0];
        assert_eq!(text(busiest, "predicate"), "nat");
        assert_eq!([&busiest["inferences"], &busiest["cases"]], [1 + 3 + 6, 1 + 2 + 3]);
        assert_eq!(busiest["native"], is_native);
    }
    assert!(project.run(&["check", "test.apl", "--stats"]).stdout.contains("inferences"));
    assert!(project.json("check", &[])[0].get("stats").is_none());
}
