//! From flat core clauses to bytecode, in the style of the Warren Abstract Machine. `docs/instructions.md` describes
//! the instructions.
//!
//! It translates each predicate as it stands, in order, and adds none. It never knows what a predicate is for, nor
//! which pass wrote it. Nothing leaves here that the machine's verifier has not accepted.
//!
//! | module | job |
//! |---|---|
//! | [`index`] | the switches and choice points that select a clause |
//! | [`clause`] | one clause, as a series of *chunks* that each end in a call |
//! | [`term`], [`call`] | building and matching terms; saving registers, placing arguments and calling |
//! | [`registers`] | register allocation within a chunk |
//! | [`waking`] | where the waiting equations of λ-terms are woken |

mod call;
mod clause;
mod index;
mod registers;
mod term;
#[cfg(test)]
mod tests;
mod waking;

use gainsay_vm::limits::MAX_REGISTERS;
use gainsay_vm::support::{Few, Map, Set};
use gainsay_vm::{Address, Instr, Module, Predicate, PredicateId, Verified};

use self::clause::Emitter;
use self::registers::OutOfRegisters;
use crate::ir::annotations::{Annotations, Callable};
use crate::ir::core::{Core, Definition, Signature, Step};
use crate::ir::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::ir::notation::CallForm;
use crate::ir::program::Program;
use crate::ir::source::Span;

/// The code starts with room for this many, so that it seldom has to move.
const USUAL_INSTRUCTIONS_PER_CLAUSE: usize = 12;

pub(crate) fn generate(mut core: Core<'_>, diagnostics: &mut Diagnostics) -> Result<Program, Reported> {
    let mut code = std::mem::take(&mut core.module.code);
    let clauses: usize = core.definitions.iter().map(|definition| definition.clauses.len()).sum();
    code.reserve(USUAL_INSTRUCTIONS_PER_CLAUSE * clauses);
    let mut emitter = Emitter::new(&core, code);
    let mut predicates = Vec::with_capacity(core.definitions.len());
    let constraining = core.leading_to(|step| matches!(step, Step::Constrain(_)));
    for (number, definition) in core.definitions.iter().enumerate() {
        let id = PredicateId(number as u32);
        let start = emitter.code.len() as Address;
        emitter.code.push(Instr::Enter { predicate: id, metered: definition.metered });
        if let Err(OutOfRegisters) = predicate(&mut emitter, definition, constraining.contains(&id)) {
            let message = format!("a clause of `{}` holds more than {MAX_REGISTERS} terms at once", definition.name);
            return Err(diagnostics.report(Diagnostic::error(definition.span, message)));
        }
        predicates.push(Predicate {
            name: definition.name.clone(),
            arity: definition.arity as u16,
            code: start..emitter.code.len() as Address,
        });
    }
    let mut code = emitter.code;
    code.shrink_to_fit();
    let Core { mut module, checks, queries, notation, places, annotations, definitions, invokers, .. } = core;
    module.code = code;
    module.predicates = predicates;
    let code = verify(module, diagnostics)?;
    let annotations = match annotations {
        Some(annotations) => Annotations { callables: callables(definitions, &invokers), ..annotations },
        None => Annotations::default(),
    };
    Ok(Program { code, checks, queries, annotations, notation, places })
}

/// Runs the machine's verifier. A flaw is a fault of the compiler.
pub(crate) fn verify(module: Module, diagnostics: &mut Diagnostics) -> Result<Verified, Reported> {
    Verified::new(module).map_err(|flaw| {
        diagnostics.report(Diagnostic::error(Span::default(), format!("internal error: the compiler wrote {flaw}")))
    })
}

/// How to write a call of each predicate that the source can name, and of each closure that is given arguments.
fn callables(definitions: Vec<Definition<'_>>, invokers: &Set<PredicateId>) -> Map<PredicateId, Callable> {
    let mut callables = Map::default();
    for (predicate, definition) in (0..).map(PredicateId).zip(definitions) {
        if let Some(Signature { spelling, groups, call_form, .. }) = definition.signature {
            callables.insert(predicate, Callable { spelling, groups, form: call_form });
        } else if invokers.contains(&predicate) && definition.arity > 1 {
            let callable = Callable { spelling: definition.name, groups: Vec::new(), form: CallForm::Closure };
            callables.insert(predicate, callable);
        }
    }
    callables
}

/// Appends the indexing code and then the clauses.
fn predicate<'e, 'a>(
    emitter: &mut Emitter<'e, 'a>,
    definition: &'e Definition<'a>,
    wakes_constraints: bool,
) -> Result<(), OutOfRegisters> {
    let index = index::Index::plan(definition);
    let start = emitter.code.len();
    emitter.code.resize_with(start + index.length(), || Instr::Fail);
    let mut addresses: Few<Address> = Few::new();
    for clause in &definition.clauses {
        addresses.push(emitter.code.len() as Address);
        emitter.clause(clause, wakes_constraints)?;
    }
    index.write(&mut emitter.code[start..], start as Address, &addresses);
    Ok(())
}
