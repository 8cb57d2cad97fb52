//! The rules that a counterexample is blamed on, and the edit that mends it.

use serde_json::Value;

use super::{PAIRS, faulty_pairs};
use crate::support::{Project, root, text};

fn suspects(line: &Value) -> Vec<&str> {
    line["suspects"].as_array().unwrap().iter().map(|rule| rule["name"].as_str().unwrap_or("unnamed")).collect()
}

/// `source` after a diff that has one hunk.
fn patched(source: &str, diff: &str) -> String {
    let side = |sign| diff.lines().skip(2).filter_map(|line| line.strip_prefix(sign)).collect::<Vec<_>>().join("\n");
    assert!(source.contains(&side('-')), "{diff}");
    source.replacen(&side('-'), &side('+'), 1)
}

#[test]
fn the_faulty_rule_is_first_and_its_edit_mends_every_lemma() {
    let project = Project::new(faulty_pairs());
    for flags in [&[][..], &["--explain"], &["--backend", "random", "--only", "preservation"]] {
        let line = &project.json("check", flags)[0];
        assert_eq!((suspects(line)[0], text(line, "evidence")), ("E-Snd", "strong"), "{flags:?}");
        let mended = patched(&faulty_pairs(), text(&line["mend"], "diff"));
        assert_eq!(Project::new(mended).run(&["check", "test.apl", "--depth", "7"]).code, 0, "{flags:?}");
    }
    assert!(project.run(&["check", "test.apl"]).stdout.contains("      +step(snd(pair("));
}

#[test]
fn wrapping_the_conclusion_in_a_predicate_moves_no_blame() {
    let wrapped = faulty_pairs().replace("step(M,N) => of(N,T).", "step(M,N) => keeps(N,T).");
    let source = wrapped.replace("pred value", "pred keeps(tm,ty). keeps(N,T) :- of(N,T).\npred value");
    assert_eq!(suspects(&Project::new(source).json("check", &[])[0])[0], "E-Snd");
}

#[test]
fn no_edit_is_shown_that_breaks_another_lemma_or_leaves_one_failing() {
    // The first holds only of the faulty rule. The second is false either way.
    for other in ["step(snd(pair(unit,tt)),N) => N = unit", "value(V) => V = unit"] {
        let source = format!(
            "{}#lemma \"other\" 5 : {other}.\n#lemma \"types\" 5 : of(snd(pair(unit,tt)),two).",
            faulty_pairs()
        );
        let line = &Project::new(source).json("check", &["--explain", "--only", "preservation"])[0];
        assert_eq!((text(line, "verdict"), &line["mend"]), ("counterexample", &Value::Null), "{other}");
    }
}

#[test]
fn an_edit_that_only_makes_a_negated_rule_useless_gives_way_to_the_right_one() {
    let source = std::fs::read_to_string(root().join("examples/arithmetic.apl")).unwrap();
    for flags in [&[][..], &["--explain"]] {
        let line = &Project::new(&source).json("check", flags)[0];
        assert!(text(&line["mend"], "diff").ends_with("+rough(D,N) :- D * D > N.\n"), "{line}");
    }
}

#[test]
fn an_ott_rule_is_mended_in_its_own_notation() {
    let run = crate::ott::sums().run(&["check", "sums.ott", "sums.apl", "--only", "preservation", "--format", "json"]);
    let line = &run.lines()[0];
    assert_eq!(suspects(line)[0], "T_Case");
    assert!(text(&line["mend"], "diff").ends_with("-G, y : T1 |- e2 : T\n+G, y : T2 |- e2 : T\n"), "{line}");
}

#[test]
fn a_counterexample_that_is_meant_gets_no_edit() {
    let source = faulty_pairs().replace("#lemma \"preservation\"", "#invalidate \"preservation\"");
    let line = &Project::new(source).json("check", &[])[0];
    assert_eq!((text(line, "verdict"), &line["mend"]), ("counterexample", &Value::Null));
}

#[test]
fn rules_that_nothing_tells_apart_are_weak_evidence_or_none() {
    let chain = |length: usize| {
        let rules: String = (0..length).map(|at| format!("pred p{}. p{} :- p{at}.\n", at + 1, at + 1)).collect();
        Project::new(format!("pred p0. p0.\n{rules}#check \"c\" 99 : p{length} => false."))
    };
    assert_eq!(text(&chain(1).json("check", &[])[0], "evidence"), "weak");
    assert!(chain(7).run(&["check", "test.apl"]).stdout.contains("suspects, on weak evidence"));
    assert_eq!(text(&chain(7).json("check", &[])[0], "evidence"), "weak");
    assert!(!chain(40).run(&["check", "test.apl"]).stdout.contains("suspects"));
}

#[test]
fn a_rule_is_blamed_under_subsumption_too() {
    let circular =
        "pred same(ty,ty). same(A,A). same(A,C) :- same(A,B), same(B,C).\nof(M,B) :- of(M,A), same(A,B).\npred value";
    let line =
        &Project::new(faulty_pairs().replace("pred value", circular)).json("check", &["--only", "preservation"])[0];
    assert!(suspects(line).contains(&"E-Snd"), "{line}");
    assert_eq!(Project::new(PAIRS.replace("pred value", circular)).run(&["check", "test.apl", "--depth", "4"]).code, 0);
}
