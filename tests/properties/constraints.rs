//! Constraints lose no case and invent none: random comparisons, sums and disequalities, against plain enumeration.
//!
//! Each claim is about three integers from -2 to 2 and two terms. The enumeration here tries every value of each.

use std::fmt;

use fastrand::Rng;
use serde_json::Value;

use super::{pick, seeds};
use crate::support::{Project, text, verdict};

const DEPTH: usize = 3;
const CLAIMS: usize = 12;
const INTEGERS: [&str; 3] = ["X", "Y", "Z"];
const TERMS: [&str; 2] = ["M", "N"];
const VARIABLES: &str = "(X,Y,Z,M,N)";

#[derive(Clone, PartialEq)]
enum Term {
    Variable(usize),
    /// It stands only in a disequality.
    Anything,
    Leaf,
    Wrap(Box<Term>),
    Pair(Box<Term>, Box<Term>),
}

struct Case {
    integers: [i64; 3],
    terms: [Term; 2],
}

/// A constant, and a coefficient for each integer.
#[derive(Clone, Copy)]
struct Sum(i64, [i64; 3]);

enum Goal {
    Compare(Sum, &'static str, Sum),
    Is(usize, Sum),
    SameInteger(usize, usize),
    /// Not linear, so it needs values at once.
    Product(usize, usize, i64),
    Equal(usize, Term),
    Not(Box<Goal>),
    Or(Box<Goal>, Box<Goal>),
    If(Box<[Goal; 3]>),
    /// Some integer lies strictly between the two.
    Gap(usize, usize),
}

impl Term {
    fn random(rng: &mut Rng, depth: u32, is_denied: bool) -> Self {
        let mut part = || Box::new(Self::random(&mut rng.fork(), depth - 1, is_denied));
        match (if depth == 0 { None } else { Some([part(), part()]) }, rng.u8(..6)) {
            (Some([part, _]), 0 | 1) => Self::Wrap(part),
            (Some([left, right]), 2) => Self::Pair(left, right),
            (_, 3) => Self::Leaf,
            (_, 4) if is_denied => Self::Anything,
            _ => Self::Variable(rng.usize(..2)),
        }
    }

    fn of_size(size: usize) -> Vec<Self> {
        if size == 1 {
            return vec![Self::Leaf];
        }
        let mut terms: Vec<Self> = Self::of_size(size - 1).into_iter().map(|it| Self::Wrap(it.into())).collect();
        for left_size in 1..size - 1 {
            for left in Self::of_size(left_size) {
                let rights = Self::of_size(size - 1 - left_size).into_iter();
                terms.extend(rights.map(|right| Self::Pair(left.clone().into(), right.into())));
            }
        }
        terms
    }

    fn size(&self) -> usize {
        match self {
            Self::Wrap(part) => 1 + part.size(),
            Self::Pair(left, right) => 1 + left.size() + right.size(),
            _ => 1,
        }
    }

    fn matches(&self, ground: &Self, case: &Case) -> bool {
        match (self, ground) {
            (Self::Variable(number), _) => case.terms[*number] == *ground,
            (Self::Anything, _) | (Self::Leaf, Self::Leaf) => true,
            (Self::Wrap(part), Self::Wrap(other)) => part.matches(other, case),
            (Self::Pair(a, b), Self::Pair(c, d)) => a.matches(c, case) && b.matches(d, case),
            _ => false,
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(number) => write!(f, "{}", TERMS[*number]),
            Self::Anything => write!(f, "_"),
            Self::Leaf => write!(f, "leaf"),
            Self::Wrap(part) => write!(f, "wrap({part})"),
            Self::Pair(left, right) => write!(f, "pair({left},{right})"),
        }
    }
}

impl Sum {
    fn random(rng: &mut Rng) -> Self {
        let mut coefficients = [0; 3];
        for _ in 0..pick(rng, &[0, 1, 1, 1, 1, 2]) {
            coefficients[rng.usize(..3)] += pick(rng, &[1, 1, 1, 1, -1, 2, -3]);
        }
        Self(pick(rng, &[0, 0, 0, 1, -1, 2]), coefficients)
    }

    fn value(self, case: &Case) -> i64 {
        self.0 + self.1.iter().zip(case.integers).map(|(coefficient, value)| coefficient * value).sum::<i64>()
    }
}

impl fmt::Display for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", self.0)?;
        self.1.iter().zip(INTEGERS).try_for_each(|(coefficient, name)| match coefficient {
            0 => Ok(()),
            1 => write!(f, " + {name}"),
            -1 => write!(f, " - {name}"),
            _ => write!(f, " + ({coefficient}) * {name}"),
        })
    }
}

impl Goal {
    fn simple(rng: &mut Rng, is_denied: bool) -> Self {
        match rng.u8(..8) {
            0..=2 => Self::Compare(Sum::random(rng), pick(rng, &["<", "<=", ">", ">="]), Sum::random(rng)),
            3 => Self::Is(rng.usize(..3), Sum::random(rng)),
            4 => Self::SameInteger(rng.usize(..3), rng.usize(..3)),
            _ => Self::Equal(rng.usize(..2), Term::random(rng, 2, is_denied)),
        }
    }

    fn random(rng: &mut Rng, is_pure: bool) -> Self {
        match rng.u8(..if is_pure { 10 } else { 13 }) {
            0..=2 => Self::simple(rng, false),
            3..=6 => Self::Not(Self::simple(rng, true).into()),
            7 | 8 => Self::Or(Self::random(rng, is_pure).into(), Self::random(rng, is_pure).into()),
            9 => Self::Gap(rng.usize(..3), rng.usize(..3)),
            10 => Self::Product(rng.usize(..3), rng.usize(..3), rng.i64(-2..=2)),
            _ => Self::If([Self::simple(rng, false), Self::random(rng, true), Self::random(rng, true)].into()),
        }
    }

    fn holds(&self, case: &Case) -> bool {
        let integers = case.integers;
        match self {
            Self::Compare(left, sign, right) => match (left.value(case), right.value(case)) {
                (left, right) if left == right => sign.ends_with('='),
                (left, right) => (left < right) == sign.starts_with('<'),
            },
            Self::Is(target, sum) => integers[*target] == sum.value(case),
            Self::SameInteger(left, right) => integers[*left] == integers[*right],
            Self::Product(left, right, limit) => integers[*left] * integers[*right] <= *limit,
            Self::Equal(variable, term) => term.matches(&case.terms[*variable], case),
            Self::Not(goal) => !goal.holds(case),
            Self::Or(left, right) => left.holds(case) || right.holds(case),
            Self::If(parts) => parts[if parts[0].holds(case) { 1 } else { 2 }].holds(case),
            Self::Gap(lower, upper) => integers[*lower] + 1 < integers[*upper],
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(left, sign, right) => write!(f, "{left} {sign} {right}"),
            Self::Is(target, sum) => write!(f, "{} is {sum}", INTEGERS[*target]),
            Self::SameInteger(left, right) => write!(f, "{} = {}", INTEGERS[*left], INTEGERS[*right]),
            Self::Product(left, right, limit) => write!(f, "{} * {} <= ({limit})", INTEGERS[*left], INTEGERS[*right]),
            Self::Equal(variable, term) => write!(f, "{} = {term}", TERMS[*variable]),
            Self::Not(goal) => write!(f, "not({goal})"),
            Self::Or(left, right) => write!(f, "({left} ; {right})"),
            Self::If(parts) => write!(f, "({} -> {} | {})", parts[0], parts[1], parts[2]),
            Self::Gap(lower, upper) => write!(f, "(exists W. ({} < W, W < {}))", INTEGERS[*lower], INTEGERS[*upper]),
        }
    }
}

fn all_cases() -> Vec<Case> {
    let terms: Vec<Term> = (1..=DEPTH).flat_map(Term::of_size).collect();
    let mut cases = Vec::new();
    for number in 0..125 {
        let integers = [number / 25, number / 5 % 5, number % 5].map(|digit| digit - 2);
        for first in &terms {
            cases.extend(terms.iter().map(|second| Case { integers, terms: [first.clone(), second.clone()] }));
        }
    }
    cases
}

fn values(case: &Case) -> Vec<String> {
    case.integers.iter().map(i64::to_string).chain(case.terms.iter().map(Term::to_string)).collect()
}

struct Claim {
    source: String,
    is_pure: bool,
    verdict: String,
    counterexamples: Vec<Vec<String>>,
}

/// Every other conclusion fails for just one case, so that any lost case may show.
fn random_claim(rng: &mut Rng, number: usize, cases: &[Case]) -> Claim {
    let is_pure = rng.u8(..3) > 0;
    let hypotheses: Vec<Goal> = (0..rng.usize(1..5)).map(|_| Goal::random(rng, is_pure)).collect();
    let met: Vec<&Case> = cases.iter().filter(|case| hypotheses.iter().all(|goal| goal.holds(case))).collect();
    let (conclusion, failing): (String, Vec<&Case>) = match rng.choice(&met) {
        Some(&case) if number.is_multiple_of(2) => {
            (format!("{VARIABLES} \\= ({})", values(case).join(",")), vec![case])
        }
        _ => {
            let goal = Goal::Or(Goal::random(rng, is_pure).into(), Goal::random(rng, is_pure).into());
            (goal.to_string(), met.iter().copied().filter(|case| !goal.holds(case)).collect())
        }
    };
    let mut bodies: Vec<String> = hypotheses.iter().map(Goal::to_string).collect();
    bodies.extend(INTEGERS.map(|name| format!("(-2) <= {name}, {name} <= 2")));
    rng.shuffle(&mut bodies);
    bodies.push(conclusion);
    let atoms: Vec<String> = (0..bodies.len()).map(|part| format!("p{number}_{part}")).collect();
    let mut source = String::new();
    for (atom, body) in atoms.iter().zip(&bodies) {
        source += &format!("pred {atom}(int,int,int,t,t). {atom}{VARIABLES} :- {body}.\n");
    }
    let (last, others) = atoms.split_last().unwrap();
    let premises = others.join(&format!("{VARIABLES}, "));
    source += &format!("#check \"c{number}\" {DEPTH} : {premises}{VARIABLES} => {last}{VARIABLES}.\n");
    let verdict = match failing.iter().map(|case| case.terms.iter().map(Term::size).max().unwrap()).min() {
        Some(depth) => format!("counterexample {depth}"),
        None if met.is_empty() => format!("vacuous {DEPTH}"),
        None => format!("none {DEPTH}"),
    };
    Claim { source, is_pure, verdict, counterexamples: failing.into_iter().map(values).collect() }
}

fn shown_values(line: &Value) -> Vec<String> {
    INTEGERS.iter().chain(&TERMS).map(|name| text(&line["bindings"], name).to_owned()).collect()
}

#[test]
fn constraints_lose_and_invent_no_case() {
    let cases = all_cases();
    let mut verdicts = Vec::new();
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let claims: Vec<Claim> = (0..CLAIMS).map(|number| random_claim(&mut rng, number, &cases)).collect();
        let sources: String = claims.iter().map(|claim| &*claim.source).collect();
        let project = Project::new(format!("t : type. leaf : t. wrap : t -> t. pair : (t,t) -> t.\n{sources}"));
        for flags in [&["--plain", "--jit=off"][..], &["--jit=off"], &["--jit=on", "--jobs=3"]] {
            for (claim, line) in claims.iter().zip(project.json("check", flags)) {
                let context = format!("seed {seed} with {flags:?}:\n{}{line}", claim.source);
                assert_eq!(verdict(&line), claim.verdict, "{context}");
                assert!(line["weak"].is_null() || !claim.is_pure, "{context}");
                assert!(claim.counterexamples.is_empty() || claim.counterexamples.contains(&shown_values(&line)));
            }
        }
        // The other back ends do not count depth alike. So they get the claims that have many counterexamples.
        let is_easy = |claim: &Claim| claim.is_pure && claim.counterexamples.len() > cases.len() / 50;
        let easy: Vec<&Claim> = claims.iter().filter(|claim| is_easy(claim)).collect();
        let only = (0..CLAIMS).filter(|&it| is_easy(&claims[it])).map(|number| format!("--only=c{number}"));
        let only: Vec<String> = only.collect();
        for backend in ["--backend=random", "--backend=ne"].into_iter().filter(|_| !easy.is_empty()) {
            let flags: Vec<&str> = only.iter().map(String::as_str).chain([backend, "--depth=8"]).collect();
            for (claim, line) in easy.iter().zip(project.json("check", &flags)) {
                let is_beyond_negation = backend == "--backend=ne" && claim.source.contains("exists");
                assert!(
                    line["verdict"] == "counterexample" || is_beyond_negation,
                    "seed {seed}:\n{}{line}",
                    claim.source
                );
            }
        }
        verdicts.extend(claims.into_iter().map(|claim| claim.verdict));
    }
    for kind in ["counterexample 1", "counterexample 3", "none 3", "vacuous 3"] {
        assert!(verdicts.iter().any(|verdict| verdict == kind), "no claim came to {kind}");
    }
}
