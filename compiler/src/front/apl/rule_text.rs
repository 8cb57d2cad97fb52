//! What the text of a clause says beyond its meaning: the name in a comment beside it, and its parts as they are written.

use super::lexer::tokenise;
use super::token::{Token, TokenKind};
use crate::ir::diagnostic::Diagnostics;
use crate::ir::source::Span;

/// The name in `% rule: NAME`, if `text` starts with that and has no more on its line.
fn name_in_comment(text: &str) -> Option<&str> {
    let comment = text.trim_start_matches([' ', '\t']).strip_prefix('%')?.lines().next()?;
    let name = comment.trim_start_matches('%').trim_start().strip_prefix("rule:")?.trim();
    if name.is_empty() || name.contains(char::is_whitespace) { None } else { Some(name) }
}

/// The name that a comment gives the clause in `statement`, just after its full stop or alone on the line above it.
/// The statement before it ends at `after_last`.
pub(super) fn rule_name(text: &str, after_last: Option<usize>, statement: Span) -> Option<&str> {
    let gap = text.get(after_last.unwrap_or(0)..statement.start as usize)?;
    let above = || {
        let lines_before = gap.trim_end_matches([' ', '\t']).strip_suffix('\n')?;
        match lines_before.rsplit_once('\n') {
            Some((_, line)) => Some(line),
            // That line is the end of the statement before, unless there is none.
            None => after_last.is_none().then_some(lines_before),
        }
    };
    name_in_comment(&text[statement.end as usize..]).or_else(|| name_in_comment(above()?))
}

/// The tokens that are in no brackets, each with its position.
fn outermost<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = (usize, &'t Token<'a>)> {
    let mut level = 0;
    tokens.iter().enumerate().filter(move |(_, token)| {
        level += i32::from(matches!(token.text, "(" | "[" | "{")) - i32::from(matches!(token.text, ")" | "]" | "}"));
        level == 0
    })
}

/// The premises of a clause and its conclusion. A body with alternatives is one premise.
pub(in crate::front) fn premises_and_conclusion(clause: &str, has_quotations: bool) -> (Vec<&str>, &str) {
    let mut tokens = tokenise(clause, 0, has_quotations.then_some(0), &mut Diagnostics::default());
    tokens.pop_if(|token| token.kind == TokenKind::End);
    let text = |tokens: &[Token<'_>]| match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => &clause[first.span.to(last.span).range()],
        _ => "",
    };
    let Some((neck, _)) = outermost(&tokens).find(|(_, token)| token.text == ":-") else { return (Vec::new(), clause) };
    let (head, body) = (&tokens[..neck], &tokens[neck + 1..]);
    if outermost(body).any(|(_, token)| matches!(token.text, ";" | "->" | "=>")) {
        return (vec![text(body)], text(head));
    }
    let (mut premises, mut start, mut is_among_binders) = (Vec::new(), 0, false);
    for (position, token) in outermost(body) {
        match token.text {
            "new" | "exists" | "forall" | "forall*" => is_among_binders = true,
            "." => is_among_binders = false,
            "," if !is_among_binders => {
                premises.push(text(&body[start..position]));
                start = position + 1;
            }
            _ => {}
        }
    }
    premises.push(text(&body[start..]));
    (premises, text(head))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_is_split_at_the_commas_between_its_goals() {
        let parts = premises_and_conclusion("p(X,Y) :- q(X,[Y,Y]), % why\n  new a,b. r(a), X = \",\"", false);
        assert_eq!(parts, (vec!["q(X,[Y,Y])", "new a,b. r(a)", "X = \",\""], "p(X,Y)"));
        assert_eq!(premises_and_conclusion("p :- q, r ; s", false), (vec!["q, r ; s"], "p"));
        assert_eq!(premises_and_conclusion("f(z) = z", false), (vec![], "f(z) = z"));
    }
}
