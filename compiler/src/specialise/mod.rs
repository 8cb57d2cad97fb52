//! From the typed program to core clauses, with a copy of each predicate and each data type for
//! every list of types that it is used at. From here on every type is known.

mod assume;
mod bindable;
mod closure;
mod cut;
mod directive;
mod goal;
mod instance;
mod lambda;
mod notes;
mod reflect;
mod term;
mod types;

use std::collections::VecDeque;

use bumpalo::Bump;
use gainsay_vm::support::{Map, Set};
use gainsay_vm::{Choices, Functor, NameSite, PredicateId, SiteId, TypeId};

use self::assume::Assumed;
use self::bindable::Binding;
use self::closure::Closures;
use self::instance::Instance;
use self::term::Scope;
use self::types::Monotype;
use crate::ambivalent::{NAMESPACE, is_atom};
use crate::core::Core;
use crate::diagnostic::Diagnostic;
use crate::source::Sources;
use crate::typed::{Local, Moment, Provenance, Symbol, SymbolId, SymbolKind, Ty, TypeName, Typed};

/// What has been made for the directives that see the same clauses and constructors.
#[derive(Default)]
struct Generation {
    /// Items from here on are invisible.
    horizon: Moment,
    types: Map<(TypeName, Vec<TypeId>), TypeId>,
    constructors: Map<(TypeId, SymbolId), Functor>,
    /// Closures and unevaluated operations, by symbol, types and number of arguments.
    suspended: Map<(SymbolId, Vec<TypeId>, usize), Functor>,
    instances: Map<(SymbolId, Vec<TypeId>), PredicateId>,
    pending: VecDeque<Instance>,
    /// By instance.
    assumed: Map<PredicateId, Assumed>,
    closures: Closures,
    /// The predicate `clause`, and how many of the closures it has clauses for.
    reflector: Option<(PredicateId, usize)>,
}

struct Specialiser<'a, 's> {
    arena: &'a Bump,
    typed: &'s Typed<'a>,
    sources: &'s Sources,
    binding: Binding,
    diagnostics: &'s mut Vec<Diagnostic>,
    core: Core<'a>,
    /// By type.
    monotypes: Vec<Monotype>,
    /// How many of those have their constructors.
    settled: usize,
    sites: Map<NameSite, SiteId>,
    /// What a type is when nothing determines it or suggests a name type.
    default_name_type: TypeName,
    /// The constructors of the list of assumed clauses: the empty one, and a link.
    assumption_list: Option<[Functor; 2]>,
    /// The literals of the clauses before the last check, and how many that is.
    literals: (Choices, usize),
    generation: Generation,
    scope: Scope,
    /// Those of the clause or the directive at hand.
    locals: &'a [Local<'a>],
}

pub(crate) fn specialise<'a>(
    arena: &'a Bump,
    typed: &Typed<'a>,
    sources: &Sources,
    is_traced: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Core<'a> {
    let mut declared_name_types =
        (TypeName::FIRST_DECLARED.0..typed.types.len()).filter(|&index| typed.types[index].is_name_type);
    let default_name_type = match (declared_name_types.next(), declared_name_types.next()) {
        (Some(only), None) => TypeName(only),
        _ => TypeName::ANY,
    };
    let has_equations = typed.applied_arrows.iter().any(|&ty| !typed.ends_in_prop(ty));
    let mut specialiser = Specialiser {
        arena,
        typed,
        sources,
        binding: Binding::of(typed),
        diagnostics,
        core: Core { annotations: is_traced.then(Default::default), has_equations, ..Core::default() },
        monotypes: Vec::new(),
        settled: 0,
        sites: Map::default(),
        default_name_type,
        assumption_list: None,
        literals: Default::default(),
        generation: Generation { horizon: Moment::MAX, ..Generation::default() },
        scope: Scope::default(),
        locals: &[],
    };
    // The machine knows the booleans as the first two constructors.
    let bool_type = specialiser.monotype(Ty::of(TypeName::BOOL));
    let booleans = std::mem::take(&mut specialiser.generation.constructors);

    let starts = generation_starts(typed);
    for (number, &start) in starts.iter().enumerate() {
        let end = starts.get(number + 1).copied();
        specialiser.generation = Generation {
            horizon: end.map_or(Moment::MAX, |end| typed.directives[end - 1].moment),
            types: Map::from_iter([((TypeName::BOOL, Vec::new()), bool_type)]),
            constructors: booleans.clone(),
            ..Generation::default()
        };
        for directive in &typed.directives[start..end.unwrap_or(typed.directives.len())] {
            specialiser.directive(directive);
        }
        if end.is_none() {
            specialiser.request_the_rest();
        }
        specialiser.define_pending();
        while specialiser.reflect_closures() | specialiser.extend_closures() {
            specialiser.define_pending();
        }
        specialiser.define_invokers();
        specialiser.list_goals();
        specialiser.index_assumptions();
    }
    specialiser.export();
    let mut core = specialiser.core;
    let is_hidden = |it: &Symbol<'_>| {
        it.provenance == Provenance::Prelude && (it.path.starts_with("Domain.") || it.path == "Goal.clause")
    };
    core.notation.taken =
        typed.symbols.iter().filter(|symbol| !is_hidden(symbol)).map(|symbol| symbol.base_name().to_owned()).collect();
    let written = typed.symbols.iter().filter(|symbol| typed.forms.is_empty() || !symbol.path.starts_with(NAMESPACE));
    core.notation.paths = written.map(|symbol| symbol.path.clone()).collect();
    core
}

/// A directive sees only the program before it. Directives share code until a clause or a
/// constructor is added to something that one of them could see. Returns the number of the first
/// directive of each run, where the end of the program counts as one more directive.
fn generation_starts(typed: &Typed<'_>) -> Vec<usize> {
    let clauses =
        typed.symbols.iter().flat_map(|symbol| symbol.clauses.iter().map(|clause| (symbol.moment, clause.moment)));
    let constructors =
        typed.types.iter().flat_map(|ty| ty.constructors.iter().map(|&id| (ty.moment, typed.symbol(id).moment)));
    let additions = clauses.chain(constructors).filter_map(|(declared, added)| {
        let next = typed.directives.partition_point(|directive| directive.moment < added);
        // `clause` can see every predicate.
        (next > 0 && (typed.reflects || declared < typed.directives[next - 1].moment)).then_some(next)
    });
    let mut starts: Vec<usize> = additions.chain([0]).collect();
    starts.sort_unstable();
    starts.dedup();
    starts
}

impl Specialiser<'_, '_> {
    /// Records what source text at the end of the program could refer to.
    fn export(&mut self) {
        let symbols = self.typed.symbols.iter().enumerate();
        let latest: Map<&str, usize> = symbols.map(|(index, symbol)| (symbol.path.as_str(), index)).collect();
        let is_visible = |id: SymbolId| latest[self.typed.symbol(id).path.as_str()] == id.0;
        let is_exported = |id: SymbolId| {
            let symbol = self.typed.symbol(id);
            symbol.provenance == Provenance::User
                && is_visible(id)
                && !(is_atom(&symbol.path) && symbol.clauses.is_empty())
        };
        let instances = self.generation.instances.iter().filter(|((id, _), _)| is_exported(*id));
        let mut instances: Vec<(usize, PredicateId)> =
            instances.map(|((id, _), &predicate)| (id.0, predicate)).collect();
        instances.sort_unstable();
        let constructors = self.generation.constructors.iter();
        // Lists and tuples have a syntax of their own.
        let hidden = constructors.filter(|((_, id), _)| id.0 > SymbolId::GENERATE.0 && !is_visible(*id));
        self.core.hidden_constructors = hidden.map(|(_, &functor)| functor).collect();
        let latest: Map<&str, usize> =
            self.typed.types.iter().enumerate().map(|(index, ty)| (ty.path.as_str(), index)).collect();
        for (index, Monotype { name, arguments }) in self.monotypes.iter().enumerate() {
            let is_hidden = *name != TypeName::LIST && latest[self.typed.types[name.0].path.as_str()] != name.0;
            if is_hidden || arguments.iter().any(|argument| self.core.hidden_types.contains(argument)) {
                self.core.hidden_types.insert(TypeId(index as u32));
            }
        }
        self.core.exported = instances.into_iter().map(|(_, predicate)| predicate).collect();
    }

    /// Compiles the user's predicates that no directive needs, so that they can be disassembled.
    fn request_the_rest(&mut self) {
        for polymorphic in [false, true] {
            self.define_pending();
            let used: Set<SymbolId> = self.generation.instances.keys().map(|(symbol, _)| *symbol).collect();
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
