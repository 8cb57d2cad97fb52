//! A program as bytes, and back. Nothing in the bytes is trusted.
//!
//! The machine's verifier checks the code. Here it is told how the runtime will call that, and the rest is checked
//! against it: the checks and queries, the notation and the places in the sources.

use gainsay_vm::limits::{MAX_INT, MIN_INT};
use gainsay_vm::support::deep;
use gainsay_vm::{Entry, Flaw, Gives, Literals, Module, Passed, PredicateId};

use crate::ir::import::Basis;
use crate::ir::mixfix::{Mixfix, Piece, Slot};
use crate::ir::notation::Form;
use crate::ir::program::{Check, HypothesisRun, Program, Query, Role, Termination};
use crate::ir::source::{Sources, Span};

/// Why stored code is not run.
#[derive(Debug, PartialEq, Eq)]
pub enum Refusal {
    Malformed,
    Code(Flaw),
    /// A check, a query, a notation or a place does not fit the code or the sources.
    Misfit,
}

fn require(holds: bool) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Misfit) }
}

impl Program {
    pub fn to_bytes(&self) -> Vec<u8> {
        // Most instructions take a few bytes, so this seldom grows.
        let room = Vec::with_capacity(16 * self.code.module().code.len());
        postcard::to_extend(self, room).expect("plain data always serialises")
    }

    /// The program that was compiled from `sources`.
    ///
    /// # Errors
    /// Refuses whatever cannot be shown safe to run.
    pub fn from_bytes(bytes: &[u8], sources: &mut Sources) -> Result<Self, Refusal> {
        let mut program: Self = postcard::from_bytes(bytes).map_err(|_| Refusal::Malformed)?;
        let module = program.code.module();
        let mut interface = Interface { module, entries: Vec::new(), spans: program.places.clone() };
        for check in &program.checks {
            interface.check(check)?;
        }
        for query in &program.queries {
            require(query.checks_before <= program.checks.len())?;
            interface.query(query)?;
        }
        require(interface.spans.iter().all(|&span| sources.has_span(span)))?;
        let forms = &program.notation.forms;
        let mut notations = forms.iter().zip(&module.constructors);
        require(forms.len() == module.constructors.len() && notations.all(|(form, it)| fits(form, it.fields.len())))?;
        program.code.check_types(&interface.entries, program.places.len()).map_err(Refusal::Code)?;
        program.code.distrust_bindings();
        program.name_rules_in(sources);
        Ok(program)
    }

    /// Whether its checks are `checks`, over the types of `module`. The passes add types, but only for their own use.
    pub(crate) fn has_cases_of(&self, module: &Module, checks: &[Check]) -> bool {
        let own = self.code.module();
        let same_check = |(own, other): (&Check, &Check)| own.span == other.span && own.parameters == other.parameters;
        own.types.starts_with(&module.types)
            && own.constructors.starts_with(&module.constructors)
            && own.constructors[module.constructors.len()..].iter().all(|it| it.ty.index() >= module.types.len())
            && self.checks.len() == checks.len()
            && self.checks.iter().zip(checks).all(same_check)
    }
}

/// All that the runtime calls, and all that it shows of the sources.
struct Interface<'m> {
    module: &'m Module,
    entries: Vec<Entry>,
    spans: Vec<Span>,
}

impl Interface<'_> {
    fn check(&mut self, check: &Check) -> Result<(), Refusal> {
        let parameters: Vec<Passed> =
            check.parameters.iter().map(|it| Passed { ty: it.ty, is_name: it.role == Role::Name }).collect();
        let mut searches = vec![(check.written.search, Vec::new()), (check.simplified.search, Vec::new())];
        if let Some(plan) = &check.plan {
            searches.push((plan.search, plan.runs.iter().map(|run| self.order(run)).collect::<Result<_, _>>()?));
        }
        for (predicate, takes) in searches {
            self.entries.push(Entry { predicate, takes, gives: Gives::Exactly(parameters.clone()) });
        }
        let mut goals = vec![check.written.conclusion, check.simplified.conclusion, check.confirm];
        goals.extend(check.confirm_fairly.into_iter().chain(with_tables(check.termination)));
        match &check.negation {
            Some(Ok(negation)) => goals.push(negation.goal),
            Some(Err(obstacle)) => self.spans.push(obstacle.span),
            None => {}
        }
        for predicate in goals {
            self.entries.push(Entry { predicate, takes: parameters.clone(), gives: Gives::Nothing });
        }
        self.spans.extend([check.span, check.formula]);
        self.basis(&check.basis);
        require(are_in_range(&check.literals))?;
        check.result_claim.as_ref().map_or(Ok(()), |claim| deep(|| self.check(claim)))
    }

    /// The term that says in which order to run some hypotheses.
    fn order(&self, run: &HypothesisRun) -> Result<Passed, Refusal> {
        let constructors = run.constructors.iter().map(|id| self.module.constructors.get(id.index()));
        let constructors: Vec<_> = constructors.collect::<Option<_>>().ok_or(Refusal::Misfit)?;
        let [end, hypotheses @ ..] = &constructors[..] else { return Err(Refusal::Misfit) };
        require(end.fields.is_empty() && hypotheses.iter().all(|it| it.ty == end.ty && it.fields == [end.ty]))?;
        require(!hypotheses.is_empty() && run.filters.iter().all(|number| (1..=hypotheses.len()).contains(number)))?;
        Ok(Passed { ty: end.ty, is_name: false })
    }

    fn query(&mut self, query: &Query) -> Result<(), Refusal> {
        for predicate in [query.entry].into_iter().chain(with_tables(query.termination)) {
            self.entries.push(Entry { predicate, takes: Vec::new(), gives: Gives::AtLeast(query.variables.len()) });
        }
        self.spans.extend([query.span, query.goal]);
        self.basis(&query.basis);
        require(are_in_range(&query.literals) && !(query.is_formula && query.variables.is_empty()))
    }

    fn basis(&mut self, basis: &Basis) {
        self.spans.extend(basis.reliances.iter().map(|it| it.span).chain(basis.obstacle.as_ref().map(|it| it.span)));
    }
}

fn with_tables(termination: Termination) -> Option<PredicateId> {
    match termination {
        Termination::Expected => None,
        Termination::Doubtful(predicate) => predicate,
        Termination::Circular(predicate) => Some(predicate),
    }
}

fn are_in_range(literals: &Literals) -> bool {
    literals.ints.iter().all(|int| (MIN_INT..=MAX_INT).contains(int))
}

/// Whether the printer can write a constructor of so many fields in this form.
fn fits(form: &Form, fields: usize) -> bool {
    match form {
        Form::Prefix { groups, .. } => groups.iter().try_fold(fields, |left, &width| left.checked_sub(width)).is_some(),
        Form::Nil => fields == 0,
        Form::Wrapper => fields == 1,
        Form::Infix { .. } | Form::Cons | Form::Pair | Form::Quantifier(_) => fields == 2,
        Form::Substitution => fields == 3,
        Form::Operator { .. } | Form::Application | Form::Call | Form::Numeral => true,
        Form::Source(pieces) => !pieces.is_empty() && pieces.iter().filter_map(|it| it.1).all(|field| field < fields),
        Form::Mixfix(mixfix) => is_whole(mixfix),
    }
}

/// Whether it refers only to arguments that it has.
fn is_whole(mixfix: &Mixfix) -> bool {
    fn has_slots(slots: &[Slot], count: usize) -> bool {
        slots.iter().all(|slot| match slot {
            Slot::Argument(number) => *number < count,
            Slot::Abstraction(binder, scope) => *binder < count && has_slots(scope, count),
        })
    }
    fn has_arguments(pieces: &[Piece], count: usize) -> bool {
        pieces.iter().all(|piece| match piece {
            Piece::Word(_) => true,
            Piece::Argument { number, .. } => *number < count,
            Piece::List { number, width, entry, .. } => *number < count && has_arguments(entry, *width),
        })
    }
    let count = Slot::count(&mixfix.slots);
    let mut writings = [&mixfix.writing].into_iter().chain(mixfix.alone.as_ref().map(|(_, alone)| alone));
    has_slots(&mixfix.slots, count)
        && mixfix.alone.as_ref().is_none_or(|&(rest, _)| rest < count)
        && writings.all(|writing| has_arguments(&writing.text, count) && has_arguments(&writing.tex, count))
}
