//! Linear inequalities over integer variables: their bounds, and what follows from them.
//!
//! Adding an inequality narrows the bounds of its variables, and so on from those. After `100 < A` and `A + 50 < B`,
//! `B` is at least 152. Bounds alone cannot see that `X < Y, Y < X` has no solution, so the *differences*, which have
//! the form `x - y <= k`, are also searched as the edges of a graph.
//!
//! Neither method is complete. What they miss is found when the variables get values, since fixing a variable always
//! tests its inequalities.

use std::collections::VecDeque;

use crate::support::Few;

/// Bounds can creep for ever, as under `2 * X <= Y, Y <= X, 1 <= X`. So one change revises each inequality about this
/// often at most.
const REVISIONS_PER_INEQUALITY: usize = 8;
/// A bound beyond this is weakened to it. Every integer of a term is well within.
const LARGEST_BOUND: i128 = 1 << 62;

/// `i64::MIN` and `i64::MAX` stand for no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub lower: i64,
    pub upper: i64,
}

impl Interval {
    pub const ALL: Self = Self { lower: i64::MIN, upper: i64::MAX };

    pub fn contains(self, value: i64) -> bool {
        (self.lower..=self.upper).contains(&value)
    }

    /// The least value of `coefficient * x`, if it has one.
    fn least_product(self, coefficient: i64) -> Option<i128> {
        let end = if coefficient > 0 { self.lower } else { self.upper };
        (end != i64::MIN && end != i64::MAX).then(|| i128::from(coefficient) * i128::from(end))
    }
}

/// The sum of `coefficient * variable` is at most `limit`. No coefficient is 0, and no variable comes twice.
pub(super) struct Inequality {
    pub terms: Few<(i64, usize)>,
    pub limit: i128,
}

impl Inequality {
    /// `x` and `y`, if it is `x - y <= limit`.
    fn difference(&self) -> Option<(usize, usize)> {
        match self.terms[..] {
            [(1, x), (-1, y)] | [(-1, y), (1, x)] => Some((x, y)),
            _ => None,
        }
    }
}

struct Variable {
    interval: Interval,
    /// Those that it occurs in, oldest first.
    inequalities: Few<usize>,
}

enum Change {
    NewVariable,
    NewInequality,
    Narrowed(usize, Interval),
}

#[derive(Default)]
pub(super) struct Integers {
    variables: Vec<Variable>,
    inequalities: Vec<Inequality>,
    changes: Vec<Change>,
    /// Room for the inequalities that are due to be revised, or the variables whose paths have got shorter.
    queue: VecDeque<usize>,
    distances: Vec<i128>,
    /// The inequalities that have been looked at, for the caller to count as work.
    pub work: u32,
}

impl Integers {
    /// A state to come back to.
    pub fn version(&self) -> usize {
        self.changes.len()
    }

    pub fn undo_to(&mut self, version: usize) {
        for change in self.changes.drain(version..).rev() {
            match change {
                Change::NewVariable => _ = self.variables.pop(),
                Change::NewInequality => {
                    for (_, variable) in self.inequalities.pop().into_iter().flat_map(|it| it.terms) {
                        self.variables[variable].inequalities.pop();
                    }
                }
                Change::Narrowed(variable, old) => self.variables[variable].interval = old,
            }
        }
    }

    /// Variables are numbered from 0.
    pub fn new_variable(&mut self) -> usize {
        self.variables.push(Variable { interval: Interval::ALL, inequalities: Few::new() });
        self.changes.push(Change::NewVariable);
        self.variables.len() - 1
    }

    pub fn interval(&self, variable: usize) -> Interval {
        self.variables[variable].interval
    }

    /// Returns `false` if there is then no solution. The caller must undo it in that case.
    pub fn add(&mut self, inequality: Inequality) -> bool {
        if let Some((x, y)) = inequality.difference()
            && self.greatest_difference(y, x).is_some_and(|back| back + inequality.limit < 0)
        {
            return false;
        }
        let number = self.inequalities.len();
        for &(_, variable) in &inequality.terms {
            self.variables[variable].inequalities.push(number);
        }
        self.inequalities.push(inequality);
        self.changes.push(Change::NewInequality);
        self.queue.clear();
        self.queue.push_back(number);
        self.propagate()
    }

    /// Keeps `variable` within `interval`. Returns `false` if there is then no solution.
    pub fn restrict(&mut self, variable: usize, interval: Interval) -> bool {
        self.queue.clear();
        // They are due even if the bounds stay as they are, since an earlier propagation may have been cut short.
        self.queue.extend(&self.variables[variable].inequalities);
        self.narrow(variable, interval) && self.propagate()
    }

    /// Whether every solution meets `inequality`. It may say no when that is so.
    pub fn entails(&mut self, inequality: &Inequality) -> bool {
        let least_negated =
            |&(coefficient, variable): &(i64, usize)| self.interval(variable).least_product(-coefficient);
        let greatest = inequality.terms.iter().map(least_negated).sum::<Option<i128>>().map(|sum| -sum);
        greatest.is_some_and(|greatest| greatest <= inequality.limit)
            || (inequality.difference())
                .and_then(|(x, y)| self.greatest_difference(x, y))
                .is_some_and(|greatest| greatest <= inequality.limit)
    }

    /// The least bound on `from - to` that a chain of differences gives. It ends, since `add` lets in no cycle whose
    /// limits have a negative sum.
    fn greatest_difference(&mut self, from: usize, to: usize) -> Option<i128> {
        if self.variables[to].inequalities.is_empty() {
            return None;
        }
        self.distances.clear();
        self.distances.resize(self.variables.len(), i128::MAX);
        self.distances[from] = 0;
        self.queue.clear();
        self.queue.push_back(from);
        while let Some(variable) = self.queue.pop_front() {
            for &number in &self.variables[variable].inequalities {
                self.work = self.work.saturating_add(1);
                let inequality = &self.inequalities[number];
                let distance = self.distances[variable] + inequality.limit;
                if let Some((x, y)) = inequality.difference()
                    && x == variable
                    && distance < self.distances[y]
                {
                    self.distances[y] = distance;
                    self.queue.push_back(y);
                }
            }
        }
        Some(self.distances[to]).filter(|&distance| distance != i128::MAX)
    }

    fn narrow(&mut self, variable: usize, to: Interval) -> bool {
        let old = self.interval(variable);
        let new = Interval { lower: old.lower.max(to.lower), upper: old.upper.min(to.upper) };
        if new != old {
            self.changes.push(Change::Narrowed(variable, old));
            self.variables[variable].interval = new;
        }
        new.lower <= new.upper
    }

    /// Revises the inequalities in the queue, and then those of each variable that is narrowed.
    fn propagate(&mut self) -> bool {
        for _ in 0..self.queue.len() + REVISIONS_PER_INEQUALITY * self.inequalities.len() {
            let Some(number) = self.queue.pop_front() else { break };
            self.work = self.work.saturating_add(1);
            if !self.revise(number) {
                return false;
            }
        }
        true
    }

    /// Each term may take up only what the least values of the others leave of the limit.
    fn revise(&mut self, number: usize) -> bool {
        let mut least_sum = 0;
        let mut unbounded = 0;
        for &(coefficient, variable) in &self.inequalities[number].terms {
            match self.interval(variable).least_product(coefficient) {
                Some(least) => least_sum += least,
                None => unbounded += 1,
            }
        }
        let spare = self.inequalities[number].limit - least_sum;
        if unbounded == 0 && spare < 0 {
            return false;
        }
        for position in 0..self.inequalities[number].terms.len() {
            let (coefficient, variable) = self.inequalities[number].terms[position];
            let before = self.interval(variable);
            let most = match (before.least_product(coefficient), unbounded) {
                (Some(own), 0) => spare + own,
                (None, 1) => spare,
                _ => continue,
            };
            if !self.narrow(variable, multiples_up_to(coefficient, most)) {
                return false;
            }
            if self.interval(variable) != before {
                self.queue.extend(self.variables[variable].inequalities.iter().filter(|&&other| other != number));
            }
        }
        true
    }
}

/// The values of `x` with `coefficient * x <= most`.
fn multiples_up_to(coefficient: i64, most: i128) -> Interval {
    let magnitude = i128::from(coefficient.abs());
    let quotient = if magnitude == 1 { most } else { most.div_euclid(magnitude) };
    let end = quotient.max(-LARGEST_BOUND) as i64;
    match coefficient {
        _ if quotient > LARGEST_BOUND => Interval::ALL,
        1.. => Interval { upper: end, ..Interval::ALL },
        _ => Interval { lower: -end, ..Interval::ALL },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_most(terms: &[(i64, usize)], limit: i128) -> Inequality {
        Inequality { terms: Few::from_slice(terms), limit }
    }

    #[test]
    fn bounds_pass_along_a_chain_and_are_undone() {
        let mut integers = Integers::default();
        let [a, b] = [(); 2].map(|()| integers.new_variable());
        assert!(integers.add(at_most(&[(1, a), (-1, b)], -51)));
        let version = integers.version();
        assert!(integers.add(at_most(&[(-1, a)], -101)) && integers.add(at_most(&[(3, b)], 1000)));
        assert_eq!(integers.interval(a), Interval { lower: 101, upper: 282 });
        assert_eq!(integers.interval(b), Interval { lower: 152, upper: 333 });
        integers.undo_to(version);
        assert_eq!(integers.interval(b), Interval::ALL);
    }

    #[test]
    fn differences_are_transitive_with_no_bounds() {
        let mut integers = Integers::default();
        let [x, y, z] = [(); 3].map(|()| integers.new_variable());
        assert!(integers.add(at_most(&[(1, x), (-1, y)], -1)) && integers.add(at_most(&[(1, y), (-1, z)], -1)));
        assert!(integers.entails(&at_most(&[(1, x), (-1, z)], -2)));
        assert!(!integers.entails(&at_most(&[(1, x), (-1, z)], -3)));
        assert!(!integers.add(at_most(&[(1, z), (-1, x)], 1)));
    }

    #[test]
    fn creeping_bounds_stop_and_a_value_is_still_refused() {
        let mut integers = Integers::default();
        let [x, y] = [(); 2].map(|()| integers.new_variable());
        assert!(integers.add(at_most(&[(2, x), (-1, y)], 0)) && integers.add(at_most(&[(1, y), (-1, x)], 0)));
        assert!(integers.add(at_most(&[(-1, x)], -1)));
        let lower = integers.interval(x).lower;
        assert!(!integers.restrict(x, Interval { lower, upper: lower }));
    }
}
