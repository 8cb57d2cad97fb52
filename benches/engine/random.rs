//! How many random cases are tested in a second.

use std::path::Path;

use crate::measure::{Outcome, checker, geometric_mean, heading, report, row};
use crate::planted::{check_names, models};

const SECONDS: &str = "3";

/// The last check of each correct model among the deep bugs.
pub fn table() -> Outcome<()> {
    heading("Random cases a second", &["model", "check", "cases a second"]);
    let mut rates = Vec::new();
    for model in models("deep") {
        let check = check_names(&std::fs::read_to_string(&model)?).pop().ok_or("a model has no check")?;
        let mut command = checker(Path::new("."));
        command.arg(&model).args(["--only", &check, "--backend", "random", "--timeout", SECONDS]);
        let (line, _) = report(&mut command, &check)?;
        let rate = line.cases as f64 / line.seconds;
        row(&[model.file_stem().unwrap_or_default().to_string_lossy().into_owned(), check, format!("{rate:.0}")]);
        rates.push(rate);
    }
    row(&["geometric mean".to_owned(), String::new(), format!("{:.0}", geometric_mean(rates.into_iter()))]);
    println!();
    Ok(())
}
