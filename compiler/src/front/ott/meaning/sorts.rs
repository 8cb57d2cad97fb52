//! The type of each sort, and which of its productions are constructors.

use super::hom::Code;
use super::{Meaning, Overrides, Representation, Semantics};
use crate::front::ott::grammar::{Element, INTEGERS, ProductionId, ProductionKind, SortId};
use crate::front::ott::source::{SortKind, find_hom, prover_homs};

const ARITHMETIC: [&str; 9] = ["+", "-", "*", "<", "<=", ">", ">=", "max", "min"];

impl<'a> Semantics<'a> {
    pub(super) fn represent_sorts(&mut self, overrides: &Overrides) {
        self.representations = self.grammar.sort_ids().map(|sort| self.first_representation(sort)).collect();
        for sort in self.grammar.sort_ids() {
            if self.grammar[sort].top != sort {
                continue;
            }
            match self.representation(sort) {
                Representation::Data => self.find_constructors(sort, overrides),
                Representation::Naturals if self.grammar[sort].kind == SortKind::Metavariable => {
                    self.sort_guesses.insert(sort, "the natural numbers".to_owned());
                }
                _ => {}
            }
        }
    }

    fn first_representation(&self, id: SortId) -> Representation {
        let sort = &self.grammar[id];
        let numbers = if sort.is_typed_as(INTEGERS) { Representation::Integers } else { Representation::Naturals };
        match sort.kind {
            SortKind::Formula => Representation::Goals,
            SortKind::Index => Representation::Naturals,
            SortKind::Nonterminal if sort.may_be_numeric() => numbers,
            SortKind::Nonterminal => Representation::Data,
            SortKind::Metavariable if self.is_bound(id) || self.is_substituted(id) => Representation::Names,
            SortKind::Metavariable => match find_hom(&sort.homs, "lex") {
                Some("numeral" | "numeric") => numbers,
                None if sort.is_typed_as(INTEGERS) || self.is_calculated_with(id) => numbers,
                // Provers often represent names as `nat`, so that type alone says nothing.
                _ => Representation::Names,
            },
        }
    }

    /// Whether a binding specification mentions the metavariable.
    pub(super) fn is_bound(&self, metavariable: SortId) -> bool {
        let bindings = self.grammar.productions.iter().flat_map(|production| &production.annotations.bindings);
        let mut words = bindings.flat_map(|binding| &binding.binders);
        words.any(|word| self.grammar.variable(word, self.arena).is_some_and(|it| it.sort == metavariable))
    }

    fn is_substituted(&self, metavariable: SortId) -> bool {
        self.grammar.substitutions.iter().chain(&self.grammar.free_variables).any(|it| it.variable == metavariable)
    }

    /// Whether a form does arithmetic on it, or makes a number of it.
    fn is_calculated_with(&self, metavariable: SortId) -> bool {
        self.grammar.productions.iter().any(|production| {
            let sort = &self.grammar[production.sort];
            let fields = production.elements.iter().filter_map(Element::as_field);
            let operands = fields.filter(|field| field.sort == metavariable).count();
            let is_form = sort.kind == SortKind::Formula || production.kind == ProductionKind::Meta;
            let is_arithmetic = production.terminals().iter().any(|terminal| ARITHMETIC.contains(terminal));
            let is_number = production.injected() == Some(metavariable) && sort.may_be_numeric();
            is_number || (is_form && production.kind != ProductionKind::Judgement && is_arithmetic && operands >= 2)
        })
    }

    /// The productions of `sort` that have no meaning yet.
    pub(super) fn open_productions(&self, sort: SortId) -> Vec<ProductionId> {
        self.grammar[sort].productions.iter().copied().filter(|id| !self.meanings.contains_key(id)).collect()
    }

    /// Its fields are laid out once all the constructors are known.
    pub(super) fn add_constructor(&mut self, id: ProductionId) {
        self.meanings.insert(id, Meaning::Constructor(Ok(Vec::new())));
        self.constructors.entry(self.grammar[id].sort).or_default().push(id);
    }

    fn find_constructors(&mut self, sort: SortId, overrides: &Overrides) {
        if self.represent_as_sequence(sort) {
            return;
        }
        let is_typed = !prover_homs(&self.grammar[sort].homs).is_empty();
        for id in self.open_productions(sort) {
            let is_plain = self.grammar[id].kind == ProductionKind::Plain;
            if (is_plain && !is_typed) || (is_typed && self.has_constructor_hom(id)) {
                self.add_constructor(id);
            } else if is_plain && !self.grammar.is_parentheses(id) {
                self.add_constructor(id);
                self.form_guesses.insert(id, "a constructor, whatever its hom says".to_owned());
            }
        }
        if !self.constructors(sort).is_empty() || overrides.sorts_with_constructors.contains(&sort) {
            return;
        }
        let mut constants = self.open_productions(sort);
        constants.retain(|&id| self.grammar[id].arguments().is_empty());
        if constants.len() >= 2 {
            let names: Vec<&str> = constants.iter().map(|&id| self.grammar[id].text).collect();
            self.sort_guesses.insert(sort, format!("just the distinct constants `{}`", names.join("`, `")));
            for id in constants {
                self.add_constructor(id);
            }
        } else if self.grammar[sort].productions.is_empty() {
            self.sort_guesses.insert(sort, "an infinite set of values that can only be compared".to_owned());
            self.representations[sort.0] = Representation::Names;
        } else {
            self.representations[sort.0] = Representation::Unknown;
        }
    }

    /// The sorts that have constructors, and yet no term: each constructor needs another term of such a sort.
    pub fn sorts_without_terms(&self, overrides: &Overrides) -> Vec<SortId> {
        let mut empty: Vec<SortId> = self.grammar.sort_ids().filter(|&sort| self.grammar[sort].top == sort).collect();
        empty.retain(|sort| !self.constructors(*sort).is_empty() && !overrides.sorts_with_constructors.contains(sort));
        loop {
            let needs_one = |&id: &ProductionId| {
                let required = self.grammar[id].arguments().into_iter().enumerate();
                let required =
                    required.filter(|&(number, it)| it.as_field().is_some() || self.least_length(id, number) > 0);
                required.flat_map(|(_, it)| it.fields()).any(|field| empty.contains(&self.grammar[field.sort].top))
            };
            let Some(place) = empty.iter().position(|&sort| !self.constructors(sort).iter().all(needs_one)) else {
                return empty;
            };
            empty.remove(place);
        }
    }

    /// Whether its hom only packs its arguments, in tuples, sums, options or a truth value.
    fn has_constructor_hom(&self, id: ProductionId) -> bool {
        fn packed(code: &Code<'_>) -> Option<usize> {
            const TAGS: [&str; 8] = ["inl", "inr", "some", "none", "just", "nothing", "true", "false"];
            match code {
                Code::Reference(_) => Some(1),
                Code::Name("T" | "F") => Some(0),
                Code::Name(_) => TAGS.contains(&code.callee()?.as_str()).then_some(0),
                Code::Tuple(parts) => parts.iter().map(packed).sum(),
                Code::Apply(tag, parts) if packed(tag) == Some(0) => parts.iter().map(packed).sum(),
                Code::Infix(":" | "::", sides) if matches!(sides[1], Code::Name(_)) => packed(&sides[0]),
                _ => None,
            }
        }
        let production = &self.grammar[id];
        let is_recursive = production.elements.iter().flat_map(Element::fields).any(|it| it.sort == production.sort);
        !is_recursive && self.homs_of(id).iter().any(|code| packed(code) == Some(production.arguments().len()))
    }

    /// Those of its provers' homs that parse.
    pub(super) fn homs_of(&self, id: ProductionId) -> Vec<Code<'a>> {
        prover_homs(&self.grammar[id].annotations.homs).into_iter().filter_map(Code::parse).collect()
    }
}
