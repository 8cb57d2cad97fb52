//! The equations of substitution and of free names, for one constructor at a time. An Ott file and `#derive` both get
//! theirs from here, each with terms of its own kind.
//!
//! For `var : id -> tm` and `let : (tm,id\tm) -> tm` they are:
//!
//! ```text
//! subst(var(X),X,New) = New.
//! subst(var(Y),X,New) = var(Y) :- Y # X.
//! subst(let(M,y\N),X,New) = let(subst(M,X,New),y\subst(N,X,New)) :- y # X, y # New.
//!
//! free(var(X)) = [X].
//! free(let(M,y\N)) = append(free(M),without(y,free(N))).
//! ```

use gainsay_vm::support::deep;

use crate::ir::mixfix::Slot;

/// A clause of a substitution.
pub(crate) struct Equation<Term> {
    /// The term to go through, and then what to replace in it.
    pub arguments: Vec<Term>,
    pub result: Term,
    /// Each is a name, and a term that it must be fresh for.
    pub apart: Vec<[Term; 2]>,
}

/// Substitution in `variable`, which is the term made of `name`.
pub(crate) fn substitute_at_variable<Term: Copy>(
    variable: Term,
    name: Term,
    [old, new]: [Term; 2],
) -> Vec<Equation<Term>> {
    vec![
        Equation { arguments: vec![variable, name, new], result: new, apart: Vec::new() },
        Equation { arguments: vec![variable, old, new], result: variable, apart: vec![[name, old]] },
    ]
}

/// Substitution in any other term, which `build` makes of `parts`. Some of those are `binders`. `recur` gives the
/// substitution in a part, unless the variable cannot occur there.
pub(crate) fn substitute_in_parts<Term: Copy>(
    parts: &[Term],
    binders: &[Term],
    replaced: &[Term],
    build: impl Fn(&[Term]) -> Term,
    recur: impl Fn(Term) -> Option<Term>,
) -> Equation<Term> {
    let changed: Vec<Term> = parts.iter().map(|&part| recur(part).unwrap_or(part)).collect();
    Equation {
        arguments: [&[build(parts)], replaced].concat(),
        result: build(&changed),
        apart: binders.iter().flat_map(|&binder| replaced.iter().map(move |&other| [binder, other])).collect(),
    }
}

/// Writes lists of the names of one type.
pub(crate) trait NameLists {
    type Term: Copy;

    /// Whether `part` is itself such a name.
    fn is_name(&self, part: Self::Term) -> bool;
    /// The free names of any other part, unless it can have none.
    fn recur(&self, part: Self::Term) -> Option<Self::Term>;
    fn list(&self, name: Option<Self::Term>) -> Self::Term;
    fn append(&self, front: Self::Term, back: Self::Term) -> Self::Term;
    fn without(&self, name: Self::Term, names: Self::Term) -> Self::Term;
}

/// The free names of a term that has `parts` in `slots`, from left to right.
pub(crate) fn free_names<Lists: NameLists>(lists: &Lists, slots: &[Slot], parts: &[Lists::Term]) -> Lists::Term {
    free_in_slots(lists, slots, parts).unwrap_or_else(|| lists.list(None))
}

/// Returns `None` for the empty list.
fn free_in_slots<Lists: NameLists>(lists: &Lists, slots: &[Slot], parts: &[Lists::Term]) -> Option<Lists::Term> {
    let or_empty = |names: Option<Lists::Term>| names.unwrap_or_else(|| lists.list(None));
    let mut found = None;
    for slot in slots.iter().rev() {
        let own = match *slot {
            Slot::Argument(number) if lists.is_name(parts[number]) => Some(lists.list(Some(parts[number]))),
            Slot::Argument(number) => match lists.recur(parts[number]) {
                None => continue,
                names => names,
            },
            Slot::Abstraction(binder, ref scope) => {
                let inside = deep(|| free_in_slots(lists, scope, parts));
                if lists.is_name(parts[binder]) { Some(lists.without(parts[binder], or_empty(inside))) } else { inside }
            }
        };
        found = match found {
            None => own,
            Some(later) => Some(lists.append(or_empty(own), later)),
        };
    }
    found
}
