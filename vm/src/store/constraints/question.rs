//! What a stuck proof needs to know of its rigid variables, where that is less than their values.
//!
//! Take the conclusion `K < J ; J <= K`. It is stuck on whether `K < J`. Its caller assumes that, and then the
//! opposite, and each time the conclusion holds. So two runs prove it for all integers.

use super::Linear;
use crate::bytecode::{PlaceId, Tag, TypeId, Word};
use crate::store::{Scope, Store};

/// It has only rigid variables, so it outlives the proof that asked it.
pub struct Question {
    /// The one that the proof is stuck on.
    pub(crate) variable: Word,
    query: Query,
}

pub(super) enum Query {
    AtMostZero(Linear),
    /// Whether the variable equals this other one, or this integer.
    Equals(Word),
    /// It has one answer: a new variable that is computed as this sum.
    Value(Linear, PlaceId),
}

impl Question {
    /// The integer that the answer `true` gives its variable.
    pub(crate) fn integer(&self) -> Option<i64> {
        if let Query::Equals(other) = self.query { other.as_int() } else { None }
    }
}

impl Store<'_> {
    /// Gets stuck on `variable`, with a query about it. Returns `false`.
    pub(super) fn ask(&mut self, variable: Word, query: Query) -> bool {
        let is_first = self.rigid.stuck_on.is_none();
        self.get_stuck(variable);
        if is_first && self.rigid.stuck_on.is_some() {
            self.constraints.question = Some(Question { variable, query });
        }
        false
    }

    /// Whether the rigid `variable` equals `value`. If the constraints do not say, the proof is stuck.
    #[cold]
    pub(crate) fn is_known_equal(&mut self, variable: Word, value: Word) -> bool {
        let is_atomic = value.tag() == Tag::Int || (value.tag() == Tag::Ref && self.is_rigid(value));
        if !(self.constraints.decides_equations && is_atomic && Scope::of(variable) == Scope::NAMELESS) {
            return self.get_stuck(variable);
        }
        self.restore_constraints();
        // Unifying a chosen integer with a computed one would free it from the values that the search may choose.
        if self.is_computed(variable) || self.is_computed(value) {
            let difference = Linear::difference(variable, value);
            return self.is_known_at_most_zero(difference.negated()) && self.is_known_at_most_zero(difference);
        }
        let is_possible = !self.has_constraints() || self.is_possible(|store| store.unify(variable, value));
        is_possible && self.ask(variable, Query::Equals(value))
    }

    /// Narrows the case to where `question`, whose variable has type `ty`, has this answer. No variable may be rigid.
    pub(crate) fn assume(&mut self, question: &Question, ty: TypeId, answer: bool) -> bool {
        match (&question.query, answer) {
            (Query::AtMostZero(linear), true) => self.require_at_most_zero(linear),
            (Query::AtMostZero(linear), false) => self.require_at_most_zero(&linear.opposite()),
            (&Query::Equals(other), true) => self.unify(question.variable, other) && self.wake_constraints(),
            (&Query::Equals(other), false) => self.require_different([question.variable, other], ty, &[]),
            (Query::Value(linear, place), true) => self.sum(linear, *place).is_some(),
            (Query::Value(..), false) => false,
        }
    }
}
