//! Computing on ground terms, against code written by hand.

use std::process::Command;
use std::time::Instant;

use crate::by_hand;
use crate::measure::{Outcome, Sample, heading, in_repository, medians, row, time};

const RUNS: usize = 5;

/// A title, a file, its predicate, the rounds, and the same by hand.
type Work = (&'static str, &'static str, &'static str, i64, fn(i64) -> i64);

const WORK: [Work; 3] = [
    ("normal forms, with indices", "first_order.apl", "powers", 2000, by_hand::powers::<false>),
    ("search trees", "first_order.apl", "trees", 10_000, by_hand::trees),
    ("normal forms, with names", "nominal.apl", "powers", 2000, by_hand::powers::<true>),
];

pub fn table() -> Outcome<()> {
    heading("Computing on ground terms", &["work", "by hand", "Gainsay", "peak memory"]);
    let scratch = tempfile::tempdir()?;
    for (title, file, predicate, rounds, by_hand) in WORK {
        let rules = in_repository("benches/compute").join(file);
        let query = scratch.path().join("query.apl");
        std::fs::write(&query, format!("? {predicate}({rounds},0,S)."))?;
        let samples = medians(RUNS, 2, |contender| {
            if contender == 1 {
                return time(Command::new(env!("CARGO_BIN_EXE_gainsay")).arg("run").args([&rules, &query]));
            }
            let start = Instant::now();
            let output = format!("S = {}\n", by_hand(rounds));
            Ok(Sample { seconds: start.elapsed().as_secs_f64(), megabytes: 0.0, output })
        })?;
        let (hand, ours) = (&samples[0], &samples[1]);
        if !ours.output.contains(&hand.output) {
            return Err(format!("{title}: expected {}, not {}", hand.output, ours.output).into());
        }
        let compared = format!("{:.3} s, {:.1}×", ours.seconds, ours.seconds / hand.seconds);
        row(&[title.to_owned(), format!("{:.3} s", hand.seconds), compared, format!("{:.0} MB", ours.megabytes)]);
    }
    println!();
    Ok(())
}
