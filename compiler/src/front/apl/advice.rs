//! Advice for errors that come from writing as in another language, or as on paper.
//!
//! Such text often parses as something else, so the error is about a consequence. This looks at the source around an
//! error for the cause. It never adds an error, so a wrong guess refuses no program.

use super::load::is_of_unloaded_library;
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind};
use crate::ir::source::{Source, Sources};

pub(crate) fn add_advice(diagnostics: &mut [Diagnostic], sources: &Sources) {
    for error in diagnostics.iter_mut().filter(|it| it.is_error() && !sources.file(it.span).is_ott()) {
        if let Some(advice) = Context::of(error, sources).advice() {
            *error = error.clone().help(advice);
        } else if !error.has_help() && is_of_unloaded_library(sources.text(error.span), sources) {
            *error = error.clone().help("is `#use \"standard.apl\".` missing?");
        }
    }
}

/// How many bytes to look at on either side of an error. No advice needs more, and a long line may have many errors.
const REACH: usize = 200;

struct Context<'c> {
    kind: DiagnosticKind,
    /// What the error points at.
    found: &'c str,
    /// Its line, and the parts of that before and from the error.
    line: &'c str,
    before: &'c str,
    rest: &'c str,
    /// The last character before it that is not a space, on any line.
    previous: Option<char>,
    /// An Ott file comes before its file, or that one uses one.
    may_quote: bool,
}

impl<'c> Context<'c> {
    fn of(error: &'c Diagnostic, sources: &'c Sources) -> Self {
        let text = &sources.file(error.span).text;
        let start = error.span.range().start;
        let earlier = &text[text.floor_char_boundary(start.saturating_sub(REACH))..start];
        let before = earlier.rsplit('\n').next().unwrap_or_default();
        let rest = text[start..text.floor_char_boundary(start + REACH)].lines().next().unwrap_or_default();
        let line = text[start - before.len()..start + rest.len()].trim();
        let previous = earlier.trim_end().chars().last();
        let may_quote = sources.all().take(error.span.file as usize).any(Source::is_ott) || text.contains(".ott\"");
        Self { kind: error.kind, found: sources.text(error.span), line, before, rest, previous, may_quote }
    }

    fn advice(&self) -> Option<&'static str> {
        let is_in_quotation = self.before.rsplit_once("[[ ").is_some_and(|(_, inside)| !inside.contains("]]"));
        match self.advice_for_any_error() {
            _ if is_in_quotation && self.may_quote => None,
            _ if is_in_quotation => Some("`[[` opens a quotation only after an Ott file; put that first"),
            None if self.is_mismatch() => self.advice_for_a_mismatch(),
            advice => advice,
        }
    }

    fn is_mismatch(&self) -> bool {
        matches!(self.kind, DiagnosticKind::Mismatch | DiagnosticKind::GoalForBool)
    }

    /// Whether the error is at `sign`. That is several tokens, and the error may point at any of them or just past the
    /// last.
    fn touches(&self, sign: &str) -> bool {
        let is_split_at = |cut: usize| self.before.ends_with(&sign[..cut]) && self.rest.starts_with(&sign[cut..]);
        (0..sign.len()).any(is_split_at) || (self.is_mismatch() && self.before.trim_end().ends_with(sign))
    }

    fn advice_for_any_error(&self) -> Option<&'static str> {
        let Self { kind, found, line, before, rest, .. } = *self;
        let is_digit = |char: char| char.is_ascii_digit();
        if opens(line, &["<<<<<<<", "=======", ">>>>>>>"]) {
            Some("this line is left over from a merge conflict")
        } else if opens(line, &["-- "])
            || opens(rest, &["//"])
            || (opens(rest, &["# "]) && kind == DiagnosticKind::UnknownDirective)
        {
            Some("a comment starts with `%`")
        } else if opens(rest, &["*)", "*/"]) {
            Some("no comment is open here")
        } else if opens(line, &["lemma \"", "check \"", "validate \"", "invalidate \"", "use \""]) {
            Some("a directive starts with `#`")
        } else if has_greek_lambda(line) {
            Some("`λ` is a letter; a function is written `lambda x. t`, and a binder `x\\t`")
        } else if opens(line, &["#use"]) && found.contains('\\') {
            Some("write `/` between folders")
        } else if kind == DiagnosticKind::FileNotFound && !found.contains('.') {
            Some("is `.apl` missing from the name?")
        } else if before.strip_suffix('.').is_some_and(|it| it.ends_with(is_digit)) && rest.starts_with(is_digit) {
            Some("numbers are integers")
        } else if matches!(rest.split(' ').nth(1), Some("mod" | "div")) {
            Some("write `mod a b` and `div a b`")
        } else if self.touches("/\\") {
            Some("a conjunction is written `A, B`")
        } else if self.touches("\\/") {
            Some("a disjunction is written `A ; B`")
        } else if self.touches("::=") {
            Some("there are no grammars: declare `tm : type.`, and each form as in `app : (tm,tm) -> tm.`")
        } else if found == "<->" {
            Some("write `<=>`, in a `#lemma`; an operator of your own needs a fixity, as in `infixn <-> 4.`")
        } else {
            None
        }
    }

    fn advice_for_a_mismatch(&self) -> Option<&'static str> {
        let Self { kind, found, line, before, rest, previous, .. } = *self;
        if kind == DiagnosticKind::GoalForBool && (line.contains("&&") || line.contains("||")) {
            return Some("`&&` and `||` are for a `bool`; goals are joined by `,` and `;`");
        }
        let starts_line = before.trim().is_empty();
        Some(match found {
            "~" if previous != Some('(') => "negation is written `not G`",
            "?" | "#" if starts_line && previous == Some(',') => "should the comma before this be a full stop?",
            ":-" if matches!(previous, None | Some('.')) => "write `#use \"file.apl\".` to load, and `? goal.` to run",
            ":" if opens(rest, &[": -"]) => "write `:-`, with no space",
            ":" if previous == Some('=') && opens(rest, &[":="]) => "write `=`, or `is` to compute a value",
            "==" => "write `=`",
            _ if matches!(found, "!=" | "<>") || (found == "/" && rest.starts_with("/=")) => {
                "write `t \\= u`, which is `not(t = u)`"
            }
            "<-" => "write `:-`",
            "==>" => "write `=>`",
            "\\" if !before.ends_with(char::is_alphanumeric) => {
                "a binder is written `x\\t`, and a function `lambda x. t`"
            }
            "->" | ":" if opens(line, &["func "]) => "write `func name(argument) = result.`",
            "->" | ":" if opens(line, &["pred "]) => "write `pred name(argument).`",
            "." if opens(line, &["type "]) && !line.contains('=') => "a new type is declared as `name : type.`",
            _ => return None,
        })
    }
}

fn opens(text: &str, openings: &[&str]) -> bool {
    openings.iter().any(|opening| text.starts_with(opening))
}

/// Whether a word starts with `λ`, and a variable, a full stop and a body follow.
fn has_greek_lambda(line: &str) -> bool {
    let is_in_word = |char: char| char.is_alphanumeric() || "_'".contains(char);
    line.match_indices(['λ', '𝜆']).filter(|&(at, _)| !line[..at].ends_with(is_in_word)).any(|(at, lambda)| {
        line[at + lambda.len()..].split_once('.').is_some_and(|(binder, body)| {
            let variable = binder.split(':').next().unwrap_or_default().trim();
            !variable.is_empty() && variable.chars().all(|char| is_in_word(char) || char == ' ') && !body.is_empty()
        })
    })
}
