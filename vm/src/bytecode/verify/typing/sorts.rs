//! Equations between the types of registers, solved by union and find.
//!
//! Bytecode does not say what a predicate takes. But it has no polymorphism, so each argument has one type, and that
//! follows from the constructors that it meets.

use crate::bytecode::verify::FlawKind;
use crate::bytecode::{Module, Shape, TypeId};
use crate::support::Few;

/// The type of a register, which may not be known yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sort(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Unknown,
    /// It has been found equal to this one.
    Same(Sort),
    Declared(TypeId),
    /// A module can list these types more than once, so they are known by their shapes.
    Int,
    Char,
    Abstraction {
        binder: Sort,
        body: Sort,
    },
    /// The record of a cut, a condition, a `not` or a split.
    Mark,
    /// The cases of a `forall*` over this sort.
    Cases(Sort),
}

/// By sort. The first are the module's types.
pub(super) struct Sorts(Vec<Class>);

impl Sort {
    pub fn of(ty: TypeId) -> Self {
        Self(ty.0)
    }
}

impl Sorts {
    pub fn new(module: &Module) -> Self {
        let classes = (0..).zip(&module.types).map(|(id, ty)| match ty.shape {
            Shape::Int => Class::Int,
            Shape::Char => Class::Char,
            Shape::Abstraction { binder, body } if ty.application.is_none() => {
                Class::Abstraction { binder: Sort::of(module.sites[binder.index()].ty), body: Sort::of(body) }
            }
            _ => Class::Declared(TypeId(id)),
        });
        Self(classes.collect())
    }

    pub fn add(&mut self, class: Class) -> Sort {
        self.0.push(class);
        Sort(self.0.len() as u32 - 1)
    }

    pub fn class(&mut self, sort: Sort) -> Class {
        let root = self.root(sort);
        self.0[root.0 as usize]
    }

    fn root(&mut self, mut sort: Sort) -> Sort {
        while let Class::Same(parent) = self.0[sort.0 as usize] {
            // Halving the path keeps later ones short.
            if let grandparent @ Class::Same(_) = self.0[parent.0 as usize] {
                self.0[sort.0 as usize] = grandparent;
            }
            sort = parent;
        }
        sort
    }

    pub fn equate(&mut self, mut left: Sort, mut right: Sort) -> Result<(), FlawKind> {
        let mut pending: Few<(Sort, Sort)> = Few::new();
        loop {
            (left, right) = (self.root(left), self.root(right));
            match (self.0[left.0 as usize], self.0[right.0 as usize]) {
                _ if left == right => {}
                (Class::Unknown, _) => {}
                (_, Class::Unknown) => (left, right) = (right, left),
                (Class::Abstraction { binder, body }, Class::Abstraction { binder: other, body: other_body }) => {
                    pending.extend([(binder, other), (body, other_body)]);
                }
                (Class::Cases(term), Class::Cases(other)) => pending.push((term, other)),
                (one, other) if one == other => {}
                _ => return Err(FlawKind::WrongType),
            }
            if left != right {
                self.0[left.0 as usize] = Class::Same(right);
            }
            let Some(next) = pending.pop() else { return Ok(()) };
            (left, right) = next;
        }
    }
}
