//! Rules as papers write them: with subsumption, transitivity, symmetry and conversion.

use std::path::Path;

use crate::measure::{Outcome, among, checker, heading, in_repository, medians, report, row, time};
use crate::redex::{median_of_seeds, shown};
use crate::systems::{bugs, shuffled, source};

const SYSTEMS: [&str; 7] = ["subtyping", "conversion", "rewriting", "records", "processes", "monoid", "bounded"];
const CAP: f64 = 10.0;
const ROUNDS: usize = 5;
const ORDERS: u64 = 20;

/// What makes the typing of `subtyping.apl` algorithmic. Without the reflexive clause the algorithm has to take open
/// types apart, and is 50 times as slow.
const ALGORITHMIC: [[&str; 2]; 5] = [
    ["algo(_,top).", "algo(T,T). algo(_,top)."],
    ["of(G,M,T) :- of(G,M,S), sub(S,T).", ""],
    ["of(G,M,arr(S,T)), of(G,N,S).", "of(G,M,arr(S,T)), of(G,N,R), algo(R,S)."],
    ["of(G,M,nat).", "of(G,M,S), algo(S,nat)."],
    ["=> of([],N,T).", "=> exists S. of([],N,S), algo(S,T)."],
];
/// The same for `covariant.apl`, among the deep cases.
const AT_USES: [[&str; 2]; 4] = [
    ["typed(G,E,T) :- typed(G,E,S), sub(S,T).", ""],
    ["fun_t(T,U)), typed(G,B,T).", "fun_t(T,U)), typed(G,B,S), sub(S,T)."],
    ["typed(G,A,ref_t(T)), typed(G,B,T).", "typed(G,A,R), sub(R,ref_t(T)), typed(G,B,T)."],
    ["typed(G,A,ref_t(T)).", "typed(G,A,R), sub(R,ref_t(T))."],
];

pub fn table() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    true_lemmas(folder)?;
    planted_bugs(folder)?;
    against_algorithmic_rules(folder)?;
    orders(folder)?;
    random_search(folder)
}

fn edited(source: &str, edits: &[[&str; 2]]) -> Outcome<String> {
    edits.iter().try_fold(source.to_owned(), |text, [old, new]| match text.matches(old).count() {
        1 => Ok(text.replace(old, new)),
        _ => Err(format!("the rules should have `{old}` once").into()),
    })
}

fn capped(folder: &Path, file: &str) -> std::process::Command {
    let mut command = checker(folder);
    command.args([file, "--explain=off", "--timeout", &CAP.to_string()]);
    command
}

fn true_lemmas(folder: &Path) -> Outcome<()> {
    heading("True lemmas", &["system", "lemma", "verdict", "depth", "cases", "undecided", "time"]);
    for system in SYSTEMS {
        std::fs::write(folder.join("rules.apl"), source(system))?;
        let lines = time(&mut capped(folder, "rules.apl"))?.lines()?;
        for line in lines {
            let counts = [line.depth, line.cases, line.undecided].map(|count| count.to_string());
            row(&[&[system.to_string(), line.check, line.verdict], &counts[..], &[shown(Some(line.seconds))]].concat());
        }
    }
    println!();
    Ok(())
}

fn planted_bugs(folder: &Path) -> Outcome<()> {
    heading("Planted bugs", &["system", "bug", "lemma", "result", "depth", "time"]);
    for system in SYSTEMS {
        for bug in bugs(system) {
            std::fs::write(folder.join("bug.apl"), bug.planted_in(&source(system)))?;
            for check in &bug.checks {
                let (line, _) = report(capped(folder, "bug.apl").args(["--only", check]), check)?;
                let is_unproved = line.verdict != "counterexample" && line.undecided > 0;
                let result = if is_unproved { "unproved".to_owned() } else { line.verdict };
                let (depth, seconds) = (line.depth.to_string(), shown(Some(line.seconds)));
                row(&[system.to_string(), bug.name.clone(), check.clone(), result, depth, seconds]);
            }
        }
    }
    println!();
    Ok(())
}

/// At one depth the two kinds of rule meet different cases. So a third run takes its cases from the algorithmic rules,
/// and decides them by the declarative ones.
fn against_algorithmic_rules(folder: &Path) -> Outcome<()> {
    let declarative = source("subtyping");
    let typing = declarative.lines().filter(|line| line.starts_with("pred of(") || line.starts_with("of("));
    let renamed: String = typing.map(|line| line.replace("of(", "has(") + "\n").collect();
    let mixed = edited(&declarative, &ALGORITHMIC[..4])?;
    let mixed =
        edited(&mixed, &[["func subst(", &format!("{renamed}func subst(")], ["=> of([],N,T).", "=> has([],N,T)."]])?;
    let runs = [
        ("algorithmic", "algorithmic", edited(&declarative, &ALGORITHMIC)?),
        ("algorithmic", "declarative", mixed),
        ("declarative", "declarative", declarative.clone()),
    ];
    for (number, (_, _, rules)) in runs.iter().enumerate() {
        std::fs::write(folder.join(format!("{number}.apl")), rules)?;
    }
    let samples = medians(ROUNDS, runs.len(), |run| {
        let mut command = checker(folder);
        command.args([&format!("{run}.apl"), "--explain=off", "--backend", "nf", "--only", "preservation"]);
        among(&mut command, "preservation", "none")
    })?;
    heading("Preservation with subtyping", &["hypotheses", "conclusion", "cases", "time"]);
    for ((hypotheses, conclusion, _), sample) in runs.iter().zip(&samples) {
        row(&[hypotheses.to_string(), conclusion.to_string(), sample.output.clone(), shown(Some(sample.seconds))]);
    }
    println!();
    Ok(())
}

fn orders(folder: &Path) -> Outcome<()> {
    let written = source("subtyping");
    std::fs::write(folder.join("0.apl"), &written)?;
    for seed in 1..=ORDERS {
        std::fs::write(folder.join(format!("{seed}.apl")), shuffled(&written, seed))?;
    }
    heading(
        "Random orders of the clauses and premises of `subtyping.apl`",
        &["lemma", "as written", "best", "worst", "ratio"],
    );
    for line in time(&mut capped(folder, "0.apl"))?.lines()? {
        // A verdict that differs is an error.
        let samples = medians(ROUNDS, 1 + ORDERS as usize, |order| {
            let mut command = capped(folder, &format!("{order}.apl"));
            among(command.args(["--only", &line.check]), &line.check, "none")
        })?;
        let times = || samples.iter().map(|sample| sample.seconds);
        let (best, worst) = (times().fold(f64::INFINITY, f64::min), times().fold(0.0, f64::max));
        let times = [samples[0].seconds, best, worst].map(|seconds| shown(Some(seconds)));
        row(&[&[line.check], &times[..], &[format!("{:.1}×", worst / best)]].concat());
    }
    println!();
    Ok(())
}

fn random_search(folder: &Path) -> Outcome<()> {
    let rules = std::fs::read_to_string(in_repository("benches/deep/covariant.apl"))?;
    let unsound = edited(&rules, &[["sub(A,B), sub(B,A).", "sub(A,B)."]])?;
    heading("Covariant references, by the random search", &["subtyping", "median time"]);
    for (place, text) in
        [("in a rule of its own", unsound.clone()), ("where a value is used", edited(&unsound, &AT_USES)?)]
    {
        std::fs::write(folder.join("cells.apl"), text)?;
        row(&[place.to_owned(), shown(median_of_seeds(folder, &["cells.apl"], "sound", 3.0 * CAP)?)]);
    }
    println!();
    Ok(())
}
