//! A model that is written with the library: its bugs are found, and only its own rules are blamed for them.

use serde_json::Value;

use super::verdicts;
use crate::support::{Project, text};

const MODEL: &str = include_str!("references.apl");

/// A rule, a faulty version of it, and a lemma that then fails.
const BUGS: [(&str, &str, &str); 3] = [
    ("of(S,G)(M,ref(T)), of(S,G)(N,T).", "of(S,G)(M,ref(_)), of(S,G)(N,_).", "preservation"),
    ("List.length(H,L), List.append(H,[V],H').", "List.length(H',L), List.append(H,[V],H').", "safety"),
    ("Map.lookup(G,X,T).", "Map.lookup(G,_,T), X # G.", "scoped"),
];

/// The line of the model that a result points at, which must be one of its own rules.
#[track_caller]
fn rule_at(place: &Value) -> &'static str {
    assert_eq!(place["file"], "test.apl", "{place}");
    let line = MODEL.lines().nth(place["line"].as_u64().unwrap() as usize - 1).unwrap();
    assert!(["of(", "value(", "step(", "typed("].iter().any(|head| line.starts_with(head)), "{line}");
    line
}

#[test]
fn the_model_passes_with_no_warning_and_its_coverage_lists_only_its_own_rules() {
    let run = Project::new(MODEL).run(&["check", "test.apl", "--format", "json"]);
    assert_eq!((run.code, &*run.stderr), (0, ""));
    for line in run.lines() {
        assert_eq!(line["verdict"], "none");
        let [used, unused] = ["used", "unused"].map(|it| line["coverage"][it].as_array().unwrap());
        assert!(used.iter().chain(unused).map(rule_at).count() >= 8, "{line}");
    }
}

#[test]
fn each_bug_is_found_and_only_the_models_rules_are_suspected() {
    for (right, wrong, lemma) in BUGS {
        let project = Project::new(MODEL);
        project.edit("test.apl", right, wrong);
        let found = &project.json("check", &["--only", lemma])[0];
        assert_eq!(text(found, "verdict"), "counterexample", "{wrong}");
        let suspects: Vec<&str> = found["suspects"].as_array().unwrap().iter().map(rule_at).collect();
        assert!(suspects.iter().any(|rule| rule.contains(right)), "{wrong}: {suspects:#?}");
        found.get("mend").map(rule_at);
        let at_random = verdicts(&project, &["--only", lemma, "--backend", "random", "--depth", "100"]);
        assert_eq!(at_random, [format!("{lemma} counterexample")]);
    }
}

#[test]
fn a_false_lemma_about_library_and_derived_rules_alone_has_no_suspect() {
    let lemma = "#lemma \"wrong\" 5 : Set.union(free(M),Xs,Ys) => List.distinct(Ys).";
    let found = &Project::new(format!("{MODEL}{lemma}")).json("check", &["--only", "wrong", "--explain"])[0];
    assert_eq!(found["verdict"], "counterexample");
    assert!(found["suspects"].as_array().is_none_or(Vec::is_empty) && found.get("mend").is_none(), "{found}");
}

#[test]
fn mutate_plants_faults_only_in_the_models_rules() {
    let mut mutants = Project::new(MODEL).json("mutate", &["--only", "scoped", "--depth", "2"]);
    mutants.pop();
    assert!(mutants.iter().map(rule_at).count() > 50);
}

#[test]
fn a_derivation_through_the_library_shows_each_call_of_the_predicate_that_it_was_given() {
    let project = Project::new(MODEL);
    project.edit("test.apl", BUGS[0].0, BUGS[0].1);
    let shown = project.run(&["check", "test.apl", "--only", "preservation", "--explain"]).stdout;
    for goal in
        ["value(unit)  (test.apl:", "of([one],[])(unit,one)  (test.apl:", r"of([one],[])(lam(one,x\unit),one)  "]
    {
        assert!(shown.contains(goal), "{goal} is not in\n{shown}");
    }
}
