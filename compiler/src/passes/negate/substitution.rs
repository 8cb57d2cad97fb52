//! What the variables of the clause being negated stand for.

use gainsay_vm::support::{Few, Map, Set, deep};
use gainsay_vm::{Functor, Shape, SiteId, TypeId, Word};

use super::Negator;
use crate::ir::core::{Goal, Term, Var, VarInfo, each_var};

#[derive(Default)]
pub(super) struct Substitution<'a> {
    values: Map<Var, Term<'a>>,
    trail: Vec<Var>,
    /// The variables and names of the negation itself, as opposed to the existential ones of the clause. Each has the
    /// number of names that were made before it, which are all that it may mention.
    known: Map<Var, usize>,
    names_made: usize,
}

impl<'a> Negator<'_, 'a> {
    /// Runs `work`, and then undoes the bindings that it made.
    pub(super) fn with_local_bindings<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.task.substitution.trail.len();
        self.task.nesting += 1;
        let result = deep(|| work(self));
        self.task.nesting -= 1;
        let Substitution { values, trail, .. } = &mut self.task.substitution;
        for var in trail.drain(start..) {
            values.remove(&var);
        }
        result
    }

    pub(super) fn bind(&mut self, var: Var, value: Term<'a>) {
        self.task.substitution.values.insert(var, value);
        self.task.substitution.trail.push(var);
    }

    /// A variable of the negation that may mention every name so far.
    pub(super) fn known_variable(&mut self, ty: TypeId) -> Var {
        self.known_like(VarInfo { ty, site: None })
    }

    /// The same for a variable or a name with this type and site.
    pub(super) fn known_like(&mut self, info: VarInfo) -> Var {
        let var = self.core.add_var(info);
        self.task.substitution.known.insert(var, self.task.substitution.names_made);
        var
    }

    pub(super) fn new_name(&mut self, site: SiteId) -> Var {
        self.task.substitution.names_made += 1;
        self.known_like(VarInfo { ty: self.core.module.sites[site.index()].ty, site: Some(site) })
    }

    /// Variables for the fields of `whole`, supposing that it is built with `functor`. They can mention no name that it
    /// cannot.
    pub(super) fn fields_of(&mut self, whole: Option<Term<'a>>, functor: Functor) -> Vec<Term<'a>> {
        let mut age = 0;
        if let Some(whole) = whole {
            whole.each_var(&mut |var| age = age.max(self.task.substitution.known[&var]));
        }
        let types = self.core.module.constructors[functor.id().index()].fields.clone();
        self.count_work(1 + types.len());
        let fields = types.into_iter().map(|ty| {
            let field = self.known_variable(ty);
            self.task.substitution.known.insert(field, age);
            Term::Var(field)
        });
        fields.collect()
    }

    pub(super) fn is_existential(&self, var: Var) -> bool {
        !self.task.substitution.known.contains_key(&var)
    }

    /// Whether `term`, to which the substitution has been applied, has no existential variable.
    pub(super) fn is_known(&self, term: Term<'a>) -> bool {
        term.all_vars(|var| !self.is_existential(var))
    }

    /// Whether `name # term` holds by the order in which they were made. Both are known.
    pub(super) fn is_surely_fresh(&self, name: Var, term: Term<'a>) -> bool {
        let known = &self.task.substitution.known;
        term.all_vars(|var| var != name && (self.core.is_name(var) || known[&var] < known[&name]))
    }

    pub(super) fn apply(&mut self, term: Term<'a>) -> Term<'a> {
        if !self.count_work(1) {
            // The predicate has been given up, so any term will do.
            return Term::Const(Word::FALSE);
        }
        let arena = self.arena;
        deep(|| match term {
            Term::Var(var) => self.task.substitution.values.get(&var).copied().map_or(term, |value| self.apply(value)),
            Term::Const(_) => term,
            Term::Struct { functor, fields, .. } => {
                let fields: Few<Term<'a>> = fields.iter().map(|&field| self.apply(field)).collect();
                Term::structure(arena, functor, &fields)
            }
            Term::Abstraction(name, &body) => Term::Abstraction(self.apply_name(name), arena.alloc(self.apply(body))),
            Term::Concretion(&inner, name) => Term::Concretion(arena.alloc(self.apply(inner)), self.apply_name(name)),
            Term::Swap(names, &inner) => {
                Term::Swap(names.map(|name| self.apply_name(name)), arena.alloc(self.apply(inner)))
            }
        })
    }

    pub(super) fn apply_all(&mut self, terms: &[Term<'a>]) -> &'a [Term<'a>] {
        let applied: Few<Term<'a>> = terms.iter().map(|&term| self.apply(term)).collect();
        self.arena.alloc_slice_copy(&applied)
    }

    pub(super) fn apply_name(&self, name: Var) -> Var {
        match self.task.substitution.values.get(&name) {
            Some(&Term::Var(other)) => other,
            _ => name,
        }
    }

    /// The existential variables and names of `goals`, each once, in order.
    pub(super) fn existentials(&mut self, goals: &[Goal<'a>]) -> Vec<Var> {
        let mut written = Vec::new();
        each_var(goals, &mut |var| written.push(var));
        self.existentials_behind(&written)
    }

    /// The existential variables in what `written` stand for, each once, in order.
    pub(super) fn existentials_behind(&mut self, written: &[Var]) -> Vec<Var> {
        let mut found = Vec::new();
        let mut seen = Set::default();
        for &var in written {
            let value = self.apply(Term::Var(var));
            value.each_var(&mut |var| {
                if self.is_existential(var) && seen.insert(var) {
                    found.push(var);
                }
            });
        }
        found
    }

    /// Returns `None` for an abstraction whose type nothing else has.
    pub(super) fn type_of(&self, term: Term<'a>) -> Option<TypeId> {
        let module = &self.core.module;
        let find = |is_wanted: &dyn Fn(&Shape) -> bool| {
            module.types.iter().position(|ty| is_wanted(&ty.shape)).map(|index| TypeId(index as u32))
        };
        deep(|| match (term, term.layer()) {
            (_, Some((functor, _))) => Some(module.constructors[functor.id().index()].ty),
            (Term::Var(var), _) => Some(self.core.info(var).ty),
            (Term::Concretion(&Term::Abstraction(_, &inner), _) | Term::Swap(_, &inner), _) => self.type_of(inner),
            (Term::Concretion(&inner, _), _) => match module.types[self.type_of(inner)?.index()].shape {
                Shape::Abstraction { body, .. } => Some(body),
                _ => None,
            },
            (Term::Abstraction(name, &inner), _) => {
                let wanted = (self.core.info(name).ty, self.type_of(inner)?);
                find(&|shape| match *shape {
                    Shape::Abstraction { binder, body } => (module.sites[binder.index()].ty, body) == wanted,
                    _ => false,
                })
            }
            (Term::Const(value), _) if value.as_int().is_some() => find(&|shape| *shape == Shape::Int),
            _ => find(&|shape| *shape == Shape::Char),
        })
    }
}
