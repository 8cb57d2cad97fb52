//! The copy of a check's code that random search runs, and what it knows of each rule.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::bindings::Pattern;
use super::visit::{NOTED_ARGUMENTS, PLACES_PER_ARGUMENT};
use crate::bytecode::{Address, Flaw, Instr, Module, Predicate, PredicateId, Reg, Verified, stub};
use crate::support::{Map, Set};

/// Rounds of the estimate of each predicate's shortest derivation. It only weighs choices.
const MAX_ROUNDS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub predicate: PredicateId,
    pub calls: u16,
    /// The calls that can lead back to its predicate.
    pub branches: u16,
    /// Like subsumption, it applies to any term, and starts by asking its own predicate about that term again.
    pub is_structural: bool,
    /// How much longer its shortest derivation is than its predicate's.
    pub detour: u32,
    /// A bit for each operand whose constructor its head names.
    pub matched: u64,
}

/// The clauses that one `Draw` chooses between.
pub(super) struct Chain {
    pub rules: Vec<u32>,
    /// The arguments that the predicate is about. A call *grows* a term if there are some, and all are open.
    pub subjects: Vec<Reg>,
    /// Just past the predicate's `Enter`.
    pub entry: Address,
}

/// Types, constructors and predicates keep their numbers.
pub struct Drawable {
    verified: Verified,
    pub(super) rules: Vec<Rule>,
    /// By rule.
    pub(super) patterns: Vec<Pattern>,
    pub(super) chains: Vec<Chain>,
    /// Where to return to, to take up the goals that wait. No code calls it, so it is never native.
    pub(super) resumption: Address,
    hypotheses: u16,
}

struct Clause {
    predicate: PredicateId,
    start: Address,
    /// Its first call, or its end: the head has matched by then.
    visit: Option<Address>,
    callees: Vec<PredicateId>,
    matched: u64,
    /// Its head has no constructor, though its predicate tells other clauses apart by theirs.
    matches_anything: bool,
}

/// The operands that the code of a clause takes apart before its first call.
fn matched_operands(code: &[Instr]) -> u64 {
    let mut places: Map<Reg, usize> = (0..NOTED_ARGUMENTS).map(|at| (at as Reg, at * PLACES_PER_ARGUMENT)).collect();
    let mut matched = 0;
    for instr in code.iter().take_while(|instr| !instr.ends_block()) {
        match instr {
            Instr::GetStruct { src, fields, .. } => {
                let place = places.get(src).copied();
                matched |= place.map_or(0, |place| 1 << place);
                for field in fields {
                    places.remove(field);
                }
                // Only the fields of an argument itself are operands.
                if let Some(place) = place
                    && place % PLACES_PER_ARGUMENT == 0
                {
                    places.extend(fields.iter().copied().zip(place + 1..place + PLACES_PER_ARGUMENT));
                }
            }
            Instr::Move { dst, .. } | Instr::PutVar { dst, .. } | Instr::Concrete { dst, .. } => _ = places.remove(dst),
            _ => {}
        }
    }
    matched
}

fn matches_constructor(code: &[Instr]) -> bool {
    let mut head = code.iter().take_while(|instr| !instr.ends_block());
    head.any(|instr| matches!(instr, Instr::GetStruct { .. } | Instr::GetConst { .. }))
}

fn clauses_of(module: &Module, predicate: PredicateId) -> Vec<Clause> {
    use Instr::*;
    let is_indexed = matches!(module.code_of(predicate)[1], Switch { .. });
    let mut clauses: Vec<Clause> = Vec::new();
    for address in module.predicates[predicate.index()].code.clone().skip(1) {
        let instr = &module.code[address as usize];
        if module.starts_clause(address) {
            clauses.push(Clause {
                predicate,
                start: address,
                visit: None,
                callees: Vec::new(),
                matches_anything: is_indexed && !matches_constructor(&module.code[address as usize..]),
                matched: matched_operands(&module.code[address as usize..]),
            });
        }
        if let (Some(clause), Call { .. } | Proceed) = (clauses.last_mut(), instr) {
            clause.visit.get_or_insert(address);
            clause.callees.extend(instr.callee());
        }
    }
    clauses
}

fn rules(predicates: usize, clauses: &[Clause]) -> Vec<Rule> {
    let calls = clauses.iter().flat_map(|it| it.callees.iter().map(|callee| (it.predicate.0, callee.0)));
    let mut group = vec![0; predicates];
    for (number, members) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(calls)).into_iter().enumerate() {
        for member in members {
            group[member.index()] = number;
        }
    }
    let mut least = vec![u32::MAX; predicates];
    let length = |clause: &Clause, least: &[u32]| {
        clause.callees.iter().fold(1, |length: u32, callee| length.saturating_add(least[callee.index()]))
    };
    for clause in (0..MAX_ROUNDS).flat_map(|_| clauses.iter().rev()) {
        least[clause.predicate.index()] = least[clause.predicate.index()].min(length(clause, &least));
    }
    let rule = |clause: &Clause| {
        let is_recursive = |callee: &&PredicateId| group[callee.index()] == group[clause.predicate.index()];
        let branches = clause.callees.iter().filter(is_recursive).count();
        Rule {
            predicate: clause.predicate,
            is_structural: clause.matches_anything && branches == 1 && is_recursive(&&clause.callees[0]),
            matched: clause.matched,
            calls: clause.callees.len().min(u16::MAX.into()) as u16,
            branches: branches.min(u8::MAX.into()) as u16,
            detour: length(clause, &least).saturating_sub(least[clause.predicate.index()]),
        }
    };
    clauses.iter().map(rule).collect()
}

/// The argument that best tells the clauses apart, and earlier ones that do nearly as well.
fn subjects(code: &[Instr]) -> Vec<Reg> {
    let Instr::Switch { src: best, cases: most, .. } = &code[1] else { return Vec::new() };
    let subject = |instr: &Instr| match instr {
        Instr::Switch { src, cases, .. } if src == best || (src < best && cases.len() >= most.len() / 2) => Some(*src),
        _ => None,
    };
    code.iter().filter_map(subject).collect::<BTreeSet<Reg>>().into_iter().collect()
}

struct Copier<'c> {
    module: &'c Module,
    /// By address: the rule that starts there, and the one that is visited there.
    starts: Map<Address, u32>,
    visits: Map<Address, u32>,
    code: Vec<Instr>,
    chains: Vec<Chain>,
}

impl Copier<'_> {
    fn copy(&mut self, id: PredicateId, draws: bool) {
        let predicate = &self.module.predicates[id.index()];
        let (first, mut moved) = (self.code.len(), Map::<Address, Address>::default());
        let subjects = subjects(self.module.code_of(id));
        for address in predicate.code.clone() {
            moved.insert(address, self.code.len() as Address);
            self.code.extend(self.visits.get(&address).map(|&rule| Instr::Visit { rule }));
            let instr = &self.module.code[address as usize];
            match *instr {
                Instr::Enter { .. } => self.code.extend([instr.clone(), Instr::Arrive { arity: predicate.arity }]),
                Instr::Try { arity, .. } if draws => self.chain(address, arity, subjects.clone(), first as Address + 1),
                Instr::Retry { .. } | Instr::Trust { .. } if draws => {}
                _ => self.code.push(instr.clone()),
            }
        }
        for instr in &mut self.code[first..] {
            instr.retarget(|target| moved.get(&target).copied().unwrap_or(stub::FAIL));
        }
    }

    fn chain(&mut self, start: Address, arity: u16, subjects: Vec<Reg>, entry: Address) {
        let links = &self.module.code[start as usize..];
        let count = 2 + links[1..].iter().take_while(|link| matches!(link, Instr::Retry { .. })).count();
        let clauses: Box<[Address]> = links[..count].iter().flat_map(Instr::targets).collect();
        let chain = self.chains.len() as u32;
        let rules = clauses.iter().map(|clause| self.starts.get(clause).copied().unwrap_or(0));
        self.chains.push(Chain { rules: rules.collect(), subjects, entry });
        self.code.push(Instr::Draw { arity, chain, clauses: clauses.clone() });
        self.code.push(Instr::Redraw { arity, chain, clauses });
    }
}

impl Drawable {
    /// Has just what `hypotheses` and `conclusion` can reach.
    ///
    /// # Errors
    /// Fails only if the copy is wrong.
    pub fn new(module: &Module, hypotheses: PredicateId, conclusion: PredicateId) -> Result<Self, Flaw> {
        let reachable = module.reachable(&[hypotheses, conclusion]);
        let drawing: Set<PredicateId> = module.reachable(&[hypotheses]).into_iter().collect();
        let clauses: Vec<Clause> = reachable.iter().flat_map(|&predicate| clauses_of(module, predicate)).collect();
        let mut copier = Copier {
            module,
            starts: clauses.iter().map(|clause| clause.start).zip(0..).collect(),
            visits: clauses.iter().zip(0..).filter_map(|(clause, rule)| Some((clause.visit?, rule))).collect(),
            code: Module::default().code,
            chains: Vec::new(),
        };
        let (reachable, mut predicates) = (reachable.into_iter().collect::<Set<_>>(), Vec::new());
        for (id, predicate) in (0..).map(PredicateId).zip(&module.predicates) {
            let start = copier.code.len() as Address;
            if reachable.contains(&id) {
                let is_ordered = module.code_of(id).iter().any(Instr::needs_clause_order);
                copier.copy(id, drawing.contains(&id) && !is_ordered);
            } else {
                copier.code.extend([Instr::Enter { predicate: id, metered: false }, Instr::Fail]);
            }
            predicates.push(Predicate { code: start..copier.code.len() as Address, ..predicate.clone() });
        }
        let (start, predicate) = (copier.code.len() as Address, PredicateId(predicates.len() as u32));
        copier.code.extend([
            Instr::Enter { predicate, metered: false },
            Instr::Restore { regs: Default::default() },
            Instr::Resume,
        ]);
        predicates.push(Predicate { name: "resumption".to_owned(), arity: 0, code: start..start + 3 });
        let (types, constructors, sites) = (module.types.clone(), module.constructors.clone(), module.sites.clone());
        let tabled = module.tabled.clone();
        let verified = Verified::new(Module { code: copier.code, predicates, types, constructors, sites, tabled })?;
        let pattern =
            |it: &Clause| Pattern::of(&module.code[it.start as usize..], module.predicates[it.predicate.index()].arity);
        Ok(Self {
            verified,
            rules: rules(module.predicates.len(), &clauses),
            patterns: clauses.iter().map(pattern).collect(),
            hypotheses: clauses.iter().find(|it| it.predicate == hypotheses).map_or(0, |it| it.callees.len() as u16),
            chains: copier.chains,
            resumption: start + 1,
        })
    }

    pub fn verified(&self) -> &Verified {
        &self.verified
    }

    /// How many of the hypotheses are calls.
    pub fn hypotheses(&self) -> u16 {
        self.hypotheses
    }

    pub fn predicate_of(&self, rule: u32) -> PredicateId {
        self.rules[rule as usize].predicate
    }

    pub fn has_premises(&self, rule: u32) -> bool {
        self.rules[rule as usize].calls > 0
    }

    /// Whether the head of `rule` depends on the constructor of the operand at `place`.
    pub fn matches(&self, rule: u32, place: usize) -> bool {
        self.rules[rule as usize].matched >> place & 1 == 1
    }

    pub fn is_recursive(&self, rule: u32) -> bool {
        self.rules[rule as usize].branches > 0
    }
}
