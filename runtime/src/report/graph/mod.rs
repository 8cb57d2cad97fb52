//! The graph of a relation, as Graphviz's DOT or as SVG. Both have the same labels, and escape all text.

mod dot;
mod svg;

use gainsay_compiler::characters::one_line;
use indexmap::IndexMap;

pub(crate) use self::dot::dot;
pub(crate) use self::svg::svg;
use super::layout::wrap;
use super::words::counted;
use crate::explain::{Graph, TermKind};

/// In characters. A term that needs more lines is cut short, and its tooltip has it whole.
const LABEL_WIDTH: usize = 48;
const MAX_LABEL_LINES: usize = 12;

/// How one kind of term is marked: by a word, so that the mark does not rest on colour, and by its colours.
struct Look {
    word: Option<&'static str>,
    fill: &'static str,
    line: &'static str,
}

fn look(kind: TermKind) -> Look {
    match kind {
        TermKind::Steps => Look { word: None, fill: "#ffffff", line: "#57606a" },
        TermKind::Value => Look { word: Some("value"), fill: "#dafbe1", line: "#1a7f37" },
        TermKind::Stuck => Look { word: Some("stuck"), fill: "#ffebe9", line: "#cf222e" },
        TermKind::Unfinished => Look { word: Some("unfinished"), fill: "#fff8c5", line: "#9a6700" },
    }
}

/// With no character that could end a line, control a terminal, or make XML ill-formed.
fn plain(text: &str) -> String {
    one_line(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn label_lines(term: &str) -> Vec<String> {
    let mut lines = wrap(&plain(term), LABEL_WIDTH);
    if lines.len() > MAX_LABEL_LINES {
        lines.truncate(MAX_LABEL_LINES - 1);
        lines.push("…".to_owned());
    }
    lines
}

/// One for each two terms that have a step between them, with the names of the rules that do it.
fn edges(graph: &Graph) -> IndexMap<(usize, usize), String> {
    let mut names: IndexMap<(usize, usize), Vec<String>> = IndexMap::new();
    for step in &graph.steps {
        names.entry((step.from, step.to)).or_default().extend(step.rules.last().map(|rule| plain(&rule.short_name())));
    }
    names.into_iter().map(|(ends, names)| (ends, names.join(", "))).collect()
}

/// What the graph has, and whether that is all.
pub(crate) fn summary(graph: &Graph) -> String {
    let count = |kind: TermKind| graph.terms.iter().filter(|term| term.kind == kind).count();
    let mut text =
        format!("{}, {}", counted(graph.terms.len() as u64, "term"), counted(graph.steps.len() as u64, "step"));
    text += &format!(", {} stuck; ", count(TermKind::Stuck));
    let unfinished = count(TermKind::Unfinished);
    text + &match (graph.complete, graph.capped) {
        (true, _) => format!("complete, within the cap of {}", graph.cap),
        (false, true) => format!("cut short at the cap of {}, with {unfinished} unfinished", graph.cap),
        (false, false) => format!("{unfinished} unfinished, for an open variable or a limit; the cap is {}", graph.cap),
    }
}
