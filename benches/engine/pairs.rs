//! One search written twice: as rules, and by hand in Rust.

use std::time::Instant;

use crate::by_hand;
use crate::measure::{Outcome, Sample, among, checker, heading, in_repository, medians, row};

const DEPTH: i32 = 11;
const ROUNDS: usize = 5;
const FLAGS: [&[&str]; 3] = [&[], &["--plain"], &["--plain", "--jit", "off"]];

pub fn table() -> Outcome<()> {
    let samples = medians(ROUNDS, 1 + FLAGS.len(), |contender| {
        if let Some(flags) = FLAGS.get(contender) {
            let mut command = checker(&in_repository("benches/compute"));
            command.args(["pairs.apl", "--only", "progress", "--depth", &DEPTH.to_string()]);
            return among(command.args(*flags), "progress", "none");
        }
        let start = Instant::now();
        let (cases, stuck) = by_hand::progress(std::hint::black_box(DEPTH));
        let sample = Sample { seconds: start.elapsed().as_secs_f64(), megabytes: 0.0, output: cases.to_string() };
        if stuck == 0 { Ok(sample) } else { Err("the search by hand has found a stuck term".into()) }
    })?;
    let (ours, hand) = (&samples[..FLAGS.len()], &samples[FLAGS.len()]);
    if ours[1..].iter().any(|plain| plain.output != hand.output) {
        return Err(format!("`--plain` should meet {} cases", hand.output).into());
    }
    let columns = ["cases", "by hand", "Gainsay", "`--plain`", "`--plain --jit off`"];
    heading("Progress for a small typed language", &columns);
    let mut cells = vec![hand.output.clone(), format!("{:.3} s", hand.seconds)];
    cells.extend(ours.iter().map(|it| format!("{:.3} s, {:.1}×", it.seconds, it.seconds / hand.seconds)));
    row(&cells);
    println!();
    Ok(())
}
