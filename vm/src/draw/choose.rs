//! Choosing the next clause of a chain. Under its choice point is a word that says which are left.

use super::Temper;
use super::drawable::{Chain, Drawable, Rule};
use crate::instr::{Address, Reg, stub};
use crate::machine::Machine;
use crate::word::{Tag, Word};

/// A longer chain is tried from a random start, and then in order.
const MAX_WEIGHED: usize = u64::BITS as usize;
const EVEN_WEIGHT: u32 = 1 << 14;

impl Temper {
    /// `room` is for a choice that gives an open argument its value.
    #[inline]
    fn weight(&self, code: &Drawable, rule: u32, room: Option<i16>) -> u32 {
        let Rule { branches, detour, .. } = code.rules[rule as usize];
        let weight = match (room, u32::from(branches)) {
            (_, 0) => EVEN_WEIGHT,
            (Some(room @ 1..), _) => EVEN_WEIGHT * room.min(6) as u32 / 2,
            (Some(room), _) if room <= -self.debt => 0,
            (Some(_), _) => EVEN_WEIGHT >> (2 + 2 * detour.min(3)),
            (None, 1) => EVEN_WEIGHT * u32::from(self.persistence),
            (None, branches) => EVEN_WEIGHT / branches.min(8).pow(2),
        };
        match (self.taste ^ u64::from(rule)).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_mul(self.taste | 1) >> 61 {
            _ if self.taste == 0 => weight,
            0 | 1 => weight / 16,
            2 => weight * 4,
            _ => weight,
        }
    }
}

impl Machine<'_> {
    pub(crate) fn draw(&mut self, pc: Address, arity: Reg, chain: u32, clauses: &[Address]) -> Address {
        let drawn = self.draws.code.filter(|_| self.is_drawing()).map(|code| &code.chains[chain as usize]);
        if drawn.is_some_and(|chain| self.grows(chain) && self.wait_if_allowed(chain.entry, arity)) {
            return stub::PROCEED;
        }
        let left = match clauses.len() {
            count @ ..=MAX_WEIGHED => Word(u64::MAX >> (MAX_WEIGHED - count)),
            count => Word::pack(count, drawn.map_or(0, |_| self.random.u32(..count as u32))),
        };
        let record = self.choices.top;
        self.choices.push(left);
        self.try_clause(arity.into(), pc + 1);
        self.take_clause(record, chain, clauses)
    }

    pub(crate) fn redraw(&mut self, arity: Reg, chain: u32, clauses: &[Address]) -> Address {
        let record = self.reload_arguments(arity.into()) - 1;
        self.take_clause(record, chain, clauses)
    }

    #[inline]
    fn grows(&self, chain: &Chain) -> bool {
        let is_open = |&reg: &Reg| {
            let term = self.deref(self.reg(reg));
            term.tag() == Tag::Ref || (term.tag() == Tag::Suspension && self.is_open(self.heap.get(term.index() + 1)))
        };
        !chain.subjects.is_empty() && chain.subjects.iter().all(is_open)
    }

    #[inline]
    fn take_clause(&mut self, record: usize, chain: u32, clauses: &[Address]) -> Address {
        let left = self.choices.get(record);
        let (clause, left) = if clauses.len() > MAX_WEIGHED {
            let rest = Word::pack(left.index() - 1, (left.low() + 1) % clauses.len() as u32);
            (clauses[left.low() as usize], if rest.index() == 0 { Word(0) } else { rest })
        } else {
            let position = self.pick(chain, left.0);
            position.map_or((stub::FAIL, Word(0)), |position| (clauses[position], Word(left.0 & !(1 << position))))
        };
        self.choices.set(record, left);
        if left.0 == 0 {
            self.choices.top = record;
        }
        clause
    }

    /// One of the clauses whose bits are set in `left`, unless there is no room for any.
    #[inline]
    fn pick(&mut self, chain: u32, left: u64) -> Option<usize> {
        let Some(code) = self.draws.code.filter(|_| self.is_drawing()) else {
            return Some(left.trailing_zeros() as usize);
        };
        let chain = &code.chains[chain as usize];
        let grows = self.grows(chain);
        let (room, mut total) = (grows.then(|| self.next_call().room), 0);
        let super::Draws { sums, temper, log, .. } = &mut self.draws;
        log.is_growing = grows;
        sums.clear();
        sums.extend(chain.rules.iter().enumerate().map(|(position, &rule)| {
            total += if left >> position & 1 == 1 { temper.weight(code, rule, room) } else { 0 };
            total
        }));
        let point = (total > 0).then(|| self.random.u32(..total))?;
        Some(sums.iter().filter(|&&sum| sum <= point).count())
    }
}
