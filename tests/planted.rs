//! Bugs to plant in correct rules. Those for `NAME.apl` are listed in `NAME.json`. The benchmark uses this file too.

use std::path::{Path, PathBuf};

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Bug {
    pub name: String,
    /// A text of the rules, and what takes its place.
    old: String,
    new: String,
    /// Those that it breaks. There is no need to list the only check of a file.
    #[serde(default)]
    pub checks: Vec<String>,
    /// A query that holds with the bug, and not without.
    pub witness: Option<String>,
    /// No finite table refutes the conclusion, so the most that can be asked is that the case is shown as unproved.
    #[serde(default)]
    pub undecided_will_do: bool,
}

impl Bug {
    pub fn planted_in(&self, source: &str) -> String {
        assert_eq!(source.matches(&self.old).count(), 1, "{}", self.name);
        source.replace(&self.old, &self.new)
    }
}

/// The rule files in a folder of `benches`, in order.
pub fn models(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../benches").join(folder);
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "apl"));
    paths.sort();
    paths
}

/// The names of the `#check`s in `source`.
pub fn check_names(source: &str) -> Vec<String> {
    source.split("\n#check \"").skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()).collect()
}

pub fn bugs_of(model: &Path) -> Vec<Bug> {
    let text = std::fs::read_to_string(model.with_extension("json")).unwrap();
    let mut bugs: Vec<Bug> = serde_json::from_str(&text).unwrap();
    for bug in bugs.iter_mut().filter(|bug| bug.checks.is_empty()) {
        bug.checks = check_names(&std::fs::read_to_string(model).unwrap());
    }
    bugs
}
