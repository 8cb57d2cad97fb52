//! Tests against the public corpus and the reference tool's recorded results, in `../shared`.

mod cases;
mod checks;
mod negations;
mod queries;

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Run, gainsay, root, skip};

/// Returns `None`, and says so, if the material is absent.
pub fn folder() -> Option<PathBuf> {
    let folder = root().join("../shared");
    if !folder.join("corpus").is_dir() {
        skip("there is no ../shared");
        return None;
    }
    Some(folder)
}

fn files_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.ends_with(".apl"));
    names.sort();
    assert!(!names.is_empty(), "{folder:?}");
    names
}

fn recorded(shared: &Path, name: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(shared.join("reference").join(name)).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn run(folder: &Path, arguments: &[&str]) -> Run {
    Run::of(&mut gainsay(folder, arguments))
}
