//! What the reference tool was recorded to do, and how to scale its times to this machine.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

use crate::measure::{Outcome, checker, medians, time};

/// Shorter runs of the reference say more about its start than about its search.
pub const LEAST_SECONDS: f64 = 0.1;

#[derive(Deserialize)]
pub struct Recorded {
    pub folder: PathBuf,
    pub files: Vec<String>,
    pub check: String,
    pub bound: u64,
    pub verdict: String,
    pub depth: u64,
    pub seconds: f64,
}

impl Recorded {
    /// Runs this check alone, to its bound.
    pub fn command(&self, shared: &Path) -> Command {
        let mut command = checker(&shared.join("corpus").join(&self.folder));
        command.args(&self.files).args(["--only", &self.check]);
        command
    }

    pub fn label(&self) -> String {
        let rules = &self.files[self.files.len().saturating_sub(2)];
        format!("`{}` {}", rules.trim_end_matches(".apl"), self.check)
    }
}

pub fn recorded(shared: &Path, backend: &str) -> Outcome<Vec<Recorded>> {
    let lines = std::fs::read_to_string(shared.join(format!("reference/{backend}.jsonl")))?;
    Ok(lines.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
}

#[derive(Deserialize)]
struct Calibration {
    command: String,
    seconds: f64,
}

/// Today's time for the calibration command, over its recorded one.
pub fn scale(shared: &Path) -> Outcome<f64> {
    let calibration: Calibration =
        serde_json::from_str(&std::fs::read_to_string(shared.join("reference/calibration.json"))?)?;
    let words: Vec<&str> = calibration.command.split(' ').collect();
    let today = medians(3, 1, |_| time(Command::new(words[0]).current_dir(shared).args(&words[1..])))?;
    Ok(today[0].seconds / calibration.seconds)
}
