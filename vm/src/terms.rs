//! Terms outside a machine: for printing, and for handing to another machine.

use crate::limits::MAX_ANSWER_GROWTH;
use crate::machine::Machine;
use crate::module::{ConstructorId, NameSite};
use crate::nominal::Scope;
use crate::support::{Map, Set, deep};
use crate::word::{Origin, Tag, Word};

pub type NodeId = usize;

/// Names and variables are numbered from 0 in order of appearance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Int(i64),
    Char(char),
    Constructor(ConstructorId, Box<[NodeId]>),
    Name(usize),
    Abstraction(usize, NodeId),
    Variable(usize),
    Swap(usize, usize, NodeId),
}

impl Node {
    pub fn parts(&self) -> &[NodeId] {
        match self {
            Self::Constructor(_, fields) => fields,
            Self::Abstraction(_, inner) | Self::Swap(_, _, inner) => std::slice::from_ref(inner),
            Self::Int(_) | Self::Char(_) | Self::Name(_) | Self::Variable(_) => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub site: NameSite,
    /// It is spelt so in the query or the check.
    pub written: bool,
    /// It occurs somewhere outside every binder of it.
    pub free: bool,
    /// The same in every export from one branch of one machine, and greater for a younger name.
    pub identity: usize,
}

/// Several terms that share names and variables. A node's parts come before it.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub nodes: Vec<Node>,
    pub roots: Vec<NodeId>,
    pub names: Vec<Name>,
    /// Each is `left # right`.
    pub constraints: Vec<(NodeId, NodeId)>,
}

struct Exporter<'a, 'm> {
    machine: &'a mut Machine<'m>,
    terms: Terms,
    /// Each name, with the number of its binders around the current place.
    names: Vec<(Word, usize)>,
    variables: Vec<Word>,
    /// The binders around the current place, and each pair of a binder and a variable under it.
    binders: Vec<usize>,
    enclosed: Set<(usize, usize)>,
    numbers: Map<Word, usize>,
    node_limit: usize,
}

impl Machine<'_> {
    /// Copies terms out, with the constraints on their variables. Returns `None` if writing out
    /// their shared parts would make them too large.
    pub fn export(&mut self, roots: &[Word]) -> Option<Terms> {
        let start = self.checkpoint();
        let mut exporter = Exporter {
            node_limit: 2 * self.heap.top + MAX_ANSWER_GROWTH,
            machine: self,
            terms: Terms::default(),
            names: Vec::new(),
            variables: Vec::new(),
            binders: Vec::new(),
            enclosed: Set::default(),
            numbers: Map::default(),
        };
        let terms = exporter.all(roots).map(|()| exporter.terms);
        self.rewind(start);
        terms
    }

    /// Builds the roots. A variable in them may mention any name. Returns `None` if one is under a swapping.
    pub fn import(&mut self, terms: &Terms) -> Option<Vec<Word>> {
        let mut names = Vec::with_capacity(terms.names.len());
        for name in &terms.names {
            let origin = match name {
                Name { written: true, .. } => Origin::Written,
                Name { free: true, .. } => Origin::Free,
                _ => Origin::Binder,
            };
            let site = self.intern_site(name.site.clone());
            names.push(self.new_name(site, origin));
        }
        let mut variables: Map<usize, Word> = Map::default();
        let mut words: Vec<Word> = Vec::with_capacity(terms.nodes.len());
        for node in &terms.nodes {
            words.push(match node {
                Node::Int(value) => Word::int(*value),
                Node::Char(value) => Word::char(*value),
                Node::Name(name) => names[*name],
                Node::Abstraction(name, body) => self.build(Tag::Abstraction as u32, &[names[*name], words[*body]]),
                Node::Constructor(id, fields) => {
                    let fields: Vec<Word> = fields.iter().map(|&field| words[field]).collect();
                    self.build(self.module.constructors[id.index()].functor.0, &fields)
                }
                Node::Variable(number) => {
                    *variables.entry(*number).or_insert_with(|| self.new_variable(self.current_scope()))
                }
                Node::Swap(..) => return None,
            });
        }
        Some(terms.roots.iter().map(|&root| words[root]).collect())
    }
}

impl Exporter<'_, '_> {
    fn all(&mut self, roots: &[Word]) -> Option<()> {
        self.terms.roots = roots.iter().map(|&root| self.term(root)).collect::<Option<_>>()?;
        // A waiting goal may bring in more variables.
        let mut number = 0;
        while let Some(&variable) = self.variables.get(number) {
            let (_, mut goals) = self.machine.split_waiting(Scope::of(variable));
            while goals != 0 {
                let (term, _, rest) = self.machine.uncons(goals);
                let first = self.terms.nodes.len();
                let constraint = (self.push(Node::Variable(number)), self.term(term)?);
                // The term may since have come to hold nothing that a name could be in.
                let may_mention = |node: &Node| matches!(node, Node::Name(_) | Node::Variable(_));
                if self.terms.nodes[first + 1..].iter().any(may_mention) {
                    self.terms.constraints.push(constraint);
                }
                goals = rest;
            }
            number += 1;
        }
        for number in 0..self.variables.len() {
            let scope = Scope::of(self.variables[number]);
            for name in 0..self.names.len() {
                // A bound name's identity matters only to the variables under its binder.
                let matters = self.terms.names[name].free || self.enclosed.contains(&(name, number));
                if matters && scope != Scope::NAMELESS && !self.machine.admits(scope, self.names[name].0) {
                    let constraint = (self.push(Node::Name(name)), self.push(Node::Variable(number)));
                    self.terms.constraints.push(constraint);
                }
            }
        }
        Some(())
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.terms.nodes.push(node);
        self.terms.nodes.len() - 1
    }

    fn name(&mut self, name: Word) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            let site = self.machine.sites[name.site().index()].clone();
            self.terms.names.push(Name {
                site,
                written: name.origin() == Origin::Written,
                free: false,
                identity: name.index(),
            });
            self.names.push((name, 0));
            self.names.len() - 1
        })
    }

    fn term(&mut self, term: Word) -> Option<NodeId> {
        if self.terms.nodes.len() > self.node_limit || self.machine.halt.is_some() {
            return None;
        }
        let node = deep(|| self.node(term))?;
        Some(self.push(node))
    }

    fn node(&mut self, term: Word) -> Option<Node> {
        let term = self.machine.resolve(term);
        Some(match term.tag() {
            Tag::Int => Node::Int(term.as_int()?),
            Tag::Char => Node::Char(term.as_char()?),
            Tag::Name => {
                let name = self.name(term);
                self.terms.names[name].free |= self.names[name].1 == 0;
                Node::Name(name)
            }
            Tag::Ref | Tag::Parameter => {
                let number = *self.numbers.entry(term).or_insert_with(|| {
                    // A parameter has no constraints to show.
                    self.variables.push(if term.tag() == Tag::Ref { term } else { Word(0) });
                    self.variables.len() - 1
                });
                self.enclosed.extend(self.binders.iter().map(|&binder| (binder, number)));
                Node::Variable(number)
            }
            Tag::Struct => {
                let cells = term.index()..term.index() + term.functor().arity();
                let fields = cells.map(|index| self.term(self.machine.heap.get(index)));
                Node::Constructor(term.functor().id(), fields.collect::<Option<_>>()?)
            }
            Tag::Abstraction => {
                let (binder, body) = self.machine.heap.cells.pair(term);
                let name = self.name(binder);
                self.names[name].1 += 1;
                self.binders.push(name);
                let body = self.term(body)?;
                self.binders.pop();
                self.names[name].1 -= 1;
                Node::Abstraction(name, body)
            }
            Tag::Suspension => {
                let (perm, inner) = self.machine.suspension(term);
                let mut node = self.node(inner)?;
                for (a, b) in self.machine.swaps(perm).into_iter().rev() {
                    let (a, b) = (self.name(a), self.name(b));
                    (self.terms.names[a].free, self.terms.names[b].free) = (true, true);
                    node = Node::Swap(a, b, self.push(node));
                }
                node
            }
        })
    }
}
