//! The instructions that make constraints. On ground integers they are plain arithmetic.

use super::Machine;
use crate::bytecode::{LinearForm, PlaceId, Reg, Tag, TypeId, Word};
use crate::store::{Fault, Halt, Linear};
use crate::support::Few;

impl Machine<'_> {
    pub(super) fn at_most_zero(&mut self, form: &LinearForm, place: PlaceId) -> bool {
        match self.linear(form, place) {
            Some(linear) if linear.terms.is_empty() => linear.constant <= 0,
            Some(linear) => self.store.require_at_most_zero(&linear),
            None => false,
        }
    }

    pub(super) fn sum(&mut self, form: &LinearForm, place: PlaceId) -> Option<Word> {
        let linear = self.linear(form, place)?;
        if linear.terms.is_empty() {
            self.store.integer_word(linear.constant, place)
        } else {
            self.store.sum(&linear, place)
        }
    }

    pub(super) fn differ(&mut self, sides: [Reg; 2], ty: TypeId, locals: &[Reg]) -> bool {
        let locals: Few<Word> = locals.iter().map(|&reg| self.store.reg(reg)).collect();
        self.store.require_different(sides.map(|reg| self.store.reg(reg)), ty, &locals)
    }

    /// `form` with its integers added up. Stops the machine if a term is neither an integer nor open.
    fn linear(&mut self, form: &LinearForm, place: PlaceId) -> Option<Linear> {
        let mut linear = Linear { terms: Few::new(), constant: form.constant.into() };
        for &(coefficient, reg) in &form.terms {
            let term = self.store.integer_term(self.store.reg(reg));
            if let Some(value) = term.as_int() {
                linear.constant += i128::from(coefficient) * i128::from(value);
            } else if term.tag() == Tag::Ref {
                linear.terms.push((coefficient.into(), term));
            } else {
                self.store.stop(Halt::Fault(Fault::OpenTerm, place));
                return None;
            }
        }
        Some(linear)
    }
}
