//! Making a failure smaller.
//!
//! Every candidate goes through the hypotheses again, which recompute what depends on the change. A
//! subterm that is moved out from under its binder has holes where it used that name.

use fastrand::Rng;
use gainsay_compiler::{Check, Role};
use gainsay_vm::support::Set;
use gainsay_vm::{AttemptParameters, Delaying, Halt, Module, Piece, Symbol, TypeId};

use super::attempt::{Tester, VisitLimits};
use super::failing_case::FailingCase;
use super::mutator::{Mutator, open_subterms_of_type};
use super::simpler::{Simpler, Splice, in_every_copy, in_lockstep, least_and_parts, regroupings, simpler, spliced};
use super::sketch::{Keep, Sketch, extent, terms};
use crate::engine::case::variable_positions;

/// Each candidate with holes gets this many fillings.
const FILLINGS: usize = 2;
/// How many more constructors than the best a case on the random walk may have.
const UPHILL: usize = 2;
/// For one round of regroupings, or of changes in pairs.
const ROUND_VISITS: u64 = 200_000;

/// Constructors, then the magnitude of integers, then all pieces.
type Size = (usize, u64, usize);

pub(super) struct Shrinker<'s, 't, 'm> {
    pub tester: &'s mut Tester<'t, 'm>,
    pub module: &'s Module,
    pub check: &'s Check,
    pub random: Rng,
    pub limits: VisitLimits,
    /// Each is smaller than the one before it.
    pub failures: Vec<FailingCase>,
    pub tried: Set<Sketch>,
}

impl Shrinker<'_, '_, '_> {
    fn size(&self, case: &Sketch) -> Size {
        let shown = terms(&case.0).zip(&self.check.parameters).filter(|(_, it)| it.role != Role::Result);
        let (mut nodes, mut magnitude, mut pieces) = Size::default();
        for piece in shown.flat_map(|(term, _)| term) {
            pieces += 1;
            match piece.symbol {
                Symbol::Constructor(functor) => {
                    nodes += usize::from(self.module.constructors[functor.id().index()].size)
                }
                Symbol::Value(value) => {
                    magnitude = magnitude.saturating_add(value.as_int().map_or(0, i64::unsigned_abs))
                }
                _ => {}
            }
        }
        (nodes, magnitude, pieces)
    }

    fn best(&self) -> Sketch {
        self.failures.last().and_then(|failure| failure.sketch.clone()).unwrap_or_default()
    }

    /// Keeps the failing case that `sketch` leads to, if it is smaller than the best. Returns it if it has few more
    /// constructors than the best.
    fn test(&mut self, sketch: &Sketch, room: u16) -> Result<Option<Sketch>, Halt> {
        let delaying = if self.random.u8(..4) > 0 { Delaying::Outermost } else { Delaying::None };
        let parameters = AttemptParameters {
            room: room as i16,
            max_overshoot: 4,
            recursion_odds: 2,
            delaying,
            repeats_structural_rules: delaying == Delaying::None,
            ..AttemptParameters::default()
        };
        let Some(failure) = self.tester.attempt(sketch, false, parameters, self.limits, &mut |_| {})? else {
            return Ok(None);
        };
        let best = self.failures.last().and_then(|best| best.sketch.as_ref());
        let (Some(found), Some(best)) = (failure.sketch.clone(), best) else { return Ok(None) };
        let (size, least) = (self.size(&found), self.size(best));
        if size < least {
            self.failures.push(failure);
        }
        Ok(if size.0 <= least.0 + UPHILL { Some(found) } else { None })
    }

    /// Descends to a local minimum. Then it looks for a way out of that, by regrouping, by two changes at once and by a
    /// random walk of `walk_visits`, and starts again for as long as that helps.
    pub fn shrink(&mut self, walk_visits: u64) -> Result<(), Halt> {
        loop {
            self.descend_until(u64::MAX)?;
            let before = self.failures.len();
            self.regroup(self.tester.spent + ROUND_VISITS)?;
            if self.failures.len() == before {
                self.change_two_places(self.tester.spent + ROUND_VISITS)?;
            }
            if self.failures.len() == before {
                self.random_walk(walk_visits)?;
            }
            if self.failures.len() == before {
                return Ok(());
            }
        }
    }

    /// Ends at a local minimum, where no subterm gives way to a [simpler] one, or once the tester has spent `end` visits.
    pub fn descend_until(&mut self, end: u64) -> Result<(), Halt> {
        loop {
            let before = self.failures.len();
            for parameter in variable_positions(self.check) {
                let mut at = 0;
                while at < self.best().term(parameter).len() && self.tester.spent < end {
                    if !self.shrink_at(parameter, at, end)? {
                        at += 1;
                    }
                }
            }
            if self.failures.len() == before {
                return Ok(());
            }
        }
    }

    /// Returns whether one of `sketches` gave a smaller failure.
    fn try_all(&mut self, sketches: Vec<Sketch>) -> Result<bool, Halt> {
        let before = self.failures.len();
        for sketch in sketches {
            if !self.tried.insert(sketch.clone()) {
                continue;
            }
            for _ in 0..FILLINGS {
                self.test(&sketch, 0)?;
                if self.failures.len() > before {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Tries simpler terms in place of one subterm. Returns whether one gave a smaller failure.
    fn shrink_at(&mut self, parameter: usize, at: usize, end: u64) -> Result<bool, Halt> {
        let best = self.best();
        let ranges = best.ranges();
        let term = best.term(parameter);
        let old = &term[extent(term, at)];
        let mut candidates = simpler(old);
        if at == 0 {
            // What a term has stepped to may fail by itself.
            let others = terms(&best.0).filter(|other| other[0].ty == old[0].ty && other.len() < old.len());
            candidates.extend(others.map(|other| Simpler::Other(other.to_vec())));
        }
        for new in candidates {
            if self.tester.spent >= end {
                break;
            }
            let mut sketches = self.with_one_change(&best, parameter, at, new.pieces(old));
            let place = ranges[parameter].start + at;
            for splices in [in_lockstep(&best.0, &ranges, place, &new), in_every_copy(&best.0, place, &new)] {
                if splices.len() > 1 {
                    sketches.extend(with_changes(&best, &splices.iter().collect::<Vec<_>>()));
                }
            }
            if self.try_all(sketches)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `best` with `new` at one place, and with more or less of the rest left for the hypotheses to work out again.
    fn with_one_change(&mut self, best: &Sketch, parameter: usize, at: usize, new: &[Piece]) -> Vec<Sketch> {
        let term = best.term(parameter);
        let mut changed = [&term[..at], new, &term[extent(term, at).end..]].concat();
        let mut sketches =
            [Keep::Earlier, Keep::All].map(|keep| best.with(parameter, &changed, keep, &mut self.random)).to_vec();
        // Terms of other types, such as type annotations, may have to change too. So a third sketch opens them, but for
        // the types of the terms around this one.
        let is_around = |ty: TypeId| (0..=at).any(|above| term[above].ty == ty && extent(term, above).end > at);
        let types = term.iter().filter(|it| matches!(it.symbol, Symbol::Constructor(_))).map(|it| it.ty);
        for ty in types.collect::<Set<_>>().into_iter().filter(|&ty| !is_around(ty)) {
            open_subterms_of_type(&mut changed, ty);
        }
        sketches.push(best.with(parameter, &changed, Keep::None, &mut self.random));
        sketches
    }

    /// Tries the [regroupings] of each subterm, until one gives a smaller failure or the tester has spent `end` visits.
    fn regroup(&mut self, end: u64) -> Result<(), Halt> {
        let best = self.best();
        for parameter in variable_positions(self.check) {
            let term = best.term(parameter);
            for at in 0..term.len() {
                for new in regroupings(&term[extent(term, at)], self.module) {
                    let sketches = self.with_one_change(&best, parameter, at, &new);
                    if self.tester.spent >= end || self.try_all(sketches)? {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    /// Tries the small changes in pairs, such as to drop a `push` with its `pop`, until one pair gives a smaller failure
    /// or the tester has spent `end` visits.
    fn change_two_places(&mut self, end: u64) -> Result<(), Halt> {
        let best = self.best();
        let ranges = best.ranges();
        let mut changes: Vec<Vec<Splice>> = Vec::new();
        for at in variable_positions(self.check).flat_map(|parameter| ranges[parameter].clone()) {
            let place = extent(&best.0, at);
            let old = &best.0[place.clone()];
            for new in least_and_parts(old, 1) {
                let together = in_lockstep(&best.0, &ranges, at, &new);
                if together.len() > 1 && together[0].0 == place {
                    changes.push(together);
                }
                changes.push(vec![(place.clone(), new.pieces(old).to_vec())]);
            }
        }
        for (number, second) in changes.iter().enumerate() {
            for first in &changes[..number] {
                // Even a pair that has been tried takes some time.
                self.tester.spent += 1;
                let both: Vec<&Splice> = first.iter().chain(second).collect();
                if self.tester.spent >= end || self.try_all(with_changes(&best, &both))? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Looks for a way out of a local minimum, among mutations that are hardly larger.
    fn random_walk(&mut self, visits: u64) -> Result<(), Halt> {
        let variables: Vec<usize> = variable_positions(self.check).collect();
        let end = self.tester.spent + visits;
        let mut here = self.best();
        while let Some(&parameter) = self.random.choice(&variables)
            && self.tester.spent < end
        {
            let keep = [Keep::None, Keep::Earlier, Keep::Some][self.random.usize(..3)];
            let mut mutator = Mutator { module: self.module, random: &mut self.random, donor: &here.0 };
            let sketch = mutator.apply(Mutator::mutate, &here, parameter, keep);
            let room = self.random.u16(..3);
            here = self.test(&sketch, room)?.unwrap_or(here);
        }
        Ok(())
    }
}

/// `best` with `splices`, and with holes for the parameters from each later one on, which the hypotheses may compute.
fn with_changes(best: &Sketch, splices: &[&Splice]) -> Vec<Sketch> {
    let Some(changed) = spliced(&best.0, splices.iter().copied()).map(Sketch) else { return Vec::new() };
    let ranges = best.ranges();
    let first_changed = splices.iter().map(|(place, _)| place.start).min().unwrap_or(0);
    let later = (0..ranges.len()).filter(|&parameter| ranges[parameter].start > first_changed);
    later.chain([ranges.len()]).map(|from| changed.opened(&Vec::from_iter(from..ranges.len()))).collect()
}
