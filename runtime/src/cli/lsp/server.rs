//! The server's loop, and what each message does.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit, Notification as _,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{
    ClientCapabilities, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    DidSaveTextDocumentParams, InitializeResult, ServerInfo,
};
use serde_json::{Value, from_value};

use super::client::{Client, Event, listen};
use super::features::{Features, Refusal, capabilities};
use super::lemmas::{LemmaRunner, News};
use super::programs::ProgramFiles;
use super::publisher::Publisher;
use super::text::ColumnUnit;
use super::workspace::{INTERNAL_ERROR, Workspace};
use crate::cli::arguments::LspArguments;
use crate::cli::error::{CommandError, CommandResult};
use crate::cli::startup::absolute;
use crate::report::Status;

/// How often the server looks whether a file has changed on disk.
const LOOK_EVERY: Duration = Duration::from_millis(500);
/// The editor is told of new inlay hints after this long with no event. Told along with the diagnostics, Neovim redraws
/// before it has the hints, and keeps the old ones.
const QUIET: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    client: Client,
    phase: Phase,
    workspace: Workspace,
    features: Features,
    lemmas: LemmaRunner,
    publisher: Publisher,
}

/// Serves until the editor says `exit`, or goes away.
pub(in crate::cli) fn run_language_server(arguments: &LspArguments) -> CommandResult {
    let libraries = arguments.libraries.iter().map(|folder| absolute(folder)).collect::<Result<_, _>>()?;
    let mut server = Server {
        client: Client::default(),
        phase: Phase::Starting,
        workspace: Workspace::new(ProgramFiles { libraries, ott: arguments.ott.into(), ..ProgramFiles::default() }),
        features: Features::default(),
        lemmas: LemmaRunner::new(arguments.timeout),
        publisher: Publisher::default(),
    };
    let (sender, events) = mpsc::channel();
    listen(sender.clone()).map_err(CommandError::NoThread)?;
    let mut last_look = Instant::now();
    loop {
        // Those that have piled up are taken together, so that quick typing costs one compilation.
        let batch: Vec<Event> = events.recv_timeout(QUIET).into_iter().chain(events.try_iter()).collect();
        let mut has_news = !batch.is_empty();
        if !server.handle_all(batch) {
            // The protocol asks for the exit code 1 unless `shutdown` came first.
            return Ok(if server.phase == Phase::ShutDown { Status::AsExpected } else { Status::Failed });
        }
        if last_look.elapsed() >= LOOK_EVERY {
            last_look = Instant::now();
            if server.workspace.look_at_disk() {
                server.publisher.refresh_tokens(&mut server.client);
                has_news = true;
            }
        }
        match server.phase {
            Phase::Serving if has_news => server.catch_up(&sender),
            Phase::Serving => server.publisher.refresh_hints(&mut server.client),
            Phase::Starting | Phase::ShutDown => {}
        }
    }
}

fn is_edit(event: &Event) -> bool {
    matches!(event, Event::Message(Message::Notification(it)) if it.method == DidChangeTextDocument::METHOD)
}

impl Server {
    /// Returns whether to go on.
    fn handle_all(&mut self, events: Vec<Event>) -> bool {
        let last_edit = events.iter().rposition(is_edit);
        for (number, event) in events.into_iter().enumerate() {
            match event {
                Event::InputEnded => return false,
                Event::Message(Message::Notification(it)) if it.method == Exit::METHOD => return false,
                Event::Message(Message::Notification(it)) => self.handle_notification(it),
                Event::Message(Message::Request(it)) => self.handle_request(it, Some(number) < last_edit),
                Event::Message(Message::Response(_)) => {}
                Event::Garbled => self.client.show_error("a message from the editor could not be read, and is ignored"),
                Event::Lemmas(news) => self.handle_news(news),
            }
        }
        true
    }

    /// A request `is_overtaken` if an edit has come after it.
    fn handle_request(&mut self, Request { id, method, params }: Request, is_overtaken: bool) {
        let outcome = match (self.phase, method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => Ok(self.initialise(params)),
            (Phase::Starting, _) => Err(Refusal::new(ErrorCode::ServerNotInitialized, "`initialize` comes first")),
            (Phase::ShutDown, _) => Err(Refusal::new(ErrorCode::InvalidRequest, "the server has been shut down")),
            (Phase::Serving, Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                self.lemmas.cancel();
                Ok(Value::Null)
            }
            (Phase::Serving, _) if is_overtaken => {
                Err(Refusal::new(ErrorCode::ContentModified, "the text has changed"))
            }
            (Phase::Serving, _) => {
                catch_unwind(AssertUnwindSafe(|| self.features.answer(&mut self.workspace, &method, params)))
                    .unwrap_or_else(|_| Err(Refusal::new(ErrorCode::InternalError, INTERNAL_ERROR)))
            }
        };
        self.client.respond(match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
        });
    }

    fn initialise(&mut self, mut parameters: Value) -> Value {
        // An editor whose capabilities cannot be read is served as one that has none.
        let editor: ClientCapabilities =
            parameters.get_mut("capabilities").and_then(|it| from_value(it.take()).ok()).unwrap_or_default();
        let offered = editor.general.and_then(|general| general.position_encodings).unwrap_or_default();
        self.workspace.files.unit = offered.iter().find_map(ColumnUnit::of).unwrap_or_default();
        self.publisher = Publisher::new(editor.workspace.unwrap_or_default());
        self.phase = Phase::Serving;
        let info = ServerInfo { name: "gainsay".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        let result =
            InitializeResult { capabilities: capabilities(self.workspace.files.unit), server_info: Some(info) };
        serde_json::json!(result)
    }

    fn handle_notification(&mut self, Notification { method, params }: Notification) {
        if self.phase != Phase::Serving {
            return;
        }
        match catch_unwind(AssertUnwindSafe(|| self.follow_editor(&method, params))) {
            Ok(Ok(())) => {}
            Ok(Err(cause)) => self.client.show_error(&format!("`{method}` is ignored: {cause}")),
            Err(_) => self.client.show_error(INTERNAL_ERROR),
        }
    }

    fn follow_editor(&mut self, method: &str, parameters: Value) -> serde_json::Result<()> {
        match method {
            DidOpenTextDocument::METHOD => {
                let opened = from_value::<DidOpenTextDocumentParams>(parameters)?.text_document;
                self.workspace.open(opened.uri, &opened.language_id, opened.version, &opened.text);
            }
            DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document, content_changes } = from_value(parameters)?;
                self.lemmas.cancel();
                // The server asks for whole texts.
                if let Some(last) = content_changes.last() {
                    self.workspace.change(text_document.uri, text_document.version, &last.text);
                }
            }
            DidSaveTextDocument::METHOD => {
                let saved = from_value::<DidSaveTextDocumentParams>(parameters)?.text_document;
                self.lemmas.request(self.workspace.save(&saved.uri));
                // A declaration in this file may have changed what a word is in another.
                self.publisher.refresh_tokens(&mut self.client);
            }
            DidCloseTextDocument::METHOD => {
                self.workspace.close(&from_value::<DidCloseTextDocumentParams>(parameters)?.text_document.uri);
            }
            _ => {}
        }
        Ok(())
    }

    fn handle_news(&mut self, news: News) {
        match news {
            News::Ended { has_crashed } => {
                self.lemmas.note_end();
                if has_crashed {
                    self.client.show_error(INTERNAL_ERROR);
                }
            }
            _ if !self.lemmas.is_wanted() => {}
            News::Began(results) => self.workspace.begin_results(*results),
            News::Lemma(lemma) => self.workspace.add_result(&lemma.0, lemma.1, lemma.2),
        }
    }

    /// Starts the lemmas that wait, and tells the editor what has changed.
    fn catch_up(&mut self, events: &Sender<Event>) {
        if let Err(cause) = self.lemmas.start(&self.workspace.files, events) {
            self.client.show_error(&format!("the lemmas cannot be run: {cause}"));
        }
        let mut diagnostics = self.workspace.diagnostics();
        // Read as a user's file, the prelude would get warnings.
        diagnostics.retain(|_, it| !self.features.is_built_in(&it.uri));
        self.publisher.publish(&self.client, diagnostics);
        self.publisher.note_hints(self.workspace.lemma_results().map(|result| result.heading.clone()).collect());
    }
}
