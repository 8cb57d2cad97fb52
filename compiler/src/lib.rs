//! Compiles αProlog source to bytecode. It touches no file and no terminal.
//!
//! Start at `run_front_stages` and `run_back_stages`, which are the whole pipeline. Each folder uses only those below it:
//!
//! | folder | from | to |
//! |---|---|---|
//! | `tools` | a program, or its terms | text, digests and mutants |
//! | `codegen` | core clauses | bytecode |
//! | `passes` | core clauses | core clauses |
//! | `specialise` | the typed tree | core clauses |
//! | `elaborate` | the syntax tree | the typed tree, and warnings |
//! | `front` | text | the syntax tree |
//! | `ir` | | the trees themselves, sources and diagnostics |
//!
//! The trees live in arenas, whose lifetime is called `'a` throughout.
//!
//! This crate is a part of the `gainsay` binary, not an API: it changes with every release.
#![doc(hidden)]

mod codegen;
mod elaborate;
mod front;
mod ir;
mod passes;
mod specialise;
mod tools;

use bumpalo::Bump;
use self_cell::self_cell;

use self::front::Input;
pub use self::front::{last_token, reserved_words, rule_parts};
pub use self::ir::annotations::{Annotations, Note, Premise, PremiseKind, RuleInfo, Transition};
pub use self::ir::characters;
pub use self::ir::diagnostic::Diagnostic;
use self::ir::diagnostic::{Diagnostics, Reported};
pub use self::ir::import::{Basis, Import, ImportedRule, Importing, Reliance, RelianceKind};
pub use self::ir::index::{Entity, EntityId, Heading, Index, Kind, Token};
pub use self::ir::mutation::{Edit, Fault, Mutation};
pub use self::ir::obstacle::Obstacle;
pub use self::ir::program::{
    Check, CheckPredicates, Expectation, HypothesisRun, Negation, Parameter, Plan, Program, Query, Role, Termination,
    takes_predicate_first,
};
pub use self::ir::source::{Loader, NoFiles, Position, Source, Sources, Span};
use self::ir::syntax::Tree;
pub use self::ir::tex::{as_unicode, tex_command};
use self::ir::typed::Typed;
pub use self::passes::Negating;
pub use self::tools::digest::{Digest, Digests, digest_of};
pub use self::tools::disassemble::disassemble;
pub use self::tools::mutate::{Schema, Switch, edits, mutations};
pub use self::tools::print::{Printer, Spellings, fix_spellings};
pub use self::tools::read::read_case;
pub use self::tools::stored::Refusal;
pub use self::tools::unify_problem::{UnificationProblem, unification_problem};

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
    /// If the program has Ott files.
    pub import: Option<Import>,
    /// If there is a program, and `Options::will_trace`.
    pub elaborated: Option<Elaborated>,
    /// If `Options::indexes`, even for a program with errors.
    pub index: Option<Index>,
}

#[derive(Clone, Copy, Default)]
pub struct Options<'o> {
    /// If there are any, they replace the program's queries.
    pub goals: &'o [String],
    pub negating: Negating,
    /// Keeps what it takes to compile the program again for an explanation.
    pub will_trace: bool,
    /// A term whose type is wanted.
    pub type_of: Option<&'o str>,
    pub importing: Importing,
    /// Records what each word means, for an editor.
    pub indexes: bool,
}

/// Compiles `files` as one program. If there are `goals`, they replace its queries.
pub fn compile(files: Vec<Source>, goals: &[String], loader: &dyn Loader) -> Compilation {
    compile_with(files, Options { goals, ..Options::default() }, loader)
}

pub fn compile_with(files: Vec<Source>, options: Options<'_>, loader: &dyn Loader) -> Compilation {
    let mut sources = Sources::default();
    let mut diagnostics = Diagnostics::default();
    let Front { elaborated, import, index } = run_front_stages(files, options, loader, &mut sources, &mut diagnostics);
    let compiled = run_back_stages(elaborated, import, options, &mut sources, &mut diagnostics).unwrap_or_default();
    let Compiled { program, negated, asked_type, import, elaborated } = compiled;
    let mut diagnostics = diagnostics.into_vec();
    front::add_advice(&mut diagnostics, &sources);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics.dedup();
    Compilation { program, diagnostics, sources, negated, asked_type, import, elaborated, index }
}

/// The texts that make a program: `files`, and all that `#use` reaches from them.
pub fn sources_reached(files: Vec<Source>, loader: &dyn Loader) -> Sources {
    let mut sources = Sources::default();
    front::parse(&Bump::new(), Input { files, ..Input::default() }, loader, &mut sources, &mut Diagnostics::default());
    sources
}

/// What the stages up to elaboration make. The trees mean nothing if there were errors.
struct Front {
    elaborated: Elaborated,
    import: Option<Import>,
    index: Option<Index>,
}

/// The parts of a [`Compilation`] that only a program with no errors has.
#[derive(Default)]
struct Compiled {
    program: Option<Program>,
    negated: Option<String>,
    asked_type: Option<String>,
    import: Option<Import>,
    elaborated: Option<Elaborated>,
}

pub struct Trees<'a> {
    syntax: Tree<'a>,
    typed: Typed<'a>,
}

self_cell! {
    /// A program that has been parsed and has its types, with the arena that its trees are in.
    pub struct Elaborated {
        owner: Bump,
        #[covariant]
        dependent: Trees,
    }
}

/// Parsing and elaborating go on after an error, so that one run reports as many as it can.
fn run_front_stages(
    files: Vec<Source>,
    options: Options<'_>,
    loader: &dyn Loader,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Front {
    let (mut import, mut index) = (None, None);
    let elaborated = Elaborated::new(Bump::new(), |arena| {
        let input = Input { files, goals: options.goals, type_of: options.type_of };
        let mut parsed = front::parse(arena, input, loader, sources, diagnostics);
        if options.indexes {
            front::begin_index(&mut parsed, sources);
        }
        let mut syntax = front::lower(arena, parsed, options.importing, sources, diagnostics);
        (import, index) = (syntax.import.take(), syntax.index.take());
        Trees { typed: elaborate::elaborate_and_index(arena, &syntax, index.as_mut(), sources, diagnostics), syntax }
    });
    if let Some(index) = &mut index {
        front::finish_index(index, sources);
    }
    Front { elaborated, import, index }
}

/// The rest of the pipeline.
fn run_back_stages(
    elaborated: Elaborated,
    mut import: Option<Import>,
    options: Options<'_>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Result<Compiled, Reported> {
    diagnostics.require_no_errors()?;
    let Trees { syntax, typed } = elaborated.borrow_dependent();

    let arena = Bump::new();
    let mut core = specialise::specialise(&arena, typed, sources, false, diagnostics)?;
    let listing = passes::run(&arena, &mut core, options.negating, diagnostics)?;
    // The lints wait until here, so that their warnings do not bury an error of the stages above.
    elaborate::lint(typed, sources, diagnostics);
    let negated = listing.map(|it| tools::print::program_with_negations(&core, &it, &syntax.excerpts, sources));
    let mut program = codegen::generate(core, diagnostics)?;
    if let (Some(import), Importing::Listing) = (&mut import, options.importing) {
        import.source = tools::print::tree_as_source(syntax, import, sources);
    }
    annotate(&mut program, syntax);
    program.name_rules_in(sources);
    let asked_type = typed.asked_type.clone();
    let elaborated = options.will_trace.then_some(elaborated);
    Ok(Compiled { program: Some(program), negated, asked_type, import, elaborated })
}

impl Elaborated {
    /// For a program whose trees were not kept. Returns `None` unless `files` lead to just these `sources`.
    pub fn again(files: Vec<Source>, options: Options<'_>, loader: &dyn Loader, sources: &Sources) -> Option<Self> {
        let (mut read, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let Front { elaborated, .. } = run_front_stages(files, options, loader, &mut read, &mut diagnostics);
        diagnostics.require_no_errors().ok()?;
        read.all().map(|it| &it.text).eq(sources.all().map(|it| &it.text)).then_some(elaborated)
    }

    /// The `plain` program again, with the notes that explain a result. A case of the one is a case of the other.
    /// Returns `None` if it would not be, since `plain` was not compiled from these trees.
    pub fn traced(&self, plain: &Program, sources: &Sources) -> Option<Program> {
        let Trees { syntax, typed } = self.borrow_dependent();
        let (arena, diagnostics) = (Bump::new(), &mut Diagnostics::default());
        let mut core = specialise::specialise(&arena, typed, sources, true, diagnostics).ok()?;
        if !plain.has_cases_of(&core.module, &core.checks) {
            return None;
        }
        passes::run(&arena, &mut core, Negating::default(), diagnostics).ok()?;
        let mut program = codegen::generate(core, diagnostics).ok()?;
        annotate(&mut program, syntax);
        Some(program)
    }
}

/// Hands on what a front end has recorded for the reports, and no stage needs.
fn annotate(program: &mut Program, tree: &Tree<'_>) {
    program.notation.naming = tree.naming.clone();
    for check in &mut program.checks {
        check.basis = tree.bases.get(&check.span).cloned().unwrap_or_default();
    }
    for query in &mut program.queries {
        query.basis = tree.bases.get(&query.span).cloned().unwrap_or_default();
    }
}
