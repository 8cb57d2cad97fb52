//! The corpus's checks against the reference's verdicts.

use std::path::Path;

use serde_json::Value;

use super::{folder, recorded, run};
use crate::support::{text, verdict};

pub fn files(line: &Value) -> Vec<&str> {
    line["files"].as_array().unwrap().iter().map(|file| file.as_str().unwrap()).collect()
}

/// Runs a recorded check to the reference's depth. Its result says nothing about greater ones.
pub fn rerun(shared: &Path, line: &Value, backend: &str) -> Value {
    let (folder, depth) = (shared.join("corpus").join(text(line, "folder")), line["depth"].to_string());
    let flags = ["check", "--format", "json", "--backend", backend, "--only", text(line, "check"), "--depth", &depth];
    run(&folder, &[&flags, &files(line)[..]].concat()).lines().remove(0)
}

/// Whether the conclusion holds of the reference's counterexample, its open names made distinct.
fn is_false_counterexample(folder: &Path, line: &Value) -> bool {
    let files = files(line);
    let checks = std::fs::read_to_string(folder.join(files[files.len() - 1])).unwrap();
    let formula = checks.split_once(&format!("\"{}\"", text(line, "check"))).unwrap().1;
    let conclusion = formula.split_once("=>").unwrap().1.split_once(".\n").unwrap().0;
    let equations: Vec<String> = text(line, "answer")
        .lines()
        .filter(|line| line.contains(" = "))
        .map(|line| line.replace("(X", "(name"))
        .collect();
    let query = format!("{}, {conclusion}", equations.join(", "));
    let answers =
        run(folder, &[&["run", "--equivariant", "--format", "json", "--query", &query], &files[..]].concat()).lines();
    answers[0]["answer"] == "yes"
}

#[test]
fn every_recorded_check_obeys_the_rule() {
    let Some(shared) = folder() else { return };
    let (mut refuted, mut vacuous) = (Vec::new(), 0);
    for line in recorded(&shared, "nf.jsonl") {
        let (folder, name) = (shared.join("corpus").join(text(&line, "folder")), text(&line, "check"));
        let ours = &rerun(&shared, &line, "auto");
        match (text(&line, "verdict"), text(ours, "verdict")) {
            ("counterexample", "counterexample") => assert_eq!(ours["depth"], line["depth"], "{line}"),
            ("counterexample", "none") if is_false_counterexample(&folder, &line) => refuted.push(name.to_owned()),
            ("none" | "timeout", "none") => {}
            ("none", "vacuous") if line["folder"] == "LFEquiv" => vacuous += 1,
            _ => panic!("ours is {ours}\nthe reference's is {line}"),
        }
    }
    // `docs/compatibility.md` lists these.
    assert_eq!((refuted, vacuous), (["lem3.2(1)", "lem3.4(2)", "lem3.5(2)"].map(String::from).to_vec(), 14));
}

#[test]
fn plain_and_lazy_searches_agree() {
    let Some(shared) = folder() else { return };
    let mut suites: Vec<Value> = recorded(&shared, "nf.jsonl");
    suites.dedup_by_key(|line| line["suite"].clone());
    for line in suites {
        let folder = shared.join("corpus").join(text(&line, "folder"));
        let depth = if line["folder"] == "lambda" { "3" } else { "4" };
        let verdicts = |flags: &[&str]| -> Vec<String> {
            run(&folder, &[&["check", "--format", "json", "--depth", depth], flags, &files(&line)[..]].concat())
                .lines()
                .iter()
                .map(verdict)
                .collect()
        };
        assert_eq!(verdicts(&["--jit", "on"]), verdicts(&["--plain", "--jit", "off"]), "{}", line["suite"]);
    }
}

#[test]
fn checks_that_call_generators() {
    let Some(folder) = folder().map(|shared| shared.join("corpus/lambda")) else { return };
    for (rules, code) in [("lam-debug.apl", 0), ("lam-bug.apl", 1)] {
        assert_eq!(run(&folder, &["check", "lam.apl", rules, "permutations-nf.apl", "--depth", "4"]).code, code);
    }
}

#[test]
fn every_file_is_loaded_by_some_test() {
    let Some(shared) = folder() else { return };
    let recorded = recorded(&shared, "nf.jsonl");
    for folder in ["lambda", "Redex", "Volpano", "LFEquiv", "TAPL/c8", "TAPL/c9"] {
        for file in super::files_in(&shared.join("corpus").join(folder)) {
            let is_recorded =
                recorded.iter().any(|line| line["folder"] == folder && files(line).contains(&file.as_str()));
            assert!(
                is_recorded || ["permutations-nf.apl", "lam-check-ne.apl"].contains(&file.as_str()),
                "{folder}/{file}"
            );
        }
    }
}
