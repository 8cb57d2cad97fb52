//! Derived substitution and free names, against de Bruijn indices on random terms.

use fastrand::Rng;

use crate::support::assert_answers;

pub const LANGUAGE: &str = r"id : name_type.  tid : name_type.
ty : type.  one : ty.  tvar : tid -> ty.  arr : ty -> ty -> ty.  all : tid\ty -> ty.
rose : type -> type.  rose : (A,[rose A]) -> rose A.
tm : type.  stmt : type.
type arm = (bool,id\tm).
var : id -> tm.
app : (tm,[tm]) -> tm.
lam : (ty,id\tm) -> tm.
tlam : tid\tm -> tm.
split : (tm,id\tid\id\tm) -> tm.
rec : (id\(tm,tm),id\tm) -> tm.
arms : [arm] -> tm.
tree : rose tm -> tm.
block : stmt -> tm.
assign : (id,tm) -> stmt.
local : id\[stmt] -> stmt.
#derive substitution subst(tm,id,tm) = tm.
#derive substitution tsubst(tm,tid,ty) = tm.
#derive free_names fv(tm) = [id].
#derive free_names ftv(tm) = [tid].
";

/// Few names, so that binders often hide each other and would capture.
const NAMES: [&str; 3] = ["a", "b", "c"];
const TYPE_NAMES: [&str; 2] = ["t", "u"];

#[derive(Clone)]
enum Term {
    Name(&'static str),
    /// How many binders are between it and its own.
    Index(usize),
    Bind(&'static str, Box<Term>),
    /// A constructor, or a tuple if that is empty.
    Node(&'static str, Vec<Term>),
    List(Vec<Term>),
}

use Term::{Bind, Index, List, Name, Node};

struct Generator(Rng);

impl Generator {
    fn pick(&mut self, names: &[&'static str]) -> &'static str {
        names[self.0.usize(..names.len())]
    }

    fn bind(&mut self, names: &[&'static str], body: impl FnOnce(&mut Self) -> Term) -> Term {
        Bind(self.pick(names), Box::new(body(self)))
    }

    fn list(&mut self, entry: impl Fn(&mut Self) -> Term) -> Term {
        List((0..self.0.usize(..3)).map(|_| entry(self)).collect())
    }

    fn ty(&mut self, depth: usize) -> Term {
        match self.0.usize(..if depth == 0 { 3 } else { 6 }) {
            0 => Node("one", Vec::new()),
            1 | 2 => Node("tvar", vec![Name(self.pick(&TYPE_NAMES))]),
            3 => Node("arr", vec![self.ty(depth - 1), self.ty(depth - 1)]),
            _ => Node("all", vec![self.bind(&TYPE_NAMES, |it| it.ty(depth - 1))]),
        }
    }

    fn rose(&mut self, depth: usize) -> Term {
        let children = if depth == 0 { List(Vec::new()) } else { self.list(|it| it.rose(depth - 1)) };
        Node("rose", vec![self.term(depth), children])
    }

    fn statement(&mut self, depth: usize) -> Term {
        if depth == 0 || self.0.bool() {
            Node("assign", vec![Name(self.pick(&NAMES)), self.term(depth)])
        } else {
            Node("local", vec![self.bind(&NAMES, |it| it.list(|it| it.statement(depth - 1)))])
        }
    }

    fn term(&mut self, depth: usize) -> Term {
        let inner = |it: &mut Self| it.term(depth - 1);
        let scope = |it: &mut Self| it.bind(&NAMES, inner);
        match if depth == 0 { 0 } else { self.0.usize(..10) } {
            0 => Node("var", vec![Name(self.pick(&NAMES))]),
            1 => Node("app", vec![inner(self), self.list(inner)]),
            2 | 3 => Node("lam", vec![self.ty(2), scope(self)]),
            4 => Node("tlam", vec![self.bind(&TYPE_NAMES, inner)]),
            5 => Node("split", vec![inner(self), self.bind(&NAMES, |it| it.bind(&TYPE_NAMES, scope))]),
            6 => Node("rec", vec![self.bind(&NAMES, |it| Node("", vec![inner(it), inner(it)])), scope(self)]),
            7 => Node("arms", vec![self.list(|it| Node("", vec![Node("true", Vec::new()), scope(it)]))]),
            8 => Node("tree", vec![self.rose(depth - 1)]),
            _ => Node("block", vec![self.statement(depth - 1)]),
        }
    }
}

impl Term {
    fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Name(_) | Index(_) => self.clone(),
            Bind(name, body) => Bind(name, Box::new(change(body))),
            Node(name, parts) => Node(name, parts.iter().map(change).collect()),
            List(parts) => List(parts.iter().map(change).collect()),
        }
    }

    /// With an index for each bound name. `binders` are those around it, the innermost first.
    fn nameless(&self, binders: &[&str]) -> Term {
        match self {
            Name(name) => binders.iter().position(|it| it == name).map_or(Name(name), Index),
            Bind(name, _) => self.map(|body| body.nameless(&[&[*name], binders].concat())),
            _ => self.map(|part| part.nameless(binders)),
        }
    }

    /// Both terms are nameless, so nothing can be captured.
    fn replace(&self, variable: &str, old: &str, new: &Term) -> Term {
        match self {
            Node(name, parts) if *name == variable && matches!(parts[..], [Name(it)] if it == old) => new.clone(),
            _ => self.map(|part| part.replace(variable, old, new)),
        }
    }

    /// Adds those of `names` that occur, from left to right.
    fn occurrences(&self, names: &[&str], found: &mut Vec<&'static str>) {
        match self {
            Name(name) => found.extend(names.contains(name).then_some(name)),
            Index(_) => {}
            Bind(_, body) => body.occurrences(names, found),
            Node(_, parts) | List(parts) => parts.iter().for_each(|part| part.occurrences(names, found)),
        }
    }

    /// `binders` has the spellings of those around it, the innermost first. A nameless term gets new ones.
    fn source(&self, is_nameless: bool, binders: &[&str]) -> String {
        let all = |parts: &[Term]| parts.iter().map(|it| it.source(is_nameless, binders)).collect::<Vec<String>>();
        match self {
            Name(name) => (*name).to_owned(),
            Index(index) => binders[*index].to_owned(),
            Bind(name, body) => {
                let name = if is_nameless { format!("{name}{}", binders.len()) } else { (*name).to_owned() };
                format!("{name}\\{}", body.source(is_nameless, &[&[&*name], binders].concat()))
            }
            Node(name, parts) if parts.is_empty() => (*name).to_owned(),
            Node("arr", parts) => format!("arr({})", all(parts).join(")(")),
            Node(name, parts) => format!("{name}({})", all(parts).join(",")),
            List(parts) => format!("[{}]", all(parts).join(",")),
        }
    }
}

#[test]
fn derived_functions_agree_with_de_bruijn_indices() {
    let mut goals = Vec::new();
    let mut changed = 0;
    for seed in 0..300 {
        let mut generator = Generator(Rng::with_seed(seed));
        let term = generator.term(3);
        let (written, nameless) = (term.source(false, &[]), term.nameless(&[]));
        let mut calls = Vec::new();
        for (function, variable, old, new) in
            [("subst", "var", "a", generator.term(1)), ("tsubst", "tvar", "t", generator.ty(1))]
        {
            let expected = nameless.replace(variable, old, &new.nameless(&[])).source(true, &[]);
            changed += usize::from(expected != nameless.source(true, &[]));
            calls.push((format!("{function}({written},{old},{})", new.source(false, &[])), expected));
        }
        for (function, names) in [("fv", &NAMES[..]), ("ftv", &TYPE_NAMES)] {
            let mut free = Vec::new();
            nameless.occurrences(names, &mut free);
            calls.push((format!("{function}({written})"), format!("[{}]", free.join(","))));
        }
        for (call, expected) in calls {
            // It has that result, and no other.
            goals.push(format!("{call} = {expected}, not (exists R. R = {call}, R \\= {expected})"));
        }
    }
    assert!(changed > 100, "only {changed} substitutions change their term");
    assert_answers(LANGUAGE, &goals.iter().map(|goal| (goal.as_str(), "yes")).collect::<Vec<(&str, &str)>>());
}
