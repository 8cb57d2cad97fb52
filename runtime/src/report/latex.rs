//! Derivations as inference trees for a paper. They need the package `amsmath`, and for mathematical symbols or the
//! notation of an Ott file `amssymb` too.

use gainsay_compiler::characters::is_terminal_control;
use gainsay_compiler::tex_command;

use super::explanation;
use crate::explain::{Derivation, Failure, Place, Reasons};

/// The Greek letters that TeX has no command for, each with the Latin one that looks the same.
const LOOKALIKES: [&str; 14] = ["οo", "ΑA", "ΒB", "ΕE", "ΖZ", "ΗH", "ΙI", "ΚK", "ΜM", "ΝN", "ΟO", "ΡP", "ΤT", "ΧX"];

/// For the letters and symbols that pdfLaTeX has only as mathematics.
fn mathematics(char: char) -> Option<String> {
    let lookalike = || LOOKALIKES.iter().find_map(|pair| pair.strip_prefix(char)).map(str::to_owned);
    tex_command(char).map(|command| format!("\\{command}")).or_else(lookalike)
}

fn typewriter(text: &str) -> String {
    let escaped = text.chars().map(|char| match char {
        // Babel makes a command of `"` in many languages.
        '\\' | '{' | '}' | '_' | '^' | '~' | '#' | '$' | '%' | '&' | '"' => format!("\\symbol{{{}}}", u32::from(char)),
        // These form ligatures with what follows.
        '-' | '<' | '>' | '`' | '\'' | ',' | '!' | '?' => format!("{char}{{}}"),
        _ if char.is_control() || is_terminal_control(char) => "?{}".to_owned(),
        _ if char.is_ascii() => char.to_string(),
        '₀'..='₉' => format!("\\textsubscript{{{}}}", u32::from(char) - u32::from('₀')),
        _ => match mathematics(char) {
            Some(command) => format!("\\ensuremath{{{command}}}"),
            None => char.to_string(),
        },
    });
    format!("\\texttt{{{}}}", escaped.collect::<String>())
}

fn inference(premises: &[String], conclusion: &str, rule: &Place, note: &str) -> String {
    format!(
        "\\dfrac{{{}}}{{{conclusion}}}\\,\\text{{\\scriptsize {}{note}}}",
        premises.join("\n\\quad "),
        typewriter(&rule.name.clone().unwrap_or_else(|| rule.to_string()))
    )
}

fn derivation(Derivation { goal, tex, rule, premises, .. }: &Derivation) -> String {
    let goal = tex.clone().unwrap_or_else(|| typewriter(goal));
    let premises: Vec<String> = premises.iter().map(derivation).collect();
    rule.as_ref().map_or_else(|| goal.clone(), |rule| inference(&premises, &goal, rule, ""))
}

/// One tree for each rule that matches, side by side.
fn failure(whole: &Failure) -> String {
    let goal = whole.tex.clone().unwrap_or_else(|| typewriter(&whole.goal));
    let matching = whole.rules.iter().filter(|attempt| !attempt.stops_at.is_empty());
    let trees: Vec<String> = matching
        .map(|attempt| {
            inference(&attempt.stops_at.iter().map(failure).collect::<Vec<_>>(), &goal, &attempt.rule, " stops")
        })
        .collect();
    if trees.is_empty() {
        let cause = explanation::cause(whole);
        // Instances are the user's text.
        let cause = if whole.instances.is_empty() { cause } else { typewriter(&cause) };
        format!("{goal}\\ \\text{{\\itshape {cause}}}")
    } else {
        trees.join("\n\\quad ")
    }
}

/// A displayed formula for each tree.
pub(super) fn trees(derivations: &[Derivation], failures: &[Failure]) -> String {
    let trees = derivations.iter().map(derivation).chain(failures.iter().map(failure));
    trees.map(|tree| format!("\\[\n{tree}\n\\]\n")).collect()
}

pub(super) fn trees_of(reasons: &Reasons) -> String {
    trees(&reasons.hypotheses, &reasons.conclusion)
}

/// Some `text` as comments, and then some `trees`.
pub(crate) fn document(text: &str, trees: &str) -> String {
    text.lines().map(|line| format!("% {line}\n")).collect::<String>() + trees
}
