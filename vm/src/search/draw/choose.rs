//! Choosing the next clause of a chain. Under its choice point is a word that says which clauses are left: a bit for
//! each, or for a long chain their count and the next position.

use super::drawable::{Chain, Rule};
use super::{AttemptParameters, Drawable, Drawer};
use crate::bytecode::{Address, Reg, Tag, Word, stub};
use crate::exec::Machine;
use crate::store::Store;

/// A longer chain is tried from a random start, and then in order.
pub(super) const MAX_WEIGHED: usize = u64::BITS as usize;
const EVEN_WEIGHT: u32 = 1 << 14;

/// How the clauses of a call are weighed against each other.
#[derive(Clone, Copy)]
pub struct DrawTuning {
    /// With more room than this, a recursive rule gets no likelier.
    pub max_room: i16,
    /// With no room, a recursive rule is four times as rare for each clause use that it adds, up to this many.
    pub max_detour: u32,
    /// A rule that builds nothing is rarer by the square of its recursive premises, up to this many.
    pub max_branches: u32,
    /// An attempt's bias halves the weight of some rules this many times, and doubles that of others.
    pub rare_halvings: u32,
    pub common_doublings: u32,
    /// A rule such as subsumption has its weight halved this many times where its term is given, and where that is open.
    pub structural_halvings: [u32; 2],
}

impl Drawer<'_> {
    /// `room` is for a choice that gives an open argument its value.
    #[inline]
    fn weight(&self, code: &Drawable, rule: u32, room: Option<i16>, is_under_structural: bool) -> u32 {
        let Rule { branches, detour, is_structural, .. } = code.rules[rule as usize];
        let AttemptParameters { max_overshoot, recursion_odds, bias_seed, repeats_structural_rules, .. } =
            self.parameters;
        let weight = match (room, u32::from(branches)) {
            (_, 0) => EVEN_WEIGHT,
            // A structural rule fits everywhere, so it would crowd out the others. Under itself it mostly repeats a shorter
            // derivation, and a goal that is false would never fail.
            _ if is_structural && is_under_structural && !repeats_structural_rules => 0,
            (None, _) if is_structural => EVEN_WEIGHT >> self.tuning.structural_halvings[0],
            (Some(1..), _) if is_structural => EVEN_WEIGHT >> self.tuning.structural_halvings[1],
            // A recursive rule that builds a term: likely with room, then rare, and at last not tried.
            (Some(room @ 1..), _) => EVEN_WEIGHT * room.min(self.tuning.max_room) as u32 / 2,
            (Some(room), _) if room <= -max_overshoot => 0,
            (Some(_), _) => EVEN_WEIGHT >> (2 + 2 * detour.min(self.tuning.max_detour)),
            // One that builds nothing, as in a lookup or a transitivity rule.
            (None, 1) => EVEN_WEIGHT * u32::from(recursion_odds),
            (None, branches) => EVEN_WEIGHT / branches.min(self.tuning.max_branches).pow(2),
        };
        if bias_seed == 0 {
            return weight;
        }
        // A hash of the rule gives one of eight classes: a quarter of the rules become rare, and an eighth common.
        let hash = (bias_seed ^ u64::from(rule)).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_mul(bias_seed | 1);
        match hash >> 61 {
            0 | 1 => weight >> self.tuning.rare_halvings,
            2 => weight << self.tuning.common_doublings,
            _ => weight,
        }
    }

    pub fn draw(
        &mut self,
        machine: &mut Machine<'_>,
        pc: Address,
        arity: Reg,
        chain: u32,
        clauses: &[Address],
    ) -> Address {
        let drawn = self.drawing_code(&machine.store).map(|code| &code.chains[chain as usize]);
        if let Some(drawn) = drawn {
            if let Some(woken) = self.give_way(&mut machine.store, drawn.entry, arity) {
                return woken;
            }
            if grows(&machine.store, drawn) && self.delay_if_allowed(&mut machine.store, chain, drawn.entry, arity) {
                return stub::PROCEED;
            }
        }
        let left = match clauses.len() {
            count @ ..=MAX_WEIGHED => Word(u64::MAX >> (MAX_WEIGHED - count)),
            count if drawn.is_some() => Word::pack(count, machine.random.u32(..count as u32)),
            count => Word::pack(count, 0),
        };
        let record = machine.store.choices.top;
        machine.store.choices.push(left);
        machine.store.try_clause(arity.into(), pc + 1);
        self.take_clause(machine, record, chain, clauses)
    }

    pub fn redraw(&mut self, machine: &mut Machine<'_>, arity: Reg, chain: u32, clauses: &[Address]) -> Address {
        let record = machine.store.reload_arguments(arity.into()) - 1;
        self.take_clause(machine, record, chain, clauses)
    }

    #[inline]
    fn take_clause(&mut self, machine: &mut Machine<'_>, record: usize, chain: u32, clauses: &[Address]) -> Address {
        let left = machine.store.choices.get(record);
        let (clause, left) = if clauses.len() > MAX_WEIGHED {
            let rest = Word::pack(left.index() - 1, (left.low() + 1) % clauses.len() as u32);
            (clauses[left.low() as usize], if rest.index() == 0 { Word(0) } else { rest })
        } else {
            let position = self.pick(machine, chain, left.0);
            position.map_or((stub::FAIL, Word(0)), |position| (clauses[position], Word(left.0 & !(1 << position))))
        };
        machine.store.choices.set(record, left);
        if left.0 == 0 {
            machine.store.choices.top = record;
        }
        clause
    }

    /// One of the clauses whose bits are set in `left`, unless there is no room for any.
    #[inline]
    fn pick(&mut self, machine: &mut Machine<'_>, chain: u32, left: u64) -> Option<usize> {
        let Some(code) = self.drawing_code(&machine.store) else {
            return Some(left.trailing_zeros() as usize);
        };
        let chain = &code.chains[chain as usize];
        let grows = grows(&machine.store, chain);
        let room = if grows { Some(self.next_call(&machine.store).room) } else { None };
        self.log.is_growing = grows;
        let is_under_structural = self.is_under_structural_rule(code, &machine.store);
        let mut total = 0;
        for (position, &rule) in chain.rules.iter().enumerate() {
            if left >> position & 1 == 1 {
                total += self.weight(code, rule, room, is_under_structural);
            }
            self.sums[position] = total;
        }
        if total == 0 {
            return None;
        }
        let point = machine.random.u32(..total);
        Some(self.sums[..chain.rules.len()].iter().filter(|&&sum| sum <= point).count())
    }
}

#[inline]
fn grows(store: &Store<'_>, chain: &Chain) -> bool {
    chain.grows(store, |reg| store.reg(reg))
}

impl Chain {
    /// Whether a call will give a term its value: the arguments that the predicate is about are all open.
    #[inline]
    pub fn grows(&self, store: &Store<'_>, argument: impl Fn(Reg) -> Word) -> bool {
        let is_open = |&reg: &Reg| {
            let term = store.deref(argument(reg));
            term.tag() == Tag::Ref || (term.tag() == Tag::Suspension && store.is_open(store.heap.get(term.index() + 1)))
        };
        !self.subjects.is_empty() && self.subjects.iter().all(is_open)
    }
}
