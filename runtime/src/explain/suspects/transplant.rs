//! Moves terms from one place to another: to an edited program, whose types may be numbered differently, or into another
//! case.

use fastrand::Rng;
use gainsay_compiler::{Check, Program, Role};
use gainsay_vm::support::Map;
use gainsay_vm::{ConstructorId, Module, Node, NodeId, Shape, Terms, TypeId};

/// The types and constructors of one check's cases, as another program numbers them.
pub(super) struct Renumbering {
    types: Map<TypeId, TypeId>,
    constructors: Map<ConstructorId, ConstructorId>,
}

impl Renumbering {
    /// Returns `None` unless the two checks, each of its program, have cases of just the same shape.
    pub fn new((from, own): (&Program, &Check), (to, other): (&Program, &Check)) -> Option<Self> {
        let (own, other) = (&own.parameters, &other.parameters);
        if !own.iter().map(|it| it.role).eq(other.iter().map(|it| it.role)) {
            return None;
        }
        let (from, to) = (from.code.module(), to.code.module());
        let mut this = Self { types: Map::default(), constructors: Map::default() };
        let mut pending: Vec<(TypeId, TypeId)> = own.iter().zip(other).map(|(old, new)| (old.ty, new.ty)).collect();
        while let Some((old, new)) = pending.pop() {
            match this.types.insert(old, new) {
                Some(known) if known == new => continue,
                Some(_) => return None,
                None => {}
            }
            match (&from.types[old.index()].shape, &to.types[new.index()].shape) {
                (Shape::Data { constructors: olds }, Shape::Data { constructors: news })
                    if olds.len() == news.len() =>
                {
                    for (old, new) in olds.clone().zip(news.clone()) {
                        let (own, other) =
                            (&from.constructors[old as usize].fields, &to.constructors[new as usize].fields);
                        if own.len() != other.len() {
                            return None;
                        }
                        this.constructors.insert(ConstructorId(old), ConstructorId(new));
                        pending.extend(own.iter().copied().zip(other.iter().copied()));
                    }
                }
                (&Shape::Abstraction { binder, body }, &Shape::Abstraction { binder: new_binder, body: new_body }) => {
                    pending
                        .extend([(from.sites[binder.index()].ty, to.sites[new_binder.index()].ty), (body, new_body)]);
                }
                (Shape::Name { .. }, Shape::Name { .. }) | (Shape::Int, Shape::Int) | (Shape::Char, Shape::Char) => {}
                _ => return None,
            }
        }
        Some(this)
    }

    /// Returns `None` if `terms` have a part that is not plain data, such as an application of a bound function.
    pub fn apply(&self, terms: &Terms) -> Option<Terms> {
        let mut terms = terms.clone();
        for name in &mut terms.names {
            name.site.ty = *self.types.get(&name.site.ty)?;
        }
        for node in &mut terms.nodes {
            match node {
                Node::Constructor(id, _) => *id = *self.constructors.get(id)?,
                Node::Lambda(_, _, ty) => *ty = *self.types.get(ty)?,
                _ => {}
            }
        }
        Some(terms)
    }
}

/// The constructors and integers under `roots`, each with its type if it is a constructor.
fn subterms(terms: &Terms, mut roots: Vec<NodeId>, module: &Module) -> Vec<(NodeId, Option<TypeId>)> {
    let mut found = Vec::new();
    while let Some(node) = roots.pop() {
        match terms.nodes[node] {
            Node::Constructor(id, _) => found.push((node, Some(module.constructors[id.index()].ty))),
            Node::Int(_) => found.push((node, None)),
            _ => {}
        }
        // A part of a λ-term must stay under its binder.
        if !matches!(terms.nodes[node], Node::Lambda(..)) {
            roots.extend(terms.nodes[node].parts());
        }
    }
    found
}

/// `host` with a subterm of `donor` in the place of one that the conclusion reads. It need not meet the hypotheses.
pub(super) fn graft(host: &Terms, donor: &Terms, check: &Check, module: &Module, random: &mut Rng) -> Option<Terms> {
    let read =
        check.parameters.iter().zip(&host.roots).filter(|(it, _)| matches!(it.role, Role::Bounded | Role::Result));
    let (place, ty) = random.choice(subterms(host, read.map(|(_, &root)| root).collect(), module))?;
    let mut fitting = subterms(donor, donor.roots.clone(), module);
    fitting.retain(|&(_, other)| other == ty);
    let (scion, _) = random.choice(fitting)?;

    // The donor's nodes go first, since the parts of a node must come before it.
    let (nodes, names) = (donor.nodes.len(), donor.names.len());
    let mut grafted =
        Terms { nodes: donor.nodes.clone(), names: [&donor.names[..], &host.names].concat(), ..Terms::default() };
    for (number, node) in host.nodes.iter().enumerate() {
        grafted.nodes.push(match *node {
            _ if number == place => donor.nodes[scion].clone(),
            Node::Constructor(id, ref fields) => Node::Constructor(id, fields.iter().map(|it| it + nodes).collect()),
            Node::Name(name) => Node::Name(name + names),
            Node::Abstraction(name, body) => Node::Abstraction(name + names, body + nodes),
            Node::Lambda(name, body, ty) => Node::Lambda(name + names, body + nodes, ty),
            Node::Int(_) | Node::Char(_) => node.clone(),
            Node::Variable(_) | Node::Swap(..) | Node::Apply(_) | Node::Root(_) => return None,
        });
    }
    grafted.roots = host.roots.iter().map(|root| root + nodes).collect();
    Some(grafted)
}
