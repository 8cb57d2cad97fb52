//! Direct code against the interpreter, on random programs.

use gainsay_compiler::Program;
use gainsay_vm::{ClauseNames, JitMode};
use serde_json::Value;

use super::moded_program::moded_program;
use super::{PLAIN_SECONDS, compiled, only, seeds, settings};
use crate::support::{Project, verdict};

const MAX_ANSWERS: usize = 5;
const STEP_LIMIT: u64 = 100_000;

/// For each query: its answers with their constraints, or why it stopped; and the steps that it took.
fn run_queries(program: &Program, jit: JitMode, clause_names: ClauseNames) -> Vec<(Vec<String>, u64)> {
    let settings = settings(clause_names);
    let mut solver = super::solver(program, jit);
    solver.reset(settings);
    solver.prepare(&program.queries.iter().map(|query| query.entry).collect::<Vec<_>>());
    let mut results = Vec::new();
    for query in &program.queries {
        solver.reset(settings);
        solver.set_values(3, &query.literals);
        solver.limit_steps(STEP_LIMIT);
        let (mut answers, mut found) = (Vec::new(), solver.solve(query.entry, &[]));
        while found == Ok(true) && answers.len() < MAX_ANSWERS {
            let values = solver.yielded().to_vec();
            let mut terms = solver.export(&values).unwrap();
            // That is a place on the heap.
            terms.names.iter_mut().for_each(|name| name.identity = 0);
            answers.push(format!("{terms:?}"));
            found = solver.solve_again();
        }
        answers.push(format!("{found:?}"));
        results.push((answers, solver.steps_taken(STEP_LIMIT)));
    }
    results
}

#[test]
fn queries_have_the_same_answers_in_the_same_order() {
    let (mut direct_answers, mut direct_failures) = (0, 0);
    for seed in seeds(60) {
        let text = moded_program(seed);
        let program = compiled(&text);
        let names = if seed % 5 == 0 { ClauseNames::Loose } else { ClauseNames::New };
        let [interpreted, native] = [JitMode::Off, JitMode::On].map(|jit| run_queries(&program, jit, names));
        for (number, ((expected, steps), (answers, native_steps))) in interpreted.iter().zip(&native).enumerate() {
            if *steps < STEP_LIMIT {
                assert_eq!(answers, expected, "seed {seed}, query {number}:\n{text}");
            }
            // Only direct code saves steps in a query.
            if native_steps < steps {
                *(if answers.len() > 1 { &mut direct_answers } else { &mut direct_failures }) += 1;
            }
        }
    }
    assert!(direct_answers > 200 && direct_failures > 100, "{direct_answers} {direct_failures}");
}

#[test]
fn checks_have_the_same_cases_and_counterexamples() {
    let mut compared = 0;
    for seed in seeds(16) {
        let source = moded_program(seed);
        let project = Project::new(&source);
        let run = |flags: &[&str]| project.json("check", &[flags, &["--jobs=1", "--explain=off"]].concat());
        let mut plain = run(&["--plain", "--jit=off", "--timeout", PLAIN_SECONDS]);
        plain.retain(|line| line["verdict"] != "timeout");
        if plain.is_empty() {
            continue;
        }
        let searches: [&[&str]; 3] = [&["--plain", "--jit=on"], &["--jit=off"], &["--jit=on"]];
        let [native, lazy, lazy_native] = searches.map(|flags| run(&[flags, &only(&plain)].concat()));
        for (expected, found) in plain.iter().zip(&native).filter(|(_, found)| found["verdict"] != "timeout") {
            assert_eq!(found["cases"], expected["cases"], "seed {seed}:\n{source}");
        }
        let outcome = |line: &Value| (verdict(line), line["bindings"].clone(), line["weak"].clone());
        for (expected, found) in plain.iter().zip(&native).chain(lazy.iter().zip(&lazy_native)) {
            if expected["verdict"] != "timeout" && found["verdict"] != "timeout" {
                assert_eq!(outcome(found), outcome(expected), "seed {seed}:\n{source}");
                compared += 1;
            }
        }
    }
    assert!(compared > 50, "{compared}");
}
