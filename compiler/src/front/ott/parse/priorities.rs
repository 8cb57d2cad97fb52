//! Which parses the `parsing` section rules out, and which of the others a reader would take.

use super::tree::{Tree, TreeKind};
use crate::front::ott::grammar::{Element, Grammar, Production, ProductionId};
use crate::front::ott::source::Priority;

/// More than any tree's count of nodes.
pub(super) const UNCONVENTIONAL: u32 = 1 << 12;

/// The arguments of `parent`, each with whether it is the first element and whether it is the last.
fn placed<'a>(parent: &Production<'_>, arguments: &[Tree<'a>]) -> Vec<(Tree<'a>, bool, bool)> {
    let places = (0..parent.elements.len()).filter(|&place| parent.elements[place].as_terminal().is_none());
    places.zip(arguments).map(|(place, &tree)| (tree, place == 0, place + 1 == parent.elements.len())).collect()
}

/// The productions that have all the text of `tree`, down to one that is shielded.
fn exposed(tree: Tree<'_>) -> impl Iterator<Item = ProductionId> {
    tree.chain().take_while(|it| !matches!(it.kind, TreeKind::Node(_, _, true))).filter_map(Tree::production)
}

/// Whether `list` has one entry, which is only a list of entries of that same sort.
fn is_doubled(grammar: &Grammar<'_>, list: Tree<'_>) -> bool {
    let is_list = |tree: &Tree<'_>| matches!(tree.kind, TreeKind::List(_));
    let Some(entry) = list.only_child().filter(|_| is_list(&list)) else { return false };
    let is_alike = |inner: Tree<'_>| inner.children().iter().all(|it| it.top_sort(grammar) == entry.top_sort(grammar));
    entry.chain().filter(is_list).any(|inner| matches!(inner.kind, TreeKind::List([_])) && is_alike(inner))
}

pub(super) fn is_ruled_out(grammar: &Grammar<'_>, parent: ProductionId, arguments: &[Tree<'_>]) -> bool {
    if arguments.iter().any(|&argument| is_doubled(grammar, argument)) {
        return true;
    }
    if let ([Element::List(_)], [list]) = (&grammar[parent].elements[..], arguments) {
        // `G1,G2,G3` is not also the list of `G1,G2` and `G3`.
        let is_nested = |entry: Tree<'_>| !entry.span.is_empty() && exposed(entry).any(|child| child == parent);
        // Nor is `G` the list of itself.
        let is_itself =
            list.only_child().is_some_and(|it| it.top_sort(grammar) == Some(grammar[grammar[parent].sort].top));
        if is_itself || list.children().into_iter().any(is_nested) {
            return true;
        }
    }
    if grammar.priorities.is_empty() {
        return false;
    }
    let lists = arguments.iter().filter(|argument| matches!(argument.kind, TreeKind::List(_)));
    let entries = lists.flat_map(|list| list.children()).map(|entry| (entry, false, false));
    placed(&grammar[parent], arguments).into_iter().chain(entries).any(|(argument, is_first, is_last)| {
        exposed(argument).any(|child| {
            let has = |priority: Priority| grammar.priorities.contains(&(child, priority, parent));
            has(Priority::Below)
                || (is_first && (has(Priority::Right) || has(Priority::Neither)))
                || (is_last && (has(Priority::Left) || has(Priority::Neither)))
        })
    })
}

/// How tightly a production binds by custom, and whether it associates to the right.
fn customary_precedence(grammar: &Grammar<'_>, production: &Production<'_>) -> (u8, bool) {
    let terminals = production.terminals();
    let has = |signs: &[&str]| terminals.iter().any(|terminal| signs.contains(terminal));
    let starts_open = production.elements.first().is_some_and(|first| first.as_terminal().is_none());
    let ends_open = production.elements.last().is_some_and(|last| match last {
        Element::Field(field) => !grammar[field.sort].is_metavariable(),
        other => other.as_terminal().is_none(),
    });
    let is_bracketed = terminals.first().is_some_and(|first| ["[", "{"].contains(first));
    match (starts_open, ends_open) {
        (_, false) => (6, false),
        // A substitution that is written in front.
        (false, true) if is_bracketed => (6, true),
        // A binder or a conditional takes in all that it can.
        (false, true) if production.arguments().len() > 1 => (0, true),
        (false, true) => (5, false),
        _ if terminals.is_empty() => (5, false),
        _ if has(&["->", "=>", "-o", "-->", "==>", "→", "⇒", ";", "::", ":=", "implies", "iff"]) => (1, true),
        _ if has(&["*", "/", "/\\", "&&", "&", "×", "∧"]) => (4, false),
        _ => (3, false),
    }
}

/// The cost of each way in which a node goes against custom: that binders extend to the right, that application binds
/// tightly and to the left, and that arrows bind loosely and to the right.
pub(super) fn penalty(grammar: &Grammar<'_>, parent: ProductionId, arguments: &[Tree<'_>]) -> u32 {
    let mut penalty = 0;
    // Of `e ::= n | x`, where both are roots of one metavariable, `x` is the second.
    if let ([Element::Field(field)], [Tree { kind: TreeKind::Variable(variable), .. }]) =
        (&grammar[parent].elements[..], arguments)
    {
        return u32::from(!field.word.starts_with(variable.root));
    }
    if grammar[parent].elements.len() < 2 {
        return penalty;
    }
    for (argument, is_first, is_last) in placed(&grammar[parent], arguments) {
        let Some(child) = exposed(argument).last().map(|child| &grammar[child]) else { continue };
        let is_open =
            |edge: Option<&Element<'_>>| child.elements.len() > 1 && edge.is_some_and(|it| it.as_terminal().is_none());
        if (is_first && is_open(child.elements.last())) || (is_last && is_open(child.elements.first())) {
            let (outer, is_right_associative) = customary_precedence(grammar, &grammar[parent]);
            let (inner, _) = customary_precedence(grammar, child);
            if inner < outer || (inner == outer && is_right_associative == is_first) {
                penalty += UNCONVENTIONAL;
            }
        }
    }
    penalty
}
