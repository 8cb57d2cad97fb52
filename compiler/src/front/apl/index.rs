//! What an editor is told of αProlog files before any identifier is resolved: their outlines, and their tokens.

use gainsay_vm::support::Map;

use super::item::DIRECTIVES;
use super::lexer::tokenise;
use super::token::{Token, TokenKind};
use crate::ir::diagnostic::Diagnostics;
use crate::ir::index::{EntityId, Heading, Index, Kind};
use crate::ir::notation::KEYWORDS;
use crate::ir::source::{Sources, Span};
use crate::ir::syntax::{Ident, Item, Tree, TypeExpr, TypeKind};

/// The keywords, and the directives with their `#`.
pub fn reserved_words() -> impl Iterator<Item = String> {
    KEYWORDS.iter().map(|&word| word.to_owned()).chain(DIRECTIVES.iter().map(|name| format!("#{name}")))
}

/// The declarations, the named rules and the directives, as they were parsed.
pub(in crate::front) fn outline(tree: &Tree<'_>, sources: &Sources) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    // The places in `headings` of the namespaces that are open.
    let mut namespaces: Vec<usize> = Vec::new();
    for &item in &tree.items {
        let heading = heading_of(item, tree, sources);
        let last = if let Item::Clause(clause) = item { Some(clause.span) } else { heading.as_ref().map(|it| it.span) };
        for &open in &namespaces {
            let span = &mut headings[open].span;
            *span = last.filter(|last| last.file == span.file).map_or(*span, |last| span.to(last));
        }
        match item {
            Item::BeginNamespace(_) => namespaces.push(headings.len()),
            Item::EndNamespace => _ = namespaces.pop(),
            _ => {}
        }
        headings.extend(heading);
    }
    headings
}

fn heading_of(item: Item<'_>, tree: &Tree<'_>, sources: &Sources) -> Option<Heading> {
    let heading = |title: &str, kind: Kind, name: Span, last: Span| {
        Some(Heading { title: title.to_owned(), kind, span: Span { end: last.end.max(name.end), ..name }, name })
    };
    let declared = |ty: TypeExpr<'_>, otherwise: Kind| match ty.result().kind {
        TypeKind::Type | TypeKind::NameType => Kind::Type,
        TypeKind::Prop => Kind::Predicate,
        _ => otherwise,
    };
    match item {
        Item::Declare(name, ty) => heading(name.text, declared(ty, Kind::Constructor), name.span, ty.span),
        Item::Define(name, ty) => heading(name.text, declared(ty, Kind::Function), name.span, ty.span),
        Item::Abbreviate { name, body, .. } => heading(name.text, Kind::Type, name.span, body.span),
        Item::BeginNamespace(name) => heading(name.text, Kind::Namespace, name.span, name.span),
        Item::Clause(clause) => heading(tree.naming.rules.get(&clause.span)?, Kind::Rule, clause.span, clause.span),
        Item::Check(check) => heading(check.name, Kind::Lemma, check.span, check.formula.span),
        Item::Query(start, goal) | Item::Eval(start, goal) => {
            heading(sources.text(goal.span).lines().next()?, Kind::Query, start, goal.span)
        }
        _ => None,
    }
}

/// Adds the tokens of a file that `index` does not have yet. An identifier among them is in a statement that has an
/// error, and is taken to mean the last thing that is declared with its spelling.
pub(in crate::front) fn add_tokens(index: &mut Index, (text, file): (&str, u32), has_quotations: bool) {
    let mut declared: Map<String, EntityId> = Map::default();
    for (id, entity) in index.entities.iter().enumerate().filter(|(_, it)| !it.is_local() && !it.is_ott) {
        declared.extend(entity.spellings.iter().map(|spelling| (spelling.clone(), id)));
    }
    let tokens = tokenise(text, file, has_quotations.then_some(0), &mut Diagnostics::default());
    let mut after_last = 0;
    for (position, &token) in tokens.iter().enumerate() {
        let start = if token.kind == TokenKind::End { text.len() } else { token.span.start as usize };
        // The lexer passes over nothing but white space and comments.
        index.add_lexeme(Span { file, start: after_last, end: start as u32 }.trimmed(text), Kind::Comment);
        after_last = token.span.end;
        if let Some(name) = directive_name(&tokens[position..]) {
            index.add_lexeme(token.span.to(name.span), Kind::Keyword);
        }
        let is_variable = Ident { text: token.text, span: token.span }.looks_like_variable();
        match (token.kind, declared.get(token.text)) {
            (TokenKind::Ident, _) if KEYWORDS.contains(&token.text) => index.add_lexeme(token.span, Kind::Keyword),
            (TokenKind::Ident, Some(&entity)) => index.add_use(token.span, entity),
            (TokenKind::Ident, None) if is_variable => index.add_lexeme(token.span, Kind::Variable),
            (TokenKind::Operator | TokenKind::ParenthesisedOperator, _) => index.add_lexeme(token.span, Kind::Operator),
            (TokenKind::Int, _) => index.add_lexeme(token.span, Kind::Number),
            (TokenKind::Char | TokenKind::Text, _) => index.add_lexeme(token.span, Kind::Text),
            _ => {}
        }
    }
}

/// What stands between the brackets of each quotation.
pub(in crate::front) fn quoted_texts(text: &str, file: u32) -> Vec<Span> {
    let tokens = tokenise(text, file, Some(0), &mut Diagnostics::default());
    let quotations = tokens.into_iter().filter(|token| token.kind == TokenKind::Quotation);
    quotations.map(|Token { span, .. }| Span { start: span.start + 2, end: span.end - 2, ..span }).collect()
}

/// The name of the directive that `tokens` start with.
fn directive_name<'a>(tokens: &[Token<'a>]) -> Option<Token<'a>> {
    let &[sign, name, ..] = tokens else { return None };
    (sign.text == "#" && sign.span.end == name.span.start && DIRECTIVES.contains(&name.text)).then_some(name)
}
