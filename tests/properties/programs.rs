//! Every faster path against the plain interpreter, on random programs.

use std::collections::BTreeMap;

use gainsay_compiler::{Check, Program};
use gainsay_vm::{ClauseNames, Halt, JitMode, Outcome};
use serde_json::Value;

use super::random_program::random_program;
use super::{PLAIN_SECONDS, compiled, is_settled_by_negation, only, seeds, settings};
use crate::support::{Project, text, verdict};

#[test]
fn native_code_and_lazy_search_agree_with_the_plain_interpreter() {
    let mut seen: BTreeMap<String, usize> = BTreeMap::new();
    for seed in seeds(80) {
        let source = random_program(seed);
        let project = Project::new(&source);
        let run = |flags: &[&str]| -> Vec<Value> {
            let mut lines = project.json("check", flags);
            lines.iter_mut().for_each(|line| line["seconds"] = Value::Null);
            lines
        };
        let mut plain = run(&["--plain", "--jit=off", "--timeout", PLAIN_SECONDS]);
        plain.retain(|line| line["verdict"] != "timeout");
        if plain.is_empty() {
            continue;
        }
        let searches = [["--plain", "--jit=on"], ["--jobs=1", "--jit=off"], ["--jobs=9", "--jit=on"]];
        let [native, lazy, lazy_native] = searches.map(|flags| run(&[&flags[..], &only(&plain)].concat()));
        for index in 0..plain.len() {
            let results = [&plain[index], &native[index], &lazy[index], &lazy_native[index]];
            let context = format!("seed {seed}, check {index}:\n{source}\n{results:#?}");
            assert!(results.iter().all(|line| line["verdict"] != "error"), "{context}");
            if results.iter().any(|line| line["verdict"] == "timeout") {
                continue;
            }
            assert!(
                results[0] == results[1]
                    && ["bindings", "complete"].iter().all(|field| results[2][field] == results[3][field]),
                "{context}"
            );
            assert_eq!(verdict(results[2]), verdict(results[3]), "{context}");
            assert!(verdict(results[2]) == verdict(results[0]) || is_settled_by_negation(results[2]), "{context}");
            *seen.entry(text(results[0], "verdict").to_owned()).or_default() += 1;
        }
    }
    println!("{seen:?}");
    assert!(seen.len() == 4 && seen.values().all(|&count| count >= 4), "{seen:?}");
}

/// The least depth at which the conclusion fails for some case, found on the machine directly.
fn least_failing_depth(program: &Program, check: &Check, clause_names: ClauseNames) -> Result<Option<u32>, Halt> {
    let mut solver = super::solver(program, JitMode::Off);
    for depth in 1..=2 {
        solver.reset(settings(clause_names));
        solver.set_depth(depth, &check.literals);
        solver.limit_steps(500_000);
        let mut more = solver.solve(check.written.search, &[])?;
        while more {
            let arguments = solver.yielded().to_vec();
            let all: Vec<_> =
                arguments.iter().zip(&check.parameters).map(|(&term, parameter)| (term, parameter.ty)).collect();
            let start = solver.checkpoint();
            let mut case = solver.list_holes(&all).map_or(Ok(false), |holes| solver.generate(holes))?;
            while case {
                if solver.decide(check.written.conclusion, &arguments, false)? == Outcome::Fails {
                    return Ok(Some(depth));
                }
                case = solver.generate_again(start)?;
            }
            more = solver.solve_again()?;
        }
    }
    Ok(None)
}

/// Replay would catch a name wrongly taken as new only when that gives a false counterexample.
/// This catches the counterexamples that it would lose.
#[test]
fn names_that_the_compiler_takes_as_new_lose_nothing() {
    let mut found = 0;
    for seed in seeds(150).map(|seed| 2 * seed) {
        // Without recursion, since a loop through loose names branches at every turn.
        let is_recursive = |line: &&str| line.split_once(":-").is_some_and(|(head, body)| body.contains(&head[..3]));
        let text = random_program(seed).lines().filter(|line| !is_recursive(line)).collect::<Vec<_>>().join("\n");
        let program = compiled(&text);
        for check in &program.checks {
            let [analysed, all_loose] =
                [ClauseNames::Loose, ClauseNames::AllLoose].map(|names| least_failing_depth(&program, check, names));
            if analysed == Err(Halt::StepLimit) || all_loose == Err(Halt::StepLimit) {
                continue;
            }
            assert_eq!(analysed, all_loose, "seed {seed}, check {}:\n{text}", check.name);
            found += usize::from(analysed.unwrap().is_some());
        }
    }
    assert!(found > 100, "{found}");
}
