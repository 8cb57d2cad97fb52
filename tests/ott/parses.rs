//! Our parses of each line of each rule, beside Ott's own.

use std::collections::BTreeSet;
use std::process::Command;

use regex::Regex;

use super::specifications;
use crate::shared::folder;
use crate::support::{Project, has_program, root, text};

/// The productions, the variables and the brackets of lists, from left to right.
type Parse = Vec<String>;

fn of_gainsay(structure: &str) -> Parse {
    let spaced = structure.replace('[', " [ ").replace(']', " ] ");
    spaced.split([' ', '(', ')', ',', ';']).filter(|it| !it.is_empty() && *it != "..").map(str::to_owned).collect()
}

/// Ott's parses of each of `lines`. Its `-parse` builds a parser for each, which takes too long. But it prints all the
/// parses of an ambiguous premise, so each line becomes one.
fn of_ott(mut ott: Command, lines: &[&str]) -> Vec<BTreeSet<Parse>> {
    let premises: String = lines.iter().map(|line| format!("PROBE {line} EBORP\n")).collect();
    let rule = format!("{premises}---- :: all\nPROBE {} EBORP\n", lines[0]);
    let [twin, judgement] =
        ["two", "one"].map(|it| format!("defn\nPROBE formula EBORP :: :: probed_{it} :: probe_ by\n\n"));
    let probe = format!("defns\nProbes :: '' ::=\n{twin}{judgement}{rule}");
    let project = Project::empty().with("probe.ott", probe);
    let output = ott.args(["-picky_multiple_parses", "true"]).arg(project.path("probe.ott")).output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let running_index = Regex::new(r"\[\d+\]").unwrap();
    let token =
        Regex::new(r"St_node :[^:]*:([^:]*):|(?:St_nonterm|St_nontermsub|Ste_metavar|Ste_var) ([^)]*)|([\[\]])")
            .unwrap();
    let parse = |tree: &str| -> Parse {
        let tree = running_index.replace_all(tree, "ᵢ");
        token.captures_iter(&tree).map(|found| found.extract::<1>().1[0].to_owned()).collect()
    };
    let trees = |answer: &str| {
        let answer = answer.split("Error: ").next().unwrap();
        answer.lines().filter_map(|line| Some(parse(line.split_once(":probed_one:")?.1))).collect()
    };
    let answer = |line: &&str| printed.split_once(&format!("parses of \"PROBE {line} EBORP\":")).map_or("", |it| it.1);
    lines.iter().map(answer).map(trees).collect()
}

/// Returns how many lines were compared.
fn compare(arguments: &[&str], ott: Command, faults: &mut Vec<String>) -> usize {
    let run = Project::empty().run(&[&["import", "--parses", "--format", "json"], arguments].concat());
    let lines = run.lines();
    let theirs = of_ott(ott, &lines.iter().map(|line| text(line, "text")).collect::<Vec<_>>());
    for (line, theirs) in lines.iter().zip(theirs) {
        let ours = line["parses"].as_array().unwrap().iter().map(|it| of_gainsay(it.as_str().unwrap()));
        let ours: BTreeSet<Parse> = ours.collect();
        if ours != theirs {
            let only = |one: &BTreeSet<Parse>, other| one.difference(other).map(|it| it.join(" ")).collect::<Vec<_>>();
            let place = format!("{}:{}: {}", line["file"], line["line"], line["text"]);
            faults.push(format!(
                "{place}\n  only ours: {:#?}\n  only Ott's: {:#?}",
                only(&ours, &theirs),
                only(&theirs, &ours)
            ));
        }
    }
    lines.len()
}

#[test]
fn our_own_files_parse_as_in_ott() {
    if !has_program("ott") {
        return;
    }
    let mut faults = Vec::new();
    for file in ["examples/ott/sums.ott", "tests/ott/records.ott", "tests/ott/priorities.ott"] {
        let path = root().join(file);
        let mut ott = Command::new("ott");
        ott.args(["-colour", "false"]).arg(&path);
        assert!(compare(&[path.to_str().unwrap()], ott, &mut faults) > 10);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_public_files_parse_as_in_ott() {
    let Some(shared) = folder().filter(|_| has_program("ott")) else { return };
    let mut faults = Vec::new();
    for it in specifications::all(&shared) {
        assert!(compare(&it.arguments(), it.ott(), &mut faults) >= it.rules, "{}", it.name);
    }
    assert!(faults.is_empty(), "{} lines differ:\n{}", faults.len(), faults.join("\n"));
}
