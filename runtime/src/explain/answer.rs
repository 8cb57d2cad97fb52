//! The derivation of an answer to a query, or why it has none.
//!
//! The answer comes from the usual search, which may have used tables. Those keep no derivation, so one is then looked for
//! with ever larger budgets.

use gainsay_compiler::{Program, Query, Sources, Spellings, Termination};
use gainsay_vm::{Bounds, Halt, PredicateId, Recording, Refutation, Settings, Solver};
use serde::Serialize;

use super::derivations::{Derivation, Failure};
use super::events::EventTree;
use super::refutation::record_refutations;
use super::tree_reader::{TreeReader, take_branch};
use crate::engine::{Answer, FIRST_REACH, LazySolver, QueryOptions, SolverOptions, read_answer};
use crate::program::LoadedProgram;

/// For each way of looking for a derivation, and for the tree of a failure.
const DERIVATION_STEPS: u64 = 20_000_000;
const FAILURE_STEPS: u64 = 200_000;

/// The field names are those of the JSON.
#[derive(Default, Serialize)]
pub(crate) struct AnswerReasons {
    /// One for each goal of the query.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub derivations: Vec<Derivation>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub failures: Vec<Failure>,
    /// Why some or all of it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<&'static str>,
}

impl AnswerReasons {
    fn left_out(message: &'static str) -> Self {
        Self { message: Some(message), ..Self::default() }
    }
}

/// Explains the answers of one query, in the order in which they come.
pub(crate) struct AnswerExplainer<'e> {
    program: &'e Program,
    sources: &'e Sources,
    query: &'e Query,
    settings: Settings,
    lazy_solver: LazySolver<'e>,
    /// An answer that comes again has another derivation.
    earlier: Vec<blake3::Hash>,
}

impl<'e> AnswerExplainer<'e> {
    pub fn new(loaded: &'e LoadedProgram, query: &Query, solver: SolverOptions, options: QueryOptions) -> Option<Self> {
        let program = loaded.traced()?;
        Some(Self {
            program,
            sources: &loaded.sources,
            query: program.queries.iter().find(|same| same.span == query.span)?,
            settings: solver.untimed_settings(options.clause_names(program)),
            lazy_solver: LazySolver::interpreter(program, solver.megabytes),
            earlier: Vec::new(),
        })
    }

    /// Returns `None` for an error, and for a `no` that only says that there are no more answers.
    pub fn explain(&mut self, answer: &Answer) -> Option<AnswerReasons> {
        let key = answer.key();
        let repeats = self.earlier.iter().filter(|&&earlier| earlier == key).count();
        self.earlier.push(key);
        match answer.unqualified() {
            Answer::Yes { .. } => Some(self.derive(key, repeats).unwrap_or_else(|| {
                AnswerReasons::left_out("its derivation is left out, since a search for it takes too long")
            })),
            Answer::No if self.earlier.len() == 1 => self.refute(),
            Answer::Truth(..) => Some(AnswerReasons::left_out("`#eval` computes a truth value, and has no derivation")),
            _ => None,
        }
    }

    fn solver(&mut self, steps: u64, recording: Recording) -> Option<&mut Solver<'e>> {
        let solver = self.lazy_solver.fresh(self.settings).ok()?;
        solver.set_values(FIRST_REACH, &self.query.literals);
        solver.limit_steps(steps);
        solver.record(recording);
        Some(solver)
    }

    fn derive(&mut self, key: blake3::Hash, repeats: usize) -> Option<AnswerReasons> {
        let Self { program, sources, query, .. } = *self;
        let is_circular = matches!(query.termination, Termination::Circular(_));
        // Under a circular rule, the first derivation that is met may go round and round before it ends.
        let depth_first = (!is_circular).then_some(None);
        let budgets = std::iter::successors(Some(1_u32), |budget| budget.checked_add(budget.div_ceil(8))).map(Some);
        let mut left = DERIVATION_STEPS;
        for budget in depth_first.into_iter().chain(budgets) {
            let solver = self.solver(left, Recording::Branch)?;
            match reach_answer(solver, (program, query), budget, key, repeats) {
                Ok(true) if solver.trace().is_some_and(|trace| trace.is_full) && budget.is_some() => break,
                Ok(true) => {
                    let message = solver.trace().filter(|trace| trace.is_full).map(|_| "the rest is left out");
                    let yielded = solver.yielded().to_vec();
                    let spelt = solver.export(&yielded)?;
                    let tree = EventTree::new(&program.annotations, take_branch(solver));
                    let mut reader = TreeReader::new(program, sources, Spellings::of(program, &spelt));
                    let derivations = reader.derivations(&tree, EventTree::ROOT, 0);
                    return Some(AnswerReasons { derivations, message, ..AnswerReasons::default() });
                }
                _ if budget.is_none() => {}
                Ok(false) if solver.ran_out() => left = solver.steps_left(),
                Ok(false) | Err(_) => break,
            }
        }
        None
    }

    fn refute(&mut self) -> Option<AnswerReasons> {
        let Self { program, sources, query, .. } = *self;
        let mut solver = self.solver(FAILURE_STEPS, Recording::Tree)?;
        let mut is_whole =
            !matches!(query.termination, Termination::Circular(_)) && solver.solve(query.entry, &[]) == Ok(false);
        let mut refutations = Vec::new();
        if let (false, Termination::Circular(goal) | Termination::Doubtful(Some(goal))) = (is_whole, query.termination)
        {
            solver = self.solver(DERIVATION_STEPS, Recording::Tree)?;
            refutations = refute_with_tables(solver, query, goal);
            is_whole = !refutations.is_empty();
        }
        is_whole &= solver.trace().is_none_or(|trace| !trace.is_full);
        let tree = EventTree::new(&program.annotations, solver.take_events());
        let failures = TreeReader::new(program, sources, Spellings::default()).all_failures(&tree, &refutations);
        let message = (!is_whole).then_some("the search is too long to follow to its end, so this is only its start");
        Some(AnswerReasons { failures, message, ..AnswerReasons::default() })
    }
}

/// Leaves the solver at the answer with the key `wanted`, after so many `repeats` of it, if that has a derivation within the budget.
fn reach_answer(
    solver: &mut Solver<'_>,
    (program, query): (&Program, &Query),
    budget: Option<u32>,
    wanted: blake3::Hash,
    mut repeats: usize,
) -> Result<bool, Halt> {
    let mut is_found = match budget {
        Some(budget) => {
            solver.set_values(budget.max(FIRST_REACH), &query.literals);
            solver.prove(query.entry, &[], budget)?
        }
        None => solver.solve(query.entry, &[])?,
    };
    while is_found {
        if read_answer(program, query, solver)?.key() == wanted {
            let Some(fewer) = repeats.checked_sub(1) else { return Ok(true) };
            repeats = fewer;
        }
        is_found = if budget.is_some() { solver.prove_again()? } else { solver.solve_again()? };
    }
    Ok(false)
}

/// Gives tables ever more effort, until they have refuted `goal`.
fn refute_with_tables(solver: &mut Solver<'_>, query: &Query, goal: PredicateId) -> Vec<Refutation> {
    record_refutations(solver, 16, |solver, budget| {
        let bounds = Bounds { budget, reach: FIRST_REACH };
        let outcome =
            solver.with_bounds(bounds, &query.literals, |it| it.solve(goal, &[]).map(|found| (found, it.ran_out())));
        outcome == Ok((false, true))
    })
}
