//! Digests of all that a check or a query depends on: the code that it can reach, and the types in that code.
//!
//! They leave out positions, and every number that an edit elsewhere in the program could change.

use gainsay_vm::support::Map;
use gainsay_vm::{
    Address, Constructor, ConstructorId, Functor, Instr, Module, PlaceId, PredicateId, Shape, SiteId, TableCall,
    TabledId, TypeId, Word,
};
use serde::Serialize;

use crate::ir::import::Basis;
use crate::ir::program::{Check, Program, Query};

pub type Digest = [u8; 32];

const ANY_FUNCTOR: Functor = Functor::new(ConstructorId(0), 0, false);

pub fn digest_of(value: &impl Serialize) -> Digest {
    blake3::hash(&postcard::to_stdvec(value).expect("plain data always serialises")).into()
}

/// A rule that is refused leaves no code, and a guess is named with the result.
fn with_basis(digest: Digest, basis: &Basis) -> Digest {
    if basis.reliances.is_empty() && basis.obstacle.is_none() {
        return digest;
    }
    let reliances: Vec<_> = basis.reliances.iter().map(|it| (&it.form, &it.meaning)).collect();
    digest_of(&(digest, reliances, basis.obstacle.as_ref().map(|it| &it.cause)))
}

/// Numbers things in the order that they are met, and hands each out once.
struct Walk<T> {
    numbers: Map<T, usize>,
    met: Vec<T>,
    taken: usize,
}

impl<T: Copy + Eq + std::hash::Hash> Walk<T> {
    fn new() -> Self {
        Self { numbers: Map::default(), met: Vec::new(), taken: 0 }
    }

    fn number(&mut self, thing: T) -> usize {
        *self.numbers.entry(thing).or_insert_with(|| {
            self.met.push(thing);
            self.met.len() - 1
        })
    }

    fn take(&mut self) -> Option<T> {
        let next = *self.met.get(self.taken)?;
        self.taken += 1;
        Some(next)
    }
}

/// For each item, how many before it have the same key. That tells apart the ones that share a name.
fn ranks<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut seen: Map<K, usize> = Map::default();
    keys.map(|key| *seen.entry(key).and_modify(|count| *count += 1).or_default()).collect()
}

pub struct Digests<'p> {
    program: &'p Program,
    module: &'p Module,
    type_ranks: Vec<usize>,
    constructor_ranks: Vec<usize>,
    types: Map<TypeId, Digest>,
    constructors: Map<Functor, Digest>,
    /// A predicate's own code, and what each call in it calls.
    predicates: Map<PredicateId, (Digest, Vec<PredicateId>)>,
}

impl<'p> Digests<'p> {
    pub fn new(program: &'p Program) -> Self {
        let module = program.code.module();
        let named = module.constructors.iter().zip(&program.notation.forms).map(|(it, form)| (it.ty, form.name()));
        Self {
            program,
            module,
            type_ranks: ranks(module.types.iter().map(|ty| &ty.name)),
            constructor_ranks: ranks(named),
            types: Map::default(),
            constructors: Map::default(),
            predicates: Map::default(),
        }
    }

    /// It leaves out the simplified, planned and negated predicates, which follow from the written ones.
    pub fn check(&mut self, check: &Check) -> Digest {
        let code = self.code(&[check.written.search, check.written.conclusion, check.confirm]);
        let parameters: Vec<_> =
            check.parameters.iter().map(|it| (&it.name, &it.spelling, it.role, self.ty(it.ty))).collect();
        let negation = check.negation.as_ref().map(|negation| negation.as_ref().ok().map(|it| it.is_exact));
        let digest = digest_of(&(
            code,
            parameters,
            negation,
            check.expectation,
            check.bound,
            check.denies_cases,
            &check.literals,
        ));
        with_basis(digest, &check.basis)
    }

    pub fn query(&mut self, query: &Query) -> Digest {
        with_basis(digest_of(&(self.code(&[query.entry]), &query.variables, &query.literals)), &query.basis)
    }

    /// The digest of all the code that `roots` can reach, with the predicates numbered in the order that they are met.
    fn code(&mut self, roots: &[PredicateId]) -> Digest {
        let mut walk = Walk::new();
        for &root in roots {
            walk.number(root);
        }
        let mut bytes = Vec::new();
        while let Some(predicate) = walk.take() {
            if !self.predicates.contains_key(&predicate) {
                let own = self.predicate(predicate);
                self.predicates.insert(predicate, own);
            }
            let (own, callees) = &self.predicates[&predicate];
            bytes.extend(own);
            bytes.extend(callees.iter().flat_map(|&callee| (walk.number(callee) as u32).to_le_bytes()));
        }
        blake3::hash(&bytes).into()
    }

    /// The digest of a predicate's own code, and its callees in order. Each address is made relative. Each number of a
    /// constructor, a type or a site is taken out of its instruction, and the digest of what it refers to is added.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn predicate(&mut self, predicate: PredicateId) -> (Digest, Vec<PredicateId>) {
        use Instr::*;
        let start = self.module.predicates[predicate.index()].code.start;
        let relative = |target: &mut Address| *target = target.saturating_sub(start);
        let mut code = self.module.code_of(predicate).to_vec();
        let mut callees: Vec<PredicateId> = Vec::new();
        let mut mentioned: Vec<Digest> = Vec::new();
        for instr in &mut code {
            match instr {
                Enter { predicate, .. } => *predicate = PredicateId(0),
                Call { predicate } => callees.push(std::mem::replace(predicate, PredicateId(0))),
                // The predicates that a table runs follow from the written one.
                Table { call, .. } => {
                    callees.push(self.module.tabled[call.tabled.index()].written);
                    *call = TableCall { tabled: TabledId(0), enumerator: PredicateId(0), link: ANY_FUNCTOR, ..*call };
                }
                Premise { tabled, .. } => {
                    callees.push(self.module.tabled[std::mem::replace(tabled, TabledId(0)).index()].written);
                }
                Save { resume: target, .. }
                | Try { clause: target, .. }
                | Retry { clause: target, .. }
                | Trust { clause: target, .. } => relative(target),
                Switch { cases, open, other, .. } => {
                    for (key, target) in cases {
                        mentioned.extend(self.take_constant(key));
                        relative(target);
                    }
                    relative(open);
                    relative(other);
                }
                GetConst { value, .. } | PutConst { value, .. } | GetAssumed { empty: value, .. } => {
                    mentioned.extend(self.take_constant(value));
                }
                GetStruct { functor, .. } | PutStruct { functor, .. } => {
                    mentioned.push(self.constructor(std::mem::replace(functor, ANY_FUNCTOR)));
                }
                NewName { site, .. } | WrittenName { site, .. } | ClauseName { site, .. } => {
                    let site = &self.module.sites[std::mem::replace(site, SiteId(0)).index()];
                    mentioned.push(digest_of(&(&site.spelling, self.ty(site.ty))));
                }
                FreshVar { ty, .. }
                | FirstCase { ty, .. }
                | Choose { ty, .. }
                | Watch { ty, .. }
                | Differ { ty, .. }
                | Label { term: Some((_, ty)) } => {
                    mentioned.push(self.ty(std::mem::replace(ty, TypeId::BOOL)));
                }
                PutLambda { ty, .. } => mentioned.push(self.ty(std::mem::replace(ty, TypeId::BOOL))),
                Apply { ty, place, .. } => {
                    mentioned.push(self.ty(std::mem::replace(ty, TypeId::BOOL)));
                    *place = PlaceId(0);
                }
                Arith { place, .. }
                | Eval { place, .. }
                | NotANumber { place }
                | AtMostZero { place, .. }
                | Sum { place, .. } => *place = PlaceId(0),
                // These hold no number that an edit elsewhere could change.
                Restore { .. } | Proceed | Fail | Yield { .. } | Refuel | Spend { .. } | AllowProbes { .. } => {}
                Probe { .. } | GetName { .. } | Concrete { .. } | Unify { .. } | Bind { .. } | Move { .. } => {}
                PutVar { .. } | PutAbs { .. } | Swap { .. } | NewParameter { .. } | FreshName { .. } => {}
                FreshTerm { .. } | Case { .. } | Mark { .. } | Guard { .. } | IsProvisional { .. } => {}
                NewSplit { .. } | Split { .. } | SetAssumed { .. } | FindAssumed { .. } | Equations { .. } => {}
                Instance { .. } | WakeConstraints | Label { term: None } => {}
                // A note's number is left in, which can only make a check run again. No stored code has the others.
                Note { .. } | Draw { .. } | Redraw { .. } | Arrive { .. } | Visit { .. } | Resume => {}
            }
        }
        (digest_of(&(code, mentioned.as_flattened())), callees)
    }

    fn take_constant(&mut self, value: &mut Word) -> Option<Digest> {
        let functor = value.as_functor()?;
        *value = Word::constant(ANY_FUNCTOR);
        Some(self.constructor(functor))
    }

    fn constructor(&mut self, functor: Functor) -> Digest {
        if let Some(&known) = self.constructors.get(&functor) {
            return known;
        }
        let id = functor.id().index();
        let Constructor { ty, fields, operation, .. } = &self.module.constructors[id];
        let types: Vec<Digest> = fields.iter().chain([ty]).map(|&ty| self.ty(ty)).collect();
        let digest = digest_of(&(&self.program.notation.forms[id], self.constructor_ranks[id], operation, types));
        *self.constructors.entry(functor).or_insert(digest)
    }

    /// The digest of a type, with every type that its terms can hold.
    fn ty(&mut self, root: TypeId) -> Digest {
        let (module, forms) = (self.module, &self.program.notation.forms);
        *self.types.entry(root).or_insert_with(|| {
            let mut walk = Walk::new();
            let mut described = Vec::new();
            walk.number(root);
            while let Some(id) = walk.take() {
                let ty = &module.types[id.index()];
                let mut constructors = Vec::new();
                let mut parts = Vec::new();
                let mut spelling = "";
                match ty.shape {
                    Shape::Data { .. } | Shape::Goals { .. } => {
                        for id in ty.shape.constructors().map(|id| id as usize) {
                            constructors.push((&forms[id], module.constructors[id].size));
                            parts.extend(&module.constructors[id].fields);
                        }
                    }
                    Shape::Name { site } => spelling = &module.sites[site.index()].spelling,
                    Shape::Abstraction { binder, body } => parts = vec![module.sites[binder.index()].ty, body],
                    Shape::Int | Shape::Char | Shape::Opaque => {}
                }
                let parts: Vec<usize> = parts.into_iter().map(|part| walk.number(part)).collect();
                described.push((&ty.name, self.type_ranks[id.index()], ty.nameless, spelling, constructors, parts));
            }
            digest_of(&described)
        })
    }
}
