//! Calls and cuts. A cut to a mark drops the choice points of all younger marks, so those may not be used again.

use super::needs::{Need, Slot, Source};
use super::{Typing, Value};
use crate::bytecode::verify::{FlawKind, require};
use crate::bytecode::{PredicateId, Reg};
use crate::support::Few;

impl Typing<'_> {
    /// A callee may cut to any mark that it is given, and takes them to come oldest first.
    pub(super) fn call(&mut self, callee: PredicateId) -> Result<(), FlawKind> {
        self.conducts[callee.index()].is_called = true;
        let mut ages: Few<u64> = Few::new();
        for (reg, slot) in (0..).zip(self.slots(callee)) {
            let Value { sort, source } = self.read(reg)?;
            self.sorts.equate(sort, self.arguments[slot as usize])?;
            self.needs.pass(source, slot, self.address);
            if self.takes_mark(slot) {
                ages.push(self.age_of_mark(source)?);
            }
        }
        self.cuts.extend(ages.first().map(|&oldest| (oldest, self.address)));
        require(ages.is_sorted(), FlawKind::StaleMark)
    }

    pub(super) fn takes_mark(&self, slot: Slot) -> bool {
        [Need::Mark, Need::Split, Need::MarkOrSplit].into_iter().any(|need| self.needs.has(slot, need))
    }

    pub(super) fn make_mark(&mut self, dst: Reg, kind: Need) {
        self.conduct().has_marks = true;
        self.write(dst, Value { sort: self.mark, source: Source::Made(kind, self.address) });
    }

    pub(super) fn use_mark(&mut self, reg: Reg, need: Need, cuts: bool) -> Result<(), FlawKind> {
        let source = self.read(reg)?.source;
        self.needs.require(source, need)?;
        let age = self.age_of_mark(source)?;
        self.cuts.extend(cuts.then_some((age, self.address)));
        Ok(())
    }

    /// Older marks have lower numbers. It fails for one that a cut has passed.
    fn age_of_mark(&self, source: Source) -> Result<u64, FlawKind> {
        let (age, made_at) = match source {
            Source::Argument(slot) => (u64::from(slot), 0),
            Source::Made(_, address) => (1 << 32 | u64::from(address), address),
            Source::Other => return Err(FlawKind::NotANameOrMark),
        };
        let is_stale = self.cuts.iter().any(|&(cut_to, cut_at)| cut_to < age && made_at < cut_at);
        if is_stale { Err(FlawKind::StaleMark) } else { Ok(age) }
    }
}
