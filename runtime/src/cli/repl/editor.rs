//! The prompt: history, completion, and input that goes on until its full stop.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext, EventHandler, KeyEvent,
    RepeatCount,
};

use super::help::DIRECTIVES;

use crate::program::LoadedProgram;

/// Completes symbols, directives and the names of files.
#[derive(Default)]
struct Words {
    symbols: Vec<String>,
    files: FilenameCompleter,
}

impl Completer for Words {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, context: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.starts_with("#use") && line[..position].contains('"') {
            return self.files.complete(line, position, context);
        }
        let start =
            line[..position].trim_end_matches(|char: char| char.is_alphanumeric() || "_'.#".contains(char)).len();
        let words = self.symbols.iter().map(String::as_str).chain(DIRECTIVES.iter().map(|(name, ..)| *name));
        let mut words: Vec<&str> = words.filter(|word| word.starts_with(&line[start..position])).collect();
        words.sort_unstable();
        words.dedup();
        Ok((
            start,
            words.into_iter().map(|word| Pair { display: word.to_owned(), replacement: word.to_owned() }).collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}

/// Makes `;` on an empty line ask for the next answer at once.
#[derive(Clone, Default)]
struct Semicolon {
    is_armed: Arc<AtomicBool>,
    was_pressed: Arc<AtomicBool>,
}

impl ConditionalEventHandler for Semicolon {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, context: &EventContext<'_>) -> Option<Cmd> {
        let accepts = self.is_armed.load(Ordering::Relaxed) && context.line().is_empty();
        self.was_pressed.store(accepts, Ordering::Relaxed);
        accepts.then_some(Cmd::AcceptLine)
    }
}

pub(crate) enum Typed {
    Statement(String),
    More,
    End,
    Unreadable(ReadlineError),
}

pub(super) struct Editor {
    /// `[[` starts a quotation, in which a full stop ends nothing.
    has_quotations: bool,
    editor: rustyline::Editor<Words, FileHistory>,
    history: Option<PathBuf>,
    semicolon: Semicolon,
}

impl Editor {
    pub fn new() -> rustyline::Result<Self> {
        let mut editor =
            rustyline::Editor::with_config(Config::builder().completion_type(CompletionType::List).build())?;
        editor.set_helper(Some(Words::default()));
        let semicolon = Semicolon::default();
        editor.bind_sequence(KeyEvent::from(';'), EventHandler::Conditional(Box::new(semicolon.clone())));
        let home = if is_interactive() { std::env::home_dir() } else { None };
        let history = home.map(|home| home.join(".gainsay_history"));
        if let Some(path) = &history {
            // There is none the first time.
            _ = editor.load_history(path);
        }
        Ok(Self { has_quotations: false, editor, history, semicolon })
    }

    /// Has the Tab key complete the symbols of `loaded`, and takes the quotations that it does.
    pub fn prepare_for(&mut self, loaded: &LoadedProgram) {
        self.has_quotations = loaded.has_ott();
        if let Some(words) = self.editor.helper_mut() {
            words.symbols = loaded.program.symbols().to_vec();
        }
    }

    /// `has_more` says that the last query may have more answers.
    pub fn read(&mut self, has_more: bool) -> Typed {
        let mut text = String::new();
        loop {
            self.semicolon.is_armed.store(has_more && text.is_empty(), Ordering::Relaxed);
            let prompt = match (is_interactive(), text.is_empty(), has_more) {
                (false, ..) => "",
                (_, false, _) => "|  ",
                (_, _, true) => "(; for more) ?- ",
                _ => "?- ",
            };
            match self.editor.readline(prompt) {
                Ok(_) if self.semicolon.was_pressed.swap(false, Ordering::Relaxed) => return Typed::More,
                Ok(line) if text.is_empty() && line.trim() == ";" => return Typed::More,
                Ok(line) => {
                    text += line.trim_start_matches('\u{feff}');
                    if is_complete(&text, self.has_quotations) {
                        break;
                    }
                    text = if gainsay_compiler::last_token(&text, self.has_quotations) == Some("") {
                        String::new()
                    } else {
                        text + "\n"
                    };
                }
                Err(ReadlineError::Interrupted) => text.clear(),
                // What is left is run, so that it gets its error and is not lost in silence.
                Err(_) if !text.is_empty() => break,
                Err(ReadlineError::Eof) => return Typed::End,
                Err(error) => return Typed::Unreadable(error),
            }
        }
        // Losing the history is no reason to stop.
        _ = self.editor.add_history_entry(&text);
        if let Some(path) = &self.history {
            _ = self.editor.append_history(path);
        }
        Typed::Statement(text.trim().to_owned())
    }
}

pub(super) fn is_interactive() -> bool {
    std::io::stdin().is_terminal()
}

/// A directive that takes nothing needs no full stop.
fn is_complete(text: &str, has_quotations: bool) -> bool {
    gainsay_compiler::last_token(text, has_quotations) == Some(".")
        || ["#help", "#quit", "#reload"].contains(&text.trim())
}
