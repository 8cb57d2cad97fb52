//! Records what each identifier was resolved to, and makes an [`Index`] of that once the types are known.

use gainsay_vm::support::Map;

use super::Elaborator;
use crate::ir::index::{Entity, EntityId, Index, Kind};
use crate::ir::source::Span;
use crate::ir::syntax::Ident;
use crate::ir::typed::{Local, LocalId, Symbol, SymbolId, SymbolKind, Ty};

/// An identifier as it is written, and what it means.
pub(super) type Mention<'a> = (Ident<'a>, Mentioned<'a>);

#[derive(Clone, Copy)]
pub(super) enum Mentioned<'a> {
    Symbol(SymbolId),
    /// By its number among the declarations of types and abbreviations.
    Type(usize),
    /// With the symbol whose clause it is in, which names its type variables.
    Local(Local<'a>, Option<SymbolId>),
}

/// The declaration of a type or of an abbreviation.
pub(super) struct TypeNaming<'a> {
    pub name: Ident<'a>,
    pub path: String,
    /// The parameters and the body of an abbreviation.
    pub abbreviates: Option<(Vec<&'a str>, Ty<'a>)>,
    pub arity: usize,
    pub is_name_type: bool,
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn mention(&mut self, name: Ident<'a>, meaning: Mentioned<'a>) {
        if let Some(mentions) = &mut self.mentions {
            mentions.push((name, meaning));
        }
    }

    pub(super) fn mention_local(&mut self, name: Ident<'a>, local: LocalId) {
        self.mention(name, Mentioned::Local(self.locals.all[local], self.locals.owner));
    }

    /// Adds the types, the symbols and the variables, with their uses.
    pub(super) fn add_to_index(&mut self, index: &mut Index) {
        let namings = std::mem::take(&mut self.type_namings);
        let types: Vec<EntityId> =
            namings.iter().enumerate().map(|(number, it)| index.add_entity(self.type_entity(number, it))).collect();
        let symbols: Vec<EntityId> =
            (0..self.typed.symbols.len()).map(|id| index.add_entity(self.symbol_entity(SymbolId(id)))).collect();
        // A local is known by the unknown that was made for its type.
        let mut locals: Map<usize, EntityId> = Map::default();
        // An item may be elaborated twice, and then the second time counts.
        for (name, meaning) in self.mentions.take().into_iter().flatten().rev() {
            if !self.is_written(name, meaning) {
                continue;
            }
            let entity = match meaning {
                Mentioned::Symbol(symbol) => symbols[symbol.0],
                Mentioned::Type(number) => types[number],
                Mentioned::Local(local, owner) => {
                    let Ty::Unknown(key) = local.ty else { continue };
                    let id = *locals.entry(key).or_insert_with(|| index.add_entity(self.local_entity(local, owner)));
                    let first = &mut index.entities[id].declaration;
                    *first = Some(first.map_or(name.span, |known| known.min(name.span)));
                    id
                }
            };
            index.add_use(name.span, entity);
        }
    }

    /// Whether the user wrote `name`. A front end gives its own identifiers the place of what they stand for.
    fn is_written(&self, name: Ident<'a>, meaning: Mentioned<'a>) -> bool {
        if name.span.is_empty() || self.sources.file(name.span).is_built_in() || self.sources.is_in_ott(name.span) {
            return false;
        }
        let text = self.sources.file(name.span).text.get(name.span.range()).unwrap_or_default();
        let text = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
        text == name.text || matches!(meaning, Mentioned::Symbol(id) if text == shown_name(self.typed.symbol(id)))
    }

    fn type_entity(&mut self, number: usize, naming: &TypeNaming<'a>) -> Entity {
        let TypeNaming { name, path, abbreviates, arity, is_name_type } = naming;
        let signature = match abbreviates {
            Some((parameters, body)) => {
                self.locals.generics.clone_from(parameters);
                let parameters: String = parameters.iter().map(|parameter| format!(" {parameter}")).collect();
                format!("type {path}{parameters} = {}", self.show(*body))
            }
            None if *is_name_type => format!("{path} : name_type"),
            None => format!("{path} : {}type", "type -> ".repeat(*arity)),
        };
        let is_in_scope = self.namespaces.ty(name.text).is_some_and(|entry| entry.number == Some(number));
        let spelling = if is_in_scope { name.text } else { path };
        let spellings = Vec::from_iter(spelling.starts_with(char::is_alphabetic).then(|| spelling.to_owned()));
        Entity { spellings, kind: Kind::Type, signature, declaration: place(name.span), is_ott: false }
    }

    fn symbol_entity(&mut self, id: SymbolId) -> Entity {
        let ty = self.declared_type_of(id);
        let symbol = self.typed.symbol(id);
        let kind = match symbol.kind {
            SymbolKind::Constructor => Kind::Constructor,
            SymbolKind::Predicate => Kind::Predicate,
            SymbolKind::Function | SymbolKind::Operation(_) => Kind::Function,
        };
        if symbol.properties.is_internal {
            let signature = shown_name(symbol).to_owned();
            return Entity { spellings: Vec::new(), kind, signature, declaration: None, is_ott: false };
        }
        let means_it = |spelling: &&str| self.namespaces.symbol(self.arena.alloc_str(spelling)) == Some(id);
        let spelling = [symbol.base_name(), &symbol.path].into_iter().find(means_it);
        Entity {
            spellings: Vec::from_iter(spelling.filter(|it| it.starts_with(char::is_alphabetic)).map(str::to_owned)),
            kind,
            signature: format!("{} : {}", symbol.path, self.show(ty)),
            declaration: place(symbol.span),
            is_ott: false,
        }
    }

    fn local_entity(&mut self, local: Local<'a>, owner: Option<SymbolId>) -> Entity {
        self.locals.generics = owner.map(|owner| self.typed.symbol(owner).generics.clone()).unwrap_or_default();
        Entity {
            spellings: vec![local.spelling.to_owned()],
            kind: if local.is_name { Kind::Name } else { Kind::Variable },
            signature: format!("{} : {}", local.spelling, self.show(local.ty)),
            declaration: None,
            is_ott: false,
        }
    }

    /// The type of a symbol with none of its arguments. Until the next item, types are shown with its type variables.
    pub(super) fn declared_type_of(&mut self, id: SymbolId) -> Ty<'a> {
        self.locals.generics.clone_from(&self.typed.symbol(id).generics);
        let Symbol { parameters, result, .. } = *self.typed.symbol(id);
        self.curried_type(parameters, result)
    }
}

/// What a symbol is called where it is printed.
fn shown_name<'s>(symbol: &'s Symbol<'_>) -> &'s str {
    symbol.properties.form.as_ref().map_or(symbol.base_name(), |form| form.name())
}

/// What is built in has an empty span.
fn place(span: Span) -> Option<Span> {
    (!span.is_empty()).then_some(span)
}
