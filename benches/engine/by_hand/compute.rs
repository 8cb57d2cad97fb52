//! The computations of `benches/compute`, written by hand over an arena: close to the least that they can cost.

use std::hint::black_box;

use self::Node::{App, Branch, Lam, Leaf, Var};

type Term = u32;

/// A variable is an index or a name. With indices, a `Lam`'s name is not used.
#[derive(Clone, Copy)]
enum Node {
    Var(i64),
    Lam(i64, Term),
    App(Term, Term),
    Leaf,
    Branch(Term, i64, Term),
}

#[derive(Default)]
struct Arena {
    nodes: Vec<Node>,
    names: i64,
}

impl Arena {
    fn put(&mut self, node: Node) -> Term {
        self.nodes.push(node);
        self.nodes.len() as Term - 1
    }

    fn get(&self, term: Term) -> Node {
        self.nodes[term as usize]
    }

    fn size(&self, term: Term) -> i64 {
        match self.get(term) {
            Var(_) => 1,
            Leaf => 0,
            Lam(_, body) => 1 + self.size(body),
            App(left, right) | Branch(left, _, right) => 1 + self.size(left) + self.size(right),
        }
    }

    fn shift(&mut self, cutoff: i64, term: Term) -> Term {
        let node = match self.get(term) {
            Var(index) => Var(if index < cutoff { index } else { index + 1 }),
            Lam(name, body) => Lam(name, self.shift(cutoff + 1, body)),
            App(left, right) => App(self.shift(cutoff, left), self.shift(cutoff, right)),
            other => other,
        };
        self.put(node)
    }

    fn replace_index(&mut self, term: Term, wanted: i64, value: Term) -> Term {
        let node = match self.get(term) {
            Var(index) if index == wanted => return value,
            Var(index) => Var(if index < wanted { index } else { index - 1 }),
            Lam(name, body) => {
                let value = self.shift(0, value);
                Lam(name, self.replace_index(body, wanted + 1, value))
            }
            App(left, right) => App(self.replace_index(left, wanted, value), self.replace_index(right, wanted, value)),
            other => other,
        };
        self.put(node)
    }

    fn is_free(&self, name: i64, term: Term) -> bool {
        match self.get(term) {
            Var(own) => own == name,
            Lam(binder, body) => binder != name && self.is_free(name, body),
            App(left, right) => self.is_free(name, left) || self.is_free(name, right),
            Leaf | Branch(..) => false,
        }
    }

    /// A binder is renamed only where it would capture.
    fn replace_name(&mut self, term: Term, wanted: i64, value: Term) -> Term {
        let node = match self.get(term) {
            Var(name) if name == wanted => return value,
            Lam(binder, body) if binder != wanted && self.is_free(binder, value) => {
                self.names += 1;
                let (new, variable) = (self.names, self.put(Var(self.names)));
                let body = self.replace_name(body, binder, variable);
                Lam(new, self.replace_name(body, wanted, value))
            }
            Lam(binder, body) if binder != wanted => Lam(binder, self.replace_name(body, wanted, value)),
            App(left, right) => App(self.replace_name(left, wanted, value), self.replace_name(right, wanted, value)),
            _ => return term,
        };
        self.put(node)
    }

    fn normal<const HAS_NAMES: bool>(&mut self, term: Term) -> Term {
        let node = match self.get(term) {
            Lam(name, body) => Lam(name, self.normal::<HAS_NAMES>(body)),
            App(left, right) => {
                let (left, right) = (self.normal::<HAS_NAMES>(left), self.normal::<HAS_NAMES>(right));
                if let Lam(name, body) = self.get(left) {
                    let reduct = if HAS_NAMES {
                        self.replace_name(body, name, right)
                    } else {
                        self.replace_index(body, 0, right)
                    };
                    return self.normal::<HAS_NAMES>(reduct);
                }
                App(left, right)
            }
            other => other,
        };
        self.put(node)
    }

    /// Its variables are 1 and 0, as indices and as names.
    fn church(&mut self, count: i64) -> Term {
        let mut body = self.put(Var(0));
        for _ in 0..count {
            let function = self.put(Var(1));
            body = self.put(App(function, body));
        }
        let inner = self.put(Lam(0, body));
        self.put(Lam(1, inner))
    }

    fn insert(&mut self, key: i64, tree: Term) -> Term {
        let node = match self.get(tree) {
            Branch(left, own, right) if key < own => Branch(self.insert(key, left), own, right),
            Branch(left, own, right) if own < key => Branch(left, own, self.insert(key, right)),
            Leaf => Branch(tree, key, tree),
            same => same,
        };
        self.put(node)
    }
}

/// The sizes of what `make` gives in each round, added up.
fn sum_of_sizes(rounds: i64, make: impl Fn(&mut Arena, i64) -> Term) -> i64 {
    let (mut arena, mut sum) = (Arena::default(), 0);
    for round in 1..=rounds {
        arena.nodes.clear();
        arena.names = 1;
        let result = make(&mut arena, round);
        sum += arena.size(result);
    }
    sum
}

pub fn powers<const HAS_NAMES: bool>(rounds: i64) -> i64 {
    sum_of_sizes(rounds, |arena, _| {
        let (eight, two) = (arena.church(black_box(8)), arena.church(2));
        let power = arena.put(App(eight, two));
        arena.normal::<HAS_NAMES>(power)
    })
}

pub fn trees(rounds: i64) -> i64 {
    sum_of_sizes(rounds, |arena, mut key| {
        let mut tree = arena.put(Leaf);
        for _ in 0..200 {
            tree = arena.insert(key, tree);
            key = (key * 75 + 74) % 65537;
        }
        tree
    })
}
