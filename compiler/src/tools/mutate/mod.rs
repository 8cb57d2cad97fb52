//! Small changes to a program's rules, each as an edit of its source: faults to plant, and edits that may mend one.
//!
//! | module | job |
//! |---|---|
//! | [`premises`] | the faults that leave something out, from the syntax tree |
//! | [`terms`] | the faults that need types. The Ott front end finds those of its own rules |
//! | [`repairs`] | further edits, which put back what a slip may have left out |
//! | [`schema`] | one program with many edits in it, each of which can be switched on |

mod premises;
mod repairs;
mod schema;
mod terms;

use bumpalo::Bump;
use gainsay_vm::support::Set;

pub use self::schema::{Schema, Switch};
use crate::elaborate::elaborate;
use crate::front::{self, Input};
use crate::ir::diagnostic::Diagnostics;
use crate::ir::import::Importing;
use crate::ir::mutation::{Edit, Fault, Mutation};
use crate::ir::properties::Provenance;
use crate::ir::source::{Loader, Source, Sources, Span};
use crate::ir::typed::{Clause, Typed};

/// In source order, for a program that loads. Its spans are those of a compilation of the same files. A few
/// mutants do not load, as when a dropped premise was all that gave a name its type.
pub fn mutations(files: Vec<Source>, loader: &dyn Loader) -> Vec<Mutation> {
    changes_to(files, loader, &|_| true, false).0
}

/// For each of `rules`, the edits that may mend it, the simplest first.
pub fn edits(files: Vec<Source>, loader: &dyn Loader, rules: &[Span]) -> Vec<Vec<Edit>> {
    let (mutations, repairs) = changes_to(files, loader, &|span| rules.contains(&span), true);
    let all: Vec<Edit> = mutations.iter().map(Mutation::edit).chain(repairs).collect();
    let mut seen: Set<&Edit> = Set::default();
    rules.iter().map(|&rule| all.iter().filter(|&it| it.rule == rule && seen.insert(it)).cloned().collect()).collect()
}

fn changes_to(
    files: Vec<Source>,
    loader: &dyn Loader,
    wanted: &dyn Fn(Span) -> bool,
    wants_repairs: bool,
) -> (Vec<Mutation>, Vec<Edit>) {
    let arena = Bump::new();
    let mut sources = Sources::default();
    let mut diagnostics = Diagnostics::default();
    let parsed = front::parse(&arena, Input { files, ..Input::default() }, loader, &mut sources, &mut diagnostics);
    let mut found = premises::omissions(&parsed.tree, &sources, wanted);
    let mut repairs = Vec::new();
    found.extend(front::ott_mutations(&arena, &parsed, wanted, wants_repairs.then_some(&mut repairs)));
    let tree = front::lower(&arena, parsed, Importing::RulesOnly, &mut sources, &mut diagnostics);
    let typed = elaborate(&arena, &tree, &sources, &mut diagnostics);
    let mut clauses = plain_clauses(&typed, &sources);
    clauses.retain(|clause| wanted(clause.span));
    found.extend(terms::changes(&clauses, &typed, &sources));
    for mutation in &mut found {
        if let Some(name) = tree.naming.rules.get(&mutation.rule) {
            mutation.description += &format!(" ({name})");
        }
    }
    found.sort();
    // The heads of one clause share its body.
    found.dedup();
    if wants_repairs {
        repairs.extend(clauses.iter().flat_map(|clause| repairs::of_clause(clause, &typed, &sources)));
    }
    (found, repairs)
}

/// The user's clauses whose constructors are written by their names, as those inside a quotation are not.
fn plain_clauses<'t, 'a>(typed: &'t Typed<'a>, sources: &Sources) -> Vec<&'t Clause<'a>> {
    let has_ott = sources.all().any(Source::is_ott);
    let own = typed.symbols.iter().filter(|it| it.provenance == Provenance::User && !it.properties.is_translated);
    own.flat_map(|symbol| &symbol.clauses).filter(|it| !(has_ott && sources.text(it.span).contains("[["))).collect()
}
