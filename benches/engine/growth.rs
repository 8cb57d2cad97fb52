//! Time and peak memory at the size that the manual promises, against a tenth of it.

use std::process::Command;

use crate::measure::{Outcome, Sample, heading, medians, row, time};

const RULES: &str = concat!(
    r"id : name_type. tm : type. nat : type.
unit : tm. var : id -> tm. app : (tm,tm) -> tm. lam : id\tm -> tm. z : nat. s : nat -> nat.
pred numeral(int,nat). numeral(0,z). numeral(N,s(T)) :- N > 0, M is N - 1, numeral(M,T).
pred size(nat,int). size(z,0). size(s(T),N) :- size(T,M), N is M + 1.
pred copies(int,tm,[tm]). copies(0,_,[]). copies(N,T,[T|Ts]) :- N > 0, M is N - 1, copies(M,T,Ts).
",
    include_str!("../../tests/evaluator.apl")
);
const ROUNDS: usize = 3;

struct Job {
    name: &'static str,
    size: usize,
    program: fn(usize) -> String,
}

/// Parses, swaps, unifies and prints it.
fn handle(term: String) -> String {
    format!("? exists T,U. T = {term}, X = (a~b)T, U = (b~a)X, U = T.")
}

fn binders(bound: &str, count: usize) -> String {
    let binders: String = (0..count).map(|number| format!(r"lam({bound}{number}\")).collect();
    format!("{binders}app(var({bound}0),var(a)){}", ")".repeat(count))
}

const JOBS: [Job; 7] = [
    Job {
        name: "a list in the source",
        size: 100_000,
        program: |size| handle(format!("[{}]", vec!["var(a)"; size].join(","))),
    },
    Job {
        name: "a list built by a predicate",
        size: 100_000,
        program: |size| format!("? exists T,U. copies({size},var(a),T), X = (a~b)T, copies({size},var(b),U), U = X."),
    },
    Job {
        name: "a deep term",
        size: 10_000,
        program: |size| handle(format!("{}var(a){}", "app(".repeat(size), ",unit)".repeat(size))),
    },
    Job {
        name: "nested binders, all renamed",
        size: 1000,
        program: |size| format!("? X = {}, X = {}.", binders("x", size), binders("y", size)),
    },
    Job {
        name: "clauses",
        size: 10_000,
        program: |size| {
            let facts: String = (0..size).map(|number| format!("next({number},{}).\n", number + 1)).collect();
            format!("pred next(int,int).\n{facts}? next(5,X).")
        },
    },
    Job {
        name: "a deep recursion",
        size: 1_000_000,
        program: |size| format!("? exists T. numeral({size},T), size(T,N)."),
    },
    Job { name: "a long evaluation", size: 300_000, program: |size| format!("? iterate({size},unit,V).") },
];

/// Of `gainsay run` on the rules and then `program`. The file lasts as long as the first result.
pub fn runner(program: &str) -> Outcome<(tempfile::NamedTempFile, Command)> {
    let file = tempfile::Builder::new().suffix(".apl").tempfile()?;
    std::fs::write(&file, format!("{RULES}{program}"))?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_gainsay"));
    command.args(["run", "--format", "json", "--no-warnings"]).arg(file.path());
    Ok((file, command))
}

fn run(job: &Job, size: usize) -> Outcome<Sample> {
    let (_file, mut command) = runner(&(job.program)(size))?;
    let sample = time(&mut command)?;
    if !sample.output.contains(r#""answer":"yes""#) || sample.output.contains(r#""message":"#) {
        return Err(format!("{} of size {size} has no answer to show", job.name).into());
    }
    // A child's peak memory starts from this process's own.
    Ok(Sample { output: String::new(), ..sample })
}

pub fn table() -> Outcome<()> {
    let columns = ["job", "size", "time", "peak memory", "time at ten times the size", "memory at ten times the size"];
    heading("Growth, for the whole process", &columns);
    for job in &JOBS {
        let samples = medians(ROUNDS, 2, |larger| run(job, job.size * [1, 10][larger]))?;
        let ratios = [samples[1].seconds / samples[0].seconds, samples[1].megabytes / samples[0].megabytes];
        row(&[
            job.name.to_owned(),
            job.size.to_string(),
            format!("{:.2} s", samples[0].seconds),
            format!("{:.0} MB", samples[0].megabytes),
            format!("{:.2} s, {:.1}×", samples[1].seconds, ratios[0]),
            format!("{:.0} MB, {:.1}×", samples[1].megabytes, ratios[1]),
        ]);
    }
    println!();
    Ok(())
}
