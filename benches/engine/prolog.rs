//! One search written twice: as rules for Gainsay, and by hand in Prolog.

use std::path::Path;
use std::process::Command;

use crate::measure::{Outcome, Sample, among, checker, exhaust, heading, medians, peak, row, time};

const CHECKS: [(&str, u64); 3] = [("progress", 11), ("preservation", 11), ("determinism", 6)];
const ROUNDS: usize = 3;

fn prolog(command: &mut Command, check: &str, depth: u64) -> Outcome<Sample> {
    let sample = time(command.args([check, &depth.to_string()]))?;
    if !sample.output.starts_with("none") {
        return Err(format!("{command:?} printed {:?}", sample.output).into());
    }
    Ok(sample)
}

pub fn table(shared: &Path) -> Outcome<()> {
    let (folder, scratch) = (shared.join("baseline"), tempfile::tempdir()?);
    let compiled = scratch.path().join("pairs");
    time(Command::new("gplc").arg("--no-top-level").arg(folder.join("pairs.pl")).arg("-o").arg(&compiled))
        .map_err(|cause| format!("{cause}; install Debian's gprolog and swi-prolog-nox"))?;

    let columns = [
        "check",
        "cases",
        "GNU Prolog",
        "SWI-Prolog",
        "`--jit off`",
        "`--jit auto`",
        "`--jit on`",
        "default search",
        "peak memory",
    ];
    heading("`baseline/pairs.apl`, with the speed-up over the faster Prolog", &columns);
    for (check, depth) in CHECKS {
        let samples = medians(ROUNDS, 6, |contender| match contender {
            0 => prolog(&mut Command::new(&compiled), check, depth),
            1 => prolog(Command::new("swipl").current_dir(&folder).args(["-O", "pairs.pl", "--"]), check, depth),
            5 => among(
                checker(&folder).args(["pairs.apl", "--only", check, "--depth", &depth.to_string()]),
                check,
                "none",
            ),
            ours => exhaust(&folder, &["pairs.apl"], check, depth, ["off", "auto", "on"][ours - 2]),
        })?;
        let (prologs, ours) = samples.split_at(2);
        let mut cells = vec![format!("{check} {depth}"), ours[0].output.clone()];
        cells.extend(prologs.iter().map(|sample| format!("{:.2} s", sample.seconds)));
        for sample in ours {
            let speed_up = prologs[0].seconds.min(prologs[1].seconds) / sample.seconds;
            cells.push(format!("{:.3} s, {speed_up:.1}×", sample.seconds));
        }
        cells.push(format!("{:.1} MB", peak(ours)));
        row(&cells);
    }
    let few = exhaust(&folder, &["pairs.apl"], "progress", 7, "on")?;
    let many = exhaust(&folder, &["pairs.apl"], "progress", 12, "on")?;
    println!();
    for sample in [few, many] {
        println!("It takes {:.1} MB for {} cases.", sample.megabytes, sample.output);
    }
    println!();
    Ok(())
}
