//! Indents lines, and fits terms to the width of the terminal.

use gainsay_compiler::characters::printable;

const USUAL_WIDTH: usize = 100;
const LEAST_WIDTH: usize = 30;

/// The indentation of the details under a heading.
pub(super) const MARGIN: usize = 4;

/// A heading, and the details indented under it.
pub(super) fn block(heading: &str, details: &[String]) -> String {
    let lines = details.iter().flat_map(|detail| detail.split('\n'));
    let indented: String = lines.map(|line| format!("{:MARGIN$}{line}\n", "")).collect();
    printable(&format!("{heading}\n{indented}"))
}

/// One level further in.
pub(super) fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("  {line}"))
}

pub(super) fn width() -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| usize::from(width.0));
    asked.or_else(measured).unwrap_or(USUAL_WIDTH).max(LEAST_WIDTH)
}

/// A place where a line may be broken, and how many brackets are open there.
struct Break {
    at: usize,
    level: usize,
}

/// Outside quotes: after a comma, an opening bracket or a space.
fn breaks(text: &[char]) -> Vec<Break> {
    let mut found = Vec::new();
    let mut level = 0_usize;
    let mut index = 0;
    while let Some(&char) = text.get(index) {
        let follows_word = index > 0 && (text[index - 1].is_alphanumeric() || "_'".contains(text[index - 1]));
        index += 1;
        match char {
            '"' | '\'' if char == '"' || !follows_word => {
                while text.get(index).is_some_and(|&inner| inner != char) {
                    index += 1 + usize::from(text[index] == '\\');
                }
                index += 1;
            }
            '(' | '[' => {
                level += 1;
                // Worse than a comma at its level, and better than one further in. A `[[` may open a quotation.
                if char != '[' || text.get(index) != Some(&'[') {
                    found.push(Break { at: index, level: 2 * level + 1 });
                }
            }
            ')' | ']' => level = level.saturating_sub(1),
            ',' | ' ' => found.push(Break { at: index, level: 2 * level }),
            _ => {}
        }
    }
    found
}

/// Lines that read back as `text`. Each breaks as far out of the brackets as it can without being very short.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    let text: Vec<char> = text.chars().collect();
    let margin = text.iter().take_while(|&&char| char == ' ').count();
    let breaks = breaks(&text);
    let mut lines = Vec::new();
    let mut start = 0;
    let mut indent = 0;
    loop {
        let room = width.saturating_sub(indent).max(LEAST_WIDTH / 2);
        let later = &breaks[breaks.partition_point(|it| it.at <= start.max(margin))..];
        let fitting = &later[..later.partition_point(|it| it.at <= start + room)];
        let roomy = fitting.iter().rev().take_while(|it| it.at >= start + room / 2).min_by_key(|it| it.level);
        let chosen =
            roomy.or(fitting.last()).or(later.first()).filter(|it| text.len() > start + room && it.at < text.len());
        let end = chosen.map_or(text.len(), |it| it.at);
        lines.push(format!("{:indent$}{}", "", text[start..end].iter().collect::<String>().trim_end()));
        let Some(chosen) = chosen else { return lines };
        start = end;
        indent = (margin + 2 + chosen.level).min(width / 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_term_breaks_as_far_out_of_its_brackets_as_it_can() {
        assert_eq!(
            wrap("M = app(lam(x\\pair(var(x),unit)),pair(unit,unit))", 36),
            ["M = app(lam(x\\pair(var(x),unit)),", "    pair(unit,unit))"]
        );
    }

    #[test]
    fn a_string_is_never_broken() {
        assert_eq!(
            wrap(r#""one, two, three, four, five, six, seven""#, 30),
            [r#""one, two, three, four, five, six, seven""#]
        );
    }
}
