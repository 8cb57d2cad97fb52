//! The usual meanings of forms, as templates. Both a hom and a shape can ask for them. Each returns `None` if the
//! types do not fit.

use super::expand::numeral;
use super::sequences::Container;
use super::{Head, Helper, Hiding, Library, Maker, Replaced, SUCCESSOR, Semantics, Substitution, Ty, Value, ValueKind};
use crate::front::ott::grammar::{ProductionId, SortId};

pub(super) type Typed<'a> = (Value<'a>, Ty<'a>);

/// A template, and what it is in words.
pub(super) type Guess<'a> = (Value<'a>, String);

/// Builds the meaning of one form.
pub(super) struct Usual<'a, 's> {
    pub semantics: &'s Semantics<'a>,
    pub id: ProductionId,
    pub make: Maker<'a>,
    pub arguments: Vec<Typed<'a>>,
    pub result: Ty<'a>,
}

pub(super) fn guess<'a>(template: Value<'a>, words: &str) -> Option<Guess<'a>> {
    Some((template, words.to_owned()))
}

impl<'a, 's> Usual<'a, 's> {
    pub fn new(semantics: &'s Semantics<'a>, id: ProductionId) -> Self {
        let make = semantics.maker(semantics.grammar[id].span);
        let arguments =
            semantics.argument_types(id).into_iter().enumerate().map(|(it, ty)| (make.argument(it), ty)).collect();
        Self { semantics, id, make, arguments, result: semantics.ty(semantics.grammar[id].sort) }
    }

    fn container(&self, ty: Ty<'a>) -> Option<Container> {
        if let Ty::Sort(sort) = ty { self.semantics.container(sort) } else { None }
    }

    pub fn is_set(&self, ty: Ty<'a>) -> bool {
        self.container(ty) == Some(Container::Set)
    }

    /// The constructor that makes a term of `ty` of a name of `names`.
    pub fn occurrence(&self, names: SortId, ty: Ty<'a>) -> Option<ProductionId> {
        let Ty::Sort(sort) = ty else { return None };
        self.semantics
            .constructors(sort)
            .iter()
            .copied()
            .find(|&id| self.semantics.grammar[id].injected() == Some(names))
    }

    pub fn substitution(&self, body: Typed<'a>, variable: Typed<'a>, mut new: Typed<'a>) -> Option<Guess<'a>> {
        let names = self.semantics.as_names(variable.1)?;
        if new.1 == variable.1 {
            // A renaming. The variables may be in a sort inside the body's.
            let inner = self.semantics.grammar.sort_ids().filter(|&sort| self.semantics.can_contain(body.1, sort));
            let mut types = std::iter::once(body.1).chain(inner.map(Ty::Sort));
            new =
                types.find_map(|ty| Some((self.make.apply(Head::Form(self.occurrence(names, ty)?), &[new.0]), ty)))?;
        }
        // In `e [ pattern / x ]` something must make a term of the pattern.
        if new.1 != body.1 && self.occurrence(names, body.1).is_some() {
            return None;
        }
        let substitution = Substitution { occurrence: self.occurrence(names, new.1)?, replaced: Replaced::One };
        let call = self.make.helper(Helper::Substitute(substitution, body.1), &[body.0, variable.0, new.0]);
        guess(call, "substitution without capture")
    }

    pub fn multiple_substitution(&self, body: Typed<'a>, pairs: Typed<'a>) -> Option<Guess<'a>> {
        let Ty::List(&Ty::Tuple(&[first, second])) = pairs.1 else { return None };
        let (occurrence, is_variable_first) =
            [(first, second, true), (second, first, false)].into_iter().find_map(|(variable, new, is_first)| {
                Some((self.occurrence(self.semantics.as_names(variable)?, new)?, is_first))
            })?;
        let substitution = Substitution { occurrence, replaced: Replaced::Several { is_variable_first } };
        guess(
            self.make.helper(Helper::Substitute(substitution, body.1), &[body.0, pairs.0]),
            "simultaneous substitution without capture",
        )
    }

    /// The number of the shape that has these leaves. Where several have, the terminals of the form decide.
    fn entry_shape(&self, collection: Ty<'a>, leaves: &[Typed<'a>]) -> Option<(usize, super::EntryShape<'a>)> {
        let shapes = self.semantics.entry_shapes(&self.semantics.collection(collection)?);
        let terminals = self.semantics.grammar[self.id].terminals();
        let mut fitting: Vec<(usize, usize)> = Vec::new();
        for (number, shape) in shapes.iter().enumerate() {
            if shape.leaves.iter().eq(leaves.iter().map(|(_, ty)| ty)) {
                fitting.push((
                    shape.terminals.iter().filter(|&&it| it != "," && !terminals.contains(&it)).count(),
                    number,
                ));
            }
        }
        fitting.sort_unstable();
        match fitting[..] {
            [(foreign, _), (other, _), ..] if foreign == other => None,
            _ => fitting.first().map(|&(_, number)| (number, shapes[number].clone())),
        }
    }

    pub fn extension(&self, leaves: &[Typed<'a>], rest: Typed<'a>) -> Option<Value<'a>> {
        let (_, shape) = self.entry_shape(rest.1, leaves)?;
        let leaves: Vec<Value<'a>> = leaves.iter().map(|&(leaf, _)| leaf).collect();
        let fields: Vec<Value<'a>> = shape.fields.iter().map(|&field| self.semantics.fill(field, &leaves)).collect();
        Some(self.semantics.collection(rest.1)?.extended(self.make, shape.link, &fields, rest.0))
    }

    /// A lookup that no hom explains. As on paper, the entry that was added last counts, which in
    /// `x1 : T1 , .. , xn : Tn` is the one that is written last.
    pub fn customary_lookup(&self, leaves: &[Typed<'a>], collection: Typed<'a>) -> Option<Guess<'a>> {
        let is_provers_list = self.container(collection.1).is_some();
        let is_written_out = self.semantics.collection(collection.1)?.is_list() && !is_provers_list;
        self.lookup(leaves, collection, if is_written_out { Hiding::ByInnermost } else { Hiding::ByOutermost })
    }

    pub fn lookup(&self, leaves: &[Typed<'a>], collection: Typed<'a>, hiding: Hiding) -> Option<Guess<'a>> {
        let (number, shape) = self.entry_shape(collection.1, leaves)?;
        // In `G , D` the entries of `D` may count too.
        let links = self.semantics.collection(collection.1)?.links;
        if links
            .iter()
            .flat_map(|link| &link.fields)
            .any(|&field| leaves.len() > 1 && self.entry_shape(field, leaves).is_some())
        {
            return None;
        }
        let hiding = if shape.key_length < leaves.len() { hiding } else { Hiding::None };
        let is_outermost_last = self.semantics.collection(collection.1)?.grows_to_the_right;
        let arguments: Vec<Value<'a>> = leaves.iter().chain([&collection]).map(|&(value, _)| value).collect();
        let words = match leaves {
            [_] => "membership",
            _ if hiding == Hiding::None => "a lookup, in which no entry hides another",
            _ if (hiding == Hiding::ByOutermost) == is_outermost_last => "a lookup of the last entry with the key",
            _ => "a lookup of the first entry with the key",
        };
        guess(self.make.helper(Helper::Lookup(collection.1, number, hiding), &arguments), words)
    }

    /// That no entry of `collection` has `key`.
    pub fn outside(&self, key: Typed<'a>, collection: Typed<'a>) -> Option<Guess<'a>> {
        let entries = self.semantics.keyed_entries(&self.semantics.collection(collection.1)?, |ty| ty == key.1);
        if !entries.iter().any(|entry| entry.key() == [key.1]) {
            return None;
        }
        let outside = Helper::Outside(collection.1, self.make.arena.alloc([key.1]));
        guess(self.make.helper(outside, &[key.0, collection.0]), "that no entry has this key")
    }

    pub fn keys(&self, key: Ty<'a>, collection: Typed<'a>) -> Option<Typed<'a>> {
        self.outside((collection.0, key), collection)?;
        Some((self.make.helper(Helper::Keys(collection.1, key), &[collection.0]), key.list(self.make.arena)))
    }

    pub fn in_domain(&self, key: Typed<'a>, collection: Typed<'a>) -> Option<Guess<'a>> {
        guess(self.make.apply(super::MEMBER, &[key.0, self.keys(key.1, collection)?.0]), "that an entry has this key")
    }

    /// Ott's own `freevars` counts a name only where it is a variable, and so not the `x` of `x := e`.
    pub fn not_free(&self, name: Typed<'a>, term: Typed<'a>) -> Option<Guess<'a>> {
        let names = self.semantics.as_names(name.1)?;
        if !self.semantics.counts_only_variables(names) || self.semantics.has_only_as_variable(term.1, names) {
            return self.fresh(name, term);
        }
        let free = (self.make.helper(Helper::FreeNames(names, term.1), &[term.0]), name.1.list(self.make.arena));
        guess(self.outside(name, free)?.0, "that the name is no free variable of the term")
    }

    pub fn fresh(&self, name: Typed<'a>, term: Typed<'a>) -> Option<Guess<'a>> {
        self.semantics.as_names(name.1)?;
        guess(self.make.fresh(name.0, term.0), "that the name is not free in the term")
    }

    /// The free names or the keys of `source`, as a collection of the type `wanted`.
    pub fn names_of(&self, source: Typed<'a>, are_keys: bool, wanted: Ty<'a>) -> Option<Guess<'a>> {
        let collection = self.semantics.collection(wanted)?;
        let element = collection.element()?;
        let (list, words) = if are_keys {
            (self.keys(element, source)?.0, "the keys of the entries")
        } else {
            (
                self.make.helper(Helper::FreeNames(self.semantics.as_names(element)?, source.1), &[source.0]),
                "the free names",
            )
        };
        guess(collection.collected(self.make, list), words)
    }

    pub fn unique(&self, collection: Typed<'a>, is_whole_entry: bool) -> Option<Guess<'a>> {
        let view = self.semantics.collection(collection.1)?;
        if is_whole_entry && view.element().is_none() {
            return None;
        }
        let words = if is_whole_entry { "that the entries all differ" } else { "that no two entries have one key" };
        guess(self.make.helper(Helper::Unique(collection.1, is_whole_entry), &[collection.0]), words)
    }

    pub fn subset(&self, left: Typed<'a>, right: Typed<'a>) -> Option<Guess<'a>> {
        self.semantics.collection(left.1).filter(|_| left.1 == right.1)?;
        guess(
            self.make.helper(Helper::Subset(left.1), &[left.0, right.0]),
            "that each entry of the one is in the other",
        )
    }

    /// The intersection of two sets, or else their difference.
    pub fn selection(&self, left: Typed<'a>, right: Typed<'a>, keeps_members: bool) -> Option<Guess<'a>> {
        self.semantics.collection(left.1)?.element().filter(|_| left.1 == right.1)?;
        let words = if keeps_members { "intersection" } else { "the difference of sets" };
        guess(self.make.helper(Helper::Select(left.1, keeps_members), &[left.0, right.0]), words)
    }

    pub fn disjoint(&self, left: Typed<'a>, right: Typed<'a>) -> Option<Guess<'a>> {
        let (common, _) = self.selection(left, right, true)?;
        let empty = self.semantics.collection(left.1)?.empty(self.make);
        guess(self.make.equal(empty, common), "that no entry is in both")
    }

    pub fn length(&self, collection: Typed<'a>) -> Option<Typed<'a>> {
        self.semantics.collection(collection.1)?;
        Some((self.make.helper(Helper::Length(collection.1), &[collection.0]), Ty::Natural))
    }

    /// `j INDEXES t1 .. tn`.
    pub fn indexes(&self, index: Typed<'a>, list: Typed<'a>) -> Option<Guess<'a>> {
        let one = (self.make.natural(1), Ty::Natural);
        let bounds = [self.comparison("<=", one, index)?.0, self.comparison("<=", index, self.length(list)?)?.0];
        guess(self.make.and(&bounds), "that the index is from 1 to the length of the list")
    }

    pub fn equality(&self, left: Typed<'a>, right: Typed<'a>) -> Option<Guess<'a>> {
        if left.1 != right.1 || left.1 == Ty::Goal {
            return None;
        }
        match self.container(left.1) {
            Some(Container::Set) => {
                guess(self.make.and(&[self.subset(left, right)?.0, self.subset(right, left)?.0]), "equality of sets")
            }
            Some(Container::Unordered) => None,
            Some(Container::List) | None => guess(self.make.equal(left.0, right.0), "equality"),
        }
    }

    pub fn numeral(&self, text: &str, ty: Ty<'a>) -> Option<Typed<'a>> {
        Some((numeral(self.make, text, ty)?, ty))
    }

    pub fn arithmetic(&self, operator: &str, left: Typed<'a>, right: Typed<'a>) -> Option<Typed<'a>> {
        let [natural, integer] = match operator {
            "+" if left.1 == Ty::Natural && right.0 == self.make.natural(1) => {
                return Some((self.make.apply(SUCCESSOR, &[left.0]), left.1));
            }
            "+" | "plus" | "add" => ["Ott.add", "Ott.int_add"],
            "-" | "minus" | "sub" => ["Ott.subtract", "Ott.int_subtract"],
            "*" | "times" | "mul" | "mult" => ["Ott.multiply", "Ott.int_multiply"],
            "max" => ["Ott.greater", "Ott.int_greater"],
            "min" => ["Ott.lesser", "Ott.int_lesser"],
            _ => return None,
        };
        Some((self.make.function(by_number_type([natural, integer], left.1, right.1)?, &[left.0, right.0]), left.1))
    }

    pub fn comparison(&self, operator: &str, left: Typed<'a>, right: Typed<'a>) -> Option<Guess<'a>> {
        let at_most =
            Head::Library(Library::Predicate(by_number_type(["Ott.at_most", "Ott.int_at_most"], left.1, right.1)?));
        let next = |number: Typed<'a>| match number.1 {
            Ty::Natural => self.make.apply(SUCCESSOR, &[number.0]),
            _ => self.make.function("Ott.int_add", &[number.0, self.make.value(ValueKind::Integer(1))]),
        };
        let sides = match operator {
            "<=" => [left.0, right.0],
            ">=" => [right.0, left.0],
            "<" => [next(left), right.0],
            ">" => [next(right), left.0],
            _ => return None,
        };
        guess(self.make.apply(at_most, &sides), "a comparison of numbers")
    }

    /// That `flag` is `true` if the comparison holds, and `false` if not.
    pub fn comparison_is(&self, operator: &str, [left, right]: [Typed<'a>; 2], flag: Typed<'a>) -> Option<Guess<'a>> {
        let Ty::Sort(sort) = flag.1 else { return None };
        let opposite = [("<", ">="), (">=", "<"), (">", "<="), ("<=", ">")].into_iter().find(|it| it.0 == operator)?.1;
        let branch = |operator: &str, word: &str| {
            let mut constructors = self.semantics.constructors(sort).iter();
            let &id = constructors.find(|&&id| self.semantics.grammar[id].text.eq_ignore_ascii_case(word))?;
            let is_set = self.make.equal(flag.0, self.make.apply(Head::Form(id), &[]));
            Some(self.make.and(&[is_set, self.comparison(operator, left, right)?.0]))
        };
        guess(
            self.make.or(branch(operator, "true")?, branch(opposite, "false")?),
            "the truth value of a comparison of numbers",
        )
    }

    pub fn connective(&self, operator: &str, left: Value<'a>, right: Value<'a>) -> Option<Guess<'a>> {
        let make = self.make;
        let implies =
            |condition: Value<'a>, consequence: Value<'a>| make.not(make.and(&[condition, make.not(consequence)]));
        match operator {
            "/\\" => guess(make.and(&[left, right]), "conjunction"),
            "\\/" => guess(make.or(left, right), "disjunction"),
            "->" if right == make.truth(false) => self.negation(left),
            "->" => guess(implies(left, right), "implication"),
            "<->" => guess(make.and(&[implies(left, right), implies(right, left)]), "equivalence"),
            _ => None,
        }
    }

    pub fn negation(&self, goal: Value<'a>) -> Option<Guess<'a>> {
        guess(self.make.not(goal), "negation")
    }

    pub fn quantifier(&self, is_universal: bool, variable: Value<'a>, body: Value<'a>) -> Option<Guess<'a>> {
        let make = self.make;
        if !is_universal {
            return guess(make.apply(Head::Exists, &[variable, body]), "an existential quantifier");
        }
        // `not (not G)` could not give the variable its values, as `G` can.
        let counterexample = if body.head() == Some(Head::Not) { body.parts()[0] } else { make.not(body) };
        guess(make.not(make.apply(Head::Exists, &[variable, counterexample])), "a universal quantifier")
    }

    /// `E [ t ]`, for a context that `contextrules` declares.
    pub fn plugged(&self, context: Typed<'a>, term: Typed<'a>) -> Option<Guess<'a>> {
        let types = |sorts: &[SortId; 3]| sorts.map(|sort| self.semantics.ty(sort));
        let sorts =
            self.semantics.grammar.contexts.iter().find(|&sorts| types(sorts) == [context.1, self.result, term.1])?;
        guess(self.make.helper(Helper::Plug(sorts[0]), &[context.0, term.0]), "the context with the term in its hole")
    }
}

fn by_number_type([natural, integer]: [&'static str; 2], left: Ty<'_>, right: Ty<'_>) -> Option<&'static str> {
    match (left, right) {
        (Ty::Natural, Ty::Natural) => Some(natural),
        (Ty::Integer, Ty::Integer) => Some(integer),
        _ => None,
    }
}
