//! Types, which may still hold type variables and unknowns.

/// A type constructor, as an index into `Typed::types`. The built-in ones come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeName(pub usize);

impl TypeName {
    pub const BOOL: Self = Self(0);
    pub const UNIT: Self = Self(1);
    pub const LIST: Self = Self(2);
    pub const PAIR: Self = Self(3);
    pub const INT: Self = Self(4);
    pub const CHAR: Self = Self(5);
    pub const ABSTRACTION: Self = Self(6);
    pub const ARROW: Self = Self(7);
    pub const PROP: Self = Self(8);
    /// Stands in for a type that nothing determines. It is a name type, so it has infinitely many values that can only
    /// be told apart, which is all that polymorphic code can do with them.
    pub const ANY: Self = Self(9);
    pub const FIRST_DECLARED: Self = Self(10);

    /// Whether the program declares it.
    pub fn is_declared(self) -> bool {
        self.0 >= Self::FIRST_DECLARED.0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Ty<'a> {
    /// An index into `Typed::unknowns`.
    Unknown(usize),
    /// A type variable of the declaration at hand.
    Parameter(usize),
    Apply(TypeName, &'a [Ty<'a>]),
}

impl Ty<'_> {
    pub const fn of(name: TypeName) -> Self {
        Self::Apply(name, &[])
    }
}

/// A unification variable of type inference.
#[derive(Clone, Copy, Default)]
pub(crate) struct Unknown<'a> {
    pub solution: Option<Ty<'a>>,
    pub must_be_name: bool,
    /// It is a `_` in a declaration, so it outlives any one clause's type variables.
    pub is_global: bool,
}

/// The parts of a tuple, or any other type alone.
pub(super) fn tuple_parts(ty: Ty<'_>) -> impl Iterator<Item = Ty<'_>> {
    let mut left = Some(ty);
    std::iter::from_fn(move || match left.take()? {
        Ty::Apply(TypeName::PAIR, &[first, rest]) => {
            left = Some(rest);
            Some(first)
        }
        last => Some(last),
    })
}

/// How many fields an argument declared with type `ty` takes: a tuple's parts are stored apart.
pub(crate) fn width(ty: Ty<'_>) -> usize {
    tuple_parts(ty).count()
}

/// Writes a type constructor applied to arguments that are already written.
pub(crate) fn show_type(name: TypeName, path: &str, arguments: &[String]) -> String {
    let atom = |text: &String| {
        let plain = text.starts_with(['(', '[']) && text.ends_with([')', ']']) || !text.contains([' ', '\\']);
        if plain { text.clone() } else { format!("({text})") }
    };
    let mut text = match (name, arguments) {
        (TypeName::LIST, [element]) => format!("[{element}]"),
        (TypeName::PAIR, [first, rest]) => {
            // `(a,(b,c))` is written `(a,b,c)`.
            match rest.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) {
                Some(inner) if !rest.contains("->") => format!("({first},{inner})"),
                _ => format!("({first},{rest})"),
            }
        }
        (TypeName::ABSTRACTION, [binder, body]) => format!("{binder}\\{body}"),
        (TypeName::ARROW, [from, to]) => format!("{} -> {to}", atom(from)),
        _ => arguments.iter().fold(path.to_owned(), |text, argument| format!("{text} {}", atom(argument))),
    };
    const LONGEST: usize = 120;
    if text.len() > LONGEST {
        text.truncate(text.floor_char_boundary(LONGEST));
        text.push('…');
    }
    text
}
