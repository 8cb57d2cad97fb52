//! `--report`: one page with every result, the worst first, and then the rules of each program.
//!
//! It has no script and loads nothing. The templates escape all text.
//!
//! | module | job |
//! |---|---|
//! | `result` | what explains one result |
//! | `trees` | derivations and failures |
//! | `program` | the rules of a program, its source with their coverage, and links to those |

mod program;
mod result;
mod trees;

use std::cmp::Reverse;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::program::ProgramPart;
use super::checked::Checked;
use super::row::Row;
use super::status::{Label, Status};
use crate::program::LoadedProgram;

struct Entry {
    status: Status,
    is_weak: bool,
    /// Its line in the table at the top, and its section if there is more to say.
    line: Markup,
    section: Option<Markup>,
}

#[derive(Default)]
pub(crate) struct Page {
    entries: Vec<Entry>,
    programs: Vec<Markup>,
}

impl Page {
    /// Adds the results of one program, and its rules. Each row has the lines that its explanation does not give.
    pub fn add_program<'c>(
        &mut self,
        title: Option<&str>,
        loaded: &LoadedProgram,
        results: impl IntoIterator<Item = (Row, Option<&'c Checked<'c>>)>,
    ) {
        let mut part = ProgramPart::new(self.programs.len(), loaded);
        for (row, checked) in results {
            let explained = checked.map(|checked| result::explained(checked, &row, &part));
            self.add(&row, explained);
            if let Some(explanation) = checked.and_then(|checked| checked.explanation.as_ref()) {
                part.mark_rules(explanation);
            }
        }
        self.programs.push(part.render(title));
    }

    /// Adds a result whose program is not shown.
    pub fn add_row(&mut self, row: &Row) {
        self.add(row, None);
    }

    fn add(&mut self, row: &Row, explained: Option<Markup>) {
        let id = format!("result{}", self.entries.len());
        let label = row.label().word();
        let name = row.group.as_ref().map_or_else(|| row.name.clone(), |group| format!("{group} {}", row.name));
        let body = explained.or_else(|| (!row.details.is_empty()).then(|| html! { pre { (row.details.join("\n")) } }));
        let line = html! { tr {
            td class=(label) { (label) }
            td { @if body.is_some() { a href={ "#" (id) } { (name) } } @else { (name) } }
            td { (row.verdict) }
            td { @if let Some(seconds) = row.seconds { (format!("{seconds:.3} s")) } }
        } };
        let section = body.map(|body| {
            html! { section { details.result open[row.label() != Label::Ok] {
                summary { h2 id=(id) {
                    span class=(label) { (label) } " " (name) ": " (row.verdict)
                    @if let Some((file, line)) = &row.place { " " small { (file) ":" (line) } }
                } }
                (body)
            } } }
        });
        self.entries.push(Entry { status: row.status, is_weak: !row.weak.is_empty(), line, section });
    }

    pub fn render(mut self, summary: &str) -> String {
        // A failure is what the reader came for, though a program that could not run has the worse status.
        self.entries.sort_by_key(|it| Reverse((it.status == Status::Failed, it.status, it.is_weak)));
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    title { "Gainsay: " (summary) }
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    h1 { (summary) }
                    div.results { table { @for entry in &self.entries { (entry.line) } } }
                    @for section in self.entries.iter().filter_map(|entry| entry.section.as_ref()) { (section) }
                    @for program in &self.programs { (program) }
                }
            }
        };
        page.into_string()
    }
}
