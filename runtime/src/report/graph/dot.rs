//! A graph in the language of Graphviz.

use super::{edges, label_lines, look, plain, summary};
use crate::explain::Graph;

/// For between quotes. Graphviz gives a meaning there to `\` and to the entities of HTML.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}

pub(crate) fn dot(graph: &Graph) -> String {
    let mut text = format!("digraph steps {{\n  label=\"{}\";\n", escaped(&summary(graph)));
    text +=
        "  node [shape=box, style=\"rounded,filled\", fontname=\"monospace\", fontsize=11];\n  edge [fontsize=10];\n";
    for (number, term) in graph.terms.iter().enumerate() {
        let look = look(term.kind);
        let lines = label_lines(&term.term);
        let is_cut_short = lines.last().is_some_and(|last| last == "…");
        let mut label: String = lines.iter().map(|line| escaped(line) + "\\l").collect();
        label.extend(look.word.map(|word| format!("({word})")));
        text += &format!("  t{number} [label=\"{label}\", color=\"{}\", fillcolor=\"{}\"", look.line, look.fill);
        text.extend(is_cut_short.then(|| format!(", tooltip=\"{}\"", escaped(&plain(&term.term)))));
        text += if number == 0 { ", penwidth=2];\n" } else { "];\n" };
    }
    for ((from, to), name) in edges(graph) {
        text += &format!("  t{from} -> t{to} [label=\"{}\"];\n", escaped(&name));
    }
    text + "}\n"
}
