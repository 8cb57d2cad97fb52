//! Semantic tokens. They cover comments and keywords too, so that an editor needs no grammar of its own.

use gainsay_compiler::Kind;
use lsp_types::{Position, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend};

use super::view::View;

/// A token's type is its place here.
const TYPES: [(Kind, SemanticTokenType); 12] = [
    (Kind::Type, SemanticTokenType::TYPE),
    (Kind::Constructor, SemanticTokenType::ENUM_MEMBER),
    (Kind::Predicate, SemanticTokenType::FUNCTION),
    (Kind::Function, SemanticTokenType::METHOD),
    (Kind::Variable, SemanticTokenType::VARIABLE),
    (Kind::Name, SemanticTokenType::PARAMETER),
    (Kind::Rule, SemanticTokenType::MACRO),
    (Kind::Keyword, SemanticTokenType::KEYWORD),
    (Kind::Comment, SemanticTokenType::COMMENT),
    (Kind::Text, SemanticTokenType::STRING),
    (Kind::Number, SemanticTokenType::NUMBER),
    (Kind::Operator, SemanticTokenType::OPERATOR),
];

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.map(|(_, name)| name).to_vec(), token_modifiers: Vec::new() }
}

pub(super) fn tokens(view: &View<'_>) -> SemanticTokens {
    let text = &view.document.text;
    let mut data = Vec::new();
    let mut last = Position::default();
    for token in view.analysis.index.tokens_in(view.whole) {
        let Some(token_type) = TYPES.iter().position(|(kind, _)| *kind == token.kind) else { continue };
        let mut offset = token.span.range().start;
        // Not every editor takes a token of several lines.
        for line in text.compiled[token.span.range()].split('\n') {
            let range = text.range(offset..offset + line.len());
            offset += line.len() + 1;
            if line.trim().is_empty() || range.start == range.end {
                continue;
            }
            let delta_line = range.start.line - last.line;
            data.push(SemanticToken {
                delta_line,
                delta_start: range.start.character - if delta_line == 0 { last.character } else { 0 },
                length: range.end.character - range.start.character,
                token_type: token_type as u32,
                token_modifiers_bitset: 0,
            });
            last = range.start;
        }
    }
    SemanticTokens { result_id: None, data }
}
