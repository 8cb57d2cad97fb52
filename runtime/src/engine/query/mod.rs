//! Runs a query, and hands on each answer as it is found.
//!
//! The search is depth first. Where that may not end, it takes [turns](Turn) with [`tables`].

mod tables;

use std::sync::atomic::Ordering;
use std::time::Instant;

use gainsay_compiler::{Printer, Program, Query, Termination};
use gainsay_vm::support::Set;
use gainsay_vm::{Bounds, ClauseNames, Event, Halt, LeftOut, PredicateId, Recording, Settings, Solver};

use super::options::SolverOptions;
use super::stop::{INTERRUPTED, SearchError, Stop};
use super::worker::Worker;
use crate::program::LoadedProgram;

/// A `not` under `exists`, or an inequality, tries values for its open variables as a check of some depth would. That
/// depth is the *reach*, and this is the first.
pub(crate) const FIRST_REACH: u32 = 3;
/// If that leaves the first answer in doubt, these are tried in turn, for this many steps in all.
const WIDER_REACHES: [u32; 6] = [5, 7, 11, 19, 35, 67];
const WIDENING_STEPS: u64 = 1_000_000;
/// A few milliseconds.
const FIRST_TURN_STEPS: u64 = 1_000_000;
/// Under a circular rule, a depth-first search that finds no answer in this many steps is taken to loop.
const STEPS_UNDER_CIRCULAR_RULE: u64 = 30_000_000;
const LAST_RESORT_STEPS: u64 = 100_000_000;

/// The searches for a query that may not end, in order. Each starts from the beginning.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    /// Depth first, briefly.
    FirstTry,
    /// Tables, briefly, if the query has just one answer or none.
    OnlyAnswer,
    /// Under a circular rule: depth first for longer, and then tables for as long.
    Patient,
    Tables,
    /// Depth first, up to the limits of time and memory.
    Unlimited,
    /// Tables, once that has run out of memory.
    LastResort,
}

impl Turn {
    fn is_depth_first(self) -> bool {
        matches!(self, Self::FirstTry | Self::Patient | Self::Unlimited)
    }
}

#[derive(Debug)]
pub(crate) enum Answer {
    /// A variable that the answer leaves open has no binding.
    Yes {
        bindings: Vec<(String, String)>,
        constraints: Vec<String>,
    },
    /// Yes, but its terms share so much that they cannot be written out.
    TooLarge,
    No,
    /// A formula's truth, and the values of its variables that show it.
    Truth(bool, Vec<(String, String)>),
    /// One of the above, as far as values up to this size show.
    UpToSize(Box<Answer>, u32),
    Stopped(Stop),
}

impl Answer {
    pub fn unqualified(&self) -> &Self {
        if let Self::UpToSize(answer, _) = self { answer } else { self }
    }

    /// What tells it from the other answers of its query.
    pub fn key(&self) -> blake3::Hash {
        blake3::hash(format!("{:?}", self.unqualified()).as_bytes())
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct QueryOptions {
    /// A clause's names may coincide with existing ones, as they do in a check.
    pub is_equivariant: bool,
    pub is_traced: bool,
    /// The clause uses that a proof may take.
    pub budget: Option<u32>,
    /// Report `No` after the last answer too, and not only if there is none.
    pub says_no_at_end: bool,
}

impl QueryOptions {
    pub fn clause_names(self, program: &Program) -> ClauseNames {
        // The binder of an Ott rule stands for any name.
        if self.is_equivariant || program.has_ott_rules() { ClauseNames::Loose } else { ClauseNames::New }
    }
}

/// What a traced query has done so far.
pub(crate) struct QueryTrace<'t> {
    /// The traced copy of the program, whose notes the events refer to.
    pub program: &'t Program,
    pub events: &'t [Event],
    /// How many of them came before the last answer.
    pub seen: usize,
    /// The solver has stopped recording.
    pub is_full: bool,
}

/// Takes what a query finds. A closure will do for one that is not traced.
pub(crate) trait AnswerSink {
    /// Returns whether to look for another answer.
    fn answer(&mut self, answer: Answer) -> bool;

    /// Called before each answer of a traced query.
    fn trace(&mut self, _trace: QueryTrace<'_>) {}
}

impl<F: FnMut(Answer) -> bool> AnswerSink for F {
    fn answer(&mut self, answer: Answer) -> bool {
        self(answer)
    }
}

/// Like `run_query`, with a solver of its own, and on the traced copy of the program if need be.
pub(crate) fn run_query_alone(
    loaded: &LoadedProgram,
    query: &Query,
    solver: SolverOptions,
    options: QueryOptions,
    sink: &mut dyn AnswerSink,
) {
    let traced = if options.is_traced { loaded.traced() } else { None };
    let program = traced.unwrap_or(&loaded.program);
    let query = program.queries.iter().find(|same| same.span == query.span).unwrap_or(query);
    run_query(&mut Worker::new(program, solver), query, options, sink);
}

pub(crate) fn first_answer(worker: &mut Worker<'_>, query: &Query) -> Answer {
    let mut first = Answer::No;
    run_query(worker, query, QueryOptions::default(), &mut |answer: Answer| {
        first = answer;
        false
    });
    first
}

/// Hands each answer to `sink` for as long as it asks for more, or `No` if there are none.
pub(crate) fn run_query(worker: &mut Worker<'_>, query: &Query, options: QueryOptions, sink: &mut dyn AnswerSink) {
    let settings = worker.query_settings(options.clause_names(worker.program));
    let outcome = match worker.searcher.fresh(settings) {
        _ if let Some(obstacle) = &query.basis.obstacle => Err(SearchError::NoMeaning(obstacle.clone()).into()),
        Err(halt) => Err(worker.query_stop(halt)),
        Ok(_) => QueryRun { worker, query, options, settings, sink, count: 0, given: Set::default() }.take_turns(),
    };
    if let Err(stop) = outcome {
        sink.answer(Answer::Stopped(stop));
    }
}

/// One query, which may take several searches.
struct QueryRun<'r, 'p> {
    worker: &'r mut Worker<'p>,
    query: &'r Query,
    options: QueryOptions,
    settings: Settings,
    sink: &'r mut dyn AnswerSink,
    /// How many answers have been given, and their keys if tables may find them again.
    count: usize,
    given: Set<blake3::Hash>,
}

impl<'p> QueryRun<'_, 'p> {
    fn take_turns(mut self) -> Result<(), Stop> {
        let is_plain = self.options.is_traced || self.options.budget.is_some();
        let (goal, patience) = match self.query.termination {
            Termination::Circular(goal) if !is_plain => (goal, STEPS_UNDER_CIRCULAR_RULE),
            Termination::Doubtful(Some(goal)) if !is_plain => (goal, u64::MAX),
            _ => return self.give_depth_first([u64::MAX; 2]).map(|_| ()).map_err(|halt| self.worker.query_stop(halt)),
        };
        let mut stop = None;
        for turn in [Turn::FirstTry, Turn::OnlyAnswer, Turn::Patient, Turn::Tables, Turn::Unlimited, Turn::LastResort] {
            let outcome = match turn {
                Turn::FirstTry => self.give_depth_first([FIRST_TURN_STEPS, patience]),
                Turn::OnlyAnswer if self.count == 0 => self.give_only_answer(goal, FIRST_TURN_STEPS),
                Turn::Patient if patience != u64::MAX => self.give_depth_first([patience; 2]),
                Turn::Tables if patience != u64::MAX => self.give_tabled_answers(goal, patience),
                Turn::Unlimited if stop.is_none() => self.give_depth_first([u64::MAX; 2]),
                Turn::LastResort => self.give_tabled_answers(goal, LAST_RESORT_STEPS),
                Turn::OnlyAnswer | Turn::Patient | Turn::Tables | Turn::Unlimited => continue,
            };
            match outcome {
                Ok(true) => return Ok(()),
                Ok(false) | Err(Halt::StepLimit) => {}
                // Tables may yet do it in less.
                Err(halt @ (Halt::Memory | Halt::NoMemory)) if turn.is_depth_first() => {
                    stop = Some(self.worker.query_stop(halt));
                }
                Err(Halt::Memory | Halt::Fault(..) | Halt::Opaque(_)) if !turn.is_depth_first() => {}
                Err(halt) => return Err(stop.unwrap_or_else(|| self.worker.query_stop(halt))),
            }
        }
        stop.map_or(Ok(()), Err)
    }

    /// An empty solver for `goal`, which may take `steps`.
    fn start(&mut self, goal: PredicateId, steps: u64) -> Result<&mut Solver<'p>, Halt> {
        let solver = self.worker.searcher.fresh(self.settings)?;
        solver.set_values(FIRST_REACH, &self.query.literals);
        solver.prepare(&[goal]);
        solver.limit_steps(steps);
        Ok(solver)
    }

    /// Hands on an answer. Returns whether to look for another.
    fn give(&mut self, answer: Answer) -> bool {
        let is_no = matches!(answer.unqualified(), Answer::No);
        if is_no && self.count > 0 && !self.options.says_no_at_end {
            return false;
        }
        self.count += 1;
        if self.query.termination != Termination::Expected {
            self.given.insert(answer.key());
        }
        // The time limit is not for a person at a prompt, or for a slow reader of the results.
        let handed_on = Instant::now();
        let wants_more = self.sink.answer(answer);
        self.settings.deadline = self.settings.deadline.and_then(|deadline| deadline.checked_add(handed_on.elapsed()));
        wants_more && !is_no && !self.query.is_formula
    }

    /// Gives the answers of a depth-first search, after as many as have been given. `steps` limits the search for the
    /// first, and for each later one. Returns `true`, since the query is then over.
    fn give_depth_first(&mut self, steps: [u64; 2]) -> Result<bool, Halt> {
        let (program, query, options) = (self.worker.program, self.query, self.options);
        let mut repeats = self.count;
        let solver = self.start(query.entry, steps[0])?;
        if options.is_traced {
            solver.record(Recording::Tree);
        }
        let start = solver.checkpoint();
        let mut reach = FIRST_REACH;
        let mut found = match options.budget {
            Some(budget) => solver.prove(query.entry, &[], budget),
            None => solver.solve(query.entry, &[]),
        };
        let mut left_out = solver.take_left_out();
        if options.budget.is_some() {
            left_out = LeftOut::Nothing;
        } else if !options.is_traced && found.is_ok_and(|found| is_in_doubt(query, found, left_out)) {
            solver.rewind(start);
            reach = widest_reach(solver, query)?;
            solver.set_values(reach, &query.literals);
            found = solver.solve(query.entry, &[]);
            left_out = solver.take_left_out();
        }
        let mut events_seen = 0;
        loop {
            let solver = self.worker.searcher.current();
            if let Some(trace) = solver.trace() {
                self.sink.trace(QueryTrace {
                    program,
                    events: &trace.events,
                    seen: events_seen,
                    is_full: trace.is_full,
                });
                events_seen = trace.events.len();
            }
            let is_found = found?;
            if is_found && repeats > 0 {
                repeats -= 1;
            } else {
                let mut answer = if is_found { read_answer(program, query, solver)? } else { Answer::No };
                if is_in_doubt(query, is_found, left_out) {
                    answer = Answer::UpToSize(Box::new(answer), reach);
                }
                if !self.give(answer) {
                    return Ok(true);
                }
            }
            let solver = self.worker.searcher.current();
            solver.set_deadline(self.settings.deadline);
            solver.limit_steps(steps[1]);
            found = solver.solve_again();
            left_out = left_out.max(solver.take_left_out());
        }
    }
}

/// Whether values beyond the reach could change the answer.
fn is_in_doubt(query: &Query, is_found: bool, left_out: LeftOut) -> bool {
    left_out == LeftOut::Refutations || (left_out == LeftOut::Answers && (!is_found || query.is_formula))
}

/// The first reach that leaves no doubt about the first answer, or else the last that there are steps for.
fn widest_reach(solver: &mut Solver<'_>, query: &Query) -> Result<u32, Halt> {
    let mut widest = FIRST_REACH;
    solver.within_steps(WIDENING_STEPS, |solver| {
        for reach in WIDER_REACHES {
            let bounds = Bounds { budget: i64::MAX, reach };
            let is_found = solver.with_bounds(bounds, &query.literals, |solver| solver.solve(query.entry, &[]))?;
            widest = reach;
            if !is_in_doubt(query, is_found, solver.take_left_out()) {
                break;
            }
        }
        Ok(())
    })?;
    solver.take_left_out();
    Ok(widest)
}

/// The answer that the solver is at, as text.
pub(crate) fn read_answer(program: &Program, query: &Query, solver: &mut Solver<'_>) -> Result<Answer, Halt> {
    let roots = solver.yielded().to_vec();
    let answer = solver.export(&roots).map_or(Answer::TooLarge, |terms| {
        let mut printer = Printer::new(program, &terms, &query.variables);
        printer.interrupt = Some(&INTERRUPTED);
        let mut bindings = printer.bindings(&query.variables);
        // The first variable of a formula is its truth value.
        if query.is_formula && !bindings.is_empty() {
            return Answer::Truth(bindings.remove(0).1 == "true", bindings);
        }
        Answer::Yes { bindings, constraints: printer.constraints() }
    });
    solver.running()?;
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Halt::Interrupt) } else { Ok(answer) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answers(goal: &str, most: usize, options: QueryOptions) -> Vec<String> {
        let loaded = LoadedProgram::of_text(&format!("pred p(int). p(1). p(2). ? {goal}."));
        let mut answers = Vec::new();
        run_query_alone(&loaded, &loaded.program.queries[0], SolverOptions::default(), options, &mut |answer| {
            answers.push(match answer {
                Answer::Yes { bindings, .. } => bindings[0].1.clone(),
                other => format!("{other:?}"),
            });
            answers.len() < most
        });
        answers
    }

    #[test]
    fn answers_come_for_as_long_as_they_are_wanted() {
        assert_eq!(answers("p(X)", 1, QueryOptions::default()), ["1"]);
        assert_eq!(answers("p(X)", 9, QueryOptions::default()), ["1", "2"]);
    }

    #[test]
    fn no_comes_if_there_is_no_answer_or_if_it_is_asked_for() {
        assert_eq!(answers("p(3)", 9, QueryOptions::default()), ["No"]);
        assert_eq!(
            answers("p(X)", 9, QueryOptions { says_no_at_end: true, ..QueryOptions::default() }),
            ["1", "2", "No"]
        );
    }
}
