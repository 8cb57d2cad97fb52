//! The meaning of a form by its terminals, where no hom gives one.
//!
//! A *shape* is the form with `_` for each argument and one spelling for each sign, such as `_ in _`.

use super::usual::{Guess, Typed, Usual, guess};
use super::{Helper, Semantics, Ty};
use crate::front::ott::grammar::{Element, Grammar, ProductionId, SortId};
use crate::front::ott::source::prover_homs;

/// Each has the spelling that shapes use, and then its others.
const SPELLINGS: [&[&str]; 22] = [
    &["in", "∈", "elem", "isin", "`in`", "\\in", "memberof"],
    &["notin", "∉", "notelem", "`notin`", "\\notin", "not_in", "nin"],
    &["<>", "!=", "/=", "=/=", "≠", "~=", "neq", "\\neq", "=/"],
    &["=", "eq"],
    &["/\\", "&&", "&", "and", "∧"],
    &["\\/", "||", "or", "∨"],
    &["->", "=>", "==>", "implies", "⇒", "→"],
    &["<->", "<=>", "iff", "⇔"],
    &["not", "~", "!", "¬", "neg"],
    &["<=", "≤", "leq"],
    &[">=", "≥", "geq"],
    &["fv", "fvs", "ftv", "fn", "free", "freevars"],
    &["dom", "domain"],
    &["uniq", "unique", "nodup"],
    &["distinct", "all_distinct"],
    &["subset", "subseteq", "⊆"],
    &["forall", "∀"],
    &["exists", "∃"],
    &["union", "∪", "cup", "u", "\\cup"],
    &["inter", "∩", "cap", "intersect", "\\cap"],
    &["\\", "∖", "minus", "diff", "setminus"],
    &["|->", "↦", ":=", "~>", "<-"],
];

/// Parentheses are left out, but for those of an application such as `G ( x )`, which become `@`.
fn shape(grammar: &Grammar<'_>, id: ProductionId) -> String {
    let mut words: Vec<String> = Vec::new();
    for element in &grammar[id].elements {
        let Some(terminal) = element.as_terminal().map(str::to_lowercase) else {
            words.push("_".to_owned());
            continue;
        };
        let bare = terminal.trim_matches(['(', ')']);
        if terminal == "(" && words == ["_"] {
            words.push("@".to_owned());
        } else if !bare.is_empty() {
            words
                .push(SPELLINGS.iter().find(|spellings| spellings.contains(&bare)).map_or(bare, |it| it[0]).to_owned());
        }
    }
    let shape = words.join(" ").replace("not in", "notin");
    // `l in { l1 , .. , ln }` is about the list.
    let ends_in_list = matches!(grammar[id].elements[..], [.., Element::List(_), Element::Terminal(_)]);
    if ends_in_list { shape.replace("in { _ }", "in _").replace("in [ _ ]", "in _") } else { shape }
}

pub(super) fn meaning<'a>(semantics: &Semantics<'a>, id: ProductionId) -> Option<Guess<'a>> {
    let usual = Usual::new(semantics, id);
    let shape = shape(&semantics.grammar, id);
    if semantics.grammar.is_parentheses(id) {
        return guess(usual.arguments[0].0, "just its argument");
    }
    // A hom that is not understood may well say that `=` or `+` is not what it seems.
    let has_hom = prover_homs(&semantics.grammar[id].annotations.homs).iter().any(|hom| *hom != "TODO");
    match usual.result {
        Ty::Goal => usual.list_goal(&shape).or_else(|| usual.logical_goal(&shape).filter(|_| !has_hom)),
        _ => usual.substitution_term(&shape).or_else(|| usual.other_term(&shape).filter(|_| !has_hom)),
    }
}

/// The numbers of the body, the variable and the new term, if `shape` is that of a substitution.
fn substitution_places(shape: &str) -> Option<[usize; 3]> {
    match shape.replace('{', "[").replace('}', "]").replace("->", "|->").replace("||->", "|->").as_str() {
        "[ _ / _ ] _" => Some([2, 1, 0]),
        "_ [ _ / _ ]" => Some([0, 2, 1]),
        "[ _ |-> _ ] _" => Some([2, 0, 1]),
        "_ [ _ |-> _ ]" => Some([0, 1, 2]),
        _ => None,
    }
}

/// Whether it puts a term in the place of a metavariable that is one of its cases, in a term of its own sort.
pub(super) fn has_shape_of_substitution(grammar: &Grammar<'_>, id: ProductionId) -> bool {
    let arguments = grammar[id].arguments();
    let Some(places) = substitution_places(&shape(grammar, id)) else { return false };
    let [Some(body), Some(variable), Some(new)] = places.map(|place| arguments[place].as_field()) else { return false };
    let terms = &grammar[grammar[new.sort].top].productions;
    // `H [ x |-> v ]` updates a heap.
    let is_update = grammar[id].terminals().iter().all(|&it| it != "/") && grammar[new.sort].top != body.sort;
    body.sort == grammar[id].sort && !is_update && terms.iter().any(|&it| grammar[it].injected() == Some(variable.sort))
}

/// The metavariable that a form substitutes for, if it has the shape of a substitution.
pub(super) fn substituted_variable(semantics: &Semantics<'_>, id: ProductionId) -> Option<SortId> {
    let usual = Usual::new(semantics, id);
    let [body, variable, new] =
        substitution_places(&shape(&semantics.grammar, id))?.map(|place| usual.arguments[place]);
    let names = semantics.as_names(variable.1)?;
    usual
        .occurrence(names, new.1)
        .filter(|_| body.1 == usual.result && semantics.collection(body.1).is_none())
        .and(Some(names))
}

impl<'a> Usual<'a, '_> {
    fn substitution_term(&self, shape: &str) -> Option<Guess<'a>> {
        let is_body = |body: &Typed<'a>| body.1 == self.result;
        if let Some(places) = substitution_places(shape) {
            let [body, variable, new] = places.map(|place| self.arguments[place]);
            // `G [ x |-> T ]` updates a context, which is not substituted in.
            if !shape.contains('/') && self.semantics.collection(body.1).is_some() {
                return guess(
                    self.extension(&[variable, new], body).filter(|_| is_body(&body))?,
                    "a sequence with one more entry",
                );
            }
            // Some write `t [ x / t' ]`.
            return Some(body).filter(is_body).and_then(|body| {
                self.substitution(body, variable, new).or_else(|| self.substitution(body, new, variable))
            });
        }
        match (shape.replace('{', "[").replace('}', "]").as_str(), &self.arguments[..]) {
            ("[ _ ] _", &[pairs, body]) | ("_ [ _ ]", &[body, pairs])
                if is_body(&body) && matches!(pairs.1, Ty::List(_)) =>
            {
                self.multiple_substitution(body, pairs)
            }
            (_, &[context, term]) => self.plugged(context, term),
            _ => None,
        }
    }

    fn other_term(&self, shape: &str) -> Option<Guess<'a>> {
        let result = self.result;
        match (shape, &self.arguments[..]) {
            ("_", &[only]) if only.1 == result => guess(only.0, "just its argument"),
            ("dom _" | "fv _", &[source]) => self.names_of(source, shape == "dom _", result),
            ("| _ |" | "length _", &[collection]) if result == Ty::Natural => {
                guess(self.length(collection)?.0, "the length")
            }
            ("_ , _" | "_ ++ _" | "_ @ _" | "_ ; _" | "_ union _", &[left, right])
                if left.1 == result && right.1 == result =>
            {
                let sides = if self.semantics.collection(result)?.grows_to_the_right {
                    [right.0, left.0]
                } else {
                    [left.0, right.0]
                };
                guess(self.make.helper(Helper::Append(result), &sides), "one sequence after the other")
            }
            ("_ inter _" | "_ \\ _" | "_ - _", &[left, right]) if left.1 == result && self.is_set(result) => {
                self.selection(left, right, shape == "_ inter _")
            }
            (_, []) => guess(self.numeral(shape, result)?.0, "a number"),
            (_, &[left, right]) if left.1 == result => {
                guess(self.arithmetic(shape.trim_matches(['_', ' ', ',']), left, right)?.0, "arithmetic")
            }
            _ => None,
        }
    }

    /// The forms about collections, which are the same whatever a prover calls them.
    fn list_goal(&self, shape: &str) -> Option<Guess<'a>> {
        let elements = &self.semantics.grammar[self.id].elements;
        match (shape, &self.arguments[..]) {
            ("_", &[(goals, Ty::Goal)]) => {
                let Element::List(list) = &elements[0] else { return None };
                guess(goals, "conjunction")
                    .filter(|_| list.separator.is_none_or(|it| [",", "/\\", "&&", "and"].contains(&it)))
            }
            ("_ indexes _", &[index, list]) => self.indexes(index, list),
            ("distinct _" | "_ distinct", &[list]) => self.unique(list, true),
            ("uniq _" | "distinct dom _", &[collection]) => self.unique(collection, false),
            ("_ notin dom _", &[key, collection]) => self.outside(key, collection),
            ("_ in dom _", &[key, collection]) => self.in_domain(key, collection),
            ("_ notin fv _", &[name, term]) => self.not_free(name, term),
            ("_ in fv _", &[name, term]) => {
                guess(self.make.not(self.not_free(name, term)?.0), "that the name is free in the term")
            }
            (_, &[collection, ref leaves @ ..]) if shape.starts_with("_ @ _") && shape.contains(" = ") => {
                self.customary_lookup(leaves, collection)
            }
            (_, &[ref leaves @ .., collection]) if shape.ends_with(" in _") && !shape.contains("not") => {
                self.customary_lookup(leaves, collection).filter(|_| !has_foreign_words(shape))
            }
            _ => None,
        }
    }

    fn logical_goal(&self, shape: &str) -> Option<Guess<'a>> {
        let operator = shape.trim_matches(['_', ' ']);
        match (shape, &self.arguments[..]) {
            ("true" | "false", []) => guess(self.make.truth(shape == "true"), shape),
            ("not _", &[(goal, Ty::Goal)]) => self.negation(goal),
            ("lc _", [_]) => guess(self.make.truth(true), "true, since each term is locally closed"),
            ("forall _ . _" | "exists _ . _" | "forall _ , _" | "exists _ , _", &[(variable, _), (body, Ty::Goal)]) => {
                self.quantifier(shape.starts_with("forall"), variable, body)
            }
            (_, &[(left, Ty::Goal), (right, Ty::Goal)]) => self.connective(operator, left, right),
            ("_ = _" | "_ == _", &[left, right]) => self.equality(left, right),
            ("_ <> _", &[left, right]) => guess(self.make.not(self.equality(left, right)?.0), "disequality"),
            ("_ notin _", &[key, collection]) => {
                let is_term = || self.occurrence(self.semantics.as_names(key.1)?, collection.1);
                self.outside(key, collection).or_else(|| is_term().and_then(|_| self.not_free(key, collection)))
            }
            ("_ # _" | "_ fresh for _" | "_ fresh in _" | "_ fresh _", &[name, term]) => self.fresh(name, term),
            ("_ subset _", &[left, right]) => self.subset(left, right),
            ("_ disjoint _" | "disjoint _ _" | "disjoint _ , _", &[left, right]) => self.disjoint(left, right),
            (_, &[ref leaves @ .., collection])
                if leaves.len() > 1 && shape.ends_with(" notin _") && !has_foreign_words(shape) =>
            {
                let (found, words) = self.customary_lookup(leaves, collection)?;
                Some((self.make.not(found), format!("the negation of {words}")))
            }
            (_, &[left, right]) => self.comparison(operator, left, right),
            (_, &[first, second, third]) => match shape.split(' ').collect::<Vec<&str>>()[..] {
                ["_", operator, "_", "=", "_"] => self.calculation(operator, [first, second], third),
                ["_", "=", "_", operator, "_"] => self.calculation(operator, [second, third], first),
                _ => None,
            },
            _ => None,
        }
    }

    fn calculation(&self, operator: &str, [left, right]: [Typed<'a>; 2], result: Typed<'a>) -> Option<Guess<'a>> {
        match self.arithmetic(operator, left, right) {
            Some(value) => guess(self.equality(value, result)?.0, "an equation of numbers"),
            None => self.comparison_is(operator, [left, right], result),
        }
    }
}

/// Whether a word other than the last `in` may say that this is no lookup, as in `x occurs strictly in G`.
fn has_foreign_words(shape: &str) -> bool {
    shape.split(' ').filter(|word| word.starts_with(char::is_alphabetic)).count() > 2
}
