//! Reads a hom as a meaning, if it is made of logic, arithmetic, constructors, what Ott generates, and the functions
//! on lists, sets and maps that the provers' libraries have. Terms are here, and formulas in [`goals`].

mod goals;

use super::hom::Code;
use super::usual::{Guess, Typed, Usual, guess};
use super::{Head, Helper, Meaning, Semantics, Slot, Ty, Value};
use crate::front::ott::grammar::{Element, ProductionId, ProductionKind};
use crate::front::ott::source::find_hom;

pub(super) fn meaning<'a>(semantics: &Semantics<'a>, id: ProductionId) -> Option<Guess<'a>> {
    let usual = Usual::new(semantics, id);
    semantics.homs_of(id).iter().find_map(|code| match usual.result {
        Ty::Goal => usual.goal(code),
        result => usual.described_term(code, result),
    })
}

/// Without the conversions between kinds of lists and sets, which change nothing here.
fn unconverted<'c, 'a>(code: &'c Code<'a>) -> &'c Code<'a> {
    let is_conversion = |name: String| name.contains("make_list") || ["set", "list_to_set"].contains(&name.as_str());
    match code.operands()[..] {
        [inner] if code.callee().is_some_and(is_conversion) => unconverted(inner),
        _ => code,
    }
}

impl<'a> Usual<'a, '_> {
    fn reference(&self, code: &Code<'a>) -> Option<Typed<'a>> {
        let Code::Reference(text) = unconverted(code) else { return None };
        let production = &self.semantics.grammar[self.id];
        let words: Vec<&str> = text.split(|char: char| char.is_whitespace() || char == '.').collect();
        let list = || {
            let is_it = |list: &&Element<'a>| {
                list.as_field().is_none() && list.fields().iter().all(|field| words.contains(&field.word))
            };
            production.arguments().iter().position(is_it)
        };
        Some(self.arguments[production.argument_named(text).or_else(list)?])
    }

    fn leaves(&self, parts: &[&Code<'a>]) -> Option<Vec<Typed<'a>>> {
        let references = parts.iter().flat_map(|part| part.references());
        references
            .map(|it| self.reference(it))
            .collect::<Option<_>>()
            .filter(|_| parts.iter().all(|it| it.is_pattern()))
    }

    fn term(&self, code: &Code<'a>, ty: Ty<'a>) -> Option<Typed<'a>> {
        Some((self.described_term(code, ty)?.0, ty))
    }

    /// A term whose type is not known from its place.
    fn inferred(&self, code: &Code<'a>) -> Option<Typed<'a>> {
        let types = self.arguments.iter().map(|&(_, ty)| ty).chain([Ty::Natural]);
        self.reference(code).or_else(|| types.into_iter().find_map(|ty| self.term(code, ty)))
    }

    /// Two terms of one type.
    fn alike(&self, left: &Code<'a>, right: &Code<'a>) -> Option<[Typed<'a>; 2]> {
        let mut types = [left, right].into_iter().filter_map(|side| self.inferred(side));
        types.find_map(|(_, ty)| Some([self.term(left, ty)?, self.term(right, ty)?]))
    }

    fn described_term(&self, code: &Code<'a>, ty: Ty<'a>) -> Option<Guess<'a>> {
        let code = unconverted(code);
        match code {
            Code::Reference(text) if self.reference(code).is_none() => guess(self.numeral(text, ty)?.0, "a number"),
            Code::Reference(_) => guess(self.reference(code).filter(|it| it.1 == ty)?.0, "just its argument"),
            Code::Infix(":", sides) => self.described_term(&sides[0], ty),
            Code::Number(text) => guess(self.numeral(text, ty)?.0, "a number"),
            _ if matches!(ty, Ty::Natural | Ty::Integer) => guess(self.number(code, ty)?.0, "arithmetic"),
            _ => self.substituted(code, ty).or_else(|| self.constructed(code, ty)).or_else(|| self.collected(code, ty)),
        }
    }

    fn number(&self, code: &Code<'a>, ty: Ty<'a>) -> Option<Typed<'a>> {
        match (code, &code.operands()[..]) {
            (Code::Name("O"), _) => self.numeral("0", ty),
            (Code::Infix(operator, sides), _) => {
                self.arithmetic(operator, self.term(&sides[0], ty)?, self.term(&sides[1], ty)?)
            }
            (_, [number]) if code.calls(&["s", "suc", "succ"]) => {
                self.arithmetic("+", self.term(number, ty)?, self.numeral("1", ty)?)
            }
            (_, [list]) if code.calls(&["length"]) && ty == Ty::Natural => self.length(self.reference(list)?),
            (_, [left, right]) => self.arithmetic(&code.callee()?, self.term(left, ty)?, self.term(right, ty)?),
            _ => None,
        }
    }

    /// A call of a function that Ott generates for `substitutions` or for `contextrules`.
    fn substituted(&self, code: &Code<'a>, ty: Ty<'a>) -> Option<Guess<'a>> {
        let callee = code.whole_callee()?;
        let is_declared = self.semantics.grammar.substitutions.iter().any(|it| is_generated(callee, it.name));
        match code.operands()[..] {
            // The locally nameless `open_e_wrt_e [[x body]] [[new]]`.
            [Code::Reference(words), new] if callee.starts_with("open_") && callee.contains("_wrt_") => {
                let [variable, body] = words.split_whitespace().collect::<Vec<&str>>()[..] else { return None };
                let body = self.term(&Code::Reference(body), ty)?;
                self.substitution(body, self.reference(&Code::Reference(variable))?, self.inferred(new)?)
            }
            [new, variable, body] if is_declared => {
                self.substitution(self.term(body, ty)?, self.reference(variable)?, self.inferred(new)?)
            }
            [pairs, body] if is_declared => self.multiple_substitution(self.term(body, ty)?, self.reference(pairs)?),
            [context, term] if callee.starts_with("appctx_") && ty == self.result => {
                self.plugged(self.reference(context)?, self.inferred(term)?)
            }
            _ => None,
        }
    }

    /// The production of the type `ty` that a prover knows as `name`.
    fn named(&self, name: &str, ty: Ty<'a>) -> Option<ProductionId> {
        let semantics = self.semantics;
        semantics.grammar.production_ids().find(|&id| {
            let production = &semantics.grammar[id];
            let is_constructor = matches!(semantics.meaning(id), Meaning::Constructor(Ok(_)));
            let is_declared = matches!(production.kind, ProductionKind::Function | ProductionKind::Judgement);
            let is_its_hom = || is_constructor && semantics.homs_of(id).contains(&Code::Name(name));
            (is_constructor || is_declared)
                && semantics.ty(production.sort) == ty
                && find_hom(&production.annotations.homs, "order").is_none()
                && (production.name == name || (production.arguments().is_empty() && is_its_hom()))
        })
    }

    /// A constructor, a `fun` or a judgement, applied.
    fn constructed(&self, code: &Code<'a>, ty: Ty<'a>) -> Option<Guess<'a>> {
        let id = self.named(code.whole_callee()?, ty)?;
        let types = self.semantics.argument_types(id);
        let mut operands = match code.operands()[..] {
            [Code::Tuple(parts)] if types.len() > 1 => parts.iter().collect(),
            ref curried => curried.to_vec(),
        }
        .into_iter();
        // A locally nameless constructor has no argument for its binder.
        let omitted = if operands.len() < types.len() { binders(self.semantics.meaning(id)) } else { Vec::new() };
        let mut arguments = Vec::new();
        for (number, &ty) in types.iter().enumerate() {
            arguments.push(if omitted.contains(&number) {
                self.own_binder(ty)?
            } else {
                self.term(operands.next()?, ty)?.0
            });
        }
        let words = format!("sugar for `{}`", self.semantics.grammar[id].text);
        operands.next().is_none().then(|| (self.make.apply(Head::Form(id), &arguments), words))
    }

    /// The binder that sugar has for a constructor's, if it has one. Returns `None` if it has several.
    fn own_binder(&self, ty: Ty<'a>) -> Option<Value<'a>> {
        match self.arguments.iter().filter(|&&(_, own)| own == ty).collect::<Vec<_>>()[..] {
            [] => Some(self.make.apply(Head::UnusedBinder, &[])),
            [&(binder, _)] => Some(binder),
            _ => None,
        }
    }

    fn collected(&self, code: &Code<'a>, ty: Ty<'a>) -> Option<Guess<'a>> {
        let collection = self.semantics.collection(ty)?;
        let empty = (collection.empty(self.make), ty);
        if code.is_empty_collection() {
            return guess(empty.0, "the empty sequence");
        }
        if let Some(entry) = code.as_singleton() {
            return guess(self.extension(&self.leaves(&[entry])?, empty)?, "a sequence of one entry");
        }
        if let Some((entry, rest)) = code.as_extension() {
            return guess(
                self.extension(&self.leaves(&entry)?, self.term(rest, ty)?)?,
                "a sequence with one more entry",
            );
        }
        if let Some([outer, inner]) = code.as_append() {
            let sides = [self.term(outer, ty)?.0, self.term(inner, ty)?.0];
            return guess(self.make.helper(Helper::Append(ty), &sides), "one sequence after the other");
        }
        let selection = |left: &Code<'a>, right: &Code<'a>, keeps_members: bool| {
            self.selection(self.term(left, ty)?, self.term(right, ty)?, keeps_members)
        };
        match (code, &code.operands()[..]) {
            (Code::Infix(sign @ ("-" | "INTER"), sides), _) => {
                return selection(&sides[0], &sides[1], *sign == "INTER");
            }
            (_, [left, right]) if code.calls(&["diff", "inter"]) => {
                return selection(left, right, code.calls(&["inter"]));
            }
            (_, [entry, set]) if code.calls(&["remove"]) => {
                let entry = self.extension(&self.leaves(&[entry])?, empty)?;
                return self.selection(self.term(set, ty)?, (entry, ty), false);
            }
            _ => {}
        }
        let (source, are_keys) = self.as_names_of(code)?;
        self.names_of(source, are_keys, ty)
    }

    /// If `code` is `dom G` or `fv e`: what it is applied to, and whether it is the first.
    fn as_names_of(&self, code: &Code<'a>) -> Option<(Typed<'a>, bool)> {
        let callee = code.whole_callee()?;
        let is_declared = self.semantics.grammar.free_variables.iter().any(|it| is_generated(callee, it.name));
        match code.operands()[..] {
            [source] if code.calls(&["dom", "fdom"]) => Some((self.reference(source)?, true)),
            [Code::Name("fst" | "FST"), source] if code.calls(&["map"]) => Some((self.reference(source)?, true)),
            [source] if is_declared || callee == "fv" => Some((self.reference(source)?, false)),
            _ => None,
        }
    }
}

/// Ott adds the name of a sort to that of a declared function, on either side.
fn is_generated(callee: &str, declared: &str) -> bool {
    callee == declared
        || callee.strip_prefix(declared).is_some_and(|rest| rest.starts_with('_'))
        || callee.strip_suffix(declared).is_some_and(|rest| rest.ends_with('_'))
}

/// The numbers of the arguments that a constructor binds.
fn binders(meaning: &Meaning<'_>) -> Vec<usize> {
    let Meaning::Constructor(Ok(slots)) = meaning else { return Vec::new() };
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(slots));
    while let Some(slot) = pending.pop() {
        if let Slot::Abstraction(binder, scope) = slot {
            found.push(*binder);
            pending.extend(scope);
        }
    }
    found
}
