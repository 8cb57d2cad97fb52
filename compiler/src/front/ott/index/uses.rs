//! The sorts and the productions of a grammar as entities. A variable such as `e'` is a use of its sort, and a terminal
//! is a use of the production that it was parsed by.

use bumpalo::Bump;
use gainsay_vm::support::deep;

use crate::front::apl::quoted_texts;
use crate::front::ott::grammar::{Grammar, ProductionId, ProductionKind, SortId};
use crate::front::ott::parse::{Tree, TreeKind};
use crate::front::ott::source::{Sections, SortKind};
use crate::ir::index::{Entity, EntityId, Index, Kind, Token};
use crate::ir::source::{Sources, Span};

struct Indexer<'a, 'i> {
    arena: &'a Bump,
    grammar: &'i Grammar<'a>,
    sources: &'i Sources,
    index: &'i mut Index,
    sorts: Vec<EntityId>,
    productions: Vec<EntityId>,
}

/// `parses` has the tree that was chosen for each line and each quotation.
pub(in crate::front::ott) fn add_uses<'a>(
    arena: &'a Bump,
    (sections, grammar): (&Sections<'a>, &Grammar<'a>),
    parses: &[Tree<'a>],
    sources: &Sources,
    index: &mut Index,
) {
    let sorts = grammar.sort_ids().map(|id| index.add_entity(sort_entity(grammar, id))).collect();
    let productions = grammar.production_ids().map(|id| index.add_entity(production_entity(grammar, id))).collect();
    let mut indexer = Indexer { arena, grammar, sources, index, sorts, productions };
    indexer.add_declarations(sections);
    for &tree in parses {
        indexer.add_tree(tree, None);
    }
    // Variables also stand in lines and quotations that do not parse, and in the quotations of binders and types.
    for (file, source) in (0..).zip(sources.all()).filter(|(_, it)| !it.is_built_in() && !it.is_ott()) {
        for quoted in quoted_texts(&source.text, file) {
            indexer.add_words(quoted, None);
        }
    }
    for (_, rule) in &grammar.rules {
        for line in rule.premises.iter().chain([&rule.conclusion]) {
            indexer.add_words(line.span, None);
        }
    }
}

fn sort_entity(grammar: &Grammar<'_>, id: SortId) -> Entity {
    let sort = &grammar[id];
    let roots: Vec<String> = sort.roots.iter().map(|&(root, _)| root.to_owned()).collect();
    let signature = match sort.kind {
        SortKind::Metavariable => format!("metavar {}", roots.join(", ")),
        SortKind::Index => format!("indexvar {}", roots.join(", ")),
        SortKind::Nonterminal | SortKind::Formula => {
            let forms: String = sort.productions.iter().map(|&id| format!("\n  | {}", grammar[id].text)).collect();
            format!("{} ::={forms}", roots.join(", "))
        }
    };
    let declaration = (!sort.span.is_empty()).then_some(sort.span);
    Entity { spellings: roots, kind: Kind::Type, signature, declaration, is_ott: true }
}

fn production_entity(grammar: &Grammar<'_>, id: ProductionId) -> Entity {
    let production = &grammar[id];
    let sort = &grammar[production.sort];
    let kind = match production.kind {
        _ if sort.kind == SortKind::Formula => Kind::Predicate,
        ProductionKind::Plain => Kind::Constructor,
        _ => Kind::Function,
    };
    let of = if production.kind == ProductionKind::Judgement { "a judgement" } else { sort.name() };
    // A form with no terminal, such as `e1 e2`, has nothing to be completed from.
    let is_offered = !production.terminals().is_empty() && production.general.is_none();
    Entity {
        spellings: Vec::from_iter(is_offered.then(|| production.text.to_owned())),
        kind,
        signature: format!("{}  :: {} ({of})", production.text, production.name),
        declaration: (!production.span.is_empty()).then_some(production.span),
        is_ott: true,
    }
}

impl<'a> Indexer<'a, '_> {
    fn add_declarations(&mut self, sections: &Sections<'a>) {
        let grammar = self.grammar;
        let roots = sections.sorts.iter().flat_map(|sort| &sort.roots).map(|(root, _)| root);
        let traversals = sections.substitutions.iter().chain(&sections.free_variables);
        let names = roots
            .chain(sections.subrules.iter().flatten())
            .chain(sections.contexts.iter().flatten())
            .chain(sections.functions.iter().map(|function| &function.result))
            .chain(traversals.flat_map(|it| [&it.sort, &it.variable]));
        for name in names {
            if let Some(sort) = grammar.roots.get(name.text) {
                self.index.add_use(name.span, self.sorts[sort.0]);
            }
        }
        for name in sections.priorities.iter().flat_map(|(first, _, second)| [first, second]) {
            if let Some(id) = grammar.production_ids().find(|&id| grammar[id].name == name.text) {
                self.index.add_use(name.span, self.productions[id.0]);
            }
        }
        for id in grammar.production_ids() {
            self.add_words(grammar[id].span, Some((id, grammar[id].span)));
            for binding in &grammar[id].annotations.bindings {
                self.add_words(binding.text.span, None);
            }
        }
    }

    /// `around` is the nearest production that `tree` is in, with its text. It has the separators of a list.
    fn add_tree(&mut self, tree: Tree<'a>, around: Option<(ProductionId, Span)>) {
        let owner = match tree.kind {
            TreeKind::Node(id, ..) => Some((self.grammar[id].general.unwrap_or(id), tree.span)),
            TreeKind::List(_) => around,
            TreeKind::Variable(variable) => return self.add_term(tree.span, variable.sort, Kind::Variable),
            TreeKind::Wildcard(sort) => return self.add_term(tree.span, sort, Kind::Variable),
            TreeKind::Concrete(sort, _) => return self.add_term(tree.span, sort, Kind::Name),
        };
        let mut rest = tree.span;
        for child in tree.children().into_iter().filter(|child| !child.span.is_empty()) {
            deep(|| self.add_tree(child, owner));
            let gap = Span { end: child.span.start, ..rest };
            self.add_words(gap, owner);
            // The space between the two terms of `e1 e2` is all there is to point at.
            if let Some((id, whole)) = owner.filter(|&(id, _)| self.grammar[id].terminals().is_empty()) {
                self.add_part(gap, id, whole);
            }
            rest.start = child.span.end;
        }
        self.add_words(rest, owner);
    }

    /// Adds the variables among the words in `span`. If it is a part of a production, the other words are its own.
    fn add_words(&mut self, span: Span, production: Option<(ProductionId, Span)>) {
        let text = self.sources.file(span).text.get(span.range()).unwrap_or_default();
        let mut offset = 0;
        for word in text.split_whitespace() {
            offset += text[offset..].find(word).unwrap_or(0);
            let start = span.start + offset as u32;
            let place = Span { start, end: start + word.len() as u32, ..span };
            offset += word.len();
            let is_terminal = production.is_some_and(|(id, _)| self.grammar[id].terminals().contains(&word));
            match (self.grammar.variable(self.arena.alloc_str(word), self.arena), production) {
                (Some(variable), _) if !is_terminal => self.add_term(place, variable.sort, Kind::Variable),
                (_, Some((id, whole))) => self.add_part(place, id, whole),
                _ => {}
            }
        }
    }

    fn add_term(&mut self, span: Span, sort: SortId, kind: Kind) {
        if self.sources.has_span(span) {
            self.index.add_token(Token { span, kind, entity: Some(self.sorts[sort.0]), whole: span });
        }
    }

    fn add_part(&mut self, span: Span, production: ProductionId, whole: Span) {
        let entity = self.productions[production.0];
        if self.sources.has_span(span) && self.sources.has_span(whole) {
            self.index.add_token(Token { span, kind: self.index.entities[entity].kind, entity: Some(entity), whole });
        }
    }
}
