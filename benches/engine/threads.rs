//! One check on two threads, against one.

use std::path::Path;

use crate::measure::{Outcome, Sample, among, checker_with_jobs, heading, medians, row, target};

const ROUNDS: usize = 5;

/// Checks that take one thread a second or more: the folder, the files, the name and the depth.
const CHECKS: [(&str, &[&str], &str, u64); 5] = [
    ("baseline", &["pairs.apl"], "preservation", 12),
    ("corpus/lambda", &["lam.apl", "lam-debug.apl", "lam-check.apl"], "tc_sound", 12),
    ("corpus/Redex", &["stlcL.apl", "stlcL-debug.apl", "check.apl"], "tc_pres", 14),
    ("corpus/Volpano", &["imp.apl", "volpano.apl", "check.apl"], "ni", 13),
    ("corpus/LFEquiv", &["lf-eq.apl", "check.apl"], "lem3.5(2)", 14),
];

pub fn table(shared: &Path) -> Outcome<()> {
    let columns = ["check", "one thread", "two threads", "speed-up", "the machine's limit"];
    heading("Two threads against one", &columns);
    let mut least = f64::MAX;
    for (folder, files, check, depth) in CHECKS {
        let run = |jobs: usize| -> Outcome<Sample> {
            let mut command = checker_with_jobs(&shared.join(folder), jobs);
            among(command.args(files).args(["--only", check, "--depth", &depth.to_string()]), check, "none")
        };
        let samples = medians(ROUNDS, 3, |contender| match contender {
            0 | 1 => run(contender + 1),
            // Two processes that share nothing show what two cores can give.
            _ => std::thread::scope(|scope| {
                scope.spawn(|| run(1).is_ok());
                run(1)
            }),
        })?;
        let [one, two, beside] = [0, 1, 2].map(|contender| samples[contender].seconds);
        least = least.min(one / two);
        let [speed_up, limit] = [one / two, 2.0 * one / beside].map(|ratio| format!("{ratio:.2}×"));
        row(&[format!("{check} {depth}"), format!("{one:.2} s"), format!("{two:.2} s"), speed_up, limit]);
    }
    println!();
    target("at least 1.8× on each", least >= 1.8);
    println!();
    Ok(())
}
