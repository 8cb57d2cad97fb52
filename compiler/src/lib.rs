//! Compiles αProlog source to bytecode. It touches no file and no terminal.
//!
//! This crate is a part of the `gainsay` binary, not an API: it changes with every release.
#![doc(hidden)]

mod codegen;
mod core;
mod diagnostic;
mod disassemble;
mod elaborate;
mod flatten;
mod green;
mod loose;
mod negate;
mod plan;
mod print;
mod program;
mod source;
mod specialise;
mod syntax;
mod typed;

use bumpalo::Bump;

pub use diagnostic::Diagnostic;
pub use disassemble::disassemble;
pub use negate::Negating;
pub use print::Printer;
pub use program::{Check, Expectation, Goals, Negation, Obstacle, Parameter, Plan, Program, Query, Role, Run};
pub use source::{Loader, Position, Source, Sources, Span};

pub struct Compilation {
    /// `None` if any diagnostic is an error.
    pub program: Option<Program>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
    /// For `Negating::Everything`: the program and its negations, as one source.
    pub negated: Option<String>,
}

/// Compiles `files` as one program. If there are `goals`, they replace its queries.
pub fn compile(files: Vec<Source>, goals: &[String], loader: &dyn Loader) -> Compilation {
    compile_negating(files, goals, loader, Negating::Calls)
}

/// Like `compile`, with more negations than those that the program calls.
pub fn compile_negating(files: Vec<Source>, goals: &[String], loader: &dyn Loader, negating: Negating) -> Compilation {
    let arena = Bump::new();
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let failed = |diagnostics: &[Diagnostic]| diagnostics.iter().any(Diagnostic::is_error);

    let tree = syntax::parse(&arena, files, goals, loader, &mut sources, &mut diagnostics);
    let typed = elaborate::elaborate(&arena, &tree, &sources, &mut diagnostics);
    let (mut program, mut negated) = (None, None);
    if !failed(&diagnostics) {
        let mut core = specialise::specialise(&arena, &typed, &mut diagnostics);
        if !failed(&diagnostics) {
            let negations = negate::negate(&arena, &mut core, negating, &mut diagnostics);
            let excerpts =
                tree.excerpts.iter().map(|&excerpt| sources.text(excerpt).trim_end()).filter(|text| !text.is_empty());
            negated =
                negations.map(|negations| excerpts.flat_map(|text| [text, "\n"]).collect::<String>() + &negations);
        }
        if !failed(&diagnostics) {
            green::simplify(&mut core);
            plan::plan(&arena, &mut core);
            program = codegen::generate(core).map_err(|error| diagnostics.push(error)).ok();
        }
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup();
    Compilation { program, diagnostics, sources, negated }
}
