//! Goals that wait until their variables have values.

use gainsay_vm::{PlaceId, TypeId};

use super::term::{Term, Var};

/// `constant` plus the sum of `coefficient * variable`.
#[derive(Clone, Copy)]
pub(crate) struct Linear<'a> {
    pub terms: &'a [(i32, Var)],
    pub constant: i64,
    pub place: PlaceId,
}

#[derive(Clone, Copy)]
pub(crate) enum Constraint<'a> {
    AtMostZero(Linear<'a>),
    /// `target is sum`.
    Sum(Term<'a>, Linear<'a>),
    /// The sides, which have this type, differ for all values of `locals`.
    Differ {
        sides: [Term<'a>; 2],
        ty: TypeId,
        locals: &'a [Var],
    },
}

impl<'a> Linear<'a> {
    pub fn operands(self) -> impl Iterator<Item = Term<'a>> {
        self.terms.iter().map(|&(_, var)| Term::Var(var))
    }
}

impl<'a> Constraint<'a> {
    pub fn operands(self) -> Vec<Term<'a>> {
        match self {
            Self::AtMostZero(sum) => sum.operands().collect(),
            Self::Sum(target, sum) => [target].into_iter().chain(sum.operands()).collect(),
            Self::Differ { sides, locals, .. } => {
                sides.into_iter().chain(locals.iter().copied().map(Term::Var)).collect()
            }
        }
    }
}
