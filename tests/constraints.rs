//! Comparisons, sums and disequalities that wait, so that values are chosen last.

use serde_json::Value;

use crate::support::{Project, TERMS, assert_answers, root, text, verdict};

const SEARCHES: [&[&str]; 3] = [&[], &["--plain", "--jit=off"], &["--jit=on", "--jobs=3"]];

/// Each check must have this verdict and depth under every search, and none may be weak.
#[track_caller]
fn assert_verdicts(rules: &str, expected: &[(&str, &str)]) {
    let checks: String = expected.iter().map(|(check, _)| format!("{check}.\n")).collect();
    let project = Project::new(format!("{TERMS}{rules}\n{checks}"));
    for flags in SEARCHES {
        let lines = project.json("check", flags);
        assert_eq!(lines.len(), expected.len());
        for (line, (check, expected)) in lines.iter().zip(expected) {
            assert_eq!((&*verdict(line), &line["weak"]), (*expected, &Value::Null), "{check} with {flags:?}");
        }
    }
}

#[test]
fn the_cases_come_out_as_marked_and_the_random_search_finds_them_too() {
    let run = |file: &str, flags: &[&str]| {
        let source = std::fs::read_to_string(root().join("tests/cases/constraints").join(file)).unwrap();
        Project::new(source).json("check", &[flags, &["--timeout", "100"]].concat())
    };
    assert_eq!(
        run("full_tree.apl", &[]).iter().map(verdict).collect::<Vec<_>>(),
        ["counterexample 129", "counterexample 357"]
    );
    assert_eq!(verdict(&run("spread.apl", &[])[0]), "counterexample 203");
    assert_eq!(verdict(&run("strings.apl", &[])[0]), "none 12");
    for line in ["full_tree.apl", "spread.apl"].into_iter().flat_map(|file| run(file, &["--backend", "random"])) {
        assert_eq!((text(&line, "verdict"), text(&line, "backend")), ("counterexample", "random"));
    }
}

#[test]
fn only_what_is_still_open_at_the_end_is_chosen() {
    assert_verdicts(
        "pred large(int). large(N) :- N is 25 * 20. pred deep(nat). deep(s(s(s(s(z))))).",
        &[
            (r#"#check "later" 3 : N > 0, large(N) => false"#, "counterexample 1"),
            (r#"#check "computed" 3 : M is N + 7, K is M + M, N > 1 => K < 0"#, "counterexample 1"),
            (r#"#check "cycle" 3 : M is N + 1, N is M - 1 => M < N"#, "counterexample 1"),
            (r#"#check "built" 3 : N \= z, deep(N) => false"#, "counterexample 1"),
        ],
    );
    assert_verdicts("", &[(r#"#check "chain" 9 : A < B, B < C, C < D, D < E, E < F => false"#, "counterexample 3")]);
}

#[test]
fn constraints_with_no_solution_make_no_case() {
    assert_verdicts(
        "",
        &[
            (r#"#check "cycle" 4 : X < Y, Y < X => X = Y"#, "vacuous 4"),
            (r#"#check "odd" 4 : 1 is 2 * X => X = X"#, "vacuous 4"),
            (r#"#check "three" 4 : X \= Y, Y \= Z, Z \= X, X = true => X = X"#, "vacuous 4"),
            (r#"#check "shape" 4 : M \= app(_,_), M = app(A,B) => A = B"#, "vacuous 4"),
            (r#"#check "renamed" 4 : lam(a\M) \= lam(b\var(b)), M = var(a) => M = M"#, "vacuous 4"),
        ],
    );
}

#[test]
fn a_goal_that_needs_values_gets_them_from_the_constraints() {
    assert_verdicts(
        "pred sign(nat). sign(S) :- 0 < X, X < 3, (X = 1 -> S = z | S = s(z)).
         pred first(int,nat). first(1,z) :- !. first(_,s(z)).
         pred small(nat). small(S) :- X > 0, X < 3, first(X,S).",
        &[
            (r#"#check "condition" 4 : sign(S) => S = z"#, "counterexample 2"),
            (r#"#check "cut" 4 : small(S) => S = z"#, "counterexample 2"),
            (r#"#check "division" 4 : X \= 0, Y is div X X => Y = 1"#, "none 4"),
            (r#"#check "product" 4 : Y is X + 100, Z is Y * Y, X > 0 => Z < 0"#, "counterexample 1"),
        ],
    );
}

#[test]
fn a_conclusion_can_solve_for_its_own_integers() {
    assert_verdicts(
        "",
        &[
            (r#"#lemma "between" 3 : X < Y => exists Z. (X < Z, Z < Y)"#, "counterexample 1"),
            (r#"#lemma "between_far" 3 : X + 1 < Y => exists Z. (X < Z, Z < Y)"#, "none 3"),
            (r#"#lemma "other" 3 : exists M. M \= s(N)"#, "none 3"),
        ],
    );
}

#[test]
fn a_conclusion_is_proved_for_all_integers_by_a_few_comparisons() {
    let project = Project::new(
        r#"pred total(int,int). total(X,Y) :- X < Y ; X = Y ; Y < X.
        #check "total" 60 : total(X,Y).
        #check "transitive" 60 : X < Y, Y <= Z => X < Z.
        #check "successor" 60 : Y is X + 1 => X \= Y."#,
    );
    for line in project.json("check", &["--backend", "nf"]) {
        assert_eq!(verdict(&line), "none 60");
        assert!(line["cases"].as_u64().unwrap() <= 3, "{line}");
    }
}

#[test]
fn an_operation_that_stays_a_term_keeps_the_order_as_written() {
    assert_verdicts(
        "pred count(nat,int). count(z,0). count(s(N),K + 1) :- count(N,K).",
        &[(r#"#check "stored" 3 : count(N,K), K > 1 => N = z"#, "counterexample 3")],
    );
}

#[test]
fn comparisons_and_sums_are_negated() {
    let rules = "pred length([bool],int). length([],0). length([_|L],N) :- M is N - 1, N > 0, length(L,M).
        pred rising([int]). rising([]). rising([_]). rising([X,Y|L]) :- X < Y, rising([Y|L]).\n";
    let expected = [
        ("not_length([true],1)", "no"),
        ("not_length([true],2)", "yes"),
        ("not_rising([1,2,3])", "no"),
        ("not_rising([1,3,3])", "yes"),
    ];
    assert_answers(rules, &expected);
    assert_answers(&Project::new(rules).run(&["negate", "test.apl"]).stdout, &expected);
    let project = Project::new(format!(r#"{rules} #check "gap" 60 : X + 50 < Y => rising([X,Z,Y])."#));
    let line = project.json("check", &["--backend", "ne"]).remove(0);
    assert_eq!((text(&line, "verdict"), text(&line, "backend")), ("counterexample", "ne"));
}

#[test]
fn a_query_still_runs_them_at_once() {
    assert_answers(TERMS, &[(r"X \= z, X = s(z)", "no"), (r"X = s(z), X \= z", "X = s(z)")]);
}
