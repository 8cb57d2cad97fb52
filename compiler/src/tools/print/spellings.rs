//! One spelling for each name, over the many terms of an explanation.

use gainsay_vm::support::{Map, Set};
use gainsay_vm::{Name, Node, Terms};

use super::Printer;
use crate::ir::program::Program;

/// Keeps the spelling of each name the same over many exports from one machine.
#[derive(Default)]
pub struct Spellings {
    by_identity: Map<(usize, String), String>,
    used: Set<String>,
}

/// Makes each free name of `terms` a written one, with the spelling that it would be printed with.
pub fn fix_spellings(program: &Program, terms: &mut Terms) {
    let spellings = Printer::new(program, terms, &[]).names;
    for (name, spelling) in terms.names.iter_mut().zip(spellings).filter(|(name, it)| name.free && !it.is_empty()) {
        name.site.spelling = spelling;
        name.written = true;
    }
}

impl Spellings {
    /// Starts with the names of `terms`, as a `Printer` of them spells them.
    pub fn of(program: &Program, terms: &Terms) -> Self {
        let Printer { names, used, .. } = Printer::new(program, terms, &[]);
        let keys = terms.names.iter().map(|name| (name.identity, name.site.spelling.clone()));
        Self { by_identity: keys.zip(names).filter(|(_, spelling)| !spelling.is_empty()).collect(), used }
    }

    /// A printer that keeps to the spellings so far, and adds those of new names. It writes every open variable as `_`.
    pub fn printer<'p>(&mut self, program: &'p Program, terms: &'p Terms) -> Printer<'p> {
        let count = terms.nodes.iter().filter(|node| matches!(node, Node::Variable(_))).count();
        let mut printer = Printer::of_program(program, terms, vec!["_".to_owned(); count]);
        std::mem::swap(&mut printer.used, &mut self.used);
        for (number, Name { identity, site, .. }) in terms.names.iter().enumerate() {
            let base = printer.base(number);
            let known = self.by_identity.entry((*identity, site.spelling.clone()));
            let spelling = known.or_insert_with(|| printer.unused(base, &mut 0)).clone();
            printer.names.push(spelling);
        }
        std::mem::swap(&mut printer.used, &mut self.used);
        printer.spell_injected_variables();
        printer
    }
}
