//! The small faults that can be planted in a program's rules, each as an edit of its source.
//!
//! [`premises`] finds those that leave something out, in the syntax tree. [`terms`] finds those that need types. The
//! Ott front end finds those of its own rules.

mod premises;
mod terms;

use bumpalo::Bump;

use crate::elaborate::elaborate;
use crate::front::{self, Input};
use crate::ir::diagnostic::Diagnostics;
use crate::ir::import::Importing;
use crate::ir::mutation::{Fault, Mutation};
use crate::ir::source::{Loader, Source, Sources};

/// In source order, for a program that loads. Its spans are those of a compilation of the same files. A few
/// mutants do not load, as when a dropped premise was all that gave a name its type.
pub fn mutations(files: Vec<Source>, loader: &dyn Loader) -> Vec<Mutation> {
    let arena = Bump::new();
    let mut sources = Sources::default();
    let mut diagnostics = Diagnostics::default();
    let parsed = front::parse(&arena, Input { files, ..Input::default() }, loader, &mut sources, &mut diagnostics);
    let mut found = premises::omissions(&parsed.tree, &sources);
    found.extend(front::ott_mutations(&arena, &parsed));
    let tree = front::lower(&arena, parsed, Importing::RulesOnly, &mut sources, &mut diagnostics);
    let typed = elaborate(&arena, &tree, &sources, &mut diagnostics);
    found.extend(terms::changes(&typed, &sources));
    found.sort();
    // The heads of one clause share its body.
    found.dedup();
    found
}
