//! Ott files: our own, and the public ones in `../shared/ott`.

mod commands;
mod evaluator;
mod meaning;
mod mistakes;
mod parses;
mod public;
mod specifications;

use crate::support::{Project, root};

/// A folder with the example in `sums.ott` and `sums.apl`.
pub fn sums() -> Project {
    let read = |name: &str| std::fs::read_to_string(root().join("examples/ott").join(name)).unwrap();
    Project::empty().with("sums.ott", read("sums.ott")).with("sums.apl", read("sums.apl"))
}

pub fn repair(sums: &Project) {
    sums.edit("sums.ott", "G, y : T1 |- e2", "G, y : T2 |- e2");
}

/// A folder with `specification` in `test.ott`, and with `rest` in `test.apl` after a `#use` of that.
fn project(specification: &str, rest: &str) -> Project {
    Project::new(format!("#use \"test.ott\".\n{rest}")).with("test.ott", specification)
}

fn records() -> String {
    include_str!("records.ott").to_owned()
}
