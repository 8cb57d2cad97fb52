//! How long the language server takes, from an edit to its error and from a save to its counterexample.

use std::io::BufReader;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::measure::{Outcome, heading, in_repository, row};

/// The first is the one that is edited.
const PROGRAMS: [&[&str]; 3] = [&["lambda.apl"], &["system_f.apl"], &["ott/sums.apl", "ott/sums.ott"]];
const ROUNDS: usize = 21;

struct Session {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Session {
    /// Sends a notification, and gives the milliseconds until a diagnostic has `awaited` in its message.
    fn time(&mut self, method: &str, parameters: Value, awaited: Option<&str>) -> Outcome<f64> {
        let start = Instant::now();
        Message::from(Notification::new(format!("textDocument/{method}"), parameters)).write(&mut self.input)?;
        loop {
            if let Message::Notification(it) = Message::read(&mut self.output)?.ok_or("the server has ended")?
                && awaited.is_none_or(|text| it.params["diagnostics"].to_string().contains(text))
            {
                return Ok(start.elapsed().as_secs_f64() * 1e3);
            }
        }
    }
}

pub fn table() -> Outcome<()> {
    heading("In the editor", &["program", "lines", "from an edit to its error", "from a save to its counterexample"]);
    for files in PROGRAMS {
        let paths: Vec<_> = files.iter().map(|file| in_repository("examples").join(file)).collect();
        let texts: Vec<String> = paths.iter().map(std::fs::read_to_string).collect::<Result<_, _>>()?;
        let uri = format!("file://{}", paths[0].canonicalize()?.display()).replace(' ', "%20");
        let mut command = Command::new(env!("CARGO_BIN_EXE_gainsay"));
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let output = BufReader::new(server.stdout.take().ok_or("no output")?);
        let mut session = Session { input: server.stdin.take().ok_or("no input")?, output };
        Message::from(Request::new(0.into(), "initialize".to_owned(), json!({}))).write(&mut session.input)?;
        let opened = json!({"textDocument": {"uri": uri, "languageId": "", "version": 0, "text": texts[0]}});
        session.time("didOpen", opened, None)?;
        let change = |version: usize, text: &str| json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text}]});
        let (mut edits, mut saves) = (Vec::new(), Vec::new());
        for round in 1..=ROUNDS {
            edits.push(session.time("didChange", change(2 * round, &format!("{}? oops.", texts[0])), Some("oops"))?);
            session.time("didChange", change(2 * round + 1, &texts[0]), None)?;
            saves.push(session.time("didSave", json!({"textDocument": {"uri": uri}}), Some("counterexample at"))?);
        }
        drop(session);
        server.wait()?;
        let median = |mut times: Vec<f64>| {
            times.sort_by(f64::total_cmp);
            format!("{:.1} ms", times[ROUNDS / 2])
        };
        row(&[files.join(" "), texts.concat().lines().count().to_string(), median(edits), median(saves)]);
    }
    println!();
    Ok(())
}
