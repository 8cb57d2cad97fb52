//! The front ends, each from text to the one [syntax tree](crate::ir::syntax).
//!
//! No later stage knows which front end wrote an item. Whatever a front end needs from them, it asks for through the
//! [properties](crate::ir::properties) of the symbols that it declares. A front end knows no types and resolves no
//! identifier to a declaration.
//!
//! [`parse`] gives the program as it is written, and [`lower`] turns that into typed αProlog alone.
//!
//! | module | reads |
//! |---|---|
//! | [`apl`] | αProlog |
//! | [`ambivalent`] | the text after `#ambivalent`, which `apl` parses and this rewrites as typed αProlog |
//! | [`ott`] | Ott files, and the quotations of their notation that `apl` finds |
//!
//! [`traversal`] has the equations of substitution and of free names, for an Ott file and for `#derive`.

mod ambivalent;
mod apl;
mod ott;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod traversal;

use std::ops::Range;

use bumpalo::Bump;
use gainsay_vm::support::Map;

use self::apl::{ApplicationSyntax, Parsed};
pub(crate) use self::apl::{Input, add_advice, parse};
pub use self::apl::{last_token, reserved_words};
pub(crate) use self::ott::{MixfixReader, mutations as ott_mutations};
use crate::ir::diagnostic::{Diagnostic, Diagnostics};
use crate::ir::import::Importing;
use crate::ir::index::Index;
use crate::ir::notation::{Associativity, Fixity, Form, Notation};
use crate::ir::properties::Derivation;
use crate::ir::source::{Source, Sources, Span};
use crate::ir::syntax::{Expr, Tree};

/// Turns a program as it is written into typed αProlog alone.
pub(crate) fn lower<'a>(
    arena: &'a Bump,
    parsed: Parsed<'a>,
    importing: Importing,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Tree<'a> {
    let Parsed { mut tree, ambivalent, ott } = parsed;
    if let (Some(start), Some(_)) = (ambivalent.first(), ott.texts.first()) {
        diagnostics.report(Diagnostic::error(start, "a program that has an Ott file cannot be ambivalent"));
        return Tree { index: tree.index, ..Tree::default() };
    }
    if !ott.texts.is_empty() {
        tree = ott::lower(arena, tree, &ott, importing, sources, diagnostics);
    }
    // Free names are joined and removed by the functions that an Ott file has for that.
    if tree.properties.values().any(|it| matches!(it.derivation, Some(Derivation::FreeNames))) {
        tree = ott::with_library(arena, tree, sources, diagnostics);
    }
    tree = ambivalent::lower(arena, tree, &ambivalent, sources, diagnostics);
    tree.items.splice(..0, std::mem::take(&mut tree.standard_library));
    tree
}

/// Has the later stages make an index of the program.
pub(crate) fn begin_index(parsed: &mut Parsed<'_>, sources: &Sources) {
    let mut index = Index::default();
    index.outline = apl::outline(&parsed.tree, sources);
    parsed.tree.index = Some(index);
}

/// Adds the tokens that no stage has given a meaning: keywords, comments, literals, and the words of broken statements.
pub(crate) fn finish_index(index: &mut Index, sources: &Sources) {
    let has_quotations = sources.all().any(Source::is_ott);
    for (file, source) in (0..).zip(sources.all()).filter(|(_, source)| !source.is_built_in()) {
        if source.is_ott() {
            ott::add_markup(index, (&source.text, file));
        } else {
            apl::add_tokens(index, (&source.text, file), has_quotations);
        }
    }
}

/// The premises of a rule and its conclusion, as they are written.
pub fn rule_parts(rule: Span, sources: &Sources) -> (Vec<&str>, &str) {
    let text = sources.text(rule);
    if !sources.is_in_ott(rule) {
        return apl::premises_and_conclusion(text, sources.all().any(Source::is_ott));
    }
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('%'));
    let premises = lines.by_ref().take_while(|line| !is_rule_bar(line)).collect();
    (premises, lines.next().unwrap_or_default())
}

/// Whether this is the line of dashes of an Ott rule, which has its name.
fn is_rule_bar(line: &str) -> bool {
    line.trim_start().starts_with("---")
}

/// Several versions of a rule, as a text that can stand in its place, and where each is in that.
pub(crate) fn versions_of_rule(versions: &[&str], is_ott: bool) -> (String, Vec<Range<usize>>) {
    let (mut text, mut ranges) = (String::new(), Vec::new());
    for (number, version) in versions.iter().enumerate() {
        if number > 0 {
            text += if is_ott { "\n\n" } else { " .\n" };
        }
        let start = text.len();
        for line in version.split_inclusive('\n') {
            // Each rule of an Ott file needs a name of its own.
            match line.split_once("::").filter(|_| is_ott && number > 0 && is_rule_bar(line)) {
                Some((bar, name)) => text += &format!("{bar}:: version{number}_{}", name.trim_start_matches(' ')),
                None => text += line,
            }
        }
        ranges.push(start..text.len());
    }
    (text, ranges)
}

/// Parses terms as they are printed for one compiled program.
pub(crate) struct TermParser<'a> {
    arena: &'a Bump,
    syntax: ApplicationSyntax,
    has_quotations: bool,
    fixities: Map<&'a str, Fixity>,
}

impl<'a> TermParser<'a> {
    pub fn new(arena: &'a Bump, notation: &'a Notation) -> Self {
        // The printer puts an operator's term in parentheses wherever its level would matter, so any fixity will do.
        let fixity = Fixity { associativity: Associativity::Neither, level: 5 };
        let operators = notation.forms.iter().filter(|form| matches!(form, Form::Infix { .. } | Form::Operator { .. }));
        let mut fixities: Map<&str, Fixity> = operators.map(|form| (form.name(), fixity)).collect();
        let mut syntax = ApplicationSyntax::Curried;
        if ambivalent::is_notation_of(notation) {
            syntax = ApplicationSyntax::ArgumentLists;
            // It is the built-in connective there, which a fixity would hide.
            fixities.remove("<=>");
        }
        let has_quotations = notation.forms.iter().any(|form| matches!(form, Form::Mixfix(_)));
        Self { arena, syntax, has_quotations, fixities }
    }

    /// Returns `None` if `text` is not a term.
    pub fn parse(&mut self, text: &'a str) -> Option<Expr<'a>> {
        apl::parse_term(self.arena, text, (self.syntax, self.has_quotations), &mut self.fixities)
    }
}
