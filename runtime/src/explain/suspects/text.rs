//! What the text of a rule gives away.
//!
//! A *blank* is a variable that a rule has just once, as `_` or by name. A slip tends to make one, and its mend to do away
//! with one.

use gainsay_compiler::{Edit, Sources};
use gainsay_vm::support::Map;

/// The identifiers and numbers of a rule.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    let code = text.lines().map(|line| line.split('%').next().unwrap_or(line));
    let words = code.flat_map(|line| line.split(|char: char| !char.is_alphanumeric() && !"_'.".contains(char)));
    // The capital of `List.append` marks no variable.
    words.filter_map(|word| word.trim_end_matches('.').rsplit('.').next()).filter(|word| !word.is_empty())
}

/// Those that occur just once, and each `_`.
fn lone<'w>(words: impl Iterator<Item = &'w str> + Clone) -> Vec<&'w str> {
    let mut counts: Map<&str, u32> = Map::default();
    for word in words.clone() {
        *counts.entry(word).or_default() += 1;
    }
    words.filter(|word| *word == "_" || counts[word] == 1).collect()
}

/// Of a clause. In an Ott rule, a capital does not mark a variable.
pub(super) fn blanks(text: &str) -> Vec<&str> {
    lone(words(text).filter(|word| word.starts_with(|first: char| first == '_' || first.is_uppercase())))
}

/// How many more blanks a rule has after `edit` than before.
pub(super) fn more_blanks(edit: &Edit, sources: &Sources) -> i32 {
    let old = sources.text(edit.rule);
    let Some(new) = edit.new_rule(sources) else { return 0 };
    if !sources.is_in_ott(edit.rule) {
        return blanks(&new).len() as i32 - blanks(old).len() as i32;
    }
    // If one word only takes the place of another, the terminals cancel out.
    let is_exchange = words(&new).count() == words(old).count();
    if is_exchange { lone(words(&new)).len() as i32 - lone(words(old)).len() as i32 } else { 0 }
}
