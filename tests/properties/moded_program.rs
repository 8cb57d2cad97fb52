//! Random programs that mostly compute outputs from inputs, and so suit direct code. Now and then they do not.

use fastrand::Rng;

use super::pick;

const DECLARATIONS: &str = r"c : t. d : t. s : t -> t. f : (t,t) -> t. n : int -> t.
pred p0(t,t,t). pred p1(t,t,t). pred p2(t,t,t). pred p3(t,t,t). pred p4(t,t,t).
";
const NAMES: &str = r"id : name_type. v : id -> t. l : id\t -> t.";
const PREDICATES: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Term,
    Int,
    Name,
}

struct Generator {
    rng: Rng,
    has_names: bool,
    is_impure: bool,
    /// The variables of the clause that have values by now.
    known: Vec<(String, Type)>,
    /// The parts of its first argument, on which it may recur.
    smaller: Vec<String>,
    variables: usize,
}

impl Generator {
    fn new_variable(&mut self, ty: Type) -> String {
        self.variables += 1;
        self.known.push((format!("X{}", self.variables), ty));
        format!("X{}", self.variables)
    }

    fn known(&mut self, ty: Type) -> Option<String> {
        let fitting: Vec<&String> = self.known.iter().filter(|it| it.1 == ty).map(|it| &it.0).collect();
        self.rng.choice(fitting).cloned()
    }

    fn constant(&mut self, ty: Type) -> String {
        let all: &[&str] = match ty {
            Type::Term => &["c", "d"],
            Type::Int => &["0", "1", "2"],
            Type::Name => &["a", "b"],
        };
        pick(&mut self.rng, all).to_owned()
    }

    /// A `pattern` mostly has new variables for its leaves, and another term known ones.
    fn leaf(&mut self, ty: Type, is_pattern: bool) -> String {
        match self.rng.u8(..40) {
            0 => self.new_variable(ty),
            1..=27 if is_pattern => self.new_variable(ty),
            1..=34 => self.known(ty).unwrap_or_else(|| self.constant(ty)),
            _ => self.constant(ty),
        }
    }

    fn term(&mut self, depth: u8, is_pattern: bool) -> String {
        if depth == 0 || self.rng.u8(..4) == 0 {
            return self.leaf(Type::Term, is_pattern);
        }
        let shape = self.rng.u8(..if self.has_names { 9 } else { 5 });
        self.compound(shape, depth, is_pattern)
    }

    fn compound(&mut self, shape: u8, depth: u8, is_pattern: bool) -> String {
        match shape {
            0 => format!("s({})", self.term(depth - 1, is_pattern)),
            1 | 2 => format!("f({},{})", self.term(depth - 1, is_pattern), self.term(depth - 1, is_pattern)),
            3 | 4 => format!("n({})", self.leaf(Type::Int, is_pattern)),
            5 | 6 => format!("v({})", self.leaf(Type::Name, is_pattern)),
            _ => format!("l({}\\{})", self.constant(Type::Name), self.term(depth - 1, is_pattern)),
        }
    }

    fn call(&mut self, own: usize) -> String {
        let (callee, first) = match self.rng.choice(self.smaller.clone()) {
            Some(part) if own == 0 || self.rng.bool() => (own, part),
            _ if own > 0 => (self.rng.usize(..own), self.term(1, false)),
            _ => return "true".to_owned(),
        };
        let (second, depth) = (self.term(1, false), u8::from(self.rng.u8(..5) == 0));
        format!("p{callee}({first},{second},{})", self.term(depth, true))
    }

    fn test(&mut self) -> String {
        let mut sides = |ty| (self.leaf(ty, false), self.leaf(ty, false));
        let (integers, terms, names) = (sides(Type::Int), sides(Type::Term), sides(Type::Name));
        match self.rng.u8(..if self.has_names { 9 } else { 6 }) {
            0..=2 => format!("{} {} {}", integers.0, pick(&mut self.rng, &["<", "<=", ">", ">="]), integers.1),
            3 => format!("{} = {}", terms.0, self.term(1, true)),
            4 => format!("{} \\= {}", terms.0, terms.1),
            5 => format!("{} \\= {}", integers.0, integers.1),
            6 => format!("{} # {}", names.0, names.1),
            _ => format!("{} # {}", names.0, terms.0),
        }
    }

    /// What a goal that may not run gives values is forgotten.
    fn branch(&mut self, goal: impl FnOnce(&mut Self) -> String) -> String {
        let known = self.known.len();
        let text = goal(self);
        self.known.truncate(known);
        text
    }

    fn condition(&mut self, own: usize) -> String {
        if self.rng.bool() { self.test() } else { self.call(own) }
    }

    fn goal(&mut self, own: usize) -> String {
        match self.rng.u8(..if self.is_impure { 18 } else { 13 }) {
            0..=5 => self.call(own),
            6..=8 => self.test(),
            9 | 10 => {
                let (left, right) = (self.leaf(Type::Int, false), self.leaf(Type::Int, false));
                let value = match self.rng.u8(..8) {
                    0 if self.is_impure => format!("div {left} {right}"),
                    _ => format!("{left} {} {right}", pick(&mut self.rng, &["+", "-", "*"])),
                };
                format!("{} is {value}", self.leaf(Type::Int, true))
            }
            11 if self.has_names => {
                let (abstraction, other) = (self.leaf(Type::Term, false), self.term(1, false));
                let (result, callee) = (self.new_variable(Type::Term), self.rng.usize(..own.max(1)));
                let wrapped = pick(&mut self.rng, &[r"l(w\R)", r"l(w\R)", "R", "s(R)"]);
                let goal = if own == 0 { "R = F@w".to_owned() } else { format!("p{callee}(F@w,{other},R)") };
                format!("(exists F. {abstraction} = l(F), new w. exists R. {goal}, {result} = {wrapped})")
            }
            11 | 12 => format!("({} ; {})", self.branch(Self::test), self.branch(|it| it.call(own))),
            13 | 14 => "!".to_owned(),
            15 => format!("not({})", self.branch(|it| it.condition(own))),
            _ => {
                let result = format!("Y{}", self.variables);
                self.variables += 1;
                let then = self.branch(|it| format!("{} -> {result} = {}", it.condition(own), it.term(1, false)));
                let otherwise = self.term(1, false);
                self.known.push((result.clone(), Type::Term));
                format!("({then} | {result} = {otherwise})")
            }
        }
    }

    /// With a `shape`, it is the clause for that constructor, and its other input is mostly any term.
    fn clause(&mut self, own: usize, shape: Option<u8>) -> String {
        self.known.clear();
        let first = match shape {
            Some(shape) => self.compound(shape, 1, true),
            None => self.term(1, true),
        };
        let parts = self.known.iter().filter(|it| it.1 == Type::Term && it.0 != first);
        self.smaller = parts.map(|it| it.0.clone()).collect();
        let depth = u8::from(self.rng.u8(..if shape.is_some() { 8 } else { 2 }) == 0);
        let second = self.term(depth, true);
        let goals: String = (0..self.rng.usize(..4)).map(|_| format!(", {}", self.goal(own))).collect();
        let result = self.term(2, false);
        match self.rng.u8(..4) {
            0 => format!("p{own}({first},{second},Out) :- true{goals}, Out = {result}.\n"),
            _ => format!("p{own}({first},{second},{result}) :- true{goals}.\n"),
        }
    }

    /// Most have a clause for each constructor, and a few more.
    fn predicate(&mut self, own: usize) -> String {
        let mut clauses: Vec<String> = (0..self.rng.usize(..3)).map(|_| self.clause(own, None)).collect();
        if clauses.is_empty() || self.rng.u8(..4) > 0 {
            let shapes: &[u8] = if self.has_names { &[0, 1, 3, 3, 5, 7] } else { &[0, 1, 3, 3] };
            clauses.truncate(1);
            clauses.extend(shapes.iter().map(|&shape| self.clause(own, Some(shape))));
            clauses.extend([format!("p{own}(c,X,X).\n"), format!("p{own}(d,_,n(1)).\n")]);
        }
        self.rng.shuffle(&mut clauses);
        clauses.concat()
    }

    fn query(&mut self) -> String {
        self.known.clear();
        let (callee, first, second) = (self.rng.usize(..PREDICATES), self.term(3, false), self.term(1, false));
        match self.rng.u8(..8) {
            0 => format!("? p{callee}({first},{second},{}).\n", self.term(1, true)),
            1 if self.has_names => format!("? a # R, p{callee}({first},{second},R).\n"),
            2 => format!("? p{callee}({first},s(R),R).\n"),
            _ => format!("? p{callee}({first},{second},R).\n"),
        }
    }

    fn check(&mut self, number: usize) -> String {
        let [first, second] = [(); 2].map(|()| self.rng.usize(..PREDICATES));
        let claim = match self.rng.u8(..3) {
            0 => format!("gen_t(A), p{first}(A,c,B) => p{first}(A,c,B)"),
            1 => format!("gen_t(A), p{first}(A,A,B) => p{second}(B,A,B)"),
            _ => format!("p{first}(A,B,C) => p{first}(A,B,C)"),
        };
        format!("#check \"{number}\" 3 : {claim}.\n")
    }
}

pub fn moded_program(seed: u64) -> String {
    let (has_names, is_impure) = (!seed.is_multiple_of(3), seed % 2 == 1);
    let (known, smaller) = (Vec::new(), Vec::new());
    let mut generator = Generator { rng: Rng::with_seed(seed), has_names, is_impure, known, smaller, variables: 0 };
    let mut source = format!("t : type. {}\n{DECLARATIONS}", if has_names { NAMES } else { "" });
    source.extend((0..PREDICATES).map(|own| generator.predicate(own)));
    source.extend((0..40).map(|_| generator.query()));
    source.extend((0..3).map(|number| generator.check(number)));
    source
}
