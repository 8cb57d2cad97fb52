//! Bugs beyond an exhaustive search, and long searches of correct rules.

use std::path::{Path, PathBuf};

use crate::measure::{Outcome, checker, heading, report, row, target};
use crate::models::{self, MODELS};
use crate::redex::{SEEDS, median_of_seeds, shown};

const ML_SECONDS: f64 = 60.0;
const EXPRESSIONS: [&str; 9] = ["unit", "var", "lam", "app", "let", "mkref", "deref", "assign", "loc"];

/// The seconds and the nodes of the counterexample, for one seed.
fn unsound_ml(shared: &Path, seed: u64) -> Outcome<Option<(f64, usize)>> {
    let mut command = checker(&shared.join("cases/open"));
    command.args(["ml.apl", "ml_any_let.apl", "ml_check.apl", "--seed", &seed.to_string()]);
    let (line, sample) = report(command.args(["--timeout", &ML_SECONDS.to_string()]), "sound")?;
    let nodes =
        |term: &String| term.split(|it: char| !it.is_alphanumeric()).filter(|it| EXPRESSIONS.contains(it)).count();
    Ok(line.bindings.get("E").map(|term| (sample.seconds, nodes(term))))
}

pub fn table(shared: &Path) -> Outcome<()> {
    heading("ML with references, where every let generalises", &["seed", "time", "nodes"]);
    let mut found = Vec::new();
    for seed in 1..=SEEDS {
        let result = unsound_ml(shared, seed)?;
        row(&[seed.to_string(), shown(result.map(|it| it.0)), result.map_or(String::new(), |it| it.1.to_string())]);
        found.extend(result);
    }
    let (mut times, mut nodes): (Vec<f64>, Vec<usize>) = found.into_iter().unzip();
    times.sort_by(f64::total_cmp);
    nodes.sort_unstable();
    let (seconds, nodes) = (times.get(SEEDS as usize / 2).copied(), nodes.get(SEEDS as usize / 2));
    println!();
    target(&format!("within 60 s: {}", shown(seconds)), seconds.is_some_and(|it| it <= ML_SECONDS));
    target(&format!("20 nodes or fewer: {}", nodes.unwrap_or(&0)), nodes.is_some_and(|&it| it <= 20));
    for (file, check) in [("stlcL-bug5.apl", "tc_pres"), ("stlcL-bug6.apl", "tc_prog")] {
        let seconds = median_of_seeds(&shared.join("corpus/Redex"), &["stlcL.apl", file, "check.apl"], check, 10.0)?;
        target(&format!("`{file}` {check} within 0.1 s: {}", shown(seconds)), seconds.is_some_and(|it| it <= 0.1));
    }
    println!();
    Ok(())
}

/// Ten minutes for each correct model, divided between its checks. There is one process for each core.
pub fn correct(shared: &Path) -> Outcome<()> {
    let ml = ["ml.apl", "ml_value_let.apl", "ml_check.apl"].map(|file| shared.join("cases/open").join(file));
    let mut runs: Vec<(&str, Vec<PathBuf>)> = vec![("ML", ml.to_vec())];
    runs.extend(MODELS.map(|model| (model, vec![models::folder().join(format!("{model}.apl"))])));
    heading("Correct rules", &["model", "check", "verdict", "complete to depth", "random cases", "peak memory"]);
    let mut is_quiet = true;
    for group in runs.chunks(std::thread::available_parallelism()?.get()) {
        let results: Vec<_> = std::thread::scope(|scope| {
            let threads: Vec<_> = group.iter().map(|(_, files)| scope.spawn(|| ten_minutes(files))).collect();
            threads.into_iter().map(|thread| thread.join().unwrap_or_else(|_| Err("a run failed".into()))).collect()
        });
        for ((model, _), rows) in group.iter().zip(results) {
            let rows = rows?;
            is_quiet &= !rows.is_empty();
            for cells in rows {
                is_quiet &= ["timeout", "none"].contains(&cells[1].as_str());
                row(&[&[(*model).to_owned()], &cells[..]].concat());
            }
        }
    }
    println!();
    target("no counterexample in 10 minutes", is_quiet);
    println!();
    Ok(())
}

fn ten_minutes(files: &[PathBuf]) -> Result<Vec<[String; 5]>, String> {
    let run = || -> Outcome<Vec<[String; 5]>> {
        let checks = std::fs::read_to_string(&files[files.len() - 1])?.matches("\n#check ").count().max(1);
        let mut command = checker(Path::new("."));
        command.args(files).args(["--stats", "--timeout", &(600 / checks).to_string()]);
        let sample = crate::measure::time(&mut command)?;
        let cells = |line: &str| {
            let line: serde_json::Value = serde_json::from_str(line)?;
            let [check, verdict] = ["check", "verdict"].map(|field| line[field].as_str().unwrap_or("").to_owned());
            let (depth, cases) = (line["depth"].to_string(), line["stats"]["random"]["cases"].to_string());
            Ok([check, verdict, depth, cases, format!("{:.0} MB", sample.megabytes)])
        };
        sample.output.lines().map(cells).collect()
    };
    run().map_err(|cause| cause.to_string())
}
