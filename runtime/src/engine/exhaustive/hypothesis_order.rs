//! Chooses the order of a check's pure hypotheses, by racing orders at a shallow depth.
//!
//! A *race* finds every answer to the hypotheses under the order in force, and then under each order that moves one
//! hypothesis. One that takes a tenth fewer steps takes over, and so on until none does. With `of([],M,T), step(M,N)`,
//! that finds out whether it is cheaper to build typed terms and reduce them, or to build redexes and type them.
//!
//! Races are counted in the interpreter's steps, not by the clock, so the order and with it the
//! counterexample are the same in every run.

use gainsay_compiler::{Check, HypothesisRun, Plan};
use gainsay_vm::{Node, Settings, Solver, Terms};

use crate::engine::interruption::Interruption;
use crate::engine::solver::LazySolver;

/// A race may cost about this fraction of the depth that it precedes.
const RACE_SHARE: f64 = 0.25;
/// An order that takes this many steps has shown enough. Nothing is raced at greater depths.
const ENOUGH_STEPS: u64 = 200_000;
/// A race after one of fewer steps than this takes next to no time.
const CHEAP_STEPS: u64 = 500;
/// An order takes over only if it needs at most this many tenths of the steps of the best so far.
const MAX_TENTHS_TO_WIN: u64 = 9;
/// A hypothesis about one variable enumerates it blindly unless the others have gone first. That
/// costs little at the depth of a race and much beyond, so such an order's steps count this many times.
const EARLY_FILTER_HANDICAP: u64 = 2;

/// For each run of pure hypotheses, their numbers from 1 in the order to try them.
#[derive(Clone, PartialEq, Eq)]
struct Order(Vec<Vec<usize>>);

impl Order {
    /// The arguments for the plan's search.
    fn terms(&self, plan: &Plan) -> Terms {
        let mut terms = Terms::default();
        for (run, order) in plan.runs.iter().zip(&self.0) {
            terms.nodes.push(Node::Constructor(run.constructors[0], [].into()));
            for &number in order.iter().rev() {
                terms.nodes.push(Node::Constructor(run.constructors[number], [terms.nodes.len() - 1].into()));
            }
            terms.roots.push(terms.nodes.len() - 1);
        }
        terms
    }

    fn handicap(&self, plan: &Plan) -> u64 {
        let filters_last =
            |(run, order): (&HypothesisRun, &Vec<usize>)| order.is_sorted_by_key(|number| run.filters.contains(number));
        if plan.runs.iter().zip(&self.0).all(filters_last) { 1 } else { EARLY_FILTER_HANDICAP }
    }

    /// The orders that move one hypothesis.
    fn neighbours(&self) -> Vec<Order> {
        let mut neighbours = Vec::new();
        for (run, order) in self.0.iter().enumerate() {
            // Moving one back by a single place is the same as moving its neighbour forward.
            for from in 0..order.len() {
                for to in (0..order.len()).filter(|&to| to < from || to > from + 1) {
                    let mut neighbour = self.clone();
                    let moved = neighbour.0[run].remove(from);
                    neighbour.0[run].insert(to, moved);
                    neighbours.push(neighbour);
                }
            }
        }
        neighbours
    }
}

pub(crate) struct OrderChooser<'r> {
    check: &'r Check,
    plan: &'r Plan,
    settings: Settings,
    order: Order,
    /// The steps of the order in force, at each depth from 0 that has been raced.
    steps: Vec<u64>,
    /// The steps of all the races.
    pub spent: u64,
}

impl<'r> OrderChooser<'r> {
    pub fn new(check: &'r Check, plan: &'r Plan, settings: Settings) -> Self {
        let filters_last = plan.runs.iter().map(|run| {
            let others = (1..run.constructors.len()).filter(|number| !run.filters.contains(number));
            others.chain(run.filters.iter().copied()).collect()
        });
        Self { check, plan, settings, order: Order(filters_last.collect()), steps: vec![1], spent: 0 }
    }

    /// Holds the races that are cheap beside a search of `depth`, to judge by the growth so far.
    /// Returns the winning order, as arguments for the plan's search.
    pub(crate) fn order_for(&mut self, depth: u32, lazy_solver: &mut LazySolver<'_>) -> Result<Terms, Interruption> {
        let entrants = self.order.neighbours().len() + 1;
        while entrants > 1 && self.steps[self.steps.len() - 1] < ENOUGH_STEPS {
            let race = self.steps.len() as u32;
            let growth = match self.steps[..] {
                [.., before, last] => (last as f64 / before as f64).max(1.5),
                _ => 4.0,
            };
            if race >= depth || growth.powf(f64::from(depth - race)) * RACE_SHARE < entrants as f64 {
                break;
            }
            let steps = self.race(race, lazy_solver)?;
            self.steps.push(steps.max(1));
        }
        Ok(self.order.terms(self.plan))
    }

    /// The same, with no races beyond those that take next to no time.
    pub fn cheap_order_for(&mut self, depth: u32, lazy_solver: &mut LazySolver<'_>) -> Terms {
        if self.steps[self.steps.len() - 1] < CHEAP_STEPS
            && let Ok(order) = self.order_for(depth, lazy_solver)
        {
            return order;
        }
        self.order.terms(self.plan)
    }

    /// Moves to better and better neighbours. Returns the steps of the last.
    fn race(&mut self, depth: u32, lazy_solver: &mut LazySolver<'_>) -> Result<u64, Interruption> {
        let mut spent = 0;
        let mut steps_under = |order: &Order, limit: u64| -> Result<Option<u64>, Interruption> {
            let steps = self.count_steps(lazy_solver.fresh(self.settings)?, order, depth, limit)?;
            spent += steps.unwrap_or(limit);
            Ok(steps)
        };
        let first_limit = 20 * ENOUGH_STEPS;
        let mut best = self.order.clone();
        let mut best_steps = steps_under(&best, first_limit)?.unwrap_or(first_limit);
        loop {
            let current = best.clone();
            for neighbour in current.neighbours() {
                let to_beat = best_steps * best.handicap(self.plan) / neighbour.handicap(self.plan);
                if let Some(steps) = steps_under(&neighbour, to_beat * MAX_TENTHS_TO_WIN / 10)? {
                    best = neighbour;
                    best_steps = steps;
                }
            }
            if best == current {
                self.order = best;
                self.spent += spent;
                return Ok(best_steps);
            }
        }
    }

    /// The steps to find every answer to the hypotheses, if they are fewer than `limit`.
    fn count_steps(
        &self,
        solver: &mut Solver<'_>,
        order: &Order,
        depth: u32,
        limit: u64,
    ) -> Result<Option<u64>, Interruption> {
        solver.set_depth(depth, &self.check.literals);
        let arguments = solver.import(&order.terms(self.plan)).unwrap_or_default();
        solver.limit_steps(limit);
        let mut more = solver.solve(self.plan.search, &arguments);
        while more == Ok(true) {
            more = solver.solve_again();
        }
        match more {
            Ok(_) => Ok(Some(limit - solver.steps_left())),
            Err(halt) if halt.is_external() => Err(halt.into()),
            // A fault is for the search itself to report, if it gets that far.
            Err(_) => Ok(None),
        }
    }
}
