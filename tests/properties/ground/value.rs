//! Ground terms. A bound name is the number of binders out to its own, so α-equivalence is equality.

use super::syntax::Type;

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Value {
    Data(&'static str, Vec<Value>),
    Int(i64),
    Name(u32),
    Bound(u32),
}

const TYPES_WITH_CONSTRUCTORS: [Type; 4] = [Type::Colour, Type::Choice, Type::Nat, Type::Tree];

impl Value {
    fn map_names(&self, binders: u32, change: &impl Fn(&Self, u32) -> Option<Self>) -> Self {
        let Self::Data(constructor, parts) = self else { return change(self, binders).unwrap_or_else(|| self.clone()) };
        let binders = binders + u32::from(*constructor == "l");
        Self::Data(constructor, parts.iter().map(|part| part.map_names(binders, change)).collect())
    }

    pub fn bind(&self, name: &Self) -> Self {
        Self::Data("l", vec![self.map_names(0, &|leaf, binders| (leaf == name).then_some(Self::Bound(binders)))])
    }

    /// The body of an `l`, with `name` for its bound name.
    pub fn open(&self, name: &Self) -> Option<Self> {
        let Self::Data("l", body) = self else { return None };
        let opened = body[0].map_names(0, &|leaf, binders| (*leaf == Self::Bound(binders)).then(|| name.clone()));
        (!self.has(name)).then_some(opened)
    }

    pub fn swap(&self, left: &Self, right: &Self) -> Self {
        self.map_names(0, &|leaf, _| {
            if leaf == left { Some(right.clone()) } else { (leaf == right).then(|| left.clone()) }
        })
    }

    pub fn parts(&self) -> &[Self] {
        if let Self::Data(_, parts) = self { parts } else { &[] }
    }

    pub fn has(&self, leaf: &Self) -> bool {
        self == leaf || self.parts().iter().any(|part| part.has(leaf))
    }

    /// The least depth of a search that can choose it.
    pub fn size(&self) -> u32 {
        match self {
            Self::Data(_, parts) => 1 + parts.iter().map(Self::size).sum::<u32>(),
            Self::Int(value) => value.unsigned_abs() as u32,
            Self::Name(_) | Self::Bound(_) => 0,
        }
    }

    /// A number above those of its free names.
    pub fn names(&self) -> u32 {
        if let Self::Name(name) = self { name + 1 } else { self.parts().iter().map(Self::names).max().unwrap_or(0) }
    }

    /// Itself, and its subterms that need no binder around them.
    pub fn subterms(&self) -> Vec<Self> {
        let unused = Self::Name(self.names());
        let mut found = match (self, self.open(&unused)) {
            (Self::Data("ap", parts), _) => parts.iter().flat_map(Self::subterms).collect(),
            (_, Some(body)) => body.subterms().into_iter().filter(|part| !part.has(&unused)).collect(),
            _ => Vec::new(),
        };
        found.push(self.clone());
        found
    }

    /// Every term up to `size`, up to a renaming that keeps the first `names`.
    pub fn all(ty: Type, size: u32, names: u32) -> Vec<Self> {
        match ty {
            Type::Name => return (0..=names).map(Self::Name).collect(),
            Type::Int => return (0..=i64::from(size)).flat_map(|it| [it, -it]).skip(1).map(Self::Int).collect(),
            _ if size == 0 => return Vec::new(),
            _ => {}
        }
        let mut values = Vec::new();
        for &(constructor, types) in ty.constructors() {
            let mut begun = vec![Self::Data(constructor, Vec::new())];
            for &ty in types {
                let extend = |start: &Self| {
                    let parts = Self::all(ty, size - start.size(), names.max(start.names()));
                    parts
                        .into_iter()
                        .map(|part| Self::Data(constructor, [start.parts(), &[part]].concat()))
                        .collect::<Vec<_>>()
                };
                begun = begun.iter().flat_map(extend).collect();
            }
            values.extend(begun);
        }
        if ty == Type::Tree {
            values.extend(Self::all(ty, size - 1, names + 1).iter().map(|body| body.bind(&Self::Name(names))));
        }
        values
    }

    /// Reads a term from the start of `text`. A name is its place in `names`, which grows.
    pub fn read(text: &mut &str, names: &mut Vec<String>) -> Self {
        *text = text.trim_start_matches(['(', ')', ',', '\\']);
        let (word, rest) = text.split_at(text.find(['(', ')', ',', '\\']).unwrap_or(text.len()));
        *text = rest;
        let mut constructors = TYPES_WITH_CONSTRUCTORS.iter().flat_map(|ty| ty.constructors());
        if let Some((constructor, types)) = constructors.find(|(constructor, _)| *constructor == word) {
            return Self::Data(constructor, types.iter().map(|_| Self::read(text, names)).collect());
        }
        if word == "l" {
            let name = Self::read(text, names);
            return Self::read(text, names).bind(&name);
        }
        word.parse().map(Self::Int).unwrap_or_else(|_| {
            assert!(word.starts_with(char::is_lowercase), "{word:?} is no ground term");
            if !names.iter().any(|name| name == word) {
                names.push(word.to_owned());
            }
            Self::Name(names.iter().position(|name| name == word).unwrap() as u32)
        })
    }
}
