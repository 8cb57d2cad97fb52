//! Namespaces: what each identifier refers to at this point of the program.

use gainsay_vm::support::Map;

use crate::ir::characters;
use crate::ir::typed::{SymbolId, Ty};

/// Types, terms and namespaces do not clash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sort {
    Type,
    Symbol,
    Namespace,
}

/// A type or an abbreviation: `body`, with its `arity` parameters filled in.
#[derive(Clone, Copy)]
pub(super) struct TypeEntry<'a> {
    pub arity: usize,
    pub body: Ty<'a>,
    /// Its place among the declarations of types and abbreviations. A type variable has none.
    pub number: Option<usize>,
}

impl<'a> TypeEntry<'a> {
    pub fn variable(body: Ty<'a>) -> Self {
        Self { arity: 0, body, number: None }
    }
}

#[derive(Clone, Copy)]
enum Entry<'a> {
    Type(TypeEntry<'a>),
    Symbol(SymbolId),
    Namespace(usize),
}

type Table<'a> = Map<(Sort, &'a str), Entry<'a>>;

#[derive(Default)]
struct Namespace<'a> {
    /// Empty, or ending in a dot.
    prefix: String,
    declared: Table<'a>,
    /// What it declares and what it has opened, the later shadowing the earlier.
    visible: Table<'a>,
}

pub(super) struct Namespaces<'a> {
    all: Vec<Namespace<'a>>,
    /// Outermost first.
    entered: Vec<usize>,
}

impl Default for Namespaces<'_> {
    fn default() -> Self {
        Self { all: vec![Namespace::default()], entered: vec![0] }
    }
}

impl<'a> Namespaces<'a> {
    fn current(&mut self) -> &mut Namespace<'a> {
        &mut self.all[self.entered[self.entered.len() - 1]]
    }

    pub fn path(&mut self, name: &str) -> String {
        [&self.current().prefix, name].concat()
    }

    fn add(&mut self, sort: Sort, name: &'a str, entry: Entry<'a>) {
        self.current().declared.insert((sort, name), entry);
        self.current().visible.insert((sort, name), entry);
    }

    pub fn add_type(&mut self, name: &'a str, entry: TypeEntry<'a>) {
        self.add(Sort::Type, name, Entry::Type(entry));
    }

    pub fn add_symbol(&mut self, name: &'a str, symbol: SymbolId) {
        self.add(Sort::Symbol, name, Entry::Symbol(symbol));
    }

    /// Starts a namespace, or goes on with the one of this name.
    pub fn enter(&mut self, name: &'a str) {
        let index = match self.current().declared.get(&(Sort::Namespace, name)) {
            Some(&Entry::Namespace(index)) => index,
            _ => {
                let prefix = self.path(name) + ".";
                self.all.push(Namespace { prefix, ..Namespace::default() });
                self.add(Sort::Namespace, name, Entry::Namespace(self.all.len() - 1));
                self.all.len() - 1
            }
        };
        self.entered.push(index);
    }

    pub fn leave(&mut self) {
        self.entered.pop();
    }

    /// Returns whether there is such a namespace.
    pub fn open(&mut self, path: &'a str) -> bool {
        let Some(Entry::Namespace(index)) = self.find(Sort::Namespace, path) else { return false };
        let contents = self.all[index].declared.clone();
        self.current().visible.extend(contents);
        true
    }

    fn find(&self, sort: Sort, path: &'a str) -> Option<Entry<'a>> {
        let visible = |key: (Sort, &'a str)| self.entered.iter().rev().find_map(|&it| self.all[it].visible.get(&key));
        if !path.bytes().any(|byte| byte == b'.') {
            return visible((sort, path)).copied();
        }
        let mut parts = path.split('.').peekable();
        let sort_of = |is_last: bool| if is_last { sort } else { Sort::Namespace };
        // The first part is looked for in each namespace that is entered, and each other in the part before it.
        let first = parts.next()?;
        let key = (sort_of(parts.peek().is_none()), first);
        let mut entry = *visible(key)?;
        while let Entry::Namespace(index) = entry
            && let Some(part) = parts.next()
        {
            entry = *self.all[index].declared.get(&(sort_of(parts.peek().is_none()), part))?;
        }
        Some(entry)
    }

    pub fn ty(&self, path: &'a str) -> Option<TypeEntry<'a>> {
        match self.find(Sort::Type, path)? {
            Entry::Type(entry) => Some(entry),
            _ => None,
        }
    }

    pub fn symbol(&self, path: &'a str) -> Option<SymbolId> {
        match self.find(Sort::Symbol, path)? {
            Entry::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn suggest_type(&self, path: &str) -> Option<String> {
        self.suggest(Sort::Type, path, |_| true)
    }

    pub fn suggest_symbol(&self, path: &str) -> Option<String> {
        self.suggest_fitting(path, |_| true)
    }

    /// Offers only a symbol that `fits` the place.
    pub fn suggest_fitting(&self, path: &str, fits: impl Fn(SymbolId) -> bool) -> Option<String> {
        self.suggest(Sort::Symbol, path, |entry| matches!(entry, Entry::Symbol(symbol) if fits(symbol)))
    }

    /// The nearest spelling, or the same one in a namespace that is not open.
    fn suggest(&self, sort: Sort, written: &str, fits: impl Fn(Entry<'a>) -> bool) -> Option<String> {
        let path = characters::plain(written);
        let mut candidates = Vec::new();
        for (index, namespace) in self.all.iter().enumerate() {
            let prefix = if self.entered.contains(&index) { "" } else { &namespace.prefix };
            for (&(found, name), &entry) in &namespace.visible {
                if found == sort && fits(entry) {
                    let plain = characters::plain(name);
                    let distance =
                        if plain == path { 0 } else { strsim::osa_distance(&format!("{prefix}{plain}"), &path) };
                    candidates.push((distance, format!("{prefix}{name}")));
                }
            }
        }
        let (distance, spelling) = candidates.into_iter().min()?;
        if distance > misspelling_tolerance(&path) {
            return None;
        }
        let why = characters::look_alike(written, &spelling).map(|why| format!("{why}; ")).unwrap_or_default();
        Some(format!("{why}did you mean `{spelling}`?"))
    }
}

/// The edit distance up to which `written` may be a misspelling of another word.
pub(super) fn misspelling_tolerance(written: &str) -> usize {
    written.chars().count().min(8) / 3
}
