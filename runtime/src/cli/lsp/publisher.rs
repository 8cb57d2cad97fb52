//! What the editor is told without asking: diagnostics, and that its inlay hints or its highlighting are out of date.

use std::collections::BTreeMap;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::request::{InlayHintRefreshRequest, SemanticTokensRefresh};
use lsp_types::{PublishDiagnosticsParams, WorkspaceClientCapabilities};

use super::client::Client;

#[derive(Default)]
pub(super) struct Publisher {
    can_refresh_hints: bool,
    can_refresh_tokens: bool,
    /// By URI: those that the editor has.
    diagnostics: BTreeMap<String, PublishDiagnosticsParams>,
    hints: Vec<String>,
    /// The hints have changed since the editor was last told to ask for them.
    has_new_hints: bool,
}

impl Publisher {
    pub fn new(editor: WorkspaceClientCapabilities) -> Self {
        Self {
            can_refresh_hints: editor.inlay_hint.is_some_and(|it| it.refresh_support == Some(true)),
            can_refresh_tokens: editor.semantic_tokens.is_some_and(|it| it.refresh_support == Some(true)),
            ..Self::default()
        }
    }

    /// Sends those that have changed.
    pub fn publish(&mut self, client: &Client, now: BTreeMap<String, PublishDiagnosticsParams>) {
        // These go first, since the same file may now be known by another URI.
        for (_, gone) in self.diagnostics.iter().filter(|&(key, _)| !now.contains_key(key)) {
            client.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(gone.uri.clone(), Vec::new(), None));
        }
        for (_, changed) in now.iter().filter(|&(key, new)| self.diagnostics.get(key) != Some(new)) {
            client.notify::<PublishDiagnostics>(changed.clone());
        }
        self.diagnostics = now;
    }

    pub fn note_hints(&mut self, hints: Vec<String>) {
        self.has_new_hints |= hints != self.hints;
        self.hints = hints;
    }

    pub fn refresh_hints(&mut self, client: &mut Client) {
        if std::mem::take(&mut self.has_new_hints) && self.can_refresh_hints {
            client.ask::<InlayHintRefreshRequest>(());
        }
    }

    pub fn refresh_tokens(&self, client: &mut Client) {
        if self.can_refresh_tokens {
            client.ask::<SemanticTokensRefresh>(());
        }
    }
}
