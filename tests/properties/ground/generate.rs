//! Random rule sets and lemmas. Every call on ground terms ends, since a rule calls only earlier definitions, or
//! its own on a smaller first argument.

use fastrand::Rng;

use super::syntax::{Atom, Binder, Claim, Clause, Definition, Formula, Quantifier, Term, Type, is_name};
use crate::properties::pick;

pub struct Generator {
    pub rng: Rng,
    pub definitions: Vec<Definition>,
    /// A few types, so that variables often meet.
    types: Vec<Type>,
    /// A `#check` reads `forall` as one proof for an unknown, so rules for one have only `forall*`.
    is_for_checks: bool,
    count: usize,
    has_committed: bool,
}

#[derive(Clone, Default)]
struct Scope {
    locals: Vec<(String, Type)>,
    in_lemma: bool,
    /// A variable of a rule may be open here. A cut would commit to one value of it, as it does in Prolog.
    is_open: bool,
    has_no_calls: bool,
    /// The variables that clauses may not be assumed about, since that would make them constants.
    universal: Vec<String>,
    /// The parts of the first argument, for a recursive call.
    smaller: Vec<String>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        use Type::{Choice, Colour, Int, Name, Nat, Tree, Void};
        let mut rng = Rng::with_seed(seed);
        let palettes: [&[Type]; 10] = [
            &[Colour],
            &[Colour, Choice],
            &[Colour, Colour, Colour, Void],
            &[Nat],
            &[Nat, Colour],
            &[Nat, Nat, Nat, Choice, Void],
            &[Name, Tree],
            &[Name, Tree, Tree, Colour],
            &[Name, Name, Colour],
            &[Int, Int, Colour],
        ];
        let (types, is_for_checks) = (pick(&mut rng, &palettes).to_vec(), rng.u8(..5) == 0);
        let mut generator = Self { rng, definitions: Vec::new(), types, is_for_checks, count: 0, has_committed: false };
        (0..5).for_each(|number| generator.define(number == 1 || number == 3));
        generator
    }

    fn one_in(&mut self, chances: u8) -> bool {
        self.rng.u8(..chances) == 0
    }

    fn ty(&mut self) -> Type {
        pick(&mut self.rng, &self.types)
    }

    fn new_local(&mut self, prefix: &str) -> String {
        self.count += 1;
        format!("{prefix}{}", self.count)
    }

    /// The latest is the likeliest, so that a quantifier is seldom idle.
    fn local(&mut self, scope: &Scope, is_wanted: impl Fn(&str, Type) -> bool) -> Option<String> {
        let locals: Vec<&String> =
            scope.locals.iter().filter(|(it, ty)| is_wanted(it, *ty)).map(|(it, _)| it).collect();
        let latest = *locals.last()?;
        Some(if self.one_in(4) { latest } else { pick(&mut self.rng, &locals) }.clone())
    }

    fn arguments(&mut self, types: &[Type], scope: &Scope, depth: u8) -> Option<Vec<Term>> {
        types.iter().map(|&ty| self.term(ty, scope, depth)).collect()
    }

    fn term(&mut self, ty: Type, scope: &Scope, depth: u8) -> Option<Term> {
        let local = self.local(scope, |_, own| own == ty).map(Term::Local);
        let name = self.local(scope, |local, _| is_name(local));
        match self.rng.u8(..10) {
            0..=5 if local.is_some() => local,
            6 | 7
                if depth > 0
                    && !scope.has_no_calls
                    && let Some(function) = self.callee(Some(ty), scope) =>
            {
                let types = self.definitions[function].parameters.clone();
                Some(Term::Call(function, self.arguments(&types, scope, depth - 1)?))
            }
            8 if depth > 0
                && ty == Type::Tree
                && let Some(name) = name =>
            {
                let (other, inner) = (self.local(scope, |local, _| is_name(local))?, self.term(ty, scope, depth - 1)?);
                Some(if other == name { Term::Bind(name, inner.into()) } else { Term::Swap(name, other, inner.into()) })
            }
            _ if ty == Type::Int => Some(Term::Int(self.rng.i64(-1..=2))),
            _ if ty == Type::Name || ty == Type::Void => local,
            _ => {
                let (constructor, types) = pick(
                    &mut self.rng,
                    &ty.constructors()[..if depth == 0 && ty != Type::Colour { 1 } else { ty.constructors().len() }],
                );
                Some(Term::Data(constructor, self.arguments(types, scope, depth.saturating_sub(1))?))
            }
        }
    }

    fn callee(&mut self, result: Option<Type>, scope: &Scope) -> Option<usize> {
        let is_fit = |it: &Definition| it.result == result && !(scope.is_open && it.commits);
        let fit: Vec<usize> = (0..self.definitions.len()).filter(|&it| is_fit(&self.definitions[it])).collect();
        let callee = *fit.get(self.rng.usize(..fit.len().max(1)))?;
        self.has_committed |= self.definitions[callee].commits;
        Some(callee)
    }

    fn call(&mut self, scope: &Scope) -> Option<Atom> {
        let predicate = self.callee(None, scope)?;
        let types = self.definitions[predicate].parameters.clone();
        Some(Atom::Call(predicate, self.arguments(&types, scope, 1)?))
    }

    fn atom(&mut self, scope: &Scope) -> Formula {
        for _ in 0..20 {
            let ty = self.ty();
            let atom = match self.rng.u8(..10) {
                0..=5 if !scope.has_no_calls => self.call(scope),
                6 | 7 if ty == Type::Int => self.arithmetic(scope),
                6 | 7 if ty == Type::Tree || ty == Type::Name => self
                    .term(Type::Name, scope, 0)
                    .zip(self.term(ty, scope, 1))
                    .map(|(name, term)| Atom::Fresh(name, term)),
                _ => {
                    let left = self.local(scope, |_, own| own == ty).map(Term::Local);
                    let sides = left.zip(self.term(ty, scope, 2)).filter(|(left, right)| left != right);
                    sides.map(|(left, right)| Atom::Equal(left, right))
                }
            };
            if let Some(atom) = atom {
                return Formula::Atom(atom);
            }
        }
        Formula::Truth(self.rng.bool())
    }

    fn arithmetic(&mut self, scope: &Scope) -> Option<Atom> {
        let (left, right) = (self.term(Type::Int, scope, 0)?, self.term(Type::Int, scope, 0)?);
        Some(if self.rng.bool() { Atom::Less(left, right) } else { Atom::Sum(left, right, self.rng.i64(0..=2)) })
    }

    fn blank(&mut self, scope: &Scope) -> Option<Formula> {
        let Atom::Call(predicate, mut arguments) = self.call(&Scope { is_open: !scope.in_lemma, ..scope.clone() })?
        else {
            return None;
        };
        let ty = *self.definitions[predicate].parameters.last()?;
        *arguments.last_mut()? = Term::Local("_".to_owned());
        let binder = Binder { quantifier: Quantifier::Blank, variable: "_".to_owned(), ty, within: None };
        Some(Formula::Quantified(binder, Formula::Atom(Atom::Call(predicate, arguments)).into()))
    }

    fn quantified(&mut self, scope: &Scope, depth: u8) -> Formula {
        let ty = self.ty();
        let quantifier = match self.rng.u8(..8) {
            0..=2 if ty == Type::Name || ty == Type::Tree => Quantifier::New,
            choice if choice % 2 == 0 => Quantifier::Exists,
            choice if !scope.in_lemma && (self.is_for_checks || choice == 7) => Quantifier::Every,
            _ => Quantifier::Forall,
        };
        let (ty, prefix) = if quantifier == Quantifier::New { (Type::Name, "n") } else { (ty, "X") };
        let is_guarded = ty.guard().is_some() && self.one_in(5) == (ty == Type::Colour);
        let within = is_guarded.then(|| self.term(ty, &Scope { has_no_calls: true, ..scope.clone() }, 1)).flatten();
        let (variable, mut inner) = (self.new_local(prefix), scope.clone());
        let guard = within.clone().map(|within| Formula::Atom(Atom::Guard(ty, Term::Local(variable.clone()), within)));
        let is_guard_first = !self.one_in(4);
        inner.locals.push((variable.clone(), ty));
        match quantifier {
            Quantifier::Exists => inner.is_open |= !(scope.in_lemma || (guard.is_some() && is_guard_first)),
            Quantifier::Forall | Quantifier::Every => inner.universal.push(variable.clone()),
            Quantifier::New | Quantifier::Blank => {}
        }
        let body = self.formula(&inner, depth);
        let body = match (guard, quantifier == Quantifier::Exists, is_guard_first) {
            (None, ..) => body,
            (Some(guard), true, true) => guard.and(body),
            (Some(guard), true, false) => body.and(guard),
            (Some(guard), false, true) => guard.implies(body),
            (Some(guard), false, false) => body.or(guard.not()),
        };
        Formula::Quantified(Binder { quantifier, variable, ty, within }, body.into())
    }

    fn assumption(&mut self, scope: &Scope, depth: u8) -> Option<Formula> {
        let predicate = self.callee(None, scope)?;
        let mut given = Scope { has_no_calls: true, ..scope.clone() };
        given.locals.retain(|(local, _)| !scope.universal.contains(local));
        let types = self.definitions[predicate].parameters.clone();
        let head = self.arguments(&types, &given, 1)?;
        let condition = if self.one_in(4) { self.atom(&given) } else { Formula::Truth(true) };
        let call = Formula::Atom(Atom::Call(predicate, self.arguments(&types, scope, 1)?));
        let goal = match self.rng.u8(..4) {
            0 => call,
            1 | 2 => call.not(),
            _ => self.formula(scope, depth),
        };
        Some(Formula::Assume(predicate, head, Box::new([condition, goal])))
    }

    fn formula(&mut self, scope: &Scope, depth: u8) -> Formula {
        let Some(below) = depth.checked_sub(1) else { return self.atom(scope) };
        let sides = |this: &mut Self| Box::new([this.formula(scope, below), this.formula(scope, below / 2)]);
        match self.rng.u8(..20) {
            0..=3 => self.formula(scope, below).not(),
            4 | 5 => Formula::And(sides(self)),
            6 | 7 => Formula::Or(sides(self)),
            8..=13 => self.quantified(scope, below),
            14 if !scope.is_open => {
                self.has_committed = true;
                Formula::If(Box::new([below, 0, below / 2].map(|depth| self.formula(scope, depth))))
            }
            15 if scope.in_lemma => Formula::Implies(sides(self)),
            16 if scope.in_lemma => Formula::Iff(sides(self)),
            15 | 16 => self.assumption(scope, below).unwrap_or_else(|| self.atom(scope)),
            17 if scope.in_lemma => self.blank(scope).unwrap_or_else(|| self.atom(scope)),
            _ => self.atom(scope),
        }
    }

    fn pattern(&mut self, ty: Type, scope: &mut Scope, depth: u8) -> Term {
        let has_name = scope.locals.iter().any(|(local, _)| is_name(local));
        match self.rng.u8(..10) {
            0 if let Some(repeated) = self.local(scope, |local, own| own == ty && !is_name(local)) => {
                Term::Local(repeated)
            }
            1 | 2 if depth > 0 && ty == Type::Tree && !has_name => {
                let name = self.new_local("a");
                scope.locals.push((name.clone(), Type::Name));
                Term::Bind(name, self.pattern(ty, scope, depth - 1).into())
            }
            1..=3 if ty == Type::Int => Term::Int(self.rng.i64(0..=1)),
            1..=5 if depth > 0 && !ty.constructors().is_empty() => {
                let (constructor, types) = pick(&mut self.rng, ty.constructors());
                Term::Data(constructor, types.iter().map(|&ty| self.pattern(ty, scope, depth - 1)).collect())
            }
            _ => {
                let variable = self.new_local("Y");
                scope.locals.push((variable.clone(), ty));
                Term::Local(variable)
            }
        }
    }

    fn recursive_arguments(&mut self, parameters: &[Type], scope: &Scope) -> Option<Vec<Term>> {
        let first = self.local(scope, |local, ty| ty == parameters[0] && scope.smaller.iter().any(|it| it == local))?;
        let rest = self.arguments(&parameters[1..], &Scope { has_no_calls: true, ..scope.clone() }, 1)?;
        Some([vec![Term::Local(first)], rest].concat())
    }

    fn clause(&mut self, parameters: &[Type], result: Option<Type>) -> Option<Clause> {
        let (own, mut scope, mut head) = (self.definitions.len(), Scope::default(), Vec::new());
        for &ty in parameters {
            head.push(self.pattern(ty, &mut scope, 2));
            if let [Term::Data(..) | Term::Bind(..)] = &head[..] {
                scope.smaller = scope.locals.iter().map(|(local, _)| local.clone()).collect();
            }
        }
        let loose_name = self.local(&scope, |local, _| is_name(local));
        // The order in which a loose name takes its values is not laid down, so no cut may depend on it.
        let guard = (loose_name.is_none() && self.one_in(5)).then(|| match self.rng.bool() {
            true => Formula::Truth(true),
            false => self.formula(&scope, 1),
        });
        self.has_committed |= guard.is_some();
        let mut body = match self.rng.u8(..if result.is_some() { 9 } else { 6 }) {
            0 if guard.is_some() => Formula::Truth(false),
            0..=3 => self.formula(&scope, 2),
            _ => Formula::Truth(true),
        };
        let recursion = (!self.one_in(3)).then(|| self.recursive_arguments(parameters, &scope)).flatten();
        let result = match (result, recursion) {
            (None, None) => None,
            (None, Some(arguments)) => {
                let call = Formula::Atom(Atom::Call(own, arguments));
                body = body.and(if self.one_in(5) { call.not() } else { call });
                None
            }
            (Some(Type::Nat), Some(arguments)) => Some(Term::Data("s", vec![Term::Call(own, arguments)])),
            (Some(_), Some(arguments)) => Some(Term::Call(own, arguments)),
            (Some(ty), None) => Some(self.term(ty, &scope, 1)?),
        };
        // A loose name stays bound in a result, so that a call has finitely many.
        let result = match (result, &loose_name) {
            (Some(result), Some(name)) => Some(Term::Bind(name.clone(), result.into())),
            (result, _) => result,
        };
        Some(Clause { head, loose_name, guard, body, result })
    }

    fn define(&mut self, is_function: bool) {
        let arity = if is_function || !self.one_in(8) { self.rng.usize(1..=2) } else { 0 };
        let parameters: Vec<Type> = (0..arity).map(|_| self.ty()).collect();
        let result = is_function.then(|| if parameters.contains(&Type::Tree) { Type::Tree } else { self.ty() });
        self.has_committed = false;
        let clauses = (0..self.rng.usize(1..=3)).filter_map(|_| self.clause(&parameters, result)).collect();
        self.definitions.push(Definition { parameters, result, clauses, commits: self.has_committed });
    }

    pub fn claim(&mut self) -> Claim {
        let mut scope = Scope { in_lemma: !self.is_for_checks, ..Scope::default() };
        if self.types.contains(&Type::Name) {
            scope.locals.extend((0..self.rng.usize(..=2)).map(|_| (self.new_local("x"), Type::Name)));
        }
        scope
            .locals
            .extend((0..self.rng.usize(..=2).max(self.is_for_checks.into())).map(|_| (self.new_local("V"), self.ty())));
        let statement = if self.is_for_checks {
            let conclusion =
                self.call(&Scope { has_no_calls: true, ..scope.clone() }).map_or(Formula::Truth(false), Formula::Atom);
            self.formula(&scope, 1).and(self.formula(&scope, 1)).implies(conclusion)
        } else {
            // A claim that repeats a part often holds, and so is searched to its bound.
            let part = self.formula(&scope, 2);
            match self.rng.u8(..8) {
                0..=2 => self.formula(&scope, 4),
                3 | 4 => part.implies(self.formula(&scope, 3)),
                5 => part.clone().and(self.atom(&scope)).implies(self.formula(&scope, 1).or(part)),
                6 => part.clone().not().or(part.and(self.formula(&scope, 1))),
                _ => self.atom(&scope).implies(part.or(self.formula(&scope, 2))),
            }
        };
        // A local may be left free if it is an argument somewhere, which shows its type.
        let text = statement.text(true).replace(")(", ") ");
        let is_typed = |(local, _): &(String, Type)| {
            [format!("({local})"), format!("({local},"), format!(",{local})")].iter().any(|it| text.contains(it))
        };
        let is_open = scope.locals.iter().all(is_typed);
        Claim { is_lemma: !self.is_for_checks, locals: scope.locals, is_open, statement }
    }
}
