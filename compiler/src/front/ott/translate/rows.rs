//! Replaces list forms by variables, and by recursive predicates that relate those.
//!
//! The list forms that have one bound are the columns of a table, and each index is a *row*. One predicate walks all
//! the columns together, so it ends as soon as any one of them is known. The rule
//!
//! ```text
//! </ G |- ti : Ti // i />
//! ------------------------------------------------
//! G |- { </ li = ti // i /> } : { </ li : Ti // i /> }
//! ```
//!
//! becomes these clauses. A premise that is a list form gets a column of its variables, and a predicate of its own:
//!
//! ```text
//! typing(G, record(A), record_type(B)) :- rows(A, B, C), every(C, G).
//! rows([(L,T)|A], [(L,U)|B], [(T,U)|C]) :- rows(A, B, C).
//! every([(T,U)|C], G) :- typing(G, T, U), every(C, G).
//! ```
//!
//! An entry such as `tj` is taken from such a column too. In those columns a variable that a row binds is an
//! abstraction, so that each predicate can choose its own name for it.

use super::freshness::{binders, free_variables, in_scope};
use super::{Clause, Translator};
use crate::front::ott::grammar::SuffixItem;
use crate::front::ott::meaning::{
    ENTRY_AT, Head, Helper, MEMBER, Maker, Refusal, Role, Ty, Value, ValueKind, Variable, variables_of,
};
use crate::front::ott::parse::Bound;
use crate::ir::limits::MAX_NATURAL;
use crate::ir::notation::CallForm;
use crate::ir::properties::{Properties, Provenance};
use crate::ir::source::Span;
use crate::ir::syntax::Ident;

struct Table<'a> {
    bound: Bound<'a>,
    /// What each list form with this bound has in its entry, as it is written.
    entries: Vec<Value<'a>>,
    /// Each is an entry, and the variable for the list of those.
    columns: Vec<(Value<'a>, Value<'a>)>,
}

struct Tables<'a> {
    tables: Vec<Table<'a>>,
    /// That of the rule.
    span: Span,
}

fn varies(variable: &Variable<'_>) -> bool {
    matches!(variable.role, Role::Family | Role::Counter)
}

fn bound_of<'a>(value: Value<'a>) -> Option<Bound<'a>> {
    if let Some(Head::ListForm(bound, _) | Head::Every(bound)) = value.head() { Some(bound) } else { None }
}

/// Those of one entry, without the ones of the list forms inside it.
fn families<'a>(entries: &[Value<'a>]) -> Vec<Variable<'a>> {
    let (mut found, mut pending) = (Vec::new(), entries.iter().rev().copied().collect::<Vec<Value<'a>>>());
    while let Some(value) = pending.pop() {
        found.extend(value.as_variable().filter(varies).and(Some(value)));
        pending.extend(value.parts().iter().rev().filter(|_| bound_of(value).is_none()));
    }
    variables_of(&found)
}

impl<'a> Table<'a> {
    fn first_index(&self) -> Option<usize> {
        match self.bound {
            Bound::Between(SuffixItem::Number(first), _) => first.parse().ok().filter(|&first| first <= 9),
            Bound::Unstated(_) => Some(0),
            Bound::Between(..) | Bound::Nested => None,
        }
    }

    /// An entry that holds `wanted`, and its type.
    fn packed(&self, make: Maker<'a>, wanted: &[Variable<'a>]) -> (Value<'a>, Ty<'a>) {
        let is_wanted = |spelling: &str| wanted.iter().any(|it| it.spelling == spelling);
        let mut bound = binders(&self.entries);
        bound.retain(|it| {
            varies(it) && (is_wanted(it.spelling) || in_scope(*it, &self.entries).into_iter().any(is_wanted))
        });
        let is_inside =
            |it: &Variable<'a>| bound.iter().any(|&binder| in_scope(binder, &self.entries).contains(it.spelling));
        let (inside, outside): (Vec<Variable<'a>>, Vec<Variable<'a>>) =
            wanted.iter().filter(|it| !bound.contains(it)).partition(|it| is_inside(it));
        let typed = |variables: Vec<Variable<'a>>| {
            variables.into_iter().map(|it| (make.variable(it), it.ty)).collect::<Vec<_>>()
        };
        let tuple = |parts: Vec<(Value<'a>, Ty<'a>)>| {
            let (values, types): (Vec<Value<'a>>, Vec<Ty<'a>>) = parts.into_iter().unzip();
            (make.tuple(&values), Ty::tuple(make.arena, &types))
        };
        let mut parts = typed(outside);
        if !bound.is_empty() {
            parts.push(bound.iter().rfold(tuple(typed(inside)), |(body, ty), &binder| {
                let Ty::Sort(names) = binder.ty else { return (body, ty) };
                (
                    make.apply(Head::Abstraction, &[make.variable(binder), body]),
                    Ty::Abstraction(names, make.arena.alloc(ty)),
                )
            }));
        }
        tuple(parts)
    }

    /// The list of `entry` as a hom would write it, such as `x1 T1 .. xn Tn`.
    fn spelling(&self, entry: Value<'a>) -> String {
        let words: Vec<&str> = families(&[entry]).iter().map(|it| it.spelling).collect();
        let running = SuffixItem::Running.spelling();
        let words = if words.is_empty() { format!("list{running}") } else { words.join(" ") };
        match self.bound {
            Bound::Between(first, last) => {
                [first, last].map(|end| words.replace(&running, &end.spelling())).join(" .. ")
            }
            Bound::Unstated(index) => format!("</ {} // {index} />", words.replace(&running, index)),
            Bound::Nested => words,
        }
    }

    /// The variable for the list of `entry`.
    fn column(&mut self, make: Maker<'a>, entry: Value<'a>, entry_type: Ty<'a>) -> Value<'a> {
        if let Some(&(_, list)) = self.columns.iter().find(|(known, _)| *known == entry) {
            return Value { span: make.span, ..list };
        }
        let mut spelling = self.spelling(entry);
        while self.columns.iter().any(|(_, list)| list.as_variable().is_some_and(|it| it.spelling == spelling)) {
            spelling.push('\'');
        }
        let list = make.made_up(&spelling, entry_type.list(make.arena));
        self.columns.push((entry, list));
        list
    }
}

impl<'a> Tables<'a> {
    fn of(values: &[Value<'a>], span: Span) -> Result<Self, Refusal> {
        let mut tables: Vec<Table<'a>> = Vec::new();
        for form in values.iter().flat_map(|value| value.all()) {
            let Some(bound) = bound_of(form) else { continue };
            let own = families(form.parts());
            let is_shared = |table: &Table<'a>| {
                table.bound != bound
                    && families(&table.entries).iter().any(|it| own.contains(it) && it.role == Role::Family)
            };
            if tables.iter().any(is_shared) {
                return Err(Refusal {
                    span: form.span,
                    cause: "a variable of this list form is in another that has other bounds".to_owned(),
                });
            }
            match tables.iter_mut().find(|table| table.bound == bound) {
                Some(table) => table.entries.push(form.parts()[0]),
                None => tables.push(Table { bound, entries: form.parts().to_vec(), columns: Vec::new() }),
            }
        }
        for table in &tables {
            let bound = binders(&table.entries);
            let is_loose = |form: &Value<'a>| {
                matches!(form.head(), Some(Head::ListForm(..)))
                    && families(form.parts()).iter().any(|it| {
                        bound.contains(it)
                            && !binders(form.parts()).contains(it)
                            && in_scope(*it, form.parts()).is_empty()
                    })
            };
            if let Some(form) = values.iter().flat_map(|value| value.all()).find(is_loose) {
                return Err(Refusal {
                    span: form.span,
                    cause: "a list of the names that another list form binds is not supported".to_owned(),
                });
            }
        }
        Ok(Self { tables, span })
    }

    fn table(&mut self, bound: Bound<'a>) -> &mut Table<'a> {
        self.tables.iter_mut().find(|table| table.bound == bound).expect("each bound has a table")
    }
}

impl<'a> Translator<'a, '_> {
    /// Takes the list forms out of `values`, which are those of the clause at `span`. Returns the goals that must hold
    /// of the variables that replace them.
    pub(super) fn replace_list_forms(
        &mut self,
        values: &mut [Value<'a>],
        span: Span,
    ) -> Result<Vec<Value<'a>>, Refusal> {
        let mut tables = Tables::of(values, span)?;
        for value in values.iter_mut() {
            *value = self.without_list_forms(*value, &mut tables);
        }
        let make = self.semantics.maker(span.before());
        let inside = tables.tables.iter().flat_map(|table| &table.columns).map(|&(entry, _)| entry);
        let used = variables_of(&values.iter().copied().chain(inside).collect::<Vec<Value<'a>>>());
        let bounds: Vec<Bound<'a>> = tables.tables.iter().map(|table| table.bound).collect();
        let mut goals = Vec::new();
        for table in &mut tables.tables {
            let entries = self.single_entries(table, &used, make)?;
            goals.extend(self.related_columns(table, span)?);
            goals.extend(entries);
            goals.extend(length(table, &used, &bounds, make));
        }
        Ok(goals)
    }

    fn without_list_forms(&mut self, value: Value<'a>, tables: &mut Tables<'a>) -> Value<'a> {
        let value = value.map_parts(self.arena, |part| self.without_list_forms(part, tables));
        let make = self.semantics.maker(value.span);
        match value.kind {
            ValueKind::Apply(Head::ListForm(bound, entry_type), &[entry]) => {
                tables.table(bound).column(make, entry, entry_type)
            }
            ValueKind::Apply(Head::Every(bound), &[goal]) => {
                let (own, shared): (Vec<Variable<'a>>, Vec<Variable<'a>>) =
                    free_variables(&[goal]).into_iter().partition(varies);
                let (entry, entry_type) = tables.table(bound).packed(make, &own);
                let list = tables.table(bound).column(make, entry, entry_type);
                self.walk(&[(entry, list)], &shared, (Some(goal), None), tables.span)
            }
            _ => value,
        }
    }

    /// The goals that take entries such as `tj` from `table`.
    fn single_entries(
        &self,
        table: &mut Table<'a>,
        used: &[Variable<'a>],
        make: Maker<'a>,
    ) -> Result<Vec<Value<'a>>, Refusal> {
        let own = families(&table.entries);
        let mut by_index: Vec<(&'a str, Vec<Variable<'a>>)> = Vec::new();
        for variable in used {
            let Role::Indexed { family, index } = variable.role else { continue };
            let Some(&family) = own.iter().find(|it| it.spelling == family) else { continue };
            // The `t0` of `t0 (t1, .., tn)` is no entry.
            if index.parse().is_ok_and(|number: usize| table.first_index().is_none_or(|first| number < first)) {
                continue;
            }
            match by_index.iter_mut().find(|(known, _)| *known == index) {
                Some((_, wanted)) => wanted.push(family),
                None => by_index.push((index, vec![family])),
            }
        }
        let mut goals = Vec::new();
        for (index, wanted) in by_index {
            let (entry, entry_type) = table.packed(make, &wanted);
            let list = table.column(make, entry, entry_type);
            let at_index = |family: Variable<'a>| {
                let role = Role::Indexed { family: family.spelling, index };
                let spelling = self.arena.alloc_str(&family.spelling.replace(&SuffixItem::Running.spelling(), index));
                used.iter().copied().find(|it| it.role == role).unwrap_or(Variable { spelling, role, ..family })
            };
            let entry = entry.map_variables(self.arena, &at_index);
            if let (Ok(number), Some(first)) = (index.parse::<usize>(), table.first_index()) {
                goals.push(make.apply(ENTRY_AT, &[make.natural((number - first).min(MAX_NATURAL)), entry, list]));
                continue;
            }
            let is_last = matches!(table.bound, Bound::Between(_, SuffixItem::Index(last, _)) if last == index);
            let is_elsewhere = |it: &Variable<'a>| match it.role {
                Role::Indexed { family, index: other } => other == index && own.iter().all(|it| it.spelling != family),
                _ => it.spelling == index,
            };
            if !is_last && !used.iter().any(is_elsewhere) {
                goals.push(make.apply(MEMBER, &[entry, list]));
                continue;
            }
            let first = table.first_index().ok_or_else(|| unnumbered(make.span))?;
            let position = make.made_up(&format!("{index}_from_{first}"), Ty::Natural);
            goals.push(make.equal(index_variable(make, index, used), make.successors(first, position)));
            goals.push(make.apply(ENTRY_AT, &[position, entry, list]));
        }
        Ok(goals)
    }

    /// The goal that the columns of `table` agree, unless any list will do for its only one.
    fn related_columns(&mut self, table: &Table<'a>, span: Span) -> Result<Option<Value<'a>>, Refusal> {
        let entries: Vec<Value<'a>> = table.columns.iter().map(|&(entry, _)| entry).collect();
        let (own, shared): (Vec<Variable<'a>>, Vec<Variable<'a>>) =
            free_variables(&entries).into_iter().partition(varies);
        let counter = own.iter().find(|it| it.role == Role::Counter);
        if let [only] = entries[..] {
            let fields = if only.head() == Some(Head::Tuple) { only.parts() } else { &entries[..] };
            let is_free = |field: &Value<'a>| {
                field.as_variable().is_some_and(|it| it.role == Role::Family && self.guard(it, span).is_none())
            };
            if fields.len() == own.len() && fields.iter().all(is_free) {
                return Ok(None);
            }
        }
        let counter =
            counter.map(|&counter| table.first_index().map(|first| (counter, first)).ok_or_else(|| unnumbered(span)));
        Ok(Some(self.walk(&table.columns, &shared, (None, counter.transpose()?), span)))
    }

    /// Defines a predicate that goes through `columns` row by row, and returns its call. `premise` must hold in each
    /// row. `counter` is the running index with its first value, if an entry has it.
    fn walk(
        &mut self,
        columns: &[(Value<'a>, Value<'a>)],
        shared: &[Variable<'a>],
        (premise, counter): (Option<Value<'a>>, Option<(Variable<'a>, usize)>),
        span: Span,
    ) -> Value<'a> {
        let make = self.semantics.maker(span.before());
        self.row_predicates += 1;
        let head = Head::Helper(Helper::Rows {
            number: self.row_predicates,
            lists: columns.len(),
            is_premise: premise.is_some(),
        });
        let call = |lists: Vec<Value<'a>>, index: &dyn Fn(Variable<'a>, usize) -> Value<'a>| {
            let shared = shared.iter().map(|&variable| make.variable(variable));
            let arguments: Vec<Value<'a>> =
                lists.into_iter().chain(shared).chain(counter.map(|(it, first)| index(it, first))).collect();
            make.apply(head, &arguments)
        };
        let lists = || columns.iter().map(|&(_, list)| list).collect::<Vec<Value<'a>>>();
        let this_index = |counter: Variable<'a>, _| make.variable(counter);
        let parameters: Vec<Ty<'a>> =
            call(lists(), &this_index).parts().iter().filter_map(|it| it.as_variable()).map(|it| it.ty).collect();
        let properties = Properties {
            provenance: Some(Provenance::Library),
            call_form: CallForm::Named("lists"),
            ..Properties::default()
        };
        let name = format!("{}{}", if premise.is_some() { "every" } else { "rows" }, self.row_predicates);
        self.declare(head, Ident { text: &name, span }, (&parameters, Ty::Goal), properties);

        let end = call(vec![make.nil(); columns.len()], &this_index);
        self.add_in_order(Clause { head: end, result: None, body: Vec::new(), span });
        let row = call(columns.iter().map(|&(entry, list)| make.cons(entry, list)).collect(), &this_index);
        let own = variables_of(row.parts()).into_iter().filter(varies);
        let mut body: Vec<Value<'a>> =
            premise.map_or_else(|| own.filter_map(|it| self.guard(it, span)).collect(), |goal| vec![goal]);
        body.push(call(lists(), &|counter, _| make.successors(1, make.variable(counter))));
        self.add_by_convention(Clause { head: row, result: None, body, span });
        call(lists(), &|_, first| make.natural(first))
    }
}

fn unnumbered(span: Span) -> Refusal {
    Refusal { span, cause: "the positions of a list form that starts at a variable are not supported".to_owned() }
}

fn index_variable<'a>(make: Maker<'a>, index: &'a str, used: &[Variable<'a>]) -> Value<'a> {
    used.iter()
        .find(|it| it.spelling == index)
        .map_or_else(|| make.made_up(index, Ty::Natural), |&it| make.variable(it))
}

/// The goal that ties the length of `table` to its last index, if that is a number or has another use.
fn length<'a>(table: &Table<'a>, used: &[Variable<'a>], bounds: &[Bound<'a>], make: Maker<'a>) -> Option<Value<'a>> {
    let (Bound::Between(_, last), Some(first)) = (table.bound, table.first_index()) else { return None };
    let (last, is_lessened) = match last {
        SuffixItem::Index(index, is_lessened) => {
            let is_used = used.iter().any(|it| {
                it.spelling == index || matches!(it.role, Role::Indexed { index: other, .. } if other == index)
            });
            let ends_at_it =
                |bound: &&Bound<'a>| matches!(bound, Bound::Between(_, SuffixItem::Index(other, _)) if *other == index);
            (is_used || bounds.iter().filter(ends_at_it).count() > 1)
                .then(|| (index_variable(make, index, used), is_lessened))?
        }
        SuffixItem::Number(number) => (make.natural(number.parse().ok().filter(|&number| number < 100)?), false),
        SuffixItem::Mark(_) | SuffixItem::Running => return None,
    };
    let (_, list) = *table.columns.first()?;
    let count = make.helper(Helper::Length(list.as_variable()?.ty), &[list]);
    // `first + count = last + 1`, with what both sides add taken off.
    let [left, right] = [first, usize::from(!is_lessened)];
    Some(make.equal(make.successors(left - left.min(right), count), make.successors(right - left.min(right), last)))
}
