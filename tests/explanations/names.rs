//! The names that comments give to rules.

use serde_json::{Value, json};

use super::{PAIRS, faulty_pairs};
use crate::support::Project;

/// Of the rules that a check of `p` uses or could use, in order.
fn names(rules: &str) -> Vec<Value> {
    let line = &Project::new(format!("pred p(int).\n{rules}\n#check \"c\" 2 : p(X) => p(X).")).json("check", &[])[0];
    line["coverage"]["used"].as_array().unwrap().iter().map(|rule| rule["name"].clone()).collect()
}

#[test]
fn a_name_stands_above_its_rule_or_after_it() {
    let rules = "% rule: Above\np(1).\np(2). % rule: β-after\np(3).\n  %% rule: Two\r\np(4) :-\n  true.";
    assert_eq!(names(rules), [json!("Above"), json!("β-after"), Value::Null, json!("Two")]);
}

#[test]
fn other_comments_name_nothing() {
    let rules = "% rule: for all numbers\np(1).\n% rule: Far\n\np(2).\n% rule:\np(3).\n/* rule: Block */\np(4).";
    assert_eq!(names(rules), vec![Value::Null; 4]);
}

#[test]
fn derivations_suspects_and_coverage_use_them_even_from_bytecode() {
    let project = Project::new(faulty_pairs());
    assert_eq!(project.run(&["compile", "test.apl"]).code, 0);
    for file in ["test.apl", "test.gsb"] {
        let report = project.run(&["check", file, "--explain", "--only", "preservation"]).stdout;
        assert!(report.contains("(T-Snd, test.apl:8)") && report.contains("      E-Snd, test.apl:15"), "{report}");
        let report = project.run(&["check", file, "--depth", "2", "--only", "progress"]).stdout;
        assert!(report.contains("      T-Fst, test.apl:7"), "{report}");
    }
}

#[test]
fn a_mutant_has_the_name_of_its_rule() {
    let mutants = Project::new(PAIRS).json("mutate", &["--depth", "4"]);
    let of_line = |line: u32| Vec::from_iter(mutants.iter().filter(|it| it["line"] == line).map(|it| &it["rule"]));
    assert!(!of_line(15).is_empty() && of_line(15).iter().all(|&rule| rule == "E-Snd"));
    assert!(!of_line(12).is_empty() && of_line(12).iter().all(|rule| rule.is_null()));
}
