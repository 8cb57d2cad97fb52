//! The small faults that can be planted in the rules of an Ott file, and the edits that may mend one.

use std::collections::BTreeSet;

use bumpalo::Bump;

use super::grammar::{Element, Grammar, ProductionId, ProductionKind, SortId};
use super::parse::{Dialect, Parser, Tree, TreeKind};
use super::read_grammar;
use super::source::{RuleSource, SortKind};
use crate::front::apl::Parsed;
use crate::ir::mutation::{Edit, Fault, MAX_PARTNERS, Mutation};
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

struct Mutator<'a, 'm> {
    grammar: &'m Grammar<'a>,
    rule: &'m RuleSource<'a>,
    /// That of the rule's file.
    text: &'a str,
    found: &'m mut Vec<Mutation>,
}

/// The faults in the rules that are `wanted`, for a program that loads. Further edits go into `repairs`, if that is given.
pub(crate) fn mutations<'a>(
    arena: &'a Bump,
    parsed: &Parsed<'a>,
    wanted: &dyn Fn(Span) -> bool,
    mut repairs: Option<&mut Vec<Edit>>,
) -> Vec<Mutation> {
    let mut found = Vec::new();
    let Some(grammar) =
        parsed.ott.texts.first().and_then(|_| read_grammar(arena, &parsed.ott, &mut Default::default()).ok())
    else {
        return found;
    };
    let parser = Parser::new(arena, &grammar);
    for (_, rule) in grammar.rules.iter().filter(|(_, rule)| wanted(rule.span)) {
        let Some(&(text, _)) = parsed.ott.texts.iter().find(|&&(_, file)| file == rule.span.file) else { continue };
        let mut mutator = Mutator { grammar: &grammar, rule, text, found: &mut found };
        mutator.add(Fault::DropClause, rule.span, String::new(), "drop the rule".to_owned());
        for &premise in &rule.premises {
            mutator.drop_premise(premise);
        }
        let mut variables = Vec::new();
        for &line in rule.premises.iter().chain([&rule.conclusion]) {
            if let Ok(parses) = parser.parse(&grammar, line, (&[grammar.formula], ""), Dialect::Rule) {
                mutator.exchange_variables(parses[0].1);
                mutator.change_constructors(parses[0].1);
                variables.extend(mutator.variables(parses[0].1));
            }
        }
        if let Some(repairs) = &mut repairs {
            repairs.extend(mutator.other_variables(&variables));
        }
    }
    found
}

/// Those that are in no list form, where a change would have to be made at both ends.
fn plain_subtrees(tree: Tree<'_>) -> Vec<Tree<'_>> {
    let lists = tree
        .subtrees()
        .into_iter()
        .filter_map(|it| if let TreeKind::List(items) = it.kind { Some(items) } else { None });
    let forms: Vec<Span> = lists.flatten().filter(|item| item.bound.is_some()).map(|item| item.span).collect();
    let is_plain = |it: &Tree<'_>| {
        !forms.iter().any(|form| {
            form.start <= it.span.start
                && it.span.end <= form.end
                && !matches!(it.kind, TreeKind::Node(..) if it.span == *form)
        })
    };
    tree.subtrees().into_iter().filter(is_plain).collect()
}

impl Mutator<'_, '_> {
    fn add(&mut self, fault: Fault, replaced: Span, replacement: String, description: String) {
        self.found.push(Mutation { rule: self.rule.span, fault, replaced, replacement, description });
    }

    fn drop_premise(&mut self, premise: Ident<'_>) {
        // Its line goes too, since a blank one would end the rule.
        let rest = &self.text[premise.span.end as usize..];
        let length = rest.find('\n').map_or(rest.len(), |end| end + 1);
        let words: Vec<&str> = premise.text.split_whitespace().collect();
        let line = Span { end: premise.span.end + length as u32, ..premise.span };
        self.add(Fault::DropPremise, line, String::new(), format!("drop `{}`", words.join(" ")));
    }

    /// Each occurrence, with the sort that it is of or a subrule of.
    fn variables(&self, line: Tree<'_>) -> Vec<(Span, SortId)> {
        let sort = |tree: &Tree<'_>| {
            if let TreeKind::Variable(it) = tree.kind { Some(self.grammar[it.sort].top) } else { None }
        };
        plain_subtrees(line).iter().filter_map(|it| Some((it.span, sort(it)?))).collect()
    }

    /// Puts one of the rule's `variables` in the place of another.
    fn other_variables(&self, variables: &[(Span, SortId)]) -> Vec<Edit> {
        let spellings: BTreeSet<(&str, SortId)> =
            variables.iter().map(|&(span, sort)| (&self.text[span.range()], sort)).collect();
        let mut edits = Vec::new();
        for &(replaced, sort) in variables {
            let others = spellings.iter().filter(|&&(other, own)| own == sort && other != &self.text[replaced.range()]);
            let rule = self.rule.span;
            edits.extend(others.map(|&(other, _)| Edit {
                rule,
                replaced,
                replacement: other.to_owned(),
                drops_rule: false,
            }));
        }
        edits
    }

    fn exchange_variables(&mut self, line: Tree<'_>) {
        let variables = self.variables(line);
        for (number, &(first, sort)) in variables.iter().enumerate() {
            let text = self.text;
            let is_partner =
                |&&(other, own): &&(Span, SortId)| own == sort && text[other.range()] != text[first.range()];
            for &(second, _) in variables[number + 1..].iter().filter(is_partner).take(MAX_PARTNERS) {
                let (left, right) = (&text[first.range()], &text[second.range()]);
                let between = &text[first.end as usize..second.start as usize];
                self.add(
                    Fault::SwapVariables,
                    first.to(second),
                    format!("{right}{between}{left}"),
                    format!("exchange `{left}` and `{right}`"),
                );
            }
        }
    }

    /// The sorts of its arguments, if it is a constructor with no list, no binder and some terminal.
    fn arguments_of_simple(&self, id: ProductionId) -> Option<Vec<SortId>> {
        let production = &self.grammar[id];
        let is_term =
            production.kind == ProductionKind::Plain && self.grammar[production.sort].kind == SortKind::Nonterminal;
        let is_simple = is_term && production.annotations.bindings.is_empty() && production.injected().is_none();
        production
            .arguments()
            .iter()
            .map(|it| it.as_field().map(|field| field.sort))
            .collect::<Option<_>>()
            .filter(|_| is_simple)
    }

    fn change_constructors(&mut self, line: Tree<'_>) {
        let grammar = self.grammar;
        for tree in plain_subtrees(line) {
            let TreeKind::Node(id, arguments, false) = tree.kind else { continue };
            let Some(sorts) = self.arguments_of_simple(id) else { continue };
            let mut partners = grammar[grammar[id].sort].productions.clone();
            partners.retain(|&other| other != id && self.arguments_of_simple(other).as_ref() == Some(&sorts));
            for other in partners.into_iter().take(MAX_PARTNERS) {
                let mut arguments = arguments.iter().map(|argument| &self.text[argument.span.range()]);
                let word = |element: &Element<'_>| {
                    element.as_terminal().or_else(|| arguments.next()).unwrap_or_default().to_owned()
                };
                let replacement = grammar[other].elements.iter().map(word).collect::<Vec<String>>().join(" ");
                let change = format!("write `{replacement}` for `{}`", &self.text[tree.span.range()]);
                self.add(Fault::ChangeConstructor, tree.span, format!(" {replacement} "), change);
            }
        }
    }
}
