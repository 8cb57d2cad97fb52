//! What the report of a check says beyond its verdict.

use serde_json::{Value, json};

use crate::support::{Project, Run, TERMS, examples, snapshot, text};

const CAPTURE: &str = r#"id : name_type.
tm : type.
var : id -> tm.
lam : id\tm -> tm.
func swap(tm,id,id) = tm.
swap(var(X),X,Y) = var(Y).
swap(var(Z),X,_) = var(Z) :- Z # X.
swap(lam(z\M),X,Y) = lam(z\swap(M,X,Y)) :- z # X.
pred free(id,tm).
free(X,var(X)).
free(X,lam(y\M)) :- y # X, free(X,M).
#check "renames" 3 : free(x,M) => free(y,swap(M,x,y))."#;

const NUMBERS: &str = "nat : type. z : nat. s : nat -> nat.
pred even(nat).
even(z).
even(s(s(N))) :- even(N).
pred small(nat).
small(z).
small(s(z)).
small(s(s(s(s(s(s(z))))))).
";

#[test]
fn derivations_and_failures() {
    snapshot("explain_text", CAPTURE, &["check", "--explain"]);
    snapshot("explain_latex", CAPTURE, &["check", "--explain=latex"]);
    snapshot("explain_json", CAPTURE, &["check", "--explain", "--format", "json", "--jobs", "1"]);
}

#[test]
fn a_coincidence_names_the_missing_premise_and_adding_it_mends_the_rule() {
    let line = &Project::new(CAPTURE).json("check", &[])[0];
    assert_eq!(line["coincidences"][0]["missing"], json!(["z # Y"]));
    assert_eq!(line["suspects"][0], json!({"file": "test.apl", "line": 8}));
    assert_eq!(Project::new(CAPTURE.replace(":- z # X.", ":- z # X, z # Y.")).run(&["check", "test.apl"]).code, 0);
}

#[test]
fn explaining_changes_no_result_and_does_not_depend_on_the_machine() {
    for (path, source) in examples() {
        let results = |flags: &[&str], fields: &[&str]| -> Vec<Vec<Value>> {
            let lines = Project::new(&source).json("check", flags);
            lines.iter().map(|line| fields.iter().map(|&field| line[field].clone()).collect()).collect()
        };
        let fields = ["verdict", "depth", "bindings", "suspects", "coverage", "general"];
        assert_eq!(results(&["--explain=off"], &fields[..3]), results(&["--explain"], &fields[..3]), "{path:?}");
        assert_eq!(
            results(&["--jobs=1", "--jit=off"], &fields),
            results(&["--jobs=3", "--jit=on"], &fields),
            "{path:?}"
        );
    }
}

#[test]
fn parts_that_do_not_matter_are_blank_but_the_bindings_stay_ground() {
    let project =
        Project::new(format!("{TERMS}pred left(tm). left(app(unit,_)). #check \"c\" 4 : left(M) => M = unit."));
    assert!(project.run(&["check", "test.apl"]).stdout.contains("M = app(unit,_)\n"));
    let line = &project.json("check", &[])[0];
    assert_eq!(
        (text(&line["general"]["bindings"], "M"), line["bindings"]["M"].to_string().contains('_')),
        ("app(unit,_)", false)
    );
}

#[test]
fn a_pass_lists_the_rules_that_no_case_used() {
    let project = Project::new(format!("{NUMBERS}#check \"c\" 3 : small(N) => small(N)."));
    let unused = |depth: &str| project.json("check", &["--depth", depth])[0]["coverage"]["unused"].clone();
    assert_eq!((unused("3"), unused("7")), (json!([{"file": "test.apl", "line": 8}]), json!([])));
}

#[test]
fn a_vacuous_check_names_its_hypothesis() {
    for (formula, hypothesis, may_help) in [
        ("small(N), even(s(z)), even(N) => small(N)", "even(s(z))", false),
        ("small(M), even(s(s(s(s(s(s(N))))))) => small(M)", "even(s(s(s(s(s(s(N)))))))", true),
        ("small(M), N = s(s(s(M))) => even(N)", "N = s(s(s(M)))", true),
    ] {
        let line = &Project::new(format!("{NUMBERS}#check \"c\" 2 : {formula}.")).json("check", &[])[0];
        assert_eq!(line["unmet"], json!({"hypothesis": hypothesis, "larger_bound_may_help": may_help}), "{formula}");
    }
}

#[test]
fn terms_fit_the_width_and_still_read_back() {
    let term = (0..5).fold("unit".to_owned(), |term, _| format!("app({term},lam(x\\{term}))"));
    let project = Project::new(format!("{TERMS}? M = {term}."));
    let run = Run::of(project.command(&["run", "test.apl"]).env("COLUMNS", "50"));
    let answer: Vec<&str> = run.stdout.lines().skip(2).collect();
    assert!(answer.len() > 10 && answer.iter().all(|line| line.len() <= 50), "{}", run.stdout);
    let again = project.json("run", &["--query", &format!("{}, M = {term}", answer.join("\n"))]);
    assert_eq!(again[0]["answer"], "yes");
}

#[test]
fn warnings_can_be_silenced() {
    let project = Project::new("pred never. #invalidate \"c\" 1 : never.");
    assert!(project.run(&["check", "test.apl"]).stderr.contains("has no clauses"));
    assert_eq!(project.run(&["check", "test.apl", "--no-warnings"]).stderr, "");
}
