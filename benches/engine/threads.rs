//! What native code gains on short checks, and a second thread on long ones.

use crate::measure::{Outcome, Sample, among, checker_with_jobs, heading, in_repository, medians, row};

/// The file, the check, and its depths: two that take the interpreter 10 to 100 ms, and one that takes a second or more.
const CHECKS: [(&str, &str, [u32; 2], u32); 5] = [
    ("compute/pairs.apl", "preservation", [8, 9], 12),
    ("redex/stlc.apl", "soundness", [14, 16], 20),
    ("redex/rbtrees.apl", "insertion", [24, 30], 39),
    ("deep/stlc.apl", "single", [13, 15], 19),
    ("declarative/subtyping.apl", "preservation", [7, 8], 11),
];

fn run(file: &str, check: &str, depth: u32, jobs: usize, jit: &str) -> Outcome<Sample> {
    let mut command = checker_with_jobs(&in_repository("benches"), jobs);
    command.args([file, "--only", check, "--backend", "nf", "--depth", &depth.to_string(), "--jit", jit]);
    among(&mut command, check, "none")
}

pub fn native() -> Outcome<()> {
    heading("Native code on short checks", &["check", "`--jit off`", "`--jit auto`", "speed-up"]);
    for (file, check, depths, _) in CHECKS {
        for depth in depths {
            let samples = medians(21, 2, |contender| run(file, check, depth, 1, ["off", "auto"][contender]))?;
            let [off, auto] = [0, 1].map(|contender| format!("{:.1} ms", samples[contender].seconds * 1e3));
            let speed_up = format!("{:.2}×", samples[0].seconds / samples[1].seconds);
            row(&[format!("`{file}` {check} {depth}"), off, auto, speed_up]);
        }
    }
    println!();
    Ok(())
}

pub fn table() -> Outcome<()> {
    heading("Two threads against one", &["check", "one thread", "two threads", "speed-up", "two processes"]);
    for (file, check, _, depth) in CHECKS {
        let run = |jobs: usize| run(file, check, depth, jobs, "auto");
        let samples = medians(5, 3, |contender| match contender {
            0 | 1 => run(contender + 1),
            // Two processes that share nothing show what two cores can give.
            _ => std::thread::scope(|scope| {
                scope.spawn(|| run(1).is_ok());
                run(1)
            }),
        })?;
        let [one, two, beside] = [0, 1, 2].map(|contender| samples[contender].seconds);
        let [speed_up, limit] = [one / two, 2.0 * one / beside].map(|ratio| format!("{ratio:.2}×"));
        row(&[format!("`{file}` {check} {depth}"), format!("{one:.2} s"), format!("{two:.2} s"), speed_up, limit]);
    }
    println!();
    Ok(())
}
