//! Parse trees of symbolic terms.

use crate::front::ott::grammar::{Grammar, ProductionId, SortId, SuffixItem, Symbolic};
use crate::ir::source::Span;

#[derive(Clone, Copy)]
pub(in crate::front::ott) struct Tree<'a> {
    pub kind: TreeKind<'a>,
    pub span: Span,
    /// Of several parses, the one with the least is taken.
    pub cost: u32,
}

#[derive(Clone, Copy)]
pub(in crate::front::ott) enum TreeKind<'a> {
    /// A production with its arguments. The flag says that `:name:` or parentheses shield it from priorities.
    Node(ProductionId, &'a [Tree<'a>], bool),
    Variable(Symbolic<'a>),
    /// An identifier or a numeral that is no variable.
    Concrete(SortId, &'a str),
    /// `_`, in a quotation.
    Wildcard(SortId),
    List(&'a [ListItem<'a>]),
}

/// One entry of a list, or a list form that stands for many. In a list form the variables that vary have
/// [`SuffixItem::Running`].
#[derive(Clone, Copy)]
pub(in crate::front::ott) struct ListItem<'a> {
    pub entry: &'a [Tree<'a>],
    pub bound: Option<Bound<'a>>,
    pub span: Span,
}

/// What the index of a list form runs over. Forms with one bound have one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Bound<'a> {
    /// `// i`, which starts at 0.
    Unstated(&'a str),
    /// The first index and the last.
    Between(SuffixItem<'a>, SuffixItem<'a>),
    /// It is inside another list form, and varies with that one's index.
    Nested,
}

impl<'a> Tree<'a> {
    pub fn production(self) -> Option<ProductionId> {
        if let TreeKind::Node(production, ..) = self.kind { Some(production) } else { None }
    }

    pub fn children(self) -> Vec<Tree<'a>> {
        match self.kind {
            TreeKind::Node(_, arguments, _) => arguments.to_vec(),
            TreeKind::List(items) => items.iter().flat_map(|item| item.entry).copied().collect(),
            TreeKind::Variable(_) | TreeKind::Concrete(..) | TreeKind::Wildcard(_) => Vec::new(),
        }
    }

    /// Itself and all that is inside it, in the order of the text.
    pub fn subtrees(self) -> Vec<Tree<'a>> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(tree) = pending.pop() {
            found.push(tree);
            pending.extend(tree.children().into_iter().rev());
        }
        found
    }

    /// The one child that has all its text.
    pub fn only_child(self) -> Option<Tree<'a>> {
        let (TreeKind::Node(_, children, _) | TreeKind::List(&[ListItem { entry: children, bound: None, .. }])) =
            self.kind
        else {
            return None;
        };
        let mut whole = children.iter().copied().filter(|child| child.span == self.span);
        whole.next().filter(|_| whole.next().is_none())
    }

    /// That of a term, or the greatest that it is a subrule of.
    pub fn top_sort(self, grammar: &Grammar<'_>) -> Option<SortId> {
        match self.kind {
            TreeKind::Node(production, ..) => Some(grammar[grammar[production].sort].top),
            TreeKind::Variable(Symbolic { sort, .. }) | TreeKind::Concrete(sort, _) | TreeKind::Wildcard(sort) => {
                Some(grammar[sort].top)
            }
            TreeKind::List(_) => None,
        }
    }

    /// Itself, its only child, and so on.
    pub fn chain(self) -> impl Iterator<Item = Tree<'a>> {
        std::iter::successors(Some(self), |tree| tree.only_child())
    }

    /// As `production(argument, ...)`, with each list in brackets.
    pub fn structure(self, grammar: &Grammar<'_>) -> String {
        let all = |trees: &[Tree<'a>]| {
            trees
                .iter()
                .map(|tree| gainsay_vm::support::deep(|| tree.structure(grammar)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        match self.kind {
            TreeKind::Node(production, [], _) => grammar[production].name.to_owned(),
            TreeKind::Node(production, arguments, _) => format!("{}({})", grammar[production].name, all(arguments)),
            TreeKind::Variable(variable) => variable.spelling(),
            TreeKind::Concrete(_, text) => text.to_owned(),
            TreeKind::Wildcard(_) => "_".to_owned(),
            TreeKind::List(items) => {
                let item = |item: &ListItem<'a>| all(item.entry) + if item.bound.is_some() { " .." } else { "" };
                format!("[{}]", items.iter().map(item).collect::<Vec<_>>().join("; "))
            }
        }
    }
}
