//! The meaning of a formula, by brute force: every variable has a ground value before anything looks at it. There is
//! no unification here, and no code from the compiler or the machine.

use std::cell::Cell;

use super::syntax::{Atom, Binder, Clause, Definition, Formula, Quantifier, Term, Type};
use super::value::Value;

/// `None` if it is false. Otherwise a depth that is enough for it as a hypothesis.
pub type Truth = Option<u32>;

const STEPS: u64 = 300_000;

pub struct Evaluator<'d> {
    definitions: &'d [Definition],
    /// A number with no guard is sought this far beyond the largest in sight.
    margin: u32,
    steps: Cell<u64>,
    /// It has run out of steps, or of terms with binders to try. Its answer is then worth nothing.
    is_in_doubt: Cell<bool>,
}

#[derive(Clone, Default)]
pub struct Context<'d> {
    locals: Vec<(&'d str, Value)>,
    /// Every name in use is below this.
    pub names: u32,
    /// The facts that have been assumed, each with its cost.
    assumed: Vec<(usize, Vec<Value>, u32)>,
}

impl<'d> Context<'d> {
    pub fn with(&self, local: &'d str, value: Value) -> Self {
        let mut context = self.clone();
        context.names = context.names.max(value.names());
        context.locals.push((local, value));
        context
    }

    fn get(&self, local: &str) -> Option<&Value> {
        self.locals.iter().rev().find(|(own, _)| *own == local).map(|(_, value)| value)
    }

    pub fn largest(&self) -> u32 {
        self.locals.iter().map(|(_, value)| value.size()).max().unwrap_or(0)
    }

    fn matches(&mut self, pattern: &'d Term, value: &Value) -> bool {
        match (pattern, value) {
            (Term::Local(local), _) if let Some(known) = self.get(local) => known == value,
            (Term::Local(local), _) => {
                self.locals.push((local, value.clone()));
                true
            }
            (Term::Int(wanted), Value::Int(given)) => wanted == given,
            (Term::Data(wanted, patterns), Value::Data(given, parts)) => {
                wanted == given && patterns.iter().zip(parts).all(|(pattern, part)| self.matches(pattern, part))
            }
            (Term::Bind(name, pattern), _) => {
                value.open(self.get(name).unwrap()).is_some_and(|body| self.matches(pattern, &body))
            }
            _ => false,
        }
    }
}

impl<'d> Evaluator<'d> {
    pub fn new(definitions: &'d [Definition], margin: u32) -> Self {
        Self { definitions, margin, steps: Cell::new(0), is_in_doubt: Cell::new(false) }
    }

    /// `None` if it cannot tell.
    pub fn decide(&self, formula: &'d Formula, context: &Context<'d>) -> Option<Truth> {
        self.is_in_doubt.set(false);
        let truth = self.truth(formula, context);
        (!self.is_in_doubt.get()).then_some(truth)
    }

    /// Each result of the functions in `terms`, with its cost.
    fn values(&self, terms: &'d [Term], context: &Context<'d>) -> Vec<(Vec<Value>, u32)> {
        let Some((last, before)) = terms.split_last() else { return vec![(Vec::new(), 0)] };
        let lasts = self.value(last, context);
        let joined = self.values(before, context).into_iter().flat_map(|(values, cost)| {
            lasts.iter().map(move |(last, more)| ([&values[..], std::slice::from_ref(last)].concat(), cost + more))
        });
        joined.collect()
    }

    fn value(&self, term: &'d Term, context: &Context<'d>) -> Vec<(Value, u32)> {
        let local = |local: &str| context.get(local).unwrap();
        let changed = |inner, change: &dyn Fn(Value) -> Value| {
            self.value(inner, context).into_iter().map(|(value, cost)| (change(value), cost)).collect()
        };
        match term {
            Term::Local(name) => vec![(local(name).clone(), 0)],
            Term::Int(value) => vec![(Value::Int(*value), 0)],
            Term::Data(constructor, parts) => self
                .values(parts, context)
                .into_iter()
                .map(|(parts, cost)| (Value::Data(constructor, parts), cost))
                .collect(),
            Term::Bind(name, body) => changed(body, &|body| body.bind(local(name))),
            Term::Swap(left, right, inner) => changed(inner, &|inner| inner.swap(local(left), local(right))),
            Term::Call(function, arguments) => {
                let mut results = Vec::new();
                for (arguments, cost) in self.values(arguments, context) {
                    self.each_use(*function, &arguments, context, &mut |clause, inside, used| {
                        let own = self.value(clause.result.as_ref().unwrap(), inside);
                        results.extend(own.into_iter().map(|(result, more)| (result, cost + used + more)));
                        true
                    });
                }
                results
            }
        }
    }

    /// Meets each clause whose body holds, for as long as `meet` asks for more and no cut is passed.
    fn each_use(
        &self,
        definition: usize,
        arguments: &[Value],
        caller: &Context<'d>,
        meet: &mut dyn FnMut(&'d Clause, &Context<'d>, u32) -> bool,
    ) {
        let outside = Context { locals: Vec::new(), ..caller.clone() };
        for clause in &self.definitions[definition].clauses {
            let contexts = match &clause.loose_name {
                Some(name) => (0..=caller.names).map(|number| outside.with(name, Value::Name(number))).collect(),
                None => vec![outside.clone()],
            };
            for mut context in contexts {
                if !clause.head.iter().zip(arguments).all(|(pattern, value)| context.matches(pattern, value)) {
                    continue;
                }
                let Some(guarded) = clause.guard.as_ref().map_or(Some(0), |guard| self.truth(guard, &context)) else {
                    continue;
                };
                let goes_on =
                    self.truth(&clause.body, &context).is_none_or(|cost| meet(clause, &context, 1 + guarded + cost));
                if !goes_on || clause.guard.is_some() {
                    return;
                }
            }
        }
    }

    fn call(&self, predicate: usize, arguments: &[Value], context: &Context<'d>) -> Truth {
        if let Some((.., cost)) =
            context.assumed.iter().find(|(own, values, _)| *own == predicate && values == arguments)
        {
            return Some(*cost);
        }
        let mut truth = None;
        self.each_use(predicate, arguments, context, &mut |_, _, cost| {
            truth = Some(cost);
            false
        });
        truth
    }

    fn atom(&self, atom: &'d Atom, context: &Context<'d>) -> Truth {
        let relation = |left, right, test: &dyn Fn(&Value, &Value) -> Truth| {
            let (lefts, rights) = (self.value(left, context), self.value(right, context));
            let mut pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
            pairs.find_map(|((left, cost), (right, more))| Some(cost + more + test(left, right)?))
        };
        // An operation chooses its open operands within the depth.
        let numbers = |left: &Value, right: &Value, test: &dyn Fn(i64, i64) -> bool| {
            matches!((left, right), (Value::Int(a), Value::Int(b)) if test(*a, *b))
                .then(|| left.size().max(right.size()))
        };
        match atom {
            Atom::Call(predicate, arguments) => {
                let mut calls = self.values(arguments, context).into_iter();
                calls.find_map(|(arguments, cost)| Some(cost + self.call(*predicate, &arguments, context)?))
            }
            Atom::Guard(ty, value, within) => relation(value, within, &|value, within| {
                guarded(*ty, within).contains(value).then(|| 1 + within.size())
            }),
            Atom::Equal(left, right) => relation(left, right, &|left, right| (left == right).then_some(0)),
            Atom::Fresh(name, term) => relation(name, term, &|name, term| (!term.has(name)).then_some(0)),
            Atom::Sum(sum, left, right) => relation(sum, left, &|sum, left| numbers(sum, left, &|a, b| a == b + right)),
            Atom::Less(left, right) => relation(left, right, &|left, right| numbers(left, right, &|a, b| a < b)),
        }
    }

    fn quantified(&self, binder: &'d Binder, body: &'d Formula, context: &Context<'d>) -> Truth {
        let values = match (&binder.within, binder.ty) {
            _ if binder.quantifier == Quantifier::New => vec![Value::Name(context.names)],
            (Some(within), ty) => guarded(ty, &self.value(within, context)[0].0),
            (None, ty @ (Type::Nat | Type::Int)) => Value::all(ty, context.largest() + self.margin, 0),
            (None, Type::Tree) => {
                let in_sight = context.locals.iter().filter(|(_, it)| matches!(it, Value::Data("ap" | "l", _)));
                Value::all(Type::Tree, 3, context.names)
                    .into_iter()
                    .chain(in_sight.flat_map(|(_, it)| it.subterms()))
                    .collect()
            }
            (None, ty) => Value::all(ty, 3, context.names),
        };
        let is_partial = binder.within.is_none() && binder.ty == Type::Tree;
        let mut truths = values.into_iter().map(|value| {
            let size = value.size();
            Some(size + self.truth(body, &context.with(&binder.variable, value))?)
        });
        let is_existential = matches!(binder.quantifier, Quantifier::Exists | Quantifier::Blank);
        let truth = if is_existential { truths.find_map(|truth| truth) } else { truths.sum() };
        if is_partial && truth.is_some() != is_existential {
            self.is_in_doubt.set(true);
        }
        // A proof by cases takes the values that the guard leaves out as well.
        let by_cases = !is_existential && binder.quantifier != Quantifier::New;
        truth.map(|cost| if by_cases { cost + 3 } else { cost })
    }

    fn truth(&self, formula: &'d Formula, context: &Context<'d>) -> Truth {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > STEPS * u64::from(self.margin) / 6 {
            self.is_in_doubt.set(true);
            return None;
        }
        let truth = |part| self.truth(part, context);
        // A lemma moves a `not` inward, so what it denies may need derivations. Those are within the steps taken.
        // A `not` also chooses its open variables within the depth.
        let start = self.steps.get();
        let denial = || Some(context.largest() + (self.steps.get() - start) as u32);
        match formula {
            Formula::Truth(truth) => truth.then_some(0),
            Formula::Atom(atom) => self.atom(atom, context),
            Formula::Not(inner) if matches!(**inner, Formula::Atom(_)) => {
                truth(inner).map_or(Some(context.largest()), |_| None)
            }
            Formula::Not(inner) => truth(inner).map_or_else(denial, |_| None),
            Formula::And(sides) => Some(truth(&sides[0])? + truth(&sides[1])?),
            Formula::Or(sides) => truth(&sides[0]).or_else(|| truth(&sides[1])),
            Formula::Implies(sides) => truth(&sides[0]).map_or_else(denial, |_| truth(&sides[1])),
            Formula::Iff(sides) => {
                if truth(&sides[0]).is_some() == truth(&sides[1]).is_some() {
                    denial()
                } else {
                    None
                }
            }
            Formula::If(parts) => match truth(&parts[0]) {
                Some(cost) => Some(cost + truth(&parts[1])?),
                None => Some(denial()? + truth(&parts[2])?),
            },
            Formula::Quantified(binder, body) => self.quantified(binder, body, context),
            Formula::Assume(predicate, head, parts) => {
                let mut inside = context.clone();
                if let Some(cost) = truth(&parts[0]) {
                    inside.assumed.push((*predicate, self.values(head, context).remove(0).0, 1 + cost));
                }
                self.truth(&parts[1], &inside)
            }
        }
    }
}

/// The first arguments of which the type's guard holds.
fn guarded(ty: Type, within: &Value) -> Vec<Value> {
    match (ty, within) {
        (Type::Nat, _) => Value::all(ty, within.size(), 0),
        (Type::Int, &Value::Int(value)) => vec![Value::Int(value), Value::Int(value + 1)],
        (Type::Colour, _) => vec![within.clone(), Value::Data("red", Vec::new())],
        _ => within.subterms(),
    }
}
