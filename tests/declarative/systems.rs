//! The rule sets in `benches/declarative`, which are written as papers write them, and the bugs to plant in them.

use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::planted::{Bug, bugs_of};

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../benches/declarative")
}

pub fn source(system: &str) -> String {
    std::fs::read_to_string(folder().join(format!("{system}.apl"))).unwrap()
}

pub fn bugs(system: &str) -> Vec<Bug> {
    bugs_of(&folder().join(format!("{system}.apl")))
}

/// The parts of a rule's body, between the commas that are in no brackets.
fn premises(body: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_separator = |char: char| {
        depth += i32::from("([".contains(char)) - i32::from(")]".contains(char));
        char == ',' && depth == 0
    };
    body.split(is_separator).map(str::trim).collect()
}

/// The same rules in a random order, each with its premises in a random order. A rule must be on one line.
pub fn shuffled(source: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let is_rule = |line: &&str| {
        line.split_once('(').is_some_and(|(name, _)| name.chars().all(|it| it.is_alphabetic() || it == '_'))
    };
    let lines: Vec<&str> = source.lines().collect();
    let mut text = String::new();
    for group in lines.chunk_by(|first, second| is_rule(first) && is_rule(second)) {
        let mut group = group.to_vec();
        rng.shuffle(&mut group);
        for line in group {
            text += &match line.trim_end_matches('.').split_once(" :- ").filter(|_| is_rule(&line)) {
                Some((head, body)) => {
                    let mut premises = premises(body);
                    rng.shuffle(&mut premises);
                    format!("{head} :- {}.\n", premises.join(", "))
                }
                None => format!("{line}\n"),
            };
        }
    }
    text
}
