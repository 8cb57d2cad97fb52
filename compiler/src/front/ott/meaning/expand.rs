//! From a parse tree to its value. Abbreviations are expanded, and sequences are put in one form, so two parses have
//! one value unless they differ in meaning.

use gainsay_vm::limits::{MAX_INT, MIN_INT};
use gainsay_vm::support::deep;

use super::{
    APPEND, Head, Helper, Library, Maker, Meaning, Refusal, Representation, Role, Semantics, Slot, Ty, Value,
    ValueKind, Variable,
};
use crate::front::ott::grammar::{Element, ProductionId, SortId, SuffixItem, Symbolic};
use crate::front::ott::parse::{Bound, ListItem, Tree, TreeKind};
use crate::front::ott::source::SortKind;
use crate::ir::limits::MAX_NATURAL;
use crate::ir::source::Span;

impl<'a> Semantics<'a> {
    pub fn value(&self, tree: Tree<'a>) -> Result<Value<'a>, Refusal> {
        let make = self.maker(tree.span);
        match tree.kind {
            TreeKind::Variable(variable) => Ok(make.variable(self.variable(variable))),
            TreeKind::Wildcard(sort) => Ok(make.made_up("_", self.ty(sort))),
            TreeKind::Concrete(sort, text) => self.concrete(make, sort, text),
            TreeKind::List(items) => self.list(make, items, Ty::Goal),
            TreeKind::Node(id, arguments, _) => {
                let mut values = Vec::new();
                for (argument, element) in arguments.iter().zip(self.grammar[id].arguments()) {
                    values.push(deep(|| match argument.kind {
                        TreeKind::List(items) => self.list(self.maker(argument.span), items, self.entry_type(element)),
                        _ => self.value(*argument),
                    })?);
                }
                if let Meaning::Constructor(Err(refusal)) = self.meaning(self.grammar[id].general.unwrap_or(id)) {
                    return Err(refusal.clone());
                }
                if self.takes_goals(id) && matches!(self.meaning(id), Meaning::Undefined) {
                    let cause =
                        format!("`{}` is a connective or a quantifier that is not supported", self.grammar[id].text);
                    return Err(Refusal { span: self.grammar[id].span, cause });
                }
                well_formed(self.apply(id, &values, tree.span))
            }
        }
    }

    pub fn variable(&self, symbolic: Symbolic<'a>) -> Variable<'a> {
        let positions = symbolic.suffix.iter().enumerate().filter_map(|(place, item)| match *item {
            SuffixItem::Index(index, false) | SuffixItem::Number(index) => Some((place, index)),
            _ => None,
        });
        let indexed = positions.max_by_key(|(_, index)| index.starts_with(char::is_alphabetic));
        let role = match indexed {
            _ if symbolic.suffix.contains(&SuffixItem::Running) => {
                if self.grammar[symbolic.sort].kind == SortKind::Index { Role::Counter } else { Role::Family }
            }
            Some((place, index)) => Role::Indexed {
                family: self.arena.alloc_str(&symbolic.running_at(place, self.arena).spelling()),
                index,
            },
            None => Role::Plain,
        };
        let spelling = self.arena.alloc_str(&symbolic.spelling());
        Variable { spelling, ty: self.ty(symbolic.sort), sort: Some(symbolic.sort), role }
    }

    fn concrete(&self, make: Maker<'a>, sort: SortId, text: &'a str) -> Result<Value<'a>, Refusal> {
        let ty = self.ty(sort);
        if self.representation(sort) == Representation::Names && text.starts_with(char::is_alphabetic) {
            return Ok(make.variable(Variable { spelling: text, ty, sort: None, role: Role::Concrete }));
        }
        let cause = || match ty {
            Ty::Natural => format!("`{text}` is not a natural number up to {MAX_NATURAL}"),
            _ => format!("`{text}` is not a value of `{}`", self.grammar[sort].name()),
        };
        numeral(make, text, ty).ok_or_else(|| Refusal { span: make.span, cause: cause() })
    }

    /// `entry_type` is that of the entries. Those of a list of formulas are goals, and it is their conjunction.
    fn list(&self, make: Maker<'a>, items: &[ListItem<'a>], entry_type: Ty<'a>) -> Result<Value<'a>, Refusal> {
        let (mut list, mut goals) = (make.nil(), Vec::new());
        for item in items.iter().rev() {
            let fields: Result<Vec<Value<'a>>, Refusal> = item.entry.iter().map(|&field| self.value(field)).collect();
            let make = self.maker(item.span);
            let entry = make.tuple(&fields?);
            match item.bound {
                Some(Bound::Nested) => {
                    let cause = "a list form that depends on another index than its own is not supported".to_owned();
                    return Err(Refusal { span: item.span, cause });
                }
                Some(bound) if entry_type == Ty::Goal => goals.insert(0, make.apply(Head::Every(bound), &[entry])),
                None if entry_type == Ty::Goal => goals.insert(0, entry),
                Some(bound) => {
                    let entries = make.apply(Head::ListForm(bound, entry_type), &[entry]);
                    list = self.appended(make, entry_type.list(self.arena), entries, list);
                }
                None => list = make.cons(entry, list),
            }
        }
        Ok(if entry_type == Ty::Goal { make.and(&goals) } else { list })
    }

    /// The value of a production with these arguments.
    pub fn apply(&self, id: ProductionId, arguments: &[Value<'a>], span: Span) -> Value<'a> {
        let make = self.maker(span);
        match self.meaning(id) {
            Meaning::Abbreviation(template) => self.instantiate(*template, arguments, span),
            Meaning::Constructor(Ok(slots)) => make.apply(Head::Form(id), &self.fields(make, id, slots, arguments)),
            _ => make.apply(Head::Form(id), arguments),
        }
    }

    fn fields(&self, make: Maker<'a>, id: ProductionId, slots: &[Slot], arguments: &[Value<'a>]) -> Vec<Value<'a>> {
        let field = |slot: &Slot| match *slot {
            Slot::Argument(number) => with_least_length(make, arguments[number], self.least_length(id, number)),
            Slot::Abstraction(binder, ref scope) => {
                let body = make.tuple(&self.fields(make, id, scope, arguments));
                if arguments[binder].head() == Some(Head::UnusedBinder) {
                    make.function("Ott.constant", &[body])
                } else {
                    make.apply(Head::Abstraction, &[arguments[binder], body])
                }
            }
        };
        slots.iter().map(field).collect()
    }

    /// A template with other templates for its arguments.
    pub fn fill(&self, template: Value<'a>, arguments: &[Value<'a>]) -> Value<'a> {
        match template.kind {
            ValueKind::Argument(number) => arguments[number],
            _ => template.map_parts(self.arena, |part| self.fill(part, arguments)),
        }
    }

    /// The value of a template with these arguments.
    pub fn instantiate(&self, template: Value<'a>, arguments: &[Value<'a>], span: Span) -> Value<'a> {
        let make = self.maker(span);
        let (head, parts) = match template.kind {
            ValueKind::Argument(number) => return arguments[number],
            ValueKind::Apply(head, parts) => (head, parts),
            kind => return make.value(kind),
        };
        let parts: Vec<Value<'a>> =
            parts.iter().map(|&part| deep(|| self.instantiate(part, arguments, span))).collect();
        match (head, &parts[..]) {
            (Head::Form(id), _) => self.apply(id, &parts, span),
            (Head::Helper(Helper::Append(ty)), &[outer, inner]) => self.appended(make, ty, outer, inner),
            (Head::Helper(Helper::Concatenate(ty, is_reversed)), &[list]) => {
                self.concatenated(make, (ty, is_reversed), list)
            }
            (Head::Not, &[goal]) => self.denied(make, goal),
            _ => make.apply(head, &parts),
        }
    }

    /// Names differ by `#`, which waits for their values where a `not` would have to choose them.
    pub fn denied(&self, make: Maker<'a>, goal: Value<'a>) -> Value<'a> {
        let is_name = |value: Value<'a>| {
            value.as_variable().is_some_and(|it| it.spelling != "_" && self.as_names(it.ty).is_some())
        };
        match goal.kind {
            ValueKind::Apply(Head::Equal, &[left, right]) if is_name(left) && is_name(right) => make.fresh(left, right),
            _ => make.not(goal),
        }
    }

    /// As much as can be is appended here, and the rest is nested to the right.
    fn appended(&self, make: Maker<'a>, ty: Ty<'a>, outer: Value<'a>, inner: Value<'a>) -> Value<'a> {
        let head = if matches!(ty, Ty::List(_)) { APPEND } else { Head::Helper(Helper::Append(ty)) };
        let Some(collection) = self.collection(ty) else { return make.apply(head, &[outer, inner]) };
        let empty = collection.empty(make);
        if outer == empty || inner == empty {
            return if outer == empty { inner } else { outer };
        }
        if let ValueKind::Apply(first_head, &[first, second]) = outer.kind
            && first_head == head
        {
            return deep(|| self.appended(make, ty, first, self.appended(make, ty, second, inner)));
        }
        match collection.outermost(make, outer) {
            Some((link, fields, rest)) => {
                collection.extended(make, link, &fields, deep(|| self.appended(make, ty, rest, inner)))
            }
            None => make.apply(head, &[outer, inner]),
        }
    }

    fn concatenated(&self, make: Maker<'a>, (ty, is_reversed): (Ty<'a>, bool), list: Value<'a>) -> Value<'a> {
        match (list.kind, self.collection(ty)) {
            (ValueKind::Apply(Head::Nil, _), Some(collection)) => collection.empty(make),
            (ValueKind::Apply(Head::Cons, &[first, rest]), _) => {
                let rest = deep(|| self.concatenated(make, (ty, is_reversed), rest));
                if is_reversed { self.appended(make, ty, rest, first) } else { self.appended(make, ty, first, rest) }
            }
            _ => make.helper(Helper::Concatenate(ty, is_reversed), &[list]),
        }
    }

    /// A variable for each argument of a production, spelt as the production spells it.
    pub fn own_arguments(&self, make: Maker<'a>, id: ProductionId) -> Vec<Value<'a>> {
        let arguments = self.grammar[id].arguments().into_iter().zip(self.argument_types(id)).enumerate();
        let mut values: Vec<Value<'a>> = Vec::new();
        for (number, (argument, ty)) in arguments {
            let word = argument.fields().first().map_or("list", |field| field.word);
            let mut spelling = if matches!(argument, Element::List(_)) { format!("{word}s") } else { word.to_owned() };
            if values.iter().filter_map(|value| value.as_variable()).any(|earlier| earlier.spelling == spelling) {
                spelling = format!("{spelling}_{number}");
            }
            let sort = argument.as_field().map(|field| field.sort);
            values.push(make.variable(Variable {
                spelling: self.arena.alloc_str(&spelling),
                ty,
                sort,
                role: Role::Plain,
            }));
        }
        values
    }
}

pub(super) fn numeral<'a>(make: Maker<'a>, text: &str, ty: Ty<'a>) -> Option<Value<'a>> {
    match ty {
        Ty::Natural => Some(make.natural(text.parse().ok().filter(|&number| number <= MAX_NATURAL)?)),
        Ty::Integer => {
            Some(make.value(ValueKind::Integer(text.parse().ok().filter(|it| (MIN_INT..=MAX_INT).contains(it))?)))
        }
        _ => None,
    }
}

fn with_least_length<'a>(make: Maker<'a>, list: Value<'a>, least_length: usize) -> Value<'a> {
    match (least_length, list.kind) {
        (0, _) => list,
        (_, ValueKind::Apply(Head::Cons, &[first, rest])) => make.apply(
            Head::Library(Library::Constructor("Ott.more")),
            &[first, with_least_length(make, rest, least_length - 1)],
        ),
        (1, _) => make.function("Ott.one_or_more", &[list]),
        _ => make.function("Ott.two_or_more", &[list]),
    }
}

/// A quantifier binds a variable, but the grammar lets any term stand in its place.
fn well_formed(value: Value<'_>) -> Result<Value<'_>, Refusal> {
    let is_misused = |part: &Value<'_>| part.head() == Some(Head::Exists) && part.parts()[0].as_variable().is_none();
    let outermost = std::iter::successors(Some(value), |it| {
        it.parts().last().copied().filter(|_| matches!(it.head(), Some(Head::Not | Head::Exists)))
    });
    match outermost.into_iter().find(is_misused) {
        Some(_) => Err(Refusal { span: value.span, cause: "this quantifies over what is not a variable".to_owned() }),
        None => Ok(value),
    }
}
