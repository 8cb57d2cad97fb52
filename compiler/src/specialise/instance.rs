//! Instances of predicates: the user's, and those that the compiler writes.

use gainsay_vm::{GuardAction, PredicateId, Shape, TypeId};

use super::scope::{Goals, Scope};
use super::{Specialiser, flatten, loose_names};
use crate::ir::core::{ClauseName, Goal, Signature, Step, Term, Var};
use crate::ir::diagnostic::Diagnostic;
use crate::ir::obstacle::Obstacle;
use crate::ir::program::predicate_first_name;
use crate::ir::properties::Provenance;
use crate::ir::typed::{Clause, Rule, SymbolId, SymbolKind, Ty, TypeName, width};

/// Only a predicate that calls itself at ever larger types gets to these.
const MAX_NESTING: usize = 200;
const MAX_INSTANCES: usize = 1 << 20;

/// A predicate at some types, which has a number but no clauses yet.
pub(super) struct Instance {
    symbol: SymbolId,
    types: Vec<TypeId>,
    predicate: PredicateId,
    /// As in `Scope`.
    nesting: usize,
}

impl<'a> Specialiser<'a, '_> {
    /// The predicate for `symbol` at `types`. Its clauses follow in `define_pending`.
    pub(super) fn instance(&mut self, symbol: SymbolId, types: Vec<TypeId>) -> PredicateId {
        let key = (symbol, types);
        if let Some(&predicate) = self.view.instances.get(&key) {
            return predicate;
        }
        let declared = self.typed.symbol(symbol);
        let types = key.1.clone();
        let arity = declared.parameters.iter().map(|&parameter| width(parameter)).sum::<usize>()
            + usize::from(declared.kind == SymbolKind::Function);
        let name = match &types[..] {
            [] if declared.properties.takes_predicate_first => predicate_first_name(arity),
            [] => declared.path.clone(),
            _ => format!("{}<{}>", declared.path, self.type_names(&types).join(", ")),
        };
        // The prelude costs no budget, but for its connectives: a check that chooses goals could nest those without
        // end.
        let is_free = declared.provenance == Provenance::Prelude || declared.properties.is_free;
        let metered = !is_free || self.connective_form(symbol).is_some();
        let predicate = self.core.define(name, arity, metered, declared.span);
        self.view.instances.insert(key, predicate);
        let nesting = if types.is_empty() { 0 } else { self.scope.nesting + 1 };
        if nesting > MAX_NESTING || (nesting > 0 && self.view.instances.len() > MAX_INSTANCES) {
            let error = Diagnostic::error(declared.span, format!("`{}` is used at ever larger types", declared.path));
            self.diagnostics
                .report(error.help("a copy is compiled for each type, so polymorphic recursion must repeat its types"));
            self.view.pending.clear();
        } else {
            self.view.pending.push_back(Instance { symbol, types, predicate, nesting });
        }
        predicate
    }

    /// Gives each instance that has been asked for its clauses, which may ask for more.
    pub(super) fn define_pending(&mut self) {
        while let Some(Instance { symbol, types, predicate, nesting }) = self.view.pending.pop_front() {
            let is_built_in = self.typed.symbol(symbol).provenance == Provenance::Prelude;
            let is_opaque = is_built_in || self.typed.symbol(symbol).properties.is_opaque;
            self.scope = Scope { generics: types, nesting, is_opaque, ..Scope::default() };
            self.describe(symbol, predicate);
            match self.typed.symbol(symbol).path.as_str() {
                "gen_*" | "Domain.whole" if is_built_in => {
                    self.define_generator(symbol, predicate, self.scope.generics[0])
                }
                "Goal.clause" if is_built_in => self.begin_reflecting(predicate),
                _ => self.define_clauses(symbol, predicate),
            }
        }
    }

    /// Records an instance's signature, and what keeps it from being negated.
    fn describe(&mut self, id: SymbolId, predicate: PredicateId) {
        let symbol = self.typed.symbol(id);
        let mut arguments = Vec::new();
        for mut parameter in symbol.parameters.iter().copied() {
            while let Ty::Apply(TypeName::PAIR, &[first, rest]) = parameter {
                arguments.push(self.monotype(first));
                parameter = rest;
            }
            arguments.push(self.monotype(parameter));
        }
        if symbol.kind == SymbolKind::Function {
            arguments.push(self.monotype(symbol.result));
        }
        let spelling = match id {
            SymbolId::GENERATE => format!("gen_{}", self.typed.types[self.monotypes[arguments[0].index()].name.0].path),
            _ if self.typed.prelude.get("Goal.clause") == Some(&id) => "clause".to_owned(),
            _ => symbol.path.clone(),
        };
        let groups = symbol.parameters.iter().map(|&parameter| width(parameter)).collect();
        let obstacle = symbol.obstacle.as_ref().filter(|(since, _)| self.view.sees(Some(*since)));
        let definition = self.core.definition(predicate);
        definition.signature = Some(Signature {
            spelling,
            instance: self.scope.generics.clone(),
            arguments,
            groups,
            call_form: symbol.properties.call_form.clone(),
        });
        definition.obstacle = obstacle.map(|(_, obstacle)| obstacle.clone());
        if let Some(cause) = symbol.properties.why_not_negatable {
            let span = symbol.clauses.last().map_or(symbol.span, |clause| clause.span);
            definition.obstacle = Some(Obstacle { span, cause: cause.to_owned() });
        }
    }

    /// Every clause is added through here, which finds its loose names and flattens it.
    pub(super) fn add_clause(&mut self, predicate: PredicateId, head: &[Term<'a>], names: &[Var], body: &[Goal<'a>]) {
        if self.view.bound_variables.has_functions {
            self.note_lambda_terms(predicate, head, body);
        }
        let is_loose = |var: Var| loose_names::is_loose(&self.core, var, head, body, self.has_assumptions());
        let names = names.iter().map(|&var| ClauseName { var, loose: is_loose(var) }).collect();
        flatten::add_clause(self.arena, &mut self.core, predicate, self.arena.alloc_slice_copy(head), names, body);
    }

    /// A helper that takes the arguments of `owner`, and `extra` more.
    pub(super) fn helper(&mut self, owner: PredicateId, kind: &str, extra: usize) -> PredicateId {
        let arity = self.core.definition(owner).arity + extra;
        self.core.define_helper(owner, kind, arity)
    }

    /// Variables that only pass the arguments of `predicate` on.
    pub(super) fn passed_arguments(&mut self, predicate: PredicateId) -> Vec<Term<'a>> {
        (0..self.core.definition(predicate).arity).map(|_| Term::Var(self.internal_variable())).collect()
    }

    fn define_clauses(&mut self, id: SymbolId, entry: PredicateId) {
        let symbol = self.typed.symbol(id);
        // The clauses of a predicate with a cut take its mark as a last argument.
        let mut predicate = entry;
        let is_assumed = self.view.sees(symbol.assumed_since);
        if self.has_cut(id) {
            predicate = self.helper(entry, "cut", 1);
            let head = self.passed_arguments(entry);
            let mark = self.internal_variable();
            let mut body = vec![Step::Mark(mark).into()];
            self.call(predicate, &[&head[..], &[Term::Var(mark)]].concat(), &mut body);
            self.add_clause(entry, &head, &[], &body);
        }
        if is_assumed {
            self.try_assumed_first(id, entry, predicate);
        }
        let mut follows_cut = is_assumed && self.has_cut(id);
        let last_item = self.view.last_item;
        for clause in symbol.clauses.iter().take_while(|clause| clause.item_number < last_item) {
            let names = self.enter_clause(clause);
            let (head, mut body, has_cut) = self.rule(clause.rule, follows_cut);
            self.note_rule((entry, clause, follows_cut), &head, &names, &mut body);
            follows_cut |= has_cut;
            self.add_clause(predicate, &head, &names, &body);
        }
    }

    /// Makes `clause` the one at hand. Returns its names, but for those that its body binds.
    pub(super) fn enter_clause(&mut self, clause: &Clause<'a>) -> Vec<Var> {
        self.enter(clause.locals, clause.rule.head.span);
        let own =
            (0..clause.locals.len()).filter(|local| clause.locals[*local].is_free || clause.rule.bound.contains(local));
        own.map(|local| self.scope.vars[local]).filter(|&var| self.core.is_name(var)).collect()
    }

    /// A rule's head and body, and whether it has a cut.
    pub(super) fn rule(&mut self, rule: Rule<'a>, follows_cut: bool) -> (Vec<Term<'a>>, Goals<'a>, bool) {
        let mut from_head = Vec::new();
        let mut head = self.arguments(rule.head, &mut from_head);
        head.extend(rule.result.map(|result| self.term(result, &mut from_head)));
        // The function calls of the head run after the body. Its other goals only build the head's terms, and go first.
        let (calls, mut body): (Goals<'a>, Goals<'a>) = from_head.into_iter().partition(|goal| match *goal {
            Goal::Step(Step::Call(callee, _)) => !self.is_applier(callee),
            _ => matches!(goal, Goal::Step(Step::Note(..))),
        });
        let mark = self.internal_variable();
        if self.has_cut(rule.head.symbol) {
            head.push(Term::Var(mark));
        }
        if follows_cut {
            body.push(Step::Guard(GuardAction::Settled, mark).into());
        }
        let (written, has_cut) = self.cutting_to(mark, rule.body);
        body.extend(written.iter().copied().chain(calls));
        (head, body, has_cut)
    }

    /// `gen_t`: a clause for each constructor, which costs what the constructor adds to a size.
    /// Names, integers and characters stay open, for the search to choose if they matter.
    /// `Domain.whole` is the same for a finite type, and costs nothing.
    fn define_generator(&mut self, symbol: SymbolId, predicate: PredicateId, ty: TypeId) {
        let is_metered = symbol == SymbolId::GENERATE;
        match self.core.module.types[ty.index()].shape.clone() {
            // No clause can list the bound variables that are in scope.
            _ if is_metered && self.is_higher_order(ty) => {
                let whole = self.variable(ty);
                self.add_clause(predicate, &[Term::Var(whole)], &[], &[Step::Pick(whole).into()]);
            }
            Shape::Data { constructors } => {
                for id in constructors {
                    let constructor = self.core.module.constructors[id as usize].clone();
                    self.core.definition(predicate).metered = is_metered && constructor.size > 0;
                    let fields = self.variables(&constructor.fields);
                    let mut body = Vec::new();
                    for (&field, &field_type) in fields.iter().zip(&constructor.fields) {
                        self.generate(symbol, field, field_type, &mut body);
                    }
                    self.add_clause(predicate, &[self.structure(constructor.functor, &fields)], &[], &body);
                }
            }
            shape => {
                let whole = Term::Var(self.variable(ty));
                let mut goals = Vec::new();
                if let Shape::Abstraction { body, .. } = shape {
                    let name = self.name("x", self.monotypes[ty.index()].arguments[0]);
                    goals.push(Step::NewName(name).into());
                    self.generate(symbol, Term::Concretion(self.arena.alloc(whole), name), body, &mut goals);
                }
                self.add_clause(predicate, &[whole], &[], &goals);
            }
        }
    }

    fn generate(&mut self, symbol: SymbolId, term: Term<'a>, ty: TypeId, goals: &mut Goals<'a>) {
        if matches!(self.core.module.types[ty.index()].shape, Shape::Data { .. } | Shape::Abstraction { .. }) {
            // There are only as many generators as types, so these do not count towards `MAX_NESTING`.
            self.scope.nesting = 0;
            let generator = self.instance(symbol, vec![ty]);
            self.call(generator, &[term], goals);
        }
    }
}
