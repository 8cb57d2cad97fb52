//! The models and bugs in `benches/redex`. The benchmark uses this file too.

use std::path::{Path, PathBuf};

use serde::Deserialize;

pub const MODELS: [&str; 7] = ["stlc", "poly-stlc", "stlc-sub", "let-poly", "list-machine", "rbtrees", "delim-cont"];

#[derive(Deserialize)]
pub struct Bug {
    pub number: u32,
    /// The check that it breaks.
    pub check: String,
    /// Pairs of a text that the model has once, and what takes its place.
    edits: Vec<[String; 2]>,
    /// Hypotheses that leave the check just one case, which fails.
    pub witness: String,
}

#[derive(Deserialize)]
struct Bugs {
    bug: Vec<Bug>,
}

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../benches/redex")
}

pub fn source(model: &str) -> String {
    std::fs::read_to_string(folder().join(format!("{model}.apl"))).unwrap()
}

pub fn bugs(model: &str) -> Vec<Bug> {
    toml::from_str::<Bugs>(&std::fs::read_to_string(folder().join(format!("{model}.toml"))).unwrap()).unwrap().bug
}

impl Bug {
    pub fn planted_in(&self, model: &str) -> String {
        self.edits.iter().fold(source(model), |text, [old, new]| {
            assert_eq!(text.matches(old).count(), 1, "{model} {}: {old}", self.number);
            text.replace(old, new)
        })
    }
}
