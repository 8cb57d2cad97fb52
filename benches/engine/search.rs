//! The default search on the whole corpus, against the reference tool.

use std::path::Path;

use serde_json::Value;

use crate::lambda::scale;
use crate::measure::{Outcome, among, checker, heading, medians, row};

/// Shorter runs of the reference say more about its start than about its search.
const LEAST_SECONDS: f64 = 0.1;
const ROUNDS: usize = 3;

pub fn table(shared: &Path) -> Outcome<()> {
    let scale = scale(shared)?;
    let (mut exhausted, mut refuted) = (Vec::new(), Vec::new());
    for line in std::fs::read_to_string(shared.join("reference/nf.jsonl"))?.lines() {
        let recorded: Value = serde_json::from_str(line)?;
        let reference = recorded["seconds"].as_f64().ok_or("no time")?;
        if reference < LEAST_SECONDS {
            continue;
        }
        let folder = shared.join("corpus").join(recorded["folder"].as_str().ok_or("no folder")?);
        let files: Vec<&str> =
            recorded["files"].as_array().ok_or("no files")?.iter().filter_map(Value::as_str).collect();
        let (check, depth) = (recorded["check"].as_str().ok_or("no name")?, recorded["depth"].to_string());
        let finds_one = recorded["verdict"] == "counterexample";
        let verdict = if finds_one { "counterexample" } else { "none" };
        let ours = medians(ROUNDS, 1, |_| {
            among(checker(&folder).args(&files).args(["--only", check, "--depth", &depth]), check, verdict)
        })?;
        if finds_one { &mut refuted } else { &mut exhausted }.push(reference * scale / ours[0].seconds);
    }
    let title = format!("The default search on the corpus, with the speed-up over αProlog 0.4 (scaled by {scale:.2})");
    heading(&title, &["checks that the reference", "number", "geometric mean", "least", "most"]);
    for (kind, mut speed_ups) in
        [("searches without a counterexample", exhausted), ("finds a counterexample to", refuted)]
    {
        speed_ups.sort_by(f64::total_cmp);
        let mean = (speed_ups.iter().map(|speed_up| speed_up.ln()).sum::<f64>() / speed_ups.len() as f64).exp();
        let figures = [mean, speed_ups[0], speed_ups[speed_ups.len() - 1]].map(|figure| format!("{figure:.0}×"));
        row(&[&[kind.to_owned(), speed_ups.len().to_string()][..], &figures].concat());
    }
    println!();
    Ok(())
}
