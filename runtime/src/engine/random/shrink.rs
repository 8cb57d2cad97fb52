//! Making a failure smaller.
//!
//! Every candidate goes through the hypotheses again, which recompute what depends on the change. A
//! subterm that is moved out from under its binder has holes where it used that name.

use fastrand::Rng;
use gainsay_compiler::{Check, Role};
use gainsay_vm::support::Set;
use gainsay_vm::{AttemptParameters, Delaying, Halt, Module, Piece, Symbol, Word};

use super::attempt::{Tester, VisitLimits};
use super::failing_case::FailingCase;
use super::mutator::{Mutator, open_subterms_of_type};
use super::sketch::{Keep, Sketch, extent, hole, terms};
use crate::engine::case::variable_positions;

/// Each candidate with holes gets this many fillings.
const FILLINGS: usize = 2;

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

    /// Keeps the failing case that `sketch` leads to, if it is smaller than the best. Returns it if it has no more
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
        Ok(if size.0 <= least.0 { Some(found) } else { None })
    }

    /// Descends to a local minimum, walks at random for `walk_visits`, and descends again.
    pub fn shrink(&mut self, walk_visits: u64) -> Result<(), Halt> {
        self.descend_until(u64::MAX)?;
        self.random_walk(walk_visits)?;
        self.descend_until(u64::MAX)
    }

    /// Ends at a local minimum, where no subterm gives way to one of its own or to a least term, or once the tester has
    /// spent `end` visits.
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

    /// Tries smaller terms in place of one subterm. Returns whether one gave a smaller failure.
    fn shrink_at(&mut self, parameter: usize, at: usize, end: u64) -> Result<bool, Halt> {
        let best = self.best();
        let before = self.failures.len();
        let term = best.term(parameter);
        let place = extent(term, at);
        let old = &term[place.clone()];
        for new in smaller(old) {
            if self.tester.spent >= end {
                break;
            }
            let mut changed = [&term[..at], &new, &term[place.end..]].concat();
            let mut sketches =
                [Keep::Earlier, Keep::All].map(|keep| best.with(parameter, &changed, keep, &mut self.random)).to_vec();
            // Terms of other types, such as type annotations, may have to change too. So a third sketch opens them,
            // but for the types of the terms around this one.
            let others = old.iter().chain(term).filter(|it| matches!(it.symbol, Symbol::Constructor(_)));
            let annotations = others.map(|it| it.ty).filter(|&ty| {
                ty != old[0].ty
                    && !term[..at].iter().enumerate().any(|(above, it)| it.ty == ty && extent(term, above).end > at)
            });
            for ty in annotations.collect::<Set<_>>() {
                open_subterms_of_type(&mut changed, ty);
            }
            sketches.push(best.with(parameter, &changed, Keep::None, &mut self.random));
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
        }
        Ok(false)
    }

    /// Looks for a way out of a local minimum, among mutations that are no larger.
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

/// What might stand for `old`, the smallest first.
fn smaller(old: &[Piece]) -> Vec<Vec<Piece>> {
    let ty = old[0].ty;
    if let Symbol::Value(value) = old[0].symbol {
        let nearer_zero = match value.as_int() {
            None | Some(0) => return Vec::new(),
            Some(int) => [0, int / 2, int - int.signum()],
        };
        return nearer_zero.map(|int| vec![Piece { symbol: Symbol::Value(Word::int(int)), ty }]).into();
    }
    let mut candidates = Vec::new();
    if old.len() > 1 {
        candidates.push(vec![hole(ty)]);
    }
    candidates.extend((1..old.len()).filter(|&at| old[at].ty == ty).map(|at| old[extent(old, at)].to_vec()));
    candidates.sort_by_key(Vec::len);
    candidates
}
