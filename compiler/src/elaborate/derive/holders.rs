//! The types that a derived function goes through: those inside its argument that can hold what it seeks.

use gainsay_vm::support::Map;

use crate::elaborate::Elaborator;
use crate::ir::diagnostic::Diagnostic;
use crate::ir::limits::MAX_DERIVED_TYPES;
use crate::ir::source::Span;
use crate::ir::typed::{SymbolId, Ty, TypeName};

/// A constructor at one type.
pub(super) struct Constructor<'a> {
    pub symbol: SymbolId,
    /// What its type variables stand for.
    pub types: &'a [Ty<'a>],
    pub parameters: Vec<Ty<'a>>,
}

pub(super) struct Holder<'a> {
    pub ty: Ty<'a>,
    pub constructors: Vec<Constructor<'a>>,
}

pub(super) struct Holders<'a> {
    /// The argument's own type is first. Of the others, names, tuples and abstractions are left out, since a clause
    /// takes those apart where they stand.
    pub all: Vec<Holder<'a>>,
    numbers: Map<Key, usize>,
}

/// The type constructors of a closed type, in the order that a walk meets them.
type Key = Vec<TypeName>;

fn key(ty: Ty<'_>) -> Key {
    let (mut names, mut pending) = (Vec::new(), vec![ty]);
    while let Some(Ty::Apply(name, arguments)) = pending.pop() {
        names.push(name);
        pending.extend(arguments);
    }
    names
}

/// A type inside the argument.
struct Node<'a> {
    holder: Holder<'a>,
    /// The types that have it as a part.
    outer: Vec<usize>,
}

impl<'a> Holders<'a> {
    pub fn find(this: &Elaborator<'a, '_>, root: Ty<'a>, sought: Ty<'a>, span: Span) -> Result<Self, Diagnostic> {
        let nodes = this.types_inside(root, span)?;
        let is_goal = |ty: Ty<'a>| matches!(ty, Ty::Apply(TypeName::PROP, _));
        // A goal may have terms of any type in it.
        let is_end = |ty: Ty<'a>| is_goal(ty) || this.typed.is_same_type(ty, sought);
        let mut pending: Vec<usize> = (0..nodes.len()).filter(|&it| is_end(nodes[it].holder.ty)).collect();
        let mut holds = vec![false; nodes.len()];
        while let Some(number) = pending.pop() {
            if !std::mem::replace(&mut holds[number], true) {
                pending.extend(&nodes[number].outer);
            }
        }
        if !holds[0] {
            let message = format!("no `{}` can be free in a `{}`", this.show(sought), this.show(root));
            return Err(Diagnostic::error(span, message + ", so there is nothing to derive"));
        }
        let mut all = Vec::new();
        for (Node { holder, .. }, _) in nodes.into_iter().zip(holds).filter(|&(_, holds)| holds) {
            match holder.ty {
                Ty::Apply(TypeName::ARROW | TypeName::PROP, _) => {
                    let message = format!("a `{}` can have a `{}` in it", this.show(root), this.show(holder.ty));
                    let help = "nothing can be derived through a function or a goal; a binder is written `id\\tm`";
                    return Err(Diagnostic::error(span, message).help(help));
                }
                ty if all.is_empty() || !is_taken_apart(ty) && !this.is_name_type(ty) => all.push(holder),
                _ => {}
            }
        }
        let numbers = all.iter().enumerate().map(|(number, holder)| (key(holder.ty), number)).collect();
        Ok(Self { all, numbers })
    }

    pub fn number_of(&self, ty: Ty<'a>) -> Option<usize> {
        self.numbers.get(&key(ty)).copied()
    }
}

/// Whether a pattern covers all the terms of `ty`.
pub(super) fn is_taken_apart(ty: Ty<'_>) -> bool {
    matches!(ty, Ty::Apply(TypeName::PAIR | TypeName::ABSTRACTION, _))
}

impl<'a> Elaborator<'a, '_> {
    /// `root`, and then each type that a part of one of its terms can have. A binder is no part.
    fn types_inside(&self, root: Ty<'a>, span: Span) -> Result<Vec<Node<'a>>, Diagnostic> {
        let node =
            |ty: Ty<'a>| Node { holder: Holder { ty, constructors: self.constructors_at(ty) }, outer: Vec::new() };
        let mut nodes = vec![node(root)];
        let mut numbers = Map::from_iter([(key(root), 0)]);
        let mut next = 0;
        while let Some(Node { holder, .. }) = nodes.get(next) {
            let parts: Vec<Ty<'a>> = match holder.ty {
                Ty::Apply(TypeName::ABSTRACTION, &[_, body]) => vec![body],
                Ty::Apply(TypeName::ARROW, sides) => sides.to_vec(),
                _ => holder.constructors.iter().flat_map(|it| &it.parameters).copied().collect(),
            };
            for part in parts {
                if nodes.len() > MAX_DERIVED_TYPES || self.is_too_large(part) {
                    let message = format!("the types inside a `{}` are too many or too large", self.show(root));
                    let help = "a function is derived for each, so a type must not hold itself at ever larger types";
                    return Err(Diagnostic::error(span, message).help(help));
                }
                let number = *numbers.entry(key(part)).or_insert(nodes.len());
                if number == nodes.len() {
                    nodes.push(node(part));
                }
                nodes[number].outer.push(next);
            }
            next += 1;
        }
        Ok(nodes)
    }

    /// Those that build the closed type `ty`, in the order of their declarations.
    pub(super) fn constructors_at(&self, ty: Ty<'a>) -> Vec<Constructor<'a>> {
        let Ty::Apply(name, _) = ty else { return Vec::new() };
        let at_type = |&id: &SymbolId| {
            let symbol = self.typed.symbol(id);
            let mut types = vec![None; symbol.generics.len()];
            if !self.matches(symbol.result, ty, &mut types) {
                return None;
            }
            let types = self.arena.alloc_slice_copy(&types.into_iter().collect::<Option<Vec<Ty<'a>>>>()?);
            let parameters = symbol.parameters.iter().map(|&parameter| self.closed(parameter, types)).collect();
            Some(Constructor { symbol: id, types, parameters })
        };
        self.typed.types[name.0].constructors.iter().filter_map(at_type).collect()
    }

    /// Whether `ty` is `pattern` with some `types` for its type variables.
    fn matches(&self, pattern: Ty<'a>, ty: Ty<'a>, types: &mut [Option<Ty<'a>>]) -> bool {
        match (self.typed.resolve(pattern), ty) {
            (Ty::Parameter(index), _) => self.typed.is_same_type(*types[index].get_or_insert(ty), ty),
            (Ty::Apply(own, patterns), Ty::Apply(name, arguments)) => {
                own == name && patterns.iter().zip(arguments).all(|(&pattern, &ty)| self.matches(pattern, ty, types))
            }
            _ => matches!(ty, Ty::Apply(TypeName::ANY, _)),
        }
    }

    /// `ty` with `types` for its type variables, and no unknowns.
    fn closed(&self, ty: Ty<'a>, types: &[Ty<'a>]) -> Ty<'a> {
        match self.typed.resolve(ty) {
            // That has had its error.
            _ if matches!(ty, Ty::Unknown(_)) && self.is_too_large(ty) => Ty::of(TypeName::ANY),
            Ty::Parameter(index) => types[index],
            Ty::Unknown(_) => Ty::of(TypeName::ANY),
            Ty::Apply(name, arguments) => {
                Ty::Apply(name, self.arena.alloc_slice_fill_iter(arguments.iter().map(|&it| self.closed(it, types))))
            }
        }
    }
}
