//! The default search against the plain interpreter, on specifications with faults planted in them.

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;

use super::{is_settled_by_negation, pick, seeds};
use crate::support::{Project, examples, repaired, text, verdict};

/// What the examples leave out.
const SPECIFICATIONS: [&str; 3] = [
    include_str!("specifications/budgets.apl"),
    include_str!("specifications/counters.apl"),
    include_str!("specifications/names.apl"),
];

/// Where the identifiers of `clause` are.
fn identifiers(clause: &str) -> Vec<Range<usize>> {
    let is_part = |char: char| char.is_alphanumeric() || char == '_' || char == '\'';
    let words = clause.split(|char| !is_part(char)).filter(|word| word.starts_with(char::is_alphabetic));
    words
        .map(|word| word.as_ptr() as usize - clause.as_ptr() as usize)
        .map(|start| start..clause[start..].find(|char| !is_part(char)).map_or(clause.len(), |length| start + length))
        .collect()
}

/// Replaces one premise or one freshness test with `true`.
fn drop_premise(rng: &mut Rng, clause: &str) -> Option<String> {
    let (head, body) = clause.strip_suffix('.')?.split_once(" :-")?;
    let mut premises: Vec<&str> = body.split(", ").collect();
    let index = rng.usize(..premises.len());
    premises[index] = " true";
    Some(format!("{head} :-{}.", premises.join(", ")))
}

fn swap_variables(rng: &mut Rng, clause: &str) -> Option<String> {
    let mut variables = identifiers(clause);
    variables.retain(|place| clause[place.clone()].starts_with(char::is_uppercase));
    let (a, b) = (rng.choice(&variables)?.clone(), rng.choice(&variables)?.clone());
    (a.start < b.start).then(|| {
        [&clause[..a.start], &clause[b.clone()], &clause[a.end..b.start], &clause[a], &clause[b.end..]].concat()
    })
}

fn change_constructor(rng: &mut Rng, clause: &str, constructors: &[&str]) -> Option<String> {
    let mut places = identifiers(clause);
    places.retain(|place| constructors.contains(&&clause[place.clone()]));
    let place = rng.choice(&places)?;
    Some([&clause[..place.start], pick(rng, constructors), &clause[place.end..]].concat())
}

/// It may be ill-typed. The examples put a space after a comma only between premises.
fn mutate(rng: &mut Rng, source: &str) -> String {
    let source = source.replace(":-\n ", ":-");
    let mut lines: Vec<&str> = source.lines().collect();
    let constructors: Vec<&str> = lines
        .iter()
        .filter(|line| !line.contains("type."))
        .filter_map(|line| Some(line.split_once(" : ")?.0))
        .filter(|name| !name.contains(' '))
        .collect();
    loop {
        let index = rng.usize(..lines.len());
        let clause = lines[index];
        if !clause.split_once('(').is_some_and(|(name, _)| name.chars().all(|char| char.is_alphabetic() || char == '_'))
        {
            continue;
        }
        let mutated = match rng.u8(..7) {
            0 => Some(String::new()),
            1 | 2 => drop_premise(rng, clause),
            3 | 4 => swap_variables(rng, clause),
            _ => change_constructor(rng, clause, &constructors),
        };
        if let Some(mutated) = mutated.filter(|mutated| mutated != clause) {
            lines[index] = &mutated;
            return lines.join("\n");
        }
    }
}

#[test]
fn the_default_search_loses_no_counterexample() {
    let mut sources: Vec<String> = examples().iter().map(|(_, source)| repaired(source)).collect();
    sources.extend(SPECIFICATIONS.map(str::to_owned));
    let mut seen: BTreeMap<String, usize> = BTreeMap::new();
    for seed in seeds(420) {
        let rng = &mut Rng::with_seed(seed);
        let source = &sources[seed as usize % sources.len()];
        let (mutant, project) = std::iter::repeat_with(|| mutate(rng, source))
            .map(|mutant| (mutant.clone(), Project::new(mutant)))
            .find(|(_, project)| project.run(&["disasm", "test.apl"]).code == 0)
            .unwrap();
        let (depth, jobs) = (pick(rng, &["3", "4", "4", "5"]), pick(rng, &["1", "9"]));
        let run = |flags: &[&str]| project.json("check", &[flags, &["--depth", depth, "--timeout", "0.25"]].concat());
        for (plain, default) in run(&["--plain", "--jit", "off"]).iter().zip(&run(&["--jobs", jobs])) {
            if is_settled_by_negation(default) {
                let is_no_later =
                    plain["verdict"] != "counterexample" || plain["depth"].as_u64() >= default["depth"].as_u64();
                assert!(is_no_later, "seed {seed}:\n{mutant}\n{default}\n{plain}");
            } else if plain["verdict"] != "timeout" && default["verdict"] != "timeout" {
                assert_eq!(verdict(default), verdict(plain), "seed {seed}:\n{mutant}\n{default}\n{plain}");
                *seen.entry(text(plain, "verdict").to_owned()).or_default() += 1;
            }
        }
    }
    println!("{seen:?}");
    assert!(seen["none"] > 200 && seen["counterexample"] > 100, "{seen:?}");
    assert!(seen["undecided"] > 10 && seen["vacuous"] > 10 && !seen.contains_key("error"), "{seen:?}");
}
