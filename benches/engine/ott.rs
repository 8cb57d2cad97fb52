//! The public Ott specifications: the time to load them beside Ott's, and to find the bugs that are planted in some.

use std::path::Path;
use std::process::Command;

use crate::measure::{Outcome, checker, heading, medians, report, row, time};
use crate::planted::Bug;
use crate::specifications::{self, Specification};

const ROUNDS: usize = 3;
const SHOWN: usize = 5;
const SEEDS: u64 = 10;

pub fn table(shared: &Path) -> Outcome<()> {
    let mut all = specifications::all(shared);
    all.sort_by_cached_key(|it| std::cmp::Reverse(it.text().len()));
    loading(&all)?;
    planted_bugs(&all)
}

/// `all` has the largest first.
fn loading(all: &[Specification]) -> Outcome<()> {
    heading("Loading Ott files", &["specification", "size", "rules", "Gainsay", "Ott"]);
    let (mut slowest, mut is_never_slower) = (0.0_f64, true);
    for (number, it) in all.iter().enumerate() {
        let mut import = Command::new(env!("CARGO_BIN_EXE_gainsay"));
        import.args(["import", "--format", "json", "--no-warnings"]).args(it.arguments());
        let mut contenders = [import, it.ott()];
        let samples = medians(ROUNDS, 2, |contender| time(&mut contenders[contender]))?;
        if !samples[0].output.contains(&format!("\"rules\":{},", it.rules)) || !samples[1].output.contains(" 0 bad") {
            return Err(format!("{} was not read in full", it.name).into());
        }
        slowest = slowest.max(samples[0].seconds);
        is_never_slower &= samples[0].seconds <= samples[1].seconds;
        if number < SHOWN {
            let [ours, theirs] = [0, 1].map(|contender| format!("{:.2} s", samples[contender].seconds));
            row(&[it.name.clone(), format!("{} kB", it.text().len() / 1000), it.rules.to_string(), ours, theirs]);
        }
    }
    let count = all.len();
    println!("\nThe slowest of all {count} takes {slowest:.2} s. None takes longer than in Ott: {is_never_slower}.\n");
    Ok(())
}

fn planted_bugs(all: &[Specification]) -> Outcome<()> {
    heading("Bugs planted in Ott files", &["specification", "bug", "time", "seeds that find it"]);
    let scratch = tempfile::tempdir()?;
    for it in all.iter().filter(|it| it.lemmas("json").exists()) {
        for bug in serde_json::from_str::<Vec<Bug>>(&std::fs::read_to_string(it.lemmas("json"))?)? {
            std::fs::write(scratch.path().join("planted.ott"), bug.planted_in(&it.text()))?;
            let mut times = Vec::new();
            for seed in 0..SEEDS {
                let mut command = checker(scratch.path());
                command.arg("planted.ott").arg(it.lemmas("apl")).args(it.merge.then_some("--merge"));
                command.args(["--only", &bug.checks[0], "--explain=off", "--seed", &seed.to_string()]);
                let (line, _) = report(&mut command, &bug.checks[0])?;
                times.push((line.verdict == "counterexample").then_some(line.seconds));
            }
            let by_default = times[0].map_or("missed".to_owned(), |seconds| format!("{seconds:.3} s"));
            row(&[it.name.clone(), bug.name, by_default, format!("{} of {SEEDS}", times.iter().flatten().count())]);
        }
    }
    println!();
    Ok(())
}
