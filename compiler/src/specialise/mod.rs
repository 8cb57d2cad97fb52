//! From the typed tree to [core clauses](crate::ir::core), with a copy of each predicate and each data type for every
//! list of types that it is used at. From here on every type is known. So the machine can enumerate any open variable,
//! the constructors of one type have adjacent numbers, and a type with no names costs no nominal work.
//!
//! It works on demand: a directive asks for instances of predicates, whose clauses ask for more. Predicates, types and
//! constructors are numbered in the order in which they are asked for, and those numbers are in the bytecode. It
//! assumes a typed tree with no errors, and never knows which front end wrote it or which passes will follow.
//!
//! | module | job |
//! |---|---|
//! | [`view`] | which directives see the same program, and so share code |
//! | [`directive`], [`check`] | the predicates that the runtime calls for a query and for a check |
//! | [`instance`] | one predicate at one list of types |
//! | [`scope`], [`goal`], [`term`] | the clause at hand; its goals; its terms, whose function calls become goals |
//! | [`quantifier`], [`cut`], [`assume`] | how each quantifier is proved; cuts; hypothetical goals |
//! | [`lambda`], [`closure`], [`reflect`] | λ-terms; goals and predicates as terms; `clause` |
//! | [`types`], [`empty_types`], [`bound_variables`] | types and constructors; which have no finite term; which have bound variables |
//! | [`notes`] | the `note` steps of a traced program |
//! | [`exports`] | what text at the end of the program could refer to |
//! | [`loose_names`], [`flatten`] | run on each clause as it is added, in that order |
//!
//! The last two are not among the passes. Flattening defines helper predicates, which are numbered among the
//! instances, and the notes of a rule need to know its loose names.

mod assume;
mod bound_variables;
mod check;
mod closure;
mod cut;
mod directive;
mod empty_types;
mod exports;
mod flatten;
mod goal;
mod instance;
mod lambda;
mod loose_names;
mod notes;
mod quantifier;
mod reflect;
mod scope;
mod term;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod types;
mod view;

use bumpalo::Bump;
use gainsay_vm::support::{Map, Set};
use gainsay_vm::{Literals, NameSite, SiteId, TypeId};

pub(crate) use self::flatten::add_clause;
use self::scope::Scope;
use self::types::Monotype;
use self::view::{Reading, View};
use crate::ir::core::Core;
use crate::ir::diagnostic::{Diagnostics, Reported};
use crate::ir::properties::Provenance;
use crate::ir::source::Sources;
use crate::ir::typed::{Directive, ItemNumber, Local, SymbolId, SymbolKind, Ty, TypeName, Typed};

struct Specialiser<'a, 's> {
    arena: &'a Bump,
    typed: &'s Typed<'a>,
    sources: &'s Sources,
    diagnostics: &'s mut Diagnostics,
    core: Core<'a>,
    /// By type.
    monotypes: Vec<Monotype>,
    /// How many of those have their constructors.
    completed_types: usize,
    /// The types that have no finite term.
    empty_types: Set<TypeId>,
    sites: Map<NameSite, SiteId>,
    /// What a type is taken to be if nothing determines it, and its clause has no name type to suggest.
    default_name_type: TypeName,
    /// The literals of the clauses before the last directive, and how many of `Typed::literals` that is.
    literals: (Literals, usize),
    view: View,
    scope: Scope,
    /// The variables and names of the clause or the directive at hand.
    locals: &'a [Local<'a>],
}

pub(crate) fn specialise<'a>(
    arena: &'a Bump,
    typed: &Typed<'a>,
    sources: &Sources,
    is_traced: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Core<'a>, Reported> {
    let mut declared_name_types =
        (TypeName::FIRST_DECLARED.0..typed.types.len()).filter(|&index| typed.types[index].is_name_type);
    let default_name_type = match (declared_name_types.next(), declared_name_types.next()) {
        (Some(only), None) => TypeName(only),
        _ => TypeName::ANY,
    };
    let whole = View::new(typed, ItemNumber::MAX, Reading::default());
    let has_equations = whole.has_equations;
    let mut specialiser = Specialiser {
        arena,
        typed,
        sources,
        diagnostics,
        core: Core { annotations: is_traced.then(Default::default), has_equations, ..Core::default() },
        monotypes: Vec::new(),
        completed_types: 0,
        empty_types: Set::default(),
        sites: Map::default(),
        default_name_type,
        literals: Default::default(),
        view: whole,
        scope: Scope::default(),
        locals: &[],
    };
    specialiser.all_directives();
    specialiser.export();
    specialiser.diagnostics.require_no_errors()?;
    Ok(specialiser.core)
}

impl<'a> Specialiser<'a, '_> {
    fn all_directives(&mut self) {
        // The machine knows the booleans as the first two constructors, so every view shares them.
        let typed = self.typed;
        let bool_type = self.monotype(Ty::of(TypeName::BOOL));
        let booleans = std::mem::take(&mut self.view.constructors);

        let starts = view::starts(typed);
        let readings = Reading::that_matter(typed);
        for (number, &start) in starts.iter().enumerate() {
            let end = starts.get(number + 1).copied();
            let last_item = end.map_or(ItemNumber::MAX, |end| typed.directives[end - 1].item_number);
            let new_view = |reading: Reading| View {
                types: Map::from_iter([((TypeName::BOOL, Vec::new()), bool_type)]),
                constructors: booleans.clone(),
                ..View::new(typed, last_item, reading)
            };
            self.directives(&typed.directives[start..end.unwrap_or(typed.directives.len())], readings, new_view);
            if end.is_none() {
                self.request_the_rest();
            }
            self.finish_view();
        }
    }

    /// Compiles directives that see the same items, with one view for each way in which they read the rules. It leaves
    /// one of those views current and unfinished.
    fn directives(&mut self, directives: &[Directive<'a>], readings: Reading, new_view: impl Fn(Reading) -> View) {
        self.view = new_view(readings.of(directives.first().map(|directive| &directive.kind)));
        let mut others: Vec<View> = Vec::new();
        for directive in directives {
            let reading = readings.of(Some(&directive.kind));
            if reading != self.view.reading {
                let next = match others.iter().position(|other| other.reading == reading) {
                    Some(index) => others.remove(index),
                    None => new_view(reading),
                };
                others.push(std::mem::replace(&mut self.view, next));
            }
            self.directive(directive);
        }
        for other in others {
            self.finish_view();
            self.view = other;
        }
    }

    /// Defines all that the view's directives have asked for.
    fn finish_view(&mut self) {
        // A new closure needs clauses of `clause` and of the appliers, and those may make more closures.
        loop {
            self.define_pending();
            let reflected = self.reflect_closures();
            let extended = self.extend_closures();
            if !reflected && !extended {
                break;
            }
        }
        self.define_invokers();
        self.list_goals();
        self.index_assumptions();
    }

    /// Compiles the user's predicates that no directive needs, so that they can be disassembled.
    fn request_the_rest(&mut self) {
        // A polymorphic one goes last, since the others may give it an instance.
        for polymorphic in [false, true] {
            self.define_pending();
            let used: Set<SymbolId> = self.view.instances.keys().map(|(symbol, _)| *symbol).collect();
            for (index, symbol) in self.typed.symbols.iter().enumerate() {
                let wanted = symbol.provenance == Provenance::User && symbol.generics.is_empty() != polymorphic;
                if wanted
                    && matches!(symbol.kind, SymbolKind::Predicate | SymbolKind::Function)
                    && !used.contains(&SymbolId(index))
                {
                    self.scope = Scope::default();
                    let types = symbol.generics.iter().map(|_| self.monotype(Ty::of(TypeName::ANY))).collect();
                    self.instance(SymbolId(index), types);
                }
            }
        }
    }
}
