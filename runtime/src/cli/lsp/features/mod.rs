//! The answers to the editor's requests.
//!
//! | module | requests |
//! |---|---|
//! | `navigation` | hover, definition and references |
//! | `completion`, `outline`, `highlighting` | completion; document symbols; semantic tokens |
//! | `verdicts` | inlay hints, and the hover of a lemma |
//! | `view` | what each of them starts from |

mod completion;
mod highlighting;
mod navigation;
mod outline;
mod verdicts;
mod view;

use lsp_server::ErrorCode;
use lsp_types::request::{
    Completion, DocumentSymbolRequest, GotoDefinition, HoverRequest, InlayHintRequest, References, Request,
    SemanticTokensFullRequest,
};
use lsp_types::{
    CompletionOptions, OneOf, SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities,
    TextDocumentIdentifier, TextDocumentSyncKind, TextDocumentSyncOptions, Uri,
};
use serde_json::{Value, from_value, json};

use self::navigation::BuiltInFiles;
use self::view::View;
use super::text::ColumnUnit;
use super::workspace::Workspace;

/// Why a request has no answer.
pub(super) struct Refusal {
    pub code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: &str) -> Self {
        Self { code, message: message.to_owned() }
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(cause: serde_json::Error) -> Self {
        Self::new(ErrorCode::InvalidParams, &cause.to_string())
    }
}

pub(super) fn capabilities(unit: ColumnUnit) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..TextDocumentSyncOptions::default()
    };
    let tokens = SemanticTokensOptions {
        legend: highlighting::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    };
    ServerCapabilities {
        position_encoding: Some(unit.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    }
}

#[derive(Default)]
pub(super) struct Features {
    built_in: BuiltInFiles,
}

impl Features {
    /// Whether it is a copy of a built-in text, which was made to show a definition.
    pub fn is_built_in(&self, uri: &Uri) -> bool {
        self.built_in.has(uri)
    }

    pub fn answer(&mut self, workspace: &mut Workspace, method: &str, parameters: Value) -> Result<Value, Refusal> {
        match method {
            HoverRequest::METHOD => ask::<HoverRequest>(workspace, parameters, |view, asked| {
                let position = asked.text_document_position_params.position;
                verdicts::hover(view, position).or_else(|| navigation::hover(view, position))
            }),
            GotoDefinition::METHOD => ask::<GotoDefinition>(workspace, parameters, |view, asked| {
                let position = asked.text_document_position_params.position;
                navigation::definition(view, position, &mut self.built_in).map(Into::into)
            }),
            References::METHOD => ask::<References>(workspace, parameters, |view, asked| {
                navigation::references(view, asked.text_document_position.position, asked.context.include_declaration)
            }),
            Completion::METHOD => ask::<Completion>(workspace, parameters, |view, asked| {
                Some(completion::complete(view, asked.text_document_position.position).into())
            }),
            DocumentSymbolRequest::METHOD => {
                ask::<DocumentSymbolRequest>(workspace, parameters, |view, _| Some(outline::outline(view).into()))
            }
            SemanticTokensFullRequest::METHOD => ask::<SemanticTokensFullRequest>(workspace, parameters, |view, _| {
                Some(highlighting::tokens(view).into())
            }),
            InlayHintRequest::METHOD => {
                ask::<InlayHintRequest>(workspace, parameters, |view, asked| Some(verdicts::hints(view, asked.range)))
            }
            _ => Err(Refusal::new(ErrorCode::MethodNotFound, &format!("`{method}` is not supported"))),
        }
    }
}

/// The answer is null for a file that is not open, or whose program cannot be read.
fn ask<R: Request>(
    workspace: &mut Workspace,
    parameters: Value,
    answer: impl FnOnce(&View<'_>, R::Params) -> R::Result,
) -> Result<Value, Refusal> {
    let TextDocumentIdentifier { uri } = from_value(parameters["textDocument"].clone())?;
    let asked: R::Params = from_value(parameters)?;
    let analysed = workspace.analysed(uri.as_str());
    let view = analysed.as_ref().and_then(|it| View::new(workspace, it.analysis.as_ref().ok()?, &uri));
    Ok(view.map_or(Value::Null, |view| json!(answer(&view, asked))))
}
