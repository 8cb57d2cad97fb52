//! The default search on the whole corpus, against the reference tool.

use std::path::Path;

use crate::measure::{Outcome, among, geometric_mean, heading, medians, report, row};
use crate::reference::{LEAST_SECONDS, recorded, scale};

const ROUNDS: usize = 5;
const FULL_BOUND_SECONDS: &str = "60";

pub fn table(shared: &Path) -> Outcome<()> {
    let scale = scale(shared)?;
    let kinds = [("none", "exhausts"), ("timeout", "stops short on"), ("counterexample", "finds a counterexample to")];
    let title = format!("The default search on the corpus, with the speed-up over αProlog 0.4 (scaled by {scale:.2})");
    heading(&title, &["checks that the reference", "number", "geometric mean", "least", "most"]);
    let recorded = recorded(shared, "nf")?;
    for (recorded_verdict, kind) in kinds {
        let verdict = if recorded_verdict == "counterexample" { recorded_verdict } else { "none" };
        let mut speed_ups = Vec::new();
        for check in recorded.iter().filter(|it| it.verdict == recorded_verdict && it.seconds >= LEAST_SECONDS) {
            let ours = medians(ROUNDS, 1, |_| {
                among(check.command(shared).args(["--depth", &check.depth.to_string()]), &check.check, verdict)
            })?;
            speed_ups.push((check.seconds * scale / ours[0].seconds, check.label()));
        }
        speed_ups.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mean = geometric_mean(speed_ups.iter().map(|(speed_up, _)| *speed_up));
        let [least, most] = [0, speed_ups.len() - 1].map(|at| format!("{:.0}×, {}", speed_ups[at].0, speed_ups[at].1));
        row(&[kind.to_owned(), speed_ups.len().to_string(), format!("{mean:.0}×"), least, most]);
    }
    println!();
    Ok(())
}

/// The checks that the reference does not finish, each to its full bound.
pub fn full_bounds(shared: &Path) -> Outcome<()> {
    let columns = ["check", "bound", "the reference's depth", "verdict", "depth", "time"];
    heading("Checks that αProlog 0.4 does not finish in 20 s, on one thread", &columns);
    for check in recorded(shared, "nf")?.iter().filter(|it| it.verdict == "timeout") {
        let (line, sample) = report(check.command(shared).args(["--timeout", FULL_BOUND_SECONDS]), &check.check)?;
        let (bound, theirs, ours) = (check.bound.to_string(), check.depth.to_string(), line.depth.to_string());
        row(&[check.label(), bound, theirs, line.verdict, ours, format!("{:.3} s", sample.seconds)]);
    }
    println!();
    Ok(())
}
