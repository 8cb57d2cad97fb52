//! The grammar that the sections declare, with every word resolved. It says nothing of what a production means.
//!
//! Ott's metavariables and nonterminals are both called *sorts* here. The *arguments* of a production are its elements
//! that are not terminals.
//!
//! | module | job |
//! |---|---|
//! | [`build`] | gathers the sections, and merges those of one name |
//! | [`words`] | symbolic variables: a root and a suffix |
//! | [`elements`] | from the words of a production to its elements, with their list forms |
//! | [`subrules`] | which sorts are subsets of others, and which productions correspond |

mod build;
mod elements;
mod subrules;
mod words;

use std::ops::{Index, IndexMut};

use gainsay_vm::support::{Map, Set};

pub(super) use self::build::build;
pub(super) use self::words::{SuffixItem, Symbolic};
use super::source::{Annotations, Hom, Priority, RuleSource, SortKind, prover_homs};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

/// What the provers call these types.
pub(super) const NATURALS: &[&str] = &["nat", "num", "natural", "N"];
pub(super) const INTEGERS: &[&str] = &["int", "integer", "Z"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SortId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ProductionId(pub usize);

#[derive(Default)]
pub(super) struct Grammar<'a> {
    pub sorts: Vec<Sort<'a>>,
    pub productions: Vec<Production<'a>>,
    pub roots: Map<&'a str, SortId>,
    /// The other sorts of a root that has several.
    pub shared_roots: Vec<(&'a str, SortId)>,
    /// The roots of the index variables, the longest first.
    pub indices: Vec<&'a str>,
    /// Each with its `tex` hom.
    pub terminals: Map<&'a str, Option<&'a str>>,
    pub formula: SortId,
    pub priorities: Set<(ProductionId, Priority, ProductionId)>,
    pub substitutions: Vec<Traversal<'a>>,
    pub free_variables: Vec<Traversal<'a>>,
    /// Each is the context, the sort that it makes and the sort of its hole.
    pub contexts: Vec<[SortId; 3]>,
    /// Each with its judgement.
    pub rules: Vec<(ProductionId, RuleSource<'a>)>,
    /// Each with its function.
    pub equations: Vec<(ProductionId, [Ident<'a>; 2])>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) struct Sort<'a> {
    pub kind: SortKind,
    /// Each with its homs. The first is its name.
    pub roots: Vec<(&'a str, Vec<Hom<'a>>)>,
    pub homs: Vec<Hom<'a>>,
    pub productions: Vec<ProductionId>,
    /// The sorts that it is a proper subrule of, directly or not.
    pub supersets: Vec<SortId>,
    /// The greatest of those, or itself. Its terms are of that sort's type.
    pub top: SortId,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ProductionKind {
    Plain,
    /// It has the flag `M` or `S`, or should have, so it is no constructor.
    Meta,
    /// The form of a `defn`.
    Judgement,
    /// The form of a `fun`.
    Function,
}

#[derive(Clone)]
pub(super) struct Production<'a> {
    pub name: &'a str,
    pub sort: SortId,
    pub kind: ProductionKind,
    pub elements: Vec<Element<'a>>,
    /// Its words, with a space between each two.
    pub text: &'a str,
    pub annotations: Annotations<'a>,
    /// In a subrule: the production of the top sort that it is a case of.
    pub general: Option<ProductionId>,
    pub span: Span,
}

#[derive(Clone)]
pub(super) enum Element<'a> {
    Terminal(&'a str),
    Field(Field<'a>),
    List(ListElement<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub sort: SortId,
    /// As it is written, such as `t1`. Homs and binding specifications refer to it by that.
    pub word: &'a str,
}

/// A dot form or a comprehension.
#[derive(Clone)]
pub(super) struct ListElement<'a> {
    /// It has no list of its own.
    pub entry: Vec<Element<'a>>,
    pub separator: Option<&'a str>,
    /// 0, 1 or 2, for two, three or four dots.
    pub least_length: usize,
}

/// A declared substitution or free-variable function.
#[derive(Clone, Copy)]
pub(super) struct Traversal<'a> {
    pub variable: SortId,
    pub name: &'a str,
}

impl<'a> Sort<'a> {
    pub fn name(&self) -> &'a str {
        self.roots[0].0
    }

    /// The root that rules are likeliest to use.
    pub fn shortest_root(&self) -> &'a str {
        self.roots.iter().map(|&(root, _)| root).min_by_key(|root| root.len()).unwrap_or_default()
    }

    pub fn is_metavariable(&self) -> bool {
        matches!(self.kind, SortKind::Metavariable | SortKind::Index)
    }

    /// Whether a prover represents it as one of `types`.
    pub fn is_typed_as(&self, types: &[&str]) -> bool {
        prover_homs(&self.homs).iter().any(|ty| types.contains(&ty.trim_matches(['(', ')', ' '])))
    }

    pub fn may_be_numeric(&self) -> bool {
        self.is_metavariable() || self.is_typed_as(NATURALS) || self.is_typed_as(INTEGERS)
    }
}

impl<'a> Element<'a> {
    pub fn as_terminal(&self) -> Option<&'a str> {
        if let Self::Terminal(text) = *self { Some(text) } else { None }
    }

    pub fn as_field(&self) -> Option<Field<'a>> {
        if let Self::Field(field) = *self { Some(field) } else { None }
    }

    /// Itself if it is a field, and those of its entries if it is a list.
    pub fn fields(&self) -> Vec<Field<'a>> {
        match self {
            Self::Terminal(_) => Vec::new(),
            Self::Field(field) => vec![*field],
            Self::List(list) => list.entry.iter().filter_map(Self::as_field).collect(),
        }
    }
}

impl<'a> Production<'a> {
    pub fn arguments(&self) -> Vec<&Element<'a>> {
        self.elements.iter().filter(|element| element.as_terminal().is_none()).collect()
    }

    pub fn terminals(&self) -> Vec<&'a str> {
        self.elements.iter().filter_map(Element::as_terminal).collect()
    }

    /// The sort of its one element, if it has no other.
    pub fn injected(&self) -> Option<SortId> {
        if let [Element::Field(field)] = self.elements[..] { Some(field.sort) } else { None }
    }

    /// How many of the first arguments of a judgement seem to be its inputs: those before its last arrow, colon or
    /// equals sign.
    pub fn input_count(&self) -> usize {
        let sign = self.elements.iter().rposition(|element| element.as_terminal().is_some_and(is_directional));
        let before = self.elements[..sign.unwrap_or(self.elements.len())].iter();
        before.filter(|element| element.as_terminal().is_none()).count()
    }

    /// The number of the argument that `word` refers to.
    pub fn argument_named(&self, word: &str) -> Option<usize> {
        self.arguments().iter().position(|argument| argument.as_field().is_some_and(|field| field.word == word))
    }
}

fn is_directional(terminal: &str) -> bool {
    let is_arrow = terminal.ends_with('>') && terminal.len() > 1 && terminal != ":>" && terminal != "<>";
    let has_arrow = ["->", "=>", "~>", "→", "⟶", "↦", "⇒", "⇓"].iter().any(|arrow| terminal.contains(arrow));
    is_arrow || has_arrow || [":", "=", "\\/", "||", "gives", "yields", "evalto", "to"].contains(&terminal)
}

impl Grammar<'_> {
    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.sorts.len()).map(SortId)
    }

    pub fn production_ids(&self) -> impl Iterator<Item = ProductionId> + use<> {
        (0..self.productions.len()).map(ProductionId)
    }

    /// Whether `root` can be one of an index.
    pub fn is_index(&self, root: &str) -> bool {
        self.indices.contains(&root)
    }

    /// Whether each term of `lower` is one of `upper`.
    pub fn is_within(&self, lower: SortId, upper: SortId) -> bool {
        lower == upper || self[lower].supersets.contains(&upper)
    }

    /// Whether it is `( t )`, for a `t` of its own sort.
    pub fn is_parentheses(&self, id: ProductionId) -> bool {
        match self[id].elements[..] {
            [Element::Terminal("("), Element::Field(inner), Element::Terminal(")")] => {
                self[inner.sort].top == self[self[id].sort].top
            }
            _ => false,
        }
    }
}

impl<'a> Index<SortId> for Grammar<'a> {
    type Output = Sort<'a>;

    fn index(&self, id: SortId) -> &Sort<'a> {
        &self.sorts[id.0]
    }
}

impl IndexMut<SortId> for Grammar<'_> {
    fn index_mut(&mut self, id: SortId) -> &mut Self::Output {
        &mut self.sorts[id.0]
    }
}

impl<'a> Index<ProductionId> for Grammar<'a> {
    type Output = Production<'a>;

    fn index(&self, id: ProductionId) -> &Production<'a> {
        &self.productions[id.0]
    }
}

impl IndexMut<ProductionId> for Grammar<'_> {
    fn index_mut(&mut self, id: ProductionId) -> &mut Self::Output {
        &mut self.productions[id.0]
    }
}
