//! From start to verdict, for a small file with a shallow bug.

use crate::measure::{Outcome, heading, in_repository, medians, plain_checker, row, time};

/// Two examples as one program. The check to run is in the second.
const FILES: [&str; 2] = ["lambda.apl", "subtyping.apl"];
const ROUNDS: usize = 101;

pub fn table() -> Outcome<()> {
    let folder = in_repository("examples");
    let texts: Vec<String> =
        FILES.iter().map(|file| std::fs::read_to_string(folder.join(file))).collect::<Result<_, _>>()?;
    let sample =
        medians(ROUNDS, 1, |_| time(plain_checker(&folder).args(FILES).args(["--only", "substitutable"])))?.remove(0);
    if !sample.output.contains(r#""verdict":"counterexample""#) {
        return Err(format!("expected a counterexample: {}", sample.output).into());
    }
    heading("From start to verdict", &["program", "lines", "whole process", "peak memory"]);
    let lines = texts.concat().lines().count();
    row(&[
        FILES.join(" "),
        lines.to_string(),
        format!("{:.1} ms", sample.seconds * 1e3),
        format!("{:.1} MB", sample.megabytes),
    ]);
    println!();
    Ok(())
}
