//! What the unit tests of every layer start from: one source, parsed.

use bumpalo::Bump;

use super::Input;
use crate::ir::diagnostic::Diagnostics;
use crate::ir::show;
use crate::ir::source::{NoFiles, Source, Sources, Span};
use crate::ir::syntax::Tree;

const PATH: &str = "test.apl";

/// Declarations that many tests put before their own source.
pub(crate) const NUMBERS: &str = "nat : type. z : nat. s : nat -> nat.\n";
pub(crate) const LAMBDA_TERMS: &str = "id : name_type. tm : type. var : id -> tm. lam : id\\tm -> tm.\n";

/// What a compilation hands from stage to stage, besides its tree.
pub(crate) struct Compiling {
    /// It is leaked, so that a test can hold a tree without holding the arena.
    pub arena: &'static Bump,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
}

impl Compiling {
    /// Whether `span` is in the test's own source, and not in the prelude.
    pub fn is_in_source(&self, span: Span) -> bool {
        self.sources.file(span).path == PATH
    }

    /// The errors and warnings so far, one to a line.
    pub fn messages(self) -> String {
        let mut diagnostics = self.diagnostics.into_vec();
        super::add_advice(&mut diagnostics, &self.sources);
        diagnostics.iter().map(|diagnostic| diagnostic.summary(&self.sources)).collect()
    }
}

pub(crate) fn parse(source: &str) -> (Compiling, Tree<'static>) {
    let arena = Box::leak(Box::default());
    let mut sources = Sources::default();
    let mut diagnostics = Diagnostics::default();
    let files = vec![Source { path: PATH.to_owned(), identity: PATH.to_owned(), text: source.to_owned() }];
    let parsed = super::parse(arena, Input { files, ..Input::default() }, &NoFiles, &mut sources, &mut diagnostics);
    let tree = super::lower(arena, parsed, Default::default(), &mut sources, &mut diagnostics);
    (Compiling { arena, sources, diagnostics }, tree)
}

/// The items of `source`, and then its diagnostics.
pub(super) fn items(source: &str) -> String {
    let (compiling, tree) = parse(source);
    show::syntax::items(&tree.items) + &compiling.messages()
}
