//! Compiles αProlog source to bytecode. It touches no file and no terminal.
//!
//! This crate is a part of the `gainsay` binary, not an API: it changes with every release.
#![doc(hidden)]

mod ambivalent;
mod annotations;
pub mod characters;
mod codegen;
mod core;
mod diagnostic;
mod digest;
mod disassemble;
mod elaborate;
mod flatten;
mod green;
mod habits;
mod known_closures;
mod limits;
mod lint;
mod loose;
mod mutate;
mod negate;
mod plan;
mod print;
mod problem;
mod program;
mod read;
mod source;
mod specialise;
mod syntax;
mod typed;

use bumpalo::Bump;

pub use annotations::{Annotations, Note, Premise, PremiseKind, RuleInfo};
pub use diagnostic::Diagnostic;
pub use digest::{Digest, Digests, digest_of};
pub use disassemble::disassemble;
pub use mutate::{Fault, Mutation, mutations};
pub use negate::Negating;
pub use print::{Printer, Spellings, fix_spellings};
pub use problem::{Problem, pose};
pub use program::{Check, Expectation, Goals, Negation, Obstacle, Parameter, Plan, Program, Query, Role, Run};
pub use read::read_case;
pub use source::{Loader, NoFiles, Position, Source, Sources, Span};
pub use syntax::last_token;

pub struct Compilation {
    /// `None` if any diagnostic is an error.
    pub program: Option<Program>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
    /// For `Negating::Everything`: the program and its negations, as one source.
    pub negated: Option<String>,
    /// The type that `Options::type_of` asks for.
    pub asked_type: Option<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Options<'o> {
    /// If there are any, they replace the program's queries.
    pub goals: &'o [String],
    pub negating: Negating,
    /// Adds the notes that explain a result. Types and constructors keep their numbers.
    pub is_traced: bool,
    /// A term whose type is wanted.
    pub type_of: Option<&'o str>,
}

/// Compiles `files` as one program. If there are `goals`, they replace its queries.
pub fn compile(files: Vec<Source>, goals: &[String], loader: &dyn Loader) -> Compilation {
    compile_with(files, Options { goals, ..Options::default() }, loader)
}

pub fn compile_with(files: Vec<Source>, options: Options<'_>, loader: &dyn Loader) -> Compilation {
    let arena = Bump::new();
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let failed = |diagnostics: &[Diagnostic]| diagnostics.iter().any(Diagnostic::is_error);

    let tree = syntax::parse(&arena, files, options, loader, &mut sources, &mut diagnostics);
    let tree = ambivalent::lower(&arena, tree, &mut sources, &mut diagnostics);
    let typed = elaborate::elaborate(&arena, &tree, &sources, &mut diagnostics);
    let (mut program, mut negated) = (None, None);
    if !failed(&diagnostics) {
        let mut core = specialise::specialise(&arena, &typed, &sources, options.is_traced, &mut diagnostics);
        if !failed(&diagnostics) {
            let negations = negate::negate(&arena, &mut core, options.negating, &mut diagnostics);
            let excerpts = tree.excerpts.iter().map(|&it| sources.text(it).trim_end()).filter(|text| !text.is_empty());
            negated =
                negations.map(|negations| excerpts.flat_map(|text| [text, "\n"]).collect::<String>() + &negations);
        }
        if !failed(&diagnostics) {
            lint::lint(&typed, &sources, &mut diagnostics);
            // A trace names the predicates as they are written.
            if !options.is_traced {
                known_closures::specialise(&arena, &mut core);
            }
            green::simplify(&mut core);
            plan::plan(&arena, &mut core);
            program = codegen::generate(core).map_err(|error| diagnostics.push(error)).ok();
        }
    }
    habits::advise(&mut diagnostics, &sources);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup();
    Compilation { program, diagnostics, sources, negated, asked_type: typed.asked_type }
}
