//! Native code for the steps that run straight through: matching, building, names and arithmetic.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::function::Step;
use super::goals::Var;
use super::helpers;
use super::run::GAVE_UP;
use crate::bytecode::{Operation, Origin, Tag, Word};
use crate::exec::jit::emitter::{CELL, Emitter, Field};
use crate::exec::jit::terms::comparison;
use crate::support::Map;

/// What is at hand in one clause.
pub(super) struct Clause {
    values: Map<Var, Value>,
    /// The variables whose values are known to have a tag.
    tags: Map<Var, Tag>,
    /// The input that has been switched on, and its key.
    matched: Option<(Var, Word)>,
    gave_up: Block,
}

impl Emitter<'_, '_> {
    /// `term` in its outermost form. It gives up unless that has this `tag`.
    pub(super) fn resolve(&mut self, term: Value, tag: Tag, gave_up: Block) -> Value {
        let (has_tag, (done, resolved), slow) = (self.has_tag(term, tag), self.join(), self.cold_block());
        self.branch(has_tag, (done, &[term.into()]), (slow, &[]));
        self.at(slow);
        // The machine leaves a reference wherever it has passed a variable on.
        let (own_tag, helper) = (self.tag(term), self.cold_block());
        self.leave_if(own_tag, helper, &[]);
        let cell = self.target(term);
        let content = self.load(cell, 0);
        let has_tag = self.has_tag(content, tag);
        self.branch(has_tag, (done, &[content.into()]), (helper, &[]));
        self.at(helper);
        let tag = self.constant(tag as u64);
        let result = self.call(helpers::resolve, term, tag);
        let gives_up = self.builder.ins().icmp_imm_u(IntCC::Equal, result, GAVE_UP as i64);
        self.branch(gives_up, (gave_up, &[]), (done, &[result.into()]));
        self.at(done);
        resolved
    }

    /// Fails or gives up, if a function or a helper has.
    pub(super) fn leave_unless_answer(&mut self, result: Value, gave_up: Block) {
        let (is_answer, answered, otherwise) = (
            self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, result, GAVE_UP as i64),
            self.block(),
            self.block(),
        );
        self.branch(is_answer, (answered, &[]), (otherwise, &[]));
        self.at(otherwise);
        self.branch(result, (gave_up, &[]), (self.fail, &[]));
        self.at(answered);
    }

    /// Whether both are names or integers, and so equal only if their words are.
    fn are_atoms(&mut self, left: Value, right: Value) -> Value {
        const MASK: i64 = 0b101;
        const { assert!(Tag::Name as i64 & MASK == 0b100 && Tag::Int as i64 & MASK == 0b100) };
        let [left, right] = [left, right].map(|side| self.builder.ins().bxor_imm_u(side, 0b100));
        let either = self.builder.ins().bor(left, right);
        let stray = self.builder.ins().band_imm_u(either, MASK);
        self.builder.ins().icmp_imm_u(IntCC::Equal, stray, 0)
    }
}

impl Clause {
    pub fn new(inputs: impl Iterator<Item = (Var, Value)>, matched: Option<(Var, Word)>, gave_up: Block) -> Self {
        Self { values: inputs.collect(), tags: Map::default(), matched, gave_up }
    }

    pub fn define(&mut self, var: Var, value: Value) {
        self.values.insert(var, value);
    }

    pub fn values(&self, vars: &[Var]) -> Vec<Value> {
        vars.iter().map(|var| self.values[var]).collect()
    }

    fn define_with_tag(&mut self, var: Var, value: Value, tag: Tag) {
        self.values.insert(var, value);
        self.tags.insert(var, tag);
    }

    fn resolved(&mut self, emit: &mut Emitter<'_, '_>, var: Var, tag: Tag) -> Value {
        if self.tags.get(&var) != Some(&tag) {
            let resolved = emit.resolve(self.values[&var], tag, self.gave_up);
            self.define_with_tag(var, resolved, tag);
        }
        self.values[&var]
    }

    /// Calls a helper, and goes on only if it has an answer.
    fn ask(&self, emit: &mut Emitter<'_, '_>, helper: *const (), operands: &[Value]) -> Value {
        let result = emit.call_address(helper, operands);
        emit.leave_unless_answer(result, self.gave_up);
        result
    }

    pub fn step(&mut self, emit: &mut Emitter<'_, '_>, step: &Step) {
        match *step {
            Step::Constant { result, value } => self.define_with_tag(result, emit.constant(value.0), value.tag()),
            Step::Build { result, bits, ref fields } => self.define(result, emit.build(bits, &self.values(fields))),
            Step::Match { term, key, ref fields } => self.match_key(emit, term, key, fields),
            Step::Concrete { result, term, name } => {
                self.define(result, self.ask(emit, helpers::concrete as _, &self.values(&[term, name])))
            }
            Step::Swap { result, term, names: [a, b] } => {
                self.define(result, self.ask(emit, helpers::swap as _, &self.values(&[term, a, b])))
            }
            Step::Equal(left, right) => self.compare_terms(emit, [left, right], true, helpers::equal as _),
            Step::Differ(left, right) => self.compare_terms(emit, [left, right], false, helpers::differ as _),
            Step::Fresh { name, term } => self.fresh(emit, name, term),
            Step::InScope { name, term } => {
                let fail = std::mem::replace(&mut emit.fail, self.gave_up);
                self.fresh(emit, name, term);
                emit.fail = fail;
            }
            Step::Ground(term) if self.tags.get(&term) == Some(&Tag::Int) => {}
            Step::Ground(term) => _ = self.ask(emit, helpers::ground as _, &self.values(&[term])),
            Step::Integer(term) => _ = self.resolved(emit, term, Tag::Int),
            Step::Arith { operation, result, operands } => self.arith(emit, operation, result, operands),
            Step::Compare { operation, operands } => {
                let [left, right] = operands.map(|operand| self.resolved(emit, operand, Tag::Int));
                let condition = comparison(operation).expect("only comparisons are read as tests");
                let holds = emit.compare(condition, left, right);
                emit.leave_unless(holds, emit.fail);
            }
            Step::NewName { result, site, is_loose } => {
                let name = emit.make_name(site, if is_loose { Origin::Free } else { Origin::Scoped });
                self.define_with_tag(result, name, Tag::Name);
                if is_loose {
                    let (more, so_far) = (emit.get(Field::LOOSE_ALTERNATIVES), emit.get(Field::ALTERNATIVES));
                    let sum = emit.builder.ins().iadd(so_far, more);
                    emit.set(Field::ALTERNATIVES, sum);
                }
            }
            Step::Spend(cost) => emit.count_down(Field::BUDGET, cost.into(), self.gave_up),
            Step::Fail => emit.jump(emit.fail, &[]),
            Step::GiveUp => emit.jump(self.gave_up, &[]),
            Step::Call { .. } | Step::Commit | Step::Return(_) => unreachable!("the function translates its control"),
        }
    }

    fn match_key(&mut self, emit: &mut Emitter<'_, '_>, term: Var, key: Word, fields: &[Var]) {
        if self.matched != Some((term, key)) {
            let value = self.resolved(emit, term, key.tag());
            let matches = if fields.is_empty() {
                emit.builder.ins().icmp_imm_s(IntCC::Equal, value, key.0 as i64)
            } else {
                let bits = emit.low_half(value);
                emit.builder.ins().icmp_imm_u(IntCC::Equal, bits, i64::from(key.low()))
            };
            emit.leave_unless(matches, emit.fail);
        }
        let cells = emit.target(self.values[&term]);
        for (offset, &field) in fields.iter().enumerate() {
            self.define(field, emit.load(cells, offset as i32 * CELL));
        }
    }

    /// The test `holds_if_equal`, or else if they differ. `helper` decides what their words do not.
    fn compare_terms(&self, emit: &mut Emitter<'_, '_>, sides: [Var; 2], holds_if_equal: bool, helper: *const ()) {
        let ([left, right], done) = (sides.map(|side| self.values[&side]), emit.block());
        let (if_equal, if_distinct) = if holds_if_equal { (done, emit.fail) } else { (emit.fail, done) };
        let are_same = emit.compare(IntCC::Equal, left, right);
        emit.leave_if(are_same, if_equal, &[]);
        let are_atoms = emit.are_atoms(left, right);
        emit.leave_if(are_atoms, if_distinct, &[]);
        self.ask(emit, helper, &[left, right]);
        emit.jump(done, &[]);
        emit.at(done);
    }

    fn fresh(&mut self, emit: &mut Emitter<'_, '_>, name: Var, term: Var) {
        let (name, term, done) = (self.resolved(emit, name, Tag::Name), self.values[&term], emit.block());
        let is_name = emit.has_tag(term, Tag::Name);
        emit.compare_if_names(is_name, name, term, done);
        emit.leave_if_postdates(name, term, done);
        self.ask(emit, helpers::fresh as _, &[name, term]);
        emit.jump(done, &[]);
        emit.at(done);
    }

    fn arith(&mut self, emit: &mut Emitter<'_, '_>, operation: Operation, result: Var, operands: [Var; 2]) {
        let [left, right] = operands.map(|operand| self.resolved(emit, operand, Tag::Int));
        let value = match helpers::OPERATIONS.iter().position(|&it| it == operation) {
            Some(number) => {
                let number = emit.constant(number as u64);
                self.ask(emit, helpers::arith as _, &[left, right, number])
            }
            None => emit.inline_arith(operation, left, right, self.gave_up),
        };
        self.define_with_tag(result, value, if comparison(operation).is_some() { Tag::Struct } else { Tag::Int });
    }
}
