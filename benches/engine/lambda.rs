//! The nine checks of the αCheck paper's debugged λ-calculus, against the reference tool.

use std::path::Path;
use std::process::Command;

use crate::measure::{Outcome, among, exhaust, heading, medians, peak, plain_checker, row, time};
use crate::reference::{recorded, scale};

pub const FILES: [&str; 3] = ["lam.apl", "lam-debug.apl", "lam-check.apl"];
const MODES: [&str; 4] = ["off", "auto", "on", "on"];
/// The mode in which the checks run in one process, and so share their native code.
const TOGETHER: usize = 2;
const ROUNDS: usize = 11;

/// The reference runs every check that it is given, so it gets a file with just this one.
fn time_reference(binary: &str, folder: &Path, check: &str, depth: u64) -> Outcome<f64> {
    let checks = std::fs::read_to_string(folder.join(FILES[2]))?;
    let after_name = checks.split("#check").find_map(|text| text.trim_start().strip_prefix(&format!("\"{check}\"")));
    let formula = after_name.and_then(|text| text.split_once(':')).ok_or("no such check")?.1;
    let single = tempfile::Builder::new().suffix(".apl").tempfile()?;
    std::fs::write(&single, format!("#check \"{check}\" {depth} :{formula}"))?;
    let run =
        time(Command::new(binary).current_dir(folder).args(["-q", "-check-nf"]).args(&FILES[..2]).arg(single.path()))?;
    let total = run.output.split_once("Total:").and_then(|(_, rest)| rest.split_whitespace().next());
    Ok(total.ok_or("the reference printed no total")?.parse()?)
}

pub fn table(shared: &Path) -> Outcome<()> {
    let (folder, installed) = (shared.join("corpus/lambda"), std::env::var("APROLOG").ok());
    let scale = if installed.is_some() { 1.0 } else { scale(shared)? };
    let source = if installed.is_some() { "timed now".to_owned() } else { format!("recorded, scaled by {scale:.2}") };
    let columns = [
        "check",
        "cases",
        "reference",
        "`--jit off`",
        "`--jit auto`",
        "`--jit on`",
        "`--jit on`, alone",
        "peak memory",
    ];
    heading(&format!("`lambda/lam-debug.apl`, with the speed-up over αProlog 0.4 ({source})"), &columns);

    let (mut logarithms, mut count) = ([0.0; 4], 0.0);
    for recorded in recorded(shared, "nf")?.iter().filter(|recorded| recorded.files == FILES) {
        let (check, depth) = (recorded.check.as_str(), recorded.depth);
        let reference = match &installed {
            Some(binary) => time_reference(binary, &folder, check, depth)?,
            None => recorded.seconds * scale,
        };
        let ours = medians(ROUNDS, MODES.len(), |mode| match mode {
            TOGETHER if recorded.bound == depth => {
                among(plain_checker(&folder).args(FILES).args(["--jit", MODES[mode]]), check, "none")
            }
            _ => exhaust(&folder, &FILES, check, depth, MODES[mode]),
        })?;
        let mut cells = vec![format!("{check} {depth}"), ours[0].output.clone(), format!("{reference:.2} s")];
        for (sample, sum) in ours.iter().zip(&mut logarithms) {
            *sum += (reference / sample.seconds).ln();
            cells.push(format!("{:.1} ms, {:.0}×", sample.seconds * 1e3, reference / sample.seconds));
        }
        count += 1.0;
        cells.push(format!("{:.1} MB", peak(&ours)));
        row(&cells);
    }
    let means = logarithms.map(|sum: f64| format!("{:.0}×", (sum / count).exp()));
    row(&[&["geometric mean".to_owned(), String::new(), String::new()][..], &means, &[String::new()]].concat());
    println!();
    Ok(())
}
