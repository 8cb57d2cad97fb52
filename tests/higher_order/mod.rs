//! What goes beyond nominal Horn clauses. The worked examples of four papers are here, in this language.

mod ambivalent;
mod closures;
mod formulas;
mod lambda;
mod unify;

use serde_json::Value;

use crate::support::{Project, text, verdict};

/// Runs the checks of `source` by the plain search and by the default one, and compares each verdict, with the
/// bindings of a counterexample after it. Returns the results of the default search.
#[track_caller]
fn assert_checks(source: &str, expected: &[&str]) -> Vec<Value> {
    let project = Project::new(source);
    let describe = |line: &Value| {
        let bindings = line["bindings"].as_object().into_iter().flatten();
        bindings.fold(verdict(line), |all, (name, value)| format!("{all}, {name} = {}", value.as_str().unwrap()))
    };
    let [plain, default] =
        [&["--plain", "--jit", "off"][..], &["--jit", "on"]].map(|flags| project.json("check", flags));
    assert_eq!(default.iter().map(describe).collect::<Vec<_>>(), expected);
    assert_eq!(plain.iter().map(verdict).collect::<Vec<_>>(), default.iter().map(verdict).collect::<Vec<_>>());
    default
}

/// Negation elimination must give `cause` for each check of `source`, and the default back end must run them.
#[track_caller]
fn assert_only_negation_refuses(source: &str, cause: &str) {
    let project = Project::new(source);
    for line in project.json("check", &["--backend", "ne"]) {
        assert!(line["verdict"] == "error" && text(&line, "message").contains(cause), "{line}");
    }
    assert!(project.json("check", &[]).iter().all(|line| line["verdict"] != "error"));
}
