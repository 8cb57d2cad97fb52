//! The derivation of an answer, or why there is none.

use std::fs::File;

use serde_json::{Value, json};

use super::PAIRS;
use crate::support::{Project, Run, snapshot, text};

const ORDER: &str = "ty : type. a : ty. b : ty. c : ty.
pred below(ty,ty).
below(A,C) :- below(A,B), below(B,C).  % rule: Trans
below(a,b).                            % rule: AB
below(b,c).                            % rule: BC
";

fn explained(source: &str, goal: &str, flags: &[&str]) -> Vec<Value> {
    Project::new(source).json("run", &[&["--explain", "--query", goal], flags].concat())
}

/// As in `T-Pair(T-Unit,T-True)`.
fn shape(derivation: &Value) -> String {
    let premises: Vec<String> = derivation["premises"].as_array().unwrap().iter().map(shape).collect();
    let name = derivation["rule"]["name"].as_str().unwrap_or("_");
    if premises.is_empty() { name.to_owned() } else { format!("{name}({})", premises.join(",")) }
}

#[test]
fn a_yes_and_a_no() {
    let source = format!("{PAIRS}? of(fst(pair(unit,tt)),T).\n? of(fst(tt),T).\n");
    snapshot("explain_queries", &source, &["run", "--explain"]);
    let latex = Project::new(source).run(&["run", "test.apl", "--explain=latex"]).stdout;
    assert!(latex.contains("frac{") && latex.contains("Fst"), "{latex}");
}

#[test]
fn each_answer_has_its_own_derivation() {
    let lines = explained(PAIRS, "step(pair(fst(pair(tt,tt)),snd(pair(tt,tt))),N)", &["--answers", "2"]);
    let shapes: Vec<String> = lines.iter().map(|line| shape(&line["explanation"]["derivations"][0])).collect();
    assert_eq!(shapes, ["E-Left(E-Fst(_,_))", "E-Right(E-Snd(_,_))"]);
}

#[test]
fn under_a_circular_rule_there_is_a_short_derivation_or_a_refutation() {
    assert_eq!(shape(&explained(ORDER, "below(a,c)", &[])[0]["explanation"]["derivations"][0]), "Trans(AB,BC)");
    let no = &explained(ORDER, "below(c,a)", &[])[0];
    assert_eq!((text(no, "answer"), &no["explanation"]["failures"][0]["cause"]), ("no", &json!("no_derivation")));
}

#[test]
fn without_the_flag_an_answer_has_no_explanation() {
    assert_eq!(Project::new(PAIRS).json("run", &["--query", "of(tt,T)"])[0]["explanation"], Value::Null);
}

#[test]
fn the_repl_explains_a_goal_or_a_check() {
    let typed = "#explain of(tt,T).\n#explain value(fst(tt)).\n#explain \"a\" = \"a\".\n#explain \"progress\".\n";
    let project = Project::new(PAIRS).with("typed", typed);
    let run = Run::of(project.command(&["repl", "test.apl"]).stdin(File::open(project.path("typed")).unwrap()));
    assert_eq!(run.stderr, "");
    for wanted in ["of(tt,two)  (T-True, test.apl:5)", "value(fst(tt))  matches no rule", "ok progress"] {
        assert!(run.stdout.contains(wanted), "{}", run.stdout);
    }
}
