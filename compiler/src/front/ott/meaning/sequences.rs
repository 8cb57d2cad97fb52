//! Sorts whose terms are sequences, such as contexts.
//!
//! ```text
//! G ::= empty | x : T | G , G'
//! ```
//!
//! As constructors, these would make `empty , G` differ from `G`. So the sort gets a constructor for the empty
//! sequence, and a *link* for each kind of entry, which adds one to a sequence. The other productions are then
//! abbreviations. A sort whose prover's type is a list, and which has a list production, has just that constructor.

use super::hom::Code;
use super::{Head, Helper, Meaning, Semantics, Ty, Value};
use crate::front::ott::grammar::{Element, Field, Production, ProductionId, ProductionKind, SortId};
use crate::front::ott::source::prover_homs;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Empty,
    Singleton,
    /// With the number of the argument that is the rest of the sequence.
    Link(usize),
    /// With the number of the argument that goes outermost, if a hom says.
    Append(Option<usize>),
    /// Its one argument is a list of entries.
    Entries,
    /// Its one argument is a list of sequences.
    Concatenation,
}

/// What a prover's type, or its notation, says of a sort.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Container {
    List,
    Set,
    /// A map or a multiset.
    Unordered,
}

impl<'a> Semantics<'a> {
    pub(super) fn container(&self, sort: SortId) -> Option<Container> {
        let has = |terminals: &[&[&str]]| {
            self.grammar[sort].productions.iter().any(|&id| terminals.contains(&&self.grammar[id].terminals()[..]))
        };
        // A union of types has no `{}`.
        let is_written_as_set = has(&[&["{}"], &["∅"], &["emptyset"]]) && has(&[&["union"], &["∪"], &["U"], &["cup"]]);
        self.provers_container(sort).or(is_written_as_set.then_some(Container::Set))
    }

    fn provers_container(&self, sort: SortId) -> Option<Container> {
        prover_homs(&self.grammar[sort].homs).into_iter().find_map(|ty| {
            let words: Vec<&str> = ty.split(|char: char| char.is_whitespace() || "()".contains(char)).collect();
            let words: Vec<&str> = words.into_iter().filter(|word| !word.is_empty()).collect();
            let ends = [*words.first()?, *words.last()?];
            let is_at_an_end = |names: &[&str]| ends.iter().any(|end| names.contains(end));
            let is_map = ["~=>", "|->", "\\<rightharpoonup>", "Map.t"].iter().any(|sign| ty.contains(sign));
            if is_at_an_end(&["list", "alist"]) {
                Some(Container::List)
            } else if is_at_an_end(&["set", "atoms", "vars"]) {
                Some(Container::Set)
            } else {
                (is_map || is_at_an_end(&["multiset", "fmap", "map"])).then_some(Container::Unordered)
            }
        })
    }

    /// Returns whether `sort` is one.
    pub(super) fn represent_as_sequence(&mut self, sort: SortId) -> bool {
        let container = self.container(sort);
        let open = self.open_productions(sort);
        let roles: Vec<(ProductionId, Role)> =
            open.iter().filter_map(|&id| Some((id, self.role(id, container.is_some())?))).collect();
        let has = |wanted: fn(Role) -> bool| roles.iter().any(|&(_, role)| wanted(role));
        let has_entries = has(|role| matches!(role, Role::Singleton | Role::Link(_) | Role::Entries));
        if !has_entries || (container.is_none() && !self.is_written_as_sequence(&open, &roles)) {
            return false;
        }
        if matches!(container, Some(Container::Set | Container::Unordered)) {
            self.sort_guesses.insert(sort, "a list, in which order and repeats matter to a pattern".to_owned());
        }
        match roles.iter().find(|&&(_, role)| role == Role::Entries) {
            Some(&(entries, _)) => self.add_constructor(entries),
            None => self.add_links(sort, &roles),
        }
        for (id, role) in roles {
            if !self.meanings.contains_key(&id)
                && let Some((template, words)) = self.abbreviation(id, role)
            {
                self.meanings.insert(id, Meaning::Abbreviation(template));
                self.form_guesses.insert(id, words.to_owned());
            }
        }
        true
    }

    /// For a sort with no prover's type: each constructor has a role, and a comma joins two sequences or one entry
    /// can be written in two ways.
    fn is_written_as_sequence(&self, open: &[ProductionId], roles: &[(ProductionId, Role)]) -> bool {
        let with = |wanted: fn(Role) -> bool| roles.iter().filter(move |&&(_, role)| wanted(role)).map(|&(id, _)| id);
        let plain = open.iter().filter(|&&id| self.grammar[id].kind == ProductionKind::Plain);
        let is_binding = |id: ProductionId| {
            let arguments = self.grammar[id].arguments();
            arguments.len() > 1 && arguments[0].as_field().is_some_and(|key| self.grammar[key.sort].is_metavariable())
        };
        let empties = with(|role| role == Role::Empty).count();
        let joins = with(|role| matches!(role, Role::Append(_) | Role::Concatenation)).count() > 0;
        let repeats = with(|role| role == Role::Singleton).any(|single| {
            with(|role| matches!(role, Role::Link(_)))
                .any(|link| self.grammar[link].terminals().contains(&",") && self.has_same_entry(link, single))
        });
        plain.count() == roles.len()
            && roles.iter().all(|&(id, role)| role != Role::Entries && self.grammar[id].annotations.bindings.is_empty())
            && (joins || repeats)
            && (empties == 1 || (empties == 0 && with(|role| role == Role::Singleton).any(is_binding)))
    }

    fn role(&self, id: ProductionId, is_typed: bool) -> Option<Role> {
        let production = &self.grammar[id];
        let arguments = production.arguments();
        let is_own = |argument: &Element<'a>| argument.fields().iter().any(|field| field.sort == production.sort);
        let own: Vec<usize> = (0..arguments.len()).filter(|&number| is_own(arguments[number])).collect();
        let is_joiner = |signs: &[&str]| matches!(signs, [","] | ["++"]) || (is_typed && signs.len() <= 1);
        let shape = match (&arguments[..], &own[..]) {
            _ if self.grammar.is_parentheses(id) => return None,
            ([], _) => Role::Empty,
            ([Element::List(_)], []) => Role::Entries,
            ([Element::List(list)], _) if list.entry.len() == 1 && production.elements.len() == 1 => {
                is_joiner(list.separator.as_slice()).then_some(Role::Concatenation)?
            }
            (_, []) => Role::Singleton,
            ([_, _, ..], &[rest]) if arguments[rest].as_field().is_some() => Role::Link(rest),
            ([Element::Field(_), Element::Field(_)], [_, _]) if is_joiner(&production.terminals()) => {
                Role::Append(None)
            }
            _ => return None,
        };
        let by_hom = self.homs_of(id).iter().find_map(|code| confirmed(shape, code, production)).filter(|_| is_typed);
        by_hom.or((production.kind == ProductionKind::Plain).then_some(shape))
    }

    /// Whether `link` adds an entry that has the fields of `singleton`, and its terminals.
    fn has_same_entry(&self, link: ProductionId, singleton: ProductionId) -> bool {
        let entry = |id: ProductionId| {
            let production = &self.grammar[id];
            let fields = production.elements.iter().flat_map(Element::fields);
            fields.map(|field| field.sort).filter(|&sort| sort != production.sort).collect::<Vec<SortId>>()
        };
        let terminals = self.grammar[link].terminals();
        entry(link) == entry(singleton) && self.grammar[singleton].terminals().iter().all(|it| terminals.contains(it))
    }

    fn add_links(&mut self, sort: SortId, roles: &[(ProductionId, Role)]) {
        let first_with = |wanted: fn(Role) -> bool| roles.iter().copied().find(|&(_, role)| wanted(role));
        let written_empty = first_with(|role| role == Role::Empty).map(|(id, _)| id);
        let empty = written_empty.unwrap_or_else(|| self.invent(roles[0].0, "empty", vec![Element::Terminal("empty")]));
        self.add_constructor(empty);
        for &(id, _) in roles.iter().filter(|(_, role)| matches!(role, Role::Link(_))) {
            self.add_constructor(id);
        }
        let joiner = first_with(|role| matches!(role, Role::Append(_) | Role::Concatenation));
        for &(singleton, _) in roles.iter().filter(|&&(_, role)| role == Role::Singleton) {
            let known = self.constructors(sort)[1..].iter().copied().find(|&link| self.has_same_entry(link, singleton));
            let link = known.unwrap_or_else(|| self.invent_link(singleton, joiner));
            self.singletons.insert(link, singleton);
        }
    }

    /// The link that is written as `joiner` would join a sequence and `singleton`.
    fn invent_link(&mut self, singleton: ProductionId, joiner: Option<(ProductionId, Role)>) -> ProductionId {
        let Production { sort, ref elements, .. } = self.grammar[singleton];
        let signs = joiner.map_or(vec![","], |(id, _)| match &self.grammar[id].elements[..] {
            [Element::List(list)] => Vec::from_iter(list.separator),
            _ => self.grammar[id].terminals(),
        });
        let signs: Vec<Element<'a>> = signs.into_iter().map(Element::Terminal).collect();
        let rest = [Element::Field(Field { sort, word: self.grammar[sort].name() })];
        let grows_to_the_left = matches!(joiner, Some((_, Role::Append(Some(0)))));
        let parts = if grows_to_the_left { [&elements[..], &signs, &rest] } else { [&rest, &signs[..], elements] };
        let link = self.invent(singleton, "link", parts.concat());
        self.add_constructor(link);
        link
    }

    /// Adds a production to the sort of `model`, which no text parses as.
    fn invent(&mut self, model: ProductionId, suffix: &str, elements: Vec<Element<'a>>) -> ProductionId {
        let model = self.grammar[model].clone();
        let name = self.arena.alloc_str(&format!("{}_{suffix}", model.name));
        let annotations = Default::default();
        self.grammar.productions.push(Production { name, elements, annotations, kind: ProductionKind::Plain, ..model });
        ProductionId(self.grammar.productions.len() - 1)
    }

    fn abbreviation(&self, id: ProductionId, role: Role) -> Option<(Value<'a>, &'static str)> {
        let Production { sort, span, .. } = self.grammar[id];
        let (make, ty, types) = (self.maker(span), Ty::Sort(sort), self.argument_types(id));
        let collection = self.collection(ty)?;
        let extended = |rest: Option<usize>| {
            let fields = (0..types.len()).filter(|&number| Some(number) != rest);
            let (fields, types): (Vec<Value<'a>>, Vec<Ty<'a>>) =
                fields.map(|it| (make.argument(it), types[it])).unzip();
            let own_link = |link: &super::collections::Link<'a>| {
                link.production.is_some_and(|it| self.singletons.get(&it) == Some(&id))
            };
            let links = || collection.links.iter();
            let link = links().position(own_link).or_else(|| links().position(|link| link.fields == types))?;
            Some(collection.extended(
                make,
                link,
                &fields,
                rest.map_or(collection.empty(make), |rest| make.argument(rest)),
            ))
        };
        match role {
            Role::Empty if self.homs_of(id).iter().any(Code::is_empty_collection) => {
                Some((collection.empty(make), "the empty sequence"))
            }
            Role::Empty | Role::Entries => None,
            Role::Singleton => Some((extended(None)?, "a sequence of one entry")),
            Role::Link(rest) => Some((extended(Some(rest))?, "a sequence with one more entry")),
            Role::Append(outermost) => {
                let outermost = outermost.unwrap_or(usize::from(collection.grows_to_the_right));
                let sides = [make.argument(outermost), make.argument(1 - outermost)];
                Some((make.helper(Helper::Append(ty), &sides), "one sequence after the other"))
            }
            Role::Concatenation => {
                let head = Head::Helper(Helper::Concatenate(ty, collection.grows_to_the_right));
                Some((make.apply(head, &[make.argument(0)]), "one sequence after the other"))
            }
        }
    }
}

/// The role that the shape of `production` suggests, if `code` bears it out.
fn confirmed(shape: Role, code: &Code<'_>, production: &Production<'_>) -> Option<Role> {
    let argument =
        |code: &Code<'_>| if let Code::Reference(word) = code { production.argument_named(word) } else { None };
    let is_so = match shape {
        Role::Empty => code.is_empty_collection(),
        Role::Singleton => code.as_singleton().is_some_and(Code::is_pattern),
        Role::Link(rest) => code
            .as_extension()
            .is_some_and(|(entry, tail)| argument(tail) == Some(rest) && entry.into_iter().all(Code::is_pattern)),
        Role::Append(_) => {
            let [outermost, other] = code.as_append()?.map(argument);
            return other.and(outermost).map(|outermost| Role::Append(Some(outermost)));
        }
        Role::Entries => match code {
            Code::Reference(_) => true,
            _ => code.calls(&["set", "list_to_set"]) && matches!(code.operands()[..], [Code::Reference(_)]),
        },
        Role::Concatenation => code.calls(&["concat", "flat", "flatten"]),
    };
    is_so.then_some(shape)
}
