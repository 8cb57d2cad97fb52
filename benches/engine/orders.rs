//! How much the written order of a check's hypotheses matters.

use std::path::Path;

use itertools::Itertools;

use crate::measure::{Outcome, among, checker, heading, medians, row};

const ROUNDS: usize = 5;
/// A folder, and the files of its rules.
type Rules = (&'static str, &'static [&'static str]);

const LAMBDA: Rules = ("lambda", &["lam.apl", "lam-debug.apl"]);
const LF: Rules = ("LFEquiv", &["lf-eq.apl"]);

/// The rules, the file that states the check, its name, and a depth that takes a while.
const CHECKS: [(Rules, &str, &str, u64); 8] = [
    (LAMBDA, "permutations-nf.apl", "tc_prog", 10),
    (LAMBDA, "permutations-nf.apl", "tc_sound", 9),
    (LF, "check.apl", "lem3.2(1)", 14),
    (LF, "check.apl", "lem3.3(4)", 12),
    (LF, "check.apl", "lem3.4(1)", 12),
    (LF, "check.apl", "lem3.4(2)", 12),
    (LF, "check.apl", "lem3.5(1)", 12),
    (LF, "check.apl", "lem3.5(2)", 12),
];

pub fn table(shared: &Path) -> Outcome<()> {
    heading("Every order of a check's hypotheses", &["check", "orders", "best", "worst", "ratio"]);
    for ((folder, rules), file, check, depth) in CHECKS {
        let folder = shared.join("corpus").join(folder);
        let formulas = reorderings(&std::fs::read_to_string(folder.join(file))?, check).ok_or("no such check")?;
        let single = tempfile::Builder::new().suffix(".apl").tempfile()?;
        let samples = medians(ROUNDS, formulas.len(), |order| {
            std::fs::write(&single, format!("#check \"{check}\" {depth} : {}.", formulas[order]))?;
            among(checker(&folder).args(rules).arg(single.path()), check, "none")
        })?;
        let times = samples.iter().map(|sample| sample.seconds);
        let (best, worst) = (times.clone().fold(f64::MAX, f64::min), times.fold(0.0, f64::max));
        let [best_time, worst_time] = [best, worst].map(|seconds| format!("{:.1} ms", seconds * 1e3));
        let ratio = format!("{:.2}×", worst / best);
        row(&[format!("{check} {depth}"), formulas.len().to_string(), best_time, worst_time, ratio]);
    }
    println!();
    Ok(())
}

/// The check's formula in each order of its hypotheses. Its freshness tests move as one.
fn reorderings(source: &str, check: &str) -> Option<Vec<String>> {
    let formula = source.split_once(&format!("\"{check}\""))?.1.split_once(':')?.1.split_once('.')?.0;
    let (hypotheses, conclusion) = formula.split_once("=>")?;
    let mut nesting = 0;
    let goals = hypotheses.split(|character| {
        nesting += i32::from(character == '(') - i32::from(character == ')');
        character == ',' && nesting == 0
    });
    let (tests, mut goals): (Vec<String>, Vec<String>) = goals.map(str::to_owned).partition(|goal| goal.contains('#'));
    goals.extend((!tests.is_empty()).then(|| tests.join(",")));
    Some(
        goals
            .iter()
            .permutations(goals.len())
            .map(|order| format!("{} => {conclusion}", order.iter().join(",")))
            .collect(),
    )
}
