//! `gainsay graph`.

use std::process::Command;

use serde_json::{Value, json};

use super::PAIRS;
use crate::support::{NATURALS, Project, Run, TERMS, has_program, text};

const DIAMOND: &str = "pair(fst(pair(unit,tt)),snd(pair(unit,tt)))";

fn graph(source: &str, relation: &str, from: &str, flags: &[&str]) -> Value {
    Project::new(source).json("graph", &[&["--relation", relation, "--from", from], flags].concat()).remove(0)
}

fn terms(graph: &Value) -> Vec<String> {
    graph["terms"].as_array().unwrap().iter().map(|it| format!("{} {}", text(it, "term"), text(it, "kind"))).collect()
}

fn steps(graph: &Value) -> Vec<String> {
    let rules = |step: &Value| {
        Vec::from_iter(step["rules"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap_or("_"))).join(" ")
    };
    graph["steps"].as_array().unwrap().iter().map(|it| format!("{}>{} {}", it["from"], it["to"], rules(it))).collect()
}

#[test]
fn two_orders_of_reduction_meet() {
    let graph = graph(PAIRS, "step", DIAMOND, &["--value", "value"]);
    assert_eq!(terms(&graph)[3..], ["pair(unit,tt) value"]);
    assert_eq!(steps(&graph), ["0>1 E-Left E-Fst", "0>2 E-Right E-Snd", "1>3 E-Right E-Snd", "2>3 E-Left E-Fst"]);
    assert_eq!((&graph["complete"], &graph["capped"], &graph["cap"]), (&json!(true), &json!(false), &json!(100)));
}

#[test]
fn a_term_with_no_step_is_stuck_unless_it_is_a_value() {
    let last = |from, flags| terms(&graph(PAIRS, "step", from, flags)).pop().unwrap();
    assert_eq!(last("fst(fst(pair(tt,tt)))", &["--value", "value"]), "fst(tt) stuck");
    assert_eq!(last("fst(pair(tt,tt))", &["--value", "From1 = tt"]), "tt value");
    assert_eq!(last("fst(pair(tt,tt))", &[]), "tt stuck");
}

#[test]
fn terms_that_differ_only_in_bound_names_are_one() {
    let rules =
        r"pred go(tm,tm). go(unit,lam(x\var(x))). go(unit,lam(y\var(y))). go(unit,lam(y\unit)). go(lam(_),unit).";
    let graph = graph(&format!("{TERMS}{rules}"), "go", "unit", &[]);
    assert_eq!(steps(&graph), ["0>1 _", "0>1 _", "0>2 _", "1>0 _", "2>0 _"]);
}

#[test]
fn the_cap_is_stated_and_what_it_cuts_off_is_not_called_stuck() {
    let project = Project::new(format!("{NATURALS}pred up(nat,nat). up(N,s(N))."));
    let flags = ["--relation", "up", "--from", "z", "--max-terms", "3"];
    let graph = &project.json("graph", &flags)[0];
    assert_eq!(terms(graph), ["z steps", "s(z) steps", "s(s(z)) unfinished"]);
    for format in ["dot", "svg"] {
        let run = project.run(&[&["graph", "test.apl", "--format", format], &flags[..]].concat());
        assert!([run.stdout, run.stderr].iter().all(|it| it.contains("cut short at the cap of 3")), "{format}");
    }
}

#[test]
fn a_state_may_have_several_parts_and_a_relation_fixed_arguments() {
    let rules = "pred move(int,int,int,int). move(A,B,C,D) :- A > 0, C is A - 1, D is B + 1.
        pred by(int,int,int). by(K,A,B) :- A >= K, B is A - K.";
    assert_eq!(terms(&graph(rules, "move", "(2,0)", &[])), ["2, 0 steps", "1, 1 steps", "0, 2 stuck"]);
    assert_eq!(terms(&graph(rules, "by(2,A,B)", "5", &[])), ["5 steps", "3 steps", "1 stuck"]);
}

#[test]
fn an_ott_relation_is_given_in_its_own_notation() {
    let flags =
        ["--relation", "[[ e --> e' ]]", "--from", "case inl () of inl x => x | inr y => y", "--format", "json"];
    let graph = &crate::ott::sums().run(&[&["graph", "sums.ott"], &flags[..]].concat()).lines()[0];
    assert_eq!((steps(graph), terms(graph).pop()), (vec!["0>1 E_CaseInl".to_owned()], Some("() stuck".to_owned())));
}

#[test]
fn a_bad_request_is_an_error_and_no_source_is_overwritten() {
    let project = Project::new(PAIRS);
    for (relation, from, cause) in [
        ("of", "tt", "does not relate one state to another"),
        ("stop", "tt", "stop"),
        ("step", "fst(M)", "a term with no variables"),
        ("step", "one", "ty"),
    ] {
        project.refuses(&["graph", "test.apl", "--relation", relation, "--from", from], cause);
    }
    project.refuses(&["graph", "test.apl", "--relation", "step", "--from", "tt", "-o", "test.apl"], "test.apl");
    assert_eq!(project.read("test.apl"), PAIRS);
}

/// The text of each `text` element of an SVG, which must be well formed and have no element that could act.
fn texts(svg: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options).unwrap();
    let elements = || document.descendants().filter(|node| node.is_element());
    let harmless = ["svg", "g", "title", "text", "rect", "path", "polygon", "marker"];
    assert!(elements().all(|node| harmless.contains(&node.tag_name().name())), "{svg}");
    elements().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()).map(str::to_owned).collect()
}

#[test]
fn text_stays_text() {
    const NAME: &str = r#""];<b>&amp;\N"#;
    const STRING: &str = r#""</text><script/>\"]; x -> y &lt; \\N""#;
    let project = Project::new(format!("pred go(string,string).\n% rule: {NAME}\ngo(\"\",{STRING}).\n"));
    let has_both = |svg: &str| [NAME, STRING].iter().all(|wanted| texts(svg).iter().any(|it| it == wanted));
    for output in ["out.svg", "out.dot"] {
        assert_eq!(project.run(&["graph", "test.apl", "--relation", "go", "--from", "\"\"", "-o", output]).code, 0);
    }
    assert!(has_both(&project.read("out.svg")), "{}", project.read("out.svg"));
    if !has_program("dot") {
        return;
    }
    let drawn = Run::of(Command::new("dot").arg("-Tsvg").arg(project.path("out.dot"))).stdout;
    assert!(has_both(&drawn) && drawn.matches("class=\"node\"").count() == 2, "{drawn}");
}
