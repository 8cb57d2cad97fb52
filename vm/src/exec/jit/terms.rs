//! Native code for matching, building, names, freshness and arithmetic. The common case of each
//! is inline, and a helper takes whatever has to walk a term.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::constraints::is_inline_form;
use super::emitter::{CELL, Emitter, Field, HIGH};
use super::helpers;
use super::helpers::Helper;
use crate::bytecode::{Address, EquationsAction, Functor, Instr, Operation, Origin, Reg, SiteId, Tag, Word};
use crate::store::{Scope, cell};

impl Emitter<'_, '_> {
    /// Translates an instruction that either fails or goes on to the next.
    pub fn term_instruction(&mut self, address: Address) {
        let instr = &self.module.code[address as usize];
        match *instr {
            Instr::GetConst { src, value } => self.get_const(src, value),
            Instr::GetStruct { src, functor, ref fields } => self.get_struct(src, functor, fields),
            Instr::Unify { left, right } | Instr::GetName { src: left, name: right } => {
                let (left, right, done) = (self.reg(left), self.reg(right), self.block());
                let same = self.compare(IntCC::Equal, left, right);
                self.leave_if(same, done, &[]);
                self.finish_with(helpers::unify, left, right, done);
            }
            Instr::Bind { var, value } => {
                let (variable, value) = (self.reg(var), self.reg(value));
                self.trail(variable);
                let cell = self.target(variable);
                self.store(cell, 0, value);
            }
            Instr::Concrete { dst, src, name } => {
                let (term, name) = (self.reg(src), self.reg(name));
                let body = self.call(helpers::concrete, term, name);
                self.leave_unless(body, self.fail);
                self.set_reg(dst, body);
            }
            Instr::Move { dst, src } => {
                let value = self.reg(src);
                self.set_reg(dst, value);
            }
            Instr::PutConst { dst, value } => {
                let value = self.constant(value.0);
                self.set_reg(dst, value);
            }
            Instr::PutVar { dst, nameless } => {
                let (cell, mut variable) = self.allocate(1);
                if !nameless {
                    let scope = self.load_half(self.heap, Self::state_offset(cell::LEVEL));
                    variable = self.builder.ins().bor(variable, scope);
                }
                self.store(cell, 0, variable);
                self.set_reg(dst, variable);
            }
            Instr::PutStruct { dst, functor, ref fields } => self.put(dst, functor.0, fields),
            Instr::PutAbs { dst, name, body } => self.put(dst, Tag::Abstraction as u32, &[name, body]),
            Instr::PutLambda { dst, name, body, ty } => self.put(dst, Word::function_bits(ty), &[name, body]),
            Instr::Apply { dst, function, argument, ty, place } => {
                let operands =
                    [self.reg(function), self.reg(argument), self.constant(Word::pack(ty.index(), place.0).0)];
                let value = self.call_address(helpers::apply as *const (), &operands);
                self.leave_unless(value, self.fail);
                self.set_reg(dst, value);
            }
            Instr::GetAssumed { dst, empty } => {
                let empty = self.constant(empty.0);
                let list = self.call(helpers::assumed, empty, empty);
                self.set_reg(dst, list);
            }
            Instr::SetAssumed { src } => {
                let list = self.reg(src);
                self.call(helpers::set_assumed, list, list);
            }
            Instr::FindAssumed { dst, list, key } => {
                let (list, key) = (self.reg(list), self.reg(key));
                let rest = self.call(helpers::find_assumed, list, key);
                self.leave_unless(rest, self.fail);
                self.set_reg(dst, rest);
            }
            Instr::Equations { action: EquationsAction::Wake } => {
                let (waiting, done) = (self.load_half(self.heap, Self::state_offset(cell::EQUATIONS)), self.block());
                self.leave_unless(waiting, done);
                self.finish_with(helpers::wake_equations, waiting, waiting, done);
            }
            Instr::NewName { dst, site } | Instr::ClauseName { dst, site, .. } => self.new_name(dst, site),
            Instr::FreshTerm { name, term } => self.fresh_term(name, term),
            Instr::FreshName { name, other } => {
                let (name, other) = (self.reg(name), self.reg(other));
                let (is_name, done) = (self.has_tag(other, Tag::Name), self.block());
                self.compare_if_names(is_name, name, other, done);
                self.finish_with(helpers::fresh_term, name, other, done);
            }
            Instr::FreshVar { var, term, ty, both_names } => {
                let (left, right, done) = (self.reg(var), self.reg(term), self.block());
                let tests = [left, right].map(|side| self.has_tag(side, Tag::Name));
                let both = self.builder.ins().band(tests[0], tests[1]);
                self.compare_if_names(both, left, right, done);
                let ty = self.constant(Word::pack(both_names.into(), ty.0).0);
                let holds = self.call_address(helpers::fresh_var as *const (), &[left, right, ty]);
                self.fail_unless(holds, done);
            }
            Instr::Arith { operation, dst, left, right, .. } if is_inline(operation) => {
                self.arith(address, operation, dst, [left, right])
            }
            Instr::WakeConstraints => self.wake_constraints(address),
            Instr::AtMostZero { ref form, .. } if is_inline_form(form) => self.at_most_zero(address, form),
            Instr::Sum { dst, ref form, .. } if is_inline_form(form) => self.sum(address, dst, form),
            // The interpreter can carry out any instruction.
            _ => {
                let (reads, writes) = instr.registers();
                self.flush(reads);
                let next = self.execute(address);
                self.leave_unless(next, self.fail);
                for reg in writes {
                    self.forget(reg);
                }
            }
        }
    }

    /// Has the interpreter carry out one instruction. Its result is the next address, 0 to fail.
    pub fn execute(&mut self, address: Address) -> Value {
        self.call_with_aids(helpers::execute, address.into())
    }

    /// Lets a helper decide the instruction, and carries on at `done`.
    pub fn finish_with(&mut self, helper: Helper, first: Value, second: Value, done: Block) {
        let holds = self.call(helper, first, second);
        self.fail_unless(holds, done);
    }

    /// Backtracks if `holds` is zero, and otherwise carries on at `done`.
    pub fn fail_unless(&mut self, holds: Value, done: Block) {
        self.branch(holds, (done, &[]), (self.fail, &[]));
        self.at(done);
    }

    pub fn compare_if_names(&mut self, are_names: Value, left: Value, right: Value, done: Block) {
        let otherwise = self.block();
        self.leave_unless(are_names, otherwise);
        let same = self.compare(IntCC::Equal, left, right);
        self.branch(same, (self.fail, &[]), (done, &[]));
        self.at(otherwise);
    }

    /// Goes to `fresh` if `name` is fresh for `term` by age alone.
    pub fn leave_if_postdates(&mut self, name: Value, term: Value, fresh: Block) {
        let (is_scoped, otherwise) = (self.builder.ins().band_imm_u(name, (Origin::Scoped as i64) << 3), self.block());
        self.leave_unless(is_scoped, otherwise);
        let ages = [term, name].map(|word| self.builder.ins().ushr_imm_u(word, 32));
        let is_older = self.compare(IntCC::UnsignedLessThan, ages[0], ages[1]);
        self.branch(is_older, (fresh, &[]), (otherwise, &[]));
        self.at(otherwise);
    }

    fn fresh_term(&mut self, name: Reg, term: Reg) {
        let (name, term, done) = (self.reg(name), self.reg(term), self.block());
        self.leave_if_postdates(name, term, done);
        self.finish_with(helpers::fresh_term, name, term, done);
    }

    /// Follows `term`, which did not match, one reference and goes back to `again`. Carries on,
    /// with the cell's address, if it is an open variable that may be bound. A suspension, a
    /// parameter or a rigid variable goes to `slow`, and anything else fails.
    fn follow(&mut self, term: Value, again: Block, slow: Block) -> Value {
        let (tag, value) = (self.tag(term), self.block());
        let reference = self.block();
        self.branch(tag, (value, &[]), (reference, &[]));
        self.at(value);
        const { assert!(Tag::Parameter as u8 & 3 == Tag::Suspension as u8) };
        let low_bits = self.builder.ins().band_imm_u(tag, 3);
        let is_slow = self.builder.ins().icmp_imm_u(IntCC::Equal, low_bits, Tag::Suspension as i64);
        self.branch(is_slow, (slow, &[]), (self.fail, &[]));

        self.at(reference);
        let cell = self.target(term);
        let content = self.load(cell, 0);
        let is_bound = self.compare(IntCC::NotEqual, content, term);
        self.leave_if(is_bound, again, &[content.into()]);
        let rigid = self.get(Field::RIGID);
        let is_rigid = self.compare(IntCC::UnsignedLessThan, term, rigid);
        self.leave_if(is_rigid, slow, &[]);
        self.trail(term);
        cell
    }

    fn get_const(&mut self, src: Reg, value: Word) {
        let (start, (again, term), done, slow) = (self.reg(src), self.join(), self.block(), self.cold_block());
        self.jump(again, &[start.into()]);
        self.at(again);
        let matches = self.builder.ins().icmp_imm_s(IntCC::Equal, term, value.0 as i64);
        self.leave_if(matches, done, &[]);
        let (cell, constant) = (self.follow(term, again, slow), self.constant(value.0));
        self.store(cell, 0, constant);
        self.jump(done, &[]);
        self.at(slow);
        let constant = self.constant(value.0);
        self.finish_with(helpers::unify, term, constant, done);
    }

    fn get_struct(&mut self, src: Reg, functor: Functor, fields: &[Reg]) {
        let (start, (again, term), (read, structure), slow) =
            (self.reg(src), self.join(), self.join(), self.cold_block());
        self.jump(again, &[start.into()]);
        self.at(again);
        let low = self.low_half(term);
        let matches = self.builder.ins().icmp_imm_u(IntCC::Equal, low, i64::from(functor.0));
        self.leave_if(matches, read, &[term.into()]);

        let cell = self.follow(term, again, slow);
        let (cells, pointer) = self.allocate(fields.len());
        let scope = self.builder.ins().band_imm_u(term, i64::from(u32::MAX));
        for (offset, field) in self.module.constructors[functor.id().index()].fields.iter().enumerate() {
            let mut variable = if offset == 0 { pointer } else { self.add(pointer, (offset as i64) << 32) };
            if !self.module.types[field.index()].nameless {
                variable = self.builder.ins().bor(variable, scope);
            }
            self.store(cells, offset as i32 * CELL, variable);
        }
        let built = self.builder.ins().bor_imm_u(pointer, i64::from(functor.0));
        self.store(cell, 0, built);
        self.jump(read, &[built.into()]);

        self.at(slow);
        let wanted = self.constant(functor.0.into());
        let exposed = self.call(helpers::expose, term, wanted);
        self.branch(exposed, (read, &[exposed.into()]), (self.fail, &[]));

        self.at(read);
        let cells = self.target(structure);
        for (offset, &field) in fields.iter().enumerate() {
            let value = self.load(cells, offset as i32 * CELL);
            self.set_reg(field, value);
        }
    }

    /// `bits` is the low half of the term's word.
    pub fn build(&mut self, bits: u32, fields: &[Value]) -> Value {
        let (cells, pointer) = self.allocate(fields.len());
        for (offset, &field) in fields.iter().enumerate() {
            self.store(cells, offset as i32 * CELL, field);
        }
        self.builder.ins().bor_imm_u(pointer, i64::from(bits))
    }

    fn put(&mut self, dst: Reg, bits: u32, fields: &[Reg]) {
        let fields: Vec<Value> = fields.iter().map(|&field| self.reg(field)).collect();
        let term = self.build(bits, &fields);
        self.set_reg(dst, term);
    }

    fn new_name(&mut self, dst: Reg, site: SiteId) {
        let old_level = self.load(self.heap, Self::state_offset(cell::LEVEL));
        self.trail(old_level);
        let name = self.make_name(site, Origin::Scoped);
        self.set_reg(dst, name);
    }

    /// It leaves the trail to its caller.
    pub fn make_name(&mut self, site: SiteId, origin: Origin) -> Value {
        let (level_cell, bits) = (Self::state_offset(cell::LEVEL), Word::name_bits(site, origin));
        let (old_level, (entry, pointer)) = (self.load(self.heap, level_cell), self.allocate(1));
        // The level's cell is cell 0, so its word is the scope and nothing else.
        let (previous, low) =
            (self.builder.ins().ushr_imm_u(old_level, i64::from(Scope::INDEX_SHIFT)), self.constant(bits.into()));
        self.store_half(entry, 0, low);
        self.store_half(entry, HIGH, previous);
        let level = self.builder.ins().ushr_imm_u(pointer, i64::from(32 - Scope::INDEX_SHIFT));
        self.store(self.heap, level_cell, level);
        self.builder.ins().bor(pointer, low)
    }

    /// A comparison, a sum or a difference of integers. It works on the tagged words, whose overflow is exactly that of
    /// the integers in them.
    pub fn inline_arith(&mut self, operation: Operation, left: Value, right: Value, overflow: Block) -> Value {
        if let Some(condition) = comparison(operation) {
            let (holds, yes, no) =
                (self.compare(condition, left, right), self.constant(Word::TRUE.0), self.constant(Word::FALSE.0));
            return self.builder.ins().select(holds, yes, no);
        }
        let (amount, ins) = (self.add(right, -(Tag::Int as i64)), self.builder.ins());
        let (value, overflows) =
            if operation == Operation::Add { ins.sadd_overflow(left, amount) } else { ins.ssub_overflow(left, amount) };
        self.leave_if(overflows, overflow, &[]);
        value
    }

    fn arith(&mut self, address: Address, operation: Operation, dst: Reg, operands: [Reg; 2]) {
        let ([left, right], (done, result), slow) = (operands.map(|reg| self.reg(reg)), self.join(), self.block());
        for operand in [left, right] {
            let is_int = self.has_tag(operand, Tag::Int);
            self.leave_unless(is_int, slow);
        }
        let value = self.inline_arith(operation, left, right, slow);
        self.jump(done, &[value.into()]);
        self.at(slow);
        self.store_reg(operands[0], left);
        self.store_reg(operands[1], right);
        let (next, value) = (self.execute(address), self.load_reg(dst));
        self.branch(next, (done, &[value.into()]), (self.fail, &[]));
        self.at(done);
        self.set_reg(dst, result);
    }
}

pub(super) fn comparison(operation: Operation) -> Option<IntCC> {
    Some(match operation {
        Operation::Less => IntCC::SignedLessThan,
        Operation::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Operation::Greater => IntCC::SignedGreaterThan,
        Operation::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
        _ => return None,
    })
}

fn is_inline(operation: Operation) -> bool {
    matches!(operation, Operation::Add | Operation::Subtract) || comparison(operation).is_some()
}
