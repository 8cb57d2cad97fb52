//! The standard library, and derived substitution and free names.

mod compatibility;
mod derive;
mod lemmas;
mod model;
mod oracle;
mod predicates;

use crate::support::{Project, text};

/// Each check of `test.apl` with its verdict, as in `progress none`.
#[track_caller]
fn verdicts(project: &Project, flags: &[&str]) -> Vec<String> {
    let lines = project.json("check", &[&["--explain=off"], flags].concat());
    lines.iter().map(|line| format!("{} {}", text(line, "check"), text(line, "verdict"))).collect()
}
