//! Native code for choice points and backtracking. It mirrors the store's `stack`.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value, types};

use super::control::Translator;
use super::emitter::{CELL, Emitter, Field, HIGH, TRUSTED};
use super::helpers;
use super::lookahead::{Cost, is_hopeless};
use crate::bytecode::{Address, Instr, Reg, stub};
use crate::exec::metering::PROBE_BUDGETS;
use crate::store::{CHOICE_CELLS, cell};

impl Translator<'_, '_> {
    /// The first link of a chain, from `link` on, whose clause can succeed with no budget. It returns the cost of the
    /// clauses before that too.
    fn next_free(&self, link: Address) -> (Option<Address>, Option<Cost>) {
        let mut passed: Option<Cost> = None;
        for (address, instr) in (link..).zip(&self.emit.module.code[link as usize..]) {
            let (Instr::Try { clause, .. } | Instr::Retry { clause, .. } | Instr::Trust { clause, .. }) = *instr else {
                break;
            };
            let cost = self.lookahead.at(clause);
            if cost.least() == 0 {
                return (Some(address), passed);
            }
            passed = Some(passed.map_or(cost, |passed| passed.or(cost)));
            if let Instr::Trust { .. } = instr {
                break;
            }
        }
        (None, passed)
    }

    /// Goes to `skip` if running code of this `cost` could change nothing.
    pub fn skip_if_hopeless(&mut self, cost: Cost, skip: Block) {
        let emit = &mut self.emit;
        let [ran_out, in_hypotheses] = [Field::RAN_OUT, Field::IN_HYPOTHESES]
            .map(|field| emit.builder.ins().uload8(types::I32, TRUSTED, emit.machine, field.0));
        let (may_be_noted, attempt) = (emit.builder.ins().bor(ran_out, in_hypotheses), emit.block());
        emit.leave_unless(may_be_noted, attempt);
        let operands = [emit.constant(std::ptr::from_ref(self.lookahead) as u64), emit.constant(cost.encode())];
        let is_hopeless = emit.call_address(is_hopeless as *const (), &operands);
        emit.branch(is_hopeless, (skip, &[]), (attempt, &[]));
        emit.at(attempt);
    }

    /// The address just past the newest choice point, and its index.
    fn choices_top(&mut self) -> (Value, Value) {
        let (base, top) = (self.emit.get(Field::CHOICES_BASE), self.emit.get(Field::CHOICES_TOP));
        (self.emit.element(base, top), top)
    }

    pub fn write_backtrack(&mut self, first: u32, retries: &[Address]) {
        self.emit.at(self.emit.fail);
        let (end, _) = self.choices_top();
        self.choice_end = end;
        self.reload_arguments(0..self.reloaded);
        let emit = &mut self.emit;
        let (mark, top, trail) =
            (emit.load_half(end, -2 * CELL), emit.get(Field::TRAIL_TOP), emit.get(Field::TRAIL_BASE));
        let ((unwind, remaining), done) = (emit.join(), emit.block());
        let is_clean = emit.compare(IntCC::Equal, top, mark);
        emit.branch(is_clean, (done, &[]), (unwind, &[top.into()]));

        emit.at(unwind);
        let remaining = emit.add(remaining, -1);
        let entry = emit.element(trail, remaining);
        let old = emit.load(entry, 0);
        let cell = emit.target(old);
        emit.store(cell, 0, old);
        let is_clean = emit.compare(IntCC::Equal, remaining, mark);
        emit.branch(is_clean, (done, &[]), (unwind, &[remaining.into()]));

        emit.at(done);
        emit.set(Field::TRAIL_TOP, mark);
        let budget = emit.load(end, -3 * CELL);
        emit.set(Field::BUDGET, budget);
        for (field, offset) in [(Field::HEAP_TOP, -2 * CELL), (Field::FRAME, -CELL)] {
            let value = emit.load_half(end, offset + HIGH);
            emit.set(field, value);
        }
        let alternative = emit.load_half(end, -CELL);
        self.dispatch(alternative, first, retries);
    }

    /// Goes to `last`, noting that the bound held something back, if the budget is under `needs`.
    fn unless_affordable(&mut self, needs: u32, last: impl FnOnce(&mut Self)) {
        if needs == 0 {
            return;
        }
        let emit = &mut self.emit;
        let (budget, short, enough) = (emit.get(Field::BUDGET), emit.block(), emit.block());
        let is_short = emit.builder.ins().icmp_imm_s(IntCC::SignedLessThan, budget, i64::from(needs));
        emit.branch(is_short, (short, &[]), (enough, &[]));
        emit.at(short);
        emit.note_running_out();
        last(self);
        self.emit.at(enough);
    }

    pub fn probe(&mut self, arity: u16) {
        let emit = &mut self.emit;
        let (budget, most) = (emit.get(Field::BUDGET), emit.constant(PROBE_BUDGETS as u64 - 1));
        let (column, row) =
            (emit.builder.ins().umin(budget, most), emit.load_half(emit.heap, Emitter::state_offset(cell::PROBE_ROW)));
        let level = emit.builder.ins().iadd(row, column);
        let counter = emit.element(emit.machine, level);
        let before = emit.load(counter, Field::PROBE_COUNTDOWNS.0);
        let after = emit.add(before, -1);
        emit.store(counter, Field::PROBE_COUNTDOWNS.0, after);
        let (is_due, due, done) =
            (emit.builder.ins().icmp_imm_s(IntCC::SignedLessThan, after, 0), emit.cold_block(), emit.block());
        emit.branch(is_due, (due, &[]), (done, &[]));
        emit.at(due);
        let goes_on = emit.call_with_aids(helpers::probe, arity.into());
        emit.fail_unless(goes_on, done);
    }

    pub fn try_clause(&mut self, link: Address, arity: u16, clause: Address, rest_needs: u32) {
        self.unless_affordable(rest_needs, |this| this.go_to(clause));
        if let (None, Some(cost)) = self.next_free(link) {
            self.skip_if_hopeless(cost, self.emit.fail);
        }
        let (start, top) = self.choices_top();
        let emit = &mut self.emit;
        let top = emit.add(top, i64::from(arity) + CHOICE_CELLS as i64);
        emit.set(Field::CHOICES_TOP, top);
        for reg in 0..arity {
            let value = emit.reg(reg);
            emit.store(start, i32::from(arity - 1 - reg) * CELL, value);
        }
        let (state, budget) = (i32::from(arity) * CELL, emit.get(Field::BUDGET));
        emit.store(start, state, budget);
        for (field, offset) in
            [(Field::TRAIL_TOP, CELL), (Field::HEAP_TOP, CELL + HIGH), (Field::FRAME, 2 * CELL + HIGH)]
        {
            let value = emit.get(field);
            emit.store_half(start, state + offset, value);
        }
        let alternative = emit.constant((link + 1).into());
        emit.store_half(start, state + 2 * CELL, alternative);
        self.go_to(clause);
    }

    /// A `Retry` or a `Trust`. Backtracking is the only way here, and has done most of the work.
    pub fn retry_clause(&mut self, link: Address, arity: u16, clause: Address, rest_needs: Option<u32>) {
        let module = self.emit.module;
        let (next, cost) = self.next_free(link);
        // The budget is the same all along a chain, so a run of such clauses needs one test.
        let follows_try = matches!(module.code[link as usize - 1], Instr::Try { .. });
        let is_tested = self.next_free(link - 1).0 == next && (next.is_none() || !follows_try);
        let mut give_up = None;
        if let Some(cost) = cost.filter(|_| !is_tested) {
            let skip = match next {
                Some(next) => self.emit.blocks[&next],
                None => *give_up.insert(self.emit.block()),
            };
            self.skip_if_hopeless(cost, skip);
        }
        self.reload_arguments(self.reloaded..arity);
        let last = |this: &mut Self| {
            this.pop_choice(arity);
            this.go_to(clause);
        };
        if let Some(needs) = rest_needs {
            self.unless_affordable(needs, last);
            let alternative = self.emit.constant((link + 1).into());
            self.emit.store_half(self.choice_end, -CELL, alternative);
            self.go_to(clause);
        } else {
            last(self);
        }
        if let Some(give_up) = give_up {
            self.emit.at(give_up);
            self.pop_choice(arity);
            self.go_to(stub::FAIL);
        }
    }

    fn reload_arguments(&mut self, regs: Range<Reg>) {
        for reg in regs {
            let value = self.emit.load(self.choice_end, -(CHOICE_CELLS as i32 + 1 + i32::from(reg)) * CELL);
            self.emit.store_reg(reg, value);
        }
    }

    fn pop_choice(&mut self, arity: u16) {
        self.emit.bump(Field::CHOICES_TOP, -(i64::from(arity) + CHOICE_CELLS as i64));
    }
}
