//! Finds the index that runs in a list form, and marks the variables that have it.

use bumpalo::Bump;
use gainsay_vm::support::deep;

use super::tree::{Bound, ListItem, Tree, TreeKind};
use crate::front::ott::grammar::{SuffixItem, Symbolic};

/// Compares the two ends of a dot form.
pub(super) struct AntiUnifier<'a> {
    pub arena: &'a Bump,
    /// The first index and the last, once a variable has shown them.
    pub ends: Option<(SuffixItem<'a>, SuffixItem<'a>)>,
}

impl<'a> AntiUnifier<'a> {
    /// Returns `None` if the two differ in more than the index.
    pub fn entry(&mut self, first: &[Tree<'a>], last: &[Tree<'a>]) -> Option<&'a [Tree<'a>]> {
        if first.len() != last.len() {
            return None;
        }
        let trees: Option<Vec<Tree<'a>>> = first.iter().zip(last).map(|(&a, &b)| deep(|| self.tree(a, b))).collect();
        Some(self.arena.alloc_slice_copy(&trees?))
    }

    fn tree(&mut self, first: Tree<'a>, last: Tree<'a>) -> Option<Tree<'a>> {
        let kind = match (first.kind, last.kind) {
            (TreeKind::Node(production, left, is_shielded), TreeKind::Node(other, right, _)) if production == other => {
                TreeKind::Node(production, self.entry(left, right)?, is_shielded)
            }
            (TreeKind::Variable(left), TreeKind::Variable(right)) if left == right => first.kind,
            (TreeKind::Variable(left), TreeKind::Variable(right)) => {
                let place = left.differing_index(right)?;
                let ends = (left.suffix[place], right.suffix[place]);
                if *self.ends.get_or_insert(ends) != ends {
                    return None;
                }
                TreeKind::Variable(left.running_at(place, self.arena))
            }
            (TreeKind::Concrete(_, left), TreeKind::Concrete(_, right)) if left == right => first.kind,
            (TreeKind::Wildcard(_), TreeKind::Wildcard(_)) => first.kind,
            (TreeKind::List(left), TreeKind::List(right)) if left.len() == right.len() => {
                let items: Option<Vec<ListItem<'a>>> = left.iter().zip(right).map(|(a, b)| self.item(a, b)).collect();
                TreeKind::List(self.arena.alloc_slice_copy(&items?))
            }
            _ => return None,
        };
        Some(Tree { kind, ..first })
    }

    fn item(&mut self, first: &ListItem<'a>, last: &ListItem<'a>) -> Option<ListItem<'a>> {
        if first.bound != last.bound {
            return None;
        }
        let entry = self.entry(first.entry, last.entry)?;
        Some(nested_if_changed(first, entry))
    }
}

fn count_running(trees: &[Tree<'_>]) -> usize {
    let running = |tree: Tree<'_>| match tree.kind {
        TreeKind::Variable(variable) => variable.suffix.iter().filter(|&&item| item == SuffixItem::Running).count(),
        _ => 0,
    };
    trees.iter().flat_map(|tree| tree.subtrees()).map(running).sum()
}

/// `item` with `entry` for its own, which may have more variables marked.
fn nested_if_changed<'a>(item: &ListItem<'a>, entry: &'a [Tree<'a>]) -> ListItem<'a> {
    let is_nested = item.bound.is_some() && count_running(entry) != count_running(item.entry);
    ListItem { entry, bound: if is_nested { Some(Bound::Nested) } else { item.bound }, ..*item }
}

/// The entry of a comprehension, with `index` marked as the one that runs.
pub(super) fn with_running_index<'a>(arena: &'a Bump, entry: &[Tree<'a>], index: &str) -> &'a [Tree<'a>] {
    let marked = |tree: &Tree<'a>| match tree.kind {
        TreeKind::Node(production, arguments, is_shielded) => {
            TreeKind::Node(production, deep(|| with_running_index(arena, arguments, index)), is_shielded)
        }
        TreeKind::Variable(variable) if variable.root == index => {
            TreeKind::Variable(Symbolic { suffix: &[SuffixItem::Running], ..variable })
        }
        TreeKind::Variable(variable) => {
            let place = variable.suffix.iter().position(|&item| item == SuffixItem::Index(index, false));
            TreeKind::Variable(place.map_or(variable, |place| variable.running_at(place, arena)))
        }
        TreeKind::List(items) => TreeKind::List(arena.alloc_slice_fill_iter(
            items.iter().map(|item| nested_if_changed(item, deep(|| with_running_index(arena, item.entry, index)))),
        )),
        TreeKind::Concrete(..) | TreeKind::Wildcard(_) => tree.kind,
    };
    arena.alloc_slice_fill_iter(entry.iter().map(|tree| Tree { kind: marked(tree), ..*tree }))
}

/// Whether `entry` has a variable such as `ti-1`, which looks at the entry before.
pub(super) fn looks_back(entry: &[Tree<'_>], index: &str) -> bool {
    let is_lessened = |tree: Tree<'_>| matches!(tree.kind, TreeKind::Variable(it) if it.suffix.contains(&SuffixItem::Index(index, true)));
    entry.iter().flat_map(|tree| tree.subtrees()).any(is_lessened)
}
