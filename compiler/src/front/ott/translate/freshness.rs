//! The convention that a bound name is chosen apart from all else. In
//!
//! ```text
//! G, x:T1 |- e : T2
//! ------------------------
//! G |- \x:T1.e : T1 -> T2
//! ```
//!
//! `x` is fresh for `G`, `T1` and `T2`. It is not for `e`, which is in its scope. Nor is it for a variable that only
//! premises have, if one of those has `x` or its scope outside the binder: that variable may come to mention `x`.

use gainsay_vm::support::Set;

use crate::front::ott::meaning::{Head, Helper, Replaced, Semantics, Ty, Value, ValueKind, Variable, variables_of};

/// The variables that an abstraction binds.
pub(super) fn binders<'a>(values: &[Value<'a>]) -> Vec<Variable<'a>> {
    let abstractions =
        values.iter().flat_map(|value| value.all()).filter(|value| value.head() == Some(Head::Abstraction));
    variables_of(&abstractions.map(|abstraction| abstraction.parts()[0]).collect::<Vec<Value<'a>>>())
}

/// If `value` binds `binder`, or substitutes for it: the part in which it does, and its other parts.
fn scope_in<'a>(value: Value<'a>, binder: Variable<'a>) -> Option<(Value<'a>, &'a [Value<'a>])> {
    let is_binder = |part: Value<'a>| part.as_variable().is_some_and(|it| it.spelling == binder.spelling);
    match value.kind {
        ValueKind::Apply(Head::Abstraction, &[name, body]) if is_binder(name) => Some((body, &[])),
        ValueKind::Apply(Head::Helper(Helper::Substitute(how, _)), [body, name, new @ ..])
            if how.replaced == Replaced::One && is_binder(*name) =>
        {
            Some((*body, new))
        }
        _ => None,
    }
}

/// The spellings of the variables that are somewhere in the scope of `binder`.
pub(super) fn in_scope<'a>(binder: Variable<'a>, values: &[Value<'a>]) -> Set<&'a str> {
    let scopes = values.iter().flat_map(|value| value.all()).filter_map(|value| scope_in(value, binder));
    variables_of(&scopes.map(|(body, _)| body).collect::<Vec<Value<'a>>>()).into_iter().map(|it| it.spelling).collect()
}

/// The variables of `value` that are outside the scope of `binder`.
fn outside_scope<'a>(binder: Variable<'a>, value: Value<'a>) -> Vec<Variable<'a>> {
    let (mut found, mut pending) = (Vec::new(), vec![value]);
    while let Some(value) = pending.pop() {
        found.extend(value.as_variable());
        pending.extend(scope_in(value, binder).map_or(value.parts(), |(_, others)| others));
    }
    found
}

/// Those of `values` that no quantifier in them binds.
pub(super) fn free_variables<'a>(values: &[Value<'a>]) -> Vec<Variable<'a>> {
    fn collect<'a>(value: Value<'a>, bound: &mut Vec<&'a str>, found: &mut Vec<Value<'a>>) {
        match (value.kind, value.as_variable()) {
            (_, Some(variable)) if !bound.contains(&variable.spelling) => found.push(value),
            (ValueKind::Apply(Head::Exists, &[variable, body]), _) => {
                bound.push(variable.as_variable().map_or("", |it| it.spelling));
                gainsay_vm::support::deep(|| collect(body, bound, found));
                bound.pop();
            }
            _ => value.parts().iter().for_each(|&part| gainsay_vm::support::deep(|| collect(part, bound, found))),
        }
    }
    let mut found = Vec::new();
    for &value in values {
        collect(value, &mut Vec::new(), &mut found);
    }
    variables_of(&found)
}

/// Each binder, with a variable that it is fresh for. A lemma has no `conclusion`: there the atoms that have the binder
/// take its place.
pub(super) fn conventions<'a>(
    semantics: &Semantics<'a>,
    conclusion: &[Value<'a>],
    premises: &[Value<'a>],
) -> Vec<[Variable<'a>; 2]> {
    let all = [conclusion, premises].concat();
    let binders = binders(&all);
    let mut pairs = Vec::new();
    for &binder in &binders {
        let Ty::Sort(names) = binder.ty else { continue };
        let binding = premises.iter().copied().filter(|&atom| self::binders(&[atom]).contains(&binder));
        let anchored = variables_of(&if conclusion.is_empty() { binding.collect() } else { conclusion.to_vec() });
        let mut exempt = in_scope(binder, &all);
        exempt.insert(binder.spelling);
        loop {
            let known = exempt.len();
            for &premise in premises {
                if outside_scope(binder, premise).iter().any(|it| exempt.contains(it.spelling)) {
                    let own = variables_of(&[premise]).into_iter().filter(|it| !anchored.contains(it));
                    exempt.extend(own.map(|it| it.spelling));
                }
            }
            if exempt.len() == known {
                break;
            }
        }
        // The names of a clause are distinct already.
        let others =
            free_variables(&all).into_iter().filter(|it| !exempt.contains(it.spelling) && !binders.contains(it));
        pairs.extend(others.filter(|it| semantics.can_contain(it.ty, names)).map(|other| [binder, other]));
    }
    pairs
}

/// Whether it follows from `conventions` that `binder` is fresh for the result of `call`. To say so lets the compiler
/// take the binder as a new name, and not try each existing one.
pub(super) fn is_fresh_for_result<'a>(
    semantics: &Semantics<'a>,
    binder: Variable<'a>,
    call: Value<'a>,
    conventions: &[[Variable<'a>; 2]],
) -> bool {
    let Ty::Sort(names) = binder.ty else { return false };
    let is_substitution = |value: &Value<'a>| matches!(value.head(), Some(Head::Helper(Helper::Substitute(..))));
    let mut calls = call.all().into_iter().filter(|part| part.head().is_some_and(|head| semantics.is_function(head)));
    let is_apart = |it: &Variable<'a>| !semantics.can_contain(it.ty, names) || conventions.contains(&[binder, *it]);
    // A name may also stand where a substitution leaves it, as the key of a context does.
    calls.all(|call| is_substitution(&call))
        && semantics.occurs_only_as_variable(names, call)
        && outside_scope(binder, call).iter().all(is_apart)
}
