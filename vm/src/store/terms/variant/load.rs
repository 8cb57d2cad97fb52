//! From a [`Variant`] to terms on the heap, and comparing the two.

use super::{Token, Variant};
use crate::bytecode::{Origin, Shape, Tag, TypeId, Word};
use crate::limits::MAX_NAME_CHOICES;
use crate::store::nominal::{Link, Perm};
use crate::store::{Scope, Store};
use crate::support::{Few, deep};

/// For a variant's first names: the existing name that each stands for, or `None` for a new one. No two are the same.
pub(crate) type NameChoice = Few<Option<Word>>;

/// A copy of a variant on the heap.
#[derive(Default)]
pub(crate) struct Loaded {
    pub roots: Few<Word>,
    pub names: Few<Word>,
    variables: Few<Word>,
    /// Its names, and then its variables that are not hidden. An answer to a call gives the values of these.
    pub template: Few<Word>,
}

struct Loader<'l, 'm> {
    store: &'l mut Store<'m>,
    tokens: std::slice::Iter<'l, Token>,
    loaded: Loaded,
    locals: Few<Word>,
}

impl Store<'_> {
    /// Builds a copy whose variables are all flexible. Returns `None` if its waiting goals fail for these names.
    pub(crate) fn load(&mut self, variant: &Variant, names: &[Option<Word>]) -> Option<Loaded> {
        self.load_copy(variant, names, false)
    }

    /// Builds a copy with new names, in which just the variables that were rigid are so again. All that is older
    /// becomes rigid too.
    pub(crate) fn load_with_rigidity(&mut self, variant: &Variant) -> Option<Loaded> {
        self.rigid.boundary = 0;
        self.load_copy(variant, &[], true)
    }

    fn load_copy(&mut self, variant: &Variant, given: &[Option<Word>], keeps_rigidity: bool) -> Option<Loaded> {
        let mut loaded = Loaded::default();
        for number in 0..variant.names {
            let given = given.get(number).copied().flatten();
            loaded.names.push(given.unwrap_or_else(|| self.new_name_of_type(variant.name_type(number), Origin::Free)));
        }
        let (declared, denials) = variant.tokens[variant.names..variant.declarations].split_at(variant.variables);
        let mut scopes: Few<Scope> = Few::new();
        for token in declared {
            let is_nameless = matches!(token, Token::DeclareVariable { is_nameless: true, .. });
            scopes.push(if is_nameless { Scope::NAMELESS } else { self.current_scope() });
        }
        for token in denials {
            if let Token::Deny(variable, name) = *token {
                let scope = &mut scopes[variable as usize];
                *scope = self.extend(*scope, Link::Deny, loaded.names[name as usize]);
            }
        }
        // Rigid variables are the oldest, so they are made first.
        loaded.variables.resize(variant.variables, Word::FALSE);
        let mut boundary = 0;
        for makes_rigid in [true, false] {
            boundary = Word::pack(self.heap.top, 0).0;
            for (number, token) in declared.iter().enumerate() {
                if matches!(token, Token::DeclareVariable { is_rigid: true, .. }) == makes_rigid {
                    let index = self.allocate(1);
                    loaded.variables[number] = Word::pack(index, scopes[number].0);
                    self.heap.set(index, loaded.variables[number]);
                }
            }
        }
        loaded.template.clone_from(&loaded.names);
        for (token, &variable) in declared.iter().zip(&loaded.variables) {
            if matches!(token, Token::DeclareVariable { is_hidden: false, .. }) {
                loaded.template.push(variable);
            }
        }
        let tokens = variant.tokens[variant.declarations..].iter();
        let loaded = Loader { store: self, tokens, loaded, locals: Few::new() }.terms()?;
        if keeps_rigidity {
            self.rigid.boundary = boundary;
        }
        Some(loaded)
    }

    fn new_name_of_type(&mut self, ty: TypeId, origin: Origin) -> Word {
        let Shape::Name { site } = self.module.types[ty.index()].shape else {
            unreachable!("a variant has names of name types only")
        };
        self.new_name(site, origin)
    }

    /// Each way to read the names of `answer`. The first are those of its call, which are `given`. Any other stands for
    /// a new name, and if `are_loose`, for each existing one too. Returns `None` if there are too many ways.
    pub(crate) fn name_choices(&self, answer: &Variant, given: &[Word], are_loose: bool) -> Option<Vec<NameChoice>> {
        let mut choices: Vec<NameChoice> = vec![given.iter().copied().map(Some).collect()];
        if !are_loose {
            return Some(choices);
        }
        for number in given.len()..answer.names {
            let fits =
                |name: &Word| name.origin() != Origin::Binder && self.type_of_name(*name) == answer.name_type(number);
            let candidates: Few<Option<Word>> = [None].into_iter().chain(self.names().filter(fits).map(Some)).collect();
            let mut longer = Vec::new();
            for choice in &choices {
                for &name in candidates.iter().filter(|name| name.is_none() || !choice.contains(name)) {
                    longer.push(choice.iter().copied().chain([name]).collect());
                }
            }
            if longer.len() > MAX_NAME_CHOICES {
                return None;
            }
            choices = longer;
        }
        Some(choices)
    }

    /// Loads a copy, and unifies its roots with `terms`.
    pub(crate) fn unify_with(&mut self, variant: &Variant, names: &[Option<Word>], terms: &[Word]) -> Option<Loaded> {
        let loaded = self.load(variant, names)?;
        let unifies = loaded.roots.iter().zip(terms).all(|(&root, &term)| self.unify(root, term));
        unifies.then_some(loaded)
    }

    /// If `terms` are an instance of `variant`, gives a copy that has been made equal to them. It binds nothing in
    /// `terms`. It may miss an instance whose names are hidden in variables, but never takes anything else for one.
    pub(crate) fn match_with(&mut self, variant: &Variant, terms: &[Word]) -> Option<Loaded> {
        let names = self.guess_names(variant, terms)?;
        let boundary = self.rigid.boundary;
        self.make_all_rigid();
        let loaded = self.unify_with(variant, &names, terms);
        self.rigid.boundary = boundary;
        loaded
    }

    /// The same as a test, which leaves the store as it was.
    pub(crate) fn is_instance(&mut self, terms: &[Word], variant: &Variant) -> bool {
        let start = self.checkpoint();
        let is_instance = self.match_with(variant, terms).is_some();
        self.rewind(start);
        is_instance
    }

    /// Whether `test` holds of the roots of a copy of `variant`. It drops the copy, and leaves no variable rigid.
    pub(crate) fn holds_of_copy(&mut self, variant: &Variant, test: impl FnOnce(&mut Self, &[Word]) -> bool) -> bool {
        let start = self.checkpoint();
        self.rigid.boundary = 0;
        let holds = self.load(variant, &[]).is_some_and(|loaded| test(self, &loaded.roots));
        self.rewind(start);
        holds
    }

    /// Lays `variant` over `terms`, and takes each of its names to be the first that it meets there. Returns `None`
    /// if their constructors show that `terms` are no instance.
    fn guess_names(&mut self, variant: &Variant, terms: &[Word]) -> Option<NameChoice> {
        let mut names: NameChoice = smallvec::smallvec![None; variant.names];
        let mut guess = |number: u32, name: Word| {
            if names[number as usize].is_none() && !names.contains(&Some(name)) {
                names[number as usize] = Some(name);
            }
        };
        let mut pending: smallvec::SmallVec<[Word; 32]> = terms.iter().rev().copied().collect();
        for &token in &variant.tokens[variant.declarations..] {
            if matches!(token, Token::Rename(..)) {
                continue;
            }
            let Some(term) = pending.pop() else { break };
            let term = self.resolve(term);
            match (token, term.tag()) {
                (Token::Variable(_), _) | (Token::Local(_), Tag::Name) => {}
                (Token::Atom(atom), _) if atom == term => {}
                (Token::Struct(functor), Tag::Struct) if functor == term.functor() => {
                    pending.extend(Self::cells_of(term).rev().map(|index| self.heap.get(index)));
                }
                (Token::Name(number), Tag::Name) => guess(number, term),
                (Token::Binder(_) | Token::LocalBinder(_), Tag::Abstraction) => {
                    let (name, body) = self.heap.cells.pair(term);
                    if let Token::Binder(number) = token {
                        guess(number, name);
                    }
                    pending.push(body);
                }
                _ => return None,
            }
        }
        Some(names)
    }
}

impl Loader<'_, '_> {
    fn terms(mut self) -> Option<Loaded> {
        while let Some(&token) = self.tokens.as_slice().first() {
            if let Token::Waiting(variable, ty) = token {
                self.tokens.next();
                let term = self.term();
                if !self.store.fresh_var(self.loaded.variables[variable as usize], term, ty, false) {
                    return None;
                }
            } else {
                let root = self.term();
                self.loaded.roots.push(root);
            }
        }
        self.store.running().ok().map(|()| self.loaded)
    }

    fn term(&mut self) -> Word {
        let mut perm = Perm::IDENTITY;
        loop {
            return match *self.tokens.next().expect("a variant has whole terms") {
                Token::Atom(atom) => atom,
                Token::Struct(functor) => {
                    let first = self.store.allocate(functor.arity());
                    for index in first..first + functor.arity() {
                        let field = deep(|| self.term());
                        self.store.heap.set(index, field);
                    }
                    Word::pack(first, functor.0)
                }
                Token::Name(number) => self.loaded.names[number as usize],
                Token::Local(level) => self.locals[level as usize],
                Token::Binder(number) => self.abstraction(self.loaded.names[number as usize]),
                Token::LocalBinder(ty) => {
                    let name = self.store.new_name_of_type(ty, Origin::Binder);
                    self.locals.push(name);
                    let abstraction = self.abstraction(name);
                    self.locals.pop();
                    abstraction
                }
                Token::Rename(from, to) => {
                    let from = self.store.image(perm, self.loaded.names[from as usize]);
                    perm = self.store.then_swap(perm, from, self.loaded.names[to as usize]);
                    continue;
                }
                Token::Variable(number) if perm == Perm::IDENTITY => self.loaded.variables[number as usize],
                Token::Variable(number) => self.store.permute(perm, self.loaded.variables[number as usize]),
                Token::DeclareName(_) | Token::DeclareVariable { .. } | Token::Deny(..) | Token::Waiting(..) => {
                    unreachable!("no term has these")
                }
            };
        }
    }

    fn abstraction(&mut self, name: Word) -> Word {
        let body = deep(|| self.term());
        self.store.build(Tag::Abstraction as u32, &[name, body])
    }
}
