//! Native code for constraints: what they come to on ground integers, and when none waits. The interpreter does the
//! rest.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::emitter::Emitter;
use crate::bytecode::{Address, LinearForm, Reg, Tag, Word};
use crate::limits::{MAX_INT, MIN_INT};
use crate::store::{SOME_WAIT, cell};

/// Whether it only adds and subtracts integers that fit a word.
pub(super) fn is_inline_form(form: &LinearForm) -> bool {
    (MIN_INT..=MAX_INT).contains(&form.constant) && form.terms.iter().all(|&(it, _)| matches!(it, 1 | -1))
}

impl Emitter<'_, '_> {
    pub fn leave_unless_constrained(&mut self, target: Block) {
        let state = self.load_half(self.heap, Self::state_offset(cell::CONSTRAINTS));
        let some_wait = self.builder.ins().band_imm_u(state, SOME_WAIT as i64);
        self.leave_unless(some_wait, target);
    }

    pub fn wake_constraints(&mut self, address: Address) {
        let done = self.block();
        self.leave_unless_constrained(done);
        let next = self.execute(address);
        self.fail_unless(next, done);
    }

    pub fn at_most_zero(&mut self, address: Address, form: &LinearForm) {
        let operands: Vec<Value> = form.terms.iter().map(|&(_, reg)| self.reg(reg)).collect();
        let (done, slow) = (self.block(), self.block());
        let (value, zero) = (self.add_up(form, &operands, slow), self.constant(Word::int(0).0));
        let holds = self.compare(IntCC::SignedLessThanOrEqual, value, zero);
        self.branch(holds, (done, &[]), (self.fail, &[]));
        self.at(slow);
        let next = self.interpret_form(address, form, &operands);
        self.fail_unless(next, done);
    }

    pub fn sum(&mut self, address: Address, dst: Reg, form: &LinearForm) {
        let operands: Vec<Value> = form.terms.iter().map(|&(_, reg)| self.reg(reg)).collect();
        let ((done, result), slow) = (self.join(), self.block());
        let value = self.add_up(form, &operands, slow);
        self.jump(done, &[value.into()]);
        self.at(slow);
        let (next, value) = (self.interpret_form(address, form, &operands), self.load_reg(dst));
        self.branch(next, (done, &[value.into()]), (self.fail, &[]));
        self.at(done);
        self.set_reg(dst, result);
    }

    /// The tagged word of the sum. It goes to `slow` if an operand is no integer, or on an overflow.
    fn add_up(&mut self, form: &LinearForm, operands: &[Value], slow: Block) -> Value {
        let mut sum = self.constant(Word::int(form.constant).0);
        for (&(coefficient, _), &operand) in form.terms.iter().zip(operands) {
            let is_int = self.has_tag(operand, Tag::Int);
            self.leave_unless(is_int, slow);
            let (amount, ins) = (self.add(operand, -(Tag::Int as i64)), self.builder.ins());
            let overflows;
            (sum, overflows) =
                if coefficient > 0 { ins.sadd_overflow(sum, amount) } else { ins.ssub_overflow(sum, amount) };
            self.leave_if(overflows, slow, &[]);
        }
        sum
    }

    fn interpret_form(&mut self, address: Address, form: &LinearForm, operands: &[Value]) -> Value {
        for (&(_, reg), &operand) in form.terms.iter().zip(operands) {
            self.store_reg(reg, operand);
        }
        self.execute(address)
    }
}
