//! The Ott front end: from Ott files, and the quotations of their notation, to typed αProlog. It follows the manual of
//! Ott, by Sewell, Zappa Nardelli and others.
//!
//! All the Ott files of a program make one specification, whose items stand where the first of them does. Each module
//! uses only those above it:
//!
//! | module | from | to |
//! |---|---|---|
//! | [`source`] | text | sections |
//! | [`grammar`] | sections | sorts and productions |
//! | [`parse`] | a line of a rule, or a quotation | its parse trees |
//! | [`meaning`] | sorts, productions and trees | types and values |
//! | [`translate`] | rules, and the user's items | declarations and clauses |
//! | [`summary`] | what the translation relied on | words for the user |
//! | [`index`] | sections and parse trees | what an editor shows |
//! | [`mutants`] | rules | small faults in their text |
//! | [`read_back`] | a printed term | an expression |

mod grammar;
mod index;
mod meaning;
mod mutants;
mod parse;
mod read_back;
mod source;
mod summary;
mod translate;

use bumpalo::Bump;

use self::grammar::{Grammar, ProductionKind};
pub(super) use self::index::add_markup;
use self::meaning::{Representation, Semantics};
pub(crate) use self::mutants::mutations;
use self::parse::Parser;
pub(crate) use self::read_back::MixfixReader;
use self::source::{Sections, find_hom};
use self::translate::{Names, Remark, Translator};
use super::apl::{self, OttFiles};
use crate::ir::diagnostic::{Diagnostic, Diagnostics};
use crate::ir::import::{Import, ImportedRule, Importing};
use crate::ir::notation::{Form, NameStem};
use crate::ir::program::Expectation;
use crate::ir::properties::{Properties, Provenance};
use crate::ir::source::{Sources, Span};
use crate::ir::syntax::{CheckItem, Connective, Expr, ExprKind, Item, LoneQuery, Tree};
use crate::ir::tex;

const LIBRARY: &str = include_str!("../../../library/ott.apl");

/// Stops at the first error of each file, and at the first that is about them all. What was read is left in `sections`.
fn read_grammar<'a>(
    arena: &'a Bump,
    files: &OttFiles<'a>,
    sections: &mut Sections<'a>,
) -> Result<Grammar<'a>, Vec<Diagnostic>> {
    let errors: Vec<Diagnostic> =
        files.texts.iter().filter_map(|&(text, file)| source::read(arena, text, file, sections).err()).collect();
    if !errors.is_empty() {
        return Err(errors);
    }
    let start = Span { file: files.texts[0].1, start: 0, end: 0 };
    grammar::build(arena, sections, files.merges, start).map_err(|error| vec![error])
}

/// Adds the items of the Ott files to `tree`, and rewrites those that quote them.
pub(super) fn lower<'a>(
    arena: &'a Bump,
    mut tree: Tree<'a>,
    files: &OttFiles<'a>,
    importing: Importing,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Tree<'a> {
    let mut sections = Sections::default();
    let grammar = read_grammar(arena, files, &mut sections);
    for error in std::mem::take(&mut sections.broken_rules) {
        diagnostics.report(error);
    }
    if let Some(index) = &mut tree.index {
        index.outline.extend(index::outline(&sections, sources));
        index.lacks_grammar = grammar.is_err();
    }
    let mut grammar = match grammar {
        Ok(grammar) => grammar,
        Err(errors) => {
            for error in errors {
                diagnostics.report(error);
            }
            // Nothing that follows can be understood, and errors in it would only bury these.
            return Tree { prelude: tree.prelude, index: tree.index, ..Tree::default() };
        }
    };
    for warning in std::mem::take(&mut grammar.warnings) {
        diagnostics.warn(warning);
    }
    let parser = Parser::new(arena, &grammar);
    for id in meaning::unflagged_forms(&grammar, &parser) {
        grammar[id].kind = ProductionKind::Meta;
    }
    let names = Names::new(arena, &grammar, &tree);
    let overrides = translate::overrides(arena, (&grammar, &parser), &names, &tree.items);
    let semantics = Semantics::new(arena, grammar, &overrides);
    for sort in semantics.sorts_without_terms(&overrides) {
        let sort = &semantics.grammar[sort];
        let warning = Diagnostic::warning(sort.span, format!("`{}` has no finite term", sort.name()));
        diagnostics.warn(warning.help("so no rule or lemma that mentions one has a case; does it lack a base case?"));
    }
    let mut tree = with_library(arena, tree, sources, diagnostics);
    name_things(&semantics, &names, &mut tree);

    let mut translator = Translator::new((&semantics, &parser), names, files.is_literal, diagnostics);
    let mut import = Import::default();
    let mut derivations = Vec::new();
    for (judgement, rule) in &semantics.grammar.rules {
        derivations.extend(translator.add_rule(*judgement, rule, importing == Importing::Derivations));
        let judgement = semantics.grammar[*judgement].text.to_owned();
        import.rules.push(ImportedRule { name: rule.name.to_owned(), judgement, span: rule.span, lacks: None });
    }
    translator.add_equations();
    translator.define_helpers();
    let used_by_rules = translator.symbols_in_use();

    let mut users = rewrite_items(&mut translator, &tree.items[files.position..]);
    let goals = tree.goals.iter().map(|goal| {
        if goal.is_formula { Item::Eval(goal.goal.span, goal.goal) } else { Item::Query(goal.goal.span, goal.goal) }
    });
    let goals = rewrite_items(&mut translator, &goals.collect::<Vec<Item<'a>>>());
    tree.term = tree.term.and_then(|term| translator.rewrite_lone_term(term).ok());
    translator.define_helpers();
    if importing == Importing::Derivations {
        users.retain(|(item, _)| !matches!(item, Item::Check(_) | Item::Query(..) | Item::Eval(..)));
    }

    let Translator { declarations, clauses, properties, mut dependencies, chosen_parses, .. } = translator;
    if let Some(index) = &mut tree.index {
        index::add_uses(arena, (&sections, &semantics.grammar), &chosen_parses, sources, index);
    }
    tree.items.truncate(files.position);
    tree.items.extend(declarations.into_iter().chain(clauses));
    tree.properties.extend(properties);
    for &item in &tree.items {
        dependencies.add_item(item, &[], false);
    }
    for (item, remarks) in users.iter().chain(&goals) {
        dependencies.add_item(*item, remarks, true);
        if let Item::Check(CheckItem { span, formula: goal, .. }) | Item::Query(span, goal) | Item::Eval(span, goal) =
            *item
        {
            let reached = dependencies.reached_from(&[goal]).into_iter().map(|(remark, _)| remark);
            tree.bases
                .insert(span, summary::basis(&semantics, sources, remarks.iter().cloned().chain(reached).collect()));
        }
    }
    tree.items.extend(users.into_iter().map(|(item, _)| item));
    tree.goals = goals.into_iter().filter_map(|(item, _)| lone_query(item)).collect();

    summary::describe(&semantics, dependencies.reached_from(&used_by_rules), &mut import);
    for (rule, call) in import.rules.iter_mut().zip(derivations) {
        let (lacks, basis) = summary::basis_of_derivation(&semantics, sources, dependencies.reached_from(&[call]));
        rule.lacks = lacks;
        tree.bases.insert(rule.span, basis);
        tree.items.push(denial(arena, rule, call));
    }
    if importing == Importing::Listing {
        import.parses = summary::parses(&semantics.grammar, &parser);
    }
    tree.import = Some(import);
    tree
}

/// Each with what its own quotations rely on. One that has an error is left out.
fn rewrite_items<'a>(translator: &mut Translator<'a, '_>, items: &[Item<'a>]) -> Vec<(Item<'a>, Vec<Remark>)> {
    let rewrite = |&item: &Item<'a>| match (translator.rewrite_item(item), item) {
        (Err(reported), Item::Declare(name, _) | Item::Define(name, _)) => {
            Some((Item::Broken(name, reported), Vec::new()))
        }
        (outcome, _) => outcome.ok(),
    };
    items.iter().filter_map(rewrite).collect()
}

fn lone_query(item: Item<'_>) -> Option<LoneQuery<'_>> {
    let (Item::Query(_, goal) | Item::Eval(_, goal)) = item else { return None };
    Some(LoneQuery { goal, is_formula: matches!(item, Item::Eval(..)) })
}

/// The lemma that `call` never holds.
fn denial<'a>(arena: &'a Bump, rule: &ImportedRule, call: Expr<'a>) -> Item<'a> {
    let formula =
        ExprKind::Binary(Connective::Implies, arena.alloc([call, ExprKind::Bool(false).at(call.span)])).at(call.span);
    let name = arena.alloc_str(&format!("{} at {}:{}", rule.name, rule.span.file, rule.span.start));
    Item::Check(CheckItem { name, expectation: Expectation::Lemma, bound: None, formula, saves: None, span: rule.span })
}

/// Adds `library/ott.apl` to the prelude, unless it is there.
pub(super) fn with_library<'a>(
    arena: &'a Bump,
    tree: Tree<'a>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Tree<'a> {
    let first = tree.prelude.len();
    let mut tree = apl::extend_prelude(arena, tree, ("ott.apl", LIBRARY), sources, diagnostics);
    for item in &tree.prelude[first..] {
        let (Item::Declare(name, _) | Item::Define(name, _)) = item else { continue };
        let form = match name.text {
            "zero" | "succ" => Some(Form::Numeral),
            "more" => Some(Form::Cons),
            _ => None,
        };
        let properties =
            Properties { provenance: Some(Provenance::Library), is_opaque: true, form, ..Properties::default() };
        tree.properties.insert((name.text, name.span), properties);
    }
    tree
}

/// Records what the user calls rules and names.
fn name_things(semantics: &Semantics<'_>, names: &Names<'_>, tree: &mut Tree<'_>) {
    let grammar = &semantics.grammar;
    tree.naming.rules.extend(grammar.rules.iter().map(|(_, rule)| (rule.span, rule.name.to_owned())));
    tree.naming.has_ott_rules = !grammar.rules.is_empty();
    for sort in grammar.sort_ids().filter(|&sort| semantics.representation(sort) == Representation::Names) {
        let text = grammar[sort].shortest_root();
        let homs = grammar[sort].roots.iter().find(|(root, _)| *root == text).map_or(&[][..], |(_, homs)| homs);
        let own = find_hom(homs, "tex").filter(|hom| tex::is_known(hom) && !hom.contains("[["));
        let tex = own.map_or_else(|| format!("\\mathit{{{}}}", tex::escaped(text)), str::to_owned);
        tree.naming.names.insert(names.of_type(sort).to_owned(), NameStem { text: text.to_owned(), tex });
    }
}
