//! The vocabulary that regions are written in: the machine's state, its cells and its registers.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, Signature, Value, types};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;

use super::helpers::{AidedHelper, Helper};
use crate::bytecode::{Address, Module, Reg, TAG_MASK, Tag};
use crate::exec::Machine;
use crate::store::{Area, cell};
use crate::support::Map;

/// The offset of a 64-bit field of the machine.
#[derive(Clone, Copy)]
pub(super) struct Field(pub i32);

impl Field {
    const fn area(area: usize) -> (Self, Self) {
        // `Cells` starts with its base pointer.
        (Self((area + offset_of!(Area, cells)) as i32), Self((area + offset_of!(Area, top)) as i32))
    }

    const HEAP_BASE: Self = Self::area(offset_of!(Machine<'_>, store.heap)).0;
    pub const HEAP_TOP: Self = Self::area(offset_of!(Machine<'_>, store.heap)).1;
    pub const TRAIL_BASE: Self = Self::area(offset_of!(Machine<'_>, store.trail)).0;
    pub const TRAIL_TOP: Self = Self::area(offset_of!(Machine<'_>, store.trail)).1;
    pub const CHOICES_BASE: Self = Self::area(offset_of!(Machine<'_>, store.choices)).0;
    pub const CHOICES_TOP: Self = Self::area(offset_of!(Machine<'_>, store.choices)).1;
    pub const FRAME: Self = Self(offset_of!(Machine<'_>, store.frame) as i32);
    pub const BUDGET: Self = Self(offset_of!(Machine<'_>, store.meter.clause_budget) as i32);
    pub const STEPS_UNTIL_POLL: Self = Self(offset_of!(Machine<'_>, store.meter.steps_until_poll) as i32);
    pub const RIGID: Self = Self(offset_of!(Machine<'_>, store.rigid.boundary) as i32);
    pub const PROBE_COUNTDOWNS: Self = Self(offset_of!(Machine<'_>, probes) as i32);
    /// These are one byte each.
    pub const IN_HYPOTHESES: Self = Self(offset_of!(Machine<'_>, store.in_hypotheses) as i32);
    pub const RAN_OUT: Self = Self(offset_of!(Machine<'_>, store.doubts.ran_out) as i32);
}

pub(super) const TRUSTED: MemFlagsData = MemFlagsData::trusted();
/// Bytes in a cell, and the offset of a word's high half.
pub(super) const CELL: i32 = 8;
pub(super) const HIGH: i32 = 4;

pub(super) struct Emitter<'e, 'f> {
    pub builder: &'e mut FunctionBuilder<'f>,
    pub module: &'e Module,
    convention: CallConv,
    pub machine: Value,
    /// Only a region has them.
    pub aids: Option<Value>,
    pub heap: Value,
    /// Backtracks.
    pub fail: Block,
    /// By address.
    pub blocks: Map<Address, Block>,
    /// The registers whose values are at hand, and whether memory has them too. A clause runs
    /// straight through, so only a call's arguments ever need to be stored.
    registers: Map<Reg, (Value, bool)>,
}

impl<'e, 'f> Emitter<'e, 'f> {
    /// Starts the function. Returns its parameters after the machine, too.
    pub fn new(builder: &'e mut FunctionBuilder<'f>, convention: CallConv, module: &'e Module) -> (Self, Vec<Value>) {
        let (entry, fail) = (builder.create_block(), builder.create_block());
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let (machine, parameters) = (builder.block_params(entry)[0], builder.block_params(entry)[1..].to_vec());
        let heap = builder.ins().load(types::I64, TRUSTED, machine, Field::HEAP_BASE.0);
        (
            Self {
                builder,
                module,
                convention,
                machine,
                aids: None,
                heap,
                fail,
                blocks: Map::default(),
                registers: Map::default(),
            },
            parameters,
        )
    }

    pub fn constant(&mut self, value: u64) -> Value {
        self.builder.ins().iconst(types::I64, value as i64)
    }

    pub fn add(&mut self, value: Value, amount: i64) -> Value {
        self.builder.ins().iadd_imm_s(value, amount)
    }

    pub fn load(&mut self, address: Value, offset: i32) -> Value {
        self.builder.ins().load(types::I64, TRUSTED, address, offset)
    }

    pub fn store(&mut self, address: Value, offset: i32, value: Value) {
        self.builder.ins().store(TRUSTED, value, address, offset);
    }

    pub fn load_half(&mut self, address: Value, offset: i32) -> Value {
        self.builder.ins().uload32(TRUSTED, address, offset)
    }

    pub fn store_half(&mut self, address: Value, offset: i32, value: Value) {
        self.builder.ins().istore32(TRUSTED, value, address, offset);
    }

    pub fn get(&mut self, field: Field) -> Value {
        self.load(self.machine, field.0)
    }

    pub fn set(&mut self, field: Field, value: Value) {
        self.store(self.machine, field.0, value);
    }

    /// Adds to a field, and returns what it was.
    pub fn bump(&mut self, field: Field, amount: i64) -> Value {
        let old = self.get(field);
        let new = self.add(old, amount);
        self.set(field, new);
        old
    }

    /// Takes `amount` from a counter, and goes to `otherwise` if that leaves it negative.
    pub fn count_down(&mut self, field: Field, amount: i64, otherwise: Block) {
        let before = self.bump(field, -amount);
        let enough = self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThan, before, amount - 1);
        self.leave_unless(enough, otherwise);
    }

    pub fn note_running_out(&mut self) {
        let yes = self.builder.ins().iconst(types::I8, 1);
        self.store(self.machine, Field::RAN_OUT.0, yes);
    }

    pub fn element(&mut self, base: Value, index: Value) -> Value {
        let offset = self.builder.ins().ishl_imm_u(index, 3);
        self.builder.ins().iadd(base, offset)
    }

    /// The address of the heap cell that `word` points at.
    pub fn target(&mut self, word: Value) -> Value {
        let index = self.builder.ins().ushr_imm_u(word, 32);
        self.element(self.heap, index)
    }

    /// Takes heap cells. Returns their address, and a word that points at them and has a zero low half.
    pub fn allocate(&mut self, count: usize) -> (Value, Value) {
        let first = self.bump(Field::HEAP_TOP, count as i64);
        (self.element(self.heap, first), self.builder.ins().ishl_imm_u(first, 32))
    }

    /// Puts a cell's old word on the trail.
    pub fn trail(&mut self, old: Value) {
        let (base, top) = (self.get(Field::TRAIL_BASE), self.bump(Field::TRAIL_TOP, 1));
        let entry = self.element(base, top);
        self.store(entry, 0, old);
    }

    pub fn low_half(&mut self, word: Value) -> Value {
        self.builder.ins().ireduce(types::I32, word)
    }

    pub fn tag(&mut self, word: Value) -> Value {
        self.builder.ins().band_imm_u(word, TAG_MASK as i64)
    }

    pub fn has_tag(&mut self, word: Value, tag: Tag) -> Value {
        let found = self.tag(word);
        self.builder.ins().icmp_imm_u(IntCC::Equal, found, tag as i64)
    }

    pub fn compare(&mut self, condition: IntCC, left: Value, right: Value) -> Value {
        self.builder.ins().icmp(condition, left, right)
    }

    pub fn block(&mut self) -> Block {
        self.builder.create_block()
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.builder.set_cold_block(block);
        block
    }

    /// A block that takes a word, and that word.
    pub fn join(&mut self) -> (Block, Value) {
        let block = self.block();
        (block, self.builder.append_block_param(block, types::I64))
    }

    pub fn at(&mut self, block: Block) {
        self.builder.switch_to_block(block);
    }

    pub fn jump(&mut self, block: Block, arguments: &[BlockArg]) {
        self.builder.ins().jump(block, arguments);
    }

    pub fn branch(&mut self, condition: Value, then: (Block, &[BlockArg]), otherwise: (Block, &[BlockArg])) {
        self.builder.ins().brif(condition, then.0, then.1, otherwise.0, otherwise.1);
    }

    /// Goes to `block` if `condition` is not zero, and otherwise carries on.
    pub fn leave_if(&mut self, condition: Value, block: Block, arguments: &[BlockArg]) {
        let next = self.block();
        self.branch(condition, (block, arguments), (next, &[]));
        self.at(next);
    }

    /// Goes to `block` if `condition` is zero, and otherwise carries on.
    pub fn leave_unless(&mut self, condition: Value, block: Block) {
        let next = self.block();
        self.branch(condition, (next, &[]), (block, &[]));
        self.at(next);
    }

    pub fn call(&mut self, helper: Helper, first: Value, second: Value) -> Value {
        self.call_address(helper as *const (), &[first, second])
    }

    pub fn call_with_aids(&mut self, helper: AidedHelper, operand: u64) -> Value {
        let operand = self.constant(operand);
        self.call_address(helper as *const (), &[self.aids.expect("only a region calls for aid"), operand])
    }

    /// Calls a function of the machine and `operands`, all 64 bits wide like its result.
    pub fn call_address(&mut self, function: *const (), operands: &[Value]) -> Value {
        let callee = self.constant(function as u64);
        self.call_value(callee, operands)
    }

    pub fn call_value(&mut self, callee: Value, operands: &[Value]) -> Value {
        let arguments = [&[self.machine], operands].concat();
        let mut signature = Signature::new(self.convention);
        signature.params.resize(arguments.len(), AbiParam::new(types::I64));
        signature.returns.push(AbiParam::new(types::I64));
        let signature = self.builder.import_signature(signature);
        let call = self.builder.ins().call_indirect(signature, callee, &arguments);
        self.builder.inst_results(call)[0]
    }

    pub fn state_offset(cell: usize) -> i32 {
        cell as i32 * CELL
    }

    fn register_offset(reg: Reg) -> i32 {
        Self::state_offset(cell::REGISTERS + usize::from(reg))
    }

    pub fn reg(&mut self, reg: Reg) -> Value {
        if let Some(&(value, _)) = self.registers.get(&reg) {
            return value;
        }
        let value = self.load_reg(reg);
        self.registers.insert(reg, (value, true));
        value
    }

    /// What memory has for a register.
    pub fn load_reg(&mut self, reg: Reg) -> Value {
        self.load(self.heap, Self::register_offset(reg))
    }

    pub fn set_reg(&mut self, reg: Reg, value: Value) {
        self.registers.insert(reg, (value, false));
    }

    pub fn store_reg(&mut self, reg: Reg, value: Value) {
        self.store(self.heap, Self::register_offset(reg), value);
    }

    /// Makes sure that memory has these registers.
    pub fn flush(&mut self, regs: impl IntoIterator<Item = Reg>) {
        for reg in regs {
            if let Some(&(value, false)) = self.registers.get(&reg) {
                self.store_reg(reg, value);
                self.registers.insert(reg, (value, true));
            }
        }
    }

    pub fn forget(&mut self, reg: Reg) {
        self.registers.remove(&reg);
    }

    pub fn forget_all(&mut self) {
        self.registers.clear();
    }
}
