//! An Ott file as it is written: its sections, with no word resolved and no rule parsed.
//!
//! | module | job |
//! |---|---|
//! | [`scanner`] | the cursor over the text, and Ott's words, comments and homs |
//! | [`sections`] | every section but the bodies of definitions |
//! | [`rules`] | those bodies, which are read line by line |

mod rules;
mod scanner;
mod sections;

pub(super) use self::scanner::SECTIONS;
pub(super) use self::sections::read;
use crate::ir::diagnostic::Diagnostic;
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

/// The sections of all the Ott files of a program, by kind and then in order.
#[derive(Default)]
pub(super) struct Sections<'a> {
    pub sorts: Vec<SortSource<'a>>,
    pub classes: Vec<ClassSource<'a>>,
    pub functions: Vec<FunctionSource<'a>>,
    /// Each is the lower rule and the upper one.
    pub subrules: Vec<[Ident<'a>; 2]>,
    /// Each is the context, the sort that it makes and the sort of its hole.
    pub contexts: Vec<[Ident<'a>; 3]>,
    pub substitutions: Vec<TraversalSource<'a>>,
    pub free_variables: Vec<TraversalSource<'a>>,
    pub priorities: Vec<(Ident<'a>, Priority, Ident<'a>)>,
    /// From `homs` sections, each with the whole name of its production.
    pub annotations: Vec<(Ident<'a>, Annotations<'a>)>,
    /// One for each rule that is left out because it is not laid out as one. Nothing else depends on such a rule.
    pub broken_rules: Vec<Diagnostic>,
}

/// A homomorphism, `{{ name body }}`: how something is written for LaTeX or for a prover.
#[derive(Clone, Copy)]
pub(super) struct Hom<'a> {
    pub name: &'a str,
    pub body: &'a str,
}

pub(super) fn find_hom<'a>(homs: &[Hom<'a>], name: &str) -> Option<&'a str> {
    homs.iter().find(|hom| hom.name == name).map(|hom| hom.body)
}

/// The bodies of the homs that say what something means.
pub(super) fn prover_homs<'a>(homs: &[Hom<'a>]) -> Vec<&'a str> {
    const PROVERS: [&str; 13] =
        ["coq", "rocq", "ichlo", "ichl", "icho", "ich", "ic", "ch", "ih", "hol", "lem", "isa", "ocaml"];
    PROVERS.iter().filter_map(|prover| find_hom(homs, prover)).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SortKind {
    Metavariable,
    Index,
    Nonterminal,
    /// `formula`, `judgement`, and each class of definitions.
    Formula,
}

/// A `metavar`, an `indexvar`, or one rule of a `grammar`.
pub(super) struct SortSource<'a> {
    pub kind: SortKind,
    pub roots: Vec<(Ident<'a>, Vec<Hom<'a>>)>,
    pub homs: Vec<Hom<'a>>,
    pub productions: Vec<ProductionSource<'a>>,
}

pub(super) struct ProductionSource<'a> {
    pub words: Vec<Word<'a>>,
    /// With the prefix of its rule.
    pub name: &'a str,
    /// It has the flag `M` or `S`.
    pub is_meta: bool,
    pub annotations: Annotations<'a>,
    /// That of the words.
    pub span: Span,
}

#[derive(Clone, Default)]
pub(super) struct Annotations<'a> {
    pub bindings: Vec<BindingSource<'a>>,
    pub homs: Vec<Hom<'a>>,
}

/// A word of a production.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
    /// Quotes keep a word such as `'..'` from being Ott's own.
    pub is_quoted: bool,
}

/// What stands between `(+` and `+)`.
#[derive(Clone)]
pub(super) struct BindingSource<'a> {
    /// The words that say what is bound, or what an auxiliary function collects.
    pub binders: Vec<&'a str>,
    /// What follows `in`. The clause of an auxiliary function has none.
    pub scope: Option<Ident<'a>>,
    pub text: Ident<'a>,
}

/// A `defns` section.
pub(super) struct ClassSource<'a> {
    pub name: Ident<'a>,
    pub definitions: Vec<(ProductionSource<'a>, Vec<RuleSource<'a>>)>,
}

#[derive(Clone)]
pub(super) struct RuleSource<'a> {
    /// With the prefixes of its class and its definition.
    pub name: &'a str,
    pub premises: Vec<Ident<'a>>,
    pub conclusion: Ident<'a>,
    pub span: Span,
}

pub(super) struct FunctionSource<'a> {
    pub production: ProductionSource<'a>,
    pub result: Ident<'a>,
    /// Each is what stands on the two sides of `===`.
    pub equations: Vec<[Ident<'a>; 2]>,
}

/// A line of `substitutions` or of `freevars`.
pub(super) struct TraversalSource<'a> {
    /// The sort that has a production which is just the variable.
    pub sort: Ident<'a>,
    pub variable: Ident<'a>,
    pub name: &'a str,
}

/// Which parses a line of `parsing` rules out. For `left` and `right` this is what Ott does, which has `a` and `b` the
/// other way round from its manual.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Priority {
    /// `a <= b`: an `a` is no child of a `b`.
    Below,
    /// `a left b`: an `a` is not the last child of a `b`.
    Left,
    /// `a right b`: an `a` is not the first child of a `b`.
    Right,
    /// `a non b`: it is neither.
    Neither,
}

impl<'a> Sections<'a> {
    /// The terminal that the production `name` of the rule `terminals` is about.
    pub fn terminal_named(&self, name: &str) -> Option<&'a str> {
        let rules = self.sorts.iter().filter(|sort| sort.roots[0].0.text == "terminals");
        let production = rules.flat_map(|rule| &rule.productions).find(|production| production.name == name)?;
        Some(production.words.first()?.text)
    }
}
