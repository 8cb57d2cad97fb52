//! `records.ott` beside a type checker and a reducer of its own, on random terms with clashing names.

use fastrand::Rng;

use super::{project, records};
use crate::support::text;

const NAMES: [&str; 3] = ["a", "b", "c"];
const LABELS: [&str; 2] = ["A", "B"];

#[derive(Clone, PartialEq)]
enum Type {
    Unit,
    Arrow(Box<Type>, Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Record(Vec<(&'static str, Type)>),
}

#[derive(Clone)]
enum Term {
    Var(String),
    Nil,
    Abs(String, Type, Box<Term>),
    App(Box<Term>, Box<Term>),
    Pair(Box<Term>, Box<Term>),
    Split([String; 2], Box<Term>, Box<Term>),
    Record(Vec<(&'static str, Term)>),
    Field(Box<Term>, &'static str),
}

fn fields<T>(fields: &[(&str, T)], sign: char, show: impl Fn(&T) -> String) -> String {
    let each: Vec<String> = fields.iter().map(|(label, field)| format!("{label} {sign} {}", show(field))).collect();
    format!("{{ {} }}", each.join(", "))
}

impl Type {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        match if depth == 0 { 0 } else { rng.u8(..6) } {
            3 => Self::Arrow(Self::random(rng, depth - 1).into(), Self::random(rng, depth - 1).into()),
            4 => Self::Pair(Self::random(rng, depth - 1).into(), Self::random(rng, depth - 1).into()),
            5 => Self::Record(vec![(LABELS[0], Self::random(rng, depth - 1))]),
            _ => Self::Unit,
        }
    }

    fn show(&self) -> String {
        match self {
            Self::Unit => "unit".to_owned(),
            Self::Arrow(from, to) => format!("({} -> {})", from.show(), to.show()),
            Self::Pair(first, second) => format!("({} * {})", first.show(), second.show()),
            Self::Record(all) => fields(all, ':', Self::show),
        }
    }
}

impl Term {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        let first = rng.usize(..NAMES.len());
        let [name, other] = [first, (first + 1) % NAMES.len()].map(|it| NAMES[it].to_owned());
        let label = |rng: &mut Rng| LABELS[rng.usize(..LABELS.len())];
        let part = |rng: &mut Rng| Box::new(Self::random(rng, depth - 1));
        let record = |rng: &mut Rng| Self::Record((0..rng.u8(..3)).map(|_| (label(rng), *part(rng))).collect());
        match rng.u8(..if depth == 0 { 3 } else { 14 }) {
            0 | 1 => Self::Var(name),
            2 => Self::Nil,
            3..=5 => Self::Abs(name, Type::random(rng, 1), part(rng)),
            6 => Self::App(part(rng), part(rng)),
            7 | 8 => Self::App(Self::Abs(name, Type::random(rng, 1), part(rng)).into(), part(rng)),
            9 => Self::Pair(part(rng), part(rng)),
            10 | 11 => Self::Split([name, other], Self::Pair(part(rng), part(rng)).into(), part(rng)),
            12 => record(rng),
            _ => Self::Field(record(rng).into(), label(rng)),
        }
    }

    fn show(&self) -> String {
        match self {
            Self::Var(name) => name.clone(),
            Self::Nil => "nil".to_owned(),
            Self::Abs(name, ty, body) => format!("(\\{name} : {}. {})", ty.show(), body.show()),
            Self::App(function, argument) => format!("({} {})", function.show(), argument.show()),
            Self::Pair(first, second) => format!("<{}, {}>", first.show(), second.show()),
            Self::Split([x, y], pair, body) => format!("(let <{x}, {y}> = {} in {})", pair.show(), body.show()),
            Self::Record(all) => fields(all, '=', Self::show),
            Self::Field(record, label) => format!("({}.{label})", record.show()),
        }
    }

    fn has_free(&self, wanted: &str) -> bool {
        match self {
            Self::Var(name) => name == wanted,
            Self::Nil => false,
            Self::Abs(name, _, body) => name != wanted && body.has_free(wanted),
            Self::App(first, second) | Self::Pair(first, second) => first.has_free(wanted) || second.has_free(wanted),
            Self::Split(names, pair, body) => {
                pair.has_free(wanted) || (names.iter().all(|name| name != wanted) && body.has_free(wanted))
            }
            Self::Record(all) => all.iter().any(|(_, field)| field.has_free(wanted)),
            Self::Field(record, _) => record.has_free(wanted),
        }
    }

    /// Replaces all of `pairs` at once, and renames each binder to one that no term here has.
    fn replaced(&self, pairs: &[(String, Term)]) -> Self {
        let inside = |part: &Self| Box::new(part.replaced(pairs));
        let renaming = |name: &String, number: usize| (name.clone(), Self::Var(format!("w{}", pairs.len() + number)));
        match self {
            Self::Var(name) => pairs.iter().find(|(old, _)| old == name).map_or(self, |(_, new)| new).clone(),
            Self::Nil => Self::Nil,
            Self::Abs(name, ty, body) => {
                let pairs = [&[renaming(name, 0)], pairs].concat();
                Self::Abs(pairs[0].1.show(), ty.clone(), body.replaced(&pairs).into())
            }
            Self::App(function, argument) => Self::App(inside(function), inside(argument)),
            Self::Pair(first, second) => Self::Pair(inside(first), inside(second)),
            Self::Split([x, y], pair, body) => {
                let pairs = [&[renaming(x, 0), renaming(y, 1)], pairs].concat();
                Self::Split([pairs[0].1.show(), pairs[1].1.show()], inside(pair), body.replaced(&pairs).into())
            }
            Self::Record(all) => Self::Record(all.iter().map(|(label, field)| (*label, *inside(field))).collect()),
            Self::Field(record, label) => Self::Field(inside(record), label),
        }
    }

    fn is_value(&self) -> bool {
        match self {
            Self::Nil | Self::Abs(..) => true,
            Self::Pair(first, second) => first.is_value() && second.is_value(),
            Self::Record(all) => all.iter().all(|(_, field)| field.is_value()),
            _ => false,
        }
    }

    /// A record with a label twice has two.
    fn steps(&self) -> Vec<Self> {
        let within = |part: &Self, rebuild: &dyn Fn(Box<Self>) -> Self| {
            part.steps().into_iter().map(|it| rebuild(it.into())).collect()
        };
        match self {
            Self::App(function, argument) => match &**function {
                Self::Abs(name, _, body) if argument.is_value() => {
                    vec![body.replaced(&[(name.clone(), *argument.clone())])]
                }
                _ if function.is_value() => within(argument, &|next| Self::App(function.clone(), next)),
                _ => within(function, &|next| Self::App(next, argument.clone())),
            },
            Self::Pair(first, second) if first.is_value() => within(second, &|next| Self::Pair(first.clone(), next)),
            Self::Pair(first, second) => within(first, &|next| Self::Pair(next, second.clone())),
            Self::Split([x, y], pair, body) => match &**pair {
                Self::Pair(first, second) if pair.is_value() => {
                    vec![body.replaced(&[(x.clone(), *first.clone()), (y.clone(), *second.clone())])]
                }
                _ => within(pair, &|next| Self::Split([x.clone(), y.clone()], next, body.clone())),
            },
            Self::Record(all) => all.iter().position(|(_, field)| !field.is_value()).map_or(Vec::new(), |place| {
                within(&all[place].1, &|next| {
                    let mut all = all.clone();
                    all[place].1 = *next;
                    Self::Record(all)
                })
            }),
            Self::Field(record, label) => match &**record {
                Self::Record(all) if record.is_value() => {
                    all.iter().filter(|it| it.0 == *label).map(|it| it.1.clone()).collect()
                }
                _ => within(record, &|next| Self::Field(next, label)),
            },
            Self::Var(_) | Self::Nil | Self::Abs(..) => Vec::new(),
        }
    }

    /// The last entry of `context` for a name counts.
    fn type_in(&self, context: &[(String, Type)]) -> Option<Type> {
        let under = |entries: &[(String, Type)], body: &Self| body.type_in(&[context, entries].concat());
        Some(match self {
            Self::Var(name) => context.iter().rfind(|(known, _)| known == name)?.1.clone(),
            Self::Nil => Type::Unit,
            Self::Abs(name, ty, body) => {
                Type::Arrow(ty.clone().into(), under(&[(name.clone(), ty.clone())], body)?.into())
            }
            Self::App(function, argument) => match function.type_in(context)? {
                Type::Arrow(from, to) if argument.type_in(context)? == *from => *to,
                _ => return None,
            },
            Self::Pair(first, second) => Type::Pair(first.type_in(context)?.into(), second.type_in(context)?.into()),
            Self::Split([x, y], pair, body) => match pair.type_in(context)? {
                Type::Pair(first, second) => under(&[(x.clone(), *first), (y.clone(), *second)], body)?,
                _ => return None,
            },
            Self::Record(all) if all.len() == 2 && all[0].0 == all[1].0 => return None,
            Self::Record(all) => {
                Type::Record(all.iter().map(|(label, it)| Some((*label, it.type_in(context)?))).collect::<Option<_>>()?)
            }
            Self::Field(record, label) => match record.type_in(context)? {
                Type::Record(all) => all.into_iter().find(|it| it.0 == *label)?.1,
                _ => return None,
            },
        })
    }
}

/// The queries that say that `goal` holds of just these values of `variable`, each with whether it holds.
fn exactly(goal: &str, variable: &str, values: &[String]) -> Vec<(String, bool)> {
    let equations: Vec<String> = values.iter().map(|value| format!("[[ {variable} ]] = [[ {value} ]]")).collect();
    let others: String = equations.iter().map(|equation| format!(", not({equation})")).collect();
    let each = equations.iter().map(|equation| (format!("{goal}, {equation}"), true));
    each.chain([(format!("{goal}{others}"), false)]).collect()
}

#[test]
fn typing_reduction_substitution_and_free_names_agree_with_an_evaluator() {
    let mut rng = Rng::with_seed(17);
    let mut queries = Vec::new();
    let (mut typed, mut reducible) = (0, 0);
    for _ in 0..300 {
        let term = Term::random(&mut rng, 3);
        let context: Vec<(String, Type)> =
            [0, 1, 2, 0].map(|it| (NAMES[it].to_owned(), Type::random(&mut rng, 1))).into();
        let written: String = context.iter().map(|(name, ty)| format!(", {name} : {}", ty.show())).collect();
        let (shown, ty, steps) = (term.show(), term.type_in(&context), term.steps());
        typed += usize::from(ty.is_some());
        reducible += usize::from(!steps.is_empty());
        queries.extend(exactly(
            &format!("[[ empty{written} |- {shown} : T ]]"),
            "T",
            &Vec::from_iter(ty.map(|it| it.show())),
        ));
        queries.extend(exactly(
            &format!("[[ {shown} --> e ]]"),
            "e",
            &steps.iter().map(Term::show).collect::<Vec<_>>(),
        ));
        queries.push((format!("[[ a notin fv({shown}) ]]"), !term.has_free("a")));

        let pairs = ["a", "b"].map(|name| (name.to_owned(), Term::random(&mut rng, 1)));
        let substitution = format!("[[ e ]] = [[ [{} / a, {} / b]* {shown} ]]", pairs[0].1.show(), pairs[1].1.show());
        queries.extend(exactly(&substitution, "e", &[term.replaced(&pairs).show()]));
    }
    assert!(typed > 100 && reducible > 30, "{typed} typed, {reducible} reducible");
    let source: String = queries.iter().map(|(goal, _)| format!("? {goal}.\n")).collect();
    let project = project(&records(), &source);
    for jit in ["off", "on"] {
        let lines = project.json("run", &["--jit", jit]);
        assert_eq!(lines.len(), queries.len());
        for (line, (goal, holds)) in lines.iter().zip(&queries) {
            assert_eq!(text(line, "answer"), if *holds { "yes" } else { "no" }, "{goal}");
        }
    }
}
