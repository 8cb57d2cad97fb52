//! What a symbolic term means: a term or a goal of αProlog, which may still have list forms.

use bumpalo::Bump;
use gainsay_vm::support::deep;

use crate::front::ott::grammar::{ProductionId, SortId};
use crate::front::ott::parse::Bound;
use crate::ir::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Ty<'a> {
    /// It is no subrule.
    Sort(SortId),
    Natural,
    Integer,
    Goal,
    List(&'a Ty<'a>),
    /// It has no parts, or two or more.
    Tuple(&'a [Ty<'a>]),
    Abstraction(SortId, &'a Ty<'a>),
    /// A first entry, and the rest of a list that has a least length.
    Longer(&'a [Ty<'a>; 2]),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) struct Variable<'a> {
    /// It tells the variables of one clause apart.
    pub spelling: &'a str,
    pub ty: Ty<'a>,
    /// What it ranges over, if the user wrote it.
    pub sort: Option<SortId>,
    pub role: Role<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Role<'a> {
    Plain,
    /// A concrete identifier, which is a name.
    Concrete,
    /// It has another value in each entry of a list form, as `ti` does.
    Family,
    /// The running index itself.
    Counter,
    /// Such as `tj` or `t1`: the entry at `index`, if the clause has a list form with this family.
    Indexed {
        family: &'a str,
        index: &'a str,
    },
}

/// Two are equal if they are but for their spans.
#[derive(Clone, Copy)]
pub(in crate::front::ott) struct Value<'a> {
    pub kind: ValueKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::front::ott) enum ValueKind<'a> {
    Variable(Variable<'a>),
    Integer(i64),
    /// In a template: the argument of this number.
    Argument(usize),
    Apply(Head<'a>, &'a [Value<'a>]),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Head<'a> {
    /// In a template it takes the production's arguments. Elsewhere it is the production's symbol, with its fields.
    Form(ProductionId),
    Helper(Helper<'a>),
    Library(Library),
    Nil,
    Cons,
    Tuple,
    /// A variable and a body.
    Abstraction,
    /// In a template: a binder that its body does not mention.
    UnusedBinder,
    /// The list of its one part, over a bound. The type is that of an entry.
    ListForm(Bound<'a>, Ty<'a>),
    /// The goal that its one part holds all over a bound.
    Every(Bound<'a>),
    And,
    Or,
    Not,
    /// A variable and a goal.
    Exists,
    Equal,
    Fresh,
}

/// A predicate or a function that is written for a specification once it is needed. A *collection* is a list, or a
/// sort such as a context that is built like one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Helper<'a> {
    /// Its argument is a term of this sort, and not only of its type.
    Belongs(SortId),
    /// The same for the fields of each entry of a list.
    AllBelong(&'a [SortId]),
    /// It takes a term of the type, and then what to replace.
    Substitute(Substitution, Ty<'a>),
    /// The list of a term's free names of one sort.
    FreeNames(SortId, Ty<'a>),
    /// It takes the collection whose entries go outermost, and the other.
    Append(Ty<'a>),
    /// The same for a list of them. The flag says that the last goes outermost.
    Concatenate(Ty<'a>, bool),
    Length(Ty<'a>),
    /// It takes the leaves of the collection's shape of this number, and the collection.
    Lookup(Ty<'a>, usize, Hiding),
    /// It takes a key of these types, and a collection in which no entry has that.
    Outside(Ty<'a>, &'a [Ty<'a>]),
    /// No two entries have one key. The flag says that the key is the whole entry.
    Unique(Ty<'a>, bool),
    /// The list of the keys that have the second type.
    Keys(Ty<'a>, Ty<'a>),
    /// The collection of the entries of a list.
    Collect(Ty<'a>),
    /// The entries of the first that are in the second, or with `false` those that are not.
    Select(Ty<'a>, bool),
    /// Each entry of the first is one of the second.
    Subset(Ty<'a>),
    /// It takes a context of this sort, and what to put in its hole.
    Plug(SortId),
    /// A judgement with just one of its rules, by number.
    Copy(ProductionId, usize),
    /// A predicate for the list forms of one clause. It takes so many lists, and then the variables that they share.
    Rows {
        number: usize,
        lists: usize,
        is_premise: bool,
    },
}

/// Which of the entries with one key a lookup finds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Hiding {
    None,
    ByOutermost,
    ByInnermost,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) struct Substitution {
    /// The production that makes a term of a variable.
    pub occurrence: ProductionId,
    pub replaced: Replaced,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Replaced {
    /// It takes a variable and a term.
    One,
    /// It takes a list of pairs.
    Several { is_variable_first: bool },
}

/// A symbol of `library/ott.apl`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::front::ott) enum Library {
    Constructor(&'static str),
    Function(&'static str),
    Predicate(&'static str),
}

pub(in crate::front::ott) const ZERO: Head<'_> = Head::Library(Library::Constructor("Ott.zero"));
pub(in crate::front::ott) const SUCCESSOR: Head<'_> = Head::Library(Library::Constructor("Ott.succ"));
pub(in crate::front::ott) const APPEND: Head<'_> = Head::Library(Library::Function("Ott.append"));
pub(in crate::front::ott) const MEMBER: Head<'_> = Head::Library(Library::Predicate("Ott.member"));
pub(in crate::front::ott) const ENTRY_AT: Head<'_> = Head::Library(Library::Predicate("Ott.entry_at"));

impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        deep(|| self.kind == other.kind)
    }
}

impl<'a> Ty<'a> {
    pub fn tuple(arena: &'a Bump, parts: &[Self]) -> Self {
        if let [only] = *parts { only } else { Self::Tuple(arena.alloc_slice_copy(parts)) }
    }

    /// The inverse of [`Self::tuple`].
    pub fn parts(self) -> Vec<Self> {
        if let Self::Tuple(parts) = self { parts.to_vec() } else { vec![self] }
    }

    pub fn list(self, arena: &'a Bump) -> Self {
        Self::List(arena.alloc(self))
    }
}

impl Helper<'_> {
    pub fn is_function(self) -> bool {
        match self {
            Self::Substitute(..) | Self::FreeNames(..) | Self::Append(_) | Self::Concatenate(..) => true,
            Self::Length(_) | Self::Keys(..) | Self::Collect(_) | Self::Select(..) | Self::Plug(_) => true,
            Self::Belongs(_) | Self::AllBelong(_) | Self::Lookup(..) | Self::Outside(..) | Self::Unique(..) => false,
            Self::Subset(_) | Self::Copy(..) | Self::Rows { .. } => false,
        }
    }
}

impl<'a> Value<'a> {
    pub fn as_variable(self) -> Option<Variable<'a>> {
        if let ValueKind::Variable(variable) = self.kind { Some(variable) } else { None }
    }

    pub fn head(self) -> Option<Head<'a>> {
        if let ValueKind::Apply(head, _) = self.kind { Some(head) } else { None }
    }

    pub fn parts(self) -> &'a [Self] {
        if let ValueKind::Apply(_, parts) = self.kind { parts } else { &[] }
    }

    /// Itself and all that is inside it, from left to right.
    pub fn all(self) -> Vec<Self> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(value) = pending.pop() {
            found.push(value);
            pending.extend(value.parts().iter().rev());
        }
        found
    }

    /// With each part changed by `change`.
    pub fn map_parts(self, arena: &'a Bump, mut change: impl FnMut(Self) -> Self) -> Self {
        let ValueKind::Apply(head, parts) = self.kind else { return self };
        let parts: Vec<Self> = parts.iter().map(|&part| deep(|| change(part))).collect();
        Self { kind: ValueKind::Apply(head, arena.alloc_slice_copy(&parts)), ..self }
    }

    /// With each variable changed by `change`.
    pub fn map_variables(self, arena: &'a Bump, change: &impl Fn(Variable<'a>) -> Variable<'a>) -> Self {
        match self.kind {
            ValueKind::Variable(variable) => Self { kind: ValueKind::Variable(change(variable)), ..self },
            _ => self.map_parts(arena, |part| part.map_variables(arena, change)),
        }
    }
}

/// Each once, in the order that they first occur. A wildcard is none.
pub(in crate::front::ott) fn variables_of<'a>(values: &[Value<'a>]) -> Vec<Variable<'a>> {
    let mut found: Vec<Variable<'a>> = Vec::new();
    for variable in values.iter().flat_map(|value| value.all()).filter_map(Value::as_variable) {
        if variable.spelling != "_" && found.iter().all(|known| known.spelling != variable.spelling) {
            found.push(variable);
        }
    }
    found
}

/// Makes values that all have one span.
#[derive(Clone, Copy)]
pub(in crate::front::ott) struct Maker<'a> {
    pub arena: &'a Bump,
    pub span: Span,
}

impl<'a> Maker<'a> {
    pub fn value(self, kind: ValueKind<'a>) -> Value<'a> {
        Value { kind, span: self.span }
    }

    pub fn apply(self, head: Head<'a>, parts: &[Value<'a>]) -> Value<'a> {
        self.value(ValueKind::Apply(head, self.arena.alloc_slice_copy(parts)))
    }

    pub fn helper(self, helper: Helper<'a>, arguments: &[Value<'a>]) -> Value<'a> {
        self.apply(Head::Helper(helper), arguments)
    }

    pub fn function(self, name: &'static str, arguments: &[Value<'a>]) -> Value<'a> {
        self.apply(Head::Library(Library::Function(name)), arguments)
    }

    pub fn argument(self, number: usize) -> Value<'a> {
        self.value(ValueKind::Argument(number))
    }

    pub fn variable(self, variable: Variable<'a>) -> Value<'a> {
        self.value(ValueKind::Variable(variable))
    }

    /// A variable that the user did not write.
    pub fn made_up(self, spelling: &str, ty: Ty<'a>) -> Value<'a> {
        self.variable(Variable { spelling: self.arena.alloc_str(spelling), ty, sort: None, role: Role::Plain })
    }

    pub fn tuple(self, parts: &[Value<'a>]) -> Value<'a> {
        if let [only] = *parts { only } else { self.apply(Head::Tuple, parts) }
    }

    pub fn nil(self) -> Value<'a> {
        self.apply(Head::Nil, &[])
    }

    pub fn cons(self, first: Value<'a>, rest: Value<'a>) -> Value<'a> {
        self.apply(Head::Cons, &[first, rest])
    }

    /// `number + count`.
    pub fn successors(self, count: usize, number: Value<'a>) -> Value<'a> {
        (0..count).fold(number, |number, _| self.apply(SUCCESSOR, &[number]))
    }

    pub fn natural(self, number: usize) -> Value<'a> {
        self.successors(number, self.apply(ZERO, &[]))
    }

    pub fn truth(self, truth: bool) -> Value<'a> {
        self.apply(if truth { Head::And } else { Head::Or }, &[])
    }

    pub fn and(self, goals: &[Value<'a>]) -> Value<'a> {
        if let [only] = *goals { only } else { self.apply(Head::And, goals) }
    }

    pub fn or(self, first: Value<'a>, second: Value<'a>) -> Value<'a> {
        self.apply(Head::Or, &[first, second])
    }

    pub fn not(self, goal: Value<'a>) -> Value<'a> {
        self.apply(Head::Not, &[goal])
    }

    pub fn equal(self, left: Value<'a>, right: Value<'a>) -> Value<'a> {
        self.apply(Head::Equal, &[left, right])
    }

    pub fn fresh(self, name: Value<'a>, term: Value<'a>) -> Value<'a> {
        self.apply(Head::Fresh, &[name, term])
    }
}
