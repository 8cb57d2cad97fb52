//! `#eval`, and formulas as conclusions, against a direct evaluator.

use fastrand::Rng;
use itertools::Itertools;

use super::{pick, seeds};
use crate::support::{Project, text};

const SIZE: usize = 3;

/// Each value has a constant of a finite type and an integer. A program defines its relations on either.
struct Model {
    is_numeric: bool,
    relation: [[bool; SIZE]; SIZE],
    function: [usize; SIZE],
}

enum Term {
    Variable(usize),
    Value(usize),
    Image(Box<Term>),
}

enum Formula {
    Related(Term, Term),
    Equal(Term, Term),
    Not(Box<Formula>),
    Binary(&'static str, Box<[Formula; 2]>),
    /// Over the values below the number.
    Quantified(&'static str, usize, Box<Formula>),
}
use Formula::*;

fn term(rng: &mut Rng, depth: usize) -> Term {
    match rng.u8(..6) {
        0 => Term::Image(Box::new(term(rng, depth))),
        1.. if depth > 0 && rng.u8(..5) > 0 => Term::Variable(rng.usize(..depth)),
        _ => Term::Value(rng.usize(..SIZE)),
    }
}

fn formula(rng: &mut Rng, depth: usize, size: usize) -> Formula {
    match if size == 0 { rng.u8(..3) } else { rng.u8(2..12) } {
        0 | 2 => Related(term(rng, depth), term(rng, depth)),
        1 => Equal(term(rng, depth), term(rng, depth)),
        3 => Not(Box::new(formula(rng, depth, size - 1))),
        4..8 => Binary(pick(rng, &[",", ";", "=>", "<=>"]), Box::new([(); 2].map(|()| formula(rng, depth, size - 1)))),
        _ => Quantified(
            pick(rng, &["forall", "exists"]),
            pick(rng, &[0, 2, SIZE, SIZE, SIZE]),
            Box::new(formula(rng, depth + 1, size - 1)),
        ),
    }
}

impl Model {
    fn constant(&self, value: usize) -> String {
        format!("{}{value}", if self.is_numeric { "" } else { "v" })
    }

    fn program(&self) -> String {
        let mut text = match self.is_numeric {
            true => "type t = int.".to_owned(),
            false => "t : type. v0 : t. v1 : t. v2 : t.".to_owned(),
        } + "\npred r(t,t). func f(t) = t.\n";
        for a in 0..SIZE {
            text += &format!("f({}) = {}.\n", self.constant(a), self.constant(self.function[a]));
            // Twice, since a second proof must change nothing.
            for b in (0..SIZE).filter(|&b| self.relation[a][b]).flat_map(|b| [b, b]) {
                text += &format!("r({},{}).\n", self.constant(a), self.constant(b));
            }
        }
        text
    }

    fn show_term(&self, term: &Term) -> String {
        match term {
            Term::Variable(level) => format!("X{level}"),
            Term::Value(value) => self.constant(*value),
            Term::Image(inner) => format!("f({})", self.show_term(inner)),
        }
    }

    fn show(&self, formula: &Formula, depth: usize) -> String {
        match formula {
            Related(a, b) => format!("r({},{})", self.show_term(a), self.show_term(b)),
            Equal(a, b) => format!("{} = {}", self.show_term(a), self.show_term(b)),
            Not(inner) => format!("not {}", self.show(inner, depth)),
            Binary(sign, parts) => format!("({} {sign} {})", self.show(&parts[0], depth), self.show(&parts[1], depth)),
            Quantified(word, count, body) => {
                let domain = match *count {
                    _ if self.is_numeric => format!("in 0..{}", *count as i64 - 1),
                    SIZE => ": t".to_owned(),
                    _ => format!("in [{}]", (0..*count).map(|it| self.constant(it)).join(",")),
                };
                format!("({word} X{depth} {domain}. {})", self.show(body, depth + 1))
            }
        }
    }

    fn value(&self, term: &Term, values: &[usize]) -> usize {
        match term {
            Term::Variable(level) => values[*level],
            Term::Value(value) => *value,
            Term::Image(inner) => self.function[self.value(inner, values)],
        }
    }

    fn holds(&self, formula: &Formula, values: &[usize]) -> bool {
        match formula {
            Related(a, b) => self.relation[self.value(a, values)][self.value(b, values)],
            Equal(a, b) => self.value(a, values) == self.value(b, values),
            Not(inner) => !self.holds(inner, values),
            Binary(sign, parts) => match (*sign, self.holds(&parts[0], values), self.holds(&parts[1], values)) {
                (",", a, b) => a && b,
                (";", a, b) => a || b,
                ("=>", a, b) => !a || b,
                (_, a, b) => a == b,
            },
            Quantified(word, ..) => self.witness(formula, values).is_some() == (*word == "exists"),
        }
    }

    /// The first value that settles a quantified formula.
    fn witness(&self, formula: &Formula, values: &[usize]) -> Option<usize> {
        let Quantified(word, count, body) = formula else { return None };
        (0..*count).find(|&value| self.holds(body, &[values, &[value]].concat()) == (*word == "exists"))
    }
}

fn model(rng: &mut Rng, is_numeric: bool) -> Model {
    let relation = [(); SIZE].map(|()| [(); SIZE].map(|()| rng.bool()));
    Model { is_numeric, relation, function: [(); SIZE].map(|()| rng.usize(..SIZE)) }
}

#[test]
fn eval_agrees_with_a_direct_evaluator() {
    let mut seen = [0; 3];
    for seed in seeds(20) {
        let rng = &mut Rng::with_seed(seed);
        let (model, formulas) = (model(rng, seed % 2 == 0), [(); 100].map(|()| formula(rng, 0, 4)));
        let directives: String = formulas.iter().map(|it| format!("#eval {}.\n", model.show(it, 0))).collect();
        let lines = Project::new(model.program() + &directives)
            .json("run", &["--jit", if seed % 4 < 2 { "off" } else { "on" }]);
        for (formula, line) in formulas.iter().zip_eq(&lines) {
            let holds = model.holds(formula, &[]);
            assert_eq!(text(line, "answer"), if holds { "yes" } else { "no" }, "seed {seed}: {line}");
            seen[usize::from(holds)] += 1;
            if let Some(value) = model.witness(formula, &[]) {
                assert_eq!(line["bindings"]["X0"], model.constant(value), "seed {seed}: {line}");
                seen[2] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 300), "{seen:?}");
}

#[test]
fn an_entailment_has_a_counterexample_just_if_the_evaluator_finds_one() {
    let mut seen = [0; 2];
    for seed in seeds(10) {
        let rng = &mut Rng::with_seed(seed);
        let (model, claims) = (model(rng, false), [(); 40].map(|()| [(); 2].map(|()| formula(rng, 1, 3))));
        let check = |(number, [premise, claim]): (usize, &[Formula; 2])| {
            let (premise, claim) = (model.show(premise, 1), model.show(claim, 1));
            format!("#check \"{number}\" 3 : f(X0) = f(X0), {premise} => {claim}, true.\n")
        };
        let project = Project::new(model.program() + &claims.iter().enumerate().map(check).collect::<String>());
        for flags in [&["--plain", "--jit", "off"][..], &[]] {
            for ([premise, claim], line) in claims.iter().zip_eq(project.json("check", flags)) {
                let refutes = |value: usize| model.holds(premise, &[value]) && !model.holds(claim, &[value]);
                let found = (0..SIZE).find(|&value| line["bindings"]["X0"] == model.constant(value));
                assert!(found.map_or(!(0..SIZE).any(refutes), refutes), "seed {seed} {flags:?}: {line}");
                seen[usize::from(found.is_some())] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
}
