//! A model of second-order patterns: random problems, substitution, and a reader for printed unifiers.

use std::collections::BTreeMap;

use fastrand::Rng;
use regex::Regex;

/// A bound variable is the number of binders outside its own, so equality up to renaming is plain equality.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Bound(usize),
    Meta(String, Vec<usize>),
    Constant(&'static str, Vec<Term>),
    Lam(Box<Term>),
}
use Term::*;

/// By metavariable: a term whose first bound variables are the arguments, and how many those are.
pub type Substitution = BTreeMap<String, (usize, Term)>;

/// The variables that every equation is under.
pub const OUTER: usize = 3;

/// What is read for a term with a variable outside its binder.
const ESCAPED: Term = Constant("escaped", Vec::new());

pub struct Problem {
    /// Those that occur, with their arities.
    pub metas: BTreeMap<String, usize>,
    pub equations: Vec<[Term; 2]>,
}

impl Term {
    /// It reads the same in Gainsay and in λProlog, but for how a binder is written.
    pub fn show(&self, depth: usize, binder: fn(usize) -> String) -> String {
        match self {
            Bound(level) => format!("x{level}"),
            Meta(name, arguments) => {
                format!("({name}{})", arguments.iter().map(|it| format!(" x{it}")).collect::<String>())
            }
            Constant(name, parts) => {
                format!("({name}{})", parts.iter().map(|it| format!(" {}", it.show(depth, binder))).collect::<String>())
            }
            Lam(body) => format!("(lam ({} {}))", binder(depth), body.show(depth + 1, binder)),
        }
    }

    fn renamed(&self, rename: &impl Fn(usize) -> usize) -> Term {
        match self {
            Bound(level) => Bound(rename(*level)),
            Meta(name, arguments) => Meta(name.clone(), arguments.iter().map(|&it| rename(it)).collect()),
            Constant(name, parts) => Constant(name, parts.iter().map(|it| it.renamed(rename)).collect()),
            Lam(body) => Lam(Box::new(body.renamed(rename))),
        }
    }

    /// It stands under `depth` binders.
    pub fn instance(&self, depth: usize, values: &Substitution) -> Term {
        match self {
            Meta(name, arguments) if values.contains_key(name) => {
                let (arity, body) = &values[name];
                body.renamed(&|level| arguments.get(level).copied().unwrap_or_else(|| level - arity + depth))
            }
            Constant(name, parts) => Constant(name, parts.iter().map(|it| it.instance(depth, values)).collect()),
            Lam(body) => Lam(Box::new(body.instance(depth + 1, values))),
            _ => self.clone(),
        }
    }

    fn has_escaped(&self) -> bool {
        match self {
            Constant(_, parts) => *self == ESCAPED || parts.iter().any(Term::has_escaped),
            Lam(body) => body.has_escaped(),
            _ => false,
        }
    }

    fn mentions(&self, test: &impl Fn(usize) -> bool) -> bool {
        match self {
            Bound(level) => test(*level),
            Meta(_, arguments) => arguments.iter().any(|&it| test(it)),
            Constant(_, parts) => parts.iter().any(|it| it.mentions(test)),
            Lam(body) => body.mentions(test),
        }
    }

    /// Whether some extension of `values` makes this `target`, whose own metavariables stay as they are.
    pub fn matches(&self, target: &Term, depth: usize, values: &mut Substitution) -> bool {
        match (self, target) {
            (Meta(name, arguments), _) => {
                let position = |level: usize| arguments.iter().position(|&it| it == level);
                !target.mentions(&|level| level < depth && position(level).is_none()) && {
                    let body =
                        target.renamed(&|level| position(level).unwrap_or_else(|| level - depth + arguments.len()));
                    values.entry(name.clone()).or_insert((arguments.len(), body.clone())).1 == body
                }
            }
            (Constant(a, parts), Constant(b, others)) => {
                a == b && parts.iter().zip(others).all(|(part, other)| part.matches(other, depth, values))
            }
            (Lam(body), Lam(other)) => body.matches(other, depth + 1, values),
            _ => self == target,
        }
    }
}

pub fn is_instance(special: &Substitution, general: &Substitution) -> bool {
    let mut values = Substitution::new();
    general.iter().all(|(name, (arity, body))| body.matches(&special[name].1, *arity, &mut values))
}

impl Problem {
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let (arities, mut problem) =
            ([(); 3].map(|()| rng.usize(..=OUTER)), Self { metas: BTreeMap::new(), equations: Vec::new() });
        for _ in 0..rng.usize(1..=2) {
            let left = problem.term(rng, &arities, OUTER, 3, None);
            let right = problem.term(rng, &arities, OUTER, 3, Some(&left));
            problem.equations.push([left, right]);
        }
        problem
    }

    /// It mostly has the shape of `like`, so that many equations are solvable.
    fn term(&mut self, rng: &mut Rng, arities: &[usize], depth: usize, size: usize, like: Option<&Term>) -> Term {
        let like = like.filter(|it| !matches!(it, Meta(..)) && rng.u8(..3) > 0);
        let kind = match like {
            Some(leaf @ (Bound(_) | Constant("c", _))) => return leaf.clone(),
            Some(Constant(name, _)) => name,
            Some(_) => "lam",
            None => super::pick(
                rng,
                &["M", "M", "M", "M", "x", "c", "f", "g", "g", "lam"][..if size == 0 { 6 } else { 10 }],
            ),
        };
        let mut part = |index: usize, depth: usize| {
            let like = like.map(|it| match it {
                Constant(_, parts) => &parts[index],
                Lam(body) => body,
                leaf => leaf,
            });
            self.term(rng, arities, depth, size.saturating_sub(1), like)
        };
        match kind {
            "c" => Constant("c", Vec::new()),
            "f" => Constant("f", vec![part(0, depth)]),
            "g" => Constant("g", vec![part(0, depth), part(1, depth)]),
            "lam" => Lam(Box::new(part(0, depth + 1))),
            "x" => Bound(rng.usize(..depth)),
            _ => {
                let (number, mut arguments) = (rng.usize(..arities.len()), (0..depth).collect::<Vec<_>>());
                rng.shuffle(&mut arguments);
                self.metas.insert(format!("M{number}"), arities[number]);
                Meta(format!("M{number}"), arguments[..arities[number]].to_vec())
            }
        }
    }

    pub fn is_solved_by(&self, values: &Substitution) -> bool {
        self.equations.iter().all(|[left, right]| left.instance(OUTER, values) == right.instance(OUTER, values))
            && values.values().all(|(_, body)| !body.has_escaped())
    }

    /// `value` gives the text for a metavariable, in either notation.
    pub fn read<'t>(&self, value: impl Fn(&str) -> Option<&'t str>) -> Substitution {
        let words = Regex::new(r"\w+|\S").unwrap();
        let read = |(name, &arity): (&String, &usize)| {
            let text = value(name).map_or(name.clone(), str::to_owned);
            let mut reader =
                Reader { tokens: words.find_iter(&text).map(|it| it.as_str()).collect(), scope: Vec::new() };
            reader.tokens.reverse();
            let term = reader.function(arity);
            assert!(reader.tokens.is_empty(), "{text}");
            (name.clone(), (arity, term))
        };
        self.metas.iter().map(read).collect()
    }
}

struct Reader<'t> {
    /// The next is last.
    tokens: Vec<&'t str>,
    scope: Vec<&'t str>,
}

impl<'t> Reader<'t> {
    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    /// The body of a function of `arity` arguments. Those that it does not bind are added by η.
    fn function(&mut self, arity: usize) -> Term {
        let outer = self.scope.len();
        let term = if self.eat("(") {
            let inner = self.function(arity);
            assert!(self.eat(")"));
            inner
        } else if self.eat("lambda") || self.tokens.iter().nth_back(1) == Some(&"\\") {
            self.scope.push(self.tokens.pop().unwrap());
            self.tokens.pop();
            self.function(arity - 1)
        } else {
            self.application(arity)
        };
        self.scope.truncate(outer);
        term
    }

    fn application(&mut self, missing: usize) -> Term {
        let (head, depth) = (self.tokens.pop().unwrap(), self.scope.len());
        self.scope.extend(vec![""; missing]);
        let mut parts = Vec::new();
        while self.tokens.last().is_some_and(|next| ![")", ","].contains(next)) {
            if self.eat("(") {
                parts.push(self.function(usize::from(head == "lam")));
                while self.eat(",") {
                    parts.push(self.function(0));
                }
                assert!(self.eat(")"));
            } else if head == "lam" {
                parts.push(self.function(1));
            } else {
                let word = self.tokens.pop().unwrap();
                parts.push(self.build(word, Vec::new()));
            }
        }
        parts.extend((depth..depth + missing).map(Bound));
        self.build(head, parts)
    }

    fn build(&self, head: &str, mut parts: Vec<Term>) -> Term {
        match (self.scope.iter().rposition(|&bound| bound == head), ["c", "f", "g"].into_iter().find(|&it| it == head))
        {
            (Some(level), _) => Bound(level),
            (_, Some(name)) => Constant(name, parts),
            _ if head == "lam" => Lam(Box::new(parts.remove(0))),
            _ => {
                let levels = parts.iter().map(|it| if let Bound(level) = it { Some(*level) } else { None });
                let levels = levels.collect::<Option<_>>().filter(|_| !head.starts_with('c'));
                levels.map_or(ESCAPED, |levels| Meta(head.to_owned(), levels))
            }
        }
    }
}
