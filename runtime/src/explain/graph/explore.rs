//! Follows the steps of a relation from one state, breadth first.

use std::time::Duration;

use gainsay_compiler::{Check, Printer, Program, Role};
use gainsay_vm::allowance::Shortage;
use gainsay_vm::support::{Map, Set};
use gainsay_vm::{ClauseNames, Halt, Node, Recording, Settings, Shape, Solver, Terms, Word};

use super::relation::{GraphError, Relation};
use super::{Graph, GraphStep, GraphTerm, TermKind};
use crate::engine::{FIRST_REACH, LazySolver, SearchError, SolverOptions, keep_spellings, least_instance};
use crate::explain::canonical::{Token, key};
use crate::explain::events::EventTree;
use crate::explain::place::Place;
use crate::explain::reductions::proved_rules;

/// For the start, and for all the steps of one state.
const START_STEPS: u64 = 100_000_000;
const STEPS: u64 = 2_000_000;
/// The steps of a state are sought with a budget that doubles from this. So a relation with no end of derivations still
/// shows its short ones.
const FIRST_BUDGET: u32 = 8;
const MAX_BUDGET: u32 = 1 << 20;
/// The most steps from one state that are kept, for each term that the graph may have.
const STEPS_PER_TERM: usize = 4;

struct Explorer<'e> {
    relation: &'e Relation,
    program: &'e Program,
    settings: Settings,
    lazy_solver: LazySolver<'e>,
}

/// The next states of one, each with the rules of its step.
struct Successors {
    found: Vec<(Terms, Vec<usize>)>,
    are_all: bool,
}

/// The positions of these variables among the parameters of `check`.
fn positions(check: &Check, variables: &[String]) -> Vec<usize> {
    variables.iter().filter_map(|name| check.parameters.iter().position(|it| it.name.as_ref() == Some(name))).collect()
}

pub(crate) fn explore(relation: &Relation, cap: usize, options: SolverOptions) -> Result<Graph, GraphError> {
    let sources = &relation.loaded.sources;
    let program =
        relation.loaded.traced().ok_or_else(|| GraphError::CannotRun("the program cannot be traced".to_owned()))?;
    let settings = options.settings(Duration::from_secs(60), ClauseNames::Loose);
    let lazy_solver = LazySolver::interpreter(program, options.megabytes);
    let mut explorer = Explorer { relation, program, settings, lazy_solver };
    let mut states = vec![explorer.start()?];
    let mut numbers: Map<Vec<Token>, usize> = Map::from_iter([(key(&states[0]), 0)]);
    let mut graph = Graph { terms: Vec::new(), steps: Vec::new(), cap, complete: true, capped: false };
    while let Some(state) = states.get(graph.terms.len()).cloned() {
        let from = graph.terms.len();
        let Successors { found, mut are_all } = explorer.successors(&state, cap.saturating_mul(STEPS_PER_TERM))?;
        let has_step = !found.is_empty();
        for (next, rules) in found {
            let key = key(&next);
            if !numbers.contains_key(&key) && states.len() >= cap {
                (are_all, graph.capped) = (false, true);
                continue;
            }
            let to = *numbers.entry(key).or_insert_with(|| {
                states.push(next);
                states.len() - 1
            });
            let rules = rules.into_iter().map(|rule| Place::of(program.annotations.rules[rule].span, sources));
            graph.steps.push(GraphStep { from, to, rules: rules.collect() });
        }
        let kind = match (are_all, has_step) {
            (false, _) => TermKind::Unfinished,
            (true, true) => TermKind::Steps,
            (true, false) => explorer.kind_of_last(&state)?,
        };
        graph.complete &= kind != TermKind::Unfinished;
        let mut printer = Printer::new(program, &state, &[]);
        let parts: Vec<String> = state.roots.iter().map(|&root| printer.term(root)).collect();
        graph.terms.push(GraphTerm { term: parts.join(", "), kind });
    }
    Ok(graph)
}

impl<'e> Explorer<'e> {
    fn check(&self, offset: usize) -> Option<&'e Check> {
        self.program.checks.get(self.relation.first_check + offset)
    }

    fn solver(&mut self, check: &Check, budget: u32, steps: u64) -> Result<&mut Solver<'e>, GraphError> {
        let solver = self.lazy_solver.fresh(self.settings).map_err(|_| GraphError::CannotRun(Shortage.to_string()))?;
        solver.set_depth(budget, &check.literals);
        solver.set_values(FIRST_REACH, &check.literals);
        solver.limit_steps(steps);
        Ok(solver)
    }

    /// A limit only leaves a state unfinished. A fault, such as a division by zero, is an error, and so
    /// is a refusal of memory.
    fn unless_fault<T>(&self, result: Result<T, Halt>) -> Result<Option<T>, GraphError> {
        match result {
            Err(Halt::Fault(fault, place)) => {
                let span = self.program.place(place);
                let position = self.relation.loaded.sources.position(span);
                Err(GraphError::CannotRun(format!("{position}: {}", SearchError::Fault(fault, span))))
            }
            Err(Halt::NoMemory) => Err(GraphError::CannotRun(Shortage.to_string())),
            result => Ok(result.ok()),
        }
    }

    fn start(&mut self) -> Result<Terms, GraphError> {
        let check = self.check(1).ok_or(GraphError::NoStart)?;
        let types = &self.program.code.module().types;
        let places = positions(check, &self.relation.before);
        let solver = self.solver(check, MAX_BUDGET, START_STEPS)?;
        let found = solver.solve(check.written.search, &[]);
        let arguments = solver.yielded().to_vec();
        if found != Ok(true) {
            return Err(self.unless_fault(found).err().unwrap_or(GraphError::NoStart));
        }
        // In a quotation, a free variable of the language is an open variable of a name type.
        let mut holes = Vec::new();
        solver.holes(&Vec::from_iter(places.iter().map(|&at| (arguments[at], check.parameters[at].ty))), &mut holes);
        if holes.iter().any(|(_, ty)| !matches!(types[ty.index()].shape, Shape::Name { .. })) {
            return Err(GraphError::OpenStart);
        }
        let instance = least_instance(solver, check, &arguments).ok().and_then(|least| least.into_terms());
        let mut terms = instance.ok_or(GraphError::NoStart)?;
        keep_spellings(check, &mut terms);
        for (parameter, &root) in check.parameters.iter().zip(&terms.roots).filter(|(it, _)| it.role != Role::Name) {
            if let (Node::Name(name), Some(spelling)) = (&terms.nodes[root], &parameter.name)
                && !self.relation.before.contains(spelling)
                && !self.relation.after.contains(spelling)
            {
                terms.names[*name].site.spelling.clone_from(spelling);
                terms.names[*name].written = true;
            }
        }
        terms.roots = places.iter().map(|&at| terms.roots[at]).collect();
        // Through a solver, so that the names and nodes of the other parameters are dropped.
        let solver = self.solver(check, MAX_BUDGET, STEPS)?;
        solver.import(&terms).and_then(|words| solver.export(&words)).ok_or(GraphError::NoStart)
    }

    /// The arguments of `check`: `state` for its first variables, and open variables for the rest.
    fn arguments(&self, check: &Check, state: &Terms) -> Terms {
        let mut terms = Terms { roots: Vec::new(), ..state.clone() };
        for parameter in 0..check.parameters.len() {
            terms.nodes.push(Node::Variable(parameter));
            terms.roots.push(terms.nodes.len() - 1);
        }
        for (at, &root) in positions(check, &self.relation.before).into_iter().zip(&state.roots) {
            terms.roots[at] = root;
        }
        terms
    }

    /// Calls `visit` at each answer of `check` for `state`, until it returns `false`. Returns whether there are no others.
    fn each_answer(
        &mut self,
        check: &Check,
        state: &Terms,
        mut visit: impl FnMut(&mut Solver<'e>, &[Word]) -> bool,
    ) -> Result<bool, GraphError> {
        let terms = self.arguments(check, state);
        let (mut budget, mut left) = (FIRST_BUDGET, STEPS);
        while budget <= MAX_BUDGET {
            let solver = self.solver(check, budget, left)?;
            let Some(arguments) = solver.import(&terms) else { break };
            solver.record(Recording::Branch);
            let mut more = solver.solve(check.confirm, &arguments);
            while more == Ok(true) && visit(solver, &arguments) {
                more = solver.solve_again();
            }
            let omissions = solver.omissions();
            left = solver.steps_left();
            if self.unless_fault(more)? != Some(false) {
                break;
            }
            if !omissions.hit_bound && !omissions.undecided_hypothesis {
                return Ok(true);
            }
            budget *= 2;
        }
        Ok(false)
    }

    fn successors(&mut self, state: &Terms, most: usize) -> Result<Successors, GraphError> {
        let mut successors = Successors { found: Vec::new(), are_all: false };
        // What a state with an open variable steps to depends on the value of that.
        let Some(check) = self.check(0).filter(|_| !state.has_variables()) else { return Ok(successors) };
        let annotations = &self.program.annotations;
        let places = positions(check, &self.relation.after);
        let mut seen: Set<(Vec<Token>, Option<usize>)> = Set::default();
        successors.are_all = self.each_answer(check, state, |solver, arguments| {
            let Some(next) = solver.export(&Vec::from_iter(places.iter().map(|&at| arguments[at]))) else {
                return false;
            };
            let events = solver.trace().map(|trace| trace.events.clone()).unwrap_or_default();
            let mut proved = proved_rules(annotations, &EventTree::new(annotations, events), solver.last_event());
            proved.retain(|it| it.is_outermost);
            let step = proved.iter().find(|it| annotations.rules[it.rules[0]].transition.is_some()).or(proved.first());
            let rules = step.map(|it| it.rules.clone()).unwrap_or_default();
            if seen.insert((key(&next), rules.last().copied())) {
                successors.found.push((next, rules));
            }
            successors.found.len() < most
        })?;
        Ok(successors)
    }

    /// For a state that has no step.
    fn kind_of_last(&mut self, state: &Terms) -> Result<TermKind, GraphError> {
        let Some(check) = self.check(2) else { return Ok(TermKind::Stuck) };
        let mut is_value = false;
        let is_settled = self.each_answer(check, state, |_, _| {
            is_value = true;
            false
        })?;
        Ok(match (is_value, is_settled) {
            (true, _) => TermKind::Value,
            (false, true) => TermKind::Stuck,
            (false, false) => TermKind::Unfinished,
        })
    }
}
