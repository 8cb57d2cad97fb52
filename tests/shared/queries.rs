//! The corpus's queries against the reference's answers.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{files_in, folder, recorded, run};
use crate::support::text;

/// The identifiers and punctuation of the bindings, without parentheses, since the two tools
/// place them differently. Whatever `is_fixed` refuses is numbered by first appearance, so that
/// equal results mean equal up to renaming. A swap's names are sorted.
fn skeleton(bindings: &Value, is_fixed: impl Fn(&str) -> bool) -> Vec<String> {
    let mut numbers: BTreeMap<String, usize> = BTreeMap::new();
    let mut tokens: Vec<String> = Vec::new();
    for (variable, value) in bindings.as_object().unwrap() {
        tokens.push(variable.clone());
        let mut rest = value.as_str().unwrap();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|char: char| !(char.is_alphanumeric() || "_'.".contains(char))).unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            rest = after;
            if word > 0 && !is_fixed(token) {
                let next = numbers.len();
                tokens.push(format!("#{}", numbers.entry(token.to_owned()).or_insert(next)));
            } else if !"() ".contains(token) {
                tokens.push(token.to_owned());
            }
            if let [.., a, tilde, b] = &mut tokens[..]
                && tilde == "~"
                && a > b
            {
                std::mem::swap(a, b);
            }
        }
    }
    tokens
}

#[test]
fn every_program_loads_and_answers_as_recorded() {
    let Some(shared) = folder() else { return };
    let (programs, recorded) = (shared.join("corpus/programs"), recorded(&shared, "queries.jsonl"));
    let mut compared = 0;
    for (file, jit) in files_in(&programs).iter().flat_map(|file| [(file, "off"), (file, "on")]) {
        let result = run(&programs, &["run", file, "--format", "json", "--jit", jit]);
        assert_eq!(result.code, 0, "{file}: {}", result.stderr);
        let expected: Vec<&Value> = recorded.iter().filter(|line| line["file"] == **file).collect();
        assert_eq!(result.stdout.lines().count(), expected.len(), "{file}");
        let source = std::fs::read_to_string(programs.join(file)).unwrap();
        for (index, expected) in expected.into_iter().enumerate() {
            let ours = &result.lines()[index];
            compared += 1;
            if expected.get("differs").is_some() {
                assert_eq!(ours["answer"], "yes", "{expected}");
                continue;
            }
            // Constructors, numbers, and what the query itself spells out.
            let is_fixed = |token: &str| {
                let declares = |line: &str| {
                    line.split_once(':').is_some_and(|(name, _)| {
                        Some(name.trim()) == token.rsplit('.').next() && !line.contains("type.")
                    })
                };
                let in_query = text(ours, "query")
                    .split(|char: char| !char.is_alphanumeric() && char != '\'')
                    .any(|word| word == token);
                token.parse::<i64>().is_ok() || source.lines().any(declares) || in_query
            };
            assert_eq!(ours["answer"], expected["answer"], "{expected}");
            assert_eq!(
                skeleton(&ours["bindings"], is_fixed),
                skeleton(&expected["bindings"], is_fixed),
                "{ours}\n{expected}"
            );
        }
    }
    assert_eq!(compared, 2 * recorded.len());
}
