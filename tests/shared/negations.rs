//! Negation elimination on the corpus.

use super::checks::{files, rerun};
use super::{folder, recorded, run};
use crate::support::{Project, text};

#[test]
fn every_recorded_check_obeys_the_rule() {
    let Some(shared) = folder() else { return };
    for backend in ["ne", "ne-minus"] {
        for line in recorded(&shared, &format!("{backend}.jsonl")) {
            // At the reference's depth, so a counterexample is no deeper than its own.
            let ours = rerun(&shared, &line, backend);
            match (text(&line, "verdict"), text(&ours, "verdict")) {
                (_, "counterexample") | ("none" | "timeout", "none") => {}
                ("none", "vacuous") if line["folder"] == "LFEquiv" => {}
                _ => panic!("ours is {ours}\nthe reference's is {line}"),
            }
        }
    }
}

/// Table 1 of Cheney and Momigliano, "αCheck: a mechanized metatheory model-checker".
#[test]
fn the_papers_bugs_are_found_at_its_depths_or_less() {
    let Some(folder) = folder().map(|shared| shared.join("corpus/lambda")) else { return };
    let flags = ["check", "--backend", "ne", "--format", "json", "lam.apl", "lam-bug.apl", "lam-check.apl"];
    let lines = run(&folder, &flags).lines();
    for (check, depth) in [("tc_weak", 2), ("tc_subst", 3), ("tc_pres", 4), ("tc_prog", 5), ("tc_sound", 5)] {
        let line = lines.iter().find(|line| line["check"] == check).unwrap();
        assert!(line["verdict"] == "counterexample" && line["depth"].as_u64().unwrap() <= depth, "{line}");
    }
}

#[test]
fn checks_that_call_negations() {
    let Some(folder) = folder().map(|shared| shared.join("corpus/lambda")) else { return };
    // The first check says that a negation excludes its predicate. With a loose name, replay has to see to that.
    for (rules, first, others) in [("lam-debug.apl", "none", "none"), ("lam-bug.apl", "undecided", "counterexample")] {
        let lines = run(&folder, &["check", "--format", "json", "lam.apl", rules, "lam-check-ne.apl"]).lines();
        let verdicts: Vec<&str> = lines.iter().map(|line| text(line, "verdict")).collect();
        assert_eq!(verdicts, [&[first][..], &[others; 8]].concat());
    }
}

#[test]
fn every_program_has_negations_that_load() {
    let Some(shared) = folder() else { return };
    let mut suites = recorded(&shared, "nf.jsonl");
    suites.dedup_by_key(|line| line["suite"].clone());
    let programs = super::files_in(&shared.join("corpus/programs"));
    let checked = suites.iter().map(|line| (text(line, "folder"), files(line)));
    for (folder, files) in checked.chain(programs.iter().map(|file| ("programs", vec![file.as_str()]))) {
        let negated = run(&shared.join("corpus").join(folder), &[&["negate"], &files[..]].concat());
        assert_eq!(negated.code, 0, "{files:?}\n{}", negated.stderr);
        assert_eq!(Project::new(negated.stdout).run(&["disasm", "test.apl"]).code, 0, "{files:?}");
    }
}
