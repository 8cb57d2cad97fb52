//! Core terms, and their variables and names.

use bumpalo::Bump;
use gainsay_vm::support::deep;
use gainsay_vm::{Functor, SiteId, TypeId, Word};

/// A variable or a name. Numbers are unique in the whole program, and one that is made later has a higher number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub usize);

#[derive(Clone, Copy)]
pub(crate) struct VarInfo {
    pub ty: TypeId,
    /// Present for a name: its spelling and its type.
    pub site: Option<SiteId>,
}

#[derive(Clone, Copy)]
pub(crate) enum Term<'a> {
    Var(Var),
    Const(Word),
    /// `nodes` is the size of the whole term.
    Struct {
        functor: Functor,
        nodes: u32,
        fields: &'a [Term<'a>],
    },
    /// `a\t`.
    Abstraction(Var, &'a Term<'a>),
    /// `t@a`.
    Concretion(&'a Term<'a>, Var),
    /// `(a~b)t`.
    Swap([Var; 2], &'a Term<'a>),
}

impl<'a> Term<'a> {
    pub fn structure(arena: &'a Bump, functor: Functor, fields: &[Term<'a>]) -> Self {
        if fields.is_empty() {
            return Term::Const(Word::constant(functor));
        }
        let nodes = fields.iter().fold(1, |nodes: u32, field| nodes.saturating_add(field.nodes()));
        Term::Struct { functor, nodes, fields: arena.alloc_slice_copy(fields) }
    }

    /// The outermost constructor, and its fields.
    pub fn layer(self) -> Option<(Functor, &'a [Term<'a>])> {
        match self {
            Term::Const(value) => Some((value.as_functor()?, &[])),
            Term::Struct { functor, fields, .. } => Some((functor, fields)),
            _ => None,
        }
    }

    /// The size of the term.
    pub fn nodes(mut self) -> u32 {
        let mut wrappers = 0;
        loop {
            match self {
                Term::Var(_) | Term::Const(_) => return wrappers + 1,
                Term::Struct { nodes, .. } => return nodes.saturating_add(wrappers),
                Term::Abstraction(_, inner) | Term::Concretion(inner, _) | Term::Swap(_, inner) => {
                    self = *inner;
                    wrappers += 1;
                }
            }
        }
    }

    /// Visits each occurrence of a variable or a name.
    pub fn each_var(mut self, visit: &mut dyn FnMut(Var)) {
        loop {
            self = match self {
                Term::Var(var) => return visit(var),
                Term::Const(_) | Term::Struct { fields: [], .. } => return,
                Term::Struct { fields: [others @ .., last], .. } => {
                    for field in others {
                        match *field {
                            Term::Var(var) => visit(var),
                            _ => deep(|| field.each_var(visit)),
                        }
                    }
                    *last
                }
                Term::Abstraction(name, inner) | Term::Concretion(inner, name) => {
                    visit(name);
                    *inner
                }
                Term::Swap([first, second], inner) => {
                    visit(first);
                    visit(second);
                    *inner
                }
            }
        }
    }

    /// Whether `test` holds of it, or of a term inside it.
    pub fn has(self, test: &impl Fn(Self) -> bool) -> bool {
        test(self)
            || match self {
                Term::Var(_) | Term::Const(_) => false,
                Term::Struct { fields, .. } => fields.iter().any(|field| deep(|| field.has(test))),
                Term::Abstraction(_, inner) | Term::Concretion(inner, _) | Term::Swap(_, inner) => {
                    deep(|| inner.has(test))
                }
            }
    }

    /// Whether `test` holds of each of its variables and names.
    pub fn all_vars(self, test: impl Fn(Var) -> bool) -> bool {
        let mut all = true;
        self.each_var(&mut |var| all &= test(var));
        all
    }
}
