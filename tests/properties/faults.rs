//! Plants a small fault in a specification, or takes one out. The benchmark of suspects uses this too.

use std::ops::Range;

use fastrand::Rng;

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
    Some([&clause[..place.start], rng.choice(constructors)?, &clause[place.end..]].concat())
}

/// Returns the mutant, which may be ill-typed, and the line of the fault. It is empty if a clause was dropped.
/// The examples put a space after a comma only between premises.
pub fn mutate(rng: &mut Rng, source: &str) -> (String, usize) {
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
            return (lines.join("\n"), index + 1);
        }
    }
}

/// An example with the line before its `% FIX:` comment replaced by that comment's text.
pub fn repaired(source: &str) -> String {
    let mut lines: Vec<&str> = Vec::new();
    for line in source.lines() {
        match line.strip_prefix("% FIX: ") {
            Some(fix) => *lines.last_mut().unwrap() = fix,
            None => lines.push(line),
        }
    }
    lines.join("\n")
}
