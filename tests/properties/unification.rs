//! Unification and freshness against a naive model.
//!
//! A problem is solved on open terms, and only then are its variables given each of a list of
//! ground values. The instances that survive must be exactly those that the model accepts.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;

use super::{pick, seeds};
use crate::support::{Project, TERMS};

/// `a` and `b` are written names, `n` is under `new`, and `d` occurs only in values.
const NAMES: [char; 3] = ['a', 'b', 'n'];
const NAME_VALUES: [char; 4] = ['a', 'b', 'n', 'd'];
/// `X` and `A` are introduced before `new n`; `Y` and `B` after it.
const VARIABLES: [char; 4] = ['X', 'Y', 'A', 'B'];

#[derive(Clone, PartialEq)]
enum Term {
    Unit,
    Name(char),
    /// The distance to its binder. Only `nameless` makes these.
    Bound(usize),
    Variable(usize),
    Var(Box<Term>),
    App(Box<Term>, Box<Term>),
    Lam(char, Box<Term>),
    Swap(char, char, Box<Term>),
}
use Term::*;

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unit | Bound(_) => write!(f, "unit"),
            Name(name) => write!(f, "{name}"),
            Variable(index) => write!(f, "{}", VARIABLES[*index]),
            Var(name) => write!(f, "var({name})"),
            App(left, right) => write!(f, "app({left},{right})"),
            Lam(name, body) => write!(f, "lam({name}\\{body})"),
            Swap(a, b, inner) => write!(f, "({a}~{b})({inner})"),
        }
    }
}

impl Term {
    /// The instance, with `rename` applied to every name.
    fn ground(&self, values: &[&Term], rename: &dyn Fn(char) -> char) -> Term {
        let part = |part: &Term| Box::new(part.ground(values, rename));
        match self {
            Unit | Bound(_) => self.clone(),
            Name(name) => Name(rename(*name)),
            Variable(index) => values[*index].ground(values, rename),
            Var(name) => Var(part(name)),
            App(left, right) => App(part(left), part(right)),
            Lam(name, body) => Lam(rename(*name), part(body)),
            Swap(a, b, inner) => inner.ground(values, &|name| {
                rename(if name == *a {
                    *b
                } else if name == *b {
                    *a
                } else {
                    name
                })
            }),
        }
    }

    /// De Bruijn's form of a ground term, in which equality up to renaming is plain equality.
    fn nameless(&self, binders: &[char]) -> Term {
        match self {
            Name(name) => binders.iter().rev().position(|binder| binder == name).map_or(Name(*name), Bound),
            Var(name) => Var(Box::new(name.nameless(binders))),
            App(left, right) => App(Box::new(left.nameless(binders)), Box::new(right.nameless(binders))),
            Lam(name, body) => Lam('_', Box::new(body.nameless(&[binders, &[*name]].concat()))),
            _ => self.clone(),
        }
    }

    fn contains(&self, name: &Term) -> bool {
        match self {
            Var(inner) | Lam(_, inner) => inner.contains(name),
            App(left, right) => left.contains(name) || right.contains(name),
            _ => self == name,
        }
    }

    fn meaning(&self, values: &[&Term]) -> Term {
        self.ground(values, &|name| name).nameless(&[])
    }
}

fn swapped(rng: &mut Rng, inner: Term) -> Term {
    Swap(pick(rng, &NAMES), pick(rng, &NAMES), Box::new(inner))
}

fn name(rng: &mut Rng) -> Term {
    match rng.u8(..5) {
        0 | 1 => Name(pick(rng, &NAMES)),
        2 | 3 => Variable(rng.usize(2..4)),
        _ => {
            let inner = name(rng);
            swapped(rng, inner)
        }
    }
}

fn term(rng: &mut Rng, depth: u8) -> Term {
    match rng.u8(..if depth == 0 { 4 } else { 11 }) {
        0..=2 => Variable(rng.usize(..2)),
        3 => Var(Box::new(name(rng))),
        4 => App(Box::new(term(rng, depth - 1)), Box::new(term(rng, depth - 1))),
        5..=8 => Lam(pick(rng, &NAMES), Box::new(term(rng, depth - 1))),
        _ => {
            let inner = term(rng, depth - 1);
            swapped(rng, inner)
        }
    }
}

/// A term of much the same shape, so that equations are often solvable.
fn similar(rng: &mut Rng, model: &Term) -> Term {
    match model {
        _ if rng.u8(..6) == 0 => term(rng, 1),
        App(left, right) => App(Box::new(similar(rng, left)), Box::new(similar(rng, right))),
        Lam(_, body) => Lam(pick(rng, &NAMES), Box::new(similar(rng, body))),
        Swap(_, _, inner) => similar(rng, inner),
        _ => term(rng, 0),
    }
}

fn values() -> [Vec<Term>; 4] {
    let var = |name: char| Box::new(Var(Box::new(Name(name))));
    let mut terms = vec![Unit, App(var('a'), var('n')), App(var('b'), var('n'))];
    terms.extend(NAME_VALUES.map(|name| *var(name)));
    terms.extend(
        [('a', 'a'), ('a', 'b'), ('b', 'n'), ('n', 'a'), ('n', 'n')].map(|(binder, name)| Lam(binder, var(name))),
    );
    let names = NAME_VALUES.map(Name).to_vec();
    [terms.clone(), terms, names.clone(), names]
}

#[test]
fn solutions_are_exactly_the_ground_instances_that_hold() {
    let values = values();
    let choices: Vec<String> = values
        .iter()
        .enumerate()
        .map(|(position, values)| {
            let numbered: Vec<String> =
                values.iter().enumerate().map(|(index, value)| format!("({index},{value})")).collect();
            format!("List.mem((I{position},{}),[{}])", VARIABLES[position], numbered.join(","))
        })
        .collect();
    let (mut source, mut expected) = (format!("#use \"list.apl\".\n{TERMS}"), Vec::new());
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let problem: Vec<(Term, char, Term)> = (0..rng.usize(1..4))
            .map(|_| {
                let subject = term(rng, 3);
                if rng.bool() { (name(rng), '#', subject) } else { (similar(rng, &subject), '=', subject) }
            })
            .collect();
        let goals: Vec<String> =
            problem.iter().map(|(left, relation, right)| format!("{left} {relation} {right}")).collect();
        let mut order = choices.clone();
        rng.shuffle(&mut order);
        source += &format!(
            "? exists X:tm, A:id. new n:id. exists Y:tm, B:id. {}, {}. % seed {seed}\n",
            goals.join(", "),
            order.join(", ")
        );

        let mut holding = BTreeSet::new();
        for number in 0..values.iter().map(Vec::len).product() {
            let mut rest: usize = number;
            let indices = values.each_ref().map(|values| {
                let index = rest % values.len();
                rest /= values.len();
                index
            });
            let instance: Vec<&Term> = values.iter().zip(indices).map(|(values, index)| &values[index]).collect();
            let in_scope = [0, 2].iter().all(|&old| !instance[old].meaning(&[]).contains(&Name('n')));
            let holds = problem.iter().all(|(left, relation, right)| match relation {
                '=' => left.meaning(&instance) == right.meaning(&instance),
                _ => !right.meaning(&instance).contains(&left.meaning(&instance)),
            });
            if in_scope && holds {
                holding.insert(indices.map(|index| index.to_string()).to_vec());
            }
        }
        expected.push(holding);
    }
    let solvable = expected.iter().filter(|instances| !instances.is_empty()).count();
    assert!(solvable > expected.len() / 4 && solvable < expected.len() * 9 / 10, "{solvable}");

    let queries: Vec<(usize, &str)> = source.lines().enumerate().filter(|(_, line)| line.starts_with('?')).collect();
    let mut found = vec![BTreeSet::new(); queries.len()];
    for line in Project::new(&source).json("run", &["--answers", "100000"]) {
        if line["answer"] != "no" {
            let indices: Vec<String> =
                (0..4).map(|position| line["bindings"][format!("I{position}")].as_str().unwrap().to_owned()).collect();
            found[line["line"].as_u64().unwrap() as usize - 1 - queries[0].0].insert(indices);
        }
    }
    for ((found, expected), (_, query)) in found.iter().zip(&expected).zip(&queries) {
        assert!(found == expected, "{query}\ndiffers on {:?}", found.symmetric_difference(expected).next());
    }
}
