//! The models of `benches`, each with one of its bugs planted in it.

use crate::measure::Outcome;
use crate::models::{self, MODELS};
use crate::planted::{self, bugs_of};

/// One check of some rules with one bug in them.
pub struct Task {
    /// With its folder, as in `deep/bst`.
    pub model: String,
    pub bug: String,
    pub check: String,
    /// With the bug, and without.
    pub source: String,
    pub correct: String,
    /// Goals that show the bug. They start with equations for the check's variables.
    pub witness: String,
}

pub fn tasks_of(folder: &str) -> Outcome<Vec<Task>> {
    let mut tasks = Vec::new();
    for path in planted::models(folder) {
        let model = format!("{folder}/{}", path.file_stem().unwrap_or_default().display());
        let correct = std::fs::read_to_string(&path)?;
        for bug in bugs_of(&path) {
            tasks.extend(bug.checks.iter().map(|check| Task {
                model: model.clone(),
                bug: bug.name.clone(),
                check: check.clone(),
                source: bug.planted_in(&correct),
                correct: correct.clone(),
                witness: bug.witness.clone().unwrap_or_default(),
            }));
        }
    }
    Ok(tasks)
}

pub fn redex_tasks() -> Vec<Task> {
    let of_model = |model: &'static str| {
        models::bugs(model).into_iter().map(move |bug| Task {
            model: format!("redex/{model}"),
            bug: bug.number.to_string(),
            source: bug.planted_in(model),
            correct: models::source(model),
            check: bug.check,
            witness: bug.witness,
        })
    };
    MODELS.into_iter().flat_map(of_model).collect()
}
