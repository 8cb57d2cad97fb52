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
//!
//! A variable that the conclusion has on both sides of the scope goes by where it is first. So `x` is fresh for `e` in
//! `e == \x.(e x)`, which puts it under the binder, and not in `(\x.e) v --> e`, which takes it out.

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
    let is_substitution = |value: Value<'a>| matches!(value.head(), Some(Head::Helper(Helper::Substitute(..))));
    let scope = |value: Value<'a>| {
        let (mut body, _) = scope_in(value, binder)?;
        // In `e[v1/x][v2/y]` both are meant to replace variables of `e`, so `v1` is not in the scope of `y`.
        while is_substitution(value) && is_substitution(body) {
            body = body.parts()[0];
        }
        Some(body)
    };
    let scopes: Vec<Value<'a>> = values.iter().flat_map(|value| value.all()).filter_map(scope).collect();
    variables_of(&scopes).into_iter().map(|it| it.spelling).collect()
}

/// The variables of `value` that are outside the scope of `binder`.
fn outside_scope<'a>(binder: Variable<'a>, value: Value<'a>) -> Vec<Variable<'a>> {
    variables_of(&occurrences_outside(binder, value))
}

fn occurrences_outside<'a>(binder: Variable<'a>, value: Value<'a>) -> Vec<Value<'a>> {
    let (mut found, mut pending) = (Vec::new(), vec![value]);
    while let Some(value) = pending.pop() {
        found.extend(value.as_variable().and(Some(value)));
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
        for (entering, _) in straddling(binder, conclusion, premises).into_iter().filter(|&(_, is_first)| is_first) {
            exempt.remove(entering.spelling);
        }
        // The names of a clause are distinct already.
        let others =
            free_variables(&all).into_iter().filter(|it| !exempt.contains(it.spelling) && !binders.contains(it));
        pairs.extend(others.filter(|it| semantics.can_contain(it.ty, names)).map(|other| [binder, other]));
    }
    pairs
}

/// The variables that `conclusion` has both inside and outside the scope of `binder`, each with whether it is first
/// outside. There are none if it has the binder free, and one that a premise has with the binder is left to that.
fn straddling<'a>(binder: Variable<'a>, conclusion: &[Value<'a>], premises: &[Value<'a>]) -> Vec<(Variable<'a>, bool)> {
    let outside: Vec<Value<'a>> = conclusion.iter().flat_map(|&part| occurrences_outside(binder, part)).collect();
    if variables_of(&outside).contains(&binder) {
        return Vec::new();
    }
    let inside = in_scope(binder, conclusion);
    let has_both = |premise: &Value<'a>, other: Variable<'a>| {
        let own = variables_of(&[*premise]);
        own.contains(&binder) && own.contains(&other)
    };
    let all: Vec<Value<'a>> = conclusion.iter().flat_map(|part| part.all()).collect();
    let first_place = |occurrences: &[Value<'a>], variable: Variable<'a>| {
        occurrences.iter().filter(|it| it.as_variable() == Some(variable)).map(|it| it.span.start).min()
    };
    let mut variables = variables_of(&outside);
    variables.retain(|&it| inside.contains(it.spelling) && !premises.iter().any(|premise| has_both(premise, it)));
    variables.into_iter().map(|it| (it, first_place(&outside, it) == first_place(&all, it))).collect()
}

/// A binder of `conclusion`, with a variable through which it can leave its scope, as in `\x.(e x) --> e`.
pub(super) fn escape<'a>(
    semantics: &Semantics<'a>,
    conclusion: Value<'a>,
    premises: &[Value<'a>],
) -> Option<[Variable<'a>; 2]> {
    let binders = binders(&[conclusion]);
    binders.iter().find_map(|&binder| {
        let Ty::Sort(names) = binder.ty else { return None };
        let may_escape = |&(it, is_first_outside): &(Variable<'a>, bool)| {
            !is_first_outside && !binders.contains(&it) && semantics.can_contain(it.ty, names)
        };
        straddling(binder, &[conclusion], premises).into_iter().find(may_escape).map(|(other, _)| [binder, other])
    })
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
        && semantics.reaches_each_name(names, call)
        && outside_scope(binder, call).iter().all(is_apart)
}
