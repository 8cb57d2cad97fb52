//! Messages from the editor and to it, on standard input and output.

use std::io::{self, ErrorKind};
use std::sync::mpsc::Sender;

use lsp_server::{Message, Notification, Request, Response};
use lsp_types::notification::ShowMessage;
use lsp_types::{MessageType, ShowMessageParams};

use super::lemmas::News;

pub(super) enum Event {
    Message(Message),
    /// A message that is not JSON in UTF-8, or lacks its header. The server goes on without it.
    Garbled,
    InputEnded,
    Lemmas(News),
}

impl From<News> for Event {
    fn from(news: News) -> Self {
        Self::Lemmas(news)
    }
}

/// Reads standard input on a thread of its own, for as long as the process lasts.
pub(super) fn listen(events: Sender<Event>) -> io::Result<()> {
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        loop {
            let event = match Message::read(&mut input) {
                Ok(Some(message)) => Event::Message(message),
                Err(error) if error.kind() == ErrorKind::InvalidData => Event::Garbled,
                Ok(None) | Err(_) => break,
            };
            _ = events.send(event);
        }
        _ = events.send(Event::InputEnded);
    })?;
    Ok(())
}

#[derive(Default)]
pub(super) struct Client {
    requests_sent: i32,
}

impl Client {
    /// An editor that has stopped reading also ends the input, and with it the server. So an error needs no handling.
    fn send(&self, message: Message) {
        _ = message.write(&mut io::stdout().lock());
    }

    pub fn respond(&self, response: Response) {
        self.send(response.into());
    }

    pub fn notify<N: lsp_types::notification::Notification>(&self, parameters: N::Params) {
        self.send(Notification::new(N::METHOD.to_owned(), parameters).into());
    }

    /// For a request whose response is of no interest.
    pub fn ask<R: lsp_types::request::Request>(&mut self, parameters: R::Params) {
        self.requests_sent += 1;
        self.send(Request::new(self.requests_sent.into(), R::METHOD.to_owned(), parameters).into());
    }

    pub fn show_error(&self, message: &str) {
        self.notify::<ShowMessage>(ShowMessageParams {
            typ: MessageType::ERROR,
            message: format!("gainsay: {message}"),
        });
    }
}
