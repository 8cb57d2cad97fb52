//! Random derivations.
//!
//! They run on a [`Drawable`] copy of the bytecode, in which a hypothesis *draws* its clauses in a
//! random order, and every clause notes its *visit*. Effort is counted in visits, which are the
//! same in native and interpreted code.

mod drawable;
mod sketch;

pub use self::drawable::Drawable;
pub use self::sketch::{FIRST_FREE_LABEL, Piece, Symbol};
use crate::instr::{Address, stub};
use crate::machine::{Checkpoint, Halt, Machine, cell};
use crate::word::Word;

/// A longer chain is tried from a random start, and then in order.
const MAX_WEIGHED: usize = u64::BITS as usize;
const EVEN_WEIGHT: u32 = 1 << 14;

/// How one attempt draws.
#[derive(Clone, Copy, Default)]
pub struct Temper {
    /// About how many recursive clauses go into each open term.
    pub room: u16,
    /// The odds that a recursion which builds nothing goes on.
    pub persistence: u8,
    /// Unless it is 0, it picks some rules to favour and some to leave for last.
    pub taste: u64,
}

/// A call of one rule. The default is a call from outside.
#[derive(Clone, Copy, Default)]
pub struct Caller {
    /// The number of the calling visit, from 1.
    pub visit: u32,
    /// Which of its calls this is.
    pub premise: u16,
}

/// A clause use of the branch at hand.
#[derive(Clone, Copy)]
pub struct Visit {
    pub rule: u32,
    pub caller: Caller,
    /// The call that comes next, once this clause's own are done.
    sequel: Caller,
    /// The room of each of its calls.
    room: u16,
}

#[derive(Default)]
pub(crate) struct Draws<'m> {
    code: Option<&'m Drawable>,
    temper: Temper,
    /// Visits left.
    effort: i64,
    /// Those beyond `cell::EVENT` are from branches that have been left.
    visits: Vec<Visit>,
    last_visit: usize,
    /// The clause being entered was drawn to give an open argument its value.
    is_growing: bool,
}

impl Draws<'_> {
    /// The call that follows the first `count` visits, and its room.
    #[inline]
    fn next_call(&self, code: &Drawable, count: usize) -> (Caller, u16) {
        let caller = match count.checked_sub(1).map(|last| &self.visits[last]) {
            Some(last) if code.rules[last.rule as usize].calls > 0 => Caller { visit: count as u32, premise: 0 },
            Some(last) => last.sequel,
            None => Caller::default(),
        };
        (caller, (caller.visit as usize).checked_sub(1).map_or(self.temper.room, |at| self.visits[at].room))
    }

    /// `room` is for a choice that gives an open argument its value.
    #[inline]
    fn weight(&self, code: &Drawable, rule: u32, room: Option<u16>) -> u32 {
        let drawable::Rule { branches, detour, .. } = code.rules[rule as usize];
        let weight = match (room, u32::from(branches)) {
            (_, 0) => EVEN_WEIGHT,
            (Some(0), _) => EVEN_WEIGHT >> (4 + 2 * detour.min(3)),
            (Some(room), _) => EVEN_WEIGHT * u32::from(room.min(6)) / 2,
            (None, 1) => EVEN_WEIGHT * u32::from(self.temper.persistence),
            (None, branches) => EVEN_WEIGHT / branches.min(8).pow(2),
        };
        if self.temper.taste == 0 {
            return weight;
        }
        match (self.temper.taste ^ u64::from(rule))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .wrapping_mul(self.temper.taste | 1)
            >> 61
        {
            0 | 1 => weight / 16,
            2 => weight * 4,
            _ => weight,
        }
    }
}

impl<'m> Machine<'m> {
    /// Lets a machine for `code` draw, with the budgets and sizes of `depth`, until the next `reset`.
    pub fn draw_from(&mut self, code: &'m Drawable, depth: u32, seed: u64) {
        assert!(std::ptr::eq(self.module, code.verified().module()));
        (self.draws.code, self.depth) = (Some(code), Some(depth));
        self.random.seed(seed);
    }

    /// Goes back to `start` for another attempt, even if the last one has stopped the machine.
    pub fn begin_attempt(&mut self, start: Checkpoint, temper: Temper) {
        self.rewind(start);
        self.set_alternative(stub::EXHAUSTED);
        (self.halt, self.draws.temper, self.draws.is_growing) = (None, temper, false);
    }

    /// Allows this many more visits, and then the machine stops with `Halt::Allowance`.
    pub fn allow_visits(&mut self, effort: u32) {
        self.draws.effort = effort.into();
    }

    pub fn visits_left(&self) -> u32 {
        self.draws.effort.max(0) as u32
    }

    /// The derivation up to the clause that was visited last, each clause before its premises.
    pub fn visits(&self) -> &[Visit] {
        &self.draws.visits[..self.draws.last_visit]
    }

    /// Whether a choice may be random. In a trial or a conclusion, order and completeness matter.
    #[inline(always)]
    pub(crate) fn is_drawing(&self) -> bool {
        self.draws.code.is_some() && self.is_deriving_outside_trials()
    }

    pub(crate) fn room(&self) -> u16 {
        self.draws.temper.room
    }

    /// Counts one unit of effort, if this machine draws. Returns whether it may go on.
    #[inline(always)]
    pub(crate) fn exert(&mut self) -> bool {
        self.draws.code.is_none() || {
            self.draws.effort -= 1;
            self.draws.effort >= 0 || self.stop(Halt::Allowance)
        }
    }

    pub(crate) fn visit(&mut self, rule: u32) -> bool {
        let Some(code) = self.draws.code.filter(|_| self.exert()) else { return false };
        let count = self.state(cell::EVENT);
        let (caller, mut room) = self.draws.next_call(code, count);
        let sequel = match (caller.visit as usize).checked_sub(1).map(|at| &self.draws.visits[at]) {
            Some(above) if caller.premise + 1 >= code.rules[above.rule as usize].calls => above.sequel,
            Some(_) => Caller { premise: caller.premise + 1, ..caller },
            None => caller,
        };
        let branches = code.rules[rule as usize].branches;
        if std::mem::take(&mut self.draws.is_growing) && branches > 0 && room > 0 {
            room = (room - 1 + self.random.u16(..branches)) / branches;
        }
        self.draws.visits.truncate(count);
        self.draws.visits.push(Visit { rule, caller, sequel, room });
        self.draws.last_visit = count + 1;
        self.set_state(cell::EVENT, count + 1);
        true
    }

    /// Starts on a chain of clauses. Under its choice point is a word that says which are left.
    pub(crate) fn draw(&mut self, pc: Address, arity: usize, chain: u32, clauses: &[Address]) -> Address {
        let left = match clauses.len() {
            count @ ..=MAX_WEIGHED => Word(u64::MAX >> (MAX_WEIGHED - count)),
            count if self.is_drawing() => Word::pack(count, self.random.u32(..count as u32)),
            count => Word::pack(count, 0),
        };
        let record = self.choices.top;
        self.choices.push(left);
        self.try_clause(arity, pc + 1);
        self.take_clause(record, chain, clauses)
    }

    pub(crate) fn redraw(&mut self, arity: usize, chain: u32, clauses: &[Address]) -> Address {
        let record = self.reload_arguments(arity) - 1;
        self.take_clause(record, chain, clauses)
    }

    #[inline]
    fn take_clause(&mut self, record: usize, chain: u32, clauses: &[Address]) -> Address {
        let left = self.choices.get(record);
        let (position, left) = if clauses.len() > MAX_WEIGHED {
            let rest = Word::pack(left.index() - 1, (left.low() + 1) % clauses.len() as u32);
            (left.low() as usize, if rest.index() == 0 { Word(0) } else { rest })
        } else {
            let position = self.pick(chain, left.0);
            (position, Word(left.0 & !(1 << position)))
        };
        self.choices.set(record, left);
        if left.0 == 0 {
            self.choices.top = record;
        }
        clauses[position]
    }

    /// One of the clauses whose bits are set in `left`.
    #[inline]
    fn pick(&mut self, chain: u32, left: u64) -> usize {
        let first = left.trailing_zeros() as usize;
        let Some(code) = self.draws.code.filter(|_| self.is_deriving_outside_trials()) else { return first };
        let chain = &code.chains[chain as usize];
        self.draws.is_growing = chain.grows;
        if left.is_power_of_two() {
            return first;
        }
        let room = chain.grows.then(|| self.draws.next_call(code, self.state(cell::EVENT)).1);
        let (mut chosen, mut total, mut rest) = (first, 0, left);
        while rest != 0 {
            let position = rest.trailing_zeros() as usize;
            let weight = self.draws.weight(code, chain.rules[position], room);
            total += weight;
            if self.random.u32(..total) < weight {
                chosen = position;
            }
            rest &= rest - 1;
        }
        chosen
    }

    pub(crate) fn stop_drawing(&mut self) {
        self.draws.code = None;
    }
}
