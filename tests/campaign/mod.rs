//! `gainsay test` and `gainsay init`.

mod cache;
mod explaining;
mod manifest;
mod snapshots;

use serde_json::Value;

use crate::support::{NATURALS, Project, text};

const MANIFEST: &str = "[[suite]]\nname = 'nat'\nfiles = ['test.apl']\n";
const SNAPSHOT: &str = "snapshots/nat.toml";

fn accepted_with(source: &str, manifest: &str) -> Project {
    let project = Project::new(source).with("gainsay.toml", manifest);
    let run = project.run(&["test", "--accept"]);
    assert_eq!(run.code, 0, "{}{}", run.stdout, run.stderr);
    project
}

fn accepted() -> Project {
    accepted_with(NATURALS, MANIFEST)
}

fn lines(project: &Project, flags: &[&str]) -> Vec<Value> {
    project.run(&[&["test", "--format", "json"], flags].concat()).lines()
}

/// The names of the results that have `value` for `field`.
fn having(lines: &[Value], field: &str, value: impl Into<Value>) -> Vec<String> {
    let value = value.into();
    lines.iter().filter(|line| line[field] == value).map(|line| text(line, "name").to_owned()).collect()
}
