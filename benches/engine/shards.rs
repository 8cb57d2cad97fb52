//! The work in the shards of one deep check, beside that of a single run.

use std::path::Path;

use serde::Deserialize;

use crate::measure::{Outcome, checker, heading, row, time};

/// The folder, the files, the name and the depth.
const CHECKS: [(&str, &[&str], &str, u32); 3] = [
    ("corpus/lambda", &["lam.apl", "lam-debug.apl", "lam-check.apl"], "tc_sound", 14),
    ("corpus/Redex", &["stlcL.apl", "stlcL-debug.apl", "check.apl"], "tc_pres", 16),
    ("baseline", &["pairs.apl"], "preservation", 14),
];

#[derive(Deserialize)]
struct Line {
    verdict: String,
    stats: Stats,
}

#[derive(Deserialize)]
struct Stats {
    predicates: Vec<Predicate>,
    race_steps: u64,
}

#[derive(Deserialize)]
struct Predicate {
    inferences: u64,
}

fn inferences(folder: &Path, arguments: &[&str]) -> Outcome<f64> {
    let output = time(checker(folder).args(arguments).args(["--stats", "--explain=off"]))?.output;
    let Line { verdict, stats } = serde_json::from_str(&output)?;
    if verdict != "none" {
        return Err(format!("expected no counterexample, not the verdict {verdict}").into());
    }
    Ok((stats.race_steps + stats.predicates.iter().map(|it| it.inferences).sum::<u64>()) as f64)
}

pub fn table(shared: &Path) -> Outcome<()> {
    heading("Shards of one check", &["check", "inferences in one run", "shards", "largest / mean", "sum / one run"]);
    for (folder, files, check, depth) in CHECKS {
        let (folder, depth) = (shared.join(folder), depth.to_string());
        let arguments = [files, &["--only", check, "--depth", &depth]].concat();
        let whole = inferences(&folder, &arguments)?;
        for count in [16, 256] {
            let shards = (1..=count).map(|index| {
                inferences(&folder, &[&arguments[..], &["--shard", &format!("{index}/{count}")]].concat())
            });
            let shards: Vec<f64> = shards.collect::<Outcome<_>>()?;
            let sum: f64 = shards.iter().sum();
            let balance = shards.into_iter().fold(0.0, f64::max) * f64::from(count) / sum;
            let ratios = [balance, sum / whole].map(|ratio| format!("{ratio:.2}×"));
            row(&[
                &[format!("{check} {depth}"), format!("{:.0} million", whole / 1e6), count.to_string()],
                &ratios[..],
            ]
            .concat());
        }
    }
    println!();
    Ok(())
}
