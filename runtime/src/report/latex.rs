//! Derivations as inference trees for a paper. They need the package `amsmath` alone.

use super::explanation;
use crate::explain::{Derivation, Failure, Place, Reasons};

fn typewriter(text: &str) -> String {
    let escaped = text.chars().map(|char| match char {
        '\\' | '{' | '}' | '_' | '^' | '~' | '#' | '$' | '%' | '&' => format!("\\symbol{{{}}}", u32::from(char)),
        // These form ligatures with what follows.
        '-' | '<' | '>' | '`' | '\'' | ',' => format!("{char}{{}}"),
        _ if char.is_control() => "?".to_owned(),
        _ => char.to_string(),
    });
    format!("\\texttt{{{}}}", escaped.collect::<String>())
}

fn inference(premises: &[String], conclusion: &str, rule: &Place, note: &str) -> String {
    format!(
        "\\dfrac{{{}}}{{{conclusion}}}\\,\\text{{\\scriptsize {}{note}}}",
        premises.join("\n\\quad "),
        typewriter(&rule.to_string())
    )
}

fn derivation(Derivation { goal, rule, premises }: &Derivation) -> String {
    let premises: Vec<String> = premises.iter().map(derivation).collect();
    rule.as_ref().map_or_else(|| typewriter(goal), |rule| inference(&premises, &typewriter(goal), rule, ""))
}

/// One tree for each rule that matches, side by side.
fn failure(whole: &Failure) -> String {
    let goal = typewriter(&whole.goal);
    let matching = whole.rules.iter().filter(|attempt| !attempt.stops_at.is_empty());
    let trees: Vec<String> = matching
        .map(|attempt| {
            inference(&attempt.stops_at.iter().map(failure).collect::<Vec<_>>(), &goal, &attempt.rule, " stops")
        })
        .collect();
    if trees.is_empty() {
        format!("{goal}\\ \\text{{\\itshape {}}}", explanation::cause(whole))
    } else {
        trees.join("\n\\quad ")
    }
}

/// A displayed formula for each hypothesis, and one for the conclusion.
pub(super) fn trees(reasons: &Reasons) -> String {
    let trees = reasons.hypotheses.iter().map(derivation).chain(reasons.conclusion.iter().map(failure));
    trees.map(|tree| format!("\\[\n{tree}\n\\]\n")).collect()
}
