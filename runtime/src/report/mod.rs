//! Results, as text for people, JSON for scripts, JUnit, LaTeX or an HTML page, and the progress lines.
//!
//! Nothing here runs a search or reads a file. It knows no flags and no exit codes: it is given a [`Format`], and gives
//! back a [`Status`]. The fields of the JSON are a contract: add, but never rename. Text from a user's files is made
//! printable before it reaches a terminal.
//!
//! | module | job |
//! |---|---|
//! | `stream` | writing each check and answer of a run as it comes |
//! | `human`, `json`, `junit`, `html/`, `latex` | the formats |
//! | `brief` | one result in a few lines, for an editor |
//! | `graph/` | the graph of a relation, as DOT or SVG |
//! | `explanation`, `caveats` | the lines that explain a result; those about what it leaves in doubt |
//! | `import`, `reliance` | what was made of Ott files, and what their rules can derive; what a verdict rests on |
//! | `row` | one result as a heading and details, which text and JUnit share |
//! | `checked` | all that is known about one check |
//! | `record`, `answer`, `subject` | a result as plain data, which can be stored: a check's, a query's, and what it is about |
//! | `status` | how good a result is |
//! | `layout`, `words` | breaking lines; small pieces of English |
//! | `console`, `progress` | standard output and standard error; the progress lines |

mod answer;
pub(crate) mod brief;
mod caveats;
mod checked;
mod console;
mod explanation;
pub(crate) mod graph;
mod html;
pub(crate) mod human;
pub(crate) mod import;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod latex;
mod layout;
mod progress;
pub(crate) mod record;
mod reliance;
mod row;
mod status;
mod stream;
mod subject;
mod words;

pub(crate) use self::answer::{AnswerRecord, Reply, answer_status};
pub(crate) use self::checked::{Checked, DerivationStyle};
pub(crate) use self::console::{
    Output, OutputError, is_output_closed, messages_have_colour, print_diagnostic, print_message, print_output,
    print_styled_message,
};
pub(crate) use self::explanation::changed_lines;
pub(crate) use self::html::Page;
pub(crate) use self::human::Details;
pub(crate) use self::progress::ProgressBoard;
pub(crate) use self::record::{CheckRecord, Verdict, Weakness};
pub(crate) use self::row::{Row, worst_of_rows};
pub(crate) use self::status::{Label, Rendered, Status};
pub(crate) use self::stream::{Format, Report};
pub(crate) use self::subject::{Subject, SuiteName, Title, UnloadedSuite, run_label};
pub(crate) use self::words::{counted, equations, equations_of, stop_message};
