//! Rule sets and lemmas as trees, and their source text.

pub const DECLARATIONS: &str = r"id : name_type.
colour : type. red : colour. green : colour. blue : colour.
choice : type. neither : choice. one : colour -> choice. both : (colour,colour) -> choice.
void : type. more : void -> void.
nat : type. z : nat. s : nat -> nat.
tm : type. u : tm. v : id -> tm. ap : (tm,tm) -> tm. l : id\tm -> tm.
pred le(nat,nat). le(z,_). le(s(M),s(N)) :- le(M,N).
pred part(tm,tm). part(X,X). part(X,ap(M,N)) :- part(X,M) ; part(X,N). part(X,l(a\M)) :- a # X, part(X,M).
pred near(int,int). near(X,X). near(X,Y) :- X is Y + 1.
pred shade(colour,colour). shade(X,X). shade(red,_).
";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Type {
    Colour,
    Choice,
    Void,
    Name,
    Nat,
    Int,
    Tree,
}

impl Type {
    pub fn text(self) -> &'static str {
        ["colour", "choice", "void", "id", "nat", "int", "tm"][self as usize]
    }

    /// All but `l`.
    pub fn constructors(self) -> &'static [(&'static str, &'static [Self])] {
        match self {
            Self::Colour => &[("red", &[]), ("green", &[]), ("blue", &[])],
            Self::Choice => &[("neither", &[]), ("one", &[Self::Colour]), ("both", &[Self::Colour, Self::Colour])],
            Self::Void => &[("more", &[Self::Void])],
            Self::Nat => &[("z", &[]), ("s", &[Self::Nat])],
            Self::Tree => &[("u", &[]), ("v", &[Self::Name]), ("ap", &[Self::Tree, Self::Tree])],
            Self::Name | Self::Int => &[],
        }
    }

    /// A predicate that holds of few first arguments for any second one.
    pub fn guard(self) -> Option<&'static str> {
        match self {
            Self::Nat => Some("le"),
            Self::Tree => Some("part"),
            Self::Int => Some("near"),
            Self::Colour => Some("shade"),
            Self::Choice | Self::Void | Self::Name => None,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Term {
    /// A variable, or a name if it is in lower case.
    Local(String),
    Int(i64),
    Data(&'static str, Vec<Term>),
    /// `l(a\t)`.
    Bind(String, Box<Term>),
    Swap(String, String, Box<Term>),
    Call(usize, Vec<Term>),
}

#[derive(Clone, Debug)]
pub enum Atom {
    Call(usize, Vec<Term>),
    Guard(Type, Term, Term),
    Equal(Term, Term),
    Fresh(Term, Term),
    /// The first is the second plus the number.
    Sum(Term, Term, i64),
    Less(Term, Term),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quantifier {
    Exists,
    /// An `exists` around one atom, written as `_`.
    Blank,
    Forall,
    /// `forall*`.
    Every,
    New,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub quantifier: Quantifier,
    pub variable: String,
    pub ty: Type,
    /// The second argument of a guard in the body, which leaves only a few values that matter.
    pub within: Option<Term>,
}

/// The statement of a lemma, or the body of a rule.
#[derive(Clone, Debug)]
pub enum Formula {
    Truth(bool),
    Atom(Atom),
    Not(Box<Formula>),
    And(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
    Implies(Box<[Formula; 2]>),
    Iff(Box<[Formula; 2]>),
    If(Box<[Formula; 3]>),
    Quantified(Binder, Box<Formula>),
    /// A clause for the predicate, with these arguments and a condition; and the goal that it is assumed for.
    Assume(usize, Vec<Term>, Box<[Formula; 2]>),
}

impl Formula {
    pub fn not(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn and(self, other: Self) -> Self {
        Self::And(Box::new([self, other]))
    }

    pub fn or(self, other: Self) -> Self {
        Self::Or(Box::new([self, other]))
    }

    pub fn implies(self, other: Self) -> Self {
        Self::Implies(Box::new([self, other]))
    }
}

#[derive(Clone)]
pub struct Clause {
    pub head: Vec<Term>,
    /// The name that its head binds, which stands for any name.
    pub loose_name: Option<String>,
    /// What comes before its cut, if it has one.
    pub guard: Option<Formula>,
    pub body: Formula,
    pub result: Option<Term>,
}

/// A predicate, or a function if it has a result.
#[derive(Clone)]
pub struct Definition {
    pub parameters: Vec<Type>,
    pub result: Option<Type>,
    pub clauses: Vec<Clause>,
    /// It can reach a cut or a condition, so it means what it does on ground terms only where a lemma calls it.
    pub commits: bool,
}

#[derive(Clone)]
pub struct Claim {
    pub is_lemma: bool,
    /// Its names, and then its variables.
    pub locals: Vec<(String, Type)>,
    /// They are left free, and not quantified.
    pub is_open: bool,
    pub statement: Formula,
}

pub fn is_name(local: &str) -> bool {
    local.starts_with(char::is_lowercase)
}

fn applied(symbol: &str, arguments: &[Term]) -> String {
    let arguments: Vec<String> = arguments.iter().map(Term::text).collect();
    if arguments.is_empty() { symbol.to_owned() } else { format!("{symbol}({})", arguments.join(",")) }
}

impl Term {
    fn text(&self) -> String {
        match self {
            Self::Local(local) => local.clone(),
            Self::Int(value) => format!("({value})"),
            Self::Data(constructor, parts) => applied(constructor, parts),
            Self::Bind(name, body) => format!("l({name}\\{})", body.text()),
            Self::Swap(left, right, inner) => format!("(({left}~{right})({}))", inner.text()),
            Self::Call(function, arguments) => applied(&format!("d{function}"), arguments),
        }
    }
}

impl Formula {
    pub fn text(&self, in_lemma: bool) -> String {
        let text = |part: &Self| part.text(in_lemma);
        match self {
            Self::Truth(truth) => truth.to_string(),
            Self::Atom(Atom::Call(predicate, arguments)) => applied(&format!("d{predicate}"), arguments),
            Self::Atom(Atom::Guard(ty, left, right)) => applied(ty.guard().unwrap(), &[left.clone(), right.clone()]),
            Self::Atom(Atom::Equal(left, right)) => format!("{} = {}", left.text(), right.text()),
            Self::Atom(Atom::Fresh(name, term)) => format!("{} # {}", name.text(), term.text()),
            Self::Atom(Atom::Sum(sum, left, right)) => {
                format!("{} {} {} + {right}", sum.text(), if in_lemma { "=" } else { "is" }, left.text())
            }
            Self::Atom(Atom::Less(left, right)) => format!("{} < {}", left.text(), right.text()),
            Self::Not(inner) => match &**inner {
                Self::Atom(Atom::Equal(left @ Term::Local(_), right)) => {
                    format!("{} \\= {}", left.text(), right.text())
                }
                inner => format!("not({})", text(inner)),
            },
            Self::And(sides) => format!("({}, {})", text(&sides[0]), text(&sides[1])),
            Self::Or(sides) => format!("({} ; {})", text(&sides[0]), text(&sides[1])),
            Self::Implies(sides) if in_lemma => format!("({} => {})", text(&sides[0]), text(&sides[1])),
            Self::Implies(sides) => format!("(not({}) ; {})", text(&sides[0]), text(&sides[1])),
            Self::Iff(sides) if in_lemma => format!("({} <=> {})", text(&sides[0]), text(&sides[1])),
            Self::Iff(sides) => {
                let [left, right] = (**sides).clone();
                text(&left.clone().implies(right.clone()).and(right.implies(left)))
            }
            Self::If(parts) => format!("({} -> {} | {})", text(&parts[0]), text(&parts[1]), text(&parts[2])),
            Self::Quantified(Binder { quantifier: Quantifier::Blank, .. }, atom) => text(atom),
            Self::Quantified(Binder { quantifier, variable, ty, .. }, body) => {
                let word = ["exists", "", "forall", "forall*", "new"][*quantifier as usize];
                format!("({word} {variable}:{}. {})", ty.text(), text(body))
            }
            Self::Assume(predicate, head, parts) => {
                let head = applied(&format!("d{predicate}"), head);
                match &parts[0] {
                    Self::Truth(true) => format!("({head} => {})", text(&parts[1])),
                    condition => format!("(({head} :- {}) => {})", text(condition), text(&parts[1])),
                }
            }
        }
    }
}

impl Definition {
    pub fn text(&self, number: usize) -> String {
        let (symbol, types) =
            (format!("d{number}"), self.parameters.iter().map(|ty| Term::Data(ty.text(), Vec::new())));
        let signature = applied(&symbol, &types.collect::<Vec<_>>());
        let mut text = match self.result {
            Some(result) => format!("func {signature} = {}.\n", result.text()),
            None => format!("pred {signature}.\n"),
        };
        for Clause { head, guard, body, result, .. } in &self.clauses {
            let result = result.as_ref().map(|result| format!(" = {}", result.text())).unwrap_or_default();
            let body = match (guard, body) {
                (None, Formula::Truth(true)) => String::new(),
                (None, body) => format!(" :- {}", body.text(false)),
                (Some(guard), body) => format!(" :- {}, !, {}", guard.text(false), body.text(false)),
            };
            text += &format!("{}{result}{body}.\n", applied(&symbol, head));
        }
        text
    }
}

impl Claim {
    pub fn text(&self, name: &str, bound: u32) -> String {
        let quantified =
            self.locals.iter().filter(|_| !self.is_open).map(|(local, ty)| {
                format!("{} {local}:{}. ", if is_name(local) { "new" } else { "forall" }, ty.text())
            });
        let (directive, statement) = match &self.statement {
            Formula::Implies(sides) if !self.is_lemma => {
                ("#check", format!("{} => {}", sides[0].text(false), sides[1].text(false)))
            }
            statement => ("#lemma", statement.text(true)),
        };
        format!("{directive} \"{name}\" {bound} : {}{statement}.\n", quantified.collect::<String>())
    }
}

pub fn rules_text(definitions: &[Definition]) -> String {
    let definitions = definitions.iter().enumerate().map(|(number, definition)| definition.text(number));
    DECLARATIONS.to_owned() + &definitions.collect::<String>()
}
