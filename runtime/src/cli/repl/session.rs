//! What each statement at the prompt does.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use gainsay_compiler::characters::printable;
use gainsay_compiler::{Check, Options, Query, Source, Sources};

use super::editor::{Editor, Typed, is_interactive};
use super::help::help_text;
use crate::campaign::{require_known, select_checks};
use crate::cli::arguments::{ExplainArguments, ExplainFlag, ReplArguments, warnings_unless};
use crate::cli::commands::{CheckRequest, Selected, report_checks};
use crate::cli::error::{CommandError, CommandResult, WorstStatus};
use crate::cli::startup::{prepare_to_search, with_warnings};
use crate::engine::{
    Answer, AnswerSink, CheckOptions, INTERRUPTED, QueryOptions, QueryTrace, SolverOptions, run_query_alone,
};
use crate::explain::{AnswerExplainer, trace_lines};
use crate::program::{FileLoader, LoadError, LoadedProgram, OttFlags, Warnings, inline_source, read_texts};
use crate::report::{Format, Report, Status, is_output_closed, print_message, print_output};

pub(crate) struct ReplOptions {
    pub files: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    pub ott: OttFlags,
    /// Of the files.
    pub warnings: Warnings,
    pub is_equivariant: bool,
    /// Queries use its machine options too.
    pub check: CheckOptions,
    pub format: Format,
}

impl ReplOptions {
    pub fn of(arguments: &ReplArguments) -> Self {
        Self {
            files: arguments.files.clone(),
            libraries: arguments.libraries.clone(),
            ott: arguments.ott.into(),
            warnings: warnings_unless(arguments.no_warnings),
            is_equivariant: arguments.equivariant,
            check: CheckOptions {
                effort: arguments.effort,
                solver: arguments.execution.solver(SolverOptions::default()),
                ..CheckOptions::default()
            },
            format: arguments.execution.format.into(),
        }
    }
}

struct Session<'s> {
    options: &'s ReplOptions,
    editor: Editor,
    loader: FileLoader,
    files: Vec<Source>,
    /// What has been added at the prompt.
    added: Vec<Source>,
    is_traced: bool,
    /// What was typed in place of asking for another answer.
    next: Option<Typed>,
}

pub(crate) fn run_repl(options: &ReplOptions) -> CommandResult {
    let editor = Editor::new().map_err(CommandError::NoTerminal)?;
    prepare_to_search(options.check.solver.jit);
    let loader = FileLoader::new(&options.libraries);
    let mut session =
        Session { options, editor, loader, files: Vec::new(), added: Vec::new(), is_traced: false, next: None };
    match session.reload() {
        Ok(()) => {}
        // A script must not go on as if its program were there. A person can mend it.
        Err(error) if !is_interactive() => return Err(error),
        Err(error) => {
            go_on_after(Err(error));
            print_message("nothing is loaded; mend the files, and then #reload");
        }
    }
    if is_interactive() {
        say(&format!("Gainsay {}. Type a goal and a full stop, or #help.", env!("CARGO_PKG_VERSION")));
    }
    loop {
        let typed = session.next.take().unwrap_or_else(|| session.editor.read(false));
        INTERRUPTED.store(false, Ordering::Relaxed);
        match typed {
            Typed::Unreadable(error) => {
                go_on_after(Err(CommandError::UnreadableInput(error)));
                break;
            }
            _ if is_output_closed() => break,
            Typed::End => break,
            Typed::More => say("no more answers"),
            Typed::Statement(text) if text.trim_end_matches(['.', ' ']) == "#quit" => break,
            Typed::Statement(text) => go_on_after(session.statement(&text)),
        }
    }
    Ok(Status::AsExpected)
}

/// An error at the prompt is shown, and does not change how the session ends.
fn go_on_after(result: Result<(), impl Into<CommandError>>) {
    WorstStatus::default().go_on_after(result);
}

fn say(text: &str) {
    go_on_after(print_output(&printable(&format!("{text}\n"))));
}

/// Whether what follows `#explain` is nothing, the name of a check or a new check, and not a goal that starts with a string.
fn is_about_checks(argument: &str) -> bool {
    let Some((_, rest)) = argument.strip_prefix('"').and_then(|rest| rest.split_once('"')) else {
        return argument.is_empty();
    };
    let rest = rest.trim_start_matches(|char: char| char.is_whitespace() || char.is_ascii_digit());
    rest.is_empty() || (rest.starts_with(':') && !rest.starts_with("::"))
}

impl Session<'_> {
    /// Compiles the files, what has been added, and then `more`.
    fn compile(&self, more: Option<Source>, options: Options<'_>) -> Result<LoadedProgram, LoadError> {
        let options = Options { will_trace: true, ..options };
        LoadedProgram::compile([&self.files[..], &self.added, more.as_slice()].concat(), options, &self.loader)
    }

    fn typed_source(&self, text: &str) -> Source {
        inline_source(format!("<input {}>", self.added.len() + 1), text)
    }

    fn statement(&mut self, text: &str) -> Result<(), CommandError> {
        let is_in_word = |char: char| char == '#' || char == '_' || char.is_alphanumeric();
        let (first, rest) = text.split_at(text.find(|char| !is_in_word(char)).unwrap_or(text.len()));
        let rest = rest.trim();
        let argument = rest.strip_suffix('.').unwrap_or(rest).trim();
        match first {
            "#help" => say(&help_text()),
            "#reload" => {
                self.reload()?;
                say("reloaded");
            }
            "#trace" => {
                let level: i64 = argument.parse().map_err(|_| CommandError::BadTraceLevel)?;
                self.is_traced = level > 0;
            }
            "#type" => {
                if let Some(ty) = self.compile(None, Options { type_of: Some(rest), ..Options::default() })?.asked_type
                {
                    say(&format!("{argument} : {ty}"));
                }
            }
            "#lemma" | "#check" | "#validate" | "#invalidate" => self.check(first, argument, None)?,
            "#explain" if is_about_checks(argument) => self.check("#check", argument, Some(ExplainFlag::Text))?,
            "#explain" => self.query(rest, true)?,
            "#add" => self.add(rest)?,
            "#query" => self.query(rest, false)?,
            "#eval" => self.query(text, false)?,
            "pred" | "func" | "cnst" | "type" | "infixl" | "infixr" | "infixn" | "namespace" => self.add(text)?,
            _ if first.starts_with('#') || rest.starts_with(':') || text.contains(" :- ") => self.add(text)?,
            _ => self.query(text.strip_prefix("?-").unwrap_or(text), false)?,
        }
        Ok(())
    }

    /// Keeps the program as it was if the files do not load.
    fn reload(&mut self) -> Result<(), CommandError> {
        let loader = FileLoader::new(&self.options.libraries).reading_ott(self.options.ott);
        let files = read_texts(&self.options.files, &loader)?;
        let outcome = LoadedProgram::compile([&files[..], &self.added].concat(), Options::default(), &loader);
        self.editor.prepare_for(&with_warnings(outcome, self.options.warnings)?);
        self.files = files;
        self.loader = loader;
        Ok(())
    }

    fn add(&mut self, text: &str) -> Result<(), CommandError> {
        let source = self.typed_source(text);
        let paths_seen = self.loader.paths_seen();
        let loaded = self.compile(Some(source.clone()), Options::default()).inspect_err(|_| {
            // A file that did not load is read anew when it is next asked for.
            self.loader.forget_paths_after(paths_seen);
        })?;
        self.editor.prepare_for(&loaded);
        self.added.push(source);
        say("ok");
        Ok(())
    }

    /// `argument` is the rest of a new check, or the name of one in the program, or empty for all of those.
    fn check(&self, directive: &str, argument: &str, explain: Option<ExplainFlag>) -> Result<(), CommandError> {
        let name =
            argument.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|name| !name.contains('"'));
        let is_new = name.is_none() && !argument.is_empty();
        let new_check = if is_new { Some(self.typed_source(&format!("{directive} {argument}."))) } else { None };
        let ReplOptions { check: options, format, .. } = *self.options;
        let loaded = self.compile(new_check, Options { negating: options.negating(), ..Options::default() })?;
        let only: Vec<String> = name.into_iter().map(str::to_owned).collect();
        let checks: Vec<&Check> = if is_new {
            loaded.program.checks.last().into_iter().collect()
        } else {
            require_known(loaded.program.checks.iter(), &only)?;
            select_checks(&loaded.program.checks, &only)
        };
        let request = CheckRequest { jobs: None, format, explaining: ExplainArguments { explain, report: None } };
        report_checks(&[Selected { suite: None, loaded: &loaded, checks, options }], &[], &request);
        Ok(())
    }

    fn query(&mut self, goal: &str, explains: bool) -> Result<(), CommandError> {
        let goals = [goal.to_owned()];
        let loaded =
            with_warnings(self.compile(None, Options { goals: &goals, ..Options::default() }), Warnings::AboutGoals)?;
        let Some(query) = loaded.program.queries.first() else { return Ok(()) };
        let options = QueryOptions {
            is_traced: self.is_traced,
            is_equivariant: self.options.is_equivariant,
            says_no_at_end: true,
            budget: None,
        };
        let solver = self.options.check.solver;
        let mut prompt = AnswerPrompt {
            explainer: if explains { AnswerExplainer::new(&loaded, query, solver, options) } else { None },
            query,
            sources: &loaded.sources,
            report: Report::new(self.options.format, None),
            editor: &mut self.editor,
            next: None,
        };
        run_query_alone(&loaded, query, solver, options, &mut prompt);
        self.next = prompt.next;
        Ok(())
    }
}

/// Shows each answer, and asks whether to look for another.
struct AnswerPrompt<'p> {
    query: &'p Query,
    sources: &'p Sources,
    explainer: Option<AnswerExplainer<'p>>,
    report: Report,
    editor: &'p mut Editor,
    /// What was typed in place of asking for another answer.
    next: Option<Typed>,
}

impl AnswerSink for AnswerPrompt<'_> {
    fn answer(&mut self, answer: Answer) -> bool {
        let reasons = self.explainer.as_mut().and_then(|explainer| explainer.explain(&answer));
        go_on_after(self.report.answer(self.query, (&answer, reasons.as_ref()), false, self.sources));
        if matches!(answer.unqualified(), Answer::Yes { .. } | Answer::TooLarge) {
            match self.editor.read(true) {
                Typed::More => {}
                other => self.next = Some(other),
            }
            INTERRUPTED.store(false, Ordering::Relaxed);
        }
        self.next.is_none()
    }

    fn trace(&mut self, trace: QueryTrace<'_>) {
        go_on_after(self.report.trace(&trace_lines(&trace, self.sources)));
    }
}
