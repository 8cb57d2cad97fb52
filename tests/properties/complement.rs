//! A predicate against its negation, on random pure programs without loose names and on the examples.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::random_program::random_program;
use super::{pick, seeds};
use crate::support::{Project, examples, repaired, text, verdict};

const PREDICATES: usize = 4;
const DECLARATIONS: &str = r"id : name_type. t : type.
c : t. v : id -> t. s : t -> t. f : (t,t) -> t. l : id\t -> t. n : int -> t.
pred p0(t,t). pred p1(t,t). pred p2(t,t). pred p3(t,t).
";
/// Each makes its first argument smaller.
const RECURSIONS: [&str; 5] = [
    "P(s(X),Y) :- P(X,Y)",
    "P(f(X,Z),f(Y,Z)) :- P(X,Y)",
    "P(l(F),Y) :- new w. P(F@w,Y)",
    r"P(l(a\X),l(a\Y)) :- P(X,Y)",
    r"P(l(a\X),Y) :- a # Y, not(P(X,Y))",
];

struct Generator {
    rng: Rng,
    has_existentials: bool,
    /// What a term may be made of: terms, names and integers.
    leaves: [Vec<&'static str>; 3],
    used: Vec<&'static str>,
}

impl Generator {
    fn leaf(&mut self, sort: usize) -> &'static str {
        self.used.push(pick(&mut self.rng, &self.leaves[sort]));
        self.used[self.used.len() - 1]
    }

    fn term(&mut self, depth: u8) -> String {
        let names: Vec<&str> = self.leaves[1].iter().copied().filter(|it| it.starts_with(char::is_lowercase)).collect();
        match self.rng.u8(..if depth == 0 { 7 } else { 13 }) {
            4 | 5 if !self.leaves[1].is_empty() => format!("v({})", self.leaf(1)),
            6 => format!("n({})", self.leaf(2)),
            7 | 8 => format!("s({})", self.term(depth - 1)),
            9 => format!("f({},{})", self.term(depth - 1), self.term(depth - 1)),
            10..=12 if !names.is_empty() => format!("l({}\\{})", pick(&mut self.rng, &names), self.term(depth - 1)),
            _ => self.leaf(0).to_owned(),
        }
    }

    fn goal(&mut self, below: usize, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 7 } else { 13 }) {
            0..=3 if below > 0 => format!("p{}({},{})", self.rng.usize(..below), self.term(1), self.term(0)),
            5 | 6 if !self.leaves[1].is_empty() => format!("{} # {}", self.leaf(1), self.term(1)),
            7 | 8 => format!("({} ; {})", self.goal(below, depth - 1), self.goal(below, depth - 1)),
            9 => format!("not({})", self.goal(below, depth - 1)),
            10 => format!("({} -> {} | {})", self.goal(below, 0), self.goal(below, depth - 1), self.goal(below, 0)),
            11 | 12 => {
                let (outer, whole) = (self.leaves.clone(), self.leaf(0));
                self.leaves[1].push("w");
                self.leaves[0].push("W");
                let inner = self.goal(below, depth - 1);
                self.leaves = outer;
                if whole == "W" { "true".to_owned() } else { format!(r"(new w. exists W. {whole} = l(w\W), {inner})") }
            }
            _ => format!("{} = {}", self.term(0), self.term(1)),
        }
    }

    fn clause(&mut self, number: usize) -> String {
        (self.leaves, self.used) = ([vec!["X", "X", "Y", "Y", "Z", "c"], vec!["A", "B"], vec!["I", "1"]], Vec::new());
        let head = format!("p{number}({},{})", self.term(2), self.term(1));
        if !self.has_existentials {
            self.leaves
                .iter_mut()
                .for_each(|leaves| leaves.retain(|it| self.used.contains(it) || ["c", "1"].contains(it)));
        }
        let goals: Vec<String> = (0..self.rng.usize(..3)).map(|_| self.goal(number, 2)).collect();
        format!("{head} :- {}.\n", [&["true".to_owned()], &goals[..]].concat().join(", "))
    }

    fn program(&mut self) -> String {
        let mut source = DECLARATIONS.to_owned();
        for number in 0..PREDICATES {
            source.extend((0..self.rng.usize(1..5)).map(|_| self.clause(number)));
            if self.rng.bool() {
                source += &(pick(&mut self.rng, &RECURSIONS).replace('P', &format!("p{number}")) + ".\n");
            }
        }
        source
    }

    fn ground_call(&mut self) -> String {
        self.leaves = [vec!["c"], vec!["a", "b"], vec!["1", "2"]];
        format!("p{}({},{})", self.rng.usize(..PREDICATES), self.term(2), self.term(1))
    }
}

/// How often each pair of answers to `p` and `not_p` came up, from the derived negations and from their source.
fn answer_pairs(has_existentials: bool, is_allowed: fn(&str) -> bool) -> BTreeMap<String, usize> {
    // An existential variable can make either one loop.
    let (mut seen, timeout) = (BTreeMap::new(), if has_existentials { "0.1" } else { "60" });
    for seed in seeds(60) {
        let generator = &mut Generator {
            rng: Rng::with_seed(seed),
            has_existentials,
            leaves: Default::default(),
            used: Vec::new(),
        };
        let source = generator.program();
        let calls: Vec<String> = (0..40).map(|_| generator.ground_call()).collect();
        let queries: String = calls.iter().map(|call| format!("? {call}.\n? not_{call}.\n")).collect();
        let negated = Project::new(&source).run(&["negate", "test.apl"]);
        assert!(
            negated.code == 0 && !negated.stdout.contains("Approximate"),
            "seed {seed}:\n{source}{}",
            negated.stderr
        );
        for (program, jit) in [(&source, if seed % 4 == 0 { "on" } else { "off" }), (&negated.stdout, "off")] {
            let lines = Project::new(format!("{program}{queries}"))
                .json("run", &["--jit", jit, "--memory", "1", "--timeout", timeout]);
            for (call, pair) in calls.iter().zip(lines.chunks(2)) {
                let answers = format!("{} {}", text(&pair[0], "answer"), text(&pair[1], "answer"));
                assert!(is_allowed(&answers), "seed {seed}: {answers} for {call} in\n{}", negated.stdout);
                *seen.entry(answers).or_default() += 1;
            }
        }
    }
    println!("{seen:?}");
    seen
}

#[test]
fn without_existential_variables_exactly_one_holds() {
    let seen = answer_pairs(false, |answers| ["yes no", "no yes"].contains(&answers));
    assert!(seen["yes no"] > 500 && seen["no yes"] > 500, "{seen:?}");
}

#[test]
fn with_existential_variables_both_never_hold() {
    let seen = answer_pairs(true, |answers| answers != "yes yes");
    assert!(seen["yes no"] > 500 && seen["no yes"] > 500, "{seen:?}");
}

#[test]
fn the_predicates_of_the_examples_exclude_their_negations_and_leave_nothing_out() {
    let mut checked = 0;
    for (path, source) in examples() {
        let mut source: String = repaired(&source).split("\n#check").next().unwrap().to_owned();
        let negated = Project::new(&source).run(&["negate", "test.apl"]).stdout;
        for (name, types) in negated.lines().filter_map(|line| line.strip_prefix("pred not_")?.split_once('(')) {
            let mut nesting = 0;
            let parts = types.split(|char| {
                nesting += i32::from("([".contains(char)) - i32::from(")]".contains(char));
                char == ',' && nesting == 0
            });
            let variables: Vec<String> = (0..parts.count()).map(|index| format!("X{index}")).collect();
            let (all, (result, given)) = (variables.join(","), variables.split_last().unwrap());
            let holds = match ["pred", "func"].map(|keyword| source.contains(&format!("{keyword} {name}("))) {
                [true, _] => format!("{name}({all})"),
                [_, true] => format!("{name}({}) = {result}", given.join(",")),
                _ => continue,
            };
            source += &format!("\n#check \"{name} both\" 4 : {holds}, not_{name}({all}) => false.");
            source += &format!("\n#check \"{name} neither\" 2 : not({holds}) => not_{name}({all}).");
        }
        // Nothing about λ-terms can be negated.
        if !source.contains("\n#check") {
            continue;
        }
        for line in Project::new(&source).json("check", &["--timeout", "1"]) {
            assert!(!["counterexample", "error"].contains(&text(&line, "verdict")), "{path:?}: {line}");
            checked += usize::from(line["verdict"] == "none");
        }
    }
    assert!(checked >= 20, "{checked}");
}

/// These programs have loose names and impure goals too.
#[test]
fn negation_elimination_agrees_with_its_plain_search() {
    let mut seen: BTreeMap<String, usize> = BTreeMap::new();
    for seed in seeds(80) {
        let source = random_program(seed);
        let (project, backend) = (Project::new(&source), if seed % 3 == 0 { "ne-minus" } else { "ne" });
        let run =
            |flags: &[&str]| project.json("check", &[flags, &["--backend", backend, "--timeout", "0.25"]].concat());
        for (plain, default) in run(&["--plain", "--jit=off"]).iter().zip(&run(&["--jobs=9", "--jit=on"])) {
            let context = format!("seed {seed}:\n{source}\n{plain}\n{default}");
            if plain["verdict"] == "error" {
                assert!(text(plain, "message").contains("cannot be negated"), "{context}");
            } else if ![plain, default].iter().any(|line| line["verdict"] == "timeout") {
                let is_settled = plain["verdict"] == "undecided" && default["verdict"] == "none";
                assert!(verdict(plain) == verdict(default) || is_settled, "{context}");
                *seen.entry(text(plain, "verdict").to_owned()).or_default() += 1;
            }
        }
    }
    assert!(seen["none"] > 20 && seen["counterexample"] > 50, "{seen:?}");
}
