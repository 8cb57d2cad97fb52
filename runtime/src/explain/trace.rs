//! The events of a query, as lines of a trace.

use gainsay_compiler::{Note, Sources, Spellings};

use super::events::EventTree;
use super::place::Place;
use super::tree_reader::goal_text;
use crate::engine::QueryTrace;

/// Deeper rules are indented no further.
const MAX_INDENT: usize = 30;

/// Before each answer.
const MAX_EVENTS: usize = 2000;

/// A line for each event since the last answer.
pub(crate) fn trace_lines(trace: &QueryTrace<'_>, sources: &Sources) -> Vec<String> {
    let program = trace.program;
    let end = trace.events.len().min(trace.seen + MAX_EVENTS);
    let tree = EventTree::new(&program.annotations, trace.events[..end].to_vec());
    let mut spellings = Spellings::default();
    let place = |rule: usize| Place::of(program.annotations.rules[rule].span, sources);
    let line = |number: usize| {
        let nesting = tree.nesting(number, MAX_INDENT);
        let (indent, text) = match tree.note(number) {
            Note::Premise(_) => {
                (2 * nesting, format!("call {}", goal_text(program, sources, &mut spellings, &tree, number)))
            }
            Note::Matched(rule) => (2 * nesting - 1, format!("try {}", place(rule))),
            Note::Proved(rule) => (2 * nesting + 1, format!("proved by {}", place(rule))),
            Note::Concluded => (0, "proved".to_owned()),
        };
        format!("{:indent$}{text}", "")
    };
    let mut lines: Vec<String> = (trace.seen + 1..=end).map(line).collect();
    if end < trace.events.len() || trace.is_full {
        lines.push("the rest of the trace is left out".to_owned());
    }
    lines
}
