//! What a counterexample is worth to its reader: whether the suspects include the rule that the bug is in, how small it
//! is, and how long it takes to explain.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;
use serde::Deserialize;
use similar::{ChangeTag, TextDiff};

use crate::measure::{Outcome, checker, heading, on_all_cores, row, time};
use crate::tasks::{Task, redex_tasks, tasks_of};

/// The models that the weights of the ranking were chosen on. No other may be used for that.
const TUNED_ON: [&str; 10] = [
    "deep/bst",
    "deep/constprop",
    "deep/dsub_null",
    "deep/ifc_basic",
    "deep/ifc_eeni",
    "deep/ifc_ssni",
    "deep/linear",
    "redex/list-machine",
    "redex/stlc",
    "redex/stlc-sub",
];
const TIME_LIMIT: &str = "5";
/// For all the lemmas of a model with an edit that was shown, each.
const MEND_TIME_LIMIT: &str = "0.5";

#[derive(Deserialize)]
struct Rule {
    line: usize,
    #[serde(default)]
    diff: String,
}

#[derive(Deserialize)]
struct Line {
    verdict: String,
    backend: String,
    seconds: f64,
    bindings: BTreeMap<String, String>,
    #[serde(default)]
    suspects: Vec<Rule>,
    evidence: Option<String>,
    mend: Option<Rule>,
}

struct Explained<'t> {
    task: &'t Task,
    /// The first lines of the rules that the bug has changed or added. One that only takes a rule away has none.
    faulty: Vec<usize>,
    line: Line,
    /// All that the process took beside the search.
    seconds: f64,
    /// For the edit that was shown, if a longer search finds no counterexample either.
    mend_holds: bool,
}

fn faulty_lines(task: &Task) -> Vec<usize> {
    let lines: Vec<&str> = task.source.lines().collect();
    let diff = TextDiff::from_lines(&task.correct, &task.source);
    let added = diff.iter_all_changes().filter(|it| it.tag() == ChangeTag::Insert && !it.value().trim().is_empty());
    let start_of_rule = |index: usize| (0..=index).rfind(|&earlier| !lines[earlier].starts_with(' '));
    added.filter_map(|change| Some(start_of_rule(change.new_index()?)? + 1)).collect()
}

/// `source` after a diff that has one hunk and no context.
fn patched(source: &str, diff: &str) -> String {
    let side = |sign: char| -> String {
        diff.lines().skip(2).filter_map(|line| line.strip_prefix(sign)).map(|line| format!("\n{line}")).collect()
    };
    source.replacen(&side('-'), &side('+'), 1)
}

fn explain(task: &Task) -> Outcome<Option<Explained<'_>>> {
    let folder = tempfile::tempdir()?;
    let run = |source: &str, flags: &[&str]| -> Outcome<(Vec<Line>, f64)> {
        std::fs::write(folder.path().join("bug.apl"), source)?;
        let sample = time(checker(folder.path()).arg("bug.apl").args(flags))?;
        Ok((sample.output.lines().map(serde_json::from_str).collect::<Result<_, _>>()?, sample.seconds))
    };
    let (mut lines, seconds) = run(&task.source, &["--only", &task.check, "--timeout", TIME_LIMIT])?;
    let Some(line) = lines.pop().filter(|line| line.verdict == "counterexample") else { return Ok(None) };
    let mut mend_holds = false;
    if let Some(mend) = &line.mend {
        let (lines, _) = run(&patched(&task.source, &mend.diff), &["--explain=off", "--timeout", MEND_TIME_LIMIT])?;
        mend_holds = !lines.is_empty() && lines.iter().all(|line| line.verdict != "counterexample");
    }
    Ok(Some(Explained { task, faulty: faulty_lines(task), seconds: seconds - line.seconds, line, mend_holds }))
}

impl Explained<'_> {
    fn rank(&self) -> Option<usize> {
        self.line.suspects.iter().position(|suspect| self.faulty.contains(&suspect.line))
    }

    /// The size of a counterexample of the random search over that of the witness, in the variables that both give.
    fn size_ratio(&self) -> Option<f64> {
        let (mut own, mut witness) = (0, 0);
        for (variable, term) in equations(&self.task.witness) {
            if let Some(found) = self.line.bindings.get(variable) {
                (own, witness) = (own + size(found), witness + size(term));
            }
        }
        (self.line.backend == "random" && witness > 0).then(|| own as f64 / witness as f64)
    }
}

/// Those of some goals that have the form `Variable = term`.
fn equations(goals: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut level = 0;
    let ends_goal = move |char: char| {
        level += i32::from("([".contains(char)) - i32::from(")]".contains(char));
        char == ',' && level == 0
    };
    goals.split(ends_goal).filter_map(|goal| goal.trim().split_once(" = "))
}

/// The words and numbers of a term, but for its bound names.
fn size(term: &str) -> usize {
    static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"[\w']+\\?").unwrap());
    let words: Vec<&str> = WORD.find_iter(term).map(|word| word.as_str()).collect();
    let bound: Vec<&str> = words.iter().filter_map(|word| word.strip_suffix('\\')).collect();
    words.iter().filter(|word| !bound.contains(&word.trim_end_matches('\\'))).count()
}

fn percentage(count: usize, of: usize) -> String {
    if of == 0 { String::new() } else { format!("{:.0}% of {of}", 100.0 * count as f64 / of as f64) }
}

fn suspects_row(name: &str, all: &[&Explained<'_>]) {
    let count =
        |test: &dyn Fn(&Explained<'_>) -> bool| all.iter().filter(|it| !it.faulty.is_empty() && test(it)).count();
    let is_strong = |it: &Explained<'_>| it.line.evidence.as_deref() == Some("strong");
    let mends: Vec<_> = all.iter().filter_map(|it| Some((it, it.line.mend.as_ref()?))).collect();
    let on_the_rule = mends.iter().filter(|(it, mend)| it.faulty.contains(&mend.line)).count();
    row(&[
        name.to_owned(),
        all.len().to_string(),
        percentage(count(&|it| it.rank() == Some(0)), count(&|_| true)),
        percentage(count(&|it| it.rank().is_some()), count(&|_| true)),
        percentage(count(&|it| is_strong(it) && it.rank().is_some()), count(&is_strong)),
        percentage(count(&|it| !is_strong(it) && it.rank().is_some()), count(&|it| !is_strong(it))),
        format!("{}, {on_the_rule}, {}", mends.len(), mends.iter().filter(|(it, _)| it.mend_holds).count()),
    ]);
}

fn median_and_most(mut values: Vec<f64>) -> String {
    values.sort_by(f64::total_cmp);
    values
        .last()
        .map_or_else(String::new, |most| format!("{:.2}, {most:.2} ({})", values[values.len() / 2], values.len()))
}

pub fn table() -> Outcome<()> {
    let tasks = Vec::from_iter([tasks_of("deep")?, redex_tasks(), tasks_of("held_out")?].into_iter().flatten());
    let numbers: Vec<usize> = (0..tasks.len()).collect();
    let explained = Vec::from_iter(on_all_cores(&numbers, |&number| explain(&tasks[number]))?.into_iter().flatten());
    let group_of = |model: &str| match (TUNED_ON.contains(&model), model.starts_with("held_out")) {
        (true, _) => "tuned on",
        (false, false) => "the other half",
        (false, true) => "held out",
    };
    let groups = ["tuned on", "the other half", "held out"]
        .map(|name| (name, Vec::from_iter(explained.iter().filter(|it| group_of(&it.task.model) == name))));

    let columns = ["models", "counterexamples", "first", "among the suspects", "if strong", "if weak"];
    heading("The changed rule among the suspects", &[&columns[..], &["edits shown, of that rule, that hold"]].concat());
    for (name, own) in &groups {
        for of_model in own.chunk_by(|first, second| first.task.model == second.task.model) {
            suspects_row(&of_model[0].task.model, of_model);
        }
        suspects_row(&format!("**{name}**"), own);
    }
    println!();
    let columns = ["models", "size over the witness's", "seconds beside the search", "longer than that and 0.5 s"];
    heading("Sizes and times: the median, the most, and of how many", &columns);
    for (name, own) in &groups {
        let slow = own.iter().filter(|it| it.seconds > it.line.seconds.max(0.5)).count();
        let ratios = median_and_most(own.iter().filter_map(|it| it.size_ratio()).collect());
        row(&[
            (*name).to_owned(),
            ratios,
            median_and_most(own.iter().map(|it| it.seconds).collect()),
            slow.to_string(),
        ]);
    }
    println!();
    Ok(())
}
