//! The files in `cases/verdicts`. A comment before each directive says what it must come to.

use serde_json::Value;

use crate::support::{Run, gainsay, root, text};

const SEARCHES: [&[&str]; 3] = [&[], &["--plain", "--jit", "off"], &["--jit", "on", "--jobs", "3"]];

fn run(arguments: &[&str]) -> Run {
    Run::of(&mut gainsay(&root().join("tests/cases/verdicts"), &[arguments, &["--format", "json"]].concat()))
}

fn is_as_marked(mark: &str, result: &Value, warnings: &str) -> bool {
    let is_weak = result.get("weak").is_some();
    let place = format!("{}:{}:", text(result, "file"), result["line"]);
    match mark.split_once(' ').unwrap_or((mark, "")) {
        ("counterexample", "") => result["verdict"] == "counterexample",
        ("counterexample", depth) => {
            result["verdict"] == "counterexample" && result["depth"] == depth.parse::<u64>().unwrap()
        }
        (verdict @ ("none" | "tested"), _) => result["verdict"] == verdict && !is_weak && result["undecided"] == 0,
        ("flagged", _) => is_weak || result["verdict"] == "counterexample" || result["verdict"] == "undecided",
        ("ends", _) => result["verdict"] != "timeout" && result["verdict"] != "error",
        ("warning", _) => warnings.contains(&place),
        _ => panic!("no such mark: {mark}"),
    }
}

#[test]
fn every_check_comes_out_as_marked() {
    let mut marks = 0;
    for entry in std::fs::read_dir(root().join("tests/cases/verdicts")).unwrap().map(Result::unwrap) {
        let (name, source) = (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap());
        let marked =
            (2..).zip(source.lines()).filter_map(|(next, line)| Some((next, line.strip_prefix("% expect: ")?)));
        let marked: Vec<(u64, &str)> = marked.filter(|&(_, mark)| mark != "yes").collect();
        for flags in SEARCHES.iter().filter(|_| !marked.is_empty()) {
            let run = run(&[&["check", &name], *flags].concat());
            let results = run.lines();
            for &(line, mark) in &marked {
                let result = results.iter().find(|result| result["line"] == line).unwrap();
                assert!(
                    is_as_marked(mark, result, &run.stderr),
                    "{name}:{line} with {flags:?} is not {mark}: {result}"
                );
            }
        }
        marks += marked.len();
    }
    assert_eq!(marks, 38);
}

#[test]
fn an_answer_keeps_a_name_in_its_scope() {
    let answer = &run(&["run", "escaping_name.apl"]).lines()[0];
    assert_eq!((text(answer, "answer"), answer["bindings"].get("X")), ("yes", None));
    assert!(answer["constraints"][0].as_str().unwrap().contains(" = "), "{answer}");
}

#[test]
fn a_later_check_does_not_stop_the_negation_of_an_earlier_one() {
    let result = &run(&["check", "later_check.apl", "--backend", "ne", "--only", "first"]).lines()[0];
    assert_eq!((text(result, "verdict"), text(result, "backend")), ("counterexample", "ne"));
}
