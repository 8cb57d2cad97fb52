//! Long searches of correct rules, which must find nothing.

use std::path::{Path, PathBuf};

use crate::deep::ml_folder;
use crate::measure::{Outcome, checker, heading, on_all_cores, row, time};
use crate::planted::{check_names, models};

/// For each model, divided between its checks.
const SECONDS: f64 = 60.0;

/// The model's row.
fn search(files: &[PathBuf]) -> Outcome<[String; 5]> {
    let checks = check_names(&format!("\n{}", std::fs::read_to_string(&files[files.len() - 1])?)).len();
    let mut command = checker(Path::new("."));
    command.args(files).args(["--stats", "--timeout", &(SECONDS / checks as f64).to_string()]);
    let sample = time(&mut command)?;
    let lines: Vec<serde_json::Value> = sample.output.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
    if lines.len() != checks {
        return Err(format!("{} gave {} results for {checks} checks", files[0].display(), lines.len()).into());
    }
    let found = lines.iter().filter(|line| line["verdict"] != "timeout" && line["verdict"] != "none").count();
    let cases: u64 = lines.iter().filter_map(|line| line["stats"]["random"]["cases"].as_u64()).sum();
    let name: PathBuf = files[0].iter().skip(files[0].iter().count() - 2).collect();
    let memory = format!("{:.0} MB", sample.megabytes);
    Ok([name.display().to_string(), checks.to_string(), found.to_string(), cases.to_string(), memory])
}

pub fn table() -> Outcome<()> {
    let mut runs = vec![["ml.apl", "ml_value_let.apl", "ml_check.apl"].map(|file| ml_folder().join(file)).to_vec()];
    runs.extend(["deep", "redex", "held_out"].into_iter().flat_map(models).map(|model| vec![model]));
    heading("Correct rules", &["model", "checks", "with a counterexample or an error", "random cases", "peak memory"]);
    for cells in on_all_cores(&runs, |files| search(files))? {
        row(&cells);
    }
    println!();
    Ok(())
}
