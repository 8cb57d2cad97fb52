//! The helpers that go through a term, with a clause for each constructor: the test for a subrule, substitution, and
//! free names. The equations of the last two are [shared](traversal) with `#derive`.

use super::freshness::binders;
use super::{Clause, Translator};
use crate::front::ott::grammar::{Element, ProductionId, ProductionKind, SortId};
use crate::front::ott::meaning::{APPEND, Helper, Maker, Meaning, Replaced, Semantics, Substitution, Ty, Value};
use crate::front::traversal::{self, Equation, NameLists};
use crate::ir::mixfix::Slot;

/// One way in which a term of a type is built.
struct Case<'a> {
    /// A list has none.
    constructor: Option<ProductionId>,
    /// Each is a variable.
    arguments: Vec<Value<'a>>,
    /// The arguments that are binders.
    binders: Vec<Value<'a>>,
}

fn type_of(variable: Value<'_>) -> Ty<'_> {
    variable.as_variable().map_or(Ty::Goal, |it| it.ty)
}

impl<'a> Translator<'a, '_> {
    pub(super) fn traversal(&self, helper: Helper<'a>) -> Vec<Clause<'a>> {
        let make = self.semantics.maker(self.grammar_span());
        match helper {
            Helper::Belongs(sort) => self.membership(make, sort),
            Helper::AllBelong(sorts) => self.membership_of_entries(make, sorts),
            Helper::Substitute(substitution, ty) => {
                self.cases(make, ty).iter().flat_map(|case| self.substitution(make, (substitution, ty), case)).collect()
            }
            Helper::FreeNames(names, ty) => {
                self.cases(make, ty).iter().map(|case| self.free_names(make, (names, ty), case)).collect()
            }
            _ => unreachable!("the other helpers are for collections"),
        }
    }

    fn cases(&self, make: Maker<'a>, ty: Ty<'a>) -> Vec<Case<'a>> {
        let semantics = self.semantics;
        match ty {
            Ty::Sort(sort) => {
                let supported = semantics
                    .constructors(sort)
                    .iter()
                    .filter(|&&id| matches!(semantics.meaning(id), Meaning::Constructor(Ok(_))));
                let case = |&id: &ProductionId| {
                    let arguments = semantics.own_arguments(make, id);
                    let binders = binders(&[semantics.apply(id, &arguments, make.span)])
                        .into_iter()
                        .map(|it| make.variable(it))
                        .collect();
                    Case { constructor: Some(id), arguments, binders }
                };
                supported.map(case).collect()
            }
            Ty::List(entry) => {
                let fields = entry
                    .parts()
                    .into_iter()
                    .enumerate()
                    .map(|(number, ty)| make.made_up(&format!("field{number}"), ty));
                let cases = [Vec::new(), fields.chain([make.made_up("rest", ty)]).collect()];
                cases.into_iter().map(|arguments| Case { constructor: None, arguments, binders: Vec::new() }).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The term of `case`, with these arguments.
    fn built(&self, make: Maker<'a>, case: &Case<'a>, arguments: &[Value<'a>]) -> Value<'a> {
        match (case.constructor, arguments) {
            (Some(id), _) => self.semantics.apply(id, arguments, make.span),
            (None, [fields @ .., rest]) => make.cons(make.tuple(fields), *rest),
            (None, []) => make.nil(),
        }
    }

    fn membership(&self, make: Maker<'a>, sort: SortId) -> Vec<Clause<'a>> {
        let (semantics, grammar) = (self.semantics, &self.semantics.grammar);
        let mut productions = if grammar[sort].top == sort {
            semantics.constructors(sort).to_vec()
        } else {
            grammar[sort].productions.clone()
        };
        productions.retain(|&id| match semantics.meaning(grammar[id].general.unwrap_or(id)) {
            Meaning::Constructor(slots) => slots.is_ok(),
            _ => grammar[id].kind == ProductionKind::Plain && !grammar.is_parentheses(id),
        });
        let clause = |id: ProductionId| {
            let arguments = semantics.own_arguments(make, id);
            let guard = |(&argument, element): (&Value<'a>, &Element<'a>)| {
                let sorts: Vec<SortId> = element.fields().iter().map(|field| field.sort).collect();
                match element {
                    _ if !sorts.iter().any(|&sort| semantics.is_restricted(sort)) => None,
                    Element::List(_) => {
                        Some(make.helper(Helper::AllBelong(self.arena.alloc_slice_copy(&sorts)), &[argument]))
                    }
                    _ => Some(make.helper(Helper::Belongs(sorts[0]), &[argument])),
                }
            };
            let body = arguments.iter().zip(grammar[id].arguments()).filter_map(guard).collect();
            let head = make.helper(Helper::Belongs(sort), &[semantics.apply(id, &arguments, make.span)]);
            Clause { head, result: None, body, span: grammar[id].span }
        };
        productions.into_iter().map(clause).collect()
    }

    fn membership_of_entries(&self, make: Maker<'a>, sorts: &'a [SortId]) -> Vec<Clause<'a>> {
        let types: Vec<Ty<'a>> = sorts.iter().map(|&sort| self.semantics.ty(sort)).collect();
        let all = |list: Value<'a>| make.helper(Helper::AllBelong(sorts), &[list]);
        let clause = |case: Case<'a>| {
            let restricted = sorts.iter().zip(&case.arguments).filter(|&(&sort, _)| self.semantics.is_restricted(sort));
            let guards = restricted.map(|(&sort, &field)| make.helper(Helper::Belongs(sort), &[field]));
            let body = guards.chain(case.arguments.last().copied().map(all)).collect();
            Clause { head: all(self.built(make, &case, &case.arguments)), result: None, body, span: make.span }
        };
        self.cases(make, Ty::tuple(self.arena, &types).list(self.arena)).into_iter().map(clause).collect()
    }

    /// Those of the variable and of the new term.
    pub(super) fn replaced_types(&self, substitution: Substitution) -> [Ty<'a>; 2] {
        let occurrence = substitution.occurrence;
        [self.semantics.argument_types(occurrence)[0], self.semantics.ty(self.semantics.grammar[occurrence].sort)]
    }

    fn substitution(
        &self,
        make: Maker<'a>,
        (substitution, ty): (Substitution, Ty<'a>),
        case: &Case<'a>,
    ) -> Vec<Clause<'a>> {
        let semantics = self.semantics;
        let [old_type, new_type] = self.replaced_types(substitution);
        let (old, new) = (make.made_up("old", old_type), make.made_up("new_", new_type));
        let pairs = make.made_up(
            "pairs",
            Ty::tuple(
                self.arena,
                &match substitution.replaced {
                    Replaced::Several { is_variable_first: false } => [new_type, old_type],
                    _ => [old_type, new_type],
                },
            )
            .list(self.arena),
        );
        let replaced = if substitution.replaced == Replaced::One { vec![old, new] } else { vec![pairs] };
        let call = |term: Value<'a>, ty: Ty<'a>, replaced: &[Value<'a>]| {
            make.helper(Helper::Substitute(substitution, ty), &[&[term], replaced].concat())
        };
        let clause = |head: Value<'a>, result: Value<'a>, body: Vec<Value<'a>>| Clause {
            head,
            result: Some(result),
            body,
            span: make.span,
        };
        let equation = |Equation { arguments, result, apart }| {
            let body = apart.into_iter().map(|[name, term]| make.fresh(name, term)).collect();
            clause(make.helper(Helper::Substitute(substitution, ty), &arguments), result, body)
        };
        if case.constructor != Some(substitution.occurrence) {
            let sort = semantics.grammar[substitution.occurrence].sort;
            let recur = |part: Value<'a>| {
                semantics.can_contain(type_of(part), sort).then(|| call(part, type_of(part), &replaced))
            };
            let build = |parts: &[Value<'a>]| self.built(make, case, parts);
            return vec![equation(traversal::substitute_in_parts(
                &case.arguments,
                &case.binders,
                &replaced,
                build,
                recur,
            ))];
        }
        let (term, name) = (self.built(make, case, &case.arguments), case.arguments[0]);
        match substitution.replaced {
            Replaced::One => {
                traversal::substitute_at_variable(term, name, [old, new]).into_iter().map(equation).collect()
            }
            Replaced::Several { is_variable_first } => {
                let first = |name: Value<'a>| {
                    make.cons(make.tuple(&if is_variable_first { [name, new] } else { [new, name] }), pairs)
                };
                vec![
                    clause(call(term, ty, &[make.nil()]), term, Vec::new()),
                    clause(call(term, ty, &[first(name)]), new, Vec::new()),
                    clause(call(term, ty, &[first(old)]), call(term, ty, &[pairs]), vec![make.fresh(name, old)]),
                ]
            }
        }
    }

    fn free_names(&self, make: Maker<'a>, (names, ty): (SortId, Ty<'a>), case: &Case<'a>) -> Clause<'a> {
        let mut slots = match case.constructor.map(|id| self.semantics.meaning(id)) {
            Some(Meaning::Constructor(Ok(slots))) => slots.clone(),
            _ => Slot::plain(case.arguments.len()),
        };
        let is_variable = case.constructor.is_some_and(|id| self.semantics.grammar[id].injected().is_some());
        if self.semantics.counts_only_variables(names) && !is_variable {
            slots.retain(|slot| !matches!(*slot, Slot::Argument(it) if type_of(case.arguments[it]) == Ty::Sort(names)));
        }
        let head = make.helper(Helper::FreeNames(names, ty), &[self.built(make, case, &case.arguments)]);
        let lists = NamesOfSort { semantics: self.semantics, make, names };
        let result = traversal::free_names(&lists, &slots, &case.arguments);
        Clause { head, result: Some(result), body: Vec::new(), span: make.span }
    }
}

struct NamesOfSort<'a, 's> {
    semantics: &'s Semantics<'a>,
    make: Maker<'a>,
    names: SortId,
}

impl<'a> NameLists for NamesOfSort<'a, '_> {
    type Term = Value<'a>;

    fn is_name(&self, part: Value<'a>) -> bool {
        type_of(part) == Ty::Sort(self.names)
    }

    fn recur(&self, part: Value<'a>) -> Option<Value<'a>> {
        let ty = type_of(part);
        self.semantics.can_contain(ty, self.names).then(|| self.make.helper(Helper::FreeNames(self.names, ty), &[part]))
    }

    fn list(&self, name: Option<Value<'a>>) -> Value<'a> {
        name.map_or(self.make.nil(), |name| self.make.cons(name, self.make.nil()))
    }

    fn append(&self, front: Value<'a>, back: Value<'a>) -> Value<'a> {
        self.make.apply(APPEND, &[front, back])
    }

    fn without(&self, name: Value<'a>, names: Value<'a>) -> Value<'a> {
        self.make.function("Ott.without", &[name, names])
    }
}
