//! Plays the editor. It counts columns in UTF-16, with its own code.

use std::collections::BTreeMap;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, ResponseError};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use crate::support::Project;

pub struct Editor {
    pub project: Project,
    server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Message>,
    requests: i32,
    pub capabilities: Value,
    /// By file name.
    texts: BTreeMap<String, String>,
    diagnostics: BTreeMap<String, Vec<Value>>,
    pub errors_shown: Vec<String>,
}

impl Editor {
    pub fn new(project: Project) -> Self {
        // No lemma here needs the limit, however slow the machine.
        Self::start(project, &["--timeout", "600"], json!({}))
    }

    /// With `text` saved and open as `test.apl`.
    pub fn editing(text: &str) -> Self {
        let mut editor = Self::new(Project::new(text));
        editor.open("test.apl");
        editor
    }

    pub fn start(project: Project, flags: &[&str], capabilities: Value) -> Self {
        let mut command = project.command(&[&["lsp"], flags].concat());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = channel();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            while let Some(message) = Message::read(&mut output).unwrap() {
                _ = sender.send(message);
            }
        });
        let (texts, diagnostics, errors_shown) = Default::default();
        let input = server.stdin.take();
        let mut editor =
            Self { project, server, input, messages, requests: 0, capabilities, texts, diagnostics, errors_shown };
        let parameters = json!({"capabilities": editor.capabilities});
        editor.capabilities = editor.request("initialize", parameters).unwrap()["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        Message::from(Notification::new(method.to_owned(), parameters)).write(self.input.as_mut().unwrap()).unwrap();
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, ResponseError> {
        self.requests += 1;
        let request = Request::new(self.requests.into(), method.to_owned(), parameters);
        Message::from(request).write(self.input.as_mut().unwrap()).unwrap();
        loop {
            if let Some(outcome) = self.receive() {
                return outcome;
            }
        }
    }

    /// Takes one message, and returns it if it is a response.
    fn receive(&mut self) -> Option<Result<Value, ResponseError>> {
        let message = self.messages.recv_timeout(Duration::from_secs(120));
        match message.unwrap_or_else(|_| panic!("the server says no more; it has said {:#?}", self.diagnostics)) {
            Message::Response(response) => return Some(response.response_result),
            Message::Notification(Notification { method, params }) if method == "textDocument/publishDiagnostics" => {
                let diagnostics = params["diagnostics"].as_array().unwrap().clone();
                self.diagnostics.insert(self.name_of(&params["uri"]), diagnostics);
            }
            Message::Notification(it) => self.errors_shown.push(it.params["message"].as_str().unwrap().to_owned()),
            Message::Request(_) => {}
        }
        None
    }

    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            return name.to_owned();
        }
        let path = self.project.path("").canonicalize().unwrap().join(name);
        format!("file://{}", utf8_percent_encode(path.to_str().unwrap(), NON_ALPHANUMERIC)).replace("%2F", "/")
    }

    /// Relative to the project, if it is in that.
    fn name_of(&self, uri: &Value) -> String {
        let decoded = |uri: &str| percent_decode_str(uri).decode_utf8().unwrap().into_owned();
        let uri = decoded(uri.as_str().unwrap());
        uri.strip_prefix(&decoded(&self.uri(""))).unwrap_or(uri.trim_start_matches("file://")).to_owned()
    }

    pub fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_else(|| self.project.read(name))
    }

    pub fn open(&mut self, name: &str) {
        self.open_with(name, &self.project.read(name));
    }

    pub fn open_with(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        let document = json!({"uri": self.uri(name), "languageId": "apl", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn set_text(&mut self, name: &str, text: &str) {
        self.texts.insert(name.to_owned(), text.to_owned());
        let document = json!({"uri": self.uri(name), "version": self.requests});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
    }

    #[track_caller]
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let text = self.text(name);
        assert!(text.contains(old), "{name} has no {old:?}");
        self.set_text(name, &text.replacen(old, new, 1));
    }

    pub fn save(&mut self, name: &str) {
        std::fs::write(self.project.path(name), &self.texts[name]).unwrap();
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// A request about a whole file.
    #[track_caller]
    pub fn ask(&mut self, method: &str, name: &str) -> Value {
        self.ask_at(method, name, json!(null))
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, position: Value) -> Value {
        let parameters = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": {"line": 0, "character": 0}, "end": {"line": 1_000_000, "character": 0}},
            "context": {"includeDeclaration": true, "triggerKind": 1},
        });
        self.request(&format!("textDocument/{method}"), parameters).unwrap()
    }

    /// A request with the cursor at the `‸` of `place`, which is a piece of the file.
    #[track_caller]
    pub fn ask_in(&mut self, method: &str, name: &str, place: &str) -> Value {
        let text = self.text(name);
        let start = text.find(&place.replace('‸', "")).unwrap_or_else(|| panic!("{name} has no {place:?}"));
        let before = &text[..start + place.find('‸').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        self.ask_at(method, name, json!({"line": before.matches('\n').count(), "character": column}))
    }

    #[track_caller]
    pub fn hover(&mut self, name: &str, place: &str) -> String {
        self.ask_in("hover", name, place)["contents"]["value"].as_str().unwrap_or("nothing").to_owned()
    }

    /// The text in `range`. It panics unless both ends are between characters of the file.
    pub fn slice(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        let lines: Vec<Vec<u16>> = text.split('\n').map(|line| line.encode_utf16().collect()).collect();
        let offset = |end: &Value| {
            let [line, column] = ["line", "character"].map(|part| end[part].as_u64().unwrap() as usize);
            let earlier: usize = text.split('\n').take(line).map(|line| line.len() + 1).sum();
            earlier + String::from_utf16(&lines[line][..column]).unwrap().len()
        };
        text[offset(&range["start"])..offset(&range["end"])].to_owned()
    }

    /// As `file:line: text`.
    pub fn show(&self, location: &Value) -> String {
        self.show_range(&self.name_of(&location["uri"]), &location["range"])
    }

    fn show_range(&self, name: &str, range: &Value) -> String {
        format!("{name}:{}: {}", range["start"]["line"].as_u64().unwrap() + 1, self.slice(name, range))
    }

    #[track_caller]
    pub fn definition(&mut self, name: &str, place: &str) -> String {
        let location = self.ask_in("definition", name, place);
        self.show(&location)
    }

    #[track_caller]
    pub fn references(&mut self, name: &str, place: &str) -> Vec<String> {
        self.ask_in("references", name, place).as_array().unwrap().iter().map(|it| self.show(it)).collect()
    }

    /// Those of a file, once the server has dealt with all that it has been told.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        // It publishes after each batch of messages, and the second of these starts a new batch.
        for _ in 0..2 {
            self.request("nothing", json!({})).unwrap_err();
        }
        self.diagnostics.get(name).cloned().unwrap_or_default()
    }

    /// As `severity file:line: text | first line of the message`.
    pub fn problems(&mut self, name: &str) -> Vec<String> {
        let show = |it: &Value, editor: &Self| {
            let severity = ["error", "warning", "information"][it["severity"].as_u64().unwrap() as usize - 1];
            let message = it["message"].as_str().unwrap().lines().next().unwrap();
            format!("{severity} {} | {message}", editor.show_range(name, &it["range"]))
        };
        self.diagnostics(name).iter().map(|it| show(it, self)).collect()
    }

    pub fn hints(&mut self, name: &str) -> Vec<String> {
        let hints = self.ask("inlayHint", name);
        hints.as_array().unwrap().iter().map(|hint| hint["label"].as_str().unwrap().to_owned()).collect()
    }

    #[track_caller]
    pub fn wait_until(&mut self, mut is_so: impl FnMut(&mut Self) -> bool) {
        for _ in 0..6000 {
            if is_so(self) {
                return;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        panic!("it never happened; the diagnostics are {:#?}", self.diagnostics);
    }

    /// Waits until `count` lemmas of a file have verdicts, and returns those.
    #[track_caller]
    pub fn verdicts(&mut self, name: &str, count: usize) -> Vec<String> {
        self.wait_until(|editor| editor.hints(name).len() >= count);
        self.hints(name)
    }

    /// Each semantic token, as `type text`.
    pub fn tokens(&mut self, name: &str) -> Vec<String> {
        let data: Vec<u64> = serde_json::from_value(self.ask("semanticTokens/full", name)["data"].take()).unwrap();
        let (mut line, mut column, mut length) = (0, 0, 0);
        let mut tokens = Vec::new();
        for token in data.chunks(5) {
            assert!(token[0] > 0 || token[1] >= length, "two tokens overlap");
            (line, column, length) =
                (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] }, token[2]);
            let range = json!({"start": {"line": line, "character": column}, "end": {"line": line, "character": column + length}});
            let kind = &self.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"][token[3] as usize];
            tokens.push(format!("{} {}", kind.as_str().unwrap(), self.slice(name, &range)));
        }
        tokens
    }

    /// Closes the server's input, and returns its exit code.
    pub fn hang_up(&mut self) -> Option<i32> {
        self.input = None;
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.hang_up();
    }
}

/// `examples/ott/sums.ott` and its lemmas.
pub fn sums() -> Project {
    let read = |name: &str| std::fs::read(crate::support::root().join("examples/ott").join(name)).unwrap();
    Project::empty().with("sums.ott", read("sums.ott")).with("sums.apl", read("sums.apl"))
}
