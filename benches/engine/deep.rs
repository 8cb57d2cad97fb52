//! Bugs beyond an exhaustive search, and checks that need constraints.

use std::path::PathBuf;

use crate::measure::{Outcome, checker, heading, in_repository, on_all_cores, report, row};
use crate::planted::check_names;
use crate::redex::{SEEDS, median_of_seeds, shown};
use crate::tasks::{Task, redex_tasks, tasks_of};

const CAP: f64 = 10.0;
const ML_CAP: f64 = 60.0;

pub fn ml_folder() -> PathBuf {
    in_repository("benches/ml")
}

/// A row for each model, with the tasks that take over a second.
fn count_found(title: &str, tasks: &[Task]) -> Outcome<()> {
    let times = on_all_cores(tasks, |task| {
        let scratch = tempfile::tempdir()?;
        std::fs::write(scratch.path().join("bug.apl"), &task.source)?;
        median_of_seeds(scratch.path(), &["bug.apl"], &task.check, CAP)
    })?;
    let results: Vec<(&Task, Option<f64>)> = tasks.iter().zip(times).collect();
    let counts = |results: &[(&Task, Option<f64>)]| {
        let within = |most: f64| results.iter().filter(|(_, time)| time.is_some_and(|it| it <= most)).count();
        [results.len(), within(CAP), within(1.0)].map(|count| count.to_string())
    };
    heading(title, &["model", "tasks", "within 10 s", "within 1 s", "the others"]);
    for own in results.chunk_by(|(first, _), (second, _)| first.model == second.model) {
        let slow = own.iter().filter(|(_, time)| time.is_none_or(|it| it > 1.0));
        let slow: Vec<String> = slow.map(|(task, time)| format!("{} {}", task.bug, shown(*time))).collect();
        row(&[&[own[0].0.model.clone()], &counts(own)[..], &[slow.join(", ")]].concat());
    }
    row(&[&["all".to_owned()], &counts(&results)[..], &[String::new()]].concat());
    println!();
    Ok(())
}

fn unsound_ml() -> Outcome<()> {
    let seeds: Vec<u64> = (1..=SEEDS).collect();
    let times = on_all_cores(&seeds, |seed| {
        let mut command = checker(&ml_folder());
        command.args(["ml.apl", "ml_any_let.apl", "ml_check.apl", "--seed", &seed.to_string()]);
        let (line, sample) = report(command.args(["--timeout", &ML_CAP.to_string()]), "sound")?;
        Ok((line.verdict == "counterexample").then_some(sample.seconds))
    })?;
    heading("ML with references, where every let generalises", &["seed", "time"]);
    for (seed, time) in seeds.iter().zip(times) {
        row(&[seed.to_string(), shown(time)]);
    }
    println!();
    Ok(())
}

fn constraints() -> Outcome<()> {
    let folder = in_repository("tests/cases/constraints");
    heading("Constraints", &["check", "verdict", "time", "under `--backend random`"]);
    for file in ["full_tree.apl", "spread.apl", "strings.apl"] {
        for check in check_names(&std::fs::read_to_string(folder.join(file))?) {
            let median = |backend: &str| -> Outcome<(String, Option<f64>)> {
                let mut runs = Vec::new();
                for seed in 1..=SEEDS {
                    let mut command = checker(&folder);
                    command.args([file, "--only", &check, "--backend", backend, "--seed", &seed.to_string()]);
                    runs.push(report(command.args(["--timeout", &CAP.to_string()]), &check)?.0);
                }
                runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
                let line = runs.swap_remove(runs.len() / 2);
                let seconds = (line.verdict != "timeout").then_some(line.seconds);
                Ok((line.verdict, seconds))
            };
            let (verdict, seconds) = median("auto")?;
            let at_random = if verdict == "counterexample" { shown(median("random")?.1) } else { String::new() };
            row(&[format!("`{file}` {check}"), verdict, shown(seconds), at_random]);
        }
    }
    println!();
    Ok(())
}

pub fn table() -> Outcome<()> {
    constraints()?;
    count_found("Deep bugs", &tasks_of("deep")?)?;
    count_found("The bugs of the Redex benchmark", &redex_tasks())?;
    unsound_ml()
}

/// The search must not be tuned on these, or their figures would say nothing of other rules.
pub fn held_out() -> Outcome<()> {
    count_found("Models that the search was not tuned on", &tasks_of("held_out")?)
}
