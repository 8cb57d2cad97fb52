//! The Redex benchmark: each bug is real, and each correct model passes.

mod models;

use serde_json::Value;

use self::models::{Bug, MODELS, bugs, source};
use crate::support::{Project, text};

/// Runs the bug's check on just its witness.
fn witnessed(source: &str, bug: &Bug) -> Value {
    let check = source.find(&format!("#check \"{}\"", bug.check)).unwrap();
    let (before, after) = source.split_at(check + source[check..].find(" : ").unwrap());
    let project = Project::new(format!("{before} : {},{}", bug.witness, &after[2..]));
    project.json("check", &["--only", &bug.check, "--backend", "nf", "--timeout", "60"]).remove(0)
}

#[test]
fn each_witness_fails_with_its_bug_and_not_without() {
    let mut count = 0;
    for model in MODELS {
        for bug in bugs(model) {
            let (faulty, correct) = (witnessed(&bug.planted_in(model), &bug), witnessed(&source(model), &bug));
            assert_eq!(text(&faulty, "verdict"), "counterexample", "{model} {}", bug.number);
            assert!(["none", "vacuous"].contains(&text(&correct, "verdict")), "{model} {}: {correct}", bug.number);
            count += 1;
        }
    }
    assert_eq!(count, 43);
}

#[test]
fn the_correct_models_pass() {
    for model in MODELS {
        for line in Project::new(source(model)).json("check", &["--backend", "random", "--timeout", "1"]) {
            assert_eq!(text(&line, "verdict"), "timeout", "{model}: {line}");
        }
    }
}

/// The others are left to the benchmark, since they take seconds.
#[test]
fn the_default_search_finds_the_bugs_of_the_small_models() {
    for model in &MODELS[..6] {
        for bug in bugs(model).iter().filter(|bug| (*model, bug.number) != ("let-poly", 2)) {
            let lines = Project::new(bug.planted_in(model)).json("check", &["--only", &bug.check, "--timeout", "60"]);
            assert_eq!(text(&lines[0], "verdict"), "counterexample", "{model} {}", bug.number);
        }
    }
}
