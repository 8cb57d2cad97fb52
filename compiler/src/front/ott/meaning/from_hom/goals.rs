//! The homs of formulas.

use super::unconverted;
use crate::front::ott::meaning::hom::Code;
use crate::front::ott::meaning::usual::{Guess, Typed, Usual, guess};
use crate::front::ott::meaning::{Hiding, Ty};

impl<'a> Usual<'a, '_> {
    pub(super) fn goal(&self, code: &Code<'a>) -> Option<Guess<'a>> {
        let operands = code.operands();
        match (code, &operands[..]) {
            (Code::Reference(_), _) => {
                guess(self.reference(code).filter(|it| it.1 == Ty::Goal)?.0, "just its argument")
            }
            (Code::Name("True" | "true" | "T"), _) => guess(self.make.truth(true), "true"),
            (Code::Name("False" | "false" | "F"), _) => guess(self.make.truth(false), "false"),
            (Code::Infix(operator, sides), _) => self.infix_goal(operator, &sides[0], &sides[1]),
            (Code::Quantified(is_universal, variables, body), _) => {
                variables.iter().try_rfold(self.goal(body)?, |(body, _), variable| {
                    self.quantifier(*is_universal, self.reference(variable)?.0, body)
                })
            }
            (_, [inner]) if code.calls(&["not"]) => self.denial(inner),
            (_, [inner]) if code.calls(&["is_true"]) => self.goal(inner),
            (_, [entry, set]) if code.calls(&["in", "mem", "elem", "list_mem"]) => self.membership(entry, set, true),
            (_, [entry @ .., collection]) if code.calls(&["binds", "bound"]) => {
                let hiding = if code.calls(&["bound"]) { Hiding::ByOutermost } else { Hiding::None };
                self.lookup(&self.leaves(entry)?, self.reference(collection)?, hiding)
            }
            (_, [collection]) if code.calls(&["uniq", "ok"]) => self.unique(self.reference(collection)?, false),
            (_, [list]) if code.calls(&["distinct", "all_distinct", "nodup"]) => {
                self.unique(self.reference(list)?, true)
            }
            (_, [left, right]) if code.calls(&["incl", "subset"]) => {
                self.subset(self.reference(left)?, self.reference(right)?)
            }
            (_, [left, right]) if code.calls(&["disjoint"]) => {
                self.alike(left, right).and_then(|[left, right]| self.disjoint(left, right))
            }
            (_, [_]) if code.callee()?.starts_with("lc_") => {
                guess(self.make.truth(true), "true, since each term is locally closed")
            }
            _ => self.constructed(code, Ty::Goal),
        }
    }

    fn denial(&self, code: &Code<'a>) -> Option<Guess<'a>> {
        let pure = match (code, &code.operands()[..]) {
            (Code::Infix("in" | ":", sides), _) => self.membership(&sides[0], &sides[1], false),
            (Code::Infix("=", sides), _) => self.infix_goal("<>", &sides[0], &sides[1]),
            (_, [entry, set]) if code.calls(&["in", "mem", "elem", "list_mem"]) => self.membership(entry, set, false),
            _ => None,
        };
        pure.or_else(|| self.negation(self.goal(code)?.0))
    }

    fn infix_goal(&self, operator: &str, left: &Code<'a>, right: &Code<'a>) -> Option<Guess<'a>> {
        match operator {
            "/\\" | "\\/" | "->" | "<->" => {
                let (template, words) = self.connective(operator, self.goal(left)?.0, self.goal(right)?.0)?;
                let is_bare = [left, right].iter().all(|side| matches!(side, Code::Reference(_)));
                Some((template, if is_bare { words } else { "a formula of common forms".to_owned() }))
            }
            "in" | ":" | "notin" => self.membership(left, right, operator != "notin"),
            "=" => self.equation(left, right).or_else(|| self.equation(right, left)),
            "<>" => guess(self.make.not(self.infix_goal("=", left, right)?.0), "disequality"),
            "subset" => self.alike(left, right).and_then(|[left, right]| self.subset(left, right)),
            _ => self.alike(left, right).and_then(|[left, right]| self.comparison(operator, left, right)),
        }
    }

    fn equation(&self, left: &Code<'a>, right: &Code<'a>) -> Option<Guess<'a>> {
        if let Some([left, right]) = self.alike(left, right) {
            let (template, words) = self.equality(left, right)?;
            return Some((
                template,
                if matches!(left.1, Ty::Natural | Ty::Integer) { "an equation of numbers".to_owned() } else { words },
            ));
        }
        match (left, right) {
            (_, Code::Name("true" | "True" | "T")) => self.goal(left),
            (_, Code::Name("false" | "False" | "F")) => self.denial(left),
            (Code::Infix(operator, sides), _) => {
                self.comparison_is(operator, self.alike(&sides[0], &sides[1])?, self.reference(right)?)
            }
            (_, Code::Apply(..)) if right.calls(&["some", "just"]) => {
                let (key, map) = self.as_map_lookup(left)?;
                self.lookup(&self.leaves(&[key, right])?, map, Hiding::ByOutermost)
            }
            _ if right.calls(&["none", "nothing"]) => {
                let (key, map) = self.as_map_lookup(left)?;
                self.outside(self.reference(key)?, map)
            }
            _ => None,
        }
    }

    /// The key and the map, if `code` looks the one up in the other.
    fn as_map_lookup<'c>(&self, code: &'c Code<'a>) -> Option<(&'c Code<'a>, Typed<'a>)> {
        let as_map = |code: &Code<'a>| self.reference(code).filter(|&(_, ty)| self.semantics.collection(ty).is_some());
        match (code, &code.operands()[..]) {
            (Code::Apply(map, _), &[key]) => Some((key, as_map(map)?)),
            (_, &[first, second])
                if code.calls(&["lookup", "alookup", "flookup", "find", "assoc", "get", "map_of"]) =>
            {
                as_map(second).map(|map| (first, map)).or_else(|| Some((second, as_map(first)?)))
            }
            _ => None,
        }
    }

    fn membership(&self, entry: &Code<'a>, set: &Code<'a>, is_member: bool) -> Option<Guess<'a>> {
        let set = unconverted(set);
        match (self.as_names_of(set), is_member) {
            (Some((collection, true)), true) => self.in_domain(self.reference(entry)?, collection),
            (Some((collection, true)), false) => self.outside(self.reference(entry)?, collection),
            (Some((term, false)), true) => guess(
                self.make.not(self.not_free(self.reference(entry)?, term)?.0),
                "that the name is free in the term",
            ),
            (Some((term, false)), false) => self.not_free(self.reference(entry)?, term),
            (None, true) => self.lookup(&self.leaves(&[entry])?, self.inferred(set)?, Hiding::None),
            (None, false) => {
                let (entry, set) = (self.reference(entry), self.inferred(set)?);
                let is_whole =
                    |entry: &Typed<'a>| self.semantics.collection(set.1).and_then(|it| it.element()) == Some(entry.1);
                self.outside(entry.filter(is_whole)?, set)
            }
        }
    }
}
