//! Clause indexing: a tree of switches on whichever arguments tell the clauses apart, with a
//! chain of `Try`, `Retry` and `Trust` at each leaf where several remain.

use gainsay_vm::support::{Few, Map};
use gainsay_vm::{Address, Instr, Reg, Word};

use crate::ir::core::{Definition, Step, Term};

/// Arguments that one call may switch on.
const MAX_SWITCHES: usize = 3;
/// How much longer than the list of clauses the chains under one switch may be, in all. Clauses
/// with a variable at that argument are repeated in each.
const MAX_REPETITION: usize = 16;

#[derive(Clone, Copy)]
enum Target {
    Fail,
    Clause(usize),
    Node(usize),
}

enum Node {
    Switch { src: Reg, cases: Vec<(Word, Target)>, open: Target, other: Target },
    Chain(Few<usize>),
}

pub(super) struct Index<'d, 'a> {
    definition: &'d Definition<'a>,
    /// Each comes after those that it leads to.
    nodes: Vec<Node>,
    /// The node for each list of clauses and of arguments already switched on, so that equal subtrees are shared.
    known: Map<(Few<usize>, Few<usize>), Target>,
}

impl<'d, 'a> Index<'d, 'a> {
    pub fn plan(definition: &'d Definition<'a>) -> Self {
        let mut index = Self { definition, nodes: Vec::new(), known: Map::default() };
        index.select((0..definition.clauses.len()).collect(), Few::new());
        index
    }

    fn key(&self, clause: usize, argument: usize) -> Option<Word> {
        match self.definition.clauses[clause].head[argument] {
            Term::Const(value) => Some(value),
            Term::Struct { functor, .. } => Some(Word::constant(functor)),
            _ => None,
        }
    }

    /// Whether it is the clause that tries the assumptions about a name at that argument, and so fails for a
    /// constructor.
    fn needs_name(&self, clause: usize, argument: usize) -> bool {
        let clause = &self.definition.clauses[clause];
        matches!(
            (clause.head[argument], &clause.body[..]),
            (Term::Var(own), &[Step::GetAssumed(..), Step::FindAssumed(_, _, Term::Var(key)), ..]) if own == key
        )
    }

    /// The clauses that have a key at `argument`, each after that and in their order, and those that have none.
    fn group(&self, clauses: &[usize], argument: usize) -> (Few<(Word, usize)>, Few<usize>) {
        let (mut keyed, mut unkeyed) = (Few::new(), Few::new());
        for &clause in clauses {
            match self.key(clause, argument) {
                Some(key) => keyed.push((key, clause)),
                None => unkeyed.push(clause),
            }
        }
        keyed.sort_unstable();
        (keyed, unkeyed)
    }

    /// The argument that leaves the fewest clauses on average, if any rules one out.
    fn best_argument(&self, clauses: &[usize], used: &[usize]) -> Option<usize> {
        if used.len() >= MAX_SWITCHES {
            return None;
        }
        let scored = (0..self.definition.arity).filter(|argument| !used.contains(argument)).filter_map(|argument| {
            let mut keys: Few<Word> = clauses.iter().filter_map(|&clause| self.key(clause, argument)).collect();
            let unkeyed = clauses.len() - keys.len();
            keys.sort_unstable();
            keys.dedup();
            let chained = clauses.len() - unkeyed + unkeyed * keys.len();
            let discriminates = keys.len() + usize::from(unkeyed > 0) > 1;
            if !discriminates || chained > MAX_REPETITION * clauses.len() {
                return None;
            }
            // The mean length of a chain, in 64ths.
            Some((chained * 64 / keys.len(), argument))
        });
        scored.min().map(|(_, argument)| argument)
    }

    /// The code that chooses among `clauses`, given that the arguments in `used` have been switched on.
    fn select(&mut self, clauses: Few<usize>, mut used: Few<usize>) -> Target {
        match clauses[..] {
            [] => return Target::Fail,
            [only] => return Target::Clause(only),
            _ => {}
        }
        let argument = self.best_argument(&clauses, &used);
        match argument {
            Some(argument) => used.push(argument),
            None => used.clear(),
        }
        let key = (clauses, used);
        if let Some(&target) = self.known.get(&key) {
            return target;
        }
        let (clauses, used) = &key;
        let node = match argument {
            None => Node::Chain(clauses.clone()),
            Some(argument) => {
                let (keyed, unkeyed) = self.group(clauses, argument);
                let mut cases = Vec::with_capacity(keyed.len());
                for same_key in keyed.chunk_by(|a, b| a.0 == b.0) {
                    let mut matching: Few<usize> = same_key.iter().map(|&(_, clause)| clause).collect();
                    matching.extend(unkeyed.iter().copied().filter(|&clause| !self.needs_name(clause, argument)));
                    matching.sort_unstable();
                    cases.push((same_key[0].0, self.select(matching, used.clone())));
                }
                let other = self.select(unkeyed, used.clone());
                Node::Switch { src: argument as Reg, cases, open: self.select(clauses.clone(), used.clone()), other }
            }
        };
        self.nodes.push(node);
        *self.known.entry(key).or_insert(Target::Node(self.nodes.len() - 1))
    }

    /// In instructions. A predicate with no clauses gets one `Fail`.
    pub fn length(&self) -> usize {
        self.nodes.iter().map(|node| self.node_length(node)).sum::<usize>()
            + usize::from(self.definition.clauses.is_empty())
    }

    /// Writes the nodes at `start`, root first, so that every jump goes forward.
    pub fn write(&self, code: &mut [Instr], start: Address, clauses: &[Address]) {
        let mut offsets: Few<usize> = Few::new();
        let mut offset = self.length();
        for node in &self.nodes {
            offset -= self.node_length(node);
            offsets.push(offset);
        }
        let address = |target: Target| match target {
            Target::Fail => Instr::FAIL,
            Target::Clause(clause) => clauses[clause],
            Target::Node(node) => start + offsets[node] as Address,
        };
        let arity = self.definition.arity as u16;
        for (node, &offset) in self.nodes.iter().zip(&offsets) {
            match node {
                Node::Switch { src, cases, open, other } => {
                    let cases = cases.iter().map(|&(key, target)| (key, address(target))).collect();
                    code[offset] = Instr::Switch { src: *src, cases, open: address(*open), other: address(*other) };
                }
                Node::Chain(chain) => {
                    let links = chain.iter().enumerate().map(|(position, &number)| {
                        let clause = clauses[number];
                        match chain.get(position + 1).map(|&next| self.definition.clauses[next].cost) {
                            Some(rest_needs) if position == 0 => Instr::Try { arity, clause, rest_needs },
                            Some(rest_needs) => Instr::Retry { arity, clause, rest_needs },
                            None => Instr::Trust { arity, clause },
                        }
                    });
                    let probe = self.definition.tight.then_some(Instr::Probe { arity });
                    for (slot, instr) in code[offset..].iter_mut().zip(probe.into_iter().chain(links)) {
                        *slot = instr;
                    }
                }
            }
        }
    }

    fn node_length(&self, node: &Node) -> usize {
        match node {
            Node::Switch { .. } => 1,
            Node::Chain(clauses) => usize::from(self.definition.tight) + clauses.len(),
        }
    }
}
