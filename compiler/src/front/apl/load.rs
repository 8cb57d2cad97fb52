//! Parses a program file by file, following `#use`. Fixities carry over from one to the next.

use bumpalo::Bump;
use gainsay_vm::support::{Map, deep};

use super::item::Statement;
use super::lexer::tokenise;
use super::parser::{ApplicationSyntax, Parser};
use super::rule_text::rule_name;
use super::token::{Token, TokenKind};
use super::unicode_operators::UnicodeOperators;
use crate::ir::diagnostic::{Diagnostic, DiagnosticKind, Diagnostics, Reported};
use crate::ir::notation::Fixity;
use crate::ir::properties::Properties;
use crate::ir::source::{Loader, NoFiles, Source, Sources, Span};
use crate::ir::syntax::{Expr, Item, LoneQuery, Tree};

const PRELUDE: &str = include_str!("../../../library/prelude.apl");
const LIBRARIES: [(&str, &str); 2] = [
    ("list.apl", include_str!("../../../library/list.apl")),
    ("option.apl", include_str!("../../../library/option.apl")),
];
/// What `#use "standard.apl"` loads, in order.
const STANDARD_LIBRARY: [(&str, &str); 6] = [
    LIBRARIES[0],
    ("standard/nat.apl", include_str!("../../../library/standard/nat.apl")),
    ("standard/list.apl", include_str!("../../../library/standard/list.apl")),
    ("standard/map.apl", include_str!("../../../library/standard/map.apl")),
    ("standard/set.apl", include_str!("../../../library/standard/set.apl")),
    ("standard/closure.apl", include_str!("../../../library/standard/closure.apl")),
];

/// What there is to parse.
#[derive(Default)]
pub(crate) struct Input<'i> {
    pub files: Vec<Source>,
    /// Queries that are in no file.
    pub goals: &'i [String],
    /// A term whose type is wanted.
    pub type_of: Option<&'i str>,
}

/// A program as it is written.
#[derive(Default)]
pub(crate) struct Parsed<'a> {
    pub tree: Tree<'a>,
    pub(in crate::front) ambivalent: Regions,
    pub(in crate::front) ott: OttFiles<'a>,
}

/// The Ott files of a program, which make one specification.
#[derive(Default)]
pub(in crate::front) struct OttFiles<'a> {
    /// Each with its number.
    pub texts: Vec<(&'a str, u32)>,
    /// How many items come before the first.
    pub position: usize,
    pub merges: bool,
    pub is_literal: bool,
}

/// The parts of the sources that a directive applies to. Each runs from a place to the end of its file.
#[derive(Default)]
pub(in crate::front) struct Regions {
    starts: Vec<Span>,
}

impl Regions {
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn first(&self) -> Option<Span> {
        self.starts.first().copied()
    }

    pub fn contains(&self, span: Span) -> bool {
        self.starts.iter().any(|start| start.file == span.file && start.start <= span.start)
    }
}

struct Reader<'a, 'r> {
    arena: &'a Bump,
    loader: &'r dyn Loader,
    sources: &'r mut Sources,
    diagnostics: &'r mut Diagnostics,
    tree: Tree<'a>,
    ambivalent: Regions,
    ott: OttFiles<'a>,
    /// The identities of the files that are being read.
    unfinished: Vec<String>,
    unicode_operators: UnicodeOperators<'a>,
}

pub(crate) fn parse<'a>(
    arena: &'a Bump,
    input: Input<'_>,
    loader: &dyn Loader,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Parsed<'a> {
    let mut reader = Reader::new(arena, Tree::default(), loader, sources, diagnostics);
    reader.library("prelude.apl", PRELUDE);
    reader.tree.prelude = std::mem::take(&mut reader.tree.items);
    for file in input.files {
        reader.file(file);
    }
    // A goal that does not parse is left out, so that the rest of the program is still checked.
    reader.tree.goals = input.goals.iter().filter_map(|goal| reader.goal(goal).ok()).collect();
    if let Some(text) = input.type_of
        && let Ok(term) = reader.goal(text)
    {
        reader.tree.term = Some(term.goal);
    }
    Parsed { tree: reader.tree, ambivalent: reader.ambivalent, ott: reader.ott }
}

/// Adds text that the compiler has written to the prelude.
pub(in crate::front) fn extend_prelude<'a>(
    arena: &'a Bump,
    tree: Tree<'a>,
    (name, text): (&str, &str),
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Tree<'a> {
    let mut reader = Reader::new(arena, tree, &NoFiles, sources, diagnostics);
    let first = reader.tree.items.len();
    reader.library(name, text);
    reader.tree.prelude.extend(reader.tree.items.drain(first..));
    reader.tree
}

/// A term that is in no file. Returns `None` if `text` is not one.
pub(in crate::front) fn parse_term<'a>(
    arena: &'a Bump,
    text: &'a str,
    (syntax, has_quotations): (ApplicationSyntax, bool),
    fixities: &mut Map<&'a str, Fixity>,
) -> Option<Expr<'a>> {
    let tokens = tokenise(text, 0, has_quotations.then_some(0), &mut Diagnostics::default());

    let mut parser =
        Parser { arena, source: text, tokens: &tokens, position: 0, syntax, comma_ends_argument: false, fixities };
    let term = parser.expression().ok()?;
    if parser.peek().kind == TokenKind::End { Some(term) } else { None }
}

/// Whether `path` is in a namespace of the standard library, and the program has not loaded that part.
pub(super) fn is_of_unloaded_library(path: &str, sources: &Sources) -> bool {
    let opening = format!("\nnamespace {} (", path.split('.').next().unwrap_or_default());
    STANDARD_LIBRARY.iter().any(|&(_, text)| text.contains(&opening) && sources.all().all(|source| source.text != text))
}

fn inline_source(path: String, text: &str) -> Source {
    Source { identity: path.clone(), path, text: text.to_owned() }
}

impl<'a, 'r> Reader<'a, 'r> {
    fn new(
        arena: &'a Bump,
        tree: Tree<'a>,
        loader: &'r dyn Loader,
        sources: &'r mut Sources,
        diagnostics: &'r mut Diagnostics,
    ) -> Self {
        Self {
            arena,
            loader,
            sources,
            diagnostics,
            tree,
            ambivalent: Regions::default(),
            ott: OttFiles::default(),
            unfinished: Vec::new(),
            unicode_operators: UnicodeOperators::default(),
        }
    }

    /// Adds a source, and returns its text and its number.
    fn open(&mut self, source: Source) -> (&'a str, u32) {
        let text = &*self.arena.alloc_str(&source.text);
        // What is typed at a prompt or on the command line is ambivalent if any file is.
        let is_typed_in = source.path.starts_with("<query") || source.path.starts_with("<input");
        let file = self.sources.add(source);
        if is_typed_in && !self.ambivalent.is_empty() {
            self.ambivalent.starts.push(Span { file, start: 0, end: 0 });
        }
        (text, file)
    }

    /// Where quotations may start in a text that is opened now.
    fn quoting_from(&self) -> Option<usize> {
        (!self.ott.texts.is_empty()).then_some(0)
    }

    fn parser<'p>(&'p mut self, source: &'a str, tokens: &'p [Token<'a>], position: usize) -> Parser<'a, 'p> {
        let syntax = if self.ambivalent.contains(tokens[position].span) {
            ApplicationSyntax::ArgumentLists
        } else {
            ApplicationSyntax::Curried
        };
        Parser {
            arena: self.arena,
            source,
            tokens,
            position,
            syntax,
            comma_ends_argument: false,
            fixities: &mut self.tree.fixities,
        }
    }

    fn library(&mut self, name: &str, text: &str) {
        if let Some(file) = self.file(inline_source(format!("<built in>/{name}"), text)) {
            self.tree.library_files.push(file);
            self.tree.excerpts.retain(|excerpt| excerpt.file != file);
        }
    }

    fn standard_library(&mut self) {
        // The program's operators must not change how it is read.
        let fixities = std::mem::take(&mut self.tree.fixities);
        let first = self.tree.items.len();
        for (name, text) in STANDARD_LIBRARY {
            self.library(name, text);
        }
        self.tree.standard_library.extend(self.tree.items.drain(first..));
        self.tree.fixities = fixities;
    }

    /// Returns the file's number, unless it was loaded before.
    fn file(&mut self, source: Source) -> Option<u32> {
        if self.sources.has(&source.identity) {
            return None;
        }
        if source.is_ott() {
            if self.ott.texts.is_empty() {
                self.ott.position = self.tree.items.len();
            }
            let opened = self.open(source);
            self.ott.texts.push(opened);
            return Some(opened.1);
        }
        self.unfinished.push(source.identity.clone());
        let mut quoting_from = self.quoting_from().filter(|_| !source.is_built_in());
        let (text, file) = self.open(source);
        // A `#use` of an Ott file changes what the tokens after it are, and so what the errors among them are.
        let mut lexical_errors = Diagnostics::default();
        let mut tokens = tokenise(text, file, quoting_from, &mut lexical_errors);
        // The tokens before this have been searched for undeclared Unicode operators.
        let mut searched = if text.is_ascii() { tokens.len() } else { 0 };
        let mut namespaces: Vec<Span> = Vec::new();
        let mut position = 0;
        let mut excerpt = Span { file, start: 0, end: text.len() as u32 };
        while tokens[position].kind != TokenKind::End {
            while searched <= position {
                searched = self.unicode_operators.refuse_undeclared(&mut tokens, searched, self.diagnostics);
            }
            let start = tokens[position].span;
            let after_last = position.checked_sub(1).map(|last| tokens[last].span.end as usize);
            let statement = self.statement(text, &tokens, &mut position);
            match statement {
                Statement::Item(Item::EndNamespace) if namespaces.pop().is_none() => {
                    self.diagnostics.report(Diagnostic::error(start, "this `)` closes no namespace"));
                }
                Statement::Item(item) => {
                    if let Item::BeginNamespace(name) = item {
                        namespaces.push(name.span);
                    }
                    if let Item::Clause(clause) = item
                        && let Some(name) = rule_name(text, after_last, start.to(tokens[position - 1].span))
                    {
                        self.tree.naming.rules.insert(clause.span, name.to_owned());
                    }
                    self.tree.items.push(item);
                }
                Statement::Use(name, span) => {
                    let directive = start.to(tokens[position - 1].span);
                    self.tree.excerpts.push(Span { end: directive.start, ..excerpt });
                    let is_built_in = deep(|| self.follow(name, span));
                    excerpt.start = if is_built_in { directive.start } else { directive.end };
                    if quoting_from.is_none() && self.quoting_from().is_some() {
                        quoting_from = Some(directive.end as usize);
                        lexical_errors = Diagnostics::default();
                        let later = tokenise(text, file, quoting_from, &mut lexical_errors).into_iter().skip(position);
                        tokens.splice(position.., later);
                        position = position.min(tokens.len() - 1);
                        searched = if text.is_ascii() { tokens.len() } else { position };
                    }
                }
                Statement::Derive(name, ty, derivation) => {
                    self.tree.properties.insert((name.text, name.span), Properties::derived(derivation));
                    self.tree.items.push(Item::Define(name, ty));
                }
                Statement::OttMerge => self.ott.merges = true,
                Statement::OttLiteral => self.ott.is_literal = true,
                Statement::Ambivalent => self.ambivalent.starts.push(start),
                Statement::Done => {}
            }
        }
        for error in lexical_errors.into_vec() {
            self.diagnostics.report(error);
        }
        for span in namespaces {
            self.diagnostics.report(Diagnostic::error(span, "this namespace is never closed").help("end it with `).`"));
            self.tree.items.push(Item::EndNamespace);
        }
        self.tree.excerpts.push(excerpt);
        self.unfinished.pop();
        Some(file)
    }

    /// Parses the statement at `position`, and moves past it. After an error it moves to the next line that starts one.
    fn statement(&mut self, source: &'a str, tokens: &[Token<'a>], position: &mut usize) -> Statement<'a> {
        let start = *position;
        let mut parser = self.parser(source, tokens, start);
        match parser.whole_statement() {
            Ok((statement, missing_stop)) => {
                *position = parser.position;
                if let Some(error) = missing_stop {
                    self.diagnostics.report(error);
                }
                statement
            }
            Err(error) => {
                parser.recover();
                *position = parser.position;
                let declared = parser.declared_at(start);
                let reported = error.report(self.diagnostics);
                declared.map_or(Statement::Done, |name| Statement::Item(Item::Broken(name, reported)))
            }
        }
    }

    /// Loads what a `#use` names. Returns whether that is a built-in library.
    fn follow(&mut self, name: &str, span: Span) -> bool {
        match self.loader.load(name, &self.sources.file(span).path) {
            Ok(Some(source)) if self.unfinished.contains(&source.identity) => self.diagnostics.warn(
                Diagnostic::warning(span, format!("this makes a cycle: `{name}` is still being read"))
                    .help("it loads nothing, so what that file declares after its own `#use` is not known here"),
            ),
            Ok(Some(source)) => {
                self.file(source);
            }
            Ok(None) if name == "standard.apl" => {
                self.standard_library();
                return true;
            }
            Ok(None) => {
                if let Some((_, text)) = LIBRARIES.iter().find(|(library, _)| *library == name) {
                    self.library(name, text);
                    return true;
                }
                let error =
                    Diagnostic::error(span, format!("cannot find `{name}`")).of_kind(DiagnosticKind::FileNotFound);
                self.diagnostics.report(
                    error.help("it is looked for beside this file, then in each `-L` folder and in APROLOG_LIBS"),
                );
            }
            Err(cause) => {
                self.diagnostics.report(Diagnostic::error(span, cause.to_string()));
            }
        }
        false
    }

    /// A goal from the command line.
    fn goal(&mut self, goal: &str) -> Result<LoneQuery<'a>, Reported> {
        let (source, file) = self.open(inline_source("<query>".to_owned(), goal));
        let mut tokens = tokenise(source, file, self.quoting_from(), self.diagnostics);
        let mut searched = 0;
        while searched < tokens.len() {
            searched = self.unicode_operators.refuse_undeclared(&mut tokens, searched, self.diagnostics);
        }
        let parsed = self.parser(source, &tokens, 0).lone_query();
        parsed.map_err(|error| error.report(self.diagnostics))
    }
}
